package manifest

import (
	"crypto/rand"
	"fmt"
	"strings"
	"testing"
	"time"

	"golang.org/x/mod/sumdb/note"
	"golang.org/x/text/encoding/unicode"
)

const sample = `# The library's manifest.
version: 1
subject:
  table: Members
  key: id
  identifiers: [{column: email, kind: email}]

tables:
  - table: public.members   # सदस्य
    masks:
      email: hmac
      phone: null
      "नाम": {mask: redact, review: "Is this a name?", confidence: 0.6}
      prefs: {mask: json, paths: [$.pin]}
  - table: '"Loans"'
    links:
      - kind: owned
        columns: [member_id]
        references: members
        review: Are these hers?

retention_rules:
  - preset: cgst
    if_has_data_in: ['"Loans"']
`

func mustParse(t *testing.T, text string) *Manifest {
	t.Helper()
	m, err := Parse([]byte(text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return m
}

func approved(t *testing.T, text string, signer note.Signer) string {
	t.Helper()
	text, err := mustParse(t, text).Approve(Stamp{By: "D. P. O.", At: time.Unix(1e9, 0), AcceptSuggestions: true, Signer: signer})
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestParse(t *testing.T) {
	m := mustParse(t, sample)
	rule := m.RetentionRules[0]
	got := fmt.Sprintln(m.Subject.Table, m.Subject.Key, m.Tables[0].Masks.Find("phone").Kind, m.Tables[1].Links[0].Line,
		rule.Name, rule.Keep, rule.From, rule.IfHasDataIn, m.Questions())
	if want := `public.members [id] null 17 cgst 72mo gst_return_due [public."Loans"] [{13 Is this a name? public.members} {20 Are these hers? public."Loans"}]` + "\n"; got != want {
		t.Errorf("got  %swant %s", got, want)
	}
}

func TestErrorsHaveALineAndACause(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{"  key: id", "  keys: id", `line 5: unknown key "keys"`},
		{"confidence: 0.6", "confidnce: 0.6", `line 13: unknown key "confidnce"`},
		{"  key: id\n", "", "line 4: `subject` needs `key`"},
		{"version: 1", "version: 2\nnovel: 1", "line 2: this build reads `version: 1` only"},
		{"phone: null", "phone:", "line 12: the mask of phone has no value"},
		{"phone: null", "phone: hash", `line 12: the mask of phone cannot be "hash"`},
		{"phone: null", "email: null", `line 12: "email" is already on line 11`},
		{"phone: null", "phone: fixed", "line 12: the fixed mask of phone needs a value"},
		{"$.pin", "pin", `line 14: an entry of ` + "`paths`"},
		{"preset: cgst", "keep: 8 years", "line 23: `keep`"},
		{"preset: cgst", "name: tax", "line 23: a retention rule needs"},
		{"kind: owned", "kind: owned\n        on_erase: keep", "line 17: `on_erase` and `masks` belong"},
		{"kind: owned", "kind: shared", "line 17: a row of public.members is a person"},
		{"\nretention_rules", "ignored: [{table: members, reason: x}]\nretention_rules", "line 21: public.members is already listed on line 9"},
		{"सदस्य", "\xe9", "line 9: the text is not Unicode"},
		{"सदस्य", "\u2028guards: {}", "line 9: there is an invisible"},
		{"\nretention_rules", "---\nretention_rules", "more than one YAML document"},
		{"key: id", "key: [id", "not valid YAML: line"},
		{"key: id", "key: &a [*a]", "line 5: aliases repeat"},
		{sample, "# nothing", "empty"},
		{sample, sample + strings.Repeat("#", MaxBytes), "8 MiB"},
		{sample, aliasBomb(), "aliases repeat"},
	} {
		if _, err := Parse([]byte(strings.Replace(sample, c.old, c.replacement, 1))); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func aliasBomb() string {
	text := "a0: &a0 [x]\n"
	for i := 1; i < 12; i++ {
		text += fmt.Sprintf("a%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 9))
	}
	return text
}

func TestApprovalKeepsTheTextAndNoticesEdits(t *testing.T) {
	if err := mustParse(t, sample).VerifyApproval(nil); err == nil {
		t.Error("a draft counts as approved")
	}
	if _, err := mustParse(t, sample).Approve(Stamp{By: "dpo"}); err == nil || !strings.Contains(err.Error(), "line 13: Is this a name?") {
		t.Errorf("open questions gave %v", err)
	}
	text := approved(t, sample, nil)
	if !strings.HasPrefix(text, strings.ReplaceAll(sample, "review:", "accepted:")) {
		t.Errorf("the text changed:\n%s", text)
	}
	if m := mustParse(t, text); m.VerifyApproval(nil) != nil || m.Approval.AcceptedSuggestions != 2 {
		t.Errorf("%v, %+v", m.VerifyApproval(nil), m.Approval)
	}
	if again := approved(t, text, nil); again != text {
		t.Errorf("approving again gave\n%s", again)
	}
	for _, edit := range [][2]string{
		{"hmac", "keep"}, {"D. P. O.", "C. E. O."}, {"suggestions: 2", "suggestions: 0"}, {"library's", "shop's"},
		{"\napproval", "guards: {max_per_hour: 5}\napproval"},
	} {
		edited := mustParse(t, strings.Replace(text, edit[0], edit[1], 1))
		if err := edited.VerifyApproval(nil); err == nil || !strings.Contains(err.Error(), "edited") {
			t.Errorf("%v gave %v", edit, err)
		}
	}
}

func TestEncodingsLoadTheSame(t *testing.T) {
	text := approved(t, sample, nil)
	variants := []string{"\uFEFF" + text, strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", " \n\n")}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(variants[1])
			variants = append(variants, encoded)
		}
	}
	for i, variant := range variants {
		if err := mustParse(t, variant).VerifyApproval(nil); err != nil {
			t.Errorf("variant %d: %v", i, err)
		}
	}
}

func TestSignedApproval(t *testing.T) {
	newKey := func() (note.Signer, note.Verifiers) {
		private, public, _ := note.GenerateKey(rand.Reader, "dpo")
		signer, _ := note.NewSigner(private)
		verifier, _ := note.NewVerifier(public)
		return signer, note.VerifierList(verifier)
	}
	signer, trusted := newKey()
	stranger, _ := newKey()
	signed := approved(t, sample, signer)
	if err := mustParse(t, signed).VerifyApproval(trusted); err != nil {
		t.Error(err)
	}
	_, signature, _ := strings.Cut(signed, "  signature")
	transplanted := approved(t, strings.Replace(sample, "hmac", "keep", 1), nil) + "  signature" + signature
	for _, text := range []string{approved(t, sample, nil), approved(t, sample, stranger), transplanted} {
		if mustParse(t, text).VerifyApproval(trusted) == nil {
			t.Errorf("trusted:\n%s", text)
		}
	}
}

// FuzzParse also holds Approve to its promise: what it writes loads, and verifies.
func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Add([]byte(aliasBomb()))
	f.Add([]byte(sample + "approval: {by: a, at: 2026-01-01T00:00:00Z, digest: x}\nschema: {a: [b]}\n..."))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Parse(data)
		if err != nil {
			return
		}
		text, err := m.Approve(Stamp{By: "dpo", At: time.Unix(1e9, 0), AcceptSuggestions: true})
		if err != nil {
			return
		}
		if err := mustParse(t, text).VerifyApproval(nil); err != nil {
			t.Errorf("%v\n%s", err, text)
		}
	})
}
