package dataplane

import (
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/client"
	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/dataplane/internal/outside"
	"github.com/vilop/vilop/dataplane/internal/upkeep"
	"github.com/vilop/vilop/internal/appschema"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

// Replayed is what a replay did. The database is fit to go live only if nothing is Unresolved.
type Replayed struct {
	// Receipts is the number that the restore had lost.
	Receipts         int
	Erased, Shredded int
	// Absent subjects are not in the database, or their id is someone else's now.
	Absent     int
	Unresolved []string
}

// largestSeq bounds a receipt's place, which no signature covers. One near the end of the range would leave the journal
// without numbers, and so stop holds, shreds and break-glass for good.
const largestSeq = 1 << 53

// lost is a verified receipt that the journal lacks.
type lost struct {
	wire.Envelope
	receipt *wire.Receipt
}

type replayer struct {
	*site
	Replayed
	crew     *upkeep.Crew
	verdicts map[string]bool
	now      time.Time
}

// Replay does again, on a restored database, what its workers had signed receipts for. Verdicts says, by request id,
// whether a row that a replay found doubtful is the erased person's. It needs a worker's full configuration.
func Replay(ctx context.Context, config Config, verdicts map[string]bool) (Replayed, error) {
	return atSite(ctx, config, func(s *site) (Replayed, error) {
		c, err := s.client()
		if err != nil {
			return Replayed{}, err
		}
		defer c.Close()
		r := &replayer{site: s, verdicts: verdicts}
		err = r.run(ctx, c)
		return r.Replayed, err
	})
}

func (r *replayer) run(ctx context.Context, c *client.Client) error {
	source, err := r.prepare(ctx, c)
	if err != nil {
		return err
	}
	missing, err := r.findLost(ctx, c)
	if err != nil {
		return err
	}
	r.Receipts = len(missing)
	slices.SortStableFunc(missing, func(a, b lost) int { return a.receipt.Time.Compare(b.receipt.Time) })
	// Workers unblock when the head is back in the journal, so it goes last, and only if all else is in order.
	var head []lost
	if i := slices.IndexFunc(missing, func(l lost) bool { return source.Head != nil && l.ID == source.Head.ReceiptID }); i >= 0 {
		head = []lost{missing[i]}
		missing = slices.Delete(missing, i, i+1)
	}
	if err := r.apply(ctx, missing); err != nil || len(r.Unresolved) > 0 {
		return err
	}
	if err := r.apply(ctx, head); err != nil || len(r.Unresolved) > 0 {
		return err
	}
	if err := r.checkHead(ctx, source.Head); err != nil {
		return fmt.Errorf("the control plane did not hand over its newest receipt: %w", err)
	}
	return r.finish(ctx, c)
}

func (r *replayer) prepare(ctx context.Context, c *client.Client) (source wire.SourceState, err error) {
	m, err := r.approvedManifest()
	if err != nil {
		return source, err
	}
	if err := r.migrate(ctx); err != nil {
		return source, err
	}
	v, err := vault.Open(ctx, r.vaultConfig())
	if err == nil || errors.Is(err, vault.ErrNotCreated) {
		v, source, err = r.enrol(ctx, c, v)
	}
	if err != nil {
		return source, err
	}
	// The replay refreshes views itself, and leaves the steps beyond the database to the workers.
	engine := r.engine(m, v, func(context.Context, pgx.Tx) error { return nil })
	r.crew = &upkeep.Crew{DB: r.db, Vault: v, Journal: engine.Journal, Engine: engine, Log: r.Logger, Ready: true}
	if _, err := engine.Plan(ctx); err != nil {
		return source, err
	}
	if _, err := syncHolds(ctx, c, v, source.HoldsVersion); err != nil {
		return source, err
	}
	return source, r.db.QueryRow(ctx, "SELECT now()").Scan(&r.now)
}

func (r *replayer) findLost(ctx context.Context, c *client.Client) ([]lost, error) {
	key := r.crew.Vault.Identity().Signing.Public().(ed25519.PublicKey)
	var missing []lost
	forged, listed := 0, map[string]bool{}
	for after, more := "", true; more; {
		page, err := c.Receipts(ctx, after)
		if err != nil {
			return nil, err
		}
		after, more = page.Next, page.Next != "" && len(page.Receipts) > 0
		var signed []lost
		var ids []string
		for _, envelope := range page.Receipts {
			receipt, err := envelope.Signed.Verify(key)
			if err != nil || receipt.SourceID != r.crew.Vault.SourceID() || envelope.Seq > largestSeq {
				forged++
				continue
			}
			envelope.ID = receipt.ID
			signed, ids = append(signed, lost{envelope, receipt}), append(ids, receipt.ID)
		}
		var present map[string]wire.Envelope
		if err := r.readOnly(ctx, func(tx pgx.Tx) (err error) { present, err = journal.Find(ctx, tx, ids); return err }); err != nil {
			return nil, err
		}
		for _, l := range signed {
			if _, found := present[l.ID]; !found && !listed[l.ID] {
				listed[l.ID], missing = true, append(missing, l)
			}
		}
	}
	if forged > 0 {
		r.Unresolved = append(r.Unresolved, fmt.Sprintf("%d receipts from the control plane were not signed by this source's workers, "+
			"and were not acted on; a genuine one may have been altered", forged))
	}
	return missing, nil
}

// apply replays receipts in order, erasures in batches.
func (r *replayer) apply(ctx context.Context, missing []lost) error {
	for len(missing) > 0 {
		n := 1
		for n < min(len(missing), r.BatchSize) && erased(missing[n].receipt) == erased(missing[0].receipt) {
			n++
		}
		if erased(missing[0].receipt) {
			r.eraseAgain(ctx, missing[:n])
		} else if err := r.crew.Transact(ctx, func(tx pgx.Tx) error { return r.redo(ctx, tx, missing[:n]) }); err != nil {
			return err
		}
		missing = missing[n:]
	}
	return ctx.Err()
}

func erased(receipt *wire.Receipt) bool {
	return receipt.Kind == wire.KindErasure && receipt.Erasure.Outcome != wire.NotFound && receipt.Erasure.Outcome != wire.Rehearsed
}

func (r *replayer) note(l lost) *journal.Note {
	note, err := r.crew.Journal.OpenNote(l.ID, l.Replay)
	if len(l.Replay) == 0 || err == nil && note.Until.Before(r.now) {
		err = errors.New("it is older than the backup horizon, so whom it was for is no longer known; restore a newer backup")
	}
	if err != nil {
		r.Unresolved = append(r.Unresolved, fmt.Sprintf("%s receipt %s: %v", l.receipt.Kind, l.ID, err))
		return nil
	}
	return note
}

func (r *replayer) eraseAgain(ctx context.Context, erasures []lost) {
	var jobs []erase.Job
	for _, l := range erasures {
		if note := r.note(l); note != nil {
			replay := &erase.Replay{Envelope: l.Envelope, Receipt: l.receipt, Note: note}
			if same, decided := r.verdicts[l.receipt.RequestID]; decided {
				replay.Same = &same
			}
			jobs = append(jobs, erase.Job{ID: l.ID, RequestID: l.receipt.RequestID, SubjectID: note.SubjectID, Replay: replay})
		}
	}
	for _, result := range r.crew.Engine.Erase(ctx, jobs) {
		switch {
		case result.Setback != nil && result.Setback.Code == wire.SetbackAmbiguous:
			r.Unresolved = append(r.Unresolved, fmt.Sprintf("request %s: %s; look at it, and pass --same %[1]s or --different %[1]s",
				result.Job.RequestID, result.Setback.Reason))
		case result.Setback != nil:
			r.Unresolved = append(r.Unresolved, fmt.Sprintf("request %s: %s", result.Job.RequestID, result.Setback.Reason))
		case result.Erasure == nil: // another replay was quicker
		case result.Erasure.Outcome == wire.NotFound:
			r.Absent++
		default:
			r.Erased++
		}
	}
}

// redo repeats what is not an erasure. A receipt that changed nothing here only goes back into the journal.
func (r *replayer) redo(ctx context.Context, tx pgx.Tx, receipts []lost) error {
	var restored []wire.Envelope
	var parcels []uuid.UUID
	var noticed []string
	for _, l := range receipts {
		var err error
		switch receipt := l.receipt; receipt.Kind {
		case wire.KindShred:
			if len(r.Unresolved) > 0 { // its parcel may be one that is still to be written again
				continue
			}
			parcels = append(parcels, uuid.MustParse(receipt.Shred.ParcelID))
		case wire.KindStep:
			if len(r.Unresolved) > 0 { // its erasure may be one that is still to be done again
				continue
			}
			// What lies outside was not restored. A step whose objects are locked still has work, when the lock ends.
			if result := receipt.Step.Result; result != nil && result.Retained == 0 {
				err = outside.Forget(ctx, tx, receipt.RequestID, *receipt.Step)
			}
		case wire.KindNotice:
			noticed = append(noticed, receipt.RequestID)
		case wire.KindHoldPlaced:
			note := r.note(l)
			if note == nil {
				continue
			}
			err = r.crew.Vault.PlaceHold(ctx, tx, vault.Hold{ID: receipt.Hold.HoldID, SubjectID: note.SubjectID, Author: receipt.Hold.By, Reason: note.Reason})
		case wire.KindHoldReleased:
			if _, err = vault.ReleaseHold(ctx, tx, receipt.Hold.HoldID); errors.Is(err, vault.ErrNoSuchHold) {
				err = nil
			}
		default:
		}
		if err != nil {
			return err
		}
		restored = append(restored, l.Envelope)
	}
	if err := vault.SettleNoticesOf(ctx, tx, noticed); err != nil {
		return err
	}
	labels, err := vault.Unshredded(ctx, tx, parcels)
	if err == nil && len(labels) > 0 {
		_, err = r.crew.ShredParcels(ctx, tx, labels) // the control plane has their receipts
		r.Shredded += len(labels)
	}
	if err != nil {
		return err
	}
	return journal.Restore(ctx, tx, restored...)
}

// finish does what has fallen due, and records the replay.
func (r *replayer) finish(ctx context.Context, c *client.Client) error {
	if err := errors.Join(r.crew.Shred(ctx), r.crew.CleanUp(ctx), r.crew.FollowUp(ctx)); err != nil {
		return err
	}
	var cleanups, steps int
	if err := r.db.QueryRow(ctx, `SELECT count(*), (SELECT count(*) FROM vilop.steps) FROM vilop.parcels p
		WHERE cleanup_at IS NOT NULL AND `+appschema.NotHeld).Scan(&cleanups, &steps); err != nil {
		return err
	}
	if cleanups+steps > 0 {
		r.Unresolved = append(r.Unresolved, fmt.Sprintf("%d cleanups after a shred and %d steps have yet to succeed", cleanups, steps))
	}
	if r.Receipts == 0 {
		return nil
	}
	err := pgx.BeginFunc(ctx, r.db, func(tx pgx.Tx) error {
		done := &wire.Replay{Erased: r.Erased, Shredded: r.Shredded, Absent: r.Absent}
		_, err := r.crew.Journal.Append(ctx, tx, 0, journal.Entry{Receipt: wire.Receipt{Kind: wire.KindReplay, Replay: done}})
		return err
	})
	if err != nil {
		return err
	}
	return r.flush(ctx, c, r.crew.Journal)
}
