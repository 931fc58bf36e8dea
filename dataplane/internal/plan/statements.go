package plan

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/introspect/catalog"
)

var inputNumber = []string{"u.i"}

func (c *compiler) writeStatements() {
	c.writeSubject()
	c.writeInactivity()
	var written, read []string
	for _, table := range c.Tables {
		if table.Written {
			written = append(written, table.SQL())
			c.writeTable(table)
		} else if table.read() {
			read = append(read, table.SQL())
		}
		for _, link := range table.Referrers {
			c.writeLink(link)
		}
	}
	for _, satellite := range c.Satellites {
		satellite.Mention.write(nil)
	}
	for i := range c.DeleteOrder {
		c.DeleteOrder[i].write()
	}
	c.Lock = "LOCK " + list(written) + " IN ROW EXCLUSIVE MODE"
	if read != nil {
		c.Lock += "; LOCK " + list(read) + " IN ACCESS SHARE MODE"
	}
}

func (c *compiler) writeSubject() {
	s := &c.Subject
	s.Find = locking("SELECT "+list(inputNumber, []string{"c.tableoid"}, s.row())+" FROM "+input("u", 0, len(s.IDFields))+
		" JOIN "+s.SQL()+" c ON "+matches("c", s.IDFields, "u"),
		"ORDER BY "+list(each(s.IDFields, func(_ int, f Field) string { return "c." + quote(f.Name) }))+" FOR UPDATE OF c")

	eligible, active, created := "true", "NULL", "NULL"
	if condition := c.Manifest.Guards.EligibleWhen; condition != "" {
		eligible = s.OfRow(condition) + " IS TRUE"
	}
	if c.Manifest.Inactivity != nil {
		active = microseconds(c.lastActive())
	}
	if column := s.CreationDate(); column != nil && s.MaskOf(column.Name) < 0 {
		created = c.moment(column)
	}
	s.Describe = "SELECT " + list(inputNumber, []string{s.id("c"), c.person("c"), eligible, active, created, nameOf(s.Table)}) + s.byKey()

	// The marks are the masked identifiers, or failing those a few masked columns.
	marked := slices.DeleteFunc(slices.Clone(s.Masks), func(m *Mask) bool {
		return !slices.ContainsFunc(c.Identifiers, func(id *Identifier) bool { return id.Table == s.Table && id.Name() == m.Column.Name })
	})
	if len(marked) == 0 {
		marked = s.Masks[:min(len(s.Masks), 8)]
	}
	marks := each(marked, func(_ int, m *Mask) string { return literal(m.Column.Name) + ", c." + quote(m.Column.Name) })
	s.Remember = fmt.Sprintf(`WITH found AS (SELECT u.i, %s AS id, u.v%d::uuid AS person, jsonb_build_object(%s) AS marks FROM %s JOIN %s c ON %s),
 saved AS (INSERT INTO vilop.skeletons SELECT id, person, marks FROM found
  ON CONFLICT (subject_id) DO UPDATE SET person = excluded.person, marks = excluded.marks)
SELECT i, id FROM found`, s.id("c"), s.KeyWidth+1, list(marks), input("u", 0, s.KeyWidth+1), s.SQL(), s.keyed("c", "u"))
}

func maskTexts(masks []*Mask) []string {
	return each(masks, func(_ int, m *Mask) string { return "c." + quote(m.Column.Name) + "::text" })
}

func (c *compiler) writeTable(t *Table) {
	t.Rows = locking("SELECT "+list(inputNumber, t.row())+t.byKey(), "FOR UPDATE OF c")
	if t.Keyless {
		t.Relocate = "SELECT u.i, u.v1, currtid2(u.v1::oid::regclass::text, u.v2::tid)::text FROM " + input("u", 0, t.KeyWidth)
	}
	if !t.Hers {
		return
	}
	all := each(t.Columns, func(_ int, column *catalog.Column) string { return "c." + quote(column.Name) + "::text" })
	t.ReadAll = "SELECT " + list(inputNumber, all) + t.byKey()
	searched := each(t.Text, func(_ int, column *catalog.Column) string { return Searchable(column) })
	t.ReadPersonal = "SELECT " + list(inputNumber, maskTexts(t.Masks), searched) + t.byKey()
	if len(t.Masks) > 0 {
		t.Update = t.update(nil, t.Masks, t.Followers)
	}
	c.writeDrain(t)
}

// update changes a row and whatever references its masked columns in one statement, since foreign keys are checked
// at a statement's end.
func (t *Table) update(assignments []string, masks []*Mask, followers []Follower) string {
	assign := func(column *catalog.Column, mask int) string {
		return fmt.Sprintf("%s = u.v%d::%s", quote(column.Name), t.KeyWidth+mask+1, column.Base)
	}
	from := input("u", 0, t.KeyWidth+len(masks))
	var with []string
	for n, follower := range followers {
		last := follower.Path[len(follower.Path)-1]
		continues := n+1 < len(followers) && len(followers[n+1].Path) > len(follower.Path)
		if last.foreignKey != nil && last.foreignKey.OnUpdate == "cascade" && len(last.Child.Folded) == 0 && !continues {
			continue
		}
		tables, conditions, parent := []string{from}, []string{t.keyed("c", "u")}, "c"
		for depth, link := range follower.Path {
			child := fmt.Sprint("f", depth)
			tables, conditions = append(tables, link.Parent.SQL()+" "+parent), append(conditions, link.joinsRow(child, parent))
			parent = child
		}
		set := each(slices.Sorted(maps.Keys(follower.Columns)), func(_ int, name string) string {
			return assign(last.Child.Column(name), follower.Columns[name])
		})
		with = append(with, fmt.Sprintf("follower%d AS (UPDATE %s %s SET %s FROM %s WHERE %s)", n, last.Child.SQL(), parent, list(set), list(tables), and(conditions...)))
	}
	sql := fmt.Sprintf("UPDATE %s c SET %s FROM %s WHERE %s RETURNING %s", t.SQL(),
		list(assignments, each(masks, func(i int, m *Mask) string { return assign(m.Column, i) })), from, t.keyed("c", "u"),
		list(inputNumber, texts("c", t.Tracked)))
	if with != nil {
		return "WITH " + list(with) + " " + sql
	}
	return sql
}

func (c *compiler) writeLink(l *Link) {
	child, parent := l.Child, l.Parent
	parents := input("u", 0, len(l.columns))
	from := " FROM " + parents + " JOIN " + child.SQL() + " c ON " + l.joinsInput()
	l.Referrers = locking("SELECT "+list(inputNumber, texts("c", child.key()))+from, "FOR NO KEY UPDATE OF c")
	notOwned := ""
	switch l.Spec.Kind {
	case manifest.Owned:
		l.Children = locking("SELECT "+list(inputNumber, child.row())+from+" WHERE "+and(l.decides("c")), "FOR UPDATE OF c")
		notOwned = "NOT (" + and(l.decides("c")) + ")"
	case manifest.Shared:
		// The weaker lock does not hold up the application's inserts under a parent that many people use. It does make
		// two erasures take turns, so that they cannot each leave the parent to the other.
		l.Parents = locking(fmt.Sprintf("SELECT %s FROM %s JOIN %s f ON %s JOIN %s c ON %s",
			list(inputNumber, []string{c.hasOwner(parent)}, parent.row()),
			input("u", 0, child.KeyWidth), child.SQL(), child.keyed("f", "u"), parent.SQL(), l.joinsRow("f", "c")),
			"ORDER BY "+list(texts("c", parent.key()))+" FOR NO KEY UPDATE OF c")
	case manifest.Mention:
	}
	l.Used = fmt.Sprintf("SELECT u.i FROM %s WHERE EXISTS (SELECT FROM %s c WHERE %s)", parents, child.SQL(), and(
		l.joinsInput(), notOwned,
		fmt.Sprintf("NOT EXISTS (SELECT FROM %s WHERE %s)", input("h", len(l.columns), child.KeyWidth), matches("c", child.key(), "h")),
		c.ofOwner(child, "c", nil, c.person)+" IS NULL"))
	if !parent.IsUnique(l.Spec.ReferencedColumns) && (l.Spec.Kind == manifest.Owned || l.Mention != nil) {
		fields := each(l.parentColumns, func(i int, column *catalog.Column) string {
			return fmt.Sprintf("c.%s = u.v%d::%s", quote(column.Name), i+1, column.Base)
		})
		l.Twins = "SELECT " + list(inputNumber, texts("c", parent.key())) + " FROM " + parents + " JOIN " + parent.SQL() + " c ON " +
			and(append(fields, Scope(parent.Table, "c"))...)
	}
	if l.Mention != nil {
		l.Mention.write(l.detachment())
	}
}

func (l *Link) detachment() []string {
	if l.Spec.OnErase == manifest.Nullify {
		return each(l.nullableColumns(), func(_ int, name string) string { return quote(name) + " = NULL" })
	}
	return each(l.Spec.ReassignTo, func(i int, value string) string { return quote(l.Spec.Columns[i]) + " = " + literal(value) })
}

func (m *Mention) write(assignments []string) {
	m.Read = "SELECT " + list(inputNumber, maskTexts(m.Masks)) + m.Table.byKey()
	m.Update = m.Table.update(assignments, m.Masks, nil)
}

func (g *Group) write() {
	skip := 0
	deletes := each(g.Tables, func(_ int, t *Table) string {
		sql := "DELETE FROM " + t.SQL() + " c USING " + input("u", skip, t.KeyWidth) + " WHERE " + t.keyed("c", "u")
		skip += t.KeyWidth
		return sql
	})
	if g.Delete = deletes[0]; len(deletes) > 1 {
		g.Delete = "WITH " + list(each(deletes, func(i int, sql string) string { return fmt.Sprintf("d%d AS (%s RETURNING 1)", i, sql) })) +
			" SELECT " + list(each(deletes, func(i int, _ string) string { return fmt.Sprintf("(SELECT count(*) FROM d%d)", i) }))
	}
}

// writeDrain follows each chain of owned links from a leaf up to the subject, so that the database finds her rows
// without the worker holding their parents.
func (c *compiler) writeDrain(leaf *Table) {
	const longestChain, mostChains = 4, 8
	leadsOn := slices.ContainsFunc(leaf.Links, func(l *Link) bool { return l.Spec.Kind == manifest.Shared }) ||
		slices.ContainsFunc(c.Identifiers, func(id *Identifier) bool { return id.Table == leaf })
	leaf.Drainable = leaf != c.Subject.Table && leaf.deletable() && len(leaf.Referrers) == 0 && !leaf.Coverable && !leaf.HasSideEffects() && !leadsOn
	var climb func(table *Table, alias string, joins, conditions []string)
	climb = func(table *Table, alias string, joins, conditions []string) {
		if table == c.Subject.Table {
			leaf.Drain = append(leaf.Drain, fmt.Sprintf("SELECT %s FROM %s c %s JOIN %s ON %s WHERE %s LIMIT $%d FOR UPDATE OF c",
				list(texts("c", leaf.key())), leaf.SQL(), strings.Join(joins, " "), input("u", 0, table.KeyWidth), table.keyed(alias, "u"),
				and(conditions...), table.KeyWidth+1))
			return
		}
		for _, link := range table.owners() {
			if len(joins) < longestChain && len(leaf.Drain) < mostChains && link.Parent != table && link.Parent.Hers && link.Parent.IsUnique(link.Spec.ReferencedColumns) {
				parent := fmt.Sprint("p", len(joins))
				climb(link.Parent, parent, append(slices.Clip(joins), "JOIN "+link.Parent.SQL()+" "+parent+" ON "+link.joinsRow(alias, parent)),
					append(slices.Clip(conditions), link.decides(alias)))
			}
		}
	}
	if leaf.Drainable {
		climb(leaf, "c", nil, nil)
	}
}
