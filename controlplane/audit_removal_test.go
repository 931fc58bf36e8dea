package controlplane

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/vilop/vilop/controlplane/internal/audit"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

// awaitDetails waits until so many events have details. Unlike an export, it does not itself bring a removal about.
func (o org) awaitDetails(want int) {
	o.t.Helper()
	pgtest.Eventually(o.t, strconv.Itoa(want)+" events with details", func() bool {
		return strings.TrimSpace(o.db.Text("SELECT count(details) FROM control.audit_events")) == strconv.Itoa(want)
	})
}

func (o org) holdOn(subject string) (release func()) {
	id := fetch[status](o.client, "POST", "/v1/holds", object{"subject_id": subject, "reason": "Suit", "author": "Legal"}).ID
	return func() { fetch[object](o.client, "POST", "/v1/holds/"+id+"/release", nil) }
}

func TestOnlyAnErasureThatSettlesRemovesDetails(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	granted := happened("1", ledger.ConsentGranted, "42", time.Hour)
	o.record(granted, happened("2", ledger.DataShared, "42", -time.Minute), happened("3", ledger.DataAccessed, "43", time.Hour))

	for _, outcome := range []wire.Outcome{wire.Rehearsed, wire.NotFound} {
		fetch[status](o.client, "POST", "/v1/erasures", object{"subject_id": "42", "shadow": true})
		w.finish(wire.Erasure{Outcome: outcome})
	}
	o.erase("42")
	w.finish(wire.Erasure{Outcome: wire.Rehearsed}) // the worker only rehearses
	o.act(o.erase("42").ID, "cancel")
	request := o.erase("42")
	w.stumble(wire.Setback{Code: wire.SetbackRefused})
	o.wantState(request.ID, "FAILED")
	o.wantFates("42", "kept kept")

	o.act(request.ID, "retry")
	step := wire.Step{Kind: "vendor", Target: "crm"}
	w.finish(wire.Erasure{Outcome: wire.HardDeleted, Steps: []wire.Step{step}})
	o.wantFates("42", "kept kept")
	w.deliver(w.sign(wire.Receipt{Kind: wire.KindStep, RequestID: request.ID, Step: &step}))
	o.awaitDetails(1)
	o.wantFates("42", "erasure erasure")
	o.wantFates("43", "kept")
	got := o.trail("42")
	equal(t, "the tombstone's erasure", got.History[0].Removed.ErasureID, request.ID)
	equal(t, "consents and processors", len(got.Consents)+len(got.Processors), 0)

	o.setAudit(func(s *ledger.AuditSettings) { s.EraseOnWithdrawal = []string{"account"} })
	late := o.record(granted, happened("4", ledger.ConsentWithdrawn, "42", time.Minute), happened("5", ledger.ConsentGranted, "42", -time.Second))
	equal(t, "a repeat", late[0], recordedEvent{Seq: got.History[0].Seq, Existing: true, Removed: "erasure"})
	equal(t, "an event from before the erasure", late[1], recordedEvent{Seq: late[1].Seq, Removed: "erasure"})
	o.refused(422, "event_id_reused", "POST", eventsAt, happened("1", ledger.ConsentGranted, "43", 0))
	o.wantFates("42", "erasure erasure erasure kept")
	equal(t, "the consents of her new life", len(o.trail("42").Consents), 1)

	o.erase("42")
	w.finish(wire.Erasure{Outcome: wire.NotFound})
	o.wantFates("42", "erasure erasure erasure erasure")
}

func TestAnErasureByEmailRemovesDetailsOnceEverySourceHasFinished(t *testing.T) {
	o, shop := newShop(t, Config{}, 0)
	crm := o.newWorker("crm")
	o.record(happened("1", ledger.DataAccessed, "42", time.Hour))
	request := fetch[status](o.client, "POST", "/v1/erasures", object{"identifiers": object{"email": "priya@example.com"}})
	_, task := shop.take()
	envelope := shop.erased(task, vaulted("p1"))
	envelope.SubjectID = "42"
	shop.deliver(envelope)
	o.wantFates("42", "kept")
	crm.finish(wire.Erasure{Outcome: wire.NotFound})
	equal(t, "the request's subject", o.wantState(request.ID, "VAULTED").SubjectID, "")
	o.wantFates("42", "erasure")

	o.record(happened("2", ledger.DataAccessed, "42", -time.Second))
	shop.deliver(shop.sign(wire.Receipt{Kind: wire.KindShred, RequestID: request.ID, Shred: &wire.Shred{ParcelID: "p1"}}))
	o.wantState(request.ID, "SHREDDED")
	o.wantFates("42", "erasure kept")
}

func TestAnErasureCoversTheWorkersSpellingOfHerIDToo(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	o.record(happened("1", ledger.DataAccessed, "42", time.Hour), happened("2", ledger.DataAccessed, "042", time.Hour))
	o.erase("042")
	_, task := w.take()
	envelope := w.erased(task, deleted)
	envelope.SubjectID = "42"
	w.deliver(envelope)
	o.wantFates("42", "erasure")
	o.wantFates("042", "erasure")
}

func TestAnErasureForInactivityRemovesALongHistoryInOneTenant(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	o.newOrg("other", 0).record(happened("1", ledger.DataAccessed, "42", time.Hour))
	o.record(accesses("e", audit.MaxBatch+1, only("42"), time.Hour)...)
	var envelopes []wire.Envelope
	for _, id := range []string{"01900000-0000-7000-8000-000000000001", "01900000-0000-7000-8000-000000000002"} {
		envelope := w.erased(wire.Task{RequestID: id}, wire.Erasure{Outcome: wire.Anonymized, Origin: wire.OriginInactivity})
		envelope.SubjectID = "42"
		envelopes = append(envelopes, envelope)
	}
	equal(t, "verdicts", w.send(envelopes...), "accepted accepted")
	o.awaitDetails(1)
	o.wantFates("42", strings.TrimSpace(strings.Repeat("erasure ", audit.MaxBatch+1)))
	equal(t, "removals still due", strings.TrimSpace(o.db.Text("SELECT count(due_at) FROM control.erased_subjects")), "0")
}

func TestAHoldOnEitherSideStopsRemoval(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	o.record(happened("1", ledger.DataAccessed, "42", time.Hour))
	o.erase("42")
	_, task := w.take()
	release := o.holdOn("42")
	w.deliver(w.erased(task, deleted))
	o.record(happened("2", ledger.ConsentGranted, "42", time.Hour))
	o.wantFates("42", "kept kept")
	if got := o.trail("42"); !got.Held || len(got.Consents) > 0 {
		t.Errorf("held = %v, consents = %v; want true and none", got.Held, got.Consents)
	}

	change := func(kind wire.ReceiptKind, id string) {
		envelope := w.sign(wire.Receipt{Kind: kind, Hold: &wire.HoldChange{HoldID: id}})
		envelope.SubjectID = "42"
		w.deliver(envelope)
	}
	change(wire.KindHoldPlaced, "a")
	change(wire.KindHoldReleased, "b")
	change(wire.KindHoldPlaced, "b")
	release()
	o.wantFates("42", "kept kept")
	change(wire.KindHoldReleased, "a")
	o.awaitDetails(0)

	release = o.holdOn("42")
	equal(t, "a late event under a hold", o.record(happened("3", ledger.DataAccessed, "42", time.Hour))[0].Removed, "")
	release()
	o.awaitDetails(0)
	o.wantFates("42", "erasure erasure erasure")
}

func TestRetentionRemovesByCategory(t *testing.T) {
	o, _ := newShop(t, Config{TimerInterval: 20 * time.Millisecond}, 0)
	o.newOrg("other", 0).record(happened("1", ledger.DataAccessed, "42", 40*aDay))
	release := o.holdOn("held")
	o.record(happened("h", ledger.DataAccessed, "held", 400*aDay))
	o.record(accesses("e", audit.MaxBatch+1, strconv.Itoa, 40*aDay)...)
	o.record(
		happened("1", ledger.DataAccessed, "her", 31*aDay), happened("2", ledger.DataAccessed, "her", 29*aDay),
		happened("3", ledger.DataCorrected, "her", 360*aDay), happened("4", ledger.DataCorrected, "her", 370*aDay),
		happened("5", ledger.ConsentGranted, "her", 3000*aDay), happened("6", ledger.DataShared, "her", 3000*aDay),
	)
	o.wantFates("her", "kept kept kept retention kept kept")
	o.setAudit(func(s *ledger.AuditSettings) { s.Keep["access"] = "30d" })
	o.awaitDetails(6)
	o.wantFates("her", "retention kept kept retention kept kept")
	o.wantFates("held", "kept")
	release()
	must.Succeed(t, audit.RemoveExpired(t.Context(), o.store))
	o.wantFates("held", "retention")
}

func TestDetailsAreKeptForTheLeastTimeDespiteErasure(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	o.setAudit(func(s *ledger.AuditSettings) { s.KeepAtLeast, s.Keep["access"] = "1y", "1d" })
	o.record(happened("1", ledger.ConsentGranted, "42", 400*aDay), happened("2", ledger.DataShared, "42", 300*aDay), happened("3", ledger.DataAccessed, "42", 10*aDay))
	o.erase("42")
	w.finish(deleted)
	o.awaitDetails(2)
	o.record(happened("4", ledger.DataShared, "42", 200*aDay))
	must.Succeed(t, audit.RemoveExpired(t.Context(), o.store))
	o.wantFates("42", "erasure kept kept kept")
	equal(t, "the next removal is in about 65 days", strings.TrimSpace(o.db.Text(
		"SELECT count(*) FROM control.erased_subjects WHERE due_at - now() BETWEEN '64 days' AND '67 days'")), "1")

	o.setAudit(func(s *ledger.AuditSettings) { s.KeepAtLeast = "100d" })
	o.awaitDetails(1)
	o.wantFates("42", "erasure erasure kept erasure")
}
