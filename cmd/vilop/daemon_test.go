package main

import (
	"context"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/internal/keysource"
	"github.com/vilop/vilop/internal/pgtest"
)

// repository is found before any test changes the working folder.
var repository, _ = filepath.Abs("../..")

func (o *operator) read(path ...string) string {
	o.t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		o.t.Fatal(err)
	}
	return string(content)
}

// daemon is a running `serve` or `worker`, which logs all that it can.
type daemon struct {
	o       *operator
	logFile string
	health  string
	ended   chan struct{}
	stop    func()
}

func (o *operator) daemon(line string) *daemon {
	o.t.Helper()
	log, err := os.CreateTemp(".", "*.log")
	if err != nil {
		o.t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	d := &daemon{o: o, logFile: log.Name(), ended: make(chan struct{})}
	go func() {
		defer close(d.ended)
		defer log.Close()
		if code := execute(ctx, strings.Fields(line+" --health-listen 127.0.0.1:0 --log-level debug"), nil, log, log); code != 0 {
			o.t.Errorf("vilop %s exited %d", line, code)
		}
	}()
	d.stop = func() { cancel(); <-d.ended }
	o.t.Cleanup(func() {
		if d.stop(); o.t.Failed() {
			o.t.Log(regexp.MustCompile(`(?m)^.*"DEBUG".*\n`).ReplaceAllString(d.log(), ""))
		}
	})
	d.health = "http://" + d.awaitLog(`"health_address":"(.*?)"`)
	return d
}

func (d *daemon) log() string { return d.o.read(d.logFile) }

// awaitLog returns a pattern's last group.
func (d *daemon) awaitLog(pattern string) string {
	d.o.t.Helper()
	var match []string
	pgtest.Eventually(d.o.t, pattern+" in the log", func() bool {
		select {
		case <-d.ended:
			d.o.t.FailNow()
		default:
		}
		match = regexp.MustCompile(pattern).FindStringSubmatch(d.log())
		return match != nil
	})
	return match[len(match)-1]
}

func (d *daemon) get(path string, status int) string {
	d.o.t.Helper()
	return (&operator{t: d.o.t, url: d.health}).call(http.MethodGet, path, "", "", status)
}

// awaitMetrics waits for each pattern to match a whole line of a scrape, and returns the last scrape.
func (d *daemon) awaitMetrics(patterns ...string) (scrape string) {
	d.o.t.Helper()
	for _, pattern := range patterns {
		line := regexp.MustCompile(`(?m)^` + pattern + `$`)
		pgtest.Eventually(d.o.t, "the metric "+pattern, func() bool {
			scrape = d.get("/metrics", http.StatusOK)
			return line.MatchString(scrape)
		})
	}
	return scrape
}

// controlPlane starts `serve`, and points the operator and the workers at it.
func (o *operator) controlPlane(flags string) *daemon {
	d := o.daemon("serve --listen 127.0.0.1:0 " + flags)
	o.url = "http://" + d.awaitLog(`"address":"(.*?)"`)
	o.t.Setenv("VILOP_CONTROL_PLANE", o.url)
	return d
}

// provision makes a tenant, a source and a worker's settings in a migrated database, and returns an API key.
func (o *operator) provision() (token string) {
	o.run("tenant create acme --cooldown 0s", "")
	o.run("source create shop", "")
	o.t.Setenv("VILOP_MASTER_KEY", "base64:"+keysource.Generate())
	o.t.Setenv("VILOP_HMAC_KEY", "base64:"+keysource.Generate())
	o.t.Setenv("VILOP_WORKER_CREDENTIAL", o.run("key create workers --source shop", ""))
	return o.run("key create backend --scope all", "")
}

// newInstallation is the demo's shop, with all that both planes need to start.
func newInstallation(t *testing.T) (o *operator, shop *pgtest.DB, token string) {
	o, shop = newShopkeeper(t)
	o.run("approve --by test", "")
	o.run("migrate", "")
	return o, shop, o.provision()
}

// request asks for an erasure, and returns its path.
func (o *operator) request(token, body string) string {
	o.t.Helper()
	var created struct {
		ID string `json:"id"`
	}
	if err := json.Unmarshal([]byte(o.call(http.MethodPost, "/v1/erasures", token, body, http.StatusAccepted)), &created); err != nil {
		o.t.Fatal(err)
	}
	return "/v1/erasures/" + created.ID
}

func (o *operator) awaitState(token, path, state string) {
	o.t.Helper()
	pgtest.Eventually(o.t, path+" to be "+state, func() bool {
		return strings.Contains(o.call(http.MethodGet, path, token, "", http.StatusOK), `"state":"`+state+`"`)
	})
}

// output returns all that a command printed, whether or not it failed.
func (o *operator) output(line string) string {
	var out strings.Builder
	execute(o.t.Context(), strings.Fields(line), io.MultiReader(), &out, &out)
	return out.String()
}

func TestAnOlderBinaryRefusesANewerDatabase(t *testing.T) {
	o, shop, token := newInstallation(t)
	o.controlPlane("")
	o.request(token, `{"subject_id": 4}`)
	const later = ".schema_version (version_id, is_applied) VALUES (9999, true)"
	shop.Run("INSERT INTO vilop" + later)
	worker := o.daemon("worker")
	worker.awaitLog("blocked.*upgrade vilop")
	worker.get("/readyz", http.StatusServiceUnavailable)
	o.refused("migrate", "upgrade vilop")
	shop.Want("SELECT count(*) FROM users", "5")

	o.db.Run("INSERT INTO control" + later)
	o.refused("serve --listen 127.0.0.1:0", "upgrade vilop")
}
