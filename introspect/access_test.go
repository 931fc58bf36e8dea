package introspect_test

import (
	"strings"
	"testing"

	"github.com/vilop/vilop/internal/pgtest"
)

func TestTablesThatCannotBeSampledGoByTheirNames(t *testing.T) {
	owner := pgtest.New(t, `
		CREATE TABLE users (id int PRIMARY KEY, email text);
		CREATE TABLE locked (user_id int, phone text);
		CREATE TABLE private (user_id int);
		CREATE TABLE policed (user_id int);
		CREATE TABLE readable (user_id int, x text);
		INSERT INTO policed VALUES (1);
		INSERT INTO readable VALUES (1, '198.51.100.7');
		ALTER TABLE policed ENABLE ROW LEVEL SECURITY;
		CREATE POLICY p ON policed USING (user_id = current_setting('app.user')::int)`)
	db := owner.As("reader")
	owner.Run("GRANT SELECT ON users, locked, policed, readable TO reader")
	tx, err := owner.Begin(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = tx.Rollback(t.Context()) }()
	if _, err := tx.Exec(t.Context(), "LOCK locked"); err != nil {
		t.Fatal(err)
	}
	result, m := draft(t, db, "users", "")
	expect(t, m, "locked owned user_id", "locked loses phone", "private owned user_id", "policed owned user_id", "readable loses x:null/device")
	for _, want := range []string{"because it was locked", "because this role may not read it", "SQLSTATE 42704", "Row security can hide rows"} {
		if !strings.Contains(result.Manifest, want) {
			t.Errorf("no %q in\n%s", want, result.Manifest)
		}
	}
	db.Want("SHOW statement_timeout", "0")
}

func TestLargeTablesAreSampledAtBothEndsAndProbedByIndex(t *testing.T) {
	db := pgtest.New(t, `
		CREATE TABLE users (id int PRIMARY KEY, uuid uuid NOT NULL UNIQUE, email text);
		INSERT INTO users SELECT g, md5(g::text)::uuid FROM generate_series(1, 20000) g;
		CREATE TABLE beacons (who uuid, x text);
		INSERT INTO beacons SELECT md5(g::text)::uuid, CASE WHEN g > 11990 THEN '198.51.100.7' END FROM generate_series(9000, 12000) g;
		CREATE TABLE essays (author_id text);
		INSERT INTO essays SELECT g FROM generate_series(9000, 9200) g;
		CREATE TABLE imports (author_id int, trace uuid);
		INSERT INTO imports SELECT g, md5('x' || g)::uuid FROM generate_series(50000, 50200) g;
		CREATE TABLE orders (id int PRIMARY KEY, user_id int NOT NULL);
		CREATE TABLE attachments (record_type text, record_id int);
		INSERT INTO attachments SELECT CASE g WHEN 3000 THEN 'Order' ELSE 'User' END, g FROM generate_series(1, 6000) g;
		ANALYZE`)
	_, m := draft(t, db, "users", "")
	expect(t, m, "beacons owned who -> users uuid", "beacons loses x:null/device", "essays owned author_id -> users", "imports ignored",
		"attachments owned record_id -> orders record_type=[Order]")
}

func TestTheAdviceRunsAndThenNothingIsMissing(t *testing.T) {
	owner := pgtest.New(t, `
		CREATE SCHEMA "Crm";
		CREATE TABLE users (id int PRIMARY KEY, email text, phone text, address_id int);
		CREATE TABLE addresses (id int PRIMARY KEY, street text);
		CREATE TABLE stores (address_id int REFERENCES addresses);
		CREATE TABLE "Crm"."lead ""list""" (email text, mobile text);
		CREATE TABLE events (at date, properties jsonb) PARTITION BY RANGE (at);
		CREATE TABLE events_rest PARTITION OF events DEFAULT;
		INSERT INTO users VALUES (1);
		INSERT INTO events VALUES (NULL, '{"user_id": 1}');
		CREATE TABLE notes (user_id int NOT NULL);
		CREATE INDEX ON notes (user_id);
		ALTER TABLE notes ENABLE ROW LEVEL SECURITY;
		CREATE MATERIALIZED VIEW mailing AS SELECT email FROM users`)
	db := owner.As("worker")
	result, _ := draft(t, db, "users", "")
	for _, want := range []string{`GRANT USAGE ON SCHEMA "Crm"`, `GRANT SELECT ON "public"."stores"`, "CREATE POLICY", "ALTER MATERIALIZED VIEW", "SCHEMA vilop"} {
		if !strings.Contains(result.Grants, want) {
			t.Errorf("no %s in\n%s", want, result.Grants)
		}
	}
	result, _ = draft(t, owner, "users", "")
	if got := strings.Count(result.Indexes, "CREATE INDEX"); got != 7 || strings.Contains(result.Indexes, "notes") {
		t.Errorf("%d indexes:\n%s", got, result.Indexes)
	}
	for statement := range strings.Lines(result.Indexes) {
		owner.Run(statement)
	}
	result, _ = draft(t, db, "users", result.Manifest)
	owner.RunAsSuperuser(result.Grants)
	if result, _ = draft(t, db, "users", result.Manifest); result.Grants+result.Indexes != "" {
		t.Errorf("still missing:\n%s%s", result.Grants, result.Indexes)
	}
}

func TestTheGrantsCoverWhatTriggersDo(t *testing.T) {
	owner := pgtest.New(t, `
		CREATE SCHEMA ops;
		CREATE TABLE users (id int PRIMARY KEY, email text);
		CREATE TABLE ops.history (id serial, row_id int, old_row jsonb);
		CREATE TABLE totals (name text PRIMARY KEY, n int);
		CREATE TABLE settings (step int);
		CREATE TABLE sealed (at date);
		CREATE FUNCTION record() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
			INSERT INTO ops.history (row_id, old_row) VALUES (OLD.id, to_jsonb(OLD));
			INSERT INTO totals SELECT 'gone', step FROM settings ON CONFLICT (name) DO UPDATE SET n = totals.n + 1;
			RETURN NULL;
		END $$;
		CREATE FUNCTION seal() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER AS $$ BEGIN INSERT INTO sealed VALUES (now()); RETURN NULL; END $$;
		CREATE TRIGGER record AFTER DELETE ON users FOR EACH ROW EXECUTE FUNCTION record();
		CREATE TRIGGER seal AFTER DELETE ON users FOR EACH ROW EXECUTE FUNCTION seal();
		INSERT INTO users VALUES (1)`)
	worker := owner.As("worker")
	result, _ := draft(t, owner, "users", "")
	result, _ = draft(t, worker, "users", result.Manifest)
	owner.RunAsSuperuser(result.Grants)
	worker.Run("DELETE FROM users")
	owner.Want("SELECT count(*), has_table_privilege('worker', 'sealed', 'SELECT, INSERT')::text FROM ops.history", "1|false")
	if result, _ = draft(t, worker, "users", result.Manifest); result.Grants != "" {
		t.Errorf("still missing:\n%s", result.Grants)
	}
}

func TestAnOwnerWhoIsNoSuperuserCanHandOverAViewAndStillReadIt(t *testing.T) {
	db := pgtest.New(t)
	admin, worker := db.As("view_admin"), db.As("view_worker")
	db.RunAsSuperuser(`ALTER ROLE view_admin CREATEROLE; CREATE SCHEMA shop AUTHORIZATION view_admin; CREATE SCHEMA vilop AUTHORIZATION view_worker;
		DO $$ BEGIN -- from version 16 this comes with creating the role
			IF current_setting('server_version_num')::int >= 160000 THEN EXECUTE 'GRANT view_worker TO view_admin WITH ADMIN TRUE, INHERIT FALSE, SET FALSE'; END IF;
		END $$`)
	admin.Run("CREATE TABLE shop.users (id int PRIMARY KEY, email text); CREATE MATERIALIZED VIEW shop.mailing AS SELECT email FROM shop.users")
	result, _ := draft(t, worker, "shop.users", "")
	admin.Run(result.Grants + "INSERT INTO shop.users VALUES (1)")
	worker.Run("REFRESH MATERIALIZED VIEW shop.mailing")
	admin.Want("SELECT count(*), has_schema_privilege('vilop', 'USAGE')::text, has_schema_privilege('view_worker', 'shop', 'CREATE')::text FROM shop.mailing", "1|false|false")
}

func TestOddNamesStayText(t *testing.T) {
	db := pgtest.New(t, `
		CREATE TABLE "<script>: #x" ("null" int PRIMARY KEY, "email: a" text, "नाम" text, "_" text, "1" text, U&"a\000Ab\2028" text);
		CREATE TABLE "' {x}" ("no" int NOT NULL REFERENCES "<script>: #x", "~" text, "review" text, "_id" int, "_type" text, "by" int);
		CREATE TABLE "_" ();
		CREATE TABLE "2" ("2_id" int, "__id" int, email text);
		CREATE MATERIALIZED VIEW U&"v\000Aversion: 2" AS TABLE "' {x}"`)
	result, m := draft(t, db, `"<script>: #x"`, "")
	if len(m.Tables[0].Masks) != 5 || m.Tables[0].Masks[4].Column != "a\nb\u2028" || m.Subject.Key[0] != "null" || m.Tables[1].Links[0].Columns[0] != "no" {
		t.Error(result.Manifest)
	}
	if page := string(result.Report); strings.Contains(page, "<script") || !strings.Contains(page, "&lt;script&gt;") || strings.Contains(page, "http") && strings.Contains(page, "://") {
		t.Error(page)
	}
	db.Run(`ALTER TABLE "' {x}" ADD "true" text`)
	if _, m = draft(t, db, "", approved(t, m)); m.Tables[1].Masks.Find("true") == nil {
		t.Error(m.Text())
	}
}

func TestKeysThatAreDataAreNotPrinted(t *testing.T) {
	db := pgtest.New(t, `
		CREATE TABLE users (id int PRIMARY KEY, email text);
		CREATE TABLE rosters (doc jsonb, subject_type text, subject_id int);
		INSERT INTO users VALUES (1, 'kavya@example.org');
		INSERT INTO rosters VALUES ('{"kavyamenon": {"email": "kavya@example.org", "user_id": 1}}', 'kavyamenon.user', 1)`)
	result, m := draft(t, db, "users", "")
	expect(t, m, "rosters satellite owned doc contains email")
	if strings.Contains(result.Manifest+string(result.Report), "kavya") {
		t.Error(result.Manifest)
	}
}

func TestSubjectKeysAndTablesThatCannotBeErased(t *testing.T) {
	db := pgtest.New(t, `
		CREATE TABLE by_email (email text PRIMARY KEY, ref uuid NOT NULL UNIQUE);
		CREATE TABLE only_email (email text PRIMARY KEY);
		CREATE TABLE keyless (name text, id int, email text);
		CREATE TABLE vips (perks text) INHERITS (keyless)`)
	db.RunAsSuperuser(`CREATE FOREIGN DATA WRAPPER w; CREATE SERVER s FOREIGN DATA WRAPPER w; CREATE FOREIGN TABLE remote (email text) SERVER s`)
	for root, want := range map[string][]string{
		"by_email":   {"subject by_email [ref]\n", "by_email loses email:hmac", "remote ignored ?"},
		"only_email": {"subject only_email [email] ?", "only_email loses email:hmac"},
		"keyless":    {"subject keyless [id] ?", "vips ignored ?"},
	} {
		_, m := draft(t, db, root, "")
		expect(t, m, want...)
	}
}
