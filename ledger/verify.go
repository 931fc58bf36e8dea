package ledger

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/go-json-experiment/json"
)

// MaxEntryBytes bounds one line of an export.
const MaxEntryBytes = 1 << 20

// Verified describes an export that passed.
type Verified struct {
	Entries int64
	// Signed is how many of the entries a checkpoint covers. Those after it chain correctly, but anyone could have
	// written them.
	Signed int64
	// First and Last are the times of the first and last signed events.
	First, Last time.Time
}

// BadEntryError names the first entry of an export that cannot be trusted.
type BadEntryError struct {
	Seq int64
	// Through is above Seq when the chain was hashed again after an edit. The edit is then somewhere in that range,
	// which lies between two checkpoints.
	Through int64
	Problem string
}

func (e *BadEntryError) Error() string {
	if e.Through > e.Seq {
		return fmt.Sprintf("entries %d to %d: %s", e.Seq, e.Through, e.Problem)
	}
	return fmt.Sprintf("entry %d: %s", e.Seq, e.Problem)
}

// Verify checks an export, from its first entry, against checkpoints that came from OpenCheckpoint. It needs the same
// memory for any length. A fault in the export is a *BadEntryError.
func Verify(export io.Reader, checkpoints ...Checkpoint) (Verified, error) {
	if len(checkpoints) == 0 {
		return Verified{}, errors.New("an export proves nothing without a checkpoint")
	}
	v := verifier{ahead: slices.DeleteFunc(slices.Clone(checkpoints), func(c Checkpoint) bool { return c.Size == 0 })}
	slices.SortFunc(v.ahead, func(a, b Checkpoint) int { return cmp.Compare(a.Size, b.Size) })

	lines := bufio.NewScanner(export)
	lines.Buffer(make([]byte, 64<<10), MaxEntryBytes)
	for lines.Scan() {
		if line := bytes.TrimSpace(lines.Bytes()); len(line) > 0 {
			if err := v.add(line); err != nil {
				return Verified{}, err
			}
		}
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return Verified{}, v.bad("its line is longer than %d bytes", MaxEntryBytes)
	case err != nil:
		return Verified{}, fmt.Errorf("read the export: %w", err)
	case len(v.ahead) > 0:
		return Verified{}, v.endsEarly()
	}
	return v.result, nil
}

type verifier struct {
	tree   Tree
	prev   Hash
	ahead  []Checkpoint // those not reached yet, smallest first
	result Verified
}

func (v *verifier) add(line []byte) error {
	var entry Entry
	var event struct {
		Seq  int64     `json:"seq"`
		Time time.Time `json:"time"`
	}
	// A member beside the three would be text that no hash covers.
	if json.Unmarshal(line, &entry, json.RejectUnknownMembers(true)) != nil || json.Unmarshal(entry.Event, &event) != nil {
		return v.bad(`its line is not one JSON object with "event", "prev" and "hash"`)
	}
	if err := entry.Check(); err != nil {
		return v.bad("%v", err)
	}
	if event.Seq != v.tree.Size()+1 {
		return v.bad("entry %d stands in its place: entries were removed, repeated or reordered", event.Seq)
	}
	if entry.Prev != v.prev {
		return v.bad("it does not follow the entry before it: one of the two was replaced")
	}
	v.tree.Append(entry.Hash)
	v.prev, v.result.Entries = entry.Hash, event.Seq
	if event.Seq == 1 {
		v.result.First = event.Time
	}
	for ; len(v.ahead) > 0 && v.ahead[0].Size == event.Seq; v.ahead = v.ahead[1:] {
		if v.tree.Root() != v.ahead[0].Root {
			return &BadEntryError{
				Seq: min(v.result.Signed+1, event.Seq), Through: event.Seq,
				Problem: "not what the checkpoint signed: the chain was changed and hashed again, or is another ledger's",
			}
		}
		v.result.Signed, v.result.Last = event.Seq, event.Time
	}
	return nil
}

// endsEarly does not let the entries after the last checkpoint reached pass for sound: removing one of them and hashing
// the rest again leaves an export that is just as short.
func (v *verifier) endsEarly() error {
	var unproved string
	if v.result.Entries > v.result.Signed {
		unproved = fmt.Sprintf(". Nothing from entry %d on is verified: an earlier one may have been removed, and the chain hashed again", v.result.Signed+1)
	}
	return v.bad("it is missing: the export ends early, for a checkpoint covers %d entries%s. If that checkpoint was fetched after the export, export again",
		v.ahead[len(v.ahead)-1].Size, unproved)
}

// bad blames the entry that should come next.
func (v *verifier) bad(format string, args ...any) error {
	seq := v.tree.Size() + 1
	return &BadEntryError{Seq: seq, Through: seq, Problem: fmt.Sprintf(format, args...)}
}
