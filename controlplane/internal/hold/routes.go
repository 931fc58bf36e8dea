package hold

import (
	"context"
	"math"
	"net/http"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
)

type handlers struct{ store *chain.Store }

// Routes are those of holds.
func Routes(store *chain.Store) []api.Route {
	h := handlers{store}
	return []api.Route{
		{Method: http.MethodPost, Path: "/v1/holds", Scope: api.HoldsWrite, Handle: h.place},
		{Method: http.MethodGet, Path: "/v1/holds", Scope: api.HoldsRead, Handle: h.list},
		{Method: http.MethodGet, Path: "/v1/holds/:id", Scope: api.HoldsRead, Handle: h.get},
		{Method: http.MethodPost, Path: "/v1/holds/:id/release", Scope: api.HoldsWrite, Handle: h.release},
		{Method: http.MethodGet, Path: wire.PathHolds, Scope: api.Worker, Handle: h.inForce},
	}
}

type groundsBody struct {
	Author string `json:"author"`
	Reason string `json:"reason"`
}

func (h handlers) place(ctx context.Context, call *api.Call) error {
	var body struct {
		SubjectID api.SubjectID `json:"subject_id"`
		groundsBody
	}
	if err := call.Decode(&body); err != nil {
		return err
	}
	grounds, err := NewGrounds(body.Author, body.Reason)
	if err != nil {
		return err
	}
	if body.SubjectID == "" || grounds.Author == "" || grounds.Reason == "" {
		return api.Invalid("subject_id, reason and author are required")
	}
	var id uid.ID
	err = erasure.Update(ctx, h.store, call.Tenant, func(set *erasure.Set) (err error) {
		id, err = Place(ctx, set, string(body.SubjectID), grounds, call.Actor())
		return err
	})
	if err != nil {
		return err
	}
	call.Response().Header().Set("Location", "/v1/holds/"+id.String())
	return h.show(ctx, call, http.StatusCreated, id)
}

func (h handlers) release(ctx context.Context, call *api.Call) error {
	id, err := call.PathID("hold")
	if err != nil {
		return err
	}
	var body groundsBody
	if err := call.Decode(&body); err != nil {
		return err
	}
	grounds, err := NewGrounds(body.Author, body.Reason)
	if err != nil {
		return err
	}
	err = erasure.Update(ctx, h.store, call.Tenant, func(set *erasure.Set) error { return Release(ctx, set, id, grounds, call.Actor()) })
	if err != nil {
		return err
	}
	return h.show(ctx, call, http.StatusOK, id)
}

func (h handlers) get(ctx context.Context, call *api.Call) error {
	id, err := call.PathID("hold")
	if err != nil {
		return err
	}
	return h.show(ctx, call, http.StatusOK, id)
}

func (h handlers) show(ctx context.Context, call *api.Call, status int, id uid.ID) error {
	hold, err := Get(ctx, h.store, call.Tenant, id)
	if err != nil {
		return err
	}
	return call.Reply(status, hold)
}

func (h handlers) list(ctx context.Context, call *api.Call) error {
	query := call.Query("status", "subject_id", "limit", "after")
	after, limit := query.Int("after", math.MaxInt64, 0, math.MaxInt64), query.Limit()
	status := Status(query.Text("status"))
	if _, known := statusConditions[status]; !known {
		query.Refuse("status must be active or released")
	}
	if err := query.Err(); err != nil {
		return err
	}
	found, err := List(ctx, h.store, call.Tenant, status, query.Text("subject_id"), after, limit)
	if err != nil {
		return err
	}
	return call.Reply(http.StatusOK, found)
}

// inForce reads the version and the holds from one snapshot, so that a worker never claims a version that it lacks.
func (h handlers) inForce(ctx context.Context, call *api.Call) error {
	keys, err := h.store.Secrets.For(ctx, call.Tenant)
	if err != nil {
		return err
	}
	var holds wire.Holds
	err = h.store.View(ctx, func(tx pgx.Tx) (err error) {
		if err := tx.QueryRow(ctx, "SELECT holds_version FROM control.tenants WHERE id = $1", call.Tenant).Scan(&holds.Version); err != nil {
			return err
		}
		rows, _ := tx.Query(ctx, "SELECT id, subject_id FROM control.holds WHERE tenant_id = $1 AND released_at IS NULL ORDER BY version", call.Tenant)
		var id uid.ID
		var stored []byte
		_, err = pgx.ForEachRow(rows, []any{&id, &stored}, func() error {
			subjectID, err := keys.Decrypt(secret.SubjectID, id, stored)
			holds.Holds = append(holds.Holds, wire.Hold{ID: id.String(), SubjectID: string(subjectID)})
			return err
		})
		return err
	})
	if err != nil {
		return err
	}
	return call.Reply(http.StatusOK, holds)
}
