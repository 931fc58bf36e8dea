package dataplane

import (
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vilop/vilop/dataplane/internal/client"
	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/dataplane/internal/upkeep"
	"github.com/vilop/vilop/internal/appschema"
	"github.com/vilop/vilop/internal/keysource"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/internal/stalled"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

// shutdownGrace is how long a transaction in flight may take to finish when the worker is told to stop.
const shutdownGrace = 10 * time.Second

// Worker leases tasks from the control plane and erases, and shreds what is due. It opens no port.
type Worker struct {
	*site
	name   string
	client *client.Client
	mail   mail.Sender
	queue  *upkeep.Queue

	state       atomic.Pointer[state]
	unconfirmed unconfirmed
	started     chan struct{}
	// recheck asks the supervisor to look again now.
	recheck chan struct{}
}

// state is what the supervisor last found. It is replaced, never changed.
type state struct {
	vault  *vault.Vault
	engine *erase.Engine
	// blocked says why the worker takes no tasks, or is nil.
	blocked error
	// restored is set while the database is known to be older than the control plane's receipts, and vouched while it
	// is known not to be. Neither is, until the control plane has been reached.
	restored, vouched bool
	head              *wire.JournalHead
	// replaced is closed when there is a newer state.
	replaced chan struct{}
}

// NewWorker checks a full configuration and its manifest. It connects to nothing yet.
func NewWorker(ctx context.Context, config Config) (*Worker, error) {
	host, _ := os.Hostname() // the name is only a label
	w := &Worker{name: strings.TrimPrefix(host+"-"+strings.ToLower(rand.Text()[:8]), "-"), started: make(chan struct{}), recheck: make(chan struct{}, 1)}
	_, err := config.approvedManifest()
	if err == nil {
		w.client, err = config.client()
	}
	if err == nil && config.Mail != "" {
		w.mail, err = mail.Open(config.Mail, config.MailFrom)
	}
	if err == nil {
		w.site, err = newSite(ctx, config)
	}
	if err != nil {
		return nil, err
	}
	if w.queue, err = upkeep.NewQueue(w.db, w.Interval, w.crew); err != nil {
		w.close()
		return nil, err
	}
	w.state.Store(&state{blocked: errors.New("starting"), replaced: make(chan struct{})})
	w.instrument()
	return w, nil
}

// Run works until the context ends, and then lets what is in flight finish. It returns early only for a fault of
// configuration that it meets at the start, such as a wrong key or credential. Any other blocks the worker until it passes.
// Run may be called once, and releases the worker's connections.
func (w *Worker) Run(ctx context.Context) error {
	defer w.close()
	defer w.client.Close()
	s := &supervisor{Worker: w}
	s.inspect(ctx)
	if err := w.Blocked(); misconfigured(err) {
		return err
	}
	s.report(ctx)
	close(w.started)

	working, abort := context.WithCancel(context.WithoutCancel(ctx))
	defer abort()
	var group sync.WaitGroup
	for range w.Concurrency {
		group.Go(func() { w.takeTasks(ctx, working) })
	}
	group.Go(func() { w.runErrands(ctx, working) })
	group.Go(func() { w.sendBreachNotices(ctx) })
	group.Go(func() { stalled.Watch(ctx, w.db, appschema.Application.Name, journal.FrozenAfter, w.Logger) })
	group.Go(func() { w.sendOutbox(ctx) })
	group.Go(func() { w.tidyRights(ctx) })
	group.Go(func() { w.runUpkeep(ctx) })
	s.watch(ctx)
	defer time.AfterFunc(shutdownGrace, abort).Stop()
	group.Wait()
	s.signOff(working)
	return nil
}

func misconfigured(err error) bool {
	problem, answered := errors.AsType[*client.Problem](err)
	return errors.Is(err, keysource.ErrWrongKey) || errors.Is(err, errWrongSource) || errors.Is(err, vault.ErrConfig) ||
		answered && (problem.Status == http.StatusUnauthorized || problem.Status == http.StatusForbidden)
}

// Started is closed once Run has looked at the database, and has tried to tell the control plane what it found.
func (w *Worker) Started() <-chan struct{} { return w.started }

// Blocked says why the worker takes no tasks. It is nil while it does.
func (w *Worker) Blocked() error { return w.state.Load().blocked }

// await returns the first state that passes a test, or nil when the context ends.
func (w *Worker) await(ctx context.Context, test func(*state) bool) *state {
	for ctx.Err() == nil {
		now := w.state.Load()
		if test(now) {
			return now
		}
		select {
		case <-ctx.Done():
		case <-now.replaced:
		}
	}
	return nil
}

func (w *Worker) requestRecheck() {
	select {
	case w.recheck <- struct{}{}:
	default:
	}
}

func (w *Worker) runUpkeep(ctx context.Context) {
	for w.await(ctx, func(s *state) bool { return s.vault != nil }) != nil {
		if err := w.queue.Start(ctx); err != nil {
			w.Logger.WarnContext(ctx, "the job queue did not start", "error", describe(err))
			upkeep.Sleep(ctx, time.Second)
			continue
		}
		<-w.queue.Stopped()
	}
}

// crew is what a chore may work with now. On a restored database, holds may be missing, so nothing is done.
// It looks for itself, because a failover can put an older copy in place since the supervisor last did.
func (w *Worker) crew(ctx context.Context) *upkeep.Crew {
	s := w.state.Load()
	if s.vault == nil || s.restored || errors.Is(w.checkHead(ctx, s.head), erase.ErrRestored) {
		return nil
	}
	return &upkeep.Crew{
		DB: w.db, Vault: s.vault, Journal: w.journal(s.vault), Engine: s.engine, Mail: w.mail, Log: w.Logger, Interval: w.Interval,
		BatchSize: w.BatchSize, Pause: w.Pause, Ready: s.blocked == nil,
	}
}
