package erase

import (
	"slices"
	"time"

	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/retention"
)

// decide gives every node its fate. It looks at nothing but the graph.
//
// A rule covers a row by its date, and with it the rows that it owns. A parcel holds the covered rows, those that
// they point at, and her own. A row stays if a rule keeps it in place, if someone else's row needs it, or if a row
// that stays points at it. The rest go.
func (r *run) decide() {
	var inPlace plan.RuleSet
	for i, rule := range r.plan.Rules {
		if rule.Rows == manifest.RowsMask {
			inPlace |= 1 << i
		}
	}
	for _, t := range r.tables {
		for n := range t.nodes {
			if t.Rules != 0 {
				t.nodes[n].covered = r.cover(r.subjects[t.nodes[n].subject], t.Rules, t.dates[n])
			}
		}
	}
	r.spread(false, func(link *plan.Link, child, parent *node) {
		if link.Spec.Kind == manifest.Owned && link.Parent != r.plan.Subject.Table {
			child.covered |= parent.covered
		}
	})
	root := r.tables[r.plan.Subject.ID]
	for _, t := range r.tables {
		for i := range t.nodes {
			n := &t.nodes[i]
			n.parcels |= n.covered
			if own := r.subjects[n.subject].root; own >= 0 {
				root.nodes[own].parcels |= n.covered
			}
			if n.covered&inPlace != 0 || n.is(wanted) || t.Spec.Action == manifest.ActionMask || r.subjects[n.subject].keepAll {
				n.flags |= stays
			}
		}
	}
	r.spread(true, func(_ *plan.Link, child, parent *node) {
		parent.parcels |= child.parcels
		parent.flags |= child.flags & stays
	})
}

// cover returns the rules that still keep a row of some date, and moves the subject's deadlines to fit it.
func (r *run) cover(s *subject, rules plan.RuleSet, date int64) (covered plan.RuleSet) {
	recorded := s.erasedAt
	if date != noDate {
		recorded = time.UnixMicro(date)
	}
	for i, rule := range r.plan.Rules {
		if !rules.Has(i) {
			continue
		}
		deadline := retention.Deadline(rule.Keep, rule.From, recorded, s.erasedAt)
		running := deadline.After(s.erasedAt)
		if s.retained != nil {
			running = s.retained.Has(i) || running && date != noDate && rule.From != retention.FromErasure
		}
		if running {
			covered |= 1 << i
			if deadline.After(s.deadlines[i]) {
				s.deadlines[i] = deadline
			}
		}
	}
	return covered
}

// spread passes over the edges until a pass changes no node. Edges were found from the top down, so going up takes
// fewer passes in reverse.
func (r *run) spread(up bool, pass func(link *plan.Link, child, parent *node)) {
	order := slices.All[[]edge]
	if up {
		order = slices.Backward[[]edge]
	}
	for changed := true; changed; {
		changed = false
		for link, edges := range r.edges {
			children, parents := r.tables[link.Child.ID].nodes, r.tables[link.Parent.ID].nodes
			for _, e := range order(edges) {
				child, parent := children[e.child], parents[e.parent]
				pass(link, &children[e.child], &parents[e.parent])
				changed = changed || child != children[e.child] || parent != parents[e.parent]
			}
		}
	}
}

// decideLate gives a fate to the rows that a read-back found. What the erasure's own triggers wrote simply goes. A row
// that the application slipped in may change what must be kept, and then the transaction starts again.
func (r *run) decideLate() error {
	for _, t := range r.tables {
		leadsOn := slices.ContainsFunc(t.Links, func(link *plan.Link) bool { return link.Spec.Kind == manifest.Shared })
		for i, n := range t.nodes {
			if n.is(written) {
				continue
			}
			if !r.triggers.inserted(t.Table.Table) && (t.Coverable || leadsOn || len(t.Referrers) > 0) {
				return errRaced
			}
			if t.Spec.Action == manifest.ActionMask {
				t.nodes[i].flags |= stays
			}
		}
	}
	return nil
}
