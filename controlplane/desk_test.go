package controlplane

import (
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"encoding/hex"
	"fmt"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/internal/retention"
	"github.com/vilop/vilop/internal/wire"
)

func TestACaseIsRecordedThoughMailIsDownAndAcknowledgedWithNothingOfItsText(t *testing.T) {
	o, w, relay := newDeskShop(t, DeskConfig{}, 0)
	relay.Defer("asha@example.org")
	anyone := client{plane: o.plane}
	receipt := fetch[caseView](anyone, "POST", "/v1/public/cases", object{"message": "मेरा डेटा मिटा दें MARKER", "language": "hi", "email": "asha@example.org"})
	c := o.awaitCase(receipt.ID, "a type", func(c caseView) bool { return c.Suggestion != nil })
	equal(t, "the type", c.Type, "erasure")
	equal(t, "events", c.events(), "received classified")
	contains(t, "the draft", c.Draft.Text, "नमस्ते")
	equal(t, "errands and erasures that a classification set off", o.db.Text("SELECT (SELECT count(*) FROM control.errands) + (SELECT count(*) FROM control.erasures)"), "0")
	w.wantNoTask()

	pgtest.Eventually(t, "a first attempt", func() bool { return relay.Attempts("asha@example.org") > 0 })
	relay.Accept("asha@example.org")
	mail := relay.Wait(1)[0]
	contains(t, "the subject", mail.Subject, "आपका संदेश हमें मिल गया है ("+c.Reference+")")
	contains(t, "the mail", mail.Body, deskURL+"/grievance/status/")
	contains(t, "the mail", mail.Body, "dpo@example.com")
	equal(t, "her text in the mail", strings.Contains(mail.Body, "MARKER"), false)
	o.awaitCase(c.ID, "the record of it", func(c caseView) bool { return c.Acknowledgement == "mailed" })

	for _, bad := range []object{{"email": "a@b.in"}, {"message": "m"}, {"message": "m", "email": "a"}, {"message": "m", "phone": "12"},
		{"message": "m", "email": "a@b.in", "language": "fr"}, {"message": strings.Repeat("x", 10_001), "email": "a@b.in"}} {
		anyone.refused(400, "invalid_request", "POST", "/v1/public/cases", bad)
	}
	contains(t, "a huge body", anyone.refused(413, "too_large", "POST", "/v1/public/cases", object{"message": strings.Repeat("x", 300<<10)}), "256 KiB")
	o.newOrg("rival", 0)
	anyone.refused(400, "tenant_required", "POST", "/v1/public/cases", object{"message": "m", "email": "a@b.in"})
	anyone.refused(404, "not_found", "POST", "/v1/public/cases", object{"message": "m", "email": "a@b.in", "tenant": "nobody"})
	o.audit()
}

func TestTheFormIsLimitedByAddressAndItsMailByMailboxAcrossPlanes(t *testing.T) {
	o, _, relay := newDeskShop(t, DeskConfig{CasesPerAddress: 4, AcknowledgementsPerMailbox: 2}, 0)
	var deliveries []string
	for _, email := range []string{"asha@example.org", "A.sha@example.org", "asha+3@example.org", "ravi@example.org"} {
		deliveries = append(deliveries, o.awaitCase(o.write("hello", email).ID, "its mail", func(c caseView) bool { return c.Acknowledgement != "pending" }).Acknowledgement)
	}
	equal(t, "acknowledgements", strings.Join(deliveries, " "), "mailed mailed withheld mailed")
	equal(t, "mails", len(relay.Messages()), 3)

	second, body := client{plane: serve(t, o.db, Config{Desk: DeskConfig{CasesPerAddress: 4}})}, object{"message": "m", "email": "new@example.org"}
	got := second.call("POST", "/v1/public/cases", body)
	equal(t, "the fifth", fmt.Sprint(got.status, got.header.Get("Retry-After") != ""), "429 true")
	o.db.Run("UPDATE control.case_quotas SET ends_at = now()")
	equal(t, "an hour on", second.call("POST", "/v1/public/cases", body).status, 201)
}

func TestAReplyIsApprovedMailedAndHandedBackWhenItIsRejected(t *testing.T) {
	o, _, relay := newDeskShop(t, DeskConfig{}, 0)
	id := o.write("I want to complain", "asha@example.org").ID
	relay.Wait(1)
	o.setDesk(object{"second_approval": true, "dpo_contact": ""})
	draft := object{"revision": o.onCase(id, "draft", object{"text": "We are sorry."}).Draft.Revision}
	o.refused(409, "no_dpo_contact", "POST", "/v1/cases/"+id+"/draft/send", draft)
	o.setDesk(object{"dpo_contact": "dpo@example.com"})
	o.refused(409, "not_approved", "POST", "/v1/cases/"+id+"/draft/send", draft)
	o.refused(409, "own_draft", "POST", "/v1/cases/"+id+"/draft/approve", draft)
	o.withScopes("cases:write").onCase(id, "draft/approve", draft)

	relay.Reject("asha@example.org")
	o.onCase(id, "draft/send", draft)
	o.awaitCase(id, "the failure", func(c caseView) bool { return c.Draft.Delivery == "failed" })
	o.onCase(id, "confirm", object{"type": "grievance"})
	o.refused(409, "checklist", "POST", "/v1/cases/"+id+"/close", object{"resolution": "fulfilled"})
	relay.Accept("asha@example.org")
	o.onCase(id, "draft/send", draft)
	body := relay.Wait(2)[1].Body
	contains(t, "the reply", body, "We are sorry.")
	contains(t, "the reply", body, "dpo@example.com")
	o.awaitCase(id, "the record of it", func(c caseView) bool { return c.Next == "Ready to close" })
	o.onCase(id, "close", object{"resolution": "fulfilled"})
}

func TestTheInboxSortsByUrgencyAndACaseKeepsItsPeriods(t *testing.T) {
	o, _ := newShop(t, Config{}, 30*24*time.Hour)
	fresh, answered, late, unanswered, closed := o.letter("a", 1), o.letter("b", 20), o.letter("c", 31), o.letter("d", 8), o.letter("e", 40)
	contains(t, "warnings", fmt.Sprint(o.setDesk(object{"dpo_contact": "dpo@example.com"})["warnings"]), "cooldown of 30 days would outlast")
	o.markReplied(answered.ID, "Soon")
	o.onCase(closed.ID, "close", object{"resolution": "dismissed", "reason": "spam"})
	o.refused(400, "invalid_request", "PATCH", "/v1/case-settings", object{"grievance_days": 91})
	equal(t, "warnings under a longer limit", fmt.Sprint(o.setDesk(object{"limit_days": 60})["warnings"]), "[]")

	list := func(query string, want ...caseView) {
		t.Helper()
		var got, wanted string
		for _, c := range fetch[struct {
			Cases []caseView `json:"cases"`
		}](o.client, "GET", "/v1/cases?"+query, nil).Cases {
			got += c.Reference + " " + c.SLA + ", "
		}
		for _, c := range want {
			wanted += c.Reference + " " + o.readCase(c.ID).SLA + ", "
		}
		equal(t, query, got, wanted)
	}
	list("status=all", late, unanswered, answered, fresh, closed)
	list("sla=OVERDUE", late)
	list("sla=DUE_SOON", unanswered)
	list("limit=2&after=2", answered, fresh)
	list("reference="+strings.ToLower(closed.Reference)+"-2", closed)
	contains(t, "an erasure's warnings", fmt.Sprint(o.onCase(fresh.ID, "confirm", object{"type": "erasure"}).Warnings), "cooldown would outlast")
	list("type=erasure", fresh)

	scrape := httptest.NewRecorder()
	o.Health().ServeHTTP(scrape, httptest.NewRequest("GET", "/metrics", nil))
	for _, line := range []string{`{sla="OVERDUE",tenant="acme"} 1`, `{sla="DUE_SOON",tenant="acme"} 1`, `{sla="WITHIN_SLA",tenant="acme"} 2`} {
		contains(t, "metrics", scrape.Body.String(), "vilop_cases"+line)
	}
}

func TestTwoPlanesAlertAndSendTheDigestOnceWithNothingPersonal(t *testing.T) {
	o, _, relay := newDeskShop(t, DeskConfig{}, 0)
	second := serve(t, o.db, Config{Mail: relay.URL, MailFrom: "privacy@example.com", PublicURL: deskURL})
	must.Succeed(t, o.ChangeAlertChannels(t.Context(), "acme", AlertChange{Mail: &[]string{"team@example.com"}}))
	late := o.letter("MARKER", 31)
	o.awaitCase(late.ID, "the alert", func(c caseView) bool { return strings.Contains(c.events(), "alerted") })
	var planes sync.WaitGroup
	for _, p := range []*plane{o.plane, second, o.plane} {
		for _, at := range []time.Time{time.Date(2099, 1, 2, 8, 59, 0, 0, retention.India), time.Date(2099, 1, 3, 9, 0, 0, 0, retention.India)} {
			planes.Go(func() { must.Succeed(t, must.Get(p.newDesk()).Digest(t.Context(), at)) })
		}
	}
	planes.Wait()
	deliveries := must.Get(o.AlertDeliveries(t.Context(), "acme"))
	subjects := fmt.Sprint(deliveries)
	equal(t, "alerts", strings.Count(subjects, "1 newly overdue"), 1)
	equal(t, "digests before the hour", strings.Count(subjects, " 2 Jan:"), 0)
	equal(t, "digests", strings.Count(subjects, " 3 Jan: 1 open, 1 overdue"), 1)
	for _, mail := range relay.Wait(len(deliveries)) {
		contains(t, "an alert", mail.Body, late.Reference)
		equal(t, "anything personal", strings.Contains(mail.Body, "MARKER"), false)
	}
	equal(t, "alerts in the trail", strings.Count(o.readCase(late.ID).events(), "alerted"), 1)
}

func TestAnAttestedErasureNeedsItsScopeAndIsFollowed(t *testing.T) {
	o, w, _ := newDeskShop(t, DeskConfig{}, 0)
	id := o.write("delete my data", "asha@example.org").ID
	attestation := object{"reason": "She came to the branch", "subject_id": 42}
	o.refused(409, "not_confirmed", "POST", "/v1/cases/"+id+"/attest", attestation)
	o.onCase(id, "confirm", object{"type": "erasure"})
	o.withScopes("cases:write").refused(403, "forbidden", "POST", "/v1/cases/"+id+"/attest", attestation)
	c := o.onCase(id, "attest", attestation)
	equal(t, "the erasure", o.get(c.Erasure.ID).SubjectID+" "+o.get(c.Erasure.ID).Reference, "42 "+c.Reference)
	w.finish(deleted)
	c = o.awaitCase(id, "the erasure", func(c caseView) bool { return c.Erasure.State == "HARD_DELETED" })
	contains(t, "events", c.events(), "attested")
	o.markReplied(id, "It is done.")
	o.onCase(id, "close", object{"resolution": "fulfilled"})
	o.audit()
}

func TestAnErrandThatExpiresOrComesBackGarbledIsShownAndVerifiesNobody(t *testing.T) {
	o, w, _ := newDeskShop(t, DeskConfig{}, 0)
	id := o.write("delete my data", "asha@example.org").ID
	o.onCase(id, "confirm", object{"type": "erasure"})
	o.onCase(id, "challenge", nil)
	o.db.Run("UPDATE control.errands SET expires_at = now()")
	o.awaitCase(id, "the expiry", func(c caseView) bool { return c.Next == "No code could be sent" })
	o.onCase(id, "challenge/resend", nil)
	equal(t, "her email in an errand", strings.Contains(w.errand(wire.ErrandChallenge, outcome(wire.RightsSent)), "asha"), false)
	for _, answer := range []any{7, outcome("asha@example.org"), outcome(wire.RightsVerified), object{"outcome": "verified", "subject_id": "42", "purpose": "access"}} {
		o.onCase(id, "code", object{"code": "12345678"})
		w.errand(wire.ErrandCheckCode, answer)
		equal(t, "the case", o.readCase(id).Next, "Waiting for the code")
	}
	equal(t, "a worker's words in the ledger", strings.Contains(fmt.Sprint(o.audit()), "asha"), false)
}

func TestANominationOutlivesItsCaseAndGoesWhenSheIsErased(t *testing.T) {
	o, w, _ := newDeskShop(t, DeskConfig{}, 0)
	o.setDesk(object{"shred_days": 0})
	nominate := func(request object, purpose wire.Purpose) string {
		id := o.write("nominee", "asha@example.org").ID
		o.onCase(id, "confirm", object{"type": "nomination"})
		o.onCase(id, "challenge", request)
		o.verify(w, id, "42", purpose)
		o.markReplied(id, "Noted.")
		o.onCase(id, "close", object{"resolution": "fulfilled"})
		o.awaitCase(id, "the shred", func(c caseView) bool { return !c.ShreddedAt.IsZero() })
		return id
	}
	ravi := object{"nominee": object{"name": "Ravi", "email": "ravi@example.org"}}
	his, proof := o.write("My mother has died", "Ravi@example.org").ID, object{"subject_id": "42", "ground": "death", "proof": "Certificate 7"}
	o.onCase(his, "confirm", object{"type": "erasure"})

	nominate(ravi, wire.PurposeNomination)
	equal(t, "nominations that name him", len(o.readCase(his).NomineeOf), 1)
	nominate(object{"revoke": true}, wire.PurposeRevocation)
	o.refused(409, "not_nominee", "POST", "/v1/cases/"+his+"/nominee-proof", proof)

	hers := nominate(ravi, wire.PurposeNomination)
	w.wantNoTask()
	o.onCase(his, "nominee-proof", proof)
	equal(t, "who is erased", w.finish(deleted).SubjectID, "42")
	equal(t, "nominations that name him", len(o.readCase(his).NomineeOf), 0)
	o.awaitCase(hers, "the removal", func(c caseView) bool { return strings.HasSuffix(c.events(), "nomination.erased") })
	equal(t, "nominations", o.db.Text("SELECT count(*) FROM control.nominations"), "0")
}

func TestNothingOfACaseIsInTheClearAndItsEvidenceSurvivesTheShred(t *testing.T) {
	o, w, relay := newDeskShop(t, DeskConfig{}, 0)
	const message = "=HYPERLINK(\"MARKER\")\nमेरा नाम गलत है"
	c := o.write(message, "marker@example.org")
	o.onCase(c.ID, "confirm", object{"type": "correction"})
	w.errand(wire.ErrandRightsOffer, wire.RightsOffer{Correctable: []wire.Correctable{{Field: "name"}}})
	o.onCase(c.ID, "challenge", object{"changes": []wire.Change{{Field: "name", Value: "MARKER Rao"}}})
	o.verify(w, c.ID, "MARKER-42", wire.PurposeCorrection)
	o.onCase(c.ID, "proceed", object{"round": 1})
	w.errand(wire.ErrandCorrect, outcome(wire.RightsUnfit))
	o.onCase(c.ID, "finish-by-hand", object{"reason": "MARKER by SQL"})
	o.markReplied(c.ID, "Dear MARKER")
	o.onCase(c.ID, "draft", object{"text": "An unsent MARKER"})
	_, mailed, _ := strings.Cut(relay.Wait(1)[0].Body, "/status/")
	o.awaitCase(c.ID, "its mail", func(c caseView) bool { return c.Acknowledgement == "mailed" })
	o.call("GET", c.StatusURL+"/nothing", nil)

	everything := strings.ToLower(o.db.Dump() + o.log.String())
	for _, secret := range []string{"MARKER", "marker", "12345678", strings.TrimPrefix(c.StatusURL, "/grievance/status/"), strings.Fields(mailed)[0]} {
		if strings.Contains(everything, strings.ToLower(secret)) || strings.Contains(everything, hex.EncodeToString([]byte(secret))) {
			t.Errorf("found %s", secret)
		}
	}
	first := c.Trail[0]
	equal(t, "the digest", first.Digest, fmt.Sprintf("%x", sha256.Sum256([]byte(first.Salt+"\n"+message))))
	equal(t, "the digest of the same words again", o.write(message, "other@example.org").Trail[0].Digest == first.Digest, false)
	sheet := func() [][]string {
		return must.Get(csv.NewReader(bytes.NewReader(o.call("GET", "/v1/cases/"+c.ID+"/evidence.csv", nil).body)).ReadAll())
	}
	equal(t, "her message in a spreadsheet", sheet()[1][10], "'"+message)

	o.setDesk(object{"shred_days": 0})
	hold := o.hold("MARKER-42").ID
	o.onCase(c.ID, "confirm", object{"type": "grievance"}) // which forgets her identity, and not the hold
	o.onCase(c.ID, "close", object{"resolution": "fulfilled"})
	later := o.onCase(o.letter("spam", 0).ID, "close", object{"resolution": "dismissed", "reason": "spam"})
	o.awaitCase(later.ID, "a later shred", func(c caseView) bool { return !c.ShreddedAt.IsZero() })
	equal(t, "shredded under a hold", o.readCase(c.ID).ShreddedAt.IsZero(), true)
	o.release(hold)
	shredded := o.awaitCase(c.ID, "the shred", func(c caseView) bool { return !c.ShreddedAt.IsZero() })

	equal(t, "what is left", o.db.Text(`
		SELECT num_nonnulls(key, papers, subject_key) + (SELECT count(text) FROM control.case_entries WHERE case_id = c.id)
		     + (SELECT count(*) FROM control.case_links WHERE case_id = c.id) FROM control.cases c WHERE id = $1`, c.ID), "0")
	rows := sheet()
	equal(t, "rows", len(rows), len(shredded.Trail)+2)
	contains(t, "the first row", strings.Join(rows[1], ","), first.Digest)
	equal(t, "anything personal", strings.Contains(strings.ToLower(fmt.Sprint(rows, shredded)), "marker"), false)
	equal(t, "a PDF", bytes.HasPrefix(o.call("GET", "/v1/cases/"+c.ID+"/evidence.pdf", nil).body, []byte("%PDF")), true)
	o.audit()
}
