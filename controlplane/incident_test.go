package controlplane

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/incident"
	"github.com/vilop/vilop/internal/mail/mailtest"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pdf/pdftest"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

func init() {
	walkers = append(walkers, func(acme org, _ *worker, _ org, into *walk) {
		id := acme.openIncident(time.Hour).ID.String()
		into.ids["/v1/incidents/"], into.ids["/v1/worker/incidents/"], into.private = id, id, append(into.private, id)
		into.bodies["POST /v1/incidents"] = object{"title": "the rival's own", "aware_at": time.Now()}
	})
}

type breach struct {
	incident.Incident
	Deadlines incident.Deadlines `json:"deadlines"`
	Checklist []incident.Step    `json:"checklist"`
	Reach     incident.Reach     `json:"reach"`
}

func (b breach) path() string { return "/v1/incidents/" + b.ID.String() }

func (b breach) workerPath() string { return "/v1/worker/incidents/" + b.ID.String() }

func (b breach) done() (names string) {
	for _, step := range b.Checklist {
		if step.Done {
			names += step.Name + " "
		}
	}
	return strings.TrimSpace(names)
}

func (o org) openIncident(ago time.Duration) breach {
	return fetch[breach](o.client, "POST", "/v1/incidents", object{"title": "Orders exposed", "aware_at": time.Now().Add(-ago).Truncate(time.Second)})
}

func (o org) incidentEvents(kind ledger.Type) []ledger.Event {
	return slices.DeleteFunc(o.audit(), func(e ledger.Event) bool { return e.Type != kind })
}

var (
	outline = object{"cause": "unauthorised_access", "began": "2026-03-01T20:00:00Z", "categories": []string{"contact", "credential"},
		"measures": []string{"stopped"}, "contact": "dpo@acme.example"}
	surveyed = wire.Survey{People: 90, Vaulted: 10, Tables: []wire.SurveyedTable{
		{Table: "public.cards", Categories: []string{"financial"}}, {Table: "public.users", Categories: []string{"contact", "name"}},
	}}
)

func (w *worker) answerSurvey() {
	w.answer(wire.ErrandResult{ID: w.errands(true, wire.ErrandSurvey)[0].ID, Status: wire.ErrandDone, Answer: must.Get(json.Marshal(surveyed))})
}

func TestDeadlinesFollowAwarenessAndTheFirstTimeStays(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	for detail, body := range map[string]object{
		"aware_at is required":      {"title": "t"},
		"aware_at is in the future": {"title": "t", "aware_at": time.Now().Add(time.Minute)},
		"title is required":         {"title": " ", "aware_at": time.Now()},
		"control character":         {"title": "a\u202eb", "aware_at": time.Now()},
	} {
		contains(t, "the refusal", o.refused(400, "invalid_request", "POST", "/v1/incidents", body), detail)
	}
	b := fetch[breach](o.client, "POST", "/v1/incidents", object{"title": "t", "aware_at": "2026-03-01T02:00:00+05:30"})
	equal(t, "the deadlines", b.Deadlines.CERTIn.Format(time.RFC3339)+" "+b.Deadlines.BoardReport.Format(time.RFC3339), "2026-03-01T02:30:00Z 2026-03-03T20:30:00Z")

	o.refused(400, "invalid_request", "POST", b.path()+"/awareness", object{"aware_at": "2026-02-28T20:00:00Z"})
	b = fetch[breach](o.client, "POST", b.path()+"/awareness", object{"aware_at": "2026-02-28T20:00:00Z", "reason": "MARKER saw the alarm earlier"})
	equal(t, "CERT-In after the correction", b.Deadlines.CERTIn.Format(time.RFC3339), "2026-03-01T02:00:00Z")
	equal(t, "the first time", b.Awareness[0].At.Format(time.RFC3339), "2026-02-28T20:30:00Z")
	corrected := o.incidentEvents(ledger.IncidentAwarenessCorrected)[0]
	equal(t, "the reason's digest", corrected.ReasonDigest, sha256.Sum256(append(b.Awareness[1].Salt, b.Awareness[1].Text...)))
	equal(t, "the times in the ledger", o.incidentEvents(ledger.IncidentOpened)[0].At.Sub(corrected.At), 30*time.Minute)

	o.refused(400, "invalid_request", "POST", b.path()+"/extensions", object{"until": "2026-03-02T00:00:00Z", "reference": "DPB/1"})
	o.refused(400, "invalid_request", "POST", b.path()+"/extensions", object{"until": "2026-03-10T00:00:00Z"})
	b = fetch[breach](o.client, "POST", b.path()+"/extensions", object{"until": "2026-03-10T00:00:00Z", "reference": "DPB/1"})
	equal(t, "the deadlines after the extension", b.Deadlines.CERTIn.Format(time.DateOnly)+" "+b.Deadlines.BoardReport.Format(time.DateOnly), "2026-03-01 2026-03-10")
	equal(t, "the reason in the clear", strings.Contains(o.db.Dump()+o.log.String(), "MARKER"), false)
}

func TestEachStageOfADeadlineAlertsOnce(t *testing.T) {
	smtp := mailtest.New(t)
	o, _ := newShop(t, alertingConfig(smtp), 0)
	serve(t, o.db, alertingConfig(smtp)) // a second control plane must not double them
	fetch[object](o.client, "PATCH", "/v1/alerts/channels", object{"mail": []string{"dpo@acme.example"}})
	// The quarter-hour warning comes two seconds after the opening, and the earlier ones have passed.
	b := o.openIncident(incident.CERTInPeriod - 15*time.Minute - 3*time.Second)
	subjects := func(n int) string {
		return strings.Join(slices.Sorted(slices.Values(chain.Column(smtp.Wait(n), func(m mailtest.Message) string { return m.Subject }))), "\n")
	}
	pgtest.Eventually(t, "the next alert to be the last", func() bool {
		return o.db.Text("SELECT alert_at > now() + '10 min' FROM control.incidents") == "t"
	})
	queued := len(must.Get(o.AlertDeliveries(t.Context(), "acme")))
	contains(t, "the alerts", subjects(queued), "the CERT-In report is due in 0 h 15 min")
	equal(t, "alerts about the Board", strings.Count(subjects(queued), "72-hour report"), 1)

	fetch[breach](o.client, "POST", b.path()+"/awareness", object{"aware_at": time.Now().Add(-7 * time.Hour), "reason": "r"})
	contains(t, "the alerts", subjects(queued+2), "the CERT-In report is overdue")
	equal(t, "the title in an alert", strings.Contains(smtp.Messages()[0].Body+subjects(queued+2), "Orders"), false)

	fetch[breach](o.client, "POST", b.path()+"/close", object{"reason": "a false alarm"})
	pgtest.Eventually(t, "the alerts to end", func() bool { return o.db.Text("SELECT alert_at IS NULL FROM control.incidents") == "t" })
	equal(t, "alerts in all", len(must.Get(o.AlertDeliveries(t.Context(), "acme"))), queued+2)
	o.refused(409, "closed", "POST", b.path()+"/containment", object{"note": "n"})
}

func TestAScopeIsAListEveryoneOrAnAuditWindow(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	outside := o.newWorker("warehouse")
	b := o.openIncident(time.Hour)
	set := func(body object) breach {
		body["sources"] = []string{"shop"}
		return fetch[breach](o.client, "PUT", b.path()+"/scope", body)
	}
	listed := func() (ids []string) {
		for after, more := "", true; more; {
			page := fetch[wire.SubjectPage](w.client, "GET", b.workerPath()+"/subjects?scope="+b.Scope.ID.String()+after, nil)
			ids, after, more = append(ids, page.SubjectIDs...), "&after="+page.Next, page.Next != ""
		}
		return slices.Sorted(slices.Values(ids))
	}
	equal(t, "people before the worker has counted", set(object{"kind": "everyone"}).Reach.People, nil)
	w.answerSurvey()
	b = set(object{"kind": "everyone", "tables": []string{"public.users"}})
	equal(t, "the reach", fmt.Sprint(*b.Reach.People, b.Reach.Categories), "100 [contact name]")
	o.refused(400, "invalid_request", "PUT", b.path()+"/scope", object{"kind": "everyone", "tables": []string{"public.user"}})
	outside.refused(409, "out_of_scope", "GET", b.workerPath()+"/notice", nil)

	file := "\ufeffAffected customers;\r\n\r\nsubject_id;name\r\n"
	for n := range 4500 {
		file += fmt.Sprintf(" MARKER-%d ;x\r\n", n%4400)
	}
	b = fetch[breach](o.client, "POST", b.path()+"/scope/upload?sources=shop", file)
	equal(t, "the reach of a list", fmt.Sprint(*b.Reach.People, b.Reach.Categories, len(slices.Compact(listed()))), "4400 [contact financial name] 4400")
	equal(t, "an id in the clear", strings.Contains(o.db.Dump(), "4d41524b4552"), false)
	contains(t, "a mangled id", o.refused(400, "invalid_request", "POST", b.path()+"/scope/upload", "id\n7\n1.23E+15\n"), "3")
	stale := b.Scope.ID.String()
	b = set(object{"kind": "list", "subject_ids": []any{"MARKER-1", 7}, "add": true})
	equal(t, "people after two more, one of them listed", len(listed()), 4401)
	w.refused(409, "scope_changed", "GET", b.workerPath()+"/subjects?scope="+stale, nil)

	for id, ago := range map[string]time.Duration{"early": 3 * time.Hour, "within": 90 * time.Minute, "late": time.Minute} {
		fetch[object](o.client, "POST", eventsAt, happened(id, ledger.DataAccessed, id, ago))
	}
	o.refused(400, "invalid_request", "PUT", b.path()+"/scope", object{"kind": "audit", "from": "2020-01-01T00:00:00Z", "before": "2020-01-02T00:00:00Z"})
	b = set(object{"kind": "audit", "from": time.Now().Add(-2 * time.Hour), "before": time.Now().Add(-time.Hour)})
	equal(t, "the window's subjects", fmt.Sprint(listed()), "[within]")
	equal(t, "rows of earlier lists", o.db.Text("SELECT count(*) FROM control.incident_subjects"), "1")
	fetch[breach](o.client, "POST", b.path()+"/close", object{"reason": "r"})
	equal(t, "rows after closing", o.db.Text("SELECT count(*) FROM control.incident_subjects"), "0")
}

func TestANoticeGoesToWorkersOnlyWithAllFiveItems(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	b := o.openIncident(time.Hour)
	fetch[breach](o.client, "PUT", b.path()+"/scope", object{"kind": "everyone"})
	contains(t, "the refusal", w.refused(409, "incomplete", "GET", b.workerPath()+"/notice", nil), "lacks its text")
	fetch[breach](o.client, "PUT", b.path()+"/notice/ta", object{"description": "எழுதியது", "consequences": "c", "mitigation": "m", "contact": "c"})
	contains(t, "the refusal", w.refused(409, "incomplete", "GET", b.workerPath()+"/notice", nil), "its text in Bengali")
	b = fetch[breach](o.client, "POST", b.path()+"/notice/draft", outline)
	equal(t, "what was written by hand", b.Notice["ta"].Description, "எழுதியது")
	contains(t, "the refusal", w.refused(409, "incomplete", "GET", b.workerPath()+"/notice", nil), "precautions that she can take, in Tamil")
	o.refused(400, "invalid_request", "PUT", b.path()+"/notice/en", object{"description": "\x1b[2Jhidden"})

	fetch[breach](o.client, "PUT", b.path()+"/notice/ta", object{})
	preview, sent := fetch[incident.Preview](o.client, "GET", b.path()+"/notice", nil), fetch[wire.BreachNotice](w.client, "GET", b.workerPath()+"/notice", nil)
	equal(t, "the languages left out", fmt.Sprint(preview.LeftOut, sent.LeftOut), "[ta] [ta]")
	equal(t, "what the worker gets", sent.Digest(), preview.Digest)
	for _, part := range []string{"This began on 2 March 2026.", "2 मार्च 2026", "Change your password", "কী ঘটেছে", "काय घडले"} {
		contains(t, "the notice", sent.Body, part)
	}
	equal(t, "contacts, one for each language", strings.Count(sent.Body, "dpo@acme.example"), 4)
	equal(t, "advice about data that was not affected", strings.Contains(sent.Body, "bank"), false)
}

func TestADocumentStaysADraftUntilItIsWholeAndThenNeverChanges(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	b := o.openIncident(time.Hour)
	at := func(kind incident.Kind) string { return b.path() + "/documents/" + string(kind) }
	facts := object{"nature": "<b>Orders</b> were read", "extent": "100 people", "timing": "1 March", "impact": "Phishing", "contact": "The DPO"}
	fetch[breach](o.client, "PATCH", b.path(), object{"facts": facts})
	contains(t, "the refusal", o.refused(409, "incomplete", "POST", at(incident.Intimation)+"/finalise", nil), "lacks: Location")
	contains(t, "the draft", pdftest.Text(t, o.call("GET", at(incident.Intimation)+"/pdf", nil).body), "required items are missing")
	o.refused(409, "not_final", "POST", at(incident.Intimation)+"/filing", nil)

	facts = object{"location": "Mumbai", "updates": "None", "circumstances": "A leaked key", "mitigation": "Revoked", "findings": "Unknown", "prevention": "Rotation"}
	fetch[breach](o.client, "PATCH", b.path(), object{"facts": facts})
	contains(t, "the refusal", o.refused(409, "incomplete", "POST", at(incident.BoardReport)+"/finalise", nil), "lacks: Report on the notices")
	fetch[breach](o.client, "POST", b.path()+"/containment", object{"note": "Key revoked"})
	fetch[breach](o.client, "POST", b.path()+"/evidence", object{"name": "access.log", "sha256": strings.Repeat("ab", 32), "bytes": 9})
	b = fetch[breach](o.client, "PUT", b.path()+"/scope", object{"kind": "everyone"})

	sentAt := time.Date(2026, 3, 2, 4, 0, 0, 0, time.UTC)
	begun := wire.Mailing{Digest: strings.Repeat("cd", 32), Scope: b.Scope.ID.String(), Revision: 1, ReleasedBy: "Ops", ReleasedAt: sentAt, Tally: wire.Tally{Pending: 100}}
	finished := begun
	finished.Revision, finished.FirstSentAt, finished.LastSentAt, finished.Tally = 2, sentAt, sentAt.Add(time.Hour), wire.Tally{Sent: 9371, Failed: 4826}
	for _, report := range []wire.Mailing{begun, finished, begun, finished} { // repeats, and a late one
		equal(t, "a report's status", w.call("POST", b.workerPath()+"/mailing", report).status, 204)
	}
	equal(t, "events of the mailing", fmt.Sprint(len(o.incidentEvents(ledger.IncidentNoticesReleased)), len(o.incidentEvents(ledger.IncidentNoticesFinished))), "1 1")

	o.refused(400, "invalid_request", "POST", b.path()+"/close", nil)
	for _, kind := range incident.Kinds {
		fetch[breach](o.client, "POST", at(kind)+"/finalise", nil)
		o.refused(400, "invalid_request", "POST", at(kind)+"/filing", object{"filed_at": time.Now().Add(time.Hour)})
		b = fetch[breach](o.client, "POST", at(kind)+"/filing", object{"reference": "ACK-1"})
		o.refused(409, "filed", "POST", at(kind)+"/filing", nil)
	}
	equal(t, "notified, with nothing said of the failures", strings.Contains(b.done(), "notify"), false)
	b = fetch[breach](o.client, "PATCH", b.path(), object{"facts": object{"other_notices": "By SMS"}})
	equal(t, "the checklist", b.done(), "contain preserve cert_in scope board_intimation notify board_report")

	fetch[breach](o.client, "PATCH", b.path(), object{"facts": object{"nature": "Something else"}})
	asJSON, asPDF := o.call("GET", at(incident.BoardReport)+"?version=1", nil).body, o.call("GET", at(incident.BoardReport)+"/pdf?version=1", nil).body
	finalised, filed := o.incidentEvents(ledger.IncidentDocumentFinalised), o.incidentEvents(ledger.IncidentDocumentFiled)[2]
	equal(t, "the JSON's digest", finalised[4].Digest, sha256.Sum256(asJSON))
	equal(t, "the PDF's digests", [2]ledger.Hash{finalised[5].Digest, filed.Digest}, [2]ledger.Hash{sha256.Sum256(asPDF), sha256.Sum256(asPDF)})
	equal(t, "the filing time", filed.At.Equal(b.Versions[2].Filing.At), true)
	text := strings.Join(strings.Fields(pdftest.Text(t, asPDF)), " ")
	for _, part := range []string{"<b>Orders</b> were read", "9371", "4826", "2 Mar 2026, 10:30 IST", "does not submit", "Final, version 1"} {
		contains(t, "the report", text, part)
	}
	o.refused(404, "not_found", "GET", at(incident.BoardReport)+"?version=2", nil)
	equal(t, "notified after the scope has changed", strings.Contains(fetch[breach](o.client, "PUT", b.path()+"/scope", object{"kind": "everyone"}).done(), "notify"), false)
	contains(t, "the draft", strings.Join(strings.Fields(pdftest.Text(t, o.call("GET", at(incident.BoardReport)+"/pdf", nil).body)), " "), "released in these sources: shop")
}
