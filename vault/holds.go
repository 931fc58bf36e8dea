package vault

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
)

// An erasure or a shred shares this lock, and a change of holds takes it alone. So once a hold has been placed,
// nothing that missed it is still running.
const holdsLock = `hashtextextended('vilop holds', 0)`

// RespectHolds is SQL for the start of a transaction that erases or shreds.
const RespectHolds = "SELECT pg_advisory_xact_lock_shared(" + holdsLock + ")"

const changeHolds = "SELECT pg_advisory_xact_lock(" + holdsLock + ")"

// ErrNoSuchHold means that no hold with an id was placed on the worker's side and is in force.
var ErrNoSuchHold = errors.New("no such hold is in force; one that was placed through the API is released there")

// Hold stops a subject's erasure and the shredding of her parcels. Of one placed through the API, the vault keeps
// neither the subject id nor the words.
type Hold struct {
	ID        string
	FromAPI   bool
	SubjectID string
	Author    string
	Reason    string
	PlacedAt  time.Time
}

const holdColumns = "id, from_api, coalesce(subject_id, ''), coalesce(author, ''), coalesce(reason, ''), placed_at"

// Holds lists the holds in force.
func (v *Vault) Holds(ctx context.Context) ([]Hold, error) {
	return collect[Hold](ctx, v.config.DB, "SELECT "+holdColumns+" FROM vilop.holds ORDER BY placed_at, id")
}

// Held reports, for each subject, whether she is held. The transaction must have run RespectHolds.
func Held(ctx context.Context, tx pgx.Tx, subjectRefs [][]byte) ([]bool, error) {
	var held []bool
	err := tx.QueryRow(ctx, `SELECT ARRAY(SELECT EXISTS (SELECT FROM vilop.holds WHERE subject_ref = ref)
		FROM unnest($1::bytea[]) WITH ORDINALITY s (ref, n) ORDER BY n)`, subjectRefs).Scan(&held)
	return held, err
}

// PlaceHold places a hold that the control plane cannot lift.
func (v *Vault) PlaceHold(ctx context.Context, tx pgx.Tx, hold Hold) error {
	if _, err := tx.Exec(ctx, changeHolds); err != nil {
		return err
	}
	_, err := tx.Exec(ctx, `INSERT INTO vilop.holds (id, from_api, subject_ref, subject_id, author, reason)
		VALUES ($1, false, $2, $3, $4, $5) ON CONFLICT DO NOTHING`, hold.ID, v.SubjectRef(hold.SubjectID), hold.SubjectID, hold.Author, hold.Reason)
	return err
}

// ReleaseHold ends a hold of PlaceHold, and returns it.
func ReleaseHold(ctx context.Context, tx pgx.Tx, id string) (Hold, error) {
	released, err := collect[Hold](ctx, tx, "DELETE FROM vilop.holds WHERE NOT from_api AND id = $1 RETURNING "+holdColumns, id)
	if err != nil {
		return Hold{}, err
	}
	if len(released) == 0 {
		return Hold{}, ErrNoSuchHold
	}
	return released[0], nil
}

// HoldsVersion is the version of the API's holds that SyncHolds last copied.
func (v *Vault) HoldsVersion(ctx context.Context) (int64, error) {
	var version int64
	err := v.config.DB.QueryRow(ctx, "SELECT holds_version FROM vilop.vault").Scan(&version)
	return version, err
}

// SyncHolds makes the copy of the API's holds equal to the list, unless another worker has copied a newer one meanwhile.
func (v *Vault) SyncHolds(ctx context.Context, version int64, holds []Hold) error {
	return v.copyHolds(ctx, &version, holds)
}

// AddHolds adds to the copy of the API's holds, and lifts none. It is for the list of a control plane that was restored.
func (v *Vault) AddHolds(ctx context.Context, holds []Hold) error {
	return v.copyHolds(ctx, nil, holds)
}

func (v *Vault) copyHolds(ctx context.Context, version *int64, holds []Hold) error {
	ids := column(holds, func(h Hold) string { return h.ID })
	var batch pgx.Batch // one transaction
	batch.Queue(DurableCommit)
	batch.Queue(changeHolds)
	batch.Queue("DELETE FROM vilop.holds WHERE from_api AND id <> ALL ($1) AND $2 > (SELECT holds_version FROM vilop.vault)", ids, version)
	batch.Queue(`INSERT INTO vilop.holds (id, from_api, subject_ref) SELECT id, true, ref FROM unnest($1::text[], $2::bytea[]) h (id, ref)
		WHERE NOT EXISTS (SELECT FROM vilop.vault WHERE holds_version > $3) ON CONFLICT DO NOTHING`,
		ids, column(holds, func(h Hold) []byte { return v.SubjectRef(h.SubjectID) }), version)
	batch.Queue("UPDATE vilop.vault SET holds_version = $1 WHERE holds_version < $1", version)
	if err := v.config.DB.SendBatch(ctx, &batch).Close(); err != nil {
		return fmt.Errorf("copy the holds: %w", err)
	}
	return nil
}
