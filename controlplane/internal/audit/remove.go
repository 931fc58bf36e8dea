package audit

import (
	"context"
	"encoding/hex"
	"errors"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/ledger"
)

// Cause is why details were removed.
type Cause string

// The causes.
const (
	ByErasure   Cause = "erasure"
	ByRetention Cause = "retention"
)

func causeOf(erasure uid.ID) Cause {
	if erasure.IsZero() {
		return ByRetention
	}
	return ByErasure
}

// Removal is what a tombstone says.
type Removal struct {
	Cause     Cause     `json:"cause"`
	At        time.Time `json:"at"`
	Seq       int64     `json:"seq"` // its entry in the ledger
	ErasureID uid.ID    `json:"erasure_id,omitzero"`
}

// situation is what decides the fate of one subject's events. The zero value is neither erased nor held.
type situation struct {
	erasure  uid.ID // the last that has settled
	erasedAt time.Time
	held     bool
}

// covers reports whether an event occurred before her erasure. A later one is of a new life, or of the id's next owner.
func (s situation) covers(occurredAt time.Time) bool { return !occurredAt.After(s.erasedAt) }

func situationsOf(ctx context.Context, tx *chain.Tx, subjects [][]byte) (map[secret.Digest]situation, error) {
	rows, _ := tx.Query(ctx, `
		SELECT e.subject_key, last.erasure_id, last.erased_at, NOT `+erasure.NotHeld+`
		FROM (SELECT DISTINCT $1::uuid AS tenant_id, unnest($2::bytea[]) AS subject_key) e
		LEFT JOIN LATERAL (
			SELECT erasure_id, erased_at FROM control.erased_subjects
			WHERE subject_key = e.subject_key AND tenant_id = $1 AND erased_at IS NOT NULL ORDER BY erased_at DESC LIMIT 1) last ON true`,
		tx.Tenant, subjects)
	situations := map[secret.Digest]situation{}
	var subject []byte
	var her situation
	var erasedAt *time.Time
	_, err := pgx.ForEachRow(rows, []any{&subject, &her.erasure, &erasedAt, &her.held}, func() error {
		her.erasedAt = orZero(erasedAt)
		situations[secret.Digest(subject)] = her
		return nil
	})
	return situations, err
}

func orZero(t *time.Time) time.Time {
	if t == nil {
		return time.Time{}
	}
	return t.UTC()
}

// announce appends one removal for each subject and cause, and takes the details from the rows.
func announce(tx *chain.Tx, rows []*row) {
	type group struct {
		subject secret.Digest
		erasure uid.ID
	}
	removed, announced := map[group][]int64{}, map[group]int64{}
	for _, r := range rows {
		g := group{r.subject, r.removal.ErasureID}
		removed[g] = append(removed[g], r.Seq)
	}
	for _, r := range rows {
		g := group{r.subject, r.removal.ErasureID}
		if announced[g] == 0 {
			slices.Sort(removed[g])
			announced[g] = tx.Append(ledger.Event{
				Type: ledger.AuditRemoved, Actor: chain.System, Subject: hex.EncodeToString(g.subject[:]), Code: string(causeOf(g.erasure)),
				Audit: &ledger.Audit{Removed: removed[g], ErasureID: g.erasure.String()},
			})
		}
		r.removal.Seq, r.Removed, r.stored = announced[g], causeOf(g.erasure), nil
	}
}

// remove makes tombstones of the events that a query finds, and returns them. Its columns are key, seq, subject_key,
// occurred_at and the erasure, if any.
func remove(ctx context.Context, tx *chain.Tx, sql string, args ...any) ([]*row, error) {
	rows, _ := tx.Query(ctx, sql, args...)
	var found []*row
	var r row
	var subject []byte
	_, err := pgx.ForEachRow(rows, []any{&r.key, &r.Seq, &subject, &r.occurredAt, &r.removal.ErasureID}, func() error {
		r.subject = secret.Digest(subject)
		found = append(found, new(r))
		return nil
	})
	if err != nil || found == nil {
		return nil, err
	}
	announce(tx, found)
	tx.Queue(`
		UPDATE control.audit_events e
		SET details = NULL, occurred_at = NULL, removed_at = $2, removal_seq = n.removal_seq, removed_for = n.removed_for
		FROM unnest($1::uuid[], $3::uuid[], $4::bigint[], $5::uuid[]) AS n (tenant_id, key, removal_seq, removed_for)
		WHERE e.key = n.key AND e.tenant_id = n.tenant_id`,
		slices.Repeat([]uid.ID{tx.Tenant}, len(found)), tx.Now,
		chain.Column(found, func(r *row) uid.ID { return r.key }),
		chain.Column(found, func(r *row) int64 { return r.removal.Seq }),
		chain.Column(found, func(r *row) uid.ID { return r.removal.ErasureID }))
	return found, tx.Flush(ctx)
}

// RemoveErased removes a batch of each tenant's details whose subjects have been erased, and reports whether there may
// be more. It follows the erasure's own transaction, which one long history must not hold up.
func RemoveErased(ctx context.Context, store *chain.Store) (more bool, err error) {
	tenants, err := chain.IDs(ctx, store.Pool, `
		SELECT id FROM control.tenants t, LATERAL (
			SELECT FROM control.erased_subjects e WHERE tenant_id = t.id AND due_at <= now() AND `+erasure.NotHeld+` ORDER BY due_at LIMIT 1) due`)
	for _, tenant := range tenants {
		err = errors.Join(err, store.Update(ctx, tenant, func(tx *chain.Tx) error {
			unfinished, err := removeErased(ctx, tx, `
				SELECT erasure_id, subject_key FROM control.erased_subjects e
				WHERE tenant_id = $1 AND due_at <= $2 AND `+erasure.NotHeld+` ORDER BY due_at LIMIT $3`, tenant, tx.Now, MaxBatch)
			more = more || unfinished
			return err
		}))
	}
	return more && err == nil, err
}

// removeErased works on the rows of control.erased_subjects whose erasure_id and subject_key a query returns.
func removeErased(ctx context.Context, tx *chain.Tx, sql string, args ...any) (more bool, err error) {
	type erased struct {
		Erasure uid.ID
		Subject []byte
	}
	rows, _ := tx.Query(ctx, sql, args...)
	due, err := pgx.CollectRows(rows, pgx.RowToStructByPos[erased])
	if err != nil || len(due) == 0 {
		return false, err
	}
	found := len(due)
	// Two erasures of one subject would both claim her events, so the second waits for the next round.
	slices.SortStableFunc(due, func(a, b erased) int { return slices.Compare(a.Subject, b.Subject) })
	due = slices.CompactFunc(due, func(a, b erased) bool { return slices.Equal(a.Subject, b.Subject) })
	policy, err := loadPolicy(ctx, tx, tx.Tenant)
	if err != nil {
		return false, err
	}
	erasures, subjects := chain.Column(due, func(e erased) uid.ID { return e.Erasure }), chain.Column(due, func(e erased) []byte { return e.Subject })
	removed, err := remove(ctx, tx, `
		SELECT a.key, a.seq, e.subject_key, a.occurred_at, e.erasure_id
		FROM unnest($2::uuid[], $3::bytea[]) AS n (erasure_id, subject_key) JOIN control.erased_subjects e USING (erasure_id, subject_key),
		     LATERAL (SELECT key, seq, tenant_id, occurred_at FROM control.audit_events
		              WHERE subject_key = e.subject_key AND details IS NOT NULL AND occurred_at <= least(e.erased_at, $4)
		              ORDER BY occurred_at LIMIT $5) a
		WHERE a.tenant_id = $1 LIMIT $5`, tx.Tenant, erasures, subjects, policy.removable(tx.Now, tx.Now), MaxBatch)
	if err != nil || len(removed) == MaxBatch {
		return true, err
	}
	// What is left is too young to go. SQL's calendar may make it due a little early, so the next look is never at once.
	atLeast := "0"
	if policy.atLeast.Count > 0 {
		atLeast = policy.atLeast.Interval()
	}
	tx.Queue(`
		UPDATE control.erased_subjects e
		SET due_at = (SELECT greatest(occurred_at + $3::text::interval, $4) FROM control.audit_events
		              WHERE subject_key = e.subject_key AND details IS NOT NULL AND occurred_at <= e.erased_at ORDER BY occurred_at LIMIT 1)
		FROM unnest($1::uuid[], $2::bytea[]) AS n (erasure_id, subject_key)
		WHERE e.erasure_id = n.erasure_id AND e.subject_key = n.subject_key`, erasures, subjects, atLeast, tx.Now.Add(time.Hour))
	return found == MaxBatch || found > len(due), nil
}
