package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	faultsAtOnce = 3
	// moreRounds bounds how often the faults that had no effect are tried again.
	moreRounds = 10
	// effectWait is how long a fault waits for a moment to strike, or for its effect, before it counts as a miss.
	effectWait = 30 * time.Second
)

// errMissed means that a fault found no moment to strike.
var errMissed = errors.New("missed")

// step is one use of a fault.
type step struct {
	*rig
	number int
	dice   *rand.Rand
}

// storm deals the faults out in a shuffled order, each with its share of the requests, until enough have had their effect.
func (r *rig) storm(ctx context.Context) error {
	var plan []*fault
	for dice := r.dice(0); len(plan) < r.faults; {
		for _, i := range dice.Perm(len(faults)) {
			plan = append(plan, faults[i])
		}
	}
	share, number, atOnce := (r.requests+len(plan)-1)/len(plan), 0, faultsAtOnce
	for round := 0; round <= moreRounds && len(plan) > 0; round++ {
		var lanes [laneCount]sync.Mutex
		var group errgroup.Group
		group.SetLimit(atOnce)
		for _, f := range plan {
			number++
			s := &step{rig: r, number: number, dice: r.dice(number)}
			group.Go(func() error {
				lanes[f.lane].Lock()
				defer lanes[f.lane].Unlock()
				return s.take(ctx, f, share)
			})
		}
		if err := group.Wait(); err != nil {
			return err
		}
		bit, idle := r.tally.progress()
		if len(idle) > 0 {
			atOnce = 1 // nothing else gets in their way
		}
		plan, share = slices.Concat(idle, plan[:min(len(plan), max(r.faults-bit-len(idle), 0))]), min(share, 20)
	}
	if bit, _ := r.tally.progress(); bit < r.faults {
		return errors.Join(fmt.Errorf("only %d faults had their effect", bit), r.tally.harmless())
	}
	return nil
}

func (s *step) take(ctx context.Context, f *fault, share int) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	// Far behind, the workers would meet each fault with the same backlog, and no lease would race anything.
	within(ctx, effectWait, func() bool { return s.books.backlog.Load() < int64(2*share+50) })
	ordered := s.feed(ctx, s.dice, share)
	effects, err := f.inject(s, ctx)
	if err != nil && !errors.Is(err, errMissed) {
		s.fail(fmt.Errorf("%s: %w", f.name, err))
		return err
	}
	ordered.Wait()
	s.tally.record(f, effects)
	s.say("%s: %d %s", f.name, effects, f.effect)
	return nil
}

// catch waits for something to strike at, and makes more work while there is none.
func catch[T any](ctx context.Context, s *step, trap <-chan T) (caught T, err error) {
	const rest = 3 * time.Second
	for range effectWait / rest {
		select {
		case caught = <-trap:
			return caught, nil
		case <-ctx.Done():
			return caught, ctx.Err()
		case <-time.After(rest):
			s.feed(ctx, s.dice, 3)
		}
	}
	return caught, errMissed
}

// await waits for a count to leave zero, and returns it.
func await(ctx context.Context, limit time.Duration, count func() int) int {
	within(ctx, limit, func() bool { return count() > 0 })
	return count()
}

// upTo is a random time.
func (s *step) upTo(d time.Duration) time.Duration { return time.Duration(s.dice.Int64N(int64(d))) }
