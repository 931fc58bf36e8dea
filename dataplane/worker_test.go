package dataplane

import (
	"crypto/rand"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"golang.org/x/mod/sumdb/note"

	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/internal/keysource"
	"github.com/vilop/vilop/internal/keysource/keytest"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
)

func TestErasuresAcrossTwoSourcesAsARestrictedRole(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop, shopPlan+fixture.CompaniesAct)
	s.config.DB = s.As("eraser").URL
	s.RunAsSuperuser("CREATE SCHEMA vilop AUTHORIZATION eraser; GRANT SELECT, UPDATE, DELETE ON users, invoices TO eraser; GRANT eraser TO app")
	forum := newApplication(t, fixture.People, fixture.Subject)
	s.addSource(forum, "forum")
	s.startWorker()

	first := s.request("1")
	s.awaitRows("SELECT count(*) FROM vilop.parcels", "1")
	s.awaitState(first, "EXECUTING")
	forum.startWorker()
	s.awaitState(first, "VAULTED")
	s.awaitState(s.post("/request-erasure", `{"identifiers": {"phone": "098765 00002"}}`), "HARD_DELETED")
	s.awaitState(s.post("/request-erasure", `{"subject_id": 3, "shadow": true}`), "REHEARSED")
	s.awaitState(s.post("/request-erasure", `{"subject_id": 123456789012345678901234567890}`), "NOT_FOUND")
	forum.Want("SELECT name FROM users", "Usha Patil")
	s.gone(append(meera, "Tariq", "9876500002")...)
	s.awaitRows("SELECT count(*) FROM vilop.outbox", "0")
}

func TestDriftBlocksTheWorkerUntilTheManifestAgrees(t *testing.T) {
	t.Parallel()
	s := newStack(t, fixture.People, fixture.Subject)
	worker, _ := s.startWorker()
	ready := func() int {
		answer := httptest.NewRecorder()
		worker.Health().ServeHTTP(answer, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/readyz", nil))
		return answer.Code
	}
	s.Run(fixture.Invoices)
	id := s.request("1")
	s.awaitAnswer("/v1/summary", `"status":"blocked"`, "+ table public.invoices")
	s.awaitRounds()
	if status := s.status(id); !strings.Contains(status, `"attempts":0`) || !strings.Contains(status, `"started":false`) || ready() != http.StatusServiceUnavailable {
		t.Errorf("while blocked: %s, %d", status, ready())
	}
	appendTo(t, s.config.Manifest, "time_zone: UTC\n")
	s.awaitAnswer("/v1/summary", "edited after its approval")
	s.Want("SELECT name FROM users WHERE id = 1", "Meera Nair")
	s.approve(shopPlan + fixture.CompaniesAct)
	s.awaitState(id, "VAULTED")
	if ready() != http.StatusOK {
		t.Error("the worker is not ready")
	}
}

func TestARefusalFailsTheRequestUntilItIsRetried(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop+"ALTER TABLE invoices ADD memo text DEFAULT 'meera@example.org'", shopPlan+fixture.CompaniesAct)
	s.startWorker()
	id := s.erase("1", "FAILED")
	s.awaitAnswer("/v1/erasures/"+id, "has her email in memo")
	s.Run("UPDATE invoices SET memo = NULL")
	s.post("/v1/erasures/"+id+"/retry", "")
	s.awaitState(id, "VAULTED")
	s.gone(meera...)
}

func TestViewsAreRefreshedInOrderOnceForManyErasures(t *testing.T) {
	t.Parallel()
	s := newStack(t, fixture.People+`
		CREATE SEQUENCE refreshes;
		CREATE MATERIALIZED VIEW z_mailing AS SELECT id, email, (SELECT nextval('refreshes')) AS round FROM users; CREATE UNIQUE INDEX ON z_mailing (id);
		CREATE MATERIALIZED VIEW a_domains AS SELECT email FROM z_mailing;
		CREATE MATERIALIZED VIEW empty AS SELECT email FROM users WITH NO DATA`, fixture.Subject)
	s.config.LockTimeout = tick
	reader := must.Get(s.Begin(t.Context()))
	must.Get(reader.Exec(t.Context(), "SELECT FROM a_domains"))
	first, second := s.request("1"), s.request("2")
	s.startWorker()
	s.awaitAnswer("/v1/erasures/"+first, "lock timeout", `"state":"EXECUTING"`)
	must.Succeed(t, reader.Rollback(t.Context()))
	s.awaitState(first, "HARD_DELETED")
	s.awaitState(second, "HARD_DELETED")
	s.Want("SELECT email, (SELECT last_value FROM refreshes) FROM a_domains", "usha@example.org|2")
	s.gone(meera...)
}

func TestAKeyServiceOutageBlocksAndLosesNothing(t *testing.T) {
	t.Parallel()
	kms := keytest.NewKMS(t)
	s := newStack(t, shop+`INSERT INTO users SELECT g, g || '@example.org', 'n' FROM generate_series(100, 299) g;
		INSERT INTO invoices SELECT id, id FROM users WHERE id >= 100`, shopPlan+fixture.CompaniesAct)
	s.config.MasterKey = kms.NewKey()
	kms.Down()
	_, stop := s.startWorker()
	id := s.request("1")
	s.awaitAnswer("/v1/summary", `"status":"blocked"`, "master key")
	kms.Up()
	s.awaitState(id, "VAULTED")
	kms.Down()
	s.awaitAnswer("/v1/summary", `"status":"blocked"`)
	id = s.request("3")
	kms.Up()
	s.awaitState(id, "VAULTED")
	stop()

	s.config.Interval = time.Hour // so that the keyring is loaded only at the start
	s.startWorker()
	calls := kms.Calls()
	s.call(http.MethodPost, "/v1/erasures/bulk", `{"subject_ids": `+s.Text("SELECT json_agg(id) FROM users WHERE id >= 100")+"}")
	s.awaitAnswer("/v1/summary", `"VAULTED":202`)
	if kms.Calls() != calls {
		t.Errorf("200 erasures made %d calls", kms.Calls()-calls)
	}
}

func TestAMisconfiguredWorkerDoesNotStart(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop, shopPlan+fixture.CompaniesAct)
	_, stop := s.startWorker()
	stop()
	s.request("1")
	other := newApplication(t, fixture.People, fixture.Subject)
	s.addSource(other, "other")
	_, public, _ := note.GenerateKey(rand.Reader, "dpo")
	for want, change := range map[string]func(*Config){
		"the master key does not open":  func(c *Config) { c.MasterKey = newKey() },
		"the HMAC key is not the one":   func(c *Config) { c.HMACKey = newKey() },
		"a key reference must be":       func(c *Config) { c.MasterKey = keysource.Generate() },
		"answered 401":                  func(c *Config) { c.Credential = "nonsense" },
		"belongs to source":             func(c *Config) { c.Credential = other.config.Credential },
		"move-keys":                     func(c *Config) { c.KeyDB = other.URL },
		"plain HTTP":                    func(c *Config) { c.ControlPlane = "http://vilop.invalid" },
		"approval must be signed":       func(c *Config) { c.TrustedApprovers = []string{public} },
		"batch size must be from 1 to ": func(c *Config) { c.BatchSize = 1001 },
	} {
		config := s.config
		change(&config)
		worker, err := NewWorker(t.Context(), config)
		if err == nil {
			err = worker.Run(t.Context())
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	s.Want("SELECT name, (SELECT count(*) FROM vilop.parcels) FROM users WHERE id = 1", "Meera Nair|0")
}

func TestASignedApprovalIsAccepted(t *testing.T) {
	t.Parallel()
	s := newStack(t, fixture.People, fixture.Subject)
	private, public, _ := note.GenerateKey(rand.Reader, "dpo")
	signed := must.Get(must.Get(manifest.Load(s.config.Manifest)).Approve(manifest.Stamp{By: "dpo", At: time.Now(), Signer: must.Get(note.NewSigner(private))}))
	must.Succeed(t, os.WriteFile(s.config.Manifest, []byte(signed), 0o600))
	s.config.TrustedApprovers = []string{public}
	s.startWorker()
	s.erase("1", "HARD_DELETED")
	s.approve(fixture.Subject)
	s.awaitAnswer("/v1/summary", "approval must be signed")
}

func TestRotationWhileAWorkerRuns(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop, shopPlan+fixture.CompaniesAct)
	_, stop := s.startWorker()
	s.erase("1", "VAULTED")
	stop()
	s.config.MasterKey, s.config.PreviousMasterKey = keytest.NewKMS(t).NewKey(), s.config.MasterKey
	s.startWorker()
	must.Succeed(t, RotateKeys(t.Context(), s.config, func(int64, int64) {}))
	s.erase("3", "VAULTED")
	s.config.PreviousMasterKey = ""
	for subject, name := range map[string]string{"1": "Meera Nair", "3": "Usha Patil"} {
		if shown, err := s.open(ParcelQuery{SubjectID: subject}, "audit"); err != nil || !strings.Contains(shown, name) {
			t.Errorf("subject %s: %s, %v", subject, shown, err)
		}
	}
	// The escrow follows the rotation, or a restore from before the first worker would need the old key.
	c := must.Get(s.config.client())
	defer c.Close()
	pgtest.Eventually(t, "the new escrow", func() bool {
		return s.Text("SELECT count(*) FROM vilop.keyring WHERE identity = $1", must.Get(c.Session(t.Context())).Keys.Escrow) == "1"
	})
}

func TestDoctor(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop+"INSERT INTO invoices SELECT g, 3 FROM generate_series(100, 20000) g; ANALYZE", shopPlan+fixture.CompaniesAct)
	diagnose := func(config Config, wants ...string) {
		t.Helper()
		var lines string
		for _, d := range must.Get(Doctor(t.Context(), config)) {
			lines += string(d.Severity) + " " + d.Check + ": " + d.Detail + "\n"
		}
		for _, want := range wants {
			if !strings.Contains(lines, want) || strings.Contains(lines, "FAIL") != strings.Contains(wants[0], "FAIL") {
				t.Errorf("want %s in\n%s", want, lines)
			}
		}
	}
	diagnose(s.config, "warn backups: the keys share a backup", "CREATE INDEX CONCURRENTLY ON public.invoices (user_id)", "there is no vault yet", "ok clocks")
	s.Want("SELECT to_regnamespace('vilop')", "")
	broken := s.config
	broken.DB, broken.Credential, broken.KeyDB = s.As("nobody").URL, "nonsense", s.control.URL
	diagnose(broken, "FAIL application database: the role cannot create", "FAIL grants and plan", "FAIL control plane", "warn backups: the key database is on the application's server")
	s.startWorker()
	diagnose(s.config, "open the vault", "ok backlog")
	s.erase("1", "VAULTED")
	s.Run("DELETE FROM vilop.parcel_keys")
	diagnose(s.config, "FAIL parcels: 1 cannot be opened")
	broken = s.config
	broken.MasterKey = newKey()
	s.Run("ALTER TABLE users ADD pan text")
	diagnose(broken, "FAIL keys: the master key does not open", "FAIL drift: + public.users: column pan text")
	if _, err := Doctor(t.Context(), Config{DB: "postgres://app:secret@:x"}); err == nil || strings.Contains(err.Error(), "secret") || errors.Unwrap(err) != nil {
		t.Errorf("a bad URL gave %v", err)
	}
}
