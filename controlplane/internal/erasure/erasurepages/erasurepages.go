// Package erasurepages is the console's section for erasure requests, with their holds, steps and certificates.
package erasurepages

import (
	"context"
	"embed"
	"html/template"
	"time"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/internal/wire"
)

//go:embed pages/*.html
var files embed.FS

var templates = console.NewTemplates(files, template.FuncMap{
	"state": func(s lifecycle.State) look { return looks[s] }, "trouble": trouble, "stepTitle": wire.StepTitle,
})

const listPath = "/console/erasures"

// look is how a state is shown.
type look struct {
	Name, Meaning string
	Tone          console.Tone
}

var looks = map[lifecycle.State]look{
	lifecycle.WaitingCooldown: {"In cooldown", "Nothing is erased until the cooldown ends, and it can be cancelled until then.", console.Info},
	lifecycle.Queued:          {"Queued", "It is waiting for a worker.", console.Info},
	lifecycle.Executing:       {"Executing", "A worker has it, or steps outside the database remain.", console.Info},
	lifecycle.OnHold:          {"On hold", "It goes on when the hold is released.", console.Warn},
	lifecycle.Failed:          {"Failed", "It stopped, and waits for someone to mend the cause and retry.", console.Bad},
	lifecycle.Cancelled:       {"Cancelled", "It was withdrawn, and nothing was erased.", ""},
	lifecycle.HardDeleted:     {"Deleted", "The subject's rows are deleted, and no retention rule kept any.", console.Good},
	lifecycle.Anonymized:      {"Anonymised", "Only masked rows that other people's records need are left.", console.Good},
	lifecycle.Vaulted:         {"Vaulted", "Erased, except what retention rules keep, which is encrypted in the vault.", console.Good},
	lifecycle.NoticeSent:      {"Notice sent", "The subject has been told that the vaulted data is about to be shredded.", console.Good},
	lifecycle.Shredded:        {"Shredded", "Erased, and the keys to the vaulted data are deleted.", console.Good},
	lifecycle.NotFound:        {"Not found", "No source had the subject, so nothing was erased.", ""},
	lifecycle.Rehearsed:       {"Rehearsed", "It was run and rolled back. Nothing was erased.", ""},
}

// Pages is the section.
type Pages struct {
	Store  *chain.Store
	Intake *erasure.Intake
	// Deadline is the time from intake in which a request should settle.
	Deadline time.Duration
}

// Part adds the section to the console.
func (p Pages) Part() console.Part {
	const one = listPath + "/:id"
	return console.Part{
		Sections: []console.Section{{Title: "Erasures", Path: listPath, Order: 20, Icon: "erase", Count: p.failed}},
		Glance:   p.glance,
		Pages: []console.Page{
			console.Get(listPath, console.Read, p.list),
			console.Post(listPath+"/search", console.Read, p.search, p.list),
			console.Post(listPath+"/cancel-all", console.Decide, p.cancelAll, nil),
			console.Get(listPath+"/new", console.Work, p.showNew),
			console.Post(listPath+"/new", console.Work, p.create, p.showNew),
			console.Get(listPath+"/upload", console.Decide, p.showUpload),
			console.Post(listPath+"/upload", console.Decide, p.preview, p.showUpload).UpTo(maxUploadBytes),
			console.Post(listPath+"/upload/confirm", console.Decide, p.confirmUpload, nil).UpTo(maxUploadBytes),
			console.Get(one, console.Read, p.show),
			console.Get(one+"/certificate.pdf", console.Read, p.certificate("pdf")),
			console.Get(one+"/certificate.json", console.Read, p.certificate("json")),
			console.Post(one+"/cancel", console.Work, p.act(always(erasure.Cancel), "The request is cancelled."), p.show),
			console.Post(one+"/retry", console.Work, p.act(always(erasure.Retry), "The request will be tried again."), p.show),
			console.Post(one+"/expedite", console.Decide, p.act(always(erasure.Expedite), "The cooldown has ended."), p.show),
			console.Post(one+"/hold", console.Decide, p.act(placeHold, "The hold is placed."), p.show),
			console.Post(one+"/steps/:step/retry", console.Work, p.act(retryStep, "The worker has been asked to try the step again."), p.show),
			console.Post(one+"/steps/:step/confirm", console.Decide, p.act(confirmStep, "The confirmation is on its way. The step is done once the worker has signed for it."), p.show),
		},
	}
}

func (p Pages) failed(ctx context.Context, v *console.Visit) (int64, error) {
	counts, err := erasure.Counts(ctx, p.Store.Pool, v.Tenant)
	return counts[lifecycle.Failed], err
}

// trouble says in a line what keeps a request from going on, if anything does.
func trouble(view erasure.View) string {
	if view.Reason != "" {
		return view.Reason
	}
	for _, task := range view.Sources {
		for _, s := range task.Steps {
			if !s.Done && s.Error != "" {
				return "the step " + s.Target + " is failing"
			} else if !s.Done && s.Kind == wire.StepManual {
				return "the step " + s.Target + " awaits confirmation"
			}
		}
	}
	return ""
}
