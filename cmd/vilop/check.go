package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/dataplane"
)

func newCheckCommand() *cobra.Command {
	return withData(&cobra.Command{
		Use:   "check",
		Short: "Prove a manifest against a database, and show any drift",
		Long: "Prove a manifest against a database: the fingerprint agrees, the role has its rights, each statement prepares and each\n" +
			"mask fits. It changes nothing, and exits 1 if a worker would not run.",
		Example: "  vilop check --manifest compliance.worker.yml --db postgres://vilop@db/shop",
	}, runCheck, manifestFlags, trustFlags, timeoutFlags)
}

func runCheck(command *cobra.Command, config dataplane.Config) error {
	checked, err := dataplane.Check(command.Context(), config)
	if err != nil {
		return err
	}
	out := command.OutOrStdout()
	for _, line := range append(checked.Drift, checked.Problems...) {
		fmt.Fprintln(out, line)
	}
	switch {
	case len(checked.Drift) > 0:
		return errors.New("the schema has drifted from the manifest; run `vilop introspect` again, review and approve")
	case len(checked.Problems) > 0:
		return fmt.Errorf("problems in %s: %d", config.Manifest, len(checked.Problems))
	}
	fmt.Fprintf(out, "The manifest fits the database: %d statements prepare and %d masks fit, on %d tables.\n", checked.Statements, checked.Masks, checked.Tables)
	if len(checked.Scans) > 0 {
		fmt.Fprintln(out, "\nWithout these indexes, each batch of erasures reads the whole table:")
	}
	for _, scan := range checked.Scans {
		if scan.Remedy == "" {
			scan.Remedy = "-- no index can serve the search of " + scan.Table
		}
		fmt.Fprintln(out, " ", scan.Remedy)
	}
	if checked.Unapproved != "" {
		return errors.New(checked.Unapproved)
	}
	return nil
}
