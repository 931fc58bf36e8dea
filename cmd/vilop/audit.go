package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/internal/retention"
	"github.com/vilop/vilop/ledger"
)

func newAuditCommand() *cobra.Command {
	return commandGroup("audit", "Set how long the audit trail keeps details, and which withdrawals open an erasure",
		administerTenant(&cobra.Command{Use: "show", Short: "Show a tenant's settings", Args: cobra.NoArgs}, printAuditSettings),
		newAuditSetCommand(),
	)
}

func newAuditSetCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "set", Short: "Change a tenant's settings", Args: cobra.NoArgs,
		Long:    "Change a tenant's settings. Periods also apply to the events already recorded: shortening one removes details for good.",
		Example: "  vilop audit set --keep access=2y,sharing=until-erasure --erase-on-withdrawal account",
	}
	flags := command.Flags()
	keep := flags.StringToString("keep", nil,
		"`category=period` for consent, access, correction or sharing; a period is such as 1y, 18mo, 400d or until-erasure")
	atLeast := flags.String("keep-at-least", "", "the `period` after an event in which not even her erasure removes its details, or none")
	add := flags.StringArray("erase-on-withdrawal", nil, "a `purpose` whose withdrawal opens an erasure; may be repeated")
	drop := flags.StringArray("no-erase-on-withdrawal", nil, "a `purpose` whose withdrawal no longer does")
	command.MarkFlagsOneRequired("keep", "keep-at-least", "erase-on-withdrawal", "no-erase-on-withdrawal")
	return administerTenant(command, func(ctx context.Context, a administration) error {
		current, err := a.AuditSettings(ctx, a.tenant)
		if err != nil {
			return err
		}
		for _, purpose := range *drop {
			if !slices.ContainsFunc(current.EraseOnWithdrawal, samePurpose(purpose)) {
				return fmt.Errorf("withdrawing %q opens no erasure as it is: see `vilop audit show`", purpose)
			}
		}
		err = a.ChangeAuditSettings(ctx, a.tenant, func(settings *ledger.AuditSettings) {
			maps.Copy(settings.Keep, *keep)
			if *atLeast == "none" {
				settings.KeepAtLeast = ""
			} else if *atLeast != "" {
				settings.KeepAtLeast = *atLeast
			}
			for _, purpose := range *add {
				if !slices.ContainsFunc(settings.EraseOnWithdrawal, samePurpose(purpose)) {
					settings.EraseOnWithdrawal = append(settings.EraseOnWithdrawal, strings.TrimSpace(purpose))
				}
			}
			for _, purpose := range *drop {
				settings.EraseOnWithdrawal = slices.DeleteFunc(settings.EraseOnWithdrawal, samePurpose(purpose))
			}
		})
		if err != nil {
			return err
		}
		if slices.ContainsFunc(slices.Collect(maps.Values(*keep)), underAYear) {
			fmt.Fprintln(a.notes, "Note: DPDP Rules 6 and 8(3) have logs kept for at least a year.")
		}
		return printAuditSettings(ctx, a)
	})
}

func samePurpose(purpose string) func(string) bool {
	return func(other string) bool { return strings.EqualFold(strings.TrimSpace(purpose), other) }
}

func underAYear(text string) bool {
	var period retention.Period
	start := time.Date(2025, time.January, 1, 0, 0, 0, 0, retention.India)
	return period.UnmarshalText([]byte(text)) == nil && period.After(start).Year() == start.Year()
}

func printAuditSettings(ctx context.Context, a administration) error {
	settings, err := a.AuditSettings(ctx, a.tenant)
	if err != nil {
		return err
	}
	var rows [][]string
	for _, category := range slices.Sorted(maps.Keys(settings.Keep)) {
		rows = append(rows, []string{"keep " + category, settings.Keep[category]})
	}
	add := func(name string, values ...string) {
		if len(values) == 0 || values[0] == "" {
			values = []string{"none"}
		}
		for _, value := range values {
			rows = append(rows, []string{name, value})
		}
	}
	add("keep-at-least", settings.KeepAtLeast)
	add("erase-on-withdrawal", settings.EraseOnWithdrawal...)
	return printRows(a.out, []string{"SETTING", "VALUE"}, rows, func(row []string) []string { return row })
}
