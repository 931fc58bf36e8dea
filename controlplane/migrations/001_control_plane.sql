-- +goose Up

-- Columns marked "encrypted" are under the tenant's secret, which is under the service secret.
-- The tables that grow with every erasure have no foreign keys, each of which would cost a lookup and a row lock per
-- row. Their indexes do not begin with tenant_id, so that stale statistics cannot turn a lookup into a scan of a tenant.

-- One row, which only the right service secret decrypts.
CREATE TABLE control.secret_check (
    only_row   boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    ciphertext bytea NOT NULL
);

CREATE TABLE control.tenants (
    id               uuid PRIMARY KEY,
    name             text NOT NULL UNIQUE,
    organisation     text,
    secret           bytea NOT NULL,
    cooldown_seconds bigint NOT NULL CHECK (cooldown_seconds >= 0),
    holds_version    bigint NOT NULL DEFAULT 0,
    created_at       timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE control.sources (
    id              uuid PRIMARY KEY,
    tenant_id       uuid NOT NULL REFERENCES control.tenants,
    name            text NOT NULL,
    head_seq        bigint NOT NULL DEFAULT 0, -- the newest journal entry whose receipt was accepted
    head_receipt_id text NOT NULL DEFAULT '',
    created_at      timestamptz NOT NULL,
    retired_at      timestamptz
);
CREATE UNIQUE INDEX sources_name ON control.sources (tenant_id, name) WHERE retired_at IS NULL;

CREATE TABLE control.source_keys (
    tenant_id  uuid NOT NULL REFERENCES control.tenants,
    source_id  uuid NOT NULL REFERENCES control.sources,
    seq        bigint NOT NULL, -- the event that registered them
    signing    bytea NOT NULL,
    sealing    bytea NOT NULL,
    escrow     bytea,
    retired_at timestamptz,
    PRIMARY KEY (source_id, seq)
);
CREATE UNIQUE INDEX source_keys_pinned ON control.source_keys (source_id) WHERE retired_at IS NULL;

CREATE TABLE control.workers (
    tenant_id       uuid NOT NULL REFERENCES control.tenants,
    source_id       uuid NOT NULL REFERENCES control.sources,
    name            text NOT NULL,
    version         text NOT NULL,
    status          text NOT NULL,
    reason          text NOT NULL,
    manifest_digest text NOT NULL,
    holds_version   bigint NOT NULL,
    alarm           text NOT NULL,
    seen_at         timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, source_id, name)
);

CREATE TABLE control.credentials (
    id         uuid PRIMARY KEY,
    tenant_id  uuid NOT NULL REFERENCES control.tenants,
    source_id  uuid REFERENCES control.sources, -- set for a worker
    name       text NOT NULL,
    scopes     text[] NOT NULL,
    token_hash bytea NOT NULL UNIQUE,
    created_at timestamptz NOT NULL,
    expires_at timestamptz
);

-- The end of each chain. Every transaction that changes a tenant locks this row first.
CREATE TABLE control.ledger_heads (
    tenant_id uuid PRIMARY KEY REFERENCES control.tenants,
    size      bigint NOT NULL,
    hash      bytea NOT NULL,
    edge      bytea NOT NULL
) WITH (fillfactor = 10);

CREATE TABLE control.ledger_events (
    tenant_id uuid NOT NULL,
    seq       bigint NOT NULL CHECK (seq > 0),
    event     text NOT NULL, -- in RFC 8785 form: the bytes that were hashed
    hash      bytea NOT NULL,
    nodes     bytea, -- the tree's interior nodes that this entry completes, lowest first
    PRIMARY KEY (tenant_id, seq)
);

CREATE TABLE control.ledger_keys (
    tenant_id  uuid NOT NULL REFERENCES control.tenants,
    seq        bigint NOT NULL, -- the event that announced it
    verifier   text NOT NULL,
    signer     bytea, -- encrypted; destroyed when the key is retired
    created_at timestamptz NOT NULL,
    retired_at timestamptz,
    PRIMARY KEY (tenant_id, seq)
);
CREATE UNIQUE INDEX ledger_keys_current ON control.ledger_keys (tenant_id) WHERE retired_at IS NULL;

CREATE TABLE control.ledger_checkpoints (
    tenant_id uuid NOT NULL,
    size      bigint NOT NULL,
    root      bytea NOT NULL,
    note      text NOT NULL,
    signed_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (tenant_id, size)
);

-- How the last round of anchoring went. The anchors themselves are outside the database.
CREATE TABLE control.ledger_anchors (
    tenant_id   uuid PRIMARY KEY REFERENCES control.tenants,
    place       text NOT NULL,
    status      text NOT NULL,
    reason      text NOT NULL,
    size        bigint NOT NULL,
    anchored_at timestamptz,
    checked_at  timestamptz NOT NULL,
    overdue_at  timestamptz NOT NULL
);

CREATE TABLE control.erasures (
    id            uuid NOT NULL,
    tenant_id     uuid NOT NULL,
    created_at    timestamptz NOT NULL,
    updated_at    timestamptz NOT NULL,
    due_at        timestamptz NOT NULL,
    shadow        boolean NOT NULL,
    held          boolean NOT NULL, -- a hold placed through the API covers the subject
    state         text COLLATE "C" NOT NULL,
    origin        text NOT NULL,
    subject_id    bytea, -- encrypted; null when she was named by email or phone
    subject_key   bytea, -- her pseudonym, or until the request settles a keyed digest of her email and phone
    reference     bytea, -- encrypted
    reference_key bytea,
    events        bigint[] NOT NULL, -- spares the ledger an index by request
    PRIMARY KEY (id, tenant_id)
);
CREATE INDEX erasures_by_state ON control.erasures (state, tenant_id, created_at, id);
CREATE INDEX erasures_by_subject ON control.erasures (subject_key) WHERE subject_key IS NOT NULL;
CREATE INDEX erasures_by_reference ON control.erasures (reference_key) WHERE reference_key IS NOT NULL;
CREATE INDEX erasures_cooling ON control.erasures (tenant_id, due_at) WHERE state = 'WAITING_COOLDOWN';

CREATE TABLE control.erasure_counts (
    tenant_id uuid NOT NULL,
    state     text NOT NULL,
    count     bigint NOT NULL,
    PRIMARY KEY (tenant_id, state)
) WITH (fillfactor = 10);

CREATE TABLE control.tasks (
    erasure_id uuid NOT NULL,
    source_id  uuid NOT NULL,
    tenant_id  uuid NOT NULL,
    id         uuid NOT NULL,
    lease_id   uuid,
    not_before timestamptz NOT NULL,
    attempts   integer NOT NULL,
    offered    boolean NOT NULL, -- a worker may lease it from not_before on
    started    boolean NOT NULL,
    held       boolean NOT NULL, -- the worker last reported a hold
    status     text NOT NULL,
    code       text NOT NULL,
    reason     text NOT NULL,
    outcome    text NOT NULL,
    progress   text, -- JSON: steps, parcels and the notice
    sealed     bytea,
    PRIMARY KEY (erasure_id, source_id)
);
CREATE INDEX tasks_offered ON control.tasks (source_id, not_before, erasure_id) WHERE offered;
CREATE INDEX tasks_held ON control.tasks (tenant_id) WHERE held;

-- A renewal writes this one row, however many tasks the lease holds.
CREATE TABLE control.leases (
    id          uuid PRIMARY KEY,
    tenant_id   uuid NOT NULL,
    source_id   uuid NOT NULL,
    worker      text NOT NULL,
    expires_at  timestamptz NOT NULL,
    remaining   integer NOT NULL, -- how many of the tasks it still holds
    erasure_ids uuid[] NOT NULL
);
ALTER TABLE control.leases ALTER erasure_ids SET STORAGE EXTERNAL;

CREATE TABLE control.idempotency_keys (
    key         bytea NOT NULL, -- a keyed digest
    tenant_id   uuid NOT NULL,
    fingerprint bytea NOT NULL,
    erasure_ids uuid[] NOT NULL,
    created_at  timestamptz NOT NULL,
    PRIMARY KEY (key, tenant_id)
);
CREATE INDEX idempotency_keys_age ON control.idempotency_keys (created_at);

CREATE TABLE control.receipts (
    source_id   uuid NOT NULL,
    tenant_id   uuid NOT NULL,
    seq         bigint NOT NULL, -- the event that records it
    journal_seq bigint NOT NULL,
    id          text COLLATE "C" NOT NULL,
    digest      bytea NOT NULL,
    signature   bytea NOT NULL,
    receipt     text NOT NULL, -- as it arrived
    PRIMARY KEY (id, source_id)
) WITH (toast_tuple_target = 8160);
CREATE INDEX receipts_in_order ON control.receipts (source_id, seq);

-- What a worker needs to repeat a receipt's work on a restored database. Only the worker can decrypt it.
CREATE TABLE control.replays (
    source_id  uuid NOT NULL,
    tenant_id  uuid NOT NULL,
    seq        bigint NOT NULL,
    expires_at timestamptz NOT NULL,
    ciphertext bytea NOT NULL,
    PRIMARY KEY (source_id, seq)
);
CREATE INDEX replays_expiry ON control.replays (expires_at);

CREATE TABLE control.holds (
    id          uuid PRIMARY KEY,
    tenant_id   uuid NOT NULL REFERENCES control.tenants,
    version     bigint NOT NULL, -- the tenant's holds_version once it was placed
    subject_key bytea NOT NULL,
    subject_id  bytea NOT NULL, -- encrypted
    placement   bytea NOT NULL, -- encrypted: author, reason and the salt of their digest
    placed_at   timestamptz NOT NULL,
    release     bytea, -- encrypted, like placement
    released_at timestamptz,
    UNIQUE (tenant_id, version)
);
CREATE INDEX holds_by_subject ON control.holds (subject_key);

-- +goose StatementBegin
CREATE FUNCTION control.refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '%.% is append-only: % is refused', TG_TABLE_SCHEMA, TG_TABLE_NAME, TG_OP
        USING ERRCODE = 'insufficient_privilege';
END
$$;
-- +goose StatementEnd

-- Old evidence needs its public keys, so a key can be retired but neither replaced nor removed.
CREATE TRIGGER keep_keys BEFORE UPDATE OF tenant_id, seq, verifier OR DELETE OR TRUNCATE ON control.ledger_keys EXECUTE FUNCTION control.refuse_change();
CREATE TRIGGER keep_keys BEFORE UPDATE OF source_id, seq, signing OR DELETE OR TRUNCATE ON control.source_keys EXECUTE FUNCTION control.refuse_change();
ALTER TABLE control.ledger_keys ENABLE ALWAYS TRIGGER keep_keys;
ALTER TABLE control.source_keys ENABLE ALWAYS TRIGGER keep_keys;

-- ENABLE ALWAYS keeps them firing under session_replication_role = replica.
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON control.ledger_events EXECUTE FUNCTION control.refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON control.ledger_checkpoints EXECUTE FUNCTION control.refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON control.receipts EXECUTE FUNCTION control.refuse_change();
ALTER TABLE control.ledger_events ENABLE ALWAYS TRIGGER append_only;
ALTER TABLE control.ledger_checkpoints ENABLE ALWAYS TRIGGER append_only;
ALTER TABLE control.receipts ENABLE ALWAYS TRIGGER append_only;
