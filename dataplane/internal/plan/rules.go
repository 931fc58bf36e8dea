package plan

import (
	"slices"

	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/retention"
	"github.com/vilop/vilop/introspect/catalog"
)

func (c *compiler) addRules() {
	if len(c.Rules) > maxRules {
		c.problem(c.Rules[maxRules].Position, "a manifest can have at most %d retention rules", maxRules)
		return
	}
	for i, rule := range c.Rules {
		for _, name := range rule.IfHasDataIn {
			if table := c.Table(string(name)); name != manifest.AllTables && (table == nil || !table.Hers) {
				c.problem(rule.Position, "no row of %s can be hers, so the rule would keep nothing; give the table an owned link", name)
			}
		}
		listed := func(t *Table) bool {
			return t.Hers && (slices.Contains(rule.IfHasDataIn, manifest.AllTables) || slices.Contains(rule.IfHasDataIn, t.Spec.Table))
		}
		for _, table := range c.Tables {
			if listed(table) && (c.addDate(table, rule) || !c.datedByParents(table, listed)) {
				table.Rules, table.Coverable = table.Rules|1<<i, true
			}
		}
	}
	c.spread(func(link *Link) bool {
		inherits := link.Spec.Kind == manifest.Owned && link.Parent != c.Subject.Table && link.Parent.Coverable && !link.Child.Coverable
		link.Child.Coverable = link.Child.Coverable || inherits
		return inherits
	})
}

// addDate reports whether the rule can tell a row's deadline from the row alone.
func (c *compiler) addDate(table *Table, rule manifest.RetentionRule) bool {
	if rule.From == retention.FromErasure || table.date != "" {
		return true
	}
	column := table.RecordDate()
	if name := table.Spec.DateColumn; name != "" {
		if column = table.Column(name); column == nil || !column.IsDate() {
			c.problem(table.Spec.Position, "`date_column` must be a date or timestamp column of %s", table.Name)
			return true
		}
	}
	if column != nil {
		table.date = c.moment(column)
	}
	return column != nil
}

// datedByParents is for a table without a date, such as an invoice's lines: they expire with the invoice. Other
// undated rows count from the erasure, which is never too short.
func (c *compiler) datedByParents(table *Table, listed func(*Table) bool) bool {
	owners := table.owners()
	return len(owners) > 0 && !slices.ContainsFunc(owners, func(link *Link) bool {
		return link.Parent == c.Subject.Table || link.Parent == table || !listed(link.Parent)
	}) && !slices.ContainsFunc(c.Satellites, func(s *Satellite) bool { return s.Table == table })
}

// moment is SQL for a date column of row c, in microseconds since 1970. A day counts from its last moment in India.
func (c *compiler) moment(column *catalog.Column) string {
	value := "c." + quote(column.Name)
	switch column.Base {
	case "date":
		value = "(" + value + " + time '23:59:59.999999') AT TIME ZONE interval '5:30'"
	case "timestamp without time zone":
		value += " AT TIME ZONE " + literal(c.Manifest.TimeZone)
	}
	return microseconds(value)
}

// microseconds is NULL for an infinite time.
func microseconds(timestamp string) string {
	return "CASE WHEN isfinite(" + timestamp + ") THEN (extract(epoch FROM " + timestamp + ") * 1000000)::bigint END"
}
