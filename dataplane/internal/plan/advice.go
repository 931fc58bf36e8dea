package plan

import (
	"slices"

	"github.com/vilop/vilop/internal/pgname"
	"github.com/vilop/vilop/internal/searchkey"
	"github.com/vilop/vilop/introspect/catalog"
)

// Scan is a search that no index serves, so that every transaction reads a whole table.
type Scan struct {
	Table *Table
	// Remedy is the statement that creates the index, or "" if none would help.
	Remedy string
}

// Scans lists the searches that no index serves.
func (p *Plan) Scans() []Scan {
	var scans []Scan
	add := func(table *Table, indexed bool, remedy string) {
		if scan := (Scan{table, remedy}); !indexed && !slices.Contains(scans, scan) {
			scans = append(scans, scan)
		}
	}
	for _, table := range p.Tables {
		for _, link := range table.Referrers {
			add(link.Child, link.indexed(), link.advice())
		}
	}
	for _, satellite := range p.Satellites {
		add(satellite.Table, satellite.Rows.Indexed, satellite.Rows.Advice)
		for _, id := range p.Identifiers {
			if id.Kind == satellite.Kind() {
				add(id.Table, id.Holders.Indexed, id.Holders.Advice)
			}
		}
	}
	return scans
}

func (l *Link) indexed() bool {
	return slices.ContainsFunc(l.Child.Indexes, func(index catalog.Index) bool {
		if index.Partial && len(l.Child.Folded) == 0 || index.Expression != (len(l.Spec.Path) > 0) {
			return false
		}
		if index.Expression && !slices.ContainsFunc(index.Keys, func(key string) bool { return searchkey.Follows(key, l.Spec.Path) }) {
			return false
		}
		// A polymorphic link's index may start with its type.
		for _, column := range index.Columns {
			if _, filtered := l.Spec.Where[column]; !filtered {
				return slices.Contains(l.Spec.Columns, column)
			}
		}
		return false
	})
}

func (l *Link) advice() string {
	keys := each(l.Spec.Columns, func(_ int, name string) string { return pgname.Part(name) })
	if len(l.Spec.Path) > 0 {
		keys[0] = searchkey.At(quote(l.Spec.Columns[0]), l.columns[0].IsJSON(), l.Spec.Path)
	}
	return createIndex(l.Child, list(keys))
}

func createIndex(table *Table, keys string) string {
	if table.Kind == catalog.Partitioned { // which cannot be indexed concurrently
		return "CREATE INDEX ON " + table.Name + " (" + keys + "); -- blocks writes, unless each partition has the index already"
	}
	return "CREATE INDEX CONCURRENTLY ON " + table.Name + " (" + keys + ");"
}
