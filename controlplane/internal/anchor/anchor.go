// Package anchor copies checkpoints to where the database's administrator cannot change them, and holds each ledger
// against its newest copy.
//
// The place is the only memory that counts. The row that a round leaves in the database is for display and pacing.
package anchor

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/riverqueue/river"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

const (
	// maxTick is how long a new tenant, or one whose round failed, waits at most.
	maxTick      = time.Minute
	placeTimeout = 30 * time.Second
)

// Job anchors the ledgers that are due.
type Job struct{}

// Kind is the job's name in River's tables.
func (Job) Kind() string { return "anchor" }

// Anchorer works Jobs. Any number may share a database and a place.
type Anchorer struct {
	river.WorkerDefaults[Job]
	Store    *chain.Store
	Place    Place // nil if anchoring is off
	Interval time.Duration
	working  sync.Mutex
}

func (a *Anchorer) tick() time.Duration { return min(a.Interval, maxTick) }

// Schedule returns the periodic job, if anchoring is on.
func (a *Anchorer) Schedule() []*river.PeriodicJob {
	if a.Place == nil {
		return nil
	}
	return []*river.PeriodicJob{river.NewPeriodicJob(river.PeriodicInterval(a.tick()),
		func() (river.JobArgs, *river.InsertOpts) { return Job{}, &river.InsertOpts{MaxAttempts: 1} }, // the next tick is the retry
		&river.PeriodicJobOpts{RunOnStart: true})}
}

// Timeout is none, since each tenant has its own.
func (*Anchorer) Timeout(*river.Job[Job]) time.Duration { return -1 }

// Check tries the place, if there is one.
func (a *Anchorer) Check(ctx context.Context) error {
	if a.Place == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, placeTimeout)
	defer cancel()
	if err := a.Place.Check(ctx); err != nil {
		return fmt.Errorf("anchor in %s: %w", a.Place, err)
	}
	return nil
}

// Work anchors each ledger that is due. One that fails does not hold up the others.
func (a *Anchorer) Work(ctx context.Context, _ *river.Job[Job]) error {
	if a.Place == nil || !a.working.TryLock() { // a slow place must not fill the queue's workers
		return nil
	}
	defer a.working.Unlock()
	due, err := chain.IDs(ctx, a.Store.Pool, `
		SELECT t.id FROM control.tenants t LEFT JOIN control.ledger_anchors a ON a.tenant_id = t.id
		WHERE a.tenant_id IS NULL OR a.status <> 'ok' OR a.place <> $1 OR a.checked_at NOT BETWEEN now() - $2::interval AND now()
		ORDER BY a.checked_at NULLS FIRST`, a.Place.String(), a.Interval-a.tick()/2)
	if err != nil || len(due) == 0 {
		return err
	}
	unusable := a.Check(ctx)
	for _, tenant := range due {
		size, failure := int64(0), unusable
		if failure == nil {
			size, failure = a.anchor(ctx, tenant)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if failure = errors.Join(failure, a.record(ctx, tenant, size, failure)); failure != nil {
			err = errors.Join(err, fmt.Errorf("tenant %s: %w", tenant, failure))
		}
	}
	return err
}

// anchor returns the size of a tenant's newest anchor. A ledger that contradicts it gets no newer one, so the alarm
// stays for as long as the contradiction does.
func (a *Anchorer) anchor(ctx context.Context, tenant uid.ID) (int64, error) {
	ctx, cancel := context.WithTimeout(ctx, placeTimeout)
	defer cancel()
	last, now, err := a.compare(ctx, tenant)
	if err != nil || last.Size == now.Size {
		return last.Size, err
	}
	if err := a.Place.Add(ctx, tenant.String(), fileName(now.Size), []byte(now.Note)); err != nil {
		return last.Size, fmt.Errorf("write an anchor: %w", err)
	}
	// Reading it back also covers the case that another process had taken the name.
	if last, _, err = a.compare(ctx, tenant); err == nil && last.Size < now.Size {
		err = errors.New("the anchor is not there after it was written")
	}
	return last.Size, err
}

// compare returns the newest anchor and the present checkpoint, and an ErrRewritten unless one extends the other.
func (a *Anchorer) compare(ctx context.Context, tenant uid.ID) (last ledger.Checkpoint, now chain.Signed, err error) {
	// In this order, another control plane's anchor cannot be newer than the checkpoint or the keys.
	note, err := a.Place.Newest(ctx, tenant.String())
	if err != nil {
		return last, now, fmt.Errorf("read the newest anchor: %w", err)
	}
	if now, err = a.Store.Checkpoint(ctx, tenant); err != nil || note == nil {
		return last, now, asRewrite(err)
	}
	keys, err := a.Store.Keys(ctx, tenant)
	if err != nil {
		return last, now, err
	}
	if last, err = ledger.OpenCheckpoint(note, chain.Column(keys, func(k chain.Key) string { return k.Key })...); err != nil {
		return last, now, fmt.Errorf("%w, or its newest anchor was: %w", ledger.ErrRewritten, err)
	}
	proof, err := a.Store.ProveConsistency(ctx, tenant, last.Size, now.Size)
	if err != nil {
		return last, now, asRewrite(err)
	}
	return last, now, ledger.CheckConsistency(last, now.Checkpoint, proof)
}

func asRewrite(err error) error {
	if problem, ok := errors.AsType[*api.Problem](err); ok && problem.Code == wire.CodeLedgerRewritten {
		return fmt.Errorf("%w: %w", ledger.ErrRewritten, err)
	}
	return err
}
