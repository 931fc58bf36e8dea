package dataplane

import (
	"context"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/internal/appschema"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/internal/monitor"
	"github.com/vilop/vilop/internal/wire"
)

var (
	overdueShreds   = monitor.Gauge("vilop_worker_overdue_shreds", "Parcels more than an hour past their deadline and under no hold, up to 10,000.")
	waitingCleanups = monitor.Gauge("vilop_worker_waiting_cleanups", "Shredded parcels whose rows have yet to be cleaned up, up to 10,000.")
	failingSteps    = monitor.Gauge("vilop_worker_failing_steps", "Steps whose last attempt failed, up to 10,000.")
	lateSteps       = monitor.Gauge("vilop_worker_late_steps", "Steps beyond the database that are unfinished after three days and under no hold, manual ones included, up to 10,000.")
	unsentReceipts  = monitor.Gauge("vilop_worker_unsent_receipts", "Receipts that the control plane has not accepted after three attempts, up to 10,000.")
	witnessAlarm    = monitor.Gauge("vilop_worker_ledger_alarm", "Whether this source's workers have seen the ledger rewritten.")
)

// counters are what one process has done. Each series starts at 0, or Prometheus would miss its first increase.
type counters struct {
	erasures, setbacks          *prometheus.CounterVec
	failedReceipts, failedMails prometheus.Counter
	batches                     prometheus.Histogram
	registry                    *prometheus.Registry
}

func newCounters(version string) *counters {
	registry := monitor.NewRegistry("worker", version)
	metrics := promauto.With(registry)
	counter := func(name, help, label string) *prometheus.CounterVec {
		return metrics.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, []string{label})
	}
	failures := counter("vilop_worker_delivery_failures_total", "Attempts to deliver a receipt or a mail that failed or were rejected.", "kind")
	c := &counters{
		registry: registry, failedReceipts: failures.WithLabelValues("receipt"), failedMails: failures.WithLabelValues("mail"),
		erasures: counter("vilop_worker_erasures_total", "Leased tasks that this process finished.", "outcome"),
		setbacks: counter("vilop_worker_setbacks_total", "Leased tasks that this process handed back.", "code"),
		batches: metrics.NewHistogram(prometheus.HistogramOpts{
			Name: "vilop_worker_batch_duration_seconds", Help: "Time to work one lease.", Buckets: []float64{.025, .1, .25, .5, 1, 2.5, 10, 60, 300},
		}),
	}
	for _, outcome := range []wire.Outcome{wire.HardDeleted, wire.Anonymized, wire.Vaulted, wire.NotFound, wire.Rehearsed} {
		c.erasures.WithLabelValues(string(outcome))
	}
	for _, code := range []wire.SetbackCode{
		wire.SetbackError, wire.SetbackPostponed, wire.SetbackHeld, wire.SetbackRefused, wire.SetbackIneligible, wire.SetbackAmbiguous,
	} {
		c.setbacks.WithLabelValues(string(code))
	}
	return c
}

func (c *counters) countBatch(results []erase.Result, took time.Duration) {
	c.batches.Observe(took.Seconds())
	for _, result := range results {
		if result.Setback != nil {
			c.setbacks.WithLabelValues(string(result.Setback.Code)).Inc()
		} else if result.Erasure != nil { // a repeated task has only its old receipt
			c.erasures.WithLabelValues(string(result.Erasure.Outcome)).Inc()
		}
	}
}

// countedMail counts a sender's failures.
type countedMail struct {
	mail.Sender
	failures prometheus.Counter
}

func (m countedMail) Send(ctx context.Context, message mail.Message) error {
	err := m.Sender.Send(ctx, message)
	if err != nil {
		m.failures.Inc()
	}
	return err
}

// instrument adds what only a worker has to the site's metrics.
func (w *Worker) instrument() {
	if w.mail != nil {
		w.mail = countedMail{w.mail, w.counters.failedMails}
	}
	w.counters.registry.MustRegister(monitor.Database(w.readGauges), prometheus.NewGaugeFunc(
		prometheus.GaugeOpts{Name: "vilop_worker_ready", Help: "1 while the worker takes tasks, and 0 while it is blocked."},
		func() float64 { return monitor.Bool(w.Blocked() == nil) }))
}

// backlog is the work that should have been done by now.
type backlog struct {
	shreds, cleanups, steps, lateSteps, receipts int
	alarm                                        string
}

// readBacklog counts up to a limit.
func (s *site) readBacklog(ctx context.Context, limit int) (b backlog, err error) {
	err = s.db.QueryRow(ctx, `SELECT
		(SELECT count(*) FROM (SELECT FROM vilop.parcels p WHERE shredded_at IS NULL AND shred_at < now() - interval '1 hour'
		                       AND `+appschema.NotHeld+` ORDER BY shred_at LIMIT $1) due),
		(SELECT count(*) FROM (SELECT FROM vilop.parcels WHERE cleanup_at IS NOT NULL ORDER BY cleanup_at LIMIT $1) waiting),
		(SELECT count(*) FROM (SELECT FROM vilop.steps WHERE last_error IS NOT NULL
		                       UNION ALL SELECT FROM vilop.step_parts WHERE due_at IS NOT NULL AND last_error IS NOT NULL LIMIT $1) failing),
		(SELECT count(*) FROM (SELECT FROM vilop.step_parts p WHERE parcel_ids IS NULL AND since < now() - interval '3 days' AND NOT done
		                       AND `+appschema.NotHeld+` LIMIT $1) late),
		(SELECT count(*) FROM (SELECT FROM vilop.outbox WHERE attempts > 2 LIMIT $1) unsent),
		coalesce((SELECT alarm FROM vilop.witness), '')`, limit).Scan(&b.shreds, &b.cleanups, &b.steps, &b.lateSteps, &b.receipts, &b.alarm)
	return b, err
}

func (w *Worker) readGauges(ctx context.Context, out *monitor.Readings) error {
	b, err := w.readBacklog(ctx, monitor.CountLimit)
	out.Add(overdueShreds, float64(b.shreds))
	out.Add(waitingCleanups, float64(b.cleanups))
	out.Add(failingSteps, float64(b.steps))
	out.Add(lateSteps, float64(b.lateSteps))
	out.Add(unsentReceipts, float64(b.receipts))
	out.Add(witnessAlarm, monitor.Bool(b.alarm != ""))
	return err
}

// Health answers /healthz while the process lives, /readyz while the worker is not blocked, and /metrics.
func (w *Worker) Health() http.Handler {
	return monitor.Handler(w.counters.registry, func(context.Context) string {
		if err := w.Blocked(); err != nil {
			return describe(err)
		}
		return ""
	})
}
