// Package controlplane is Vilop's public service. It takes erasure requests, leases them to workers, and keeps the
// ledger. It has a PostgreSQL database of its own, and no way to reach an application's.
package controlplane

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"net/url"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"github.com/vilop/vilop/controlplane/internal/alert"
	"github.com/vilop/vilop/controlplane/internal/anchor"
	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/courier"
	"github.com/vilop/vilop/controlplane/internal/dispatch"
	"github.com/vilop/vilop/controlplane/internal/egress"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/internal/mail"
)

// The defaults of a Config.
const (
	DefaultTimerInterval  = time.Second
	DefaultLeaseLength    = time.Minute
	DefaultRetryBackoff   = 5 * time.Second
	DefaultAnchorInterval = time.Hour
	DefaultDeadline       = 90 * 24 * time.Hour
	DefaultMaxAttempts    = 8
)

const (
	defaultConnections = 12
	connectTimeout     = 10 * time.Second
)

// Config sets up a Server. Secret and one of Pool and URL are required; a zero anywhere else means the default.
type Config struct {
	// Pool is the control plane's database. It stays the caller's to close.
	Pool *pgxpool.Pool
	// URL is used when Pool is nil.
	URL string
	// Secret is the 32 bytes under which the database's secrets are encrypted. All control planes of a database share it.
	Secret []byte
	// Logger defaults to discarding.
	Logger *slog.Logger

	// TimerInterval is how soon the end of a cooldown, a lease or a pause is noticed.
	TimerInterval time.Duration
	// LeaseLength is how long a worker may stay silent before its tasks are taken back. It is at least a second.
	LeaseLength time.Duration
	// RetryBackoff is the pause after a task's first failed attempt. It doubles each time, up to an hour.
	RetryBackoff time.Duration
	// MaxAttempts is how many errors and expired leases make a task fail.
	MaxAttempts int

	// Anchor is where checkpoints are copied to: dir:PATH, or s3://BUCKET/PREFIX with Object Lock. Empty is nowhere.
	Anchor string
	// AnchorInterval is how often each ledger is checked against its anchor, and anchored again if it has grown.
	AnchorInterval time.Duration
	// AnchorRetention is how long a bucket locks each anchor. A bucket needs it, and a directory takes none.
	AnchorRetention time.Duration

	// PublicURL is where people and other systems reach the control plane, for links in mail, callbacks and tickets.
	PublicURL string
	// Mail is smtp://, smtps:// or dir:PATH, for alerts and the rights desk. Without it the control plane sends none.
	Mail, MailFrom string
	// AllowedNetworks are the private, loopback or link-local networks that tenants' URLs may reach.
	AllowedNetworks []netip.Prefix
	// EgressProxy is http://HOST:PORT, with any USER:PASSWORD@. Calls to tenants' URLs outside AllowedNetworks go through it.
	EgressProxy string
	Console     ConsoleConfig
	Desk        DeskConfig

	// RateLimits are none by default.
	RateLimits RateLimits
	// TrustedProxies are the networks whose X-Forwarded-For and X-Request-Id are believed.
	TrustedProxies []netip.Prefix
	// Deadline is the time from intake in which a request should settle. The metrics and the console use it.
	Deadline time.Duration
	// Version is shown in the metrics.
	Version string
}

func (c Config) withDefaults() (Config, error) {
	c.Logger = cmp.Or(c.Logger, slog.New(slog.DiscardHandler))
	c.TimerInterval = cmp.Or(c.TimerInterval, DefaultTimerInterval)
	c.LeaseLength = cmp.Or(c.LeaseLength, DefaultLeaseLength)
	c.RetryBackoff = cmp.Or(c.RetryBackoff, DefaultRetryBackoff)
	c.MaxAttempts = cmp.Or(c.MaxAttempts, DefaultMaxAttempts)
	c.AnchorInterval = cmp.Or(c.AnchorInterval, DefaultAnchorInterval)
	c.Deadline = cmp.Or(c.Deadline, DefaultDeadline)
	c.PublicURL = strings.TrimRight(c.PublicURL, "/")
	public, err := url.Parse(c.PublicURL)
	switch {
	case c.PublicURL != "" && (err != nil || public.Host == "" || c.PublicURL != "https://"+public.Host && c.PublicURL != "http://"+public.Host):
		return c, errors.New("the public URL must look like https://privacy.example.com, with no path")
	case c.Pool == nil && c.URL == "":
		return c, errors.New("the control plane needs a database")
	case c.TimerInterval < 0:
		return c, errors.New("the timer interval must be above zero")
	case c.LeaseLength < time.Second:
		return c, errors.New("the lease length must be at least 1s")
	case c.AnchorInterval < time.Second:
		return c, errors.New("the anchor interval must be at least 1s")
	case c.RetryBackoff < 0:
		return c, errors.New("the retry backoff must be above zero")
	case c.Deadline < 0 || min(c.RateLimits.PerKey, c.RateLimits.Public, c.RateLimits.AuthFailures) < 0:
		return c, errors.New("the deadline and the rate limits cannot be negative")
	case c.MaxAttempts < 0:
		return c, errors.New("the number of attempts must be at least 1")
	}
	return c, nil
}

// Server is one control plane. Any number may share a database. Its administrative methods work without Serve.
type Server struct {
	config       Config
	store        *chain.Store
	intake       *erasure.Intake
	dispatcher   *dispatch.Dispatcher
	anchorer     *anchor.Anchorer
	courier      *courier.Courier
	mail         mail.Sender // may be nil
	egress       *egress.Client
	alerter      *alert.Alerter
	metrics      *prometheus.Registry
	capabilities []capability
	pages        []api.Route // what is served to browsers
}

// Open checks that the database is migrated and that the secret is its own. It starts nothing.
func Open(ctx context.Context, config Config) (*Server, error) {
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	store := &chain.Store{Pool: config.Pool}
	anchorer := &anchor.Anchorer{Store: store, Interval: config.AnchorInterval}
	if config.Anchor != "" {
		if anchorer.Place, err = anchor.Parse(config.Anchor, config.AnchorRetention); err != nil {
			return nil, err
		}
	}
	proxy, err := egress.ParseProxy(config.EgressProxy)
	if err != nil {
		return nil, err
	}
	var sender mail.Sender
	if config.Mail != "" {
		if sender, err = mail.Open(config.Mail, config.MailFrom); err != nil {
			return nil, err
		}
	}
	if store.Pool == nil {
		if store.Pool, err = Connect(ctx, config.URL); err != nil {
			return nil, err
		}
	}
	s := &Server{config: config, store: store, anchorer: anchorer, mail: sender, intake: erasure.NewIntake(store), dispatcher: &dispatch.Dispatcher{
		Store: store, Bell: dispatch.NewBell(), Length: config.LeaseLength, Poll: config.TimerInterval,
		Retries: lifecycle.Retries{MaxAttempts: config.MaxAttempts, Backoff: config.RetryBackoff},
	}}
	s.egress = egress.New(egress.Options{Allowed: config.AllowedNetworks, Proxy: proxy})
	s.alerter = &alert.Alerter{Store: store, Mail: sender, Egress: s.egress, Backoff: config.RetryBackoff, Logger: config.Logger}
	if err = schema.Check(ctx, store.Pool); err == nil {
		store.Secrets, err = secret.Open(ctx, store.Pool, config.Secret)
	}
	if err == nil {
		store.Jobs, err = river.NewClient(riverpgxv5.New(store.Pool), &river.Config{Schema: schema.Name, Logger: slog.New(warningsOnly{config.Logger.Handler()})})
	}
	if err == nil {
		s.instrument()
		s.courier = &courier.Courier{Dispatcher: s.dispatcher, Handlers: courier.Handlers{}}
		err = s.assemble()
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Close releases the connections that Open made. Serve must have returned.
func (s *Server) Close() {
	s.egress.Close()
	if s.config.Pool == nil {
		s.store.Pool.Close()
	}
}

// Connect opens a pool to the control plane's database, sized for a Server unless the URL sets pool_max_conns.
func Connect(ctx context.Context, address string) (*pgxpool.Pool, error) {
	config, err := pgxpool.ParseConfig(address)
	if err != nil {
		// The cause quotes the URL, and cannot always find the password in a malformed one to hide it.
		return nil, errors.New("the control plane's database URL is malformed: it has the form postgres://USER:PASSWORD@HOST/DATABASE")
	}
	if !strings.Contains(address, "pool_max_conns") {
		config.MaxConns = defaultConnections
	}
	if config.MaxConns < 2 {
		return nil, errors.New("pool_max_conns must be at least 2")
	}
	config.ConnConfig.ConnectTimeout = cmp.Or(config.ConnConfig.ConnectTimeout, connectTimeout)
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, err
	}
	if err := pool.Ping(ctx); err != nil {
		pool.Close()
		return nil, fmt.Errorf("reach the control plane's database: %w", err)
	}
	return pool, nil
}
