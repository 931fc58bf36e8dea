package dataplane

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/vault"
)

// backUp takes a backup, and returns a function that points the application at a new database restored from it.
// A repackaged PostgreSQL has no pg_dump, and there the backup is a copy of the database's files.
func (a *application) backUp() (restore func()) {
	a.t.Helper()
	use := func(db *pgtest.DB) { a.DB, a.config.DB = db, db.URL }
	if _, err := os.Stat(a.Server.Program("pg_dump")); err != nil {
		clone := a.Clone()
		return func() { use(clone) }
	}
	run := func(program string, args ...string) {
		a.t.Helper()
		if out, err := exec.CommandContext(a.t.Context(), a.Server.Program(program), args...).CombinedOutput(); err != nil {
			a.t.Fatalf("%s: %v %s", program, err, out)
		}
	}
	dump := filepath.Join(a.t.TempDir(), "dump")
	run("pg_dump", "--format=custom", "--file", dump, a.URL)
	return func() {
		use(pgtest.New(a.t))
		run("pg_restore", "--exit-on-error", "--dbname", a.URL, dump)
	}
}

func (s *stack) replay(verdicts map[string]bool, want string) Replayed {
	s.t.Helper()
	replayed := must.Get(Replay(s.t.Context(), s.config, verdicts))
	if got := fmt.Sprintf("erased %d, absent %d, shredded %d, unresolved %d", replayed.Erased, replayed.Absent, replayed.Shredded, len(replayed.Unresolved)); got != want {
		s.t.Errorf("%s %v, want %s", got, replayed.Unresolved, want)
	}
	return replayed
}

func TestReplayAfterARestore(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop+`
		ALTER TABLE users ADD tier varchar(5) CHECK (tier IN ('gold', 'plain'));
		CREATE MATERIALIZED VIEW mailing AS SELECT email FROM users;
		INSERT INTO users VALUES (4, 'held@example.org', 'H')`, shopPlan+fixture.CompaniesAct)
	_, stop := s.startWorker()
	usha := s.erase("3", "VAULTED")
	stop()
	restore := s.backUp()

	_, stop = s.startWorker()
	s.makeDue("companies_act", "0")
	s.awaitState(usha, "SHREDDED")
	s.Run("INSERT INTO users VALUES (5, 'brief@example.org', 'Brief Visitor'), (6, 'buyer@example.org', 'Late Buyer'); INSERT INTO invoices VALUES (60, 6)")
	first := s.erase("1", "VAULTED")
	s.erase("2", "HARD_DELETED")
	s.erase("5", "HARD_DELETED")
	late := s.erase("6", "VAULTED")
	s.erase("404", "NOT_FOUND")
	must.Get(PlaceHold(t.Context(), s.config, "4", Author{By: "counsel", Reason: "a suit"}))
	s.awaitRows("SELECT count(*) FROM vilop.outbox", "0")
	stop()

	restore()
	s.Run("INSERT INTO users VALUES (5, 'newcomer@example.org', 'New Comer')")
	s.startWorker()
	waiting := s.request("4")
	s.awaitAnswer("/v1/summary", `"status":"blocked"`, "vilop replay")
	s.replay(nil, "erased 2, absent 2, shredded 1, unresolved 0")
	s.gone(append(meera, "tariq")...)
	s.Want("SELECT id, name FROM users ORDER BY id", "1|erased\n3|erased\n4|H\n5|New Comer")
	if _, err := s.open(ParcelQuery{SubjectID: "3"}, "audit"); !errors.Is(err, vault.ErrShredded) {
		t.Errorf("the shredded parcel gave %v", err)
	}
	if shown, err := s.open(ParcelQuery{SubjectID: "1"}, "audit"); err != nil || !strings.Contains(shown, "Meera Nair") {
		t.Errorf("%s, %v", shown, err)
	}
	s.awaitState(waiting, "ON_HOLD")
	s.replay(nil, "erased 0, absent 0, shredded 0, unresolved 0")
	s.makeDue("companies_act", "0")
	s.awaitState(first, "SHREDDED")
	s.awaitState(late, "SHREDDED")
	s.awaitAnswer("/v1/ledger/export", "receipt.replay")
}

func TestReplayOnABackupFromBeforeTheFirstWorker(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop, shopPlan+fixture.CompaniesAct)
	s.config.KeyDB = pgtest.New(t).URL
	restore := s.backUp()
	_, stop := s.startWorker()
	s.Run("UPDATE users SET email = 'changed@example.org', phone = NULL WHERE id = 2")
	s.erase("1", "VAULTED")
	changed := s.erase("2", "HARD_DELETED")
	s.erase("3", "VAULTED")
	stop()
	restore()
	s.config.KeyDB = "" // it is lost too, so the workers' identity comes from the escrow
	s.startWorker()
	if replayed := s.replay(nil, "erased 1, absent 0, shredded 0, unresolved 1"); !strings.Contains(fmt.Sprint(replayed.Unresolved), "--same "+changed) {
		t.Error(replayed.Unresolved)
	}
	s.awaitAnswer("/v1/summary", "vilop replay")
	s.replay(map[string]bool{changed: true}, "erased 2, absent 0, shredded 0, unresolved 0")
	s.awaitAnswer("/v1/summary", `"status":"ready"`)
	s.gone(append(meera, "tariq", "usha")...)
}

func TestReplayRefusesWhatItCannotTrust(t *testing.T) {
	t.Parallel()
	s := newStack(t, fixture.People, fixture.Subject)
	restore := s.backUp()
	s.config.BackupHorizon = time.Millisecond
	_, stop := s.startWorker()
	s.erase("1", "HARD_DELETED")
	stop()
	s.config.BackupHorizon = time.Hour
	_, stop = s.startWorker()
	s.erase("2", "HARD_DELETED")
	s.erase("3", "HARD_DELETED")
	stop()
	restore()
	s.control.RunAsSuperuser(`ALTER TABLE control.receipts DISABLE TRIGGER append_only;
		UPDATE control.receipts SET signature = set_byte(signature, 0, get_byte(signature, 0) # 1) WHERE journal_seq = 2`)
	unresolved := fmt.Sprint(s.replay(nil, "erased 0, absent 0, shredded 0, unresolved 2").Unresolved)
	if !strings.Contains(unresolved, "not signed by this source's workers") || !strings.Contains(unresolved, "backup horizon") {
		t.Error(unresolved)
	}
	s.Want("SELECT count(*) FROM users", "3")
}

func TestAWorkerCreatesNothingWhereARestoreMayBeRunning(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop, shopPlan+fixture.CompaniesAct)
	worker, stop := s.startWorker()
	awaitBlocked := func(reason string) {
		t.Helper()
		pgtest.Eventually(t, "the worker to say "+reason, func() bool { return strings.Contains(fmt.Sprint(worker.Blocked()), reason) })
	}
	s.Run("ALTER SCHEMA vilop RENAME TO backup")
	awaitBlocked("has lost its vault")
	s.Run("ALTER SCHEMA backup RENAME TO vilop")
	s.erase("1", "VAULTED")
	stop()

	s.Run("ALTER SCHEMA vilop RENAME TO backup")
	worker, _ = s.startWorker()
	awaitBlocked("vilop replay")
	s.Run("ALTER TABLE backup.holds DROP CONSTRAINT holds_pkey; ALTER SCHEMA backup RENAME TO vilop")
	awaitBlocked("a restore is under way")
	s.Run("ALTER TABLE vilop.holds ADD PRIMARY KEY (from_api, id)")
	s.erase("2", "HARD_DELETED")
	if shown, err := s.open(ParcelQuery{SubjectID: "1"}, "audit"); err != nil || !strings.Contains(shown, "Meera Nair") {
		t.Errorf("%s, %v", shown, err)
	}
}

func TestAControlPlaneCannotUseUpTheJournalsNumbers(t *testing.T) {
	t.Parallel()
	s := newStack(t, fixture.People, fixture.Subject)
	restore := s.backUp()
	_, stop := s.startWorker()
	s.erase("1", "HARD_DELETED")
	stop()
	restore()
	s.control.RunAsSuperuser("ALTER TABLE control.receipts DISABLE TRIGGER append_only; UPDATE control.receipts SET journal_seq = 9223372036854775807")
	if replayed, err := Replay(t.Context(), s.config, nil); err != nil || len(replayed.Unresolved) != 1 {
		t.Errorf("%+v, %v", replayed, err)
	}
	must.Get(PlaceHold(t.Context(), s.config, "2", Author{By: "counsel", Reason: "a suit"}))
}
