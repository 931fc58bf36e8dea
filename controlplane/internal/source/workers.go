package source

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
)

const (
	// MaxWorkerNameBytes also bounds a worker's version and manifest digest.
	MaxWorkerNameBytes = 200
	// silence is how long a worker may go unheard before it counts as gone.
	silence = 3 * wire.HeartbeatInterval
)

// Worker is a live worker process.
type Worker struct {
	SourceID       uid.ID            `json:"-"`
	Source         string            `json:"source"`
	Name           string            `json:"worker"`
	Version        string            `json:"version"`
	Status         wire.WorkerStatus `json:"status"`
	Reason         string            `json:"reason"`
	ManifestDigest string            `json:"manifest_digest"`
	HoldsVersion   int64             `json:"holds_version"`
	Alarm          string            `json:"alarm,omitzero"`
	SeenAt         time.Time         `json:"seen_at"`
}

// Workers lists a tenant's live workers.
func Workers(ctx context.Context, db chain.Querier, tenant uid.ID) ([]Worker, error) {
	rows, _ := db.Query(ctx, `
		SELECT s.id, s.name, w.name, version, status, reason, manifest_digest, holds_version, alarm, seen_at AT TIME ZONE 'UTC'
		FROM control.workers w JOIN control.sources s ON s.id = w.source_id
		WHERE w.tenant_id = $1 AND seen_at > now() - $2::interval ORDER BY s.name, w.name`, tenant, silence)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Worker])
}

// ForgetSilentWorkers removes the rows of processes that died without saying so.
func ForgetSilentWorkers(ctx context.Context, store *chain.Store) error {
	return store.Purge(ctx, "control.workers", "seen_at < now() - interval '1 day'")
}

type handlers struct {
	store  *chain.Store
	logger *slog.Logger
}

// Routes are those by which a worker introduces itself and stays known.
func Routes(store *chain.Store, logger *slog.Logger) []api.Route {
	h := handlers{store, logger}
	return []api.Route{
		{Method: http.MethodGet, Path: wire.PathSession, Scope: api.Worker, Handle: h.session},
		{Method: http.MethodPut, Path: wire.PathKeys, Scope: api.Worker, Handle: h.registerKeys},
		{Method: http.MethodPost, Path: wire.PathHeartbeat, Scope: api.Worker, Handle: h.heartbeat},
	}
}

func (h handlers) session(ctx context.Context, call *api.Call) error {
	session := wire.Session{SourceID: call.Source.String()}
	err := h.store.Pool.QueryRow(ctx, `
		SELECT t.name, s.name FROM control.sources s JOIN control.tenants t ON t.id = s.tenant_id WHERE t.id = $1 AND s.id = $2`,
		call.Tenant, call.Source).Scan(&session.Tenant, &session.SourceName)
	if err != nil {
		return err
	}
	keys, found, err := pinnedKeys(ctx, h.store.Pool, call.Tenant, call.Source)
	if err != nil {
		return err
	}
	if found {
		session.Keys = &keys
	}
	if session.State, err = State(ctx, h.store.Pool, call.Tenant, call.Source); err != nil {
		return err
	}
	return call.Reply(http.StatusOK, session)
}

func (h handlers) heartbeat(ctx context.Context, call *api.Call) error {
	var beat wire.Heartbeat
	err := call.DecodeFromWorker(&beat, wire.MaxBodyBytes)
	if err != nil {
		return err
	}
	name, alarm := api.Clip(beat.Worker, MaxWorkerNameBytes), api.Clip(beat.Alarm, wire.MaxReasonBytes)
	var logged bool // the worker's last heartbeat had the same alarm
	switch {
	case name == "" || beat.Status == "":
		return api.Invalid("worker and status are required")
	case beat.Status == wire.WorkerStopped:
		_, err = h.store.Pool.Exec(ctx, "DELETE FROM control.workers WHERE tenant_id = $1 AND source_id = $2 AND name = $3", call.Tenant, call.Source, name)
	default:
		if beat.Status != wire.WorkerReady {
			beat.Status = wire.WorkerBlocked // also what a newer worker's status must be taken for
		}
		err = h.store.Pool.QueryRow(ctx, `
			INSERT INTO control.workers (tenant_id, source_id, name, version, status, reason, manifest_digest, holds_version, alarm, seen_at)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, now())
			ON CONFLICT (tenant_id, source_id, name) DO UPDATE
			SET version = $4, status = $5, reason = $6, manifest_digest = $7, holds_version = $8, alarm = $9, seen_at = now()
			RETURNING EXISTS (SELECT FROM control.workers WHERE tenant_id = $1 AND source_id = $2 AND name = $3 AND alarm = $9)`,
			call.Tenant, call.Source, name, api.Clip(beat.Version, MaxWorkerNameBytes), beat.Status, api.Clip(beat.Reason, wire.MaxReasonBytes),
			api.Clip(beat.ManifestDigest, MaxWorkerNameBytes), beat.HoldsVersion, alarm).Scan(&logged)
	}
	if err != nil {
		return err
	}
	if alarm != "" && !logged {
		h.logger.ErrorContext(ctx, "a worker has seen the ledger rewritten", "tenant_id", call.Tenant, "source_id", call.Source, "alarm", alarm)
	}
	state, err := State(ctx, h.store.Pool, call.Tenant, call.Source)
	if err != nil {
		return err
	}
	return call.Reply(http.StatusOK, state)
}
