package catalog

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/internal/pgname"
)

// userRelations selects the relations `c` in namespaces `n` that a catalog covers.
const userRelations = `
	pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace AND c.relkind IN ('r', 'p', 'f', 'm')
	 AND c.relpersistence <> 't' AND n.nspname !~ '^pg_' AND n.nspname NOT IN ('information_schema', '` + OwnSchema + `')`

// reader builds a catalog from the answers to one batch of queries.
type reader struct {
	*Catalog
	batch     pgx.Batch
	relations map[uint32]*relation
	types     map[uint32]dataType
}

// relation is a table before folding.
type relation struct {
	*Table
	parents   []uint32
	partition bool
}

// Read reads the catalog in one round trip. It reads no user's row and takes no lock that a writer waits for.
func Read(ctx context.Context, tx pgx.Tx) (*Catalog, error) {
	r := reader{
		Catalog:   &Catalog{byName: map[string]*Table{}, byOID: map[uint32]*Table{}},
		relations: map[uint32]*relation{}, types: map[uint32]dataType{},
	}
	// With only pg_catalog in the path, names in definitions are qualified the same way for every role.
	r.batch.Queue(`SELECT set_config('vilop.search_path', current_setting('search_path'), true), current_user::text`).
		QueryRow(func(row pgx.Row) error { return row.Scan(nil, &r.Role) })
	r.batch.Queue(`SELECT set_config('search_path', 'pg_catalog', true), set_config('jit', 'off', true),
		set_config('vilop.time_zone', current_setting('TimeZone'), true)`)
	r.batch.Queue(`SELECT set_config('TimeZone', 'UTC', true)`)
	r.queueRelations()
	r.queueColumns()
	r.queueConstraints()
	r.queueIndexes()
	r.queuePartitionKeys()
	r.queueTriggers()
	r.queueRules()
	r.queuePolicies()
	r.queueViewSources()
	r.batch.Queue(`SELECT set_config('search_path', current_setting('vilop.search_path'), true),
		set_config('TimeZone', current_setting('vilop.time_zone'), true)`)
	if err := tx.SendBatch(ctx, &r.batch).Close(); err != nil {
		return nil, fmt.Errorf("read the catalog: %w", err)
	}
	return r.Catalog, nil
}

// queue adds a query, and calls visit each time a row has been scanned into targets.
func (r *reader) queue(sql string, targets []any, visit func()) {
	r.queueThen(sql, targets, visit, func() {})
}

func (r *reader) queueThen(sql string, targets []any, visit, done func()) {
	r.batch.Queue(sql).Query(func(rows pgx.Rows) error {
		_, err := pgx.ForEachRow(rows, targets, func() error { visit(); return nil })
		done()
		return err
	})
}

func (r *reader) queueRelations() {
	var t Table
	var kind byte
	var parents []uint32
	var partition bool
	kinds := map[byte]Kind{'r': Ordinary, 'p': Partitioned, 'f': Foreign, 'm': MaterializedView}
	r.queue(`
		SELECT c.oid, n.nspname::text, c.relname::text, c.relkind, c.relispartition,
		       ARRAY(SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid ORDER BY inhseqno),
		       CASE WHEN c.relkind = 'p' THEN 0 ELSE greatest(c.reltuples, 0) END::float8,
		       c.relrowsecurity, c.relrowsecurity AND row_security_active(c.oid),
		       coalesce(has_table_privilege(c.oid, 'SELECT') AND has_schema_privilege(n.oid, 'USAGE'), false),
		       coalesce(has_table_privilege(c.oid, 'UPDATE'), false), coalesce(has_table_privilege(c.oid, 'DELETE'), false),
		       pg_has_role(c.relowner, 'USAGE')
		FROM `+userRelations+`
		WHERE NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')`,
		[]any{
			&t.OID, &t.Schema, &t.Relation, &kind, &partition, &parents, &t.Rows, &t.RowSecurity, &t.HidesRows,
			&t.CanSelect, &t.CanUpdate, &t.CanDelete, &t.Owned,
		},
		func() {
			table := t
			table.Name, table.Kind = pgname.Table(t.Schema, t.Relation), kinds[kind]
			r.relations[t.OID] = &relation{Table: &table, parents: parents, partition: partition}
		})
}

// fold decides which relations are tables of their own. It needs their columns.
func (r *reader) fold() {
	for oid, rel := range r.relations {
		home := r.home(rel)
		r.byOID[oid] = home.Table
		if home == rel {
			r.byName[rel.Name] = rel.Table
			r.Tables = append(r.Tables, rel.Table)
		} else {
			home.Folded = append(home.Folded, oid)
			home.Rows += rel.Rows
		}
	}
	slices.SortFunc(r.Tables, func(a, b *Table) int { return strings.Compare(a.Name, b.Name) })
	for _, table := range r.Tables {
		slices.Sort(table.Folded)
		for _, oid := range r.relations[table.OID].parents {
			if parent := r.byOID[oid]; parent != nil {
				table.Inherits = append(table.Inherits, parent)
			}
		}
	}
	for _, table := range r.Tables {
		addHeir(table.Inherits, table)
	}
}

func (r *reader) home(rel *relation) *relation {
	if len(rel.parents) == 1 {
		if parent := r.relations[rel.parents[0]]; parent != nil && (rel.partition || len(parent.Columns) == len(rel.Columns)) {
			return r.home(parent)
		}
	}
	return rel
}

func addHeir(parents []*Table, heir *Table) {
	for _, parent := range parents {
		if !slices.Contains(parent.Heirs, heir) {
			parent.Heirs = append(parent.Heirs, heir)
			addHeir(parent.Inherits, heir)
		}
	}
}

func (r *reader) queueViewSources() {
	var view, source uint32
	var function bool
	r.queue(`
		WITH RECURSIVE reads (view, source, function) AS (
			SELECT oid, oid, false FROM pg_class WHERE relkind = 'm'
			UNION
			SELECT reads.view, d.refobjid, d.refclassid = 'pg_proc'::regclass
			FROM reads
			JOIN pg_rewrite w ON w.ev_class = reads.source AND w.ev_type = '1' AND NOT reads.function
			JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = w.oid
			WHERE d.refclassid = 'pg_class'::regclass
			   OR d.refclassid = 'pg_proc'::regclass AND EXISTS (
			      SELECT FROM pg_proc p JOIN pg_language l ON l.oid = p.prolang
			      WHERE p.oid = d.refobjid AND p.prokind = 'f' AND l.lanname NOT IN ('c', 'internal')))
		SELECT view, source, function FROM reads WHERE source <> view ORDER BY view, source`,
		[]any{&view, &source, &function},
		func() {
			switch table, read := r.byOID[view], r.byOID[source]; {
			case table == nil:
			case function:
				table.Opaque = true
			case read != nil && !slices.Contains(table.Reads, read):
				table.Reads = append(table.Reads, read)
			}
		})
}
