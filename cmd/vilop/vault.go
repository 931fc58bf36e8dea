package main

import (
	"fmt"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/vilop/vilop/dataplane"
)

func newVaultCommand() *cobra.Command {
	return commandGroup("vault", "Open parcels, and look after the vault's keys", newVaultOpenCommand(), newVaultRotateCommand(), newVaultMoveKeysCommand())
}

func newVaultRotateCommand() *cobra.Command {
	return withData(&cobra.Command{
		Use:   "rotate",
		Short: "Rewrap every key under a new master key, while workers run",
		Long: "Rewrap every key under --master-key. First restart the workers with the new key as --master-key and the old one as\n" +
			"--previous-master-key, and give this command the same two. If it is interrupted, run it again.",
	}, func(command *cobra.Command, config dataplane.Config) error {
		var bar *progressbar.ProgressBar
		err := dataplane.RotateKeys(command.Context(), config, func(done, total int64) {
			if bar == nil || bar.GetMax64() != total {
				bar = newProgress(command.ErrOrStderr(), total, "keys")
			}
			_ = bar.Set64(min(done, total)) // a bar that cannot be drawn is no reason to stop
		})
		if err == nil {
			_, err = fmt.Fprintln(command.OutOrStdout(), "Every key is under the master key. Keep the previous one only as long as the backups from before today.")
		}
		return err
	}, keyFlags)
}

func newVaultMoveKeysCommand() *cobra.Command {
	return withData(&cobra.Command{
		Use:   "move-keys",
		Short: "Move the keys from the application's database to --key-db",
		Long:  "Move the keys from the application's database to --key-db. Workers then block until they are restarted with it.",
	}, func(command *cobra.Command, config dataplane.Config) error {
		moved, err := dataplane.MoveKeys(command.Context(), config)
		if err == nil {
			_, err = fmt.Fprintf(command.OutOrStdout(), "Keys moved: %d. Backups from before today still hold them.\n", moved)
		}
		return err
	}, keyFlags)
}
