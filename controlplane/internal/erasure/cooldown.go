package erasure

import (
	"context"
	"errors"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

// EndCooldowns queues a batch of each tenant's due requests, and reports whether more may be due.
func EndCooldowns(ctx context.Context, store *chain.Store) (more bool, err error) {
	tenants, err := chain.IDs(ctx, store.Pool, `
		SELECT id FROM control.tenants t
		WHERE (SELECT min(due_at) FROM control.erasures WHERE state = 'WAITING_COOLDOWN' AND tenant_id = t.id) <= now()`)
	for _, tenant := range tenants {
		err = errors.Join(err, Update(ctx, store, tenant, func(set *Set) error {
			due, err := set.Select(ctx, `
				SELECT id FROM control.erasures WHERE state = 'WAITING_COOLDOWN' AND tenant_id = $1 AND due_at <= $2 ORDER BY due_at LIMIT $3`,
				tenant, set.Now, wire.MaxBatch)
			for _, r := range due {
				set.Touch(r, ledger.Event{Type: ledger.ErasureDue, Actor: chain.System})
			}
			more = more || len(due) == wire.MaxBatch
			return err
		}))
	}
	return more && err == nil, err
}
