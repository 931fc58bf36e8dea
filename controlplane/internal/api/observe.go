package api

import (
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"runtime/debug"
	"slices"
	"strconv"
	"time"

	"github.com/google/uuid"
	"github.com/labstack/echo/v4"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/vilop/vilop/controlplane/internal/uid"
)

// callKey finds the Call in an echo.Context, once a route has matched.
const callKey = "call"

// observer gives each request an id, a line in the log and a count. Of what a caller sent it repeats nothing, but
// for the id that a trusted proxy gave.
type observer struct {
	logger    *slog.Logger
	proxies   []netip.Prefix
	requests  *prometheus.CounterVec
	durations *prometheus.HistogramVec
}

func newObserver(options Options) *observer {
	metrics := promauto.With(options.Metrics)
	return &observer{
		logger: options.Logger, proxies: options.TrustedProxies,
		requests: metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "vilop_http_requests_total", Help: "Answers of the API.",
		}, []string{"route", "code"}),
		durations: metrics.NewHistogramVec(prometheus.HistogramOpts{
			Name: "vilop_http_request_duration_seconds", Help: "Time to answer. A lease's includes its wait for tasks.",
			Buckets: []float64{.005, .01, .025, .05, .1, .25, 1, 5, 30},
		}, []string{"route"}),
	}
}

// addresses reads X-Forwarded-For from the right, for as long as a trusted proxy wrote it.
func addresses(proxies []netip.Prefix) echo.IPExtractor {
	trust := []echo.TrustOption{echo.TrustLoopback(false), echo.TrustLinkLocal(false), echo.TrustPrivateNet(false)}
	for _, proxy := range proxies {
		trust = append(trust, echo.TrustIPRange(&net.IPNet{IP: proxy.Masked().Addr().AsSlice(), Mask: net.CIDRMask(proxy.Bits(), proxy.Addr().BitLen())}))
	}
	return echo.ExtractIPFromXFFHeader(trust...)
}

func (o *observer) requestID(request *http.Request) string {
	if given := request.Header.Get(echo.HeaderXRequestID); given != "" && len(given) <= 36 && uuid.Validate(given) == nil {
		peer, _ := netip.ParseAddrPort(request.RemoteAddr) // no prefix has the zero address
		if slices.ContainsFunc(o.proxies, func(proxy netip.Prefix) bool { return proxy.Contains(peer.Addr().Unmap()) }) {
			return given
		}
	}
	return uid.New().String()
}

func (o *observer) wrap(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		header := c.Response().Header()
		header.Set(echo.HeaderXRequestID, o.requestID(c.Request()))
		header.Set(echo.HeaderCacheControl, "no-store")
		header.Set(echo.HeaderXContentTypeOptions, "nosniff")
		began := time.Now()
		err := recovering(c, next)
		o.record(c, err, time.Since(began))
		if err != nil {
			fail(c, asProblem(err))
		}
		return nil
	}
}

func recovering(c echo.Context, next echo.HandlerFunc) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return next(c)
}

// statusGone stands for a failure that came of the caller's hanging up, as in nginx's logs. It is never sent.
const statusGone = 499

func (o *observer) record(c echo.Context, err error, took time.Duration) {
	ctx, route, key := c.Request().Context(), "unknown", uid.ID{}
	if call, matched := c.Get(callKey).(*Call); matched {
		route, key = call.route, call.Credential
	}
	status, level, message := c.Response().Status, slog.LevelDebug, "request"
	var cause slog.Attr
	if err != nil {
		problem := asProblem(err)
		switch status = problem.Status; {
		case status >= http.StatusInternalServerError && ctx.Err() != nil:
			status = statusGone
		case status >= http.StatusInternalServerError:
			level, message, cause = slog.LevelError, "request failed", slog.Any("error", err)
		case status != http.StatusTooManyRequests && route != "unknown": // anybody could fill the log with those
			level, message, cause = slog.LevelInfo, "request refused", slog.String("code", problem.Code)
		}
	}
	o.requests.WithLabelValues(route, strconv.Itoa(status)).Inc()
	o.durations.WithLabelValues(route).Observe(took.Seconds())
	if o.logger.Enabled(ctx, level) {
		o.logger.LogAttrs(ctx, level, message, cause, slog.Group("http", "request_id", c.Response().Header().Get(echo.HeaderXRequestID),
			"route", route, "status", status, "key_id", key.String(), "milliseconds", took.Milliseconds()))
	}
}
