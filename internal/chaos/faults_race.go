package main

import (
	"context"
	"sync"
	"time"
)

func (s *step) raceCancels(ctx context.Context) (int, error) { return s.race(ctx, s.cancel) }

func (s *step) raceHolds(ctx context.Context) (int, error) { return s.race(ctx, s.hold) }

// race objects to requests at moments around the end of their cooldown, and to a few as they are leased.
func (s *step) race(ctx context.Context, object func(context.Context, string, int) (bool, error)) (int, error) {
	const racers, cooldown = 24, 1
	subjects := s.books.draw(racers)
	if len(subjects) < racers {
		return 0, errMissed
	}
	ids, err := s.order(ctx, bulk(subjects, cooldown))
	if err != nil {
		return 0, err
	}
	var mu sync.Mutex
	var all sync.WaitGroup
	outcomes := map[bool]int{}
	for i, id := range ids {
		delay, t := s.upTo(5*time.Second/2), s.proxy.traffic
		all.Go(func() {
			if i >= racers-3 {
				await(ctx, effectWait, counter(t, ids[i:], func(id string) bool { return t.leased[id] }))
			} else if i > 0 {
				sleep(ctx, delay)
			}
			won, err := object(ctx, id, subjects[i])
			if err != nil {
				s.fail(err)
			}
			mu.Lock()
			defer mu.Unlock()
			outcomes[won]++
		})
	}
	all.Wait()
	return min(outcomes[true], outcomes[false]), nil
}
