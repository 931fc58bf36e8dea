package main

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/vilop/vilop/internal/pgtest"
)

// controlHost has no address. Only the tests' proxy knows the way to it.
const controlHost = "control.vilop.test"

// newCertificate writes a new private authority to NAME.ca, and a certificate from it to NAME.crt and NAME.key.
func (o *operator) newCertificate(name string) {
	public, private, _ := ed25519.GenerateKey(nil)
	caPublic, caPrivate, _ := ed25519.GenerateKey(nil)
	until := time.Now().Add(time.Hour)
	ca := &x509.Certificate{Subject: pkix.Name{CommonName: "test CA"}, NotAfter: until, IsCA: true, BasicConstraintsValid: true}
	leaf := &x509.Certificate{NotAfter: until, DNSNames: []string{controlHost}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	save := func(suffix, kind string) func([]byte, error) {
		return func(der []byte, err error) {
			if err != nil {
				o.t.Fatal(err)
			}
			o.save(name+suffix, string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
		}
	}
	save(".ca", "CERTIFICATE")(x509.CreateCertificate(rand.Reader, ca, ca, caPublic, caPrivate))
	save(".crt", "CERTIFICATE")(x509.CreateCertificate(rand.Reader, leaf, ca, public, caPrivate))
	save(".key", "PRIVATE KEY")(x509.MarshalPKCS8PrivateKey(private))
}

// withoutDNS looks up no name for the rest of a test, so a worker that ignored its proxy would reach nothing.
func withoutDNS(t *testing.T) {
	resolver := net.DefaultResolver
	net.DefaultResolver = &net.Resolver{PreferGo: true, Dial: func(context.Context, string, string) (net.Conn, error) { return nil, errors.New("no DNS") }}
	t.Cleanup(func() { net.DefaultResolver = resolver })
}

// egressProxy sets a proxy variable to a server that takes controlHost to an address, and counts what it carries.
func egressProxy(t *testing.T, variable, address string) *atomic.Int64 {
	var carried atomic.Int64
	plain := &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) { r.Out.URL.Host = address }}
	proxy := httptest.NewServer(http.HandlerFunc(func(out http.ResponseWriter, request *http.Request) {
		if request.URL.Hostname() != controlHost {
			http.Error(out, "not allowed", http.StatusForbidden)
			return
		}
		if carried.Add(1); request.Method != http.MethodConnect {
			plain.ServeHTTP(out, request)
			return
		}
		far, err := net.Dial("tcp", address)
		if err != nil {
			http.Error(out, err.Error(), http.StatusBadGateway)
			return
		}
		near, _, _ := http.NewResponseController(out).Hijack()
		pipe := func(to, from net.Conn) { _, _ = io.Copy(to, from); to.Close() }
		_, _ = io.WriteString(near, "HTTP/1.1 200 OK\r\n\r\n")
		go pipe(far, near)
		pipe(near, far)
	}))
	t.Cleanup(proxy.Close)
	for _, name := range []string{"HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY"} {
		t.Setenv(name, "")
		t.Setenv(strings.ToLower(name), "")
	}
	t.Setenv(variable, proxy.URL)
	return &carried
}

func TestAWorkerReachesTLSThroughAProxyWithAPrivateAuthority(t *testing.T) {
	o, shop, token := newInstallation(t)
	withoutDNS(t)
	o.newCertificate("tls")
	o.newCertificate("next")
	o.refused("serve --listen 127.0.0.1:0 --tls-cert tls.crt", "both --tls-cert and --tls-key")
	o.refused("serve --listen 127.0.0.1:0 --tls-cert tls.crt --tls-key next.key", "does not match")
	o.refused("serve --listen 127.0.0.1:0 --trusted-proxies balancer", "neither an address nor a network")
	secure := o.daemon("serve --listen 127.0.0.1:0 --tls-cert tls.crt --tls-key tls.key")
	address := secure.awaitLog(`"address":"(.*?)"`)
	o.url = "http://" + address
	o.call(http.MethodGet, "/healthz", "", "", http.StatusBadRequest)

	carried := egressProxy(t, "HTTPS_PROXY", address)
	o.controlPlane("") // for the operator's own calls
	t.Setenv("VILOP_CONTROL_PLANE", "https://"+controlHost)
	// On a busy machine a handshake can time out, which says neither.
	verdict := func(flags string) (trusted bool) {
		pgtest.Eventually(t, "a verdict on the certificate", func() bool {
			found := o.output("doctor " + flags)
			trusted = strings.Contains(found, "tenant acme, source shop")
			return trusted || strings.Contains(found, "failed to verify certificate")
		})
		return trusted
	}
	if verdict("") || verdict("--control-plane-ca next.ca") {
		t.Error("a certificate from an unknown authority was trusted")
	}
	before := carried.Load()
	worker := o.daemon("worker --control-plane-ca tls.ca")
	o.awaitState(token, o.request(token, `{"subject_id": 4}`), "HARD_DELETED")
	shop.Want("SELECT count(*) FROM users", "4")
	if worker.stop(); carried.Load() == before {
		t.Error("the proxy carried nothing")
	}

	// A renewal, one file at a time.
	o.save("tls.crt", o.read("next.crt"))
	pgtest.Eventually(t, "the half-done renewal to be noticed", func() bool {
		if !verdict("--control-plane-ca tls.ca") {
			t.Fatal("the old certificate was dropped too soon")
		}
		return strings.Contains(secure.log(), "stays in use")
	})
	o.save("tls.key", o.read("next.key"))
	pgtest.Eventually(t, "the new certificate", func() bool { return verdict("--control-plane-ca next.ca") })
}

func TestPlainHTTPOffLoopbackMustBeAskedFor(t *testing.T) {
	o, _, token := newInstallation(t)
	withoutDNS(t)
	o.refused("serve --listen 192.0.2.1:8080", "--allow-http")
	o.controlPlane("--rate-limit 0 --auth-failure-limit 1")
	carried := egressProxy(t, "HTTP_PROXY", strings.TrimPrefix(o.url, "http://"))
	t.Setenv("VILOP_CONTROL_PLANE", "http://"+controlHost)
	if o.refused("worker", "--allow-http"); carried.Load() > 0 {
		t.Error("the credential was sent")
	}
	o.daemon("worker --allow-http")
	o.awaitState(token, o.request(token, `{"subject_id": 4}`), "HARD_DELETED")
	o.call(http.MethodGet, "/v1/summary", "guess", "", http.StatusUnauthorized)
	o.call(http.MethodGet, "/v1/summary", "guess", "", http.StatusTooManyRequests)
}
