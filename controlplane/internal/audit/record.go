package audit

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"net/http"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/ledger"
)

// MaxBatch is the most events that one call records, and that one transaction removes.
const MaxBatch = 1000

// Batch is events to record together.
type Batch struct {
	Events []Event
	// Backfill marks history that is being imported. Its withdrawals open no erasure.
	Backfill bool
	Actor    string

	single bool // the one event was the whole body
}

// place names an event in an error, before the name of one of its fields.
func (b Batch) place(i int) string {
	if b.single {
		return ""
	}
	return fmt.Sprintf("events/%d/", i)
}

func (b Batch) normalize(now time.Time) error {
	if len(b.Events) == 0 || len(b.Events) > MaxBatch {
		return api.Invalid("events must hold from 1 to %d events", MaxBatch)
	}
	for i := range b.Events {
		if fault := b.Events[i].normalize(now); fault != "" {
			return api.Invalid("%s%s", b.place(i), fault)
		}
	}
	return nil
}

// Recorded answers for one event.
type Recorded struct {
	Seq       int64  `json:"seq"`
	Existing  bool   `json:"existing"`            // it is a repeat
	ErasureID uid.ID `json:"erasure_id,omitzero"` // the request that a withdrawal opened, or found open
	Removed   Cause  `json:"removed,omitzero"`    // why its details are not kept
}

// row is an event as it is stored.
type row struct {
	Recorded
	key     uid.ID
	subject secret.Digest
	kind    ledger.Type
	digest  ledger.Hash
	salt    string

	// The rest is set only in a new row.
	event      *Event
	occurredAt time.Time
	stored     []byte
	stale      bool // it belongs to a time that an erasure or the retention period has closed
	removal    Removal
}

// Record checks and records a batch, and answers for each event in order. After an error the transaction must not
// commit, so that all are taken or none.
func Record(ctx context.Context, set *erasure.Set, batch Batch) ([]Recorded, error) {
	if err := batch.normalize(set.Now); err != nil {
		return nil, err
	}
	keys := chain.Column(batch.Events, func(e Event) uid.ID { return uid.ID(set.Keys.Digest(purposeEventID, string(e.ID))) })
	known, err := recall(ctx, set.Tx, keys)
	if err != nil {
		return nil, err
	}
	var added []*row
	repeated := make([]bool, len(keys))
	for i, key := range keys {
		event := &batch.Events[i]
		first := known[key]
		if repeated[i] = first != nil; first == nil {
			if known[key], err = add(set.Tx, key, event, batch.Actor); err != nil {
				return nil, err
			}
			added = append(added, known[key])
		} else if !first.is(set.Keys, event) {
			return nil, api.Errorf(http.StatusUnprocessableEntity, "event_id_reused", "%sid already names an event with other content", batch.place(i))
		}
	}
	if added != nil {
		if err := keep(ctx, set, added, batch); err != nil {
			return nil, err
		}
	}
	answers := chain.Column(keys, func(key uid.ID) Recorded { return known[key].Recorded })
	for i := range answers {
		answers[i].Existing = repeated[i]
	}
	return answers, nil
}

// recall returns the events that have been recorded under any of the keys.
func recall(ctx context.Context, tx *chain.Tx, keys []uid.ID) (map[uid.ID]*row, error) {
	rows, _ := tx.Query(ctx, `
		SELECT key, seq, opened, type, subject_key, digest, details, removed_for
		FROM (SELECT * FROM control.audit_events WHERE key = ANY($2) OFFSET 0) named WHERE tenant_id = $1`, tx.Tenant, keys)
	known := map[uid.ID]*row{}
	var r row
	var subject, digest, stored []byte
	var removedFor uid.ID
	_, err := pgx.ForEachRow(rows, []any{&r.key, &r.Seq, &r.ErasureID, &r.kind, &subject, &digest, &stored, &removedFor}, func() error {
		first := new(r)
		first.subject, first.digest, known[r.key] = secret.Digest(subject), ledger.Hash(digest), first
		if stored == nil {
			first.Removed = causeOf(removedFor)
			return nil
		}
		_, d, err := openDetails(tx.Keys, r.key, stored)
		first.salt = d.Salt
		return err
	})
	return known, err
}

// is reports whether event repeats the row's. A tombstone keeps nothing that could confirm a guess at its details,
// so there the subject and the type must do.
func (r *row) is(keys *secret.Keys, event *Event) bool {
	if r.salt == "" {
		return r.kind == event.Type && r.subject == keys.Pseudonym(string(event.SubjectID))
	}
	_, digest, err := event.salted(r.salt)
	return err == nil && digest == r.digest
}

// add appends an event to the ledger, and makes its row.
func add(tx *chain.Tx, key uid.ID, event *Event, actor string) (*row, error) {
	r := &row{key: key, subject: tx.Keys.Pseudonym(string(event.SubjectID)), kind: event.Type, salt: rand.Text(), event: event}
	plain, digest, err := event.salted(r.salt)
	if err != nil {
		return nil, err
	}
	r.digest, r.stored, r.occurredAt = digest, tx.Keys.Encrypt(purposeDetails, key, plain), event.OccurredAt
	if r.occurredAt.After(tx.Now) { // or a fast clock would carry it past an erasure that settles just after
		r.occurredAt = tx.Now
	}
	r.Seq = tx.Append(ledger.Event{Type: event.Type, Actor: actor, Subject: hex.EncodeToString(r.subject[:]), Audit: &ledger.Audit{Digest: digest}})
	return r, nil
}

// keep stores new rows, and draws their consequences.
func keep(ctx context.Context, set *erasure.Set, added []*row, batch Batch) error {
	policy, err := loadPolicy(ctx, set, set.Tenant)
	if err != nil {
		return err
	}
	situations, err := situationsOf(ctx, set.Tx, chain.Column(added, func(r *row) []byte { return r.subject[:] }))
	if err != nil {
		return err
	}
	screen(set.Tx, policy, situations, added)
	if !batch.Backfill {
		if err := openErasures(ctx, set, policy, situations, added, batch.Actor); err != nil {
			return err
		}
	}
	set.Queue(`
		INSERT INTO control.audit_events (tenant_id, recorded_at, occurred_at, removal_seq, removed_at,
		                                  key, seq, opened, removed_for, type, category, subject_key, digest, details)
		SELECT $1, $2, CASE WHEN removal = 0 THEN occurred END, nullif(removal, 0), CASE WHEN removal > 0 THEN $2::timestamptz END,
		       key, seq, opened, removed_for, type, category, subject_key, digest, details
		FROM unnest($3::timestamptz[], $4::bigint[], $5::uuid[], $6::bigint[], $7::uuid[], $8::uuid[], $9::text[], $10::text[],
		            $11::bytea[], $12::bytea[], $13::bytea[])
		     AS n (occurred, removal, key, seq, opened, removed_for, type, category, subject_key, digest, details)`,
		set.Tenant, set.Now,
		chain.Column(added, func(r *row) time.Time { return r.occurredAt }),
		chain.Column(added, func(r *row) int64 { return r.removal.Seq }),
		chain.Column(added, func(r *row) uid.ID { return r.key }),
		chain.Column(added, func(r *row) int64 { return r.Seq }),
		chain.Column(added, func(r *row) uid.ID { return r.ErasureID }),
		chain.Column(added, func(r *row) uid.ID { return r.removal.ErasureID }),
		chain.Column(added, func(r *row) string { return string(r.kind) }),
		chain.Column(added, func(r *row) string { return string(categoryOf[r.kind]) }),
		chain.Column(added, func(r *row) []byte { return r.subject[:] }),
		chain.Column(added, func(r *row) []byte { return r.digest[:] }),
		chain.Column(added, func(r *row) []byte { return r.stored }))
	return nil
}

// screen drops the details of events that arrive after the time for their removal, so that they are never written.
func screen(tx *chain.Tx, policy policy, situations map[secret.Digest]situation, added []*row) {
	var late []*row
	var waiting []uid.ID
	for _, r := range added {
		her := situations[r.subject]
		erased, expired := her.covers(r.occurredAt), !r.occurredAt.After(policy.expired(categoryOf[r.kind], tx.Now))
		r.stale = erased || expired
		switch {
		case erased && (her.held || r.occurredAt.After(policy.removable(her.erasedAt, tx.Now))):
			waiting = append(waiting, her.erasure)
		case erased:
			r.removal.ErasureID, late = her.erasure, append(late, r)
		case expired && !her.held:
			late = append(late, r)
		}
	}
	announce(tx, late)
	if waiting != nil {
		tx.Queue("UPDATE control.erased_subjects SET due_at = $2 WHERE tenant_id = $1 AND erasure_id = ANY($3)", tx.Tenant, tx.Now, waiting)
	}
}
