package dataplane

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/introspect/catalog"
)

// Search says whose identifiers to look for. Emails and Phones add to those in her rows, and serve once she is erased.
type Search struct {
	SubjectID      string
	Emails, Phones []string
	// Progress, if set, is called before each table and at the end.
	Progress func(done, total int, table string)
}

// Finding is a column that holds an identifier of hers.
type Finding struct {
	Table, Column string
	Kinds         []string
	// Rows hold it, and in Missed of them an erasure would leave it.
	Rows, Missed int64
}

// Searched is the result of a search.
type Searched struct {
	Findings []Finding
	Tables   int
	// Skipped maps a table that could not be searched to the reason.
	Skipped map[string]string
}

// SearchEverywhere reads every column of every table, in the plan or not, for a subject's identifiers, and says which
// an erasure would miss. It needs Manifest, which may be a draft, and DB. It changes nothing and shows no value.
func SearchEverywhere(ctx context.Context, config Config, search Search) (Searched, error) {
	return atSite(ctx, config, func(s *site) (Searched, error) {
		searched := Searched{Skipped: map[string]string{}}
		p, preview, err := s.preview(ctx, search.SubjectID)
		if err != nil {
			return searched, err
		}
		values := preview.Identifiers
		for kind, texts := range map[identifier.Kind][]string{identifier.Email: search.Emails, identifier.Phone: search.Phones} {
			for _, text := range texts {
				if kind.Normal(text) == "" {
					return searched, errors.New("a value given for " + string(kind) + " is not one")
				}
				values = append(values, identifier.Value{Kind: kind, Normal: kind.Normal(text)})
			}
		}
		if len(values) == 0 {
			return searched, errors.New("there is nothing to search for: the subject is unknown, erased or has no identifier; give her email or phone")
		}
		if search.Progress == nil {
			search.Progress = func(int, int, string) {}
		}
		for i, table := range p.Catalog.Tables {
			search.Progress(i, len(p.Catalog.Tables), table.Name)
			findings, err := s.searchTable(ctx, p, preview, table, values)
			switch {
			case ctx.Err() != nil:
				return searched, ctx.Err()
			case err != nil:
				searched.Skipped[table.Name] = describe(err)
			default:
				searched.Findings, searched.Tables = append(searched.Findings, findings...), searched.Tables+1
			}
		}
		search.Progress(len(p.Catalog.Tables), len(p.Catalog.Tables), "")
		return searched, nil
	})
}

func (s *site) searchTable(ctx context.Context, p *plan.Plan, preview *erase.Preview, table *catalog.Table, values []identifier.Value) ([]Finding, error) {
	switch {
	case table.Kind == catalog.Foreign:
		return nil, errors.New("it is a foreign table")
	case !table.CanSelect || table.HidesRows:
		return nil, errors.New("the role cannot see all of its rows")
	}
	sql, columns := p.Search(table)
	if len(columns) == 0 {
		return nil, nil
	}
	var patterns []string
	for _, value := range values {
		patterns = append(patterns, value.Pattern())
	}
	planned := p.Table(table.Name)
	refreshed := slices.ContainsFunc(preview.Steps, func(step wire.Step) bool { return step.Target == table.Name })
	found := map[int]*Finding{}
	visit := func(row []string) error {
		key := row[:len(row)-len(columns)]
		for c, text := range row[len(key):] {
			held := slices.DeleteFunc(slices.Clone(values), func(value identifier.Value) bool { return !value.In(text) })
			if len(held) == 0 {
				continue
			}
			if found[c] == nil {
				found[c] = &Finding{Table: table.Name, Column: columns[c].Name}
			}
			for _, value := range held {
				found[c].Kinds = slices.Compact(slices.Sorted(slices.Values(append(found[c].Kinds, string(value.Kind)))))
			}
			if found[c].Rows++; !refreshed && (planned == nil || !preview.Covers(planned, key, columns[c].Name)) {
				found[c].Missed++
			}
		}
		return nil
	}
	// Each table has its own transaction, so that no snapshot is held for the whole search.
	err := s.readOnly(ctx, func(tx pgx.Tx) error {
		var populated bool
		err := tx.QueryRow(ctx, "SELECT relispopulated, set_config('statement_timeout', '0', true) FROM pg_catalog.pg_class WHERE oid = $1", table.OID).
			Scan(&populated, nil)
		if err != nil || !populated {
			return err
		}
		return cell.Each(ctx, tx, sql, []any{strings.Join(patterns, "|")}, visit)
	})
	var findings []Finding
	for _, c := range slices.Sorted(maps.Keys(found)) {
		findings = append(findings, *found[c])
	}
	return findings, err
}
