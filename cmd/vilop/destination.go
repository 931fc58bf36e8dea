package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/spf13/cobra"

	"github.com/vilop/vilop/controlplane"
	"github.com/vilop/vilop/internal/keysource"
)

// destinationKind makes the commands that webhook endpoints and integrations have in common.
type destinationKind[Change, View any] struct {
	noun, argument, test string
	open                 func(*controlplane.Server, context.Context, string) (controlplane.Destinations[Change, View], error)
	// flags registers those of create and change, and returns what reads them.
	flags  func(command *cobra.Command, creating bool) func(context.Context) (Change, error)
	header []string
	cells  func(View) ([]string, controlplane.DestinationStanding)
}

// command makes one that takes an argument, unless it says otherwise.
func (k destinationKind[Change, View]) command(command *cobra.Command, run func(context.Context, administration, controlplane.Destinations[Change, View]) error) *cobra.Command {
	if command.Args == nil {
		command.Args = cobra.ExactArgs(1)
	}
	var control controlFlags
	var config controlplane.Config
	control.register(command)
	tenant := command.Flags().String("tenant", "", "the tenant's `name`")
	allowed := command.Flags().StringSlice("allow-networks", nil, "the `networks` that vilop serve allows, if the URL is in one")
	command.Flags().StringVar(&config.PublicURL, "public-url", "", "the `URL` that vilop serve has, for printing an integration's own")
	command.Flags().StringVar(&config.EgressProxy, "egress-proxy", "", "the proxy's `URL` that vilop serve has, for a test")
	fromEnvironment(command, "tenant", "allow-networks", "egress-proxy", "public-url")
	require(command, "tenant")
	command.RunE = func(command *cobra.Command, args []string) (err error) {
		if config.AllowedNetworks, err = parseNetworks("--allow-networks", *allowed); err != nil {
			return err
		}
		a := administration{tenant: *tenant, args: args, out: command.OutOrStdout(), notes: command.ErrOrStderr()}
		if a.Server, err = control.open(command.Context(), config); err != nil {
			return err
		}
		defer a.Close()
		all, err := k.open(a.Server, command.Context(), a.tenant)
		if err != nil {
			return err
		}
		return run(command.Context(), a, all)
	}
	return command
}

func (k destinationKind[Change, View]) about(verb, short string) *cobra.Command {
	return &cobra.Command{Use: verb + " " + k.argument, Short: short}
}

// group has create, whose argument goes into the change through complete, and all the others.
func (k destinationKind[Change, View]) group(use, short string, create *cobra.Command, complete func(context.Context, *Change, string) error) *cobra.Command {
	type manager = controlplane.Destinations[Change, View]
	change := k.about("change", "Change what the flags name, and leave the rest")
	creation, alteration := k.flags(create, true), k.flags(change, false)
	return commandGroup(use, short,
		k.command(create, func(ctx context.Context, a administration, all manager) error {
			wanted, err := creation(ctx)
			if err = errors.Join(err, complete(ctx, &wanted, a.args[0])); err != nil {
				return err
			}
			return a.printView(all.Create(ctx, wanted))
		}),
		k.command(&cobra.Command{Use: "list", Short: "List a tenant's " + k.noun + "s", Args: cobra.NoArgs}, k.list),
		k.command(k.about("show", "Print an "+k.noun+"'s settings, without its secrets"), func(ctx context.Context, a administration, all manager) error {
			return a.printView(all.Get(ctx, a.args[0]))
		}),
		k.command(change, func(ctx context.Context, a administration, all manager) error {
			wanted, err := alteration(ctx)
			if err != nil {
				return err
			}
			return a.printView(all.Change(ctx, a.args[0], wanted))
		}),
		k.command(k.about("delete", "Delete an "+k.noun+", with its pending deliveries and its log"), func(ctx context.Context, a administration, all manager) error {
			err := all.Delete(ctx, a.args[0])
			if err == nil {
				fmt.Fprintf(a.out, "The %s is deleted.\n", k.noun)
			}
			return err
		}),
		k.command(k.about("test", k.test), func(ctx context.Context, a administration, all manager) error {
			trial, err := all.Test(ctx, a.args[0])
			if err == nil && !trial.OK {
				err = errors.New("the test failed: " + trial.Detail)
			} else if err == nil {
				fmt.Fprintf(a.out, "OK: %s.\n", trial.Detail)
			}
			return err
		}),
		k.rotate(), k.deliveries(), k.redeliver(),
	)
}

func (k destinationKind[Change, View]) list(ctx context.Context, a administration, all controlplane.Destinations[Change, View]) error {
	views, err := all.List(ctx)
	if err != nil {
		return err
	}
	return printRows(a.out, append(k.header, "STATUS", "PENDING", "FAILED"), views, func(view View) []string {
		cells, standing := k.cells(view)
		status := "enabled"
		if standing.Disabled {
			status = "disabled (" + standing.DisabledReason + ")"
		} else if !standing.PausedUntil.IsZero() {
			status = "paused until " + timeCell(standing.PausedUntil)
		}
		return append(cells, status, strconv.Itoa(standing.Pending), strconv.Itoa(standing.Failed))
	})
}

func (k destinationKind[Change, View]) rotate() *cobra.Command {
	command := k.about("rotate", "Replace the signing secret")
	overlap := command.Flags().Duration("overlap", 24*time.Hour, "how long the old secret keeps working")
	secret := secretFlag(command, "secret", "the new secret; generated and printed by default")
	return k.command(command, func(ctx context.Context, a administration, all controlplane.Destinations[Change, View]) error {
		value, err := secret(ctx)
		if err != nil {
			return err
		}
		return a.printView(all.Rotate(ctx, a.args[0], controlplane.SecretRotation{Secret: value, OverlapSeconds: new(int64(*overlap / time.Second))}))
	})
}

func (k destinationKind[Change, View]) deliveries() *cobra.Command {
	var filter controlplane.DeliveryFilter
	command := k.about("deliveries", "List the delivery log, the newest first")
	command.Flags().StringVar((*string)(&filter.Status), "status", "", "only those that are `pending`, delivered, failed or superseded")
	command.Flags().StringVar(&filter.RequestID, "request", "", "only those of the erasure request with this `id`")
	command.Flags().StringVar(&filter.After, "after", "", "only those older than the delivery with this `id`")
	command.Flags().IntVar(&filter.Limit, "limit", 100, "the most to list")
	return k.command(command, func(ctx context.Context, a administration, all controlplane.Destinations[Change, View]) error {
		page, err := all.Deliveries(ctx, a.args[0], filter)
		if err != nil {
			return err
		}
		if page.Next != "" {
			defer fmt.Fprintf(a.notes, "There are more: add --after %s.\n", page.Next)
		}
		header := []string{"ID", "REQUEST", "TICKET", "TYPE", "CREATED", "STATUS", "ATTEMPTS", "NEXT", "ERROR"}
		return printRows(a.out, header, page.Deliveries, func(d *controlplane.Delivery) []string {
			return []string{
				d.ID.String(), d.RequestID.String(), cmp.Or(d.Ticket, "-"), string(d.Type), timeCell(d.CreatedAt), string(d.Status), strconv.Itoa(d.Attempts), timeCell(d.NextAt), d.Error,
			}
		})
	})
}

func (k destinationKind[Change, View]) redeliver() *cobra.Command {
	command := &cobra.Command{Use: "redeliver " + k.argument + " [DELIVERY]", Short: "Send one delivery again, or all that have failed", Args: cobra.RangeArgs(1, 2)}
	return k.command(command, func(ctx context.Context, a administration, all controlplane.Destinations[Change, View]) error {
		count, err := all.Redeliver(ctx, a.args[0], strings.Join(a.args[1:], ""))
		if err == nil {
			fmt.Fprintf(a.out, "Deliveries queued again: %d.\n", count)
		}
		return err
	})
}

func (a administration) printView(view any, err error) error {
	if err != nil {
		return err
	}
	text, err := json.Marshal(view, json.Deterministic(true), jsontext.WithIndent("  "))
	if err == nil {
		_, err = fmt.Fprintf(a.out, "%s\n", text)
	}
	return err
}

func timeCell(t time.Time) string {
	if t.IsZero() {
		return "-"
	}
	return t.Format(time.RFC3339)
}

// secretFlag takes a reference, so that the secret stays out of shell histories and process lists.
func secretFlag(command *cobra.Command, name, usage string) func(context.Context) (string, error) {
	reference := command.Flags().String(name, "", "`reference`, such as env:NAME or file:PATH, to "+usage)
	return func(ctx context.Context) (secret string, err error) {
		if *reference != "" {
			if secret, err = keysource.ReadSecret(ctx, *reference); err != nil {
				err = fmt.Errorf("--%s: %w", name, err)
			}
		}
		return secret, err
	}
}

func disabledFlags(command *cobra.Command) func() *bool {
	disable := command.Flags().Bool("disable", false, "switch it off")
	enable := command.Flags().Bool("enable", false, "switch it on again")
	command.MarkFlagsMutuallyExclusive("disable", "enable")
	return func() *bool {
		if *disable || *enable {
			return disable
		}
		return nil
	}
}
