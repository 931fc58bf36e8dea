package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/controlplane"
	"github.com/vilop/vilop/internal/retention"
)

func newIncidentCommand() *cobra.Command {
	return commandGroup("incident", "Start a data breach's clocks, and record its evidence", newOpenIncidentCommand(), newListIncidentsCommand(), newEvidenceCommand())
}

// parseMoment insists on a zone, because a guess would move a deadline by five and a half hours.
func parseMoment(text string) (time.Time, error) {
	text = strings.ToUpper(strings.TrimSpace(text))
	if text == "NOW" {
		return time.Now(), nil
	}
	text = strings.NewReplacer(" IST", "+05:30", " UTC", "Z", " +", "+", " -", "-", " ", "T").Replace(text)
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00"} {
		if at, err := time.Parse(layout, text); err == nil {
			return at, nil
		}
	}
	return time.Time{}, errors.New(`--aware-at is "now", or a time with its zone, such as "2027-05-13 02:00 IST" or 2027-05-12T20:30:00Z`)
}

func newOpenIncidentCommand() *cobra.Command {
	var title, awareAt, publicURL string
	var drill bool
	command := &cobra.Command{
		Use: "open", Short: "Open an incident, and print its id", Args: cobra.NoArgs,
		Example: `  vilop incident open --title "Orders database exposed" --aware-at now`,
	}
	command.Flags().StringVar(&title, "title", "", "what has happened, in a `line`")
	command.Flags().StringVar(&awareAt, "aware-at", "", "`when` the breach became known: now, or a time with its zone")
	command.Flags().BoolVar(&drill, "drill", false, "run an exercise, which mails only the operators")
	command.Flags().StringVar(&publicURL, "public-url", "", "`URL` at which people reach the control plane, for the link")
	fromEnvironment(command, "public-url")
	require(command, "title", "aware-at")
	return administerTenant(command, func(ctx context.Context, a administration) error {
		at, err := parseMoment(awareAt)
		if err != nil {
			return err
		}
		channels, err := a.AlertChannels(ctx, a.tenant)
		if err != nil {
			return err
		}
		opened, err := a.OpenIncident(ctx, a.tenant, title, at, drill)
		if err != nil {
			return err
		}
		fmt.Fprintln(a.out, opened.ID)
		fmt.Fprintf(a.notes, "The CERT-In report is due at %s.\nThe report to the Board is due at %s.\n"+
			"Intimate the Board and notify the people affected without delay. Go on at %s/console/incidents/%s\n",
			retention.InBothZones(opened.CERTInDue), retention.InBothZones(opened.BoardReportDue), strings.TrimRight(publicURL, "/"), opened.ID)
		if len(channels.Mail) == 0 && !channels.Slack {
			fmt.Fprintln(a.notes, "Nobody will be alerted as the deadlines near: add a channel with `vilop alert set`.")
		}
		return nil
	})
}

func newListIncidentsCommand() *cobra.Command {
	command := &cobra.Command{Use: "list", Short: "List the open incidents", Args: cobra.NoArgs}
	return administerTenant(command, func(ctx context.Context, a administration) error {
		incidents, err := a.Incidents(ctx, a.tenant)
		if err != nil {
			return err
		}
		return printRows(a.out, []string{"ID", "CERT-IN DUE", "BOARD REPORT DUE", "TITLE"}, incidents, func(in controlplane.Incident) []string {
			if in.Drill {
				in.Title = "[drill] " + in.Title
			}
			return []string{in.ID, retention.InBothZones(in.CERTInDue), retention.InBothZones(in.BoardReportDue), in.Title}
		})
	})
}

func newEvidenceCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "evidence ID FILE...", Short: "Put the SHA-256 of files into the ledger; the files stay where they are", Args: cobra.MinimumNArgs(2),
	}
	return administerTenant(command, func(ctx context.Context, a administration) error {
		for _, path := range a.args[1:] {
			digest, size, err := digestFile(path)
			if err == nil {
				err = a.PreserveEvidence(ctx, a.tenant, a.args[0], filepath.Base(path), digest, size)
			}
			if err != nil {
				return err
			}
			fmt.Fprintf(a.out, "%x  %s\n", digest, path)
		}
		return nil
	})
}

func digestFile(path string) (digest [sha256.Size]byte, size int64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return digest, 0, err
	}
	defer file.Close()
	hash := sha256.New()
	size, err = io.Copy(hash, file)
	return [sha256.Size]byte(hash.Sum(nil)), size, err
}
