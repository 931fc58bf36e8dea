package egress_test

import (
	"context"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/vilop/vilop/controlplane/internal/egress"
)

func throughProxy(t *testing.T, options egress.Options, proxy string) egress.Options {
	t.Helper()
	var err error
	if options.Proxy, err = egress.ParseProxy(proxy); err != nil {
		t.Fatal(err)
	}
	return options
}

func TestAProxyIsGivenTheCheckedAddressAndTLSStillChecksTheName(t *testing.T) {
	site := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Host != "example.com" || r.Header.Get("Proxy-Authorization") != "" {
			t.Errorf("the site was asked for %s with %v", r.Host, r.Header)
		}
		_, _ = io.WriteString(w, "reached")
	}))
	defer site.Close()
	asked := make(chan string, 2)
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asked <- r.Method + " " + r.RequestURI + " " + r.Header.Get("Proxy-Authorization")
		far, dialErr := new(net.Dialer).DialContext(r.Context(), "tcp", site.Listener.Addr().String()) // whatever was asked for
		near, _, err := http.NewResponseController(w).Hijack()
		if err = errors.Join(dialErr, err); err != nil {
			t.Error(err)
			return
		}
		defer far.Close()
		defer near.Close()
		_, _ = io.WriteString(near, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(near, far) }()
		_, _ = io.Copy(far, near)
	}))
	defer proxy.Close()
	options := throughProxy(t, egress.Options{RootCAs: x509.NewCertPool()}, "http://ann:s3cret@"+proxy.Listener.Addr().String())
	options.RootCAs.AddCert(site.Certificate())
	options.Resolve = func(context.Context, string, string) ([]netip.Addr, error) {
		return []netip.Addr{netip.MustParseAddr("11.0.0.1")}, nil
	}
	options.Dial = func(ctx context.Context, network, address string) (net.Conn, error) {
		if address != proxy.Listener.Addr().String() {
			return nil, errors.New("the proxy was bypassed")
		}
		return new(net.Dialer).DialContext(ctx, network, address)
	}
	client := egress.New(options)
	defer client.Close()

	if answer, err := get(t, client, "https://example.com/hook"); err != nil || string(answer.Body) != "reached" {
		t.Fatalf("%+v, %v", answer, err)
	}
	if got := <-asked; got != "CONNECT 11.0.0.1:443 Basic YW5uOnMzY3JldA==" {
		t.Errorf("the proxy was asked %q", got)
	}
	if _, err := get(t, client, "https://hooks.example/hook"); err == nil || !strings.Contains(err.Error(), "TLS certificate") {
		t.Errorf("a certificate for another name: %v", err)
	}
}

func TestAProxyGetsOnlyPublicAddressesAndItsFailuresAreNamed(t *testing.T) {
	options := throughProxy(t, office, "http://ann:s3cret@proxy.example:3128/")
	for _, c := range []struct {
		address, want string
		serve         func(net.Conn)
		dialled       []string
	}{
		{"10.2.0.5", "private", nil, nil},
		{"10.1.0.5", "connection refused", nil, []string{"10.1.0.5:443"}},
		{"11.0.0.1", "proxy could not be reached", nil, []string{"proxy.example:3128"}},
		{"11.0.0.1", "proxy did not answer", answering(""), []string{"proxy.example:3128"}},
		{"11.0.0.1", "proxy answered 407", answering("HTTP/1.1 407 s3cret\r\n\r\n"), []string{"proxy.example:3128"}},
	} {
		n := &network{answers: [][]string{{c.address}}, serve: c.serve}
		_, err := get(t, n.client(t, options), "https://hooks.example")
		// A delivery is given up on ErrRefused, so a proxy's trouble must not be one.
		if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, egress.ErrRefused) != (c.dialled == nil) || !slices.Equal(n.dialled, c.dialled) {
			t.Errorf("want %q, got %v, after dialling %v", c.want, err, n.dialled)
		}
	}
	for _, text := range []string{
		"s3cret.example:3128", "socks5://s3cret.example", "http://ann:s3cret@", "http://proxy.example/s3cret", "http://ann:s3cret%zz@proxy.example",
		"http://ann:12#s3cret@proxy.example:3128", "http://ann:s3cret@proxy.example:312800",
	} {
		if _, err := egress.ParseProxy(text); err == nil || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s: %v", text, err)
		}
	}
}
