// Package upkeep is the work that a worker does without being asked: steps, notices, shredding and the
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
	"github.com/vilop/vilop/dataplane/internal/outside"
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
	// BatchSize and Pause pace erasures for inactivity.
	BatchSize int
	Pause     time.Duration
	// Ready is set while the worker may erase.
	Ready bool
}

// retry is the pause before something that failed is tried again.
func (c *Crew) retry() time.Duration { return min(10*c.Interval, 5*time.Minute) }

// Sleep waits for d, or until the context ends.
func Sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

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
	"cleanups":   (*Crew).CleanUp,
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
type Queue struct {
	client   *river.Client[pgx.Tx]
	db       *pgxpool.Pool
	crew     func(context.Context) *Crew
	interval time.Duration
	// rounds are the chores that are due at every interval.
	rounds  []string
	stopped chan struct{}
}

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
	river.AddWorker(config.Workers, &stepWorker{crew: crew})
	config.Queues[outside.Queue] = river.QueueConfig{MaxWorkers: targetsAtOnce}
	q := &Queue{db: db, crew: crew, interval: interval}
	for name := range chores {
		config.Queues[name] = river.QueueConfig{MaxWorkers: 1}
		if name != "inactivity" || interval <= time.Second {
			q.rounds = append(q.rounds, name)
			continue
		}
		// It reads the whole of the subject's table, so River's leader starts it, once for all workers.
		config.PeriodicJobs = append(config.PeriodicJobs, river.NewPeriodicJob(river.PeriodicInterval(time.Hour),
			func() (river.JobArgs, *river.InsertOpts) { return chore{name}, nil }, &river.PeriodicJobOpts{RunOnStart: true}))
	}
	var err error
	q.client, err = river.NewClient(riverpgxv5.New(db), config)
	return q, err
}

// Start runs the chores until the context ends. Each worker starts its own rounds: River's periodic jobs come from
// one leader, and stop for as long as the term of a leader that was killed lasts.
func (q *Queue) Start(ctx context.Context) error {
	if err := q.client.Start(ctx); err != nil {
		return err
	}
	q.stopped = make(chan struct{})
	go func() {
		defer close(q.stopped)
		for tick := time.Tick(q.interval); ; {
			if crew := q.crew(ctx); crew != nil {
				// A database that is away blocks the worker, which reports it.
				if err := q.startRound(ctx, crew); err != nil && crew.Ready && ctx.Err() == nil {
					crew.Log.WarnContext(ctx, "upkeep was not started", "error", pgerr.Describe(err))
				}
			}
			select {
			case <-q.client.Stopped():
				return
			case <-tick:
			}
		}
	}()
	return nil
}

// Stopped is closed when what the last Start began has ended.
func (q *Queue) Stopped() <-chan struct{} { return q.stopped }

// startRound adds a job for each chore that has none waiting, so that none pile up behind a slow one, and one for
// each target beyond the database that has work.
func (q *Queue) startRound(ctx context.Context, crew *Crew) error {
	rows, _ := q.db.Query(ctx, `SELECT name FROM unnest($1::text[]) name WHERE NOT EXISTS (
		SELECT FROM vilop.river_job WHERE state = 'available' AND queue = name AND scheduled_at <= now())`, q.rounds)
	jobs, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (river.InsertManyParams, error) {
		job, err := pgx.RowToStructByPos[chore](row)
		return river.InsertManyParams{Args: job}, err
	})
	if err == nil && crew.Ready {
		var due []outside.Job
		due, err = crew.Steps().Due(ctx)
		for _, job := range due {
			jobs = append(jobs, river.InsertManyParams{Args: job})
		}
	}
	if err == nil && len(jobs) > 0 {
		_, err = q.client.InsertMany(ctx, jobs)
	}
	return err
}

// EnqueueFollowUp adds the job that runs pending steps.
func (q *Queue) EnqueueFollowUp(ctx context.Context, tx pgx.Tx) error {
	_, err := q.client.InsertTx(ctx, tx, chore{followUps}, nil)
	return err
}
