package links

import (
	"regexp"
	"strings"

	"github.com/vilop/vilop/introspect/catalog"
)

// Use is what triggers do to a table, which they also may read.
type Use struct{ Inserts, Updates, Deletes bool }

var (
	usingClause = regexp.MustCompile(`(?i)\b(insert\s+into|delete\s+from|update|from|join)\s+(?:only\s+)?(` + sqlName + `(?:\.` + sqlName + `)?)`)
	upsert      = regexp.MustCompile(`(?i)^[^;]*\bdo\s+update\b`)
)

// UsedByTriggers lists the tables that triggers use with the rights of a role that updates and deletes in some. It
// goes by their text, so it misses a statement that is built, or left to another function.
func UsedByTriggers(tables *catalog.Catalog, written map[string]bool) map[*catalog.Table]Use {
	uses := map[*catalog.Table]Use{}
	for _, table := range tables.Tables {
		for _, trigger := range table.Triggers {
			if written[table.Name] && trigger.Active && !trigger.AsOwner && (trigger.OnUpdate || trigger.OnDelete) {
				addUses(uses, sqlComments.ReplaceAllString(trigger.Source, " "), func(name string) *catalog.Table { return tableNamed(name, table, tables.Table) })
			}
		}
	}
	return uses
}

func addUses(uses map[*catalog.Table]Use, source string, lookup func(string) *catalog.Table) {
	for _, at := range usingClause.FindAllStringSubmatchIndex(source, -1) {
		target := lookup(source[at[4]:at[5]])
		if target == nil {
			continue
		}
		use := uses[target]
		switch strings.ToLower(strings.Fields(source[at[2]:at[3]])[0]) {
		case "insert":
			use.Inserts, use.Updates = true, use.Updates || upsert.MatchString(source[at[1]:])
		case "update":
			use.Updates = true
		case "delete":
			use.Deletes = true
		}
		uses[target] = use
	}
}
