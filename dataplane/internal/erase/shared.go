package erase

import (
	"context"
	"slices"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/internal/manifest"
)

// candidate is a row that a shared link leads to, and that is not hers so far.
type candidate struct {
	table    *rows
	row      []string
	subjects []int32
	// owned is set if a link says whose the row is. It is then hers by that link, or not at all.
	owned bool
}

// findShared adopts the shared parents that nobody else uses. It asks again after each growth of the graph, since
// the other user may have turned out to be a row of hers.
func (r *run) findShared(ctx context.Context) (grew bool, err error) {
	if r.round > 0 {
		return false, nil
	}
	if err := r.findCandidates(ctx); err != nil {
		return false, err
	}
	for _, t := range r.tables {
		open := slices.DeleteFunc(slices.Clone(r.sharing), func(c *candidate) bool {
			_, hers := c.table.find(c.row[:c.table.KeyWidth])
			return c.table != t || hers || c.owned
		})
		unused, err := r.unused(ctx, t, open)
		if err == nil && r.lock && len(unused) > 0 {
			// Only the full lock keeps new users out, so the question is asked again under it.
			var keys cell.Columns
			for _, c := range unused {
				keys.Add(c.row[:t.KeyWidth]...)
			}
			if err = r.query(ctx, t.Table, t.Rows.Locking, keys.Args(t.KeyWidth), func(int, []string) error { return nil }); err == nil {
				unused, err = r.unused(ctx, t, unused)
			}
		}
		if err != nil {
			return false, err
		}
		for _, c := range unused {
			if _, err := r.add(t, c.subjects[0], c.row, adopted); err != nil {
				return false, err
			}
			grew = true
		}
	}
	return grew, nil
}

func (r *run) findCandidates(ctx context.Context) error {
	type place struct {
		table *rows
		key   string
	}
	known := map[place]*candidate{}
	for _, c := range r.sharing {
		known[place{c.table, cell.Key(c.row[:c.table.KeyWidth])}] = c
	}
	for _, child := range r.tables {
		for nodes := range child.chunks(child.climbed, keysPerStatement, anyNode) {
			for _, link := range child.Links {
				if link.Spec.Kind != manifest.Shared {
					continue
				}
				parent := r.tables[link.Parent.ID]
				err := r.query(ctx, link.Parent, link.Parents.SQL(r.lock), child.keys(nodes), func(i int, row []string) error {
					owned, row := row[0] == "t", row[1:]
					at := place{parent, cell.Key(row[:parent.KeyWidth])}
					if known[at] == nil {
						known[at] = &candidate{table: parent, row: slices.Clone(row), owned: owned}
						r.sharing = append(r.sharing, known[at])
					}
					if c, subject := known[at], child.nodes[nodes[i]].subject; !slices.Contains(c.subjects, subject) {
						c.subjects = append(c.subjects, subject)
					}
					return nil
				})
				if err != nil {
					return err
				}
			}
		}
		child.climbed = child.size()
	}
	return nil
}

// unused filters candidates of one table. Rows of the whole batch are overlooked: if that hides another subject's use,
// findReferrers finds the two entangled.
func (r *run) unused(ctx context.Context, t *rows, candidates []*candidate) ([]*candidate, error) {
	for _, link := range t.Referrers {
		if len(candidates) == 0 {
			break
		}
		child := r.tables[link.Child.ID]
		var hers cell.Columns
		for n := range child.size() {
			hers.Add(child.key(n)...)
		}
		args := append(parentValues(link, len(candidates), func(i int) []string { return candidates[i].row }), hers.Args(child.KeyWidth)...)
		err := r.query(ctx, link.Child, link.Used, args, func(i int, _ []string) error {
			candidates[i] = nil
			return nil
		})
		if err != nil {
			return nil, err
		}
		candidates = slices.DeleteFunc(candidates, func(c *candidate) bool { return c == nil })
	}
	return candidates, nil
}

// settleShared counts the parents that are left to their other users.
func (r *run) settleShared() {
	for _, c := range r.sharing {
		n, taken := c.table.find(c.row[:c.table.KeyWidth])
		for _, subject := range c.subjects {
			if taken {
				r.entangle(c.table.nodes[n].subject, subject)
			} else {
				r.subjects[subject].count(c.table.Table).Shared++
			}
		}
	}
	r.sharing = nil
}
