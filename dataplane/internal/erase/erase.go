package erase

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/internal/wire"
)

// erase is one transaction's work, from the subjects' locks to their receipts. For rehearsals it ends with
// errRehearsed, so that everything is rolled back.
func (r *run) erase(ctx context.Context, jobs []Job) ([]Result, error) {
	applicants, err := r.admit(ctx, jobs)
	if err != nil {
		return nil, err
	}
	notes, err := r.takeNotes(ctx, waiting(applicants))
	var traced []traces
	if err == nil && len(r.subjects) > 0 {
		traced, err = r.carryOut(ctx)
	}
	if err != nil {
		return nil, err
	}
	erasures, err := r.conclude(ctx, applicants)
	if err == nil && !jobs[0].Shadow {
		err = r.enqueueOutside(ctx, applicants, erasures, traced)
	}
	if err != nil {
		return nil, err
	}
	results := make([]Result, len(applicants))
	for i, a := range applicants {
		if results[i] = (Result{Job: a.job, Erasure: erasures[a]}); a.result != nil {
			results[i] = *a.result
		}
	}
	if jobs[0].Shadow {
		return results, errRehearsed
	}
	return results, r.engine.record(ctx, r.tx, results, func(i int) *journal.Note { return notes[applicants[i]] })
}

// carryOut takes the run's subjects from their first nodes to a result that has been read back.
func (r *run) carryOut(ctx context.Context) ([]traces, error) {
	if err := r.discover(ctx); err != nil {
		return nil, err
	}
	r.decide()
	traced, err := r.trace(ctx)
	if err != nil {
		return nil, err
	}
	if err := r.fillParcels(ctx); err != nil {
		return nil, err
	}
	if err := r.triggers.begin(ctx, r); err != nil {
		return nil, err
	}
	if err := r.write(ctx); err != nil {
		return nil, err
	}
	if err := r.readBack(ctx); err != nil {
		return nil, err
	}
	return traced, r.checkTraces(traced)
}

// recordRehearsals journals rehearsals, whose own transaction was rolled back.
func (e *Engine) recordRehearsals(ctx context.Context, results []Result) ([]Result, error) {
	for _, result := range results {
		if erasure := result.Erasure; erasure != nil && erasure.Outcome != wire.NotFound {
			erasure.WouldBe, erasure.Outcome, erasure.Steps = erasure.Outcome, wire.Rehearsed, nil
		}
	}
	err := pgx.BeginFunc(ctx, e.DB, func(tx pgx.Tx) error {
		return e.record(ctx, tx, results, func(int) *journal.Note { return nil })
	})
	if err != nil {
		return nil, &setupError{err}
	}
	return results, nil
}

// record journals the results that have an erasure, and gives them their envelopes.
func (e *Engine) record(ctx context.Context, tx pgx.Tx, results []Result, note func(i int) *journal.Note) error {
	var entries []journal.Entry
	var fresh []*Result
	var replayed []wire.Envelope
	for i := range results {
		switch result := &results[i]; {
		case result.Erasure == nil:
		case result.Job.Replay != nil:
			result.Envelope, replayed = &result.Job.Replay.Envelope, append(replayed, result.Job.Replay.Envelope)
		default:
			entry := journal.Entry{
				Receipt: wire.Receipt{ID: result.Job.ID, Kind: wire.KindErasure, RequestID: result.Job.RequestID, Erasure: result.Erasure},
				Note:    note(i),
			}
			if entry.Note != nil && (result.Erasure.Origin == wire.OriginInactivity || result.Job.SubjectID != entry.Note.SubjectID) {
				entry.SubjectID = entry.Note.SubjectID
			}
			entries, fresh = append(entries, entry), append(fresh, result)
		}
	}
	if len(replayed) > 0 {
		return journal.Restore(ctx, tx, replayed...)
	}
	sendAfter := journal.SentByCaller
	if !results[0].Job.InactiveSince.IsZero() { // it has no lease to be reported with
		sendAfter = 0
	}
	envelopes, err := e.Journal.Append(ctx, tx, sendAfter, entries...)
	for i := range envelopes {
		fresh[i].Envelope = &envelopes[i]
	}
	return err
}
