// Package source keeps a tenant's application databases as the control plane knows them: a name, the workers' public
// keys, and the workers that are alive.
package source

import (
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

// Source is one application database.
type Source struct {
	ID        uid.ID
	Name      string
	CreatedAt time.Time
	Retired   bool
	// The pinned keys, or nil until a worker has registered.
	SigningKey, SealingKey []byte
}

// All returns a tenant's sources by name, with the retired ones.
func All(ctx context.Context, db chain.Querier, tenant uid.ID) ([]Source, error) {
	rows, _ := db.Query(ctx, `
		SELECT s.id, s.name, s.created_at AT TIME ZONE 'UTC', s.retired_at IS NOT NULL, k.signing, k.sealing
		FROM control.sources s LEFT JOIN control.source_keys k ON k.source_id = s.id AND k.retired_at IS NULL
		WHERE s.tenant_id = $1 ORDER BY s.name, s.id`, tenant)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Source])
}

// Active returns the sources that get a task for each new request.
func Active(ctx context.Context, db chain.Querier, tenant uid.ID) ([]Source, error) {
	all, err := All(ctx, db, tenant)
	return slices.DeleteFunc(all, func(s Source) bool { return s.Retired }), err
}

// Names gives the name of each source that a tenant has or had.
func Names(ctx context.Context, db chain.Querier, tenant uid.ID) (map[uid.ID]string, error) {
	all, err := All(ctx, db, tenant)
	names := make(map[uid.ID]string, len(all))
	for _, s := range all {
		names[s.ID] = s.Name
	}
	return names, err
}

// Named finds an active source.
func Named(ctx context.Context, db chain.Querier, tenant uid.ID, name string) (Source, error) {
	active, err := Active(ctx, db, tenant)
	if err != nil {
		return Source{}, err
	}
	if i := slices.IndexFunc(active, func(s Source) bool { return s.Name == name }); i >= 0 {
		return active[i], nil
	}
	return Source{}, Unknown(name)
}

// Unknown is the error for a name that no source has.
func Unknown(name string) error {
	return api.NotFound("source as " + name + ": see `vilop source list`")
}

// Create adds a source unless the tenant has an active one of that name.
func Create(ctx context.Context, tx *chain.Tx, name, actor string) (source Source, created bool, err error) {
	if err := api.CheckName("source", name); err != nil {
		return Source{}, false, err
	}
	inserted, err := tx.Exec(ctx, `
		INSERT INTO control.sources (id, tenant_id, name, created_at) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING`,
		uid.New(), tx.Tenant, name, tx.Now)
	if err == nil {
		source, err = Named(ctx, tx, tx.Tenant, name)
	}
	if created = err == nil && inserted.RowsAffected() > 0; created {
		tx.Append(ledger.Event{Type: ledger.SourceCreated, Actor: actor, SourceID: source.ID.String()})
	}
	return source, created, err
}

// Retire stops a source from getting tasks. Its receipts and keys stay on record.
func Retire(tx *chain.Tx, id uid.ID, actor string) {
	tx.Queue("UPDATE control.sources SET retired_at = $3 WHERE tenant_id = $1 AND id = $2", tx.Tenant, id, tx.Now)
	tx.Queue("DELETE FROM control.workers WHERE tenant_id = $1 AND source_id = $2", tx.Tenant, id)
	tx.Append(ledger.Event{Type: ledger.SourceRetired, Actor: actor, SourceID: id.String()})
}

// State is what a source's workers must have caught up with.
func State(ctx context.Context, db chain.Querier, tenant, id uid.ID) (wire.SourceState, error) {
	var state wire.SourceState
	var head wire.JournalHead
	err := db.QueryRow(ctx, `
		SELECT s.head_seq, s.head_receipt_id, t.holds_version
		FROM control.sources s JOIN control.tenants t ON t.id = s.tenant_id WHERE s.tenant_id = $1 AND s.id = $2`,
		tenant, id).Scan(&head.Seq, &head.ReceiptID, &state.HoldsVersion)
	if head.Seq > 0 {
		state.Head = &head
	}
	return state, err
}

// Advance moves a source's journal head forward, and never back.
func Advance(tx *chain.Tx, id uid.ID, head wire.JournalHead) {
	tx.Queue("UPDATE control.sources SET head_seq = $3, head_receipt_id = $4 WHERE tenant_id = $1 AND id = $2 AND head_seq <= $3",
		tx.Tenant, id, head.Seq, head.ReceiptID)
}
