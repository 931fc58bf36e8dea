package main

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/spf13/cobra"
)

// daemonFlags are those of both commands that stay up.
type daemonFlags struct {
	healthAddress string
	level         levelFlag
}

type levelFlag struct{ slog.Level }

func (l *levelFlag) Set(text string) error { return l.UnmarshalText([]byte(text)) }
func (*levelFlag) Type() string            { return "level" }

func (f *daemonFlags) register(command *cobra.Command) {
	command.Flags().StringVar(&f.healthAddress, "health-listen", "", "private `address` to answer /healthz, /readyz and /metrics on")
	command.Flags().Var(&f.level, "log-level", "debug, info, warn or error")
	fromEnvironment(command, "health-listen", "log-level")
}

func (f *daemonFlags) logger(command *cobra.Command) *slog.Logger {
	return slog.New(slog.NewJSONHandler(command.ErrOrStderr(), &slog.HandlerOptions{Level: f.level.Level}))
}

// withHealth serves a plane's health, if an address was given, for as long as run takes.
func (f *daemonFlags) withHealth(ctx context.Context, handler http.Handler, logger *slog.Logger, run func() error) error {
	if f.healthAddress == "" {
		return run()
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", f.healthAddress)
	if err != nil {
		return fmt.Errorf("--health-listen: %w", err)
	}
	server := &http.Server{
		Handler: handler, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 5 * time.Minute, ErrorLog: slog.NewLogLogger(logger.Handler(), slog.LevelWarn),
	}
	go server.Serve(listener) //nolint:errcheck // it ends with ErrServerClosed
	defer server.Close()
	logger.InfoContext(ctx, "health and metrics are served", "health_address", listener.Addr().String())
	return run()
}
