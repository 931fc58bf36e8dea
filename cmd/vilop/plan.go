package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/dataplane"
	"github.com/vilop/vilop/internal/retention"
	"github.com/vilop/vilop/internal/wire"
)

func newPlanCommand() *cobra.Command {
	var subject string
	var withSQL bool
	command := &cobra.Command{
		Use:     "plan",
		Short:   "Show what erasing one subject would do, and change nothing",
		Long:    "Show what erasing one subject would do. It reads only, so it cannot tell what triggers would do: a rehearsal can.",
		Example: "  vilop plan --db postgres://vilop@db/shop --subject 42 --sql",
	}
	command.Flags().StringVar(&subject, "subject", "", "the subject's `id`")
	command.Flags().BoolVar(&withSQL, "sql", false, "also print the statements")
	require(command, "subject")
	return withData(command, func(command *cobra.Command, config dataplane.Config) error {
		planned, err := dataplane.Plan(command.Context(), config, subject)
		if err != nil {
			return err
		}
		out := command.OutOrStdout()
		if err := printPlan(out, planned); err != nil || !withSQL {
			return err
		}
		fmt.Fprintln(out, "\n-- Each statement takes the keys of many rows at once, as arrays. Those with no rows to work on are not run.")
		for _, statement := range planned.Statements {
			// A line break in a table's name would end the comment.
			fmt.Fprintf(out, "\n-- %s\n%s;\n", strings.Join(strings.Fields(strings.TrimPrefix(statement.Table+": "+statement.Purpose, ": ")), " "), statement.SQL)
		}
		return nil
	}, manifestFlags, timeoutFlags)
}

func describePlannedStep(step dataplane.PlannedStep) []string {
	detail := "unless another subject has the same values"
	switch step.Kind {
	case wire.StepObjects:
		detail = fmt.Sprintf("keys or folders: %d, unless somebody else uses them", step.Named)
	case wire.StepRetainedObjects:
		detail = fmt.Sprintf("keys or folders: %d, after the shred", step.Named)
	case wire.StepManual:
		detail = "the request waits until an operator confirms it"
	}
	if step.Refused > 0 {
		detail += fmt.Sprintf("; values refused: %d", step.Refused)
	}
	return []string{step.Target, wire.StepTitle(step.Kind), detail}
}

func printPlan(out io.Writer, planned dataplane.Planned) error {
	if len(planned.Lines) > 0 {
		err := printRows(out, []string{"TABLE", "ACTION", "ROWS", "REASON"}, planned.Lines, func(line dataplane.PlannedRows) []string {
			return []string{line.Table, line.Action, strconv.FormatInt(line.Rows, 10), line.Reason}
		})
		if err != nil {
			return err
		}
		fmt.Fprintln(out)
	}
	if len(planned.Steps) > 0 {
		if err := printRows(out, []string{"AFTERWARDS", "STEP", "DETAIL"}, planned.Steps, describePlannedStep); err != nil {
			return err
		}
		fmt.Fprintln(out)
	}
	for _, parcel := range planned.Parcels {
		fmt.Fprintf(out, "Kept under %s (%s) until %s.\n", parcel.Rule, parcel.Citation, parcel.Until.In(retention.India).Format("2 January 2006, 15:04 MST"))
	}
	for _, view := range planned.Views {
		fmt.Fprintf(out, "The materialized view %s is refreshed afterwards.\n", view)
	}
	for _, kind := range planned.SharedIdentifiers {
		fmt.Fprintf(out, "Another subject has her %s too, so rows that it alone finds are left.\n", kind)
	}
	if planned.Repeat {
		fmt.Fprintln(out, "She has been erased before; what is already masked stays as it is.")
	}
	if planned.Ineligible {
		fmt.Fprintln(out, "She does not meet eligible_when, so a request would fail now.")
	}
	_, err := fmt.Fprintf(out, "Outcome: %s. Nothing was changed.\n", planned.Outcome)
	return err
}
