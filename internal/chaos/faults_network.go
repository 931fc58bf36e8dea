package main

import (
	"bytes"
	"context"
	"sync"
	"time"
)

func (s *step) cutCommit(ctx context.Context) (int, error) {
	c, err := catch(ctx, s, s.relay.commits)
	if err != nil {
		return 0, err
	}
	s.proxy.doubt(c.worker)
	c.lost = make(chan []byte, 1)
	close(c.proceed)
	select {
	case answer := <-c.lost:
		return bytes.Count(answer, []byte("COMMIT\x00")), nil
	case <-ctx.Done():
	case <-time.After(effectWait):
	}
	return 0, errMissed
}

func (s *step) cutReport(ctx context.Context) (int, error) {
	c, err := catch(ctx, s, s.proxy.reports)
	if err != nil {
		return 0, err
	}
	return s.drop(ctx, c), nil
}

// loseAnswer delivers the next call of a kind and cuts its connection. It misses unless the call succeeded.
func (s *step) loseAnswer(ctx context.Context, trap chan *call) (*call, error) {
	c, err := catch(ctx, s, trap)
	if err != nil {
		return nil, err
	}
	defer close(c.proceed)
	if c.cut = true; c.answer == nil {
		c.answer, _ = s.proxy.deliver(ctx, c, s.proxy.nextPlane())
	}
	if !c.answer.succeeded() {
		return nil, errMissed
	}
	return c, nil
}

func (s *step) cutVerdicts(ctx context.Context) (int, error) {
	c, err := s.loseAnswer(ctx, s.proxy.reports)
	if err != nil {
		return 0, err
	}
	return s.proxy.acceptedOf(c.report)(), nil
}

func (s *step) cutLease(ctx context.Context) (int, error) {
	c, err := s.loseAnswer(ctx, s.proxy.leases)
	if err != nil {
		return 0, err
	}
	return await(ctx, effectWait, s.proxy.expiredOf(c.answer.tasks)), nil
}

func (s *step) cutOrder(ctx context.Context) (int, error) {
	c, err := s.loseAnswer(ctx, s.proxy.orders)
	if err != nil {
		return 0, err
	}
	return 1, s.books.lose(c)
}

// duplicate gives a report to both control planes at once, and to one of them again later.
func (s *step) duplicate(ctx context.Context) (int, error) {
	c, err := catch(ctx, s, s.proxy.reports)
	if err != nil {
		return 0, err
	}
	var answers [planeCount + 1]*answer
	var both sync.WaitGroup
	for plane := range planeCount {
		both.Go(func() { answers[plane], _ = s.proxy.deliver(ctx, c, plane) })
	}
	both.Wait()
	c.answer = answers[0]
	close(c.proceed)
	sleep(ctx, s.upTo(2*time.Second))
	answers[planeCount], _ = s.proxy.deliver(ctx, c, s.proxy.nextPlane())
	delivered := 0
	for _, a := range answers {
		if a.succeeded() {
			delivered++
		}
	}
	return max(delivered-1, 0) * len(c.report.Receipts), nil
}

// reorder keeps a report back, and any copy of its receipts, until the receipt for the view's refresh, which must follow it, has got there first.
func (s *step) reorder(ctx context.Context) (int, error) {
	c, err := catch(ctx, s, s.proxy.reports)
	if err != nil {
		return 0, err
	}
	defer close(c.proceed)
	s.proxy.withheld.Store(new(receiptsOf(c.report)))
	defer s.proxy.withheld.Store(nil)
	t, accepted := s.proxy.traffic, s.proxy.acceptedOf(c.report)
	overtaken := counter(t, receiptsOf(c.report), func(r receipt) bool { return t.early[r.RequestID] })
	within(ctx, effectWait, func() bool { return overtaken() > 0 || accepted() == len(c.report.Receipts) })
	return overtaken(), nil
}
