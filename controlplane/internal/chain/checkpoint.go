package chain

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"golang.org/x/mod/sumdb/note"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

// Signed is a checkpoint with its signed note.
type Signed struct {
	ledger.Checkpoint
	Note string
}

// Checkpoint returns a checkpoint of everything committed so far, and signs one if there is none yet. It refuses to
// sign a tree that does not extend the last one signed.
func (s *Store) Checkpoint(ctx context.Context, tenant uid.ID) (Signed, error) {
	last := Signed{Checkpoint: ledger.Checkpoint{Origin: origin(tenant)}}
	var size int64
	var edge, signer, lastRoot []byte
	err := s.Pool.QueryRow(ctx, `
		SELECT h.size, h.edge, k.signer, coalesce(c.size, 0), c.root, coalesce(c.note, '')
		FROM control.ledger_heads h
		JOIN control.ledger_keys k ON k.tenant_id = h.tenant_id AND k.retired_at IS NULL
		LEFT JOIN (SELECT * FROM control.ledger_checkpoints WHERE tenant_id = $1 ORDER BY size DESC LIMIT 1) c ON true
		WHERE h.tenant_id = $1`, tenant).Scan(&size, &edge, &signer, &last.Size, &lastRoot, &last.Note)
	if err != nil {
		return Signed{}, fmt.Errorf("read the ledger's head: %w", err)
	}
	copy(last.Root[:], lastRoot)
	tree, err := ledger.RestoreTree(size, edge)
	if err != nil {
		return Signed{}, rewritten(err)
	}
	next := ledger.Checkpoint{Origin: last.Origin, Size: size, Root: tree.Root()}
	if next == last.Checkpoint {
		return last, nil
	}
	proof, err := s.ProveConsistency(ctx, tenant, last.Size, size)
	if err != nil {
		return Signed{}, err
	}
	if err := ledger.CheckConsistency(last.Checkpoint, next, proof); err != nil {
		return Signed{}, rewritten(err)
	}
	return s.sign(ctx, tenant, next, signer)
}

func (s *Store) sign(ctx context.Context, tenant uid.ID, checkpoint ledger.Checkpoint, encryptedKey []byte) (Signed, error) {
	signer, err := s.openSigner(ctx, tenant, encryptedKey)
	if err != nil {
		return Signed{}, err
	}
	signed, err := note.Sign(&note.Note{Text: checkpoint.Text()}, signer)
	if err != nil {
		return Signed{}, fmt.Errorf("sign a checkpoint: %w", err)
	}
	// Ed25519 is deterministic and a new key makes a new size, so whoever got here first wrote the same note.
	_, err = s.Pool.Exec(ctx, `
		INSERT INTO control.ledger_checkpoints (tenant_id, size, root, note) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING`,
		tenant, checkpoint.Size, checkpoint.Root[:], string(signed))
	return Signed{Checkpoint: checkpoint, Note: string(signed)}, err
}

// SignAll brings every tenant's checkpoint up to date.
func (s *Store) SignAll(ctx context.Context) error {
	behind, err := IDs(ctx, s.Pool, `
		SELECT tenant_id FROM control.ledger_heads h
		WHERE size IS DISTINCT FROM (SELECT max(size) FROM control.ledger_checkpoints WHERE tenant_id = h.tenant_id)`)
	for _, tenant := range behind {
		if _, failure := s.Checkpoint(ctx, tenant); failure != nil {
			err = errors.Join(err, fmt.Errorf("tenant %s: %w", tenant, failure))
		}
	}
	return err
}

func rewritten(cause error) error {
	return api.Errorf(http.StatusInternalServerError, wire.CodeLedgerRewritten, "the stored ledger contradicts itself: %v", cause)
}
