package controlplane

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/ledger"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

var testSecret = []byte("0123456789abcdefghijklmnopqrstuv")

// plane is a running control plane.
type plane struct {
	*Server
	t    testing.TB
	db   *pgtest.DB
	url  string
	http *http.Client
	log  *logBuffer
	stop func()
	// stateReads counts the finished queries for a source's state, which is the last thing a long poll does before it waits.
	stateReads *queryCounter
}

type queryCounter struct {
	atomic.Int64
	part string
}

func (q *queryCounter) TraceQueryStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryStartData) context.Context {
	return context.WithValue(ctx, q, strings.Contains(data.SQL, q.part))
}

func (q *queryCounter) TraceQueryEnd(ctx context.Context, _ *pgx.Conn, _ pgx.TraceQueryEndData) {
	if ctx.Value(q) == true {
		q.Add(1)
	}
}

type logBuffer struct {
	sync.Mutex
	text strings.Builder
}

func (b *logBuffer) Write(line []byte) (int, error) {
	b.Lock()
	defer b.Unlock()
	return b.text.Write(line)
}

func (b *logBuffer) String() string {
	b.Lock()
	defer b.Unlock()
	return b.text.String()
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func contains(t testing.TB, what, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Errorf("%s = %q, want %q in it", what, text, part)
	}
}

// newPlane runs a test beside the others, with a database of its own.
func newPlane(t *testing.T, config Config) *plane {
	t.Parallel()
	db := pgtest.New(t)
	must.Succeed(t, Migrate(t.Context(), db.Pool))
	return serve(t, db, config)
}

// serve starts one more control plane on a database.
func serve(t testing.TB, db *pgtest.DB, config Config) *plane {
	p := &plane{t: t, db: db, log: &logBuffer{}, http: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 64}}}
	config.URL, config.Secret = db.URL, testSecret
	if _, isTest := t.(*testing.T); isTest {
		pool := must.Get(pgxpool.ParseConfig(db.URL))
		p.stateReads = &queryCounter{part: "s.head_seq"}
		pool.MaxConns, pool.ConnConfig.Tracer = defaultConnections, p.stateReads
		config.Pool = must.Get(pgxpool.NewWithConfig(context.Background(), pool))
		t.Cleanup(config.Pool.Close)
		config.Logger = slog.New(slog.NewJSONHandler(p.log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	}
	if config.TimerInterval == 0 {
		config.TimerInterval = 50 * time.Millisecond
	}
	p.Server = must.Get(Open(t.Context(), config))
	listener := must.Get(net.Listen("tcp", "127.0.0.1:0"))
	p.url = "http://" + listener.Addr().String()
	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan error, 1)
	go func() { served <- p.Serve(ctx, listener) }()
	p.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-served; err != nil {
			t.Errorf("Serve: %v", err)
		}
		p.Close()
		p.http.CloseIdleConnections()
	})
	t.Cleanup(p.stop)
	return p
}

// client calls a plane with one token. In tests it checks every exchange against the OpenAPI document.
type client struct {
	*plane
	token string
}

type answer struct {
	status int
	header http.Header
	body   []byte
}

// call sends a string as it is, and any other body as JSON. A header is "Name: value".
func (c client) call(method, path string, body any, headers ...string) answer {
	c.t.Helper()
	var sent []byte
	if text, raw := body.(string); raw {
		sent = []byte(text)
	} else if body != nil {
		sent = must.Get(json.Marshal(body))
	}
	request := must.Get(http.NewRequest(method, c.url+path, bytes.NewReader(sent)))
	request.Header.Set("Content-Type", "application/json")
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Set(name, value)
	}
	response, err := c.http.Do(request)
	if err != nil {
		c.t.Errorf("%s %s: %v", method, path, err)
		return answer{}
	}
	defer response.Body.Close()
	got := answer{status: response.StatusCode, header: response.Header, body: must.Get(io.ReadAll(response.Body))}
	if _, isTest := c.t.(*testing.T); isTest {
		if _, raw := body.(string); raw {
			sent = nil // spelt by hand, perhaps more loosely than the document allows
		}
		conform(c.t, request, sent, got)
	}
	return got
}

// fetch makes a call that must succeed.
func fetch[T any](c client, method, path string, body any, headers ...string) (result T) {
	c.t.Helper()
	got := c.call(method, path, body, headers...)
	if got.status/100 != 2 {
		c.t.Errorf("%s %s: %d %s\n%s", method, path, got.status, got.body, c.errorsLogged())
	} else if err := json.Unmarshal(got.body, &result); err != nil {
		c.t.Errorf("%s %s: %v", method, path, err)
	}
	return result
}

func (p *plane) errorsLogged() (lines string) {
	for line := range strings.Lines(p.log.String()) {
		if strings.Contains(line, `"ERROR"`) {
			lines += line
		}
	}
	return lines
}

// refused makes a call that must fail, and returns the problem's detail.
func (c client) refused(status int, code, method, path string, body any, headers ...string) string {
	c.t.Helper()
	got := c.call(method, path, body, headers...)
	var problem struct {
		Code   string `json:"code"`
		Detail string `json:"detail"`
	}
	if err := json.Unmarshal(got.body, &problem); err != nil || got.status != status || problem.Code != code {
		c.t.Errorf("%s %s: %d %s, want %d %s", method, path, got.status, got.body, status, code)
	}
	return problem.Detail
}

type object = map[string]any

// status is the part of an answer about a request that tests look at.
type status struct {
	ID        string    `json:"id"`
	State     string    `json:"state"`
	Reason    string    `json:"reason"`
	SubjectID string    `json:"subject_id"`
	Reference string    `json:"reference"`
	Origin    string    `json:"origin"`
	Existing  bool      `json:"existing"`
	CreatedAt time.Time `json:"created_at"`
	DueAt     time.Time `json:"due_at"`
	Sources   []struct {
		Status   string `json:"status"`
		Attempts int    `json:"attempts"`
		Code     string `json:"code"`
		WouldBe  string `json:"would_be"`
		Notice   string `json:"notice"`
		Steps    []struct {
			Done  bool   `json:"done"`
			Error string `json:"error"`
		} `json:"steps"`
	} `json:"sources"`
}

type statuses struct {
	Erasures []status `json:"erasures"`
	Next     string   `json:"next"`
}

// org is a tenant, with a key that has every scope.
type org struct {
	client
	name string
}

func (p *plane) newOrg(name string, cooldown time.Duration) org {
	must.Get(p.EnsureTenant(p.t.Context(), name))
	must.Succeed(p.t, p.SetCooldown(p.t.Context(), name, cooldown))
	return org{name: name, client: client{p, must.Get(p.CreateAPIKey(p.t.Context(), name, "test", ScopeAll)).Token}}
}

// newShop is the usual start: one tenant with one source.
func newShop(t *testing.T, config Config, cooldown time.Duration) (org, *worker) {
	o := newPlane(t, config).newOrg("acme", cooldown)
	return o, o.newWorker("shop")
}

func (o org) withScopes(scopes ...string) client {
	return client{o.plane, must.Get(o.CreateAPIKey(o.t.Context(), o.name, "narrow", scopes...)).Token}
}

func (c client) erase(subject string) status {
	c.t.Helper()
	return fetch[status](c, "POST", "/v1/erasures", object{"subject_id": subject})
}

func (c client) get(id string) status {
	c.t.Helper()
	return fetch[status](c, "GET", "/v1/erasures/"+id, nil)
}

func (c client) act(id, action string) status {
	c.t.Helper()
	return fetch[status](c, "POST", "/v1/erasures/"+id+"/"+action, nil)
}

func (c client) wantState(id, want string) status {
	c.t.Helper()
	got := c.get(id)
	equal(c.t, "state", got.State, want)
	return got
}

// history gives a request's events as "type>STATE".
func (c client) history(id string) string {
	var steps []string
	for _, entry := range fetch[map[string][]ledger.Entry](c, "GET", "/v1/erasures/"+id+"/events", nil)["entries"] {
		must.Succeed(c.t, entry.Check())
		event := decodeEvent(entry)
		steps = append(steps, strings.TrimPrefix(string(event.Type), "erasure.")+">"+event.State)
	}
	return strings.Join(steps, " ")
}

func decodeEvent(entry ledger.Entry) (event ledger.Event) {
	if err := json.Unmarshal(entry.Event, &event); err != nil {
		panic(err)
	}
	return event
}

// audit verifies the ledger as an auditor would, checks it and the summary against the stored requests, and returns it.
func (o org) audit() (events []ledger.Event) {
	o.t.Helper()
	var export []byte
	var checkpoint ledger.Checkpoint
	pgtest.Eventually(o.t, "an export and a checkpoint with no background entry between them", func() bool {
		export, checkpoint = o.call("GET", "/v1/ledger/export", nil).body, o.checkpoint()
		return checkpoint.Size <= int64(bytes.Count(export, []byte("\n")))
	})
	verified, err := ledger.Verify(bytes.NewReader(export), checkpoint)
	must.Succeed(o.t, err)
	equal(o.t, "signed entries", verified.Signed, verified.Entries)

	states, counts := map[string]string{}, map[string]int{}
	for line := range bytes.Lines(export) {
		var entry ledger.Entry
		must.Succeed(o.t, json.Unmarshal(line, &entry))
		event := decodeEvent(entry)
		if len(events) > 0 && event.Time.Before(events[len(events)-1].Time) {
			o.t.Errorf("time runs backwards at entry %d", event.Seq)
		}
		events, states[event.RequestID] = append(events, event), event.State
	}
	for row := range strings.Lines(o.db.Text(`
		SELECT e.id, state FROM control.erasures e JOIN control.tenants t ON t.id = tenant_id WHERE name = $1`, o.name)) {
		id, state, _ := strings.Cut(strings.TrimSpace(row), "|")
		equal(o.t, "the ledger's last state of "+id, states[id], state)
		counts[state]++
	}
	for state, count := range o.summary().Erasures {
		equal(o.t, "the summary's "+state, count, counts[state])
	}
	return events
}

func (o org) checkpoint() ledger.Checkpoint {
	return must.Get(ledger.OpenCheckpoint(o.call("GET", "/v1/ledger/checkpoint", nil).body, must.Get(o.LedgerKeys(o.t.Context(), o.name))...))
}

type summary struct {
	Erasures map[string]int `json:"erasures"`
	Workers  []object       `json:"workers"`
}

func (c client) summary() summary { return fetch[summary](c, "GET", "/v1/summary", nil) }
