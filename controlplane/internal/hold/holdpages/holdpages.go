// Package holdpages is the console's section for legal holds.
package holdpages

import (
	"context"
	"embed"
	"math"
	"strconv"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/hold"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

//go:embed pages/*.html
var files embed.FS

var templates = console.NewTemplates(files, nil)

const (
	holdsPath = "/console/holds"
	pageSize  = 50
)

type pages struct{ store *chain.Store }

// Part is the list of holds, and each one's page.
func Part(store *chain.Store) console.Part {
	p := pages{store}
	return console.Part{
		Sections: []console.Section{{Title: "Holds", Path: holdsPath, Order: 25, Icon: "lock"}},
		Pages: []console.Page{
			console.Get(holdsPath, console.Read, p.list),
			console.Post(holdsPath, console.Decide, p.place, p.list),
			console.Get(holdsPath+"/:id", console.Read, p.show),
			console.Post(holdsPath+"/:id/release", console.Decide, p.release, p.show),
		},
	}
}

// FormGrounds reads a form's reason. The operator is the author.
func FormGrounds(v *console.Visit) (hold.Grounds, error) {
	g, err := hold.NewGrounds(api.Clip(v.Me.Name, hold.MaxAuthorBytes), v.Value("reason"))
	if err == nil && g.Reason == "" {
		err = api.Invalid("give a reason").At("reason")
	}
	return g, err
}

func (p pages) list(ctx context.Context, v *console.Visit) error {
	status := hold.Active
	if v.QueryParam("status") == string(hold.Released) {
		status = hold.Released
	}
	after, err := strconv.ParseInt(v.QueryParam("after"), 10, 64)
	if err != nil {
		after = math.MaxInt64
	}
	found, err := hold.List(ctx, p.store, v.Tenant, status, "", after, pageSize)
	if err != nil {
		return err
	}
	return v.Render(templates, "holds.html", "Legal holds", struct {
		Holds        []hold.View
		Status, Next string
	}{found.Holds, string(status), found.Next})
}

func (p pages) place(ctx context.Context, v *console.Visit) error {
	if fault := api.SubjectIDFault(v.Value("subject_id")); fault != "" {
		return api.Invalid("the subject's id %s", fault).At("subject_id")
	}
	grounds, err := FormGrounds(v)
	if err != nil {
		return err
	}
	var id uid.ID
	err = erasure.Update(ctx, p.store, v.Tenant, func(set *erasure.Set) (err error) {
		id, err = hold.Place(ctx, set, v.Value("subject_id"), grounds, v.Actor())
		return err
	})
	if err != nil {
		return err
	}
	return v.Done(holdsPath+"/"+id.String(), "The hold is placed.")
}

func (p pages) show(ctx context.Context, v *console.Visit) error {
	id, err := v.PathID("hold")
	if err != nil {
		return err
	}
	detail, err := hold.Get(ctx, p.store, v.Tenant, id)
	if err != nil {
		return err
	}
	return v.Render(templates, "hold.html", "Hold "+console.Short(id), detail)
}

func (p pages) release(ctx context.Context, v *console.Visit) error {
	id, err := v.PathID("hold")
	if err != nil {
		return err
	}
	grounds, err := FormGrounds(v)
	if err == nil {
		err = erasure.Update(ctx, p.store, v.Tenant, func(set *erasure.Set) error { return hold.Release(ctx, set, id, grounds, v.Actor()) })
	}
	if err != nil {
		return err
	}
	return v.Done(holdsPath+"/"+id.String(), "The hold is released.")
}
