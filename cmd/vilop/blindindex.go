package main

import (
	"bufio"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/internal/keysource"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/vault"
)

func newBlindIndexCommand() *cobra.Command {
	var reference, kind string
	command := &cobra.Command{
		Use:   "blind-index [VALUE...]",
		Short: "Compute the blind index that an hmac mask writes for a value",
		Long: "Compute the blind index of each value, or of each line of standard input. A column that was masked with hmac starts\n" +
			"with at least its first 16 digits, until her last parcel is shredded.",
		Example: "  vilop blind-index --hmac-key file:hmac.key --kind email someone@example.com",
		RunE: func(command *cobra.Command, values []string) error {
			if !slices.Contains(manifest.IdentifierKind("").Choices(), kind) {
				return errors.New("--kind must be email, phone or text")
			}
			key, err := keysource.Read(command.Context(), reference)
			if err != nil {
				return fmt.Errorf("--hmac-key: %w", err)
			}
			if len(values) == 0 {
				lines := bufio.NewScanner(followByteOrderMark(command.InOrStdin()))
				for lines.Scan() {
					values = append(values, lines.Text())
				}
				if err := lines.Err(); err != nil {
					return err
				}
			}
			for i, value := range values {
				index := vault.BlindIndex(key, kind, value)
				if index == "" {
					return fmt.Errorf("value %d is blank, or not of the kind %s", i+1, kind)
				}
				fmt.Fprintln(command.OutOrStdout(), index)
			}
			return nil
		},
	}
	command.Flags().StringVar(&reference, "hmac-key", "", "`reference` to the key of the blind indexes")
	command.Flags().StringVar(&kind, "kind", "email", "email, phone or text")
	fromEnvironment(command, "hmac-key")
	require(command, "hmac-key")
	return command
}
