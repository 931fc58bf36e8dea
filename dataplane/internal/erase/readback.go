package erase

import (
	"context"
	"slices"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/pgname"
)

// mostRounds is how often the result is cleaned up before the erasure gives up.
const mostRounds = 5

// readBack searches for her again, from every value that her rows had. It cleans up what it finds and repeats, until
// a search finds nothing and the rows that stay are clean.
func (r *run) readBack(ctx context.Context) error {
	if _, err := r.tx.Exec(ctx, "SET CONSTRAINTS ALL IMMEDIATE"); err != nil { // deferred triggers have their say now
		return err
	}
	for r.round = 1; ; r.round++ {
		if err := r.triggers.observe(ctx, r); err != nil {
			return err
		}
		if err := r.searchAgain(ctx); err != nil {
			return err
		}
		dirty := r.unwritten()
		if dirty == "" {
			if err := r.checkKept(ctx); err != nil {
				return err
			}
			var err error
			if dirty, err = r.removeCopies(ctx); err != nil || dirty == "" {
				return err
			}
		}
		if r.round == mostRounds {
			return refuse("her data keeps coming back in %s: a trigger or the application writes it as fast as it is erased", dirty)
		}
		if err := r.decideLate(); err != nil {
			return err
		}
		if err := r.write(ctx); err != nil {
			return err
		}
	}
}

func (r *run) searchAgain(ctx context.Context) error {
	for _, list := range r.mentions {
		if err := r.relocate(ctx, list.rows); err != nil {
			return err
		}
	}
	for _, t := range r.tables {
		t.expanded, t.searched = 0, 0
		if err := r.relocate(ctx, t); err != nil {
			return err
		}
		// No link leads to these rows, or a trigger may have cut the one that did, so they are asked for by key.
		unlinked := func(n node) bool {
			return n.gone() && !n.is(former) && (t.Table == r.plan.Subject.Table || n.is(adopted) || r.plan.SideEffects || r.releasing)
		}
		for nodes := range t.chunks(0, keysPerStatement, unlinked) {
			err := r.query(ctx, t.Table, t.Rows.Locking, t.keys(nodes), func(i int, row []string) error {
				_, err := r.add(t, t.nodes[nodes[i]].subject, row, 0)
				return err
			})
			if err != nil {
				return err
			}
		}
	}
	return r.discover(ctx)
}

// unwritten names a table with work left, if there is one.
func (r *run) unwritten() string {
	lists := slices.Clone(r.tables)
	for _, list := range r.mentions {
		lists = append(lists, list.rows)
	}
	for _, t := range lists {
		if slices.ContainsFunc(t.nodes, func(n node) bool { return !n.is(written) }) {
			return t.Name
		}
	}
	return ""
}

func restored(table *plan.Table, m *plan.Mask) error {
	return refuse("%s of %s has its old value after it was masked: a trigger or rule puts it back", pgname.Part(m.Column.Name), table.Name)
}

// checkKept reads each row that stays: it is there, its masks held, and no identifier of hers is in any column.
func (r *run) checkKept(ctx context.Context) error {
	for _, t := range r.tables {
		exempt := make([]bool, len(t.Text))
		for i, column := range t.Text {
			// A person has decided that this column stays; a guess, even an accepted one, is not enough.
			m := t.Spec.Masks.Find(column.Name)
			exempt[i] = m != nil && m.Kind == manifest.MaskKeep && m.Accepted == "" && m.Review == ""
		}
		for chunk := range t.chunks(0, readSize(t.Table), func(n node) bool { return n.is(stays) }) {
			seen := 0
			suspects := map[identifier.Value]string{}
			err := r.query(ctx, t.Table, t.ReadPersonal, t.keys(chunk), func(i int, values []string) error {
				seen++
				for c, m := range t.Masks {
					if at := int(chunk[i])*len(t.Masks) + c; at < len(t.before) && t.before[at] == hash(values[c]) {
						return restored(t.Table, m)
					}
				}
				for _, value := range r.subjects[t.nodes[chunk[i]].subject].identifiers {
					for c, text := range values[len(t.Masks):] {
						if !exempt[c] && text != cell.Null && distinctive(value) && value.In(text) {
							suspects[value] = t.Text[c].Name
						}
					}
				}
				return nil
			})
			if err == nil && seen < len(chunk) {
				err = refuse("a row of %s that must stay is gone, or has another key: a trigger or rule did that", t.Name)
			}
			if err == nil {
				err = r.judge(ctx, t, suspects)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// judge refuses if an identifier that was found is hers alone.
func (r *run) judge(ctx context.Context, t *rows, suspects map[identifier.Value]string) error {
	for value, column := range suspects {
		if err := r.askIfShared(ctx, []identifier.Value{value}); err != nil {
			return err
		}
		if !r.claims[value].shared {
			return refuse("a row of %s that stays has her %s in %s; give that column a mask that covers it",
				t.Name, kindName(value.Kind), pgname.Part(column))
		}
	}
	return nil
}

func kindName(kind identifier.Kind) string {
	if kind == identifier.Text {
		return "identifier"
	}
	return string(kind)
}

// distinctive reports whether finding the value in some text is evidence. A username such as "admin" is not.
func distinctive(value identifier.Value) bool {
	const shortest = 8
	return value.Kind != identifier.Text ||
		len(value.Normal) >= shortest && slices.ContainsFunc([]byte(value.Normal), func(b byte) bool { return b >= '0' && b <= '9' })
}
