package controlplane

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/audit"
	"github.com/vilop/vilop/controlplane/internal/certify"
	"github.com/vilop/vilop/controlplane/internal/credential"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/hold"
	"github.com/vilop/vilop/controlplane/internal/receipt"
	"github.com/vilop/vilop/controlplane/internal/source"
)

// shutdownGrace is how long requests in flight may take to finish.
const shutdownGrace = 10 * time.Second

// routes lists every capability's routes. Each must also be in a file in openapi/.
func (s *Server) routes() []api.Route {
	routes := slices.Concat(
		[]api.Route{
			{Method: http.MethodGet, Path: "/openapi.json", Scope: api.Public, Handle: serveOpenAPI},
			{Method: http.MethodGet, Path: "/healthz", Scope: api.Public, Handle: alive, Probe: true},
			{Method: http.MethodGet, Path: "/readyz", Scope: api.Public, Handle: s.ready, Probe: true},
		},
		erasure.Routes(s.store, s.intake),
		certify.Routes(s.store),
		hold.Routes(s.store),
		audit.Routes(s.store),
		s.store.Routes(),
		source.Routes(s.store, s.config.Logger),
		s.dispatcher.Routes(),
		receipt.Routes(s.store, s.dispatcher),
		s.courier.Routes(),
	)
	for _, c := range s.capabilities {
		routes = append(routes, c.routes...)
	}
	return routes
}

func alive(_ context.Context, call *api.Call) error { return call.String(http.StatusOK, "ok\n") }

func (s *Server) ready(ctx context.Context, call *api.Call) error {
	if s.store.Pool.Ping(ctx) != nil {
		return api.Errorf(http.StatusServiceUnavailable, "unavailable", "the database is unavailable")
	}
	return alive(ctx, call)
}

// Serve answers requests and runs the timers until the context ends. It then ends long polls, lets other requests
// finish, closes the listener and returns nil. It may be called once.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	logger := s.config.Logger
	server := &http.Server{
		Handler: api.NewHandler(slices.Concat(s.routes(), s.pages), api.Options{
			Authenticate: credential.Authenticator(s.store.Pool), Limits: api.Limits(s.config.RateLimits), TrustedProxies: s.config.TrustedProxies,
			Logger: logger, Metrics: s.metrics,
		}),
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       time.Minute,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          newServerLog(logger),
	}
	closeUnused(server)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			return fmt.Errorf("serve: %w", err)
		}
		return nil
	})
	group.Go(func() error {
		s.dispatcher.Bell.Listen(ctx, s.store.Pool, logger)
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
		defer cancel()
		if server.Shutdown(grace) != nil {
			logger.WarnContext(grace, "cutting off requests that did not finish in time")
			return server.Close()
		}
		return nil
	})
	group.Go(func() error { return s.runTimer(ctx, "end cooldowns", s.endCooldowns) })
	group.Go(func() error { return s.runTimer(ctx, "expire leases", s.dispatcher.ExpireLeases) })
	group.Go(func() error { return s.runTimer(ctx, "remove erased subjects' details", s.removeErased) })
	group.Go(func() error { return s.runTimer(ctx, "expire errands", s.courier.Expire) })
	for _, c := range s.capabilities {
		for name, sweep := range c.timers {
			group.Go(func() error { return s.runTimer(ctx, name, sweep) })
		}
	}
	group.Go(func() error { return s.endStalledCopies(ctx) })
	group.Go(func() error { return s.runJobs(ctx) })
	return group.Wait()
}

// closeUnused makes Shutdown close connections that never carried a request, which clients open ahead of need.
// net/http would wait five seconds for each.
func closeUnused(server *http.Server) {
	var unused sync.Map
	server.ConnState = func(conn net.Conn, state http.ConnState) {
		if state == http.StateNew {
			unused.Store(conn, nil)
		} else {
			unused.Delete(conn)
		}
	}
	server.RegisterOnShutdown(func() {
		for conn := range unused.Range {
			conn.(net.Conn).Close()
		}
	})
}
