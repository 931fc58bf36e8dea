package controlplane

import (
	"bytes"
	"errors"
	"fmt"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/vilop/vilop/controlplane/internal/anchor"
	"github.com/vilop/vilop/controlplane/internal/anchor/anchortest"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/ledger"
)

func (o org) anchorState() anchor.State {
	return fetch[struct {
		Anchor anchor.State `json:"anchor"`
	}](o.client, "GET", "/v1/summary", nil).Anchor
}

func TestAnchorsNoticeARewrite(t *testing.T) {
	bucket, db := anchortest.New(t, true), pgtest.New(t)
	must.Succeed(t, Migrate(t.Context(), db.Pool))
	o := serve(t, db, Config{TimerInterval: month}).newOrg("acme", month)
	o.newWorker("shop")
	// Each call is a control plane that has just started, and that runs only the rounds asked of it.
	another := func() *Server {
		return must.Get(Open(t.Context(), Config{Pool: db.Pool, Secret: testSecret, Anchor: bucket.Location, AnchorRetention: month}))
	}
	round := func() error {
		db.Run("UPDATE control.ledger_anchors SET checked_at = checked_at - interval '1 hour'")
		return another().anchorer.Work(t.Context(), nil)
	}
	equal(t, "before any round", o.anchorState().Status, anchor.None)
	db.Run("CREATE TABLE backup AS SELECT * FROM control.ledger_heads")

	for i := range 3 {
		var group errgroup.Group
		for range 3 {
			group.Go(round)
		}
		o.eraseMany(i, i+1)
		must.Succeed(t, group.Wait())
	}
	must.Succeed(t, round())
	state, anchored := o.anchorState(), o.checkpoint()
	if state.Status != anchor.OK || state.Size != anchored.Size || state.Unanchored != 0 || state.AgeSeconds == nil {
		t.Errorf("after anchoring %d entries the state is %+v", anchored.Size, state)
	}
	export, keys := o.call("GET", "/v1/ledger/export", nil).body, must.Get(o.LedgerKeys(t.Context(), "acme"))
	for key, versions := range bucket.Versions() {
		equal(t, "versions of "+key, len(versions), 1)
		must.Get(ledger.Verify(bytes.NewReader(export), must.Get(ledger.OpenCheckpoint(versions[0].Content, keys...))))
	}
	o.erase("early")
	must.Succeed(t, another().anchorer.Work(t.Context(), nil))
	equal(t, "entries that wait for the interval", o.anchorState().Unanchored, 1)
	db.Run("UPDATE control.ledger_anchors SET overdue_at = now()")
	equal(t, "without rounds", o.anchorState().Status, anchor.Overdue)

	bucket.Deny(true)
	must.Succeed(t, another().CheckAnchor(t.Context()))
	contains(t, "a denied round", fmt.Sprint(round()), "AccessDenied")
	if state := o.anchorState(); state.Status != anchor.Failing || state.Size != anchored.Size {
		t.Errorf("after a denied round the state is %+v", state)
	}
	bucket.Deny(false)
	must.Succeed(t, round())
	equal(t, "once the bucket is back", o.anchorState().Status, anchor.OK)

	// The owner removes every trace in the database, and hides the anchors as far as the lock allows.
	db.Run(`
		DROP FUNCTION control.refuse_change CASCADE;
		DELETE FROM control.ledger_checkpoints; DELETE FROM control.ledger_anchors;
		DELETE FROM control.ledger_events WHERE seq > (SELECT size FROM backup);
		UPDATE control.ledger_heads h SET size = b.size, hash = b.hash, edge = b.edge FROM backup b`)
	bucket.Cover(nil)
	before := len(bucket.Versions())
	for _, want := range []string{"and now has", "not proved to be those seen before"} {
		equal(t, "the round finds a rewrite", errors.Is(round(), ledger.ErrRewritten), true)
		contains(t, "the reason", o.anchorState().Reason, want)
		o.eraseMany(10, 30)
	}
	bucket.Deny(true)
	equal(t, "a denied round fails", round() != nil, true)
	equal(t, "the status", o.anchorState().Status, anchor.Rewritten)
	equal(t, "anchors", len(bucket.Versions()), before)
}

func TestAnchorsAreWrittenOnScheduleAcrossARotation(t *testing.T) {
	o, _ := newShop(t, Config{Anchor: "dir:" + t.TempDir(), AnchorInterval: time.Second}, month)
	for range 2 {
		must.Get(o.RotateLedgerKey(t.Context(), "acme"))
		for deadline := time.Now().Add(time.Minute); o.anchorState().Unanchored > 0; time.Sleep(50 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("the ledger is not anchored: %+v\n%s", o.anchorState(), o.errorsLogged())
			}
		}
	}
	equal(t, "the status", o.anchorState().Status, anchor.OK)
}

func TestABucketWithoutObjectLockIsRefused(t *testing.T) {
	bucket, db := anchortest.New(t, false), pgtest.New(t)
	must.Succeed(t, Migrate(t.Context(), db.Pool))
	server := must.Get(Open(t.Context(), Config{Pool: db.Pool, Secret: testSecret, Anchor: bucket.Location, AnchorRetention: month}))
	must.Get(server.EnsureTenant(t.Context(), "acme"))
	contains(t, "at the start", fmt.Sprint(server.CheckAnchor(t.Context())), "Object Lock")
	contains(t, "in a round", fmt.Sprint(server.anchorer.Work(t.Context(), nil)), "Object Lock")
	equal(t, "objects", len(bucket.Versions()), 0)
}
