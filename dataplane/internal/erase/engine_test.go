package erase

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

func counts(result Result) string {
	var parts []string
	for _, t := range result.Erasure.Tables {
		parts = append(parts, fmt.Sprintf("%s d%d m%d k%d u%d s%d v%d", strings.TrimPrefix(t.Table, "public."), t.Deleted, t.Masked, t.Kept, t.Unlinked, t.Shared, t.Vaulted))
	}
	return strings.Join(parts, ", ")
}

func TestEachRuleHasItsOwnParcelAndClock(t *testing.T) {
	t.Parallel()
	r := newRig(t, shop+`
		ALTER TABLE users ADD password text DEFAULT 'hunter2';
		CREATE TABLE lines (invoice_id bigint REFERENCES invoices, sku text);
		CREATE TABLE logins (user_id bigint REFERENCES users, ip inet, at timestamp);
		INSERT INTO invoices VALUES (11, 1, 'Meera of old', now() - interval '10 years');
		INSERT INTO lines VALUES (10, 'tea'), (11, 'cups');
		INSERT INTO logins VALUES (1, '203.0.113.1', now() - interval '10 days'), (1, '203.0.113.2', now() - interval '181 days'),
			(2, '203.0.113.3', now() - interval '179 days')`,
		strings.Replace(shopPlan, "phone: null", "phone: null, password: {mask: null, category: credential}", 1)+`
  - {table: lines, links: [{kind: owned, columns: invoice_id, references: invoices}]}
  - {table: logins, links: [{kind: owned, columns: user_id, references: users}], masks: {ip: null}}`+
			fixture.CompaniesAct+"  - {preset: cert_in, if_has_data_in: [logins], rows: move}")
	results := r.erase("1", "2")
	r.want(results, "VAULTED", "VAULTED")
	const her = " users(1;meera@example.org;Meera Nair;+919876500001;)"
	if got, want := r.parcels("1"), "[cert_in]"+her+" logins(1;203.0.113.1/32;)[companies_act]"+her+" invoices(10;Meera Nair;) lines(10;)"; got != want {
		t.Errorf("her parcels are\n%s, want\n%s", got, want)
	}
	if got, want := counts(results[0]), "invoices d1 m1 k0 u0 s0 v1, lines d1 m0 k1 u0 s0 v1, logins d2 m0 k0 u0 s0 v1, users d0 m1 k0 u0 s0 v1"; got != want {
		t.Errorf("the receipt says %s", got)
	}
	r.Want("SELECT id FROM users ORDER BY id", "1\n3") // nothing of his stays in place
	r.Want(`SELECT rule, CASE WHEN rule = 'cert_in' THEN round(extract(epoch FROM shred_at - now()) / 86400)::text
		ELSE to_char(shred_at AT TIME ZONE interval '5:30', 'MM-DD HH24:MI') END, notice_at IS NOT NULL FROM vilop.parcels ORDER BY shred_at`,
		"cert_in|1|t\ncert_in|170|f\ncompanies_act|04-01 00:00|t")
	r.gone(append(meera, "203.0.113", "Meera of old", "cups")...)
}

func TestRowDatesAtTheEdgeOfTheFinancialYear(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ kind, value, zone, want string }{
		{"timestamptz", "2040-03-31 18:29:59.999999+00", "UTC", "2048"},
		{"timestamptz", "2040-03-31 18:30:00+00", "UTC", "2049"},
		{"date", "2040-03-31", "America/New_York", "2048"},
		{"date", "2040-04-01", "UTC", "2049"},
		{"timestamp", "2040-03-31 20:00", "UTC", "2049"},
		{"timestamp", "2040-03-31 20:00", "Asia/Kolkata", "2048"},
	} {
		r := newRig(t, shop+fmt.Sprintf("ALTER TABLE invoices ALTER issued_at TYPE %s; UPDATE invoices SET issued_at = '%s'", c.kind, c.value),
			shopPlan+fixture.CompaniesAct+"time_zone: "+c.zone)
		if got := r.erase("1")[0].Erasure.Parcels[0].Until.Format("2006-01-02 15:04"); got != c.want+"-03-31 18:30" {
			t.Errorf("%+v is kept until %s UTC", c, got)
		}
	}
}

func TestASecondErasureKeepsTheParcelAndTheBlindIndex(t *testing.T) {
	t.Parallel()
	r := newRig(t, shop, shopPlan+fixture.CompaniesAct)
	r.want(r.erase("1"), "VAULTED")
	first, index := r.parcels("1"), r.engine.Vault.BlindIndex("email", " Meera@Example.org")+"@erased.invalid"
	again := r.erase("01")
	r.want(again, "VAULTED")
	if got := r.parcels("1"); got != first || !again[0].Erasure.Repeat {
		t.Errorf("the parcels became %s", got)
	}
	r.Run("INSERT INTO invoices VALUES (11, 1, 'Meera Nair, refund')")
	r.want(r.erase("1"), "VAULTED")
	if got := r.parcels("1"); got != first+"[companies_act] invoices(11;Meera Nair, refund;)" {
		t.Errorf("the parcels became %s", got)
	}
	r.Want("SELECT email FROM users WHERE id = 1", index)
	r.Want("SELECT cardinality(request_ids) FROM vilop.parcels ORDER BY created_at", "3\n1")
	r.gone(meera...)
}

func TestShadowModeChangesNothing(t *testing.T) {
	t.Parallel()
	r := newRig(t, shop, shopPlan+fixture.CompaniesAct)
	before, shadow, live := r.application(), job("1"), job("1")
	shadow.Shadow = true
	rehearsal := r.run(shadow)
	r.want(rehearsal, "REHEARSED")
	r.want(r.run(shadow), "done before")
	r.Want("SELECT (SELECT count(*) FROM vilop.parcels) + (SELECT count(*) FROM vilop.parcel_keys) + (SELECT count(*) FROM vilop.skeletons)", "0")
	if r.application() != before {
		t.Error("a rehearsal changed rows")
	}
	if done := r.run(live)[0]; rehearsal[0].Erasure.WouldBe != done.Erasure.Outcome || counts(rehearsal[0]) != counts(done) {
		t.Errorf("the rehearsal said %s, and the erasure %s", counts(rehearsal[0]), counts(done))
	}
}

func TestIntakeByIdentifier(t *testing.T) {
	t.Parallel()
	r := newRig(t, people+"UPDATE users SET phone = '98765 00002' WHERE id = 3", peoplePlan)
	var jobs []Job
	for _, identifiers := range []wire.Identifiers{
		{Phone: "+91 98765 00002"}, {Email: "tariq@example.org", Phone: "9876500001"}, {Email: "nobody@example.org"}, {Email: " "}, {Email: " MEERA@example.org"},
	} {
		jobs = append(jobs, Job{ID: uuid.NewString(), RequestID: uuid.NewString(), Identifiers: identifiers})
	}
	results := r.run(jobs...)
	r.want(results, "ambiguous_identifier", "ambiguous_identifier", "NOT_FOUND", "NOT_FOUND", "HARD_DELETED")
	r.Want("SELECT id FROM users ORDER BY id", "2\n3")
	if got := results[4].Envelope.SubjectID; got != "1" {
		t.Errorf("the control plane is told that the subject was %q", got)
	}
}

func TestGuardsAndHolds(t *testing.T) {
	t.Parallel()
	r := newRig(t, people+"INSERT INTO users SELECT g, g || '@example.org', 'n' FROM generate_series(4, 7) g",
		peoplePlan+"guards:\n  eligible_when: users.id <> 2 -- not him\n  max_per_hour: 3")
	if err := r.engine.Vault.SyncHolds(t.Context(), 1, []vault.Hold{{ID: "h", SubjectID: "003"}}); err != nil {
		t.Fatal(err)
	}
	r.want(r.erase("1", "2", "3", "4", "404"), "HARD_DELETED", "ineligible", "held", "HARD_DELETED", "NOT_FOUND")
	r.want(r.erase("5", "6"), "HARD_DELETED", "postponed*max_per_hour")
	r.Run("UPDATE vilop.rate SET at = at - interval '1 hour' WHERE erasures = 2")
	restored := job("7")
	restored.Head = &wire.JournalHead{Seq: 99, ReceiptID: uuid.NewString()}
	r.want(r.run(restored), "postponed*vilop replay")
	r.want(r.erase("6", "7"), "HARD_DELETED", "HARD_DELETED")
	r.Want("SELECT id FROM users ORDER BY id", "2\n3")
}

const (
	largeSchema = shop + `
		CREATE TABLE orders (id int PRIMARY KEY, user_id bigint REFERENCES users);
		CREATE TABLE clicks (order_id int REFERENCES orders, url text);
		CREATE TABLE opens (id int PRIMARY KEY, email text);
		CREATE INDEX ON clicks (order_id); CREATE INDEX ON opens (lower(email));
		INSERT INTO orders VALUES (1, 1), (2, 1), (3, 2); INSERT INTO clicks VALUES (3, 'his');
		INSERT INTO clicks SELECT 1 + g %% 2, '/page/' || g FROM generate_series(1, %d) g;
		INSERT INTO opens SELECT g, 'Meera@example.org' FROM generate_series(1, %d) g;
		INSERT INTO invoices SELECT 100 + g, 1, 'Meera Nair' FROM generate_series(1, %d) g;`
	largePlan = shopPlan + `
  - {table: orders, links: [{kind: owned, columns: user_id, references: users}]}
  - {table: clicks, links: [{kind: owned, columns: order_id, references: orders}]}
satellite_targets: [{table: opens, lookup_column: email}]
guards: {max_per_hour: 2}` + fixture.CompaniesAct
)

func TestALargeSubjectIsDrainedAndCanBeResumed(t *testing.T) {
	t.Parallel()
	r := newRig(t, fmt.Sprintf(largeSchema, 350, 250, 12_000), largePlan)
	r.engine.Limits.DrainAbove, r.engine.Limits.LockTimeout = 100, 100*time.Millisecond
	app, hers := r.begin("SELECT FROM invoices WHERE id = 10 FOR UPDATE"), job("1")
	results := r.run(job("2"), hers)
	r.want(results, "HARD_DELETED", "error*lock timeout")
	if err := app.Rollback(t.Context()); err != nil {
		t.Fatal(err)
	}
	r.Run("INSERT INTO opens VALUES (0, 'meera@example.org')")
	results = r.run(hers)
	r.want(results, "VAULTED")
	if got, want := counts(results[0]), "clicks d350 m0 k0 u0 s0 v0, invoices d0 m12001 k0 u0 s0 v12001, opens d251 m0 k0 u0 s0 v0, orders d2 m0 k0 u0 s0 v0, users d0 m1 k0 u0 s0 v1"; got != want {
		t.Errorf("the receipt says %s", got)
	}
	r.Want("SELECT (SELECT count(*) FROM vilop.drains), sum(erasures), (SELECT parts > 0 FROM vilop.parcels) FROM vilop.rate", "0|2|t")
	if got := strings.Count(r.parcels("1"), ";Meera Nair;"); got != 12_002 {
		t.Errorf("the parcel has her name %d times", got)
	}
	r.gone(meera...)
}

func TestADrainThatIsCutShortSaysThatItStarted(t *testing.T) {
	t.Parallel()
	r := newRig(t, fmt.Sprintf(largeSchema, 350, 0, 0)+trigger("BEFORE UPDATE", "invoices", "RAISE 'no';"), largePlan)
	r.engine.Limits.DrainAbove = 100
	hers := job("1")
	if result := r.run(hers)[0]; result.Setback == nil || !result.Setback.Started {
		t.Fatalf("got %s", verdict(result))
	}
	r.Want("SELECT count(*), (SELECT count(*) FROM orders), (SELECT deleted FROM vilop.drains) FROM clicks", "1|3|350")
	r.Run("DROP TRIGGER on_invoices ON invoices")
	r.engine = &Engine{DB: r.Pool, Manifest: fixture.Approved(t, r.DB, largePlan), Vault: r.engine.Vault, Journal: r.engine.Journal, Limits: r.engine.Limits}
	if got := counts(r.run(hers)[0]); !strings.HasPrefix(got, "clicks d350 ") {
		t.Errorf("the receipt says %s", got)
	}
	r.Want("SELECT sum(erasures) FROM vilop.rate", "1")
}
