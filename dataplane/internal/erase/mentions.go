package erase

import (
	"context"
	"slices"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/identifier"
)

// mentions are the rows that name a subject in one way. Their nodes have only keys, and mostly are not hers.
type mentions struct {
	*plan.Mention
	rows *rows
}

// mention notes a row that names a subject.
func (r *run) mention(m *plan.Mention, subject int32, key []string) error {
	list := r.mentions[m]
	if list == nil {
		keys := *m.Table
		keys.Tracked, keys.Rules = keys.Tracked[:keys.KeyWidth], 0
		list = &mentions{Mention: m, rows: &rows{Table: &keys, index: map[string]int32{}}}
		r.mentions[m] = list
	}
	if n, known := list.rows.find(key); known {
		r.entangle(list.rows.nodes[n].subject, subject)
		if list.rows.nodes[n].is(written) && m.Detaches {
			return stillNamed(m)
		}
		return nil
	}
	if r.loaded++; r.rowLimit > 0 && len(r.subjects) > 1 && r.loaded > r.rowLimit {
		return errLarge
	}
	n := node{subject: subject, flags: stays}
	if r.round > 0 {
		n.flags |= late
	}
	list.rows.index[cell.Key(key)] = list.rows.append(n, key, noDate)
	return nil
}

func stillNamed(m *plan.Mention) error {
	return refuse("a row of %s still points at her after it was updated: a trigger or rule undoes the change, "+
		"or she is the subject that `reassign_to` names; give the link `on_erase: keep`", m.Table.Name)
}

// eachMention visits the lists in the order of the plan, so that two workers take their locks in the same order.
func (r *run) eachMention(visit func(*mentions) error) error {
	var lists []*plan.Mention
	for _, table := range r.plan.Tables {
		for _, link := range table.Links {
			lists = append(lists, link.Mention)
		}
	}
	for _, satellite := range r.plan.Satellites {
		lists = append(lists, satellite.Mention)
	}
	for _, m := range lists {
		if list := r.mentions[m]; list != nil {
			if err := visit(list); err != nil {
				return err
			}
		}
	}
	return nil
}

// settleMentions counts the strangers' rows, each once however many ways it names her.
func (r *run) settleMentions() {
	if r.round > 0 {
		return
	}
	var earlier []*mentions
	_ = r.eachMention(func(list *mentions) error { // never fails
		t := r.tables[list.Table.ID]
		for i, m := range list.rows.nodes {
			key := list.rows.key(int32(i))
			counted := slices.ContainsFunc(earlier, func(other *mentions) bool {
				n, found := other.rows.find(key)
				return other.Table == list.Table && found && other.rows.nodes[n].subject == m.subject
			})
			if n, hers := t.find(key); hers {
				r.entangle(t.nodes[n].subject, m.subject)
			} else if !counted && !r.releasing {
				r.subjects[m.subject].count(t.Table).Unlinked++
			}
		}
		earlier = append(earlier, list)
		return nil
	})
}

// unlink takes her out of the rows that stay. It comes before the deletes, which would otherwise cascade to them.
func (r *run) unlink(ctx context.Context) error {
	return r.eachMention(func(list *mentions) error {
		t := r.tables[list.Table.ID]
		for _, known := range []*rows{t, list.rows} {
			if err := r.relocate(ctx, known); err != nil {
				return err
			}
		}
		for chunk := range list.rows.chunks(0, readSize(t.Table), func(n node) bool { return !n.is(written) }) {
			for _, n := range chunk {
				list.rows.nodes[n].flags |= written
			}
			chunk = slices.DeleteFunc(chunk, func(n int32) bool {
				own, hers := t.find(list.rows.key(n))
				// Her own row is about to go, or its own masks cover these columns.
				return hers && (!t.nodes[own].is(stays) || !list.Detaches && !slices.ContainsFunc(list.Masks, func(m *plan.Mask) bool { return t.MaskOf(m.Column.Name) < 0 }))
			})
			if err := r.unlinkRows(ctx, list, chunk); err != nil {
				return err
			}
		}
		return nil
	})
}

func (r *run) unlinkRows(ctx context.Context, list *mentions, chunk []int32) error {
	if len(chunk) == 0 {
		return nil
	}
	t := r.tables[list.Table.ID]
	var input, replaced cell.Columns
	var changed []int32
	err := r.query(ctx, t.Table, list.Read, list.rows.keys(chunk), func(i int, values []string) error {
		s := r.subjects[list.rows.nodes[chunk[i]].subject]
		old := slices.Clone(values)
		for c, m := range list.Masks {
			if c == 0 && list.Scrub {
				values[c] = scrub(values[c], s.identifiers, func(value identifier.Value) bool { return !r.claims[value].shared })
			} else if values[c] != cell.Null && !isMask(m, values[c], s.repeat) {
				values[c] = m.Apply(values[c], nil)
			}
		}
		if list.Detaches || !slices.Equal(old, values) {
			for c := range old {
				if old[c] == values[c] {
					old[c] = cell.Null
				}
			}
			changed = append(changed, chunk[i])
			input.Add(slices.Concat(list.rows.key(chunk[i]), values)...)
			replaced.Add(old...)
		}
		return nil
	})
	if err != nil || len(changed) == 0 {
		return err
	}
	updated := 0
	err = r.query(ctx, t.Table, list.Update, input.Args(len(input)), func(i int, tracked []string) error {
		if own, hers := t.find(list.rows.key(changed[i])); hers {
			t.retrack(own, tracked[:t.KeyWidth])
		}
		list.rows.retrack(changed[i], tracked[:t.KeyWidth])
		updated++
		return nil
	})
	r.markMoved(t.Table)
	r.triggers.own(t.Table.Table).updated += int64(updated)
	if err != nil {
		return err
	}
	if updated < len(changed) {
		return refuse("a trigger or rule on %s skipped the update that takes her out of other people's rows", t.Name)
	}
	return r.confirmUnlinked(ctx, list, changed, replaced)
}

func scrub(text string, values []identifier.Value, hersAlone func(identifier.Value) bool) string {
	for _, value := range values {
		if hersAlone(value) {
			text = value.Remove(text)
		}
	}
	return text
}

// confirmUnlinked reads the masked columns back.
func (r *run) confirmUnlinked(ctx context.Context, list *mentions, changed []int32, replaced cell.Columns) error {
	if len(list.Masks) == 0 {
		return nil
	}
	if err := r.relocate(ctx, list.rows); err != nil {
		return err
	}
	return r.query(ctx, list.Table, list.Read, list.rows.keys(changed), func(i int, values []string) error {
		for c, value := range values {
			if value != cell.Null && value == replaced[c][i] {
				return restored(list.Table, list.Masks[c])
			}
		}
		return nil
	})
}

// confirmDetached makes sure, before any delete can cascade, that no row which stays still points at her.
func (r *run) confirmDetached(ctx context.Context) error {
	for _, parent := range r.tables {
		for _, link := range parent.Referrers {
			if link.Needs() || r.mentions[link.Mention] == nil {
				continue
			}
			child := r.tables[link.Child.ID]
			if err := r.relocate(ctx, child); err != nil {
				return err
			}
			for parents := range parent.chunks(0, keysPerStatement, anyNode) {
				err := r.query(ctx, link.Child, link.Referrers.Plain, parent.asParents(link, parents), func(_ int, key []string) error {
					_, noted := r.mentions[link.Mention].rows.find(key)
					switch n, hers := child.find(key); {
					case hers && !child.nodes[n].is(stays):
						return nil
					case noted || child.Keyless:
						return stillNamed(link.Mention)
					case r.round == 0 && !r.plan.SideEffects:
						return errRaced
					}
					return nil // a trigger's copy, which no foreign key binds; the read-back finds it
				})
				if err != nil {
					return err
				}
			}
		}
	}
	return nil
}
