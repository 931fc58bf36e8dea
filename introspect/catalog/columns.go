package catalog

// dataType is a row of pg_type.
type dataType struct {
	name     string
	category byte
	base     uint32 // of a domain
	modifier int
	notNull  bool
	checks   []string
	labels   []string
}

func (r *reader) queueColumns() {
	var oid uint32
	var t dataType
	r.queue(`
		SELECT t.oid, format_type(t.oid, -1), t.typcategory, t.typbasetype, t.typtypmod, t.typnotnull,
		       CASE WHEN t.typtype = 'd' THEN ARRAY(
		            SELECT pg_get_expr(conbin, 0, true) FROM pg_constraint WHERE contypid = t.oid AND contype = 'c' ORDER BY 1) END,
		       CASE WHEN t.typtype = 'e' THEN ARRAY(
		            SELECT enumlabel::text FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder) END
		FROM pg_type t
		WHERE t.oid IN (SELECT atttypid FROM pg_attribute UNION SELECT typbasetype FROM pg_type)`,
		[]any{&oid, &t.name, &t.category, &t.base, &t.modifier, &t.notNull, &t.checks, &t.labels},
		func() { r.types[oid] = t })

	var c Column
	var typeOID uint32
	var modifier int
	r.queueThen(`
		SELECT c.oid, a.attname::text, format_type(a.atttypid, a.atttypmod), a.atttypid, a.atttypmod, a.attnotnull,
		       CASE WHEN a.attidentity = 'a' THEN 'identity'
		            WHEN a.attgenerated = '' THEN ''
		            ELSE (SELECT coalesce(pg_get_expr(adbin, adrelid, true), '') FROM pg_attrdef WHERE adrelid = c.oid AND adnum = a.attnum) END
		FROM `+userRelations+` AND NOT c.relispartition
		JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
		ORDER BY c.oid, a.attnum`,
		[]any{&oid, &c.Name, &c.Type, &typeOID, &modifier, &c.NotNull, &c.Generated},
		func() {
			if rel := r.relations[oid]; rel != nil {
				rel.Columns = append(rel.Columns, r.resolveType(c, typeOID, modifier))
			}
		}, r.fold)
}

// resolveType follows a column's domains down to the base type.
func (r *reader) resolveType(column Column, oid uint32, modifier int) *Column {
	t := r.types[oid]
	for ; t.base != 0; t = r.types[t.base] {
		column.NotNull = column.NotNull || t.notNull
		column.DomainChecks = append(column.DomainChecks, t.checks...)
		modifier = max(modifier, t.modifier)
	}
	column.Base, column.Category, column.EnumLabels = t.name, t.category, t.labels
	const header = 4 // a length modifier counts the value's header too
	if (t.name == "character varying" || t.name == "bpchar") && modifier > header {
		column.MaxLength = modifier - header
	}
	return &column
}
