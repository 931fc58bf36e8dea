package controlplane

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/vilop/vilop/controlplane/internal/console/consoletest"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
	"github.com/vilop/vilop/ledger/certificate"
)

const erasuresAt = "/console/erasures"

func TestAnErasureIsRunFromTheConsole(t *testing.T) {
	o, w := newShop(t, Config{}, time.Hour)
	dpo := o.signIn("dpo")
	const subject = `<i>MARKER</i> & "co"`
	refused := dpo.Post(erasuresAt+"/new", "email", "not an address", "reference", "T-7").Want(400, "The email is not one bare email address")
	equal(t, "the reference that was typed", refused.Field("reference"), "T-7")
	dpo.Post(erasuresAt+"/new", "subject_id", "1.23E+15").Want(400, "scientific notation")
	at := dpo.Post(erasuresAt+"/new", "subject_id", subject, "reference", "T-7").Want(200, "In cooldown", subject, "Farhan Qureshi").Lacks("<i>").Path
	dpo.Post(erasuresAt+"/new", "subject_id", subject).Want(200, "already has this request")

	dpo.Post(at+"/hold", "reason", " ").Want(400, "Give a reason")
	hold := dpo.Post(at+"/hold", "reason", "MARKER v. Acme").Want(200, "On hold").Link("release")
	dpo.Get("/console/holds").Want(200, subject, "MARKER v. Acme")
	dpo.Post(hold+"/release", "reason", "settled").Want(200, "Released by Farhan Qureshi")
	dpo.Post(at+"/expedite").Want(200, "Queued")
	w.stumble(wire.Setback{Code: wire.SetbackRefused, Reason: "two rows match"})
	dpo.Get(erasuresAt+"?show=failed").Want(200, "two rows match")
	dpo.Get(at+"/certificate.pdf").Want(409, "has no certificate")
	dpo.Post(at+"/retry").Want(200, "Queued")
	w.finish(wire.Erasure{Outcome: wire.HardDeleted, Origin: wire.OriginRequest, Tables: []wire.TableResult{{Table: "public.orders", Deleted: 123456}}})
	dpo.Post(at+"/cancel").Want(409, "can no longer be cancelled", "public.orders 1,23,456", "Stopped by a legal hold", "Worker of shop")

	for _, format := range []string{"pdf", "json"} {
		file := dpo.Get(at + "/certificate." + format).Want(200)
		contains(t, "the download", file.Header.Get("Content-Disposition"), "attachment")
		equal(t, "the certified state", must.Get(certificate.Verify([]byte(file.Body), must.Get(o.LedgerKeys(t.Context(), "acme"))...)).State, "HARD_DELETED")
	}
	for by, text := range map[string]string{"subject": subject, "reference": "T-7"} {
		if found := dpo.Post(erasuresAt+"/search", "by", by, "text", text).Want(200, "Deleted"); strings.Contains(found.Path, text) || found.Field("text") != text {
			t.Errorf("a search by %s led to %s, with %q in its box", by, found.Path, found.Field("text"))
		}
	}
	dpo.Post(erasuresAt+"/search", "to", "2001-01-01").Want(200, "Nothing matches")
	equal(t, "a search by the request's id", dpo.Post(erasuresAt+"/search", "text", strings.TrimPrefix(at, erasuresAt+"/")).Path, at)
	dpo.Post(dpo.Post(erasuresAt+"/new", "phone", "98765 01234").Want(200, "By email or phone").Path+"/cancel").Want(200, "The request is cancelled")

	equal(t, "her deeds", strings.ReplaceAll(o.deeds(dpo.Operator), "erasure.", ""), "operator.signed_in requested hold.placed held hold.released released "+
		"expedited retried operator.downloaded operator.downloaded requested cancelled")
	if everything := o.db.Dump() + o.log.String(); strings.Contains(everything, "MARKER") || strings.Contains(everything, "Farhan") {
		t.Error("a subject or an operator is stored or logged in the clear")
	}
}

func TestStepsAreRetriedAndConfirmedFromTheConsole(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	dpo, at := o.signIn("dpo"), erasuresAt+"/"+o.erase("1").ID
	w.finishWithSteps()
	page := dpo.Get(at).Want(200, "Failing: the bucket refused", "a DPO confirm it", "Follow-up step failed").Lacks("step done")
	dpo.Post(page.Action("Retry step")).Want(200, "asked to try the step again")
	dpo.Post(page.Action("Confirm step")).Want(400, "reason")
	dpo.Post(page.Action("Confirm step"), "reason", "the courier wrote back").Want(200, "on its way")
	equal(t, "her deeds", o.deeds(dpo.Operator), fmt.Sprint(ledger.OperatorSignedIn, " ", ledger.StepRetried, " ", ledger.StepConfirmed))
	equal(t, "errands for the worker", o.db.Text("SELECT count(*) FROM control.errands"), "2")
}

// finishWithSteps erases, and leaves a step that fails and one that needs a person.
func (w *worker) finishWithSteps() {
	erasure := vaulted("0198c0de-0000-7000-8000-000000000000")
	erasure.Tables = []wire.TableResult{{Table: "public.users", Masked: 1, Vaulted: 1}, {Table: "public.sessions", Deleted: 14}}
	erasure.Steps = []wire.Step{{Kind: wire.StepRefreshView, Target: "public.top/buyers"}, {Kind: wire.StepManual, Target: "courier"}}
	task := w.finish(erasure)
	failing := erasure.Steps[0]
	failing.Error = "the bucket refused"
	w.deliver(w.sign(wire.Receipt{Kind: wire.KindStep, RequestID: task.RequestID, Step: &failing}))
}

func TestAnUploadIsPreviewedConfirmedOnceAndCanBeTakenBack(t *testing.T) {
	o, _ := newShop(t, Config{}, time.Hour)
	dpo := o.signIn("dpo")
	o.erase("1")
	o.hold("2")
	file := "Leavers, May;\r\n;\r\nName;Customer ID\r\n"
	for id := 1; id <= 60; id++ {
		file += fmt.Sprintf("Rao, Asha; %d \r\n", id)
	}
	upload := func(file string) consoletest.Page {
		return dpo.Upload(erasuresAt+"/upload", "file", "leavers.csv", must.Get(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes([]byte(file))), "reference", "leavers")
	}
	equal(t, "the reference that was typed", upload(file+"Ravi;1,23E+15\r\n").Want(400, "row 64 is in scientific notation").Field("reference"), "leavers")
	dpo.Upload(erasuresAt+"/upload", "file", "huge.csv", make([]byte, 4<<20)).Want(413, "too large")
	sealed := upload(file+"Again;7\r\n").Want(200, "New requests 59", "Already open 1", "Under a hold 1", "Repeated in the file 1", "Customer ID", "Row 1, row 3").Field("upload")
	equal(t, "requests after the preview", o.summary().Erasures["WAITING_COOLDOWN"], 1)

	o.signIn("dpo").Post(erasuresAt+"/upload/confirm", "upload", sealed).Want(400, "another operator's")
	list := dpo.Post(erasuresAt+"/upload/confirm", "upload", sealed).Want(200, "Recorded 59 new requests. 1 subject already had one.")
	var listed int
	for page := list; ; page = dpo.Get(page.Link("Older")) {
		if listed += strings.Count(page.Body, `data-label="State"`); page.Link("Older") == "" {
			break
		}
	}
	equal(t, "requests listed", listed, 59)
	dpo.Post(erasuresAt+"/cancel-all", "find", list.Field("find")).Want(200, "Cancelled 59 open requests")
	dpo.Post(erasuresAt+"/upload/confirm", "upload", sealed).Want(200, "Recorded 0 new requests")
	equal(t, "requests that still wait", o.summary().Erasures["WAITING_COOLDOWN"], 1)
}

func TestTheOverviewShowsDeadlinesVolumesDriftAndTheLedger(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	auditor := o.signIn("auditor")
	auditor.Get("/console").Want(200, "Nothing is overdue", "No worker", "Nothing to chart")
	o.erase("done")
	w.finish(deleted)
	late, soon, fresh := o.erase("late").ID, o.erase("soon").ID, o.erase("fresh").ID
	o.db.Run(fmt.Sprintf(`UPDATE control.erasures SET created_at = now() - CASE id WHEN '%s' THEN interval '92 days' ELSE interval '85 days 1 hour' END
		WHERE id IN ('%[1]s', '%s')`, late, soon))
	w.beat(wire.Heartbeat{Worker: "pod-1", Status: wire.WorkerBlocked, Reason: "public.users gained the column aadhaar"})

	page := auditor.Get("/console").Want(200, "Open erasures 3", "Overdue erasures 1", "2 d overdue", "4 d 22 h left", "1 of 1 blocked", "gained the column aadhaar",
		"Requests, 4", "Requests, 1").Lacks(fresh)
	if strings.Index(page.Body, late) > strings.Index(page.Body, soon) {
		t.Error("the overdue request is not listed first")
	}
	auditor.Get(page.Link("Overdue erasures")).Want(200).Lacks(fresh)

	page = auditor.Get("/console/ledger").Want(200, "Erasure requested Queued API key test", "Operator signed in Joseph Mathew, password Joseph Mathew")
	o.erase("later")
	export, note := auditor.Get(page.Link("Export")).Body, auditor.Get(page.Link("Checkpoint")).Body
	verified := must.Get(ledger.Verify(strings.NewReader(export), must.Get(ledger.OpenCheckpoint([]byte(note), page.Secret()))))
	equal(t, "signed entries", verified.Signed, int64(strings.Count(export, "\n")))
}

// BenchmarkConsoleAtAMillion makes its requests in SQL: all but 2% are settled, and the rest are overdue.
func BenchmarkConsoleAtAMillion(b *testing.B) {
	o, _ := benchShop(b)
	o.erase("1")
	must.Get(o.db.Exec(b.Context(), `
		WITH made AS (
			INSERT INTO control.erasures (id, tenant_id, created_at, updated_at, due_at, shadow, held, state, origin, events)
			SELECT gen_random_uuid(), tenant_id, now() - interval '100 days' - n * interval '1 second', now(), due_at, false, false,
			       CASE WHEN n % 50 = 0 THEN 'FAILED' ELSE 'HARD_DELETED' END, origin, events
			FROM control.erasures, generate_series(1, 1000000) n RETURNING id)
		INSERT INTO control.tasks (erasure_id, source_id, tenant_id, id, not_before, attempts, offered, started, held, status, code, reason, outcome)
		SELECT made.id, source_id, tenant_id, made.id, not_before, 0, false, true, false, 'done', '', '', '' FROM made, control.tasks;
		ANALYZE`))
	auditor := o.signIn("auditor")
	for name, path := range map[string]string{"overview": "/console", "erasures": erasuresAt} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				auditor.Get(path).Want(200)
			}
		})
	}
}
