package plan

import (
	"context"
	"errors"
	"slices"

	"github.com/vilop/vilop/dataplane/internal/mask"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/introspect/catalog"
)

// longestKeyChain bounds how far a masked key is followed through tables that reference one another's copy of it.
const longestKeyChain = 4

// maskedColumns finds the masks' columns. The masks themselves are fitted later.
func (c *compiler) maskedColumns(table *Table, specs manifest.Masks) []*Mask {
	var masks []*Mask
	for _, spec := range specs {
		if columns := c.columns(spec.Position, table, spec.Column); columns != nil && spec.Kind != manifest.MaskKeep {
			masks = append(masks, &Mask{Spec: spec, Column: columns[0]})
		}
	}
	return masks
}

// MaskOf returns a column's index in Masks, or -1.
func (t *Table) MaskOf(column string) int {
	return slices.IndexFunc(t.Masks, func(m *Mask) bool { return m.Column.Name == column })
}

func (c *compiler) addFollowers() {
	for _, table := range c.Tables {
		table.Masks = c.maskedColumns(table, table.Spec.Masks)
	}
	for _, satellite := range c.Satellites {
		// A kept row must not be found again by her identifier.
		if lookup := satellite.Mention.Masks[0]; satellite.Table.Hers && satellite.Table.MaskOf(lookup.Column.Name) < 0 &&
			!satellite.Table.linksThrough(lookup.Column.Name) && satellite.Spec.Kind == manifest.Owned {
			satellite.Table.Masks = append(satellite.Table.Masks, &Mask{Spec: lookup.Spec, Column: lookup.Column})
		}
	}
	for _, table := range c.Tables {
		columns := map[string]int{}
		for i, m := range table.Masks {
			columns[m.Column.Name] = i
			if table.linksThrough(m.Column.Name) && m.Spec.Kind != manifest.MaskJSON {
				c.problem(m.Spec.Position, "%s links %s to its parent, and changes when the parent's column does; remove this mask", m.Column.Name, table.Name)
			}
		}
		if table.Hers {
			table.Followers = followers(table, nil, columns)
		}
	}
	for i, id := range c.Identifiers {
		if column := id.Table.Column(id.Name()); id.Table.Spec.Masks.Find(id.Name()) == nil && column.Generated == "" && !id.Table.linksThrough(id.Name()) {
			c.problem(c.Manifest.Subject.Identifiers[i].Position, "the identifier %s needs a mask under %s", id.Name(), id.Table.Name)
		}
	}
}

func (t *Table) linksThrough(column string) bool {
	return slices.ContainsFunc(t.Links, func(link *Link) bool {
		return link.Parent.Hers && len(link.Spec.Path) == 0 && slices.Contains(link.Spec.Columns, column)
	})
}

func followers(table *Table, path []*Link, changed map[string]int) []Follower {
	var found []Follower
	for _, link := range table.Referrers {
		follower := Follower{Path: append(slices.Clip(path), link), Columns: map[string]int{}}
		for i, column := range link.Spec.ReferencedColumns {
			if m, ok := changed[column]; ok && len(link.Spec.Path) == 0 && link.Needs() {
				follower.Columns[link.Spec.Columns[i]] = m
			}
		}
		if len(follower.Columns) > 0 && len(path) < longestKeyChain && !slices.Contains(path, link) {
			found = append(append(found, follower), followers(link.Child, follower.Path, follower.Columns)...)
		}
	}
	return found
}

func (c *compiler) fitMasks(ctx context.Context) error {
	var failures []error
	fit := func(table *Table, masks []*Mask, followers []Follower) {
		failures = append(failures, c.fit(ctx, table, masks, followers))
	}
	for _, table := range c.Tables {
		if table.Hers {
			fit(table, table.Masks, table.Followers)
		}
		for _, link := range table.Links {
			if link.Mention != nil {
				fit(table, link.Mention.Masks, nil)
			}
		}
	}
	for _, satellite := range c.Satellites {
		masks := satellite.Mention.Masks
		if satellite.Mention.Scrub {
			masks = masks[1:]
		}
		fit(satellite.Table, masks, nil)
	}
	for _, err := range failures {
		if err != nil {
			return err // the first broke the transaction, and the rest follow from it
		}
	}
	return nil
}

func (c *compiler) fit(ctx context.Context, table *Table, masks []*Mask, followers []Follower) error {
	targets := make([]mask.Target, len(masks))
	for i, m := range masks {
		targets[i] = mask.Target{
			Spec: m.Spec, Column: m.Column, Kind: c.kindOf(table, m.Column), MaxLength: m.Column.MaxLength,
			Distinct: table.MustDiffer(m.Column.Name),
		}
		outward := func(key catalog.ForeignKey) bool { return slices.Contains(key.Columns, m.Column.Name) }
		if slices.ContainsFunc(table.ForeignKeys, outward) && m.Spec.Kind != manifest.MaskNull && m.Spec.Kind != manifest.MaskFixed {
			c.problem(m.Spec.Position, "%s of %s has a foreign key, so only the masks null and fixed can fit it", m.Column.Name, table.Name)
		}
	}
	for _, follower := range followers {
		for name, i := range follower.Columns {
			targets[i].Distinct = true
			if limit := follower.Table().Column(name).MaxLength; limit > 0 && (targets[i].MaxLength == 0 || limit < targets[i].MaxLength) {
				targets[i].MaxLength = limit
			}
			if masks[i].Spec.Kind == manifest.MaskNull {
				c.problem(masks[i].Spec.Position, "%s references %s, so it cannot become NULL; use random or hmac", follower.Table().Name, masks[i].Column.Name)
			}
		}
	}
	fitted, err := c.fitter.Fit(ctx, table.Table, targets)
	if misfit := (*mask.Misfit)(nil); errors.As(err, &misfit) {
		c.problem(misfit.Spec.Position, "%s: %v", table.Name, misfit)
		return nil
	}
	for i := range fitted {
		masks[i].Mask = fitted[i]
	}
	return err
}

func (c *compiler) kindOf(table *Table, column *catalog.Column) identifier.Kind {
	for _, id := range c.Identifiers {
		if id.Table == table && id.Name() == column.Name {
			return id.Kind
		}
	}
	for _, named := range kindNames {
		if named.pattern.MatchString(column.Name) {
			return named.kind
		}
	}
	return ""
}
