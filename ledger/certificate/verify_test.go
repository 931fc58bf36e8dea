package certificate

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/ledger"
)

// mutate calls try with each change to one place in a JSON value. set replaces the value in its parent.
func mutate(value any, set func(any), try func()) {
	var changes []any
	switch v := value.(type) {
	case map[string]any:
		for name, child := range v {
			mutate(child, func(to any) { v[name] = to }, try)
		}
		v["added"] = nil
		try()
		delete(v, "added")
		for _, name := range slices.Collect(maps.Keys(v)) {
			child := v[name]
			delete(v, name)
			try()
			v[name] = child
		}
	case []any:
		for i, child := range v {
			mutate(child, func(to any) { v[i] = to }, try)
		}
		changes = []any{v[1:], append(slices.Clone(v), v[0])}
	case string:
		changes = []any{v + "\n", "A" + v}
	case float64:
		changes = []any{v + 1}
	case bool:
		changes = []any{!v}
	}
	for _, change := range changes {
		set(change)
		try()
		set(value)
	}
}

func TestEveryChangeToTheJSONIsRefused(t *testing.T) {
	t.Parallel()
	var document any
	if err := json.Unmarshal(must.Get(vaulted().certificate().Sign(signer)), &document); err != nil {
		t.Fatal(err)
	}
	tried := 0
	mutate(document, nil, func() {
		tried++
		file := must.Get(json.Marshal(document))
		if _, err := Verify(file, key); err == nil {
			t.Errorf("this passed: %s", file)
		}
	})
	if tried < 400 {
		t.Errorf("only %d changes were tried", tried)
	}
	wantVerdict(t, "reordered, without spaces", must.Get(json.Marshal(document)), "")
}

func TestEveryChangeToThePDFIsRefused(t *testing.T) {
	t.Parallel()
	c := vaulted().certificate()
	file := sealed(c, must.Get(c.Sign(signer)))
	wantVerdict(t, "as issued", file, "")
	for i := range file {
		if i%211 == 0 || i > len(file)-250 {
			file[i] ^= 1
			if _, err := Verify(file, key); err == nil {
				t.Errorf("byte %d of %d may be changed", i, len(file))
			}
			file[i] ^= 1
		}
	}
	update := "9 0 obj\n<< >>\nendobj\nstartxref\n9\n%%EOF\n"
	wantVerdict(t, "an incremental update", slices.Concat(file, []byte(update)), "nothing vouches for its pages")
	wantVerdict(t, "the seal again after it", slices.Concat(file, []byte(update), sealPattern.Find(file)), "changed after")
	wantVerdict(t, "a forgery attached", sealed(c, forged(func(c *Certificate) { c.State = "HARD_DELETED" })), `"state" does not follow`)
	wantVerdict(t, "a bomb attached", sealed(c, make([]byte, MaxBytes+1)), "larger than")
}

func TestTheIssuerCannotOutrunItsEvidence(t *testing.T) {
	t.Parallel()
	without := func(i int) func(*Certificate) {
		return func(c *Certificate) { c.Evidence.Entries = slices.Delete(c.Evidence.Entries, i, i+1) }
	}
	for refusal, edit := range map[string]func(*Certificate){
		`"request_id" does not`:      func(c *Certificate) { c.RequestID = sourceID },
		`"timeline" does not`:        func(c *Certificate) { c.Timeline[0].Time = epoch },
		`"sources" does not`:         func(c *Certificate) { c.Sources[0].Parcels[0].SeparateKey = true },
		"not shown to be registered": without(0),
		"first entry":                without(1),
		"out of turn":                without(3),
		"not shown to have finished": without(4),
		"do not bear out":            func(c *Certificate) { c.Evidence.Entries = nil },
		"out of order":               func(c *Certificate) { c.Evidence.Entries[2] = c.Evidence.Entries[1] },
		"if, and only if":            func(c *Certificate) { c.Evidence.Entries[3].Receipt = nil },
		"not the one that":           func(c *Certificate) { c.Evidence.Entries[3].Receipt = c.Evidence.Entries[4].Receipt },
		"signature does not match":   func(c *Certificate) { c.Evidence.Entries[3].Signature[0] ^= 1 },
		"was edited":                 func(c *Certificate) { c.Evidence.Entries[1].Prev = ledger.Hash{} },
		"checkpoint was changed": func(c *Certificate) {
			c.Evidence.Checkpoint = strings.Replace(c.Evidence.Checkpoint, "\n8\n", "\n9\n", 1)
		},
		"this release reads": func(c *Certificate) { c.Format = "vilop-certificate-v99" },
	} {
		wantVerdict(t, refusal, forged(edit), refusal)
	}
}

func TestMalformedFilesAndKeysGetAClearRefusal(t *testing.T) {
	t.Parallel()
	valid := must.Get(vaulted().certificate().Sign(signer))
	for file, refusal := range map[string]string{
		"": "neither", "[]": "neither", string(valid) + "{}": "neither", strings.Repeat(`{"a":`, 20000): "neither",
		"null": "not a certificate", `{"format": 1}`: "not a certificate", "%PDF-": "seal", strings.Repeat(" ", MaxBytes+1): "larger than",
	} {
		wantVerdict(t, file[:min(len(file), 20)], []byte(file), refusal)
	}
	_, other := keyFrom(9)
	for given, refusal := range map[string]string{other: "not among those given", "a+b+c": "not a note verifier key"} {
		if _, err := Verify(valid, given); !strings.Contains(fmt.Sprint(err), refusal) {
			t.Errorf("with the key %s: %v", given, err)
		}
	}
}

// FuzzVerify holds that whatever passes says what was signed.
func FuzzVerify(f *testing.F) {
	want := must.Get(canonical(shredded().certificate()))
	f.Add(must.Get(os.ReadFile(published("valid/shredded.json"))))
	f.Add(must.Get(os.ReadFile(published("valid/shredded.pdf"))))
	f.Fuzz(func(t *testing.T, file []byte) {
		if got, err := Verify(file, key); err == nil && !bytes.Equal(must.Get(canonical(got)), want) {
			t.Errorf("a forgery passed: %+v", got)
		}
	})
}

// FuzzSigned signs whatever it is given, and so reaches the checks behind the signature. No row count may come of it
// that the worker did not sign.
func FuzzSigned(f *testing.F) {
	honest := shredded().certificate()
	f.Add(must.Get(canonical(honest)))
	f.Fuzz(func(t *testing.T, body []byte) {
		if (*jsontext.Value)(&body).Canonicalize() != nil || len(body) < 3 || body[0] != '{' {
			return
		}
		signature := must.Get(json.Marshal(must.Get(signer.Sign(slices.Concat([]byte(jsonPrefix), body)))))
		got, err := Verify(slices.Concat([]byte(`{"signature":`), signature, []byte(","), body[1:]), key)
		if err == nil && fmt.Sprint(got.RequestID, got.Sources[0].Tables) != fmt.Sprint(requestID, honest.Sources[0].Tables) {
			t.Errorf("a forgery passed: %+v", got)
		}
	})
}
