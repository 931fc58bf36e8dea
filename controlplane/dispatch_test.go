package controlplane

import (
	"testing"
	"time"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/internal/wire"
)

func (w *worker) expire(lease wire.Lease) {
	w.db.Run("UPDATE control.leases SET expires_at = now() WHERE id = $1", lease.ID)
	pgtest.Eventually(w.t, "the lease to be swept", func() bool {
		return w.db.Text("SELECT count(*) FROM control.leases WHERE id = $1", lease.ID) == "0"
	})
}

func (w *worker) renew(lease wire.Lease) []string {
	return fetch[wire.Renewed](w.client, "POST", wire.PathRenew, wire.Renewal{LeaseID: lease.ID}).TaskIDs
}

func TestLeasesAreRenewedExpireAndAreFenced(t *testing.T) {
	o, w := newShop(t, Config{RetryBackoff: time.Millisecond}, 0)
	id := o.erase("1").ID
	o.erase("2")
	first := w.lease(10, 0)
	w.wantNoTask()
	w.deliver(w.erased(first.Tasks[1], deleted))

	o.db.Run("UPDATE control.leases SET expires_at = now() + interval '30 seconds'")
	if held := w.renew(first); len(held) != 1 || held[0] != first.Tasks[0].ID {
		t.Errorf("the lease holds %v", held)
	}
	o.db.Want("SELECT expires_at > now() + interval '31 seconds' FROM control.leases", "t")

	w.expire(first)
	equal(t, "tasks of an expired lease", len(w.renew(first)), 0)
	o.refused(409, "already_started", "POST", "/v1/erasures/"+id+"/cancel", nil)
	second, task := w.take()
	if task.ID != first.Tasks[0].ID || second.ID == first.ID {
		t.Errorf("leased again as %+v", second)
	}
	w.setBack(first, wire.Setback{Code: wire.SetbackRefused})
	if got := o.wantState(id, "EXECUTING").Sources[0]; got.Status != "leased" || got.Attempts != 1 {
		t.Errorf("after a stale setback: %+v", got)
	}
}

func TestAttemptsEndInFailureAndALateReceiptStillSettles(t *testing.T) {
	o, w := newShop(t, Config{RetryBackoff: time.Millisecond, MaxAttempts: 3}, 0)
	id := o.erase("1").ID
	lease, task := w.take()
	w.expire(lease)
	w.stumble(wire.Setback{Code: "from a newer worker"})
	o.refused(409, "not_failed", "POST", "/v1/erasures/"+id+"/retry", nil)
	w.stumble(wire.Setback{Code: wire.SetbackError, Reason: "public.orders: lock\x00 timeout"})
	equal(t, "reason", o.wantState(id, "FAILED").Reason, "public.orders: lock timeout")
	o.refused(409, "already_started", "POST", "/v1/erasures/"+id+"/cancel", nil)
	w.wantNoTask()

	w.deliver(w.erased(task, deleted))
	equal(t, "history", o.history(id), "requested>QUEUED leased>EXECUTING set_back>FAILED receipt.erasure>HARD_DELETED")
	o.audit()
}

func TestAnErrorIsNotOfferedBeforeItsPause(t *testing.T) {
	o, w := newShop(t, Config{RetryBackoff: time.Hour}, 0)
	id := o.erase("1").ID
	w.stumble(wire.Setback{Code: wire.SetbackError})
	w.wantNoTask()
	o.wantState(id, "EXECUTING")
}

func TestCancelIsRefusedExactlyWhenAWorkerMayHaveStarted(t *testing.T) {
	o, w := newShop(t, Config{RetryBackoff: time.Hour}, 0)
	for i, c := range []struct {
		setback     wire.Setback
		state       string
		cancellable bool
	}{
		{wire.Setback{Code: wire.SetbackPostponed}, "QUEUED", true},
		{wire.Setback{Code: wire.SetbackPostponed, Started: true}, "EXECUTING", false},
		{wire.Setback{Code: wire.SetbackHeld}, "ON_HOLD", true},
		{wire.Setback{Code: wire.SetbackHeld, Started: true}, "ON_HOLD", false},
		{wire.Setback{Code: wire.SetbackIneligible}, "FAILED", true},
		{wire.Setback{Code: wire.SetbackRefused, Started: true}, "FAILED", false},
		{wire.Setback{Code: wire.SetbackError}, "EXECUTING", false},
	} {
		id := o.erase(string(rune('a' + i))).ID
		lease, _ := w.take()
		o.refused(409, "already_started", "POST", "/v1/erasures/"+id+"/cancel", nil)
		c.setback.RetryAfterSeconds = 3600
		w.setBack(lease, c.setback)
		o.wantState(id, c.state)
		if c.cancellable {
			equal(t, "state", o.act(id, "cancel").State, "CANCELLED")
			equal(t, "state when cancelled twice", o.act(id, "cancel").State, "CANCELLED")
		} else {
			o.refused(409, "already_started", "POST", "/v1/erasures/"+id+"/cancel", nil)
		}
	}
	o.audit()
}

func TestAFailedRequestGivesWayToANewOne(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	failed := o.erase("1").ID
	w.stumble(wire.Setback{Code: wire.SetbackRefused})
	next := o.erase("1").ID
	contains(t, "detail", o.refused(409, "superseded", "POST", "/v1/erasures/"+failed+"/retry", nil), next)
	o.act(next, "cancel")
	equal(t, "attempts after a retry", o.act(failed, "retry").Sources[0].Attempts, 0)
	equal(t, "the request leased", w.finish(deleted).RequestID, failed)
}

func TestTwoSourcesSettleTogether(t *testing.T) {
	o, shop := newShop(t, Config{}, 0)
	id := o.erase("1").ID
	crm := o.newWorker("crm") // added after the request, and still asked
	shop.finish(vaulted("p"))
	o.wantState(id, "EXECUTING")
	crm.stumble(wire.Setback{Code: wire.SetbackRefused, Reason: "public.leads"})
	equal(t, "reason", o.wantState(id, "FAILED").Reason, "public.leads")
	o.act(id, "retry")
	shop.wantNoTask()
	crm.finish(deleted)
	o.wantState(id, "VAULTED")
	o.audit()
}

func TestASourceAddedAfterAFailureWaitsForTheRetry(t *testing.T) {
	o, shop := newShop(t, Config{}, 0)
	id := o.erase("1").ID
	shop.stumble(wire.Setback{Code: wire.SetbackRefused, Reason: "public.orders"})
	crm := o.newWorker("crm")
	crm.wantNoTask()
	equal(t, "reason", o.wantState(id, "FAILED").Reason, "public.orders")
	o.act(id, "retry")
	shop.finish(deleted)
	crm.finish(deleted)
	o.wantState(id, "HARD_DELETED")
}

func TestRequestsSettleWithoutARetiredSource(t *testing.T) {
	o, typo := newShop(t, Config{}, 0)
	orphan := fetch[status](o.client, "POST", "/v1/erasures", object{"identifiers": object{"phone": "+91 98765 43210"}}).ID
	id := o.erase("1").ID
	o.newWorker("crm").finish(deleted)
	must.Succeed(t, o.RetireSource(t.Context(), "acme", "shop"))

	equal(t, "the task", o.wantState(id, "HARD_DELETED").Sources[1].Status, "withdrawn")
	contains(t, "reason", o.wantState(orphan, "FAILED").Reason, "retired")
	typo.refused(401, "unauthorized", "GET", wire.PathSession, nil)
	equal(t, "sources of a new request", len(o.get(o.erase("2").ID).Sources), 1)
	o.audit()
}

// waiting starts a long poll, and returns once it has looked for tasks. The channel is closed when it ends.
func (w *worker) waiting(poll func()) <-chan struct{} {
	before := w.stateReads.Load()
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		poll()
	}()
	pgtest.Eventually(w.t, "the poll to wait", func() bool { return w.stateReads.Load() > before })
	return ended
}

func TestALongPollIsWokenAcrossPlanesAndEndsAtShutdown(t *testing.T) {
	// With timers this slow, only a notification can end a poll early.
	o, w := newShop(t, Config{TimerInterval: time.Hour}, 0)
	other := client{serve(t, o.db, Config{TimerInterval: time.Hour}), o.token}
	early := func(cause func()) (lease wire.Lease) {
		t.Helper()
		ended := w.waiting(func() { lease = w.lease(1, 30) })
		cause()
		select {
		case <-ended:
		case <-time.After(wire.MaxWait - 10*time.Second):
			t.Error("the poll ran its full length")
			<-ended
		}
		return lease
	}
	equal(t, "tasks", len(early(func() { other.erase("1") }).Tasks), 1)
	equal(t, "holds version", early(func() { other.hold("2") }).State.HoldsVersion, 1)
	equal(t, "tasks at shutdown", len(early(o.stop).Tasks), 0)
}

func TestTheSummaryShowsLiveWorkers(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	w.beat(wire.Heartbeat{Worker: "a", Status: wire.WorkerBlocked, Reason: "public.users has a new column"})
	w.beat(wire.Heartbeat{Worker: "b", Status: wire.WorkerReady, Alarm: "entry 7"})
	workers := o.summary().Workers
	if len(workers) != 2 || workers[0]["status"] != "blocked" || workers[0]["reason"] != "public.users has a new column" ||
		workers[1]["source"] != "shop" || workers[1]["reason"] != "" || workers[1]["alarm"] != "entry 7" {
		t.Errorf("workers = %v", workers)
	}
	w.beat(wire.Heartbeat{Worker: "a", Status: wire.WorkerStopped})
	o.db.Run("UPDATE control.workers SET seen_at = now() - interval '31 seconds' WHERE name = 'b'")
	equal(t, "workers", len(o.summary().Workers), 0)
}

func (w *worker) beat(heartbeat wire.Heartbeat) wire.SourceState {
	return fetch[wire.SourceState](w.client, "POST", wire.PathHeartbeat, heartbeat)
}
