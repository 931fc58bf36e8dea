package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/internal/keysource"
)

func newKeygenCommand() *cobra.Command {
	var out string
	command := &cobra.Command{
		Use:     "keygen",
		Short:   "Make a random 32-byte key: a service secret, a master key or an HMAC key",
		Example: "  vilop keygen --out secret.key\n  vilop serve --secret-key file:secret.key",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if out == "" {
				_, err := fmt.Fprintln(command.OutOrStdout(), keysource.Generate())
				return err
			}
			// Overwriting a key would lose everything that is encrypted under it.
			file, err := os.OpenFile(out, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
			if err != nil {
				return err
			}
			_, err = fmt.Fprintln(file, keysource.Generate())
			return errors.Join(err, file.Sync(), file.Close())
		},
	}
	command.Flags().StringVar(&out, "out", "", "write the key to this new `file`, readable by its owner only, instead of printing it")
	return command
}
