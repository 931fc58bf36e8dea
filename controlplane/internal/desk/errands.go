package desk

import (
	"context"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/controlplane/internal/courier"
	"github.com/vilop/vilop/controlplane/internal/desk/casefile"
	"github.com/vilop/vilop/controlplane/internal/desk/casestore"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
)

// Errands takes the workers' answers to their cases.
func (d *Desk) Errands() courier.Handlers {
	handle := func(hear func(*Work, courier.Outcome) error) func(context.Context, *erasure.Set, courier.Outcome) error {
		return func(ctx context.Context, set *erasure.Set, o courier.Outcome) error {
			// With no actor, an event is the worker's of its source.
			return d.changeIn(ctx, set, Ref{Tenant: set.Tenant, ID: o.About}, func(w *Work) error { return hear(w, o) })
		}
	}
	return courier.Handlers{
		wire.ErrandRightsOffer: saveOffer,
		wire.ErrandChallenge: handle(func(w *Work, o courier.Outcome) error {
			var answer wire.Challenged
			read(o, &answer, &answer.RightsResult)
			w.Challenged(w.Step, o.Source, o.ID, answer)
			return nil
		}),
		wire.ErrandCheckCode: handle(func(w *Work, o courier.Outcome) error {
			var asked wire.CodeCheck
			var answer wire.CodeChecked
			err := json.Unmarshal(o.Body, &asked)
			challenge, _ := uid.Parse(asked.ChallengeID) // the desk wrote it
			read(o, &answer, &answer.RightsResult)
			w.Checked(w.Step, o.Source, challenge, answer)
			return err
		}),
		wire.ErrandAccess: handle(func(w *Work, o courier.Outcome) error {
			var answer wire.Accessed
			read(o, &answer, &answer.RightsResult)
			w.Accessed(w.Step, o.Source, o.ID, answer)
			return nil
		}),
		wire.ErrandCorrect: handle(func(w *Work, o courier.Outcome) error {
			var answer wire.Corrected
			read(o, &answer, &answer.RightsResult)
			w.Corrected(w.Step, o.Source, o.ID, answer)
			return nil
		}),
	}
}

// read decodes an answer, in which result is embedded. It leaves a failure there if the errand brought none.
func read(o courier.Outcome, answer any, result *wire.RightsResult) {
	if o.Status != wire.ErrandDone {
		*result = wire.RightsResult{Outcome: casefile.Unanswered, Reason: o.Reason}
	} else if json.Unmarshal(o.Answer, answer) != nil {
		*result = wire.RightsResult{Outcome: casefile.Unanswered, Reason: "the worker's answer cannot be read"}
	}
}

// saveOffer keeps the last good offer if this one is not.
func saveOffer(_ context.Context, set *erasure.Set, o courier.Outcome) error {
	var offer wire.RightsOffer
	if o.Status == wire.ErrandDone && json.Unmarshal(o.Answer, &offer) == nil {
		return casestore.SaveOffer(set.Tx, o.Source, offer)
	}
	return nil
}
