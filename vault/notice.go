package vault

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/internal/appschema"
)

// Notice is a parcel whose subject is due to be told of its shred.
type Notice struct {
	Label
	// Left is the time until the shred.
	Left time.Duration

	KeyID   uuid.UUID
	Contact []byte // sealed; see Address
}

// ClaimNotices returns due notices, and puts each off by retry so that no other worker takes it meanwhile. It holds
// no lock afterwards, so a slow mail server cannot delay a shred.
func (v *Vault) ClaimNotices(ctx context.Context, limit int, retry time.Duration) ([]Notice, error) {
	// A later erasure of the same person may have written a parcel that outlasts this one, and carries the notice.
	return collect[Notice](ctx, v.config.DB, `
		WITH due AS (
			SELECT id, EXISTS (SELECT FROM vilop.parcels later WHERE later.subject_ref = p.subject_ref AND later.person = p.person
			                   AND later.shred_at > p.shred_at AND later.contact IS NOT NULL) AS superseded
			FROM vilop.parcels p WHERE notice_at <= now() AND shred_at > now() AND `+appschema.NotHeld+`
			ORDER BY notice_at LIMIT $1 FOR UPDATE SKIP LOCKED),
		claimed AS (
			UPDATE vilop.parcels p SET notice_at = CASE WHEN NOT superseded THEN now() + $2::interval END
			FROM due WHERE p.id = due.id RETURNING p.*)
		SELECT `+labelColumns+", p.shred_at - now(), p.key_id, p.contact FROM claimed p WHERE notice_at IS NOT NULL", limit, retry)
}

// Address decrypts the subject's email address and nothing else. It is "" if she had none.
func (v *Vault) Address(ctx context.Context, notice Notice) (string, error) {
	if notice.Contact == nil {
		return "", nil
	}
	aead, err := v.parcelKey(ctx, notice.Label, notice.KeyID)
	if err != nil {
		return "", err
	}
	address, err := v.unseal(aead, notice.Label, contactName, notice.Contact)
	return string(address), err
}

// SettleNotice ends the attempts at a notice. It returns false if they had ended already.
func SettleNotice(ctx context.Context, tx pgx.Tx, parcelID uuid.UUID) (bool, error) {
	settled, err := tx.Exec(ctx, "UPDATE vilop.parcels SET notice_at = NULL WHERE id = $1 AND notice_at IS NOT NULL", parcelID)
	return settled.RowsAffected() > 0, err
}

// SettleNoticesOf ends the attempts at the notices that some requests have already had.
func SettleNoticesOf(ctx context.Context, tx pgx.Tx, requestIDs []string) error {
	if len(requestIDs) == 0 {
		return nil
	}
	_, err := tx.Exec(ctx, `UPDATE vilop.parcels SET notice_at = NULL
		WHERE notice_at <= now() AND request_ids && $1::text[]::uuid[]`, requestIDs)
	return err
}
