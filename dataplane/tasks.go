package dataplane

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/dataplane/internal/upkeep"
	"github.com/vilop/vilop/internal/wire"
)

const pollSeconds = 20

func isReady(s *state) bool { return s.blocked == nil }

// takeTasks leases and works until ctx ends. A batch in flight goes on until working does.
//
// Each batch is reported while the next is leased and worked, so that neither database waits for the other. There is
// never more than one such report, so a slow control plane slows the erasing too.
func (w *Worker) takeTasks(ctx, working context.Context) {
	var reporting sync.WaitGroup
	defer reporting.Wait()
	idle := false
	for w.await(ctx, isReady) != nil {
		earlier := w.unconfirmed.head() // its report may end during the call, too late for the lease's head
		// A stop breaks off only a long poll. In a drain the lease may have been granted already, and its tasks would
		// spend an attempt and be past cancelling.
		asking, ask := working, wire.LeaseRequest{Worker: w.name, Max: w.BatchSize}
		if idle {
			asking, ask.WaitSeconds = ctx, pollSeconds
		}
		lease, err := w.client.Lease(asking, ask)
		idle = err != nil || len(lease.Tasks) == 0
		switch {
		case err != nil:
			w.requestRecheck() // which logs the cause, once
			upkeep.Sleep(ctx, time.Second)
		case idle && ask.WaitSeconds > 0:
			upkeep.Sleep(ctx, 20*time.Millisecond) // in case the control plane does not wait
		case !idle:
			s, release := w.state.Load(), w.keepLease(working, lease)
			lease.State.Head = newest(lease.State.Head, earlier, w.unconfirmed.head())
			report := w.work(working, s, lease)
			reported := w.unconfirmed.add(report.Receipts)
			reporting.Wait()
			reporting.Go(func() {
				defer release()
				defer reported()
				w.reportBatch(working, s.vault, report)
			})
			upkeep.Sleep(ctx, w.Pause)
		}
	}
}

// keepLease renews a lease until release is called. Losing it is harmless: the journal lets only one of two workers erase.
func (w *Worker) keepLease(ctx context.Context, lease wire.Lease) (release func()) {
	return keepAlive(ctx, lease.Seconds, func(ctx context.Context) {
		if _, err := w.client.Renew(ctx, lease.ID); err != nil && ctx.Err() == nil {
			w.Logger.WarnContext(ctx, "a lease was not renewed", "error", describe(err))
		}
	})
}

func (w *Worker) work(ctx context.Context, s *state, lease wire.Lease) (report wire.Report) {
	started := time.Now()
	results := w.perform(ctx, s, lease)
	w.counters.countBatch(results, time.Since(started))
	for _, result := range results {
		if setback := result.Setback; setback == nil {
			report.Receipts = append(report.Receipts, *result.Envelope)
		} else {
			report.Setbacks = append(report.Setbacks, wire.Setback{
				TaskID: result.Job.ID, LeaseID: lease.ID, Code: setback.Code, Reason: describe(setback), Started: setback.Started,
				RetryAfterSeconds: int(math.Ceil(setback.RetryAfter.Seconds())),
			})
			w.noteSetback(ctx, result)
		}
	}
	w.Logger.InfoContext(ctx, "worked a batch", "receipts", len(report.Receipts), "setbacks", len(report.Setbacks),
		"milliseconds", time.Since(started).Milliseconds())
	return report
}

func (w *Worker) noteSetback(ctx context.Context, result erase.Result) {
	switch setback := result.Setback; setback.Code {
	case wire.SetbackPostponed:
		w.requestRecheck()
	case wire.SetbackHeld:
	default:
		request, _ := uuid.Parse(result.Job.RequestID) // the log takes nothing else from the control plane
		w.Logger.WarnContext(ctx, "a task was not done", "request_id", request, "code", setback.Code, "reason", describe(setback))
	}
}

// keepAlive calls renew three times in each term of so many seconds, until stop has been called.
func keepAlive(ctx context.Context, seconds int, renew func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var renewing sync.WaitGroup
	renewing.Go(func() {
		every := time.Duration(min(max(seconds, 1), 3600)) * time.Second / 3
		for upkeep.Sleep(ctx, every); ctx.Err() == nil; upkeep.Sleep(ctx, every) {
			renew(ctx)
		}
	})
	return func() { cancel(); renewing.Wait() }
}

// perform turns tasks into results. Nothing in a task is trusted.
func (w *Worker) perform(ctx context.Context, s *state, lease wire.Lease) []erase.Result {
	err := s.blocked
	if err == nil {
		_, err = syncHolds(ctx, w.client, s.vault, lease.State.HoldsVersion)
	}
	if head := lease.State.Head; err == nil && head != nil && uuid.Validate(head.ReceiptID) != nil {
		err = erase.ErrRestored
	}
	var jobs []erase.Job
	var results []erase.Result
	seen := map[string]bool{}
	for i, task := range lease.Tasks {
		job, setback := erase.Job{ID: task.ID, RequestID: task.RequestID}, &erase.Setback{Code: wire.SetbackPostponed, RetryAfter: time.Second}
		switch {
		case err != nil:
			setback.Reason = describe(err)
		case i >= w.BatchSize:
			setback.Reason = "the lease had more tasks than were asked for"
		default:
			job, setback = jobFor(task, s)
			job.Head = lease.State.Head
		}
		if setback != nil {
			results = append(results, erase.Result{Job: job, Setback: setback})
		} else if !seen[job.ID] {
			seen[job.ID], jobs = true, append(jobs, job)
		}
	}
	if len(jobs) > 0 {
		results = append(results, s.engine.Erase(ctx, jobs)...)
	}
	return results
}

func jobFor(task wire.Task, s *state) (erase.Job, *erase.Setback) {
	job := erase.Job{ID: task.ID, RequestID: task.RequestID, SubjectID: task.SubjectID, Shadow: task.Shadow}
	canonical := func(id string) bool { parsed, err := uuid.Parse(id); return err == nil && parsed.String() == id }
	fault := ""
	switch {
	case task.Kind != wire.TaskErase:
		fault = "the task is of a kind that this worker does not know; upgrade it"
	case !canonical(task.ID) || !canonical(task.RequestID):
		fault = "the task's ids are not UUIDs"
	case (task.SubjectID == "") == (len(task.Sealed) == 0) || len(task.SubjectID) > wire.MaxSubjectIDBytes:
		fault = "the task must have either a subject id of up to 256 bytes or sealed identifiers"
	case len(task.Sealed) > 0:
		var err error
		if job.Identifiers, err = wire.OpenIdentifiers(task.Sealed, s.vault.Identity().Sealing, task.RequestID); err != nil {
			fault = "the identifiers were not sealed to this source's key; send the request again"
		}
	}
	if fault != "" {
		return job, &erase.Setback{Code: wire.SetbackRefused, Reason: fault}
	}
	return job, nil
}
