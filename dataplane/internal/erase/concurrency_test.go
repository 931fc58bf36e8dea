package erase

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/internal/pgtest"
)

func TestAnInvoiceCommittedWhileTheErasureWaitsIsKept(t *testing.T) {
	t.Parallel()
	r := newRig(t, shop, shopPlan+fixture.CompaniesAct)
	r.Run("ALTER DATABASE " + r.Name + " SET default_transaction_isolation = 'repeatable read'")
	r.Reset()
	app := r.begin("INSERT INTO invoices VALUES (20, 2, 'Tariq Ali')")
	done := r.inBackground("2")
	r.awaitLockWait()
	if err := app.Commit(t.Context()); err != nil {
		t.Fatal(err)
	}
	r.want(<-done, "VAULTED")
	r.Want("SELECT buyer FROM invoices WHERE id = 20", "erased")
}

func TestALockedRowIsErasedAsItIsCommitted(t *testing.T) {
	t.Parallel()
	r := newRig(t, people+contacts+"INSERT INTO contacts VALUES (1, 'passes to him')", contactsPlan+"}")
	app := r.begin("UPDATE contacts SET phone = 'edited' WHERE phone = 'her friend'; UPDATE contacts SET user_id = 2 WHERE phone = 'passes to him';" +
		"INSERT INTO contacts VALUES (1, 'slipped in')")
	done := r.inBackground("1")
	r.awaitLockWait()
	if err := app.Commit(t.Context()); err != nil {
		t.Fatal(err)
	}
	r.want(<-done, "HARD_DELETED")
	r.Want("SELECT phone FROM contacts ORDER BY 1", "his friend\npasses to him")
}

func TestALockTimeoutFailsOneSubjectAlone(t *testing.T) {
	t.Parallel()
	r := newRig(t, people, peoplePlan)
	r.engine.Limits.LockTimeout = 50 * time.Millisecond
	r.begin("SELECT FROM users WHERE id = 2 FOR UPDATE")
	r.want(r.erase("1", "2", "3"), "HARD_DELETED", "error: public.users*lock timeout", "HARD_DELETED")
}

func TestADeadlockIsRetried(t *testing.T) {
	t.Parallel()
	r := newRig(t, shop, shopPlan+fixture.CompaniesAct)
	// The application never looks for the deadlock, so the erasure is its victim.
	r.RunAsSuperuser("GRANT SET ON PARAMETER deadlock_timeout TO " + pgtest.Owner)
	app := r.begin("SET LOCAL deadlock_timeout = '5min'; SELECT FROM invoices WHERE id = 10 FOR UPDATE")
	done := r.inBackground("1")
	r.awaitLockWait()
	if _, err := app.Exec(t.Context(), "UPDATE users SET name = 'Meera N.' WHERE id = 1"); err != nil {
		t.Fatal(err)
	}
	if err := app.Commit(t.Context()); err != nil {
		t.Fatal(err)
	}
	r.want(<-done, "VAULTED")
	if got, want := r.parcels("1"), "[companies_act] users(1;meera@example.org;Meera N.;+919876500001;) invoices(10;Meera Nair;)"; got != want {
		t.Errorf("the parcel is %s", got)
	}
}

func TestDDLInFlightIsSeenBeforeAnyWrite(t *testing.T) {
	t.Parallel()
	r := newRig(t, people, peoplePlan)
	r.want(r.erase("3"), "HARD_DELETED")
	app := r.begin("CREATE TABLE diaries (user_id bigint REFERENCES users ON DELETE CASCADE); INSERT INTO diaries VALUES (1)")
	done := r.inBackground("1")
	r.awaitLockWait()
	if err := app.Commit(t.Context()); err != nil {
		t.Fatal(err)
	}
	r.want(<-done, "postponed*+ table public.diaries")
	r.Run("DROP TABLE diaries; CREATE INDEX ON users (name)")
	r.want(r.erase("1"), "HARD_DELETED")
}

func TestTwoWorkersWithOneTaskGiveOneReceipt(t *testing.T) {
	t.Parallel()
	r := newRig(t, shop, shopPlan+fixture.CompaniesAct)
	for _, id := range []string{"1", "2", "404"} {
		task, done := job(id), make(chan []Result)
		for range 3 {
			go func() { done <- r.run(task) }()
		}
		first := (<-done)[0]
		for range 2 {
			if again := (<-done)[0]; again.Envelope == nil || !bytes.Equal(again.Envelope.Signed.Receipt, first.Envelope.Signed.Receipt) {
				t.Errorf("subject %s: %s, then %s", id, verdict(first), verdict(again))
			}
		}
	}
	r.Want("SELECT count(*), max(seq), (SELECT count(*) FROM vilop.parcels) FROM vilop.journal", "3|3|1")
}

func TestTwoErasuresDoNotLeaveWhatTheyShareToEachOther(t *testing.T) {
	t.Parallel()
	const pairs = 8
	r := newRig(t, fmt.Sprintf(`
		CREATE TABLE homes (id int PRIMARY KEY); CREATE TABLE sms (phone text);
		CREATE TABLE users (id bigint PRIMARY KEY, email text, name text, phone text, home_id int REFERENCES homes);
		INSERT INTO homes SELECT generate_series(0, %d - 1); INSERT INTO sms SELECT 9876500000 + id FROM homes;
		INSERT INTO users SELECT g, NULL, NULL, 9876500000 + g / 2, g / 2 FROM generate_series(0, 2 * %[1]d - 1) g`, pairs),
		peoplePlan+"    links: [{kind: shared, columns: home_id, references: homes}]\n  - {table: homes}\nsatellite_targets: [{table: sms, lookup_column: phone}]")
	var running []<-chan []Result
	for id := range 2 * pairs {
		running = append(running, r.inBackground(fmt.Sprint(id)))
	}
	for _, done := range running {
		r.want(<-done, "HARD_DELETED")
	}
	r.Want("SELECT (SELECT count(*) FROM homes), (SELECT count(*) FROM sms)", "0|0")
}
