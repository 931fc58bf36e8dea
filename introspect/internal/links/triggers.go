package links

import (
	"regexp"
	"slices"
	"strings"

	"github.com/vilop/vilop/internal/pgname"
	"github.com/vilop/vilop/internal/words"
	"github.com/vilop/vilop/introspect/catalog"
)

// Write is what a trigger or rule on one table does to another.
type Write struct {
	From             *catalog.Table
	Inserts, Deletes bool
	// Values has the expression that each column is given, in lower case, where the statement could be read.
	Values map[string]string
}

const (
	sqlName  = `(?:"(?:[^"]|"")+"|[\pL_][\pL\pN_$]*)`
	sqlLabel = `(` + sqlName + `)\s*=\s*'([\w.]+)'`
)

var (
	sqlComments    = regexp.MustCompile(`(?s)--[^\n]*|/\*.*?\*/`)
	writeStatement = regexp.MustCompile(`(?i)\b(insert\s+into|delete\s+from)\s+(?:only\s+)?(` + sqlName + `(?:\.` + sqlName + `)?)`)
	insertLists    = regexp.MustCompile(`(?is)^\s*(?:\(([^()]*)\))?\s*(?:values\s*\(|select\b)(.*)`)
	cascade        = regexp.MustCompile(`(?i)^\s+where\s+(?:` + sqlLabel + `\s+and\s+)?(` + sqlName + `)\s*=\s*old\.(` + sqlName + `)(?:::\w+)?(?:\s+and\s+` + sqlLabel + `)?\s*;`)
	wholeRow       = regexp.MustCompile(`\b(?:old|new)\s*(?:\)|,|::|\.\*)`)
	rowField       = regexp.MustCompile(`\b(?:old|new)\."?([\pL\pN_$]+)`)
	returnsRow     = regexp.MustCompile(`(?i)\breturn\s+[^;]*\b(?:old|rec|r|row)\b`)
	raises         = regexp.MustCompile(`(?i)\braise\s+(?:exception\b|')`)
	conditional    = regexp.MustCompile(`(?i)\b(?:if|case)\b`)
)

// readTriggers reads function bodies as text. What that misses, the worker's read-back does not.
func (f *Finder) readTriggers() {
	byName := map[string]*catalog.Table{}
	for _, table := range f.tables {
		byName[table.Name] = table
	}
	for _, table := range f.tables {
		var sources []string
		for _, trigger := range table.Triggers {
			if trigger.Active {
				sources = append(sources, trigger.Source)
			}
		}
		for _, rule := range table.Rules {
			sources = append(sources, rule.Definition)
		}
		source := sqlComments.ReplaceAllString(strings.Join(sources, ";"), " ")
		lookup := func(name string) *catalog.Table {
			return tableNamed(name, table, func(name string) *catalog.Table { return byName[name] })
		}
		copies := false
		for _, at := range writeStatement.FindAllStringSubmatchIndex(source, -1) {
			target := lookup(source[at[4]:at[5]])
			if target == nil || target == table {
				continue
			}
			write := Write{From: table, Inserts: strings.EqualFold(source[at[2]:at[2]+1], "i")}
			if write.Deletes = !write.Inserts; write.Inserts {
				write.Values, copies = inserted(target, source[at[1]:]), true
			} else {
				f.addCascade(target, table, source[at[1]:])
			}
			f.Writes[target] = append(f.Writes[target], write)
		}
		if !copies {
			for _, target := range f.likelyTargets(table, source, lookup) {
				f.Writes[target] = append(f.Writes[target], Write{From: table, Inserts: true})
			}
		}
	}
}

// tableNamed resolves a name in the source of a trigger on a table.
func tableNamed(name string, on *catalog.Table, find func(string) *catalog.Table) *catalog.Table {
	for _, spelling := range []string{pgname.Part(on.Schema) + "." + name, name} {
		if parsed, err := pgname.Parse(spelling); err == nil && find(parsed) != nil {
			return find(parsed)
		}
	}
	return nil
}

// likelyTargets is for triggers that build their statement, or leave it to another function. They write to a table
// that their arguments name, or, if they pass on a whole row, to one that is made for any table's rows.
func (f *Finder) likelyTargets(table *catalog.Table, source string, lookup func(string) *catalog.Table) []*catalog.Table {
	var targets []*catalog.Table
	for _, trigger := range table.Triggers {
		for _, argument := range trigger.Arguments {
			if target := lookup(argument); trigger.Active && target != nil && f.names.words[target].Has(copyWords) {
				targets = append(targets, target)
			}
		}
	}
	if source = strings.ToLower(source); len(targets) == 0 && wholeRow.MatchString(source) && strings.Contains(source, "tg_table_name") {
		targets = slices.DeleteFunc(slices.Clone(f.tables), func(t *catalog.Table) bool {
			return !slices.ContainsFunc(t.Columns, isDocument) ||
				!slices.ContainsFunc(t.Columns, func(c *catalog.Column) bool {
					return strings.EqualFold(strings.ReplaceAll(c.Name, "_", ""), "tablename")
				})
		})
	}
	return slices.DeleteFunc(targets, func(t *catalog.Table) bool { return t == table })
}

// addCascade reads `WHERE [label = 'text' AND] column = OLD.key` as the foreign key that it stands in for.
func (f *Finder) addCascade(target, parent *catalog.Table, rest string) {
	condition := cascade.FindStringSubmatch(rest)
	if condition == nil {
		return
	}
	column, key := columnName(condition[3]), columnName(condition[4])
	edge := Edge{
		Child: target, Parent: parent, Columns: []string{column}, ParentColumns: []string{key}, Column: column, Source: Inferred,
		Confidence: 0.9, Evidence: "a trigger on that table deletes by it",
	}
	if words.RoleOf(words.Split(column), f.names.words[parent]) == words.Unclear {
		edge.Name = words.Name{}
	}
	if label := columnName(condition[1] + condition[5]); label != "" {
		if target.Column(label) == nil {
			return
		}
		edge.Where = map[string][]string{label: {condition[2] + condition[6]}}
	}
	if target.Column(column) != nil && parent.Column(key) != nil && parent.IsUnique(edge.ParentColumns) {
		f.add(edge)
	}
}

func columnName(sql string) string {
	if strings.HasPrefix(sql, `"`) {
		return strings.Trim(sql, `"`)
	}
	return strings.ToLower(sql)
}

// inserted pairs the columns of an INSERT with their expressions.
func inserted(target *catalog.Table, rest string) map[string]string {
	lists := insertLists.FindStringSubmatch(rest)
	if lists == nil {
		return nil
	}
	var columns []string
	for _, name := range splitList(lists[1]) {
		columns = append(columns, columnName(name))
	}
	if lists[1] == "" {
		columns = nil
		for _, column := range target.Columns {
			columns = append(columns, column.Name)
		}
	}
	values := map[string]string{}
	for i, expression := range splitList(lists[2]) {
		if i >= len(columns) || strings.HasSuffix(expression, ".*") {
			break
		}
		if target.Column(columns[i]) != nil {
			values[columns[i]] = strings.ToLower(expression)
		}
	}
	return values
}

// splitList splits at commas, up to the parenthesis or semicolon that ends the list.
func splitList(text string) []string {
	var items []string
	depth, start, quoted := 0, 0, false
	for i, r := range text + ";" {
		switch {
		case r == '\'':
			quoted = !quoted
		case quoted:
		case r == '(' || r == '[':
			depth++
		case depth > 0 && (r == ')' || r == ']'):
			depth--
		case depth == 0 && strings.ContainsRune(",);", r):
			items, start = append(items, strings.TrimSpace(text[start:i])), i+1
			if r != ',' {
				return items
			}
		}
	}
	return items
}

// RefusesDelete reports whether a DELETE on the table is cancelled, refused or turned into something else.
func RefusesDelete(table *catalog.Table) bool {
	return slices.ContainsFunc(table.Rules, func(rule catalog.Rule) bool { return rule.Event == "delete" && rule.Instead }) ||
		slices.ContainsFunc(table.Triggers, func(trigger catalog.Trigger) bool {
			source := sqlComments.ReplaceAllString(trigger.Source, " ")
			lower := strings.ToLower(source)
			switch {
			case !trigger.Active || !trigger.OnDelete:
				return false
			case raises.MatchString(source) && !conditional.MatchString(source):
				return true
			case !trigger.Before || !trigger.ForEachRow || !strings.Contains(lower, "return"):
				return false
			}
			// One that returns OLD on some branch may still flag the row on another.
			return !returnsRow.MatchString(source) || strings.Contains(lower, "return null") && strings.Contains(lower, "update ")
		})
}
