package catalog

import (
	"regexp"
	"slices"

	"github.com/vilop/vilop/internal/pgname"
)

// MustDiffer reports whether rows could conflict if they all got the same value in the column.
func (t *Table) MustDiffer(column string) bool {
	affected := t.computedFrom(column)
	return slices.ContainsFunc(t.Indexes, func(index Index) bool {
		others := slices.DeleteFunc(slices.Clone(index.Columns), func(c string) bool { return slices.Contains(affected, c) })
		return index.Unique && len(others) < len(index.Columns) && !t.IsUnique(others)
	})
}

// MayBeNull reports whether the column can be set to NULL in many rows, CHECK constraints aside.
func (t *Table) MayBeNull(column string) bool {
	return !slices.ContainsFunc(t.computedFrom(column), func(name string) bool {
		return t.Column(name).NotNull ||
			slices.ContainsFunc(t.Indexes, func(index Index) bool { return index.NullsEqual && slices.Contains(index.Columns, name) })
	})
}

// ChecksOn lists the table's CHECK constraints that use the column.
func (t *Table) ChecksOn(column string) []Check {
	return slices.DeleteFunc(slices.Clone(t.Checks), func(check Check) bool { return !slices.Contains(check.Columns, column) })
}

// computedFrom is the column, and the generated columns that take its value, NULL included.
func (t *Table) computedFrom(column string) []string {
	names := []string{column}
	for _, other := range t.Columns {
		if other.Generated == "" || other.Name == column {
			continue
		}
		name := regexp.QuoteMeta(pgname.Quote(column)) + `|\b` + regexp.QuoteMeta(column) + `\b`
		if regexp.MustCompile(name).MatchString(other.Generated) {
			names = append(names, other.Name)
		}
	}
	return names
}
