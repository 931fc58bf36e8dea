package main

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"golang.org/x/mod/sumdb/note"

	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/pgtest"
)

// reviewStep runs a command, and returns its output after checking its exit code and that it says want.
func reviewStep(t *testing.T, code int, want string, args ...string) string {
	t.Helper()
	var out bytes.Buffer
	if got := execute(t.Context(), args, nil, &out, &out); got != code || !strings.Contains(out.String(), want) {
		t.Fatalf("%v exited %d, want %d and %q:\n%s", args, got, code, want, &out)
	}
	return out.String()
}

func TestDraftApproveAndRedraft(t *testing.T) {
	db := pgtest.New(t, "CREATE TABLE users (id int PRIMARY KEY, email text); CREATE TABLE leads (email text)")
	t.Chdir(t.TempDir())
	t.Setenv("VILOP_DB", db.URL)
	reviewStep(t, 0, "Open questions: 1", "introspect", "--root", "users", "--out", "real.yml")
	if page, _ := os.ReadFile("real.review.html"); !bytes.Contains(page, []byte("<svg")) {
		t.Error("there is no report")
	}
	if os.Chmod("real.yml", 0o640) != nil || os.Symlink("real.yml", defaultManifestPath) != nil {
		t.Fatal("the manifest was not written")
	}

	reviewStep(t, 1, "public.leads\n    A row whose email", "approve", "--by", "Meera")
	public := reviewStep(t, 0, "meera+", "approve", "keygen", "--name", "meera", "--out", "meera.key")
	reviewStep(t, 1, "file exists", "approve", "keygen", "--name", "meera", "--out", "meera.key")
	reviewStep(t, 1, "one word", "approve", "keygen", "--name", "Meera Nair", "--out", "other.key")
	reviewStep(t, 1, "not a private signing key", "approve", "--by", "Meera", "--accept-suggestions", "--sign-key", "real.yml")
	reviewStep(t, 0, "accepted unreviewed: 1", "approve", "--by", "Meera", "--accept-suggestions", "--sign-key", "meera.key")
	verifier, err := note.NewVerifier(strings.TrimSpace(public))
	if err != nil {
		t.Fatal(err)
	}
	verify := func() error {
		m, err := manifest.Load("real.yml")
		if err != nil {
			t.Fatal(err)
		}
		return m.VerifyApproval(note.VerifierList(verifier))
	}
	reviewStep(t, 0, `CREATE INDEX CONCURRENTLY ON "public"."leads"`, "introspect", "--sql", "--report", "none")
	if err := verify(); err != nil {
		t.Error(err)
	}

	db.Run("ALTER TABLE users ADD dob date")
	reviewStep(t, 0, "+ public.users: column dob date", "introspect")
	if info, _ := os.Stat("real.yml"); verify() == nil || info.Mode() != 0o640 {
		t.Errorf("the file is still approved, or its mode is now %v", info.Mode())
	}
}

func TestIntrospectLosesNoFile(t *testing.T) {
	db := pgtest.New(t, "CREATE TABLE users (id int PRIMARY KEY)")
	t.Chdir(t.TempDir())
	const notes = "my notes: [unfinished"
	if err := os.WriteFile("notes.yml", []byte(notes), 0o644); err != nil {
		t.Fatal(err)
	}
	for want, args := range map[string][]string{
		"left alone":           {"--out", "notes.yml"},
		"the same file":        {"--out", "notes.yml", "--report", "./notes.yml"},
		"not a manifest file":  {"--out", "."},
		"write missing/m.yml":  {"--out", "missing/m.yml"},
		"not a PostgreSQL URL": {"--db", "postgres://u:hunter2@:x"},
	} {
		if out := reviewStep(t, 1, want, append([]string{"introspect", "--db", db.URL, "--root", "users"}, args...)...); strings.Contains(out, "hunter2") {
			t.Error(out)
		}
	}
	files, _ := os.ReadDir(".")
	if now, _ := os.ReadFile("notes.yml"); string(now) != notes || len(files) != 1 {
		t.Errorf("left %v, with %q", files, now)
	}
}

func TestAHandWrittenManifestIsCompletedBeforeItIsApproved(t *testing.T) {
	db := pgtest.New(t, "CREATE TABLE users (id int PRIMARY KEY)")
	t.Chdir(t.TempDir())
	t.Setenv("VILOP_DB", db.URL)
	t.Setenv("VILOP_MANIFEST", "mine.yml")
	write := func(text string) {
		if err := os.WriteFile("mine.yml", []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	const text = "version: 1\nsubject: {table: public.users, key: id}\ntables:\n  - table: public.users\n"
	write(text + "    accepted: Is this right?\n    review: Is it still?\nschema: {}\n")
	reviewStep(t, 1, "line 6: this `review` cannot become `accepted`", "approve", "--by", "Meera", "--accept-suggestions")
	write(text)
	reviewStep(t, 1, "mine.yml has no `schema`", "approve", "--by", "Meera")
	reviewStep(t, 0, "Wrote mine.yml", "introspect")
	reviewStep(t, 0, "Approved mine.yml", "approve", "--by", "Meera", "--accept-suggestions")
	reviewStep(t, 0, "fits the database", "check")
	reviewStep(t, 0, "Wrote other.yml", "introspect", "--root", "users", "--out", "other.yml")
}

func TestADraftOfTablesThatWereNotReadSaysSo(t *testing.T) {
	db := pgtest.New(t, "CREATE TABLE users (id int PRIMARY KEY); CREATE TABLE events (payload jsonb)")
	t.Chdir(t.TempDir())
	t.Setenv("VILOP_DB", db.As("worker").URL)
	reviewStep(t, 0, "may not read 2 of the tables, such as public.events", "introspect", "--root", "users", "--out", "blind.yml")
	if out := reviewStep(t, 0, "Wrote", "introspect", "--root", "users", "--db", db.URL); strings.Contains(out, "WARNING") {
		t.Error(out)
	}
	db.Run("CREATE TABLE visits (payload jsonb)")
	reviewStep(t, 0, "may not read 1 of the tables, such as public.visits", "introspect")
}
