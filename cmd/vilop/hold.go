package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/dataplane"
	"github.com/vilop/vilop/vault"
)

func newHoldCommand() *cobra.Command {
	return commandGroup("hold", "Place and release legal holds that the control plane cannot lift",
		newHoldPlaceCommand(), newHoldReleaseCommand(), newHoldListCommand())
}

func newHoldPlaceCommand() *cobra.Command {
	var subject string
	var author dataplane.Author
	command := &cobra.Command{Use: "place", Short: "Stop a subject's erasure and shredding in this source, and print the hold's id"}
	command.Flags().StringVar(&subject, "subject", "", "the subject's `id`")
	require(command, "subject")
	authorFlags(command, &author)
	return withData(command, func(command *cobra.Command, config dataplane.Config) error {
		id, err := dataplane.PlaceHold(command.Context(), config, subject, author)
		if err == nil {
			_, err = fmt.Fprintln(command.OutOrStdout(), id)
		}
		return err
	}, keyFlags, horizonFlags)
}

func newHoldReleaseCommand() *cobra.Command {
	var author dataplane.Author
	command := &cobra.Command{Use: "release ID", Short: "End a hold that was placed here", Args: cobra.ExactArgs(1)}
	authorFlags(command, &author)
	return withData(command, func(command *cobra.Command, config dataplane.Config) error {
		err := dataplane.ReleaseHold(command.Context(), config, command.Flags().Arg(0), author)
		if err == nil {
			_, err = fmt.Fprintln(command.OutOrStdout(), "The hold is released.")
		}
		return err
	}, keyFlags)
}

func newHoldListCommand() *cobra.Command {
	return withData(&cobra.Command{Use: "list", Short: "List the holds that this source enforces"}, func(command *cobra.Command, config dataplane.Config) error {
		holds, err := dataplane.Holds(command.Context(), config)
		if err != nil {
			return err
		}
		return printRows(command.OutOrStdout(), []string{"ID", "SINCE", "SUBJECT", "BY", "REASON"}, holds, func(hold vault.Hold) []string {
			if hold.FromAPI {
				hold.SubjectID, hold.Author, hold.Reason = "-", "-", "placed through the API; see GET /v1/holds"
			}
			return []string{hold.ID, hold.PlacedAt.UTC().Format(time.RFC3339), printable(hold.SubjectID), hold.Author, hold.Reason}
		})
	}, keyFlags)
}
