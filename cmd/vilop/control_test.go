package main

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"golang.org/x/text/encoding/unicode"

	"github.com/vilop/vilop/internal/keysource"
	"github.com/vilop/vilop/internal/pgtest"
)

// operator runs the control plane's commands in a scratch folder, with the variables that an operator would set.
type operator struct {
	t   *testing.T
	db  *pgtest.DB
	url string
}

func newOperator(t *testing.T) *operator {
	o := &operator{t: t, db: pgtest.New(t)}
	t.Chdir(t.TempDir())
	t.Setenv("VILOP_CONTROL_DB", o.db.URL)
	t.Setenv("VILOP_SECRET_KEY", "base64:"+keysource.Generate())
	t.Setenv("VILOP_TENANT", "acme")
	return o
}

// run returns what a command printed, and fails unless it succeeded and want is in there.
func (o *operator) run(line, want string) string {
	o.t.Helper()
	var out, notes strings.Builder
	if code := execute(o.t.Context(), strings.Fields(line), nil, &out, &notes); code != 0 || !strings.Contains(out.String(), want) {
		o.t.Fatalf("vilop %s exited %d, want %q in:\n%s%s", line, code, want, &out, &notes)
	}
	return strings.TrimSpace(out.String())
}

func (o *operator) refused(line, cause string) {
	o.t.Helper()
	var notes strings.Builder
	code := execute(o.t.Context(), strings.Fields(line), nil, io.Discard, &notes)
	if got := notes.String(); code != 1 || !strings.Contains(got, cause) || strings.Count(got, "\n") != 1 || strings.Contains(got, "hunter2") {
		o.t.Errorf("vilop %s exited %d with %q, want one line with %q", line, code, got, cause)
	}
}

func (o *operator) serve() {
	ctx, stop := context.WithCancel(context.Background())
	logs, log := io.Pipe()
	exited := make(chan int, 1)
	go func() {
		exited <- execute(ctx, []string{"serve", "--listen", "127.0.0.1:0"}, nil, io.Discard, log)
		log.Close()
	}()
	o.t.Cleanup(func() {
		if stop(); <-exited != 0 {
			o.t.Error("serve did not stop cleanly")
		}
	})
	line, _ := bufio.NewReader(logs).ReadBytes('\n')
	go io.Copy(io.Discard, logs) //nolint:errcheck // it ends when serve does
	var listening struct {
		Address string `json:"address"`
	}
	if err := json.Unmarshal(line, &listening); err != nil {
		o.t.Fatalf("serve said %s", line)
	}
	o.url = "http://" + listening.Address
}

func (o *operator) call(method, path, token, body string, status int) string {
	o.t.Helper()
	request, _ := http.NewRequest(method, o.url+path, strings.NewReader(body))
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		o.t.Fatal(err)
	}
	defer response.Body.Close()
	answer, _ := io.ReadAll(response.Body)
	if response.StatusCode != status {
		o.t.Errorf("%s %s: %d %s, want %d", method, path, response.StatusCode, answer, status)
	}
	return string(answer)
}

func (o *operator) save(name, content string) {
	if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
		o.t.Fatal(err)
	}
}

func TestAnOperatorSetsUpAControlPlane(t *testing.T) {
	o := newOperator(t)
	service := o.db.As("service")
	o.refused("serve", "run `vilop migrate`")
	o.run("migrate --service-role service", "up to date")
	t.Setenv("VILOP_CONTROL_DB", service.URL)

	o.run("tenant create acme", "30d")
	o.run("tenant set acme --cooldown 14d", "14d")
	o.run("tenant create other --cooldown 90m", "1h30m")
	o.run("tenant list", "acme   14d")
	o.run("source create shop", "not registered")
	key, worker := o.run("key create backend --scope erasures:write", "vilop_key_"), o.run("key create pods --source shop", "vilop_worker_")
	o.serve()
	o.call("POST", "/request-erasure", key, `{"subject_id": 42}`, 202)
	o.call("GET", "/v1/summary", key, "", 403)
	o.call("GET", "/v1/worker/session", worker, "", 200)

	id := strings.Fields(strings.Split(o.run("key list", "workers of shop"), "\n")[1])[0]
	next := o.run("key rotate "+id, "vilop_key_")
	o.run("key list", "valid until")
	o.call("POST", "/request-erasure", key, `{"subject_id": 43}`, 202)
	o.run("key revoke "+id, "revoked")
	o.call("POST", "/request-erasure", key, `{"subject_id": 44}`, 401)
	o.call("POST", "/request-erasure", next, `{"subject_id": 44}`, 202)

	o.run("source reset-keys shop", "will register")
	o.run("source retire shop", "retired")
	o.call("GET", "/v1/worker/session", worker, "", 401)
	if listed := o.run("source list", "NAME"); strings.Contains(listed, "shop") {
		t.Errorf("a retired source is listed:\n%s", listed)
	}
}

func TestControlCommandsNameWhatIsWrong(t *testing.T) {
	o := newOperator(t)
	o.run("migrate", "")
	o.run("tenant create acme", "")
	before := o.db.Dump()
	for line, cause := range map[string]string{
		"serve --secret-key base64:" + keysource.Generate():   "not the one",
		"serve --secret-key hunter2":                          "--secret-key: a key reference must be",
		"serve --control-db postgres://u:hunter2@[bad":        "malformed",
		"serve --lease-length 10ms":                           "at least 1s",
		"serve --max-attempts 0":                              "above zero",
		"migrate --service-role nobody":                       `"nobody" does not exist`,
		"tenant create a/b":                                   "letters, digits",
		"tenant create new --cooldown 400d":                   "365 days",
		"tenant set acme --cooldown soon":                     "such as 30d",
		"tenant lst":                                          "unknown command",
		"source create shop --tenant acne":                    "no such tenant as acne",
		"source retire shop":                                  "no such source as shop",
		"key create k":                                        "[scope source]",
		"key create k --scope erase":                          "erasures:write",
		"key create k --source shop":                          "no such source",
		"key revoke 12":                                       "no such key",
		"ledger verify --key hunter --checkpoint none export": "neither a verifier key",
	} {
		o.refused(line, cause)
	}
	if o.db.Dump() != before {
		t.Error("a refused command changed the database")
	}
	t.Setenv("VILOP_SECRET_KEY", "")
	o.refused("serve", "secret-key")
}

func TestAnAuditorVerifiesAnExport(t *testing.T) {
	o := newOperator(t)
	o.run("migrate", "")
	o.run("tenant create acme", "")
	token, oldKey := o.run("key create auditor --scope ledger:read", ""), o.run("ledger keys", "vilop/")
	o.serve()
	o.save("old.txt", o.call("GET", "/v1/ledger/checkpoint", token, "", 200))
	newKey := o.run("ledger rotate-key", "vilop/")
	files := map[string]string{
		"keys":   o.run("ledger keys", newKey+"\n"+oldKey),
		"export": o.call("GET", "/v1/ledger/export", token, "", 200),
		"new":    o.call("GET", "/v1/ledger/checkpoint", token, "", 200),
	}
	for name, content := range files {
		o.save(name+".txt", content)
		// As PowerShell's redirection saves it.
		wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(content, "\n", "\r\n"))
		o.save(name+".win", wide)
	}
	o.save("edited.txt", strings.Replace(files["export"], "ledger:read", "all", 1))
	t.Setenv("VILOP_CONTROL_DB", "")

	o.run("ledger verify --key "+newKey+" --checkpoint new.txt export.txt", "OK: 3 entries")
	o.run("ledger verify --key keys.win --checkpoint new.win --checkpoint old.txt export.win", "OK: 3 entries")
	o.run("ledger verify --key "+oldKey+" --checkpoint old.txt export.txt", "Not verified: entries 3 to 3")
	o.refused("ledger verify --key "+oldKey+" --checkpoint new.txt export.txt", "not signed by any")
	o.refused("ledger verify --key keys.txt --checkpoint new.txt edited.txt", "entry 2: its hash")
}
