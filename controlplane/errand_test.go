package controlplane

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/courier"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/wire"
)

// errands takes the errands of some kinds, and waits for the first if wait is set.
func (w *worker) errands(wait bool, kinds ...wire.ErrandKind) []wire.Errand {
	ask := wire.ErrandRequest{Kinds: kinds}
	if wait {
		ask.WaitSeconds = 30
	}
	return fetch[wire.Errands](w.client, "POST", wire.PathErrands, ask).Errands
}

func (w *worker) answer(result wire.ErrandResult) {
	w.t.Helper()
	equal(w.t, "the status of a result", w.call("POST", wire.PathErrandResult, result).status, 204)
}

func TestAnErrandIsOfferedUntilItEndsAndEndsOnce(t *testing.T) {
	o, w := newShop(t, Config{RetryBackoff: time.Millisecond}, 0)
	other := o.newWorker("other")
	outcomes := make(chan courier.Outcome, 4)
	o.courier.Handlers["greet"] = func(_ context.Context, _ *erasure.Set, outcome courier.Outcome) error {
		outcomes <- outcome
		return nil
	}
	var tenant, source uid.ID
	must.Succeed(t, o.db.Pool.QueryRow(t.Context(), "SELECT tenant_id, id FROM control.sources WHERE id = $1", w.source).Scan(&tenant, &source))
	about := uid.New()
	send := func() (id uid.ID) {
		must.Succeed(t, o.store.Update(t.Context(), tenant, func(tx *chain.Tx) (err error) {
			id, err = courier.Send(tx, courier.Errand{Source: source, Kind: "greet", About: about, Body: "MARKER", Lifetime: time.Hour})
			return err
		}))
		return id
	}
	id := send().String()
	equal(t, "a body in the clear", strings.Contains(o.db.Dump(), "4d41524b4552"), false)
	equal(t, "errands for a worker that does not know the kind", len(w.errands(false, "wave")), 0)
	equal(t, "errands for another source", len(other.errands(false, "greet")), 0)
	equal(t, "the body", string(w.errands(false, "greet")[0].Body), `"MARKER"`)
	equal(t, "errands while it is out", len(w.errands(false, "greet")), 0)

	other.answer(wire.ErrandResult{ID: id, Status: wire.ErrandRefused})
	w.answer(wire.ErrandResult{ID: id, Status: wire.ErrandFailed, Reason: "busy"})
	equal(t, "the errand after a failure", w.errands(true, "greet")[0].ID, id)
	for range 2 {
		w.answer(wire.ErrandResult{ID: id, Status: wire.ErrandDone, Answer: jsontext.Value("7")})
	}
	equal(t, "outcomes", len(outcomes), 1)
	if got := <-outcomes; got.Status != wire.ErrandDone || got.About != about || string(got.Answer) != "7" {
		t.Errorf("the outcome is %+v", got)
	}

	w.answer(wire.ErrandResult{ID: send().String(), Status: wire.ErrandFailed, Reason: "no mail server"})
	o.db.Run("UPDATE control.errands SET expires_at = now()")
	if got := <-outcomes; got.Status != courier.Expired || got.Reason != "no mail server" {
		t.Errorf("the outcome is %+v", got)
	}
}
