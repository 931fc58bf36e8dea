package catalog

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/vilop/vilop/internal/pgname"
)

// Fingerprint lists, for each table, the facts that can change an erasure. Manifests store it, so the wording of a
// fact is a format: it must not change.
type Fingerprint map[string][]string

// Fingerprint leaves out the named schemas, but for their tables with a foreign key to another schema.
func (c *Catalog) Fingerprint(ignoredSchemas []string) Fingerprint {
	fingerprint := Fingerprint{}
	for _, table := range c.Tables {
		reachesOut := func(key ForeignKey) bool { return !slices.Contains(ignoredSchemas, key.Parent.Schema) }
		if !slices.Contains(ignoredSchemas, table.Schema) || slices.ContainsFunc(table.ForeignKeys, reachesOut) {
			fingerprint[table.Name] = table.facts()
		}
	}
	return fingerprint
}

func (t *Table) facts() []string {
	var facts []string
	add := func(format string, args ...any) {
		if fact := fmt.Sprintf(format, args...); !slices.Contains(facts, fact) {
			facts = append(facts, fact)
		}
	}
	if t.Kind != Ordinary {
		add("%s", t.Kind)
	}
	for _, column := range t.Columns {
		add("%s", column.fact())
	}
	if t.Kind == MaterializedView {
		return facts
	}
	for _, parent := range t.Inherits {
		add("inherits %s", parent.Name)
	}
	if len(t.PrimaryKey) > 0 {
		add("primary key (%s)", nameList(t.PrimaryKey))
	}
	for _, index := range t.Indexes {
		if index.Unique && (index.Expression || !slices.Equal(index.Columns, t.PrimaryKey)) {
			add("unique (%s)%s", steady(strings.Join(index.Keys, ", ")), map[bool]string{true: " nulls not distinct"}[index.NullsEqual])
		}
	}
	for _, key := range t.ForeignKeys {
		add("%s", key.fact())
	}
	for _, check := range t.Checks {
		add("check (%s) %s", nameList(check.Columns), digest(steady(check.Expression)))
	}
	for _, trigger := range t.Triggers {
		if trigger.Active {
			add("trigger %s %s", strings.TrimSpace(trigger.Name+" calls "+trigger.Function), digest(steady(trigger.Definition)+trigger.Source))
		}
	}
	for _, rule := range t.Rules {
		add("rule %s on %s %s", rule.Name, rule.Event, digest(steady(rule.Definition)))
	}
	if t.RowSecurity {
		add("row security")
	}
	for _, policy := range t.Policies {
		add("policy %s %s", policy.Name, digest(steady(policy.Definition)))
	}
	return facts
}

// ColumnFact is how a column's fact starts, so that a stored fingerprint can be asked whether it knew the column.
func ColumnFact(name string) string { return "column " + pgname.Part(name) + " " }

func (c *Column) fact() string {
	fact := ColumnFact(c.Name) + c.Type
	if c.NotNull {
		fact += " not null"
	}
	if c.Generated != "" {
		fact += " generated " + digest(steady(c.Generated))
	}
	if len(c.DomainChecks) > 0 {
		fact += " checked " + digest(steady(strings.Join(c.DomainChecks, "\n")))
	}
	return fact
}

func (k ForeignKey) fact() string {
	fact := fmt.Sprintf("foreign key (%s) to %s (%s)", nameList(k.Columns), k.Parent.Name, nameList(k.ParentColumns))
	if k.OnDelete != keyActions['a'] {
		fact += " on delete " + k.OnDelete
	}
	if k.OnUpdate != keyActions['a'] {
		fact += " on update " + k.OnUpdate
	}
	return fact
}

func nameList(names []string) string {
	parts := make([]string, len(names))
	for i, name := range names {
		parts[i] = pgname.Part(name)
	}
	return strings.Join(parts, ", ")
}

// textCasts move about when a definition is dumped and read again: `ARRAY['a']::text[]` comes back as `ARRAY['a'::text]`.
var textCasts = regexp.MustCompile(`::(?:text|character varying|bpchar)(?:\[\])?`)

// steady gives a definition in a form that survives dump and restore.
func steady(definition string) string {
	return strings.Join(strings.Fields(textCasts.ReplaceAllString(definition, "")), " ")
}

// digest stands in for a definition, which may be long or quote someone's data.
func digest(definition string) string {
	sum := sha256.Sum256([]byte(definition))
	return fmt.Sprintf("%x", sum[:6])
}

// Change is one difference between two fingerprints.
type Change struct {
	Table string
	Fact  string // "" when the whole table came or went
	Added bool
}

// String is a line of a diff.
func (c Change) String() string {
	sign := map[bool]string{true: "+", false: "-"}[c.Added]
	if c.Fact == "" {
		return sign + " table " + c.Table
	}
	return sign + " " + c.Table + ": " + c.Fact
}

// Diff lists what has changed from f to now, by table.
func (f Fingerprint) Diff(now Fingerprint) []Change {
	var changes []Change
	both := Fingerprint{}
	maps.Copy(both, f)
	maps.Copy(both, now)
	for _, table := range slices.Sorted(maps.Keys(both)) {
		before, existed := f[table]
		after, exists := now[table]
		if existed != exists {
			changes = append(changes, Change{Table: table, Added: exists})
			continue
		}
		for _, fact := range slices.Concat(before, after) {
			if was, is := slices.Contains(before, fact), slices.Contains(after, fact); was != is {
				changes = append(changes, Change{Table: table, Fact: fact, Added: is})
			}
		}
	}
	return changes
}
