package dataplane

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/dataplane/internal/bucket/s3test"
	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/dataplane/internal/processor/processortest"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/internal/rest/resttest"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger/certificate"
)

const (
	withAvatars = fixture.People + `ALTER TABLE users ADD avatar text;
		UPDATE users SET avatar = (ARRAY['https://files.s3.ap-south-1.amazonaws.com/avatars/meera%20n.png?v=2', 'avatars/default.png', '/avatars/default.png'])[id];`
	manualStep = "processors: [{name: paper, manual: {instructions: 'Shred the file of {{email}} and {{phone}}.'}}]\n"
)

func objectsEntry(files *s3test.Server, name, keys string) string {
	return fmt.Sprintf("  - {name: %s, %s, %s}\n", name, files.Keys(), keys)
}

func same[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

// certified verifies both forms of a request's certificate, and returns it with its steps in words.
func (s *stack) certified(id string) (*certificate.Certificate, string) {
	s.t.Helper()
	key := must.Get(s.server.LedgerKeys(s.t.Context(), "shop"))[0]
	file := s.call(http.MethodGet, "/v1/erasures/"+id+"/certificate.pdf", "")
	must.Get(certificate.Verify([]byte(file), key))
	c := must.Get(certificate.Verify([]byte(s.call(http.MethodGet, "/v1/erasures/"+id+"/certificate", "")), key))
	var lines []string
	for _, step := range c.Sources[0].Steps {
		line := step.Target + " pending"
		if r := step.Result; r != nil {
			line = fmt.Sprintf("%s %d/%d accepted=%d retained=%d shared=%d by=%s", step.Target, r.Deleted, r.Versions, r.Accepted, r.Retained, r.Shared, r.ConfirmedBy)
			line = strings.NewReplacer(" accepted=0", "", " retained=0", "", " shared=0", "").Replace(strings.TrimSuffix(line, " by="))
		}
		lines = append(lines, line)
	}
	return c, strings.Join(lines, "; ")
}

func (s *stack) wantSteps(id, want string) *certificate.Certificate {
	s.t.Helper()
	c, got := s.certified(id)
	same(s.t, got, want)
	return c
}

func TestAnErasureReachesEveryKindOfTarget(t *testing.T) {
	t.Parallel()
	files := s3test.New(t, s3test.Options{})
	files.Put("x", "avatars/meera n.png", "avatars/meera n.png", "avatars/meera n.png.bak", "avatars/default.png", "users/1/a", "users/1/b/c", "users/10/a")
	files.Put(`{"user":1}`+"\n"+`{"user":10}`+"\n"+`{"to":"Meera@Example.org"}`+"\n"+`{"phone":"98765 00001"}`+"\n", "logs/a")
	zendesk := processortest.NewZendesk(t, &processortest.User{ID: 7, Email: "meera@example.org"}, &processortest.User{ID: 8, Email: "sameera@example.org"})
	sendGrid := processortest.NewSendGrid(t, processortest.Contact{ID: "m", Email: "meera@example.org"}, processortest.Contact{ID: "t", Email: "tariq@example.org"})
	crm, down := resttest.New(t), true
	crm.Route("DELETE /people/{email}", func(r *http.Request) (int, any) {
		if down || r.PathValue("email") != "meera@example.org" {
			return http.StatusInternalServerError, r.URL.Path
		}
		return http.StatusNoContent, nil
	})
	s := newStack(t, withAvatars+"UPDATE users SET phone = '098765 00001' WHERE id = 2", fixture.Subject+"s3_objects:\n"+
		objectsEntry(files, "avatars", "column: avatar")+objectsEntry(files, "uploads", "prefix: 'users/{{id}}/'")+"s3_logs:\n"+
		objectsEntry(files, "access", "prefix: logs/, match: [{path: $.user, value: subject_id}, {path: $.to, value: email}, {path: $.phone, value: phone}]")+
		fmt.Sprintf(`processors:
  - {name: crm, http: {method: DELETE, url: "%s/people/{{email}}"}}
  - {name: support, zendesk: {url: %q, client_id: %s, client_secret: %q}}
  - {name: mail, sendgrid: {url: %q, api_key: %q, on_behalf_of: shop}}
  - {name: paper, manual: {instructions: "Shred the file of {{email}} and {{phone}}."}}`,
			crm.URL, zendesk.URL, zendesk.Spec.ClientID, zendesk.Spec.ClientSecret, sendGrid.URL, sendGrid.Spec.APIKey))
	worker, _ := s.startWorker()

	same(t, fmt.Sprint(must.Get(Plan(t.Context(), s.config, "1")).Steps[:3]), "[{delete_s3_objects avatars 1 0} {delete_s3_objects uploads 1 0} {rewrite_s3_logs access 0 0}]")
	s.awaitState(s.post("/v1/erasures", `{"subject_id": "1", "shadow": true}`), "REHEARSED")
	s.Want("SELECT count(*) FROM vilop.step_parts", "0")
	same(t, files.Calls("")+crm.Calls("DELETE /people/{email}"), 0)
	before := files.Left()
	for _, d := range must.Get(CheckSteps(t.Context(), s.config)) {
		same(t, d.Severity, Healthy)
	}
	same(t, files.Left(), before)

	id := s.request("1")
	s.awaitAnswer("/v1/erasures/"+id, `"target":"crm","done":false,"error":"call the processor: the answer was 500`,
		`"target":"mail","done":true`, `"target":"support","done":true`, `"target":"access","done":true`, `"target":"uploads","done":true`, `"target":"avatars","done":true`,
		`"state":"EXECUTING"`)
	s.gone("meera@example.org", "meera n.png", "meera%20", "Meera Nair") // while two steps still hold her identifiers
	same(t, must.Get(worker.readBacklog(t.Context(), 10)).steps, 1)
	same(t, len(must.Get(Steps(t.Context(), s.config, 10))), 2)
	shown := must.Get(ShowStep(t.Context(), s.config, id, "paper"))
	same(t, shown[len(shown)-1].Value, "Shred the file of meera@example.org and (none).")

	pgtest.Eventually(t, "the back-off to be put off", func() bool {
		return s.Text("UPDATE vilop.step_parts SET due_at = now() + interval '1 day' WHERE target = 'crm' AND lease IS NULL RETURNING 1") == "1"
	})
	crm.Lock()
	down = false
	crm.Unlock()
	s.post("/v1/erasures/"+id+"/steps/crm/retry", "")
	s.awaitAnswer("/v1/erasures/"+id, `"target":"crm","done":true`, `"state":"EXECUTING"`)
	s.post("/v1/erasures/"+id+"/steps/paper/confirm", `{"by": "A. Clerk", "reason": "box 12"}`)
	s.awaitState(id, "HARD_DELETED")

	c := s.wantSteps(id, "avatars 1/2; uploads 2/2; access 2/1 shared=1; crm 0/0 accepted=1; support 1/0; mail 1/0 accepted=1; paper 0/0 by=A. Clerk")
	same(t, c.Format, certificate.FormatV2)
	same(t, files.Left(), "avatars/default.png avatars/meera n.png.bak logs/a users/10/a")
	same(t, string(files.Versions("logs/a")[0].Body), `{"user":10}`+"\n"+`{"phone":"98765 00001"}`+"\n")
	same(t, zendesk.Left()+sendGrid.Left(), "[8][t] [meera@example.org]")
	s.Want("SELECT count(*) FROM vilop.step_parts", "0")
	s.awaitAnswer("/v1/ledger/export", `"by":"A. Clerk"`, `"type":"step.confirmed"`, `"type":"step.retried"`)
	s.gone("meera@example.org", "meera n.png")
	if strings.Contains(s.control.Dump(), "box 12") {
		t.Error("the reason left the VPC")
	}
}

func TestAnObjectStaysWhileSomebodyElseNamesIt(t *testing.T) {
	t.Parallel()
	files := s3test.New(t, s3test.Options{})
	files.Put("x", "avatars/default.png", "users/3/photo", "users/1/logo", "users/1/mine", "users/1/keep/a", "shared/a b")
	s := newStack(t, withAvatars+`ALTER TABLE users ADD scans jsonb;
		UPDATE users SET scans = '[{"key": "users/3/photo"}, {"key": "shared/a b"}, {"key": "https://elsewhere.example/users/1/mine"}]' WHERE id = 1;
		UPDATE users SET scans = '[{"key": "s3://files/users/1/logo"}, {"key": "https://cdn.example/m/shared/a+b"}]' WHERE id = 3`,
		fixture.Subject+"s3_objects:\n"+objectsEntry(files, "avatars", "column: avatar")+objectsEntry(files, "uploads", "prefix: 'users/{{id}}/', except: users/1/keep/")+
			objectsEntry(files, "scans", "column: scans, path: '$[*].key', urls: 'https://cdn.example/m'"))
	s.startWorker()
	s.wantSteps(s.erase("1", "HARD_DELETED"), "avatars 0/0; uploads 1/1 shared=2; scans 0/0 shared=2")
	s.wantSteps(s.erase("2", "HARD_DELETED"), "avatars 0/0 shared=1; uploads 0/0")
	same(t, files.Left(), "avatars/default.png shared/a b users/1/keep/a users/1/logo users/3/photo")
	s.erase("3", "HARD_DELETED")
	same(t, files.Left(), "users/1/keep/a")
}

func TestObjectsOfRetainedRowsWaitForTheShred(t *testing.T) {
	t.Parallel()
	files := s3test.New(t, s3test.Options{})
	files.Put("x", "avatars/meera n.png", "users/1/note", "users/1/invoice-10.pdf", "users/3/invoice-30.pdf")
	s := newStack(t, withAvatars+fixture.Invoices+"ALTER TABLE invoices ADD pdf text; UPDATE invoices SET pdf = format('users/%s/invoice-%s.pdf', user_id, id)",
		strings.Replace(shopPlan, "buyer: redact", "buyer: redact, pdf: null", 1)+fixture.CompaniesAct+"s3_objects:\n"+objectsEntry(files, "avatars", "column: avatar")+
			objectsEntry(files, "uploads", "prefix: 'users/{{id}}/'")+objectsEntry(files, "invoices", "table: invoices, column: pdf"))
	s.startWorker()
	id := s.erase("1", "VAULTED")
	c := s.wantSteps(id, "avatars 1/1; uploads 1/1 shared=1; invoices pending")
	if !strings.Contains(fmt.Sprint(c.Notes), "objects of retained rows are still there") {
		t.Error(c.Notes)
	}
	s.wantSteps(s.erase("1", "VAULTED"), "avatars 0/0; uploads 0/0 shared=1") // a repeat
	s.gone("invoice-10")

	hold := must.Get(PlaceHold(t.Context(), s.config, "1", Author{By: "counsel", Reason: "suit"}))
	s.makeDue("companies_act", "0")
	s.awaitRounds()
	same(t, files.Left(), "users/1/invoice-10.pdf users/3/invoice-30.pdf")

	files.Set(s3test.Options{Denied: []string{"DeleteObjects"}})
	must.Succeed(t, ReleaseHold(t.Context(), s.config, hold, Author{By: "counsel", Reason: "settled"}))
	s.awaitAnswer("/v1/erasures/"+id, "s3:DeleteObjectVersion", "shredded_at")
	if strings.Contains(s.status(id), "SHREDDED") {
		t.Error("the request is SHREDDED while her invoice can still be read")
	}
	files.Set(s3test.Options{})
	s.awaitState(id, "SHREDDED")
	s.wantSteps(id, "avatars 1/1; uploads 1/1 shared=1; invoices 1/1")
	same(t, files.Left(), "users/3/invoice-30.pdf")
	s.Want("SELECT count(*) FROM vilop.step_parts", "0")
}

func TestALockedObjectIsReportedUntilItGoes(t *testing.T) {
	t.Parallel()
	files := s3test.New(t, s3test.Options{})
	files.Add("users/1/kyc", s3test.Version{LockedUntil: time.Date(2099, 1, 2, 0, 0, 0, 0, time.UTC)})
	s := newStack(t, fixture.People, fixture.Subject+"s3_objects:\n"+objectsEntry(files, "uploads", "prefix: 'users/{{id}}/'"))
	s.startWorker()
	id := s.erase("1", "HARD_DELETED")
	s.awaitAnswer("/v1/erasures/"+id, `"result":{"retained":1,"retained_until":"2099-01-02T00:00:00Z"}`)
	same(t, s.wantSteps(id, "uploads 0/0 retained=1").Title, "Erased (locked objects remain)")
	files.Unlock()
	must.Succeed(t, RetryStep(t.Context(), s.config, id, "uploads"))
	s.awaitAnswer("/v1/erasures/"+id, `"result":{"deleted":1,"versions":1}`)
	same(t, s.wantSteps(id, "uploads 1/1").Title, "Erased")
	s.Want("SELECT count(*) FROM vilop.step_parts", "0")
}

func TestADrainKeepsTheKeysOfTheRowsThatItDeletes(t *testing.T) {
	t.Parallel()
	files := s3test.New(t, s3test.Options{})
	for i := range 13 {
		files.Put("x", fmt.Sprint("photos/", i))
	}
	s := newStack(t, fixture.People+`CREATE TABLE photos (user_id bigint REFERENCES users, keys text[]);
		INSERT INTO photos SELECT 1 + g / 12, ARRAY['photos/' || g, NULL] FROM generate_series(0, 12) g`,
		fixture.Subject+"  - {table: photos, links: [{kind: owned, columns: user_id, references: users}]}\ns3_objects:\n"+objectsEntry(files, "photos", "table: photos, column: keys"))
	s.config.DrainAbove = 5
	s.startWorker()
	s.startWorker()
	s.wantSteps(s.erase("1", "HARD_DELETED"), "photos 12/12")
	same(t, files.Left(), "photos/12")
}

func TestAStepThatCannotBeDoneWaitsForAPersonInsideTheVPC(t *testing.T) {
	t.Parallel()
	files := s3test.New(t, s3test.Options{Denied: []string{"ListObjectVersions"}})
	files.Put("x", "users/1/a", "avatars/other")
	avatars := fixture.Subject + "s3_objects:\n" + objectsEntry(files, "avatars", "column: avatar")
	s := newStack(t, withAvatars+"UPDATE users SET avatar = 'avatars/' WHERE id = 1", avatars+objectsEntry(files, "uploads", "prefix: 'users/{{id}}/'"))
	worker, _ := s.startWorker()
	id := s.request("1")
	s.awaitAnswer("/v1/erasures/"+id, "s3:ListBucketVersions", "1 of her values in public.users (avatar) could reach other people's objects")
	same(t, must.Get(ShowStep(t.Context(), s.config, id, "avatars"))[0], StepValue{"refused", "avatars/"})
	s.approve(avatars)
	s.awaitAnswer("/v1/erasures/"+id, "the manifest no longer has uploads")

	for _, via := range []string{"", "key:stolen"} {
		errand := wire.Errand{ID: id, Body: must.Get(json.Marshal(wire.StepErrand{RequestID: id, Target: "uploads", By: "nobody", Reason: "none", Via: via}))}
		same(t, worker.doErrand(t.Context(), worker.stepErrands()[wire.ErrandConfirmStep], errand).Status, wire.ErrandRefused)
	}
	for _, target := range []string{"avatars", "uploads"} {
		must.Succeed(t, ConfirmStep(t.Context(), s.config, id, target, Author{By: "A. Clerk", Reason: "by hand"}))
	}
	s.awaitState(id, "HARD_DELETED")
	s.wantSteps(id, "avatars 0/0 by=A. Clerk; uploads 0/0 by=A. Clerk")
	same(t, files.Left(), "avatars/other users/1/a")
	s.Want("SELECT count(*) FROM vilop.step_parts", "0")
}

func TestAKilledWorkersStepIsTakenUpWhenItsLeaseEnds(t *testing.T) {
	t.Parallel()
	files := s3test.New(t, s3test.Options{Denied: []string{"ListObjectVersions"}})
	files.Put("x", "users/1/a")
	s := newStack(t, fixture.People, fixture.Subject+"s3_objects:\n"+objectsEntry(files, "uploads", "prefix: 'users/{{id}}/'"))
	_, stop := s.startWorker()
	id := s.request("1")
	s.awaitAnswer("/v1/erasures/"+id, "AccessDenied")
	stop()
	files.Set(s3test.Options{})
	s.Run("UPDATE vilop.step_parts SET due_at = now(), lease = gen_random_uuid(), leased_until = now() + interval '1 hour'; DELETE FROM vilop.river_job")
	s.startWorker()
	s.awaitRounds()
	same(t, files.Left(), "users/1/a")
	s.Run("UPDATE vilop.step_parts SET leased_until = now()")
	s.awaitState(id, "HARD_DELETED")
	same(t, files.Left(), "")
}

func TestAReplayRepeatsOnlyTheStepsThatWereUnfinished(t *testing.T) {
	t.Parallel()
	files := s3test.New(t, s3test.Options{})
	files.Put("x", "invoices/10")
	s := newStack(t, shop+"ALTER TABLE invoices ADD pdf text; UPDATE invoices SET pdf = 'invoices/' || id",
		shopPlan+fixture.CompaniesAct+manualStep+"s3_objects:\n"+objectsEntry(files, "invoices", "table: invoices, column: pdf"))
	_, stop := s.startWorker()
	stop()
	backup := s.Clone()
	s.Run("INSERT INTO users VALUES (4, 'new@example.org', 'New')")
	_, stop = s.startWorker()
	confirmed, pending, unknown := s.request("1"), s.request("2"), s.request("4")
	for _, id := range []string{confirmed, pending, unknown} {
		s.awaitAnswer("/v1/erasures/"+id, `"target":"paper"`)
	}
	must.Succeed(t, ConfirmStep(t.Context(), s.config, confirmed, "paper", Author{By: "A. Clerk", Reason: "box 12"}))
	s.awaitState(confirmed, "VAULTED")
	stop()

	s.DB, s.config.DB = backup, backup.URL
	same(t, len(must.Get(Replay(t.Context(), s.config, nil)).Unresolved), 0)
	same(t, len(must.Get(Steps(t.Context(), s.config, 10))), 2)
	same(t, must.Get(ShowStep(t.Context(), s.config, pending, "paper"))[0], StepValue{"email", "tariq@example.org"})
	if _, err := ShowStep(t.Context(), s.config, unknown, "paper"); err == nil || !strings.Contains(err.Error(), "a restore lost") {
		t.Errorf("a subject who is not in the backup gave %v", err)
	}
	s.startWorker()
	for _, id := range []string{pending, unknown} {
		must.Succeed(t, ConfirmStep(t.Context(), s.config, id, "paper", Author{By: "A. Clerk", Reason: "box 13"}))
		s.awaitState(id, "HARD_DELETED")
	}
	same(t, files.Left(), "invoices/10")
	s.makeDue("companies_act", "0")
	s.awaitState(confirmed, "SHREDDED")
	same(t, files.Left(), "")
}

func TestStepsThatDoNotFitTheDatabaseAreProblems(t *testing.T) {
	t.Parallel()
	a := newApplication(t, withAvatars, fixture.Subject+`s3_objects:
  - {name: a, bucket: files, column: photo}
  - {name: b, bucket: files, prefix: "{{name}}/"}
  - {name: c, bucket: files, table: orders, column: pdf}
  - {name: d, bucket: files, column: avatar, path: $.key}
processors: [{name: e, manual: {instructions: "{{mail}}"}}]`)
	problems := strings.Join(must.Get(Check(t.Context(), a.config)).Problems, "\n")
	for _, want := range []string{"has no column photo", "could name any folder", "no row of public.orders", "needs a `path`", "mail is not subject_id"} {
		if !strings.Contains(problems, want) || strings.Count(problems, "line ") != 5 {
			t.Errorf("%q is not among\n%s", want, problems)
		}
	}
	a.approve(fixture.Subject + "s3_objects: [{name: a, bucket: files, column: avatar}]")
	scans := must.Get(Check(t.Context(), a.config)).Scans
	a.Run(scans[len(scans)-1].Remedy)
	same(t, len(must.Get(Check(t.Context(), a.config)).Scans), len(scans)-1)
}
