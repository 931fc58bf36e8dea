package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/introspect"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func compile(t *testing.T, db *pgtest.DB, manifest string) (p *Plan, err error) {
	t.Helper()
	m := fixture.Approved(t, db, manifest)
	err = pgx.BeginFunc(t.Context(), db, func(tx pgx.Tx) error {
		p, err = Compile(t.Context(), tx, m)
		return err
	})
	return p, err
}

func TestProblemsNameTheirPlaceAndRemedy(t *testing.T) {
	db := pgtest.New(t, fixture.People, fixture.Invoices, `
		CREATE TABLE regions (code text PRIMARY KEY); ALTER TABLE invoices ADD region text REFERENCES regions, ADD tags text[];
		CREATE MATERIALIZED VIEW names AS SELECT name FROM users`)
	const good = fixture.Subject + fixture.InvoicesEntry + fixture.CompaniesAct + "ignored: [{table: regions, reason: places}]\n"
	if p, err := compile(t, db, good); err != nil || len(p.Views) != 1 {
		t.Fatal(err)
	}
	for _, c := range []struct{ old, replacement, want string }{
		{"ignored: [{table: regions, reason: places}]", "", "public.regions is not in the manifest"},
		{"table: invoices", "table: invoice", "line 8: there is no table public.invoice"},
		{"table: invoices", "table: names", "line 8: public.names is a materialized view"},
		{"key: id", "key: uid", "line 3: public.users has no column uid"},
		{"columns: user_id", "columns: [user_id, id]", "line 9: the primary key of public.users does not match"},
		{"columns: user_id", "columns: tags", "line 9: a link cannot go through an array"},
		{"columns: user_id", "columns: buyer, path: $.a", "line 9: `path` needs a json"},
		{"references: users", "references: regions", "line 9: public.regions is not under `tables`"},
		{"kind: owned", "kind: mention, on_erase: nullify", "line 9: public.invoices (user_id) cannot take `on_erase: nullify`"},
		{"kind: owned", "kind: mention", "line 13: no row of public.invoices can be hers"},
		{"buyer: redact", "user_id: random", "line 10: user_id links public.invoices to its parent"},
		{"buyer: redact", "region: redact", "line 10: region of public.invoices has a foreign key"},
		{"buyer: redact}", "buyer: redact}\n    date_column: buyer", "line 8: `date_column` must be a date"},
		{"email: hmac", "email: null", "line 6: public.users: the mask null does not fit email: it cannot be NULL"},
		{"email: hmac", "email: redact", "line 6: public.users: the mask redact does not fit email: it is unique"},
		{", phone: null", "", "line 3: the identifier phone needs a mask"},
		{"ignored", "satellite_targets: [{table: invoices, lookup_column: buyer, identifier: pan}]\nignored", "line 14: set `identifier`"},
		{"ignored", "guards: {eligible_when: deleted_at < now()}\nignored", `check the guards does not prepare: column "deleted_at" does not exist`},
		{"ignored", "guards: {eligible_when: 'true); DROP TABLE users; --'}\nignored", "check the guards does not prepare"},
		{"ignored", "inactivity: {after: 3y, last_active: seen_at}\nignored", `column "seen_at" does not exist`},
	} {
		_, err := compile(t, db, strings.Replace(good, c.old, c.replacement, 1))
		if unfit, ok := errors.AsType[*Unfit](err); !ok || !strings.Contains(strings.Join(unfit.Lines(), "\n"), c.want) {
			t.Errorf("%s gave %v, want %s", c.replacement, err, c.want)
		}
	}

	worker := db.As("worker")
	db.Run("GRANT SELECT, UPDATE, DELETE ON users TO worker; GRANT SELECT ON invoices TO worker; ALTER TABLE users ENABLE ROW LEVEL SECURITY")
	_, err := compile(t, worker, good)
	for _, want := range []string{"GRANT UPDATE, DELETE ON public.invoices TO worker", "row security on public.users", "public.names may hold her data"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// TestLookupsFindEverySpellingThroughAnIndex counts the rows that the query reads: a scan would read them all.
func TestLookupsFindEverySpellingThroughAnIndex(t *testing.T) {
	db := pgtest.New(t, fixture.People, "CREATE EXTENSION citext; CREATE COLLATION english (provider = icu, locale = 'en');"+
		"CREATE COLLATION loose (provider = icu, locale = 'en@colAlternate=shifted')")
	spellings := map[string][]string{
		"email": {"meera@example.org", "MEERA@EXAMPLE.ORG", "meeRa@example.org", "meera@example.orG", "  Meera@example.org", "meera@example.org\r\n", "\tmeera@example.org "},
		"phone": {"9876500001", "+919876500001", "+91 98765 00001", "(+91) 98765-00001", "098765 00001", " 9876500001 ", "0091.9876500001", "987650000-1"},
	}
	normals := map[string]string{"email": "meera@example.org", "phone": "+919876500001"}
	fillers := map[string]string{"email": "md5(g::text) || '@example.org'", "phone": "'+91' || 6000000000 + g * 7919::bigint"}
	for _, c := range []struct{ kind, column, index string }{
		{"email", "text", "v"},
		{"email", "varchar(80)", "lower(v)"},
		{"email", "text", "lower(trim(v))"},
		{"email", "text COLLATE english", "v"},
		{"email", "text COLLATE english", "v text_pattern_ops"},
		{"email", "text COLLATE loose", "lower(v)"},
		{"email", "citext", "v"},
		{"email", "varchar(80)", "advised"},
		{"phone", "text", "v"},
		{"phone", "varchar(20) COLLATE english", "v"},
		{"phone", "text COLLATE loose", "v"},
		{"phone", "text", "advised"},
	} {
		db.Run(fmt.Sprintf("DROP TABLE IF EXISTS t; CREATE TABLE t (v %s, filler char(400) DEFAULT ''); INSERT INTO t SELECT %s FROM generate_series(1, 15000) g",
			c.column, fillers[c.kind]))
		db.Run("INSERT INTO t SELECT unnest($1::text[])", spellings[c.kind])
		manifest := fixture.Subject + "satellite_targets: [{table: t, lookup_column: v, identifier: " + c.kind + "}]"
		create := "CREATE INDEX ON t (" + c.index + ")"
		if p, err := compile(t, db, manifest); err != nil || p.Satellites[0].Rows.Indexed {
			t.Fatalf("%+v: without an index: %v", c, err)
		} else if c.index == "advised" {
			create = p.Scans()[0].Remedy
		}
		db.Run(create)
		db.Run("ANALYZE t")
		p, err := compile(t, db, manifest)
		if err != nil {
			t.Fatal(err)
		}
		lookup := p.Satellites[0].Rows
		sql, args := lookup.Query([]string{normals[c.kind]}, true)
		var found []string
		var before, after int64
		const read = "SELECT pg_stat_get_xact_tuples_returned('t'::regclass) + pg_stat_get_xact_tuples_fetched('t'::regclass)"
		err = pgx.BeginFunc(t.Context(), db, func(tx pgx.Tx) error {
			return errors.Join(tx.QueryRow(t.Context(), read).Scan(&before),
				cell.Each(t.Context(), tx, sql, append(args, nil), func(row []string) error { found = append(found, row[0]); return nil }),
				tx.QueryRow(t.Context(), read).Scan(&after))
		})
		missing := slices.DeleteFunc(slices.Clone(spellings[c.kind]), func(s string) bool { return slices.Contains(found, s) })
		if err != nil || len(missing) > 0 || !lookup.Indexed || after-before > 1000 {
			t.Errorf("%+v: missed %q, indexed %v, read %d rows, %v", c, missing, lookup.Indexed, after-before, err)
		}
	}
}

func TestALinkInsideADocumentUsesTheIndexThatIntrospectAdvises(t *testing.T) {
	db := pgtest.New(t, fixture.People, "CREATE EXTENSION hstore")
	const manifest = fixture.Subject + "  - {table: events, links: [{kind: owned, columns: doc, path: $.user_id, references: users}]}\n"
	for _, c := range []struct{ column, document, useless string }{
		{"hstore", "hstore('user_id', g::text)", "doc -> 'user_id'"},
		{"jsonb", "jsonb_build_object('user_id', g)", "doc ->> 'user_id'"},
		{"jsonb", "jsonb_build_object('user_id', g)", "doc #>> '{order_id}'"},
	} {
		db.Run(fmt.Sprintf("DROP TABLE IF EXISTS events; CREATE TABLE events (doc %s); INSERT INTO events SELECT %s FROM generate_series(1, 15000) g;"+
			"CREATE INDEX ON events ((%s))", c.column, c.document, c.useless))
		if scans := must.Get(compile(t, db, manifest)).Scans(); len(scans) != 1 {
			t.Errorf("%+v: %d scans are reported", c, len(scans))
		}
		for statement := range strings.Lines(must.Get(introspect.Draft(t.Context(), db.Pool, introspect.Options{Previous: []byte(manifest)})).Indexes) {
			db.Run(statement)
		}
		db.Run("ANALYZE events")
		p := must.Get(compile(t, db, manifest))
		var explained string
		must.Succeed(t, db.QueryRow(t.Context(), "EXPLAIN (FORMAT YAML) "+p.Subject.Referrers[0].Children.Plain, []string{"1"}).Scan(&explained))
		if len(p.Scans()) > 0 || strings.Contains(explained, "Seq Scan") {
			t.Errorf("%+v: after the advice, %d scans are reported, and the plan is\n%s", c, len(p.Scans()), explained)
		}
	}
}
