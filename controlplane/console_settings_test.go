package controlplane

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/vilop/vilop/controlplane/internal/console/consoletest"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/zendesk/zendesktest"
)

const settingsAt = "/console/settings/"

func reachesLoopback(t *testing.T) Config {
	return Config{AllowedNetworks: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}, Mail: "dir:" + t.TempDir(), MailFrom: "privacy@example.in"}
}

// reloadUntil waits for a page to say something.
func reloadUntil(v *consoletest.Visitor, path, text string) consoletest.Page {
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(50 * time.Millisecond) {
		if page := v.Get(path); strings.Contains(page.Text, text) || time.Now().After(deadline) {
			return page.Want(200, text)
		}
	}
}

func TestKeysAndTheOrganisationAreSetInTheConsole(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	admin := o.signIn("admin")
	admin.Post(settingsAt+"keys", "name", "crm").Want(400, "one or more of the scopes")
	admin.Post(settingsAt+"keys", "name", "crm", "scope", "worker").Want(400)
	first := client{o.plane, admin.Post(settingsAt+"keys", "name", "crm", "scope", "erasures:read").Want(200).Secret()}
	first.refused(403, "forbidden", "POST", "/v1/erasures", object{"subject_id": "1"})
	page := admin.Get(settingsAt+"keys").Want(200, "workers of shop").Lacks(first.token)
	second := client{o.plane, admin.Post(page.Action("Rotate")).Want(200).Secret()}
	admin.Post(page.Action("Revoke at once")).Want(200, "The key is revoked")
	first.refused(401, "unauthorized", "GET", "/v1/summary", nil)
	second.summary()
	admin.Post(settingsAt+"keys/"+must.Get(o.Keys(t.Context(), "acme"))[1].ID+"/rotate").Want(409, "vilop key rotate").Lacks("vilop_worker_")

	admin.Post(settingsAt+"organisation/name", "name", "एक्मे बैंक").Want(200, "एक्मे बैंक")
	admin.Post(settingsAt+"organisation/cooldown", "days", "400").Want(400, "from 0 to 365")
	admin.Post(settingsAt+"organisation/cooldown", "days", "7").Want(200, "Now 7 d")
	equal(t, "a new request", o.erase("1").State, "WAITING_COOLDOWN")
	equal(t, "the admin's deeds", o.deeds(admin.Operator),
		"operator.signed_in credential.created credential.revoked credential.created credential.revoked tenant.organisation_changed tenant.cooldown_changed")
}

func TestAWebhookIsAddedTestedAndRedeliveredInTheConsole(t *testing.T) {
	o, w := newShop(t, reachesLoopback(t), 0)
	var calls atomic.Int64
	backend := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { calls.Add(1) }))
	t.Cleanup(backend.Close)
	admin := o.signIn("admin")
	admin.Post(settingsAt+"webhooks", "url", backend.URL).Want(400, "at least one event")
	equal(t, "the URL that was typed", admin.Post(settingsAt+"webhooks", "url", "ftp://x", "event", "USER_VAULTED").Want(400).Field("url"), "ftp://x")
	made := admin.Post(settingsAt+"webhooks", "url", backend.URL, "event", "USER_HARD_DELETED").Want(200, "No deliveries")
	contains(t, "the secret", made.Secret(), "whsec_")
	admin.Post(made.Path+"/test").Want(200, "The test passed").Lacks(made.Secret())

	o.erase("1")
	w.finish(deleted)
	page := reloadUntil(admin.Visitor, made.Path+"?status=delivered", "Redeliver")
	admin.Post(page.Action("Redeliver")).Want(200, "Queued 1 delivery again")
	reloadUntil(admin.Visitor, made.Path, "2 attempts")
	equal(t, "calls to the backend", calls.Load(), 3)

	contains(t, "the new secret", admin.Post(made.Path+"/rotate").Want(200, "The old secret works until").Secret(), "whsec_")
	admin.Post(made.Path+"/change", "url", backend.URL, "description", "Billing", "event", "USER_VAULTED").Want(200, "Billing")
	admin.Post(made.Path+"/disable").Want(200, "Disabled")
	admin.Post(made.Path+"/delete").Want(200, "No endpoint yet")
	equal(t, "the admin's deeds", len(strings.Fields(o.deeds(admin.Operator))), 7)
}

func TestAnIntegrationAndAlertsAreSetUpInTheConsole(t *testing.T) {
	o, _ := newShop(t, reachesLoopback(t), 0)
	admin, vendor := o.signIn("admin"), zendesktest.New(t)
	admin.Post(settingsAt+"integrations", "vendor", "jira").Want(400, "which field of a Jira issue")
	at := admin.Post(settingsAt+"integrations", "vendor", "zendesk").Want(200, "Needs its secret").Path
	admin.Post(at+"/rotate").Want(400, "Zendesk makes it")
	admin.Post(at+"/rotate", "secret", "the-secret-from-zendesk").Want(200, "Enabled").Lacks("the-secret-from-zendesk")
	account := func(secret string) consoletest.Page {
		admin.Post(at+"/account", "url", vendor.URL, "user", zendesktest.ClientID, "secret", secret).Want(200, "Saved").Lacks(zendesktest.ClientSecret)
		return admin.Post(at + "/test")
	}
	account("not-the-one").Want(200, "The test failed")
	account(zendesktest.ClientSecret).Want(200, "The test passed")
	account("").Want(200, "The test passed")
	mapping := func(erase string) consoletest.Page {
		return admin.Post(at+"/mapping", "subject_id", "$.user", "ticket", "$.id", "erase_when", erase)
	}
	mapping("$.tag = a\r\nnonsense").Want(400, "Line 2")
	equal(t, "the condition", mapping("$.tag=dpdp\r\n\r\n$.tag = a=b").Want(200).Field("erase_when"), "$.tag = dpdp\n$.tag = a=b")

	admin.Post(settingsAt+"alerts/mail", "mail", "dpo@example.in\r\nnot-one").Want(400)
	equal(t, "the addresses", admin.Post(settingsAt+"alerts/mail", "mail", "dpo@example.in, sre@example.in").Want(200).Field("mail"), "dpo@example.in\nsre@example.in")
	admin.Post(settingsAt+"alerts/test").Want(200, "on its way")
	reloadUntil(admin.Visitor, settingsAt+"alerts", "sre@example.in Sent")
	admin.Post(settingsAt+"alerts/slack", "url", vendor.URL+"/private-path").Want(200, "Stop alerting Slack").Lacks("private-path")
	admin.Post(settingsAt+"alerts/slack").Want(200, "Not set")
}
