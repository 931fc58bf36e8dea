package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

func newLedgerCommand() *cobra.Command {
	return commandGroup("ledger", "Verify a ledger export, and manage the keys that sign checkpoints",
		newLedgerVerifyCommand(),
		administerTenant(&cobra.Command{Use: "keys", Short: "Print a tenant's verifier keys, the present one first", Args: cobra.NoArgs}, printLedgerKeys),
		administerTenant(&cobra.Command{Use: "rotate-key", Short: "Sign later checkpoints with a new key, and print it", Args: cobra.NoArgs}, rotateLedgerKey),
	)
}

func printLedgerKeys(ctx context.Context, a administration) error {
	keys, err := a.LedgerKeys(ctx, a.tenant)
	if err == nil {
		_, err = fmt.Fprintln(a.out, strings.Join(keys, "\n"))
	}
	return err
}

func rotateLedgerKey(ctx context.Context, a administration) error {
	key, err := a.RotateLedgerKey(ctx, a.tenant)
	if err == nil {
		_, err = fmt.Fprintln(a.out, key)
	}
	return err
}
