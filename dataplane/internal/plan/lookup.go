package plan

import (
	"context"
	"slices"
	"strings"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/jsonpath"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/searchkey"
	"github.com/vilop/vilop/introspect/catalog"
)

// elementSeparator stands between the elements of an array in a lookup's first column.
const elementSeparator = "\x1f"

// Lookup finds the rows that hold some identifiers, in any spelling. Its query only finds candidates: the first
// column is the text that was compared, and Held says which identifiers it really holds.
type Lookup struct {
	Table  *Table
	Column *catalog.Column
	Kind   identifier.Kind
	// Indexed is false if the query reads the whole table. Advice is then the index to create, if one would help.
	Indexed bool
	Advice  string

	contains bool
	scan     Query
	// ranged reads ranges of an index that is not on the normal spelling. It is empty if there is no such index.
	ranged Query
	ranges rangeFunc
}

// Query returns the statement, and its arguments but the last, which is a limit or nil.
func (l *Lookup) Query(normals []string, lock bool) (sql string, args []any) {
	if l.contains {
		patterns := each(normals, func(_ int, normal string) string { return identifier.Value{Kind: l.Kind, Normal: normal}.Pattern() })
		return l.scan.SQL(lock), []any{strings.Join(patterns, "|")}
	}
	compared := normals
	if l.Kind == identifier.Phone {
		compared = nil
		for _, normal := range normals {
			compared = append(compared, identifier.PhoneDigits(normal)...)
		}
	}
	// Beyond ASCII, a collation may order the spellings of one value far apart.
	if l.ranges != nil && isASCII(strings.Join(normals, "")) {
		return l.ranged.SQL(lock), append([]any{compared}, l.ranges.cover(normals).Args(2)...)
	}
	return l.scan.SQL(lock), []any{compared}
}

// Held lists the wanted identifiers in a row's text, and reports whether the text lists other identifiers too.
func (l *Lookup) Held(text string, wanted func(normal string) bool, all []string) (held []string, others bool) {
	if l.contains {
		return slices.DeleteFunc(slices.Clone(all), func(normal string) bool { return !identifier.Value{Kind: l.Kind, Normal: normal}.In(text) }), false
	}
	for element := range strings.SplitSeq(text, elementSeparator) {
		switch normal := l.Kind.Normal(element); {
		case wanted(normal) && !slices.Contains(held, normal):
			held = append(held, normal)
		case !wanted(normal) && normal != "":
			others = true
		}
	}
	return held, others
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > '~' })
}

func (c *compiler) writeLookups(ctx context.Context) error {
	for _, id := range c.Identifiers {
		id.Holders = &Lookup{Table: id.Table, Column: id.Table.Column(id.Name()), Kind: id.Kind}
		selected := append([]string{c.ofOwner(id.Table, "c", nil, c.Subject.id)}, texts("c", id.Table.key())...)
		// The lock waits for another erasure of a holder, so that two people who share an identifier cannot each leave
		// its rows to the other.
		if err := c.writeLookup(ctx, id.Holders, nil, selected, "FOR KEY SHARE"); err != nil {
			return err
		}
	}
	for _, s := range c.Satellites {
		s.Rows = &Lookup{Table: s.Table, Column: s.Mention.Masks[0].Column, Kind: s.Kind(), contains: s.Spec.Match == manifest.MatchContains}
		selected := append([]string{c.hasOwner(s.Table), c.emailBeside(s), nameOf(s.Table)}, s.Table.row()...)
		if err := c.writeLookup(ctx, s.Rows, s.Spec.Path, selected, "FOR UPDATE"); err != nil {
			return err
		}
	}
	return nil
}

// hasOwner overlooks a link that leads nowhere, such as the 0 that some applications give a guest.
func (c *compiler) hasOwner(table *Table) string {
	return strings.Join(append(each(table.owners(), func(_ int, link *Link) string {
		if link.foreignKey != nil || !link.Parent.read() {
			return link.isSet("c")
		}
		return "EXISTS (SELECT FROM " + link.Parent.SQL() + " p WHERE " + link.joinsRow("c", "p") + ")"
	}), "false"), " OR ")
}

// emailBeside is the email in a row that was found by something weaker. If it is another subject's, so is the row.
func (c *compiler) emailBeside(s *Satellite) string {
	for _, other := range c.Satellites {
		if other.Table == s.Table && other.Kind() == identifier.Email && s.Kind() != identifier.Email &&
			other.Spec.Kind == manifest.Owned && !other.Mention.Scrub {
			return "c." + quote(other.Spec.LookupColumn) + "::text"
		}
	}
	return "NULL"
}

// nameOf is the row's columns of the category name, as one text.
func nameOf(table *Table) string {
	names := slices.DeleteFunc(slices.Clone(table.Masks), func(m *Mask) bool { return m.Spec.Category != manifest.CategoryName })
	return "concat_ws(' ', " + list(maskTexts(names), []string{"NULL"}) + ")"
}

func (c *compiler) writeLookup(ctx context.Context, l *Lookup, path jsonpath.Path, selected []string, lock string) error {
	value := "c." + quote(l.Column.Name)
	text, elements := value+"::text", ""
	switch {
	case l.contains:
		text = Searchable(l.Column)
	case path.HasWildcard():
		elements = "(SELECT e #>> '{}' FROM jsonb_path_query(" + value + "::jsonb, " + literal(path.String()) + ") e) e (v)"
	case len(path) > 0:
		text = searchkey.At(value, l.Column.IsJSON(), path)
	case l.Column.Category == 'A':
		elements = "unnest(" + value + "::text[]) e (v)"
	}
	condition := searchkey.Normal(l.Kind, text) + " = ANY ($1::text[])"
	switch {
	case l.contains:
		condition = text + " ~* $1"
	case elements != "":
		text = "(SELECT string_agg(v, chr(31)) FROM " + elements + ")"
		condition = "EXISTS (SELECT FROM " + elements + " WHERE " + searchkey.Normal(l.Kind, "v") + " = ANY ($1::text[]))"
	case l.Column.Category == 'N' && l.Kind == identifier.Phone && len(path) == 0:
		condition = value + " = ANY ($1::text[]::numeric[]::" + strings.Replace(l.Column.Base, "integer", "bigint", 1) + "[])"
		l.Indexed = slices.ContainsFunc(l.Table.Indexes, func(i catalog.Index) bool { return usable(i, l.Column) && !i.Expression })
		l.Advice = createIndex(l.Table, quote(l.Column.Name))
	default:
		l.Advice = createIndex(l.Table, searchkey.Normal(l.Kind, strings.Replace(text, "c.", "", 1)))
	}
	query := "SELECT " + list([]string{text}, selected) + " FROM " + l.Table.SQL() + " c WHERE " + and(condition, Scope(l.Table.Table, "c"))
	l.scan = locking(query+" LIMIT $2", lock+" OF c")
	if l.contains || elements != "" || l.Indexed {
		return nil
	}
	within, err := c.chooseIndex(ctx, l, len(path) == 0 && l.Column.Category == 'S')
	if within != "" {
		// OFFSET keeps the planner from turning the probes into one scan.
		ranged := func(lock string) string {
			return "SELECT found.* FROM " + input("r", 1, 2) + ", LATERAL (" + query + " AND " + within + " OFFSET 0" + lock + ") found LIMIT $4"
		}
		l.ranged = Query{Plain: ranged(""), Locking: ranged(" " + lock + " OF c")}
	}
	return err
}

// rangeFunc lists ranges of an index, both ends excluded, in which all spellings of an identifier lie.
type rangeFunc func(normal string, add func(low, high string))

func (f rangeFunc) cover(normals []string) cell.Columns {
	var ranges cell.Columns
	seen := map[[2]string]bool{}
	for _, normal := range normals {
		f(normal, func(low, high string) {
			if !seen[[2]string{low, high}] {
				seen[[2]string{low, high}] = true
				ranges.Add(low, high)
			}
		})
	}
	return ranges
}
