package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/controlplane"
)

func newTenantCommand() *cobra.Command {
	return commandGroup("tenant", "Create organisations and set their name and cooldown",
		newTenantCreateCommand(),
		administer(&cobra.Command{Use: "list", Short: "List the tenants", Args: cobra.NoArgs}, func(ctx context.Context, a administration) error {
			return printTenants(ctx, a, "")
		}),
		newTenantSetCommand(),
	)
}

func newTenantCreateCommand() *cobra.Command {
	return configureTenant(&cobra.Command{Use: "create NAME", Short: "Create a tenant, unless it exists"}, true)
}

func newTenantSetCommand() *cobra.Command {
	command := configureTenant(&cobra.Command{Use: "set NAME", Short: "Change a tenant's cooldown, or the name on its certificates"}, false)
	command.MarkFlagsOneRequired("cooldown", "organisation")
	return command
}

// configureTenant makes command apply the settings that it is given.
func configureTenant(command *cobra.Command, create bool) *cobra.Command {
	var cooldown cooldownFlag
	var organisation organisationFlag
	command.Args = cobra.ExactArgs(1)
	command.Flags().Var(&cooldown, "cooldown", "how long later requests wait before they run, such as 14d or 0s (30d for a new tenant)")
	command.Flags().Var(&organisation, "organisation", "the organisation's name on certificates, in any script (NAME for a new tenant)")
	return administer(command, func(ctx context.Context, a administration) (err error) {
		if create {
			_, err = a.EnsureTenant(ctx, a.args[0])
		}
		if err == nil && command.Flags().Changed("cooldown") {
			err = a.SetCooldown(ctx, a.args[0], time.Duration(cooldown))
		}
		if err == nil && organisation != "" {
			err = a.SetOrganisation(ctx, a.args[0], string(organisation))
		}
		if err != nil {
			return err
		}
		return printTenants(ctx, a, a.args[0])
	})
}

// organisationFlag is refused before anything is changed.
type organisationFlag string

func (*organisationFlag) Type() string { return "name" }

func (o organisationFlag) String() string { return string(o) }

func (o *organisationFlag) Set(text string) error {
	*o = organisationFlag(text)
	return controlplane.CheckOrganisation(text)
}

// printTenants prints one tenant, or for "" all.
func printTenants(ctx context.Context, a administration, name string) error {
	tenants, err := a.Tenants(ctx)
	if err != nil {
		return err
	}
	tenants = slices.DeleteFunc(tenants, func(t controlplane.Tenant) bool { return name != "" && t.Name != name })
	return printRows(a.out, []string{"NAME", "COOLDOWN", "ID", "ORGANISATION"}, tenants, func(t controlplane.Tenant) []string {
		return []string{t.Name, cooldownFlag(t.Cooldown).String(), t.ID, t.Organisation}
	})
}

// cooldownFlag is a duration that may also be given in days.
type cooldownFlag time.Duration

const cooldownDay = 24 * time.Hour

func (*cooldownFlag) Type() string { return "duration" }

func (c cooldownFlag) String() string {
	if d := time.Duration(c); d == 0 || d%cooldownDay != 0 {
		return d.String()
	}
	return fmt.Sprintf("%dd", time.Duration(c)/cooldownDay)
}

func (c *cooldownFlag) Set(text string) error {
	d, err := time.ParseDuration(text)
	if number, inDays := strings.CutSuffix(text, "d"); inDays {
		var days int64
		days, err = strconv.ParseInt(number, 10, 16)
		d = time.Duration(days) * cooldownDay
	}
	if err != nil {
		return errors.New("it must be a duration such as 30d, 12h or 0s")
	}
	*c = cooldownFlag(d)
	return controlplane.CheckCooldown(d)
}
