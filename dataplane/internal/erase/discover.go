package erase

import (
	"context"
	"slices"
	"strconv"

	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/manifest"
)

// discover grows the graph from the nodes that it has, and then finds who points at it.
// Each parent is locked before its children are read, so a foreign key lets no new child in behind it.
func (r *run) discover(ctx context.Context) error {
	if r.rootOnly {
		return nil
	}
	if err := r.grow(ctx); err != nil {
		return err
	}
	for _, t := range r.tables {
		for _, link := range t.Referrers {
			if err := r.findReferrers(ctx, link); err != nil {
				return err
			}
		}
	}
	r.settleShared()
	r.settleMentions()
	if len(r.entangled) > 0 {
		return r.entangled
	}
	return nil
}

// grow adds rows until nothing more is hers. Links come first: a row that they make hers is no longer a stranger's to
// the later searches.
func (r *run) grow(ctx context.Context) error {
	searches := []func(context.Context) (bool, error){r.findChildren, r.findSatellites, r.findShared}
	for i := 0; i < len(searches); i++ {
		grew, err := searches[i](ctx)
		if err != nil {
			return err
		}
		if grew {
			i = -1
		}
	}
	return nil
}

func (r *run) findChildren(ctx context.Context) (grew bool, err error) {
	for _, parent := range r.tables {
		start := parent.expanded
		grew, parent.expanded = grew || start < parent.size(), parent.size()
		for nodes := range parent.chunks(start, keysPerStatement, anyNode) {
			for _, link := range parent.Referrers {
				if link.Spec.Kind == manifest.Owned {
					if err := r.addChildren(ctx, link, nodes); err != nil {
						return false, err
					}
				}
			}
		}
	}
	return grew, nil
}

func (r *run) addChildren(ctx context.Context, link *plan.Link, parents []int32) error {
	parent, child := r.tables[link.Parent.ID], r.tables[link.Child.ID]
	sql, seen := link.Children.SQL(r.lock), 0
	if r.limited(child) {
		sql += " LIMIT " + strconv.Itoa(r.rowLimit+1)
	}
	return r.query(ctx, link.Child, sql, parent.asParents(link, parents), func(i int, row []string) error {
		if seen++; r.limited(child) && seen > r.rowLimit {
			return errLarge
		}
		n, err := r.add(child, parent.nodes[parents[i]].subject, row, 0)
		if link.Decisive && r.round == 0 { // the edges of other links come from findReferrers
			r.edges[link] = append(r.edges[link], edge{n, parents[i]})
		}
		return err
	})
}

// findReferrers sorts the rows that point at hers into her own, other subjects' of the batch, and strangers'.
func (r *run) findReferrers(ctx context.Context, link *plan.Link) error {
	parent, child := r.tables[link.Parent.ID], r.tables[link.Child.ID]
	for parents := range parent.chunks(0, keysPerStatement, anyNode) {
		args := parent.asParents(link, parents)
		if err := r.checkTwins(ctx, link, args); err != nil {
			return err
		}
		if link.Decisive || r.round > 0 && link.Mention == nil {
			continue
		}
		err := r.query(ctx, link.Child, link.Referrers.SQL(r.lock && link.Mention != nil), args, func(i int, key []string) error {
			owner := &parent.nodes[parents[i]]
			n, hers := child.find(key)
			switch {
			case r.round > 0:
			case hers && child.nodes[n].subject != owner.subject:
				r.entangle(child.nodes[n].subject, owner.subject)
			case hers && link.Needs():
				r.edges[link] = append(r.edges[link], edge{n, parents[i]})
			case link.Needs():
				owner.flags |= wanted
			}
			if link.Mention != nil {
				return r.mention(link.Mention, owner.subject, key)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// checkTwins refuses a link whose value a stranger's row has too: its children could then be the stranger's.
func (r *run) checkTwins(ctx context.Context, link *plan.Link, args []any) error {
	if link.Twins == "" || r.round > 0 {
		return nil
	}
	parent := r.tables[link.Parent.ID]
	return r.query(ctx, link.Parent, link.Twins, args, func(_ int, key []string) error {
		if _, hers := parent.find(key); !hers {
			return refuse("the link %s leads to more than one row of %s, and not all are hers; make it reference a unique key", link, parent.Name)
		}
		return nil
	})
}

// rootFirst lists the tables with the subject's first, so that a trigger which copies from it copies masks.
func (r *run) rootFirst() []*rows {
	root := r.plan.Subject.ID
	return slices.Concat(r.tables[root:root+1], r.tables[:root], r.tables[root+1:])
}
