package controlplane

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"github.com/vilop/vilop/controlplane/internal/audit"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/operator"
	"github.com/vilop/vilop/controlplane/internal/receipt"
	"github.com/vilop/vilop/controlplane/internal/source"
	"github.com/vilop/vilop/internal/stalled"
)

// housekeepingTicks is how many timer intervals pass between two rounds of housekeeping.
const housekeepingTicks = 60

// runTimer calls sweep every interval, and again at once while it finds more to do.
//
// Cooldowns and leases are not River jobs. Their deadlines are rows already, and every control plane sweeps them, so
// none waits for a new leader after a crash.
func (s *Server) runTimer(ctx context.Context, name string, sweep func(context.Context) (more bool, err error)) error {
	for ticks := time.Tick(s.config.TimerInterval); ; {
		more, err := sweep(ctx)
		if err != nil && ctx.Err() == nil {
			s.config.Logger.ErrorContext(ctx, "a timer failed, and will run again", "timer", name, "error", err)
		}
		if more {
			continue
		}
		select {
		case <-ticks:
		case <-ctx.Done():
			return nil
		}
	}
}

func (s *Server) endCooldowns(ctx context.Context) (bool, error) {
	return erasure.EndCooldowns(ctx, s.store)
}

// endStalledCopies frees a tenant whose lock a frozen control plane holds.
func (s *Server) endStalledCopies(ctx context.Context) error {
	stalled.Watch(ctx, s.store.Pool, schema.Name, chain.FrozenAfter, s.config.Logger)
	return nil
}

// housekeeping signs checkpoints and deletes what has expired.
type housekeeping struct{}

func (housekeeping) Kind() string { return "housekeeping" }

func (s *Server) keepHouse(ctx context.Context, _ *river.Job[housekeeping]) error {
	err := errors.Join(
		s.store.SignAll(ctx),
		receipt.ForgetReplays(ctx, s.store),
		erasure.ForgetIdempotencyKeys(ctx, s.store),
		source.ForgetSilentWorkers(ctx, s.store),
		audit.RemoveExpired(ctx, s.store),
		operator.ForgetExpired(ctx, s.store),
	)
	for _, c := range s.capabilities {
		if c.housekeeping != nil {
			err = errors.Join(err, c.housekeeping(ctx))
		}
	}
	return err
}

// runJobs works River's queue until the context ends.
func (s *Server) runJobs(ctx context.Context) error {
	workers := river.NewWorkers()
	river.AddWorker(workers, river.WorkFunc(s.keepHouse))
	river.AddWorker(workers, s.anchorer)
	config := &river.Config{
		Schema:  schema.Name,
		Logger:  slog.New(warningsOnly{s.config.Logger.Handler()}),
		Queues:  map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: 4}},
		Workers: workers,
		PeriodicJobs: []*river.PeriodicJob{river.NewPeriodicJob(
			river.PeriodicInterval(max(housekeepingTicks*s.config.TimerInterval, time.Second)),
			// The next round is the retry.
			func() (river.JobArgs, *river.InsertOpts) { return housekeeping{}, &river.InsertOpts{MaxAttempts: 1} },
			&river.PeriodicJobOpts{RunOnStart: true},
		)},
		ReindexerSchedule: river.NeverSchedule(), // only the tables' owner could
	}
	for _, c := range s.capabilities {
		if c.jobs != nil {
			c.jobs(config)
		}
	}
	client, err := river.NewClient(riverpgxv5.New(s.store.Pool), config)
	if err != nil {
		return fmt.Errorf("set up the job queue: %w", err)
	}
	client.PeriodicJobs().AddMany(s.anchorer.Schedule())
	// Starting needs the database, whose absence must not end the server.
	return s.runTimer(ctx, "start the job queue", func(ctx context.Context) (bool, error) {
		err := client.Start(ctx)
		if err == nil {
			<-client.Stopped()
		}
		return false, err
	})
}

// warningsOnly drops River's running commentary, and its complaints about being stopped.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && ctx.Err() == nil && h.Handler.Enabled(ctx, level)
}
