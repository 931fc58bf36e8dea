package dataplane

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/controlplane"
	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/internal/atomicfile"
	"github.com/vilop/vilop/internal/keysource"
	"github.com/vilop/vilop/internal/keysource/keytest"
	"github.com/vilop/vilop/internal/mail/mailtest"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/vault"
)

func TestMain(m *testing.M) { pgtest.Main(m, keytest.IgnoreLeaks()) }

const (
	shop     = fixture.People + fixture.Invoices
	shopPlan = fixture.Subject + fixture.InvoicesEntry
	tick     = 100 * time.Millisecond
)

var meera = []string{"meera@example.org", "Meera Nair", "9876500001"}

func newKey() string { return "base64:" + keysource.Generate() }

// application is a database with its manifest and a worker's configuration.
type application struct {
	*pgtest.DB
	t      *testing.T
	config Config
	log    lockedBuffer
}

type lockedBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *lockedBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

func newApplication(t *testing.T, schema, manifest string) *application {
	t.Helper()
	a := &application{DB: pgtest.New(t, schema), t: t}
	a.config = Config{
		Manifest: filepath.Join(t.TempDir(), "manifest.yml"), DB: a.URL, MasterKey: newKey(), HMACKey: newKey(), Interval: tick, Concurrency: 1,
		Logger: slog.New(slog.NewTextHandler(&a.log, nil)),
	}
	a.approve(manifest)
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(a.log.String())
		}
	})
	return a
}

func (a *application) approve(manifest string) {
	a.t.Helper()
	must.Succeed(a.t, atomicfile.Write(a.config.Manifest, []byte(fixture.Approved(a.t, a.DB, manifest).Text()), 0o600))
}

// inBackground runs until the returned function is called, or the test ends.
func inBackground(t *testing.T, run func(context.Context) error) (stop func(), ended <-chan struct{}) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(t.Context()))
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err := run(ctx); err != nil {
			t.Error(err)
		}
	}()
	stop = func() { cancel(); <-done }
	t.Cleanup(stop)
	return stop, done
}

func (a *application) startWorker() (worker *Worker, stop func()) {
	a.t.Helper()
	worker = must.Get(NewWorker(a.t.Context(), a.config))
	stop, ended := inBackground(a.t, worker.Run)
	select {
	case <-worker.Started():
	case <-ended:
		a.t.FailNow()
	}
	return worker, stop
}

// makeDue brings a rule's deadlines to now plus an interval.
func (a *application) makeDue(rule, in string) {
	a.Run(`UPDATE vilop.parcels SET shred_at = now() + $2::text::interval, notice_at = CASE WHEN notice_at IS NOT NULL THEN now() END
		WHERE rule = $1 AND shredded_at IS NULL`, rule, in)
}

func (a *application) awaitRows(query, want string) {
	a.t.Helper()
	pgtest.Eventually(a.t, query+" to give "+want, func() bool { return a.Text(query) == want })
}

// awaitRounds returns once each chore has had some more turns.
func (a *application) awaitRounds() {
	a.t.Helper()
	last := a.Text("SELECT coalesce(max(id), 0) FROM vilop.river_job")
	a.awaitRows("SELECT count(*) FROM (SELECT FROM vilop.river_job WHERE finalized_at IS NOT NULL AND id > "+last+" GROUP BY queue HAVING count(*) > 1) q", "5")
}

// open returns the personal values that break-glass shows.
func (a *application) open(query ParcelQuery, reason string) (string, error) {
	var shown []string
	err := OpenVault(a.t.Context(), a.config, query, Author{By: "A. Auditor", Reason: reason}, func(label vault.Label, contents *vault.Contents) error {
		shown = append(shown, label.Rule+":"+string(must.Get(json.Marshal(contents))))
		return nil
	})
	return strings.Join(shown, "\n"), err
}

// stack is an application with a real control plane and a mail server.
type stack struct {
	*application
	control          *pgtest.DB
	secret           []byte
	server           *controlplane.Server
	address, apiKey  string
	stopControlPlane func()
	mailbox          *mailtest.Server
}

func newStack(t *testing.T, schema, manifest string) *stack {
	t.Helper()
	s := &stack{application: newApplication(t, schema, manifest), control: pgtest.New(t), address: "127.0.0.1:0", mailbox: mailtest.New(t)}
	s.secret = must.Get(keysource.Read(t.Context(), newKey()))
	must.Succeed(t, controlplane.Migrate(t.Context(), s.control.Pool))
	s.startControlPlane()
	must.Get(s.server.EnsureTenant(t.Context(), "shop"))
	must.Succeed(t, s.server.SetCooldown(t.Context(), "shop", 0))
	s.apiKey = must.Get(s.server.CreateAPIKey(t.Context(), "shop", "test", controlplane.ScopeAll)).Token
	s.addSource(s.application, "app")
	s.config.Mail, s.config.MailFrom = s.mailbox.URL, "privacy@shop.example"
	return s
}

func (s *stack) addSource(a *application, name string) {
	must.Get(s.server.EnsureSource(s.t.Context(), "shop", name))
	a.config.ControlPlane, a.config.Credential = "http://"+s.address, must.Get(s.server.CreateWorkerCredential(s.t.Context(), "shop", name, "test")).Token
}

func (s *stack) startControlPlane() {
	listener := must.Get(new(net.ListenConfig).Listen(s.t.Context(), "tcp", s.address))
	server := must.Get(controlplane.Open(s.t.Context(), controlplane.Config{
		Pool: s.control.Pool, Secret: s.secret, TimerInterval: tick, RetryBackoff: tick, Logger: s.config.Logger,
	}))
	s.server, s.address = server, listener.Addr().String()
	s.stopControlPlane, _ = inBackground(s.t, func(ctx context.Context) error { return server.Serve(ctx, listener) })
}

func (s *stack) call(method, path, body string) string {
	s.t.Helper()
	request := must.Get(http.NewRequestWithContext(s.t.Context(), method, "http://"+s.address+path, strings.NewReader(body)))
	request.Close, request.Header = true, http.Header{"Authorization": {"Bearer " + s.apiKey}, "Content-Type": {"application/json"}}
	response, err := http.DefaultClient.Do(request)
	must.Succeed(s.t, err)
	defer response.Body.Close()
	answer := string(must.Get(io.ReadAll(response.Body)))
	if response.StatusCode >= 300 {
		s.t.Fatalf("%s %s: %s", method, path, answer)
	}
	return answer
}

type erasure struct {
	ID    string `json:"id"`
	State string `json:"state"`
}

func (s *stack) post(path, body string) (id string) {
	s.t.Helper()
	var created erasure
	must.Succeed(s.t, json.Unmarshal([]byte(s.call(http.MethodPost, path, body)), &created))
	return created.ID
}

func (s *stack) request(subjectID string) string {
	s.t.Helper()
	return s.post("/request-erasure", `{"subject_id": "`+subjectID+`"}`)
}

func (s *stack) status(id string) string { return s.call(http.MethodGet, "/v1/erasures/"+id, "") }

func (s *stack) awaitState(id, state string) {
	s.t.Helper()
	s.awaitAnswer("/v1/erasures/"+id, `"state":"`+state+`"`)
}

func (s *stack) awaitAnswer(path string, parts ...string) {
	s.t.Helper()
	var answer string
	defer func() {
		if s.t.Failed() {
			s.t.Log(answer)
		}
	}()
	for _, part := range parts {
		pgtest.Eventually(s.t, path+" to say "+part, func() bool {
			answer = s.call(http.MethodGet, path, "")
			return strings.Contains(answer, part)
		})
	}
}

func (s *stack) erase(subjectID, state string) string {
	s.t.Helper()
	id := s.request(subjectID)
	s.awaitState(id, state)
	return id
}

// gone checks both databases, the logs and the ledger.
func (s *stack) gone(texts ...string) {
	s.t.Helper()
	for line := range strings.Lines(strings.ToLower(s.Dump() + s.control.Dump() + s.log.String() + s.call(http.MethodGet, "/v1/ledger/export", ""))) {
		for _, text := range texts {
			if strings.Contains(line, strings.ToLower(text)) {
				s.t.Errorf("%q is in %s", text, line)
			}
		}
	}
}

func appendTo(t *testing.T, path, text string) {
	t.Helper()
	must.Succeed(t, os.WriteFile(path, append(must.Get(os.ReadFile(path)), text...), 0o600))
}
