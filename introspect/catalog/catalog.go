// Package catalog reads what a PostgreSQL database says about its tables, and fingerprints it.
//
// Partitions, and inheritance children that add no column, are folded into their parent: an erasure addresses the
// parent, so their keys, checks and triggers count as the parent's.
package catalog

import (
	"slices"

	"github.com/vilop/vilop/internal/pgname"
)

// OwnSchema is where the worker keeps its tables. It is never part of a catalog.
const OwnSchema = "vilop"

// Catalog is a database as one role sees it.
type Catalog struct {
	// Tables are sorted by name, and include materialized views and foreign tables.
	Tables []*Table
	Role   string

	byName map[string]*Table
	byOID  map[uint32]*Table
}

// Table finds a table by its Name, or returns nil.
func (c *Catalog) Table(name string) *Table { return c.byName[name] }

// TableOf finds the table that a relation is, or is folded into, or returns nil.
func (c *Catalog) TableOf(oid uint32) *Table { return c.byOID[oid] }

// Kind is the kind of a table.
type Kind string

// The kinds of table.
const (
	Ordinary         Kind = "table"
	Partitioned      Kind = "partitioned table"
	Foreign          Kind = "foreign table"
	MaterializedView Kind = "materialized view"
)

// Table is a relation that holds rows.
type Table struct {
	OID      uint32
	Name     string // schema-qualified, and quoted where it is not plain lower case
	Schema   string
	Relation string
	Kind     Kind

	Columns     []*Column
	PrimaryKey  []string
	ForeignKeys []ForeignKey
	Checks      []Check
	Indexes     []Index
	Triggers    []Trigger
	Rules       []Rule
	Policies    []Policy

	// PartitionKey are the columns that decide a row's partition, at any level.
	PartitionKey []string
	// Folded are the partitions and children that count as this table.
	Folded []uint32
	// Inherits are the parents of a child that is a table of its own. A query on them sees its rows too.
	Inherits []*Table
	// Heirs are all descendants that are tables of their own.
	Heirs []*Table
	// Reads are the tables that a materialized view is computed from, through any number of views.
	Reads []*Table
	// Opaque is set on a materialized view that calls a user's function, and so may read anything.
	Opaque bool

	// Rows is the planner's estimate, or 0.
	Rows float64
	// RowSecurity is set when row security is enabled, and HidesRows when it could keep a row from this role.
	RowSecurity, HidesRows bool
	// What the role may do. CanSelect includes the use of the schema.
	CanSelect, CanUpdate, CanDelete, Owned bool
}

// SQL is the table's name for a statement.
func (t *Table) SQL() string { return pgname.Quote(t.Schema, t.Relation) }

// Column finds a column, or returns nil.
func (t *Table) Column(name string) *Column {
	if i := slices.IndexFunc(t.Columns, func(c *Column) bool { return c.Name == name }); i >= 0 {
		return t.Columns[i]
	}
	return nil
}

// IsUnique reports whether the database guarantees that no two rows agree in all the columns.
func (t *Table) IsUnique(columns []string) bool {
	return slices.ContainsFunc(t.Indexes, func(index Index) bool {
		return index.identifiesRows(t) && !slices.ContainsFunc(index.Columns, func(c string) bool { return !slices.Contains(columns, c) })
	})
}

// RowKey returns columns that tell all rows apart and are never NULL, or nil if there are none.
func (t *Table) RowKey() []string {
	if len(t.PrimaryKey) > 0 && t.IsUnique(t.PrimaryKey) {
		return t.PrimaryKey
	}
	for _, index := range t.Indexes {
		if index.identifiesRows(t) && !slices.ContainsFunc(index.Columns, func(c string) bool { return !t.Column(c).NotNull }) {
			return index.Columns
		}
	}
	return nil
}

// Column is a column of a table.
type Column struct {
	Name string
	// Type is as declared, such as "character varying(40)" or a domain's name.
	Type string
	// Base is the type beneath any domains, without a length: casting text to it never truncates.
	Base string
	// Category is the base type's pg_type.typcategory: S string, N number, D date or time, B boolean, A array,
	// E enum, I network address, U other.
	Category  byte
	MaxLength int // of a string in characters, or 0
	NotNull   bool
	// Generated is the expression of a generated column, or "identity" for GENERATED ALWAYS AS IDENTITY.
	// Neither can be set.
	Generated string
	// DomainChecks are the conditions that the column's domains put on VALUE.
	DomainChecks []string
	EnumLabels   []string
}

// IsJSON reports whether the column is json or jsonb.
func (c *Column) IsJSON() bool { return c.Base == "json" || c.Base == "jsonb" }

// IsDate reports whether the column is a date or a timestamp.
func (c *Column) IsDate() bool {
	return c.Base == "date" || c.Base == "timestamp with time zone" || c.Base == "timestamp without time zone"
}

// ForeignKey is a declared reference. It may bind only some of a table's partitions or children.
type ForeignKey struct {
	Columns       []string
	Parent        *Table
	ParentColumns []string
	OnDelete      string // "no action", "restrict", "cascade", "set null" or "set default"
	OnUpdate      string
	// Default is what "set default" gives a key of one column, if that is a whole number or a plain literal.
	Default string
}

// Check is a CHECK constraint.
type Check struct {
	Columns    []string
	Expression string
}

// Index is a valid index, or the index behind a constraint.
type Index struct {
	// Keys are the key columns and expressions, as SQL.
	Keys []string
	// Columns are the columns that Keys use.
	Columns []string
	Method  string
	// Unique includes exclusion constraints, which also make rows conflict.
	Unique     bool
	Exclusion  bool
	NullsEqual bool // NULLS NOT DISTINCT
	Expression bool
	// Partial is set when some rows are left out: it has a WHERE, or is on some partitions only.
	Partial bool
	// Collation is the first key's, as SQL, or "".
	Collation string
	// Pattern is set when the first key has a pattern operator class, which compares bytes.
	Pattern bool
}

func (i Index) identifiesRows(t *Table) bool {
	inherited := len(t.Folded) > 0 && t.Kind != Partitioned // no index spans an inheritance tree
	return i.Unique && !i.Exclusion && !i.Expression && !i.Partial && !inherited
}

// Trigger is a user's trigger.
type Trigger struct {
	Name                                 string // "" on a folded table, where names differ from one to the next
	Function                             string
	Source                               string // the function's body
	Arguments                            []string
	Before, ForEachRow                   bool
	OnInsert, OnUpdate, OnDelete, Active bool
	// Definition is what follows the name in CREATE TRIGGER, without the table.
	Definition string
	// AsOwner is set for a SECURITY DEFINER function. Any other runs with the rights of the role that fires it.
	AsOwner bool
}

// Rule is a rewrite rule.
type Rule struct {
	Name       string
	Event      string // "insert", "update" or "delete"
	Instead    bool
	Definition string
}

// Policy is a row security policy.
type Policy struct {
	Name       string
	Definition string
}
