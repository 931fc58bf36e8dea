package main

import (
	"context"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/cmd/vilop/internal/demo"
	"github.com/vilop/vilop/cmd/vilop/internal/devstack"
	"github.com/vilop/vilop/internal/pgtest"
)

// newShopkeeper is an operator with the demo's shop and the example manifest.
func newShopkeeper(t *testing.T) (*operator, *pgtest.DB) {
	example, err := os.ReadFile("../../compliance.worker.example.yml")
	if err != nil {
		t.Fatal(err)
	}
	o, shop := newOperator(t), pgtest.New(t, demo.Shop)
	o.save(defaultManifestPath, string(example))
	t.Setenv("VILOP_DB", shop.URL)
	return o, shop
}

// start runs a command that stays up, until the returned function is called or the test ends.
func (o *operator) start(line string) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		var log strings.Builder
		if code := execute(ctx, strings.Fields(line), nil, io.Discard, &log); code != 0 {
			o.t.Errorf("vilop %s exited %d:\n%s", line, code, &log)
		}
	}()
	stop = func() { cancel(); <-done }
	o.t.Cleanup(stop)
	return stop
}

// dev starts `vilop dev`, and takes on its variables.
func (o *operator) dev() (info devstack.Info, stop func()) {
	path := filepath.Join("state", devstack.InfoFile)
	os.Remove(path)
	stop = o.start("dev --dir state --listen 127.0.0.1:0 --control-db " + o.db.URL)
	pgtest.Eventually(o.t, path, func() bool {
		content, err := os.ReadFile(path)
		return err == nil && json.Unmarshal(content, &info) == nil
	})
	for name, value := range info.Env {
		o.t.Setenv(name, value)
	}
	o.url = info.URL
	return info, stop
}

func (o *operator) awaitSummary(token, want string) {
	o.t.Helper()
	pgtest.Eventually(o.t, want, func() bool {
		return strings.Contains(o.call(http.MethodGet, "/v1/summary", token, "", http.StatusOK), want)
	})
}

func TestTheExampleManifestRuns(t *testing.T) {
	o, shop := newShopkeeper(t)
	o.refused("check", "not approved")
	o.refused("dev --listen 127.0.0.1:0 --control-db "+o.db.URL, "not approved")
	o.run("plan --subject 1", "public.invoices            vault, mask    1     retained under companies_act")
	o.run("plan --subject 2 --sql", `DELETE FROM "public"."users"`)
	o.run("plan --subject nobody", "NOT_FOUND")
	o.run("scan --subject 1", "would miss nothing")
	o.run("inactive", "0 would be warned")
	o.run("approve --by test", "Approved")
	o.run("check", "The manifest fits")
	shop.Want("SELECT to_regnamespace('vilop')", "")

	info, stop := o.dev()
	o.refused("dev --dir state", "another `vilop dev`")
	o.call(http.MethodPost, "/v1/erasures/bulk", info.APIKey, `{"subject_ids": [1, 2]}`, http.StatusAccepted)
	o.awaitSummary(info.APIKey, `"VAULTED":2`)
	stop()
	if resumed, _ := o.dev(); resumed.APIKey != info.APIKey || resumed.LedgerKey != info.LedgerKey {
		t.Error("dev did not resume from its folder")
	}

	index := o.run("blind-index Kavya.Menon@example.in", "")
	shop.Want("SELECT full_name, email FROM users WHERE id <= 2", "Former customer|"+index+"@erased.invalid")
	o.run("scan --email kavya.menon@example.in --phone 9930011202", "would miss nothing")
	if shown := o.run("vault open --table invoices --key id=1042 --by auditor --reason audit", "billing_name  Kavya Menon"); strings.Contains(shown, "password") {
		t.Errorf("a credential was vaulted:\n%s", shown)
	}
	var opened struct {
		Parcels []struct {
			Rule string `json:"rule"`
			Rows []struct {
				Values map[string]*string `json:"values"`
			} `json:"rows"`
		} `json:"parcels"`
	}
	if err := json.Unmarshal([]byte(o.run("vault open --subject 1 --by auditor --reason audit --json", "")), &opened); err != nil ||
		len(opened.Parcels) != 2 || *opened.Parcels[0].Rows[1].Values["ip"] != "198.51.100.21/32" {
		t.Errorf("%+v, %v", opened, err)
	}
	hold := o.run("hold place --subject 3 --by counsel --reason suit", "-")
	o.run("hold list", hold)
	o.run("hold release "+hold+" --by counsel --reason settled", "released")
	o.refused("vault open --table bills --key id=1 --by a --reason b", "row of public.bills with that key: the table may be in another schema")
	o.run("vault rotate", "Every key is under the master key")
	o.run("doctor", "the keys share a backup")
	o.run("replay", "fit to go live")
	o.save("seen.txt", o.run("witness", "—"))
	o.save("ledger.jsonl", o.call(http.MethodGet, "/v1/ledger/export", info.APIKey, "", http.StatusOK))
	o.run("ledger verify --key "+info.LedgerKey+" --checkpoint seen.txt ledger.jsonl", "OK")
}

func TestServeAndWorkerAsSeparateCommands(t *testing.T) {
	o, shop := newShopkeeper(t)
	o.run("approve --by test", "Approved")
	o.run("migrate", "The worker's schema is up to date")
	o.run("tenant create acme --cooldown 0s", "")
	o.run("source create shop", "")
	for _, name := range []string{"master", "hmac"} {
		o.run("keygen --out "+name, "")
	}
	token := o.run("key create backend --scope erasures:write --scope erasures:read", "")
	t.Setenv("VILOP_WORKER_CREDENTIAL", o.run("key create worker --source shop", ""))
	o.serve()
	o.start("worker --master-key file:master --hmac-key file:hmac --health-listen 127.0.0.1:0 --control-plane " + o.url)
	o.call(http.MethodPost, "/request-erasure", token, `{"subject_id": 4}`, http.StatusAccepted)
	o.awaitSummary(token, `"HARD_DELETED":1`)
	shop.Want("SELECT count(*) FROM users", "4")
}

func TestDataCommandsNameWhatIsWrong(t *testing.T) {
	o, shop := newShopkeeper(t)
	const keys = " --master-key base64:hunter2 --hmac-key env:NONE --by a --reason b"
	for line, cause := range map[string]string{
		"check --manifest absent.yml":                  "absent.yml: no such file",
		"check --db postgres://app:hunter2@:x":         "must look like postgres://",
		"check --lock-timeout -1s":                     "lock timeout",
		"plan":                                         `"subject" not set`,
		"scan --subject 99":                            "nothing to search for",
		"scan --phone abc":                             "is not one",
		"worker":                                       `"master-key"`,
		"step list":                                    "can give VILOP_HMAC_KEY, VILOP_MASTER_KEY",
		"vault open --subject 1" + keys:                "no vault yet",
		"vault open --table t --key 5" + keys:          "column=value",
		"blind-index --hmac-key base64:hunter2 a@b.in": "32 bytes",
		"dev --cooldown -1s":                           "cooldown",
	} {
		o.refused(line, cause)
	}
	shop.Run("UPDATE products SET name = 'gift for KAVYA.MENON@example.in'")
	var found strings.Builder
	if code := execute(t.Context(), strings.Fields("scan --subject 1"), nil, &found, io.Discard); code != 1 ||
		!strings.Contains(found.String(), "MISSES 3") || strings.Contains(strings.ToLower(found.String()), "kavya") {
		t.Errorf("the scan gave %d and\n%s", code, &found)
	}
	shop.Run("ALTER TABLE users ADD pan text")
	var diff strings.Builder
	if code := execute(t.Context(), []string{"check"}, nil, &diff, io.Discard); code != 1 || diff.String() != "+ public.users: column pan text\n" {
		t.Errorf("drift gave %d and %q", code, &diff)
	}
}

func TestTheDemo(t *testing.T) {
	t.Chdir(t.TempDir())
	out := (&operator{t: t}).run("demo", "verified against the signed checkpoint")
	before, after, _ := strings.Cut(out, "\nAFTER")
	for _, name := range []string{"Kavya", "Imran", "Hill View"} {
		if !strings.Contains(before, name) || strings.Contains(after, name) {
			t.Errorf("%s was not shown and then erased:\n%s", name, out)
		}
	}
	if !strings.Contains(before, ": VAULTED") || !strings.Contains(before, ": HARD_DELETED") || !strings.Contains(after, "Harpreet Gill") {
		t.Error(out)
	}
}
