-- +goose Up

-- Whom each erasure was for, and when it settled. Rehearsals are not here.
CREATE TABLE control.erased_subjects (
    erasure_id  uuid NOT NULL,
    tenant_id   uuid NOT NULL,
    erased_at   timestamptz, -- null from when a worker has named her until the request settles
    due_at      timestamptz, -- when the audit trail next has details of hers to remove; null once it has none
    subject_key bytea NOT NULL,
    PRIMARY KEY (erasure_id, subject_key)
);
CREATE INDEX erased_subjects_by_subject ON control.erased_subjects (subject_key);
CREATE INDEX erased_subjects_due ON control.erased_subjects (tenant_id, due_at) WHERE due_at IS NOT NULL;

-- The holds that were placed on a worker's side, as its receipts tell of them.
CREATE TABLE control.reported_holds (
    source_id   uuid NOT NULL REFERENCES control.sources,
    tenant_id   uuid NOT NULL REFERENCES control.tenants,
    hold_id     text NOT NULL,
    subject_key bytea, -- null once it is released
    PRIMARY KEY (source_id, hold_id)
);
CREATE INDEX reported_holds_by_subject ON control.reported_holds (subject_key);

-- No worker is left to release the holds of a retired source, so they end with it.
CREATE VIEW control.held_subjects AS
    SELECT tenant_id, subject_key FROM control.holds WHERE released_at IS NULL
    UNION ALL
    SELECT h.tenant_id, h.subject_key FROM control.reported_holds h JOIN control.sources s ON s.id = h.source_id
    WHERE s.retired_at IS NULL;

CREATE TABLE control.audit_settings (
    tenant_id uuid PRIMARY KEY REFERENCES control.tenants,
    settings  text NOT NULL -- JSON, as in the ledger's event
);

-- A row without details is a tombstone.
CREATE TABLE control.audit_events (
    key         uuid NOT NULL, -- a keyed digest of the caller's id for the event
    tenant_id   uuid NOT NULL,
    seq         bigint NOT NULL, -- its entry in the ledger
    recorded_at timestamptz NOT NULL,
    occurred_at timestamptz, -- never after recorded_at; removed with the details
    opened      uuid, -- the erasure that this withdrawal opened or joined
    removal_seq bigint, -- the ledger's entry for the removal
    removed_at  timestamptz,
    removed_for uuid, -- the erasure; null at the end of retention
    type        text NOT NULL,
    category    text COLLATE "C" NOT NULL,
    subject_key bytea NOT NULL,
    digest      bytea NOT NULL,
    details     bytea, -- encrypted: the RFC 8785 bytes that digest covers, its salt among them
    PRIMARY KEY (key, tenant_id),
    CHECK ((details IS NULL) = (removal_seq IS NOT NULL) AND (details IS NULL) = (occurred_at IS NULL))
);
CREATE INDEX audit_events_history ON control.audit_events (subject_key, seq);
CREATE INDEX audit_events_kept ON control.audit_events (subject_key, occurred_at) WHERE details IS NOT NULL;
CREATE INDEX audit_events_age ON control.audit_events (category, tenant_id, occurred_at, seq) WHERE details IS NOT NULL;
