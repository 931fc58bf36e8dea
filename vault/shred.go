package vault

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/internal/appschema"
)

// Due locks and returns parcels whose retention has ended, by the database's clock, and whose subject is not held.
// Parcels that another worker has locked are passed over. The transaction must have run RespectHolds.
func Due(ctx context.Context, tx pgx.Tx, limit int) ([]Label, error) {
	return collect[Label](ctx, tx, "SELECT "+labelColumns+` FROM vilop.parcels p
		WHERE shredded_at IS NULL AND shred_at <= now() AND `+appschema.NotHeld+` ORDER BY shred_at LIMIT $1 FOR UPDATE SKIP LOCKED`, limit)
}

// Unshredded locks and returns the named parcels that still have their keys, due or not.
func Unshredded(ctx context.Context, tx pgx.Tx, ids []uuid.UUID) ([]Label, error) {
	return collect[Label](ctx, tx, "SELECT "+labelColumns+" FROM vilop.parcels p WHERE shredded_at IS NULL AND id = ANY ($1) FOR UPDATE", ids)
}

// Shred deletes the keys of locked parcels, and their ciphertext and lookups. It returns the parcels whose notice had
// not been sent. Those that are not cleaned go on to AwaitingCleanup.
func (v *Vault) Shred(ctx context.Context, tx pgx.Tx, parcels []Label, cleaned func(Label) bool) (unannounced []uuid.UUID, err error) {
	ids := column(parcels, func(l Label) [16]byte { return l.ID })
	deleteKeys := func(keys pgx.Tx) error {
		_, err := keys.Exec(ctx, v.keySQL("DELETE FROM KEYS.parcel_keys WHERE parcel_id = ANY ($1)"), ids)
		return err
	}
	var separate bool
	switch err = tx.QueryRow(ctx, "SELECT separate_keys FROM vilop.vault").Scan(&separate); {
	case err != nil:
	case separate != v.SeparateKeys():
		err = errKeysMoved
	case separate:
		err = v.inKeyDB(ctx, deleteKeys)
	default:
		err = deleteKeys(tx)
	}
	if err != nil {
		return nil, err
	}
	err = tx.QueryRow(ctx, `
		WITH parts AS (DELETE FROM vilop.parcel_parts WHERE parcel_id = ANY ($1)),
		shredded AS (
			UPDATE vilop.parcels p SET shredded_at = now(), sealed = NULL, contact = NULL, lookups = NULL, notice_at = NULL,
			       cleanup_at = CASE WHEN NOT s.cleaned THEN now() END
			FROM unnest($1::uuid[], $2::bool[]) s (id, cleaned) WHERE p.id = s.id)
		SELECT ARRAY(SELECT id FROM vilop.parcels WHERE id = ANY ($1) AND notice_at IS NOT NULL)`,
		ids, column(parcels, cleaned)).Scan(&unannounced)
	return unannounced, err
}

// AwaitingCleanup locks and returns shredded parcels whose rows have yet to be dealt with, as Due does.
func AwaitingCleanup(ctx context.Context, tx pgx.Tx, limit int) ([]Label, error) {
	return collect[Label](ctx, tx, "SELECT "+labelColumns+` FROM vilop.parcels p
		WHERE cleanup_at <= now() AND `+appschema.NotHeld+` ORDER BY cleanup_at LIMIT $1 FOR UPDATE SKIP LOCKED`, limit)
}

// SettleCleanup ends the wait of the parcels that were cleaned, and has the others tried again after a pause.
func SettleCleanup(ctx context.Context, tx pgx.Tx, parcels []Label, cleaned func(Label) bool, pause time.Duration) error {
	_, err := tx.Exec(ctx, `UPDATE vilop.parcels p SET cleanup_at = CASE WHEN NOT s.cleaned THEN clock_timestamp() + $3::interval END
		FROM unnest($1::uuid[], $2::bool[]) s (id, cleaned) WHERE p.id = s.id`,
		column(parcels, func(l Label) [16]byte { return l.ID }), column(parcels, cleaned), pause)
	return err
}

// SweepKeys deletes keys in the separate key database that are overdue and have no parcel: those of erasures that
// rolled back, or that a restore undid.
func (v *Vault) SweepKeys(ctx context.Context) error {
	if !v.SeparateKeys() {
		return nil
	}
	// A parcel with a short period may be due before its transaction has committed.
	const grace = time.Hour
	var now time.Time
	if err := v.config.DB.QueryRow(ctx, "SELECT now()").Scan(&now); err != nil {
		return err
	}
	for after := uuid.Nil; ; {
		var overdue, orphans []uuid.UUID
		err := v.config.KeyDB.QueryRow(ctx, `SELECT ARRAY(SELECT parcel_id FROM vilop_keys.parcel_keys
			WHERE shred_at < $1 AND parcel_id > $2 AND keyring_id IN (SELECT id FROM vilop_keys.keyring WHERE source_id = $3)
			ORDER BY parcel_id LIMIT 10000)`, now.Add(-grace), after, v.sourceID).Scan(&overdue)
		if err != nil || len(overdue) == 0 {
			return err
		}
		err = v.config.DB.QueryRow(ctx, `SELECT ARRAY(SELECT k FROM unnest($1::uuid[]) k
			WHERE NOT EXISTS (SELECT FROM vilop.parcels WHERE id = k AND shredded_at IS NULL))`, overdue).Scan(&orphans)
		if err == nil {
			_, err = v.config.KeyDB.Exec(ctx, "DELETE FROM vilop_keys.parcel_keys WHERE parcel_id = ANY ($1)", orphans)
		}
		if err != nil {
			return err
		}
		after = overdue[len(overdue)-1]
	}
}
