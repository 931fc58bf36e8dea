package controlplane

import (
	"encoding/hex"
	"fmt"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/vilop/vilop/controlplane/internal/console/consoletest"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/ledger"
)

// deeds lists the types of the events that the ledger attributes to an operator.
func (o org) deeds(who Operator) string {
	var types []string
	for _, event := range o.audit() {
		if event.Actor == "operator:"+who.ID {
			types = append(types, string(event.Type))
		}
	}
	return strings.Join(types, " ")
}

func wantSignedOut(t *testing.T, v *consoletest.Visitor) {
	t.Helper()
	equal(t, "the page", v.Get("/console").Path, "/console/sign-in")
}

func TestSigningInLeadsBackToThePageAndOnlyIntoTheConsole(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	asha := must.Get(o.CreateOperator(t.Context(), "acme", "Asha@Example.in", "Asha Rao", "Agent", testPassword))
	v := o.visitor()
	form := v.Get("/console/erasures?show=failed").Want(200, "Sign in").Lacks(`name="tenant"`)
	signIn := func(next string) string {
		return v.Post("/console/sign-in", "email", " ASHA@example.in ", "password", testPassword, "next", next).Want(200, "Asha Rao").Path
	}
	equal(t, "the page", signIn(form.Field("next")), "/console/erasures?show=failed")
	for _, next := range []string{"//elsewhere.invalid", "https://elsewhere.invalid/console/", "/console/../openapi.json", `/console/..\..\x`} {
		equal(t, "the page after "+next, signIn(next), "/console")
	}

	kept := v.Jar.Cookies(must.Get(http.NewRequest("GET", o.url, nil)).URL)[0]
	v.Post("/console/sign-out").Want(200, "You have signed out")
	v.Header.Set("Cookie", kept.String())
	wantSignedOut(t, v)
	equal(t, "her deeds", o.deeds(asha), strings.Repeat("operator.signed_in ", 5)+"operator.signed_out")

	everything := strings.ToLower(o.db.Dump() + o.log.String())
	for _, private := range []string{"asha", testPassword, kept.Value} {
		if strings.Contains(everything, strings.ToLower(private)) || strings.Contains(everything, hex.EncodeToString([]byte(private+" "))) {
			t.Errorf("%q is stored or logged", private)
		}
	}
	contains(t, "the stored password", o.db.Text("SELECT password_hash FROM control.operators"), "$argon2id$v=19$m=19456,t=2,p=1$")
}

func TestTheSessionCookieIsSecureUnlessPlainHTTPIsMeant(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	must.Get(o.CreateOperator(t.Context(), "acme", "asha@example.in", "Asha", "agent", testPassword))
	cookie := func(p *plane, host string) *http.Cookie {
		request := must.Get(http.NewRequest("POST", p.url+"/console/sign-in", strings.NewReader("email=asha@example.in&password="+testPassword)))
		request.Host, request.Header["Content-Type"] = host, []string{"application/x-www-form-urlencoded"}
		response, err := p.http.Transport.RoundTrip(request)
		must.Succeed(t, err)
		defer response.Body.Close()
		return response.Cookies()[0]
	}
	secure := func(c *http.Cookie) string {
		return fmt.Sprint(c.Name, " ", c.Secure, c.HttpOnly, c.SameSite == http.SameSiteLaxMode)
	}
	equal(t, "on this machine", secure(cookie(o.plane, "")), "vilop_session false true true")
	equal(t, "behind a proxy", secure(cookie(o.plane, "privacy.example.in")), "__Host-vilop_session true true true")
	equal(t, "with a public URL", secure(cookie(serve(t, o.db, Config{PublicURL: "https://privacy.example.in"}), "")), "__Host-vilop_session true true true")
}

func TestThrottlingIsTheSameWhetherOrNotTheAccountExists(t *testing.T) {
	o, _ := newShop(t, Config{TrustedProxies: []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}}, 0)
	for _, email := range []string{"asha@example.in", "gone@example.in"} {
		must.Get(o.CreateOperator(t.Context(), "acme", email, "Someone", "agent", testPassword))
	}
	must.Succeed(t, o.DisableOperator(t.Context(), "acme", "gone@example.in"))
	// Attempts made at once, against two control planes, share the limit.
	planes := []*plane{o.plane, serve(t, o.db, o.config)}
	answers := func(email, password string) string {
		got := make([]string, 7)
		var attempts sync.WaitGroup
		for i := range got {
			attempts.Go(func() {
				page := planes[i%2].visitor().SignIn("", email, password).Lacks(password)
				got[i] = fmt.Sprint(page.Status, page.Text, page.Field("email") == email)
			})
		}
		attempts.Wait()
		return strings.Join(slices.Sorted(slices.Values(got)), "\n")
	}
	known := answers("asha@example.in", "not her password")
	equal(t, "wrong passwords that were checked", strings.Count(known, "The email or the password is wrong"), 5)
	equal(t, "attempts that were throttled", strings.Count(known, "too many attempts"), 2)
	equal(t, "the answers for nobody", answers("nobody@example.in", "not her password"), known)
	equal(t, "the answers for a disabled operator", answers("gone@example.in", testPassword), known)

	o.visitor().SignIn("acme", "asha@example.in", testPassword).Want(429)
	elsewhere := o.visitor()
	elsewhere.Header.Set("X-Forwarded-For", "198.51.100.7")
	elsewhere.SignIn("", "asha@example.in", testPassword).Want(200, "Overview")
	o.db.Run("UPDATE control.sign_in_attempts SET until = now()")
	o.visitor().SignIn("", "asha@example.in", testPassword).Want(200, "Overview")
}

func TestAnInvitationSetsAPasswordOnce(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	admin := o.signIn("admin")
	add := func(email string) consoletest.Page {
		return admin.Post("/console/settings/operators", "name", "Meera <b>Nair</b>", "email", email, "role", "dpo")
	}
	equal(t, "the name that was typed", add("meera").Want(400, "one bare address").Field("name"), "Meera <b>Nair</b>")
	link := add("meera@example.in").Want(200, "Invited").Lacks("<b>Nair").Secret()
	add("MEERA@example.in").Want(409, "already has that email")
	equal(t, "the link, a second time", admin.Get("/console/settings/operators").Secret(), "")

	meera := o.visitor()
	token := meera.Get(link).Want(200, "meera@example.in", "acme").Field("token")
	choose := func(password, again string) consoletest.Page {
		return meera.Post("/console/invitation", "token", token, "password", password, "again", again)
	}
	choose("short", "short").Want(400, "12 to 256 characters")
	choose("Password1234!", "Password1234!").Want(400, "too easy")
	choose(testPassword, testPassword+"x").Want(400, "differ").Lacks(testPassword)
	choose("क़लम और दवात साथ", "क़लम और दवात साथ").Want(200, "Overview")
	choose(testPassword, testPassword).Want(404, "has been used")
	o.visitor().SignIn("", "meera@example.in", "\u0958लम और दवात साथ").Want(200, "Overview")

	late := must.Get(o.InviteOperator(t.Context(), "acme", "meera@example.in"))
	wantSignedOut(t, meera)
	o.visitor().SignIn("", "meera@example.in", "क़लम और दवात साथ").Want(403)
	meera.Get(late).Want(200)
	o.db.Run("UPDATE control.operators SET invitation_until = now()")
	meera.Get(late).Want(404, "expired")
}

func TestChangingAPasswordEndsTheOtherSessions(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	auditor, other := o.signIn("auditor"), o.visitor()
	other.SignIn("", auditor.Email, testPassword).Want(200, "Overview")
	change := func(current string) consoletest.Page {
		return auditor.Post("/console/settings/account/password", "current", current, "password", "a new long phrase", "again", "a new long phrase")
	}
	change("not it").Want(400, "current password is wrong")
	change(testPassword).Want(200, "Your password is changed")
	wantSignedOut(t, other)
	other.SignIn("", auditor.Email, testPassword).Want(403)
	other.SignIn("", auditor.Email, "a new long phrase").Want(200, "Overview")
	contains(t, "her deeds", o.deeds(auditor.Operator), string(ledger.OperatorPasswordSet))
}

func TestRolesAndDisablingApplyToOpenSessions(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	admin, agent := o.signIn("admin"), o.signIn("agent")
	const at = "/console/settings/operators/"
	agent.Get("/console/erasures/new").Want(200)
	admin.Post(at+agent.ID+"/role", "role", "auditor").Want(200, "The role is saved")
	agent.Get("/console/erasures/new").Want(403, "Auditor")
	admin.Post(at+agent.ID+"/disable").Want(200, "is disabled")
	admin.Post(at+agent.ID+"/invite").Want(409, "enable the account first")
	admin.Post(at+agent.ID+"/enable").Want(200, "can sign in again")
	wantSignedOut(t, agent.Visitor)
	for _, action := range []string{"/role", "/disable", "/invite"} {
		admin.Post(at+admin.ID+action, "role", "agent").Want(409, "Another admin")
	}
	equal(t, "the admin's deeds", o.deeds(admin.Operator), "operator.signed_in operator.role_changed operator.disabled operator.enabled")
}

func TestASessionEndsWhenIdleOrOld(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	idle := o.signIn("agent")
	for range 2 { // each visit starts the hour again
		o.db.Run("UPDATE control.operator_sessions SET used_at = used_at - interval '50 minutes'")
		idle.Get("/console").Want(200, "Overview")
	}
	o.db.Run("UPDATE control.operator_sessions SET used_at = used_at - interval '61 minutes'")
	idle.Post("/console/erasures/new", "subject_id", "1").Want(200, "Your session had ended")
	old := o.signIn("agent")
	o.db.Run("UPDATE control.operator_sessions SET created_at = created_at - interval '12 hours'")
	wantSignedOut(t, old.Visitor)
	equal(t, "requests", o.summary().Erasures["QUEUED"], 0)
}

func TestOneAddressCanBeAnOperatorOfTwoTenants(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	o.newOrg("rival", 0)
	must.Get(o.CreateOperator(t.Context(), "acme", "asha@example.in", "Asha at Acme", "agent", testPassword))
	must.Get(o.CreateOperator(t.Context(), "rival", "asha@example.in", "Asha at Rival", "agent", "the rival's own phrase"))
	v := o.visitor()
	v.Get("/console").Want(200, "Organisation").Lacks("rival")
	for _, tenant := range []string{"", "rival", "nowhere"} {
		v.SignIn(tenant, "asha@example.in", testPassword).Want(403, "The email or the password is wrong")
	}
	v.SignIn("acme", "asha@example.in", testPassword).Want(200, "Asha at Acme")
}
