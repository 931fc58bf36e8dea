package controlplane

import (
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/internal/mail/mailtest"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/internal/wire"
)

const deskURL = "https://privacy.example.com"

// caseView is the part of an answer about a case that tests look at.
type caseView struct {
	ID              string    `json:"id"`
	Reference       string    `json:"reference"`
	StatusURL       string    `json:"status_url"`
	Type            string    `json:"type"`
	SLA             string    `json:"sla"`
	Next            string    `json:"next"`
	Acknowledgement string    `json:"acknowledgement"`
	DueAt           time.Time `json:"due_at"`
	ShreddedAt      time.Time `json:"shredded_at"`
	Suggestion      object    `json:"suggestion"`
	Contact         object    `json:"contact"`
	Correctable     []string  `json:"correctable"`
	NomineeOf       []object  `json:"nominee_of"`
	Warnings        []string  `json:"warnings"`
	Erasure         status    `json:"erasure"`
	Draft           struct {
		Revision int    `json:"revision"`
		Text     string `json:"text"`
		Delivery string `json:"delivery"`
	} `json:"draft"`
	Trail []struct {
		Type   string `json:"type"`
		Digest string `json:"digest"`
		Salt   string `json:"salt"`
		Text   string `json:"text"`
	} `json:"trail"`
}

func (c caseView) events() string {
	var types []string
	for _, entry := range c.Trail {
		types = append(types, strings.TrimPrefix(entry.Type, "case."))
	}
	return strings.Join(types, " ")
}

// newDeskShop is newShop with a mail server and a DPO.
func newDeskShop(t *testing.T, desk DeskConfig, cooldown time.Duration) (org, *worker, *mailtest.Server) {
	relay := mailtest.New(t)
	o, w := newShop(t, Config{Mail: relay.URL, MailFrom: "privacy@example.com", PublicURL: deskURL, Desk: desk}, cooldown)
	o.setDesk(object{"dpo_contact": "dpo@example.com"})
	return o, w, relay
}

func (c client) setDesk(settings object) object {
	c.t.Helper()
	return fetch[object](c, "PATCH", "/v1/case-settings", settings)
}

// write opens a case as the public does, and waits for its classification.
func (o org) write(message, email string) caseView {
	o.t.Helper()
	receipt := fetch[caseView](client{plane: o.plane}, "POST", "/v1/public/cases", object{"tenant": o.name, "message": message, "email": email})
	view := o.awaitCase(receipt.ID, "its classification", func(c caseView) bool { return c.Suggestion != nil })
	view.StatusURL = strings.TrimPrefix(receipt.StatusURL, deskURL)
	return view
}

// letter records a case that came some days ago.
func (c client) letter(message string, daysAgo int) caseView {
	c.t.Helper()
	return fetch[caseView](c, "POST", "/v1/cases", object{"message": message, "channel": "letter", "address": "MARKER Road", "received_at": time.Now().AddDate(0, 0, -daysAgo).Add(-time.Minute)})
}

func (c client) readCase(id string) caseView {
	c.t.Helper()
	return fetch[caseView](c, "GET", "/v1/cases/"+id, nil)
}

func (c client) awaitCase(id, what string, holds func(caseView) bool) (view caseView) {
	c.t.Helper()
	pgtest.Eventually(c.t, what, func() bool { view = c.readCase(id); return holds(view) })
	return view
}

func (c client) onCase(id, action string, body object) caseView {
	c.t.Helper()
	return fetch[caseView](c, "POST", "/v1/cases/"+id+"/"+action, body)
}

func (c client) markReplied(id, text string) {
	c.t.Helper()
	c.onCase(id, "draft/mark-sent", object{"revision": c.onCase(id, "draft", object{"text": text}).Draft.Revision})
}

// errand waits for one errand of a kind, answers it, and returns its body.
func (w *worker) errand(kind wire.ErrandKind, answer any) string {
	w.t.Helper()
	taken := w.errands(true, kind)
	if len(taken) != 1 {
		w.t.Fatalf("got %d %s errands, want 1", len(taken), kind)
	}
	w.answer(wire.ErrandResult{ID: taken[0].ID, Status: wire.ErrandDone, Answer: must.Get(json.Marshal(answer))})
	return string(taken[0].Body)
}

func outcome(o wire.RightsOutcome) wire.RightsResult { return wire.RightsResult{Outcome: o} }

// verify takes a case that has been challenged through a right code.
func (o org) verify(w *worker, id, subject string, purpose wire.Purpose) {
	o.t.Helper()
	w.errand(wire.ErrandChallenge, outcome(wire.RightsSent))
	o.onCase(id, "code", object{"code": "12345678"})
	w.errand(wire.ErrandCheckCode, wire.CodeChecked{RightsResult: outcome(wire.RightsVerified), SubjectID: subject, Purpose: purpose})
}

func init() {
	walkers = append(walkers, func(acme org, _ *worker, _ org, into *walk) {
		id := acme.write("message-of-acme", "asha@example.org").ID
		into.ids["/v1/cases/"] = id
		into.bodies["POST /v1/cases"] = object{"message": "m", "channel": "phone", "phone": "9876501234"}
		into.public = append(into.public, "/v1/public/cases")
		into.private = append(into.private, id)
	})
}
