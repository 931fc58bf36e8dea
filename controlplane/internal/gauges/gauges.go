// Package gauges reads the control plane's metrics from its database, so every process that shares one reports the
// same. No query's cost grows with the number of requests.
package gauges

import (
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/anchor"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/source"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/monitor"
	"github.com/vilop/vilop/internal/wire"
)

// near is how long before its deadline a request counts as near it.
const near = 7 * 24 * time.Hour

var (
	erasures     = monitor.Gauge("vilop_erasures", "Requests by state.", "tenant", "state")
	oldest       = monitor.Gauge("vilop_erasure_oldest_age_seconds", "Time since the intake of the oldest request in an unsettled state; 0 if there is none.", "tenant", "state")
	nearDeadline = monitor.Gauge("vilop_erasures_near_deadline", "Unsettled requests whose deadline is within 7 days, up to 10,000.", "tenant", "state")
	pastDeadline = monitor.Gauge("vilop_erasures_past_deadline", "Unsettled requests whose deadline has passed, up to 10,000.", "tenant", "state")
	queueAge     = monitor.Gauge("vilop_queue_age_seconds", "How long the next task has waited for a worker; 0 if none waits.", "tenant", "source")
	workers      = monitor.Gauge("vilop_workers", "Live workers by status.", "tenant", "source", "status")
	ledgerAlarm  = monitor.Gauge("vilop_ledger_alarm", "Whether a live worker says that it saw the ledger rewritten.", "tenant", "source")
	anchorStatus = monitor.Gauge("vilop_anchor_status", "1 for the present status of the ledger's anchoring.", "tenant", "status")
	anchorAge    = monitor.Gauge("vilop_anchor_age_seconds", "Age of the newest anchor. An idle ledger needs no new one.", "tenant")
	unanchored   = monitor.Gauge("vilop_anchor_pending_entries", "Ledger entries that no anchor covers.", "tenant")
)

// Reader reads the gauges.
type Reader struct {
	DB chain.Querier
	// Deadline is the time from a request's intake in which it should settle.
	Deadline time.Duration
}

type tenant struct {
	ID   uid.ID
	Name string
}

// Read is a monitor.Database.
func (r Reader) Read(ctx context.Context, out *monitor.Readings) error {
	rows, _ := r.DB.Query(ctx, "SELECT id, name FROM control.tenants")
	tenants, err := pgx.CollectRows(rows, pgx.RowToStructByPos[tenant])
	for _, t := range tenants {
		for _, read := range []func(context.Context, tenant, *monitor.Readings) error{r.states, r.ages, r.sources, r.anchor} {
			if err := read(ctx, t, out); err != nil {
				return err
			}
		}
	}
	return err
}

func (r Reader) states(ctx context.Context, t tenant, out *monitor.Readings) error {
	counts, err := erasure.Counts(ctx, r.DB, t.ID)
	for state, count := range counts {
		out.Add(erasures, float64(count), t.Name, string(state))
	}
	return err
}

func (r Reader) ages(ctx context.Context, t tenant, out *monitor.Readings) error {
	unsettled := chain.Column(slices.DeleteFunc(slices.Clone(lifecycle.States), lifecycle.State.Settled), func(s lifecycle.State) string { return string(s) })
	// ORDER BY keeps each count on the index: for a bare LIMIT the planner may hope to fill it early in a scan of the table.
	const requests = `FROM control.erasures WHERE state = s COLLATE "C" AND tenant_id = $1`
	rows, _ := r.DB.Query(ctx, `
		SELECT s, coalesce(extract(epoch FROM now() - (SELECT created_at `+requests+` ORDER BY created_at LIMIT 1)), 0)::float8,
		       (SELECT count(*) FROM (SELECT `+requests+` AND created_at > now() - $3::interval
		                              AND created_at <= now() - $3::interval + $4::interval ORDER BY created_at LIMIT $5) near),
		       (SELECT count(*) FROM (SELECT `+requests+` AND created_at <= now() - $3::interval ORDER BY created_at LIMIT $5) past)
		FROM unnest($2::text[]) s`, t.ID, unsettled, r.Deadline, near, monitor.CountLimit)
	var state string
	var age, soon, late float64
	_, err := pgx.ForEachRow(rows, []any{&state, &age, &soon, &late}, func() error {
		out.Add(oldest, age, t.Name, state)
		out.Add(nearDeadline, soon, t.Name, state)
		out.Add(pastDeadline, late, t.Name, state)
		return nil
	})
	return err
}

func (r Reader) sources(ctx context.Context, t tenant, out *monitor.Readings) error {
	live, err := source.Workers(ctx, r.DB, t.ID)
	if err != nil {
		return err
	}
	rows, _ := r.DB.Query(ctx, `
		SELECT id, name, greatest(extract(epoch FROM now() - (SELECT min(not_before) FROM control.tasks WHERE source_id = s.id AND offered)), 0)::float8
		FROM control.sources s WHERE tenant_id = $1 AND retired_at IS NULL`, t.ID)
	var id uid.ID
	var name string
	var age float64
	_, err = pgx.ForEachRow(rows, []any{&id, &name, &age}, func() error {
		counts, alarmed := map[wire.WorkerStatus]float64{wire.WorkerReady: 0, wire.WorkerBlocked: 0}, false
		for _, worker := range live {
			if worker.SourceID == id {
				counts[worker.Status]++
				alarmed = alarmed || worker.Alarm != ""
			}
		}
		for status, count := range counts {
			out.Add(workers, count, t.Name, name, string(status))
		}
		out.Add(queueAge, age, t.Name, name)
		out.Add(ledgerAlarm, monitor.Bool(alarmed), t.Name, name)
		return nil
	})
	return err
}

func (r Reader) anchor(ctx context.Context, t tenant, out *monitor.Readings) error {
	state, err := anchor.Read(ctx, r.DB, t.ID)
	out.Add(anchorStatus, 1, t.Name, string(state.Status))
	out.Add(unanchored, float64(state.Unanchored), t.Name)
	if state.AgeSeconds != nil {
		out.Add(anchorAge, float64(*state.AgeSeconds), t.Name)
	}
	return err
}
