// Package erase runs a plan: it finds a subject's rows, decides their fate, writes, and reads the result back, for
// many subjects in one transaction.
package erase

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/dataplane/internal/pgerr"
	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/introspect/catalog"
	"github.com/vilop/vilop/vault"
)

// retries is how often a transaction is tried again at once, after a deadlock or a race that it lost.
const retries = 5

// Limits protect the application.
type Limits struct {
	LockTimeout      time.Duration
	StatementTimeout time.Duration
	// DrainAbove is the number of rows above which a batch is split, and one subject's leaf tables are drained.
	DrainAbove int
}

// Engine erases by one manifest. It is safe for concurrent use.
type Engine struct {
	DB       *pgxpool.Pool
	Manifest *manifest.Manifest
	Vault    *vault.Vault
	Journal  *journal.Journal
	Limits   Limits
	// FollowUp enqueues the job that runs pending steps, within the transaction that recorded them.
	FollowUp func(ctx context.Context, tx pgx.Tx) error

	mu    sync.Mutex
	known compiled
}

// compiled is what came of compiling the manifest when the catalog had a stamp.
type compiled struct {
	stamp string
	plan  *plan.Plan
	unfit error
}

// Job is one subject to erase. It has a SubjectID or Identifiers.
type Job struct {
	ID          string // a UUID, under which the journal keeps the receipt
	RequestID   string
	SubjectID   string
	Identifiers wire.Identifiers
	Shadow      bool
	// Head must be in the journal, or the database has been restored and nothing is done.
	Head *wire.JournalHead
	// InactiveSince makes the job an erasure for inactivity. It goes ahead only if she was last active just then.
	InactiveSince time.Time
	// Replay makes the job the repetition of an erasure that a restore undid.
	Replay *Replay
}

// Result is a job's receipt, or why it has none.
type Result struct {
	Job      Job
	Envelope *wire.Envelope
	Erasure  *wire.Erasure // what this call did; nil if the journal already had the receipt
	Setback  *Setback
}

// Plan returns the plan for the schema as it is now, or a *plan.Unfit.
func (e *Engine) Plan(ctx context.Context) (p *plan.Plan, err error) {
	failure := pgx.BeginTxFunc(ctx, e.DB, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		if _, err = tx.Exec(ctx, e.Limits.Settings()); err == nil {
			p, err = e.current(ctx, tx)
		}
		return err
	})
	return p, failure
}

// current compiles the manifest again only if the catalog's stamp has changed.
func (e *Engine) current(ctx context.Context, tx pgx.Tx) (*plan.Plan, error) {
	now := compiled{}
	if err := tx.QueryRow(ctx, catalog.StampQuery).Scan(&now.stamp); err != nil {
		return nil, err
	}
	if known := e.cached(); known.stamp == now.stamp {
		return known.plan, known.unfit
	}
	now.plan, now.unfit = plan.Compile(ctx, tx, e.Manifest)
	if unfit := (*plan.Unfit)(nil); now.unfit == nil || errors.As(now.unfit, &unfit) {
		e.mu.Lock()
		defer e.mu.Unlock()
		e.known = now
	}
	return now.plan, now.unfit
}

func (e *Engine) cached() compiled {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.known
}

// lockedPlan locks the plan's tables against DDL, and then confirms the fingerprint.
func (e *Engine) lockedPlan(ctx context.Context, tx pgx.Tx) (*plan.Plan, error) {
	p, locked := e.cached().plan, ""
	for {
		var err error
		if p != nil {
			locked = p.Lock
			if _, err = tx.Exec(ctx, locked); err != nil {
				return nil, err
			}
		}
		if p, err = e.current(ctx, tx); err != nil || p.Lock == locked {
			return p, err
		}
	}
}

// Settings is SQL for the start of a transaction. It leaves alone what the application's triggers may rely on, such
// as the search path and the time zone.
//
// A batch looks up hundreds of keys at once, for which the planner's default costs would rather read a whole table.
func (l Limits) Settings() string {
	return fmt.Sprintf(`SELECT set_config('lock_timeout', '%d', true), set_config('statement_timeout', '%d', true),
		set_config('idle_in_transaction_session_timeout', '%[2]d', true), set_config('jit', 'off', true),
		set_config('random_page_cost', '1', true), set_config('seq_page_cost', '1', true), set_config('cpu_tuple_cost', '0.03', true),
		set_config('DateStyle', 'ISO', true), set_config('extra_float_digits', '1', true), set_config('bytea_output', 'hex', true)`,
		l.LockTimeout.Milliseconds(), l.StatementTimeout.Milliseconds())
}

// Erase runs the jobs with the same result as one at a time, in their order, and returns a result for each. A job
// that cannot be done fails alone.
func (e *Engine) Erase(ctx context.Context, jobs []Job) []Result {
	var live, shadow []Job
	for _, job := range jobs {
		if job.Shadow {
			shadow = append(shadow, job)
		} else {
			live = append(live, job)
		}
	}
	return append(e.batch(ctx, shadow), e.batch(ctx, live)...)
}

func (e *Engine) batch(ctx context.Context, jobs []Job) []Result {
	if len(jobs) == 0 {
		return nil
	}
	results, err := e.persist(ctx, jobs, e.Limits.DrainAbove)
	if errors.Is(err, errLarge) && len(jobs) == 1 {
		return []Result{e.eraseLarge(ctx, jobs[0])}
	}
	if errors.Is(err, errNotAnID) && len(jobs) == 1 {
		nobody := jobs[0]
		nobody.SubjectID = ""
		results, err = e.persist(ctx, []Job{nobody}, 0)
	}
	if err == nil {
		return results
	}
	var entangled entangledError
	if errors.As(err, &entangled) {
		first, later := entangled.split(jobs)
		if results = e.batch(ctx, first); len(later) <= len(first) {
			return append(results, e.batch(ctx, later)...)
		}
		return append(results, e.halves(ctx, later)...)
	}
	setback := e.explain(ctx, err)
	if len(jobs) > 1 && setback.Code != wire.SetbackPostponed {
		return e.halves(ctx, jobs)
	}
	for _, job := range jobs {
		results = append(results, Result{Job: job, Setback: setback})
	}
	return results
}

func (e *Engine) halves(ctx context.Context, jobs []Job) []Result {
	return append(e.batch(ctx, jobs[:len(jobs)/2]), e.batch(ctx, jobs[len(jobs)/2:])...)
}

// persist tries one transaction until it commits, or fails in a way that trying again cannot mend.
func (e *Engine) persist(ctx context.Context, jobs []Job, rowLimit int) ([]Result, error) {
	noBlindIndex := false
	for try := 0; ; try++ {
		var results []Result
		err := e.transact(ctx, func(r *run) (err error) {
			r.rowLimit, r.noBlindIndex = rowLimit, noBlindIndex
			results, err = r.erase(ctx, jobs)
			return err
		})
		if errors.Is(err, errRehearsed) {
			return e.recordRehearsals(ctx, results)
		}
		collided := sqlState(err) == uniqueViolation
		if err == nil {
			return results, nil
		}
		if try == retries || !transient(err) || collided && len(jobs) > 1 && try > 0 {
			return nil, err
		}
		// A unique column may hold her blind index already, from an earlier account of hers.
		noBlindIndex = noBlindIndex || collided && try > 0
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(rand.N(20 * time.Millisecond << try)): //nolint:gosec // jitter
		}
	}
}

// transact runs work in a transaction that has the limits, respects holds, and has confirmed the plan.
//
// READ COMMITTED matters: each statement after the subject's row lock must see what the application committed while
// that lock was awaited.
func (e *Engine) transact(ctx context.Context, work func(*run) error) error {
	committing := false
	err := pgx.BeginTxFunc(ctx, e.DB, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, e.Limits.Settings()+";"+vault.DurableCommit+";"+vault.RespectHolds); err != nil {
			return &setupError{err}
		}
		err := e.within(ctx, tx, work)
		committing = err == nil
		return err
	})
	if committing && err != nil && (sqlState(err) == "" || pgerr.Unreachable(err)) {
		// It may have committed all the same, so no cancel or hold may promise that she is untouched.
		return &Setback{Code: wire.SetbackPostponed, Reason: "a commit went unanswered: " + pgerr.Describe(err), RetryAfter: time.Second, Started: true}
	}
	return err
}

func (e *Engine) within(ctx context.Context, tx pgx.Tx, work func(*run) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = newPanicError(cause)
		}
	}()
	p, err := e.lockedPlan(ctx, tx)
	if err != nil {
		return &setupError{err}
	}
	r := newRun(tx, p)
	r.engine, r.lock = e, true
	if err := tx.QueryRow(ctx, "SELECT clock_timestamp()").Scan(&r.now); err != nil {
		return err
	}
	return work(r)
}
