package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/vilop/vilop/ledger/certificate"
)

// newAuditor works in a copy of the published vectors.
func newAuditor(t *testing.T) (o *operator, read func(string) string) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../../docs/vectors")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	return &operator{t: t}, func(name string) string {
		content, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		return string(content)
	}
}

func TestAnAuditorVerifiesCertificates(t *testing.T) {
	o, read := newAuditor(t)
	const verify = "certificate verify --key ledger.key "
	o.run(verify+"valid/vaulted.json", "public.invoices: 2 masked, 2 vaulted (companies_act)")
	o.run(verify+"valid/shredded.pdf", "the PDF's pages and")
	o.run("certificate verify valid/shredded.json --key "+read("ledger.key"), "key shredded at 2027-05-13T04:30:10Z")
	windows, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(read("valid/vaulted.json"), "\n", "\r\n"))
	o.save("windows.json", windows)
	o.run(verify+"windows.json", "चाय & Co.")

	invalid, _ := filepath.Glob("invalid/*")
	for _, file := range append(invalid, "ledger.jsonl") {
		o.refused(verify+file, "does not verify")
	}
	o.refused(verify+"absent.pdf", "no such file")
	o.refused("certificate verify valid/vaulted.json", `"key" not set`)
}

func TestAVerifiedCertificateSaysWhomItIsAboutAndWhatIsOnlyStated(t *testing.T) {
	o, read := newAuditor(t)
	c, err := certificate.Verify([]byte(read("valid/vaulted.json")), strings.TrimSpace(read("ledger.key")))
	if err != nil {
		t.Fatal(err)
	}
	o.run("certificate verify --key ledger.key valid/vaulted.json", "pseudonym is "+c.Subject+".")
	o.run("certificate verify --key ledger.key valid/vaulted.json", "names, and that no source or entry is missing")
}

func TestKeysAreTakenAsTheyAreServed(t *testing.T) {
	o, read := newAuditor(t)
	const verify = "ledger verify --key keys.json --checkpoint checkpoint-8.txt ledger.jsonl"
	o.save("keys.json", `{"origin":"o","keys":[{"key":"`+strings.TrimSpace(read("ledger.key"))+`","created_at":"2027-05-13T04:30:00Z"}]}`)
	o.run(verify, "OK: 8 entries")
	o.run("certificate verify --key keys.json valid/vaulted.json", "OK:")
	for _, content := range []string{"", `{"title":"Unauthorized"}`, "<html>"} {
		o.save("keys.json", content)
		o.refused(verify, "--key must give verifier keys")
	}
}

func TestAnAuditorVerifiesAgainstAnchors(t *testing.T) {
	o, read := newAuditor(t)
	const verify = "ledger verify --key ledger.key --checkpoint "
	origin, _, _ := strings.Cut(read("ledger.key"), "+")
	own := filepath.Join("anchors", filepath.Base(origin))
	for _, folder := range []string{own, "anchors/another"} {
		if err := os.MkdirAll(folder, 0o700); err != nil {
			t.Fatal(err)
		}
	}
	o.save("anchors/another/1.checkpoint", "of another ledger")
	o.refused(verify+"anchors ledger.jsonl", "no .checkpoint file")
	o.save(own+"/6.checkpoint", read("checkpoint-6.txt"))
	o.save(own+"/8.checkpoint", read("checkpoint-8.txt"))
	o.run(verify+"anchors ledger.jsonl", "All 2 checkpoints agree")
	o.run(verify+own+" ledger.jsonl", "OK: 8 entries")

	o.save("cut.jsonl", strings.Join(strings.SplitAfter(read("ledger.jsonl"), "\n")[:6], ""))
	o.refused(verify+"checkpoint-6.txt --checkpoint anchors cut.jsonl", "entry 7: it is missing")
	o.save(own+"/8.checkpoint", "x"+read("checkpoint-8.txt"))
	o.refused(verify+"anchors ledger.jsonl", "8.checkpoint")
}

func TestAnOperatorNamesTheOrganisation(t *testing.T) {
	o := newOperator(t)
	o.run("migrate", "up to date")
	o.refused("tenant create acme --organisation "+strings.Repeat("க", 201), "1 to 200 characters")
	o.run("tenant create acme --cooldown 7d --organisation চায়", "চায়")
	o.run("tenant set acme --organisation चाय", "7d")
	o.run("tenant set acme --cooldown 1d", "चाय")
	o.refused("tenant set acme --organisation a\u202eb", "one line")
	o.refused("serve --anchor s3://evidence", "needs a retention")
	o.refused("serve --anchor dir:/dev/null/anchors", "cannot hold anchors")
}
