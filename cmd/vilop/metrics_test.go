package main

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/vilop/vilop/internal/localpg"
	"github.com/vilop/vilop/internal/mail/mailtest"
	"github.com/vilop/vilop/internal/pgtest"
)

func TestMetricsShowWhatGoesWrong(t *testing.T) {
	o, shop, token := newInstallation(t)
	mailbox := mailtest.New(t)
	mailbox.Reject("kavya.menon@example.in")
	plane := o.controlPlane("--anchor dir:anchors --anchor-interval 1s --deadline-days 30")
	o.call(http.MethodGet, "/metrics", token, "", http.StatusNotFound)
	vaulted, _ := o.request(token, `{"subject_id": 1}`), o.request(token, `{"subject_id": 4}`)
	o.db.Run(`UPDATE control.tasks SET not_before = now() - interval '2 hours';
		UPDATE control.erasures SET created_at = now() - interval '31 days'`)
	o.db.Run("UPDATE control.erasures SET created_at = now() - interval '24 days' WHERE id::text = $1", strings.TrimPrefix(vaulted, "/v1/erasures/"))
	o.request(token, `{"subject_id": 99}`)
	plane.awaitMetrics(
		`vilop_erasures{state="QUEUED",tenant="acme"} 3`, `vilop_queue_age_seconds{source="shop",tenant="acme"} 7[2-9]\d\d\b.*`,
		`vilop_erasures_near_deadline{state="QUEUED",tenant="acme"} 1`, `vilop_erasures_past_deadline{state="QUEUED",tenant="acme"} 1`,
		`vilop_erasure_oldest_age_seconds{state="QUEUED",tenant="acme"} 2\.67\d*e\+06`, `vilop_workers{source="shop",status="ready",tenant="acme"} 0`,
		`vilop_http_requests_total{code="202",route="POST /v1/erasures"} 3`, `vilop_anchor_status{status="ok",tenant="acme"} 1`)

	worker := o.daemon("worker --interval 100ms --mail-from privacy@shop.example --mail " + mailbox.URL)
	worker.awaitMetrics(`vilop_worker_ready 1`, `vilop_worker_erasures_total{outcome="VAULTED"} 1`, `vilop_worker_erasures_total{outcome="NOT_FOUND"} 1`)
	plane.awaitMetrics(`vilop_erasures_past_deadline{state="QUEUED",tenant="acme"} 0`, `vilop_queue_age_seconds{.*} 0`, `vilop_erasures{state="VAULTED".*} 1`)
	o.run("hold place --subject 5 --by counsel --reason suit", "")
	o.request(token, `{"subject_id": 5}`)
	shop.Run("UPDATE vilop.parcels SET shred_at = now() + interval '1 day', notice_at = now() WHERE notice_at IS NOT NULL")
	worker.awaitMetrics(`vilop_worker_setbacks_total{code="held"} [1-9]\d*`, `vilop_worker_delivery_failures_total{kind="mail"} [1-9]`)

	// A control plane that cannot keep receipts, drift, and a shred that cannot be journalled.
	o.db.Run("ALTER TABLE control.receipts ADD CHECK (false) NOT VALID")
	o.run("hold place --subject 3 --by counsel --reason suit", "")
	id := worker.awaitLog(`answered 500 to request ([0-9a-f-]{36})`)
	plane.awaitLog(`request failed.*"request_id":"` + id)
	shop.Run(`UPDATE vilop.outbox SET attempts = 3; ALTER TABLE users ADD pan text; ALTER TABLE vilop.journal ADD CHECK (false) NOT VALID;
		UPDATE vilop.parcels SET shred_at = now() - interval '2 hours'; UPDATE vilop.witness SET alarm = 'rewritten'`)
	scrapes := worker.awaitMetrics(`vilop_worker_ready 0`, `vilop_worker_overdue_shreds 2`, `vilop_worker_unsent_receipts [1-9]`,
		`vilop_worker_delivery_failures_total{kind="receipt"} [1-9]\d*`, `vilop_worker_ledger_alarm 1`)
	scrapes += plane.awaitMetrics(`vilop_workers{source="shop",status="blocked",tenant="acme"} 1`, `vilop_ledger_alarm{.*} 1`)
	worker.get("/readyz", http.StatusServiceUnavailable)
	worker.get("/healthz", http.StatusOK)
	plane.get("/readyz", http.StatusOK)
	o.newCertificate("tls")
	checkWhatIsNamed(o, scrapes+o.daemon("serve --listen 127.0.0.1:0 --tls-cert tls.crt --tls-key tls.key").get("/metrics", http.StatusOK))

	shop.RunAsSuperuser("ALTER DATABASE " + o.db.Name + " ALLOW_CONNECTIONS false")
	shop.RunAsSuperuser("SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = '" + o.db.Name + "' AND usename <> '" + localpg.Superuser + "'")
	pgtest.Eventually(t, "the gauges to go", func() bool { return !strings.Contains(plane.awaitMetrics(`vilop_database_up 0`), "vilop_erasures") })
	plane.get("/readyz", http.StatusServiceUnavailable)
}

// checkWhatIsNamed holds the alerts, the dashboard and the manual against what the planes export.
func checkWhatIsNamed(o *operator, scrapes string) {
	selector, label := regexp.MustCompile(`\b((?:vilop|process)_\w+)(\{[^}]*\})?`), regexp.MustCompile(`(\w+)(=~|!~|!=|=)\\?"([^"\\]*)`)
	manual := o.read(repository, "docs/monitoring.md")
	for _, text := range []string{o.read(repository, "deploy/monitoring/alerts.yml"), o.read(repository, "deploy/monitoring/dashboard.json"), manual} {
		named := selector.FindAllStringSubmatch(text, -1)
		if len(named) == 0 {
			o.t.Error("a file names no metric")
		}
		for _, use := range named {
			series := strings.Join(regexp.MustCompile(`(?m)^`+use[1]+`(_bucket)?[{ ].*$`).FindAllString(scrapes, -1), "\n")
			if series == "" {
				o.t.Errorf("%s is not exported", use[1])
			}
			for _, matcher := range label.FindAllStringSubmatch(use[2], -1) {
				// These labels have all their values at all times.
				values := []string{""}
				if matcher[1] == "state" || matcher[1] == "kind" || matcher[1] == "plane" || matcher[1] == "route" || use[1] == "vilop_workers" && matcher[1] == "status" {
					values = strings.Split(matcher[3], "|")
				}
				for _, value := range values {
					if !strings.Contains(series, matcher[1]+`="`+value) {
						o.t.Errorf("%s has no series with %s=%q", use[1], matcher[1], value)
					}
				}
			}
		}
	}
	for _, exported := range regexp.MustCompile(`# TYPE (vilop_\w+)`).FindAllStringSubmatch(scrapes, -1) {
		if !strings.Contains(manual, "`"+exported[1]+"`") {
			o.t.Errorf("docs/monitoring.md lacks %s", exported[1])
		}
	}
}
