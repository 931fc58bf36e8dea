package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/controlplane"
)

func newMigrateCommand() *cobra.Command {
	var controlURL, serviceRole string
	command := &cobra.Command{
		Use:   "migrate",
		Short: "Create or update Vilop's own tables",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return migrateControlPlane(command, controlURL, serviceRole)
		},
	}
	command.Flags().StringVar(&controlURL, "control-db", "", "`URL` of the control plane's database, as the role that is to own its tables")
	command.Flags().StringVar(&serviceRole, "service-role", "", "grant this `role` what serve needs; it can add to the ledger but not change it")
	fromEnvironment(command, "control-db", "service-role")
	require(command, "control-db")
	return command
}

func migrateControlPlane(command *cobra.Command, url, serviceRole string) error {
	ctx := command.Context()
	pool, err := controlplane.Connect(ctx, url)
	if err != nil {
		return err
	}
	defer pool.Close()
	if err := controlplane.Migrate(ctx, pool); err != nil {
		return err
	}
	if serviceRole != "" {
		if err := controlplane.Grant(ctx, pool, serviceRole); err != nil {
			return err
		}
	}
	_, err = fmt.Fprintln(command.OutOrStdout(), "The control plane's schema is up to date.")
	return err
}
