package erase

import (
	"context"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/wire"
)

// Why a Visit gives no person, or not all her rows.
var (
	ErrNobody      = errors.New("nobody matches")
	ErrTooManyRows = errors.New("she has too many rows")
)

// Visit is a transaction in which one person is found as an erasure would find her, for her other rights.
type Visit struct {
	Tx   pgx.Tx
	Plan *plan.Plan

	run *run
}

// Examine runs work on one snapshot, in a transaction that cannot write and locks no row.
func (e *Engine) Examine(ctx context.Context, work func(*Visit) error) error {
	if _, err := e.Plan(ctx); err != nil { // so that the snapshot is not held while the manifest is compiled
		return err
	}
	return pgx.BeginTxFunc(ctx, e.DB, pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, e.Limits.Settings()); err != nil {
			return err
		}
		return e.within(ctx, tx, func(r *run) error {
			r.lock = false
			return work(&Visit{Tx: tx, Plan: r.plan, run: r})
		})
	})
}

// Change runs work under an erasure's locks, timeouts and check for drift.
func (e *Engine) Change(ctx context.Context, work func(*Visit) error) error {
	return e.transact(ctx, func(r *run) error { return work(&Visit{Tx: r.tx, Plan: r.plan, run: r}) })
}

// Person is a subject within a Visit.
type Person struct {
	ID string
	// Skeleton is set if her row is what an erasure left.
	Skeleton bool

	run *run
}

// Find finds a person by her id or her identifiers, and in a Change locks her row. It can be called once. Its error is
// ErrNobody, a *Setback if she cannot be told for sure, or the database's.
func (v *Visit) Find(ctx context.Context, subjectID string, identifiers wire.Identifiers) (*Person, error) {
	r := v.run
	a := &applicant{subject: subject{job: Job{Identifiers: identifiers}, id: subjectID, erasedAt: r.now}}
	// An id that is not of the key's type fails a statement.
	err := pgx.BeginFunc(ctx, r.tx, func(pgx.Tx) error {
		if err := r.resolve(ctx, []*applicant{a}); err != nil {
			return err
		}
		return r.locate(ctx, []*applicant{a})
	})
	switch {
	case errors.Is(err, errNotAnID), err == nil && a.result == nil && a.row == nil:
		return nil, ErrNobody
	case err != nil:
		return nil, err
	case a.result != nil:
		return nil, a.result.Setback
	}
	return &Person{ID: a.id, Skeleton: a.repeat, run: r}, r.enter([]*applicant{a})
}

// reach loads her rows of one table, by the owned links that lead to it and no others.
func (r *run) reach(ctx context.Context, table *plan.Table) error {
	var links []*plan.Link
	for above := []*plan.Table{table}; len(above) > 0; above = above[1:] {
		for _, link := range above[0].Links {
			if link.Spec.Kind == manifest.Owned && link.Parent.Hers && !slices.Contains(links, link) {
				links, above = append(links, link), append(above, link.Parent)
			}
		}
	}
	followed := make([]int32, len(links))
	for again := true; again; {
		again = false
		for i, link := range links {
			parent := r.tables[link.Parent.ID]
			start := followed[i]
			again, followed[i] = again || start < parent.size(), parent.size()
			for nodes := range parent.chunks(start, keysPerStatement, anyNode) {
				if err := r.checkTwins(ctx, link, parent.asParents(link, nodes)); err != nil {
					return err
				}
				if err := r.addChildren(ctx, link, nodes); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// Values lists her values of an identifier in their normal spelling, each once.
func (p *Person) Values(ctx context.Context, id *plan.Identifier) ([]string, error) {
	if err := p.run.reach(ctx, id.Table); err != nil {
		return nil, err
	}
	var values []string
	t := p.run.tables[id.Table.ID]
	for n := range t.size() {
		text := t.tracked(n)[id.Field]
		if normal := id.Kind.Normal(text); text != cell.Null && normal != "" && !slices.Contains(values, normal) {
			values = append(values, normal)
		}
	}
	return values, nil
}

// own finds the rows that are hers, without the rows that only point at them.
func (r *run) own(ctx context.Context) error {
	if err := r.grow(ctx); err != nil {
		return err
	}
	for _, t := range r.tables {
		for parents := range t.chunks(0, keysPerStatement, anyNode) {
			for _, link := range t.Referrers {
				if link.Spec.Kind != manifest.Owned {
					continue
				}
				if err := r.checkTwins(ctx, link, t.asParents(link, parents)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// Holding is her rows of one table.
type Holding struct {
	Table *plan.Table
	Rows  int

	run *run
}

// Holdings finds the rows that an erasure would take for hers, and those that she shares with others, such as a
// household's address. The subject's table comes first. With more rows than a limit above 0 it gives ErrTooManyRows.
func (p *Person) Holdings(ctx context.Context, limit int) ([]Holding, error) {
	r := p.run
	r.rowLimit = limit
	r.addSubject(&subject{}) // with one subject, the limit would count only the rows that can be drained
	err := r.own(ctx)
	for _, c := range r.sharing {
		if err == nil && !c.owned {
			_, err = r.add(c.table, 0, c.row, adopted)
		}
	}
	if errors.Is(err, errLarge) {
		return nil, ErrTooManyRows
	}
	var holdings []Holding
	for _, t := range r.rootFirst() {
		if t.size() > 0 {
			holdings = append(holdings, Holding{Table: t.Table, Rows: int(t.size()), run: r})
		}
	}
	return holdings, err
}

// Each runs a query that takes row keys, and visits its rows one at a time.
func (h Holding) Each(ctx context.Context, sql string, visit func(row []string) error) error {
	t := h.run.tables[h.Table.ID]
	for nodes := range t.chunks(0, readSize(h.Table), anyNode) {
		if err := h.run.query(ctx, h.Table, sql, t.keys(nodes), func(_ int, row []string) error { return visit(row) }); err != nil {
			return err
		}
	}
	return nil
}
