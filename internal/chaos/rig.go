package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/vilop/vilop/internal/deployment"
)

const (
	planeCount, workerCount = 2, 5
	claimersEach            = 10
	leaseLength             = 3 * time.Second
)

// rig is the system under test, and what has been done to it.
type rig struct {
	options
	started time.Time
	*deployment.Deployment
	app, control *cluster
	planes       [planeCount]*deployment.Process
	workers      [workerCount]*deployment.Process
	proxy        *proxy
	relay        *relay
	original     snapshot
	tally        *tally
	books        *books

	// fail ends the run, and background has the calls that it must wait for.
	fail       context.CancelCauseFunc
	background sync.WaitGroup
}

// withRig starts everything, and has stopped it when it returns.
func withRig(ctx context.Context, o options, dir string, use func(context.Context, *rig) error) (err error) {
	// The spare people are for faults that have to be tried again.
	people := o.requests*3/2 + 2500
	r := &rig{options: o, started: time.Now(), tally: newTally(), books: newBooks(people)}
	ctx, r.fail = context.WithCancelCause(ctx)
	defer r.fail(nil)
	if r.app, err = newCluster(ctx); err != nil {
		return err
	}
	defer r.app.Close()
	if r.control, err = newCluster(ctx); err != nil {
		return err
	}
	defer r.control.Close()
	if err := execute(ctx, r.app.url, fmt.Sprintf(shop, people), "VACUUM ANALYZE"); err != nil {
		return err
	}
	if r.original, err = r.look(ctx); err != nil {
		return err
	}
	if r.Deployment, err = deployment.New(ctx, o.binary, dir, r.control.url, r.app.url, "public.users"); err != nil {
		return err
	}
	defer r.Close()
	if r.relay, err = newRelay(ctx, r.app.url); err != nil {
		return err
	}
	defer r.relay.close()
	r.proxy = newProxy(ctx, r.tally, func(task lease) { r.objectTo(ctx, task) })
	defer r.stop()

	if err = r.start(ctx); err == nil {
		err = use(ctx, r)
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	for _, p := range append(r.planes[:], r.workers[:]...) {
		if p != nil && ended(p) {
			err = errors.Join(err, fmt.Errorf("process %d ended by itself", p.Pid))
		}
	}
	return err
}

func (r *rig) start(ctx context.Context) error {
	for i := range r.planes {
		if err := r.startPlane(ctx, i); err != nil {
			return err
		}
	}
	for i := range r.workers {
		if err := r.startWorker(ctx, i); err != nil {
			return err
		}
	}
	if !within(ctx, patience, func() bool { return r.proxy.polling.Load() >= workerCount*claimersEach }) {
		return fmt.Errorf("only %d claimers came to wait for tasks", r.proxy.polling.Load())
	}
	r.say("%d claimers are waiting on %d control planes", r.proxy.polling.Load(), planeCount)
	return errors.Join(r.app.loosen(ctx), r.control.loosen(ctx))
}

func (r *rig) stop() {
	r.fail(nil)
	for _, p := range append(r.workers[:], r.planes[:]...) {
		if p != nil {
			p.End(syscall.SIGKILL)
		}
	}
	r.proxy.close()
	r.background.Wait()
}

func ended(p *deployment.Process) bool {
	select {
	case <-p.Exited:
		return true
	default:
		return false
	}
}

// kill fails the run if the process had already gone.
func (r *rig) kill(p *deployment.Process) {
	if ended(p) {
		r.fail(fmt.Errorf("process %d ended by itself", p.Pid))
	}
	p.End(syscall.SIGKILL)
}

// startPlane tries again as a service manager would, since a control plane does not start without its database.
func (r *rig) startPlane(ctx context.Context, i int) error {
	return persist(ctx, func() error {
		address, err := deployment.FreeAddress()
		if err != nil {
			return err
		}
		p, err := r.Start(ctx, fmt.Sprint("serve", i), "serve", "--listen", address,
			"--lease-length", leaseLength.String(), "--retry-backoff", "100ms")
		if err != nil {
			return err
		}
		r.planes[i] = p
		up := within(ctx, patience, func() bool {
			return ended(p) || r.Call(ctx, http.MethodGet, "http://"+address+"/v1/summary", nil, nil) == nil
		})
		if !up || ended(p) {
			p.End(syscall.SIGKILL)
			return fmt.Errorf("control plane %d did not start", i)
		}
		r.proxy.planes[i].Store(&address)
		return nil
	})
}

func (r *rig) startWorker(ctx context.Context, i int) (err error) {
	r.workers[i], err = r.Start(ctx, fmt.Sprint("worker", i), "worker", "--control-plane", r.proxy.doors[i].URL, "--db", r.relay.urls[i],
		"--concurrency", fmt.Sprint(claimersEach), "--batch-size", "5", "--interval", "2s", "--statement-timeout", "20s")
	return err
}

func (r *rig) say(format string, args ...any) {
	fmt.Printf("%4.0fs  %s\n", time.Since(r.started).Seconds(), fmt.Sprintf(format, args...))
}

// setting is one of the deployment's variables.
func (r *rig) setting(name string) string {
	for _, line := range r.Env {
		if value, found := strings.CutPrefix(line, name+"="); found {
			return value
		}
	}
	return ""
}

// dice gives each step of a run its own numbers, so that they do not depend on how the steps overlap.
func (r *rig) dice(step int) *rand.Rand {
	return rand.New(rand.NewPCG(r.seed, uint64(step))) //nolint:gosec // repeatable on purpose
}
