package chain

import (
	"context"
	"errors"
	"math"
	"net/http"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

// Routes are the ledger's.
func (s *Store) Routes() []api.Route {
	return []api.Route{
		{Method: http.MethodGet, Path: "/v1/ledger/export", Scope: api.LedgerRead, Handle: s.export},
		{Method: http.MethodGet, Path: "/v1/ledger/checkpoint", Scope: api.LedgerRead, Handle: s.checkpoint},
		{Method: http.MethodGet, Path: "/v1/ledger/inclusion", Scope: api.LedgerRead, Handle: s.inclusion},
		{Method: http.MethodGet, Path: "/v1/ledger/consistency", Scope: api.LedgerRead, Handle: s.consistency},
		{Method: http.MethodGet, Path: "/v1/ledger/keys", Scope: api.LedgerRead, Handle: s.ownKeys},
		{Method: http.MethodGet, Path: "/v1/public/ledgers/:id/keys", Scope: api.Public, Handle: s.publicKeys},
		{Method: http.MethodGet, Path: wire.PathCheckpoint, Scope: api.Worker, Handle: s.witness},
	}
}

func (s *Store) size(ctx context.Context, call *api.Call) (size int64, err error) {
	err = s.Pool.QueryRow(ctx, "SELECT size FROM control.ledger_heads WHERE tenant_id = $1", call.Tenant).Scan(&size)
	return size, err
}

// checkpointAt returns the checkpoint that was signed at some size, or for size 0 the newest.
func (s *Store) checkpointAt(ctx context.Context, tenant uid.ID, size int64) (Signed, error) {
	newest, err := s.Checkpoint(ctx, tenant)
	if err != nil || size == 0 || size == newest.Size {
		return newest, err
	}
	signed := Signed{Checkpoint: ledger.Checkpoint{Origin: newest.Origin, Size: size}}
	var root []byte
	err = s.Pool.QueryRow(ctx, "SELECT root, note FROM control.ledger_checkpoints WHERE tenant_id = $1 AND size = $2",
		tenant, size).Scan(&root, &signed.Note)
	if errors.Is(err, pgx.ErrNoRows) {
		err = api.NotFound("checkpoint: none was signed at that size")
	}
	copy(signed.Root[:], root)
	return signed, err
}

func (s *Store) checkpoint(ctx context.Context, call *api.Call) error {
	query := call.Query("size")
	size := query.Int("size", 0, 1, math.MaxInt64)
	if err := query.Err(); err != nil {
		return err
	}
	signed, err := s.checkpointAt(ctx, call.Tenant, size)
	if err != nil {
		return err
	}
	return call.String(http.StatusOK, signed.Note)
}

// proofQuery reads the checkpoint that a proof is asked against, and the parameter that must fall within it.
func (s *Store) proofQuery(ctx context.Context, call *api.Call, name string) (Signed, int64, error) {
	query := call.Query(name, "size")
	size := query.Int("size", 0, 1, math.MaxInt64)
	if query.Text(name) == "" {
		query.Refuse("%s is required", name)
	}
	if err := query.Err(); err != nil {
		return Signed{}, 0, err
	}
	signed, err := s.checkpointAt(ctx, call.Tenant, size)
	if err != nil {
		return Signed{}, 0, err
	}
	within := query.Int(name, 0, 1, signed.Size)
	return signed, within, query.Err()
}

type proofView struct {
	Entry      *ledger.Entry `json:"entry,omitzero"`
	Proof      [][]byte      `json:"proof"`
	Checkpoint string        `json:"checkpoint"`
}

func (s *Store) inclusion(ctx context.Context, call *api.Call) error {
	signed, seq, err := s.proofQuery(ctx, call, "seq")
	if err != nil {
		return err
	}
	proof, err := s.ProveInclusion(ctx, call.Tenant, seq, signed.Size)
	if err != nil {
		return err
	}
	entries, err := s.Entries(ctx, call.Tenant, []int64{seq})
	if err != nil {
		return err
	}
	if len(entries) == 0 {
		return rewritten(errors.New("the entry is missing"))
	}
	return call.Reply(http.StatusOK, proofView{Entry: &entries[0], Proof: proof, Checkpoint: signed.Note})
}

func (s *Store) consistency(ctx context.Context, call *api.Call) error {
	signed, since, err := s.proofQuery(ctx, call, "since")
	if err != nil {
		return err
	}
	proof, err := s.ProveConsistency(ctx, call.Tenant, since, signed.Size)
	if err != nil {
		return err
	}
	return call.Reply(http.StatusOK, proofView{Proof: proof, Checkpoint: signed.Note})
}

func (s *Store) witness(ctx context.Context, call *api.Call) error {
	query := call.Query("since")
	since := query.Int("since", 0, 0, math.MaxInt64)
	if err := query.Err(); err != nil {
		return err
	}
	signed, err := s.Checkpoint(ctx, call.Tenant)
	if err != nil {
		return err
	}
	proof, err := s.ProveConsistency(ctx, call.Tenant, since, signed.Size)
	if err != nil {
		return err
	}
	keys, err := s.Keys(ctx, call.Tenant)
	if err != nil {
		return err
	}
	return call.Reply(http.StatusOK, wire.Checkpoint{Note: signed.Note, Proof: proof, Keys: Column(keys, func(k Key) string { return k.Key })})
}

func (s *Store) ownKeys(ctx context.Context, call *api.Call) error {
	return s.replyKeys(ctx, call, call.Tenant)
}

func (s *Store) publicKeys(ctx context.Context, call *api.Call) error {
	tenant, err := call.PathID("ledger")
	if err != nil {
		return err
	}
	return s.replyKeys(ctx, call, tenant)
}

func (s *Store) replyKeys(ctx context.Context, call *api.Call, tenant uid.ID) error {
	keys, err := s.Keys(ctx, tenant)
	if err != nil {
		return err
	}
	if len(keys) == 0 {
		return api.NotFound("ledger")
	}
	return call.Reply(http.StatusOK, struct {
		Origin string `json:"origin"`
		Keys   []Key  `json:"keys"`
	}{origin(tenant), keys})
}
