package controlplane

import (
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/console/consoletest"
	"github.com/vilop/vilop/internal/must"
)

// The walk is over the routes that Serve builds its router from, so it meets every capability's pages.
func TestEveryPageNeedsASessionARoleAndItsToken(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	id := o.erase("1").ID
	stranger, auditor, forgetful, misled := o.visitor(), o.signIn("auditor"), o.signIn("admin"), o.signIn("admin")
	misled.Header.Set("Sec-Fetch-Site", "cross-site")
	before := o.checkpoint()
	public := []string{console.Home + "/", console.SignInPath, console.InvitationPath}
	// What an auditor may send, none of which changes the tenant's affairs.
	harmless := []string{"/console/sign-out", "/console/settings/account/password", "/console/erasures/search", "/console/cases/search"}
	var walked int
	for _, route := range o.pages {
		path := regexp.MustCompile(`:\w+`).ReplaceAllString(route.Path, id)
		if route.Method == http.MethodPost {
			misled.Post(path).Want(403, "another site")
		}
		if !strings.HasPrefix(path, console.Home) || slices.Contains(public, path) {
			continue
		}
		walked++
		open := func() string { return stranger.Get(path).Path }
		if route.Method == http.MethodPost {
			open = func() string { return stranger.Post(path).Path }
			forgetful.Token = auditor.Token
			forgetful.Post(path).Want(403, "another site")
			if !slices.Contains(harmless, path) {
				auditor.Post(path).Want(403, "Your role")
			}
		}
		if !strings.HasPrefix(open(), console.SignInPath) {
			t.Errorf("%s %s is open to anybody", route.Method, path)
		}
	}
	equal(t, "the ledger", o.checkpoint(), before)
	if walked < 40 {
		t.Errorf("walked only %d pages", walked)
	}
	stranger.Header.Set("Authorization", "Bearer "+o.token)
	wantSignedOut(t, stranger)
	equal(t, "the API's answer to a session", auditor.Get("/v1/summary").Status, 401)
}

func TestEachRoleIsShownWhatItMayDo(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	pages := []string{"/console/ledger", "/console/erasures/new", "/console/erasures/upload", "/console/settings/keys"}
	for level, role := range []string{"auditor", "agent", "dpo", "admin"} {
		v := o.signIn(role)
		offered := v.Get("/console/erasures").Body + v.Get("/console/settings").Body
		for needs, path := range pages {
			equal(t, role+" may open "+path, v.Get(path).Status == 200, level >= needs)
			equal(t, role+" is offered "+path, strings.Contains(offered, `href="`+path+`"`), level >= needs)
		}
	}
}

// This too walks every page, and fails for a new kind of thing until acme has one.
func TestAnOperatorFindsNothingOfAnotherTenant(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	erased := o.erase("subject-of-acme").ID
	w.finish(deleted)
	hold, colleague, other := o.hold("held-at-acme").ID, o.signIn("admin"), o.newOrg("rival", 0)
	things := walk{ids: map[string]string{}, queries: map[string]string{}, bodies: map[string]any{}}
	for _, add := range walkers {
		add(o, w, other, &things)
	}
	ids := map[string]string{
		"erasures": erased, "holds": hold, "cases": things.ids["/v1/cases/"], "incidents": things.ids["/v1/incidents/"],
		"settings/operators": o.signIn("agent").ID, "settings/keys": must.Get(o.CreateAPIKey(t.Context(), "acme", "spare", ScopeAll)).ID,
		"settings/webhooks": things.ids[endpointsAt+"/"], "settings/integrations": things.ids[integrationsAt+"/"],
	}
	private := append(slices.Collect(maps.Values(ids)), "acme", colleague.Email)
	search := colleague.Post("/console/erasures/search", "text", "subject-of-acme").Want(200, "Deleted").Path
	rival, before := other.signIn("admin"), o.checkpoint()

	var owned, deletions []func(*consoletest.Visitor) consoletest.Page
	for _, route := range o.pages {
		kind, _, named := strings.Cut(strings.TrimPrefix(route.Path, console.Home+"/"), "/:id")
		path := strings.NewReplacer(":id", ids[kind], ":step", "paper", ":kind", "cert_in", ":format", "pdf", ":delivery", erased).Replace(route.Path)
		open := func(v *consoletest.Visitor) consoletest.Page { return v.Get(path) }
		if route.Method == http.MethodPost {
			open = func(v *consoletest.Visitor) consoletest.Page { return v.Post(path, "reason", "r") }
		}
		switch {
		case !strings.HasPrefix(path, console.Home):
		case named:
			if page := open(rival.Visitor).Lacks("acme"); page.Status != 404 {
				t.Errorf("%s %s gave another tenant %d", route.Method, route.Path, page.Status)
			}
			if strings.HasSuffix(path, "/delete") {
				deletions = append(deletions, open)
			} else if !strings.Contains(route.Path, ":step") && !strings.Contains(route.Path, ":delivery") { // acme has neither
				owned = append(owned, open)
			}
		case route.Method == http.MethodGet:
			open(rival.Visitor).Lacks(private...)
		}
	}
	rival.Get(search).Want(400).Lacks("acme")
	rival.Post("/console/erasures/search", "text", erased).Want(200, "Nothing matches")
	equal(t, "acme's ledger", o.checkpoint(), before)
	for _, open := range append(owned, deletions...) {
		if page := open(colleague.Visitor); page.Status == 404 {
			t.Errorf("acme does not find %s either, so the rival's 404 shows nothing", page.Path)
		}
	}
}

func TestPagesCarryThePolicyAndHideTheirErrors(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	admin := o.signIn("admin")
	o.db.Run("ALTER TABLE control.holds RENAME TO secret_detail")
	for path, status := range map[string]int{"/console": 200, "/console/sign-in": 200, "/console/nothing": 404, "/console/holds": 500} {
		page := admin.Get(path).Want(status).Lacks("control.holds")
		contains(t, path+"'s policy", page.Header.Get("Content-Security-Policy"), "default-src 'none'")
		equal(t, path+"'s caching", page.Header.Get("Cache-Control"), "no-store")
	}
	contains(t, "the log", o.errorsLogged(), "control.holds")
	admin.Post("/console/erasures/new", "subject_id", "a\x00b").Want(400, "not text")
	admin.Post("/console/erasures/new", "subject_id", strings.Repeat("x", 300<<10)).Want(413, "too large")
}
