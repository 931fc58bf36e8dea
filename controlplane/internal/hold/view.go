package hold

import (
	"context"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/source"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

// maxRequests bounds how many of the subject's requests the answer about one hold lists.
const maxRequests = 100

// View is a hold as callers see it.
type View struct {
	ID        uid.ID `json:"id"`
	SubjectID string `json:"subject_id"`
	Grounds
	PlacedAt   time.Time  `json:"placed_at"`
	ReleasedAt *time.Time `json:"released_at,omitzero"`
	Release    *Grounds   `json:"release,omitzero"`
	// Enforced is set when the hold is in force and every source has it. PendingSources names those that do not yet.
	Enforced       bool     `json:"enforced"`
	PendingSources []string `json:"pending_sources"`

	version int64
}

// Detail adds what the hold means for the subject's requests.
type Detail struct {
	View
	// ErasureStarted is set when a worker has, or may have, changed her rows. The hold cannot undo that.
	ErasureStarted bool      `json:"erasure_started"`
	Erasures       []request `json:"erasures"`
}

type request struct {
	ID      uid.ID          `json:"id"`
	State   lifecycle.State `json:"state"`
	Started bool            `json:"started"`
}

// Status picks holds. The empty one picks all.
type Status string

// A hold is in force until it is released.
const (
	Active   Status = "active"
	Released Status = "released"
)

var statusConditions = map[Status]string{"": "true", Active: "released_at IS NULL", Released: "released_at IS NOT NULL"}

// Page is part of a list of holds, newest first. Next is where the rest begins.
type Page struct {
	Holds []View `json:"holds"`
	Next  string `json:"next,omitzero"`
}

// List reads the first Page when after is math.MaxInt64. An empty subjectID stands for everybody.
func List(ctx context.Context, store *chain.Store, tenant uid.ID, status Status, subjectID string, after int64, limit int) (Page, error) {
	condition, args := statusConditions[status], []any{after, limit + 1}
	if subjectID != "" {
		keys, err := store.Secrets.For(ctx, tenant)
		if err != nil {
			return Page{}, err
		}
		subject := keys.Pseudonym(subjectID)
		condition, args = condition+" AND subject_key = $4", append(args, subject[:])
	}
	holds, err := views(ctx, store, tenant, condition+" AND version < $2 ORDER BY version DESC LIMIT $3", args...)
	if len(holds) > limit {
		return Page{holds[:limit], strconv.FormatInt(holds[limit-1].version, 10)}, err
	}
	return Page{Holds: holds}, err
}

// On lists the newest holds in force on a subject.
func On(ctx context.Context, store *chain.Store, tenant uid.ID, subjectID string) ([]View, error) {
	if subjectID == "" {
		return nil, nil
	}
	const most = 50
	found, err := List(ctx, store, tenant, Active, subjectID, math.MaxInt64, most)
	return found.Holds, err
}

// views reads the holds that a condition picks. It is SQL, with the tenant as $1 and args from $2.
func views(ctx context.Context, store *chain.Store, tenant uid.ID, condition string, args ...any) ([]View, error) {
	keys, err := store.Secrets.For(ctx, tenant)
	if err != nil {
		return nil, err
	}
	rows, _ := store.Pool.Query(ctx, `
		SELECT id, version, subject_id, placement, placed_at AT TIME ZONE 'UTC', release, released_at AT TIME ZONE 'UTC'
		FROM control.holds WHERE tenant_id = $1 AND `+condition, append([]any{tenant}, args...)...)
	holds, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (View, error) { return scan(row, keys) })
	if err != nil {
		return nil, err
	}
	sources, err := source.Active(ctx, store.Pool, tenant)
	if err != nil {
		return nil, err
	}
	workers, err := source.Workers(ctx, store.Pool, tenant)
	for i, hold := range holds {
		if hold.ReleasedAt == nil {
			holds[i].PendingSources = pending(hold.version, sources, workers)
			holds[i].Enforced = len(holds[i].PendingSources) == 0
		}
	}
	return holds, err
}

func scan(row pgx.CollectableRow, keys *secret.Keys) (hold View, err error) {
	var subjectID, placement, release []byte
	if err := row.Scan(&hold.ID, &hold.version, &subjectID, &placement, &hold.PlacedAt, &release, &hold.ReleasedAt); err != nil {
		return hold, err
	}
	if subjectID, err = keys.Decrypt(secret.SubjectID, hold.ID, subjectID); err != nil {
		return hold, err
	}
	hold.SubjectID = string(subjectID)
	if hold.Grounds, err = openGrounds(keys, purposePlacement, hold.ID, placement); err != nil || release == nil {
		return hold, err
	}
	grounds, err := openGrounds(keys, purposeRelease, hold.ID, release)
	hold.Release = &grounds
	return hold, err
}

// pending counts a source that has no live worker: one that is cut off from the control plane still shreds.
func pending(version int64, sources []source.Source, workers []source.Worker) (names []string) {
	for _, s := range sources {
		alive := slices.ContainsFunc(workers, func(w source.Worker) bool { return w.SourceID == s.ID })
		behind := slices.ContainsFunc(workers, func(w source.Worker) bool { return w.SourceID == s.ID && w.HoldsVersion < version })
		if behind || !alive {
			names = append(names, s.Name)
		}
	}
	return names
}

// Get reads one hold.
func Get(ctx context.Context, store *chain.Store, tenant, id uid.ID) (Detail, error) {
	holds, err := views(ctx, store, tenant, "id = $2", id)
	if err != nil {
		return Detail{}, err
	}
	if len(holds) == 0 {
		return Detail{}, api.NotFound("hold")
	}
	hold := holds[0]
	requests, err := erasure.List(ctx, store, tenant, erasure.Filter{SubjectID: hold.SubjectID}, erasure.Position{}, maxRequests)
	d := Detail{View: hold}
	if err != nil {
		return d, err
	}
	for _, r := range requests {
		if !r.Shadow {
			d.Erasures = append(d.Erasures, request{ID: r.ID, State: r.State, Started: r.Started()})
			d.ErasureStarted = d.ErasureStarted || r.Started() && r.State != lifecycle.NotFound
		}
	}
	return d, nil
}
