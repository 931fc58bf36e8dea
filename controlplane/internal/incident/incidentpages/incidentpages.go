// Package incidentpages is the console's part for incidents.
package incidentpages

import (
	"context"
	"embed"
	"html/template"
	"reflect"
	"time"

	"github.com/vilop/vilop/controlplane/internal/alert"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/incident"
	"github.com/vilop/vilop/controlplane/internal/incident/notice"
	"github.com/vilop/vilop/controlplane/internal/operator"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

const (
	home    = "/console/incidents"
	perPage = 50
)

//go:embed pages/*.html
var files embed.FS

var templates = console.NewTemplates(files, template.FuncMap{
	"categories": notice.CategoryNames, "tone": tone, "elapsed": elapsed,
	"event": happened,
	"value": func(pointer any) any { return reflect.ValueOf(pointer).Elem().Interface() },
})

type site struct {
	store  *chain.Store
	alerts *alert.Alerter
}

// Part is the pages, their place in the navigation, and the deadlines for the overview.
func Part(store *chain.Store, alerts *alert.Alerter) console.Part {
	s := site{store, alerts}
	const one = home + "/:id"
	summary, scope, letter, documents := s.show(s.summary), s.show(s.scope), s.show(s.notice), s.show(s.documents)
	// A change returns to the tab that it was made on.
	on := func(tab string, again console.Handler) func(string, operator.Permission, change) console.Page {
		return func(action string, need operator.Permission, do change) console.Page {
			return console.Post(one+tab+action, need, s.edit(tab, do), again)
		}
	}
	onSummary, onNotice, onDocuments := on("", summary), on("/notice", letter), on("/documents", documents)
	return console.Part{
		Sections: []console.Section{{Title: "Incidents", Path: home, Icon: "alert", Order: 30, Count: s.count}},
		Glance:   s.glance,
		Pages: []console.Page{
			console.Get(home, console.Read, s.list),
			console.Post(home, console.Work, s.open, s.list),
			console.Get(one, console.Read, summary),
			onSummary("/containment", console.Work, contain),
			onSummary("/evidence", console.Work, preserve).UpTo(incident.MaxUploadBytes),
			onSummary("/awareness", console.Decide, correctAwareness),
			onSummary("/extension", console.Decide, extend),
			onSummary("/close", console.Decide, closeIncident),
			console.Get(one+"/scope", console.Read, scope),
			console.Post(one+"/scope", console.Work, s.setScope, scope).UpTo(incident.MaxUploadBytes),
			console.Get(one+"/notice", console.Read, letter),
			onNotice("/draft", console.Work, draftNotice),
			onNotice("/:language", console.Work, writeNotice),
			console.Get(one+"/documents", console.Read, documents),
			onDocuments("/facts", console.Work, describe).UpTo(1 << 20),
			console.Get(one+"/documents/:kind/:format", console.Read, s.download),
			onDocuments("/:kind/finalise", console.Decide, finalise),
			onDocuments("/:kind/filing", console.Decide, file),
		},
	}
}

func (s site) register(v *console.Visit) incident.Register {
	return incident.Register{Store: s.store, Tenant: v.Tenant, Actor: v.Actor()}
}

func (s site) find(ctx context.Context, v *console.Visit) (*incident.Incident, error) {
	id, err := v.PathID("incident")
	if err != nil {
		return nil, err
	}
	return s.register(v).Get(ctx, id)
}

// frame is what every tab of an incident shows.
type frame struct {
	*incident.Incident
	Path, Tab string
	// MayWork and MayDecide are false once it is closed.
	MayWork, MayDecide bool
}

func (s site) show(tab func(context.Context, *console.Visit, frame) error) console.Handler {
	return func(ctx context.Context, v *console.Visit) error {
		in, err := s.find(ctx, v)
		if err != nil {
			return err
		}
		open := in.Closure == nil
		return tab(ctx, v, frame{Incident: in, Path: pathOf(in), MayWork: open && v.Can(console.Work), MayDecide: open && v.Can(console.Decide)})
	}
}

func pathOf(in *incident.Incident) string { return home + "/" + in.ID.String() }

// change does what a form asks, and says what was done.
type change func(context.Context, *console.Visit, *incident.Editor) (done string, err error)

func (s site) edit(tab string, do change) console.Handler {
	return func(ctx context.Context, v *console.Visit) error {
		id, err := v.PathID("incident")
		if err != nil {
			return err
		}
		var done string
		in, err := s.register(v).Edit(ctx, id, func(e *incident.Editor) (err error) {
			done, err = do(ctx, v, e)
			return err
		})
		if err != nil {
			return err
		}
		return v.Done(pathOf(in)+tab, done)
	}
}

func (s site) list(ctx context.Context, v *console.Visit) error {
	after, _ := uid.Parse(v.Value("after")) // anything else is the first page
	found, err := s.register(v).List(ctx, after, perPage+1)
	if err != nil {
		return err
	}
	var next uid.ID
	if len(found) > perPage {
		found, next = found[:perPage], found[perPage-1].ID
	}
	return v.Render(templates, "incidents.html", "Incidents", struct {
		Incidents []*incident.Incident
		Next      string
	}{found, next.String()})
}

func (s site) open(ctx context.Context, v *console.Visit) error {
	awareAt, err := v.Time("aware_at")
	if err != nil {
		return err
	}
	in, err := s.register(v).Open(ctx, v.Value("title"), awareAt, v.Checked("drill"))
	if err != nil {
		return err
	}
	return v.Done(pathOf(in), "The incident is open, and its clocks are running.")
}

func (s site) count(ctx context.Context, v *console.Visit) (int64, error) {
	return s.register(v).CountRunning(ctx)
}

func (s site) glance(ctx context.Context, v *console.Visit) (glance console.Glance, err error) {
	running, err := s.register(v).Running(ctx)
	for _, in := range running {
		kind := "Breach"
		if in.Drill {
			kind = "Drill"
		}
		for _, clock := range in.Clocks() {
			if clock.FiledAt.IsZero() {
				glance.Due = append(glance.Due, console.Due{Kind: kind, Title: clock.Document.Heading(), Detail: in.Title, Path: pathOf(in), At: clock.Due})
			}
		}
	}
	return glance, err
}

// elapsed is the percentage of a clock's time that has gone, or had when it was met.
func elapsed(c incident.Clock) int {
	until := c.FiledAt
	if until.IsZero() {
		until = time.Now()
	}
	return int(min(100, 100*until.Sub(c.From).Seconds()/c.Due.Sub(c.From).Seconds()))
}

func tone(c incident.Clock) console.Tone {
	switch used := elapsed(c); {
	case used >= 100:
		return console.Bad
	case !c.FiledAt.IsZero():
		return console.Good
	case used >= 50:
		return console.Warn
	}
	return console.Info
}
