// Package sample reads a bounded number of rows from each table. The values stay in memory: nothing that is derived
// from them may be printed, and they are never sent back to the server, whose log could keep them.
package sample

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/vilop/vilop/internal/pgname"
	"github.com/vilop/vilop/introspect/catalog"
)

const (
	headRows = 100
	tailRows = 50
	// wideRows are read from the tables that others are compared with.
	wideRows  = 2000
	tailPages = 4

	textLength = 1000
	jsonLength = 4000
	// A larger value is left unread, because cutting it short would still fetch all of it.
	largestValue = 64 << 10
)

// Table is the sample of one table.
type Table struct {
	// Values has an entry for each row, by column. NULL is "". Dates, amounts and blobs are not read.
	Values map[string][]string
	Rows   int
	// Complete is set when these are all the rows.
	Complete bool
	// Failure says why the table could not be read, or is "".
	Failure string
}

// Distinct lists a column's values, each once and without blanks.
func (t *Table) Distinct(column string) []string {
	values := slices.Compact(slices.Sorted(slices.Values(t.Values[column])))
	return slices.DeleteFunc(values, func(value string) bool { return value == "" })
}

// Set has a sample for every table of a catalog.
type Set map[*catalog.Table]*Table

// Read takes the first rows of each table and the last, since what an application stores changes over the years.
func Read(ctx context.Context, conn *pgconn.PgConn, tables []*catalog.Table, wide func(*catalog.Table) bool) (Set, error) {
	set := Set{}
	var heads, tails []query
	for _, table := range tables {
		sample := &Table{Values: map[string][]string{}}
		set[table] = sample
		if table.Kind == catalog.Foreign || table.Kind == catalog.MaterializedView {
			continue
		}
		if !table.CanSelect {
			sample.Failure = "this role may not read it"
			continue
		}
		limit := headRows
		if wide(table) {
			limit = wideRows
		}
		columns, selection := selectList(table)
		add := func(rows [][]string) {
			sample.Rows += len(rows)
			for i, column := range columns {
				for _, row := range rows {
					sample.Values[column] = append(sample.Values[column], row[i])
				}
			}
		}
		heads = append(heads, query{
			sql:    fmt.Sprintf("%s LIMIT %d", selection, limit),
			failed: func(reason string) { sample.Failure = reason },
			done: func(rows [][]string) {
				add(rows)
				sample.Complete = len(rows) < limit && !table.HidesRows
				if len(rows) == limit && table.Kind == catalog.Ordinary && len(table.Folded)+len(table.Heirs) == 0 {
					tails = append(tails, query{sql: selection + lastPages(table), done: add})
				}
			},
		})
	}
	if err := run(ctx, conn, heads); err != nil {
		return nil, err
	}
	return set, run(ctx, conn, tails)
}

// lastPages is a range of row addresses, which PostgreSQL reads without a scan.
func lastPages(table *catalog.Table) string {
	return fmt.Sprintf(` WHERE ctid >= (SELECT format('(%%s,0)', greatest(pg_relation_size(%d) / current_setting('block_size')::int - %d, 0))::tid)
		AND ctid < '(4294967295,0)' ORDER BY ctid DESC LIMIT %d`, table.OID, tailPages, tailRows)
}

// IsInteger reports whether the column holds whole numbers.
func IsInteger(column *catalog.Column) bool {
	whole := column.Base == "numeric" && (!strings.Contains(column.Type, ",") || strings.HasSuffix(column.Type, ",0)"))
	return whole || column.Base == "bigint" || column.Base == "integer" || column.Base == "smallint"
}

func selectList(table *catalog.Table) (columns []string, sql string) {
	var expressions []string
	for _, column := range table.Columns {
		name := pgname.Quote(column.Name)
		cut := func(length int) string {
			return fmt.Sprintf("CASE WHEN pg_column_size(%[1]s) < %d THEN left(%[1]s::text, %[3]d) END", name, largestValue, length)
		}
		switch {
		case IsInteger(column) || column.Base == "uuid" || column.Category == 'E' || column.MaxLength > 0 && column.MaxLength <= textLength:
			expressions = append(expressions, name+"::text")
		case column.IsJSON():
			expressions = append(expressions, cut(jsonLength))
		case column.Category == 'S' || column.Category == 'A' || column.Base == "xml" || strings.HasSuffix(column.Base, "hstore"):
			expressions = append(expressions, cut(textLength))
		default:
			continue
		}
		columns = append(columns, column.Name)
	}
	return columns, "SELECT " + strings.Join(expressions, ", ") + " FROM " + table.SQL()
}

// query is a statement whose failure costs only its own answer.
type query struct {
	sql    string
	done   func(rows [][]string)
	failed func(reason string) // optional
}

// Statements that are sent together share a transaction, and hold their tables' locks until it ends.
const (
	queriesPerTrip = 25
	settings       = `SET TRANSACTION READ ONLY; SELECT set_config('lock_timeout', '250ms', true),
		set_config('statement_timeout', '2s', true), set_config('jit', 'off', true), set_config('synchronize_seqscans', 'off', true),
		set_config('max_parallel_workers_per_gather', '0', true)`
	settingStatements = 2
)

func run(ctx context.Context, conn *pgconn.PgConn, queries []query) error {
	for len(queries) > 0 {
		statements := []string{settings}
		for _, q := range queries[:min(len(queries), queriesPerTrip)] {
			statements = append(statements, q.sql)
		}
		results := conn.Exec(ctx, strings.Join(statements, ";\n"))
		for i := 0; results.NextResult(); i++ {
			rows, err := collect(results.ResultReader())
			if err == nil && i >= settingStatements {
				queries[0].done(rows)
				queries = queries[1:]
			}
		}
		err := results.Close()
		refusal, refused := errors.AsType[*pgconn.PgError](err)
		switch {
		case err == nil:
		case !refused || conn.IsClosed() || ctx.Err() != nil || len(queries) == 0:
			return fmt.Errorf("sample the tables: %w", err)
		default:
			if queries[0].failed != nil {
				queries[0].failed(reason(refusal.Code))
			}
			queries = queries[1:]
		}
	}
	return nil
}

func collect(result *pgconn.ResultReader) ([][]string, error) {
	var rows [][]string
	for result.NextRow() {
		row := make([]string, len(result.Values()))
		for i, value := range result.Values() {
			row[i] = string(value)
		}
		rows = append(rows, row)
	}
	_, err := result.Close()
	return rows, err
}

// reason leaves out the server's message, which can quote a value.
func reason(code string) string {
	switch code {
	case "55P03":
		return "it was locked"
	case "57014":
		return "reading it took too long"
	case "42501":
		return "this role may not read it"
	}
	return "reading it failed with SQLSTATE " + code
}
