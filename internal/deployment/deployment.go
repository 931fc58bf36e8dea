// Package deployment runs a vilop binary as real processes on loopback, for the benchmark and the fault tests.
package deployment

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/internal/child"
	"github.com/vilop/vilop/internal/keysource"
	"github.com/vilop/vilop/internal/localpg"
)

// Deployment is one tenant with one source, whose manifest is an unedited draft.
type Deployment struct {
	Binary, Dir string
	// Env points every command at the deployment.
	Env    []string
	APIKey string
	client *http.Client
}

// New migrates the control plane's database, drafts and approves a manifest for the subjects in root, and makes
// the credentials. It starts no process.
func New(ctx context.Context, binary, dir, controlDB, appDB, root string) (*Deployment, error) {
	binary, err := filepath.Abs(binary)
	if err != nil {
		return nil, err
	}
	d := &Deployment{Binary: binary, Dir: dir, client: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 256}}, Env: []string{
		"VILOP_CONTROL_DB=" + controlDB, "VILOP_DB=" + appDB, "VILOP_TENANT=shop", "VILOP_SECRET_KEY=base64:" + keysource.Generate(),
		"VILOP_MASTER_KEY=base64:" + keysource.Generate(), "VILOP_HMAC_KEY=base64:" + keysource.Generate(),
		"VILOP_RATE_LIMIT=1000000", // the limiter does its work, and refuses nothing
	}}
	for _, line := range []string{
		"migrate", "tenant create shop --cooldown 0s", "source create app", "introspect --report none --root " + root, "approve --by test --accept-suggestions",
	} {
		if _, err := d.Run(ctx, strings.Fields(line)...); err != nil {
			return nil, err
		}
	}
	credential, err := d.Run(ctx, "key", "create", "workers", "--source", "app")
	if err != nil {
		return nil, err
	}
	d.Env = append(d.Env, "VILOP_WORKER_CREDENTIAL="+credential)
	d.APIKey, err = d.Run(ctx, "key", "create", "client", "--scope", "all")
	return d, err
}

// Close drops the client's connections.
func (d *Deployment) Close() { d.client.CloseIdleConnections() }

func (d *Deployment) command(ctx context.Context, args []string) *exec.Cmd {
	command := exec.CommandContext(ctx, d.Binary, args...)
	command.Dir, command.Env = d.Dir, append([]string{"AWS_EC2_METADATA_DISABLED=true"}, d.Env...)
	return command
}

// Run runs a command to its end, and returns its standard output.
func (d *Deployment) Run(ctx context.Context, args ...string) (string, error) {
	var complaint bytes.Buffer
	command := d.command(ctx, args)
	command.Stderr = &complaint
	out, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("vilop %s: %w: %s", strings.Join(args, " "), err, &complaint)
	}
	return strings.TrimSpace(string(out)), nil
}

// Process is a command that stays up.
type Process struct {
	*os.Process
	// Exited is closed when it has ended.
	Exited chan struct{}
}

// Start starts a command, whose output goes on the end of NAME.log. It is killed when the context ends.
func (d *Deployment) Start(ctx context.Context, name string, args ...string) (*Process, error) {
	log, err := os.OpenFile(filepath.Join(d.Dir, name+".log"), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer log.Close()
	command := d.command(ctx, args)
	command.Stdout, command.Stderr = log, log
	exited, err := child.Start(command, syscall.SIGKILL)
	if err != nil {
		return nil, err
	}
	return &Process{Process: command.Process, Exited: exited}, nil
}

// End sends a signal, and waits for the process to end.
func (p *Process) End(signal syscall.Signal) {
	_ = p.Signal(signal) // fails only if it has ended already
	<-p.Exited
}

var peakPattern = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// PeakMemory is the most resident memory, in bytes, that the process has had. It needs Linux.
func (p *Process) PeakMemory() (int, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.Pid))
	match := peakPattern.FindSubmatch(status)
	if match == nil {
		return 0, errors.Join(errors.New("the process's peak memory is unknown"), err)
	}
	kilobytes, err := strconv.Atoi(string(match[1]))
	return kilobytes * 1024, err
}

// FreeAddress is a loopback address that nothing listens on.
func FreeAddress() (string, error) {
	port, err := localpg.FreePort()
	return fmt.Sprint("127.0.0.1:", port), err
}

// Refusal is an answer that is not 2xx.
type Refusal struct {
	Status int
	Body   string
}

func (r *Refusal) Error() string { return fmt.Sprintf("%d %s", r.Status, r.Body) }

// Call uses the API. It sends body as JSON unless it is nil, and reads the answer into a *[]byte, or as JSON into
// anything else but nil. Headers are names and values in turn.
func (d *Deployment) Call(ctx context.Context, method, url string, body, answer any, headers ...string) error {
	var sent bytes.Buffer
	if body != nil {
		if err := json.MarshalWrite(&sent, body); err != nil {
			return err
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, url, &sent)
	if err != nil {
		return err
	}
	request.Header = http.Header{"Authorization": {"Bearer " + d.APIKey}, "Content-Type": {"application/json"}}
	for i := 0; i+1 < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := d.client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	switch raw, wantsRaw := answer.(*[]byte); {
	case err != nil:
		return err
	case response.StatusCode >= http.StatusMultipleChoices:
		return &Refusal{response.StatusCode, string(content)}
	case wantsRaw:
		*raw = content
	case answer != nil:
		return json.Unmarshal(content, answer)
	}
	return nil
}

// Summary is the answer of GET /v1/summary.
type Summary struct {
	Erasures map[string]int `json:"erasures"`
	Workers  []struct {
		Status string `json:"status"`
		Reason string `json:"reason"`
	} `json:"workers"`
}

// Await asks a control plane for its summary until that passes a test.
func (d *Deployment) Await(ctx context.Context, url string, test func(Summary) bool) error {
	for {
		var summary Summary
		err := d.Call(ctx, http.MethodGet, url+"/v1/summary", nil, &summary)
		if err == nil && test(summary) {
			return nil
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("gave up at %+v: %w", summary, errors.Join(err, ctx.Err()))
		case <-time.After(25 * time.Millisecond):
		}
	}
}
