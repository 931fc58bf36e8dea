package mask

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/pgname"
	"github.com/vilop/vilop/introspect/catalog"
)

const (
	// draws is how many values of a mask are tried on the column's own type and checks.
	draws = 20
	// sampleRows is how many real rows are masked, in memory, to try a check that involves other columns.
	sampleRows = 200
)

// Misfit says why a column cannot take its mask.
type Misfit struct {
	Spec   manifest.Mask
	Reason error
}

func (m *Misfit) Error() string {
	return fmt.Sprintf("the mask %s does not fit %s: %v", m.Spec.Kind, pgname.Part(m.Spec.Column), m.Reason)
}

// Fitter chooses masks by asking PostgreSQL to cast and check their values. It writes nothing.
type Fitter struct {
	tx pgx.Tx
	// known remembers the choice for a column that has no checks but its type's.
	known map[string]Mask
}

// NewFitter returns a Fitter that is good for as long as tx is.
func NewFitter(tx pgx.Tx) *Fitter { return &Fitter{tx: tx, known: map[string]Mask{}} }

// Fit returns a mask for each of the columns that are masked together in a row, or a *Misfit.
func (f *Fitter) Fit(ctx context.Context, table *catalog.Table, targets []Target) ([]Mask, error) {
	chosen := map[string]Mask{}
	masks := make([]Mask, len(targets))
	for i, target := range targets {
		target.table = table
		expressions := slices.Clone(target.Column.DomainChecks)
		var checks []catalog.Check
		for _, check := range table.ChecksOn(target.Column.Name) {
			expressions = append(expressions, check.Expression)
			// A check is tried when the last of its masked columns is chosen.
			if !slices.ContainsFunc(targets[i+1:], func(later Target) bool { return slices.Contains(check.Columns, later.Column.Name) }) {
				checks = append(checks, check)
			}
		}
		target.hints = readHints(expressions)
		var err error
		if masks[i], err = f.choose(ctx, target, checks, chosen); err != nil {
			return nil, err
		}
		chosen[target.Column.Name] = masks[i]
	}
	return masks, nil
}

func (f *Fitter) choose(ctx context.Context, t Target, checks []catalog.Check, chosen map[string]Mask) (Mask, error) {
	if t.Column.Generated != "" {
		return nil, &Misfit{t.Spec, errors.New("it is generated; mask the columns that it is computed from")}
	}
	candidates, err := kinds[t.Spec.Kind](t)
	if err != nil {
		return nil, &Misfit{t.Spec, err}
	}
	memo := fmt.Sprint(t.Spec.Kind, " ", t.Kind, " ", t.MaxLength, " ", t.Column.Type)
	memorable := len(t.table.ChecksOn(t.Column.Name)) == 0 && t.Spec.Value == nil && t.Spec.Paths == nil
	if mask := f.known[memo]; memorable && mask != nil {
		return mask, nil
	}
	obstacle := "its type " + t.Column.Type
	for _, candidate := range candidates {
		mask, fits, err := f.tryType(ctx, t, candidate)
		chosen[t.Column.Name] = mask
		for _, check := range checks {
			if fits && err == nil {
				obstacle = "the CHECK on (" + strings.Join(check.Columns, ", ") + ")"
				fits, err = f.tryCheck(ctx, t.table, check, chosen)
			}
		}
		if err != nil {
			return nil, err
		}
		if fits {
			if memorable {
				f.known[memo] = mask
			}
			return mask, nil
		}
	}
	return nil, &Misfit{t.Spec, fmt.Errorf("no value of it passes %s; use another mask, or {mask: fixed, value: ...}", obstacle)}
}

// tryType also returns a constant in the spelling that PostgreSQL prints, so that Made recognises it.
func (f *Fitter) tryType(ctx context.Context, t Target, candidate Mask) (Mask, bool, error) {
	if _, partial := candidate.(paths); partial {
		return candidate, true, nil
	}
	var values cell.Column
	for range draws {
		value := candidate.Apply("", nil)
		if t.MaxLength > 0 && value != cell.Null && utf8.RuneCountInString(value) > t.MaxLength { // a cast would cut it silently
			return nil, false, nil
		}
		values = append(values, value)
	}
	var printed string
	fits, err := f.probe(ctx, "SELECT v::"+t.Column.Type+"::text FROM unnest($1::text[]) v", []any{values},
		func(row []string) error { printed = row[0]; return nil })
	if _, same := candidate.(constant); same {
		candidate = constant(printed)
	}
	return candidate, fits, err
}

func (f *Fitter) tryCheck(ctx context.Context, table *catalog.Table, check catalog.Check, chosen map[string]Mask) (bool, error) {
	var selected, typed, arrays, names []string
	allMasked := true
	for i, name := range check.Columns {
		column := table.Column(name)
		if column == nil {
			return true, nil // a check on the whole row or a system column cannot be tried on a copy
		}
		_, partial := chosen[name].(paths)
		allMasked = allMasked && chosen[name] != nil && !partial
		selected = append(selected, pgname.Quote(name)+"::text")
		typed = append(typed, fmt.Sprintf("u.v%d::%s AS %s", i, column.Type, pgname.Quote(name)))
		arrays, names = append(arrays, fmt.Sprintf("$%d::text[]", i+1)), append(names, fmt.Sprint("v", i))
	}
	var rows cell.Columns
	add := func(row []string) error {
		for i, name := range check.Columns {
			if mask := chosen[name]; mask != nil && row[i] != cell.Null {
				row[i] = mask.Apply(row[i], nil)
			}
		}
		rows.Add(row...)
		return nil
	}
	for i := 0; allMasked && i < draws; i++ {
		_ = add(make([]string, len(check.Columns))) // never fails
	}
	if !allMasked || len(check.Columns) > 1 {
		// Rows that fail the check already, under NOT VALID, say nothing about the mask.
		sample := fmt.Sprintf("SELECT %s FROM (SELECT * FROM %s LIMIT %d) %s WHERE (%s) IS NOT FALSE",
			strings.Join(selected, ", "), table.SQL(), sampleRows, pgname.Quote(table.Relation), check.Expression)
		if _, err := f.probe(ctx, sample, nil, add); err != nil {
			return false, err
		}
	}
	passes := true
	sql := fmt.Sprintf("SELECT FROM (SELECT %s FROM unnest(%s) u (%s)) %s WHERE NOT (%s)", strings.Join(typed, ", "),
		strings.Join(arrays, ", "), strings.Join(names, ", "), pgname.Quote(table.Relation), check.Expression)
	ran, err := f.probe(ctx, sql, rows.Args(len(check.Columns)), func([]string) error { passes = false; return nil })
	return ran && passes, err
}

// probe runs a query in a savepoint. It returns false if PostgreSQL objects to the values.
func (f *Fitter) probe(ctx context.Context, sql string, args []any, visit func([]string) error) (bool, error) {
	err := pgx.BeginFunc(ctx, f.tx, func(tx pgx.Tx) error { return cell.Each(ctx, tx, sql, args, visit) })
	var objection *pgconn.PgError
	// Bad data, a domain's constraint, an input function's own syntax error, and what a check's function raises.
	if errors.As(err, &objection) && slices.Contains([]string{"22", "23", "42", "P0", "XX", "0A"}, objection.Code[:2]) {
		return false, nil
	}
	return err == nil, err
}
