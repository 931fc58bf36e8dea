package plan

import (
	"slices"

	"github.com/vilop/vilop/internal/manifest"
)

// orderDeletes finds the strongly connected components of the link graph, by Tarjan's algorithm. Walking from parent
// to child, it completes a component only after all that lie beneath it.
func (c *compiler) orderDeletes() {
	index, lowest := map[*Table]int{}, map[*Table]int{}
	var stack []*Table
	var visit func(*Table)
	visit = func(table *Table) {
		index[table] = len(index) + 1
		lowest[table] = index[table]
		start := len(stack)
		stack = append(stack, table)
		cyclic := false
		for _, link := range table.Referrers {
			child := link.Child
			if !child.deletable() {
				continue
			}
			cyclic = cyclic || child == table
			if index[child] == 0 {
				visit(child)
			}
			if slices.Contains(stack, child) {
				lowest[table] = min(lowest[table], lowest[child])
			}
		}
		if lowest[table] == index[table] {
			group := slices.Clone(stack[start:])
			c.DeleteOrder, stack = append(c.DeleteOrder, Group{Tables: group, Cyclic: cyclic || len(group) > 1}), stack[:start]
		}
	}
	for _, table := range c.Tables {
		if table.deletable() && index[table] == 0 {
			visit(table)
		}
	}
}

func (t *Table) deletable() bool { return t.Hers && t.Spec.Action == manifest.ActionDelete }
