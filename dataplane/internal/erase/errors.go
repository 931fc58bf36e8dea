package erase

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/vilop/vilop/dataplane/internal/pgerr"
	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

// Setback says why a job was not done. Its reason names tables and columns, never a value.
type Setback struct {
	Code       wire.SetbackCode
	Reason     string
	RetryAfter time.Duration
	// Started is set if some of her rows were drained before the setback, or if a commit went unanswered.
	Started bool
}

func (s *Setback) Error() string { return s.Reason }

func refuse(format string, args ...any) *Setback {
	return &Setback{Code: wire.SetbackRefused, Reason: fmt.Sprintf(format, args...)}
}

// ErrRestored means that the journal lacks a receipt that the control plane has accepted.
var ErrRestored = errors.New("the database is older than the receipts that the control plane has accepted, " +
	"so it has been restored from a backup and may hold erased people again; run `vilop replay`")

var (
	errLarge     = errors.New("too many rows for one transaction")
	errNotAnID   = errors.New("the id cannot be of the key's type")
	errRehearsed = errors.New("rehearsed")
	errRaced     = errors.New("the application kept adding rows while they were being erased")
)

// entangledError has the ids of jobs that touch rows which an earlier job of the batch touches too.
type entangledError map[string]bool

func (entangledError) Error() string { return "subjects of one batch share rows" }

func (e entangledError) split(jobs []Job) (first, later []Job) {
	for i, job := range jobs {
		if i > 0 && e[job.ID] {
			later = append(later, job)
		} else {
			first = append(first, job)
		}
	}
	return first, later
}

// setupError happened before any subject was looked at.
type setupError struct{ error }

func (e *setupError) Unwrap() error { return e.error }

// tableError says where a statement failed.
type tableError struct {
	table string
	err   error
}

func (e *tableError) Error() string { return e.table + ": " + pgerr.Describe(e.err) }

func (e *tableError) Unwrap() error { return e.err }

func inTable(table *plan.Table, err error) error {
	if sqlState(err) == "" {
		return err
	}
	return &tableError{table.Name, err}
}

// panicError has the place of a panic. Its value could hold a row's, unless the runtime made it.
type panicError struct{ text string }

func newPanicError(cause any) error {
	text := fmt.Sprintf("internal error (%T)", cause)
	if fault, ok := cause.(runtime.Error); ok {
		text = "internal error (" + fault.Error() + ")"
	}
	callers := make([]uintptr, 16)
	for frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)]); ; {
		if frame, more := frames.Next(); !more || !strings.HasPrefix(frame.Function, "runtime.") {
			return &panicError{fmt.Sprintf("%s in %s, line %d", text, frame.Function, frame.Line)}
		}
	}
}

func (e *panicError) Error() string { return e.text }

const uniqueViolation = "23505"

func sqlState(err error) string {
	var pg *pgconn.PgError
	if errors.As(err, &pg) {
		return pg.Code
	}
	return ""
}

// transient errors are a deadlock, a lost race, and a random mask that met an existing value.
func transient(err error) bool {
	return errors.Is(err, errRaced) || slices.Contains([]string{"40P01", "40001", uniqueViolation}, sqlState(err))
}

// explain turns the error of a transaction into a setback. What is no fault of the job spends none of its attempts.
func (e *Engine) explain(ctx context.Context, err error) *Setback {
	if setback := (*Setback)(nil); errors.As(err, &setback) {
		return setback
	}
	postponed := &Setback{Code: wire.SetbackPostponed, Reason: pgerr.Describe(err), RetryAfter: time.Second}
	var setup *setupError
	var keyDB *vault.KeyDBError
	var unfit *plan.Unfit
	if errors.As(err, &setup) || errors.As(err, &keyDB) || errors.Is(err, vault.ErrStaleKeyring) || errors.Is(err, ErrRestored) ||
		ctx.Err() != nil || pgerr.Unreachable(err) {
		if errors.As(err, &unfit) {
			postponed.Reason = unfit.Error()
		}
		return postponed
	}
	// DDL on a table outside the locks, such as a new foreign key or a changed function, shows as a failed statement.
	if _, drift := e.Plan(ctx); errors.As(drift, &unfit) {
		postponed.Reason = unfit.Error()
		return postponed
	}
	setback := &Setback{Code: wire.SetbackError, Reason: pgerr.Describe(err)}
	if place := (*tableError)(nil); errors.As(err, &place) {
		setback.Reason = place.Error()
	}
	// Bad data, a constraint, or an exception from a trigger: these will not pass by themselves.
	if state := sqlState(err); state != "" && slices.Contains([]string{"22", "23", "27", "P0"}, state[:2]) {
		setback.Code = wire.SetbackRefused
	}
	return setback
}
