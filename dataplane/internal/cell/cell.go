// Package cell moves column values between PostgreSQL and the worker as text, which serves for every type.
package cell

import (
	"context"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
)

// Null stands for SQL's NULL. No text in PostgreSQL can hold a zero byte.
const Null = "\x00"

// Column is values for one text[] parameter.
type Column []string

// Dimensions implements pgtype.ArrayGetter.
func (c Column) Dimensions() []pgtype.ArrayDimension {
	return []pgtype.ArrayDimension{{Length: int32(len(c)), LowerBound: 1}} //nolint:gosec // far fewer than 2^31
}

// Index implements pgtype.ArrayGetter.
func (c Column) Index(i int) any { return pgtype.Text{String: c[i], Valid: c[i] != Null} }

// IndexType implements pgtype.ArrayGetter.
func (Column) IndexType() any { return pgtype.Text{} }

// Columns are the parameters of an unnest, filled a row at a time.
type Columns []Column

// Add appends a row.
func (c *Columns) Add(row ...string) {
	if *c == nil {
		*c = make(Columns, len(row))
	}
	for i, value := range row {
		(*c)[i] = append((*c)[i], value)
	}
}

// Len counts the rows.
func (c Columns) Len() int {
	if len(c) == 0 {
		return 0
	}
	return len(c[0])
}

// Args returns a parameter for each of width columns.
func (c Columns) Args(width int) []any {
	args := make([]any, width)
	for i := range args {
		args[i] = Column{}
		if c != nil {
			args[i] = c[i]
		}
	}
	return args
}

// Key joins a row's values into one comparable string.
func Key(row []string) string { return strings.Join(row, "\x00\x01") }

// Each runs a query and visits its rows as text. The slice is reused, and its strings are not.
func Each(ctx context.Context, tx pgx.Tx, sql string, args []any, visit func(row []string) error) error {
	rows, err := tx.Query(ctx, sql, append([]any{pgx.QueryResultFormats{pgx.TextFormatCode}}, args...)...)
	if err != nil {
		return err
	}
	defer rows.Close()
	var row []string
	for rows.Next() {
		row = row[:0]
		for _, raw := range rows.RawValues() {
			if raw == nil {
				row = append(row, Null)
			} else {
				row = append(row, string(raw))
			}
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return rows.Err()
}
