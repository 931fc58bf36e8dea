package controlplane

import (
	"crypto/sha256"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

type holdStatus struct {
	ID             string   `json:"id"`
	Salt           string   `json:"salt"`
	Enforced       bool     `json:"enforced"`
	PendingSources []string `json:"pending_sources"`
	ErasureStarted bool     `json:"erasure_started"`
}

func (c client) hold(subject string) holdStatus {
	c.t.Helper()
	return fetch[holdStatus](c, "POST", "/v1/holds", object{"subject_id": subject, "reason": "Case 12 against " + subject, "author": "Legal"})
}

func (c client) release(id string) {
	c.t.Helper()
	fetch[holdStatus](c, "POST", "/v1/holds/"+id+"/release", object{"reason": "Case closed"})
}

func TestHoldsStopRequestsUntilTheLastIsReleased(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	id := o.erase("1").ID
	first, second, ahead := o.hold("1"), o.hold("1"), o.hold("2")
	equal(t, "erasure started", first.ErasureStarted, false)
	later := fetch[status](o.client, "POST", "/v1/erasures", object{"subject_id": "2", "cooldown_seconds": 3600})
	equal(t, "a new request's state", later.State, "ON_HOLD")

	o.release(first.ID)
	o.release(first.ID)
	o.release(ahead.ID)
	o.wantState(later.ID, "WAITING_COOLDOWN")
	w.wantNoTask()
	holds := fetch[wire.Holds](w.client, "GET", wire.PathHolds, nil)
	if holds.Version != 5 || !slices.Equal(holds.Holds, []wire.Hold{{ID: second.ID, SubjectID: "1"}}) {
		t.Errorf("holds = %+v", holds)
	}

	o.release(second.ID)
	w.finish(deleted)
	equal(t, "history", o.history(id), "requested>QUEUED held>ON_HOLD released>QUEUED leased>EXECUTING receipt.erasure>HARD_DELETED")
	events := o.audit()
	placed := events[slices.IndexFunc(events, func(e ledger.Event) bool { return e.Type == ledger.HoldPlaced })]
	equal(t, "the digest of the grounds", placed.ReasonDigest, sha256.Sum256([]byte(first.Salt+"\nLegal\nCase 12 against 1")))
}

func TestAHoldSaysWhatItCameTooLateForAndWhoEnforcesIt(t *testing.T) {
	o, shop := newShop(t, Config{}, 0)
	crm := o.newWorker("crm")
	id := o.erase("1").ID
	_, task := shop.take()
	hold := o.hold("1")
	equal(t, "erasure started", hold.ErasureStarted, true)
	crm.wantNoTask()
	shop.deliver(shop.erased(task, deleted))
	o.wantState(id, "ON_HOLD")

	pending := func(want string) {
		t.Helper()
		got := fetch[holdStatus](o.client, "GET", "/v1/holds/"+hold.ID, nil)
		equal(t, "pending sources", strings.Join(got.PendingSources, " "), want)
		equal(t, "enforced", got.Enforced, want == "")
	}
	version := shop.beat(wire.Heartbeat{Worker: "slow", Status: wire.WorkerReady}).HoldsVersion
	shop.beat(wire.Heartbeat{Worker: "quick", Status: wire.WorkerReady, HoldsVersion: version})
	pending("crm shop")
	shop.beat(wire.Heartbeat{Worker: "slow", Status: wire.WorkerReady, HoldsVersion: version})
	pending("crm")
	crm.beat(wire.Heartbeat{Worker: "w", Status: wire.WorkerBlocked, HoldsVersion: version})
	pending("")
}

func TestARetryCannotGetPastAHold(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	id := o.erase("1").ID
	w.stumble(wire.Setback{Code: wire.SetbackRefused})
	o.hold("1")
	equal(t, "state", o.act(id, "retry").State, "ON_HOLD")
	w.wantNoTask()
}

func TestATaskThatComesBackHeldIsOfferedAgainWithoutNoise(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	id := o.erase("1").ID
	held := wire.Setback{Code: wire.SetbackHeld, Reason: "held in the VPC", RetryAfterSeconds: 1}
	w.stumble(held)
	equal(t, "reason", o.wantState(id, "ON_HOLD").Reason, "held in the VPC")

	held.RetryAfterSeconds = 3600
	w.stumble(held) // offered after its pause
	w.wantNoTask()
	o.release(o.hold("01").ID) // the worker may know this as the same subject
	w.stumble(held)
	w.wantNoTask()
	release := w.sign(wire.Receipt{Kind: wire.KindHoldReleased, Hold: &wire.HoldChange{HoldID: uuid.NewString(), By: "Legal"}})
	release.SubjectID = "1"
	w.deliver(release)
	w.finish(deleted)

	equal(t, "history", o.history(id), "requested>QUEUED leased>EXECUTING set_back>ON_HOLD receipt.erasure>HARD_DELETED")
	events := o.audit()
	equal(t, "the release's pseudonym", events[len(events)-2].Subject, events[len(events)-1].Subject)
}

func TestHoldsAreListed(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	a, b, c := o.hold("1").ID, o.hold("2").ID, o.hold("1").ID
	o.release(b)
	for query, want := range map[string][]string{"": {c, b, a}, "&status=active": {c, a}, "&status=released": {b}, "&subject_id=1": {c, a}} {
		var ids []string
		for after := ""; after != "&after="; {
			page := fetch[struct {
				Holds []holdStatus `json:"holds"`
				Next  string       `json:"next"`
			}](o.client, "GET", "/v1/holds?limit=1"+query+after, nil)
			ids, after = append(ids, page.Holds[0].ID), "&after="+page.Next
		}
		equal(t, query, strings.Join(ids, " "), strings.Join(want, " "))
	}
}
