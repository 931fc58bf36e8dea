package controlplane

import (
	"cmp"
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/internal/localpg"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/internal/wire"
)

// walk is what the walk of the routes needs to know.
type walk struct {
	// ids has a thing of acme's for each path before ":id". bodies are by method and route, and queries by route.
	ids, queries map[string]string
	bodies       map[string]any
	// public lists the routes that take no key, and private what the rival must never be shown.
	public, private []string
}

// walkers let each capability's tests give acme its things, and add them to the walk.
var walkers []func(acme org, w *worker, rival org, into *walk)

// The walk is over the list that Serve builds its router from, so it meets every new route. It fails until that has
// what it needs to succeed for the rival, or is named among the public ones.
func TestEveryRouteNeedsItsScopeAndKeepsToItsTenant(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	erasure, hold := o.erase("subject-of-acme").ID, o.hold("held-at-acme").ID
	lease, task := w.take()
	w.deliver(w.sign(wire.Receipt{Kind: wire.KindReplay, Replay: &wire.Replay{}}))
	w.beat(wire.Heartbeat{Worker: "worker-of-acme", Status: wire.WorkerReady})
	o.erase("queued-at-acme")

	rival := o.newOrg("rival", 0)
	rivalWorker := rival.newWorker("shop")
	revoked := must.Get(o.CreateAPIKey(t.Context(), "rival", "old", ScopeAll))
	must.Succeed(t, o.RevokeKey(t.Context(), "rival", revoked.ID))
	// What the rival sends, so that each call gets past validation and aims at acme's things where it can.
	bodies := map[string]any{
		"POST /request-erasure":         object{"subject_id": "subject-of-acme", "cooldown_seconds": 60},
		"POST /v1/erasures":             object{"subject_id": "subject-of-acme", "cooldown_seconds": 60},
		"POST /v1/erasures/bulk":        object{"subject_ids": []string{"subject-of-acme"}, "cooldown_seconds": 60},
		"POST /v1/holds":                object{"subject_id": "1", "reason": "r", "author": "a"},
		"PUT " + wire.PathKeys:          rivalWorker.keys(),
		"POST " + wire.PathHeartbeat:    wire.Heartbeat{Worker: "w", Status: wire.WorkerReady},
		"POST " + eventsAt:              happened("1", "data.accessed", "7", 0),
		"POST " + exportAt:              object{"subject_id": "7"},
		"POST " + wire.PathLease:        wire.LeaseRequest{Max: 10},
		"POST " + wire.PathErrandResult: wire.ErrandResult{ID: erasure, Status: wire.ErrandDone},
		"POST " + wire.PathRenew:        wire.Renewal{LeaseID: lease.ID},
		"POST " + wire.PathReport: wire.Report{
			Receipts: []wire.Envelope{w.erased(task, deleted), rivalWorker.erased(task, deleted)},
			Setbacks: []wire.Setback{{TaskID: task.ID, LeaseID: lease.ID, Code: wire.SetbackRefused}},
		},
	}
	queries := map[string]string{"/v1/ledger/inclusion": "?seq=1", "/v1/ledger/consistency": "?since=1"}

	// Acme's own thing of each kind. A kind that is missing here fails at the end, where acme must find it.
	ids := map[string]string{"/v1/erasures/": erasure, "/v1/holds/": hold}
	more := walk{ids: ids, queries: queries, bodies: bodies, public: []string{"/openapi.json", "/healthz", "/readyz", "/v1/public/ledgers/:id/keys"}}
	for _, add := range walkers {
		add(o, w, rival, &more)
	}
	before := o.checkpoint()
	private := append([]string{"acme", erasure, hold, task.ID, w.source, before.Origin}, more.private...)
	var owned [][2]string

	var public []string
	routes := o.routes()
	// Reads go first, so that the rival's own requests for acme's subject do not show in them.
	slices.SortStableFunc(routes, func(a, b api.Route) int { return strings.Compare(a.Method, b.Method) })
	for _, route := range routes {
		if route.Scope == api.Public {
			public = append(public, route.Path)
			continue
		}
		kind, _, _ := strings.Cut(route.Path, ":id")
		path, body := strings.ReplaceAll(route.Path, ":id", cmp.Or(ids[kind], erasure))+queries[route.Path], bodies[route.Method+" "+route.Path]
		for _, token := range []string{"", "vilop_key_guess", revoked.Token} {
			client{o.plane, token}.refused(401, "unauthorized", route.Method, path, body)
		}

		wrong, outsider := []client{o.client}, rivalWorker.client
		if route.Scope != api.Worker {
			others := slices.DeleteFunc(Scopes(), func(s string) bool { return s == ScopeAll || s == string(route.Scope) })
			wrong, outsider = []client{w.client, rival.withScopes(others...)}, rival.withScopes(string(route.Scope))
		}
		for _, c := range wrong {
			c.refused(403, "forbidden", route.Method, path, body)
		}

		if strings.Contains(route.Path, ":id") {
			outsider.refused(404, "not_found", route.Method, path, body)
			owned = append(owned, [2]string{route.Method, path})
			continue
		}
		got := outsider.call(route.Method, path, body)
		if got.status/100 != 2 || slices.ContainsFunc(private, func(s string) bool { return strings.Contains(string(got.body), s) }) {
			t.Errorf("%s %s gave another tenant %d %s", route.Method, path, got.status, got.body)
		}
	}
	equal(t, "public routes", strings.Join(slices.Sorted(slices.Values(public)), " "), strings.Join(slices.Sorted(slices.Values(more.public)), " "))
	equal(t, "acme's ledger", o.checkpoint(), before)
	equal(t, "acme's task", o.get(erasure).Sources[0].Status, "leased")
	equal(t, "the rival's queue", rival.summary().Erasures["QUEUED"], 0)
	for _, call := range slices.Backward(owned) { // deleting comes last
		if o.call(call[0], call[1], nil).status == 404 {
			t.Errorf("acme does not find %v either, so the rival's 404 shows nothing", call)
		}
	}
}

func TestKeysRotateWithAnOverlap(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	ctx := t.Context()
	works := func(key Key) bool { return client{o.plane, key.Token}.call("GET", wire.PathSession, nil).status == 200 }
	first := must.Get(o.CreateWorkerCredential(ctx, "acme", "shop", "pods"))
	second := must.Get(o.RotateKey(ctx, "acme", first.ID, time.Hour))
	third := must.Get(o.RotateKey(ctx, "acme", second.ID, 0))
	if !works(first) || works(second) || !works(third) || third.Source != "shop" {
		t.Errorf("first %v, second %v, third %v", works(first), works(second), works(third))
	}
	must.Succeed(t, o.RevokeKey(ctx, "acme", first.ID))
	if _, err := o.RotateKey(ctx, "acme", first.ID, time.Hour); err == nil || works(first) {
		t.Error("a revoked key lives on")
	}
	o.newOrg("rival", 0)
	if o.RevokeKey(ctx, "rival", third.ID) == nil {
		t.Error("a key was revoked through another tenant")
	}
	if _, err := o.CreateAPIKey(ctx, "acme", "k", "worker"); err == nil {
		t.Error("an API key was given the workers' scope")
	}
}

func TestARevokedWorkersLongPollGetsNothing(t *testing.T) {
	o, w := newShop(t, Config{TimerInterval: time.Hour}, 0)
	key := must.Get(o.CreateWorkerCredential(t.Context(), "acme", "shop", "stolen"))
	ended := w.waiting(func() {
		client{o.plane, key.Token}.refused(401, "unauthorized", "POST", wire.PathLease, wire.LeaseRequest{Max: 1, WaitSeconds: 30})
	})
	must.Succeed(t, o.RevokeKey(t.Context(), "acme", key.ID))
	id := o.erase("1").ID
	<-ended
	o.wantState(id, "QUEUED")
}

func TestNothingPersonalOrSecretIsStoredOrLoggedInTheClear(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	fetch[status](o.client, "POST", "/v1/erasures", object{"subject_id": "MARKER-1", "reference": "MARKER-2"}, "Idempotency-Key: MARKER-3")
	fetch[status](o.client, "POST", "/v1/erasures", object{"identifiers": object{"email": "MARKER-4@example.org", "phone": "9876501234"}})
	w.stumble(wire.Setback{Code: wire.SetbackRefused, Reason: "from the worker"})
	o.release(o.hold("MARKER-5").ID)
	o.call("GET", "/v1/erasures?subject_id=MARKER-1", nil)
	o.call("GET", "/v1/erasures/MARKER-6", nil)
	o.call("GET", "/MARKER-7", nil)

	export := string(o.call("GET", "/v1/ledger/export", nil).body)
	contains(t, "the log", o.log.String(), "/v1/erasures/:id")
	everything := strings.ToLower(o.db.Dump() + o.log.String() + export)
	for _, marker := range []string{"MARKER", "marker", "9876501234", o.token, w.token, "PRIVATE+KEY", string(testSecret)} {
		if strings.Contains(everything, strings.ToLower(marker)) || strings.Contains(everything, hex.EncodeToString([]byte(marker))) {
			t.Errorf("found %s", marker)
		}
	}
	if strings.Contains(export, "from the worker") {
		t.Error("a worker's reason is in the ledger")
	}
}

func TestOpenRefusesAnUnmigratedDatabaseAndAWrongSecret(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	open := func(key []byte) error {
		_, err := Open(t.Context(), Config{Pool: db.Pool, Secret: key})
		return err
	}
	contains(t, "before migrating", open(testSecret).Error(), "vilop migrate")
	must.Succeed(t, Migrate(t.Context(), db.Pool))
	contains(t, "without a secret", open(nil).Error(), "32 bytes")
	must.Succeed(t, open(testSecret))
	if err := open([]byte(strings.ToUpper(string(testSecret)))); !errors.Is(err, secret.ErrWrongSecret) {
		t.Errorf("another secret gave %v", err)
	}
}

func TestADatabaseErrorIsNeverASuccess(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	id := o.erase("1").ID
	_, task := w.take()
	receipt := w.erased(task, deleted)
	// The failure comes at COMMIT, after every statement has succeeded.
	o.db.Run(`
		CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'internal detail'; END $$;
		CREATE CONSTRAINT TRIGGER fail AFTER INSERT ON control.ledger_events INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fail()`)
	if detail := o.refused(500, "internal", "POST", "/v1/erasures", object{"subject_id": "2"}); strings.Contains(detail, "internal detail") {
		t.Errorf("the answer shows the cause: %s", detail)
	}
	w.refused(500, "internal", "POST", wire.PathReport, wire.Report{Receipts: []wire.Envelope{receipt}})
	contains(t, "the log", o.errorsLogged(), "internal detail")
	o.wantState(id, "EXECUTING")

	o.db.Run("DROP FUNCTION fail CASCADE")
	w.deliver(receipt)
	equal(t, "existing", o.erase("2").Existing, false)
	o.audit()
}

func TestThePlaneRidesOutALostDatabase(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	admin := func(sql string) {
		pool := must.Get(Connect(t.Context(), o.db.Server.URL(localpg.Superuser, "postgres")))
		defer pool.Close()
		must.Get(pool.Exec(t.Context(), strings.ReplaceAll(sql, "NAME", o.db.Name)))
	}
	admin("ALTER DATABASE NAME ALLOW_CONNECTIONS false")
	admin("SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = 'NAME'")
	for range 2 * defaultConnections {
		o.refused(503, "unavailable", "POST", "/v1/erasures", object{"subject_id": "1"})
	}
	o.refused(503, "unavailable", "GET", "/readyz", nil)
	equal(t, "liveness", o.call("GET", "/healthz", nil).status, 200)

	admin("ALTER DATABASE NAME ALLOW_CONNECTIONS true")
	equal(t, "readiness", o.call("GET", "/readyz", nil).status, 200)
	o.erase("1")
	w.finish(deleted)
}
