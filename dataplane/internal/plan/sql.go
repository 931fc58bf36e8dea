package plan

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/vilop/vilop/internal/pgname"
	"github.com/vilop/vilop/internal/searchkey"
	"github.com/vilop/vilop/introspect/catalog"
)

// This file has the fragments that statements are made of. `u` is always the input and `c` the table in question.

var physicalKey = []Field{{"tableoid", "oid"}, {"ctid", "tid"}}

func quote(name string) string { return pgname.Quote(name) }

func literal(text string) string { return pgname.Literal(text) }

func each[T any](items []T, format func(int, T) string) []string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = format(i, item)
	}
	return parts
}

func list(parts ...[]string) string { return strings.Join(slices.Concat(parts...), ", ") }

// and joins the conditions that are not empty.
func and(conditions ...string) string {
	conditions = slices.DeleteFunc(slices.Clone(conditions), func(condition string) bool { return condition == "" })
	if len(conditions) == 0 {
		return "true"
	}
	return strings.Join(conditions, " AND ")
}

// input turns width parameters, from the one after skip, into rows of alias with the columns v1, v2, ... and i.
func input(alias string, skip, width int) string {
	slots := make([]struct{}, width)
	return fmt.Sprintf("unnest(%s) WITH ORDINALITY %s (%s, i)",
		list(each(slots, func(i int, _ struct{}) string { return fmt.Sprintf("$%d::text[]", skip+i+1) })), alias,
		list(each(slots, func(i int, _ struct{}) string { return fmt.Sprintf("v%d", i+1) })))
}

func texts(alias string, fields []Field) []string {
	return each(fields, func(_ int, f Field) string { return alias + "." + quote(f.Name) + "::text" })
}

// Searchable is SQL for a column of row c as text in which an identifier can be looked for.
func Searchable(column *catalog.Column) string {
	if column.Base == "bytea" {
		return "encode(c." + quote(column.Name) + ", 'escape')"
	}
	return "c." + quote(column.Name) + "::text"
}

func matches(alias string, fields []Field, input string) string {
	return and(each(fields, func(i int, f Field) string {
		return fmt.Sprintf("%s.%s = %s.v%d::%s", alias, quote(f.Name), input, i+1, f.Type)
	})...)
}

func (t *Table) key() []Field { return t.Tracked[:t.KeyWidth] }

// Scope leaves out the rows of inheritance children that are tables of their own. It may be empty.
func Scope(table *catalog.Table, alias string) string {
	var oids []string
	for _, heir := range table.Heirs {
		for _, oid := range append([]uint32{heir.OID}, heir.Folded...) {
			oids = append(oids, fmt.Sprint(oid))
		}
	}
	if oids == nil {
		return ""
	}
	return alias + ".tableoid NOT IN (" + list(oids) + ")"
}

func (t *Table) keyed(alias, input string) string {
	return and(matches(alias, t.key(), input), Scope(t.Table, alias))
}

// byKey is the FROM of a query that takes row keys.
func (t *Table) byKey() string {
	return " FROM " + input("u", 0, t.KeyWidth) + " JOIN " + t.SQL() + " c ON " + t.keyed("c", "u")
}

// row is the select list that Table.Tracked describes.
func (t *Table) row() []string {
	if t.date == "" {
		return append(texts("c", t.Tracked), "NULL")
	}
	return append(texts("c", t.Tracked), t.date)
}

func locking(sql, clause string) Query { return Query{Plain: sql, Locking: sql + " " + clause} }

// value is the link's i-th column in a row of the child.
func (l *Link) value(child string, i int) string {
	value := child + "." + quote(l.columns[i].Name)
	if len(l.Spec.Path) > 0 {
		return searchkey.At(value, l.columns[i].IsJSON(), l.Spec.Path)
	}
	return value
}

func (l *Link) where(child string) []string {
	return each(slices.Sorted(maps.Keys(l.Spec.Where)), func(_ int, column string) string {
		return child + "." + quote(column) + "::text IN (" + list(each(l.Spec.Where[column], func(_ int, v string) string { return literal(v) })) + ")"
	})
}

// isSet is true of a row that has a parent by this link, and false of any other.
func (l *Link) isSet(child string) string {
	set := each(l.columns, func(i int, _ *catalog.Column) string { return l.value(child, i) + " IS NOT NULL" })
	return "(" + and(append(set, l.where(child)...)...) + ") IS TRUE"
}

// joins compares a child row with the parent's values, which are SQL of the parent's types.
func (l *Link) joins(child string, parent func(i int) string) string {
	conditions := each(l.columns, func(i int, column *catalog.Column) string {
		other := l.parentColumns[i]
		sameFamily := column.Base == other.Base || column.Category == other.Category && strings.ContainsRune("SND", rune(column.Category))
		if sameFamily && len(l.Spec.Path) == 0 {
			return l.value(child, i) + " = " + parent(i)
		}
		return l.value(child, i) + "::text = " + parent(i) + "::text"
	})
	return and(slices.Concat(conditions, l.where(child), []string{Scope(l.Child.Table, child)})...)
}

func (l *Link) joinsInput() string {
	return l.joins("c", func(i int) string { return fmt.Sprintf("u.v%d::%s", i+1, l.parentColumns[i].Base) })
}

func (l *Link) joinsRow(child, parent string) string {
	return and(l.joins(child, func(i int) string { return parent + "." + quote(l.parentColumns[i].Name) }), Scope(l.Parent.Table, parent))
}

// decides is true of a row whose owner this owned link names: no link that goes before it is set.
func (l *Link) decides(child string) string {
	if l.Decisive {
		return ""
	}
	owners := l.Child.owners()
	return and(each(owners[:slices.Index(owners, l)], func(_ int, before *Link) string { return "NOT " + before.isSet(child) })...)
}

// id is SQL for the id of a row of the subject's table.
func (s Subject) id(alias string) string {
	if parts := texts(alias, s.IDFields); len(parts) > 1 {
		return "json_build_array(" + list(parts) + ")::text"
	}
	return texts(alias, s.IDFields)[0]
}

// OfRow evaluates a manifest's SQL on the subject's row c, whose columns it can name with or without the table.
func (s Subject) OfRow(expression string) string {
	return "(SELECT (" + expression + "\n) FROM (SELECT c.*) " + quote(s.Relation) + ")"
}

// person is SQL for the person whose skeleton a row of the subject's table is, or NULL. A row that the application
// has filled in again is no skeleton.
func (p *Plan) person(alias string) string {
	if !p.hasVault {
		return "NULL::text"
	}
	return "(SELECT s.person::text FROM vilop.skeletons s WHERE s.subject_id = " + p.Subject.id(alias) +
		" AND to_jsonb(" + alias + ".*) @> s.marks)"
}

// ofOwner is SQL for some text about the subject who owns a row. It is NULL if she cannot be told for sure.
func (p *Plan) ofOwner(table *Table, alias string, above []*Table, text func(subject string) string) string {
	const farthest = 4
	if table == p.Subject.Table {
		return text(alias)
	}
	owners := table.owners()
	twoOwners := len(owners) > 1 && owners[1].Parent == p.Subject.Table
	if len(owners) == 0 || twoOwners || len(above) == farthest || slices.Contains(above, table) {
		return "NULL::text"
	}
	parent := fmt.Sprint("o", len(above))
	return "CASE " + strings.Join(each(owners, func(_ int, link *Link) string {
		return fmt.Sprintf("WHEN %s THEN (SELECT %s FROM %s %s WHERE %s LIMIT 1)", link.isSet(alias),
			p.ofOwner(link.Parent, parent, append(slices.Clip(above), table), text), link.Parent.SQL(), parent, link.joinsRow(alias, parent))
	}), " ") + " END"
}
