package main

import (
	"context"
	"fmt"
)

func (s *step) driftAndRevert(ctx context.Context) (int, error) {
	return s.drift(ctx, func(table, column string) error {
		return execute(ctx, s.app.url, fmt.Sprintf("ALTER TABLE %s DROP COLUMN IF EXISTS %s", table, column))
	})
}

func (s *step) driftAndApprove(ctx context.Context) (int, error) {
	return s.drift(ctx, func(string, string) error {
		_, err := s.Run(ctx, "introspect", "--report", "none")
		if err == nil {
			_, err = s.Run(ctx, "approve", "--by", "test", "--accept-suggestions")
		}
		return err
	})
}

// drift changes the schema between a lease and its work, and fails the run if anybody is erased before it is mended.
func (s *step) drift(ctx context.Context, mend func(table, column string) error) (int, error) {
	c, err := catch(ctx, s, s.proxy.leases)
	if err != nil {
		return 0, err
	}
	table, column := []string{"users", "orders", "invoices"}[s.dice.IntN(3)], fmt.Sprint(driftColumn, s.number)
	postponed := s.tally.since(postponedByDrift)
	err = persist(ctx, func() error {
		return execute(ctx, s.app.url, fmt.Sprintf("ALTER TABLE %s ADD COLUMN IF NOT EXISTS %s integer", table, column))
	})
	if err != nil {
		return 0, err
	}
	before, err := s.count(ctx, "SELECT count(*) FROM orders")
	if close(c.proceed); err != nil {
		return 0, err
	}
	await(ctx, 2*leaseLength, postponed)
	if after, err := s.count(ctx, "SELECT count(*) FROM orders"); err != nil {
		return 0, err
	} else if after != before {
		return 0, fmt.Errorf("%d orders were erased while the schema had drifted", before-after)
	}
	err = persist(ctx, func() error { return mend(table, column) })
	return postponed(), err
}

// rewrite queues a VACUUM FULL, which moves every row and is no drift, behind an erasure that is about to commit.
func (s *step) rewrite(ctx context.Context) (int, error) {
	c, err := catch(ctx, s, s.relay.commits)
	if err != nil {
		return 0, err
	}
	table, done := []string{"users", "orders", "campaign_analytics", "addresses"}[s.dice.IntN(4)], make(chan error, 1)
	go func() { done <- persist(ctx, func() error { return execute(ctx, s.app.url, "VACUUM FULL "+table) }) }()
	queued := await(ctx, leaseLength, func() int {
		n, _ := s.count(ctx, "SELECT count(*) FROM pg_stat_activity WHERE query LIKE 'VACUUM FULL%' AND wait_event = 'relation'")
		return n
	})
	close(c.proceed)
	return queued, <-done
}
