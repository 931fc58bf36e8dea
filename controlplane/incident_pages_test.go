package controlplane

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/vilop/vilop/controlplane/internal/incident"
	"github.com/vilop/vilop/internal/retention"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

func TestABreachIsRunFromTheConsole(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	dpo, agent, auditor := o.signIn("dpo"), o.signIn("agent"), o.signIn("auditor")
	browser := dpo.Browser()
	lookAtTabs := func(name, path string) {
		browser.Look("incidents-"+name, "/console/incidents")
		for _, tab := range []string{"", "/scope", "/notice", "/documents"} {
			browser.Look("incident"+strings.ReplaceAll(tab, "/", "-")+"-"+name, path+tab)
		}
	}
	local := func(ago time.Duration) string {
		return time.Now().Add(-ago).In(retention.India).Format("2006-01-02T15:04")
	}
	const title = `Orders <script>alert(1)</script> exposed`
	browser.Look("incidents-none", "/console/incidents")
	equal(t, "the title after a refusal", agent.Post("/console/incidents", "title", title, "aware_at", local(-time.Hour)).Want(400, "in the future").Field("title"), title)
	auditor.Post("/console/incidents", "title", title, "aware_at", local(time.Hour)).Want(403)
	path := agent.Post("/console/incidents", "title", title, "aware_at", local(4*time.Hour)).Want(200, title, " left", "IST", "UTC").Lacks("<script>alert").Path
	lookAtTabs("empty", path)

	w.answerSurvey()
	agent.Post(path+"/containment", "note", "The key was revoked.").Want(200, "The key was revoked.")
	agent.Upload(path+"/evidence", "file", "access.log", []byte("GET /orders")).Want(200, fmt.Sprintf("%x", sha256.Sum256([]byte("GET /orders"))))
	agent.Post(path+"/awareness", "aware_at", local(5*time.Hour), "reason", "The alarm rang earlier.").Want(403)
	dpo.Post(path+"/awareness", "aware_at", local(5*time.Hour), "reason", "The alarm rang earlier.").Want(200, "First recorded as", "Corrected to")
	dpo.Post(path+"/extension", "until", local(-100*time.Hour), "reference", "DPB/2026/17").Want(200, "DPB/2026/17")
	agent.Upload(path+"/scope", "file", "ids.csv", []byte("id\n1\n2\n2\n3\n"), "kind", "list").Want(200, "3 ids", "financial details")
	agent.Post(path+"/scope", "kind", "list", "tables", "public.users").Want(200, "People 3", "Data name, email address or phone number")
	agent.Post(path+"/notice/draft", "cause", "loss", "began", "2026-03-01", "measures", "stopped", "contact", "dpo@acme.example").
		Want(200, "क्या हुआ", "vilop breach-notices release")

	// Two people fill in the same form at once, and neither undoes the other.
	agent.Post(path+"/documents/facts", "nature", "Orders were read.", "extent", "Three people", "timing", "1 March")
	dpo.Post(path+"/documents/facts", "nature", "", "was_nature", "", "location", "Mumbai", "contact", "The DPO").Want(200, "Likely impact")
	dpo.Post(path+"/documents/board_intimation/finalise").Want(409, "Likely impact")
	dpo.Post(path+"/documents/cert_in/finalise").Want(200, "Final, not filed")
	dpo.Post(path+"/documents/cert_in/filing", "version", "1", "reference", "CERT-9").Want(200, "CERT-9")
	equal(t, "the download", fmt.Sprintf("%x", sha256.Sum256([]byte(auditor.Get(path+"/documents/cert_in/pdf?version=1").Body))),
		o.incidentEvents(ledger.IncidentDocumentFiled)[0].Digest.String())
	equal(t, "who filed", o.incidentEvents(ledger.IncidentDocumentFiled)[0].Actor, "operator:"+fmt.Sprint(dpo.ID))

	id := strings.TrimPrefix(path, "/console/incidents/")
	w.call("POST", "/v1/worker/incidents/"+id+"/mailing", wire.Mailing{
		Digest: fetch[incident.Preview](o.client, "GET", "/v1/incidents/"+id+"/notice", nil).Digest, Revision: 1, ReleasedBy: "On call", ReleasedAt: time.Now(),
		Tally: wire.Tally{Pending: 41200, Sent: 58000, ThroughVault: 310, Failed: 12, NoAddress: 788},
	})
	auditor.Get(path+"/notice").Want(200, "58,000", "Sending").Lacks("Draft the notice")
	lookAtTabs("full", path)
	agent.Post(path+"/notice/mr").Want(200, "Marathi is left out", "Left out")
	w.call("POST", "/v1/worker/incidents/"+id+"/mailing", wire.Mailing{
		Digest: strings.Repeat("cd", 32), Scope: fetch[breach](o.client, "GET", "/v1/incidents/"+id, nil).Scope.ID.String(), Revision: 1, ReleasedAt: time.Now(),
		Tally: wire.Tally{Sent: 1, NoAddress: 2},
	})
	auditor.Get(path+"/notice").Want(200, "Mail has not reached 2 of the people affected")
	dpo.Post(path+"/close").Want(400, "Intimate the Board")
	dpo.Post(path+"/close", "reason", "Handed over.").Want(200, "Closed").Lacks("Record the digest")
}
