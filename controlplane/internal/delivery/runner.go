package delivery

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/riverqueue/river"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/ledger"
)

const (
	roundSize = 200
	// A round starts no attempt after roundLength, and a turn no round after sliceLength, so that results are stored
	// soon and a busy destination gives way to others.
	roundLength    = 2 * time.Second
	sliceLength    = 20 * time.Second
	attemptTimeout = time.Minute
	storeTimeout   = 5 * time.Second
	historyLength  = 50
)

// Send makes one attempt. Its error goes into the log as it is, so it must name no person and hold no secret.
type Send func(context.Context, *Delivery) error

// Sender reaches one kind of destination.
type Sender struct {
	// Prepare reads what a round's deliveries need.
	Prepare func(ctx context.Context, destination Row, round []*Delivery) (Send, error)
	// AtOnce is how many attempts may be in flight to one destination.
	AtOnce int
}

// Runner is the worker of the deliveries' queue.
type Runner struct {
	river.WorkerDefaults[turn]
	Store   *chain.Store
	Senders map[Kind]Sender
	// FirstWait comes before the first retry, and is cut to five seconds.
	FirstWait time.Duration
	Logger    *slog.Logger
	// Attempts has the labels kind and result.
	Attempts *prometheus.CounterVec
}

// Register adds the Runner and its queue to a job client's configuration.
func (r *Runner) Register(config *river.Config) {
	config.Queues[queueName] = river.QueueConfig{MaxWorkers: queueWorkers}
	river.AddWorker(config.Workers, r)
	for kind := range r.Senders { // a series that starts at 1 shows no increase
		r.Attempts.WithLabelValues(string(kind), string(GivenUp))
	}
}

// Timeout implements river.Worker.
func (*Runner) Timeout(*river.Job[turn]) time.Duration { return sliceLength + 2*attemptTimeout }

// Work implements river.Worker.
func (r *Runner) Work(ctx context.Context, job *river.Job[turn]) error {
	h := held{store: r.Store}
	h.destination, _ = uid.Parse(job.Args.Destination)
	h.key, _ = uid.Parse(job.Args.Turn)
	keeping, stop := context.WithCancel(ctx)
	var keeper sync.WaitGroup
	keeper.Go(func() { h.keep(keeping) })
	defer keeper.Wait()
	defer stop()

	var err error
	for more, began := true, time.Now(); more && err == nil && time.Since(began) < sliceLength; {
		more, err = r.round(ctx, h)
	}
	if ctx.Err() != nil {
		err = nil
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), storeTimeout)
	defer cancel()
	if err = errors.Join(err, h.release(ctx)); err != nil {
		r.Logger.ErrorContext(ctx, "deliveries were interrupted, and will go on", "destination", h.destination.String(), "error", err)
	}
	return nil
}

// tried is an attempt that was made.
type tried struct {
	*Delivery
	verdict
	at  time.Time
	err error
}

// round tries a batch of due deliveries, and reports whether the turn should go on.
func (r *Runner) round(ctx context.Context, h held) (more bool, err error) {
	to, err := h.renew(ctx)
	if errors.Is(err, pgx.ErrNoRows) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	var due []*Delivery
	err = r.Store.View(ctx, func(tx pgx.Tx) (err error) {
		due, err = read(ctx, tx, "destination_id = $1 AND status = 'pending' AND next_at <= now() ORDER BY next_at, id LIMIT $2", to.ID, roundSize)
		return err
	})
	if err != nil || len(due) == 0 {
		return false, err
	}
	sender := r.Senders[to.Kind]
	send, err := sender.Prepare(ctx, to, due)
	if err != nil {
		return false, err
	}
	done, halted := r.attempt(ctx, send, sender.AtOnce, due)
	// What was delivered must be stored even when the process is stopping, or it would be sent again.
	storing, cancel := context.WithTimeout(context.WithoutCancel(ctx), storeTimeout)
	defer cancel()
	return !halted && ctx.Err() == nil, r.conclude(storing, to, done, halted)
}

// attempt sends until the time is up, or the destination has shown that it wants no more for now. The first attempt
// goes alone, so that one which is gone or over its rate limit is asked only once.
func (r *Runner) attempt(ctx context.Context, send Send, atOnce int, due []*Delivery) (done []tried, halted bool) {
	results := make(chan tried)
	var flying, failures int
	for began := time.Now(); ; {
		room := atOnce
		if len(done) == 0 {
			room, began = 1, time.Now()
		} else if halted || time.Since(began) > roundLength && len(done) > 1 {
			room = 0
		}
		if len(due) > 0 && flying < room && ctx.Err() == nil {
			go func(d *Delivery) { results <- r.try(ctx, send, d) }(due[0])
			due, flying = due[1:], flying+1
			continue
		}
		if flying == 0 {
			return done, halted
		}
		result := <-results
		if flying--; result.err != nil && ctx.Err() != nil {
			continue // being stopped is not the destination's failure
		}
		if done, failures = append(done, result), failures+1; !result.ailing {
			failures = 0
		}
		halted = halted || failures >= failuresInARow || result.pause > 0 || errors.Is(result.err, ErrGone)
	}
}

func (r *Runner) try(ctx context.Context, send Send, d *Delivery) (t tried) {
	ctx, cancel := context.WithTimeout(ctx, attemptTimeout)
	defer cancel()
	defer func() {
		if recover() != nil { // outside River's goroutine nothing else would catch it, and its value may be a vendor's data
			t.err = errors.New("the attempt ended in an internal error")
		}
		t.Delivery, t.at, t.verdict = d, time.Now().UTC(), judge(t.err, d.Attempts+1, r.FirstWait)
	}()
	return tried{err: send(ctx, d)}
}

func (r *Runner) conclude(ctx context.Context, to Row, done []tried, halted bool) error {
	var pause time.Duration
	var reached, gone, refused bool
	var failure error
	histories := make([]string, len(done))
	for i, t := range done {
		attempt, result := Attempt{At: t.at.Truncate(time.Millisecond)}, t.status
		if t.err != nil {
			attempt.Error = api.Clip(t.err.Error(), 300)
		}
		if t.status == Pending || t.status == GivenUp {
			failure, result = t.err, GivenUp
		}
		history, err := json.Marshal(append(t.History[max(0, len(t.History)+1-historyLength):], attempt))
		if err != nil {
			return err
		}
		histories[i] = string(history)
		pause, reached, gone = max(pause, t.pause), reached || !t.ailing, gone || errors.Is(t.err, ErrGone)
		refused = refused || t.status == GivenUp
		r.Attempts.WithLabelValues(string(to.Kind), string(result)).Inc()
	}
	if failure != nil {
		r.Logger.WarnContext(ctx, "a delivery failed", "destination", to.ID.String(), "error", failure)
	}
	// The test of since passes over a delivery that was redelivered, or given up, during its attempt.
	var batch pgx.Batch
	batch.Queue("SELECT set_config('enable_seqscan', 'off', true)") // the table can grow a thousandfold before it is analysed
	batch.Queue(`
		UPDATE control.deliveries d
		SET status = n.status, attempts = attempts + 1, history = n.history, next_at = now() + n.wait * interval '1 ms',
		    since = CASE WHEN n.status = 'pending' THEN d.since ELSE now() END
		FROM unnest($2::uuid[], $3::timestamptz[], $4::text[], $5::bigint[], $6::text[]) AS n (id, since, status, wait, history),
		     LATERAL (SELECT ctid FROM control.deliveries WHERE destination_id = $1 AND id = n.id OFFSET 0) found
		WHERE d.ctid = found.ctid AND d.since = n.since`, to.ID,
		chain.Column(done, func(t tried) uid.ID { return t.ID }), chain.Column(done, func(t tried) time.Time { return t.since }),
		chain.Column(done, func(t tried) string { return string(t.status) }),
		chain.Column(done, func(t tried) int64 { return t.wait.Milliseconds() }), histories)
	if err := r.Store.Pool.SendBatch(ctx, &batch).Close(); err != nil {
		return fmt.Errorf("store the results of deliveries: %w", err)
	}
	if gone {
		return r.disable(ctx, to)
	}
	var err error
	if refused {
		err = Warn(ctx, r.Store, to, givenUp, "The vendor refused them for good. "+howToRedeliver)
	}
	pauses := to.pauses
	if reached {
		pauses = 0
	}
	if halted && pause == 0 {
		pauses++
		pause = nthWait(r.FirstWait, pauses, maxPause)
	}
	if pause > 0 || pauses != to.pauses {
		_, pausing := r.Store.Pool.Exec(ctx, "UPDATE control.destinations SET pauses = $2, paused_until = now() + $3::interval WHERE id = $1", to.ID, pauses, pause)
		err = errors.Join(err, pausing)
	}
	return err
}

// disable leaves alone a destination that was changed meanwhile, since it may be the old URL that is gone.
func (r *Runner) disable(ctx context.Context, gone Row) error {
	return r.Store.Update(ctx, gone.Tenant, func(tx *chain.Tx) error {
		changed, err := tx.Exec(ctx, "UPDATE control.destinations SET disabled = $3 WHERE id = $1 AND settings = $2", gone.ID, gone.settings, ReasonGone)
		if changed.RowsAffected() == 0 {
			return err
		}
		tx.Append(ledger.Event{Type: ledger.DestinationGone, Actor: chain.System, Target: gone.ID.String(), Code: string(gone.Kind)})
		return warn(ctx, tx, gone, "is disabled", "It answered 410 Gone, and gets no callbacks until it is enabled again.")
	})
}
