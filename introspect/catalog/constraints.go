package catalog

import (
	"fmt"
	"regexp"
	"slices"
)

// columnNames is SQL for the names of a relation's columns with the given numbers, in their order.
func columnNames(relation, numbers string) string {
	return fmt.Sprintf(`ARRAY(SELECT a.attname::text FROM unnest(%s) WITH ORDINALITY u (attnum, n)
		JOIN pg_attribute a ON a.attrelid = %s AND a.attnum = u.attnum ORDER BY u.n)`, numbers, relation)
}

var keyActions = map[byte]string{'a': "no action", 'r': "restrict", 'c': "cascade", 'n': "set null", 'd': "set default"}

func (r *reader) queueConstraints() {
	var oid, parentOID uint32
	var kind, onDelete, onUpdate byte
	var columns, parentColumns []string
	var expression, fallback string
	r.queue(`
		SELECT c.oid, k.contype, `+columnNames("c.oid", "k.conkey")+`, coalesce(pg_get_expr(k.conbin, c.oid, true), ''),
		       k.confrelid, `+columnNames("k.confrelid", "k.confkey")+`, k.confdeltype, k.confupdtype,
		       coalesce(CASE WHEN k.confdeltype = 'd' THEN (
		           SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = c.oid AND ARRAY[adnum] = k.conkey) END, '')
		FROM `+userRelations+`
		JOIN pg_constraint k ON k.conrelid = c.oid AND k.contype IN ('p', 'f', 'c') AND k.conparentid = 0
		WHERE k.contype <> 'c' OR NOT (c.relispartition AND NOT k.conislocal)
		ORDER BY c.oid, 3, 4`,
		[]any{&oid, &kind, &columns, &expression, &parentOID, &parentColumns, &onDelete, &onUpdate, &fallback},
		func() {
			switch table, parent := r.byOID[oid], r.byOID[parentOID]; {
			case table == nil:
			case kind == 'p' && table.OID == oid:
				table.PrimaryKey = columns
			// A check on one partition or child is mostly its range. It binds a mask too, but not in a way that
			// can be proved for the whole table.
			case kind == 'c' && table.OID == oid:
				table.Checks = append(table.Checks, Check{Columns: columns, Expression: expression})
			case kind == 'f' && parent != nil:
				table.addForeignKey(ForeignKey{columns, parent, parentColumns, keyActions[onDelete], keyActions[onUpdate], literalOf(fallback)})
			}
		})
}

var constant = regexp.MustCompile(`^(?:(\d+)|'([^']+)'::[\w ]+)$`)

// literalOf is the value of an expression that is a constant, or "".
func literalOf(expression string) string {
	if match := constant.FindStringSubmatch(expression); match != nil {
		return match[1] + match[2]
	}
	return ""
}

func (t *Table) addForeignKey(key ForeignKey) {
	if !slices.ContainsFunc(t.ForeignKeys, func(other ForeignKey) bool { return other.fact() == key.fact() }) {
		t.ForeignKeys = append(t.ForeignKeys, key)
	}
}

func (r *reader) queueIndexes() {
	var oid uint32
	var i Index
	r.queue(`
		SELECT c.oid, ARRAY(SELECT coalesce(pg_get_indexdef(i.indexrelid, k, true), '') FROM generate_series(1, i.indnkeyatts) k),
		       `+columnNames("c.oid", `(i.indkey::int2[])[0:i.indnkeyatts - 1] || CASE WHEN i.indexprs IS NOT NULL THEN ARRAY(
		           SELECT refobjsubid::int2 FROM pg_depend
		           WHERE classid = 'pg_class'::regclass AND objid = i.indexrelid AND refobjid = c.oid AND refobjsubid > 0
		             AND refobjsubid <> ALL (i.indkey::int2[]) ORDER BY 1) END`)+`,
		       m.amname::text, i.indisunique OR i.indisexclusion, i.indisexclusion, i.indexprs IS NOT NULL, i.indpred IS NOT NULL,
		       coalesce((SELECT format('%s.%I', collnamespace::regnamespace, collname) FROM pg_collation WHERE oid = i.indcollation[0]), ''),
		       (SELECT opcname LIKE '%pattern\_ops' FROM pg_opclass WHERE oid = i.indclass[0]),
		       i.indisunique AND coalesce(pg_get_indexdef(i.indexrelid) LIKE '%) NULLS NOT DISTINCT%', false)
		FROM `+userRelations+`
		JOIN pg_index i ON i.indrelid = c.oid AND i.indisvalid
		JOIN pg_class x ON x.oid = i.indexrelid AND NOT x.relispartition
		JOIN pg_am m ON m.oid = x.relam
		ORDER BY c.oid, 2`,
		[]any{&oid, &i.Keys, &i.Columns, &i.Method, &i.Unique, &i.Exclusion, &i.Expression, &i.Partial, &i.Collation, &i.Pattern, &i.NullsEqual},
		func() {
			table := r.byOID[oid]
			if table == nil || slices.ContainsFunc(i.Columns, func(name string) bool { return table.Column(name) == nil }) {
				return // created since the columns were read
			}
			i.Partial = i.Partial || table.OID != oid
			same := func(other Index) bool {
				return slices.Equal(other.Keys, i.Keys) && other.Unique == i.Unique && other.Partial && i.Partial
			}
			if !slices.ContainsFunc(table.Indexes, same) {
				table.Indexes = append(table.Indexes, i)
			}
		})
}

func (r *reader) queuePartitionKeys() {
	var oid uint32
	var column string
	// A column depends on its own table just when it is in the partition key, alone or inside an expression.
	r.queue(`
		SELECT p.partrelid, a.attname::text
		FROM pg_partitioned_table p
		JOIN pg_depend d ON d.classid = 'pg_class'::regclass AND d.objid = p.partrelid AND d.refobjid = p.partrelid AND d.deptype = 'i'
		JOIN pg_attribute a ON a.attrelid = p.partrelid AND a.attnum = d.objsubid
		ORDER BY 2`,
		[]any{&oid, &column},
		func() {
			if table := r.byOID[oid]; table != nil && !slices.Contains(table.PartitionKey, column) {
				table.PartitionKey = append(table.PartitionKey, column)
			}
		})
}
