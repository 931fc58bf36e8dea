package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/controlplane"
	"github.com/vilop/vilop/dataplane"
)

func newMigrateCommand() *cobra.Command {
	var controlURL, serviceRole string
	var config dataplane.Config
	command := &cobra.Command{
		Use:   "migrate",
		Short: "Create or update Vilop's own tables",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if controlURL == "" && config.DB == "" {
				return errors.New("give --control-db for the control plane's tables, or --db for the worker's")
			}
			if controlURL != "" {
				if err := migrateControlPlane(command, controlURL, serviceRole); err != nil || config.DB == "" {
					return err
				}
			}
			if err := dataplane.Migrate(command.Context(), config); err != nil {
				return err
			}
			_, err := fmt.Fprintln(command.OutOrStdout(), "The worker's schema is up to date.")
			return err
		},
	}
	command.Flags().StringVar(&controlURL, "control-db", "", "`URL` of the control plane's database, as the role that is to own its tables")
	command.Flags().StringVar(&serviceRole, "service-role", "", "grant this `role` what serve needs; it can add to the ledger but not change it")
	command.Flags().StringVar(&config.DB, "db", "", "`URL` of an application's database, as the worker's role")
	command.Flags().StringVar(&config.KeyDB, "key-db", "", "`URL` of the worker's separate key database")
	fromEnvironment(command, "control-db", "service-role", "db", "key-db")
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
