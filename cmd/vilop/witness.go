package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/dataplane"
)

func newWitnessCommand() *cobra.Command {
	var reset bool
	command := &cobra.Command{
		Use:   "witness",
		Short: "Print the last ledger checkpoint that a source's workers saw",
		Long: "Print the last ledger checkpoint that a source's workers saw, in the form that `vilop ledger verify` takes.\n" +
			"It exits 1 if they have raised an alarm.",
	}
	command.Flags().BoolVar(&reset, "reset", false, "then forget it, which ends an alarm; keep the output as evidence")
	return withData(command, func(command *cobra.Command, config dataplane.Config) error {
		seen, err := dataplane.Witness(command.Context(), config, reset)
		if err != nil {
			return err
		}
		fmt.Fprint(command.OutOrStdout(), seen.Checkpoint)
		if seen.Conflict != "" {
			fmt.Fprint(command.ErrOrStderr(), "The checkpoint that conflicts with it:\n", seen.Conflict)
		}
		if seen.Alarm != "" && !reset {
			return errors.New("alarm: " + seen.Alarm)
		}
		return nil
	})
}
