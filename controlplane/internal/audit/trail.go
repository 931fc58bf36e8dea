package audit

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/tenant"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/ledger"
)

const pageRows = 500

// Heading says whose trail this is, and as of when.
type Heading struct {
	Tenant     string    `json:"tenant"`
	SubjectID  string    `json:"subject_id"`
	Subject    string    `json:"subject"` // her pseudonym in the ledger
	ExportedAt time.Time `json:"exported_at"`
	// Seq is the ledger's entry for this reading. The history has all her events before it.
	Seq       int64     `json:"seq"`
	Held      bool      `json:"held"`
	ErasureID uid.ID    `json:"erasure_id,omitzero"` // her last erasure that has settled
	ErasedAt  time.Time `json:"erased_at,omitzero"`
}

// Entry is one event of a history. It has either Details and Event, or Removed.
type Entry struct {
	Seq        int64          `json:"seq"`
	Type       ledger.Type    `json:"type"`
	RecordedAt time.Time      `json:"recorded_at"`
	Digest     ledger.Hash    `json:"digest"`
	Details    jsontext.Value `json:"details,omitzero"` // the bytes that Digest covers
	Event      *Event         `json:"-"`
	ErasureID  uid.ID         `json:"erasure_id,omitzero"` // the request that a withdrawal opened
	Removed    *Removal       `json:"removed,omitzero"`
}

// Standing is what the events that still have their details add up to.
type Standing struct {
	Consents   []Consent   `json:"consents"` // none outlives her erasure
	Processors []Processor `json:"processors"`
}

// Trail is one reading of a subject's events.
type Trail struct {
	Heading
	store   *chain.Store
	tenant  uid.ID
	keys    *secret.Keys
	subject secret.Digest
	her     situation
}

// Open is the only way to read a trail, and first records in the ledger who reads it, and as what. It also finishes
// any removal that her erasure has made due, so a trail never shows what should be gone.
func Open(ctx context.Context, store *chain.Store, tenantID uid.ID, subjectID string, as Format, actor string) (*Trail, error) {
	t := &Trail{store: store, tenant: tenantID}
	for more := true; more; {
		err := store.Update(ctx, tenantID, func(tx *chain.Tx) (err error) {
			t.keys, t.subject = tx.Keys, tx.Keys.Pseudonym(subjectID)
			more, err = removeErased(ctx, tx, `
				SELECT erasure_id, subject_key FROM (SELECT * FROM control.erased_subjects WHERE subject_key = $3 OFFSET 0) e
				WHERE tenant_id = $1 AND due_at <= $2 AND `+erasure.NotHeld+` ORDER BY erased_at`, tenantID, tx.Now, t.subject[:])
			if err != nil || more {
				return err
			}
			return t.begin(ctx, tx, subjectID, as, actor)
		})
		if err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (t *Trail) begin(ctx context.Context, tx *chain.Tx, subjectID string, as Format, actor string) error {
	owner, err := tenant.Get(ctx, tx, tx.Tenant)
	if err != nil {
		return err
	}
	situations, err := situationsOf(ctx, tx, [][]byte{t.subject[:]})
	t.her = situations[t.subject]
	t.Heading = Heading{
		Tenant: owner.Organisation, SubjectID: subjectID, Subject: hex.EncodeToString(t.subject[:]), ExportedAt: tx.Now,
		Held: t.her.held, ErasureID: t.her.erasure, ErasedAt: t.her.erasedAt,
	}
	t.Seq = tx.Append(ledger.Event{Type: ledger.AuditRead, Actor: actor, Subject: t.Subject, Code: string(as)})
	return err
}

// Walk visits her history in the ledger's order, and returns where it leaves her. It reads a page at a time, and holds
// no connection while visit runs.
func (t *Trail) Walk(ctx context.Context, visit func(Entry) error) (Standing, error) {
	consents, processors := consents{}, processors{}
	for after := int64(0); ; {
		page, err := t.page(ctx, after)
		if err != nil {
			return Standing{}, err
		}
		for _, entry := range page {
			switch after = entry.Seq; {
			case entry.Event == nil:
			case categoryOf[entry.Type] == CategorySharing:
				processors.add(entry.Event)
			case categoryOf[entry.Type] == CategoryConsent && !t.her.covers(entry.Event.OccurredAt) && !t.her.covers(entry.RecordedAt):
				consents.add(entry.Seq, entry.Event)
			}
			if err := visit(entry); err != nil {
				return Standing{}, err
			}
		}
		if len(page) < pageRows {
			return Standing{Consents: consents.current(), Processors: processors.list()}, nil
		}
	}
}

func (t *Trail) page(ctx context.Context, after int64) (page []Entry, err error) {
	err = t.store.View(ctx, func(tx pgx.Tx) error {
		rows, _ := tx.Query(ctx, `
			SELECT key, seq, type, recorded_at, digest, details, opened, removed_at, coalesce(removal_seq, 0), removed_for
			FROM control.audit_events WHERE subject_key = $2 AND seq > $3 AND seq < $4 AND tenant_id = $1 ORDER BY seq LIMIT $5`,
			t.tenant, t.subject[:], after, t.Seq, pageRows)
		page, err = pgx.CollectRows(rows, t.scan)
		return err
	})
	return page, err
}

func (t *Trail) scan(row pgx.CollectableRow) (e Entry, err error) {
	var key uid.ID
	var digest, stored []byte
	var removedAt *time.Time
	var removal Removal
	err = row.Scan(&key, &e.Seq, &e.Type, &e.RecordedAt, &digest, &stored, &e.ErasureID, &removedAt, &removal.Seq, &removal.ErasureID)
	if err != nil {
		return e, err
	}
	copy(e.Digest[:], digest)
	if e.RecordedAt = e.RecordedAt.UTC(); stored == nil {
		removal.Cause, removal.At = causeOf(removal.ErasureID), orZero(removedAt)
		e.Removed = &removal
		return e, nil
	}
	var d details
	e.Details, d, err = openDetails(t.keys, key, stored)
	if err == nil && (sha256.Sum256(e.Details) != e.Digest || string(d.SubjectID) != t.SubjectID) {
		err = fmt.Errorf("the details stored for entry %d are another event's", e.Seq)
	}
	e.Event = &d.Event
	return e, err
}

// Window selects the events that occurred from one time up to, but not at, another.
type Window struct {
	From, Before time.Time
	Categories   []Category // all, if there are none
}

// Subjects records the search in the ledger, then visits the id of each subject who has an event in the window, once.
// Tombstones name nobody, so it cannot find her through them. It remembers 16 bytes for each subject.
func Subjects(ctx context.Context, store *chain.Store, tenant uid.ID, window Window, actor string, visit func(subjectID string) error) error {
	var keys *secret.Keys
	err := store.Update(ctx, tenant, func(tx *chain.Tx) error {
		keys = tx.Keys
		tx.Append(ledger.Event{Type: ledger.AuditSearched, Actor: actor, Audit: &ledger.Audit{From: window.From.UTC(), Before: window.Before.UTC()}})
		return nil
	})
	if len(window.Categories) == 0 {
		window.Categories = Categories
	}
	type match struct {
		Key              uid.ID
		OccurredAt       time.Time
		Seq              int64
		Subject, Details []byte
	}
	seen := map[secret.Digest]struct{}{}
	for _, category := range window.Categories {
		for last, more := (match{OccurredAt: window.From}), true; more && err == nil; {
			var page []match
			err = store.View(ctx, func(tx pgx.Tx) (err error) {
				rows, _ := tx.Query(ctx, `
					SELECT key, occurred_at, seq, subject_key, details FROM control.audit_events
					WHERE category = $2 AND tenant_id = $1 AND details IS NOT NULL AND (occurred_at, seq) > ($3, $4) AND occurred_at < $5
					ORDER BY occurred_at, seq LIMIT $6`, tenant, category, last.OccurredAt, last.Seq, window.Before, pageRows)
				page, err = pgx.CollectRows(rows, pgx.RowToStructByPos[match])
				return err
			})
			for _, last = range page {
				if _, again := seen[secret.Digest(last.Subject)]; again {
					continue
				}
				seen[secret.Digest(last.Subject)] = struct{}{}
				_, d, err := openDetails(keys, last.Key, last.Details)
				if err == nil {
					err = visit(string(d.SubjectID))
				}
				if err != nil {
					return err
				}
			}
			more = len(page) == pageRows
		}
	}
	return err
}
