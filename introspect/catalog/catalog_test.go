package catalog

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/internal/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

const clinic = `
	CREATE DOMAIN short AS varchar(12) NOT NULL CHECK (VALUE <> '');
	CREATE DOMAIN handle AS short CHECK (VALUE ~ '^[a-z]');
	CREATE TYPE mood AS ENUM ('calm', 'cross');
	CREATE SCHEMA "Front Desk";
	CREATE TABLE "Front Desk".patients (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, handle handle, mood mood,
		email text, ward varchar(5) CHECK (ward IN ('a', 'b') AND id BETWEEN 1 AND 9), joined_on date,
		shout text GENERATED ALWAYS AS (upper(email)) STORED);
	CREATE UNIQUE INDEX ON "Front Desk".patients (lower(email));
	CREATE TABLE visits (patient_id int, day date, note text) PARTITION BY RANGE (day);
	CREATE TABLE visits_a PARTITION OF visits FOR VALUES FROM ('2020-01-01') TO ('2021-01-01');
	ALTER TABLE visits_a ADD FOREIGN KEY (patient_id) REFERENCES "Front Desk".patients ON DELETE CASCADE;
	CREATE TABLE notes (id int PRIMARY KEY, body text);
	CREATE TABLE notes_old () INHERITS (notes);
	CREATE TABLE voice_notes (audio bytea) INHERITS (notes);
	CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
	CREATE TRIGGER touch BEFORE UPDATE ON visits FOR EACH ROW EXECUTE FUNCTION touch('x');
	CREATE VIEW recent AS SELECT * FROM visits_a;
	CREATE MATERIALIZED VIEW digest AS SELECT note FROM recent;`

func read(t *testing.T, db *pgtest.DB) *Catalog {
	t.Helper()
	var catalog *Catalog
	if err := pgx.BeginFunc(t.Context(), db, func(tx pgx.Tx) (err error) {
		catalog, err = Read(t.Context(), tx)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return catalog
}

func TestRead(t *testing.T) {
	c := read(t, pgtest.New(t, clinic))
	var names []string
	for _, table := range c.Tables {
		names = append(names, table.Name)
	}
	patients, visits, notes := c.Table(`"Front Desk".patients`), c.Table("public.visits"), c.Table("public.notes")
	handle := patients.Column("handle")
	for _, check := range [][2]any{
		{names, `["Front Desk".patients public.digest public.notes public.visits public.voice_notes]`},
		{[]any{handle.Base, handle.MaxLength, handle.NotNull, len(handle.DomainChecks)}, "[character varying 12 true 2]"},
		{patients.Column("mood").EnumLabels, "[calm cross]"},
		{patients.Column("id").Generated + " " + patients.Column("shout").Generated, "identity upper(email)"},
		{[]any{patients.RowKey(), notes.RowKey(), visits.RowKey()}, "[[id] [] []]"},
		{[]any{patients.Indexes[1].Keys, patients.Indexes[1].Columns, patients.IsUnique([]string{"email"})}, "[[lower(email)] [email] false]"},
		{[]any{visits.ForeignKeys[0].Parent.Name, visits.ForeignKeys[0].OnDelete}, `["Front Desk".patients cascade]`},
		{[]any{len(visits.Triggers), visits.Triggers[0].Arguments, visits.HasSideEffects(), notes.HasSideEffects()}, "[1 [x] true false]"},
		{[]any{len(notes.Folded), notes.Heirs[0].Name}, "[1 public.voice_notes]"},
		{c.Table("public.digest").Reads[0].Name, "public.visits"},
		{[]any{visits.RecordDate().Name, patients.CreationDate().Name}, "[day joined_on]"},
	} {
		if got := fmt.Sprint(check[0]); got != check[1] {
			t.Errorf("got %s, want %s", got, check[1])
		}
	}
}

func TestFingerprintChangesOnlyWhenAnErasureCould(t *testing.T) {
	db := pgtest.New(t, clinic)
	for _, c := range []struct{ ddl, named string }{
		{"CREATE TABLE visits_b PARTITION OF visits FOR VALUES FROM ('2021-01-01') TO ('2022-01-01')", ""},
		{`ALTER TABLE visits_b ADD FOREIGN KEY (patient_id) REFERENCES "Front Desk".patients ON DELETE CASCADE`, ""},
		{"CREATE TABLE notes_older (CHECK (id < 5)) INHERITS (notes)", ""},
		{"CREATE INDEX ON visits (patient_id)", ""},
		{"VACUUM FULL notes", ""},
		{"ALTER TABLE notes ALTER body SET DEFAULT ''", ""},
		{`ALTER TABLE "Front Desk".patients RENAME CONSTRAINT patients_check TO sane`, ""},
		// As a restore does it: the constraint is made anew from its own printed definition.
		{`DO $$ BEGIN EXECUTE (SELECT 'ALTER TABLE "Front Desk".patients DROP CONSTRAINT sane, ADD ' || pg_get_constraintdef(oid)
			FROM pg_constraint WHERE conname = 'sane'); END $$`, ""},
		{"CREATE SCHEMA scratch; CREATE TABLE scratch.load (id int)", ""},
		{"CREATE TABLE scratch.copy (id int REFERENCES notes)", "+ table scratch.copy"},
		{"ALTER TABLE visits ADD phone text", "+ public.visits: column phone text"},
		{"ALTER TABLE visits ALTER phone TYPE varchar(9)", "- public.visits: column phone text"},
		{"ALTER TABLE visits ADD CHECK (phone <> '')", "+ public.visits: check (phone)"},
		{"CREATE UNIQUE INDEX ON notes (body)", "+ public.notes: unique (body)"},
		{"ALTER DOMAIN short ADD CHECK (VALUE <> 'x')", "column handle"},
		{"CREATE OR REPLACE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN OLD; END'", "trigger touch"},
		{"ALTER TABLE visits DISABLE TRIGGER touch", "- public.visits: trigger touch"},
		{"CREATE TRIGGER own AFTER DELETE ON visits_b FOR EACH ROW EXECUTE FUNCTION touch()", "+ public.visits: trigger calls public.touch"},
		{"CREATE RULE stay AS ON DELETE TO notes DO INSTEAD NOTHING", "rule stay on delete"},
		{"ALTER TABLE notes ENABLE ROW LEVEL SECURITY", "row security"},
		{"CREATE POLICY few ON notes USING (id > 1)", "policy few"},
		{"DROP MATERIALIZED VIEW digest", "- table public.digest"},
	} {
		before, stamp := read(t, db).Fingerprint([]string{"scratch"}), db.Text(StampQuery)
		db.Run(c.ddl)
		changes := before.Diff(read(t, db).Fingerprint([]string{"scratch"}))
		named := slices.ContainsFunc(changes, func(change Change) bool { return strings.Contains(change.String(), c.named) })
		if named != (c.named != "") {
			t.Errorf("%s gave %v, want %q", c.ddl, changes, c.named)
		}
		if db.Text(StampQuery) == stamp {
			t.Errorf("%s left the stamp alone", c.ddl)
		}
	}
	stamp := db.Text(StampQuery)
	db.Run("CREATE TEMP TABLE work (id int PRIMARY KEY); INSERT INTO notes VALUES (1); ANALYZE notes")
	if db.Text(StampQuery) != stamp {
		t.Error("ordinary work changed the stamp")
	}
}

func TestRowSecurityHidesRowsUnlessAPolicyShowsAll(t *testing.T) {
	db := pgtest.New(t, `CREATE TABLE notes (id int); ALTER TABLE notes ENABLE ROW LEVEL SECURITY; CREATE POLICY few ON notes USING (id > 1)`)
	worker := db.As("worker")
	for _, c := range []struct {
		ddl   string
		hides bool
	}{
		{"GRANT ALL ON notes TO worker", true},
		{"CREATE POLICY reads ON notes FOR SELECT TO worker USING (true)", true},
		{"CREATE POLICY all_rows ON notes TO worker USING (true)", false},
		{"CREATE POLICY but ON notes AS RESTRICTIVE USING (id < 9)", true},
	} {
		db.Run(c.ddl)
		if got := read(t, worker).Table("public.notes").HidesRows; got != c.hides {
			t.Errorf("after %s, HidesRows = %v", c.ddl, got)
		}
	}
	if read(t, db).Table("public.notes").HidesRows {
		t.Error("rows are hidden from the owner")
	}
}
