package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/spf13/cobra"
	"golang.org/x/mod/sumdb/note"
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
			export, err := openInput(command, args[0])
			if err != nil {
				return err
			}
			defer export.Close()
			verified, err := ledger.Verify(followByteOrderMark(export), opened...)
			if err != nil {
				return fmt.Errorf("the export does not verify: %w", err)
			}
			out := command.OutOrStdout()
			fmt.Fprintf(out, "OK: %d entries of %s are as signed, from %s to %s.\n",
				verified.Signed, opened[0].Origin, verified.First.Format(time.RFC3339), verified.Last.Format(time.RFC3339))
			if len(opened) > 1 {
				fmt.Fprintf(out, "All %d checkpoints agree with it.\n", len(opened))
			}
			if verified.Entries > verified.Signed {
				fmt.Fprintf(out, "Not verified: entries %d to %d came after the checkpoint. They chain correctly, but no signature covers them.\n",
					verified.Signed+1, verified.Entries)
			}
			return nil
		},
	}
	verifierKeyFlag(command, &keys)
	command.Flags().StringArrayVar(&checkpoints, "checkpoint", nil, "`file` with a signed checkpoint, or a folder of anchors; repeat it with older ones to narrow down a rewrite")
	require(command, "checkpoint")
	return command
}

func verifierKeyFlag(command *cobra.Command, keys *[]string) {
	command.Flags().StringArrayVar(keys, "key", nil, "the ledger's verifier `key`, or a file of them, as lines or as /v1/ledger/keys serves them; may be repeated")
	require(command, "key")
}

func openCheckpoints(paths, keyFlags []string) (checkpoints []ledger.Checkpoint, err error) {
	keys, err := readVerifierKeys(keyFlags)
	if err != nil {
		return nil, err
	}
	for _, path := range paths {
		files, err := checkpointFiles(path, keys)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			signed, err := readNote(file)
			if err != nil {
				return nil, err
			}
			checkpoint, err := ledger.OpenCheckpoint([]byte(signed), keys...)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", file, err)
			}
			checkpoints = append(checkpoints, checkpoint)
		}
	}
	return checkpoints, nil
}

// checkpointFiles takes a file, the folder of one ledger's anchors, or the folder above it. There the keys' names say
// which folders count, and not the files' content: a damaged anchor must fail rather than pass for another ledger's.
func checkpointFiles(path string, keys []string) (files []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, err
	}
	folders := []string{path}
	for _, key := range keys {
		origin, _, _ := strings.Cut(key, "+")
		folders = append(folders, filepath.Join(path, filepath.Base(origin)))
	}
	slices.Sort(folders)
	for _, folder := range slices.Compact(folders) {
		entries, err := os.ReadDir(folder)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		for _, entry := range entries {
			if filepath.Ext(entry.Name()) == ".checkpoint" {
				files = append(files, filepath.Join(folder, entry.Name()))
			}
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s holds no .checkpoint file for the ledger that --key names", path)
	}
	return files, nil
}

// readVerifierKeys takes each value as a key if it has the form NAME+HASH+BASE64, and otherwise as a file of keys.
func readVerifierKeys(values []string) (keys []string, err error) {
	for _, text := range values {
		if strings.Count(text, "+") < 2 {
			if text, err = readNote(text); err != nil {
				return nil, fmt.Errorf("--key is neither a verifier key nor a file of them: %w", err)
			}
		}
		found := splitKeys(text)
		if len(found) == 0 || slices.ContainsFunc(found, func(key string) bool { _, err := note.NewVerifier(key); return err != nil }) {
			return nil, errors.New("--key must give verifier keys, which have the form NAME+HASH+BASE64: one, a file with one on each line, or the answer of /v1/ledger/keys")
		}
		keys = append(keys, found...)
	}
	return keys, nil
}

// splitKeys reads the JSON in which keys are served, or else a list.
func splitKeys(text string) (keys []string) {
	var served struct {
		Keys []struct {
			Key string `json:"key"`
		} `json:"keys"`
	}
	if json.Unmarshal([]byte(text), &served) != nil {
		return strings.Fields(text)
	}
	for _, listed := range served.Keys {
		keys = append(keys, listed.Key)
	}
	return keys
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
