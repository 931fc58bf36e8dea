package controlplane

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vilop/vilop/controlplane/internal/console"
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

func TestAnOperatorFindsNothingOfAnotherTenant(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	erased := o.erase("subject-of-acme").ID
	w.finish(deleted)
	hold, queued, colleague := o.hold("held-at-acme").ID, o.erase("queued-at-acme").ID, o.signIn("admin")
	key := must.Get(o.Keys(t.Context(), "acme"))[0].ID
	search := colleague.Post("/console/erasures/search", "text", "subject-of-acme").Want(200, "Deleted").Path
	rival, before := o.newOrg("rival", 0).signIn("admin"), o.checkpoint()

	for _, path := range []string{"/erasures/" + erased, "/erasures/" + erased + "/certificate.pdf", "/holds/" + hold, "/settings/operators/" + colleague.ID} {
		rival.Get("/console" + path).Want(404)
	}
	for _, path := range []string{
		"/erasures/" + queued + "/cancel", "/erasures/" + queued + "/hold", "/holds/" + hold + "/release",
		"/settings/operators/" + colleague.ID + "/invite", "/settings/keys/" + key + "/rotate", "/settings/keys/" + key + "/revoke",
	} {
		rival.Post("/console"+path, "reason", "r").Want(404)
	}
	for _, path := range []string{"", "/erasures", "/holds", "/ledger", "/settings/operators", "/settings/keys"} {
		rival.Get("/console"+path).Want(200).Lacks("acme", erased, colleague.Email, key)
	}
	rival.Get(search).Want(400).Lacks("acme")
	rival.Post("/console/erasures/search", "text", erased).Want(200, "Nothing matches")
	equal(t, "acme's ledger", o.checkpoint(), before)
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
