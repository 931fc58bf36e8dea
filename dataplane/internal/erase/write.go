package erase

import (
	"context"
	"hash/maphash"
	"slices"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/dataplane/internal/mask"
	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/introspect/catalog"
)

// write carries out the fates of the nodes that are not yet written.
func (r *run) write(ctx context.Context) error {
	if err := r.unlink(ctx); err != nil {
		return err
	}
	if err := r.confirmDetached(ctx); err != nil {
		return err
	}
	for _, group := range r.plan.DeleteOrder {
		if err := r.delete(ctx, group); err != nil {
			return err
		}
	}
	for _, t := range r.rootFirst() {
		if err := r.mask(ctx, t); err != nil {
			return err
		}
	}
	return nil
}

// readSize is how many rows' values are held at a time.
func readSize(table *plan.Table) int {
	if slices.ContainsFunc(table.Columns, func(column *catalog.Column) bool { return column.Base == "bytea" }) {
		return 32
	}
	return 1000
}

func doomed(n node) bool { return !n.is(stays | written) }

func (r *run) delete(ctx context.Context, group plan.Group) error {
	size := keysPerStatement
	if group.Cyclic {
		size = -1
	}
	var tables []*rows
	var chunks [][]int32
	for _, table := range group.Tables {
		t := r.tables[table.ID]
		if err := r.relocate(ctx, t); err != nil {
			return err
		}
		tables, chunks = append(tables, t), append(chunks, nil)
		for chunk := range t.chunks(0, size, doomed) {
			if group.Cyclic {
				chunks[len(chunks)-1] = chunk
			} else if err := r.deleteRows(ctx, group.Delete, tables, [][]int32{chunk}); err != nil {
				return err
			}
		}
	}
	if slices.ContainsFunc(chunks, func(chunk []int32) bool { return len(chunk) > 0 }) {
		return r.deleteRows(ctx, group.Delete, tables, chunks)
	}
	return nil
}

func (r *run) deleteRows(ctx context.Context, sql string, tables []*rows, chunks [][]int32) error {
	var args, targets []any
	deleted := make([]int64, len(tables))
	for i, t := range tables {
		args, targets = append(args, t.keys(chunks[i])...), append(targets, &deleted[i])
	}
	if len(tables) > 1 {
		if err := r.tx.QueryRow(ctx, sql, args...).Scan(targets...); err != nil {
			return inTable(tables[0].Table, err)
		}
	} else {
		tag, err := r.tx.Exec(ctx, sql, args...)
		if deleted[0] = tag.RowsAffected(); err != nil {
			return inTable(tables[0].Table, err)
		}
	}
	for i, t := range tables {
		// Behind a rule, the count may be that of the rule's own statement.
		if deleted[i] < int64(len(chunks[i])) || t.HasSideEffects() {
			if err := r.confirmGone(ctx, t, chunks[i]); err != nil {
				return err
			}
		}
		r.triggers.own(t.Table.Table).deleted += int64(len(chunks[i]))
		for _, n := range chunks[i] {
			t.nodes[n].flags |= written
		}
	}
	return nil
}

func (r *run) confirmGone(ctx context.Context, t *rows, nodes []int32) error {
	if err := r.relocateNodes(ctx, t, nodes); err != nil {
		return err
	}
	return r.query(ctx, t.Table, t.Rows.Plain, t.keys(nodes), func(int, []string) error {
		return refuse("a row of %s is still there after its DELETE: a trigger or rule keeps it; give the table `action: mask`", t.Name)
	})
}

// relocate follows the rows of a keyless table to their present addresses, if anything may have updated them unseen.
func (r *run) relocate(ctx context.Context, t *rows) error {
	if !t.Keyless || !t.moved && !r.plan.SideEffects {
		return nil
	}
	t.moved = false
	for nodes := range t.chunks(0, keysPerStatement, func(n node) bool { return !n.gone() }) {
		if err := r.relocateNodes(ctx, t, nodes); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) relocateNodes(ctx context.Context, t *rows, nodes []int32) error {
	if !t.Keyless {
		return nil
	}
	return r.query(ctx, t.Table, t.Relocate, t.keys(nodes), func(i int, key []string) error {
		t.retrack(nodes[i], key)
		return nil
	})
}

// markMoved notes that a table was updated, for every list of its rows.
func (r *run) markMoved(table *plan.Table) {
	r.tables[table.ID].moved = true
	for m, list := range r.mentions {
		list.rows.moved = list.rows.moved || m.Table == table
	}
}

// isMask reports whether a value can be left as it is. A real value can look like a blind index, so that is
// believed only of someone erased before.
func isMask(m *plan.Mask, value string, erasedBefore bool) bool {
	return m.Made(value) == mask.Yes && (erasedBefore || m.Spec.Kind != manifest.MaskHMAC)
}

// alreadyMasked reports whether a row of someone erased before shows signs of its masks, and none against.
func alreadyMasked(masks []*plan.Mask, value func(i int) string) bool {
	signs := len(masks) == 0
	for i, m := range masks {
		switch verdict := m.Made(value(i)); {
		case value(i) == cell.Null || verdict == mask.Yes:
			signs = true
		case verdict == mask.No:
			return false
		}
	}
	return signs
}

var hashSeed = maphash.MakeSeed()

func hash(value string) uint64 { return maphash.String(hashSeed, value) | 1 }

func (r *run) mask(ctx context.Context, t *rows) error {
	if err := r.relocate(ctx, t); err != nil {
		return err
	}
	for chunk := range t.chunks(0, readSize(t.Table), func(n node) bool { return n.is(stays) && !n.is(written) }) {
		for _, n := range chunk {
			t.nodes[n].flags |= written
		}
		if len(t.Masks) == 0 {
			continue
		}
		t.before = append(t.before, make([]uint64, len(t.nodes)*len(t.Masks)-len(t.before))...)
		var input cell.Columns
		var changed []int32
		err := r.query(ctx, t.Table, t.ReadPersonal, t.keys(chunk), func(i int, values []string) error {
			if n := chunk[i]; r.maskValues(t, n, values[:len(t.Masks)]) {
				changed = append(changed, n)
				input.Add(slices.Concat(t.key(n), values[:len(t.Masks)])...)
			}
			return nil
		})
		if err == nil && len(changed) > 0 {
			err = r.update(ctx, t, changed, input)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// maskValues replaces a row's values in place, and reports whether any changed.
func (r *run) maskValues(t *rows, n int32, values []string) (changed bool) {
	s := r.subjects[t.nodes[n].subject]
	var index mask.BlindIndex
	// Without a parcel there would be no shred to remove a blind index.
	if len(s.drafts) > 0 && !r.noBlindIndex {
		index = func(kind identifier.Kind, value string) string { return r.engine.Vault.BlindIndex(string(kind), value) }
	}
	for i, m := range t.Masks {
		old := values[i]
		keep := isMask(m, old, s.repeat || r.releasing)
		if r.releasing {
			keep = !keep || m.Spec.Kind != manifest.MaskHMAC || !s.lastParcel
		}
		if old == cell.Null || keep {
			continue
		}
		if values[i] = m.Apply(old, index); values[i] != old {
			t.before[int(n)*len(t.Masks)+i], changed = hash(old), true
		}
	}
	return changed
}

func (r *run) update(ctx context.Context, t *rows, nodes []int32, input cell.Columns) error {
	updated := 0
	renamed := map[[2]string]string{} // by column and old value
	err := r.query(ctx, t.Table, t.Update, input.Args(len(input)), func(i int, tracked []string) error {
		updated++
		old := slices.Clone(t.tracked(nodes[i]))
		t.retrack(nodes[i], tracked)
		leadsElsewhere := false
		for f, field := range t.Tracked {
			if old[f] != tracked[f] && t.MaskOf(field.Name) >= 0 {
				renamed[[2]string{field.Name, old[f]}], leadsElsewhere = tracked[f], true
			}
		}
		if leadsElsewhere { // the read-back must look under the old values too
			t.append(node{subject: t.nodes[nodes[i]].subject, flags: former | written}, old, noDate)
		}
		return nil
	})
	r.triggers.own(t.Table.Table).updated += int64(updated)
	if err == nil && updated < len(nodes) {
		return refuse("a trigger or rule on %s skipped the update that masks her row", t.Name)
	}
	for _, follower := range t.Followers {
		r.follow(t, follower, renamed)
	}
	return err
}

// follow brings the nodes of a table up to date with the masked keys that they reference.
func (r *run) follow(parent *rows, follower plan.Follower, renamed map[[2]string]string) {
	t := r.tables[follower.Table().ID]
	r.markMoved(t.Table)
	for column, m := range follower.Columns {
		field := t.Field(column)
		for n := int32(0); field >= 0 && n < t.size(); n++ {
			if value, found := renamed[[2]string{parent.Masks[m].Column.Name, t.tracked(n)[field]}]; found && t.nodes[n].is(stays) {
				values := slices.Clone(t.tracked(n))
				values[field] = value
				t.retrack(n, values)
			}
		}
	}
}
