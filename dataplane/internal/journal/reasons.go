package journal

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"

	"github.com/jackc/pgx/v5"
)

// KeepReason stores an operator's words inside the VPC, and returns the digest that stands for them in a receipt.
func KeepReason(ctx context.Context, tx pgx.Tx, reason string) (string, error) {
	salt := make([]byte, sha256.Size)
	rand.Read(salt)
	sum := sha256.Sum256(append(salt[:len(salt):len(salt)], reason...))
	digest := hex.EncodeToString(sum[:])
	_, err := tx.Exec(ctx, "INSERT INTO vilop.reasons VALUES ($1, $2, $3)", digest, salt, reason)
	return digest, err
}
