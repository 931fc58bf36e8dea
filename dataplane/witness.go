package dataplane

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/client"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

// witness checks that the ledger has only grown since this source's workers last saw it. What they saw is in the
// application's database, out of reach of the control plane's administrator. An alarm stays until ResetWitness; it
// does not block the worker, since people's erasures should not wait for an inquiry.
func (s *supervisor) witness(ctx context.Context) {
	if time.Since(s.lastWitness) < s.Interval {
		return
	}
	s.lastWitness = time.Now()
	alarm, err := s.observeLedger(ctx)
	switch {
	case err != nil && ctx.Err() == nil:
		s.Logger.WarnContext(ctx, "the ledger could not be witnessed", "error", describe(err))
	case err == nil && alarm != s.alarm:
		if s.alarm = alarm; alarm != "" {
			s.Logger.ErrorContext(ctx, "ledger alarm", "alarm", alarm)
		}
	}
}

func (s *supervisor) observeLedger(ctx context.Context) (alarm string, err error) {
	var note []byte
	var keys []string
	var seen ledger.Checkpoint
	err = s.db.QueryRow(ctx, "SELECT checkpoint, keys, coalesce(alarm, '') FROM vilop.witness").Scan(&note, &keys, &alarm)
	switch {
	case errors.Is(err, pgx.ErrNoRows):
	case err != nil || alarm != "":
		return alarm, err
	default:
		if seen, err = ledger.OpenCheckpoint(note, keys...); err != nil {
			return "", fmt.Errorf("the stored checkpoint: %w", err)
		}
	}
	offered, err := s.client.Checkpoint(ctx, seen.Size)
	if problem, answered := errors.AsType[*client.Problem](err); answered && problem.Code == wire.CodeLedgerRewritten {
		return s.raiseAlarm(ctx, "the control plane finds that its ledger no longer extends its own last checkpoint", "")
	} else if err != nil {
		return "", err
	}
	now, err := ledger.OpenCheckpoint([]byte(offered.Note), offered.Keys...)
	if err != nil {
		return "", err
	}
	if err := ledger.CheckConsistency(seen, now, offered.Proof); err != nil {
		return s.raiseAlarm(ctx, fmt.Sprintf("the ledger of %d entries does not extend the one of %d that this source saw: %v", now.Size, seen.Size, err), offered.Note)
	}
	// Only the checkpoint that the proof started from is replaced, so each stored one extends all before it.
	_, err = s.db.Exec(ctx, `INSERT INTO vilop.witness AS w (checkpoint, tree_size, keys) VALUES ($1, $2, $3)
		ON CONFLICT (one_row) DO UPDATE SET checkpoint = $1, tree_size = $2, keys = $3 WHERE w.checkpoint = $4 AND w.tree_size < $2 AND w.alarm IS NULL`,
		[]byte(offered.Note), now.Size, offered.Keys, note)
	return "", err
}

func (s *supervisor) raiseAlarm(ctx context.Context, alarm, conflict string) (string, error) {
	_, err := s.db.Exec(ctx, "UPDATE vilop.witness SET alarm = $1, conflict = nullif($2::bytea, '') WHERE alarm IS NULL", alarm, []byte(conflict))
	return alarm, err
}

// Witnessed is what a source's workers last saw of the ledger.
type Witnessed struct {
	// Checkpoint is a signed note, which `vilop ledger verify` can hold an export against.
	Checkpoint string
	// Alarm is set if they then saw the ledger rewritten, and Conflict is the checkpoint that showed it, if one did.
	Alarm, Conflict string
}

// Witness returns what the workers saw. With reset it also forgets it, which ends an alarm. It needs DB.
func Witness(ctx context.Context, config Config, reset bool) (Witnessed, error) {
	return atSite(ctx, config, func(s *site) (w Witnessed, err error) {
		const columns = "convert_from(checkpoint, 'UTF8'), coalesce(alarm, ''), convert_from(coalesce(conflict, ''), 'UTF8')"
		sql := "SELECT " + columns + " FROM vilop.witness"
		if reset {
			sql = "DELETE FROM vilop.witness RETURNING " + columns
		}
		if err = s.db.QueryRow(ctx, sql).Scan(&w.Checkpoint, &w.Alarm, &w.Conflict); errors.Is(err, pgx.ErrNoRows) {
			err = errors.New("no worker has seen a checkpoint yet")
		}
		return w, err
	})
}
