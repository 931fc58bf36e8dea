package main

import (
	"errors"
	"net"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/controlplane"
)

func newServeCommand() *cobra.Command {
	var flags controlFlags
	var config controlplane.Config
	var address string
	command := &cobra.Command{
		Use:     "serve",
		Short:   "Run the control plane: the public API, the timers and the ledger",
		Example: "  vilop serve --control-db postgres://vilop@db/control --secret-key file:secret.key",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if config.LeaseLength <= 0 || config.RetryBackoff <= 0 || config.MaxAttempts <= 0 {
				return errors.New("--lease-length, --retry-backoff and --max-attempts must be above zero")
			}
			ctx := command.Context()
			config.Logger = newLogger(command)
			server, err := flags.open(ctx, config)
			if err != nil {
				return err
			}
			defer server.Close()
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
	fromEnvironment(command, "listen", "lease-length", "retry-backoff", "max-attempts")
	return command
}
