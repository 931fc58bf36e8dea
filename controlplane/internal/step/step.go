// Package step passes on to the workers what operators ask of a request's steps. Only a worker's receipt changes a step.
package step

import (
	"context"
	"net/http"
	"strings"
	"time"
	"unicode"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/courier"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/source"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

const (
	lifetime                     = 30 * 24 * time.Hour
	maxNameBytes, maxReasonBytes = 200, 1000
)

// Ref names a step. A zero Source stands for every source that has it.
type Ref struct {
	Source uid.ID
	Target string
}

// Confirmation is who did a manual step, and how. The reason is kept inside the VPC, and only its digest in the ledger.
type Confirmation struct {
	By     string `json:"by"`
	Reason string `json:"reason"`
}

// sources lists those in which a step passes a test.
func (ref Ref) sources(r *lifecycle.Request, fits func(lifecycle.Step) bool) (sources []uid.ID) {
	for _, task := range r.Tasks {
		for _, step := range task.Steps {
			if step.Target == ref.Target && (ref.Source.IsZero() || ref.Source == task.Source) && task.Status != lifecycle.TaskWithdrawn && fits(step) {
				sources = append(sources, task.Source)
				break
			}
		}
	}
	return sources
}

func send(set *erasure.Set, r *lifecycle.Request, sources []uid.ID, kind wire.ErrandKind, body wire.StepErrand, event ledger.Event) error {
	for _, id := range sources {
		if _, err := courier.Send(set.Tx, courier.Errand{Source: id, Kind: kind, About: r.ID, Body: body, Lifetime: lifetime}); err != nil {
			return err
		}
		event.SourceID, event.Target = id.String(), body.Target
		set.Record(r, event)
	}
	return nil
}

// Retry ends the back-off of a step that has failed, or has left locked objects.
func Retry(set *erasure.Set, r *lifecycle.Request, ref Ref, actor string) error {
	sources := ref.sources(r, func(s lifecycle.Step) bool { return s.Error != "" || s.Result != nil && s.Result.Retained > 0 })
	if sources == nil {
		return api.Conflict("not_failing", "the request has no step of that name which has failed, or has left locked objects")
	}
	return send(set, r, sources, wire.ErrandRetryStep, wire.StepErrand{RequestID: r.ID.String(), Target: ref.Target},
		ledger.Event{Type: ledger.StepRetried, Actor: actor})
}

// Confirm says that a manual step has been done.
func Confirm(set *erasure.Set, r *lifecycle.Request, ref Ref, actor string, word Confirmation) error {
	by, reason := strings.TrimSpace(word.By), strings.Join(strings.Fields(word.Reason), " ")
	if by == "" || reason == "" || len(by) > maxNameBytes || len(reason) > maxReasonBytes || strings.ContainsFunc(by+reason, unicode.IsControl) {
		return api.Invalid("by must be a name of 1 to %d bytes, and reason a text of 1 to %d", maxNameBytes, maxReasonBytes)
	}
	sources := ref.sources(r, func(s lifecycle.Step) bool { return s.Kind == wire.StepManual && !s.Done })
	if sources == nil {
		return api.Conflict("not_manual", "the request has no manual step of that name which is open; one that has failed is confirmed with `vilop step confirm`")
	}
	return send(set, r, sources, wire.ErrandConfirmStep, wire.StepErrand{RequestID: r.ID.String(), Target: ref.Target, By: by, Via: actor, Reason: reason},
		ledger.Event{Type: ledger.StepConfirmed, Actor: actor, By: by})
}

// Routes are those of steps.
func Routes(store *chain.Store) []api.Route {
	return []api.Route{
		{Method: http.MethodPost, Path: "/v1/erasures/:id/steps/:target/retry", Scope: api.ErasuresWrite, Handle: func(ctx context.Context, call *api.Call) error {
			var body where
			return act(ctx, store, call, &body, &body, func(set *erasure.Set, r *lifecycle.Request, ref Ref) error { return Retry(set, r, ref, call.Actor()) })
		}},
		{Method: http.MethodPost, Path: "/v1/erasures/:id/steps/:target/confirm", Scope: api.ErasuresExpedite, Handle: func(ctx context.Context, call *api.Call) error {
			var body struct {
				where
				Confirmation
			}
			return act(ctx, store, call, &body, &body.where, func(set *erasure.Set, r *lifecycle.Request, ref Ref) error {
				return Confirm(set, r, ref, call.Actor(), body.Confirmation)
			})
		}},
	}
}

type where struct {
	Source string `json:"source"`
}

func act(ctx context.Context, store *chain.Store, call *api.Call, body any, in *where, action func(*erasure.Set, *lifecycle.Request, Ref) error) error {
	r, err := erasure.Find(ctx, store.Pool, call)
	if err == nil {
		err = call.Decode(body)
	}
	if err != nil {
		return err
	}
	names, err := source.Names(ctx, store.Pool, call.Tenant)
	if err != nil {
		return err
	}
	ref := Ref{Target: call.Param("target")}
	for _, task := range r.Tasks {
		if names[task.Source] == in.Source {
			ref.Source = task.Source
		}
	}
	if in.Source != "" && ref.Source.IsZero() {
		return api.Invalid("source is not the name of one of the request's sources")
	}
	err = erasure.Update(ctx, store, call.Tenant, func(set *erasure.Set) error {
		if _, err := set.Load(ctx, []uid.ID{r.ID}); err != nil {
			return err
		}
		r = set.Get(r.ID)
		return action(set, r, ref)
	})
	if err != nil {
		return err
	}
	views, err := erasure.Views(ctx, store, call.Tenant, r)
	if err != nil {
		return err
	}
	return call.Reply(http.StatusAccepted, views[0])
}
