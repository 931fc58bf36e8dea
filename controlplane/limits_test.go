package controlplane

import (
	"fmt"
	"net/netip"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/wire"
)

// exhaust calls until the answer is 429, and returns how many calls got through.
func (c client) exhaust(path string, headers func(n int) []string) int {
	c.t.Helper()
	for n := range 1000 {
		got := c.call("GET", path, nil, headers(n)...)
		if got.status != 429 {
			continue
		}
		contains(c.t, "the problem", string(got.body), `"rate_limited"`)
		if seconds, _ := strconv.Atoi(got.header.Get("Retry-After")); seconds < 1 || seconds > 60 {
			c.t.Errorf("Retry-After is %q", got.header.Get("Retry-After"))
		}
		return n
	}
	c.t.Fatalf("%s has no limit", path)
	return 0
}

func plain(int) []string { return nil }

func TestEachKeyAndEachStrangerHasItsOwnRate(t *testing.T) {
	o, w := newShop(t, Config{RateLimits: RateLimits{PerKey: 1, Public: 1}}, 0)
	if n := o.exhaust("/v1/summary", plain); n < 2 {
		t.Errorf("only %d calls of the burst got through", n)
	}
	o.withScopes(ScopeAll).erase("1")
	stranger := client{plane: o.plane}
	stranger.exhaust("/openapi.json", plain)
	for range 20 {
		equal(t, "a worker's call", w.call("GET", wire.PathSession, nil).status, 200)
		equal(t, "a probe", stranger.call("GET", "/readyz", nil).status, 200)
		stranger.refused(401, "unauthorized", "GET", "/v1/summary", nil)
	}
	time.Sleep(time.Second) // what Retry-After says at this rate
	equal(t, "the call after the wait", o.call("GET", "/v1/summary", nil).status, 200)
}

func TestFailedAuthenticationIsLimitedWhateverAddressItClaims(t *testing.T) {
	o, w := newShop(t, Config{RateLimits: RateLimits{AuthFailures: 1}}, 0)
	revoked := must.Get(o.CreateAPIKey(t.Context(), "acme", "old", ScopeAll))
	o.summary()
	client{o.plane, revoked.Token}.summary()
	must.Succeed(t, o.RevokeKey(t.Context(), "acme", revoked.ID))
	claim := func(n int) []string {
		return []string{fmt.Sprintf("X-Forwarded-For: 192.0.2.%d", n%256), fmt.Sprintf("X-Real-Ip: 192.0.2.%d", n%256)}
	}
	equal(t, "failures let through", client{o.plane, revoked.Token}.exhaust("/v1/summary", claim), 1)
	client{plane: o.plane}.refused(429, "rate_limited", "GET", "/v1/summary", nil)
	// Keys that were in use go on working from that address.
	o.erase("1")
	w.finish(deleted)
}

func TestATrustedProxyNamesTheCallerAndTheRequest(t *testing.T) {
	const id = "5f0c1b0e8f3a4c1d9a7b6c5d4e3f2a1b"
	proxies := []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32"), netip.MustParsePrefix("10.1.0.0/16")}
	p := newPlane(t, Config{RateLimits: RateLimits{AuthFailures: 1}, TrustedProxies: proxies})
	stranger := client{p, "vilop_key_guess"}
	for _, step := range []struct {
		forwarded string
		status    int
	}{
		{"192.0.2.1", 401}, {"192.0.2.1", 429}, {"192.0.2.2", 401},
		{"198.51.100.9, 192.0.2.1", 429}, // the caller wrote the first
		{"192.0.2.1, 10.1.2.3", 429},     // through a second proxy
		{"192.0.2.1, 10.2.0.1", 401},     // a private address is not a proxy by itself
		{"2001:db8::1", 401}, {"2001:db8::2", 429}, {"2001:db8:0:1::1", 401},
		{"nonsense", 401}, {"other nonsense", 429},
	} {
		equal(t, step.forwarded, stranger.call("GET", "/v1/summary", nil, "X-Forwarded-For: "+step.forwarded).status, step.status)
	}

	answered := func(c client, given string) string {
		return c.call("GET", "/healthz", nil, "X-Request-Id: "+given).header.Get("X-Request-Id")
	}
	equal(t, "a proxy's id", answered(stranger, id), id)
	direct := client{plane: serve(t, p.db, Config{})}
	for c, given := range map[client]string{stranger: "meera@example.org", direct: id} {
		own := answered(c, given)
		if c.stop(); len(own) != 36 || strings.Contains(c.log.String(), given) {
			t.Errorf("%s was answered with the id %s, or logged", given, own)
		}
		contains(t, "the log", c.log.String(), `"request_id":"`+own+`"`)
	}
}
