package upkeep

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/dataplane/internal/pgerr"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/introspect/catalog"
)

// FollowUp refreshes each materialized view that erasures are waiting for, once for all of them.
func (c *Crew) FollowUp(ctx context.Context) error {
	var targets []string
	err := c.DB.QueryRow(ctx, "SELECT ARRAY(SELECT DISTINCT target FROM vilop.steps WHERE kind = $1)", wire.StepRefreshView).Scan(&targets)
	if err != nil || len(targets) == 0 || c.Engine == nil {
		return err
	}
	p, err := c.Engine.Plan(ctx)
	if err != nil {
		return err
	}
	depth := func(name string) int {
		if view := p.Catalog.Table(name); view != nil {
			return len(view.Reads)
		}
		return 0
	}
	slices.SortFunc(targets, func(a, b string) int { return depth(a) - depth(b) })
	var failures []error
	started := time.Now()
	for _, target := range targets {
		if err := c.refresh(ctx, target, p.Catalog.Table(target)); err != nil {
			failures = append(failures, fmt.Errorf("refresh %s: %s", target, pgerr.Describe(err)), c.reportFailure(ctx, target, err))
		}
	}
	// Under a steady stream of erasures, this leaves the views to their readers for at least half the time.
	Sleep(ctx, min(time.Since(started), c.retry()))
	return errors.Join(failures...)
}

// refresh settles the steps that were committed before its snapshot. The view is nil if it has been dropped.
func (c *Crew) refresh(ctx context.Context, target string, view *catalog.Table) error {
	beneath := []string{}
	if view != nil {
		for _, read := range view.Reads {
			beneath = append(beneath, read.Name)
		}
	}
	return pgx.BeginTxFunc(ctx, c.DB, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, "SELECT pg_advisory_xact_lock(hashtextextended('vilop refresh ' || $1, 0)), "+journal.FrozenAfter.Setting(), target); err != nil {
			return err
		}
		// An erasure that still waits for a view beneath this one is not served by refreshing this one now.
		rows, _ := tx.Query(ctx, `DELETE FROM vilop.steps s WHERE kind = $1 AND target = $2
			AND NOT EXISTS (SELECT FROM vilop.steps WHERE kind = $1 AND target = ANY ($3) AND erasure_id = s.erasure_id)
			RETURNING coalesce(request_id::text, '')`, wire.StepRefreshView, target, beneath)
		requests, err := pgx.CollectRows(rows, pgx.RowTo[string])
		if err != nil || len(requests) == 0 {
			return err
		}
		if view != nil && view.Kind == catalog.MaterializedView {
			if err := c.recompute(ctx, tx, view); err != nil {
				return err
			}
		}
		return c.reportSteps(ctx, tx, requests, wire.Step{Kind: wire.StepRefreshView, Target: target})
	})
}

func (c *Crew) recompute(ctx context.Context, tx pgx.Tx, view *catalog.Table) error {
	var populated bool
	err := tx.QueryRow(ctx, `SELECT relispopulated, set_config('lock_timeout', $2, true), set_config('statement_timeout', '0', true)
		FROM pg_catalog.pg_class WHERE oid = $1`, view.OID, fmt.Sprint(c.Engine.Limits.LockTimeout.Milliseconds())).Scan(&populated, nil, nil)
	if err != nil || !populated {
		return err
	}
	how := ""
	if view.IsUnique(columnNames(view)) { // then readers need not wait
		how = "CONCURRENTLY "
	}
	_, err = tx.Exec(ctx, "REFRESH MATERIALIZED VIEW "+how+view.SQL())
	return err
}

func columnNames(table *catalog.Table) []string {
	var names []string
	for _, column := range table.Columns {
		names = append(names, column.Name)
	}
	return names
}

// reportFailure tells each waiting request of an error once.
func (c *Crew) reportFailure(ctx context.Context, target string, cause error) error {
	step := wire.Step{Kind: wire.StepRefreshView, Target: target, Error: pgerr.Describe(cause)}
	return pgx.BeginFunc(ctx, c.DB, func(tx pgx.Tx) error {
		rows, _ := tx.Query(ctx, `UPDATE vilop.steps SET last_error = $3 WHERE kind = $1 AND target = $2 AND last_error IS DISTINCT FROM $3
			RETURNING coalesce(request_id::text, '')`, step.Kind, step.Target, step.Error)
		requests, err := pgx.CollectRows(rows, pgx.RowTo[string])
		if err != nil {
			return err
		}
		return c.reportSteps(ctx, tx, requests, step)
	})
}

func (c *Crew) reportSteps(ctx context.Context, tx pgx.Tx, requests []string, step wire.Step) error {
	var entries []journal.Entry
	for _, request := range requests {
		if request != "" {
			entries = append(entries, journal.Entry{Receipt: wire.Receipt{Kind: wire.KindStep, RequestID: request, Step: &step}})
		}
	}
	_, err := c.Journal.Append(ctx, tx, 0, entries...)
	return err
}
