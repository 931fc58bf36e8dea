package introspect_test

import (
	"strings"
	"testing"
	"time"

	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/introspect"
)

const library = `
	CREATE TABLE users (id int PRIMARY KEY, email text NOT NULL, name text, nickname text);
	CREATE TABLE loans (id int PRIMARY KEY, user_id int NOT NULL REFERENCES users, checked_by int, note text);
	CREATE TABLE invoices (id int PRIMARY KEY, user_id int NOT NULL REFERENCES users, amount numeric);
	CREATE TABLE legal_holds (id int PRIMARY KEY, user_id int NOT NULL, reason text);
	CREATE TABLE press_list (id int PRIMARY KEY, email text);
	CREATE TABLE kiosks (id int PRIMARY KEY, floor int);
	CREATE TABLE searches (id int PRIMARY KEY, query text)`

// reviewedLibrary departs from a draft in every way that it can: a link, a satellite, a mask and a table are left out.
const reviewedLibrary = `# Reviewed with legal.
version: 1
subject:
  table: public.users
  key: id
  identifiers: [{column: email, kind: email}]
retention_rules:
  - {preset: companies_act, if_has_data_in: invoices} # per counsel
tables:
  # People.
  - table: users
    masks:
      email: {mask: fixed, value: gone@example.org}
      name: null # optional since 2019
      nickname: null # shown on the leaderboard
  - table: public.loans
    links: &borrower
      - {kind: owned, columns: [user_id], references: users}
  - table: public.invoices
    links: *borrower
satellite_targets:
ignored:
  - table: legal_holds
    reason: the legal team clears these by hand
  - table: press_list
    reason: journalists
  - {table: kiosks, reason: nothing links it to the subject}
  - {table: searches, reason: anonymous}
`

func approved(t *testing.T, m *manifest.Manifest) string {
	t.Helper()
	text, err := m.Approve(manifest.Stamp{By: "reviewer", At: time.Now(), AcceptSuggestions: true})
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func reviewed(t *testing.T) (*pgtest.DB, string) {
	db := pgtest.New(t, library)
	_, m := draft(t, db, "", reviewedLibrary)
	if questions := m.Questions(); len(questions) > 0 {
		t.Fatalf("a manifest written by hand only lacks its fingerprint, but got %v", questions)
	}
	return db, approved(t, m)
}

func TestATableCanChangeAndBeAcceptedAgain(t *testing.T) {
	db, text := reviewed(t)
	for _, column := range []string{"shelf", "aisle"} {
		db.Run("ALTER TABLE loans ADD COLUMN " + column + " int")
		_, m := draft(t, db, "", text)
		if questions := m.Questions(); len(questions) != 1 || strings.Count(questions[0].Text, "added column") != 1 || !strings.Contains(questions[0].Text, column) {
			t.Fatalf("after adding %s: %v", column, questions)
		}
		text = approved(t, m)
	}
}

func TestARerunWithoutChangesKeepsTheApproval(t *testing.T) {
	db, text := reviewed(t)
	db.Run("CREATE INDEX ON loans (user_id); INSERT INTO users VALUES (1, 'a@example.org')")
	result, m := draft(t, db, "users", text)
	if !result.Unchanged || result.Manifest != text || m.VerifyApproval(nil) != nil {
		t.Errorf("the manifest changed:\n%s", result.Manifest)
	}
}

func TestARerunAsksOnlyAboutWhatChanged(t *testing.T) {
	for name, c := range map[string]struct {
		migration, about string
		want             []string
	}{
		"a personal column": {"ALTER TABLE users ADD dob date", "users", []string{"users loses email:fixed/ name:null/ nickname:null/ dob:null/birth_date"}},
		"a new identifier": {
			"ALTER TABLE users ADD phone text; CREATE TABLE otps (phone text, code text)", "users otps otps",
			[]string{"users identifier phone phone", "otps satellite owned phone"},
		},
		"a new link": {
			"ALTER TABLE loans ADD approved_by int REFERENCES users", "loans",
			[]string{"loans mention approved_by -> users nullify", "no invoices mention"},
		},
		"a new foreign key": {"ALTER TABLE loans ADD FOREIGN KEY (checked_by) REFERENCES users", "loans", []string{"loans mention checked_by"}},
		"new books": {
			"CREATE TABLE refunds (id int PRIMARY KEY, invoice_id int NOT NULL REFERENCES invoices, amount numeric)", "companies_act refunds",
			[]string{"retain [invoices refunds] ?", "refunds owned invoice_id"},
		},
		"an ignored table gains an owner": {"ALTER TABLE searches ADD user_id int", "searches searches", []string{"searches owned user_id", "no searches ignored"}},
		"an overruled table changes":      {"ALTER TABLE legal_holds ADD placed_by int", "legal_holds", []string{"legal_holds ignored ?"}},
		"a child of an overruled table": {
			"CREATE TABLE hold_files (legal_hold_id int NOT NULL REFERENCES legal_holds)", "hold_files",
			[]string{"hold_files ignored ?", "legal_holds ignored\n"},
		},
		"a new shared parent": {
			"CREATE TABLE addresses (id int PRIMARY KEY, street text); ALTER TABLE users ADD address_id int REFERENCES addresses", "users addresses",
			[]string{"users shared address_id -> addresses", "addresses loses street"},
		},
		"a history trigger": {
			`CREATE TABLE trail (row_id int, was jsonb);
			 CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO trail VALUES (OLD.id, to_jsonb(OLD)); RETURN NULL; END';
			 CREATE TRIGGER t AFTER DELETE ON users FOR EACH ROW EXECUTE FUNCTION f()`, "users trail trail", []string{"trail owned row_id -> users"},
		},
		"a soft delete":     {"CREATE RULE r AS ON DELETE TO loans DO INSTEAD NOTHING", "loans", []string{"loans mask ?"}},
		"a harmless column": {"ALTER TABLE kiosks ADD lit boolean", "", []string{"kiosks ignored\n"}},
		"a tighter column":  {"ALTER TABLE users ALTER name SET NOT NULL", "users", []string{"users loses email:fixed/ name:redact/name"}},
		"a dropped column":  {"ALTER TABLE users DROP nickname", "users", []string{"users loses email:fixed/ name:null/\n"}},
		"dropped tables":    {"DROP TABLE invoices, kiosks", "users", []string{"no retain", "no invoices", "no kiosks"}},
		"a renamed table": {
			"ALTER TABLE invoices RENAME TO tax_invoices", "companies_act tax_invoices", []string{"retain [tax_invoices] ?", "tax_invoices owned"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			db, text := reviewed(t)
			db.Run(c.migration)
			result, m := draft(t, db, "", text)
			expect(t, m, append(c.want, "no press_list satellite", "no legal_holds owned", "no loans loses", "loans owned user_id")...)
			if !strings.Contains(c.migration, "checked_by") {
				expect(t, m, "no loans mention checked_by")
			}
			var about []string
			for _, question := range m.Questions() {
				about = append(about, strings.TrimPrefix(question.About, "public."))
			}
			if got := strings.Join(about, " "); got != c.about || m.Approval != nil || len(result.Changes) == 0 {
				t.Errorf("asked about %q, want %q, and no approval:\n%s", got, c.about, result.Manifest)
			}
			for _, comment := range []string{"# Reviewed with legal.", "# per counsel", "# People.", "# optional since 2019", "# shown on the leaderboard"} {
				if strings.Count(result.Manifest, comment) != 1 {
					t.Errorf("%s is not there once:\n%s", comment, result.Manifest)
				}
			}
			if again, _ := draft(t, db, "", approved(t, m)); !again.Unchanged {
				t.Errorf("a third run changed it again:\n%s", again.Manifest)
			}
		})
	}
}

func TestARerunLeavesTheOtherLinesOfADraftAlone(t *testing.T) {
	for _, schema := range []string{library, "CREATE TABLE users (id int PRIMARY KEY, email text); CREATE MATERIALIZED VIEW v AS TABLE users"} {
		db := pgtest.New(t, schema)
		before, _ := draft(t, db, "users", "")
		db.Run("ALTER TABLE users ADD active boolean")
		after, _ := draft(t, db, "users", before.Manifest)
		var rest strings.Builder
		for line := range strings.Lines(after.Manifest) {
			if !strings.Contains(line, "active boolean") {
				rest.WriteString(line)
			}
		}
		if rest.String() != before.Manifest {
			t.Errorf("before:\n%s\nafter:\n%s", before.Manifest, after.Manifest)
		}
	}
}

func TestAnIgnoredSchemaStaysOutOfThePlan(t *testing.T) {
	db, text := reviewed(t)
	db.Run("CREATE SCHEMA staging; CREATE TABLE staging.leads (email text, user_id int); ALTER TABLE kiosks ADD lit boolean")
	result, _ := draft(t, db, "", strings.Replace(text, "\nignored:\n", "\nignored:\n  - {schema: staging, reason: rebuilt nightly}\n", 1))
	if strings.Contains(result.Manifest, "staging.leads") {
		t.Error(result.Manifest)
	}
}

func TestDraftRefuses(t *testing.T) {
	db := pgtest.New(t, library, `CREATE TABLE "Member" (id int); CREATE MATERIALIZED VIEW v AS TABLE users`)
	for want, options := range map[string]introspect.Options{
		"--root":                             {},
		"not a table name":                   {Root: "a.b.c"},
		"no table public.people":             {Root: "people"},
		`did you mean 'public."Member"'`:     {Root: "Member"},
		"is a materialized view":             {Root: "v"},
		"left alone: line 2":                 {Root: "users", Previous: []byte("version: 1\nsubjct: {}")},
		"for public.users, not public.loans": {Root: "loans", Previous: []byte(reviewedLibrary)},
	} {
		if _, err := introspect.Draft(t.Context(), db.Pool, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
