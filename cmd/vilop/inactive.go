package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/dataplane"
)

func newInactiveCommand() *cobra.Command {
	return withData(&cobra.Command{
		Use:   "inactive",
		Short: "Count whom the manifest's inactivity policy would warn and erase",
		Long:  "A dry run of the manifest's inactivity policy, which need not be approved yet. Nothing is sent or changed.",
	}, func(command *cobra.Command, config dataplane.Config) error {
		counts, err := dataplane.CountInactive(command.Context(), config)
		if err != nil {
			return err
		}
		_, err = fmt.Fprintf(command.OutOrStdout(), `%9d would be warned now, and erased if they stay inactive
%9d have been warned already
%9d cannot be warned, and are not erased
%9d are under a hold, and are not erased
`, counts.ToWarn, counts.Warned, counts.Unreachable, counts.Held)
		return err
	}, manifestFlags, optionalKeyFlags)
}
