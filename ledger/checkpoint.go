package ledger

import (
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/mod/sumdb/note"
	"golang.org/x/mod/sumdb/tlog"
)

// maxSize is far beyond any ledger, and keeps the arithmetic of proofs from overflowing.
const maxSize = 1 << 53

// ErrRewritten means that two checkpoints, or a checkpoint and its proof, cannot belong to one append-only ledger.
var ErrRewritten = errors.New("the ledger was rewritten")

// Checkpoint is the head of a ledger's tree when it had Size entries.
type Checkpoint struct {
	Origin string // names the ledger, and is also the name of each of its keys
	Size   int64
	Root   Hash
}

// Text is the body of the checkpoint's signed note, as c2sp.org/tlog-checkpoint lays it out.
func (c Checkpoint) Text() string {
	return fmt.Sprintf("%s\n%d\n%s\n", c.Origin, c.Size, base64.StdEncoding.EncodeToString(c.Root[:]))
}

// OpenCheckpoint reads a signed note. It must be signed by one of the note verifier keys, and that key must be named
// for the checkpoint's origin: one ledger's key cannot vouch for another ledger.
func OpenCheckpoint(signed []byte, keys ...string) (Checkpoint, error) {
	var verifiers []note.Verifier
	for _, key := range slices.Compact(slices.Sorted(slices.Values(keys))) {
		verifier, err := note.NewVerifier(key)
		if err != nil {
			return Checkpoint{}, errors.New("a key is not a note verifier key, which has the form NAME+HASH+BASE64")
		}
		verifiers = append(verifiers, verifier)
	}
	opened, err := note.Open(signed, note.VerifierList(verifiers...))
	if _, unknown := errors.AsType[*note.UnverifiedNoteError](err); unknown {
		return Checkpoint{}, errors.New("the checkpoint is not signed by any of the given keys: if the ledger's key was rotated, give the whole list")
	}
	if _, invalid := errors.AsType[*note.InvalidSignatureError](err); invalid {
		return Checkpoint{}, errors.New("the checkpoint was changed after it was signed")
	}
	if err != nil {
		return Checkpoint{}, fmt.Errorf("the checkpoint is not a signed note: %w", err)
	}
	checkpoint, ok := parseCheckpoint(opened.Text)
	if !ok {
		return Checkpoint{}, errors.New("the signed note is not a checkpoint: it needs an origin, a size and a root hash")
	}
	if !slices.ContainsFunc(opened.Sigs, func(s note.Signature) bool { return s.Name == checkpoint.Origin }) {
		return Checkpoint{}, errors.New("the checkpoint is signed by the key of another ledger")
	}
	return checkpoint, nil
}

// parseCheckpoint passes over extension lines.
func parseCheckpoint(text string) (Checkpoint, bool) {
	lines := strings.SplitN(text, "\n", 4)
	if len(lines) < 4 {
		return Checkpoint{}, false
	}
	size, _ := strconv.ParseInt(lines[1], 10, 64)
	root, err := tlog.ParseHash(lines[2])
	ok := err == nil && size >= 0 && size <= maxSize && strconv.FormatInt(size, 10) == lines[1]
	return Checkpoint{Origin: lines[0], Size: size, Root: Hash(root)}, ok
}

// CheckConsistency returns nil if the proof shows that newer only adds entries to older, and an ErrRewritten otherwise.
// The zero Checkpoint precedes every other.
func CheckConsistency(older, newer Checkpoint, proof [][]byte) error {
	switch {
	case older.Size == 0:
		return nil
	case older.Origin != newer.Origin:
		return fmt.Errorf("%w: it was %s and is now %s", ErrRewritten, older.Origin, newer.Origin)
	case newer.Size < older.Size:
		return fmt.Errorf("%w: it had %d entries and now has %d", ErrRewritten, older.Size, newer.Size)
	}
	nodes, ok := proofNodes(proof, newer)
	if !ok || tlog.CheckTree(nodes, newer.Size, tlog.Hash(newer.Root), older.Size, tlog.Hash(older.Root)) != nil {
		return fmt.Errorf("%w: its first %d entries are not proved to be those seen before", ErrRewritten, older.Size)
	}
	return nil
}

// CheckInclusion returns nil if the proof shows that the checkpoint's entry number seq has the given hash.
// Entry.Check ties that hash to an event.
func CheckInclusion(checkpoint Checkpoint, seq int64, entry Hash, proof [][]byte) error {
	nodes, ok := proofNodes(proof, checkpoint)
	if !ok || tlog.CheckRecord(nodes, checkpoint.Size, tlog.Hash(checkpoint.Root), seq-1, tlog.RecordHash(entry[:])) != nil {
		return fmt.Errorf("entry %d is not proved to be in the checkpoint of %d entries", seq, checkpoint.Size)
	}
	return nil
}

func proofNodes(proof [][]byte, within Checkpoint) ([]tlog.Hash, bool) {
	nodes := make([]tlog.Hash, len(proof))
	for i, node := range proof {
		if len(node) != tlog.HashSize {
			return nil, false
		}
		nodes[i] = tlog.Hash(node)
	}
	return nodes, within.Size <= maxSize
}
