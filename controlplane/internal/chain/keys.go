package chain

import (
	"context"
	"crypto/rand"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"golang.org/x/mod/sumdb/note"

	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/ledger"
)

const purposeSigner secret.Purpose = "ledger key"

// Key is the public half of a key that signs, or once signed, a tenant's checkpoints.
type Key struct {
	Key       string     `json:"key"` // a note verifier key
	CreatedAt time.Time  `json:"created_at"`
	RetiredAt *time.Time `json:"retired_at,omitzero"`
}

func origin(tenant uid.ID) string { return "vilop/" + tenant.String() }

// newKey retires the present key, if there is one, and announces its successor in the given event.
func (tx *Tx) newKey(announcement ledger.Event) (string, error) {
	signer, verifier, err := note.GenerateKey(rand.Reader, origin(tx.Tenant))
	if err != nil {
		return "", err
	}
	announcement.LedgerKey = verifier
	tx.Queue("UPDATE control.ledger_keys SET signer = NULL, retired_at = $2 WHERE tenant_id = $1 AND retired_at IS NULL", tx.Tenant, tx.Now)
	tx.Queue("INSERT INTO control.ledger_keys (tenant_id, seq, verifier, signer, created_at) VALUES ($1, $2, $3, $4, $5)",
		tx.Tenant, tx.Append(announcement), verifier, tx.Keys.Encrypt(purposeSigner, tx.Tenant, []byte(signer)), tx.Now)
	return verifier, nil
}

// RotateKey signs later checkpoints with a new key, and returns its public half. The old private key is destroyed.
func (s *Store) RotateKey(ctx context.Context, tenant uid.ID, actor string) (verifier string, err error) {
	// The old key's last act is to vouch for everything up to now.
	if _, err := s.Checkpoint(ctx, tenant); err != nil {
		return "", err
	}
	err = s.Update(ctx, tenant, func(tx *Tx) (err error) {
		verifier, err = tx.newKey(ledger.Event{Type: ledger.LedgerKeyRotated, Actor: actor})
		return err
	})
	return verifier, err
}

// Keys lists a tenant's keys, the present one first.
func (s *Store) Keys(ctx context.Context, tenant uid.ID) ([]Key, error) {
	rows, _ := s.Pool.Query(ctx, `
		SELECT verifier, created_at AT TIME ZONE 'UTC', retired_at AT TIME ZONE 'UTC'
		FROM control.ledger_keys WHERE tenant_id = $1 ORDER BY seq DESC`, tenant)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Key])
}

// Signer returns a tenant's present key and its verifier key. What it signs must not be mistakable for a checkpoint.
func (s *Store) Signer(ctx context.Context, tenant uid.ID) (signer note.Signer, verifier string, err error) {
	var encrypted []byte
	err = s.Pool.QueryRow(ctx, "SELECT signer, verifier FROM control.ledger_keys WHERE tenant_id = $1 AND retired_at IS NULL", tenant).Scan(&encrypted, &verifier)
	if err == nil {
		signer, err = s.openSigner(ctx, tenant, encrypted)
	}
	return signer, verifier, err
}

func (s *Store) openSigner(ctx context.Context, tenant uid.ID, encrypted []byte) (note.Signer, error) {
	keys, err := s.Secrets.For(ctx, tenant)
	if err != nil {
		return nil, err
	}
	key, err := keys.Decrypt(purposeSigner, tenant, encrypted)
	if err != nil {
		return nil, err
	}
	signer, err := note.NewSigner(string(key))
	if err != nil {
		return nil, fmt.Errorf("read the ledger's key: %w", err)
	}
	return signer, nil
}
