package controlplane

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/vilop/vilop/controlplane/internal/alert"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/internal/mail/mailtest"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/ledger"
)

const alertChannelsAt = "/v1/alerts/channels"

func init() {
	walkers = append(walkers, func(acme org, _ *worker, rival org, into *walk) {
		for _, o := range []org{acme, rival} {
			fetch[object](o.client, "PATCH", alertChannelsAt, object{"mail": []string{"dpo@" + o.name + ".example"}})
			fetch[object](o.client, "POST", "/v1/alerts/test", nil)
		}
		into.bodies["PATCH "+alertChannelsAt] = object{"slack_url": ""}
	})
}

// slackHook is a loopback incoming webhook that answers with its statuses in turn, and then with 200.
type slackHook struct {
	url string

	sync.Mutex
	statuses []int
	posts    []string
	times    []time.Time
}

func newSlackHook(t *testing.T, statuses ...int) *slackHook {
	hook := &slackHook{statuses: statuses}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		hook.Lock()
		defer hook.Unlock()
		equal(t, "the call", r.Method+" "+r.URL.Path+" "+r.Header.Get("Content-Type"), "POST /services/s3cret application/json")
		hook.posts, hook.times = append(hook.posts, string(must.Get(io.ReadAll(r.Body)))), append(hook.times, time.Now())
		if w.Header().Set("Connection", "close"); len(hook.posts) <= len(hook.statuses) {
			w.Header().Set("Retry-After", "2")
			w.WriteHeader(hook.statuses[len(hook.posts)-1])
		}
	}))
	t.Cleanup(server.Close)
	hook.url = server.URL + "/services/s3cret"
	return hook
}

func alertingConfig(smtp *mailtest.Server) Config {
	return Config{Mail: smtp.URL, MailFrom: "vilop@example.com", RetryBackoff: time.Millisecond, AllowedNetworks: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}}
}

func (p *plane) raiseAlert(a alert.Alert, then error) error {
	return p.change(p.t.Context(), "acme", func(tx *chain.Tx) error {
		return errors.Join(alert.Queue(p.t.Context(), tx, a), tx.Flush(p.t.Context()), then)
	})
}

// awaitAlerts waits until the deliveries, oldest first, are as listed.
func (o org) awaitAlerts(want ...string) {
	o.t.Helper()
	pgtest.Eventually(o.t, fmt.Sprint("the deliveries to be ", want), func() bool {
		got := chain.Column(must.Get(o.AlertDeliveries(o.t.Context(), o.name)), func(d AlertDelivery) string { return d.Channel + " " + d.State })
		slices.Reverse(got)
		return slices.Equal(got, want)
	})
}

func (o org) failedAlerts() (lines string) {
	scrape := httptest.NewRecorder()
	o.Health().ServeHTTP(scrape, httptest.NewRequest("GET", "/metrics", nil))
	for line := range strings.Lines(scrape.Body.String()) {
		if rest, found := strings.CutPrefix(line, "vilop_alerts_failed"); found {
			lines += strings.TrimSpace(rest)
		}
	}
	return lines
}

func TestAlertChannelsAreCheckedRecordedAndKeptSecret(t *testing.T) {
	o := newPlane(t, Config{}).newOrg("acme", 0)
	o.refused(409, "no_channels", "POST", "/v1/alerts/test", nil)
	patch := func(change object, want string) {
		t.Helper()
		equal(t, "the answer", strings.TrimSpace(string(o.call("PATCH", alertChannelsAt, change).body)), want)
		equal(t, "the channels", strings.TrimSpace(string(o.call("GET", alertChannelsAt, nil).body)), want)
	}
	patch(object{}, `{"mail":[],"slack":false}`)
	patch(object{"mail": []string{" dpo@example.com", "DPO@example.com"}, "slack_url": "https://hooks.example/s3cret"}, `{"mail":["dpo@example.com"],"slack":true}`)
	for _, bad := range []object{
		{"mail": []string{"a@example.com", "s3cret"}}, {"mail": []string{"a@example.com\r\nBcc: s3cret@example.com"}}, {"mail": []string{""}},
		{"mail": slices.Repeat([]string{"a@example.com"}, 21)}, {"mail": []string{}, "slack_url": "http://hooks.example/s3cret"},
		{"slack_url": "https://10.0.0.1/s3cret"},
	} {
		if detail := o.refused(400, "invalid_request", "PATCH", alertChannelsAt, bad); strings.Contains(detail, "s3cret") {
			t.Errorf("the problem repeats the input: %s", detail)
		}
	}
	patch(object{"mail": []string{"dpo@example.com"}}, `{"mail":["dpo@example.com"],"slack":true}`)
	kept := o.db.Text("SELECT encode(channels, 'escape') FROM control.alert_channels") + string(o.call("GET", "/v1/ledger/export", nil).body) + o.log.String()
	if strings.Contains(kept, "s3cret") || strings.Contains(kept, "dpo@") {
		t.Error("a channel is in the clear in the table, the ledger or the log")
	}
	patch(object{"slack_url": ""}, `{"mail":["dpo@example.com"],"slack":false}`)
	var changes []string
	for _, event := range o.audit() {
		if event.Type == ledger.AlertChannelsChanged {
			changes = append(changes, fmt.Sprint(event.Actor[:4], event.Code, " ", event.Count))
		}
	}
	equal(t, "the events", strings.Join(changes, "; "), "key:mail,slack 2; key:slack 1")

	for range 100 {
		fetch[object](o.client, "POST", "/v1/alerts/test", nil)
	}
	o.refused(429, "rate_limited", "POST", "/v1/alerts/test", nil)
}

func TestAKeyedAlertGoesOnceThroughEachChannel(t *testing.T) {
	smtp, slack := mailtest.New(t), newSlackHook(t)
	o := newPlane(t, alertingConfig(smtp)).newOrg("acme", 0)
	second := serve(t, o.db, alertingConfig(smtp))
	due := alert.Alert{Key: "due 7", Subject: "Case 7 <!channel>", Body: "R&D > &lt; देय"}
	must.Succeed(t, o.raiseAlert(due, nil)) // without channels
	fetch[object](o.client, "PATCH", alertChannelsAt, object{"mail": []string{"a@example.com", "b@example.com"}, "slack_url": slack.url})
	if o.raiseAlert(due, errors.New("roll back")) == nil {
		t.Fatal("the transaction committed")
	}
	o.awaitAlerts()

	var racing sync.WaitGroup
	for _, p := range []*plane{o.plane, second, o.plane, second} {
		racing.Go(func() { equal(t, "the error", p.raiseAlert(due, nil), nil) })
	}
	racing.Wait()
	o.awaitAlerts("mail sent", "mail sent", "slack sent")
	var got []string
	for _, m := range smtp.Messages() {
		got = append(got, m.To+"|"+m.Subject+"|"+m.Body)
	}
	slices.Sort(got)
	equal(t, "the mail", strings.Join(got, "\n"), "a@example.com|Case 7 <!channel>|R&D > &lt; देय\nb@example.com|Case 7 <!channel>|R&D > &lt; देय")
	slack.Lock()
	defer slack.Unlock()
	equal(t, "the posts", strings.Join(slack.posts, "\n"), `{"text":"Case 7 &lt;!channel&gt;\n\nR&amp;D &gt; &amp;lt; देय"}`)

	must.Succeed(t, o.alerter.Forget(t.Context()))
	must.Succeed(t, o.raiseAlert(due, nil))
	o.awaitAlerts("mail sent", "mail sent", "slack sent")
	o.db.Text("UPDATE control.alert_deliveries SET updated_at = now() - interval '31 days' RETURNING 1")
	must.Succeed(t, o.alerter.Forget(t.Context()))
	must.Succeed(t, o.raiseAlert(due, nil))
	o.awaitAlerts()
}

func TestAnAlertIsRetriedWhileThereIsHope(t *testing.T) {
	smtp, slack := mailtest.New(t), newSlackHook(t, 429, 200, 404)
	o := newPlane(t, alertingConfig(smtp)).newOrg("acme", 0)
	smtp.Reject("gone@example.com")
	smtp.Defer("busy@example.com")
	smtp.Defer("left@example.com")
	fetch[object](o.client, "PATCH", alertChannelsAt, object{"mail": []string{"gone@example.com", "busy@example.com", "left@example.com"}, "slack_url": slack.url})
	must.Succeed(t, o.raiseAlert(alert.Alert{Subject: "first"}, nil))
	o.awaitAlerts("mail failed", "mail pending", "mail pending", "slack sent")
	equal(t, "the gauge", o.failedAlerts(), `{channel="mail",tenant="acme"} 3{channel="slack",tenant="acme"} 0`)
	slack.Lock()
	equal(t, "Retry-After was kept", slack.times[1].Sub(slack.times[0]) >= 2*time.Second, true)
	slack.Unlock()

	smtp.Accept("busy@example.com")
	fetch[object](o.client, "PATCH", alertChannelsAt, object{"mail": []string{"busy@example.com"}})
	o.awaitAlerts("mail failed", "mail sent", "mail dropped", "slack sent")
	equal(t, "attempts at a rejected address", smtp.Attempts("gone@example.com"), 1)

	smtp.Defer("busy@example.com")
	must.Succeed(t, o.raiseAlert(alert.Alert{Subject: "second"}, nil))
	pgtest.Eventually(t, "the last attempt", func() bool {
		return o.db.Text("UPDATE control.alert_deliveries SET attempts = 33 WHERE state = 'pending' AND channel = 'mail' RETURNING 1") == ""
	})
	o.awaitAlerts("mail failed", "mail sent", "mail dropped", "slack sent", "mail failed", "slack failed")
	equal(t, "the gauge", o.failedAlerts(), `{channel="mail",tenant="acme"} 2{channel="slack",tenant="acme"} 1`)
	listed := string(o.call("GET", "/v1/alerts/deliveries", nil).body)
	contains(t, "the deliveries", listed, `"attempts":1,"error":"Slack answered with status 404"`)
	if kept := o.log.String() + o.db.Text("SELECT args, errors FROM control.river_job"); strings.Contains(kept+listed, "s3cret") || strings.Contains(kept, "@example") {
		t.Errorf("a channel leaked: %s", kept)
	}
}
