package main

import (
	"cmp"
	"context"
	"net/http"
	"syscall"
	"time"
)

func (s *step) killInTransaction(ctx context.Context) (int, error) {
	c, err := catch(ctx, s, s.relay.commits)
	if err != nil {
		return 0, err
	}
	s.kill(s.workers[c.worker])
	c.abandon = true
	close(c.proceed)
	expired := s.proxy.expiredOf(s.proxy.heldBy(c.worker))
	if err := s.startWorker(ctx, c.worker); err != nil {
		return 0, err
	}
	return await(ctx, effectWait, expired), nil
}

func (s *step) killAfterCommit(ctx context.Context) (int, error) {
	c, err := catch(ctx, s, s.proxy.reports)
	if err != nil {
		return 0, err
	}
	s.kill(s.workers[c.from])
	if err := s.startWorker(ctx, c.from); err != nil {
		return 0, err
	}
	return s.drop(ctx, c), nil
}

// drop loses a report, and counts its receipts that arrive later.
func (s *step) drop(ctx context.Context, c *call) int {
	accepted := s.proxy.acceptedOf(c.report)
	before := accepted()
	c.cut = true
	close(c.proceed)
	return await(ctx, effectWait, func() int { return accepted() - before })
}

// pause stops a worker until some of the leases have expired, and a while longer, and returns those.
func (s *step) pause(ctx context.Context, worker int, leases []lease, proceed chan struct{}) (expired []lease, err error) {
	err = s.workers[worker].Signal(syscall.SIGSTOP)
	if close(proceed); err != nil {
		return nil, err
	}
	sleep(ctx, leaseLength)
	within(ctx, 2*leaseLength, func() bool {
		sleep(ctx, 200*time.Millisecond)
		for _, l := range leases {
			var e erasure
			if s.proxy.expiredOf([]lease{l})() > 0 ||
				s.ask(ctx, http.MethodGet, "/v1/erasures/"+l.request, nil, &e) == nil && e.Sources[0].Code == leaseExpired {
				expired = append(expired, l)
			}
		}
		return len(expired) > 0
	})
	sleep(ctx, s.upTo(time.Second))
	return expired, s.workers[worker].Signal(syscall.SIGCONT)
}

func (s *step) pauseWithLease(ctx context.Context) (int, error) {
	c, err := catch(ctx, s, s.proxy.leases)
	if err != nil {
		return 0, err
	}
	expired, err := s.pause(ctx, c.from, c.answer.tasks, c.proceed)
	if err != nil || len(expired) == 0 {
		return 0, err
	}
	t := s.proxy.traffic
	return await(ctx, 2*leaseLength, counter(t, expired, func(l lease) bool { return t.reported[lease{task: l.task, worker: l.worker}] })), nil
}

// pauseInTransaction keeps the COMMIT back too, so that the worker's locks stay while others come for its tasks.
func (s *step) pauseInTransaction(ctx context.Context) (int, error) {
	c, err := catch(ctx, s, s.relay.commits)
	if err != nil {
		return 0, err
	}
	defer close(c.proceed)
	expired, err := s.pause(ctx, c.worker, s.proxy.heldBy(c.worker), make(chan struct{}))
	return len(expired), err
}

// killPlane strikes while an order or a report is on its way through.
func (s *step) killPlane(ctx context.Context) (int, error) {
	c, err := catch(ctx, s, []chan *call{s.proxy.orders, s.proxy.reports}[s.dice.IntN(2)])
	if err != nil {
		return 0, err
	}
	plane, broken := s.dice.IntN(planeCount), s.tally.since(callsBroken)
	s.background.Go(func() {
		c.answer, _ = s.proxy.deliver(ctx, c, plane)
		c.cut = c.answer == nil
		close(c.proceed)
	})
	sleep(ctx, s.upTo(20*time.Millisecond))
	s.proxy.planes[plane].Store(nil)
	s.kill(s.planes[plane])
	if err := s.startPlane(ctx, plane); err != nil {
		return 0, err
	}
	return broken(), nil
}

// crashShop runs prepare, crashes the shop's database, and counts the tasks that were postponed.
func (s *step) crashShop(ctx context.Context, prepare func() error) (int, error) {
	crash, err := s.app.doom(ctx)
	if err != nil {
		return 0, err
	}
	missed := prepare()
	postponed := s.tally.since(postponedOtherwise)
	crash()
	s.feed(ctx, s.dice, 3)
	sleep(ctx, s.upTo(time.Second))
	if err := cmp.Or(s.app.recover(ctx), missed); err != nil {
		return 0, err
	}
	return await(ctx, leaseLength, postponed), nil
}

func (s *step) crashShopAtCommit(ctx context.Context) (int, error) {
	return s.crashShop(ctx, func() error {
		c, err := catch(ctx, s, s.relay.commits)
		if err == nil {
			s.proxy.doubt(c.worker)
			close(c.proceed)
			sleep(ctx, s.upTo(2*time.Millisecond))
		}
		return err
	})
}

func (s *step) crashShopAfterFollowUp(ctx context.Context) (int, error) {
	return s.crashShop(ctx, func() error {
		c, err := catch(ctx, s, s.proxy.followUps)
		if err == nil {
			s.proxy.hurry(ctx, c)
			close(c.proceed)
		}
		return err
	})
}

// crashControl strikes just after an order or a report has been accepted, and lets the answer through.
func (s *step) crashControl(ctx context.Context) (int, error) {
	crash, err := s.control.doom(ctx)
	if err != nil {
		return 0, err
	}
	c, missed := catch(ctx, s, []chan *call{s.proxy.orders, s.proxy.reports}[s.dice.IntN(2)])
	if missed == nil {
		s.proxy.hurry(ctx, c)
		close(c.proceed)
	}
	unserved := s.tally.since(callsUnserved)
	crash()
	await(ctx, leaseLength, unserved)
	sleep(ctx, s.upTo(time.Second))
	if err := cmp.Or(s.control.recover(ctx), missed); err != nil {
		return 0, err
	}
	return unserved(), nil
}
