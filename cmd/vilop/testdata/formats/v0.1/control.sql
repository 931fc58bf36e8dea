SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA control;
CREATE TYPE control.river_job_state AS ENUM (
    'available',
    'cancelled',
    'completed',
    'discarded',
    'pending',
    'retryable',
    'running',
    'scheduled'
);
CREATE FUNCTION control.refuse_change() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    RAISE EXCEPTION '%.% is append-only: % is refused', TG_TABLE_SCHEMA, TG_TABLE_NAME, TG_OP
        USING ERRCODE = 'insufficient_privilege';
END
$$;
CREATE FUNCTION control.river_job_state_in_bitmask(bitmask bit, state control.river_job_state) RETURNS boolean
    LANGUAGE sql IMMUTABLE
    AS $$
    SELECT CASE state
        WHEN 'available' THEN get_bit(bitmask, 7)
        WHEN 'cancelled' THEN get_bit(bitmask, 6)
        WHEN 'completed' THEN get_bit(bitmask, 5)
        WHEN 'discarded' THEN get_bit(bitmask, 4)
        WHEN 'pending'   THEN get_bit(bitmask, 3)
        WHEN 'retryable' THEN get_bit(bitmask, 2)
        WHEN 'running'   THEN get_bit(bitmask, 1)
        WHEN 'scheduled' THEN get_bit(bitmask, 0)
        ELSE 0
    END = 1;
$$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE control.audit_events (
    key uuid NOT NULL,
    tenant_id uuid NOT NULL,
    seq bigint NOT NULL,
    recorded_at timestamp with time zone NOT NULL,
    occurred_at timestamp with time zone,
    opened uuid,
    removal_seq bigint,
    removed_at timestamp with time zone,
    removed_for uuid,
    type text NOT NULL,
    category text NOT NULL COLLATE pg_catalog."C",
    subject_key bytea NOT NULL,
    digest bytea NOT NULL,
    details bytea,
    CONSTRAINT audit_events_check CHECK ((((details IS NULL) = (removal_seq IS NOT NULL)) AND ((details IS NULL) = (occurred_at IS NULL))))
);
CREATE TABLE control.audit_settings (
    tenant_id uuid NOT NULL,
    settings text NOT NULL
);
CREATE TABLE control.credentials (
    id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    source_id uuid,
    name text NOT NULL,
    scopes text[] NOT NULL,
    token_hash bytea NOT NULL,
    created_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone
);
CREATE TABLE control.erased_subjects (
    erasure_id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    erased_at timestamp with time zone,
    due_at timestamp with time zone,
    subject_key bytea NOT NULL
);
CREATE TABLE control.erasure_counts (
    tenant_id uuid NOT NULL,
    state text NOT NULL,
    count bigint NOT NULL
)
WITH (fillfactor='10');
CREATE TABLE control.erasures (
    id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    due_at timestamp with time zone NOT NULL,
    shadow boolean NOT NULL,
    held boolean NOT NULL,
    state text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL,
    subject_id bytea,
    subject_key bytea,
    reference bytea,
    reference_key bytea,
    events bigint[] NOT NULL
);
CREATE TABLE control.holds (
    id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    version bigint NOT NULL,
    subject_key bytea NOT NULL,
    subject_id bytea NOT NULL,
    placement bytea NOT NULL,
    placed_at timestamp with time zone NOT NULL,
    release bytea,
    released_at timestamp with time zone
);
CREATE TABLE control.reported_holds (
    source_id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    hold_id text NOT NULL,
    subject_key bytea
);
CREATE TABLE control.sources (
    id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    name text NOT NULL,
    head_seq bigint DEFAULT 0 NOT NULL,
    head_receipt_id text DEFAULT ''::text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    retired_at timestamp with time zone
);
CREATE VIEW control.held_subjects AS
 SELECT holds.tenant_id,
    holds.subject_key
   FROM control.holds
  WHERE (holds.released_at IS NULL)
UNION ALL
 SELECT h.tenant_id,
    h.subject_key
   FROM (control.reported_holds h
     JOIN control.sources s ON ((s.id = h.source_id)))
  WHERE (s.retired_at IS NULL);
CREATE TABLE control.idempotency_keys (
    key bytea NOT NULL,
    tenant_id uuid NOT NULL,
    fingerprint bytea NOT NULL,
    erasure_ids uuid[] NOT NULL,
    created_at timestamp with time zone NOT NULL
);
CREATE TABLE control.leases (
    id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    source_id uuid NOT NULL,
    worker text NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    remaining integer NOT NULL,
    erasure_ids uuid[] NOT NULL
);
ALTER TABLE ONLY control.leases ALTER COLUMN erasure_ids SET STORAGE EXTERNAL;
CREATE TABLE control.ledger_anchors (
    tenant_id uuid NOT NULL,
    place text NOT NULL,
    status text NOT NULL,
    reason text NOT NULL,
    size bigint NOT NULL,
    anchored_at timestamp with time zone,
    checked_at timestamp with time zone NOT NULL,
    overdue_at timestamp with time zone NOT NULL
);
CREATE TABLE control.ledger_checkpoints (
    tenant_id uuid NOT NULL,
    size bigint NOT NULL,
    root bytea NOT NULL,
    note text NOT NULL,
    signed_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE control.ledger_events (
    tenant_id uuid NOT NULL,
    seq bigint NOT NULL,
    event text NOT NULL,
    hash bytea NOT NULL,
    nodes bytea,
    CONSTRAINT ledger_events_seq_check CHECK ((seq > 0))
);
CREATE TABLE control.ledger_heads (
    tenant_id uuid NOT NULL,
    size bigint NOT NULL,
    hash bytea NOT NULL,
    edge bytea NOT NULL
)
WITH (fillfactor='10');
CREATE TABLE control.ledger_keys (
    tenant_id uuid NOT NULL,
    seq bigint NOT NULL,
    verifier text NOT NULL,
    signer bytea,
    created_at timestamp with time zone NOT NULL,
    retired_at timestamp with time zone
);
CREATE TABLE control.receipts (
    source_id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    seq bigint NOT NULL,
    journal_seq bigint NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    digest bytea NOT NULL,
    signature bytea NOT NULL,
    receipt text NOT NULL
)
WITH (toast_tuple_target='8160');
CREATE TABLE control.replays (
    source_id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    seq bigint NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    ciphertext bytea NOT NULL
);
CREATE TABLE control.river_job (
    id bigint NOT NULL,
    state control.river_job_state DEFAULT 'available'::control.river_job_state NOT NULL,
    attempt smallint DEFAULT 0 NOT NULL,
    max_attempts smallint DEFAULT 25 NOT NULL,
    attempted_at timestamp with time zone,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    finalized_at timestamp with time zone,
    scheduled_at timestamp with time zone DEFAULT now() NOT NULL,
    priority smallint DEFAULT 1 NOT NULL,
    args jsonb NOT NULL,
    attempted_by text[],
    errors jsonb[],
    kind text NOT NULL,
    metadata jsonb DEFAULT '{}'::jsonb NOT NULL,
    queue text DEFAULT 'default'::text NOT NULL,
    tags character varying(255)[] DEFAULT '{}'::character varying[] NOT NULL,
    unique_key bytea,
    unique_states bit(8),
    CONSTRAINT finalized_or_finalized_at_null CHECK ((((finalized_at IS NULL) AND (state <> ALL (ARRAY['cancelled'::control.river_job_state, 'completed'::control.river_job_state, 'discarded'::control.river_job_state]))) OR ((finalized_at IS NOT NULL) AND (state = ANY (ARRAY['cancelled'::control.river_job_state, 'completed'::control.river_job_state, 'discarded'::control.river_job_state]))))),
    CONSTRAINT kind_length CHECK (((char_length(kind) > 0) AND (char_length(kind) < 128))),
    CONSTRAINT max_attempts_is_positive CHECK ((max_attempts > 0)),
    CONSTRAINT priority_in_range CHECK (((priority >= 1) AND (priority <= 4))),
    CONSTRAINT queue_length CHECK (((char_length(queue) > 0) AND (char_length(queue) < 128)))
);
CREATE SEQUENCE control.river_job_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE control.river_job_id_seq OWNED BY control.river_job.id;
CREATE UNLOGGED TABLE control.river_leader (
    elected_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    leader_id text NOT NULL,
    name text DEFAULT 'default'::text NOT NULL,
    CONSTRAINT leader_id_length CHECK (((char_length(leader_id) > 0) AND (char_length(leader_id) < 128))),
    CONSTRAINT name_length CHECK ((name = 'default'::text))
);
CREATE TABLE control.river_migration (
    line text NOT NULL,
    version bigint NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    CONSTRAINT line_length CHECK (((char_length(line) > 0) AND (char_length(line) < 128))),
    CONSTRAINT version_gte_1 CHECK ((version >= 1))
);
CREATE TABLE control.river_notification (
    id bigint NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    payload text NOT NULL,
    topic text NOT NULL,
    CONSTRAINT topic_length CHECK (((length(topic) > 0) AND (length(topic) < 128)))
);
CREATE SEQUENCE control.river_notification_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE control.river_notification_id_seq OWNED BY control.river_notification.id;
CREATE TABLE control.river_queue (
    name text NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    metadata jsonb DEFAULT '{}'::jsonb NOT NULL,
    paused_at timestamp with time zone,
    updated_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE control.schema_version (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE control.schema_version ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME control.schema_version_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE control.secret_check (
    only_row boolean DEFAULT true NOT NULL,
    ciphertext bytea NOT NULL,
    CONSTRAINT secret_check_only_row_check CHECK (only_row)
);
CREATE TABLE control.source_keys (
    tenant_id uuid NOT NULL,
    source_id uuid NOT NULL,
    seq bigint NOT NULL,
    signing bytea NOT NULL,
    sealing bytea NOT NULL,
    escrow bytea,
    retired_at timestamp with time zone
);
CREATE TABLE control.tasks (
    erasure_id uuid NOT NULL,
    source_id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    id uuid NOT NULL,
    lease_id uuid,
    not_before timestamp with time zone NOT NULL,
    attempts integer NOT NULL,
    offered boolean NOT NULL,
    started boolean NOT NULL,
    held boolean NOT NULL,
    status text NOT NULL,
    code text NOT NULL,
    reason text NOT NULL,
    outcome text NOT NULL,
    progress text,
    sealed bytea
);
CREATE TABLE control.tenants (
    id uuid NOT NULL,
    name text NOT NULL,
    organisation text,
    secret bytea NOT NULL,
    cooldown_seconds bigint NOT NULL,
    holds_version bigint DEFAULT 0 NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    CONSTRAINT tenants_cooldown_seconds_check CHECK ((cooldown_seconds >= 0))
);
CREATE TABLE control.workers (
    tenant_id uuid NOT NULL,
    source_id uuid NOT NULL,
    name text NOT NULL,
    version text NOT NULL,
    status text NOT NULL,
    reason text NOT NULL,
    manifest_digest text NOT NULL,
    holds_version bigint NOT NULL,
    alarm text NOT NULL,
    seen_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY control.river_job ALTER COLUMN id SET DEFAULT nextval('control.river_job_id_seq'::regclass);
ALTER TABLE ONLY control.river_notification ALTER COLUMN id SET DEFAULT nextval('control.river_notification_id_seq'::regclass);
INSERT INTO control.audit_events VALUES ('faf0adfe-c84c-9e64-af58-9e97f9fb99a3', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 13, '2026-12-20 03:43:01.13755+00', '2026-01-01 00:00:00+00', NULL, NULL, NULL, NULL, 'consent.granted', 'consent', '\xcb81bc3de74920d8cff0efcd29651166', '\x690c5189340b647707550bad1345a2b57453af2383c3d9f140b2231dac991efd', '\x9cf78cb4920d2d4fcea69fe469c4dc9698678a61b2dbc3021a94405e54cc444f50f95f3c65879baad402df0ff447cdf629422be417e96c4ec6397f646e39b41abad84dda59d29c8989c6fd892595a1bb95664ee5cf29940290eddc8e2029ac21cbe641805d34d3c09078ee27b05b77894705becaa7e1a99cb236da08bca0733bb5e4bf93183b8ae1b04233b3a2ed63b6472d1368cec877a3959d3c602c4b0f613fee6788d2058c1ac066ab81978c2ec6c7c40d66fcbe4d77c861f933477e8a91a689544ccde853');
INSERT INTO control.credentials VALUES ('01a2918b-a512-782e-879d-919182f0ee9c', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', '01a2918b-a45b-7124-b82b-95bdc0bc8a44', 'workers', '{worker}', '\xacde48637a6cbb95a82c47f95be1daa652c4eb3fb3f154b5a911337998526372', '2026-12-20 03:42:57.804525+00', NULL);
INSERT INTO control.credentials VALUES ('01a2918b-a63a-71b3-b582-4a531e80041a', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', NULL, 'backend', '{all}', '\xd553d61111fa5e0ee3fff51c60aa2980a7c42a04764598913516f139e2ddb0a2', '2026-12-20 03:42:58.10597+00', NULL);
INSERT INTO control.erased_subjects VALUES ('01a2918b-ab27-7394-bd01-69c672e18710', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', '2026-12-20 03:43:00.879334+00', NULL, '\x079d89bc97070fd61c42112b69ee32bd');
INSERT INTO control.erased_subjects VALUES ('01a2918b-b167-792b-8803-b79f30dc9b46', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', '2026-12-20 03:43:01.092795+00', NULL, '\x194cb6c3f859e9150d42bb1aaf82bc70');
INSERT INTO control.erasure_counts VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 'VAULTED', 1);
INSERT INTO control.erasure_counts VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 'EXECUTING', 0);
INSERT INTO control.erasure_counts VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 'HARD_DELETED', 1);
INSERT INTO control.erasure_counts VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 'ON_HOLD', 1);
INSERT INTO control.erasure_counts VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 'QUEUED', 2);
INSERT INTO control.erasures VALUES ('01a2918b-ab27-7394-bd01-69c672e18710', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', '2026-12-20 03:42:59.346114+00', '2026-12-20 03:43:00.879334+00', '2026-12-20 03:42:59.346114+00', false, false, 'VAULTED', 'request', '\xfe1ddaf30bda7cc55b12080658149c248ac5a00f3f7a8edf821fca237c', '\x079d89bc97070fd61c42112b69ee32bd', NULL, NULL, '{6,8,9}');
INSERT INTO control.erasures VALUES ('01a2918b-b167-792b-8803-b79f30dc9b46', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', '2026-12-20 03:43:00.957012+00', '2026-12-20 03:43:01.092795+00', '2026-12-20 03:43:00.957012+00', false, false, 'HARD_DELETED', 'request', '\x0588732f966e380b1d7b77ae9fa1d4f36e137c0705d39e624d64da1cd1', '\x194cb6c3f859e9150d42bb1aaf82bc70', '\x7268ea95350b493e9c02ca280909704d959631aae31982c721b3c4fbe8dad10321ee2b7b', '\x8327495d0230b04ce98e66e791e9c135', '{10,11,12}');
INSERT INTO control.erasures VALUES ('01a2918b-b7b5-7a6d-bc59-6a026f8472fe', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', '2026-12-20 03:43:02.574123+00', '2026-12-20 03:43:02.574123+00', '2026-12-20 03:43:02.574123+00', false, false, 'QUEUED', 'request', '\xb28136e79443f6b7ad274b133162ce7ec707c438a99469ee7af70b3309', '\x7794f950b9b7be1293db53c1a70a1aad', NULL, NULL, '{15}');
INSERT INTO control.erasures VALUES ('01a2918b-b7de-70a5-b516-15ec55ce7e47', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', '2026-12-20 03:43:02.603885+00', '2026-12-20 03:43:02.603885+00', '2026-12-20 03:43:02.603885+00', false, true, 'ON_HOLD', 'request', '\x1bfc7ede4a4a767418695002c436716e996dca7f45f8a1a866fdbb23d9', '\x7e3121edd11664a49be7e0cda1e763c3', NULL, NULL, '{16}');
INSERT INTO control.erasures VALUES ('01a2918b-b7fe-7590-a810-c6324c6746c3', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', '2026-12-20 03:43:02.645292+00', '2026-12-20 03:43:02.645292+00', '2026-12-20 03:43:02.645292+00', false, false, 'QUEUED', 'request', NULL, '\x7f1e54d2399a1bff82aab56fbd39a5f2', NULL, NULL, '{17}');
INSERT INTO control.holds VALUES ('01a2918b-b221-7338-9ccd-eba29c9c69a6', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 1, '\x7e3121edd11664a49be7e0cda1e763c3', '\xc15dd8d43529c0ac031bcaab9ac95906f5e7ec51999323d17bd203645d', '\x2d90f285fcd7e17cb125f780b8e297c6e88fdfb605bfecb006b48748bdb7281fc957663412baa16c25844921c29acd1258fda54e1c4827d3c760b1a87bba9d07d2a03c226612f0ca491218fb3e0149ac008ead22b7c51ce0ace3210ba97d0e8c7ef25305', '2026-12-20 03:43:01.15309+00', NULL, NULL);
INSERT INTO control.ledger_checkpoints VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 7, '\x7945fe7c752a7e90a2ff9363e644265484f9297f76ea3c9f5ce331dd2d35ed4d', 'vilop/01a2918b-a39d-7e23-a2ca-554f3ed8a0cc
7
eUX+fHUqfpCi/5Nj5kQmVIT5KX926jyfXOMx3S017U0=
— vilop/01a2918b-a39d-7e23-a2ca-554f3ed8a0cc ixxtbu/Q3ki/Sv3SlOZV7Q4B754HlKQ9N2xIlIyyvTc+ZRp+wm5bh0LGk/68le9BDXjt5TpyXT32wVQjghjV5lxGMQ8=
', '2026-12-20 03:42:59.429764+00');
INSERT INTO control.ledger_checkpoints VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 8, '\xe7a25d3f9d167a81e3fa84aca64fe0b19d06d70f54070b1bffc995916bb7720e', 'vilop/01a2918b-a39d-7e23-a2ca-554f3ed8a0cc
8
56JdP50WeoHj+oSspk/gsZ0G1w9UBwsb/8mVkWu3cg4=
— vilop/01a2918b-a39d-7e23-a2ca-554f3ed8a0cc ixxtblOWGCWNTfzf6FmpeNQIjmhxkBkj+MPsjZKsc+ZeVDc2MgUpvwUk5tPbO5kCrf0h/NTEM2s5KoBlGx3IX+3mMQ4=
', '2026-12-20 03:43:00.716975+00');
INSERT INTO control.ledger_checkpoints VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 14, '\x8c8c079f0fd92a0cd187ddeb94ad975c6fc63b01ddb7fef62c96704f11755fdf', 'vilop/01a2918b-a39d-7e23-a2ca-554f3ed8a0cc
14
jIwHnw/ZKgzRh93rlK2XXG/GOwHdt/72LJZwTxF1X98=
— vilop/01a2918b-a39d-7e23-a2ca-554f3ed8a0cc ixxtbjuTwmmAyKHzJu3D6HcofjAD8iP8uY4xG+HuIOG/L52r3MpODfObHDbhCIh0PW7X7VJmL9TU8FoQRSDAGVVERQg=
', '2026-12-20 03:43:01.91682+00');
INSERT INTO control.ledger_checkpoints VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 17, '\x746476b4b5086009cc73019c261ae29d682ed51a1065670579c537605c1c3add', 'vilop/01a2918b-a39d-7e23-a2ca-554f3ed8a0cc
17
dGR2tLUIYAnMcwGcJhrinWgu1RoQZWcFecU3YFwcOt0=
— vilop/01a2918b-a39d-7e23-a2ca-554f3ed8a0cc ixxtbqr3Wlp5GY5FEw+L1t/aFa3L73dt6f1IV4RK9dTxATT1ica8C9ATi7PttblpV9OuIHYlF/Bu6Q8RJ6HsF7VDcAI=
', '2026-12-20 03:43:02.696719+00');
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 1, '{"actor":"admin","cooldown_seconds":2592000,"ledger_key":"vilop/01a2918b-a39d-7e23-a2ca-554f3ed8a0cc+8b1c6d6e+AdQaUYcrw/g+83PNUSvqpLHEv6kb0jrT/c6KY1HsJDVJ","seq":1,"tenant_id":"01a2918b-a39d-7e23-a2ca-554f3ed8a0cc","time":"2026-12-20T03:42:57.442079Z","type":"tenant.created"}', '\x9e3590b07099224380186ba39427704c73e356e841d5b7af3d82219109418d52', NULL);
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 2, '{"actor":"admin","cooldown_seconds":0,"seq":2,"time":"2026-12-20T03:42:57.447995Z","type":"tenant.cooldown_changed"}', '\xe2a00107a74b8b55042304aff1b26275cc7d42f43b7cae177bec95fe98ebee3a', '\xef6df670c8c081d1aecb187b733719351454b2bc76d05c5d5f08b9fd6559ca75');
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 3, '{"actor":"admin","seq":3,"source_id":"01a2918b-a45b-7124-b82b-95bdc0bc8a44","time":"2026-12-20T03:42:57.626891Z","type":"source.created"}', '\x6efb5cd878ae5de6c8d5103ae0272944f2814915ed15249f5410d390ee79e907', NULL);
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 4, '{"actor":"admin","credential_id":"01a2918b-a512-782e-879d-919182f0ee9c","scopes":["worker"],"seq":4,"source_id":"01a2918b-a45b-7124-b82b-95bdc0bc8a44","time":"2026-12-20T03:42:57.804525Z","type":"credential.created"}', '\xe6c4afbac85281826b0c6267847828c7b2308eb5710eb2817d425075781f49b9', '\x924dc23c8d23a670be31bb50edec77d3074fa8f69d59989d03cc696cb1e9075772e8633396f17284a020ad950569045e912d1a5f0fde9ad3492990554205c73f');
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 5, '{"actor":"admin","credential_id":"01a2918b-a63a-71b3-b582-4a531e80041a","scopes":["all"],"seq":5,"time":"2026-12-20T03:42:58.10597Z","type":"credential.created"}', '\x7725def4d86a657be6b77bce775af12710f655707443514467dca87f3dba0d2e', NULL);
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 6, '{"actor":"key:01a2918b-a63a-71b3-b582-4a531e80041a","due_at":"2026-12-20T03:42:59.346114Z","request_id":"01a2918b-ab27-7394-bd01-69c672e18710","seq":6,"state":"QUEUED","subject":"079d89bc97070fd61c42112b69ee32bd","time":"2026-12-20T03:42:59.346114Z","type":"erasure.requested"}', '\xcfab83207e9f6b1a58e913091e6051f634bb173731988dab5ed79e81ddb19d66', '\x46bbcd7f75530db370732a18ca2b9ae5fb91ae9ebe51d30f7e5b799f7412bcb3');
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 7, '{"actor":"key:01a2918b-a512-782e-879d-919182f0ee9c","sealing_key":"tXLxoBGJujQcJUi2/QwXTwY9+eu/M3LgBctJFQCCnAA=","seq":7,"signing_key":"kjeQLiPVAx1aIULMf63WzbvoW64LN/K65mUq7F8O2SA=","source_id":"01a2918b-a45b-7124-b82b-95bdc0bc8a44","time":"2026-12-20T03:42:59.393925Z","type":"source.keys_registered"}', '\x8411d7d1c8053ea4d607c66d81272385a680fd726956e6299aec2f00e4223f81', NULL);
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 8, '{"request_id":"01a2918b-ab27-7394-bd01-69c672e18710","seq":8,"source_id":"01a2918b-a45b-7124-b82b-95bdc0bc8a44","state":"EXECUTING","subject":"079d89bc97070fd61c42112b69ee32bd","time":"2026-12-20T03:42:59.878085Z","type":"erasure.leased"}', '\xa82c590e86e1a007368157f5df7c49e07c3ab0b7cdd3cb29aa0e6df5170c1245', '\x3613c8ff8ac24e7af3845028b3aa2bca66f4423ae7bb592a7191419223903e0ccceff14170b3c444ec2a78d7f64f5b1786fe537c4c8d256e40036d209f1bc801e7a25d3f9d167a81e3fa84aca64fe0b19d06d70f54070b1bffc995916bb7720e');
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 9, '{"code":"VAULTED","receipt":{"digest":"529db888b589ada5fe7f0f5e3756934ccbf58786e78a0e6ccc67e8be4f2afeae","key":"e15f7636f8dffe8e4659cd86a6b440a33d602ac87b833ba0f310377585bc2066"},"request_id":"01a2918b-ab27-7394-bd01-69c672e18710","seq":9,"source_id":"01a2918b-a45b-7124-b82b-95bdc0bc8a44","state":"VAULTED","subject":"079d89bc97070fd61c42112b69ee32bd","time":"2026-12-20T03:43:00.879334Z","type":"receipt.erasure"}', '\x1b39c3bd5033cd3157f34b980bded7712be2aa5fa28eec660bac4a02889748af', NULL);
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 10, '{"actor":"key:01a2918b-a63a-71b3-b582-4a531e80041a","due_at":"2026-12-20T03:43:00.957012Z","request_id":"01a2918b-b167-792b-8803-b79f30dc9b46","seq":10,"state":"QUEUED","subject":"194cb6c3f859e9150d42bb1aaf82bc70","time":"2026-12-20T03:43:00.957012Z","type":"erasure.requested"}', '\x712fb9a22b23b732eb62a1833b70d8a33ec2a47a00ffea4e235ec7fd6207b659', '\xca804878692434da91c3f7e6256bd074d146fd459ce4d9f1d31beb280ebc820d');
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 11, '{"request_id":"01a2918b-b167-792b-8803-b79f30dc9b46","seq":11,"source_id":"01a2918b-a45b-7124-b82b-95bdc0bc8a44","state":"EXECUTING","subject":"194cb6c3f859e9150d42bb1aaf82bc70","time":"2026-12-20T03:43:00.991468Z","type":"erasure.leased"}', '\xf2706566af9ef135de085887fd8844f15a5dfa28e6337470aa82c04e8d6e4195', NULL);
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 12, '{"code":"HARD_DELETED","receipt":{"digest":"aad5fe6f9c858d00a1fd0259e88d504557c4531cf445bb46559c03a2ae1a1ff5","key":"e15f7636f8dffe8e4659cd86a6b440a33d602ac87b833ba0f310377585bc2066"},"request_id":"01a2918b-b167-792b-8803-b79f30dc9b46","seq":12,"source_id":"01a2918b-a45b-7124-b82b-95bdc0bc8a44","state":"HARD_DELETED","subject":"194cb6c3f859e9150d42bb1aaf82bc70","time":"2026-12-20T03:43:01.092795Z","type":"receipt.erasure"}', '\x726d702d9e20e3424ccf8dd378e73bea2b7afd995896b453fefd82bbcddcdb30', '\xb30637f4f5aa4055d5dab5de9add1dfd37b5d8114cdb8b8a9592de8a98a7901622de6ac83254507e83ca4f3c0c4578a1f389632c9c8b8e9874a2dd334a3dede6');
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 13, '{"actor":"key:01a2918b-a63a-71b3-b582-4a531e80041a","audit":{"digest":"690c5189340b647707550bad1345a2b57453af2383c3d9f140b2231dac991efd"},"seq":13,"subject":"cb81bc3de74920d8cff0efcd29651166","time":"2026-12-20T03:43:01.13755Z","type":"consent.granted"}', '\xc6ce95269fceac39eddca13779d8138469808bb28fc6ad527a46c20ff43136b1', NULL);
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 14, '{"actor":"key:01a2918b-a63a-71b3-b582-4a531e80041a","hold_id":"01a2918b-b221-7338-9ccd-eba29c9c69a6","reason_digest":"5d45f131082c50aa9a2d7e4ac88c1c4c8170b5970b67654cc1d824e9ceb24af2","seq":14,"subject":"7e3121edd11664a49be7e0cda1e763c3","time":"2026-12-20T03:43:01.15309Z","type":"hold.placed"}', '\xb6d287bb04eec3609c8c8290aa57860a9d2cb35ea8d393e314fe77219acb472b', '\x5120d54fac2d6642789e9a2bce177eff5af4488064b9fc8c2153a9d8f4f626ab');
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 15, '{"actor":"key:01a2918b-a63a-71b3-b582-4a531e80041a","due_at":"2026-12-20T03:43:02.574123Z","request_id":"01a2918b-b7b5-7a6d-bc59-6a026f8472fe","seq":15,"state":"QUEUED","subject":"7794f950b9b7be1293db53c1a70a1aad","time":"2026-12-20T03:43:02.574123Z","type":"erasure.requested"}', '\x8549256295eeb86ecfbde2c0222a80158ef98bd561468121ba2bf24f27b2180b', NULL);
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 16, '{"actor":"key:01a2918b-a63a-71b3-b582-4a531e80041a","due_at":"2026-12-20T03:43:02.603885Z","request_id":"01a2918b-b7de-70a5-b516-15ec55ce7e47","seq":16,"state":"ON_HOLD","subject":"7e3121edd11664a49be7e0cda1e763c3","time":"2026-12-20T03:43:02.603885Z","type":"erasure.requested"}', '\x611a31934056ccb0dc1d64da0b6eed7545465caa7699bdb92011c237a4af8b47', '\x5c6cdb43009ca7260cdeb594f60f5d13832f63795626ffd1bc7426b90a031efdd6b872af7f6c89bc48c358b51ecb59a8bab2d65ff85149137033f9ea8f579807786cf60d345acbe6f513b035295203f3568e0cf9ec11b036a6594021a09313f6bdd8cbde40e918de578f8b18c8101c11935624343c8037bc5316158fbf2029ed');
INSERT INTO control.ledger_events VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 17, '{"actor":"key:01a2918b-a63a-71b3-b582-4a531e80041a","due_at":"2026-12-20T03:43:02.645292Z","request_id":"01a2918b-b7fe-7590-a810-c6324c6746c3","seq":17,"state":"QUEUED","time":"2026-12-20T03:43:02.645292Z","type":"erasure.requested"}', '\x34afc44d8626253bdced4b9b4c79eaef9b4c5754fae0a70b927f4611beb64060', NULL);
INSERT INTO control.ledger_heads VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 17, '\x34afc44d8626253bdced4b9b4c79eaef9b4c5754fae0a70b927f4611beb64060', '\xbdd8cbde40e918de578f8b18c8101c11935624343c8037bc5316158fbf2029ed1247451bc18fea71b80cbba046818548d90287e5688286330d2d9bc00d32fd43');
INSERT INTO control.ledger_keys VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 1, 'vilop/01a2918b-a39d-7e23-a2ca-554f3ed8a0cc+8b1c6d6e+AdQaUYcrw/g+83PNUSvqpLHEv6kb0jrT/c6KY1HsJDVJ', '\xef9ba52db554d37ed68134b3511d1a773f6b50761a9c19a7a7682337624c0c39b99939799ac910c4b37d81f6707b3e08020476f08ea55c86bf21d7210e34d9f24f2b6c9611259e48c31e7ce94a95088d5a34bb42ab6eec1e31a412af40726c9daf58609a975396b55ec936fe900abfb9662cb620c819cee01f75dc42b455a277a642f8b696ab96fe', '2026-12-20 03:42:57.442079+00', NULL);
INSERT INTO control.receipts VALUES ('01a2918b-a45b-7124-b82b-95bdc0bc8a44', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 9, 1, '01a2918b-ab27-73c2-8123-8131eaa985c9', '\x529db888b589ada5fe7f0f5e3756934ccbf58786e78a0e6ccc67e8be4f2afeae', '\x98588ae3686d44b80d983e1130c499f7fdc35320e8083ab4bbd58057427890a32072f7a072e9b26433e4e012b9950295fcdcc84297bde8a7c0adcf374c3f6902', '{"erasure":{"manifest":{"approved_at":"2026-12-20T03:42:55Z","approved_by":"test","digest":"sha256:6060f7198eb37291da86189ca1d215044ca7392ce436e97cc18dee20f9a7fe23"},"origin":"request","outcome":"VAULTED","parcels":[{"citation":"A law for tests","id":"01a2918b-afb8-722d-beb4-e4d9ae09f96a","rule":"books","separate_key":false,"until":"2125-12-20T03:43:00.27046Z"}],"repeat":false,"replay_digest":"b347e7ccd1ea38c1896bf78d8d4361bd0a2208416939e0c8e556d8d2490399f1","tables":[{"deleted":0,"kept":0,"masked":1,"rules":["books"],"shared":0,"table":"public.invoices","unlinked":0,"vaulted":1},{"deleted":0,"kept":0,"masked":1,"rules":["books"],"shared":0,"table":"public.users","unlinked":0,"vaulted":1}]},"id":"01a2918b-ab27-73c2-8123-8131eaa985c9","kind":"erasure","request_id":"01a2918b-ab27-7394-bd01-69c672e18710","source_id":"01a2918b-a45b-7124-b82b-95bdc0bc8a44","time":"2026-12-20T03:43:00.784171Z","version":1}');
INSERT INTO control.receipts VALUES ('01a2918b-a45b-7124-b82b-95bdc0bc8a44', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 12, 2, '01a2918b-b167-7a36-8543-6246ad225eb6', '\xaad5fe6f9c858d00a1fd0259e88d504557c4531cf445bb46559c03a2ae1a1ff5', '\xc52438a9c3719c354906db4fb7fbef2bac7b061e13ab072c4c38bc3b74b1e020e420da146fccca1f61a8d616181028c6de0c7fbe00c4b2a99c547e4a9fd1120a', '{"erasure":{"manifest":{"approved_at":"2026-12-20T03:42:55Z","approved_by":"test","digest":"sha256:6060f7198eb37291da86189ca1d215044ca7392ce436e97cc18dee20f9a7fe23"},"origin":"request","outcome":"HARD_DELETED","repeat":false,"replay_digest":"cc5fad12343228bb4c63005b1bc9ccf7b1b9e40b25ae1873d858d2f51d361082","tables":[{"deleted":1,"kept":0,"masked":0,"shared":0,"table":"public.users","unlinked":0,"vaulted":0}]},"id":"01a2918b-b167-7a36-8543-6246ad225eb6","kind":"erasure","request_id":"01a2918b-b167-792b-8803-b79f30dc9b46","source_id":"01a2918b-a45b-7124-b82b-95bdc0bc8a44","time":"2026-12-20T03:43:01.083617Z","version":1}');
INSERT INTO control.replays VALUES ('01a2918b-a45b-7124-b82b-95bdc0bc8a44', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 9, '2027-01-24 03:43:00.784171+00', '\x5cd2409fadff18a363588d298f1a7ab141293118cf4cf6e83935b8b361bea3d4cb1a3a3e90e8e4ac0d748ffa04a0b7abce4dd62e5332db08e8e6748a908b9bd8f6e6797eb5ebd7a4b822345bef7cde13e393b5b5a02484d103bdb36e6f419f39a9446d5829fe3d236adea312e352920862d827c6c7753bb6f8ea968455f37c304f8b25c592decae7348cd098877c16a2ee77521f6d4d3b40f8cf6a76299c8ce13a59331fdf753440c12909273097328b74d1560b67ab321e2d092e8131a30a1b2a4508ca8dfd96b662340aad');
INSERT INTO control.replays VALUES ('01a2918b-a45b-7124-b82b-95bdc0bc8a44', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 12, '2027-01-24 03:43:01.083617+00', '\x2043c5a7fb2bea5d8e064c558f0662d584dc55094bd280dbb9789ba414b073c099a10dd151e61d1023544e898eed203dafd3c1957dfcf61b257faa206cbdf0bb3e235630ccfe4772868425a5256d8c00dc4c89f8686c94038d076bd45da8c48caaa549cb912523738c89063a4dfe83c09d31bb72f9bc87b2990c399b87b62c4bf7c4a703bbddc2b8922d4c5c7e2fed69b601523324bb4f940632ec17a827b979027b10320f7814cd5fac51dc076d1981bd5148f88f2a1909f31f92ae3b');
INSERT INTO control.river_job VALUES (1, 'completed', 1, 1, '2026-12-20 03:43:00.641226+00', '2026-12-20 03:43:00.514455+00', '2026-12-20 03:43:00.844178+00', '2026-12-20 03:43:00.491993+00', 1, '{}', '{vm_2026_12_20T03_42_58_596376}', NULL, 'housekeeping', '{"periodic": true}', 'default', '{}', NULL, NULL);
INSERT INTO control.river_migration VALUES ('main', 1, '2026-12-20 03:42:56.161035+00');
INSERT INTO control.river_migration VALUES ('main', 2, '2026-12-20 03:42:56.200141+00');
INSERT INTO control.river_migration VALUES ('main', 3, '2026-12-20 03:42:56.240939+00');
INSERT INTO control.river_migration VALUES ('main', 4, '2026-12-20 03:42:56.261235+00');
INSERT INTO control.river_migration VALUES ('main', 5, '2026-12-20 03:42:56.285993+00');
INSERT INTO control.river_migration VALUES ('main', 6, '2026-12-20 03:42:56.361824+00');
INSERT INTO control.river_migration VALUES ('main', 7, '2026-12-20 03:42:56.416219+00');
INSERT INTO control.river_migration VALUES ('main', 8, '2026-12-20 03:42:56.509148+00');
INSERT INTO control.river_queue VALUES ('default', '2026-12-20 03:42:59.104069+00', '{}', NULL, '2026-12-20 03:42:59.104069+00');
INSERT INTO control.schema_version VALUES (1, 0, true, '2026-12-20 03:42:56.518867');
INSERT INTO control.schema_version VALUES (2, 1, true, '2026-12-20 03:42:56.630959');
INSERT INTO control.schema_version VALUES (3, 2, true, '2026-12-20 03:42:56.823656');
INSERT INTO control.secret_check VALUES (true, '\x073a99e06b6631f16bcd11a64eef353db884e43a287531b784256398');
INSERT INTO control.source_keys VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', '01a2918b-a45b-7124-b82b-95bdc0bc8a44', 7, '\x9237902e23d5031d5a2142cc7fadd6cdbbe85bae0b37f2bae6652aec5f0ed920', '\xb572f1a01189ba341c2548b6fd0c174f063df9ebbf3372e005cb491500829c00', '\x01016d22eacf6be8edf2de4d4e7fecd7cd345ea95b6904194df1426ec948a255c6258a8cf60a412943d84a039cff4a2e8a1f4da0a76dd8957b5682ac3a15', NULL);
INSERT INTO control.sources VALUES ('01a2918b-a45b-7124-b82b-95bdc0bc8a44', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 'shop', 2, '01a2918b-b167-7a36-8543-6246ad225eb6', '2026-12-20 03:42:57.626891+00', NULL);
INSERT INTO control.tasks VALUES ('01a2918b-ab27-7394-bd01-69c672e18710', '01a2918b-a45b-7124-b82b-95bdc0bc8a44', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', '01a2918b-ab27-73c2-8123-8131eaa985c9', NULL, '2026-12-20 03:42:59.346114+00', 0, false, true, false, 'done', '', '', 'VAULTED', '{"parcels":[{"id":"01a2918b-afb8-722d-beb4-e4d9ae09f96a","rule":"books","until":"2125-12-20T03:43:00.27046Z"}]}', NULL);
INSERT INTO control.tasks VALUES ('01a2918b-b167-792b-8803-b79f30dc9b46', '01a2918b-a45b-7124-b82b-95bdc0bc8a44', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', '01a2918b-b167-7a36-8543-6246ad225eb6', NULL, '2026-12-20 03:43:00.957012+00', 0, false, true, false, 'done', '', '', 'HARD_DELETED', NULL, NULL);
INSERT INTO control.tasks VALUES ('01a2918b-b7b5-7a6d-bc59-6a026f8472fe', '01a2918b-a45b-7124-b82b-95bdc0bc8a44', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', '01a2918b-b7b5-7b01-9320-676d364897c0', NULL, '2026-12-20 03:43:02.574123+00', 0, true, false, false, 'pending', '', '', '', NULL, NULL);
INSERT INTO control.tasks VALUES ('01a2918b-b7de-70a5-b516-15ec55ce7e47', '01a2918b-a45b-7124-b82b-95bdc0bc8a44', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', '01a2918b-b7de-70e9-a9dd-012d51f7fbdc', NULL, '2026-12-20 03:43:02.603885+00', 0, false, false, false, 'pending', '', '', '', NULL, NULL);
INSERT INTO control.tasks VALUES ('01a2918b-b7fe-7590-a810-c6324c6746c3', '01a2918b-a45b-7124-b82b-95bdc0bc8a44', '01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', '01a2918b-b7fe-760a-9d18-1c69505a5e38', NULL, '2026-12-20 03:43:02.645292+00', 0, true, false, false, 'pending', '', '', '', NULL, '\x97387c9cbbf1984e0fbb2a74f2c60ea05e01dfd9a881af047edb4c50be5d214d290eafead6889b1df29f185083fc4d8961f2996a3f311b09c57a7f74d81b8661104861ff9ad0d4f45b8d3db55389');
INSERT INTO control.tenants VALUES ('01a2918b-a39d-7e23-a2ca-554f3ed8a0cc', 'acme', NULL, '\xeda74f19b882497f11da1f59e2a0174e90119ecadd0e898a7ff07b85255819dc719cf2cfc1c4126ebce5a03549c8f7066d96c6ec91ae15d6d887290e', 0, 1, '2026-12-20 03:42:57.438163+00');
SELECT pg_catalog.setval('control.river_job_id_seq', 1, true);
SELECT pg_catalog.setval('control.river_notification_id_seq', 1, false);
SELECT pg_catalog.setval('control.schema_version_id_seq', 3, true);
ALTER TABLE ONLY control.audit_events
    ADD CONSTRAINT audit_events_pkey PRIMARY KEY (key, tenant_id);
ALTER TABLE ONLY control.audit_settings
    ADD CONSTRAINT audit_settings_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY control.credentials
    ADD CONSTRAINT credentials_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.credentials
    ADD CONSTRAINT credentials_token_hash_key UNIQUE (token_hash);
ALTER TABLE ONLY control.erased_subjects
    ADD CONSTRAINT erased_subjects_pkey PRIMARY KEY (erasure_id, subject_key);
ALTER TABLE ONLY control.erasure_counts
    ADD CONSTRAINT erasure_counts_pkey PRIMARY KEY (tenant_id, state);
ALTER TABLE ONLY control.erasures
    ADD CONSTRAINT erasures_pkey PRIMARY KEY (id, tenant_id);
ALTER TABLE ONLY control.holds
    ADD CONSTRAINT holds_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.holds
    ADD CONSTRAINT holds_tenant_id_version_key UNIQUE (tenant_id, version);
ALTER TABLE ONLY control.idempotency_keys
    ADD CONSTRAINT idempotency_keys_pkey PRIMARY KEY (key, tenant_id);
ALTER TABLE ONLY control.leases
    ADD CONSTRAINT leases_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.ledger_anchors
    ADD CONSTRAINT ledger_anchors_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY control.ledger_checkpoints
    ADD CONSTRAINT ledger_checkpoints_pkey PRIMARY KEY (tenant_id, size);
ALTER TABLE ONLY control.ledger_events
    ADD CONSTRAINT ledger_events_pkey PRIMARY KEY (tenant_id, seq);
ALTER TABLE ONLY control.ledger_heads
    ADD CONSTRAINT ledger_heads_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY control.ledger_keys
    ADD CONSTRAINT ledger_keys_pkey PRIMARY KEY (tenant_id, seq);
ALTER TABLE ONLY control.receipts
    ADD CONSTRAINT receipts_pkey PRIMARY KEY (id, source_id);
ALTER TABLE ONLY control.replays
    ADD CONSTRAINT replays_pkey PRIMARY KEY (source_id, seq);
ALTER TABLE ONLY control.reported_holds
    ADD CONSTRAINT reported_holds_pkey PRIMARY KEY (source_id, hold_id);
ALTER TABLE ONLY control.river_job
    ADD CONSTRAINT river_job_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.river_leader
    ADD CONSTRAINT river_leader_pkey PRIMARY KEY (name);
ALTER TABLE ONLY control.river_migration
    ADD CONSTRAINT river_migration_pkey1 PRIMARY KEY (line, version);
ALTER TABLE ONLY control.river_notification
    ADD CONSTRAINT river_notification_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.river_queue
    ADD CONSTRAINT river_queue_pkey PRIMARY KEY (name);
ALTER TABLE ONLY control.schema_version
    ADD CONSTRAINT schema_version_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.secret_check
    ADD CONSTRAINT secret_check_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY control.source_keys
    ADD CONSTRAINT source_keys_pkey PRIMARY KEY (source_id, seq);
ALTER TABLE ONLY control.sources
    ADD CONSTRAINT sources_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.tasks
    ADD CONSTRAINT tasks_pkey PRIMARY KEY (erasure_id, source_id);
ALTER TABLE ONLY control.tenants
    ADD CONSTRAINT tenants_name_key UNIQUE (name);
ALTER TABLE ONLY control.tenants
    ADD CONSTRAINT tenants_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (tenant_id, source_id, name);
CREATE INDEX audit_events_age ON control.audit_events USING btree (category, tenant_id, occurred_at, seq) WHERE (details IS NOT NULL);
CREATE INDEX audit_events_history ON control.audit_events USING btree (subject_key, seq);
CREATE INDEX audit_events_kept ON control.audit_events USING btree (subject_key, occurred_at) WHERE (details IS NOT NULL);
CREATE INDEX erased_subjects_by_subject ON control.erased_subjects USING btree (subject_key);
CREATE INDEX erased_subjects_due ON control.erased_subjects USING btree (tenant_id, due_at) WHERE (due_at IS NOT NULL);
CREATE INDEX erasures_by_reference ON control.erasures USING btree (reference_key) WHERE (reference_key IS NOT NULL);
CREATE INDEX erasures_by_state ON control.erasures USING btree (state, tenant_id, created_at, id);
CREATE INDEX erasures_by_subject ON control.erasures USING btree (subject_key) WHERE (subject_key IS NOT NULL);
CREATE INDEX erasures_cooling ON control.erasures USING btree (tenant_id, due_at) WHERE (state = 'WAITING_COOLDOWN'::text);
CREATE INDEX holds_by_subject ON control.holds USING btree (subject_key);
CREATE INDEX idempotency_keys_age ON control.idempotency_keys USING btree (created_at);
CREATE UNIQUE INDEX ledger_keys_current ON control.ledger_keys USING btree (tenant_id) WHERE (retired_at IS NULL);
CREATE INDEX receipts_in_order ON control.receipts USING btree (source_id, seq);
CREATE INDEX replays_expiry ON control.replays USING btree (expires_at);
CREATE INDEX reported_holds_by_subject ON control.reported_holds USING btree (subject_key);
CREATE INDEX river_job_args_index ON control.river_job USING gin (args);
CREATE INDEX river_job_kind ON control.river_job USING btree (kind);
CREATE INDEX river_job_metadata_index ON control.river_job USING gin (metadata);
CREATE INDEX river_job_prioritized_fetching_index ON control.river_job USING btree (state, queue, priority, scheduled_at, id);
CREATE INDEX river_job_state_and_finalized_at_index ON control.river_job USING btree (state, finalized_at) WHERE (finalized_at IS NOT NULL);
CREATE UNIQUE INDEX river_job_unique_idx ON control.river_job USING btree (unique_key) WHERE ((unique_key IS NOT NULL) AND (unique_states IS NOT NULL) AND control.river_job_state_in_bitmask(unique_states, state));
CREATE INDEX river_notification_created_at_idx ON control.river_notification USING btree (created_at);
CREATE INDEX river_notification_topic_id_idx ON control.river_notification USING btree (topic, id);
CREATE UNIQUE INDEX source_keys_pinned ON control.source_keys USING btree (source_id) WHERE (retired_at IS NULL);
CREATE UNIQUE INDEX sources_name ON control.sources USING btree (tenant_id, name) WHERE (retired_at IS NULL);
CREATE INDEX tasks_held ON control.tasks USING btree (tenant_id) WHERE held;
CREATE INDEX tasks_offered ON control.tasks USING btree (source_id, not_before, erasure_id) WHERE offered;
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON control.ledger_checkpoints FOR EACH STATEMENT EXECUTE FUNCTION control.refuse_change();
ALTER TABLE control.ledger_checkpoints ENABLE ALWAYS TRIGGER append_only;
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON control.ledger_events FOR EACH STATEMENT EXECUTE FUNCTION control.refuse_change();
ALTER TABLE control.ledger_events ENABLE ALWAYS TRIGGER append_only;
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON control.receipts FOR EACH STATEMENT EXECUTE FUNCTION control.refuse_change();
ALTER TABLE control.receipts ENABLE ALWAYS TRIGGER append_only;
CREATE TRIGGER keep_keys BEFORE DELETE OR UPDATE OF tenant_id, seq, verifier OR TRUNCATE ON control.ledger_keys FOR EACH STATEMENT EXECUTE FUNCTION control.refuse_change();
ALTER TABLE control.ledger_keys ENABLE ALWAYS TRIGGER keep_keys;
CREATE TRIGGER keep_keys BEFORE DELETE OR UPDATE OF source_id, seq, signing OR TRUNCATE ON control.source_keys FOR EACH STATEMENT EXECUTE FUNCTION control.refuse_change();
ALTER TABLE control.source_keys ENABLE ALWAYS TRIGGER keep_keys;
ALTER TABLE ONLY control.audit_settings
    ADD CONSTRAINT audit_settings_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.credentials
    ADD CONSTRAINT credentials_source_id_fkey FOREIGN KEY (source_id) REFERENCES control.sources(id);
ALTER TABLE ONLY control.credentials
    ADD CONSTRAINT credentials_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.holds
    ADD CONSTRAINT holds_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.ledger_anchors
    ADD CONSTRAINT ledger_anchors_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.ledger_heads
    ADD CONSTRAINT ledger_heads_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.ledger_keys
    ADD CONSTRAINT ledger_keys_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.reported_holds
    ADD CONSTRAINT reported_holds_source_id_fkey FOREIGN KEY (source_id) REFERENCES control.sources(id);
ALTER TABLE ONLY control.reported_holds
    ADD CONSTRAINT reported_holds_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.source_keys
    ADD CONSTRAINT source_keys_source_id_fkey FOREIGN KEY (source_id) REFERENCES control.sources(id);
ALTER TABLE ONLY control.source_keys
    ADD CONSTRAINT source_keys_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.sources
    ADD CONSTRAINT sources_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.workers
    ADD CONSTRAINT workers_source_id_fkey FOREIGN KEY (source_id) REFERENCES control.sources(id);
ALTER TABLE ONLY control.workers
    ADD CONSTRAINT workers_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
