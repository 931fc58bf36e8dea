package outside

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/internal/appschema"
	"github.com/vilop/vilop/internal/wire"
)

// ErrNothingToConfirm means that a request has no such step, or that it is not one for a person's word.
var ErrNothingToConfirm = errors.New("the request has no step of that name which is manual, or has failed; see `vilop step list`")

// named is true of the parts of the step that $1 and $2 name. One that no request waits for goes by its erasure's id.
const named = "(request_id = $1::text::uuid OR request_id IS NULL AND erasure_id = $1::text::uuid) AND target = $2"

// Confirm ends a manual step on a person's word. Given inside the VPC, which is when Via is empty, that also ends a
// step that has failed. The control plane is not trusted with that, for it would destroy what a retry needs.
func (s Store) Confirm(ctx context.Context, word wire.StepErrand) error {
	return s.transact(ctx, func(tx pgx.Tx) error {
		digest, err := journal.KeepReason(ctx, tx, word.Reason)
		if err != nil {
			return err
		}
		rows, _ := tx.Query(ctx, `
			WITH confirmed AS (
				UPDATE vilop.step_parts SET done = true, sealed = NULL, due_at = NULL, lease = NULL, last_error = NULL, result = result || $5
				WHERE `+named+` AND (kind = $3 OR $4 AND last_error IS NOT NULL) RETURNING kind, erasure_id)
			SELECT DISTINCT kind, erasure_id::text FROM confirmed`,
			word.RequestID, word.Target, wire.StepManual, word.Via == "", wire.StepResult{ConfirmedBy: word.By, Via: word.Via, ReasonDigest: digest})
		steps, err := pgx.CollectRows(rows, pgx.RowToStructByPos[struct{ Kind, Erasure string }])
		if err != nil {
			return err
		}
		if len(steps) == 0 {
			return ErrNothingToConfirm
		}
		var entries []journal.Entry
		for _, step := range steps {
			done, err := conclude(ctx, tx, Job{step.Kind, word.Target}, []string{step.Erasure})
			if entries = append(entries, done...); err != nil {
				return err
			}
		}
		_, err = s.Append(ctx, tx, 0, entries...)
		return err
	})
}

// Read returns the parts of a step that are manual or have failed. Their Err says if they have no facts.
func (s Store) Read(ctx context.Context, requestID, target string) ([]*Part, error) {
	rows, _ := s.DB.Query(ctx, "SELECT "+partColumns+" FROM vilop.step_parts WHERE "+named+" AND (kind = $3 OR last_error IS NOT NULL) ORDER BY id",
		requestID, target, wire.StepManual)
	return s.collect(rows)
}

// Unfinished is a step that waits for no shred, and has yet to end.
type Unfinished struct {
	RequestID, Kind, Target string
	Since                   time.Time
	DueAt                   *time.Time
	Failures                int
	Error                   string
	// Held is set under a legal hold, and Locked if all that is left is kept by Object Lock.
	Held, Locked bool
}

// List returns the oldest unfinished steps.
func (s Store) List(ctx context.Context, limit int) ([]Unfinished, error) {
	rows, _ := s.DB.Query(ctx, `
		SELECT coalesce(request_id, erasure_id)::text, kind, target, min(since), min(due_at), max(failures), coalesce(max(last_error), ''),
		       bool_or(NOT `+appschema.NotHeld+`), bool_and(done)
		FROM vilop.step_parts p WHERE parcel_ids IS NULL AND sealed IS NOT NULL AND erasure_id IS NOT NULL
		GROUP BY 1, 2, 3 ORDER BY 4, 1, 3 LIMIT $1`, limit)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Unfinished])
}
