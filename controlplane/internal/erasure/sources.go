package erasure

import (
	"context"
	"slices"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

var unsettledStates = append([]lifecycle.State{lifecycle.Failed}, lifecycle.OpenStates...)

// Extend gives a new source a task in each unsettled request, so that one made a month ago still reaches every database.
// In a failed request the task waits for the retry. Sealed identifiers cannot be passed on to another source.
func Extend(tx *chain.Tx, source uid.ID) {
	tx.Queue(`
		INSERT INTO control.tasks (erasure_id, source_id, tenant_id, id, not_before, attempts, started, held, code, outcome, reason, status, offered)
		SELECT id, $2, $1, gen_random_uuid(), due_at, 0, false, false, '', '',
		       CASE state WHEN 'FAILED' THEN 'the source was added after the request had failed' ELSE '' END,
		       CASE state WHEN 'FAILED' THEN 'failed' ELSE 'pending' END, state NOT IN ('WAITING_COOLDOWN', 'FAILED') AND NOT held
		FROM control.erasures WHERE state = ANY($3) AND tenant_id = $1 AND subject_id IS NOT NULL AND origin = $4`,
		tx.Tenant, source, unsettledStates, string(wire.OriginRequest))
}

// Withdraw gives up on a source's unfinished tasks, a batch at a time, so that their requests can settle.
func Withdraw(ctx context.Context, store *chain.Store, tenant, source uid.ID, actor string) error {
	ids, err := chain.IDs(ctx, store.Pool, `
		SELECT e.id FROM control.erasures e JOIN control.tasks t ON t.erasure_id = e.id AND t.source_id = $2
		WHERE e.state = ANY($3) AND e.tenant_id = $1`, tenant, source, unsettledStates)
	if err != nil {
		return err
	}
	for batch := range slices.Chunk(ids, wire.MaxBatch) {
		err := Update(ctx, store, tenant, func(set *Set) error {
			requests, err := set.Load(ctx, batch)
			for _, r := range requests {
				if r.Task(source).Withdraw() {
					set.Record(r, ledger.Event{Type: ledger.ErasureWithdrawn, Actor: actor, SourceID: source.String()})
				}
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
