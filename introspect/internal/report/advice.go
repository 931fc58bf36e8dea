package report

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/jsonpath"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/pgname"
	"github.com/vilop/vilop/internal/searchkey"
	"github.com/vilop/vilop/introspect/catalog"
	"github.com/vilop/vilop/introspect/internal/links"
)

// Database is a catalog with the rights of its role that are not about tables.
type Database struct {
	*catalog.Catalog
	Name string
	// Usable are the schemas that the role may use.
	Usable []string
	// HasHome is set when the role owns the worker's schema, or may create it.
	HasHome bool
	// ViewOwners has the role that owns each materialized view, by its OID.
	ViewOwners map[uint32]string
	// Insertable are the OIDs of the tables that the role may insert into.
	Insertable []uint32
	// DeniedSequences has, by a table's OID, the sequences in its defaults that the role may not use, quoted for SQL.
	DeniedSequences map[uint32][]string
}

// Statement is SQL for a DBA to run.
type Statement struct{ SQL, Why string }

// Script is statements as the text of a file.
func Script(statements []Statement) string {
	var script strings.Builder
	for _, statement := range statements {
		if statement.Why != "" {
			// A name with a line break in it must not end the comment.
			script.WriteString("-- " + strings.Join(strings.Fields(statement.Why), " ") + "\n")
		}
		if statement.SQL != "" {
			script.WriteString(statement.SQL + "\n")
		}
	}
	return script.String()
}

// Refreshed lists the materialized views that an erasure refreshes.
func Refreshed(m *manifest.Manifest, tables *catalog.Catalog) []*catalog.Table {
	written := writtenTables(m)
	return slices.DeleteFunc(slices.Clone(tables.Tables), func(view *catalog.Table) bool {
		return view.Kind != catalog.MaterializedView ||
			!view.Opaque && !slices.ContainsFunc(view.Reads, func(t *catalog.Table) bool { return written[t.Name] }) ||
			slices.ContainsFunc(m.Ignored, func(i manifest.Ignored) bool { return string(i.Table) == view.Name || i.Schema == view.Schema })
	})
}

func writtenTables(m *manifest.Manifest) map[string]bool {
	written := map[string]bool{}
	for _, table := range m.Tables {
		written[string(table.Table)] = true
	}
	for _, target := range m.SatelliteTargets {
		written[string(target.Table)] = true
	}
	return written
}

// Grants lists what the worker would lack if it connected as the role that read the catalog.
func Grants(m *manifest.Manifest, db Database) []Statement {
	role, written := pgname.Quote(db.Role), writtenTables(m)
	var onSchemas, onTables []Statement
	if !db.HasHome {
		onSchemas = append(onSchemas, Statement{
			SQL: fmt.Sprintf("CREATE SCHEMA IF NOT EXISTS %s; ALTER SCHEMA %[1]s OWNER TO %s;", catalog.OwnSchema, role),
			Why: "The worker keeps its vault and journal here.",
		})
	}
	refreshed, triggered := Refreshed(m, db.Catalog), links.UsedByTriggers(db.Catalog, written)
	for _, table := range db.Tables {
		guards := slices.ContainsFunc(table.ForeignKeys, func(key catalog.ForeignKey) bool { return written[key.Parent.Name] })
		var missing []string
		need := func(privilege string, needed, has bool) {
			if needed && !has {
				missing = append(missing, privilege)
			}
		}
		use, used := triggered[table]
		need("SELECT", written[table.Name] || guards || used, table.CanSelect)
		need("INSERT", use.Inserts, slices.Contains(db.Insertable, table.OID))
		need("UPDATE", written[table.Name] || use.Updates, table.CanUpdate)
		need("DELETE", written[table.Name] || use.Deletes, table.CanDelete)
		before := len(onTables)
		if len(missing) > 0 {
			grant := Statement{SQL: fmt.Sprintf("GRANT %s ON %s TO %s;", strings.Join(missing, ", "), table.SQL(), role)}
			if used && (use.Inserts || !written[table.Name]) {
				grant.Why = "A trigger uses this table during an erasure, with the worker's rights."
			}
			onTables = append(onTables, grant)
		}
		if sequences := db.DeniedSequences[table.OID]; use.Inserts && len(sequences) > 0 {
			onTables = append(onTables, Statement{SQL: fmt.Sprintf("GRANT USAGE ON SEQUENCE %s TO %s;", strings.Join(sequences, ", "), role)})
		}
		if table.HidesRows && (written[table.Name] || guards) {
			onTables = append(onTables, Statement{
				SQL: fmt.Sprintf("CREATE POLICY vilop_sees_all ON %s TO %s USING (true);", table.SQL(), role),
				Why: "Row security could hide her rows. This shows the role all of them, so the application must not share it. A restrictive policy needs BYPASSRLS instead.",
			})
		}
		if slices.Contains(refreshed, table) && !table.Owned {
			onTables = append(onTables, handOver(table, pgname.Quote(db.ViewOwners[table.OID]), role))
			for _, read := range table.Reads {
				if !read.CanSelect && !written[read.Name] {
					onTables = append(onTables, Statement{SQL: fmt.Sprintf("GRANT SELECT ON %s TO %s;", read.SQL(), role)})
				}
			}
		}
		usage := Statement{SQL: fmt.Sprintf("GRANT USAGE ON SCHEMA %s TO %s;", pgname.Quote(table.Schema), role)}
		if len(onTables) > before && !slices.Contains(db.Usable, table.Schema) && !slices.Contains(onSchemas, usage) {
			onSchemas = append(onSchemas, usage)
		}
	}
	return append(onSchemas, onTables...)
}

// handOver works for a superuser, and for the view's owner with CREATEROLE, who needs the two grants that it takes back.
func handOver(view *catalog.Table, owner, role string) Statement {
	return Statement{
		SQL: fmt.Sprintf(`GRANT %[1]s TO CURRENT_USER; GRANT CREATE ON SCHEMA %[2]s TO %[1]s;
ALTER MATERIALIZED VIEW %[3]s OWNER TO %[1]s; GRANT SELECT ON %[3]s TO %[4]s;
REVOKE CREATE ON SCHEMA %[2]s FROM %[1]s; REVOKE %[1]s FROM CURRENT_USER;`, role, pgname.Quote(view.Schema), view.SQL(), owner),
		Why: fmt.Sprintf("Only its owner can refresh a materialized view. After this, %s can read it but not refresh it. "+
			"If it must, leave these three lines out, and make the worker a member of that role or put the view under `ignored`.", owner),
	}
}

type indexAdvisor struct{ statements []Statement }

// Indexes lists the lookups of an erasure that would read a whole table.
func Indexes(m *manifest.Manifest, tables *catalog.Catalog) []Statement {
	var a indexAdvisor
	written := writtenTables(m)
	if subject := tables.Table(string(m.Subject.Table)); subject != nil {
		a.columns(subject, m.Subject.Key)
	}
	for _, entry := range m.Tables {
		for _, link := range entry.Links {
			table, parent := tables.Table(string(entry.Table)), tables.Table(string(link.References))
			switch {
			case table == nil || parent == nil:
			case len(link.Path) > 0:
				a.expression(table, atPath(table, link.Columns[0], link.Path), link.Columns[0], link.Path, ">")
			default:
				a.columns(table, link.Columns)
			}
		}
	}
	for _, table := range tables.Tables {
		for _, key := range table.ForeignKeys {
			if written[key.Parent.Name] && HasRowsOfHers(m, manifest.TableName(key.Parent.Name)) {
				a.columns(table, key.Columns)
			}
		}
	}
	searched := map[manifest.Identifier]bool{}
	for _, target := range m.SatelliteTargets {
		kind := identifier.Email
		for _, id := range m.Subject.Identifiers {
			if name := cmp.Or(target.Identifier, target.LookupColumn); id.Column == name || string(id.Kind) == name {
				searched[id], kind = true, identifier.Kind(id.Kind)
			}
		}
		switch table := tables.Table(string(target.Table)); {
		case table == nil || table.Column(target.LookupColumn) == nil:
		case target.Match == manifest.MatchContains || target.Path.HasWildcard() || table.Column(target.LookupColumn).Category == 'A':
			a.add(Statement{Why: fmt.Sprintf("No index helps the search inside %s of %s.", target.LookupColumn, table.Name)})
		default:
			a.identifier(table, target.LookupColumn, target.Path, kind)
		}
	}
	for _, id := range slices.SortedFunc(maps.Keys(searched), func(a, b manifest.Identifier) int { return a.Line - b.Line }) {
		if table := tables.Table(string(id.Table)); table != nil && table.Column(id.Column) != nil {
			a.identifier(table, id.Column, nil, identifier.Kind(id.Kind))
		}
	}
	return a.statements
}

func atPath(table *catalog.Table, column string, path jsonpath.Path) string {
	c := table.Column(column)
	return searchkey.At(pgname.Quote(column), c == nil || c.IsJSON(), path)
}

func (a *indexAdvisor) add(statement Statement) {
	if !slices.Contains(a.statements, statement) {
		a.statements = append(a.statements, statement)
	}
}

func (a *indexAdvisor) create(table *catalog.Table, keys string) {
	if table.Kind == catalog.Foreign {
		return
	}
	statement := Statement{SQL: fmt.Sprintf("CREATE INDEX CONCURRENTLY ON %s (%s);", table.SQL(), keys)}
	switch {
	case table.Kind == catalog.Partitioned:
		statement.SQL = strings.Replace(statement.SQL, " CONCURRENTLY", "", 1)
		statement.Why = "This blocks writes while it runs. To avoid that, first build the index CONCURRENTLY on each partition."
	case len(table.Folded) > 0:
		statement.Why = "Build the same index on each table that inherits from this one."
	}
	a.add(statement)
}

// columns accepts an index that starts with all of them, in any order.
func (a *indexAdvisor) columns(table *catalog.Table, columns []string) {
	quoted := make([]string, len(columns))
	for i, column := range columns {
		quoted[i] = pgname.Quote(column)
	}
	if !slices.ContainsFunc(table.Indexes, func(index catalog.Index) bool {
		if index.Expression || index.Partial && len(table.Folded) == 0 || index.Method != "btree" && index.Method != "hash" {
			return false
		}
		leading := index.Columns
		// A polymorphic link's index starts with its type column, which the lookup also gives.
		if len(leading) > len(columns) && polymorphicLabel.MatchString(leading[0]) {
			leading = leading[1:]
		}
		return len(leading) >= len(columns) && !slices.ContainsFunc(leading[:len(columns)], func(c string) bool { return !slices.Contains(columns, c) })
	}) {
		a.create(table, strings.Join(quoted, ", "))
	}
}

var polymorphicLabel = regexp.MustCompile(`(?i)(type|type_id|table_name)$`)

// expression accepts an index whose first key is the column, at the path, under the named function or operator.
func (a *indexAdvisor) expression(table *catalog.Table, expression, column string, path jsonpath.Path, function string) {
	if !slices.ContainsFunc(table.Indexes, func(index catalog.Index) bool {
		return index.Expression && slices.Contains(index.Columns, column) && strings.Contains(index.Keys[0], function) &&
			(len(path) == 0 || searchkey.Follows(index.Keys[0], path))
	}) {
		a.create(table, expression)
	}
}

func (a *indexAdvisor) identifier(table *catalog.Table, column string, path jsonpath.Path, kind identifier.Kind) {
	value := pgname.Quote(column)
	switch {
	case len(path) > 0:
		value = atPath(table, column, path)
	case table.Column(column).Category != 'S':
		a.columns(table, []string{column})
		return
	case slices.ContainsFunc(table.Indexes, func(index catalog.Index) bool {
		return index.Method == "btree" && !index.Partial && !index.Expression && index.Columns[0] == column
	}):
		return
	}
	function := "lower("
	if kind == identifier.Phone {
		function = "translate("
	}
	a.expression(table, searchkey.Normal(kind, value), column, path, function)
}
