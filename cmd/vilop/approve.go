package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/mod/sumdb/note"

	"github.com/vilop/vilop/internal/atomicfile"
	"github.com/vilop/vilop/internal/manifest"
)

func newApproveCommand() *cobra.Command {
	var path, keyPath string
	var stamp manifest.Stamp
	command := &cobra.Command{
		Use:     "approve",
		Short:   "Stamp a reviewed manifest, so that a worker accepts it",
		Example: "  vilop approve --by \"Meera Nair\"\n  vilop approve --by \"Meera Nair\" --sign-key meera.key",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			m, err := manifest.Load(path)
			if err != nil {
				return err
			}
			if m.Schema == nil {
				return fmt.Errorf("%s has no `schema`, so no worker would take it; `vilop introspect` adds that, and keeps what you wrote", path)
			}
			if keyPath != "" {
				if stamp.Signer, err = readApprovalKey(keyPath); err != nil {
					return err
				}
			}
			questions := m.Questions()
			if len(questions) > 0 && !stamp.AcceptSuggestions {
				printOpenQuestions(command.OutOrStdout(), path, questions)
				return fmt.Errorf("open questions: %d. Answer each and delete its `review` line, or pass --accept-suggestions", len(questions))
			}
			stamp.At = time.Now()
			text, err := m.Approve(stamp)
			if err != nil {
				return err
			}
			if err := atomicfile.Write(path, []byte(text), 0o644); err != nil {
				return err
			}
			if len(questions) > 0 {
				fmt.Fprintf(command.OutOrStdout(), "Suggestions accepted unreviewed: %d. The approval records that.\n", len(questions))
			}
			fmt.Fprintf(command.OutOrStdout(), "Approved %s. Any edit needs a new approval.\n", path)
			return nil
		},
	}
	command.Flags().StringVar(&path, "manifest", defaultManifestPath, "the manifest `file`")
	command.Flags().StringVar(&stamp.By, "by", "", "the reviewer's `name`")
	command.Flags().BoolVar(&stamp.AcceptSuggestions, "accept-suggestions", false, "close every open question as drafted, and record that")
	command.Flags().StringVar(&keyPath, "sign-key", "", "sign the approval with the key in this `file`, from \"vilop approve keygen\"")
	fromEnvironment(command, "manifest")
	require(command, "by")
	command.AddCommand(newApprovalKeygenCommand())
	return command
}

func readApprovalKey(path string) (note.Signer, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("read the signing key: %w", err)
	}
	signer, err := note.NewSigner(strings.TrimSpace(string(text)))
	if err != nil {
		return nil, fmt.Errorf("%s is not a private signing key; make one with `vilop approve keygen`", path)
	}
	return signer, nil
}

func printOpenQuestions(out io.Writer, path string, questions []manifest.Question) {
	const width = 100
	for _, question := range questions {
		fmt.Fprintf(out, "%s:%d: %s\n", path, question.Line, question.About)
		line := "   "
		for word := range strings.FieldsSeq(question.Text) {
			if len(line)+len(word) >= width {
				fmt.Fprintln(out, line)
				line = "   "
			}
			line += " " + word
		}
		fmt.Fprintln(out, line)
	}
}

func newApprovalKeygenCommand() *cobra.Command {
	var name, out string
	command := &cobra.Command{
		Use:     "keygen",
		Short:   "Make a reviewer's Ed25519 key pair, and print the public key for workers to trust",
		Example: "  vilop approve keygen --name meera@shop.example --out meera.key",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			private, public, err := note.GenerateKey(rand.Reader, name)
			if err != nil {
				return err
			}
			if _, err := note.NewSigner(private); err != nil {
				return errors.New("--name must be one word without a plus sign, such as an email address")
			}
			if err := createKeyFile(out, private); err != nil {
				return err
			}
			_, err = fmt.Fprintln(command.OutOrStdout(), public)
			return err
		},
	}
	command.Flags().StringVar(&name, "name", "", "the key's `name`, which signatures show")
	command.Flags().StringVar(&out, "out", "", "write the private key to this new `file`, readable by its owner only")
	require(command, "name", "out")
	return command
}
