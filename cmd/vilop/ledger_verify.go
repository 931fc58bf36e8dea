package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/vilop/vilop/ledger"
)

// maxNoteBytes bounds a checkpoint or a file of keys.
const maxNoteBytes = 1 << 20

func newLedgerVerifyCommand() *cobra.Command {
	var keys, checkpoints []string
	command := &cobra.Command{
		Use:   "verify EXPORT",
		Short: "Check an export against a signed checkpoint, offline",
		Long: "Check an export against a signed checkpoint, offline. EXPORT is a file, or - for standard input.\n\n" +
			"It exits 1 and names the first bad entry if anything was edited, removed, reordered or cut off.",
		Example: "  vilop ledger verify --key ledger.keys --checkpoint checkpoint.txt ledger.jsonl",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			opened, err := openCheckpoints(checkpoints, keys)
			if err != nil {
				return err
			}
			export := command.InOrStdin()
			if args[0] != "-" {
				file, err := os.Open(args[0])
				if err != nil {
					return err
				}
				defer file.Close()
				export = file
			}
			verified, err := ledger.Verify(followByteOrderMark(export), opened...)
			if err != nil {
				return fmt.Errorf("the export does not verify: %w", err)
			}
			out := command.OutOrStdout()
			fmt.Fprintf(out, "OK: %d entries of %s are as signed, from %s to %s.\n",
				verified.Signed, opened[0].Origin, verified.First.Format(time.RFC3339), verified.Last.Format(time.RFC3339))
			if verified.Entries > verified.Signed {
				fmt.Fprintf(out, "Not verified: entries %d to %d came after the checkpoint. They chain correctly, but no signature covers them.\n",
					verified.Signed+1, verified.Entries)
			}
			return nil
		},
	}
	command.Flags().StringArrayVar(&keys, "key", nil, "the ledger's verifier `key`, or a file with one on each line; may be repeated")
	command.Flags().StringArrayVar(&checkpoints, "checkpoint", nil, "`file` with a signed checkpoint; repeat it with older ones to narrow down a rewrite")
	require(command, "key", "checkpoint")
	return command
}

func openCheckpoints(paths, keyFlags []string) ([]ledger.Checkpoint, error) {
	keys, err := readVerifierKeys(keyFlags)
	if err != nil {
		return nil, err
	}
	checkpoints := make([]ledger.Checkpoint, len(paths))
	for i, path := range paths {
		note, err := readNote(path)
		if err != nil {
			return nil, err
		}
		if checkpoints[i], err = ledger.OpenCheckpoint([]byte(note), keys...); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	return checkpoints, nil
}

// readVerifierKeys takes each value as a key if it has the form NAME+HASH+BASE64, and otherwise as a file of keys.
func readVerifierKeys(values []string) (keys []string, err error) {
	for _, text := range values {
		if strings.Count(text, "+") < 2 {
			if text, err = readNote(text); err != nil {
				return nil, fmt.Errorf("--key is neither a verifier key nor a file of them: %w", err)
			}
		}
		keys = append(keys, strings.Fields(text)...)
	}
	return keys, nil
}

// readNote undoes what editors, shells and mail do to a small text file: its encoding, line ends and last line feed.
func readNote(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(followByteOrderMark(file), maxNoteBytes))
	return strings.TrimSpace(strings.ReplaceAll(string(text), "\r\n", "\n")) + "\n", err
}

func followByteOrderMark(r io.Reader) io.Reader {
	return transform.NewReader(r, unicode.BOMOverride(transform.Nop))
}
