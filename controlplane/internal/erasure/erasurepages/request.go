package erasurepages

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"slices"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/certify"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/hold"
	"github.com/vilop/vilop/controlplane/internal/hold/holdpages"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/receipt"
	"github.com/vilop/vilop/controlplane/internal/step"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

// maxMoments bounds a timeline: a step that fails for weeks leaves many events.
const maxMoments = 200

// detail is a request's page.
type detail struct {
	erasure.View
	Deadline time.Time
	Holds    []hold.View
	Timeline []moment
	Omitted  int
	// Tables are what each source's worker has signed for.
	Tables map[string][]wire.TableResult

	CanCancel, CanRetry, CanExpedite, Certified bool
}

type moment struct {
	ledger.Event
	What, Source string
	Tone         console.Tone
}

// StepKey stands for a step in a URL. Its target may hold anything.
func (detail) StepKey(source uid.ID, target string) string { return stepKey(source, target) }

func stepKey(source uid.ID, target string) string {
	digest := sha256.Sum256(append(source[:], target...))
	return hex.EncodeToString(digest[:8])
}

func (p Pages) show(ctx context.Context, v *console.Visit) error {
	r, err := erasure.Find(ctx, p.Store.Pool, v.Call)
	if err != nil {
		return err
	}
	views, err := erasure.Views(ctx, p.Store, v.Tenant, r)
	if err != nil {
		return err
	}
	d := detail{
		View: views[0], Deadline: r.CreatedAt.Add(p.Deadline), Certified: certify.Refusal(r.State) == nil,
		CanCancel: !r.State.Settled() && !r.Started(), CanExpedite: r.State == lifecycle.WaitingCooldown,
		CanRetry: slices.ContainsFunc(r.Tasks, func(t *lifecycle.Task) bool { return t.Status == lifecycle.TaskFailed }),
	}
	if d.Holds, err = hold.On(ctx, p.Store, v.Tenant, d.SubjectID); err != nil {
		return err
	}
	if d.Tables, err = p.tables(ctx, v.Tenant, r); err != nil {
		return err
	}
	seqs := r.Events
	if d.Omitted = max(0, len(seqs)-maxMoments); d.Omitted > 0 {
		seqs = append(seqs[:1:1], seqs[d.Omitted+1:]...)
	}
	events, err := p.Store.Events(ctx, v.Tenant, seqs)
	if err != nil {
		return err
	}
	d.Timeline = timeline(events, d.Sources)
	return v.Render(templates, "request.html", "Erasure "+console.Short(r.ID), d)
}

func (p Pages) tables(ctx context.Context, tenant uid.ID, r *lifecycle.Request) (map[string][]wire.TableResult, error) {
	stored, err := receipt.Of(ctx, p.Store.Pool, tenant, r)
	if err != nil {
		return nil, err
	}
	tables := map[string][]wire.TableResult{}
	for _, s := range stored {
		var signed wire.Receipt
		if err := json.Unmarshal(s.Receipt, &signed); err != nil {
			return nil, err
		}
		if signed.Erasure != nil {
			tables[signed.SourceID] = signed.Erasure.Tables
		}
	}
	return tables, nil
}

func timeline(events []ledger.Event, tasks []erasure.TaskView) (moments []moment) {
	for _, event := range events {
		m := moment{Event: event, What: certify.Describe(event), Tone: looks[lifecycle.State(event.State)].Tone}
		if m.What == string(event.Type) {
			m.What = console.Words(event.Type)
		}
		if event.Type == ledger.ReceiptType(string(wire.KindStep)) && event.Code == string(wire.SetbackError) { // a certificate leaves these out
			m.What, m.Tone = "Follow-up step failed", console.Warn
		} else if event.Type == ledger.ErasureSetBack && m.Tone != console.Bad {
			m.Tone = console.Warn
		}
		if at := slices.IndexFunc(tasks, func(t erasure.TaskView) bool { return t.SourceID.String() == event.SourceID }); at >= 0 {
			m.Source = tasks[at].Source
		}
		moments = append(moments, m)
	}
	return moments
}

func (p Pages) certificate(format string) console.Handler {
	return func(ctx context.Context, v *console.Visit) error {
		r, err := erasure.Find(ctx, p.Store.Pool, v.Call)
		if err != nil {
			return err
		}
		issued, err := certify.Issue(ctx, p.Store, v.Tenant, r)
		if err != nil {
			return err
		}
		render := issued.JSON
		if format == "pdf" {
			render = issued.PDF
		}
		content, err := render()
		if err == nil {
			err = v.Download(ctx, "certificate-"+r.ID.String()+"."+format, ledger.Event{Code: "certificate." + format, Target: r.ID.String()})
		}
		if err != nil {
			return err
		}
		return v.Blob(http.StatusOK, "application/"+format, content)
	}
}

// formAction is an action that needs what a form says.
type formAction func(*console.Visit) erasure.Action

func always(action erasure.Action) formAction {
	return func(*console.Visit) erasure.Action { return action }
}

func (p Pages) act(action formAction, done string) console.Handler {
	return func(ctx context.Context, v *console.Visit) error {
		id, err := v.PathID("erasure request")
		if err == nil {
			_, err = erasure.Act(ctx, p.Store, v.Caller, id, action(v))
		}
		if err != nil {
			return err
		}
		return v.Done(listPath+"/"+id.String(), done)
	}
}

func placeHold(v *console.Visit) erasure.Action {
	return func(ctx context.Context, set *erasure.Set, r *lifecycle.Request, actor string) error {
		if r.SubjectID == nil {
			return api.Conflict("no_subject_id", "this request names its subject by email or phone, and a hold needs an id: place it under Holds")
		}
		grounds, err := holdpages.FormGrounds(v)
		if err != nil {
			return err
		}
		subjectID, err := erasure.SubjectID(set.Keys, r)
		if err == nil {
			_, err = hold.Place(ctx, set, subjectID, grounds, actor)
		}
		return err
	}
}

func findStep(r *lifecycle.Request, key string) (step.Ref, error) {
	for _, task := range r.Tasks {
		for _, s := range task.Steps {
			if stepKey(task.Source, s.Target) == key {
				return step.Ref{Source: task.Source, Target: s.Target}, nil
			}
		}
	}
	return step.Ref{}, api.NotFound("step")
}

func retryStep(v *console.Visit) erasure.Action {
	return func(_ context.Context, set *erasure.Set, r *lifecycle.Request, actor string) error {
		ref, err := findStep(r, v.Param("step"))
		if err != nil {
			return err
		}
		return step.Retry(set, r, ref, actor)
	}
}

func confirmStep(v *console.Visit) erasure.Action {
	return func(_ context.Context, set *erasure.Set, r *lifecycle.Request, actor string) error {
		ref, err := findStep(r, v.Param("step"))
		if err != nil {
			return err
		}
		// By goes into the ledger for good, so it is her id and not her name.
		return console.At("reason", step.Confirm(set, r, ref, actor, step.Confirmation{By: actor, Reason: v.Value("reason")}))
	}
}
