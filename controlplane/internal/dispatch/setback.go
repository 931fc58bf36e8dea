package dispatch

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

// SetBack applies a source's setbacks. One whose lease does not hold its task any more is ignored: this is the fence.
func (d *Dispatcher) SetBack(ctx context.Context, set *erasure.Set, from uid.ID, setbacks []wire.Setback) error {
	if len(setbacks) == 0 {
		return nil
	}
	type claim struct{ lease, task uid.ID }
	claims := chain.Column(setbacks, func(s wire.Setback) (c claim) {
		c.lease, _ = uid.Parse(s.LeaseID)
		c.task, _ = uid.Parse(s.TaskID)
		return c
	})
	requests, err := set.Select(ctx, `
		SELECT t.erasure_id
		FROM control.leases l, unnest(l.erasure_ids) AS e,
		     LATERAL (SELECT erasure_id, id, lease_id FROM control.tasks WHERE erasure_id = e AND source_id = $2 LIMIT 1) t
		WHERE l.id = ANY($3) AND l.tenant_id = $1 AND l.source_id = $2 AND l.expires_at > $5 AND t.lease_id = l.id AND t.id = ANY($4)`,
		set.Tenant, from, chain.Column(claims, func(c claim) uid.ID { return c.lease }),
		chain.Column(claims, func(c claim) uid.ID { return c.task }), set.Now)
	if err != nil {
		return err
	}
	holding := make(map[claim]*lifecycle.Request, len(requests))
	for _, r := range requests {
		if task := r.Task(from); task.Status == lifecycle.TaskLeased {
			holding[claim{task.Lease, task.ID}] = r
		}
	}
	for i, setback := range setbacks {
		r := holding[claims[i]]
		if r == nil {
			continue
		}
		delete(holding, claims[i])
		setback.Reason = api.Clip(setback.Reason, wire.MaxReasonBytes)
		task := r.Task(from)
		task.SetBack(setback, set.Now, d.Retries)
		recordSetback(set, r, task, "")
	}
	return nil
}

// ExpireLeases takes back the tasks of each tenant's oldest expired lease, and reports whether there was one.
func (d *Dispatcher) ExpireLeases(ctx context.Context) (more bool, err error) {
	tenants, err := chain.IDs(ctx, d.Store.Pool, "SELECT DISTINCT tenant_id FROM control.leases WHERE expires_at <= now()")
	for _, tenant := range tenants {
		err = errors.Join(err, erasure.Update(ctx, d.Store, tenant, func(set *erasure.Set) error { return d.expire(ctx, set) }))
	}
	return len(tenants) > 0 && err == nil, err
}

func (d *Dispatcher) expire(ctx context.Context, set *erasure.Set) error {
	var lease, from uid.ID
	var ids []uid.ID
	// The second test of expires_at is repeated on the row as a concurrent renewal left it.
	err := set.QueryRow(ctx, `
		DELETE FROM control.leases
		WHERE id = (SELECT id FROM control.leases WHERE tenant_id = $1 AND expires_at <= $2 ORDER BY id LIMIT 1) AND expires_at <= $2
		RETURNING id, source_id, erasure_ids`, set.Tenant, set.Now).Scan(&lease, &from, &ids)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	}
	if err != nil {
		return err
	}
	requests, err := set.Load(ctx, ids)
	for _, r := range requests {
		if task := r.Task(from); task.Lease == lease {
			task.Expire(set.Now, d.Retries)
			recordSetback(set, r, task, chain.System)
		}
	}
	return err
}

// recordSetback makes an event of a source's failure, and of any other setback only if it changes the request's state.
func recordSetback(set *erasure.Set, r *lifecycle.Request, task *lifecycle.Task, actor string) {
	event := ledger.Event{Type: ledger.ErasureSetBack, Actor: actor, SourceID: task.Source.String(), Code: string(task.Code)}
	if task.Status == lifecycle.TaskFailed {
		set.Record(r, event)
	} else {
		set.Touch(r, event)
	}
}
