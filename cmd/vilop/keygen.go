package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/internal/keysource"
)

func newKeygenCommand() *cobra.Command {
	var out, wrapWith, existing string
	command := &cobra.Command{
		Use:   "keygen",
		Short: "Make a random 32-byte key: a service secret, a master key or an HMAC key",
		Example: "  vilop keygen --out secret.key\n  vilop serve --secret-key file:secret.key\n\n" +
			"  vilop keygen --wrap-with aws-kms:alias/vilop\n  vilop keygen --wrap-with vault-transit:transit/vilop --key file:hmac.key",
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if command.Flags().Changed("wrap-with") { // an empty value must not print a bare key
				return printWrappedKey(command, wrapWith, existing)
			}
			if command.Flags().Changed("key") {
				return errors.New("--key needs --wrap-with")
			}
			if out == "" {
				_, err := fmt.Fprintln(command.OutOrStdout(), keysource.Generate())
				return err
			}
			return createKeyFile(out, keysource.Generate())
		},
	}
	command.Flags().StringVar(&out, "out", "", "write the key to this new `file`, readable by its owner only, instead of printing it")
	command.Flags().StringVar(&wrapWith, "wrap-with", "", "encrypt the key under this aws-kms: or vault-transit: `reference`, and print a reference to the result")
	command.Flags().StringVar(&existing, "key", "", "with --wrap-with, wrap the key at this `reference` instead of a new one")
	command.MarkFlagsMutuallyExclusive("out", "wrap-with")
	return command
}

func printWrappedKey(command *cobra.Command, wrapWith, reference string) error {
	if !command.Flags().Changed("key") {
		reference = "base64:" + keysource.Generate()
	}
	key, err := keysource.Read(command.Context(), reference)
	if err != nil {
		return fmt.Errorf("--key: %w", err)
	}
	wrapped, err := keysource.WrapKey(command.Context(), wrapWith, key)
	if err != nil {
		return fmt.Errorf("--wrap-with: %w", err)
	}
	_, err = fmt.Fprintln(command.OutOrStdout(), wrapped)
	return err
}

// createKeyFile refuses to overwrite a key, which would lose everything that is encrypted or signed under it.
func createKeyFile(path, key string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(file, key)
	return errors.Join(err, file.Sync(), file.Close())
}
