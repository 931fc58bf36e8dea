package sample

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/vilop/vilop/internal/pgname"
	"github.com/vilop/vilop/introspect/catalog"
)

const (
	probeRows   = 1000
	probeValues = 20
	labelRows   = 20_000
	mostLabels  = 200
)

// Column is a column of a table.
type Column struct {
	Table *catalog.Table
	Name  string
}

// Overlap asks how many of a column's values are keys of another table.
type Overlap struct {
	Child, Parent Column
	// Tried is 0 when there is nothing to go by.
	Tried, Found int
}

// Share is the part of the tried values that was found.
func (o *Overlap) Share() float64 { return float64(o.Found) / float64(max(o.Tried, 1)) }

// Measure answers the questions, from the samples where they suffice, and otherwise through the parent's index.
func (s Set) Measure(ctx context.Context, conn *pgconn.PgConn, overlaps []*Overlap) error {
	var queries []query
	keys := map[Column][]string{}
	for _, o := range overlaps {
		if _, known := keys[o.Parent]; !known {
			keys[o.Parent] = s[o.Parent.Table].Distinct(o.Parent.Name)
		}
		values := s[o.Child.Table].Distinct(o.Child.Name)
		found := 0
		for _, value := range values {
			if _, is := slices.BinarySearch(keys[o.Parent], value); is {
				found++
			}
		}
		switch parent := s[o.Parent.Table]; {
		case parent.Complete && parent.Rows > 0 && len(values) > 0, found > 0 && found == len(values):
			o.Tried, o.Found = len(values), found
		case parent.Rows > 0 && s[o.Child.Table].Rows > 0 && !o.Parent.Table.HidesRows && o.Parent.leadsIndex():
			queries = append(queries, query{sql: o.sql(), done: func(rows [][]string) {
				o.Tried, _ = strconv.Atoi(rows[0][0])
				o.Found, _ = strconv.Atoi(rows[0][1])
			}})
		}
	}
	return run(ctx, conn, queries)
}

func (c Column) leadsIndex() bool {
	return slices.ContainsFunc(c.Table.Indexes, func(index catalog.Index) bool {
		return !index.Partial && !index.Expression && len(index.Columns) > 0 && index.Columns[0] == c.Name
	})
}

func (o *Overlap) sql() string {
	key := o.Parent.Table.Column(o.Parent.Name)
	value := "v::" + key.Base
	switch {
	case IsInteger(key):
		value = `CASE WHEN v ~ '^[0-9]{1,18}$' THEN v::bigint END`
	case key.Base == "uuid":
		value = `CASE WHEN v ~* '^[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}$' THEN v::uuid END`
	}
	return fmt.Sprintf(`SELECT count(*), count((SELECT 1 FROM %s p WHERE p.%s = %s LIMIT 1))
		FROM (SELECT DISTINCT v FROM (SELECT %s::text AS v FROM %s LIMIT %d) head WHERE v <> '' LIMIT %d) tried`,
		o.Parent.Table.SQL(), pgname.Quote(o.Parent.Name), value, pgname.Quote(o.Child.Name), o.Child.Table.SQL(), probeRows, probeValues)
}

// Labels lists the values of columns that have few, such as the type of a polymorphic link. A rare one matters as much
// as a common one, so it looks further than the sample, and at the planner's statistics.
func (s Set) Labels(ctx context.Context, conn *pgconn.PgConn, columns []Column) (map[Column][]string, error) {
	labels := map[Column][]string{}
	var queries []query
	for _, column := range columns {
		sample := s[column.Table]
		labels[column] = sample.Distinct(column.Name)
		if sample.Complete || sample.Rows == 0 {
			continue
		}
		queries = append(queries, query{
			sql: fmt.Sprintf(`SELECT left(v, 200) FROM (SELECT %s::text AS v FROM %s LIMIT %d) head
				UNION SELECT unnest(most_common_vals::text::text[]) FROM pg_catalog.pg_stats
				WHERE (schemaname, tablename, attname) = (%s, %s, %s) LIMIT %d`,
				pgname.Quote(column.Name), column.Table.SQL(), labelRows,
				literal(column.Table.Schema), literal(column.Table.Relation), literal(column.Name), mostLabels),
			done: func(rows [][]string) {
				labels[column] = slices.Compact(slices.Sorted(slices.Values(append(slices.Concat(rows...), labels[column]...))))
			},
		})
	}
	return labels, run(ctx, conn, queries)
}

// literal spells a name in hex, which needs no escaping under any setting.
func literal(name string) string {
	return fmt.Sprintf("convert_from(decode('%x', 'hex'), 'UTF8')::name", name)
}
