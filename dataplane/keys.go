package dataplane

import (
	"context"
	"errors"

	"github.com/vilop/vilop/vault"
)

// RotateKeys rewraps every key under MasterKey, while workers run. It needs DB and the keys, PreviousMasterKey
// included if the master key is a new one. Call it again to resume.
func RotateKeys(ctx context.Context, config Config, progress func(done, total int64)) error {
	_, err := withVault(ctx, config, func(_ *site, v *vault.Vault) (struct{}, error) { return struct{}{}, v.Rotate(ctx, progress) })
	return err
}

// MoveKeys moves a vault's keys from DB to KeyDB, and returns their number. It needs the keys too.
func MoveKeys(ctx context.Context, config Config) (int, error) {
	return atSite(ctx, config, func(s *site) (int, error) {
		if s.keyDB == nil {
			return 0, errors.New("name the key database to move the keys to")
		}
		if err := s.migrate(ctx); err != nil {
			return 0, err
		}
		return vault.MoveKeys(ctx, s.vaultConfig())
	})
}
