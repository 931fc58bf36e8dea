package main

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
)

// unfinishedFolder has the dumps of an installation of v0.2 with a separate key database. It was stopped while an
// erasure had a manual step and a failing call open, and a case's code had been sent. Like the formats, it never changes.
var unfinishedFolder = filepath.Join(repository, "cmd/vilop/testdata/unfinished")

func TestWorkThatAReleaseLeftUnfinishedIsFinished(t *testing.T) {
	o, shop, keys := newOperator(t), pgtest.New(t), pgtest.New(t)
	must.Succeed(t, os.CopyFS(".", os.DirFS(unfinishedFolder)))
	var stored struct {
		Env     map[string]string `json:"env"`
		APIKey  string            `json:"api_key"`
		Request string            `json:"request"`
		Case    string            `json:"case"`
		Code    string            `json:"code"`
	}
	must.Succeed(t, json.Unmarshal([]byte(o.read("installation.json")), &stored))
	for name, value := range stored.Env {
		t.Setenv(name, value)
	}
	t.Setenv("VILOP_DB", shop.URL)
	t.Setenv("VILOP_KEY_DB", keys.URL)
	for file, db := range map[string]*pgtest.DB{"control.sql": o.db, "application.sql": shop, "keys.sql": keys} {
		db.Run(o.read(file))
		db.Reset() // a dump changes its session's settings
	}
	shop.Run("UPDATE vilop.challenges SET expires_at = now() + interval '1 hour', forget_at = now() + interval '1 day'")
	shop.Run("UPDATE vilop.step_parts SET due_at = now() WHERE due_at IS NOT NULL")

	var called atomic.Value
	crm := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { called.Store(r.URL.Path) }))
	t.Cleanup(crm.Close)
	o.save(defaultManifestPath, strings.Replace(o.read(defaultManifestPath), "http://127.0.0.1:18421", crm.URL, 1))
	o.run("approve --by test", "Approved")
	o.run("migrate", "up to date")
	o.run("vault open --subject 1 --by auditor --reason audit", "Meera Nair")
	step := filepath.Base(stored.Request) + " paper_files"
	o.run("step show "+step, "Shred the file of meera@example.org.")
	o.run("step confirm "+step+" --by records --reason shredded", "confirmed")

	o.controlPlane("")
	o.daemon("worker --interval 100ms --mail dir:mail --mail-from privacy@shop.example")
	o.awaitState(stored.APIKey, stored.Request, "VAULTED")
	if got := called.Load(); got != "/crm/meera@example.org" {
		t.Errorf("the processor was called with %v", got)
	}
	o.call(http.MethodPost, stored.Case+"/code", stored.APIKey, `{"code": "`+stored.Code+`"}`, http.StatusOK)
	pgtest.Eventually(t, "the code to be taken, and the package mailed", func() bool {
		mails, _ := filepath.Glob("mail/*.eml")
		return len(mails) == 1 && strings.Contains(o.read(mails[0]), "tariq@example.org") && strings.Contains(o.read(mails[0]), "your-data.json")
	})
	shop.Run("UPDATE vilop.parcels SET shred_at = now()")
	o.awaitState(stored.APIKey, stored.Request, "SHREDDED")
	keys.Want("SELECT count(*) FROM vilop_keys.parcel_keys", "0")
}
