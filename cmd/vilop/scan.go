package main

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/vilop/vilop/dataplane"
)

func newScanCommand() *cobra.Command {
	var search dataplane.Search
	command := &cobra.Command{
		Use:   "scan",
		Short: "Search every column for a subject's identifiers, to audit a manifest",
		Long: "Search every column of every table, in the plan or not, for a subject's identifiers. It reads the whole database, so\n" +
			"prefer a replica. It prints no value, and exits 1 if an erasure would miss something or a table could not be read.",
		Example: "  vilop scan --db postgres://vilop@replica/shop --subject 42",
	}
	command.Flags().StringVar(&search.SubjectID, "subject", "", "the subject's `id`")
	command.Flags().StringArrayVar(&search.Emails, "email", nil, "another `address` to look for, such as hers after she was erased")
	command.Flags().StringArrayVar(&search.Phones, "phone", nil, "another `number` to look for")
	command.MarkFlagsOneRequired("subject", "email", "phone")
	return withData(command, func(command *cobra.Command, config dataplane.Config) error {
		var bar *progressbar.ProgressBar
		search.Progress = func(done, total int, _ string) {
			if bar == nil {
				bar = newProgress(command.ErrOrStderr(), int64(total), "tables")
			}
			_ = bar.Set(done) // a bar that cannot be drawn is no reason to stop
		}
		searched, err := dataplane.SearchEverywhere(command.Context(), config, search)
		if err != nil {
			return err
		}
		return printSearch(command, searched)
	}, manifestFlags, timeoutFlags)
}

func printSearch(command *cobra.Command, searched dataplane.Searched) error {
	out, missed := command.OutOrStdout(), 0
	err := printRows(out, []string{"TABLE", "COLUMN", "HOLDS", "ROWS", "AN ERASURE"}, searched.Findings, func(found dataplane.Finding) []string {
		verdict := "covers them"
		if found.Missed > 0 {
			verdict, missed = fmt.Sprintf("MISSES %d", found.Missed), missed+1
		}
		return []string{found.Table, found.Column, strings.Join(found.Kinds, ", "), strconv.FormatInt(found.Rows, 10), verdict}
	})
	for _, table := range slices.Sorted(maps.Keys(searched.Skipped)) {
		fmt.Fprintf(out, "Not searched: %s, because %s.\n", table, searched.Skipped[table])
	}
	if err == nil && missed+len(searched.Skipped) > 0 {
		return fmt.Errorf("columns that an erasure would miss: %d; tables not searched: %d", missed, len(searched.Skipped))
	}
	fmt.Fprintf(out, "Searched %d tables. An erasure would miss nothing that was found.\n", searched.Tables)
	return err
}
