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
CREATE TABLE control.alert_channels (
    tenant_id uuid NOT NULL,
    channels bytea NOT NULL
);
CREATE TABLE control.alert_deliveries (
    id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    channel text NOT NULL,
    test boolean NOT NULL,
    content bytea NOT NULL,
    state text DEFAULT 'pending'::text NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    error text DEFAULT ''::text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL
);
CREATE TABLE control.alert_keys (
    tenant_id uuid NOT NULL,
    key text NOT NULL,
    created_at timestamp with time zone NOT NULL
);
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
CREATE TABLE control.case_entries (
    case_id uuid NOT NULL,
    seq bigint NOT NULL,
    text bytea
);
CREATE TABLE control.case_links (
    token_hash bytea NOT NULL,
    tenant_id uuid NOT NULL,
    case_id uuid NOT NULL
);
CREATE TABLE control.case_quotas (
    key bytea NOT NULL,
    used integer NOT NULL,
    ends_at timestamp with time zone NOT NULL
);
CREATE TABLE control.case_settings (
    tenant_id uuid NOT NULL,
    settings text NOT NULL
);
CREATE TABLE control.cases (
    id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    reference text NOT NULL,
    type text NOT NULL,
    received_at timestamp with time zone NOT NULL,
    soon_at timestamp with time zone NOT NULL,
    due_at timestamp with time zone NOT NULL,
    alert_at timestamp with time zone,
    closed_at timestamp with time zone,
    shred_at timestamp with time zone,
    erasure_id uuid,
    erasure_state text NOT NULL,
    facts text NOT NULL,
    subject_key bytea,
    key bytea,
    papers bytea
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
CREATE TABLE control.deliveries (
    destination_id uuid NOT NULL,
    id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    erasure_id uuid NOT NULL,
    ticket_id uuid,
    type text NOT NULL,
    state text NOT NULL,
    seq bigint NOT NULL,
    occasion bigint NOT NULL,
    locked_objects bigint DEFAULT 0 NOT NULL,
    unclear_lines bigint DEFAULT 0 NOT NULL,
    created_at timestamp with time zone NOT NULL,
    status text DEFAULT 'pending'::text NOT NULL,
    since timestamp with time zone NOT NULL,
    next_at timestamp with time zone NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    history text DEFAULT '[]'::text NOT NULL
);
CREATE TABLE control.destinations (
    id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    kind text NOT NULL,
    name text,
    settings bytea,
    types text[] NOT NULL,
    disabled text DEFAULT ''::text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    deleted_at timestamp with time zone,
    turn uuid,
    taken_until timestamp with time zone DEFAULT '1970-01-01 00:00:00+00'::timestamp with time zone NOT NULL,
    paused_until timestamp with time zone DEFAULT '1970-01-01 00:00:00+00'::timestamp with time zone NOT NULL,
    pauses integer DEFAULT 0 NOT NULL,
    last_event text
)
WITH (fillfactor='50');
CREATE TABLE control.early_cancels (
    destination_id uuid NOT NULL,
    digest bytea NOT NULL,
    tenant_id uuid NOT NULL,
    heard_at timestamp with time zone NOT NULL,
    happened_at timestamp with time zone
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
CREATE TABLE control.erasure_days (
    tenant_id uuid NOT NULL,
    day date NOT NULL,
    minutes integer NOT NULL,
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
CREATE TABLE control.errands (
    id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    source_id uuid NOT NULL,
    kind text NOT NULL,
    about uuid NOT NULL,
    body bytea NOT NULL,
    failures integer DEFAULT 0 NOT NULL,
    reason text DEFAULT ''::text NOT NULL,
    not_before timestamp with time zone NOT NULL,
    expires_at timestamp with time zone NOT NULL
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
CREATE TABLE control.incident_documents (
    incident_id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    name text NOT NULL,
    version integer NOT NULL,
    content bytea NOT NULL
);
CREATE TABLE control.incident_subjects (
    incident_id uuid NOT NULL,
    scope_id uuid NOT NULL,
    subject_key bytea NOT NULL,
    tenant_id uuid NOT NULL,
    subject_id bytea NOT NULL
);
CREATE TABLE control.incidents (
    id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    open boolean NOT NULL,
    alert_at timestamp with time zone,
    record bytea NOT NULL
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
CREATE TABLE control.nominations (
    subject_key bytea NOT NULL,
    tenant_id uuid NOT NULL,
    id uuid NOT NULL,
    case_id uuid NOT NULL,
    registered_at timestamp with time zone NOT NULL,
    email_key bytea,
    phone_key bytea,
    details bytea NOT NULL
);
CREATE TABLE control.operator_sessions (
    token_hash bytea NOT NULL,
    operator_id uuid NOT NULL,
    created_at timestamp with time zone NOT NULL,
    used_at timestamp with time zone NOT NULL
);
CREATE TABLE control.operators (
    id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    email_key bytea NOT NULL,
    profile bytea NOT NULL,
    role text NOT NULL,
    password_hash text,
    identity_key bytea,
    invitation_hash bytea,
    invitation_until timestamp with time zone,
    created_at timestamp with time zone NOT NULL,
    signed_in_at timestamp with time zone,
    disabled_at timestamp with time zone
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
CREATE TABLE control.rights_offers (
    source_id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    offer text NOT NULL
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
CREATE TABLE control.seen_events (
    destination_id uuid NOT NULL,
    digest bytea NOT NULL,
    tenant_id uuid NOT NULL
);
CREATE TABLE control.sign_in_attempts (
    key bytea NOT NULL,
    attempts integer NOT NULL,
    until timestamp with time zone NOT NULL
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
CREATE TABLE control.tickets (
    id uuid NOT NULL,
    tenant_id uuid NOT NULL,
    destination_id uuid NOT NULL,
    erasure_id uuid NOT NULL,
    ticket bytea,
    ticket_key bytea,
    opened boolean NOT NULL,
    withdrawn boolean DEFAULT false NOT NULL,
    resolved boolean DEFAULT false NOT NULL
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
INSERT INTO control.case_entries VALUES ('01a296b9-6d93-72b5-b6bc-3e55eda18697', 9, '\x0999ae6dd09b153687f20d203c4069918ea8b0924c25f4af88def40689aac29438d3d4ccb510f51acadff2ac19c617aee0f1bdaf6bfb5ecae7f568538585bb20d1d35d27dc44');
INSERT INTO control.case_entries VALUES ('01a296b9-6d93-72b5-b6bc-3e55eda18697', 10, NULL);
INSERT INTO control.case_entries VALUES ('01a296b9-6d93-72b5-b6bc-3e55eda18697', 12, '\x1a882fb1ee126fbe0b3861063833f1800b8c3a47f780c077c9b95827920251aa209d75fdd15c1cb45e314c0f3ac3e5de2ec4bf41d4ead599676bd03344d4b5bd85ba072875c1c5537dd50e8fa359499a51d8d030df3a2b');
INSERT INTO control.case_entries VALUES ('01a296b9-6d93-72b5-b6bc-3e55eda18697', 14, NULL);
INSERT INTO control.cases VALUES ('01a296b9-6d93-72b5-b6bc-3e55eda18697', '01a296b8-faa5-7588-b4c1-25c83a409465', '98GC-XZG8', 'access', '2026-12-21 03:51:04.256075+00', '2026-12-28 03:51:04.256075+00', '2027-01-20 03:51:04.256075+00', '2026-12-28 03:51:04.256075+00', NULL, NULL, NULL, '', '{"reference":"98GC-XZG8","channel":"email","language":"en","received_at":"2026-12-21T03:51:04.256075Z","periods":{"target_days":7,"limit_days":30,"grievance_days":90},"type":"access","confirmed":true,"messages":1,"wrote_at":"2026-12-21T03:51:04.256075Z","revision":1,"round":{"number":1,"purpose":"access","legs":[{"source":"01a296b9-07ea-7233-9a6f-909456f03463","stage":"code_sent","outcome":"sent","challenge":"01a296b9-7c14-7bc7-9de4-96be0212f766"}],"slots":[{"reference":"98GC-XZG8"}]}}', NULL, '\x61f067dd39b6c39e4295727b089d5f219c1d1a40335e52e5b72400e41d9fc3fad4fffe172665dd0addb26d4213d52e424625cb3e8a3a8dea8defaf85', '\x06794e884d556f194c05fd893d8f325d7e7339f3b49800ad564eeab1750e690016628533487fd02d78a7a2918249014484ef1a0164193fea48c034068140da0f1db754d8dc1a2f73b2c7de05e1cc21b22223cbd42c87658ae5c6578b2ad2545652b257d2d1d41e19ea9514f33bd569580de37884b5a48a1824bf6740466ec16ccb7026ec79e2a2553c8ac298eea45fad184bafc932dec329287873cfc5cf57a455f01df9b7ca38a27238277def0ca357b0d9affb36fbbb3e97aeecdff2c5d8769ebe862c0fd0964a5a56561d84ef4ea224622f621318a388dd7e6eca49509935211185bd07df1c5f9e0dfdd2bd5276435a7732da07a515c1fcbc3d6fda4f6b31e24dc73b6fba3d23735b52e8f3902dbcffc44b315cbfa9982e92c04774cc1c9c0bd1c6da1705c597ddbbba6c89dee3b810acee0f9753d2edc4cf516ea3d7a595102a4939670eeddb48e493ef3c265da43b72c413f811d951732bcf7959dc70aae97b42bb7827b02905255ea6c7c0a6826eee25738435052ad36519c7745e29d153f58723e21a1388c85844fabe01768b8c49905abc049591f33d958b35049d7e3dc1dfadbf66f14c727e40e34a514190b8a308a69e254ed9ec993df832b5f5511019da1647bd0a1a1abd38258e2025a976b1b67098c7f7e06490d94663f640b134a68a69fabb6b753f53f1abde36305171297270d6cbff290bb78d0173ef0e9065b891d59512af5a32ecc238fd394c94f96643981e7d0b0b0484c71c76919ab92991a1ebeb86001e219f0e7ab007fd606a76b032b5bb13d4fdd91840319280fbea8122495c47a9db75085d5ef7a1e16bf09ff8b2fd88cd5a551d2095c88312406d4c07e2ac79e790000a8b1d246784aea36f124b4ff96685067a0296d26415f6');
INSERT INTO control.credentials VALUES ('01a296b9-0edd-76b6-968c-ec41367d9848', '01a296b8-faa5-7588-b4c1-25c83a409465', '01a296b9-07ea-7233-9a6f-909456f03463', 'workers', '{worker}', '\xa5558deebb53f554219758fa3a3576486bcd02915adc1c1968542c2d6a8b9e13', '2026-12-21 03:50:40.086708+00', NULL);
INSERT INTO control.credentials VALUES ('01a296b9-1535-7c34-aa23-fb704bbfa0d5', '01a296b8-faa5-7588-b4c1-25c83a409465', NULL, 'backend', '{all}', '\x86595ab1f5de5a88b9a8174400f2f976adf762a1a0864508ff085b662a5dd3c3', '2026-12-21 03:50:41.717531+00', NULL);
INSERT INTO control.erasure_counts VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 'EXECUTING', 1);
INSERT INTO control.erasure_counts VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 'QUEUED', 0);
INSERT INTO control.erasure_days VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', '2026-12-21', 0, 1);
INSERT INTO control.erasures VALUES ('01a296b9-65a6-7d9c-9ccf-e4a5901bd520', '01a296b8-faa5-7588-b4c1-25c83a409465', '2026-12-21 03:51:01.987749+00', '2026-12-21 03:51:08.280799+00', '2026-12-21 03:51:01.987749+00', false, false, 'EXECUTING', 'request', '\x444b06b3a25ae84dbeeb9a05cd2f18a47a8efdaf4df076c2db638ee1cf', '\x6e7b2d67dd53fe5368d449780430ab0d', NULL, NULL, '{7,8,11,13}');
INSERT INTO control.ledger_checkpoints VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 5, '\x2e47582238596d541b76f60e0d43cd11d55d3a2a0d9a11f0d2a3aec983d0690e', 'vilop/01a296b8-faa5-7588-b4c1-25c83a409465
5
LkdYIjhZbVQbdvYODUPNEdVdOioNmhHw0qOuyYPQaQ4=
— vilop/01a296b8-faa5-7588-b4c1-25c83a409465 4emxy4CvKLZsSpNCikRmy9IHlhb/JOlQ0IECcfUpEeYX2uqUTU/vUeHniQzfQOMw1R+k2NKutqpxUd8RX+zsGX6D0gk=
', '2026-12-21 03:50:46.816309+00');
INSERT INTO control.ledger_checkpoints VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 6, '\xa420729c38bd25a70bd610d8f1bef5c12d2f21ed62fbaabc333ae8012c9b698f', 'vilop/01a296b8-faa5-7588-b4c1-25c83a409465
6
pCBynDi9JacL1hDY8b71wS0vIe1i+6q8MzroASybaY8=
— vilop/01a296b8-faa5-7588-b4c1-25c83a409465 4emxyxsQVD4SQgI4paFtccUKMpn39B3lYBUqavUkEFzNfmraw6XUp+HnD1YUoMFCJhBuhbzLZEJP3Vz/zKkAI3a4bws=
', '2026-12-21 03:50:58.132818+00');
INSERT INTO control.ledger_checkpoints VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 7, '\x16cf7c265e0f2a7667aefedac7ddb77ae12b1f7fbc7e71b4a0f5e6e9205a8a0e', 'vilop/01a296b8-faa5-7588-b4c1-25c83a409465
7
Fs98Jl4PKnZnrv7ax923euErH3+8fnG0oPXm6SBaig4=
— vilop/01a296b8-faa5-7588-b4c1-25c83a409465 4emxy9brJJOOYgywlGGvPDTTys+5kP/YNwg7DhkFUi2dGoQaA/74hNKIrM13U1JU3uDXDuWKsgcnjcKqBiHz9GnMdwk=
', '2026-12-21 03:51:04.04545+00');
INSERT INTO control.ledger_checkpoints VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 9, '\x4aa04d3b7dfac30813610683227b8f9c9059bc9a9e85118acc2c32363dc11672', 'vilop/01a296b8-faa5-7588-b4c1-25c83a409465
9
SqBNO336wwgTYQaDInuPnJBZvJqehRGKzCwyNj3BFnI=
— vilop/01a296b8-faa5-7588-b4c1-25c83a409465 4emxy0+pwKByMS6bLFdzJ7KfhF8gxIFzHhTxO7bWiqvJVYkDqlOzNVB6oFUkl/WTxC/RLmSlRKRLHRH0wvRTP52JFg8=
', '2026-12-21 03:51:04.937282+00');
INSERT INTO control.ledger_checkpoints VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 11, '\xd21f327e8554622ba67bd9a6f13051f5eca7735e9c7476742cc67d97488a6c60', 'vilop/01a296b8-faa5-7588-b4c1-25c83a409465
11
0h8yfoVUYiume9mm8TBR9eync16cdHZ0LMZ9l0iKbGA=
— vilop/01a296b8-faa5-7588-b4c1-25c83a409465 4emxy2OOICftwrT8kbOo1CP1ohVtZhy0iJ6WWtJED5BNFaXf747vy+IY3i9LDgxIxSnIjBOwe0cHC/Pv5H6i7D8mjgk=
', '2026-12-21 03:51:08.09443+00');
INSERT INTO control.ledger_checkpoints VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 13, '\x62b2c21313c39f332863aaf2137d054c73b59db292979a388e724b9bbd2399ea', 'vilop/01a296b8-faa5-7588-b4c1-25c83a409465
13
YrLCExPDnzMoY6ryE30FTHO1nbKSl5o4jnJLm70jmeo=
— vilop/01a296b8-faa5-7588-b4c1-25c83a409465 4emxy0kKT7OaUFsjrhgG8CntXFoWml8JU+J5Uw1Sa8LRJomAcohs60w9MrLPEYXzeFrC4OyY/fVSHRoT9/+FJRSe/QA=
', '2026-12-21 03:51:10.033953+00');
INSERT INTO control.ledger_checkpoints VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 14, '\xdaed7435a3e3203345028878b58ab38974c96bf84085d110ab221107eee5facd', 'vilop/01a296b8-faa5-7588-b4c1-25c83a409465
14
2u10NaPjIDNFAoh4tYqziXTJa/hAhdEQqyIRB+7l+s0=
— vilop/01a296b8-faa5-7588-b4c1-25c83a409465 4emxyxe/DNKDDgpq2C54e1jL9QaIluHToIhrlFJS8FaY8AnlepHFhsFPE6UEznCetqa+CtXFzV85ZdmQI/MN+vm6ng8=
', '2026-12-21 03:51:15.831357+00');
INSERT INTO control.ledger_events VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 1, '{"actor":"admin","cooldown_seconds":2592000,"ledger_key":"vilop/01a296b8-faa5-7588-b4c1-25c83a409465+e1e9b1cb+ATvbMg/6qA7DHfmttIenMO1sCDrPdxU/7uypUeURTzmP","seq":1,"tenant_id":"01a296b8-faa5-7588-b4c1-25c83a409465","time":"2026-12-21T03:50:34.953517Z","type":"tenant.created"}', '\x1d5ee0a83a078937f947820b7486028993c1140c35ba9510425cd4d1ca974d5b', NULL);
INSERT INTO control.ledger_events VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 2, '{"actor":"admin","cooldown_seconds":0,"seq":2,"time":"2026-12-21T03:50:35.070743Z","type":"tenant.cooldown_changed"}', '\x246591e3466683917fb7771369e9e2c509be90e273be6a8d8d5a18f01e9bf063', '\xfd02bb2678b8aecc6caf1325dc5b2e2380f031ba7258b2ed15227eba62c04e53');
INSERT INTO control.ledger_events VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 3, '{"actor":"admin","seq":3,"source_id":"01a296b9-07ea-7233-9a6f-909456f03463","time":"2026-12-21T03:50:38.311849Z","type":"source.created"}', '\x8b97b8bdcfba247d31e8f6f84017b379daba84fd975a30677f23a9c7b05e92fe', NULL);
INSERT INTO control.ledger_events VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 4, '{"actor":"admin","credential_id":"01a296b9-0edd-76b6-968c-ec41367d9848","scopes":["worker"],"seq":4,"source_id":"01a296b9-07ea-7233-9a6f-909456f03463","time":"2026-12-21T03:50:40.086708Z","type":"credential.created"}', '\x8f7d39d48db1a79b36d4b9f9ac82c821036c52fe5bb1a0caea733209845c3299', '\xa684739e5de489b1e6b99fa979117953996751b498ec208a4721167528559b3a87ad02b21d387da8c9a5ade6101664f869d46996849dc461da25b414962b8fa6');
INSERT INTO control.ledger_events VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 5, '{"actor":"admin","credential_id":"01a296b9-1535-7c34-aa23-fb704bbfa0d5","scopes":["all"],"seq":5,"time":"2026-12-21T03:50:41.717531Z","type":"credential.created"}', '\x1a9b9ff86dd57ebb8fa609a01515ec8c37f051f8076fca1e96940f64b3f95fe7', NULL);
INSERT INTO control.ledger_events VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 6, '{"actor":"key:01a296b9-0edd-76b6-968c-ec41367d9848","sealing_key":"WzUACkNOnh51+VmhM87ilhtw5LzADk2vyJcLUSsq9HE=","seq":6,"signing_key":"R1Qrim0BfDSm5s5uV659OBgbcJ/tvDl9BkMw93LO2vs=","source_id":"01a296b9-07ea-7233-9a6f-909456f03463","time":"2026-12-21T03:50:57.396018Z","type":"source.keys_registered"}', '\x8424ef05d302c10f8d6aa72a06f41b607ca125b8e899ff549981a0e658a1b7d8', '\x5d0f8840245cbe1e1cbe29f8d1f6882fc626d8b8adc1b1ec07b3d391b4b03b6a');
INSERT INTO control.ledger_events VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 7, '{"actor":"key:01a296b9-1535-7c34-aa23-fb704bbfa0d5","due_at":"2026-12-21T03:51:01.987749Z","request_id":"01a296b9-65a6-7d9c-9ccf-e4a5901bd520","seq":7,"state":"QUEUED","subject":"6e7b2d67dd53fe5368d449780430ab0d","time":"2026-12-21T03:51:01.987749Z","type":"erasure.requested"}', '\xfc4d7e2576ac76b6a35edca22e6fa5954f08a4174d05ec152259be338903b49c', NULL);
INSERT INTO control.ledger_events VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 8, '{"request_id":"01a296b9-65a6-7d9c-9ccf-e4a5901bd520","seq":8,"source_id":"01a296b9-07ea-7233-9a6f-909456f03463","state":"EXECUTING","subject":"6e7b2d67dd53fe5368d449780430ab0d","time":"2026-12-21T03:51:03.33373Z","type":"erasure.leased"}', '\x60d45381a9ab1b6528d84f8e8b4582bdba66efaa96f573658630655365b02310', '\x11ac16c19b0417dcc58eb8c8837ed3e6c92154638ea135ebb4bf3d1f7b97975d0193cff9d4721523d63e098caaaed0f2f8960b80df798529a73a3d21cdb75fdae985ff02354d07cc4830e362548fdae59583789f884f93b80473cec3235444c1');
INSERT INTO control.ledger_events VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 9, '{"actor":"key:01a296b9-1535-7c34-aa23-fb704bbfa0d5","at":"2026-12-21T03:51:04.256075Z","case_id":"01a296b9-6d93-72b5-b6bc-3e55eda18697","code":"email","digest":"98c99ab6adca439dc7d7ce13be8caaf158759387caa1f128cd3dae8f17c9cea4","due_at":"2027-01-20T03:51:04.256075Z","seq":9,"time":"2026-12-21T03:51:04.256075Z","type":"case.received"}', '\x94bae9aeaba8874992bda730375284a3ec4d6c2b7dbae0c0c84919b79d6f256a', NULL);
INSERT INTO control.ledger_events VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 10, '{"actor":"key:01a296b9-1535-7c34-aa23-fb704bbfa0d5","case_id":"01a296b9-6d93-72b5-b6bc-3e55eda18697","code":"access","due_at":"2027-01-20T03:51:04.256075Z","seq":10,"time":"2026-12-21T03:51:05.8992Z","type":"case.confirmed"}', '\xbc0c93e21ed1de277d017247d0109859dc25212ea56fe868ab48475d1580a4d4', '\xed252619536967a7d638787aa0a1a324c7212d5f79a519f245ae74268e127be9');
INSERT INTO control.ledger_events VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 11, '{"code":"VAULTED","receipt":{"digest":"1ba947416ae58f4a877f833f989ee43d80419bf25a00c6e3bd09cbbc64dc6b98","key":"415b7699c60585b2403af467b334347ec8ff33238f710f7c9194f6a45ed0b92a"},"request_id":"01a296b9-65a6-7d9c-9ccf-e4a5901bd520","seq":11,"source_id":"01a296b9-07ea-7233-9a6f-909456f03463","state":"EXECUTING","subject":"6e7b2d67dd53fe5368d449780430ab0d","time":"2026-12-21T03:51:06.54188Z","type":"receipt.erasure"}', '\xa9b8250530d5710e8c1c1ba88aac932aa4d4c09061c674433dac05e5ddbcfbb9', NULL);
INSERT INTO control.ledger_events VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 12, '{"actor":"key:01a296b9-1535-7c34-aa23-fb704bbfa0d5","case_id":"01a296b9-6d93-72b5-b6bc-3e55eda18697","code":"access","count":1,"digest":"4810545e69daa80a5853a27b89979ebad622ba0849b8490046391ed2f0ea1d81","seq":12,"time":"2026-12-21T03:51:07.659916Z","type":"case.code_requested"}', '\x728a8735e9f76b9328474903e0ac2e841d84849d40e25a8ae0c68029b4253ece', '\x71f79445f3c7e390112800ebe64c81176e2ea8daf01b6d4c090683e2aaaab76d4db5cf3182753e1c99f20d6d5294c99eac9351e0070e9cc98d234f9fef7bbb9a');
INSERT INTO control.ledger_events VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 13, '{"code":"error","receipt":{"digest":"ad0d59a62ba7e26569b650b5bb2571e36718740fb0ae5e1bd44487bbb895ba09","key":"415b7699c60585b2403af467b334347ec8ff33238f710f7c9194f6a45ed0b92a"},"request_id":"01a296b9-65a6-7d9c-9ccf-e4a5901bd520","seq":13,"source_id":"01a296b9-07ea-7233-9a6f-909456f03463","state":"EXECUTING","subject":"6e7b2d67dd53fe5368d449780430ab0d","time":"2026-12-21T03:51:08.280799Z","type":"receipt.step"}', '\xf87bd28e5973f50405e101442c95809ffd310123f635da0b94f8dc17de108fb7', NULL);
INSERT INTO control.ledger_events VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 14, '{"case_id":"01a296b9-6d93-72b5-b6bc-3e55eda18697","code":"sent","seq":14,"source_id":"01a296b9-07ea-7233-9a6f-909456f03463","target":"01a296b9-7c14-7bc7-9de4-96be0212f766","time":"2026-12-21T03:51:11.385607Z","type":"case.challenged"}', '\x09cef070a487d297595395ecff5c2c6bc1900992d46df44c760dd53d2599f4d9', '\xbaa3889a3477650ca232b2c571d69f4e080ec241a18f17b2227e91da9f7bf17a');
INSERT INTO control.ledger_heads VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 14, '\x09cef070a487d297595395ecff5c2c6bc1900992d46df44c760dd53d2599f4d9', '\xe985ff02354d07cc4830e362548fdae59583789f884f93b80473cec3235444c14db5cf3182753e1c99f20d6d5294c99eac9351e0070e9cc98d234f9fef7bbb9abaa3889a3477650ca232b2c571d69f4e080ec241a18f17b2227e91da9f7bf17a');
INSERT INTO control.ledger_keys VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 1, 'vilop/01a296b8-faa5-7588-b4c1-25c83a409465+e1e9b1cb+ATvbMg/6qA7DHfmttIenMO1sCDrPdxU/7uypUeURTzmP', '\x656acaa112ad743b79e1a3522a1d8ba5293a88cbaf0a8cfe0489fa278fe920d88f6734bfa54db8125f01e32e97890c31cabc528038f0b7998aa5d214051add596921e46a44defa0346d55656db7ee10ec99ca24a904e25e8d1dcc1ea015d1fd3b02f9b62234da490e6c9bc7d9cb9868040c82ac79659dd53f679d2f0881b97730d3c2d611455db6b', '2026-12-21 03:50:34.953517+00', NULL);
INSERT INTO control.receipts VALUES ('01a296b9-07ea-7233-9a6f-909456f03463', '01a296b8-faa5-7588-b4c1-25c83a409465', 11, 1, '01a296b9-65a6-7ecb-b17f-3c3fdae0b140', '\x1ba947416ae58f4a877f833f989ee43d80419bf25a00c6e3bd09cbbc64dc6b98', '\x4f6a7671981869b26f561345121147a1e7a9074f480a9be1fac0b22c6fe7d2e3646962abfb02df7b14acac0c73fce5d1893603eac086c1dbbc1d4df46b042f03', '{"erasure":{"manifest":{"approved_at":"2026-12-21T03:50:23Z","approved_by":"test","digest":"sha256:0f101a440fbd2834d4926999a69adc109cb30500343a2da4bdb13d37bc5b68b6"},"origin":"request","outcome":"VAULTED","parcels":[{"citation":"A century","id":"01a296b9-6e49-7464-a102-3c38f31378d7","rule":"books","separate_key":true,"until":"2126-12-21T03:51:04.311309Z"}],"repeat":false,"replay_digest":"181218ec4ac4709cf143bf86b1b3a9d044195a5293123440f62deed1d693c038","steps":[{"kind":"manual","target":"paper_files"},{"kind":"http_call","target":"crm"}],"tables":[{"deleted":0,"kept":0,"masked":1,"rules":["books"],"shared":0,"table":"public.invoices","unlinked":0,"vaulted":1},{"deleted":0,"kept":0,"masked":1,"rules":["books"],"shared":0,"table":"public.users","unlinked":0,"vaulted":1}]},"id":"01a296b9-65a6-7ecb-b17f-3c3fdae0b140","kind":"erasure","request_id":"01a296b9-65a6-7d9c-9ccf-e4a5901bd520","source_id":"01a296b9-07ea-7233-9a6f-909456f03463","time":"2026-12-21T03:51:05.950825Z","version":1}');
INSERT INTO control.receipts VALUES ('01a296b9-07ea-7233-9a6f-909456f03463', '01a296b8-faa5-7588-b4c1-25c83a409465', 13, 2, '01a296b9-7ad3-798d-b339-0165a97329b8', '\xad0d59a62ba7e26569b650b5bb2571e36718740fb0ae5e1bd44487bbb895ba09', '\x4c89bad1c5a71ad61d3cdb9c549923d72efd42c2224c4f3604595f86bc061935b2ef47aa9a94275f4788b1083c0616c456dec319ecee259358b7ae70c4da4d05', '{"id":"01a296b9-7ad3-798d-b339-0165a97329b8","kind":"step","request_id":"01a296b9-65a6-7d9c-9ccf-e4a5901bd520","source_id":"01a296b9-07ea-7233-9a6f-909456f03463","step":{"error":"call the processor: the answer was 404 Not Found","kind":"http_call","target":"crm"},"time":"2026-12-21T03:51:07.652467Z","version":1}');
INSERT INTO control.replays VALUES ('01a296b9-07ea-7233-9a6f-909456f03463', '01a296b8-faa5-7588-b4c1-25c83a409465', 11, '2027-01-25 03:51:05.950825+00', '\x59e5fdacb4dc03bf6325b0babb68fe73c5eaa0eb193965bd8af225bae5db5d151e3b9ea59d4491b7337d6659acf22357670e24dd1a8745dd99bdc8d29a362b864a48018bf24984cac9f49d549a117394e15b8873439be260237d041330ae8a2e33fac1422e414b948c7f396157e0f46c6896e2c5d3c6f91e9aa8ad6e2feb904be868eb7a0f407fec6f09cd36ac30f91e675fbc69a880089040105b92a7f94cbbbc44cb1967247b04e6f9959cde4801136830a70afed8c67a2fbdb699fd');
INSERT INTO control.river_job VALUES (1, 'completed', 1, 1, '2026-12-21 03:50:46.590925+00', '2026-12-21 03:50:46.363828+00', '2026-12-21 03:50:48.103196+00', '2026-12-21 03:50:46.308075+00', 1, '{}', '{vm_2026_12_21T03_50_44_084167}', NULL, 'housekeeping', '{"periodic": true}', 'default', '{}', NULL, NULL);
INSERT INTO control.river_job VALUES (2, 'available', 1, 25, '2026-12-21 03:51:04.61301+00', '2026-12-21 03:51:04.49517+00', NULL, '2026-12-21 03:51:22.429752+00', 1, '{"case_id": "01a296b9-6d93-72b5-b6bc-3e55eda18697", "tenant_id": "01a296b8-faa5-7588-b4c1-25c83a409465"}', '{vm_2026_12_21T03_50_44_084167}', '{"{\"at\": \"2026-12-21T03:51:04.671198718Z\", \"error\": \"context canceled\", \"trace\": \"\", \"attempt\": 1}"}', 'case_classification', '{}', 'case_classify', '{}', NULL, NULL);
INSERT INTO control.river_migration VALUES ('main', 1, '2026-12-21 03:50:24.698421+00');
INSERT INTO control.river_migration VALUES ('main', 2, '2026-12-21 03:50:24.862607+00');
INSERT INTO control.river_migration VALUES ('main', 3, '2026-12-21 03:50:25.021609+00');
INSERT INTO control.river_migration VALUES ('main', 4, '2026-12-21 03:50:25.046081+00');
INSERT INTO control.river_migration VALUES ('main', 5, '2026-12-21 03:50:25.144696+00');
INSERT INTO control.river_migration VALUES ('main', 6, '2026-12-21 03:50:25.275527+00');
INSERT INTO control.river_migration VALUES ('main', 7, '2026-12-21 03:50:25.324631+00');
INSERT INTO control.river_migration VALUES ('main', 8, '2026-12-21 03:50:25.379035+00');
INSERT INTO control.river_queue VALUES ('default', '2026-12-21 03:50:45.789278+00', '{}', NULL, '2026-12-21 03:50:45.789278+00');
INSERT INTO control.river_queue VALUES ('deliveries', '2026-12-21 03:50:46.226012+00', '{}', NULL, '2026-12-21 03:50:46.226012+00');
INSERT INTO control.river_queue VALUES ('alerts_mail', '2026-12-21 03:50:46.282818+00', '{}', NULL, '2026-12-21 03:50:46.282818+00');
INSERT INTO control.river_queue VALUES ('alerts_slack', '2026-12-21 03:50:46.290414+00', '{}', NULL, '2026-12-21 03:50:46.290414+00');
INSERT INTO control.river_queue VALUES ('case_classify', '2026-12-21 03:50:46.311158+00', '{}', NULL, '2026-12-21 03:50:46.311158+00');
INSERT INTO control.schema_version VALUES (1, 0, true, '2026-12-21 03:50:25.39712');
INSERT INTO control.schema_version VALUES (2, 1, true, '2026-12-21 03:50:25.425073');
INSERT INTO control.schema_version VALUES (3, 2, true, '2026-12-21 03:50:27.029257');
INSERT INTO control.schema_version VALUES (4, 3, true, '2026-12-21 03:50:27.277441');
INSERT INTO control.schema_version VALUES (5, 4, true, '2026-12-21 03:50:27.344428');
INSERT INTO control.schema_version VALUES (6, 5, true, '2026-12-21 03:50:27.507618');
INSERT INTO control.schema_version VALUES (7, 6, true, '2026-12-21 03:50:27.719004');
INSERT INTO control.schema_version VALUES (8, 7, true, '2026-12-21 03:50:27.776316');
INSERT INTO control.schema_version VALUES (9, 9, true, '2026-12-21 03:50:28.125273');
INSERT INTO control.secret_check VALUES (true, '\x3c1917d5510b159dcdf159456f62998b654131beb184b1619234f0f2');
INSERT INTO control.source_keys VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', '01a296b9-07ea-7233-9a6f-909456f03463', 6, '\x47542b8a6d017c34a6e6ce6e57ae7d38181b709fedbc397d064330f772cedafb', '\x5b35000a434e9e1e75f959a133cee2961b70e4bcc00e4dafc8970b512b2af471', '\x01017941adb6fe1f275f22fd1cdc6f0f4c7fd2c05ebed01d866be4997ee203acb2cbcb7a279b78f42cce6ba94b78fda0cbbd5374179d6cf270bdab54c813', NULL);
INSERT INTO control.sources VALUES ('01a296b9-07ea-7233-9a6f-909456f03463', '01a296b8-faa5-7588-b4c1-25c83a409465', 'shop', 2, '01a296b9-7ad3-798d-b339-0165a97329b8', '2026-12-21 03:50:38.311849+00', NULL);
INSERT INTO control.tasks VALUES ('01a296b9-65a6-7d9c-9ccf-e4a5901bd520', '01a296b9-07ea-7233-9a6f-909456f03463', '01a296b8-faa5-7588-b4c1-25c83a409465', '01a296b9-65a6-7ecb-b17f-3c3fdae0b140', NULL, '2026-12-21 03:51:01.987749+00', 0, false, true, false, 'following_up', '', '', 'VAULTED', '{"steps":[{"kind":"manual","target":"paper_files","done":false},{"kind":"http_call","target":"crm","done":false,"error":"call the processor: the answer was 404 Not Found"}],"parcels":[{"id":"01a296b9-6e49-7464-a102-3c38f31378d7","rule":"books","until":"2126-12-21T03:51:04.311309Z"}]}', NULL);
INSERT INTO control.tenants VALUES ('01a296b8-faa5-7588-b4c1-25c83a409465', 'acme', NULL, '\x4a18b5660083bdc485c81b3e7720bdb958772edc0716659f4de20eae8c84ff74acc231bfcc0e0d4d8f19ece6ebbd6dc8e5a6e8056fc3800073693686', 0, 0, '2026-12-21 03:50:34.917656+00');
SELECT pg_catalog.setval('control.river_job_id_seq', 2, true);
SELECT pg_catalog.setval('control.river_notification_id_seq', 1, false);
SELECT pg_catalog.setval('control.schema_version_id_seq', 9, true);
ALTER TABLE ONLY control.alert_channels
    ADD CONSTRAINT alert_channels_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY control.alert_deliveries
    ADD CONSTRAINT alert_deliveries_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.alert_keys
    ADD CONSTRAINT alert_keys_pkey PRIMARY KEY (tenant_id, key);
ALTER TABLE ONLY control.audit_events
    ADD CONSTRAINT audit_events_pkey PRIMARY KEY (key, tenant_id);
ALTER TABLE ONLY control.audit_settings
    ADD CONSTRAINT audit_settings_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY control.case_entries
    ADD CONSTRAINT case_entries_pkey PRIMARY KEY (case_id, seq);
ALTER TABLE ONLY control.case_links
    ADD CONSTRAINT case_links_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY control.case_quotas
    ADD CONSTRAINT case_quotas_pkey PRIMARY KEY (key);
ALTER TABLE ONLY control.case_settings
    ADD CONSTRAINT case_settings_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY control.cases
    ADD CONSTRAINT cases_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.cases
    ADD CONSTRAINT cases_tenant_id_reference_key UNIQUE (tenant_id, reference);
ALTER TABLE ONLY control.credentials
    ADD CONSTRAINT credentials_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.credentials
    ADD CONSTRAINT credentials_token_hash_key UNIQUE (token_hash);
ALTER TABLE ONLY control.deliveries
    ADD CONSTRAINT deliveries_pkey PRIMARY KEY (destination_id, id);
ALTER TABLE ONLY control.destinations
    ADD CONSTRAINT destinations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.early_cancels
    ADD CONSTRAINT early_cancels_pkey PRIMARY KEY (destination_id, digest);
ALTER TABLE ONLY control.erased_subjects
    ADD CONSTRAINT erased_subjects_pkey PRIMARY KEY (erasure_id, subject_key);
ALTER TABLE ONLY control.erasure_counts
    ADD CONSTRAINT erasure_counts_pkey PRIMARY KEY (tenant_id, state);
ALTER TABLE ONLY control.erasure_days
    ADD CONSTRAINT erasure_days_pkey PRIMARY KEY (tenant_id, day, minutes);
ALTER TABLE ONLY control.erasures
    ADD CONSTRAINT erasures_pkey PRIMARY KEY (id, tenant_id);
ALTER TABLE ONLY control.errands
    ADD CONSTRAINT errands_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.holds
    ADD CONSTRAINT holds_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.holds
    ADD CONSTRAINT holds_tenant_id_version_key UNIQUE (tenant_id, version);
ALTER TABLE ONLY control.idempotency_keys
    ADD CONSTRAINT idempotency_keys_pkey PRIMARY KEY (key, tenant_id);
ALTER TABLE ONLY control.incident_documents
    ADD CONSTRAINT incident_documents_pkey PRIMARY KEY (incident_id, name, version);
ALTER TABLE ONLY control.incident_subjects
    ADD CONSTRAINT incident_subjects_pkey PRIMARY KEY (incident_id, scope_id, subject_key);
ALTER TABLE ONLY control.incidents
    ADD CONSTRAINT incidents_pkey PRIMARY KEY (id);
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
ALTER TABLE ONLY control.nominations
    ADD CONSTRAINT nominations_pkey PRIMARY KEY (subject_key, tenant_id);
ALTER TABLE ONLY control.operator_sessions
    ADD CONSTRAINT operator_sessions_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY control.operators
    ADD CONSTRAINT operators_invitation_hash_key UNIQUE (invitation_hash);
ALTER TABLE ONLY control.operators
    ADD CONSTRAINT operators_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.operators
    ADD CONSTRAINT operators_tenant_id_email_key_key UNIQUE (tenant_id, email_key);
ALTER TABLE ONLY control.receipts
    ADD CONSTRAINT receipts_pkey PRIMARY KEY (id, source_id);
ALTER TABLE ONLY control.replays
    ADD CONSTRAINT replays_pkey PRIMARY KEY (source_id, seq);
ALTER TABLE ONLY control.reported_holds
    ADD CONSTRAINT reported_holds_pkey PRIMARY KEY (source_id, hold_id);
ALTER TABLE ONLY control.rights_offers
    ADD CONSTRAINT rights_offers_pkey PRIMARY KEY (source_id);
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
ALTER TABLE ONLY control.seen_events
    ADD CONSTRAINT seen_events_pkey PRIMARY KEY (destination_id, digest);
ALTER TABLE ONLY control.sign_in_attempts
    ADD CONSTRAINT sign_in_attempts_pkey PRIMARY KEY (key);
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
ALTER TABLE ONLY control.tickets
    ADD CONSTRAINT tickets_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (tenant_id, source_id, name);
CREATE INDEX alert_deliveries_by_age ON control.alert_deliveries USING btree (updated_at);
CREATE INDEX alert_deliveries_by_tenant ON control.alert_deliveries USING btree (tenant_id, id);
CREATE INDEX alert_keys_by_age ON control.alert_keys USING btree (created_at);
CREATE INDEX audit_events_age ON control.audit_events USING btree (category, tenant_id, occurred_at, seq) WHERE (details IS NOT NULL);
CREATE INDEX audit_events_history ON control.audit_events USING btree (subject_key, seq);
CREATE INDEX audit_events_kept ON control.audit_events USING btree (subject_key, occurred_at) WHERE (details IS NOT NULL);
CREATE INDEX case_links_by_case ON control.case_links USING btree (case_id);
CREATE INDEX case_quotas_end ON control.case_quotas USING btree (ends_at);
CREATE INDEX cases_closed ON control.cases USING btree (tenant_id, closed_at) WHERE (closed_at IS NOT NULL);
CREATE INDEX cases_following ON control.cases USING btree (erasure_id) WHERE (erasure_id IS NOT NULL);
CREATE INDEX cases_open ON control.cases USING btree (tenant_id, due_at) WHERE (closed_at IS NULL);
CREATE INDEX cases_received ON control.cases USING btree (tenant_id, received_at);
CREATE INDEX cases_to_alert ON control.cases USING btree (alert_at) WHERE (alert_at IS NOT NULL);
CREATE INDEX cases_to_shred ON control.cases USING btree (shred_at) WHERE (shred_at IS NOT NULL);
CREATE INDEX deliveries_by_status ON control.deliveries USING btree (status, destination_id, since);
CREATE INDEX deliveries_due ON control.deliveries USING btree (destination_id, next_at, id) WHERE (status = 'pending'::text);
CREATE UNIQUE INDEX deliveries_once ON control.deliveries USING btree (erasure_id, destination_id, type, occasion, COALESCE(ticket_id, destination_id));
CREATE UNIQUE INDEX destinations_name ON control.destinations USING btree (tenant_id, name);
CREATE INDEX destinations_of_tenant ON control.destinations USING btree (tenant_id);
CREATE INDEX erased_subjects_by_subject ON control.erased_subjects USING btree (subject_key);
CREATE INDEX erased_subjects_due ON control.erased_subjects USING btree (tenant_id, due_at) WHERE (due_at IS NOT NULL);
CREATE INDEX erasures_by_reference ON control.erasures USING btree (reference_key) WHERE (reference_key IS NOT NULL);
CREATE INDEX erasures_by_state ON control.erasures USING btree (state, tenant_id, created_at, id);
CREATE INDEX erasures_by_subject ON control.erasures USING btree (subject_key) WHERE (subject_key IS NOT NULL);
CREATE INDEX erasures_cooling ON control.erasures USING btree (tenant_id, due_at) WHERE (state = 'WAITING_COOLDOWN'::text);
CREATE INDEX errands_about ON control.errands USING btree (about);
CREATE INDEX errands_expiry ON control.errands USING btree (expires_at);
CREATE INDEX errands_offered ON control.errands USING btree (source_id, not_before);
CREATE INDEX holds_by_subject ON control.holds USING btree (subject_key);
CREATE INDEX idempotency_keys_age ON control.idempotency_keys USING btree (created_at);
CREATE INDEX incidents_alerting ON control.incidents USING btree (alert_at) WHERE (alert_at IS NOT NULL);
CREATE INDEX incidents_by_tenant ON control.incidents USING btree (tenant_id, open, id);
CREATE UNIQUE INDEX ledger_keys_current ON control.ledger_keys USING btree (tenant_id) WHERE (retired_at IS NULL);
CREATE INDEX nominations_by_case ON control.nominations USING btree (case_id);
CREATE INDEX nominations_by_email ON control.nominations USING btree (email_key);
CREATE INDEX nominations_by_phone ON control.nominations USING btree (phone_key);
CREATE INDEX operator_sessions_by_operator ON control.operator_sessions USING btree (operator_id);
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
CREATE INDEX sign_in_attempts_expiry ON control.sign_in_attempts USING btree (until);
CREATE UNIQUE INDEX source_keys_pinned ON control.source_keys USING btree (source_id) WHERE (retired_at IS NULL);
CREATE UNIQUE INDEX sources_name ON control.sources USING btree (tenant_id, name) WHERE (retired_at IS NULL);
CREATE INDEX tasks_held ON control.tasks USING btree (tenant_id) WHERE held;
CREATE INDEX tasks_offered ON control.tasks USING btree (source_id, not_before, erasure_id) WHERE offered;
CREATE INDEX tickets_by_erasure ON control.tickets USING btree (erasure_id);
CREATE INDEX tickets_by_key ON control.tickets USING btree (destination_id, ticket_key);
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON control.incident_documents FOR EACH STATEMENT EXECUTE FUNCTION control.refuse_change();
ALTER TABLE control.incident_documents ENABLE ALWAYS TRIGGER append_only;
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
ALTER TABLE ONLY control.alert_channels
    ADD CONSTRAINT alert_channels_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.alert_deliveries
    ADD CONSTRAINT alert_deliveries_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.alert_keys
    ADD CONSTRAINT alert_keys_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.audit_settings
    ADD CONSTRAINT audit_settings_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.case_entries
    ADD CONSTRAINT case_entries_case_id_fkey FOREIGN KEY (case_id) REFERENCES control.cases(id);
ALTER TABLE ONLY control.case_links
    ADD CONSTRAINT case_links_case_id_fkey FOREIGN KEY (case_id) REFERENCES control.cases(id);
ALTER TABLE ONLY control.case_links
    ADD CONSTRAINT case_links_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.case_settings
    ADD CONSTRAINT case_settings_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.cases
    ADD CONSTRAINT cases_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.credentials
    ADD CONSTRAINT credentials_source_id_fkey FOREIGN KEY (source_id) REFERENCES control.sources(id);
ALTER TABLE ONLY control.credentials
    ADD CONSTRAINT credentials_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.destinations
    ADD CONSTRAINT destinations_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.errands
    ADD CONSTRAINT errands_source_id_fkey FOREIGN KEY (source_id) REFERENCES control.sources(id);
ALTER TABLE ONLY control.errands
    ADD CONSTRAINT errands_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.holds
    ADD CONSTRAINT holds_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.incidents
    ADD CONSTRAINT incidents_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.ledger_anchors
    ADD CONSTRAINT ledger_anchors_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.ledger_heads
    ADD CONSTRAINT ledger_heads_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.ledger_keys
    ADD CONSTRAINT ledger_keys_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.nominations
    ADD CONSTRAINT nominations_case_id_fkey FOREIGN KEY (case_id) REFERENCES control.cases(id);
ALTER TABLE ONLY control.nominations
    ADD CONSTRAINT nominations_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.operator_sessions
    ADD CONSTRAINT operator_sessions_operator_id_fkey FOREIGN KEY (operator_id) REFERENCES control.operators(id);
ALTER TABLE ONLY control.operators
    ADD CONSTRAINT operators_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.reported_holds
    ADD CONSTRAINT reported_holds_source_id_fkey FOREIGN KEY (source_id) REFERENCES control.sources(id);
ALTER TABLE ONLY control.reported_holds
    ADD CONSTRAINT reported_holds_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
ALTER TABLE ONLY control.rights_offers
    ADD CONSTRAINT rights_offers_source_id_fkey FOREIGN KEY (source_id) REFERENCES control.sources(id);
ALTER TABLE ONLY control.rights_offers
    ADD CONSTRAINT rights_offers_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES control.tenants(id);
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
