package controlplane

import (
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/vilop/vilop/controlplane/internal/audit"
	"github.com/vilop/vilop/controlplane/internal/tenant"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pdf/pdftest"
	"github.com/vilop/vilop/ledger"
)

const (
	aDay     = 24 * time.Hour
	someIP   = "203.0.113.7"
	eventsAt = "/v1/events"
	exportAt = "/v1/events/export"
)

// happened makes an event of some time ago, with what its type requires.
func happened(id string, kind ledger.Type, subject string, ago time.Duration, more ...object) object {
	event := object{"id": id, "type": kind, "subject_id": subject, "occurred_at": time.Now().Add(-ago), "source_ip": someIP}
	switch kind {
	case ledger.ConsentGranted, ledger.ConsentWithdrawn:
		event["purpose"], event["notice_language"] = "account", "hi"
	case ledger.DataShared:
		event["processor"] = "Razorpay"
	default:
	}
	for _, fields := range more {
		maps.Copy(event, fields)
	}
	return event
}

func accesses(prefix string, n int, subject func(int) string, ago time.Duration) (events []object) {
	at := object{"occurred_at": time.Now().Add(-ago)}
	for i := range n {
		events = append(events, happened(prefix+strconv.Itoa(i), ledger.DataAccessed, subject(i), 0, at))
	}
	return events
}

func only(subject string) func(int) string { return func(int) string { return subject } }

type recordedEvent struct {
	Seq       int64  `json:"seq"`
	Existing  bool   `json:"existing"`
	ErasureID string `json:"erasure_id"`
	Removed   string `json:"removed"`
}

func (c client) record(events ...object) (recorded []recordedEvent) {
	c.t.Helper()
	for batch := range slices.Chunk(events, audit.MaxBatch) {
		recorded = append(recorded, fetch[map[string][]recordedEvent](c, "POST", eventsAt, object{"events": batch})["events"]...)
	}
	if len(recorded) != len(events) {
		c.t.FailNow()
	}
	return recorded
}

type trail struct {
	Subject string `json:"subject"`
	Seq     int64  `json:"seq"`
	Held    bool   `json:"held"`
	History []struct {
		Seq     int64          `json:"seq"`
		Type    ledger.Type    `json:"type"`
		Digest  ledger.Hash    `json:"digest"`
		Details jsontext.Value `json:"details"`
		Removed struct {
			Cause     string `json:"cause"`
			Seq       int64  `json:"seq"`
			ErasureID string `json:"erasure_id"`
		} `json:"removed"`
	} `json:"history"`
	Consents   []audit.Consent   `json:"consents"`
	Processors []audit.Processor `json:"processors"`
}

// trail exports a subject's trail, and checks it against the verified ledger as an auditor would.
func (o org) trail(subject string) trail {
	o.t.Helper()
	got := fetch[trail](o.client, "POST", exportAt, object{"subject_id": subject})
	events := o.audit()
	if reading := events[got.Seq-1]; reading.Type != ledger.AuditRead || reading.Subject != got.Subject || reading.Code != "json" || reading.Actor == "" {
		o.t.Errorf("the export is recorded as %+v", reading)
	}
	var inLedger, exported []int64
	removedBy := map[int64]ledger.Event{}
	for _, event := range events[:got.Seq] {
		if event.Subject != got.Subject || event.Audit == nil {
			continue
		}
		if event.Type != ledger.AuditRemoved {
			inLedger = append(inLedger, event.Seq)
		}
		for _, seq := range event.Audit.Removed {
			equal(o.t, "an earlier removal of the same entry", removedBy[seq].Seq, 0)
			removedBy[seq] = event
		}
	}
	for _, entry := range got.History {
		event, removal := events[entry.Seq-1], removedBy[entry.Seq]
		exported = append(exported, entry.Seq)
		equal(o.t, "type", entry.Type, event.Type)
		equal(o.t, "digest", entry.Digest, event.Audit.Digest)
		equal(o.t, "the removal's entry", entry.Removed.Seq, removal.Seq)
		equal(o.t, "the removal's cause", entry.Removed.Cause, removal.Code)
		if equal(o.t, "has details", entry.Details != nil, removal.Seq == 0); entry.Details != nil {
			must.Succeed(o.t, entry.Details.Canonicalize())
			equal(o.t, "the digest of the details", sha256.Sum256(entry.Details), event.Audit.Digest)
		} else if removal.Audit != nil {
			equal(o.t, "the removal's erasure", entry.Removed.ErasureID, removal.Audit.ErasureID)
		}
	}
	equal(o.t, "the entries exported", fmt.Sprint(exported), fmt.Sprint(inLedger))
	return got
}

// wantFates takes a word for each of her events: "kept", or the cause of its removal.
func (o org) wantFates(subject, want string) {
	o.t.Helper()
	var fates []string
	for _, entry := range o.trail(subject).History {
		if entry.Details != nil {
			entry.Removed.Cause = "kept"
		}
		fates = append(fates, entry.Removed.Cause)
	}
	equal(o.t, "the events of "+subject, strings.Join(fates, " "), want)
}

func (o org) setAudit(change func(*ledger.AuditSettings)) {
	o.t.Helper()
	must.Succeed(o.t, o.ChangeAuditSettings(o.t.Context(), o.name, change))
}

func TestEventsAreRecordedOnceAndAllOrNone(t *testing.T) {
	p := newPlane(t, Config{})
	o, other := p.newOrg("acme", 0), p.newOrg("other", 0)
	first := happened("e1", ledger.ConsentGranted, "42", time.Hour)
	one := fetch[recordedEvent](o.client, "POST", eventsAt, first)
	second := happened("e2", ledger.DataAccessed, "42", time.Hour)
	equal(t, "a batch with repeats", fmt.Sprint(o.record(first, second, second)),
		fmt.Sprint([]recordedEvent{{Seq: one.Seq, Existing: true}, {Seq: one.Seq + 1}, {Seq: one.Seq + 1, Existing: true}}))

	size := len(o.audit())
	third, changed := happened("e3", ledger.DataShared, "42", time.Hour), maps.Clone(first)
	changed["source_ip"] = "203.0.113.8"
	for _, reused := range []object{changed, happened("e3", ledger.DataShared, "43", time.Hour)} {
		contains(t, "the refusal", o.refused(422, "event_id_reused", "POST", eventsAt, object{"events": []object{third, reused}}), "events/1/id")
	}
	contains(t, "the refusal", o.refused(400, "invalid_request", "POST", eventsAt,
		object{"events": []object{third, happened("e4", ledger.DataAccessed, "42", -time.Hour)}}), "events/1/occurred_at")
	o.refused(413, "too_large", "POST", eventsAt, strings.Repeat(" ", 1<<20+1))
	o.refused(400, "invalid_request", "POST", exportAt+"?subject_id=42", object{})
	o.refused(400, "invalid_request", "POST", exportAt, object{"subject_id": "42", "format": "xlsx"})
	equal(t, "the ledger's size after the refusals", len(o.audit()), size)

	equal(t, "another tenant's event is a repeat", other.record(changed)[0].Existing, false)
	other.wantFates("42", "kept")

	var senders sync.WaitGroup
	for _, sender := range []client{o.client, o.client, {serve(t, p.db, Config{}), o.token}} {
		senders.Go(func() { fetch[recordedEvent](sender, "POST", eventsAt, third) })
	}
	senders.Wait()
	o.wantFates("42", "kept kept kept")
}

func TestNothingPersonalIsStoredOrLoggedInTheClear(t *testing.T) {
	o := newPlane(t, Config{}).newOrg("acme", 0)
	seq := o.record(happened("priya-signup", ledger.ConsentGranted, "priya-42", 0, object{"purpose": "fertility", "metadata": object{"city": "Nagpur"}}))[0].Seq
	var details struct {
		Salt string `json:"salt"`
	}
	must.Succeed(t, json.Unmarshal(o.trail("priya-42").History[0].Details, &details))
	equal(t, "the salt's length", len(details.Salt), 26)
	everything := fmt.Sprint(o.db.Dump()) + o.log.String()
	for _, text := range []string{"priya", "fertility", "Nagpur", someIP, details.Salt} {
		if strings.Contains(everything, text) || strings.Contains(everything, fmt.Sprintf("%x", text)) {
			t.Errorf("%s is in the database or the log", text)
		}
	}
	var event object
	must.Succeed(t, json.Unmarshal(must.Get(o.audit()[seq-1].Canonical()), &event))
	equal(t, "the event's fields", fmt.Sprint(slices.Sorted(maps.Keys(event)), len(event["audit"].(object))), "[actor audit seq subject time type] 1")
}

func TestAnExportSumsUpInEveryFormat(t *testing.T) {
	o := newPlane(t, Config{}).newOrg("acme", 0)
	o.record(
		happened("1", ledger.ConsentWithdrawn, "007", time.Hour, object{"purpose": "Marketing"}),
		happened("2", ledger.ConsentGranted, "007", aDay, object{"purpose": "marketing", "scope": []string{"email"}}),
		happened("3", ledger.ConsentGranted, "007", aDay, object{"purpose": "खाता"}),
		happened("4", ledger.DataShared, "007", aDay, object{"scope": []string{"name"}, "purpose": "=1+1"}),
		happened("5", ledger.DataShared, "007", 2*aDay, object{"scope": []string{"phone"}, "processor": "razorpay"}),
		happened("6", ledger.DataAccessed, "007", 400*aDay),
		happened("7", ledger.DataShared, "7", aDay, object{"processor": "Delhivery"}),
	)
	got := o.trail("007")
	if c := got.Consents; len(c) != 2 || c[0].Status != "withdrawn" || c[1].Purpose != "खाता" || c[1].Status != "granted" {
		t.Errorf("consents = %+v", c)
	}
	if p := got.Processors; len(p) != 1 || p[0].Times != 2 || fmt.Sprint(p[0].Scope) != "[name phone]" || p[0].Last.Sub(p[0].First).Round(time.Hour) != aDay {
		t.Errorf("processors = %+v", p)
	}

	file := o.call("POST", exportAt, object{"subject_id": "007", "format": "csv"})
	equal(t, "the file's name", file.header.Get("Content-Disposition"), `attachment; filename="audit-trail-`+got.Subject[:8]+`.csv"`)
	rows := must.Get(csv.NewReader(bytes.NewReader(file.body)).ReadAll())
	column := func(name string) (cells string) {
		for _, row := range rows[1:] {
			cells += row[slices.Index(rows[0], name)] + "|"
		}
		return cells
	}
	equal(t, "subjects", column("subject_id"), strings.Repeat("'007|", 9))
	equal(t, "statuses", column("status"), "kept|kept|kept|kept|kept|removed|withdrawn|granted||")
	equal(t, "purposes", column("purpose"), "Marketing|marketing|खाता|'=1+1|||Marketing|खाता|'=1+1|")

	text := pdftest.Text(t, o.call("POST", exportAt, object{"subject_id": "007", "format": "pdf"}).body)
	for _, part := range []string{"खाता", "withdrawn", "Razorpay", someIP, "5 with details, 1 with details removed", "end of their retention"} {
		contains(t, "the PDF", text, part)
	}
	events := o.audit()
	equal(t, "the last readings", events[len(events)-2].Code+" "+events[len(events)-1].Code, "csv pdf")
	o.wantFates("nobody", "")
}

func TestThePDFDoesNotDenySharingWhoseDetailsWereRemoved(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	o.record(happened("1", ledger.DataShared, "42", aDay), happened("2", ledger.DataShared, "42", aDay))
	o.erase("42")
	w.finish(deleted)
	text := pdftest.Text(t, o.call("POST", exportAt, object{"subject_id": "42", "format": "pdf"}).body)
	equal(t, "it denies the sharing", strings.Contains(text, "No sharing"), false)
	contains(t, "the processors", text, "have been removed: 2 of the events")
	contains(t, "the consents", text, "None is on record")
}

func TestALongHistoryIsWholeInJSONAndShortenedInThePDF(t *testing.T) {
	o := newPlane(t, Config{}).newOrg("acme", 0)
	o.record(append([]object{happened("first", ledger.DataShared, "42", aDay)}, accesses("e", 1100, only("42"), time.Hour)...)...)
	equal(t, "events", len(o.trail("42").History), 1101)
	text := pdftest.Text(t, o.call("POST", exportAt, object{"subject_id": "42", "format": "pdf"}).body)
	contains(t, "the PDF", text, "the last 1000 of 1101 rows")
	contains(t, "the PDF", text, "Razorpay")
}

func TestDetailsThatWereSwappedAreNotExported(t *testing.T) {
	o := newPlane(t, Config{}).newOrg("acme", 0)
	o.record(happened("1", ledger.DataAccessed, "42", 0), happened("2", ledger.DataAccessed, "43", 0))
	must.Get(o.db.Exec(t.Context(), "UPDATE control.audit_events SET subject_key = (SELECT subject_key FROM control.audit_events ORDER BY seq LIMIT 1)"))
	o.refused(500, "internal", "POST", exportAt, object{"subject_id": "42"})
}

func TestAWindowFindsEachSubjectOnce(t *testing.T) {
	p := newPlane(t, Config{})
	o := p.newOrg("acme", 0)
	p.newOrg("other", 0).record(happened("1", ledger.DataAccessed, "stranger", 2*aDay))
	o.record(accesses("e", 700, func(i int) string { return strconv.Itoa(i % 600) }, 2*aDay)...)
	o.record(happened("a", ledger.DataShared, "shared", 2*aDay), happened("b", ledger.DataShared, "0", 2*aDay),
		happened("c", ledger.DataAccessed, "early", 4*aDay), happened("d", ledger.DataAccessed, "late", 0))
	search := func(categories ...audit.Category) (found []string) {
		window := audit.Window{From: time.Now().Add(-3 * aDay), Before: time.Now().Add(-aDay), Categories: categories}
		must.Succeed(t, audit.Subjects(t.Context(), o.store, must.Get(tenant.Named(t.Context(), o.store.Pool, o.name)).ID, window, "admin", func(id string) error {
			found = append(found, id)
			return nil
		}))
		return found
	}
	equal(t, "subjects", len(search()), 601)
	equal(t, "subjects of sharing", fmt.Sprint(search(audit.CategorySharing)), "[shared 0]")
	events := o.audit()
	equal(t, "the last event", events[len(events)-1].Type, ledger.AuditSearched)
}

func TestAWithdrawalOpensOneErasure(t *testing.T) {
	o, _ := newShop(t, Config{}, 7*aDay)
	withdraw := func(id, subject string, ago time.Duration, more ...object) string {
		return o.record(happened(id, ledger.ConsentWithdrawn, subject, ago, more...))[0].ErasureID
	}
	equal(t, "without the setting", withdraw("0", "41", time.Hour), "")
	o.setAudit(func(s *ledger.AuditSettings) { s.EraseOnWithdrawal = []string{"Account"} })
	equal(t, "of another purpose", withdraw("1", "42", time.Hour, object{"purpose": "marketing"}), "")

	withdrawal := happened("2", ledger.ConsentWithdrawn, "42", 5*time.Hour)
	opened := o.record(withdrawal)[0]
	request := o.wantState(opened.ErasureID, "WAITING_COOLDOWN")
	equal(t, "the request", fmt.Sprint(request.SubjectID, " ", request.Reference, " ", request.DueAt.Sub(request.CreatedAt)), "42 consent.withdrawn 168h0m0s")
	equal(t, "the request's time", request.CreatedAt, o.audit()[opened.Seq-1].Time)
	o.act(opened.ErasureID, "cancel")
	equal(t, "a repeat's request", o.record(withdrawal)[0].ErasureID, opened.ErasureID)
	equal(t, "a second withdrawal", withdraw("3", "42", 4*time.Hour), "")

	o.record(happened("4", ledger.ConsentGranted, "42", 2*time.Hour), happened("5", ledger.ConsentGranted, "43", time.Hour))
	equal(t, "one that a stored grant supersedes", withdraw("6", "43", 3*time.Hour), "")
	equal(t, "one that its batch supersedes",
		o.record(happened("7", ledger.ConsentWithdrawn, "44", time.Hour), happened("8", ledger.ConsentGranted, "44", 0))[0].ErasureID, "")
	fetch[object](o.client, "POST", eventsAt, happened("9", ledger.ConsentWithdrawn, "45", time.Hour, object{"backfill": true}))
	equal(t, "waiting requests", o.summary().Erasures["WAITING_COOLDOWN"], 0)

	o.wantState(withdraw("10", "42", time.Hour), "WAITING_COOLDOWN") // she had granted it again
	open := o.erase("46")
	equal(t, "with a request open", withdraw("11", "46", 0), open.ID)

	must.Succeed(t, o.RetireSource(t.Context(), o.name, "shop"))
	o.refused(409, "no_source", "POST", eventsAt, happened("12", ledger.ConsentWithdrawn, "47", 0))
	o.wantFates("47", "")
}

func BenchmarkAuditTrail(b *testing.B) {
	o, _ := benchShop(b)
	perEvent := func(unit string, work func()) {
		began := time.Now()
		work()
		b.ReportMetric(float64(time.Since(began).Microseconds())/float64(b.N), unit)
	}
	perEvent("µs/record", func() {
		for n := 0; n < b.N; n += audit.MaxBatch {
			o.record(accesses(strconv.Itoa(n)+"-", min(audit.MaxBatch, b.N-n), func(i int) string { return strconv.Itoa((n + i) / 20) }, 2*aDay)...)
		}
	})
	began := time.Now()
	for i := range 200 {
		o.call("POST", exportAt, object{"subject_id": i})
	}
	b.ReportMetric(time.Since(began).Seconds()*1000/200, "ms/export")
	began = time.Now()
	for _, event := range accesses("single", 200, strconv.Itoa, 0) {
		o.record(event)
	}
	b.ReportMetric(time.Since(began).Seconds()*1000/200, "ms/single")
	o.setAudit(func(s *ledger.AuditSettings) { s.Keep["access"] = "1d" })
	perEvent("µs/expiry", func() { must.Succeed(b, audit.RemoveExpired(b.Context(), o.store)) })
}
