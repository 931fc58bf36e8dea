package outside

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/dataplane/internal/pgerr"
	"github.com/vilop/vilop/internal/appschema"
	"github.com/vilop/vilop/internal/backoff"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

const (
	// lockCheck is how long to leave objects whose lock has no known end.
	lockCheck = 7 * 24 * time.Hour
	// workable is true of a part p that waits for nothing but its time.
	workable = `due_at IS NOT NULL AND (leased_until IS NULL OR leased_until < now()) AND ` + appschema.NotHeld
)

// takeTurns keeps two workers that each end a part of one step from both leaving its receipt to the other.
var takeTurns = "SELECT pg_advisory_xact_lock(hashtextextended('vilop steps', 0)), " + journal.FrozenAfter.Setting()

// Store is the parts of one database.
type Store struct {
	*journal.Journal
	// Backoff is the pause after a first failure. It doubles up to MaxBackoff.
	Backoff, MaxBackoff time.Duration
	// Term is how long a lease lasts unless it is renewed.
	Term time.Duration
}

// Lease is parts of one target that no other worker takes for now. Their work must bear being done twice all the same.
type Lease struct {
	Parts []*Part
	store Store
	id    uuid.UUID
}

// Due lists the targets that have work now.
func (s Store) Due(ctx context.Context) ([]Job, error) {
	rows, _ := s.DB.Query(ctx, "SELECT DISTINCT kind, target FROM vilop.step_parts p WHERE due_at <= now() AND "+workable)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Job])
}

// Next is the time until a target has work, or nil if it has none in sight.
func (s Store) Next(ctx context.Context, job Job) (wait *time.Duration, err error) {
	err = s.DB.QueryRow(ctx, "SELECT (SELECT due_at - now() FROM vilop.step_parts p WHERE kind = $1 AND target = $2 AND "+workable+" ORDER BY due_at LIMIT 1)",
		job.Step, job.Target).Scan(&wait)
	return wait, err
}

// Take leases parts that are due, in no order. Those that cannot be worked on come with their attempt ended.
func (s Store) Take(ctx context.Context, job Job, limit int) (*Lease, error) {
	l := &Lease{store: s, id: uuid.New()}
	rows, _ := s.DB.Query(ctx, `
		UPDATE vilop.step_parts SET lease = $3, leased_until = now() + $4::interval WHERE id = ANY (ARRAY(
			SELECT id FROM vilop.step_parts p WHERE kind = $1 AND target = $2 AND due_at <= now() AND `+workable+`
			ORDER BY due_at LIMIT $5 FOR UPDATE SKIP LOCKED))
		RETURNING `+partColumns, job.Step, job.Target, l.id, s.Term, limit)
	var err error
	l.Parts, err = s.collect(rows)
	// A part that always fails must not always stand before the same others.
	rand.Shuffle(len(l.Parts), func(i, j int) { l.Parts[i], l.Parts[j] = l.Parts[j], l.Parts[i] }) //nolint:gosec // only fairness
	return l, err
}

const partColumns = "id, kind, target, coalesce(erasure_id::text, ''), coalesce(request_id::text, ''), failures, result, sealed"

var errLost = errors.New("a restore lost what the step knew of her; erase her there by hand, and run `vilop step confirm`")

func (s Store) collect(rows pgx.Rows) ([]*Part, error) {
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (*Part, error) {
		p := new(Part)
		var sealed []byte
		if err := row.Scan(&p.ID, &p.Step, &p.Target, &p.ErasureID, &p.RequestID, &p.failures, &p.Result, &sealed); err != nil {
			return nil, err
		}
		if err := p.open(s.Vault, sealed); err != nil {
			p.Finish(err)
		} else if p.Facts.Lost {
			p.Finish(errLost)
		}
		return p, nil
	})
}

// Renew extends the lease by a term.
func (l *Lease) Renew(ctx context.Context) error {
	var ids []uuid.UUID
	for _, p := range l.Parts {
		ids = append(ids, p.ID)
	}
	_, err := l.store.DB.Exec(ctx, "UPDATE vilop.step_parts SET leased_until = now() + $3::interval WHERE id = ANY ($1) AND lease = $2", ids, l.id, l.store.Term)
	return err
}

// Save stores a part's facts before something is done that could not be found again without them.
func (l *Lease) Save(ctx context.Context, p *Part) error {
	sealed, err := p.seal(l.store.Vault)
	if err != nil {
		return err
	}
	return l.store.transact(ctx, func(tx pgx.Tx) error {
		saved, err := tx.Exec(ctx, "UPDATE vilop.step_parts SET sealed = $3 WHERE id = $1 AND lease = $2", p.ID, l.id, sealed)
		if err == nil && saved.RowsAffected() == 0 {
			return errors.New("another worker has taken the step")
		}
		return err
	})
}

func (s Store) transact(ctx context.Context, work func(pgx.Tx) error) error {
	return pgx.BeginTxFunc(ctx, s.DB, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, vault.DurableCommit+";"+takeTurns); err != nil {
			return err
		}
		return work(tx)
	})
}

// End records how the attempts ended, with a receipt for each step that is done or has a new error.
func (l *Lease) End(ctx context.Context) error {
	return l.store.transact(ctx, func(tx pgx.Tx) error {
		var batch pgx.Batch
		var entries []journal.Entry
		var finished []string
		for _, p := range l.Parts {
			change, err := l.store.decide(p, time.Now())
			if err != nil {
				return err
			}
			// The subqueries see the step as it was before this statement.
			batch.Queue(`
				UPDATE vilop.step_parts p SET lease = NULL, leased_until = NULL, due_at = now() + $3::interval, failures = $4,
				       last_error = CASE WHEN NOT $6::bool THEN coalesce($5::text, last_error) END, done = done OR $6::bool,
				       result = CASE WHEN done AND NOT $6::bool THEN result ELSE $7::jsonb END, -- what is locked stays so until shown otherwise
				       sealed = CASE WHEN $3::interval IS NOT NULL THEN coalesce($8, sealed) END
				WHERE id = $1 AND lease = $2
				RETURNING $5::text IS NOT NULL AND NOT EXISTS (
				              SELECT FROM vilop.step_parts WHERE (erasure_id, kind, target, last_error) = (p.erasure_id, p.kind, p.target, $5::text)),
				          $6::bool AND (SELECT NOT done OR result <> $7::jsonb FROM vilop.step_parts WHERE id = $1)`,
				p.ID, l.id, change.pause, change.failures, change.failure, change.done, p.Result, change.sealed,
			).QueryRow(func(row pgx.Row) error {
				var newError, newResult bool
				if err := row.Scan(&newError, &newResult); err != nil && !errors.Is(err, pgx.ErrNoRows) {
					return err
				}
				if newError {
					entries = append(entries, receipt(p.RequestID, wire.Step{Kind: p.Step, Target: p.Target, Error: *change.failure})...)
				}
				if newResult {
					finished = append(finished, p.ErasureID)
				}
				return nil
			})
		}
		if err := tx.SendBatch(ctx, &batch).Close(); err != nil {
			return err
		}
		if len(finished) > 0 {
			done, err := conclude(ctx, tx, l.Parts[0].Job, finished)
			if entries = append(entries, done...); err != nil {
				return err
			}
		}
		_, err := l.store.Append(ctx, tx, 0, entries...)
		return err
	})
}

// change is what an attempt makes of a part's row.
type change struct {
	pause    *time.Duration // nil if the part needs no more attempts, and so no facts
	failures int
	failure  *string
	done     bool
	sealed   []byte // nil to leave them
}

func (s Store) decide(p *Part, now time.Time) (c change, err error) {
	switch {
	case !p.finished:
		c.pause, c.failures = &p.pause, p.failures
	case p.err != nil:
		pause := backoff.After(p.failures+1, s.Backoff, s.MaxBackoff)
		c.pause, c.failures, c.failure = &pause, p.failures+1, new(pgerr.Describe(p.err))
	case p.Result.Retained == 0:
		return change{done: true}, nil
	case p.Result.RetainedUntil.IsZero():
		c.done, c.pause = true, new(lockCheck)
	default:
		c.done, c.pause = true, new(max(p.Result.RetainedUntil.Sub(now), 0)+s.Backoff)
	}
	if !errors.Is(p.err, errDamaged) {
		c.sealed, err = p.seal(s.Vault)
	}
	return c, err
}

func receipt(requestID string, step wire.Step) []journal.Entry {
	if requestID == "" {
		return nil
	}
	return []journal.Entry{{Receipt: wire.Receipt{Kind: wire.KindStep, RequestID: requestID, Step: &step}}}
}

// conclude returns the receipts of those steps whose parts are all done, and drops them unless a lock keeps an object.
func conclude(ctx context.Context, tx pgx.Tx, job Job, erasureIDs []string) ([]journal.Entry, error) {
	rows, _ := tx.Query(ctx, `
		WITH steps AS (
			SELECT erasure_id, coalesce(max(request_id::text), '') AS request, jsonb_agg(result) AS results, bool_and(sealed IS NULL) AS over
			FROM vilop.step_parts WHERE erasure_id = ANY ($3::text[]::uuid[]) AND kind = $1 AND target = $2 GROUP BY erasure_id HAVING bool_and(done)),
		dropped AS (DELETE FROM vilop.step_parts p USING steps s WHERE s.over AND p.erasure_id = s.erasure_id AND kind = $1 AND target = $2)
		SELECT request, results FROM steps`, job.Step, job.Target, erasureIDs)
	entries, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) ([]journal.Entry, error) {
		var request string
		var results []wire.StepResult
		err := row.Scan(&request, &results)
		return receipt(request, wire.Step{Kind: job.Step, Target: job.Target, Result: total(results)}), err
	})
	return slices.Concat(entries...), err
}

func total(results []wire.StepResult) *wire.StepResult {
	var sum wire.StepResult
	for _, r := range results {
		AddResult(&sum, r)
	}
	return &sum
}

// AddResult adds one result to another. Locked objects have a known end only if all of them do.
func AddResult(sum *wire.StepResult, r wire.StepResult) {
	if r.Retained > 0 && (sum.Retained == 0 || r.RetainedUntil.IsZero() || !sum.RetainedUntil.IsZero() && r.RetainedUntil.After(sum.RetainedUntil)) {
		sum.RetainedUntil = r.RetainedUntil
	}
	sum.Deleted, sum.Versions, sum.Accepted, sum.Retained = sum.Deleted+r.Deleted, sum.Versions+r.Versions, sum.Accepted+r.Accepted, sum.Retained+r.Retained
	sum.Shared, sum.Refused, sum.Unclear = sum.Shared+r.Shared, sum.Refused+r.Refused, sum.Unclear+r.Unclear
	if r.ConfirmedBy != "" {
		sum.ConfirmedBy, sum.Via, sum.ReasonDigest = r.ConfirmedBy, r.Via, r.ReasonDigest
	}
}
