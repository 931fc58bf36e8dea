package controlplane

import (
	"crypto/rand"
	"crypto/rsa"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/coreos/go-oidc/v3/oidc/oidctest"
	"github.com/go-json-experiment/json"
	"golang.org/x/oauth2"

	"github.com/vilop/vilop/controlplane/internal/console/consoletest"
	"github.com/vilop/vilop/internal/must"
)

// issuer is a loopback OpenID Connect provider, which signs in whoever asks. It insists on PKCE and the client's secret.
type issuer struct {
	*httptest.Server
	sync.Mutex
	key     *rsa.PrivateKey
	claims  object // over the usual ones; nil removes
	pending map[string]url.Values
}

func newIssuer(t *testing.T) *issuer {
	i := &issuer{key: must.Get(rsa.GenerateKey(rand.Reader, 2048)), pending: map[string]url.Values{}}
	discovery := &oidctest.Server{PublicKeys: []oidctest.PublicKey{{PublicKey: i.key.Public(), KeyID: "1", Algorithm: oidc.RS256}}}
	routes := http.NewServeMux()
	routes.Handle("/", discovery)
	routes.HandleFunc("/auth", i.authorise)
	routes.HandleFunc("/token", i.redeem)
	i.Server = httptest.NewServer(routes)
	discovery.SetIssuer(i.URL)
	t.Cleanup(i.Close)
	return i
}

func (i *issuer) authorise(w http.ResponseWriter, r *http.Request) {
	i.Lock()
	defer i.Unlock()
	code, asked := rand.Text(), r.URL.Query()
	i.pending[code] = asked
	w.Header().Set("Location", asked.Get("redirect_uri")+"?code="+code+"&state="+asked.Get("state"))
	w.WriteHeader(http.StatusFound)
}

func (i *issuer) redeem(w http.ResponseWriter, r *http.Request) {
	i.Lock()
	defer i.Unlock()
	r.Body = http.MaxBytesReader(w, r.Body, 4096)
	asked := i.pending[r.FormValue("code")]
	delete(i.pending, r.FormValue("code"))
	w.Header().Set("Content-Type", "application/json")
	if _, secret, _ := r.BasicAuth(); secret != "client-secret" || asked.Get("code_challenge_method") != "S256" ||
		asked.Get("code_challenge") != oauth2.S256ChallengeFromVerifier(r.FormValue("code_verifier")) {
		http.Error(w, `{"error": "invalid_grant"}`, http.StatusBadRequest)
		return
	}
	claims := object{
		"iss": i.URL, "aud": "vilop", "sub": "u-1", "exp": time.Now().Add(time.Hour).Unix(), "nonce": asked.Get("nonce"),
		"email": "Asha@example.in", "email_verified": true,
	}
	maps.Copy(claims, i.claims)
	maps.DeleteFunc(claims, func(_ string, value any) bool { return value == nil })
	must.Get(w.Write(must.Get(json.Marshal(object{"access_token": "a", "token_type": "Bearer", "id_token": oidctest.SignIDToken(i.key, "1", oidc.RS256, string(must.Get(json.Marshal(claims))))}))))
}

func (i *issuer) say(claims object) {
	i.Lock()
	defer i.Unlock()
	i.claims = claims
}

// newSingleSignOn puts a control plane behind a proxy, whose address can be known before the control plane starts.
func newSingleSignOn(t *testing.T, config ConsoleConfig) (org, *issuer) {
	provider, proxy := newIssuer(t), &httputil.ReverseProxy{}
	front := httptest.NewServer(proxy)
	t.Cleanup(front.Close)
	config.OIDCIssuer, config.OIDCClientID, config.OIDCClientSecret = provider.URL, "vilop", "client-secret"
	o, _ := newShop(t, Config{PublicURL: front.URL, Console: config}, 0)
	behind := must.Get(url.Parse(o.url))
	proxy.Rewrite, o.url = func(r *httputil.ProxyRequest) { r.SetURL(behind) }, front.URL
	must.Get(o.CreateOperator(t.Context(), "acme", "asha@example.in", "Asha Rao", "dpo", testPassword))
	return o, provider
}

// leave starts a sign-in, and returns the URL that the provider sends the browser back to.
func (i *issuer) leave(v *consoletest.Visitor) string {
	address := v.Post("/console/oidc", "next", "/console/holds").Want(200).Link("Continue")
	answer := httptest.NewRecorder()
	i.authorise(answer, httptest.NewRequest("GET", address, nil))
	return answer.Header().Get("Location")
}

func TestSingleSignOnBelievesOnlyAVerifiedOperator(t *testing.T) {
	o, provider := newSingleSignOn(t, ConsoleConfig{})
	try := func(claims object) consoletest.Page {
		provider.say(claims)
		v := o.visitor()
		return v.Get(provider.leave(v))
	}
	equal(t, "the page", try(nil).Want(200, "Asha Rao").Path, "/console/holds")
	try(object{"email_verified": "true"}).Want(200, "Asha Rao")
	try(object{"email_verified": false}).Want(403, "not verified")
	try(object{"email_verified": nil}).Want(403, "not verified")
	try(object{"email": "stranger@example.in"}).Want(403, "not an operator")
	try(object{"sub": "whoever-has-her-address-now"}).Want(403, "not an operator")
	for _, claims := range []object{{"nonce": "another"}, {"nonce": nil}, {"aud": "another-client"}, {"iss": provider.URL + "/other"}, {"exp": 1}} {
		try(claims).Want(424, "Single sign-on did not work")
	}

	provider.say(nil)
	hers, another := o.visitor(), o.visitor()
	back := provider.leave(hers)
	another.Get(back).Want(400, "another browser")
	_, state, _ := strings.Cut(provider.leave(another), "&state=")
	another.Get(back).Want(400, "another browser")
	code, _, _ := strings.Cut(back, "&state=")
	another.Get(code + "&state=" + state).Want(424) // her code, without her verifier
	wantSignedOut(t, another)

	must.Get(o.InviteOperator(t.Context(), "acme", "asha@example.in"))
	try(object{"sub": "her-new-account"}).Want(200, "Asha Rao")
	must.Succeed(t, o.DisableOperator(t.Context(), "acme", "asha@example.in"))
	try(object{"sub": "her-new-account"}).Want(403, "not an operator")
	if strings.Contains(strings.ToLower(o.log.String()), "example.in") {
		t.Error("an address is in the log")
	}
}

func TestSingleSignOnAloneInChromium(t *testing.T) {
	o, provider := newSingleSignOn(t, ConsoleConfig{NoPasswords: true, OIDCTrustEmail: true})
	v := o.visitor()
	v.SignIn("", "asha@example.in", testPassword)
	wantSignedOut(t, v)
	provider.say(object{"email_verified": false})
	v.Get(provider.leave(v)).Want(403, "not verified")

	provider.say(object{"email_verified": nil})
	browser := v.Browser()
	browser.Look("single-sign-on", "/console")
	browser.Do(chromedp.Click(chromedp.CSS("button")))
	browser.Await("document.querySelector('main h1').textContent === 'Overview'")
	contains(t, "the page", browser.Eval("document.body.innerText"), "Asha Rao")
}

func TestUnworkableSignInSettingsAreRefused(t *testing.T) {
	const public = "https://privacy.example.in"
	for want, c := range map[string]struct {
		ConsoleConfig
		url string
	}{
		"need an OIDC issuer": {ConsoleConfig{NoPasswords: true}, public},
		"public URL":          {ConsoleConfig{OIDCIssuer: "https://id.example.in", OIDCClientID: "v"}, ""},
		"client id":           {ConsoleConfig{OIDCIssuer: "https://id.example.in"}, public},
		"https://":            {ConsoleConfig{OIDCIssuer: "http://id.example.in", OIDCClientID: "v"}, public},
	} {
		if _, err := c.provider(c.url); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gave %v, want %q", c, err, want)
		}
	}
}
