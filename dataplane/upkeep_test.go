package dataplane

import (
	"fmt"
	"testing"
	"time"

	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/dataplane/internal/upkeep"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/vault"
)

// crew does chores by hand, for an application whose worker has stopped. What fails is put off for minutes.
func (s *stack) crew() *upkeep.Crew {
	site := must.Get(newSite(s.t.Context(), s.config))
	s.t.Cleanup(site.close)
	v := must.Get(vault.Open(s.t.Context(), site.vaultConfig()))
	return &upkeep.Crew{
		DB: site.db, Vault: v, Journal: site.journal(v), Engine: site.engine(must.Get(site.approvedManifest()), v, nil),
		Mail: must.Get(mail.Open(site.Mail, site.MailFrom)), Log: site.Logger, Interval: 24 * time.Hour, Ready: true,
	}
}

const crowd = "INSERT INTO users SELECT g, 'p' || g || '@example.org', 'P' FROM generate_series(10, 39) g;"

func TestUpkeepDoesNotWaitForAKilledWorkersTerm(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop, shopPlan+fixture.CompaniesAct)
	must.Succeed(t, Migrate(t.Context(), s.config))
	s.Run("INSERT INTO vilop.river_leader (elected_at, expires_at, leader_id) VALUES (now(), now() + interval '1 hour', 'killed')")
	s.startWorker()
	id := s.erase("1", "VAULTED")
	s.makeDue("companies_act", "0")
	s.awaitState(id, "SHREDDED")
}

func TestFullMailboxesDoNotStopOthersWarnings(t *testing.T) {
	t.Parallel()
	s := newStack(t, fixture.People+crowd+"ALTER TABLE users ADD seen_at timestamptz; UPDATE users SET seen_at = '2001-01-01' WHERE id >= 10", fixture.Subject)
	_, stop := s.startWorker()
	stop()
	s.approve(fixture.Subject + "inactivity: {after: 3y, last_active: seen_at}")
	for id := 10; id < 25; id++ {
		s.mailbox.Defer(fmt.Sprintf("p%d@example.org", id))
	}
	crew := s.crew()
	for _, want := range []string{"10|0", "30|15"} { // the first pass takes the server to be away
		s.Run("UPDATE vilop.warnings SET next_at = now()")
		if crew.ApplyInactivity(t.Context()) == nil {
			t.Error("the failures were not reported")
		}
		s.Want("SELECT count(*), count(warned_at) FROM vilop.warnings", want)
	}
}

func TestAFullMailboxDoesNotStopOthersNotices(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop+crowd+"INSERT INTO invoices SELECT 100 + id, id FROM users WHERE id >= 10", shopPlan+fixture.CompaniesAct)
	_, stop := s.startWorker()
	s.erase("1", "VAULTED")
	for id := 10; id < 40; id++ {
		s.request(fmt.Sprint(id))
	}
	s.awaitAnswer("/v1/summary", `"VAULTED":31`)
	stop()
	s.mailbox.Defer("meera@example.org")
	s.makeDue("companies_act", "47 hours")
	s.Run("UPDATE vilop.parcels SET notice_at = created_at")
	if err := s.crew().SendNotices(t.Context()); err == nil || len(s.mailbox.Messages()) != 30 {
		t.Errorf("%d mails, %v", len(s.mailbox.Messages()), err)
	}
	s.Want("SELECT skeleton_id, notice_at < now() + interval '1 hour' FROM vilop.parcels WHERE notice_at IS NOT NULL", "1|t")
}

func TestALockedRowDelaysOnlyItsOwnCleanup(t *testing.T) {
	t.Parallel()
	s := newStack(t, shop, shopPlan+fixture.CompaniesAct)
	_, stop := s.startWorker()
	s.erase("1", "VAULTED")
	s.erase("3", "VAULTED")
	stop()
	s.makeDue("companies_act", "0")
	locker := must.Get(s.Begin(t.Context()))
	defer func() { must.Succeed(t, locker.Rollback(t.Context())) }()
	must.Get(locker.Exec(t.Context(), "SELECT FROM users WHERE id = 1 FOR UPDATE"))
	s.config.LockTimeout = 300 * time.Millisecond
	crew := s.crew()
	const progress = "SELECT (SELECT count(*) FROM vilop.parcel_keys), string_agg(skeleton_id, ',' ORDER BY skeleton_id) FROM vilop.parcels WHERE cleanup_at IS NOT NULL"
	must.Succeed(t, crew.Shred(t.Context()))
	s.Want(progress, "0|1,3")
	must.Succeed(t, crew.CleanUp(t.Context()))
	s.Want(progress, "0|1")
}

func TestAHoldIsCopiedWhenARestoredControlPlaneRepeatsAVersion(t *testing.T) {
	t.Parallel()
	s := newStack(t, fixture.People, fixture.Subject)
	_, stop := s.startWorker()
	stop()
	s.Run("UPDATE vilop.vault SET holds_version = 1")
	s.post("/v1/holds", `{"subject_id": "1", "reason": "an audit", "author": "counsel"}`)
	s.startWorker()
	s.Want("SELECT count(*), (SELECT holds_version FROM vilop.vault) FROM vilop.holds", "1|1")
}
