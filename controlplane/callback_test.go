package controlplane

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/internal/wire"
)

const endpointsAt, integrationsAt = "/v1/webhook-endpoints", "/v1/integrations"

var delivering = Config{
	AllowedNetworks: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}, PublicURL: "https://privacy.example.com", RetryBackoff: 20 * time.Millisecond,
}

func init() {
	walkers = append(walkers, func(acme org, _ *worker, _ org, into *walk) {
		// The walk's own plane allows no network, so it calls nothing.
		setUp := must.Get(Open(acme.t.Context(), Config{Pool: acme.db.Pool, Secret: testSecret, AllowedNetworks: delivering.AllowedNetworks}))
		ctx, url := acme.t.Context(), newReceiver(acme.t).url
		endpoint := must.Get(must.Get(setUp.WebhookEndpoints(ctx, acme.name)).Create(ctx, WebhookEndpointChange{URL: &url})).ID.String()
		integration := must.Get(must.Get(setUp.Integrations(ctx, acme.name)).Create(ctx, IntegrationChange{Vendor: "onetrust"})).ID.String()
		into.ids[endpointsAt+"/"], into.ids[integrationsAt+"/"] = endpoint, integration
		into.bodies["POST "+endpointsAt] = object{"url": "https://rival.invalid/", "disabled": true}
		into.bodies["POST "+integrationsAt] = object{"vendor": "onetrust"}
		into.public = append(into.public, "/v1/public/integrations/:id/events")
		into.private = append(into.private, endpoint, integration)
	})
}

type callbackHeard struct {
	Type   string `json:"type"`
	Data   object `json:"data"`
	header http.Header
	body   []byte
}

func (h callbackHeard) signedBy(secret string) bool {
	return must.Get(standardwebhooks.NewWebhook(secret)).Verify(h.body, h.header) == nil
}

// callbackReceiver answers with its status, or hangs for a negative one.
type callbackReceiver struct {
	t               testing.TB
	url, at, secret string
	status          atomic.Int64
	mu              sync.Mutex
	heard           []callbackHeard
}

func newReceiver(t testing.TB) *callbackReceiver {
	r := &callbackReceiver{t: t}
	r.status.Store(http.StatusNoContent)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		h, status := callbackHeard{header: request.Header}, int(r.status.Load())
		h.body, _ = io.ReadAll(request.Body)
		_ = json.Unmarshal(h.body, &h) // the test then misses the type
		r.mu.Lock()
		r.heard = append(r.heard, h)
		r.mu.Unlock()
		if status < 0 {
			select {
			case <-request.Context().Done():
			case <-t.Context().Done():
			}
			return
		}
		w.Header().Set("Location", "/elsewhere")
		w.WriteHeader(status)
	}))
	t.Cleanup(server.Close)
	r.url = server.URL + "/MARKER"
	return r
}

func (o org) newEndpoint(events ...string) *callbackReceiver {
	r := newReceiver(o.t)
	created := fetch[object](o.client, "POST", endpointsAt, object{"url": r.url, "events": events})
	r.at, r.secret = endpointsAt+"/"+created["id"].(string), created["secret"].(string)
	return r
}

func (r *callbackReceiver) await(n int) (heard []callbackHeard) {
	r.t.Helper()
	pgtest.Eventually(r.t, fmt.Sprint(n, " callbacks"), func() bool {
		r.mu.Lock()
		defer r.mu.Unlock()
		heard = r.heard
		return len(heard) >= n
	})
	return heard
}

type deliveryLog struct {
	Deliveries []struct {
		ID       string   `json:"id"`
		Type     string   `json:"type"`
		Ticket   string   `json:"ticket"`
		Status   string   `json:"status"`
		Attempts int      `json:"attempts"`
		Error    string   `json:"error"`
		History  []object `json:"history"`
	} `json:"deliveries"`
	Next string `json:"next"`
}

// awaitLog waits until a log reads as "TYPE:status" pairs, the oldest first.
func (o org) awaitLog(at, want string) (log deliveryLog) {
	o.t.Helper()
	var got string
	defer func() { equal(o.t, "the log", got, want) }()
	pgtest.Eventually(o.t, "the log", func() bool {
		log, got = fetch[deliveryLog](o.client, "GET", at+"/deliveries", nil), ""
		for _, d := range log.Deliveries {
			got = strings.TrimSpace(d.Type + ":" + d.Status + " " + got)
		}
		return got == want
	})
	return log
}

func (p *plane) scrapeDeliveries() string {
	recorder := httptest.NewRecorder()
	p.Health().ServeHTTP(recorder, httptest.NewRequest("GET", "/metrics", nil))
	return recorder.Body.String()
}

func TestEachOutcomeIsCalledBackOnce(t *testing.T) {
	o, w := newShop(t, delivering, 0)
	all, narrow, foreign := o.newEndpoint(), o.newEndpoint("ERASURE_FAILED"), o.newOrg("rival", 0).newEndpoint()

	id := fetch[status](o.client, "POST", "/v1/erasures", object{"subject_id": "MARKER-1", "reference": "MARKER-2"}).ID
	_, task := w.take()
	receipt := w.erased(task, deleted)
	w.deliver(receipt)
	w.send(receipt)
	first := all.await(1)[0]
	equal(t, "signed", first.signedBy(all.secret), true)
	equal(t, "data", fmt.Sprint(first.Data["request_id"], " ", first.Data["subject_id"], " ", first.Data["reference"], " ", first.Data["certificate_url"]),
		id+" MARKER-1 MARKER-2 https://privacy.example.com/v1/erasures/"+id+"/certificate")

	fetch[status](o.client, "POST", "/v1/erasures", object{"subject_id": "shadow", "shadow": true})
	w.finish(wire.Erasure{Outcome: wire.Rehearsed, Origin: wire.OriginRequest})
	for _, outcome := range []wire.Outcome{wire.Anonymized, wire.NotFound, wire.Rehearsed} {
		o.erase(string(outcome))
		w.finish(wire.Erasure{Outcome: outcome, Origin: wire.OriginRequest})
	}
	cancelled := o.act(o.erase("2").ID, "cancel").ID
	o.act(cancelled, "cancel")
	failing := o.erase("3").ID
	for range 2 {
		w.stumble(wire.Setback{Code: wire.SetbackRefused, Reason: "no"})
		o.act(failing, "retry")
	}
	task = w.finish(vaulted("p1"))
	w.deliver(w.sign(wire.Receipt{Kind: wire.KindShred, RequestID: task.RequestID, Shred: &wire.Shred{ParcelID: "p1"}}))

	o.awaitLog(all.at, "USER_HARD_DELETED:delivered USER_ANONYMIZED:delivered USER_NOT_FOUND:delivered ERASURE_REHEARSED:delivered "+
		"ERASURE_CANCELLED:delivered ERASURE_FAILED:delivered ERASURE_FAILED:delivered USER_VAULTED:delivered USER_SHREDDED:delivered")
	o.awaitLog(narrow.at, "ERASURE_FAILED:delivered ERASURE_FAILED:delivered")
	equal(t, "callbacks", fmt.Sprint(len(all.await(9)), len(foreign.await(0))), "9 0")
	for _, h := range all.await(9) {
		equal(t, "a certificate for "+h.Type, h.Data["certificate_url"] != nil, strings.HasPrefix(h.Type, "USER_"))
	}
	page := fetch[deliveryLog](o.client, "GET", all.at+"/deliveries?limit=3&request_id="+failing, nil)
	last := fetch[deliveryLog](o.client, "GET", all.at+"/deliveries?request_id="+failing+"&after="+page.Next, nil)
	equal(t, "pages", fmt.Sprint(len(page.Deliveries), len(last.Deliveries), last.Next), "3 1")
	o.wantHidden("MARKER", all.secret)
	o.audit()
}

// wantHidden fails if the database, the log or an answer about destinations' secrets has a text in the clear.
func (o org) wantHidden(texts ...string) {
	o.t.Helper()
	everything := o.db.Dump() + o.log.String() + string(o.call("GET", integrationsAt, nil).body)
	for _, text := range texts {
		if strings.Contains(everything, text) || strings.Contains(everything, fmt.Sprintf("%x", text)) {
			o.t.Errorf("found %s", text)
		}
	}
}

func TestACallbackWaitsForTheSteps(t *testing.T) {
	o, w := newShop(t, delivering, 0)
	r := o.newEndpoint()
	o.erase("1")
	step := wire.Step{Kind: "s3", Target: "avatars"}
	task := w.finish(wire.Erasure{Outcome: wire.HardDeleted, Origin: wire.OriginRequest, Steps: []wire.Step{step}})
	o.wantState(task.RequestID, "EXECUTING")
	o.awaitLog(r.at, "")
	w.deliver(w.sign(wire.Receipt{Kind: wire.KindStep, RequestID: task.RequestID, Step: &step}))
	o.awaitLog(r.at, "USER_HARD_DELETED:delivered")
}

func TestACallbackIsRetriedGivenUpAndRedeliveredUnderOneID(t *testing.T) {
	o, _ := newShop(t, delivering, 0)
	r := o.newEndpoint()
	r.status.Store(http.StatusFound)
	o.act(o.erase("1").ID, "cancel")
	r.await(3)
	rotated := fetch[object](o.client, "POST", r.at+"/rotate", nil)["secret"].(string)
	pgtest.Eventually(t, "giving up", func() bool {
		o.db.Run("UPDATE control.deliveries SET since = now() - interval '121 hours' WHERE status = 'pending'")
		must.Succeed(t, o.keepHouse(t.Context(), nil))
		return fetch[object](o.client, "GET", r.at, nil)["failed"] == 1.0
	})
	contains(t, "the error", o.awaitLog(r.at, "ERASURE_CANCELLED:failed").Deliveries[0].Error, "302")
	contains(t, "the metrics", o.scrapeDeliveries(), `vilop_deliveries_failed{kind="webhook endpoint",tenant="acme"} 1`)

	r.status.Store(http.StatusOK)
	equal(t, "queued", fetch[object](o.client, "POST", r.at+"/redeliver", nil)["queued"], 1.0)
	id := o.awaitLog(r.at, "ERASURE_CANCELLED:delivered").Deliveries[0].ID
	heard := r.await(4)
	equal(t, "signed by both", heard[len(heard)-1].signedBy(r.secret) && heard[len(heard)-1].signedBy(rotated), true)

	newest := fetch[object](o.client, "POST", r.at+"/rotate", object{"overlap_seconds": 0})["secret"].(string)
	fetch[object](o.client, "POST", r.at+"/redeliver", object{"delivery_id": id})
	heard = r.await(len(heard) + 1)
	last := heard[len(heard)-1]
	equal(t, "signed by the newest alone", last.signedBy(newest) && !last.signedBy(rotated) && !last.signedBy(r.secret), true)
	for _, h := range heard {
		equal(t, "id and body", h.header.Get("webhook-id")+string(h.body), id+string(heard[0].body))
	}
	o.refused(404, "not_found", "POST", r.at+"/redeliver", object{"delivery_id": "nonsense"})

	o.awaitLog(r.at, "ERASURE_CANCELLED:delivered")
	o.db.Run("UPDATE control.deliveries SET since = now() - interval '31 days'")
	must.Succeed(t, o.keepHouse(t.Context(), nil))
	o.awaitLog(r.at, "")
}

func TestAGoneEndpointIsDisabledUntilEnabled(t *testing.T) {
	o, _ := newShop(t, delivering, 0)
	r := o.newEndpoint()
	r.status.Store(http.StatusGone)
	slack := newReceiver(t)
	must.Succeed(t, o.ChangeAlertChannels(t.Context(), o.name, AlertChange{SlackURL: &slack.url}))
	o.act(o.erase("1").ID, "cancel")
	pgtest.Eventually(t, "disabling", func() bool { return fetch[object](o.client, "GET", r.at, nil)["disabled_reason"] == "gone" })
	o.act(o.erase("2").ID, "cancel")
	o.awaitLog(r.at, "ERASURE_CANCELLED:failed")
	contains(t, "the alert", string(slack.await(1)[0].body), "410 Gone")
	o.refused(409, "disabled", "POST", r.at+"/redeliver", nil)
	equal(t, "the test", fetch[object](o.client, "POST", r.at+"/test", nil)["ok"], false)

	moved := newReceiver(t)
	equal(t, "the secret", fetch[object](o.client, "PATCH", r.at, object{"url": moved.url, "disabled": false})["secret"], nil)
	equal(t, "the test", fetch[object](o.client, "POST", r.at+"/test", nil)["ok"], true)
	fetch[object](o.client, "POST", r.at+"/redeliver", nil)
	heard := moved.await(2)
	equal(t, "types", heard[0].Type+" "+heard[1].Type, "TEST ERASURE_CANCELLED")

	equal(t, "deleting", o.call("DELETE", r.at, nil).status, 204)
	o.refused(404, "not_found", "GET", r.at, nil)
	must.Succeed(t, o.keepHouse(t.Context(), nil))
	o.db.Want("SELECT (SELECT count(*) FROM control.destinations) + (SELECT count(*) FROM control.deliveries)", "0")
	var events string
	for _, event := range o.audit() {
		if what, isOurs := strings.CutPrefix(string(event.Type), "destination"); isOurs {
			events += what + " "
		}
	}
	equal(t, "the ledger", events, ".created .gone .changed .redelivered .deleted ")
}

func TestDeadAndSlowEndpointsHoldUpNoOther(t *testing.T) {
	o, _ := newShop(t, delivering, 0)
	slow, dead := o.newEndpoint(), o.newEndpoint()
	slow.status.Store(-1)
	dead.status.Store(http.StatusInternalServerError)
	o.act(o.erase("1").ID, "cancel")
	o.db.Run(`
		INSERT INTO control.deliveries (destination_id, id, tenant_id, erasure_id, type, state, seq, occasion, created_at, since, next_at)
		SELECT destination_id, gen_random_uuid(), tenant_id, erasure_id, type, state, n, n, now(), now(), now()
		FROM control.deliveries, generate_series(1, 10000) n`)
	slow.await(1)
	dead.await(9)

	healthy := o.newEndpoint()
	o.act(o.erase("2").ID, "cancel")
	o.awaitLog(healthy.at, "ERASURE_CANCELLED:delivered")
	equal(t, "calls to the slow endpoint", len(slow.await(1)) <= 9, true)
	equal(t, "the dead endpoint was paused", o.db.Text("SELECT max(pauses) > 0 FROM control.destinations"), "t")
	equal(t, "pending", fetch[object](o.client, "GET", dead.at, nil)["pending"], 10000.0)
}

func TestACallbackOutlivesItsControlPlane(t *testing.T) {
	o, _ := newShop(t, delivering, 0)
	r := o.newEndpoint()
	r.status.Store(-1)
	o.act(o.erase("1").ID, "cancel")
	r.await(1)
	o.stop()
	// A crash would also have left its turn behind.
	o.db.Run("UPDATE control.destinations SET turn = gen_random_uuid(), taken_until = now() + interval '1 second'")
	r.status.Store(http.StatusOK)
	o.plane = serve(t, o.db, delivering)
	equal(t, "attempts", o.awaitLog(r.at, "ERASURE_CANCELLED:delivered").Deliveries[0].Attempts, 1)
	equal(t, "the id", r.await(2)[1].header.Get("webhook-id"), r.await(2)[0].header.Get("webhook-id"))
}

func TestBadEndpointsAreRefused(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	for want, body := range map[string]object{
		"required": {}, "loopback": {"url": newReceiver(t).url}, "form": {"url": "example.invalid"},
		"events/0":    {"url": "https://example.invalid", "events": []string{"USER_DELETED"}},
		"description": {"url": "https://example.invalid", "description": "a\nb"},
	} {
		contains(t, "the refusal", o.refused(400, "invalid_request", "POST", endpointsAt, body), want)
	}
	o.db.Want("SELECT count(*) FROM control.destinations", "0")
	o.refused(404, "not_found", "GET", endpointsAt+"/%ff%00", nil)
}

// BenchmarkCallbacks reports what one endpoint adds to a receipt's cost, and how fast it is then served.
func BenchmarkCallbacks(b *testing.B) {
	o, w := benchShop(b)
	o.stop()
	o.plane = serve(b, o.db, delivering)
	w.plane = o.plane
	report := func(first int) time.Duration {
		o.fill(first, b.N)
		var spent time.Duration
		for left := b.N; left > 0; {
			var receipts []wire.Envelope
			for _, task := range w.lease(wire.MaxBatch, 0).Tasks {
				receipts = append(receipts, w.erased(task, deleted))
			}
			began := time.Now()
			w.send(receipts...)
			spent, left = spent+time.Since(began), left-len(receipts)
		}
		return spent
	}
	without := report(0)
	r := o.newEndpoint()
	must.Get(o.db.Exec(b.Context(), "UPDATE control.destinations SET paused_until = now() + interval '1 day'"))
	with := report(b.N)
	began := time.Now()
	must.Get(o.db.Exec(b.Context(), "UPDATE control.destinations SET paused_until = 'epoch'"))
	r.await(b.N)
	b.ReportMetric(float64(b.N)/time.Since(began).Seconds(), "callbacks/s")
	b.ReportMetric(float64(without.Microseconds())/float64(b.N), "report-µs")
	b.ReportMetric(float64(with.Microseconds())/float64(b.N), "report-with-endpoint-µs")
}
