package publicpages

import (
	"context"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/desk"
	"github.com/vilop/vilop/controlplane/internal/desk/casefile"
	"github.com/vilop/vilop/controlplane/internal/desk/casestore"
	"github.com/vilop/vilop/internal/language"
)

type formPage struct {
	frame
	Organisation string
	Periods      casefile.Periods
	Choices      []console.Choice
}

func (h handlers) form(ctx context.Context, v *console.Visit) error {
	tenant, err := h.Tenant(ctx, v.Param("tenant"))
	if err != nil {
		return err
	}
	settings, err := casestore.Settings(ctx, h.Store.Pool, tenant.ID)
	if err != nil {
		return err
	}
	page := formPage{speak(v, v.Request().URL.Path, browserLanguages(v)...), tenant.Organisation, settings.Periods,
		chain.Column(language.All(), func(l language.Language) console.Choice { return console.Choice{Value: string(l), Label: l.Name()} })}
	v.Organisation, page.DPOContact = tenant.Organisation, settings.DPOContact
	return v.Render(templates, "form.html", page.Say("form.title"), page)
}

func (h handlers) submit(ctx context.Context, v *console.Visit) error {
	tenant, err := h.Tenant(ctx, v.Param("tenant"))
	if err != nil {
		return err
	}
	receipt, err := h.Submit(ctx, v.Call, tenant.ID, casefile.Arrival{
		Message: v.Value("message"), Language: v.Value("language"), Contact: casefile.Contact{Email: v.Value("email"), Phone: v.Value("phone")},
	})
	if err != nil {
		return err
	}
	return v.Go(desk.StatusPath + receipt.Token + "?done=message")
}
