package main

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger/certificate"
)

func newCertificateCommand() *cobra.Command {
	var keyFlags []string
	verify := &cobra.Command{
		Use:   "verify FILE",
		Short: "Check a certificate, as JSON or PDF, and print what it proves",
		Long: "Check a Certificate of Erasure offline, and print what it proves. FILE is the JSON or the PDF, or - for standard input.\n\n" +
			"It exits 1 if any field of the JSON, or any byte of the PDF, was changed.",
		Example: "  vilop certificate verify --key ledger.keys certificate.pdf",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			keys, err := readVerifierKeys(keyFlags)
			if err != nil {
				return err
			}
			file, err := readCertificate(command, args[0])
			if err != nil {
				return err
			}
			c, err := certificate.Verify(file, keys...)
			if err != nil {
				return fmt.Errorf("the certificate does not verify: %w", err)
			}
			printCertificate(factWriter{command.OutOrStdout()}, c, certificate.IsPDF(file))
			return nil
		},
	}
	verifierKeyFlag(verify, &keyFlags)
	return commandGroup("certificate", "Verify a Certificate of Erasure", verify)
}

// openInput opens a file, or for "-" standard input.
func openInput(command *cobra.Command, path string) (io.ReadCloser, error) {
	if path == "-" {
		return io.NopCloser(command.InOrStdin()), nil
	}
	return os.Open(path)
}

// readCertificate reads one byte more than a certificate may have, which is enough to refuse it.
func readCertificate(command *cobra.Command, path string) ([]byte, error) {
	input, err := openInput(command, path)
	if err != nil {
		return nil, err
	}
	defer input.Close()
	file, err := io.ReadAll(io.LimitReader(input, certificate.MaxBytes+1))
	if err != nil || len(file) > certificate.MaxBytes {
		return file, err
	}
	if text, err := io.ReadAll(followByteOrderMark(bytes.NewReader(file))); err == nil && !certificate.IsPDF(text) {
		return text, nil
	}
	return file, nil
}

// factWriter keeps a certificate's text from steering the terminal or starting a line of its own.
type factWriter struct{ io.Writer }

func (w factWriter) line(format string, args ...any) {
	for i, arg := range args {
		if t, ok := arg.(time.Time); ok {
			args[i] = t.UTC().Format(time.RFC3339)
		}
	}
	fmt.Fprintln(w, strings.Map(func(r rune) rune {
		if wire.Misleads(r) {
			return unicode.ReplacementChar
		}
		return r
	}, fmt.Sprintf(format, args...)))
}

func printCertificate(w factWriter, c *certificate.Certificate, isPDF bool) {
	what := "the certificate is"
	if isPDF {
		what = "the PDF's pages and its attached certificate are"
	}
	w.line("OK: %s as signed by %s.", what, c.KeyID)
	w.line("")
	w.line("Proved by the workers' receipts and a checkpoint of %d entries:", c.Checkpoint.Size)
	w.line("  Request %s is %s.", c.RequestID, c.State)
	if c.Subject != "" {
		w.line("  The subject's pseudonym is %s.", c.Subject)
	}
	for _, s := range c.Sources {
		printSource(w, s)
	}
	w.line("  Timeline")
	for _, m := range c.Timeline {
		w.line("    %s  entry %d  %s -> %s", m.Time, m.Seq, m.Type, m.State)
	}
	w.line("")
	w.line("Stated by the issuer, %s, at %s:", c.Organisation, c.IssuedAt)
	w.line("  %s. %s", c.Title, c.Summary)
	for _, note := range c.Notes {
		w.line("  - %s", note)
	}
	w.line("  The sources' names, and that no source or entry is missing above, are also the issuer's word.")
}

func printSource(w factWriter, s certificate.Source) {
	if s.Outcome == "" {
		w.line("  Source %s (%s) was retired, and reported nothing.", s.ID, s.Name)
		return
	}
	w.line("  Source %s (%s): %s at %s", s.ID, s.Name, s.Outcome, s.Time)
	w.line("    worker key %s", s.WorkerKey)
	w.line("    manifest %s, approved by %s at %s", s.Manifest.Digest, s.Manifest.ApprovedBy, s.Manifest.ApprovedAt)
	if s.Outcome == "REHEARSED" {
		w.line("    Nothing was changed. It would have been %s:", s.WouldBe)
	}
	for _, t := range s.Tables {
		w.line("    %s: %s", t.Table, rowCounts(t))
	}
	if len(s.SharedIdentifiers) > 0 {
		w.line("    left: rows found only by a shared %s", strings.Join(s.SharedIdentifiers, " or "))
	}
	for _, p := range s.Parcels {
		w.line("    retained by %s (%s) until %s", p.Rule, p.Citation, p.Until)
		if !p.ShreddedAt.IsZero() {
			w.line("      key shredded at %s", p.ShreddedAt)
		}
		if !p.SeparateKey {
			w.line("      backups of the application's database can hold the key")
		}
		if p.Cleanup != nil {
			w.line("      cleaned up at %s", p.Cleanup.Time)
			for _, t := range p.Cleanup.Tables {
				w.line("        %s: %s", t.Table, rowCounts(t))
			}
		} else if !p.ShreddedAt.IsZero() {
			w.line("      cleanup pending")
		}
	}
	for _, step := range s.Steps {
		switch {
		case step.DoneAt.IsZero():
			w.line("    step %s %s: not done", step.Kind, step.Target)
		case step.Result != nil:
			w.line("    step %s %s: ended at %s: %s", step.Kind, step.Target, step.DoneAt, (*wire.StepResult)(step.Result).Describe(step.Kind))
		default:
			w.line("    step %s %s: done at %s", step.Kind, step.Target, step.DoneAt)
		}
	}
	for _, notice := range s.Notices {
		w.line("    notice before the shred: %s at %s", notice.Result, notice.Time)
	}
}

func rowCounts(t certificate.Table) string {
	var counts []string
	names := []string{"deleted", "masked", "kept", "unlinked", "shared and left", "vaulted"}
	for i, n := range []int64{t.Deleted, t.Masked, t.Kept, t.Unlinked, t.Shared, t.Vaulted} {
		if n != 0 {
			counts = append(counts, fmt.Sprintf("%d %s", n, names[i]))
		}
	}
	text := cmp.Or(strings.Join(counts, ", "), "no rows")
	if len(t.Rules) > 0 {
		text += " (" + strings.Join(t.Rules, ", ") + ")"
	}
	return text
}
