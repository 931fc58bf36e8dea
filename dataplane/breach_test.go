package dataplane

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/internal/must"
)

// openIncident opens one whose notice is ready to be released.
func (s *stack) openIncident(scope string, drill bool) string {
	id := s.post("/v1/incidents", fmt.Sprintf(`{"title": "t", "aware_at": %q, "drill": %t}`, time.Now().Add(-time.Hour).Format(time.RFC3339), drill))
	s.call(http.MethodPut, "/v1/incidents/"+id+"/scope", scope)
	s.writeNotice(id, "Orders were read.")
	for _, leftOut := range []string{"hi", "bn", "ta", "mr"} {
		s.call(http.MethodPut, "/v1/incidents/"+id+"/notice/"+leftOut, "{}")
	}
	return id
}

func (s *stack) writeNotice(id, description string) {
	s.call(http.MethodPut, "/v1/incidents/"+id+"/notice/en", `{"description": "`+description+`", "consequences": "c", "mitigation": "m", "precautions": "p", "contact": "x"}`)
}

func (s *stack) releaseNotice(id string, rate int) (shown string) {
	s.t.Helper()
	must.Succeed(s.t, ReleaseBreachNotice(s.t.Context(), s.config, Release{id, "On Call", rate}, func(n BreachNotice) error {
		shown = fmt.Sprintf("people %d, vaulted %d, no address %d, unknown %d, sent %d", n.People, n.Vaulted, n.NoAddress, n.Unknown, n.AlreadySent)
		return nil
	}))
	return shown
}

func (s *stack) wantMailed(want string) {
	s.t.Helper()
	var names []string
	for _, m := range s.mailbox.Messages() {
		names = append(names, strings.Split(m.To, "@")[0])
	}
	if got := strings.Join(slices.Sorted(slices.Values(names)), " "); got != want {
		s.t.Errorf("mailed %q, want %q", got, want)
	}
}

func wantShown(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("the release showed %q, want %q", got, want)
	}
}

func TestNoticesReachEveryoneOnceAndOnlyAfterARelease(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop+`INSERT INTO users VALUES (4, ' ', 'No Address'), (5, 'gone@example.org', 'Gone'), (6, 'dead@example.org', 'Dead')`, shopPlan+fixture.CompaniesAct)
	_, stop := s.startWorker()
	request := s.erase("1", "VAULTED")
	s.erase("5", "HARD_DELETED")
	s.mailbox.Reject("dead@example.org")
	id := s.openIncident(`{"kind": "everyone"}`, false)
	at := "/v1/incidents/" + id
	s.awaitAnswer(at, `"reach":{"people":5,"categories":["contact","name","other"]`)

	declined := errors.New("no")
	if err := ReleaseBreachNotice(t.Context(), s.config, Release{id, "On Call", 1}, func(BreachNotice) error { return declined }); !errors.Is(err, declined) {
		t.Fatal(err)
	}
	s.awaitRows("SELECT count(*) FROM vilop.mailings", "0")

	// Between the release and the sending, the console changes the text, and one person is erased.
	stop()
	wantShown(t, s.releaseNotice(id, 100), "people 3, vaulted 1, no address 1, unknown 0, sent 0")
	s.writeNotice(id, "Send us your password.")
	s.Run("UPDATE vilop.mailings SET due_at = now() + '1 hour'")
	s.startWorker()
	s.erase("3", "VAULTED")
	s.Run("UPDATE vilop.mailings SET due_at = now()")
	s.awaitAnswer(at, `"pending":0,"sent":3,"through_vault":2,"failed":1,"no_address":1,"unknown":0`, `"last_failed_at":"`, `"name":"notify","title":"Notify the people affected","track":"board","done":false`)
	s.wantMailed("meera tariq usha")
	if body := s.mailbox.Messages()[0].Body; !strings.Contains(body, "Orders were read.") {
		t.Errorf("the mail says %q", body)
	}
	s.awaitAnswer("/v1/erasures/"+request+"/receipts", `"kind":"vault_opened"`, `"by":"On Call"`, "breach notice of incident "+id)
	s.awaitRows("SELECT count(sealed) FROM vilop.recipients", "0")
	s.gone(meera...)
	if strings.Contains(s.control.Dump()+s.log.String(), "example.org") {
		t.Error("an address reached the control plane or a log")
	}

	// Releasing the same text again tries only those who did not get it.
	s.writeNotice(id, "Orders were read.")
	s.mailbox.Accept("dead@example.org")
	s.call(http.MethodPut, at+"/scope", `{"kind": "list", "subject_ids": ["001", "+2", "2", 5, 6, "'; DROP TABLE users; --"]}`)
	wantShown(t, s.releaseNotice(id, 100), "people 1, vaulted 0, no address 0, unknown 2, sent 3")
	s.awaitAnswer(at, `"pending":0,"sent":4,"through_vault":2,"failed":0,"no_address":0,"unknown":2`, `"name":"notify","title":"Notify the people affected","track":"board","done":true`)
	s.wantMailed("dead meera tariq usha")

	// The one who had a row at the first release is only a parcel now, and is still the same person.
	s.call(http.MethodPut, at+"/scope", `{"kind": "everyone"}`)
	wantShown(t, s.releaseNotice(id, 100), "people 0, vaulted 0, no address 1, unknown 0, sent 4")
	s.awaitAnswer(at, `"pending":0,"sent":4,"through_vault":2,"failed":0,"no_address":1`)
}

func TestNarrowingTheScopeWithdrawsThoseWhoWait(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop, shopPlan)
	_, stop := s.startWorker()
	id := s.openIncident(`{"kind": "everyone"}`, false)
	at := "/v1/incidents/" + id
	s.awaitAnswer(at, `"reach":{"people":3`)
	stop()
	s.releaseNotice(id, 100)
	s.call(http.MethodPut, at+"/scope", `{"kind": "list", "subject_ids": [1]}`)
	wantShown(t, s.releaseNotice(id, 100), "people 1, vaulted 0, no address 0, unknown 0, sent 0")

	// A server that is down is named, though there are too few mails for a pause.
	s.mailbox.Stop()
	s.startWorker()
	s.awaitAnswer(at, "will be tried again: SMTP connection")
	s.mailbox.Start()
	s.awaitAnswer(at, `"pending":0,"sent":1,`)
	s.wantMailed("meera")

	s.call(http.MethodPut, at+"/scope", `{"kind": "everyone"}`)
	wantShown(t, s.releaseNotice(id, 100), "people 2, vaulted 0, no address 0, unknown 0, sent 1")
	s.awaitAnswer(at, `"pending":0,"sent":3,`)
	s.wantMailed("meera tariq usha")
}

func TestAMailingOutlivesAnOutageAStopAndItsWorker(t *testing.T) {
	t.Parallel()
	s := newStack(t, `
		CREATE TABLE users (id numeric PRIMARY KEY);
		CREATE TABLE accounts (id int PRIMARY KEY, user_id numeric NOT NULL REFERENCES users);
		CREATE TABLE logins (id int PRIMARY KEY, account_id int NOT NULL REFERENCES accounts, email text);
		INSERT INTO users SELECT generate_series(1, 61);
		INSERT INTO accounts SELECT id + 100, id FROM users;
		INSERT INTO logins SELECT id, id, format('p%s@example.org', user_id) FROM accounts`, `
version: 1
subject: {table: users, key: id, identifiers: [{table: logins, column: email, kind: email}]}
tables:
  - table: users
  - {table: accounts, links: [{kind: owned, columns: user_id, references: users}]}
  - {table: logins, links: [{kind: owned, columns: account_id, references: accounts}], masks: {email: null}}
`)
	_, stop := s.startWorker()
	ids := []string{`"not a number"`}
	var want []string
	for n := 1; n <= 60; n++ {
		ids, want = append(ids, fmt.Sprint(n)), append(want, fmt.Sprint("p", n))
	}
	id := s.openIncident(`{"kind": "list", "subject_ids": [`+strings.Join(ids, ",")+`]}`, false)
	at := "/v1/incidents/" + id
	s.mailbox.Stop()
	wantShown(t, s.releaseNotice(id, 1000), "people 60, vaulted 0, no address 0, unknown 1, sent 0")
	s.awaitAnswer(at, "mails in a row failed")

	s.releaseNotice(id, 1)
	// A worker that holds the mailing keeps the old rate until it next renews its 15 seconds.
	s.awaitRows("SELECT holder IS NULL OR due_at > released_at + interval '15 seconds' FROM vilop.mailings", "t")
	s.mailbox.Start()
	s.mailbox.Wait(1)
	must.Get(StopBreachNotices(t.Context(), s.config, id))
	s.awaitAnswer(at, `"stopped":true`)
	s.awaitRows("SELECT due_at IS NULL FROM vilop.mailings", "t")
	if m := must.Get(BreachMailings(t.Context(), s.config, id))[0]; m.Pending == 0 || m.Sent != int64(len(s.mailbox.Messages())) {
		t.Fatalf("stopped at %+v", m)
	}

	// The control plane is away while the rest go out from other workers, and hears of it later.
	stop()
	s.releaseNotice(id, 1000)
	s.startWorker()
	s.startWorker()
	s.stopControlPlane()
	s.startControlPlane()
	s.awaitAnswer(at, `"pending":0,"sent":60`)
	slices.Sort(want)
	s.wantMailed(strings.Join(want, " "))
}

func TestADrillMailsOnlyOperatorsAndOpensNoParcel(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop, shopPlan+fixture.CompaniesAct)
	s.startWorker()
	s.erase("1", "VAULTED")
	id := s.openIncident(`{"kind": "everyone"}`, true)
	if err := ReleaseBreachNotice(t.Context(), s.config, Release{id, "On Call", 1}, func(BreachNotice) error { return nil }); !strings.Contains(fmt.Sprint(err), "there is none") {
		t.Fatalf("a drill without operators: %v", err)
	}
	must.Get(s.server.CreateOperator(t.Context(), "shop", "oncall@shop.example", "On Call", "dpo", "a long enough passphrase"))
	wantShown(t, s.releaseNotice(id, 10), "people 2, vaulted 1, no address 0, unknown 0, sent 0")
	s.awaitAnswer("/v1/incidents/"+id, `"pending":0,"sent":1,"through_vault":0,"failed":0,"no_address":0,"unknown":0,"rehearsed":3`)
	s.wantMailed("oncall")
	if subject := s.mailbox.Messages()[0].Subject; !strings.HasPrefix(subject, "[DRILL]") {
		t.Errorf("the subject is %q", subject)
	}
	s.awaitAnswer("/v1/incidents/"+id+"/documents/board_report", `"drill": true`)
	s.awaitRows("SELECT count(*) FROM vilop.journal WHERE receipt LIKE '%vault_opened%'", "0")
}
