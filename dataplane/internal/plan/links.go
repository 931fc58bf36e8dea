package plan

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/introspect/catalog"
)

func (c *compiler) addLinks() {
	for _, table := range c.Tables {
		for _, spec := range table.Spec.Links {
			c.addLink(table, spec)
		}
		// Links to the subject's table go first.
		slices.SortStableFunc(table.Links, func(a, b *Link) int { return cmp.Compare(c.rank(a), c.rank(b)) })
	}
}

func (c *compiler) rank(link *Link) int {
	if link.Spec.References == c.Manifest.Subject.Table {
		return 0
	}
	return 1
}

func (c *compiler) addLink(child *Table, spec manifest.Link) {
	parent := c.Table(string(spec.References))
	if parent == nil {
		c.problem(spec.Position, "%s is not under `tables`; add it, or remove the link", spec.References)
		return
	}
	if spec.ReferencedColumns == nil {
		spec.ReferencedColumns = parent.PrimaryKey
	}
	if len(spec.ReferencedColumns) != len(spec.Columns) {
		c.problem(spec.Position, "the primary key of %s does not match `columns`; give `referenced_columns`", parent.Name)
		return
	}
	link := &Link{
		Spec: spec, Child: child, Parent: parent,
		columns: c.columns(spec.Position, child, spec.Columns...), parentColumns: c.columns(spec.Position, parent, spec.ReferencedColumns...),
	}
	c.columns(spec.Position, child, slices.Sorted(maps.Keys(spec.Where))...)
	switch {
	case link.columns == nil || link.parentColumns == nil:
	case len(spec.Path) > 0 && !holdsDocuments(link.columns[0]):
		c.problem(spec.Position, "`path` needs a json, jsonb or hstore column")
	case link.columns[0].Category == 'A' && link.parentColumns[0].Category != 'A':
		c.problem(spec.Position, "a link cannot go through an array; remove it")
	default:
		child.Links = append(child.Links, link)
	}
}

func holdsDocuments(column *catalog.Column) bool {
	return column.IsJSON() || strings.HasSuffix(column.Base, "hstore")
}

// owners are the table's owned links, in order of precedence.
func (t *Table) owners() []*Link {
	return slices.DeleteFunc(slices.Clone(t.Links), func(l *Link) bool { return l.Spec.Kind != manifest.Owned })
}

func (c *compiler) markHers() {
	c.Subject.Hers = true
	for _, satellite := range c.Satellites {
		satellite.Table.Hers = satellite.Table.Hers || satellite.Spec.Kind == manifest.Owned
	}
	c.spread(func(link *Link) bool {
		switch {
		case link.Spec.Kind == manifest.Owned && link.Parent.Hers && !link.Child.Hers:
			link.Child.Hers = true
		case link.Spec.Kind == manifest.Shared && link.Child.Hers && !link.Parent.Hers:
			link.Parent.Hers = true
		default:
			return false
		}
		return true
	})
}

// spread visits every link until no visit changes anything.
func (c *compiler) spread(visit func(*Link) (changed bool)) {
	for again := true; again; {
		again = false
		for _, table := range c.Tables {
			for _, link := range table.Links {
				again = visit(link) || again
			}
		}
	}
}

// addForeignKeys makes sure that no cascade can surprise an erasure: a foreign key that the manifest does not list
// keeps its parent.
func (c *compiler) addForeignKeys() {
	for _, table := range c.Catalog.Tables {
		for _, key := range table.ForeignKeys {
			parent := c.Table(key.Parent.Name)
			if parent == nil || !parent.Hers {
				continue
			}
			child := c.Table(table.Name)
			if child == nil {
				child = c.addTable(table)
			}
			if i := slices.IndexFunc(child.Links, func(link *Link) bool { return link.follows(key) }); i >= 0 {
				child.Links[i].foreignKey = &key
				continue
			}
			child.Links = append(child.Links, &Link{
				Spec: manifest.Link{
					Kind: manifest.Mention, OnErase: manifest.Keep, Columns: key.Columns,
					References: manifest.TableName(parent.Name), ReferencedColumns: key.ParentColumns,
				},
				Child: child, Parent: parent, foreignKey: &key,
				columns: c.columns(manifest.Position{}, child, key.Columns...), parentColumns: c.columns(manifest.Position{}, parent, key.ParentColumns...),
			})
		}
	}
}

// follows reports whether the link joins exactly the rows that a foreign key does.
func (l *Link) follows(key catalog.ForeignKey) bool {
	if l.Parent.Table != key.Parent || len(l.Spec.Where) > 0 || len(l.Spec.Path) > 0 || len(l.Spec.Columns) != len(key.Columns) {
		return false
	}
	for i, column := range key.Columns {
		if j := slices.Index(l.Spec.Columns, column); j < 0 || l.Spec.ReferencedColumns[j] != key.ParentColumns[i] {
			return false
		}
	}
	return true
}

func (c *compiler) connectLinks() {
	for _, table := range c.Tables {
		for _, link := range table.Links {
			if !link.Parent.Hers {
				continue
			}
			link.Parent.Referrers = append(link.Parent.Referrers, link)
			for _, column := range link.parentColumns {
				link.ParentFields = append(link.ParentFields, link.Parent.track(column))
			}
			switch link.Spec.Kind {
			case manifest.Owned:
				link.Decisive = link.Parent == c.Subject.Table || link == table.owners()[0]
			case manifest.Mention:
				c.addMention(link)
			case manifest.Shared:
			}
		}
	}
}

func (c *compiler) addMention(link *Link) {
	nullable := len(link.nullableColumns()) > 0
	switch {
	case link.Spec.OnErase == "" && nullable:
		link.Spec.OnErase = manifest.Nullify
	case link.Spec.OnErase == "":
		link.Spec.OnErase = manifest.Keep
	case link.Spec.OnErase == manifest.Nullify && !nullable, link.Spec.OnErase == manifest.Reassign && len(link.Spec.Path) > 0:
		c.problem(link.Spec.Position, "%s cannot take `on_erase: %s`; use keep", link, link.Spec.OnErase)
	}
	masks := c.maskedColumns(link.Child, link.Spec.Masks)
	if detaches := link.Spec.OnErase != manifest.Keep; detaches || len(masks) > 0 {
		link.Mention = &Mention{Table: link.Child, Detaches: detaches, Masks: masks}
	}
}

// nullableColumns are those that nullify sets. A column that another link needs too, such as a tenant's id, is spared.
func (l *Link) nullableColumns() []string {
	if len(l.Spec.Path) > 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(l.Spec.Columns), func(name string) bool {
		needs := func(columns []string) bool {
			return slices.Contains(columns, name) && !slices.Equal(columns, l.Spec.Columns) && len(l.Spec.Columns) > 1
		}
		return !l.Child.MayBeNull(name) || l.Child.Column(name).Generated != "" ||
			slices.ContainsFunc(l.Child.Links, func(other *Link) bool { return needs(other.Spec.Columns) }) ||
			slices.ContainsFunc(l.Child.ForeignKeys, func(key catalog.ForeignKey) bool { return !l.follows(key) && needs(key.Columns) })
	})
}

// String names the link's table and columns.
func (l *Link) String() string {
	return l.Child.Name + " (" + strings.Join(l.Spec.Columns, ", ") + ")"
}
