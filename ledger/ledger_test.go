package ledger

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"golang.org/x/mod/sumdb/note"
	"golang.org/x/mod/sumdb/tlog"

	"github.com/vilop/vilop/internal/must"
)

const testOrigin = "vilop/test"

// chain is a ledger built in memory, with the checkpoint at each size.
type chain struct {
	lines       []string
	hashes      []Hash
	checkpoints []Checkpoint
}

// build makes n entries. edit may change each event before it is hashed.
func build(n int, edit func(*Event)) chain {
	var tree Tree
	var prev Hash
	c := chain{checkpoints: []Checkpoint{{testOrigin, 0, tree.Root()}}}
	for i := range n {
		event := Event{
			Seq: int64(i + 1), Time: time.Unix(int64(1_800_000_000+i), 123456000).UTC(), Type: ReceiptType("erasure"), State: "VAULTED",
			RequestID: "0198c0de-0000-7000-8000-000000000001", SourceID: "0198c0de-0000-7000-8000-000000000002",
			Subject: strings.Repeat("5e", 16), Receipt: &ReceiptRef{Digest: Hash{1}, Key: Hash{2}},
		}
		if edit != nil {
			edit(&event)
		}
		entry := Entry{Event: must.Get(event.Canonical()), Prev: prev}
		entry.Hash = Link(prev, entry.Event)
		prev = entry.Hash
		tree.Append(prev)
		c.lines, c.hashes = append(c.lines, string(must.Get(json.Marshal(entry)))+"\n"), append(c.hashes, prev)
		c.checkpoints = append(c.checkpoints, Checkpoint{testOrigin, tree.Size(), tree.Root()})
	}
	return c
}

func verify(lines []string, checkpoints ...Checkpoint) (Verified, error) {
	return Verify(strings.NewReader(strings.Join(lines, "")), checkpoints...)
}

// The expected values were computed with Python's hashlib from the definitions in docs/ledger.md.
func TestTheFormatDoesNotMove(t *testing.T) {
	event := Event{Seq: 1, Time: time.Date(2027, 5, 13, 4, 30, 0, 0, time.UTC), Type: TenantCreated, Actor: "admin", CooldownSeconds: new(int64(0))}
	canonical := must.Get(event.Canonical())
	if want := `{"actor":"admin","cooldown_seconds":0,"seq":1,"time":"2027-05-13T04:30:00Z","type":"tenant.created"}`; string(canonical) != want {
		t.Errorf("canonical form = %s", canonical)
	}
	var tree Tree
	hash := Link(Hash{}, canonical)
	tree.Append(hash)
	if hash.String() != "e6f187b462807884692167b83e7821acf8a314ee32a3451385ec007857d537bd" {
		t.Errorf("hash = %s", hash)
	}
	if text := (Checkpoint{testOrigin, 1, tree.Root()}).Text(); text != "vilop/test\n1\no4rfyFp0Ft7qwwGsuK9KREvkl3vxrh+ptDAZ0aweEgI=\n" {
		t.Errorf("checkpoint = %q", text)
	}
}

// rfc6962 is the tree's definition.
func rfc6962(leaves []Hash) Hash {
	if len(leaves) == 0 {
		return sha256.Sum256(nil)
	}
	if len(leaves) == 1 {
		return sha256.Sum256(append([]byte{0}, leaves[0][:]...))
	}
	split := 1
	for 2*split < len(leaves) {
		split *= 2
	}
	left, right := rfc6962(leaves[:split]), rfc6962(leaves[split:])
	return sha256.Sum256(slices.Concat([]byte{1}, left[:], right[:]))
}

func TestTheTreeIsRFC6962AndCanBeRestoredAtAnySize(t *testing.T) {
	c, tree := build(70, nil), &Tree{}
	for size, hash := range c.hashes {
		if tree = must.Get(RestoreTree(tree.Size(), tree.Edge())); tree.Root() != rfc6962(c.hashes[:size]) {
			t.Fatalf("the root differs at size %d", size)
		}
		tree.Append(hash)
	}
	if _, err := RestoreTree(7, tree.Edge()[:64]); err == nil {
		t.Error("an edge of the wrong length was taken")
	}
}

func TestVerifyNamesTheFirstBadEntry(t *testing.T) {
	c := build(10, nil)
	with := func(i int, line string) []string { return slices.Concat(c.lines[:i], []string{line}, c.lines[i+1:]) }
	edited := func(old, replacement string) []string {
		return with(4, strings.Replace(c.lines[4], old, replacement, 1))
	}
	rehashed := build(10, func(e *Event) {
		if e.Seq == 5 {
			e.State = "HARD_DELETED"
		}
	})
	for name, test := range map[string]struct {
		lines []string
		want  string
	}{
		"edit":                  {edited("VAULTED", "SHREDDED"), "entry 5: its hash"},
		"gap":                   {with(4, ""), "entry 5: entry 6 stands in its place"},
		"repeat":                {with(4, c.lines[3]), "entry 5: entry 4 stands"},
		"reordering":            {slices.Concat(c.lines[:4], c.lines[5:6], c.lines[4:5], c.lines[6:]), "entry 5: entry 6 stands"},
		"cut head":              {c.lines[1:], "entry 1: entry 2 stands"},
		"cut tail":              {c.lines[:8], "entry 9: it is missing"},
		"cut line":              {with(9, c.lines[9][:90]), "entry 10: its line is not"},
		"empty":                 {nil, "entry 1: it is missing"},
		"one entry hashed anew": {with(4, rehashed.lines[4]), "entry 6: it does not follow"},
		"all hashed anew":       {rehashed.lines, "entries 1 to 10: not what the checkpoint signed"},
		"gap hashed anew":       {build(10, func(e *Event) { e.Seq += e.Seq / 5 }).lines, "entry 5: entry 6 stands"},
		"text beside the event": {edited(`{"event"`, `{"note":"x","event"`), "entry 5: its line is not"},
		"a name twice":          {edited(`"state"`, `"state":"FAILED","state"`), "entry 5: its line is not"},
		"a long line":           {with(4, strings.Repeat("x", MaxEntryBytes+1)), "entry 5: its line is longer"},
	} {
		_, err := verify(test.lines, c.checkpoints[10])
		if bad, ok := errors.AsType[*BadEntryError](err); !ok || !strings.HasPrefix(bad.Error(), test.want) {
			t.Errorf("%s: got %v, want %s", name, err, test.want)
		}
	}
	if _, err := verify(rehashed.lines, c.checkpoints[10], c.checkpoints[3], c.checkpoints[6]); !strings.HasPrefix(fmt.Sprint(err), "entries 4 to 6:") {
		t.Errorf("older checkpoints did not narrow the rewrite down: %v", err)
	}
	if _, err := verify(c.lines); err == nil {
		t.Error("an export passed without a checkpoint")
	}
}

func TestAShortExportVouchesOnlyForWhatACheckpointCovers(t *testing.T) {
	c := build(10, nil)
	withoutFifth := build(9, func(e *Event) { e.Time = e.Time.Add(time.Duration(e.Seq/5) * time.Second) })
	_, err := verify(withoutFifth.lines, c.checkpoints[3], c.checkpoints[10])
	if !strings.Contains(fmt.Sprint(err), "Nothing from entry 4 on is verified") {
		t.Errorf("a removal that was hashed anew: %v", err)
	}
	_, err = verify(c.lines[:8], c.checkpoints[8], c.checkpoints[10])
	if text := fmt.Sprint(err); strings.Contains(text, "Nothing from") || !strings.Contains(text, "export again") {
		t.Errorf("a checkpoint that is newer than the export: %v", err)
	}
}

func TestVerifyPassesReformattingAndCountsWhatIsUnsigned(t *testing.T) {
	c := build(10, nil)
	c.lines[2] = strings.NewReplacer(`":`, `": `, "VAULTED", `\u0056AULTED`, "\n", "\r\n\r\n").Replace(c.lines[2])
	got, err := verify(c.lines, c.checkpoints[7])
	if err != nil || got.Entries != 10 || got.Signed != 7 || got.Last.Sub(got.First) != 6*time.Second {
		t.Errorf("Verify = %+v, %v", got, err)
	}
}

func sign(text, name string) (signed []byte, key string) {
	private, public, _ := note.GenerateKey(rand.Reader, name)
	return must.Get(note.Sign(&note.Note{Text: text}, must.Get(note.NewSigner(private)))), public
}

func TestOpenCheckpoint(t *testing.T) {
	want := build(3, nil).checkpoints[3]
	signed, key := sign(want.Text()+"an extension\n", testOrigin)
	_, retired := sign("x\n", testOrigin)
	if got, err := OpenCheckpoint(signed, retired, key, key); err != nil || got != want {
		t.Errorf("OpenCheckpoint = %+v, %v", got, err)
	}
	refused := func(cause string, signed []byte, key string) {
		t.Helper()
		if _, err := OpenCheckpoint(signed, key); !strings.Contains(fmt.Sprint(err), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
	refused("not signed by any", signed, retired)
	refused("not a note verifier key", signed, "key")
	refused("changed after", bytes.Replace(signed, []byte("\n3\n"), []byte("\n2\n"), 1), key)
	refused("not a signed note", []byte(want.Text()), key)
	signed, key = sign(want.Text(), "vilop/other")
	refused("another ledger", signed, key)
	for _, size := range []string{"03", "-1", "x", "9223372036854775807"} {
		signed, key = sign(strings.Replace(want.Text(), "\n3\n", "\n"+size+"\n", 1), testOrigin)
		refused("not a checkpoint", signed, key)
	}
}

func TestProofsProveOnlyWhatIsTrue(t *testing.T) {
	c, fork := build(13, nil), build(13, func(e *Event) { e.Shadow = e.Seq == 2 })
	var stored []tlog.Hash
	reader := tlog.HashReaderFunc(func(indexes []int64) (hashes []tlog.Hash, _ error) {
		for _, i := range indexes {
			hashes = append(hashes, stored[i])
		}
		return hashes, nil
	})
	for i, hash := range c.hashes {
		stored = append(stored, must.Get(tlog.StoredHashes(int64(i), hash[:], reader))...)
	}
	flatten := func(nodes []tlog.Hash) (proof [][]byte) {
		for _, node := range nodes {
			proof = append(proof, node[:])
		}
		return proof
	}
	older, newer := c.checkpoints[6], c.checkpoints[13]
	inclusion, consistency := flatten(must.Get(tlog.ProveRecord(13, 4, reader))), flatten(must.Get(tlog.ProveTree(13, 6, reader)))
	if err := errors.Join(CheckInclusion(newer, 5, c.hashes[4], inclusion), CheckConsistency(older, newer, consistency),
		CheckConsistency(newer, newer, nil), CheckConsistency(Checkpoint{}, newer, nil)); err != nil {
		t.Error(err)
	}
	for i, err := range []error{
		CheckInclusion(newer, 5, fork.hashes[4], inclusion),
		CheckInclusion(newer, 6, c.hashes[4], inclusion),
		CheckInclusion(newer, 0, c.hashes[4], inclusion),
		CheckInclusion(newer, 5, c.hashes[4], [][]byte{{1}}),
	} {
		if err == nil {
			t.Errorf("false inclusion %d passed", i)
		}
	}
	for i, err := range []error{
		CheckConsistency(fork.checkpoints[6], newer, consistency),
		CheckConsistency(fork.checkpoints[13], newer, nil),
		CheckConsistency(older, newer, nil),
		CheckConsistency(newer, older, consistency),
		CheckConsistency(Checkpoint{"vilop/other", older.Size, older.Root}, newer, consistency),
	} {
		if !errors.Is(err, ErrRewritten) {
			t.Errorf("false consistency %d gave %v", i, err)
		}
	}
}

// FuzzVerify holds that whatever passes has the same events as the signed ledger.
func FuzzVerify(f *testing.F) {
	c := build(2, nil)
	f.Add(strings.Join(c.lines, ""))
	f.Add(`{"event":null}`)
	f.Fuzz(func(t *testing.T, export string) {
		if _, err := verify([]string{export}, c.checkpoints[2]); err != nil {
			return
		}
		var first Entry
		if line, _, _ := strings.Cut(strings.TrimSpace(export), "\n"); json.Unmarshal([]byte(strings.TrimSpace(line)), &first) != nil ||
			first.Event.Canonicalize() != nil || !strings.Contains(c.lines[0], string(first.Event)) {
			t.Errorf("another event passed: %s", first.Event)
		}
	})
}

func FuzzOpenCheckpoint(f *testing.F) {
	want := build(2, nil).checkpoints[2]
	private, key, _ := note.GenerateKey(strings.NewReader(strings.Repeat("seed", 8)), testOrigin)
	f.Add(must.Get(note.Sign(&note.Note{Text: want.Text()}, must.Get(note.NewSigner(private)))))
	f.Fuzz(func(t *testing.T, signed []byte) {
		if got, err := OpenCheckpoint(signed, key); err == nil && got != want {
			t.Errorf("a forged checkpoint opened: %+v", got)
		}
	})
}

func BenchmarkVerify(b *testing.B) {
	c := build(b.N, nil)
	export := strings.NewReader(strings.Join(c.lines, ""))
	b.ResetTimer()
	must.Get(Verify(export, c.checkpoints[b.N]))
}
