package catalog

import (
	"regexp"
	"strings"
)

// recordDates and creationDates rank the names of date columns, best first. Names are compared in lower case,
// without underscores.
var (
	creationDates = regexp.MustCompile(`^(date)?(created?|creation|inserted|joined|registered|registration|signedup|signup)(at|on|date|time|timestamp|ts)?$`)
	recordDates   = []*regexp.Regexp{
		regexp.MustCompile(`^(date)?(issued?|invoiced?|paid|payment|posted|posting|booked|billed|bill|transaction|txn|entry)(at|on|date|time)?$`),
		creationDates,
		regexp.MustCompile(`^(date|day|at|time|timestamp|ts|(occurred|recorded|logged|placed|order|event)(at|on|date|time))$`),
	}
	otherDates = regexp.MustCompile(`updat|modif|chang|delet|expir|due|birth|dob|last|valid|until|next|cancel`)
)

// RecordDate guesses the column that dates a row. It is nil if no column is a safe guess.
func (t *Table) RecordDate() *Column {
	for _, pattern := range recordDates {
		if found := t.dateColumns(pattern.MatchString); len(found) > 0 {
			return found[0]
		}
	}
	if found := t.dateColumns(func(name string) bool { return !otherDates.MatchString(name) }); len(found) == 1 {
		return found[0]
	}
	return nil
}

// CreationDate guesses the column that says when a row was made, and that never changes. It may be nil.
func (t *Table) CreationDate() *Column {
	if found := t.dateColumns(creationDates.MatchString); len(found) > 0 {
		return found[0]
	}
	return nil
}

func (t *Table) dateColumns(named func(string) bool) []*Column {
	var found []*Column
	for _, column := range t.Columns {
		if column.IsDate() && named(strings.ReplaceAll(strings.ToLower(column.Name), "_", "")) {
			found = append(found, column)
		}
	}
	return found
}
