// Command chaos breaks a running Vilop in many ways while it erases, and checks from outside that its promises held.
// docs/faults.md describes it.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/signal"
	"syscall"
	"time"
)

type options struct {
	binary           string
	seed             uint64
	faults, requests int
}

func main() {
	var o options
	flag.StringVar(&o.binary, "vilop", "bin/vilop", "the binary to test")
	flag.Uint64Var(&o.seed, "seed", 0, "decides the order of faults and requests (default: a random one)")
	flag.IntVar(&o.faults, "faults", 200, "the least number of faults; each kind comes at least once")
	flag.IntVar(&o.requests, "requests", 20_000, "the least number of erasure requests")
	limit := flag.Duration("limit", time.Hour, "fail if the run takes longer")
	flag.Parse()
	if o.seed == 0 {
		o.seed = 1 + rand.Uint64N(1e9) //nolint:gosec // printed, so that a run can be repeated
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	ctx, cancel := context.WithTimeoutCause(ctx, *limit, errors.New("the run took longer than -limit"))
	err := o.run(ctx)
	cancel()
	if stop(); err != nil {
		fmt.Fprintf(os.Stderr, "chaos, with seed %d: %v\n", o.seed, err)
		os.Exit(1)
	}
}

func (o options) run(ctx context.Context) error {
	if o.faults < 1 || o.requests < 1 {
		return errors.New("-faults and -requests must be at least 1")
	}
	dir, err := os.MkdirTemp("", "vilop-chaos-")
	if err != nil {
		return err
	}
	fmt.Printf("seed %d\n", o.seed)
	err = withRig(ctx, o, dir, func(ctx context.Context, r *rig) error {
		defer r.printTally()
		if err := r.watched(ctx, r.storm, r.settleAroundHolds); err != nil {
			return err
		}
		if err := r.watched(ctx, r.releaseHolds, r.settle, r.repeatLostOrders); err != nil {
			return err
		}
		e, err := r.gather(ctx)
		if err != nil {
			return err
		}
		defer r.say("checked")
		return errors.Join(r.judge(ctx, e), r.tally.harmless())
	})
	if err != nil {
		return fmt.Errorf("%w\nthe processes' logs are in %s", err, dir)
	}
	fmt.Println("every promise held")
	return os.RemoveAll(dir)
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

// within reports whether a condition came true in time.
func within(ctx context.Context, limit time.Duration, condition func() bool) bool {
	for deadline := time.Now().Add(limit); !condition(); sleep(ctx, 20*time.Millisecond) {
		if ctx.Err() != nil || time.Now().After(deadline) {
			return false
		}
	}
	return true
}

// patience guards against a hang. It is far longer than any fault lasts, and measures nothing.
const patience = 3 * time.Minute

// persist repeats what another fault may have got in the way of, and returns its last error.
func persist(ctx context.Context, try func() error) (err error) {
	within(ctx, patience, func() bool {
		if err = try(); err != nil {
			sleep(ctx, 200*time.Millisecond)
		}
		return err == nil
	})
	return err
}
