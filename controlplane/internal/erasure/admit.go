package erasure

import (
	"context"
	"net/http"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/source"
	"github.com/vilop/vilop/controlplane/internal/tenant"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

const (
	purposeIdentifiers secret.Purpose = "identifiers"
	purposeReference   secret.Purpose = "reference"
)

// slot is what a subject may have one open request in.
type slot struct {
	subject secret.Digest
	shadow  bool
}

// admission is what a group of orders is decided against.
type admission struct {
	*Set
	cooldown time.Duration
	sources  []source.Source
	open     map[slot]*request
	held     map[secret.Digest]bool
	repeats  *repeats
}

// admit decides each order of a group. A refusal goes into its ticket, and leaves the others unharmed.
func admit(ctx context.Context, set *Set, group []*ticket) error {
	subjects := chain.Column(group, func(t *ticket) []secret.Digest { return subjectKeys(set.Keys, t.Order) })
	a, err := prepare(ctx, set, group, subjects)
	if err != nil {
		return err
	}
	for i, t := range group {
		if t.accepted, t.err = a.repeats.recall(t.Order, subjects[i]); t.accepted != nil || t.err != nil {
			continue
		}
		if t.err = a.check(t.Order); t.err != nil {
			continue
		}
		for n, subject := range subjects[i] {
			r, existing := a.open[slot{subject, t.Shadow}]
			if !existing {
				if r, err = a.create(t.Order, n, subject); err != nil {
					return err
				}
			}
			t.accepted = append(t.accepted, accept(r, existing))
		}
		a.repeats.remember(t.Order, subjects[i], t.accepted)
	}
	return nil
}

// Admit is Intake.Submit inside a transaction that does more.
func (s *Set) Admit(ctx context.Context, order Order) ([]Accepted, error) {
	t := &ticket{Order: order}
	if err := admit(ctx, s, []*ticket{t}); err != nil {
		return nil, err
	}
	return t.accepted, t.err
}

func accept(r *request, existing bool) Accepted {
	return Accepted{ID: r.ID, State: r.State, DueAt: r.DueAt.UTC(), Existing: existing}
}

func subjectKeys(keys *secret.Keys, order Order) []secret.Digest {
	if order.SubjectIDs != nil {
		return chain.Column(order.SubjectIDs, keys.Pseudonym)
	}
	normal := identifier.Phone.Normal(order.Identifiers.Phone) + " " + identifier.Email.Normal(order.Identifiers.Email)
	return []secret.Digest{keys.Digest(purposeIdentifiers, normal)}
}

func prepare(ctx context.Context, set *Set, group []*ticket, subjects [][]secret.Digest) (*admission, error) {
	owner, err := tenant.Get(ctx, set, set.Tenant)
	if err != nil {
		return nil, err
	}
	a := &admission{Set: set, cooldown: owner.Cooldown, open: map[slot]*request{}, held: map[secret.Digest]bool{}}
	if a.sources, err = source.Active(ctx, set, set.Tenant); err != nil {
		return nil, err
	}
	if a.repeats, err = loadRepeats(ctx, set, group); err != nil {
		return nil, err
	}
	var keys [][]byte
	for _, digests := range subjects {
		for i := range digests {
			keys = append(keys, digests[i][:])
		}
	}
	unsettled, err := set.Unsettled(ctx, keys...)
	if err != nil {
		return nil, err
	}
	for _, r := range unsettled {
		if r.State.Open() {
			a.open[slot{secret.Digest(r.SubjectKey), r.Shadow}] = r
		}
	}
	rows, _ := set.Query(ctx, `
		SELECT subject_key FROM (SELECT subject_key, tenant_id, released_at FROM control.holds WHERE subject_key = ANY($2) OFFSET 0) hers
		WHERE tenant_id = $1 AND released_at IS NULL`, set.Tenant, keys)
	var key []byte
	_, err = pgx.ForEachRow(rows, []any{&key}, func() error {
		a.held[secret.Digest(key)] = true
		return nil
	})
	return a, err
}

func (a *admission) check(order Order) error {
	if order.Cooldown != nil && *order.Cooldown < a.cooldownOf(Order{Shadow: order.Shadow}) && !order.MayExpedite {
		return api.Errorf(http.StatusForbidden, "forbidden", "a cooldown below the tenant's %d seconds needs an API key with the scope %s",
			a.cooldown/time.Second, api.ErasuresExpedite)
	}
	if len(a.sources) == 0 {
		return api.Conflict("no_source", "the tenant has no source to erase from: add one with `vilop source create`")
	}
	for _, s := range a.sources {
		if order.SubjectIDs == nil && s.SealingKey == nil {
			return api.Conflict("no_worker_keys", "no worker of source %s has registered a key to seal identifiers to: start one, or send subject_id", s.Name)
		}
	}
	return nil
}

func (a *admission) cooldownOf(order Order) time.Duration {
	switch {
	case order.Cooldown != nil:
		return *order.Cooldown
	case order.Shadow:
		return 0 // a cooldown is time to change one's mind, and a rehearsal changes nothing
	}
	return a.cooldown
}

// create makes the request for an order's nth subject.
func (a *admission) create(order Order, n int, subject secret.Digest) (*request, error) {
	r := &request{
		ID: uid.New(), Origin: wire.OriginRequest, Shadow: order.Shadow, Held: a.held[subject],
		DueAt: a.Now.Add(a.cooldownOf(order)), SubjectKey: subject[:],
	}
	if order.SubjectIDs != nil {
		a.Name(r, order.SubjectIDs[n], subject)
	}
	if order.Reference != "" {
		key := a.Keys.Digest(purposeReference, order.Reference)
		r.Reference, r.ReferenceKey = a.Keys.Encrypt(purposeReference, r.ID, []byte(order.Reference)), key[:]
	}
	for _, s := range a.sources {
		task := lifecycle.NewTask(uid.New(), s.ID, r.DueAt)
		if order.SubjectIDs == nil {
			var err error
			if task.Sealed, err = wire.SealIdentifiers(order.Identifiers, s.SealingKey, r.ID.String()); err != nil {
				return nil, err
			}
		}
		r.Tasks = append(r.Tasks, task)
	}
	a.Add(r)
	a.Record(r, ledger.Event{Type: ledger.ErasureRequested, Actor: order.Actor, DueAt: r.DueAt})
	a.open[slot{subject, order.Shadow}] = r
	return r, nil
}
