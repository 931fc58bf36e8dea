package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/dataplane"
)

func newReplayCommand() *cobra.Command {
	var same, different []string
	command := &cobra.Command{
		Use:   "replay",
		Short: "Apply the erasures and shreds that a restore undid",
		Long: "Apply again, to a database restored from a backup, everything that its workers have signed a receipt for. It takes a\n" +
			"worker's settings, can be repeated, and exits 0 only when the database is fit to go live.",
	}
	command.Flags().StringArrayVar(&same, "same", nil, "a `request` whose doubtful row is the erased person's")
	command.Flags().StringArrayVar(&different, "different", nil, "a `request` whose doubtful row is someone else's")
	return withData(command, func(command *cobra.Command, config dataplane.Config) error {
		verdicts := map[string]bool{}
		for _, request := range different {
			verdicts[request] = false
		}
		for _, request := range same {
			if _, decided := verdicts[request]; decided {
				return errors.New("a request is named more than once by --same and --different")
			}
			verdicts[request] = true
		}
		limitMemory()
		replayed, err := dataplane.Replay(command.Context(), config, verdicts)
		if err != nil {
			return err
		}
		out := command.OutOrStdout()
		fmt.Fprintf(out, "Receipts lost: %d. People erased again: %d. Absent, or the id is someone else's now: %d. Parcels shredded again: %d.\n",
			replayed.Receipts, replayed.Erased, replayed.Absent, replayed.Shredded)
		for _, line := range replayed.Unresolved {
			fmt.Fprintln(out, "Unresolved:", line)
		}
		if len(replayed.Unresolved) > 0 {
			return errors.New("the database is not fit to go live")
		}
		_, err = fmt.Fprintln(out, "The database is fit to go live.")
		return err
	}, manifestFlags, trustFlags, keyFlags, controlPlaneFlags, timeoutFlags)
}
