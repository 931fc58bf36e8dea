package dataplane

import (
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/vault"
)

const (
	logins = `CREATE TABLE logins (id int PRIMARY KEY, user_id bigint REFERENCES users, ip inet);
		CREATE TABLE bounces (id int PRIMARY KEY, email text);
		INSERT INTO logins VALUES (1, 1, '203.0.113.1'); INSERT INTO bounces VALUES (1, 'meera@example.org'), (2, 'tariq@example.net');`
	twoRules = shopPlan + `
  - {table: logins, links: [{kind: owned, columns: user_id, references: users}], masks: {ip: null}}
satellite_targets: [{table: bounces, lookup_column: email}]
organisation: {name: Chai & Co., contact: dpo@shop.example}` + fixture.CompaniesAct +
		"  - {preset: cert_in, if_has_data_in: [logins, bounces], after_shred: delete}"
)

func TestAParcelsWholeLife(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop+logins, twoRules)
	s.config.KeyDB = pgtest.New(t).URL
	s.startWorker()
	id := s.erase("1", "VAULTED")
	index := s.Text("SELECT email FROM users WHERE id = 1")
	for _, query := range []ParcelQuery{{SubjectID: "1"}, {Email: "MEERA@example.org"}, {Phone: "98765 00001"}, {Table: "invoices", Key: map[string]string{"id": "10"}}} {
		if shown, err := s.open(query, "GST audit 31/7 of meera NAIR, 98765-00001"); err != nil || !strings.Contains(shown, `"10","1","Meera Nair"`) {
			t.Errorf("%+v: %s, %v", query, shown, err)
		}
	}
	s.awaitAnswer("/v1/ledger/export", `"by":"A. Auditor"`, `"reason":"GST audit 31/7 of […] […], […]"`)
	s.Run("TRUNCATE vilop.reasons") // the operator's own words, which stay in the VPC

	s.makeDue("cert_in", "0")
	s.awaitRows("SELECT (SELECT count(*) FROM logins), (SELECT string_agg(email, '') FROM bounces), count(*) FROM invoices", "0|tariq@example.net|2")
	if shown, err := s.open(ParcelQuery{SubjectID: "1"}, "audit"); err != nil || !strings.Contains(shown, "cert_in:null") || strings.Contains(shown, "203.0.113.1") {
		t.Errorf("after the first shred: %s, %v", shown, err)
	}
	s.Want("SELECT email FROM users WHERE id = 1", index)

	s.makeDue("companies_act", "47 hours 30 minutes")
	s.awaitState(id, "NOTICE_SENT")
	s.makeDue("companies_act", "0")
	s.awaitState(id, "SHREDDED")
	s.awaitAnswer("/v1/ledger/export", `"code":"sent"`)
	if mails := s.mailbox.Messages(); len(mails) != 1 || mails[0].To != "meera@example.org" || !strings.Contains(mails[0].Body, "dpo@shop.example") {
		t.Errorf("the mail is %+v", mails)
	}
	if _, err := s.open(ParcelQuery{SubjectID: "1"}, "audit"); !errors.Is(err, vault.ErrShredded) {
		t.Errorf("after the shred: %v", err)
	}
	if _, err := s.open(ParcelQuery{Email: "meera@example.org"}, "audit"); err == nil || !strings.Contains(err.Error(), "no parcel matches") {
		t.Errorf("by email, after the shred: %v", err)
	}
	s.Want("SELECT buyer, email LIKE '%@erased.invalid' FROM invoices JOIN users u ON u.id = user_id WHERE u.id = 1", "erased|t")
	s.gone(append(meera, index[:16])...)
}

func TestATamperedParcelShowsNothingAndIsOnTheRecord(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop+logins, twoRules)
	s.startWorker()
	s.erase("1", "VAULTED")
	s.Run("UPDATE vilop.parcels SET sealed = sealed || 'x' WHERE rule = 'companies_act'")
	if shown, err := s.open(ParcelQuery{SubjectID: "1"}, "audit"); shown != "" || !errors.Is(err, vault.ErrTampered) {
		t.Errorf("%s, %v", shown, err)
	}
	s.awaitAnswer("/v1/ledger/export", "receipt.vault_opened")
	s.Run("UPDATE vilop.parcels SET sealed = substr(sealed, 1, length(sealed) - 1) WHERE rule = 'companies_act'; ALTER TABLE vilop.journal ADD CHECK (false) NOT VALID")
	if shown, err := s.open(ParcelQuery{SubjectID: "1"}, "audit"); shown != "" || err == nil || !strings.Contains(err.Error(), "could not be recorded") {
		t.Errorf("%s, %v", shown, err)
	}
}

func TestNoNoticeDelaysAShred(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop+`INSERT INTO users VALUES (4, 'stuck@example.org', 'S'), (5, '', 'Blank');
		INSERT INTO invoices VALUES (40, 4), (50, 5)`, shopPlan+fixture.CompaniesAct)
	s.mailbox.Reject("usha@example.org")
	s.mailbox.Hang("stuck@example.org")
	s.startWorker()
	late, bounced, blank := s.erase("1", "VAULTED"), s.erase("3", "VAULTED"), s.erase("5", "VAULTED")
	s.makeDue("companies_act", "1 hour")
	for id, code := range map[string]string{late: "late", bounced: "bounced", blank: "impossible"} {
		s.awaitAnswer("/v1/erasures/"+id+"/events", `"code":"`+code+`"`)
	}
	stuck := s.erase("4", "VAULTED")
	s.makeDue("companies_act", "1 hour")
	pgtest.Eventually(t, "the mail to hang", func() bool { return s.mailbox.Attempts("stuck@example.org") > 0 })
	s.makeDue("companies_act", "0")
	s.awaitAnswer("/v1/summary", `"SHREDDED":4`)
	s.awaitAnswer("/v1/erasures/"+stuck+"/events", `"code":"impossible"`)
	s.gone("usha@", "stuck@")
}

func TestKeysAreShreddedDespiteDriftAndWithoutTheControlPlane(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop, shopPlan+strings.Replace(fixture.CompaniesAct, "}", ", after_shred: delete}", 1))
	_, stop := s.startWorker()
	id := s.erase("1", "VAULTED")
	stop()
	s.stopControlPlane()
	s.Run("ALTER TABLE users ADD pan text; UPDATE invoices SET issued_at = '2001-01-01'")
	s.startWorker()
	s.makeDue("companies_act", "0")
	s.awaitRows("SELECT count(*) FROM vilop.parcel_keys", "0")
	s.Want("SELECT count(*) FROM users", "3")
	s.startControlPlane()
	s.awaitState(id, "SHREDDED")
	s.Run("ALTER TABLE users DROP pan")
	s.awaitAnswer("/v1/erasures/"+id+"/events", "receipt.cleanup")
	s.Want("SELECT id, (SELECT count(*) FROM invoices), (SELECT count(*) FROM vilop.skeletons) FROM users ORDER BY id", "2|1|0\n3|1|0")
}

func TestAShredLeavesARowThatIsSomebodysAgain(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop+logins, twoRules)
	s.startWorker()
	id := s.erase("1", "VAULTED")
	s.Run("UPDATE users SET email = 'new@example.org', name = 'New' WHERE id = 1; INSERT INTO logins VALUES (2, 1, '203.0.113.9'); UPDATE bounces SET email = 'x@y.in'")
	s.makeDue("cert_in", "0")
	s.makeDue("companies_act", "0")
	s.awaitState(id, "SHREDDED")
	s.Want("SELECT email, (SELECT count(*) FROM logins), (SELECT count(*) FROM bounces) FROM users WHERE id = 1", "new@example.org|2|2")
}

func TestHoldsStopErasureAndShredding(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop, shopPlan+fixture.CompaniesAct)
	s.startWorker()
	counsel := Author{By: "counsel", Reason: "a suit"}
	local := must.Get(PlaceHold(t.Context(), s.config, "2", counsel))
	held := s.erase("2", "ON_HOLD")
	vaulted := s.erase("1", "VAULTED")
	remote := s.post("/v1/holds", `{"subject_id": "1", "reason": "an audit", "author": "counsel"}`)
	s.awaitRows("SELECT count(*) FROM vilop.holds", "2")
	if err := ReleaseHold(t.Context(), s.config, remote, counsel); !errors.Is(err, vault.ErrNoSuchHold) {
		t.Errorf("releasing the API's hold here gave %v", err)
	}
	s.stopControlPlane()
	s.makeDue("companies_act", "0")
	s.awaitRounds()
	s.Want("SELECT count(*), (SELECT count(*) FROM users) FROM vilop.parcel_keys", "1|3")
	s.startControlPlane()
	s.call(http.MethodPost, "/v1/holds/"+remote+"/release", `{"reason": "it is over", "author": "counsel"}`)
	must.Succeed(t, ReleaseHold(t.Context(), s.config, local, counsel))
	s.awaitState(vaulted, "SHREDDED")
	s.awaitState(held, "HARD_DELETED")
	s.awaitAnswer("/v1/ledger/export", "receipt.hold_placed", "receipt.hold_released")
}

func TestInactivity(t *testing.T) {
	t.Parallel()
	s := newStack(t, fixture.People+`ALTER TABLE users ADD seen_at timestamp;
		INSERT INTO users (id, email, name) VALUES (4, 'held@example.org', 'H'), (5, '', 'B'), (6, 'active@example.org', 'A'), (7, 'never@example.org', 'N'),
			(8, 'soon@example.org', 'S'), (9, 'over@example.org', 'O');
		UPDATE users SET seen_at = now() AT TIME ZONE 'UTC' - CASE id WHEN 6 THEN '1 year' WHEN 7 THEN NULL WHEN 8 THEN '3 years -1 day' ELSE interval '4 years' END`,
		fixture.Subject+"guards: {max_per_hour: 1, eligible_when: 'false'}")
	const policy = fixture.Subject + "guards: {max_per_hour: 1, eligible_when: 'false'}\ninactivity: {after: 3y, last_active: seen_at}"
	s.mailbox.Reject("usha@example.org")
	_, stop := s.startWorker()
	must.Get(PlaceHold(t.Context(), s.config, "4", Author{By: "counsel", Reason: "a suit"}))
	stop()
	s.approve(policy)
	if got := must.Get(CountInactive(t.Context(), s.config)); got != (Inactive{ToWarn: 5, Unreachable: 1, Held: 1}) {
		t.Errorf("the dry run counts %+v", got)
	}
	s.startWorker()
	s.mailbox.Wait(4)
	s.awaitRounds()
	if got := must.Get(CountInactive(t.Context(), s.config)); got != (Inactive{Warned: 4, Unreachable: 2, Held: 1}) || len(s.mailbox.Messages()) != 4 {
		t.Errorf("after the warnings: %+v, %d mails", got, len(s.mailbox.Messages()))
	}
	s.Want("SELECT count(*) FROM users", "9")

	// Two days pass. Tariq logs in while his erasure waits for his row.
	login := must.Get(s.Begin(t.Context()))
	must.Get(login.Exec(t.Context(), "UPDATE users SET seen_at = now() WHERE id = 2"))
	s.Run("UPDATE vilop.warnings SET warned_at = warned_at - interval '49 hours', next_at = now() - (10 - subject_id::int) * interval '1 second' WHERE warned_at IS NOT NULL")
	s.awaitRows("SELECT count(*) > 0 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()", "t")
	must.Succeed(t, login.Commit(t.Context()))
	s.awaitAnswer("/v1/erasures", `"origin":"inactivity"`, `"state":"HARD_DELETED"`)
	s.awaitRounds()
	s.Want("SELECT count(*), count(*) FILTER (WHERE id IN (1, 9)) FROM users", "8|1") // the rate guard keeps the other for later
}
