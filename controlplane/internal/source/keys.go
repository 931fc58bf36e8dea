package source

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"errors"
	"net/http"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

const maxEscrowBytes = 16 << 10

// SigningKey is a key that signs, or once signed, a source's receipts.
type SigningKey struct {
	Public  ed25519.PublicKey
	Seq     int64 // the event that registered it
	Retired bool
}

// SigningKeys lists a source's keys, newest first.
func SigningKeys(ctx context.Context, db chain.Querier, tenant, id uid.ID) ([]SigningKey, error) {
	rows, _ := db.Query(ctx, `
		SELECT signing, seq, retired_at IS NOT NULL FROM control.source_keys WHERE tenant_id = $1 AND source_id = $2 ORDER BY seq DESC`,
		tenant, id)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[SigningKey])
}

// ResetKeys lets the next worker register new keys. The old ones stay on record, for the receipts that they signed.
func ResetKeys(ctx context.Context, tx *chain.Tx, id uid.ID, actor string) error {
	retired, err := tx.Exec(ctx, `
		UPDATE control.source_keys SET retired_at = $3 WHERE tenant_id = $1 AND source_id = $2 AND retired_at IS NULL`, tx.Tenant, id, tx.Now)
	if retired.RowsAffected() > 0 {
		tx.Append(ledger.Event{Type: ledger.SourceKeysReset, Actor: actor, SourceID: id.String()})
	}
	return err
}

func pinnedKeys(ctx context.Context, db chain.Querier, tenant, id uid.ID) (keys wire.WorkerKeys, found bool, err error) {
	err = db.QueryRow(ctx, `
		SELECT signing, sealing, escrow FROM control.source_keys WHERE tenant_id = $1 AND source_id = $2 AND retired_at IS NULL`,
		tenant, id).Scan(&keys.Signing, &keys.Sealing, &keys.Escrow)
	if errors.Is(err, pgx.ErrNoRows) {
		return keys, false, nil
	}
	return keys, err == nil, err
}

func (h handlers) registerKeys(ctx context.Context, call *api.Call) error {
	var keys wire.WorkerKeys
	if err := call.DecodeFromWorker(&keys, wire.MaxBodyBytes); err != nil {
		return err
	}
	if len(keys.Signing) != ed25519.PublicKeySize {
		return api.Invalid("signing must be an Ed25519 public key of %d bytes", ed25519.PublicKeySize)
	}
	if _, err := wire.SealIdentifiers(wire.Identifiers{}, keys.Sealing, ""); err != nil {
		return api.Invalid("sealing must be an X25519 public key")
	}
	if len(keys.Escrow) > maxEscrowBytes {
		return api.Invalid("escrow is longer than %d bytes", maxEscrowBytes)
	}
	err := h.store.Update(ctx, call.Tenant, func(tx *chain.Tx) error {
		switch pinned, found, err := pinnedKeys(ctx, tx, tx.Tenant, call.Source); {
		case err != nil:
			return err
		case !found:
			seq := tx.Append(ledger.Event{
				Type: ledger.SourceKeysRegistered, Actor: call.Actor(), SourceID: call.Source.String(),
				SigningKey: keys.Signing, SealingKey: keys.Sealing,
			})
			tx.Queue("INSERT INTO control.source_keys (tenant_id, source_id, seq, signing, sealing, escrow) VALUES ($1, $2, $3, $4, $5, $6)",
				tx.Tenant, call.Source, seq, keys.Signing, keys.Sealing, keys.Escrow)
		case !bytes.Equal(pinned.Signing, keys.Signing) || !bytes.Equal(pinned.Sealing, keys.Sealing):
			return api.Conflict("keys_pinned", "the source has other keys: check that this credential is for this database, or run `vilop source reset-keys`")
		case len(keys.Escrow) > 0:
			tx.Queue("UPDATE control.source_keys SET escrow = $3 WHERE tenant_id = $1 AND source_id = $2 AND retired_at IS NULL",
				tx.Tenant, call.Source, keys.Escrow)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return call.NoContent(http.StatusNoContent)
}
