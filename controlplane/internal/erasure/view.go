package erasure

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/source"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
)

// View is a request as callers see it.
type View struct {
	ID        uid.ID          `json:"id"`
	State     lifecycle.State `json:"state"`
	Reason    string          `json:"reason,omitzero"` // why it is FAILED or ON_HOLD
	SubjectID string          `json:"subject_id,omitzero"`
	Reference string          `json:"reference,omitzero"`
	Shadow    bool            `json:"shadow"`
	Origin    wire.Origin     `json:"origin"`
	Started   bool            `json:"started"`
	CreatedAt time.Time       `json:"created_at"`
	DueAt     time.Time       `json:"due_at"`
	UpdatedAt time.Time       `json:"updated_at"`
	Sources   []TaskView      `json:"sources"`
}

// TaskView is a request's work in one source.
type TaskView struct {
	Source   string           `json:"source"`
	SourceID uid.ID           `json:"source_id"`
	Status   lifecycle.Status `json:"status"`
	Attempts int              `json:"attempts"`
	Code     wire.SetbackCode `json:"code,omitzero"`
	Reason   string           `json:"reason,omitzero"`
	RetryAt  time.Time        `json:"retry_at,omitzero"`
	Outcome  wire.Outcome     `json:"outcome,omitzero"`
	lifecycle.Progress
}

// Find reads the request that a route's :id names.
func Find(ctx context.Context, db chain.Querier, call *api.Call) (*lifecycle.Request, error) {
	id, err := call.PathID("erasure request")
	if err != nil {
		return nil, err
	}
	found, err := Read(ctx, db, call.Tenant, []uid.ID{id})
	if err == nil && found[id] == nil {
		err = api.NotFound("erasure request")
	}
	return found[id], err
}

// Views describes requests.
func Views(ctx context.Context, store *chain.Store, tenant uid.ID, requests ...*lifecycle.Request) ([]View, error) {
	keys, err := store.Secrets.For(ctx, tenant)
	if err != nil {
		return nil, err
	}
	sources, err := source.Names(ctx, store.Pool, tenant)
	if err != nil {
		return nil, err
	}
	views := make([]View, len(requests))
	for i, r := range requests {
		views[i] = describe(r, sources)
		if views[i].SubjectID, err = SubjectID(keys, r); err != nil {
			return nil, err
		}
		if views[i].Reference, err = decrypt(keys, purposeReference, r.ID, r.Reference); err != nil {
			return nil, err
		}
	}
	return views, nil
}

// SubjectID decrypts the id of a request's subject. It is empty if she was named by email or phone.
func SubjectID(keys *secret.Keys, r *lifecycle.Request) (string, error) {
	return decrypt(keys, secret.SubjectID, r.ID, r.SubjectID)
}

func decrypt(keys *secret.Keys, purpose secret.Purpose, owner uid.ID, ciphertext []byte) (string, error) {
	if ciphertext == nil {
		return "", nil
	}
	plain, err := keys.Decrypt(purpose, owner, ciphertext)
	return string(plain), err
}

func describe(r *request, sources map[uid.ID]string) View {
	view := View{
		ID: r.ID, State: r.State, Reason: r.Reason(), Shadow: r.Shadow, Origin: r.Origin, Started: r.Started(),
		CreatedAt: r.CreatedAt.UTC(), DueAt: r.DueAt.UTC(), UpdatedAt: r.UpdatedAt.UTC(),
	}
	for _, t := range slices.SortedFunc(slices.Values(r.Tasks), func(a, b *lifecycle.Task) int { return cmp.Compare(sources[a.Source], sources[b.Source]) }) {
		task := TaskView{
			Source: sources[t.Source], SourceID: t.Source, Status: t.Status, Attempts: t.Attempts,
			Code: t.Code, Reason: t.Reason, Outcome: t.Outcome, Progress: t.Progress,
		}
		if t.Offered && t.Code != "" {
			task.RetryAt = t.NotBefore.UTC()
		}
		view.Sources = append(view.Sources, task)
	}
	return view
}
