package controlplane

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/vilop/vilop/controlplane/internal/integration/adapter/adaptertest"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/internal/zendesk/zendesktest"
)

// vendorSide plays a vendor's webhook.
type vendorSide struct {
	org
	vendor, at, inbox, secret string
	sent                      int
}

func (o org) integrate(settings object) *vendorSide {
	created := fetch[object](o.client, "POST", integrationsAt, settings)
	v := &vendorSide{org: o, vendor: settings["vendor"].(string), at: integrationsAt + "/" + created["id"].(string)}
	v.inbox = strings.TrimPrefix(created["webhook_url"].(string), o.config.PublicURL)
	if v.secret, _ = created["secret"].(string); v.secret == "" {
		v.secret, _ = settings["secret"].(string)
	}
	return v
}

func (o org) integrateZendesk(tickets ...string) (*vendorSide, *zendesktest.Server) {
	server := zendesktest.New(o.t)
	for _, id := range tickets {
		server.SetTicket(id, zendesktest.Ticket{Status: "open"})
	}
	return o.integrate(object{
		"vendor": "zendesk", "secret": "a-zendesk-signing-secret",
		"account": object{"url": server.URL, "user": zendesktest.ClientID, "secret": zendesktest.ClientSecret},
	}), server
}

// sign gives each event a time or an id of its own.
func (v *vendorSide) sign(body string) []string {
	v.sent++
	at, mac := time.Now().Add(time.Duration(v.sent)*time.Microsecond), hmac.New(sha256.New, []byte(v.secret))
	switch stamp := at.UTC().Format(time.RFC3339Nano); v.vendor {
	case "zendesk":
		mac.Write([]byte(stamp + body))
		return []string{"X-Zendesk-Webhook-Signature-Timestamp: " + stamp, "X-Zendesk-Webhook-Signature: " + base64.StdEncoding.EncodeToString(mac.Sum(nil))}
	case "jira":
		mac.Write([]byte(body))
		return []string{fmt.Sprintf("X-Hub-Signature: sha256=%x", mac.Sum(nil))}
	case "onetrust":
		return []string{"X-Vilop-Secret: " + v.secret}
	}
	id := "msg_" + strconv.Itoa(v.sent)
	signature := must.Get(must.Get(standardwebhooks.NewWebhook(v.secret)).Sign(id, at, []byte(body)))
	return []string{"webhook-id: " + id, fmt.Sprint("webhook-timestamp: ", at.Unix()), "webhook-signature: " + signature}
}

// emit sends an event, checks its result, and returns its request's id.
func (v *vendorSide) emit(want, body string, headers ...string) string {
	v.t.Helper()
	if headers == nil {
		headers = v.sign(body)
	}
	answer := fetch[map[string]string](client{plane: v.plane}, "POST", v.inbox, body, headers...)
	equal(v.t, "the result of "+body, answer["result"], want)
	return answer["request_id"]
}

func (v *vendorSide) emitRefused(status int, code, body string) string {
	v.t.Helper()
	return client{plane: v.plane}.refused(status, code, "POST", v.inbox, body, v.sign(body)...)
}

func zendeskEvent(event, ticket, subject string) string {
	return string(must.Get(json.Marshal(object{"event": event, "ticket_id": ticket, "subject_id": subject, "note": "MARKER"}, json.Deterministic(true))))
}

func wantZendeskTicket(t *testing.T, server *zendesktest.Server, id, status string, comments ...string) {
	t.Helper()
	ticket := server.Ticket(id)
	if ticket.Status != status || len(ticket.Comments) != len(comments) {
		t.Fatalf("ticket %s is %+v", id, ticket)
	}
	for i, comment := range ticket.Comments {
		contains(t, "the comment", comment.Body, comments[i])
		equal(t, "public", comment.Public, false)
	}
}

func TestZendeskTicketsAreToldTheTruthAndNeverLoop(t *testing.T) {
	o, w := newShop(t, delivering, 0)
	v, server := o.integrateZendesk("1", "2", "3", "4")
	equal(t, "the test", fetch[object](o.client, "POST", v.at+"/test", nil)["ok"], true)
	id := v.emit("accepted", zendeskEvent("erase", "1", "MARKER-1"))
	equal(t, "a second ticket's request", v.emit("accepted", zendeskEvent("erase", "2", "MARKER-1")), id)
	equal(t, "the reference", o.get(id).Reference, "1")
	v.emitRefused(422, "ticket_reused", zendeskEvent("erase", "1", "another"))

	w.stumble(wire.Setback{Code: wire.SetbackRefused, Reason: "no"})
	o.awaitLog(v.at, "ERASURE_FAILED:delivered ERASURE_FAILED:delivered")
	wantZendeskTicket(t, server, "1", "open", "FAILED")
	v.emit("duplicate", zendeskEvent("erase", "1", "MARKER-1")) // what Vilop's comment sets off

	server.ExpireTokens()
	server.Throttle(1, time.Second)
	server.LoseAnswer(zendesktest.UpdateRoute)
	o.act(id, "retry")
	task := w.finish(vaulted("p1"))
	w.deliver(w.sign(wire.Receipt{Kind: wire.KindShred, RequestID: task.RequestID, Shred: &wire.Shred{ParcelID: "p1"}}))
	log := "ERASURE_FAILED:delivered ERASURE_FAILED:delivered USER_VAULTED:delivered USER_VAULTED:delivered"
	o.awaitLog(v.at, log)
	wantZendeskTicket(t, server, "1", "solved", "FAILED", "retention rule")
	wantZendeskTicket(t, server, "2", "solved", "FAILED",
		"https://privacy.example.com/console/erasures/"+id+" or, with an API key, at https://privacy.example.com/v1/erasures/"+id+"/certificate.pdf")
	v.emit("duplicate", zendeskEvent("erase", "1", "the-placeholder-of-a-deleted-user"))

	v.emit("accepted", `{"event":"erase","ticket_id":3,"subject_id":"","email":"MARKER@example.org"}`)
	w.finish(wire.Erasure{Outcome: wire.NotFound, Origin: wire.OriginRequest})
	o.act(v.emit("accepted", zendeskEvent("erase", "4", "4")), "cancel")
	o.awaitLog(v.at, log+" USER_NOT_FOUND:delivered ERASURE_CANCELLED:delivered")
	wantZendeskTicket(t, server, "3", "solved", "Nothing was erased")
	wantZendeskTicket(t, server, "4", "open", "cancelled")
	v.emit("duplicate", zendeskEvent("erase", "4", "4"))

	o.db.Want("SELECT count(*) FROM control.erasures", "3")
	o.wantHidden("MARKER", v.secret, zendesktest.ClientSecret)
	o.audit()
}

func TestTicketsThatCannotBeSolvedShowInTheLog(t *testing.T) {
	o, w := newShop(t, delivering, 0)
	v, server := o.integrateZendesk("4")
	server.SetTicket("1", zendesktest.Ticket{Status: "closed"})
	server.SetTicket("2", zendesktest.Ticket{Status: "open", Incomplete: true})
	fetch[object](o.client, "PATCH", v.at, object{"account": object{"secret": "outdated"}})
	for i := range 4 {
		v.emit("accepted", zendeskEvent("erase", strconv.Itoa(i+1), strconv.Itoa(i)))
		if i == 3 {
			w.stumble(wire.Setback{Code: wire.SetbackRefused, Reason: "no"})
			o.act(fetch[statuses](o.client, "GET", "/v1/erasures?state=FAILED", nil).Erasures[0].ID, "retry")
		}
		w.finish(deleted)
	}
	contains(t, "the test", fetch[object](o.client, "POST", v.at+"/test", nil)["detail"].(string), "401")
	o.awaitLog(v.at, "USER_HARD_DELETED:pending USER_HARD_DELETED:pending USER_HARD_DELETED:pending ERASURE_FAILED:superseded USER_HARD_DELETED:pending")
	fetch[object](o.client, "PATCH", v.at, object{"account": object{"secret": zendesktest.ClientSecret}})
	want := map[string]string{"1": "closed", "2": "would not solve", "3": "404"}
	for _, d := range o.awaitLog(v.at, "USER_HARD_DELETED:failed USER_HARD_DELETED:failed USER_HARD_DELETED:failed ERASURE_FAILED:superseded USER_HARD_DELETED:delivered").Deliveries[2:] {
		contains(t, "the error of ticket "+d.Ticket, d.Error, want[d.Ticket])
		delete(want, d.Ticket)
	}
	equal(t, "tickets missing from the log", len(want), 0)
	wantZendeskTicket(t, server, "2", "open", "deleted")
	wantZendeskTicket(t, server, "4", "solved", "deleted")
}

func TestACancelEventReachesOnlyWhatItsTicketAskedFor(t *testing.T) {
	o, w := newShop(t, delivering, time.Hour)
	v, server := o.integrateZendesk("1", "2", "3", "4")
	other := o.integrate(object{"vendor": "standard-webhooks"})

	backends := o.erase("backend").ID
	v.emit("nothing_to_cancel", zendeskEvent("cancel", "9", "backend"))
	other.emit("nothing_to_cancel", `{"type":"erasure.withdrawn","data":{"subject_id":"backend"}}`)
	v.emit("accepted", zendeskEvent("erase", "3", "backend"))
	v.emit("still_requested", zendeskEvent("cancel", "3", ""))
	o.wantState(backends, "WAITING_COOLDOWN")
	o.awaitLog(v.at, "CANCEL_SHARED:delivered")
	v.emit("still_requested", zendeskEvent("cancel", "3", ""))
	wantZendeskTicket(t, server, "3", "open", "NOT cancelled")

	late := v.emit("accepted", zendeskEvent("erase", "4", "late"))
	o.act(late, "expedite")
	w.take()
	v.emit("too_late", zendeskEvent("cancel", "4", ""))
	o.awaitLog(v.at, "CANCEL_SHARED:delivered CANCEL_TOO_LATE:delivered")

	id := v.emit("accepted", zendeskEvent("erase", "1", "hers"))
	v.emit("accepted", zendeskEvent("erase", "2", "hers"))
	other.emit("nothing_to_cancel", `{"type":"erasure.withdrawn","data":{"reference":"1"}}`)
	v.emit("still_requested", zendeskEvent("cancel", "1", ""))
	o.wantState(id, "WAITING_COOLDOWN")
	v.emit("cancelled", zendeskEvent("cancel", "2", ""))
	o.wantState(id, "CANCELLED")
}

func TestACancelThatOvertakesItsEraseEventStillCancels(t *testing.T) {
	o, _ := newShop(t, delivering, 0)
	v, server := o.integrateZendesk("1", "2")
	v.emit("nothing_to_cancel", zendeskEvent("cancel", "1", ""))
	o.wantState(v.emit("cancelled", `{"event":"erase","ticket_id":1,"email":"MARKER@example.org"}`), "CANCELLED")
	o.awaitLog(v.at, "ERASURE_CANCELLED:delivered")
	wantZendeskTicket(t, server, "1", "open", "cancelled before it began")
	v.emit("nothing_to_cancel", zendeskEvent("cancel", "2", ""))
	o.db.Run("UPDATE control.early_cancels SET heard_at = heard_at - interval '2 hours'")
	v.emit("accepted", zendeskEvent("erase", "2", "2"))

	jira := o.integrate(object{"vendor": "jira", "fields": object{"subject_id": "who"}, "cancel_when": object{"webhookEvent": []string{"gone"}}})
	const issue = `{"webhookEvent":%q,"timestamp":179000000000%d,"issue":{"key":"PRIV-%d"},"who":"jira-%[3]d"}`
	for i, want := range []string{"cancelled", "accepted"} {
		jira.emit("nothing_to_cancel", fmt.Sprintf(issue, "gone", 1, i+1))
		jira.emit(want, fmt.Sprintf(issue, "jira:issue_created", 2*i, i+1))
	}

	other := o.integrate(object{"vendor": "standard-webhooks"})
	const event = `{"type":"erasure.%s","data":{"subject_id":%q,"reference":%q}}`
	other.emit("nothing_to_cancel", fmt.Sprintf(event, "withdrawn", "a", "batch"))
	other.emit("nothing_to_cancel", fmt.Sprintf(event, "withdrawn", "b", ""))
	other.emit("accepted", fmt.Sprintf(event, "requested", "b", "batch"))
	other.emit("cancelled", fmt.Sprintf(event, "requested", "a", "batch"))
	equal(t, "cancelled requests", o.summary().Erasures["CANCELLED"], 3)
	o.wantHidden("MARKER")
	o.audit()
}

func TestAFailedTicketHearsOfALaterErasureAndOfWhatIsLeft(t *testing.T) {
	o, w := newShop(t, delivering, 0)
	v, server := o.integrateZendesk("1", "2")
	for _, ticket := range []string{"1", "2"} {
		v.emit("accepted", zendeskEvent("erase", ticket, ticket))
		w.stumble(wire.Setback{Code: wire.SetbackRefused, Reason: "no"})
	}
	const failures = "ERASURE_FAILED:delivered ERASURE_FAILED:delivered"
	o.awaitLog(v.at, failures)

	backend, id := o.newEndpoint(), o.erase("1").ID
	erasure, step := deleted, wire.Step{Kind: wire.StepLogs, Target: "access"}
	erasure.Steps = []wire.Step{step}
	w.finish(erasure)
	step.Result = &wire.StepResult{Retained: 2, Unclear: 3}
	w.deliver(w.sign(wire.Receipt{Kind: wire.KindStep, RequestID: id, Step: &step}))
	o.awaitLog(v.at, failures+" USER_HARD_DELETED:delivered")
	for _, said := range []string{id, "Object Lock keeps 2", "3 could NOT be removed"} {
		wantZendeskTicket(t, server, "1", "solved", "FAILED", said)
	}
	wantZendeskTicket(t, server, "2", "open", "FAILED")
	contains(t, "the callback", string(backend.await(1)[0].body), `"locked_objects":2,"unclear_log_lines":3`)
}

func TestAReplayAfterACancelErasesNobody(t *testing.T) {
	o, _ := newShop(t, delivering, time.Hour)
	v := o.integrate(object{"vendor": "standard-webhooks"})
	const erase, cancel = `{"type":"erasure.requested","data":{"phone":"+91 98765 01234"}}`, `{"type":"erasure.withdrawn","data":{"phone":"9876501234"}}`
	erasing, cancelling := v.sign(erase), v.sign(cancel)
	id := v.emit("accepted", erase, erasing...)
	equal(t, "the cancelled request", v.emit("cancelled", cancel, cancelling...), id)
	v.emit("duplicate", erase, erasing...)
	o.db.Want("SELECT count(*) FROM control.erasures", "1")

	again := v.emit("accepted", erase)
	v.emit("duplicate", cancel, cancelling...)
	o.wantState(again, "WAITING_COOLDOWN")
	o.wantHidden("9876501234", v.secret)
}

func TestJiraAndOneTrustCloseTheirLoops(t *testing.T) {
	const subtask = "3a60d96a-3514-4811-a8b8-d7b5df55435e"
	o, w := newShop(t, delivering, 0)
	jira, oneTrust := adaptertest.NewJira(t), adaptertest.NewOneTrust(t)
	jira.Set("PRIV-7", adaptertest.Item{Status: "To Do"})
	oneTrust.Set(subtask, adaptertest.Item{Status: "ASSIGNED"})
	account := func(url string) object {
		return object{"url": url, "user": adaptertest.User, "secret": adaptertest.Secret}
	}
	j := o.integrate(object{"vendor": "jira", "fields": object{"subject_id": "issue.fields.customfield_1"}, "account": account(jira.URL)})
	ot := o.integrate(object{"vendor": "onetrust", "account": account(oneTrust.URL)})

	j.emit("ignored", `{"webhookEvent":"comment_created","issue":{"key":"PRIV-7","fields":{"customfield_1":42.0}}}`)
	id := j.emit("accepted", `{"webhookEvent":"jira:issue_created","issue":{"key":"PRIV-7","fields":{"customfield_1":42.0}}}`)
	equal(t, "the request", ot.emit("accepted", `{"event":"erase","subtask_id":"`+strings.ToUpper(subtask)+`","subject_id":"42"}`), id)
	jira.Throttle(1, time.Second)
	oneTrust.Throttle(1, time.Second)
	w.finish(deleted)
	equal(t, "attempts", o.awaitLog(j.at, "USER_HARD_DELETED:delivered").Deliveries[0].Attempts, 2)
	o.awaitLog(ot.at, "USER_HARD_DELETED:delivered")
	equal(t, "statuses", jira.Get("PRIV-7").Status+" "+oneTrust.Get(subtask).Status, "Done COMPLETED")
	contains(t, "the comment", strings.Join(jira.Get("PRIV-7").Comments, ""), id)
}

func TestAVendorIsAskedToRetryOnlyWhenThatHelps(t *testing.T) {
	o := newPlane(t, delivering).newOrg("acme", 0)
	v := o.integrate(object{"vendor": "zendesk"})
	event := zendeskEvent("erase", "1", "1")
	v.emitRefused(401, "unauthorized", event) // signed with the empty secret
	equal(t, "the test", fetch[object](o.client, "POST", v.at+"/test", nil)["ok"], false)
	published := "dGhpc19zZWNyZXRfaXNfZm9yX3Rlc3Rpbmdfb25seQ=="
	contains(t, "the refusal", o.refused(400, "invalid_request", "POST", v.at+"/rotate", object{"secret": published}), "published")

	fetch[object](o.client, "POST", v.at+"/rotate", object{"secret": "the-first-signing-secret"})
	fetch[object](o.client, "POST", v.at+"/rotate", object{"secret": "the-second-signing-secret"})
	v.secret = "the-first-signing-secret"
	slack := newReceiver(t)
	must.Succeed(t, o.ChangeAlertChannels(t.Context(), o.name, AlertChange{SlackURL: &slack.url}))
	v.emit("ignored", "")
	v.emit("ignored", `{"event":"solved"}`)
	for _, body := range []string{"{", zendeskEvent("erase", "x", "1"), zendeskEvent("erase", "1", ""), `{"event":"erase","ticket_id":1,"email":"a@b.in, c@d.in"}`} {
		v.emitRefused(422, "unusable_event", body)
	}
	contains(t, "the alert", string(slack.await(1)[0].body), "not valid JSON")
	equal(t, "alerts in a day", len(must.Get(o.AlertDeliveries(t.Context(), o.name))), 1)
	contains(t, "the last event", string(o.call("GET", v.at, nil).body), "bare email")

	headers, anybody := v.sign(event), client{plane: o.plane}
	contains(t, "without a source", anybody.refused(503, "unavailable", "POST", v.inbox, event, headers...), "no source")
	o.newWorker("shop")
	o.db.Run("ALTER TABLE control.tickets ADD CONSTRAINT broken CHECK (false)")
	got := anybody.call("POST", v.inbox, event, headers...)
	equal(t, "a fault of ours", fmt.Sprint(got.status, " ", got.header.Get("Retry-After")), "503 1")
	contains(t, "the log", o.errorsLogged(), "broken")
	o.db.Run("ALTER TABLE control.tickets DROP CONSTRAINT broken")
	v.emit("accepted", event, headers...)

	fetch[object](o.client, "PATCH", v.at, object{"disabled": true})
	v.emitRefused(403, "disabled", event)
	fetch[object](o.client, "POST", v.at+"/rotate", object{"secret": "the-third-signing-secret", "overlap_seconds": 0})
	v.emitRefused(401, "unauthorized", event)
}

func TestOnlyUnprovenEventsCountAgainstTheRateLimit(t *testing.T) {
	o, _ := newShop(t, Config{RateLimits: RateLimits{Public: 1}}, time.Hour)
	v, broken := o.integrate(object{"vendor": "standard-webhooks"}), o.integrate(object{"vendor": "onetrust"})
	anybody := client{plane: o.plane}
	for i := 0; anybody.call("POST", broken.inbox, "{}").status != http.StatusTooManyRequests; i++ {
		if i == 1000 {
			t.Fatal("unsigned calls have no limit")
		}
	}
	var burst sync.WaitGroup
	for i := range 40 {
		body := fmt.Sprintf(`{"type":"erasure.requested","data":{"subject_id":%d}}`, i)
		headers := v.sign(body)
		burst.Go(func() { v.emit("accepted", body, headers...) })
	}
	burst.Wait()
	equal(t, "requests", o.summary().Erasures["WAITING_COOLDOWN"], 40)
}

func TestBadIntegrationsAreRefused(t *testing.T) {
	o, _ := newShop(t, delivering, 0)
	v, server := o.integrateZendesk()
	for want, body := range map[string]object{
		"vendor":          {"vendor": "freshdesk"},
		"the subject":     {"vendor": "jira"},
		"not a JSON path": {"vendor": "jira", "fields": object{"email": "a..b"}},
		"erase_when":      {"vendor": "onetrust", "erase_when": object{}},
		"16 to 256":       {"vendor": "onetrust", "secret": "short"},
		"base64":          {"vendor": "standard-webhooks", "secret": "whsec_AAAA"},
		"no tickets":      {"vendor": "standard-webhooks", "account": object{"url": server.URL}},
		"no path":         {"vendor": "onetrust", "account": object{"url": server.URL + "/api", "user": "u", "secret": "s"}},
	} {
		contains(t, "the refusal", o.refused(400, "invalid_request", "POST", integrationsAt, body), want)
	}
	o.refused(409, "name_taken", "POST", integrationsAt, object{"vendor": "zendesk"})
	contains(t, "moving the account", o.refused(400, "invalid_request", "PATCH", v.at, object{"account": object{"url": newReceiver(t).url}}), "secret again")
	equal(t, "a removed account", fetch[object](o.client, "PATCH", integrationsAt+"/zendesk", object{"account": object{}})["account"], nil)
}
