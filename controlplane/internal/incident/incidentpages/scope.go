package incidentpages

import (
	"cmp"
	"context"
	"slices"

	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/incident"
	"github.com/vilop/vilop/controlplane/internal/incident/notice"
	"github.com/vilop/vilop/controlplane/internal/source"
)

func (s site) scope(ctx context.Context, v *console.Visit, f frame) error {
	active, err := source.Active(ctx, s.store.Pool, v.Tenant)
	if err != nil {
		return err
	}
	var sources, tables []console.Choice
	for _, each := range active {
		sources = append(sources, console.Choice{Value: each.Name, Label: each.Name})
	}
	for _, table := range f.KnownTables() {
		if !slices.ContainsFunc(tables, func(c console.Choice) bool { return c.Value == table.Table }) {
			tables = append(tables, console.Choice{Value: table.Table, Label: table.Table, Hint: notice.CategoryNames(table.Categories)})
		}
	}
	f.Tab = "scope"
	return v.Render(templates, "scope.html", "Scope of "+f.Reference(), struct {
		frame
		Sources, Tables []console.Choice
		Chosen          *incident.Scope
	}{f, sources, tables, cmp.Or(f.Scope, &incident.Scope{Kind: incident.ScopeList})})
}

// setScope reads only the fields of the kind that was chosen, since the form shows them all.
func (s site) setScope(ctx context.Context, v *console.Visit) error {
	in, err := s.find(ctx, v)
	if err != nil {
		return err
	}
	asked := incident.Selection{Kind: incident.ScopeKind(v.Value("kind")), Sources: v.Values("sources"), Tables: v.Values("tables")}
	flash := console.Flash{Tone: console.Good, Text: "The scope is saved."}
	switch asked.Kind {
	case incident.ScopeList:
		content, _, missing := v.File("file")
		if asked.Add = v.Checked("add"); missing != nil && in.Scope != nil && in.Scope.Listed > 0 {
			asked.Add = true // only the sources or tables change
			break
		} else if missing != nil {
			return missing
		}
		ids, err := asked.Upload(content, v.Value("column"))
		if err != nil {
			return err
		}
		flash.Text += " The file had " + console.Plural(len(ids.List), "id", "ids") + "."
		if ids.Warning != "" {
			flash.Tone, flash.Text = console.Warn, flash.Text+" Take care: "+ids.Warning+"."
		}
	case incident.ScopeAudit:
		var early, late error
		asked.From, early = v.Time("from")
		asked.Before, late = v.Time("before")
		if asked.Add = v.Checked("add"); early != nil || late != nil {
			return cmp.Or(early, late)
		}
	case incident.ScopeEveryone:
	}
	if _, err := s.register(v).SetScope(ctx, in.ID, asked); err != nil {
		return err
	}
	return v.Tell(pathOf(in)+"/scope", flash)
}
