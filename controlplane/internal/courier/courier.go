// Package courier carries errands, which are whatever is asked of a source but an erasure, and passes on the answers.
package courier

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/dispatch"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
)

const (
	longestPause = 10 * time.Minute
	// restBetweenLooks keeps a drain, which rings the bell at every batch, from becoming a stream of queries here.
	restBetweenLooks = 100 * time.Millisecond
)

// Courier carries errands to workers and their results back, at the pace of the Dispatcher's leases.
type Courier struct {
	*dispatch.Dispatcher
	Handlers Handlers
}

// Routes are those of errands.
func (c *Courier) Routes() []api.Route {
	return []api.Route{
		{Method: http.MethodPost, Path: wire.PathErrands, Scope: api.Worker, Handle: c.offer},
		{Method: http.MethodPost, Path: wire.PathErrandResult, Scope: api.Worker, Handle: c.result},
	}
}

func (c *Courier) offer(ctx context.Context, call *api.Call) error {
	var ask wire.ErrandRequest
	if err := call.DecodeFromWorker(&ask, wire.MaxBodyBytes); err != nil {
		return err
	}
	answer := wire.Errands{Seconds: int(c.Length / time.Second)}
	err := c.LongPoll(ctx, call, ask.WaitSeconds, restBetweenLooks, func() (found bool, err error) {
		answer.Errands, err = c.take(ctx, call.Caller, ask.Kinds)
		return len(answer.Errands) > 0, err
	})
	if err != nil {
		return err
	}
	return call.Reply(http.StatusOK, answer)
}

func (c *Courier) take(ctx context.Context, worker api.Caller, kinds []wire.ErrandKind) ([]wire.Errand, error) {
	keys, err := c.Store.Secrets.For(ctx, worker.Tenant)
	if err != nil {
		return nil, err
	}
	rows, _ := c.Store.Pool.Query(ctx, `
		WITH taken AS (
			UPDATE control.errands SET not_before = now() + $4::interval WHERE id = ANY (ARRAY(
				SELECT id FROM control.errands WHERE tenant_id = $1 AND source_id = $2 AND kind = ANY ($3) AND not_before <= now() AND expires_at > now()
				ORDER BY not_before, id LIMIT $5 FOR UPDATE SKIP LOCKED))
			RETURNING id, kind, body)
		SELECT * FROM taken ORDER BY id`, worker.Tenant, worker.Source,
		chain.Column(kinds, func(kind wire.ErrandKind) string { return api.Clip(string(kind), wire.MaxReasonBytes) }), c.Length, wire.MaxErrands)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (e wire.Errand, err error) {
		var id uid.ID
		var body []byte
		if err = row.Scan(&id, &e.Kind, &body); err == nil {
			e.ID = id.String()
			e.Body, err = keys.Decrypt(purpose, id, body)
		}
		return e, err
	})
}

// result passes over an errand that has ended or is another source's, so that a repeat is harmless.
func (c *Courier) result(ctx context.Context, call *api.Call) error {
	var result wire.ErrandResult
	if err := call.DecodeFromWorker(&result, wire.MaxBodyBytes); err != nil {
		return err
	}
	id, ok := uid.Parse(result.ID)
	if !ok {
		return api.Invalid("id must be the id of an errand")
	}
	var err error
	switch reason := api.Clip(result.Reason, wire.MaxReasonBytes); result.Status {
	case wire.ErrandDone, wire.ErrandRefused:
		err = c.end(ctx, call.Tenant, Outcome{ID: id, Source: call.Source, Status: result.Status, Reason: reason, Answer: result.Answer})
	case wire.ErrandWorking:
		_, err = c.Store.Pool.Exec(ctx, "UPDATE control.errands SET not_before = now() + $4::interval WHERE id = $1 AND tenant_id = $2 AND source_id = $3",
			id, call.Tenant, call.Source, c.Length)
	default:
		_, err = c.Store.Pool.Exec(ctx, `
			UPDATE control.errands SET failures = failures + 1, reason = $4, not_before = now() + least($5::interval * 2 ^ least(failures, 20), $6::interval)
			WHERE id = $1 AND tenant_id = $2 AND source_id = $3`, id, call.Tenant, call.Source, reason, c.Retries.Backoff, longestPause)
	}
	if err != nil {
		return err
	}
	return call.NoContent(http.StatusNoContent)
}

func (c *Courier) end(ctx context.Context, tenant uid.ID, outcome Outcome) error {
	return erasure.Update(ctx, c.Store, tenant, func(set *erasure.Set) error {
		var kind wire.ErrandKind
		var body []byte
		var lastFailure string
		err := set.QueryRow(ctx, "DELETE FROM control.errands WHERE id = $1 AND tenant_id = $2 AND source_id = $3 RETURNING kind, about, body, reason",
			outcome.ID, tenant, outcome.Source).Scan(&kind, &outcome.About, &body, &lastFailure)
		if errors.Is(err, pgx.ErrNoRows) {
			return nil
		}
		if err == nil {
			outcome.Body, err = set.Keys.Decrypt(purpose, outcome.ID, body)
		}
		if err != nil || c.Handlers[kind] == nil {
			return err
		}
		if outcome.Status == Expired {
			outcome.Reason = cmp.Or(lastFailure, "no worker answered in time")
		}
		return c.Handlers[kind](ctx, set, outcome)
	})
}

// Expire ends errands whose lifetime has passed, and says whether there may be more.
func (c *Courier) Expire(ctx context.Context) (more bool, err error) {
	const atOnce = 100
	rows, _ := c.Store.Pool.Query(ctx, "SELECT id, tenant_id, source_id FROM control.errands WHERE expires_at <= now() ORDER BY expires_at LIMIT $1", atOnce)
	expired, err := pgx.CollectRows(rows, pgx.RowToStructByPos[struct{ ID, Tenant, Source uid.ID }])
	for _, e := range expired {
		err = errors.Join(err, c.end(ctx, e.Tenant, Outcome{ID: e.ID, Source: e.Source, Status: Expired}))
	}
	return err == nil && len(expired) == atOnce, err
}
