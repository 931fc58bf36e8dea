package publicpages

import (
	"context"
	"net/url"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/desk"
	"github.com/vilop/vilop/controlplane/internal/desk/casefile"
	"github.com/vilop/vilop/controlplane/internal/desk/casestore"
	"github.com/vilop/vilop/internal/wire"
)

// refreshSeconds is how often the page reloads while a code is being checked.
const refreshSeconds = "3"

// statusPage has of the case only its Outside and its letters, so that a template cannot show more.
type statusPage struct {
	frame
	casefile.Outside
	// FormPath is empty if there is no form.
	Organisation, FormPath string
	Letters                []desk.Letter
	// Notice is the phrase for what she has just done.
	Notice string
	// Fields are what can be corrected, and Asked the Changes, both with labels in her language.
	Fields, Asked []console.Choice
	References    []console.Choice
}

func statusPath(v *console.Visit) string { return desk.StatusPath + url.PathEscape(v.Param("token")) }

func (h handlers) status(ctx context.Context, v *console.Visit) error {
	tenant, id, err := casestore.Linked(ctx, h.Store.Pool, v.Param("token"))
	if err != nil {
		return err
	}
	c, err := h.Read(ctx, tenant, id)
	if err != nil {
		return err
	}
	page := statusPage{
		frame: speak(v, statusPath(v), string(c.Language)), Outside: c.Outside(c.Now), Letters: c.Letters(),
		Organisation: c.Tenant.Organisation,
		Notice:       map[string]string{"message": "done.received", "resend": "done.resent"}[v.QueryParam("done")],
	}
	if !h.NoForm {
		page.FormPath = desk.FormPath + "/" + c.Tenant.Name
	}
	page.Fields = chain.Column(c.Correctable, func(f wire.Correctable) console.Choice {
		return console.Choice{Value: f.Field, Label: c.Label(f.Field, v.Lang)}
	})
	page.Asked = chain.Column(page.Changes, func(change wire.Change) console.Choice {
		return console.Choice{Value: change.Value, Label: c.Label(change.Field, v.Lang)}
	})
	page.References = chain.Column(page.Codes, func(reference string) console.Choice { return console.Choice{Value: reference, Label: reference} })
	v.Organisation, page.DPOContact = page.Organisation, c.Settings.DPOContact
	if page.Checking && v.Fault() == nil {
		v.Response().Header().Set("Refresh", refreshSeconds)
	}
	return v.Render(templates, "status.html", page.Say("status.title"), page)
}

// actions are what the holder of a link can do, by the last part of their paths.
var actions = map[string]func(*console.Visit, *desk.Work) error{
	"message": func(v *console.Visit, w *desk.Work) error { return w.Write(w.Step, v.Value("message")) },
	"code": func(v *console.Visit, w *desk.Work) error {
		return w.EnterCode(w.Step, v.Value("reference"), v.Value("code"))
	},
	"resend": func(_ *console.Visit, w *desk.Work) error { return w.Resend(w.Step) },
	"correction": func(v *console.Visit, w *desk.Work) error {
		return w.Challenge(w.Step, casefile.Request{Changes: w.Changes(v.Value)})
	},
	"nominee": func(v *console.Visit, w *desk.Work) error {
		return w.Challenge(w.Step, casefile.Request{Nominee: casefile.Nominee{Name: v.Value("name"), Email: v.Value("email"), Phone: v.Value("phone")}})
	},
	"revoke": func(_ *console.Visit, w *desk.Work) error { return w.Challenge(w.Step, casefile.Request{Revoke: true}) },
}

func (h handlers) act(name string, act func(*console.Visit, *desk.Work) error) console.Handler {
	return func(ctx context.Context, v *console.Visit) error {
		tenant, id, err := casestore.Linked(ctx, h.Store.Pool, v.Param("token"))
		if err != nil {
			return err
		}
		var page frame
		err = h.Change(ctx, desk.Ref{Tenant: tenant, ID: id, Actor: casefile.Public}, func(w *desk.Work) error {
			page = speak(v, statusPath(v), string(w.Language))
			return act(v, w)
		})
		if err != nil {
			return err
		}
		return v.Go(page.Path + page.Query + "&done=" + name)
	}
}
