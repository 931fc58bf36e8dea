// Package deskpages is the rights desk's part of the console.
package deskpages

import (
	"cmp"
	"context"
	"embed"
	"html/template"
	"net/url"
	"strconv"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/desk"
	"github.com/vilop/vilop/controlplane/internal/desk/casefile"
	"github.com/vilop/vilop/controlplane/internal/desk/casestore"
	"github.com/vilop/vilop/controlplane/internal/desk/evidence"
	"github.com/vilop/vilop/controlplane/internal/tenant"
	"github.com/vilop/vilop/controlplane/internal/triage"
	"github.com/vilop/vilop/internal/language"
)

const (
	newPath      = desk.InboxPath + "/new"
	casePath     = desk.InboxPath + "/:id"
	settingsPath = console.SettingsPath + "/deadlines"
	pageSize     = 50
)

//go:embed pages/*.html
var files embed.FS

var templates = console.NewTemplates(files, template.FuncMap{
	"tone": tone, "types": types, "sla": standingName, "identity": evidence.Identity,
	"languages": func() []console.Choice {
		return chain.Column(language.All(), func(l language.Language) console.Choice {
			return console.Choice{Value: string(l), Label: l.EnglishName()}
		})
	},
})

func types() []console.Choice {
	return chain.Column(triage.Types(), func(t triage.Type) console.Choice { return console.Choice{Value: string(t), Label: console.Words(t)} })
}

func tone(standing casefile.Standing) console.Tone {
	return map[casefile.Standing]console.Tone{casefile.WithinSLA: console.Good, casefile.DueSoon: console.Warn, casefile.Overdue: console.Bad}[standing]
}

func standingName(standing casefile.Standing) string {
	if standing == casefile.WithinSLA {
		return "Within SLA"
	}
	return console.Words(standing)
}

type handlers struct{ *desk.Desk }

// Part has the inbox, each case's page, and the desk's settings.
func Part(d *desk.Desk) console.Part {
	h := handlers{d}
	return console.Part{
		Sections: []console.Section{{Title: "Cases", Path: desk.InboxPath, Icon: "inbox", Order: 10, Count: h.urgent}},
		Settings: []console.Section{{Title: "Deadlines", Path: settingsPath, Order: 60}},
		Glance:   h.glance,
		Pages: append(h.actions(),
			console.Get(desk.InboxPath, console.Read, h.list),
			console.Get(newPath, console.Work, h.blank),
			console.Post(newPath, console.Work, h.record, h.blank),
			console.Get(casePath, console.Read, h.show),
			console.Get(casePath+"/evidence.pdf", console.Read, h.export(evidence.PDF)),
			console.Get(casePath+"/evidence.csv", console.Read, h.export(evidence.CSV)),
			console.Get(settingsPath, console.Read, h.settings),
			console.Post(settingsPath, console.Decide, h.saveSettings, h.settings),
		),
	}
}

func (h handlers) urgent(ctx context.Context, v *console.Visit) (int64, error) {
	counts, err := casestore.Tally(ctx, h.Store.Pool, v.Tenant)
	return int64(counts.DueSoon + counts.Overdue), err
}

// row is a case in the inbox.
type row struct {
	*casefile.Case
	SLA     casefile.Standing
	Waiting string
	Ours    bool
}

type listPage struct {
	Filter         casestore.Filter
	Counts         casestore.Counts
	Rows           []row
	Types          []console.Choice
	Warnings       []string
	Form           string
	Previous, Next string
}

func (h handlers) list(ctx context.Context, v *console.Visit) error {
	number, _ := strconv.ParseUint(v.Value("page"), 10, 20) // a malformed one is the first
	number = max(number, 1)
	page := listPage{Types: append([]console.Choice{{Label: "Any"}}, types()...), Filter: casestore.Filter{
		Status: cmp.Or(v.Value("status"), "open"), Type: v.Value("type"), Standing: v.Value("sla"), Reference: v.Value("reference"),
		Offset: int(number-1) * pageSize, Limit: pageSize,
	}}
	found, err := casestore.List(ctx, h.Store, v.Tenant, page.Filter)
	if err != nil {
		return err
	}
	for _, c := range found.Cases {
		waiting, ours := c.Next()
		page.Rows = append(page.Rows, row{c.Case, c.Standing(found.Now), waiting, ours})
	}
	link := func(number uint64) string {
		f := page.Filter
		return desk.InboxPath + "?" + url.Values{"status": {f.Status}, "type": {f.Type}, "sla": {f.Standing}, "page": {strconv.FormatUint(number, 10)}}.Encode()
	}
	if number > 1 {
		page.Previous = link(number - 1)
	}
	if found.More {
		page.Next = link(number + 1)
	}
	if page.Counts, err = casestore.Tally(ctx, h.Store.Pool, v.Tenant); err != nil {
		return err
	}
	if _, page.Warnings, err = h.Settings(ctx, v.Tenant); err != nil {
		return err
	}
	if page.Form, err = h.formURL(ctx, v); err != nil {
		return err
	}
	return v.Render(templates, "list.html", "Cases", page)
}

// formURL has the tenant's name, so that it stays right when a second tenant is added. It is empty if there is no form.
func (h handlers) formURL(ctx context.Context, v *console.Visit) (string, error) {
	if h.NoForm {
		return "", nil
	}
	owner, err := tenant.Get(ctx, h.Store.Pool, v.Tenant)
	return v.URL(desk.FormPath + "/" + owner.Name), err
}

func (h handlers) blank(_ context.Context, v *console.Visit) error {
	return v.Render(templates, "new.html", "Record a case", nil)
}

func (h handlers) record(ctx context.Context, v *console.Visit) error {
	received, err := v.Time("received_at")
	if err != nil {
		return err
	}
	receipt, err := h.Record(ctx, v.Tenant, v.Actor(), casefile.Arrival{
		Message: v.Value("message"), Language: v.Value("language"), Channel: casefile.Channel(v.Value("channel")), ReceivedAt: received,
		Contact: casefile.Contact{Email: v.Value("email"), Phone: v.Value("phone"), Address: v.Value("address")},
	})
	if err != nil {
		return err
	}
	return v.Done(desk.InboxPath+"/"+receipt.ID.String(), "The case is recorded as "+receipt.Reference+".")
}
