package erase

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/introspect/catalog"
)

const (
	// A value of hers is evidence of a copy if it is this long. A row that was only updated had other text before, and
	// so needs more.
	shortestInserted = 6
	shortestUpdated  = 12
	// mostValues bounds, for each subject, the values that are looked for beside her identifiers.
	mostValues = 200
)

// writes counts a table's rows.
type writes struct{ inserted, updated, deleted int64 }

// triggerWatch works out what triggers and rules wrote, by comparing PostgreSQL's counts for the transaction with the
// erasure's own. It does nothing for a plan without side effects.
type triggerWatch struct {
	start, ours, theirs map[*catalog.Table]*writes
	// values are the personal values of rows whose triggers could copy them.
	values []string
}

func tally(counts *map[*catalog.Table]*writes, table *catalog.Table) *writes {
	if *counts == nil {
		*counts = map[*catalog.Table]*writes{}
	}
	if (*counts)[table] == nil {
		(*counts)[table] = &writes{}
	}
	return (*counts)[table]
}

// own is what the erasure accounts for in a table. Its inserted rows are those that a read-back found.
func (w *triggerWatch) own(table *catalog.Table) *writes { return tally(&w.ours, table) }

func (w *triggerWatch) found(table *plan.Table) { w.own(table.Table).inserted++ }

func (w *triggerWatch) inserted(table *catalog.Table) bool {
	return tally(&w.theirs, table).inserted > 0
}

// count reads the counts. They include earlier transactions of the session that are not yet flushed.
func (r *run) count(ctx context.Context) (map[*catalog.Table]*writes, error) {
	var counts map[*catalog.Table]*writes
	var oid uint32
	var w writes
	rows, _ := r.tx.Query(ctx, `SELECT * FROM (
		SELECT oid, pg_stat_get_xact_tuples_inserted(oid) i, pg_stat_get_xact_tuples_updated(oid) u, pg_stat_get_xact_tuples_deleted(oid) d
		FROM pg_catalog.pg_class WHERE oid >= 16384 AND relkind = 'r') counts WHERE i + u + d > 0`)
	_, err := pgx.ForEachRow(rows, []any{&oid, &w.inserted, &w.updated, &w.deleted}, func() error {
		if table := r.plan.Catalog.TableOf(oid); table != nil {
			sum := tally(&counts, table)
			*sum = writes{sum.inserted + w.inserted, sum.updated + w.updated, sum.deleted + w.deleted}
		}
		return nil
	})
	return counts, err
}

// begin must come before the first write.
func (w *triggerWatch) begin(ctx context.Context, r *run) error {
	if !r.plan.SideEffects {
		return nil
	}
	var counting bool
	err := r.tx.QueryRow(ctx, "SELECT current_setting('track_counts')::boolean").Scan(&counting)
	if err == nil && !counting {
		err = &setupError{errors.New("track_counts is off, so what triggers write cannot be checked; turn it on")}
	}
	if err != nil {
		return err
	}
	taken := make([]int, len(r.subjects))
	for _, t := range r.rootFirst() {
		if !t.HasSideEffects() || len(t.Masks) == 0 || r.releasing {
			continue
		}
		for chunk := range t.chunks(0, readSize(t.Table), func(n node) bool { return taken[n.subject] < mostValues }) {
			err := r.query(ctx, t.Table, t.ReadPersonal, t.keys(chunk), func(i int, values []string) error {
				for c, m := range t.Masks {
					subject, value := t.nodes[chunk[i]].subject, strings.TrimSuffix(values[c], "/32")
					if strings.ContainsRune("SI", rune(m.Column.Category)) && utf8.RuneCountInString(value) >= shortestInserted &&
						!isMask(m, values[c], r.subjects[subject].repeat) && taken[subject] < mostValues {
						w.values = append(w.values, excerpt(value))
						taken[subject]++
					}
				}
				return nil
			})
			if err != nil {
				return err
			}
		}
	}
	w.start, err = r.count(ctx)
	return err
}

// excerpt is a start of the value that reads the same inside JSON, an array or a row's text, if there is one.
func excerpt(value string) string {
	const longest = 100
	if end := strings.IndexAny(value, "\"\\\n\r\t"); end >= shortestUpdated {
		value = value[:end]
	}
	return strings.Clone(value[:min(len(value), longest)])
}

// observe refuses if a trigger or a cascade deleted rows that were not found to be hers.
func (w *triggerWatch) observe(ctx context.Context, r *run) error {
	if !r.plan.SideEffects {
		return nil
	}
	counts, err := r.count(ctx)
	for table, now := range counts {
		start, ours := tally(&w.start, table), w.own(table)
		theirs := tally(&w.theirs, table)
		*theirs = writes{now.inserted - start.inserted, now.updated - start.updated - ours.updated, now.deleted - start.deleted - ours.deleted}
		if theirs.deleted > 0 && !r.plan.Ignored(table).AllowTriggerDeletes {
			return refuse("a trigger or rule deleted %d rows of %s that are not known to be hers; give the table a link, "+
				"or if it is only a cache, put it under `ignored` with `allow_trigger_deletes: true`", theirs.deleted, table.Name)
		}
	}
	return err
}

// removeCopies looks through what triggers wrote and no link accounts for. It returns a table from which it deleted.
func (r *run) removeCopies(ctx context.Context) (cleaned string, err error) {
	w := &r.triggers
	for _, table := range slices.SortedFunc(maps.Keys(w.theirs), func(a, b *catalog.Table) int { return strings.Compare(a.Name, b.Name) }) {
		planned := r.plan.Table(table.Name)
		skip := r.plan.Ignored(table).SkipCopyScan || planned != nil && planned.Spec.SkipCopyScan || len(plan.TextColumns(table)) == 0
		if skip || w.theirs[table].inserted <= w.own(table).inserted && w.theirs[table].updated <= 0 {
			continue
		}
		if !table.CanSelect || table.HidesRows {
			return "", refuse("a trigger writes to %s, where the role cannot see every row to check for a copy; grant it that, or set `skip_copy_scan`", table.Name)
		}
		copies, column, err := r.findCopies(ctx, table, planned)
		switch {
		case err != nil:
			return "", err
		case copies == nil:
			continue
		case planned == nil || !planned.Planned:
			// Earlier copies are then likely to be there too, and nothing leads to them.
			return "", refuse("a trigger copies her data into %s (%s), which is not in the plan; give that table a link or a satellite target", table.Name, column)
		case w.theirs[table].updated > 0:
			return "", refuse("a trigger copies her data into existing rows of %s (%s) that are not hers; change the trigger", table.Name, column)
		}
		// These rows did not exist before this transaction, so deleting them takes nothing from anyone.
		if _, err := r.tx.Exec(ctx, plan.DeleteAt(table), copies.Args(len(copies))...); err != nil {
			return "", inTable(planned, err)
		}
		w.own(table).deleted += int64(copies.Len())
		w.own(table).inserted += int64(copies.Len())
		cleaned = table.Name
	}
	return cleaned, nil
}

// findCopies returns the addresses of rows that triggers wrote and that hold her data, and one column where they do.
func (r *run) findCopies(ctx context.Context, table *catalog.Table, planned *plan.Table) (copies cell.Columns, column string, err error) {
	// Writing a row in a new subtransaction shows how far this transaction's ids reach.
	var newest int32
	if _, err = r.tx.Exec(ctx, "SAVEPOINT reach"); err == nil {
		err = r.tx.QueryRow(ctx, "INSERT INTO vilop.rate VALUES (now(), 0) RETURNING age(xmin)").Scan(&newest)
	}
	if err == nil {
		_, err = r.tx.Exec(ctx, "ROLLBACK TO reach; RELEASE reach")
	}
	if err != nil {
		return nil, "", err
	}
	shortest := shortestUpdated
	if r.triggers.inserted(table) {
		shortest = shortestInserted
	}
	columns := plan.TextColumns(table)
	err = cell.Each(ctx, r.tx, r.plan.WrittenHere(table), []any{newest}, func(row []string) error {
		if planned != nil && r.wroteItself(planned, row[2:2+planned.KeyWidth]) {
			return nil
		}
		if c := slices.IndexFunc(row[len(row)-len(columns):], func(text string) bool { return r.holdsHers(text, shortest) }); c >= 0 {
			copies.Add(row[:2]...)
			column = columns[c].Name
		}
		return nil
	})
	if err != nil {
		err = &tableError{table.Name, err}
	}
	return copies, column, err
}

// wroteItself reports whether a row was there before the erasure, which updated it and has checked it.
func (r *run) wroteItself(table *plan.Table, key []string) bool {
	for m, list := range r.mentions {
		if n, found := list.rows.find(key); found && m.Table == table && !list.rows.nodes[n].is(late) {
			return true
		}
	}
	_, hers := r.tables[table.ID].find(key)
	return hers
}

func (r *run) holdsHers(text string, shortest int) bool {
	lower := strings.ToLower(text)
	for value, c := range r.claims {
		if !c.shared && distinctive(value) && (value.Kind == identifier.Phone || strings.Contains(lower, value.Normal)) && value.In(text) {
			return true
		}
	}
	return slices.ContainsFunc(r.triggers.values, func(value string) bool { return len(value) >= shortest && strings.Contains(text, value) })
}
