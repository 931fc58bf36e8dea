package plan

import (
	"slices"
	"strings"

	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/pgname"
	"github.com/vilop/vilop/introspect/catalog"
)

func (c *compiler) markWritten() {
	for _, satellite := range c.Satellites {
		satellite.Table.Written = true
	}
	for _, table := range c.Tables {
		table.Written = table.Written || table.Hers || slices.ContainsFunc(table.Links, func(l *Link) bool { return l.Mention != nil })
		for _, follower := range table.Followers {
			follower.Table().Written = true
		}
	}
	c.SideEffects = slices.ContainsFunc(c.Tables, func(t *Table) bool { return t.Written && t.HasSideEffects() })
}

// read reports whether an erasure looks at the table at all.
func (t *Table) read() bool {
	return t.Written || slices.ContainsFunc(t.Links, func(link *Link) bool { return link.Parent.Hers })
}

func (c *compiler) addViews() {
	written := func(read *catalog.Table) bool { return c.Table(read.Name) != nil && c.Table(read.Name).Written }
	for _, view := range c.Catalog.Tables {
		if view.Kind == catalog.MaterializedView && c.Ignored(view).Reason == "" && Reads(view, written) {
			c.Views = append(c.Views, view)
		}
	}
	// Reads is transitive, so a view reads more than any view beneath it.
	slices.SortStableFunc(c.Views, func(a, b *catalog.Table) int { return len(a.Reads) - len(b.Reads) })
}

// Reads reports whether a materialized view may hold rows of a table that passes the test.
func Reads(view *catalog.Table, test func(*catalog.Table) bool) bool {
	return view.Opaque || slices.ContainsFunc(view.Reads, func(read *catalog.Table) bool {
		return test(read) || slices.ContainsFunc(read.Heirs, test)
	})
}

func (c *compiler) checkAccess() {
	role := pgname.Part(c.Catalog.Role)
	for _, table := range c.Tables {
		if !table.read() {
			continue
		}
		var missing []string
		if !table.CanSelect {
			missing = append(missing, "SELECT")
		}
		if table.Written && !table.CanUpdate {
			missing = append(missing, "UPDATE") // locking a row needs it too
		}
		if table.Hers && !table.CanDelete && table.Spec.Action == manifest.ActionDelete {
			missing = append(missing, "DELETE")
		}
		if len(missing) > 0 {
			c.problem(table.Spec.Position, "the role lacks rights on %s; run GRANT %s ON %[1]s TO %[3]s, with USAGE on its schema",
				table.Name, strings.Join(missing, ", "), role)
		}
		if table.HidesRows {
			c.problem(table.Spec.Position, "row security on %s could hide rows from the role; run CREATE POLICY vilop ON %[1]s TO %s "+
				"USING (true) and exempt it from restrictive policies, or give it BYPASSRLS", table.Name, role)
		}
	}
	for _, view := range c.Views {
		if !view.Owned {
			c.problem(manifest.Position{}, "the materialized view %s may hold her data, and only its owner can refresh it; "+
				"give it to %s as `vilop introspect --sql` shows, make that role a member of the owner, or put the view under `ignored`", view.Name, role)
		}
	}
}
