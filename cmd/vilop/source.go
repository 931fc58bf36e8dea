package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/controlplane"
)

func newSourceCommand() *cobra.Command {
	return commandGroup("source", "Register a tenant's application databases",
		administerTenant(&cobra.Command{Use: "create NAME", Short: "Create a source, unless it exists", Args: cobra.ExactArgs(1)}, createSource),
		administerTenant(&cobra.Command{Use: "list", Short: "List a tenant's sources", Args: cobra.NoArgs}, listSources),
		administerTenant(&cobra.Command{
			Use: "reset-keys NAME", Short: "Let the next worker of a source register new keys", Args: cobra.ExactArgs(1),
			Long: "Let the next worker of a source register new keys.\n\nStored receipts keep their key. Receipts of the old key that have not " +
				"arrived yet will be rejected, and\nidentifiers that were sealed to it cannot be read with the new one.",
		}, resetSourceKeys),
		administerTenant(&cobra.Command{
			Use: "retire NAME", Short: "Give up a source for good, so that requests settle without it", Args: cobra.ExactArgs(1),
			Long: "Give up a source for good, so that requests settle without it.\n\nIts credentials are revoked and its unfinished tasks " +
				"withdrawn: nobody more is erased from that\ndatabase, and its shreds are no longer recorded.",
		}, retireSource),
	)
}

func createSource(ctx context.Context, a administration) error {
	source, err := a.EnsureSource(ctx, a.tenant, a.args[0])
	if err != nil {
		return err
	}
	return printSources(a, source)
}

func listSources(ctx context.Context, a administration) error {
	sources, err := a.Sources(ctx, a.tenant)
	if err != nil {
		return err
	}
	return printSources(a, sources...)
}

func printSources(a administration, sources ...controlplane.Source) error {
	return printRows(a.out, []string{"NAME", "ID", "WORKER KEY"}, sources, func(s controlplane.Source) []string {
		return []string{s.Name, s.ID, cmp.Or(s.KeyFingerprint, "not registered")}
	})
}

func resetSourceKeys(ctx context.Context, a administration) error {
	err := a.ResetSourceKeys(ctx, a.tenant, a.args[0])
	if err == nil {
		fmt.Fprintf(a.out, "The next worker of %s to start will register its keys.\n", a.args[0])
	}
	return err
}

func retireSource(ctx context.Context, a administration) error {
	err := a.RetireSource(ctx, a.tenant, a.args[0])
	if err == nil {
		fmt.Fprintf(a.out, "Source %s is retired.\n", a.args[0])
	}
	return err
}
