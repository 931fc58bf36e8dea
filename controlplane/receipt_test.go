package controlplane

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

func (w *worker) stepped(request, target, failure string) wire.Envelope {
	return w.sign(wire.Receipt{Kind: wire.KindStep, RequestID: request, Step: &wire.Step{Kind: wire.StepRefreshView, Target: target, Error: failure}})
}

func (w *worker) noticed(request string, result wire.NoticeResult) wire.Envelope {
	return w.sign(wire.Receipt{Kind: wire.KindNotice, RequestID: request, Notice: &wire.Notice{Result: result}})
}

func (w *worker) shredded(request, parcel string) wire.Envelope {
	return w.sign(wire.Receipt{Kind: wire.KindShred, RequestID: request, Shred: &wire.Shred{ParcelID: parcel}})
}

func (w *worker) session() wire.Session {
	return fetch[wire.Session](w.client, "GET", wire.PathSession, nil)
}

type storedReceipt struct {
	Event      int64  `json:"event"`
	SigningKey []byte `json:"signing_key"`
	wire.SignedReceipt
}

func (c client) receipts(id string) []storedReceipt {
	return fetch[map[string][]storedReceipt](c, "GET", "/v1/erasures/"+id+"/receipts", nil)["receipts"]
}

func TestStepsKeepARequestExecuting(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	id := o.erase("1").ID
	erasure := deleted
	erasure.Steps = []wire.Step{{Kind: wire.StepRefreshView, Target: "a"}, {Kind: wire.StepRefreshView, Target: "b"}}
	w.finish(erasure)
	equal(t, "verdicts", w.send(w.stepped(id, "a", ""), w.stepped(id, "a", "old news"), w.stepped(id, "b", "timeout")), "accepted accepted accepted")
	if steps := o.wantState(id, "EXECUTING").Sources[0].Steps; !steps[0].Done || steps[0].Error != "" || steps[1].Done || steps[1].Error != "timeout" {
		t.Errorf("steps = %+v", steps)
	}
	w.wantNoTask()
	w.deliver(w.stepped(id, "b", ""))
	o.wantState(id, "HARD_DELETED")
}

func TestARequestIsShreddedWithItsLastParcel(t *testing.T) {
	o, shop := newShop(t, Config{}, 0)
	crm := o.newWorker("crm")
	id := o.erase("1").ID
	shop.finish(vaulted("logs", "books"))
	crm.finish(vaulted("kyc"))
	for _, step := range []struct {
		from    *worker
		receipt wire.Envelope
		state   string
	}{
		{shop, shop.shredded(id, "logs"), "VAULTED"},
		{crm, crm.noticed(id, wire.NoticeBounced), "VAULTED"},
		{crm, crm.shredded(id, "books"), "VAULTED"}, // not its parcel
		{crm, crm.shredded(id, "kyc"), "VAULTED"},
		{shop, shop.noticed(id, wire.NoticeLate), "NOTICE_SENT"},
		{shop, shop.shredded(id, "books"), "SHREDDED"},
		{shop, shop.noticed(id, wire.NoticeSent), "SHREDDED"},
		{shop, shop.sign(wire.Receipt{Kind: wire.KindCleanup, RequestID: id, Cleanup: &wire.Cleanup{ParcelID: "books"}}), "SHREDDED"},
	} {
		step.from.deliver(step.receipt)
		o.wantState(id, step.state)
	}
	equal(t, "receipts", len(o.receipts(id)), 10)
	o.audit()
}

func TestReceiptsArriveInAnyOrderAndAnyNumberOfTimes(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	id := o.erase("1").ID
	_, task := w.take()
	erasure, shred := w.erased(task, vaulted("p")), w.shredded(id, "p")
	equal(t, "verdict", w.send(shred), "early")
	if head := w.session().State.Head; head != nil {
		t.Errorf("head = %+v before any receipt was accepted", head)
	}
	equal(t, "verdicts", w.send(shred, erasure, erasure), "accepted accepted accepted")
	before := o.checkpoint()
	erasure.Seq = 99 // the envelope is not signed, so a repeat must not move the head
	equal(t, "verdicts", w.send(erasure, shred, w.erased(task, deleted)), "accepted accepted rejected")
	equal(t, "the ledger", o.checkpoint(), before)
	equal(t, "head", *w.session().State.Head, wire.JournalHead{Seq: 2, ReceiptID: must.Get(shred.Signed.Unverified()).ID})
	o.wantState(id, "SHREDDED")
}

func TestBadReceiptsAreRejectedAlone(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	crm := o.newWorker("crm")
	o.erase("1")
	_, task := w.take()
	_, theirs := crm.take()
	edited := w.erased(task, deleted)
	edited.Signed.Receipt = bytes.Replace(edited.Signed.Receipt, []byte("HARD_DELETED"), []byte("NOT_FOUND"), 1)
	smuggled := w.erased(task, deleted)
	smuggled.Replay, smuggled.ReplayUntil = []byte("x"), time.Now().Add(time.Hour)

	bad := []wire.Envelope{
		edited, smuggled,
		crm.erased(task, deleted),
		w.erased(theirs, deleted),
		w.erased(wire.Task{ID: task.ID, RequestID: uuid.NewString()}, deleted),
		w.erased(task, wire.Erasure{Outcome: "GONE"}),
		w.sign(wire.Receipt{ID: task.ID, Kind: wire.KindErasure, RequestID: task.RequestID}),
		w.sign(wire.Receipt{ID: task.ID, Kind: wire.KindErasure, RequestID: task.RequestID, SourceID: crm.source, Erasure: &deleted}),
		w.sign(wire.Receipt{ID: "\x00", Kind: wire.KindReplay, Replay: &wire.Replay{}}),
		w.sign(wire.Receipt{Kind: "teleport"}),
	}
	equal(t, "verdicts", w.send(append(bad, w.erased(task, deleted))...), strings.Repeat("rejected ", len(bad))+"accepted")
	got := fetch[wire.Reported](w.client, "POST", wire.PathReport, `{"receipts": [{}, {"signed": {"receipt": 7}}], "from_the_future": 1}`)
	equal(t, "verdicts on empty envelopes", got.Receipts[0].Status+got.Receipts[1].Status, wire.Rejected+wire.Rejected)
	equal(t, "receipts kept", len(o.receipts(task.RequestID)), 1)
}

func TestAnEventBindsTheReceiptAsItArrivedAndItsKey(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	id := o.erase("1").ID
	_, task := w.take()
	envelope := w.erased(task, deleted)
	canonical := `{"added_later":"<é>",` + string(envelope.Signed.Receipt[1:])
	sent := strings.TrimSuffix(string(envelope.Signed.Receipt), "}") + `,"added_later":"<é>"}`
	envelope.Signed = wire.SignedReceipt{Receipt: jsontext.Value(sent), Signature: ed25519.Sign(w.signing, []byte("vilop receipt v1\n"+canonical))}
	w.deliver(envelope)

	stored := o.receipts(id)[0]
	equal(t, "the stored receipt", string(stored.Receipt), sent)
	must.Get(stored.Verify(stored.SigningKey))
	equal(t, "the event's reference", *o.audit()[stored.Event-1].Receipt,
		ledger.ReceiptRef{Digest: sha256.Sum256([]byte(canonical)), Key: sha256.Sum256(w.keys().Signing)})
}

func TestBreakGlassAndInactivityReachTheLedger(t *testing.T) {
	o, w := newShop(t, Config{}, month)
	o.newWorker("crm")
	task, erasure := wire.Task{ID: uuid.NewString(), RequestID: uuid.NewString()}, vaulted("p")
	erasure.Origin = wire.OriginInactivity
	envelope, reason := w.erased(task, erasure), ledger.Hash{1}
	envelope.SubjectID = "77"
	opened := w.sign(wire.Receipt{Kind: wire.KindVaultOpened, RequestID: task.RequestID, Access: &wire.Access{By: "auditor", ReasonDigest: reason.String()}})
	equal(t, "verdict", w.send(opened), "early")
	equal(t, "verdicts", w.send(envelope, envelope, opened), "accepted accepted accepted")

	if got := o.wantState(task.RequestID, "VAULTED"); got.Origin != "inactivity" || got.SubjectID != "77" || len(got.Sources) != 1 {
		t.Errorf("the request = %+v", got)
	}
	equal(t, "history", o.history(task.RequestID), "requested>EXECUTING receipt.erasure>VAULTED receipt.vault_opened>VAULTED")
	events := o.audit()
	if last := events[len(events)-1]; last.By != "auditor" || last.ReasonDigest != reason {
		t.Errorf("the opening's event = %+v", last)
	}
}

func TestAReceiptForACancelledRequestIsNotHidden(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	o.newWorker("crm")
	id := o.erase("1").ID
	lease, task := w.take()
	w.setBack(lease, wire.Setback{Code: wire.SetbackPostponed})
	o.act(id, "cancel")
	w.deliver(w.erased(task, deleted))
	contains(t, "reason", o.wantState(id, "FAILED").Reason, "erased the subject all the same")
}

func TestReplayDataIsPagedAndExpires(t *testing.T) {
	o, w := newShop(t, Config{TimerInterval: 10 * time.Millisecond}, 0)
	o.erase("1")
	_, task := w.take()
	erasure, replay := deleted, []byte("encrypted")
	erasure.ReplayDigest = ledger.Hash(sha256.Sum256(replay)).String()
	first := w.erased(task, erasure)
	first.Replay, first.ReplayUntil, first.SubjectID = replay, time.Now().Add(time.Hour), "1"
	w.deliver(first)
	// Receipts large enough for a page to end on its size.
	for range 3 {
		w.deliver(w.stepped(task.RequestID, strings.Repeat("x", 1<<20), ""))
	}
	page := func(after string) wire.ReceiptPage {
		return fetch[wire.ReceiptPage](w.client, "GET", wire.PathReceipts+"?after="+after, nil)
	}
	one := page("")
	two := page(one.Next)
	if len(one.Receipts) != 3 || len(two.Receipts) != 1 || two.Receipts[0].Seq != 4 || two.Next != "" {
		t.Fatalf("pages of %d and %d, then %q", len(one.Receipts), len(two.Receipts), two.Next)
	}
	if got := one.Receipts[0]; !bytes.Equal(got.Replay, replay) || got.SubjectID != "" || !bytes.Equal(got.Signed.Receipt, first.Signed.Receipt) {
		t.Errorf("the first receipt = %+v", got)
	}

	fetch[status](o.client, "POST", "/v1/erasures", object{"subject_id": "2"}, "Idempotency-Key: old")
	fetch[status](o.client, "POST", "/v1/erasures", object{"subject_id": "3"}, "Idempotency-Key: new")
	o.db.Run(`
		UPDATE control.replays SET expires_at = now();
		UPDATE control.idempotency_keys SET created_at = now() - interval '31 days' WHERE created_at = (SELECT min(created_at) FROM control.idempotency_keys)`)
	equal(t, "expired replay data", string(page("").Receipts[0].Replay), "")
	pgtest.Eventually(t, "housekeeping", func() bool {
		return o.db.Text(`
			SELECT (SELECT count(*) FROM control.replays), (SELECT count(*) FROM control.idempotency_keys),
			       (SELECT max(size) FROM control.ledger_checkpoints) = (SELECT size FROM control.ledger_heads)`) == "0|1|t"
	})
}

func TestWorkerKeysArePinnedUntilReset(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	id := o.erase("1").ID
	_, task := w.take()
	sent, unsent, old := w.erased(task, vaulted("p")), w.shredded(id, "p"), w.keys()
	w.deliver(sent)

	old.Escrow = []byte("rewrapped")
	equal(t, "registering again", w.call("PUT", wire.PathKeys, old).status, http.StatusNoContent)
	equal(t, "escrow", string(w.session().Keys.Escrow), "rewrapped")
	w.refused(400, "invalid_request", "PUT", wire.PathKeys, wire.WorkerKeys{Signing: old.Signing, Sealing: make([]byte, 32)})
	w.refused(409, "keys_pinned", "PUT", wire.PathKeys, w.newKeys())

	must.Succeed(t, o.ResetSourceKeys(t.Context(), "acme", "shop"))
	equal(t, "keys after a reset", w.session().Keys, nil)
	equal(t, "registering new keys", w.call("PUT", wire.PathKeys, w.keys()).status, http.StatusNoContent)
	equal(t, "verdicts", w.send(sent, unsent, w.shredded(id, "p")), "accepted rejected accepted")
	for _, stored := range o.receipts(id) {
		must.Get(stored.Verify(stored.SigningKey))
	}
	var types []string
	for _, event := range o.audit() {
		if name, ok := strings.CutPrefix(string(event.Type), "source."); ok {
			types = append(types, name)
		}
	}
	equal(t, "events", strings.Join(types, " "), "created keys_registered keys_reset keys_registered")
}
