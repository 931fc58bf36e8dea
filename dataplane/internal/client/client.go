// Package client is the worker's side of package wire.
package client

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"
	"golang.org/x/net/http/httpproxy"

	"github.com/vilop/vilop/internal/wire"
)

const (
	timeout = 30 * time.Second
	// maxAnswerBytes keeps a hostile control plane from exhausting the worker's memory.
	maxAnswerBytes = 32 << 20
)

// Options say how to reach the control plane. A proxy is taken from HTTPS_PROXY, HTTP_PROXY and NO_PROXY.
type Options struct {
	URL        string
	Credential string
	CAFile     string // trusted in place of the system's authorities
	AllowHTTP  bool   // off loopback
}

// Client calls the control plane.
type Client struct {
	base, credential string
	http             *http.Client
}

// Problem is the control plane's refusal.
type Problem struct {
	Status int    `json:"status"`
	Code   string `json:"code"`
	Detail string `json:"detail"`
	// requestID finds the cause of a 500 in the control plane's log.
	requestID uuid.UUID
}

func (p *Problem) Error() string {
	if p.Status == http.StatusInternalServerError && p.requestID != uuid.Nil {
		return fmt.Sprintf("the control plane answered 500 to request %s: %.300s", p.requestID, p.Detail)
	}
	return strings.TrimSuffix(fmt.Sprintf("the control plane answered %d: %.300s", p.Status, p.Detail), ": ")
}

// New checks the options, and makes no call.
func New(options Options) (*Client, error) {
	base, err := url.Parse(options.URL)
	if err != nil || base.Host == "" || base.Scheme != "http" && base.Scheme != "https" || base.User != nil {
		return nil, errors.New("the control plane's URL must look like https://vilop.example.com")
	}
	address, _ := netip.ParseAddr(base.Hostname()) // a name gives the zero address, which is not loopback
	if base.Scheme == "http" && !options.AllowHTTP && !address.IsLoopback() && base.Hostname() != "localhost" {
		return nil, errors.New("the control plane's URL is plain HTTP, which would expose the credential; use https, or pass --allow-http")
	}
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.MaxIdleConnsPerHost = 16
	// net/http would keep the variables as the process first saw them.
	proxy, err := httpproxy.FromEnvironment().ProxyFunc()(base)
	if err != nil {
		return nil, fmt.Errorf("choose a proxy: %w", err)
	}
	transport.Proxy = http.ProxyURL(proxy)
	if options.CAFile != "" {
		pem, err := os.ReadFile(options.CAFile)
		if err != nil {
			return nil, fmt.Errorf("read the control plane's certificate authority: %w", err)
		}
		transport.TLSClientConfig = &tls.Config{RootCAs: x509.NewCertPool(), MinVersion: tls.VersionTLS12}
		if !transport.TLSClientConfig.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("%s holds no PEM certificate", options.CAFile)
		}
	}
	noRedirects := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &Client{
		base: strings.TrimSuffix(base.String(), "/"), credential: strings.TrimSpace(options.Credential),
		http: &http.Client{Transport: transport, CheckRedirect: noRedirects},
	}, nil
}

// Close drops idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

func call[Answer any](ctx context.Context, c *Client, method, path string, body any, wait time.Duration) (Answer, error) {
	var answer Answer
	content, _, err := c.do(ctx, method, path, body, wait)
	if err == nil && len(content) > 0 && json.Unmarshal(content, &answer) != nil {
		route, _, _ := strings.Cut(path, "?")
		err = fmt.Errorf("the control plane's answer to %s is not what the protocol says", route) // the cause could quote it
	}
	return answer, err
}

func (c *Client) do(ctx context.Context, method, path string, body any, wait time.Duration) ([]byte, http.Header, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout+wait)
	defer cancel()
	var sent bytes.Buffer // grows by doubling, which for a report's megabyte copies far less than json.Marshal does
	if body != nil {
		if err := json.MarshalWrite(&sent, body, jsontext.AllowInvalidUTF8(true)); err != nil {
			return nil, nil, err
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, c.base+path, &sent)
	if err != nil {
		return nil, nil, err
	}
	request.Header.Set("Authorization", "Bearer "+c.credential)
	request.Header.Set("Content-Type", "application/json")
	response, err := c.http.Do(request)
	if err != nil {
		return nil, nil, fmt.Errorf("reach the control plane: %w", err)
	}
	defer response.Body.Close()
	content, err := io.ReadAll(io.LimitReader(response.Body, maxAnswerBytes))
	if err != nil {
		return nil, nil, fmt.Errorf("read the control plane's answer: %w", err)
	}
	if response.StatusCode >= http.StatusMultipleChoices {
		var problem Problem
		_ = json.Unmarshal(content, &problem) // a proxy's page leaves the status alone
		problem.Status = response.StatusCode
		problem.requestID, _ = uuid.Parse(response.Header.Get("X-Request-Id")) // anything else stays out of the log
		return nil, nil, &problem
	}
	return content, response.Header, nil
}

// Session asks whom the credential belongs to.
func (c *Client) Session(ctx context.Context) (wire.Session, error) {
	return call[wire.Session](ctx, c, http.MethodGet, wire.PathSession, nil, 0)
}

// Clock is the control plane's time, to the second.
func (c *Client) Clock(ctx context.Context) (time.Time, error) {
	_, header, err := c.do(ctx, http.MethodGet, wire.PathSession, nil, 0)
	if err != nil {
		return time.Time{}, err
	}
	return http.ParseTime(header.Get("Date"))
}

// Register pins the workers' keys.
func (c *Client) Register(ctx context.Context, keys wire.WorkerKeys) error {
	_, _, err := c.do(ctx, http.MethodPut, wire.PathKeys, keys, 0)
	return err
}

// Heartbeat reports the worker's status.
func (c *Client) Heartbeat(ctx context.Context, beat wire.Heartbeat) (wire.SourceState, error) {
	return call[wire.SourceState](ctx, c, http.MethodPost, wire.PathHeartbeat, beat, 0)
}

// Lease waits for tasks.
func (c *Client) Lease(ctx context.Context, request wire.LeaseRequest) (wire.Lease, error) {
	return call[wire.Lease](ctx, c, http.MethodPost, wire.PathLease, request, time.Duration(request.WaitSeconds)*time.Second)
}

// Renew extends a lease.
func (c *Client) Renew(ctx context.Context, leaseID string) (wire.Renewed, error) {
	return call[wire.Renewed](ctx, c, http.MethodPost, wire.PathRenew, wire.Renewal{LeaseID: leaseID}, 0)
}

// Report sends results.
func (c *Client) Report(ctx context.Context, report wire.Report) (wire.Reported, error) {
	reported, err := call[wire.Reported](ctx, c, http.MethodPost, wire.PathReport, report, 0)
	if err == nil && len(reported.Receipts) != len(report.Receipts) {
		err = errors.New("the control plane did not answer for each receipt")
	}
	return reported, err
}

// Holds lists the holds that were placed through the API.
func (c *Client) Holds(ctx context.Context) (wire.Holds, error) {
	return call[wire.Holds](ctx, c, http.MethodGet, wire.PathHolds, nil, 0)
}

// Receipts reads a page of the source's accepted receipts.
func (c *Client) Receipts(ctx context.Context, after string) (wire.ReceiptPage, error) {
	path := wire.PathReceipts
	if after != "" {
		path += "?after=" + url.QueryEscape(after)
	}
	return call[wire.ReceiptPage](ctx, c, http.MethodGet, path, nil, 0)
}

// Checkpoint asks for the ledger's head, and the proof that it extends an earlier one.
func (c *Client) Checkpoint(ctx context.Context, since int64) (wire.Checkpoint, error) {
	return call[wire.Checkpoint](ctx, c, http.MethodGet, wire.PathCheckpoint+"?since="+strconv.FormatInt(since, 10), nil, 0)
}

// Errands waits for errands.
func (c *Client) Errands(ctx context.Context, request wire.ErrandRequest) (wire.Errands, error) {
	return call[wire.Errands](ctx, c, http.MethodPost, wire.PathErrands, request, time.Duration(request.WaitSeconds)*time.Second)
}

// ErrandResult says what became of one.
func (c *Client) ErrandResult(ctx context.Context, result wire.ErrandResult) error {
	_, _, err := c.do(ctx, http.MethodPost, wire.PathErrandResult, result, 0)
	return err
}
