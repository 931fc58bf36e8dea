// Package monitor is what both planes show on their private listener: liveness, readiness and Prometheus metrics.
//
// A label's value must come from a list in the code or be a name that an operator chose, and never from a caller or a row.
package monitor

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// CountLimit is where a gauge stops counting rows, so that a scrape stays cheap when things are at their worst.
const CountLimit = 10_000

const (
	// readTimeout is half of Prometheus's default for a scrape, so that a database that hangs is reported as down.
	readTimeout = 5 * time.Second
	// maxScrapes bounds the connections that scrapes take from a plane's pool.
	maxScrapes = 3
)

// NewRegistry starts with the metrics of the process. plane is "control" or "worker".
func NewRegistry(plane, version string) *prometheus.Registry {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	promauto.With(registry).NewGauge(prometheus.GaugeOpts{
		Name: "vilop_build_info", Help: "1 for each running process.", ConstLabels: prometheus.Labels{"plane": plane, "version": version},
	}).Set(1)
	return registry
}

// Handler answers /healthz, /metrics, and /readyz with what unready says, unless that is nothing.
func Handler(registry *prometheus.Registry, unready func(context.Context) (reason string)) http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: maxScrapes, DisableCompression: true}))
	mux.HandleFunc("GET /healthz", func(out http.ResponseWriter, _ *http.Request) { fmt.Fprintln(out, "ok") })
	mux.HandleFunc("GET /readyz", func(out http.ResponseWriter, request *http.Request) {
		ctx, cancel := context.WithTimeout(request.Context(), readTimeout)
		defer cancel()
		if reason := unready(ctx); reason != "" {
			http.Error(out, reason, http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(out, "ready")
	})
	return mux
}

// Gauge describes a figure that is read at each scrape.
func Gauge(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc(name, help, labels, nil)
}

// Readings are the gauges of one scrape.
type Readings []prometheus.Metric

// Add records one.
func (r *Readings) Add(gauge *prometheus.Desc, value float64, labels ...string) {
	*r = append(*r, prometheus.MustNewConstMetric(gauge, prometheus.GaugeValue, value, labels...))
}

// Bool is 1 or 0.
func Bool(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

var databaseUp = Gauge("vilop_database_up", "Whether this scrape could read the plane's tables. If not, the gauges that come from them are absent.")

// Database is a collector of gauges that come from a database. If it fails, a scrape has none of them rather than
// stale or partial ones, and still has the other metrics.
type Database func(context.Context, *Readings) error

// Describe names nothing, which leaves the registry to check each scrape.
func (Database) Describe(chan<- *prometheus.Desc) {}

// Collect reads the database.
func (read Database) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
	defer cancel()
	var readings Readings
	err := read(ctx, &readings)
	if err != nil {
		readings = nil
	}
	readings.Add(databaseUp, Bool(err == nil))
	for _, reading := range readings {
		out <- reading
	}
}
