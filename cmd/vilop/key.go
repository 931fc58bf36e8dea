package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/controlplane"
)

func newKeyCommand() *cobra.Command {
	return commandGroup("key", "Create, rotate and revoke API keys and worker credentials",
		newKeyCreateCommand(),
		administerTenant(&cobra.Command{Use: "list", Short: "List a tenant's keys", Args: cobra.NoArgs}, listKeys),
		newKeyRotateCommand(),
		administerTenant(&cobra.Command{Use: "revoke ID", Short: "End a key at once", Args: cobra.ExactArgs(1)}, revokeKey),
	)
}

func newKeyCreateCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "create NAME", Short: "Create a key and print its token, which cannot be read again", Args: cobra.ExactArgs(1),
		Example: "  vilop key create backend --tenant acme --scope erasures:write,erasures:read\n  vilop key create workers --tenant acme --source shop",
	}
	scopes := command.Flags().StringSlice("scope", nil, "make an API key with these `scopes`: "+strings.Join(controlplane.Scopes(), ", "))
	source := command.Flags().String("source", "", "make a credential for the workers of the source of this `name`")
	command.MarkFlagsOneRequired("scope", "source")
	command.MarkFlagsMutuallyExclusive("scope", "source")
	return administerTenant(command, func(ctx context.Context, a administration) (err error) {
		var key controlplane.Key
		if *source != "" {
			key, err = a.CreateWorkerCredential(ctx, a.tenant, *source, a.args[0])
		} else {
			key, err = a.CreateAPIKey(ctx, a.tenant, a.args[0], *scopes...)
		}
		if err != nil {
			return err
		}
		return printToken(a, key)
	})
}

func newKeyRotateCommand() *cobra.Command {
	command := &cobra.Command{Use: "rotate ID", Short: "Replace a key, and print the new token", Args: cobra.ExactArgs(1)}
	overlap := command.Flags().Duration("overlap", 24*time.Hour, "how long the old key keeps working")
	return administerTenant(command, func(ctx context.Context, a administration) error {
		key, err := a.RotateKey(ctx, a.tenant, a.args[0], *overlap)
		if err != nil {
			return err
		}
		fmt.Fprintf(a.notes, "Key %s stops working within %s.\n", a.args[0], *overlap)
		return printToken(a, key)
	})
}

func printToken(a administration, key controlplane.Key) error {
	fmt.Fprintf(a.notes, "Created key %s. Its token is shown only now.\n", key.ID)
	_, err := fmt.Fprintln(a.out, key.Token)
	return err
}

func listKeys(ctx context.Context, a administration) error {
	keys, err := a.Keys(ctx, a.tenant)
	if err != nil {
		return err
	}
	return printRows(a.out, []string{"ID", "NAME", "GRANTS", "CREATED", "STATUS"}, keys, func(key controlplane.Key) []string {
		grants, status := strings.Join(key.Scopes, ","), "valid"
		if key.Source != "" {
			grants = "workers of " + key.Source
		}
		if !key.Valid {
			status = "ended " + key.ExpiresAt.Format(time.RFC3339)
		} else if !key.ExpiresAt.IsZero() {
			status = "valid until " + key.ExpiresAt.Format(time.RFC3339)
		}
		return []string{key.ID, key.Name, grants, key.CreatedAt.Format(time.DateOnly), status}
	})
}

func revokeKey(ctx context.Context, a administration) error {
	err := a.RevokeKey(ctx, a.tenant, a.args[0])
	if err == nil {
		fmt.Fprintf(a.out, "Key %s is revoked.\n", a.args[0])
	}
	return err
}
