package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/controlplane"
	"github.com/vilop/vilop/internal/keysource"
)

// controlFlags lead to the control plane's database.
type controlFlags struct {
	url, secret string
}

func (f *controlFlags) register(command *cobra.Command) {
	command.Flags().StringVar(&f.url, "control-db", "", "`URL` of the control plane's own PostgreSQL database")
	command.Flags().StringVar(&f.secret, "secret-key", "", "`reference` to the service secret: "+keysource.Usage())
	fromEnvironment(command, "control-db", "secret-key")
	require(command, "control-db", "secret-key")
}

func (f *controlFlags) open(ctx context.Context, config controlplane.Config) (*controlplane.Server, error) {
	secret, err := keysource.Read(ctx, f.secret)
	if err != nil {
		return nil, fmt.Errorf("--secret-key: %w", err)
	}
	config.URL, config.Secret = f.url, secret
	return controlplane.Open(ctx, config)
}

// administration is what an administrative command works with.
type administration struct {
	*controlplane.Server
	tenant string
	args   []string
	out    io.Writer // the result, fit for a pipe
	notes  io.Writer // remarks to the operator
}

// administer makes command run against the control plane's database.
func administer(command *cobra.Command, run func(context.Context, administration) error) *cobra.Command {
	var flags controlFlags
	flags.register(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		server, err := flags.open(command.Context(), controlplane.Config{})
		if err != nil {
			return err
		}
		defer server.Close()
		return run(command.Context(), administration{Server: server, args: args, out: command.OutOrStdout(), notes: command.ErrOrStderr()})
	}
	return command
}

// administerTenant is administer for a command about one tenant.
func administerTenant(command *cobra.Command, run func(context.Context, administration) error) *cobra.Command {
	tenant := command.Flags().String("tenant", "", "the tenant's `name`")
	fromEnvironment(command, "tenant")
	require(command, "tenant")
	return administer(command, func(ctx context.Context, a administration) error {
		a.tenant = *tenant
		return run(ctx, a)
	})
}

// commandGroup makes a command that only holds others. Unlike cobra's default, it fails on a misspelt one.
func commandGroup(use, short string, commands ...*cobra.Command) *cobra.Command {
	group := &cobra.Command{
		Use: use, Short: short, Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	group.AddCommand(commands...)
	return group
}

// printRows writes a table with a line for each item.
func printRows[Item any](out io.Writer, header []string, items []Item, cells func(Item) []string) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, strings.Join(header, "\t"))
	for _, item := range items {
		fmt.Fprintln(table, strings.Join(cells(item), "\t"))
	}
	return table.Flush()
}
