package certificate

import (
	"bytes"
	"crypto/ed25519"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/mod/sumdb/note"
	"golang.org/x/mod/sumdb/tlog"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pdf"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

var addVectors = flag.Bool("add-vectors", false, "write the published vectors that are missing")

const (
	origin    = "vilop/01900000-0000-7000-8000-00000000000a"
	sourceID  = "01900000-0000-7000-8000-00000000000b"
	requestID = "01900000-0000-7000-8000-00000000000c"
)

func keyFrom(seed byte) (note.Signer, string) {
	private, public, _ := note.GenerateKey(bytes.NewReader(bytes.Repeat([]byte{seed}, 32)), origin)
	return must.Get(note.NewSigner(private)), public
}

var (
	signer, key = keyFrom(1)
	workerKey   = ed25519.NewKeyFromSeed(bytes.Repeat([]byte{2}, 32))
	epoch       = time.Date(2027, 5, 13, 4, 30, 0, 0, time.UTC)
)

// history is a ledger in memory.
type history struct {
	entries []Entry
	nodes   []tlog.Hash
	state   string
}

func (h *history) ReadHashes(indexes []int64) (hashes []tlog.Hash, _ error) {
	for _, i := range indexes {
		hashes = append(hashes, h.nodes[i])
	}
	return hashes, nil
}

func (h *history) now() time.Time {
	return epoch.Add(time.Duration(len(h.entries)) * 1500 * time.Millisecond)
}

func (h *history) add(event ledger.Event) *Entry {
	n := int64(len(h.entries))
	event.Seq, event.Time = n+1, h.now()
	if h.state != "" {
		event.RequestID, event.State, event.Subject = requestID, h.state, strings.Repeat("5e", 16)
	}
	entry := ledger.Entry{Event: must.Get(event.Canonical())}
	if n > 0 {
		entry.Prev = h.entries[n-1].Hash
	}
	entry.Hash = ledger.Link(entry.Prev, entry.Event)
	h.nodes = append(h.nodes, must.Get(tlog.StoredHashes(n, entry.Hash[:], h))...)
	h.entries = append(h.entries, Entry{Entry: entry})
	return &h.entries[n]
}

func (h *history) receive(state string, receipt wire.Receipt, by ed25519.PrivateKey) {
	receipt.Version, receipt.ID, receipt.Time = wire.ReceiptVersion, fmt.Sprint("receipt-", len(h.entries)+1), h.now()
	receipt.SourceID, receipt.RequestID, h.state = sourceID, requestID, state
	signed := must.Get(wire.Sign(&receipt, by))
	entry := h.add(ledger.Event{Type: ledger.ReceiptType(string(receipt.Kind)), SourceID: sourceID, Receipt: &ledger.ReceiptRef{
		Digest: must.Get(ledger.ReceiptDigest(signed.Receipt)), Key: ledger.KeyFingerprint(by.Public().(ed25519.PublicKey)),
	}})
	entry.Receipt, entry.Signature = signed.Receipt, signed.Signature
}

func (h *history) checkpoint(size int64) []byte {
	checkpoint := ledger.Checkpoint{Origin: origin, Size: size, Root: ledger.Hash(must.Get(tlog.TreeHash(size, h)))}
	return must.Get(note.Sign(&note.Note{Text: checkpoint.Text()}, signer))
}

// evidence is all but the first entry.
func (h *history) evidence() Evidence {
	size := int64(len(h.entries))
	evidence := Evidence{Checkpoint: string(h.checkpoint(size))}
	for i, entry := range h.entries[1:] {
		for _, node := range must.Get(tlog.ProveRecord(size, int64(i+1), h)) {
			entry.Proof = append(entry.Proof, node[:])
		}
		evidence.Entries = append(evidence.Entries, entry)
	}
	return evidence
}

// vaulted is a ledger in which one request has settled.
func vaulted() *history {
	h, step := &history{}, wire.Step{Kind: wire.StepRefreshView, Target: "public.sales"}
	h.add(ledger.Event{Type: ledger.TenantCreated, Actor: "admin", LedgerKey: key})
	h.add(ledger.Event{Type: ledger.SourceKeysRegistered, SourceID: sourceID, SigningKey: workerKey.Public().(ed25519.PublicKey)})
	h.state = "QUEUED"
	h.add(ledger.Event{Type: ledger.ErasureRequested, Actor: "admin", DueAt: epoch})
	h.state = "EXECUTING"
	h.add(ledger.Event{Type: ledger.ErasureLeased, SourceID: sourceID})
	h.receive("EXECUTING", wire.Receipt{Kind: wire.KindErasure, Erasure: &wire.Erasure{
		Outcome: wire.Vaulted, Origin: wire.OriginRequest, Steps: []wire.Step{step}, SharedIdentifiers: []string{"phone"},
		Manifest: wire.Approval{Digest: "sha256:" + strings.Repeat("5c", 32), ApprovedBy: "आशा \"DPO\" <legal>", ApprovedAt: epoch.AddDate(0, -1, 0)},
		Parcels:  []wire.Parcel{{ID: "parcel-1", Rule: "companies_act", Citation: "Companies Act 2013, s.128(5)", Until: epoch.Add(7 * time.Second)}},
		Tables: []wire.TableResult{
			{Table: "public.addresses", Deleted: 1, Shared: 1},
			{Table: "public.invoices", Masked: 2, Vaulted: 2, Rules: []string{"companies_act"}},
		},
	}}, workerKey)
	h.receive("VAULTED", wire.Receipt{Kind: wire.KindStep, Step: &step}, workerKey)
	return h
}

var shred = wire.Receipt{Kind: wire.KindShred, Shred: &wire.Shred{ParcelID: "parcel-1", Rule: "companies_act", Cleanup: &wire.Cleanup{
	ParcelID: "parcel-1", BlindIndexRemoved: true, Tables: []wire.TableResult{{Table: "public.invoices", Deleted: 2}},
}}}

func shredded() *history {
	h := vaulted()
	h.receive("NOTICE_SENT", wire.Receipt{Kind: wire.KindNotice, Notice: &wire.Notice{Result: wire.NoticeLate, ShredAt: epoch.Add(7 * time.Second)}}, workerKey)
	h.receive("SHREDDED", shred, workerKey)
	return h
}

func (h *history) certificate() *Certificate {
	c := must.Get(Derive(h.evidence(), key))
	c.Organisation, c.IssuedAt, c.Sources[0].Name = "चाय & Co.", h.now(), "shop"
	c.Title, c.Summary, c.Notes = "A test vector", "No erasure took place.", []string{"Its keys are public."}
	return c
}

func sealed(c *Certificate, attached []byte) []byte {
	d := pdf.New(pdf.Info{Organisation: c.Organisation, Title: c.Title, Created: c.IssuedAt})
	d.Attach("certificate.json", "", attached)
	return must.Get(c.SealPDF(must.Get(d.Bytes()), signer))
}

// forged is signed by the ledger's own key, as a dishonest issuer could.
func forged(edit func(*Certificate)) []byte {
	c := shredded().certificate()
	edit(c)
	return must.Get(c.Sign(signer))
}

func published(name string) string { return filepath.Join("..", "..", "docs", "vectors", name) }

// TestThePublishedVectors holds the formats still. A vector is never replaced: every later release must verify it.
func TestThePublishedVectors(t *testing.T) {
	h := shredded()
	var export []byte
	for _, entry := range h.entries {
		export = append(append(export, must.Get(json.Marshal(entry.Entry))...), '\n')
	}
	valid := must.Get(h.certificate().Sign(signer))
	// after signs the facts of one more receipt, with the evidence of the same receipt under another state or key.
	after := func(receipt wire.Receipt, honestState string, by ed25519.PrivateKey) []byte {
		honest, dishonest := vaulted(), vaulted()
		honest.receive(honestState, receipt, workerKey)
		dishonest.receive("SHREDDED", receipt, by)
		c := honest.certificate()
		c.Evidence, c.State, c.Timeline[len(c.Timeline)-1].State = dishonest.evidence(), "SHREDDED", "SHREDDED"
		return must.Get(c.Sign(signer))
	}
	notice := wire.Receipt{Kind: wire.KindNotice, Notice: &wire.Notice{Result: wire.NoticeSent, ShredAt: epoch.Add(7 * time.Second)}}

	for name, vector := range map[string]struct {
		content []byte
		refusal string
	}{
		"ledger.key":           {content: []byte(key + "\n")},
		"ledger.jsonl":         {content: export},
		"checkpoint-6.txt":     {content: h.checkpoint(6)},
		"checkpoint-8.txt":     {content: h.checkpoint(8)},
		"consistency-6-8.json": {content: append(must.Get(json.Marshal([]tlog.Hash(must.Get(tlog.ProveTree(8, 6, h))))), '\n')},
		"receipt.json":         {content: append(must.Get(json.Marshal(wire.SignedReceipt{Receipt: h.entries[4].Receipt, Signature: h.entries[4].Signature}, jsontext.WithIndent("  "))), '\n')},

		"valid/vaulted.json":  {content: must.Get(vaulted().certificate().Sign(signer))},
		"valid/shredded.json": {content: valid},
		"valid/shredded.pdf":  {content: sealed(h.certificate(), valid)},

		"invalid/changed-field.json":    {bytes.Replace(valid, []byte(`"shop"`), []byte(`"crm"`), 1), "changed after"},
		"invalid/duplicate-field.json":  {bytes.Replace(valid, []byte("{"), []byte(`{"state": "HARD_DELETED",`), 1), "twice"},
		"invalid/changed-page.pdf":      {bytes.Replace(sealed(h.certificate(), valid), []byte("595.28"), []byte("295.28"), 1), "changed after"},
		"invalid/overstated-count.json": {forged(func(c *Certificate) { c.Sources[0].Tables[0].Deleted++ }), `"sources" does not follow`},
		"invalid/wrong-proof.json":      {forged(func(c *Certificate) { c.Evidence.Entries[3].Proof[0][0] ^= 1 }), "not proved to be in"},
		"invalid/no-shred-receipt.json": {after(notice, "NOTICE_SENT", workerKey), "do not bear out"},
		"invalid/unregistered-key.json": {after(shred, "SHREDDED", ed25519.NewKeyFromSeed(make([]byte, 32))), "not shown to be registered"},
	} {
		file, err := os.ReadFile(published(name))
		if err != nil && *addVectors {
			file, err = vector.content, os.WriteFile(published(name), vector.content, 0o644)
		}
		// A PDF's bytes depend on the release that set it, which is why it is sealed.
		if err != nil || !IsPDF(file) && !bytes.Equal(file, vector.content) {
			t.Errorf("%s is not what this release writes (%v)", name, err)
		}
		if filepath.Dir(name) != "." {
			wantVerdict(t, name, file, vector.refusal)
		}
	}
	older, newer := must.Get(ledger.OpenCheckpoint(h.checkpoint(6), key)), must.Get(ledger.OpenCheckpoint(h.checkpoint(8), key))
	if verified, err := ledger.Verify(bytes.NewReader(export), older, newer); err != nil || verified.Signed != 8 {
		t.Errorf("the export: %+v, %v", verified, err)
	}
}

// wantVerdict wants a file to verify if refusal is empty, and otherwise to fail with those words.
func wantVerdict(t *testing.T, what string, file []byte, refusal string) {
	t.Helper()
	if _, err := Verify(file, key); (err == nil) != (refusal == "") || err != nil && !strings.Contains(err.Error(), refusal) {
		t.Errorf("%s: got %v, want %q", what, err, refusal)
	}
}
