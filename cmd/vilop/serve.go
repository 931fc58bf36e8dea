package main

import (
	"errors"
	"net"
	"time"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/controlplane"
)

func newServeCommand() *cobra.Command {
	var flags controlFlags
	var config controlplane.Config
	var address string
	var retentionDays uint16
	command := &cobra.Command{
		Use:     "serve",
		Short:   "Run the control plane: the public API, the timers and the ledger",
		Example: "  vilop serve --control-db postgres://vilop@db/control --secret-key file:secret.key",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if config.LeaseLength <= 0 || config.RetryBackoff <= 0 || config.MaxAttempts <= 0 || config.AnchorInterval <= 0 {
				return errors.New("--lease-length, --retry-backoff, --max-attempts and --anchor-interval must be above zero")
			}
			config.AnchorRetention = time.Duration(retentionDays) * 24 * time.Hour
			ctx := command.Context()
			config.Logger = newLogger(command)
			server, err := flags.open(ctx, config)
			if err != nil {
				return err
			}
			defer server.Close()
			if err := server.CheckAnchor(ctx); err != nil {
				return err
			}
			listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
			if err != nil {
				return err
			}
			config.Logger.InfoContext(ctx, "the control plane is listening", "address", listener.Addr().String(), "version", version())
			return server.Serve(ctx, listener)
		},
	}
	flags.register(command)
	command.Flags().StringVar(&address, "listen", "127.0.0.1:8080", "`address` to serve HTTP on")
	command.Flags().DurationVar(&config.LeaseLength, "lease-length", controlplane.DefaultLeaseLength, "how long a silent worker keeps its tasks")
	command.Flags().DurationVar(&config.RetryBackoff, "retry-backoff", controlplane.DefaultRetryBackoff, "pause after a task's first failed attempt; it doubles each time")
	command.Flags().IntVar(&config.MaxAttempts, "max-attempts", controlplane.DefaultMaxAttempts, "failed attempts after which a task is FAILED")
	command.Flags().StringVar(&config.Anchor, "anchor", "", "`place` outside the database for checkpoints: dir:PATH, or s3://BUCKET/PREFIX with Object Lock")
	command.Flags().DurationVar(&config.AnchorInterval, "anchor-interval", controlplane.DefaultAnchorInterval, "how often each ledger is checked against its anchor and anchored again")
	command.Flags().Uint16Var(&retentionDays, "anchor-retention-days", 0, "`days` for which a bucket locks each anchor; a lock cannot be shortened")
	fromEnvironment(command, "anchor", "anchor-interval", "anchor-retention-days")
	fromEnvironment(command, "listen", "lease-length", "retry-backoff", "max-attempts")
	return command
}
