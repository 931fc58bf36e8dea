// Package egress is the one HTTP client for URLs that tenants supply. It reaches the Internet over TLS and the
// networks that the operator allows, and nothing else. No error holds any part of a URL, which may be a secret.
package egress

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"time"

	"github.com/vilop/vilop/internal/rest"
)

// MaxBodyBytes is the most that is read of an answer, after decompression.
const MaxBodyBytes = 1 << 20

const (
	userAgent      = "Vilop"
	maxHeaderBytes = 64 << 10
	defaultTimeout = 20 * time.Second
	connectTimeout = 5 * time.Second // for each address, so that a dead one leaves time for the next
)

// Options set up a Client. The zero value is right for production.
type Options struct {
	// Allowed are the networks that may be reached although they are not public, and with plain http.
	Allowed []netip.Prefix
	// Proxy, from ParseProxy, carries the connections to all other addresses.
	Proxy *url.URL
	// Timeout bounds one call, from the lookup to the end of the answer. The default is 20 seconds.
	Timeout time.Duration
	// RootCAs replace the system's.
	RootCAs *x509.CertPool
	// Resolve and Dial replace the system's. Dial is given an address that has been checked, or the Proxy's.
	Resolve func(ctx context.Context, network, host string) ([]netip.Addr, error)
	Dial    func(ctx context.Context, network, address string) (net.Conn, error)
}

// Client is safe for concurrent use.
type Client struct {
	options Options
	// A transport's dialer is not told the scheme, so each scheme has its own.
	plain, encrypted *http.Transport
}

// New makes a Client.
func New(options Options) *Client {
	options.Timeout = cmp.Or(options.Timeout, defaultTimeout)
	if options.Resolve == nil {
		options.Resolve = net.DefaultResolver.LookupNetIP
	}
	if options.Dial == nil {
		options.Dial = new(net.Dialer).DialContext
	}
	c := &Client{options: options}
	c.plain, c.encrypted = c.transport(false), c.transport(true)
	return c
}

func (c *Client) transport(encrypted bool) *http.Transport {
	return &http.Transport{
		DialContext: func(ctx context.Context, _, hostPort string) (net.Conn, error) {
			return c.dial(ctx, hostPort, encrypted)
		},
		TLSClientConfig:        &tls.Config{RootCAs: c.options.RootCAs, MinVersion: tls.VersionTLS12},
		TLSHandshakeTimeout:    c.options.Timeout,
		MaxResponseHeaderBytes: maxHeaderBytes,
		MaxIdleConns:           128,
		MaxIdleConnsPerHost:    16,
		IdleConnTimeout:        30 * time.Second,
	}
}

// dial looks the name up once, so that it cannot answer one way for the check and another for the connection.
func (c *Client) dial(ctx context.Context, hostPort string, encrypted bool) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, c.options.Timeout) // the transport lets a dial outlive its request
	defer cancel()
	host, port, err := net.SplitHostPort(hostPort)
	if err != nil {
		return nil, errMalformed
	}
	var addresses []netip.Addr
	if literal, notLiteral := netip.ParseAddr(host); notLiteral == nil {
		addresses = []netip.Addr{literal}
	} else if addresses, err = c.options.Resolve(ctx, "ip", host); err != nil {
		return nil, err
	}
	for _, address := range addresses {
		if err := c.admit(address, encrypted); err != nil {
			return nil, err
		}
	}
	err = &net.DNSError{IsNotFound: true}
	for _, address := range addresses {
		var conn net.Conn
		attempt, cancel := context.WithTimeout(ctx, connectTimeout)
		if target := net.JoinHostPort(address.Unmap().String(), port); c.options.Proxy == nil || within(c.options.Allowed, address) {
			conn, err = c.options.Dial(attempt, "tcp", target)
		} else {
			conn, err = c.tunnel(attempt, target)
		}
		cancel()
		if err == nil {
			return conn, nil
		}
	}
	return nil, err
}

// Send is a rest.Send: any status is an answer, a redirect too.
func (c *Client) Send(ctx context.Context, method, rawURL string, header http.Header, body []byte) (*rest.Answer, error) {
	ctx, cancel := context.WithTimeout(ctx, c.options.Timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, rawURL, bytes.NewReader(body))
	if err != nil {
		return nil, errMalformed
	}
	if err := c.check(request.URL); err != nil {
		return nil, err
	}
	if header != nil {
		request.Header = header.Clone()
	}
	if request.UserAgent() == "" {
		request.Header.Set("User-Agent", userAgent)
	}
	transport := c.encrypted
	if request.URL.Scheme == "http" {
		transport = c.plain
	}
	answer, err := transport.RoundTrip(request) // unlike an http.Client, it follows no redirect
	if err != nil {
		return nil, describe(err)
	}
	defer answer.Body.Close()
	read, err := io.ReadAll(io.LimitReader(answer.Body, MaxBodyBytes))
	if err != nil {
		return nil, describe(err)
	}
	return &rest.Answer{Status: answer.StatusCode, Header: answer.Header, Body: read}, nil
}

// Close ends the idle connections. The Client remains usable.
func (c *Client) Close() {
	c.plain.CloseIdleConnections()
	c.encrypted.CloseIdleConnections()
}
