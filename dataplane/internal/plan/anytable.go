package plan

import (
	"slices"
	"strings"

	"github.com/vilop/vilop/introspect/catalog"
)

// This file has the statements for tables that need not be in the plan.

// WrittenHere is a query for the rows of a table that this transaction wrote: tableoid, ctid, the key if the table
// is in the plan, and then its TextColumns. It takes the age of the transaction's newest subtransaction.
//
// A visible row whose writer is still in progress can only be ours. The window keeps pg_xact_status from being asked
// about the xmin of a frozen row.
func (p *Plan) WrittenHere(table *catalog.Table) string {
	selected := []string{"c.tableoid::text", "c.ctid::text"}
	if planned := p.Table(table.Name); planned != nil {
		selected = append(selected, texts("c", planned.key())...)
	}
	return "SELECT " + list(selected, each(TextColumns(table), func(_ int, column *catalog.Column) string { return Searchable(column) })) +
		" FROM " + table.SQL() + " c WHERE " + and(Scope(table, "c"), `CASE WHEN age(c.xmin) BETWEEN $1 AND 0
		THEN pg_xact_status((pg_current_xact_id()::text::bigint - age(c.xmin))::text::xid8) = 'in progress' END`)
}

// DeleteAt is a statement that takes the tableoids and ctids of rows that this transaction wrote, and deletes them.
func DeleteAt(table *catalog.Table) string {
	return "DELETE FROM " + table.SQL() + " c USING " + input("u", 0, len(physicalKey)) + " WHERE " + matches("c", physicalKey, "u")
}

// Search is a query that takes a regular expression, and gives the rows in which some column matches it: the key if
// the table is in the plan, and then the returned columns. Those include the numbers that could be a phone's.
func (p *Plan) Search(table *catalog.Table) (string, []*catalog.Column) {
	columns := TextColumns(table)
	for _, column := range table.Columns {
		if column.Base == "bigint" || column.Base == "numeric" {
			columns = append(columns, column)
		}
	}
	var key []string
	if planned := p.Table(table.Name); planned != nil {
		key = texts("c", planned.key())
	}
	searched := each(columns, func(_ int, column *catalog.Column) string { return Searchable(column) })
	matching := each(searched, func(_ int, text string) string { return text + " ~* $1" })
	return "SELECT " + list(slices.Concat(key, searched)) + " FROM " + table.SQL() + " c WHERE " +
		and(Scope(table, "c"), "("+strings.Join(matching, " OR ")+")"), columns
}
