package deskpages

import (
	"context"
	"math"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/desk/casefile"
	"github.com/vilop/vilop/controlplane/internal/desk/casestore"
)

func (h handlers) settings(ctx context.Context, v *console.Visit) (err error) {
	var page struct {
		casefile.Settings
		Warnings   []string
		Path, Form string
		Mail       bool
	}
	if page.Settings, page.Warnings, err = h.Settings(ctx, v.Tenant); err != nil {
		return err
	}
	if page.Form, err = h.formURL(ctx, v); err != nil {
		return err
	}
	page.Path, page.Mail = settingsPath, h.Mail != nil
	return v.Render(templates, "settings.html", "Deadlines", page)
}

func (h handlers) saveSettings(ctx context.Context, v *console.Visit) (err error) {
	given := casefile.Settings{DPOContact: v.Value("dpo_contact"), SecondApproval: v.Checked("second_approval")}
	for name, days := range map[string]*int{
		"target_days": &given.TargetDays, "limit_days": &given.LimitDays, "grievance_days": &given.GrievanceDays, "shred_days": &given.ShredDays,
	} {
		if *days, err = v.Number(name, 0, math.MaxInt16); err != nil {
			return err
		}
	}
	err = h.Store.Update(ctx, v.Tenant, func(tx *chain.Tx) error {
		return casestore.ChangeSettings(ctx, tx, v.Actor(), func(s *casefile.Settings) { *s = given })
	})
	if err != nil {
		return err
	}
	return v.Done(settingsPath, "Saved. Cases that have already come keep their deadlines.")
}
