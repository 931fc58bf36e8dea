package dataplane

import (
	"context"
	"errors"

	"github.com/vilop/vilop/dataplane/internal/upkeep"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/vault"
)

// Inactive counts the people whose inactivity period has ended, or will within the warning's. Each is counted once.
type Inactive struct {
	// ToWarn would be mailed now, and erased once the warning has run out. Warned have been mailed already.
	ToWarn, Warned int
	// Unreachable cannot be warned, and Held are under a hold. Neither is erased.
	Unreachable, Held int
}

// CountInactive is a dry run of the manifest's inactivity policy: it sends and changes nothing. It needs Manifest,
// which may be a draft, and DB, and the keys if a worker has run there.
func CountInactive(ctx context.Context, config Config) (Inactive, error) {
	return atSite(ctx, config, func(s *site) (counts Inactive, err error) {
		m, err := manifest.Load(s.Manifest)
		if err != nil {
			return counts, err
		}
		if m.Inactivity == nil {
			return counts, errors.New("the manifest has no `inactivity` policy")
		}
		p, err := s.compile(ctx, m)
		if err != nil {
			return counts, err
		}
		v, err := vault.Open(ctx, s.vaultConfig())
		if err != nil && !errors.Is(err, vault.ErrNotCreated) {
			return counts, err
		}
		tallies := map[upkeep.Standing]*int{
			upkeep.Unwarned: &counts.ToWarn, upkeep.Warned: &counts.Warned, upkeep.Unreachable: &counts.Unreachable, upkeep.Held: &counts.Held,
		}
		err = upkeep.EachDormant(ctx, s.db, p, func(page []upkeep.Dormant) error {
			standings, err := upkeep.Standings(ctx, s.db, v, page)
			for _, standing := range standings {
				*tallies[standing]++
			}
			return err
		})
		return counts, err
	})
}
