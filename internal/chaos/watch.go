package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/vilop/vilop/internal/wire"
)

type summary struct {
	Erasures map[string]int `json:"erasures"`
	Workers  []struct {
		Status string `json:"status"`
		Reason string `json:"reason"`
		Alarm  string `json:"alarm"`
	} `json:"workers"`
}

type erasure struct {
	ID      string `json:"id"`
	State   string `json:"state"`
	Reason  string `json:"reason"`
	Sources [1]struct {
		Code wire.SetbackCode `json:"code"`
	} `json:"sources"`
}

const leaseExpired wire.SetbackCode = "lease_expired"

// watched runs phases in turn. Meanwhile, and once more afterwards, it checks the shop against the promises made.
func (r *rig) watched(ctx context.Context, phases ...func(context.Context) error) (err error) {
	watching, stop := context.WithCancel(ctx)
	var watchers sync.WaitGroup
	watchers.Go(func() {
		for watching.Err() == nil {
			started := time.Now()
			if wrong, err := r.inspect(watching); err == nil && wrong != nil { // an error is the database being down
				r.fail(wrong)
			}
			sleep(watching, min(3*time.Since(started), 3*time.Second)+200*time.Millisecond)
		}
	})
	watchers.Go(func() {
		for ; watching.Err() == nil; sleep(watching, time.Second) {
			var s summary
			var checkpoint []byte
			if r.ask(watching, http.MethodGet, "/v1/summary", nil, &s) == nil && r.ask(watching, http.MethodGet, "/v1/ledger/checkpoint", nil, &checkpoint) == nil {
				for _, worker := range s.Workers {
					if worker.Alarm != "" || strings.Contains(worker.Reason, "vilop replay") {
						r.fail(fmt.Errorf("a crash took back a commit: %s", cmp.Or(worker.Alarm, worker.Reason)))
					}
				}
				r.books.backlog.Store(int64(s.Erasures["QUEUED"]))
				r.books.write(func() { r.books.checkpoints = append(r.books.checkpoints, checkpoint) })
			}
		}
	})
	for i := 0; err == nil && i < len(phases); i++ {
		err = phases[i](ctx)
	}
	stop()
	if watchers.Wait(); err != nil {
		return err
	}
	wrong, err := r.inspect(ctx)
	// The next phase may release the holds.
	r.books.write(func() { clear(r.books.held) })
	return errors.Join(wrong, err)
}

// inspect holds one snapshot against the cancels and holds that had won before it was taken.
func (r *rig) inspect(ctx context.Context) (wrong, err error) {
	p := r.books.copy()
	now, err := r.look(ctx)
	if err != nil {
		return nil, err
	}
	p.drawn = r.books.copy().drawn
	r.tally.add(snapshotsChecked, 1)
	var v violations
	v.checkShop(r.original, now, p)
	return v.err(), nil
}

func (r *rig) settleAroundHolds(ctx context.Context) error {
	r.books.write(func() { r.books.calm = true })
	r.background.Wait()
	return r.awaitNone(ctx, "WAITING_COOLDOWN", "QUEUED", "EXECUTING", "FAILED")
}

func (r *rig) settle(ctx context.Context) error {
	return r.awaitNone(ctx, "WAITING_COOLDOWN", "QUEUED", "EXECUTING", "FAILED", "ON_HOLD")
}

// awaitNone waits until no request is in any of the states. It gives up when their number stops falling.
func (r *rig) awaitNone(ctx context.Context, states ...string) error {
	var s summary
	for least, deadline := -1, time.Now(); least < 0 || time.Now().Before(deadline); sleep(ctx, 200*time.Millisecond) {
		s = summary{}
		if err := r.ask(ctx, http.MethodGet, "/v1/summary", nil, &s); err != nil {
			return err
		}
		left := 0
		for _, state := range states {
			left += s.Erasures[state]
		}
		if left == 0 {
			r.say("no request is %s", strings.Join(states, ", "))
			return nil
		} else if least < 0 || left < least {
			least, deadline = left, time.Now().Add(patience)
		}
		if s.Erasures["FAILED"] > 0 {
			if err := r.retryFailed(ctx); err != nil {
				return err
			}
		}
	}
	var page struct {
		Erasures []erasure `json:"erasures"`
	}
	err := r.ask(ctx, http.MethodGet, "/v1/erasures?limit=5&state="+strings.Join(states, ","), nil, &page)
	return errors.Join(fmt.Errorf("requests have stopped settling: %+v, such as %+v", s, page.Erasures), err)
}

// retryFailed does what an operator would for requests that the faults ran out of attempts. Any other failure is wrong.
func (r *rig) retryFailed(ctx context.Context) error {
	var page struct {
		Erasures []erasure `json:"erasures"`
	}
	if err := r.ask(ctx, http.MethodGet, "/v1/erasures?state=FAILED", nil, &page); err != nil {
		return err
	}
	for _, e := range page.Erasures {
		if code := e.Sources[0].Code; code != wire.SetbackError && code != leaseExpired {
			return fmt.Errorf("request %s failed as %s: %s", e.ID, code, e.Reason)
		}
		if r.ask(ctx, http.MethodPost, "/v1/erasures/"+e.ID+"/retry", nil, nil) == nil { // a late receipt may have settled it
			r.tally.add(failedAndRetried, 1)
		}
	}
	return nil
}
