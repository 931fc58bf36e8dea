// Package upkeep is the work that a worker does without being asked: follow-ups, notices, shredding and the
// inactivity policy. None of it needs the control plane, and any number of workers can do it at once.
package upkeep

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/dataplane/internal/pgerr"
	"github.com/vilop/vilop/internal/appschema"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/vault"
)

// Crew is what upkeep works with.
type Crew struct {
	DB      *pgxpool.Pool
	Vault   *vault.Vault
	Journal *journal.Journal
	// Engine is nil while the worker has no approved manifest. Keys are shredded all the same.
	Engine *erase.Engine
	Mail   mail.Sender // may be nil
	Log    *slog.Logger
	// Interval is the time between two rounds of upkeep.
	Interval time.Duration
	// Ready is set while the worker may erase.
	Ready bool
}

// retry is the pause before something that failed is tried again.
func (c *Crew) retry() time.Duration { return 10 * c.Interval }

// chore is a River job. What there is to do is in the worker's tables, so jobs carry no data and coalesce by themselves.
type chore struct {
	Name string `json:"name"`
}

func (chore) Kind() string { return "chore" }

// InsertOpts gives each chore its own queue, so that none waits behind another.
func (c chore) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: c.Name, MaxAttempts: 3} }

const followUps = "follow_ups"

var chores = map[string]func(*Crew, context.Context) error{
	followUps:    (*Crew).FollowUp,
	"shred":      (*Crew).Shred,
	"notices":    (*Crew).SendNotices,
	"inactivity": (*Crew).ApplyInactivity,
}

type choreWorker struct {
	river.WorkerDefaults[chore]
	crew func(context.Context) *Crew
}

func (w *choreWorker) Work(ctx context.Context, job *river.Job[chore]) error {
	crew, work := w.crew(ctx), chores[job.Args.Name]
	if crew == nil || work == nil {
		return nil // the next round, or another worker, takes it up
	}
	if err := work(crew, ctx); err != nil && ctx.Err() == nil {
		err = errors.New(pgerr.Describe(err)) // River stores the text
		crew.Log.ErrorContext(ctx, "upkeep failed", "chore", job.Args.Name, "error", err)
		return err
	}
	return nil
}

// Queue runs the chores.
type Queue struct{ *river.Client[pgx.Tx] }

// NewQueue schedules the chores. Each job asks for a crew when it starts, and does nothing if there is none.
func NewQueue(db *pgxpool.Pool, interval time.Duration, crew func(context.Context) *Crew) (*Queue, error) {
	config := &river.Config{
		Schema: appschema.Application.Name, Workers: river.NewWorkers(), Queues: map[string]river.QueueConfig{},
		// LISTEN does not work through a transaction pooler.
		PollOnly: true, FetchPollInterval: min(interval/2, time.Second), FetchCooldown: min(interval/2, 100*time.Millisecond),
		JobTimeout: -1, CompletedJobRetentionPeriod: time.Minute, DiscardedJobRetentionPeriod: time.Hour,
		ReindexerSchedule: river.NeverSchedule(),
		// River's errors about the database are the worker's too, and it reports them once rather than at every poll.
		Logger: slog.New(slog.DiscardHandler),
	}
	river.AddWorker(config.Workers, &choreWorker{crew: crew})
	for name := range chores {
		every := interval
		if name == "inactivity" && interval > time.Second {
			every = time.Hour // it reads the whole of the subject's table
		}
		config.Queues[name] = river.QueueConfig{MaxWorkers: 1}
		config.PeriodicJobs = append(config.PeriodicJobs, river.NewPeriodicJob(river.PeriodicInterval(every),
			func() (river.JobArgs, *river.InsertOpts) { return chore{name}, nil }, &river.PeriodicJobOpts{RunOnStart: true}))
	}
	client, err := river.NewClient(riverpgxv5.New(db), config)
	return &Queue{client}, err
}

// EnqueueFollowUp adds the job that runs pending steps.
func (q *Queue) EnqueueFollowUp(ctx context.Context, tx pgx.Tx) error {
	_, err := q.InsertTx(ctx, tx, chore{followUps}, nil)
	return err
}
