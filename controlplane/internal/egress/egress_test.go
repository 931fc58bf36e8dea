package egress_test

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/vilop/vilop/controlplane/internal/egress"
	"github.com/vilop/vilop/internal/rest"
)

// network stands in for DNS and TCP, so that no test opens a socket.
type network struct {
	answers [][]string     // for each lookup in turn; the last one repeats
	serve   func(net.Conn) // nil refuses every connection

	mu      sync.Mutex
	lookups int
	dialled []string
}

func (n *network) client(t *testing.T, options egress.Options) *egress.Client {
	options.Resolve = func(_ context.Context, _, host string) (addresses []netip.Addr, err error) {
		n.mu.Lock()
		defer n.mu.Unlock()
		if n.lookups++; n.answers == nil {
			return nil, &net.DNSError{Name: host, IsNotFound: true}
		}
		for _, text := range n.answers[min(n.lookups, len(n.answers))-1] {
			addresses = append(addresses, netip.MustParseAddr(text))
		}
		return addresses, nil
	}
	options.Dial = func(_ context.Context, _, address string) (net.Conn, error) {
		n.mu.Lock()
		defer n.mu.Unlock()
		if n.dialled = append(n.dialled, address); n.serve == nil {
			return nil, &net.OpError{Op: "dial " + address, Err: syscall.ECONNREFUSED}
		}
		near, far := net.Pipe()
		go func() {
			defer far.Close()
			if _, err := http.ReadRequest(bufio.NewReader(far)); err == nil {
				n.serve(far)
			}
		}()
		return near, nil
	}
	client := egress.New(options)
	t.Cleanup(client.Close)
	return client
}

func answering(text string) func(net.Conn) {
	return func(conn net.Conn) { _, _ = io.WriteString(conn, text) }
}

func get(t *testing.T, client *egress.Client, url string) (*rest.Answer, error) {
	return client.Send(t.Context(), http.MethodGet, url, nil, nil)
}

var office = egress.Options{Allowed: []netip.Prefix{netip.MustParsePrefix("10.1.0.0/16")}}

func TestOnlyPublicAddressesAreDialled(t *testing.T) {
	for _, address := range strings.Fields(`0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 100.127.255.255 127.0.0.1 127.9.9.9 168.63.129.16
		169.254.1.1 172.16.0.1 172.31.255.255 192.0.0.8 192.0.2.1 192.88.99.1 192.168.1.1 198.19.0.1 198.51.100.1 203.0.113.1 224.0.0.1
		240.0.0.1 255.255.255.255 :: ::1 ::10.0.0.1 ::ffff:127.0.0.1 ::ffff:0:10.0.0.1 64:ff9b::10.0.0.1 64:ff9b::127.0.0.1 64:ff9b:1::1
		100::1 2001::1 2001:db8::1 2002:7f00:1:: 2002:a9fe:101::1 3fff::1 fc00::1 fd12::1 fe80::1 fe80::1%eth0 fec0::1 ff02::1 2600::1%eth0`) {
		n := &network{answers: [][]string{{"11.0.0.1", address}}}
		client := n.client(t, office)
		for _, host := range []string{"hooks.example:443", net.JoinHostPort(strings.Replace(address, "%", "%25", 1), "443")} {
			if _, err := get(t, client, "https://"+host); !errors.Is(err, egress.ErrRefused) || len(n.dialled) > 0 {
				t.Errorf("%s by %s: %v, after dialling %v", address, host, err, n.dialled)
			}
		}
	}
	for _, address := range strings.Fields("11.0.0.1 100.63.255.255 100.128.0.0 172.32.0.1 223.255.255.255 2600::1 64:ff9b::b00:1 2002:b00:1:: 10.1.2.3") {
		n := &network{answers: [][]string{{address}}}
		_, err := get(t, n.client(t, office), "https://hooks.example")
		if errors.Is(err, egress.ErrRefused) || !slices.Equal(n.dialled, []string{net.JoinHostPort(address, "443")}) {
			t.Errorf("%s: %v, after dialling %v", address, err, n.dialled)
		}
	}
}

func TestANameIsCheckedAtEveryConnection(t *testing.T) {
	t.Setenv("HTTPS_PROXY", "http://proxy.example:3128")
	n := &network{answers: [][]string{{"11.0.0.1", "::ffff:11.0.0.2"}, {"127.0.0.1"}}}
	client := n.client(t, egress.Options{})
	_, first := get(t, client, "https://hooks.example")
	_, second := get(t, client, "https://hooks.example")
	if errors.Is(first, egress.ErrRefused) || !errors.Is(second, egress.ErrRefused) || !slices.Equal(n.dialled, []string{"11.0.0.1:443", "11.0.0.2:443"}) {
		t.Fatalf("%v, then %v, after dialling %v", first, second, n.dialled)
	}
}

func TestPlainHTTPStaysInTheAllowedNetworks(t *testing.T) {
	n := &network{answers: [][]string{{"11.0.0.1"}, {"10.1.0.5"}}, serve: answering("HTTP/1.1 200 OK\r\n\r\nok")}
	client := n.client(t, office)
	if _, err := get(t, client, "http://hooks.example"); !errors.Is(err, egress.ErrRefused) || len(n.dialled) > 0 {
		t.Fatalf("a public address: %v, after dialling %v", err, n.dialled)
	}
	if answer, err := get(t, client, "http://hooks.example"); err != nil || answer.Err() != nil || string(answer.Body) != "ok" {
		t.Fatalf("an allowed address: %+v, %v", answer, err)
	}
}

func TestARedirectIsNotFollowed(t *testing.T) {
	n := &network{serve: answering("HTTP/1.1 307 Moved\r\nLocation: http://10.1.0.6/\r\n\r\n")}
	answer, err := get(t, n.client(t, office), "http://10.1.0.5")
	if err != nil || answer.Status != http.StatusTemporaryRedirect || answer.Err() == nil || len(n.dialled) != 1 {
		t.Fatalf("%+v, %v, after dialling %v", answer, err, n.dialled)
	}
}

func TestAnAnswerIsBounded(t *testing.T) {
	endless := &network{serve: func(conn net.Conn) {
		_, err := io.WriteString(conn, "HTTP/1.1 200 OK\r\n\r\n")
		for err == nil {
			_, err = conn.Write(make([]byte, 1<<16))
		}
	}}
	if answer, err := get(t, endless.client(t, office), "http://10.1.0.5"); err != nil || len(answer.Body) != egress.MaxBodyBytes {
		t.Errorf("an endless answer was not cut: %v", err)
	}
	stalled := &network{serve: func(conn net.Conn) {
		answering("HTTP/1.1 200 OK\r\n\r\no")(conn)
		_, _ = io.Copy(io.Discard, conn)
	}}
	hasty := egress.Options{Allowed: office.Allowed, Timeout: 50 * time.Millisecond}
	if _, err := get(t, stalled.client(t, hasty), "http://10.1.0.5"); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a stalled answer: %v", err)
	}
}

func TestErrorsDoNotRepeatTheURL(t *testing.T) {
	at := [][]string{{"10.1.0.5"}}
	for want, n := range map[string]*network{
		"could not be resolved": {},
		"connection refused":    {answers: at},
		"not valid HTTP":        {answers: at, serve: answering("s3cret\r\n\r\n")},
		"closed the connection": {answers: at, serve: answering("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n")},
	} {
		_, err := get(t, n.client(t, office), "http://s3cret.example/s3cret?s3cret")
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "s3cret") || strings.Contains(err.Error(), "10.1") {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestCheck(t *testing.T) {
	n := &network{}
	strict := n.client(t, egress.Options{})
	local := n.client(t, egress.Options{Allowed: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}})
	for url, want := range map[string]struct{ strict, local bool }{
		"https://hooks.example/s3cret?a=b": {true, true},
		"HTTPS://hooks.example.:8443":      {true, true},
		"https://11.0.0.1/s3cret":          {true, true},
		"http://hooks.example/s3cret":      {false, true},
		"http://127.0.0.1:8080/s3cret":     {false, true},
		"https://[::ffff:127.0.0.1]/":      {false, true},
		"https://app.LOCALHOST./s3cret":    {false, true},
		"http://11.0.0.1/s3cret":           {},
		"https://10.0.0.1/s3cret":          {},
		"https://2130706433/s3cret":        {},
		"https://0x7f.0x1/s3cret":          {},
		"https://a:s3cret@hooks.example":   {},
		"https://hooks.example:0/s3cret":   {},
		"https://hooks.example:70000":      {},
		"https://hooks.example/s3cret x":   {},
		"https://hooks.example/s3cret%zz":  {},
		"https:///s3cret":                  {},
		"ftp://hooks.example/s3cret":       {},
		"hooks.example/s3cret":             {},
		"":                                 {},

		"https://hooks.example/" + strings.Repeat("s3cret", 400): {},
	} {
		for client, valid := range map[*egress.Client]bool{strict: want.strict, local: want.local} {
			err := client.Check(url)
			if (err == nil) != valid || err != nil && (!errors.Is(err, egress.ErrRefused) || strings.Contains(err.Error(), "s3cret")) {
				t.Errorf("%.50s, strict %t: %v", url, client == strict, err)
			}
		}
	}
	if n.lookups > 0 || len(n.dialled) > 0 {
		t.Error("Check used the network")
	}
}
