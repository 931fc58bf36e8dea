package desk

import (
	"context"
	"errors"
	"strconv"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/desk/casestore"
	"github.com/vilop/vilop/controlplane/internal/desk/nominee"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

const sweepBatch = 100

// Timers are sweeps that every control plane runs. Each decides again under the tenant's lock, so each thing happens once.
func (d *Desk) Timers() map[string]func(context.Context) (bool, error) {
	return map[string]func(context.Context) (bool, error){
		"follow cases' erasures": d.followErasures, "alert about cases": d.alertDeadlines, "shred cases": d.shred,
	}
}

// KeepHouse does what need not happen within the second.
func (d *Desk) KeepHouse(ctx context.Context) error {
	return errors.Join(d.dropOrphans(ctx), d.sendDigests(ctx), casestore.ForgetQuotas(ctx, d.Store))
}

// due runs a query for a tenant and a case, and groups a batch of its rows by tenant.
func (d *Desk) due(ctx context.Context, sql string) (cases map[uid.ID][]uid.ID, more bool, err error) {
	cases = map[uid.ID][]uid.ID{}
	var tenant, id uid.ID
	rows, _ := d.Store.Pool.Query(ctx, sql+" LIMIT "+strconv.Itoa(sweepBatch))
	found, err := pgx.ForEachRow(rows, []any{&tenant, &id}, func() error {
		cases[tenant] = append(cases[tenant], id)
		return nil
	})
	return cases, found.RowsAffected() == sweepBatch, err
}

// sweep changes each case that is due in a transaction of its own, so that one that fails holds up no other.
func (d *Desk) sweep(ctx context.Context, sql string, act func(*Work) error) (more bool, err error) {
	cases, more, err := d.due(ctx, sql)
	for tenant, ids := range cases {
		for _, id := range ids {
			err = errors.Join(err, d.Change(ctx, Ref{tenant, id, chain.System}, act))
		}
	}
	return more && err == nil, err
}

func (d *Desk) followErasures(ctx context.Context) (bool, error) {
	return d.sweep(ctx, `
		SELECT c.tenant_id, c.id FROM control.cases c
		WHERE c.erasure_id IS NOT NULL AND c.erasure_state <> (SELECT state FROM control.erasures WHERE id = c.erasure_id AND tenant_id = c.tenant_id)`,
		func(w *Work) error {
			found, err := erasure.Read(ctx, w.set, w.set.Tenant, []uid.ID{w.Erasure.ID})
			if r := found[w.Erasure.ID]; r != nil {
				w.ErasureMoved(w.Step, r.State, r.DueAt.UTC())
			}
			return err
		})
}

// shred leaves a case while a legal hold covers its subject.
func (d *Desk) shred(ctx context.Context) (bool, error) {
	const ripe = "SELECT tenant_id, id FROM control.cases e WHERE shred_at <= now() AND " + erasure.NotHeld
	return d.sweep(ctx, ripe, func(w *Work) error {
		var still bool
		err := w.set.QueryRow(ctx, "SELECT EXISTS ("+ripe+" AND id = $1)", w.ID).Scan(&still)
		if still {
			w.Shred(w.Step)
		}
		return err
	})
}

func (d *Desk) dropOrphans(ctx context.Context) (err error) {
	for more := true; more; {
		more, err = d.sweep(ctx, nominee.Orphans, func(w *Work) error {
			dropped, err := nominee.DropOrphans(ctx, w.set.Tx, w.ID)
			for _, id := range dropped {
				w.NominationErased(w.Step, id)
			}
			return err
		})
	}
	return err
}
