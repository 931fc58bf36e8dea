package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/internal/wire"
)

// caller is the door that the API's callers use. Each worker has its own.
const caller = workerCount

// proxy spreads calls over the control planes, takes note of them, and offers them to faults.
type proxy struct {
	*traffic
	doors  [workerCount + 1]*httptest.Server
	planes [planeCount]atomic.Pointer[string] // addresses; nil while one is down
	// Orders, reports of erasures and reports of follow-ups are offered on their way in, and leases on their way out.
	orders, reports, followUps, leases chan *call
	// withheld are receipts that do not get through, whichever report they come in.
	withheld      atomic.Pointer[[]receipt]
	turn, polling atomic.Int64
	transport     *http.Transport
}

// call is a request that the proxy has read. A fault that has it may deliver it, and then closes proceed.
type call struct {
	from    int
	request *http.Request
	body    []byte
	report  wire.Report
	proceed chan struct{}
	// If a fault leaves neither of these set, the proxy delivers the call.
	answer *answer
	cut    bool
}

type answer struct {
	status int
	body   []byte
	tasks  []lease
}

func (a *answer) succeeded() bool { return a != nil && a.status < http.StatusMultipleChoices }

func newProxy(ctx context.Context, t *tally, postponed func(lease)) *proxy {
	p := &proxy{
		traffic: newTraffic(t, postponed), orders: make(chan *call), reports: make(chan *call),
		followUps: make(chan *call), leases: make(chan *call), transport: &http.Transport{MaxIdleConnsPerHost: 256},
	}
	for from := range p.doors {
		p.doors[from] = httptest.NewServer(http.HandlerFunc(func(out http.ResponseWriter, in *http.Request) {
			a := p.handle(ctx, from, in)
			if a == nil {
				panic(http.ErrAbortHandler) // cuts the connection
			}
			out.Header().Set("Content-Type", "application/json")
			out.WriteHeader(a.status)
			_, _ = out.Write(a.body) // the caller may have been killed
		}))
	}
	return p
}

func (p *proxy) close() {
	for _, door := range p.doors {
		door.Close()
	}
	p.transport.CloseIdleConnections()
}

func (p *proxy) handle(ctx context.Context, from int, in *http.Request) *answer {
	body, err := io.ReadAll(in.Body)
	c := &call{from: from, request: in, body: body, proceed: make(chan struct{})}
	if err != nil || in.URL.Path == wire.PathReport && json.Unmarshal(body, &c.report) != nil {
		return nil
	}
	if p.withhold(c) {
		_, _ = p.deliver(in.Context(), c, p.nextPlane()) // the answer no longer fits the report
		return nil
	}
	var trap chan *call
	switch {
	case in.URL.Path == wire.PathLease:
		p.polling.Add(1)
		defer p.polling.Add(-1)
		if c.answer, _ = p.deliver(in.Context(), c, p.nextPlane()); c.answer == nil || len(c.answer.tasks) == 0 {
			return c.answer
		}
		trap = p.leases
	case in.Header.Get("Idempotency-Key") != "":
		trap = p.orders
	case p.acceptedOf(c.report)() == len(c.report.Receipts): // it has nothing new
	case !slices.ContainsFunc(receiptsOf(c.report), func(r receipt) bool { return r.Kind != wire.KindErasure }):
		trap = p.reports
	default:
		trap = p.followUps
	}
	if offer(ctx, trap, c, c.proceed); ctx.Err() != nil || c.cut {
		return nil
	}
	if c.answer == nil {
		c.answer, _ = p.deliver(in.Context(), c, p.nextPlane())
	}
	return c.answer
}

// withhold takes the withheld receipts out of a call, and reports whether it had any.
func (p *proxy) withhold(c *call) bool {
	withheld := p.withheld.Load()
	if withheld == nil {
		return false
	}
	var rest wire.Report
	for i, r := range receiptsOf(c.report) {
		if !slices.Contains(*withheld, r) {
			rest.Receipts = append(rest.Receipts, c.report.Receipts[i])
		}
	}
	if len(rest.Receipts) == len(c.report.Receipts) {
		return false
	}
	c.report = rest
	c.body, _ = json.Marshal(rest) // it was JSON before
	return true
}

// nextPlane takes turns among those that are up.
func (p *proxy) nextPlane() int {
	i := int(p.turn.Add(1) % planeCount)
	if p.planes[i].Load() == nil {
		return (i + 1) % planeCount
	}
	return i
}

// hurry delivers a call, but does not wait long: a doomed database may hang.
func (p *proxy) hurry(ctx context.Context, c *call) {
	ctx, cancel := context.WithTimeout(ctx, 2*leaseLength)
	defer cancel()
	c.answer, _ = p.deliver(ctx, c, p.nextPlane())
}

// deliver passes a call to a control plane. It may be used more than once for a call.
func (p *proxy) deliver(ctx context.Context, c *call, plane int) (*answer, error) {
	address := p.planes[plane].Load()
	if address == nil {
		return nil, errors.New("the control plane is down")
	}
	request, err := http.NewRequestWithContext(ctx, c.request.Method, "http://"+*address+c.request.URL.RequestURI(), bytes.NewReader(c.body))
	if err != nil {
		return nil, err
	}
	// Without a way to read the body again, the transport does not repeat a call by itself.
	request.Header, request.GetBody = c.request.Header.Clone(), nil
	response, err := p.transport.RoundTrip(request)
	a := &answer{}
	if err == nil {
		defer response.Body.Close()
		a.status = response.StatusCode
		a.body, err = io.ReadAll(response.Body)
	}
	switch {
	case err != nil && ctx.Err() == nil && !strings.Contains(err.Error(), "connection refused"):
		p.tally.add(callsBroken, 1)
		fallthrough
	case err != nil:
		return nil, err
	case a.status >= http.StatusInternalServerError:
		p.tally.add(callsUnserved, 1)
	case a.succeeded():
		p.note(c, a)
	}
	return a, nil
}
