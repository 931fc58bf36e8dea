package controlplane

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/wire"
)

var listPages = []string{"", "erasures", "holds", "ledger", "settings/operators", "settings/keys", "settings/webhooks", "settings/integrations", "settings/alerts"}

// fillConsole gives every page something to show, and returns the paths of the pages of single things, by name.
func fillConsole(t *testing.T, o org, w *worker, admin signedIn) map[string]string {
	backend := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) }))
	t.Cleanup(backend.Close)
	pages := map[string]string{
		"webhook":     admin.Post(settingsAt+"webhooks", "url", backend.URL+"/hooks/vilop", "description", "Billing", "event", "USER_HARD_DELETED").Want(200).Path,
		"integration": admin.Post(settingsAt+"integrations", "vendor", "jira", "subject_id", "$.issue.fields.customfield_10050").Want(200).Path,
		"operator":    settingsAt + "operators/" + o.signIn("agent").ID,
		"invitation":  admin.Post(settingsAt+"operators", "name", "मीरा नायर", "email", "meera.nair@privacy.example.in", "role", "dpo").Secret(),
	}
	admin.Post(settingsAt+"alerts/mail", "mail", "dpo@example.in")
	admin.Post(settingsAt + "alerts/test")
	admin.Post(admin.Post(settingsAt+"keys", "name", "crm", "scope", "erasures:read", "scope", "erasures:write").Action("Rotate"))
	o.erase("1041")
	w.finish(deleted)
	pages["erasure-steps"] = erasuresAt + "/" + o.erase("1042").ID
	w.finishWithSteps()
	failed := o.erase(strings.Repeat("0198c0de", 12)).ID
	w.stumble(wire.Setback{Code: wire.SetbackRefused, Reason: "public.wallets has a balance above zero, which the guard open_balance forbids"})
	o.db.Run("UPDATE control.erasures SET created_at = now() - interval '93 days' WHERE state = 'FAILED'")
	pages["erasure-failed"] = erasuresAt + "/" + failed
	pages["erasure-cooling"] = erasuresAt + "/" + fetch[status](o.client, "POST", "/v1/erasures", object{"subject_id": "1043", "reference": "ZD-88120", "cooldown_seconds": 86400}).ID
	pages["hold"] = admin.Post("/console/holds", "subject_id", "1043", "reason", "Consumer complaint CC/412/2027 is pending before the district commission.").Want(200).Path
	w.beat(wire.Heartbeat{Worker: "worker-6f9c", Version: "v1", Status: wire.WorkerBlocked, Reason: "the schema has drifted from the manifest:\n+ column public.users.aadhaar text"})
	reloadUntil(admin.Visitor, pages["webhook"], "502")
	return pages
}

func TestEveryPageHoldsUpInChromium(t *testing.T) {
	o, w := newShop(t, reachesLoopback(t), 0)
	admin := o.signIn("admin")
	browser := admin.Browser()
	look := func(prefix string, paths ...string) {
		for _, path := range paths {
			browser.Look(prefix+"-"+strings.ReplaceAll(path, "/", "-"), strings.TrimSuffix("/console/"+path, "/"))
		}
	}
	look("empty", listPages...)
	look("page", "sign-in", "erasures/new", "erasures/upload", "settings/organisation", "settings/account", "nothing")
	for name, path := range fillConsole(t, o, w, admin) {
		browser.Look(name, path)
	}
	look("full", listPages...)

	file := filepath.Join(t.TempDir(), "leavers.csv")
	upload := func(name, content string) {
		must.Succeed(t, os.WriteFile(file, []byte(content), 0o600))
		browser.Open(erasuresAt + "/upload")
		browser.Follow(chromedp.SetUploadFiles(chromedp.CSS("[type=file]"), []string{file}), chromedp.Click(chromedp.CSS("main .primary")))
		browser.Look(name, "")
	}
	ids := "subject_id\n"
	for id := range 40 {
		ids += fmt.Sprintln(1040 + id)
	}
	upload("upload-refused", ids+"1.23E+15")
	upload("upload-preview", ids)
	browser.Follow(chromedp.Click(chromedp.CSS("main .primary")))
	contains(t, "the page", browser.Eval("document.body.innerText"), "Recorded 38 new requests")
	browser.Look("upload-done", "")
}

func TestTheConsoleWorksByKeyboardInChromium(t *testing.T) {
	o, _ := newShop(t, Config{}, time.Hour)
	must.Get(o.CreateOperator(t.Context(), "acme", "asha@example.in", "Asha Rao", "agent", testPassword))
	browser := o.visitor().Browser()
	// reach presses Tab until something with that text has the focus, which must show.
	reach := func(text string) {
		t.Helper()
		for range 40 {
			if browser.Do(chromedp.KeyEvent(kb.Tab)); browser.Eval("document.activeElement.innerText.trim()") == text {
				equal(t, "the outline of "+text, browser.Eval("getComputedStyle(document.activeElement).outlineStyle"), "solid")
				return
			}
		}
		t.Fatalf("Tab does not reach %q", text)
	}
	typeIn := func(keys string) {
		browser.Await("document.activeElement.tagName === 'INPUT'")
		browser.Follow(chromedp.KeyEvent(keys + kb.Enter))
	}
	browser.Open("/console/erasures")
	typeIn("asha@example.in" + kb.Tab + testPassword)
	reach("Skip to the content")
	browser.Do(chromedp.KeyEvent(kb.Enter))
	equal(t, "the focus", browser.Eval("document.activeElement.id"), "main")
	reach("New erasure")
	browser.Follow(chromedp.KeyEvent(kb.Enter))
	typeIn("42")

	browser.Eval("document.querySelector('.countdown').textContent = 'stale'")
	browser.Await("/^5\\d min.* left$/.test(document.querySelector('.countdown').textContent)")
	reach("Cancel")
	browser.Do(chromedp.KeyEvent(kb.Enter))
	reach("Cancel the request")
	browser.Follow(chromedp.KeyEvent(kb.Enter))
	equal(t, "cancelled requests", o.summary().Erasures["CANCELLED"], 1)

	// The policy is in force, and not only announced.
	equal(t, "an inline script", browser.Violate("document.head.append(Object.assign(document.createElement('script'), {text: 'window.ran = 1'})) || window.ran"), "undefined")
}
