package catalog

import (
	"slices"
	"strings"
)

// The bits of pg_trigger.tgtype.
const (
	triggerRow = 1 << iota
	triggerBefore
	triggerInsert
	triggerDelete
	triggerUpdate
)

func (r *reader) queueTriggers() {
	var oid uint32
	var t Trigger
	var bits int
	var arguments []byte
	r.queue(`
		SELECT c.oid, t.tgname::text, p.oid::regproc::text, p.prosrc, t.tgargs, t.tgtype::int, t.tgenabled IN ('O', 'A'),
		       coalesce(replace(replace(pg_get_triggerdef(t.oid, true), ' TRIGGER ' || quote_ident(t.tgname), ''),
		                        ' ON ' || c.oid::regclass::text, ''), ''), p.prosecdef
		FROM `+userRelations+`
		JOIN pg_trigger t ON t.tgrelid = c.oid AND NOT t.tgisinternal AND t.tgparentid = 0
		JOIN pg_proc p ON p.oid = t.tgfoid
		ORDER BY c.oid, t.tgname`,
		[]any{&oid, &t.Name, &t.Function, &t.Source, &arguments, &bits, &t.Active, &t.Definition, &t.AsOwner},
		func() {
			table := r.byOID[oid]
			if table == nil {
				return
			}
			if table.OID != oid {
				t.Name = ""
			}
			t.Arguments = strings.FieldsFunc(string(arguments), func(r rune) bool { return r == 0 })
			t.ForEachRow, t.Before = bits&triggerRow != 0, bits&triggerBefore != 0
			t.OnInsert, t.OnUpdate, t.OnDelete = bits&triggerInsert != 0, bits&triggerUpdate != 0, bits&triggerDelete != 0
			// A child that repeats a trigger of its parent or siblings adds nothing.
			repeats := func(other Trigger) bool { return other.Definition == t.Definition && other.Active == t.Active }
			if t.Name != "" || !slices.ContainsFunc(table.Triggers, repeats) {
				table.Triggers = append(table.Triggers, t)
			}
		})
}

func (r *reader) queueRules() {
	var oid uint32
	var rule Rule
	r.queue(`
		SELECT c.oid, w.rulename::text, CASE w.ev_type WHEN '2' THEN 'update' WHEN '3' THEN 'insert' ELSE 'delete' END,
		       w.is_instead, coalesce(pg_get_ruledef(w.oid, true), '')
		FROM `+userRelations+`
		JOIN pg_rewrite w ON w.ev_class = c.oid AND w.ev_type <> '1' AND w.ev_enabled IN ('O', 'A')
		ORDER BY c.oid, w.rulename`,
		[]any{&oid, &rule.Name, &rule.Event, &rule.Instead, &rule.Definition},
		func() {
			// Rules and policies of a partition do not apply to a statement on its parent.
			if table := r.byOID[oid]; table != nil && table.OID == oid {
				table.Rules = append(table.Rules, rule)
			}
		})
}

func (r *reader) queuePolicies() {
	var oid uint32
	var names, definitions []string
	var seesAll bool
	r.queue(`
		SELECT polrelid, array_agg(polname::text ORDER BY polname),
		       array_agg(concat_ws(' ', polcmd, polpermissive, roles, qual, pg_get_expr(polwithcheck, polrelid, true)) ORDER BY polname),
		       coalesce(bool_or(applies AND polpermissive AND polcmd = '*' AND qual = 'true')
		                AND NOT bool_or(applies AND NOT polpermissive), false)
		FROM pg_policy, pg_get_expr(polqual, polrelid, true) qual,
		     LATERAL (SELECT string_agg(r::regrole::text, ',' ORDER BY r::regrole::text) AS roles,
		                     bool_or(CASE WHEN r = 0 THEN true ELSE pg_has_role(r, 'USAGE') END) AS applies
		              FROM unnest(polroles) r) r
		GROUP BY polrelid`,
		[]any{&oid, &names, &definitions, &seesAll},
		func() {
			if table := r.byOID[oid]; table != nil && table.OID == oid {
				table.HidesRows = table.HidesRows && !seesAll
				for i, name := range names {
					table.Policies = append(table.Policies, Policy{Name: name, Definition: definitions[i]})
				}
			}
		})
}

// HasSideEffects reports whether an UPDATE or DELETE on the table can do anything else than it says.
func (t *Table) HasSideEffects() bool {
	return slices.ContainsFunc(t.Triggers, func(t Trigger) bool { return t.Active && (t.OnUpdate || t.OnDelete) }) ||
		slices.ContainsFunc(t.Rules, func(r Rule) bool { return r.Event != "insert" })
}
