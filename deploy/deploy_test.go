//go:build programs

// Package deploy_test checks the deployment files with the programs that will read them. `make test-deploy` and
// `make test-helm` run it.
package deploy_test

import (
	"bytes"
	"encoding/base64"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"gopkg.in/yaml.v3"

	"github.com/vilop/vilop/internal/must"
)

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must.Succeed(t, err)
	return string(content)
}

func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", program, strings.Join(args, " "), err, out)
	}
	return string(out)
}

func TestAlertsFireAndLeadToTheRunbook(t *testing.T) {
	run(t, "promtool", "test", "rules", "monitoring/alerts_test.yml")
	runbook := strings.ReplaceAll(strings.ToLower(read(t, "../docs/runbook.md")), " ", "-")
	for _, link := range regexp.MustCompile(`runbook\.md#(.*)`).FindAllStringSubmatch(read(t, "monitoring/alerts.yml"), -1) {
		if !strings.Contains(runbook, "##-"+link[1]+"\n") {
			t.Errorf("the runbook has no section %s", link[1])
		}
	}
}

func TestTheDashboardsQueriesParse(t *testing.T) {
	var dashboard struct {
		Panels []struct {
			Targets []struct {
				Expr string `json:"expr"`
			} `json:"targets"`
		} `json:"panels"`
	}
	must.Succeed(t, json.Unmarshal([]byte(strings.ReplaceAll(read(t, "monitoring/dashboard.json"), "$__rate_interval", "5m")), &dashboard))
	rules, count := "groups:\n- name: dashboard\n  rules:\n", 0
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			count++
			rules += "  - {record: q" + strconv.Itoa(count) + ", expr: " + strconv.Quote(target.Expr) + "}\n"
		}
	}
	path := filepath.Join(t.TempDir(), "rules.yml")
	must.Succeed(t, os.WriteFile(path, []byte(rules), 0o600))
	if said := run(t, "promtool", "check", "rules", path); count == 0 {
		t.Errorf("the dashboard has no query: %s", said)
	}
}

func TestSystemdTakesTheUnits(t *testing.T) {
	dir := t.TempDir()
	for unit, instance := range map[string]string{"vilop-serve.service": "vilop-serve.service", "vilop-worker@.service": "vilop-worker@shop.service"} {
		// It wants the program to exist.
		text := strings.ReplaceAll(read(t, "systemd/"+unit), "/usr/local/bin/vilop", "/bin/true")
		must.Succeed(t, os.WriteFile(filepath.Join(dir, instance), []byte(text), 0o600))
		// An unknown setting is only a warning.
		if said := run(t, "systemd-analyze", "verify", filepath.Join(dir, instance)); strings.Contains(said, "vilop") {
			t.Error(said)
		}
		run(t, "systemd-analyze", "security", "--offline=true", "--threshold=20", filepath.Join(dir, instance))
	}
}

func TestEveryVariableIsOneThatVilopReads(t *testing.T) {
	var help string
	for _, command := range []string{"serve", "worker", "migrate"} {
		help += run(t, "../bin/vilop", command, "--help")
	}
	files, _ := filepath.Glob("helm/vilop/*/*")
	for _, file := range append(files, "helm/vilop/values.yaml", "compose/compose.yaml", "systemd/vilop-serve.service", "systemd/vilop-worker@.service") {
		for _, variable := range regexp.MustCompile(`VILOP_[A-Z_]+`).FindAllString(read(t, file), -1) {
			if !strings.Contains(help, "[$"+variable+"]") {
				t.Errorf("%s sets %s", file, variable)
			}
		}
	}
}

// The chart, the Compose file and the units pass no flags.
func TestEveryFlagHasAVariable(t *testing.T) {
	for _, command := range []string{"serve", "worker"} {
		flags := regexp.MustCompile(`(?m)^ {6}--.*`).FindAllString(run(t, "../bin/vilop", command, "--help"), -1)
		if without := slices.DeleteFunc(slices.Clone(flags), func(flag string) bool { return strings.Contains(flag, "[$VILOP_") }); len(flags) == 0 || len(without) > 0 {
			t.Errorf("of the %d flags of %s, these have no variable: %q", len(flags), command, without)
		}
	}
}

func TestComposeKeepsThePlanesApart(t *testing.T) {
	var file struct {
		Services map[string]struct {
			Networks []string
			EnvFile  []struct{ Path string } `yaml:"env_file"`
		}
	}
	must.Succeed(t, yaml.Unmarshal([]byte(read(t, "compose/compose.yaml")), &file))
	for service, want := range map[string]string{"control-plane": "serve.env", "worker": "worker.env"} {
		if files := file.Services[service].EnvFile; len(files) != 1 || files[0].Path != want || !strings.Contains(read(t, "compose/.gitignore"), "/"+want+"\n") {
			t.Errorf("%s must take its settings from %s alone, which git must ignore", service, want)
		}
	}
	for network, want := range map[string]string{"application": "worker", "control": "control-db control-plane migrate", "edge": "control-plane worker"} {
		var members []string
		for name, service := range file.Services {
			if slices.Contains(service.Networks, network) {
				members = append(members, name)
			}
		}
		if slices.Sort(members); strings.Join(members, " ") != want {
			t.Errorf("%s has %v", network, members)
		}
	}
}

// object is as much of a Kubernetes object as the tests look at.
type object struct {
	Kind       string
	BinaryData map[string]string `yaml:"binaryData"`
	Spec       struct {
		PolicyTypes []string `yaml:"policyTypes"`
		Ingress     []struct {
			Ports []struct{ Port string }
			From  []yaml.Node
		}
	}
}

func render(t *testing.T, args ...string) (text string, byKind map[string]object) {
	t.Helper()
	args = append([]string{"helm/vilop", "--kube-version", "1.30.0", "--set", "image.repository=registry.example.com/vilop,image.tag=v1"}, args...)
	run(t, "helm", append([]string{"lint", "--strict"}, args...)...)
	text, byKind = run(t, "helm", append([]string{"template", "shop"}, args...)...), map[string]object{}
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var o object
		if err := decoder.Decode(&o); errors.Is(err, io.EOF) {
			return text, byKind
		} else if must.Succeed(t, err); o.Kind != "" {
			byKind[o.Kind] = o
		}
	}
}

func TestTheChartLetsOnlyAScraperReachAWorker(t *testing.T) {
	const manifest = "../compliance.worker.example.yml"
	worker := []string{"--set-file", "worker.manifest=" + manifest, "--set", "worker.enabled=true,worker.secret=s,worker.controlPlane=https://vilop.example.com"}
	text, objects := render(t, append(worker, "--set-json", `worker.env={"VILOP_DRAIN_ABOVE": 1000000, "VILOP_TRUSTED_APPROVERS": ["a", "b"]}`, "--set", "metrics.podMonitor.enabled=true")...)
	policy := objects["NetworkPolicy"].Spec
	if _, served := objects["Service"]; served || !slices.Contains(policy.PolicyTypes, "Ingress") || len(policy.Ingress) != 1 ||
		len(policy.Ingress[0].From) != 1 || len(policy.Ingress[0].Ports) != 1 || policy.Ingress[0].Ports[0].Port != "metrics" ||
		!strings.Contains(text, `"1000000"`) || !strings.Contains(text, `"a,b"`) {
		t.Error(text)
	}
	if mounted, _ := base64.StdEncoding.DecodeString(objects["ConfigMap"].BinaryData["compliance.worker.yml"]); !bytes.Equal(mounted, []byte(read(t, manifest))) {
		t.Error("the manifest was changed on its way")
	}
	text, objects = render(t, append(worker, "--set-json", "metrics.from=[]", "--set-json", `worker.egress=[{"ports": [{"port": 443}]}]`)...)
	if policy = objects["NetworkPolicy"].Spec; len(policy.Ingress) != 0 || len(policy.PolicyTypes) != 2 {
		t.Error(text)
	}
}

func TestTheChartGivesTheOwnersRoleToTheMigrationOnly(t *testing.T) {
	const plane = "controlPlane.enabled=true,controlPlane.secret=service,controlPlane.migration.secret=the-owner"
	for setting, variable := range map[string]string{"controlPlane.tlsSecret=tls": "VILOP_TLS_CERT", "controlPlane.allowHTTP=true": "VILOP_ALLOW_HTTP"} {
		text, _ := render(t, "--set", plane, "--set", setting)
		for document := range strings.SplitSeq(text, "\n---") {
			if strings.Contains(document, "the-owner") != strings.Contains(document, "kind: Job") ||
				strings.Contains(document, variable) != strings.Contains(document, "kind: Deployment") {
				t.Error(document)
			}
		}
	}
	said, err := exec.CommandContext(t.Context(), "helm", "template", "helm/vilop", "--kube-version", "1.30.0", "--set", plane, "--set", "image.repository=r,image.tag=t").CombinedOutput()
	if err == nil || !strings.Contains(string(said), "controlPlane.tlsSecret") {
		t.Errorf("plain HTTP was not asked for: %s", said)
	}
}
