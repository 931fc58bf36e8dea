package audit

import (
	"context"
	"errors"
	"time"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

// expiryRound is how long RemoveExpired goes on with a backlog, well within the time that its job has.
const expiryRound = 30 * time.Second

// expiry is one tenant's progress through one category.
type expiry struct {
	tenant   uid.ID
	category Category
	from     time.Time // earlier events are held, and are not looked at again in this round
}

// RemoveExpired removes the details that are past their retention. Tenants take turns, a batch at a time, and what a
// round cannot finish is left to the next.
func RemoveExpired(ctx context.Context, store *chain.Store) error {
	tenants, err := chain.IDs(ctx, store.Pool, "SELECT id FROM control.tenants")
	var queue []expiry
	for _, tenant := range tenants {
		due, failure := expiring(ctx, store.Pool, tenant)
		queue, err = append(queue, due...), errors.Join(err, failure)
	}
	for began := time.Now(); len(queue) > 0 && time.Since(began) < expiryRound; queue = queue[1:] {
		next := queue[0]
		var removed []*row
		failure := store.Update(ctx, next.tenant, func(tx *chain.Tx) error {
			policy, err := loadPolicy(ctx, tx, tx.Tenant) // again, for the period may have been lengthened meanwhile
			if err == nil {
				removed, err = remove(ctx, tx, `
					SELECT key, seq, subject_key, occurred_at, NULL::uuid FROM control.audit_events e
					WHERE category = $2 AND tenant_id = $1 AND details IS NOT NULL AND occurred_at BETWEEN $3 AND $4 AND `+erasure.NotHeld+`
					ORDER BY occurred_at LIMIT $5`, tx.Tenant, next.category, next.from, policy.expired(next.category, tx.Now), MaxBatch)
			}
			return err
		})
		if err = errors.Join(err, failure); failure == nil && len(removed) == MaxBatch {
			next.from = removed[MaxBatch-1].occurredAt
			queue = append(queue, next)
		}
	}
	return err
}

// expiring finds, without the tenant's lock, the categories that have something to remove.
func expiring(ctx context.Context, db chain.Querier, tenant uid.ID) (due []expiry, err error) {
	policy, err := loadPolicy(ctx, db, tenant)
	if err != nil {
		return nil, err
	}
	for category := range policy.keep {
		var oldest *time.Time
		var now time.Time
		err := db.QueryRow(ctx, `
			SELECT now(), (SELECT occurred_at FROM control.audit_events e
			               WHERE category = $2 AND tenant_id = $1 AND details IS NOT NULL AND `+erasure.NotHeld+` ORDER BY occurred_at LIMIT 1)`,
			tenant, category).Scan(&now, &oldest)
		if err != nil {
			return nil, err
		}
		if oldest != nil && !oldest.After(policy.expired(category, now)) {
			due = append(due, expiry{tenant, category, *oldest})
		}
	}
	return due, nil
}
