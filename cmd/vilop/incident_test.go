package main

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/vilop/vilop/internal/mail/mailtest"
	"github.com/vilop/vilop/internal/pgtest"
)

func TestAMomentNeedsItsZone(t *testing.T) {
	want := time.Date(2027, 5, 12, 20, 30, 0, 0, time.UTC)
	for _, text := range []string{"2027-05-13 02:00 IST", " 2027-05-13 02:00:00 ist", "2027-05-12 20:30 UTC", "2027-05-12T20:30:00Z", "2027-05-12 15:30 -05:00"} {
		if got, err := parseMoment(text); err != nil || !got.Equal(want) {
			t.Errorf("%q is read as %s, %v", text, got, err)
		}
	}
	for _, text := range []string{"2027-05-13 02:00", "2027-05-13", "13/05/2027 02:00 IST", "2027-05-13 02:00 PST", ""} {
		if got, err := parseMoment(text); err == nil {
			t.Errorf("%q is read as %s", text, got)
		}
	}
}

func TestABreachIsRunFromTheCommandLine(t *testing.T) {
	smtp := mailtest.New(t)
	o, shop, token := newInstallation(t)
	o.controlPlane("")
	worker := "worker --mail " + smtp.URL + " --mail-from privacy@chai.example"
	first := o.daemon(worker) // it makes the vault
	first.awaitLog("the worker is ready")
	first.stop()
	o.refused("incident open --title Exposed --aware-at 2999-01-01T00:00Z", "in the future")
	o.refused("incident open --title Exposed --aware-at 2026-03-01T02:00", "with its zone")
	id := o.run("incident open --title Exposed --aware-at 2026-03-01T02:00+05:30", "")
	o.run("incident list", "1 Mar 2026, 08:00 IST")
	const drill, unalerted = "incident open --drill --title Drill --aware-at now --public-url https://privacy.example.com/", "Nobody will be alerted"
	if shown := o.output(drill); !strings.Contains(shown, "at https://privacy.example.com/console/incidents/") || !strings.Contains(shown, unalerted) {
		t.Errorf("without a channel, opening shows:\n%s", shown)
	}
	o.run("alert set --to dpo@chai.example", "")
	if shown := o.output(drill); strings.Contains(shown, unalerted) {
		t.Errorf("with a channel, opening shows:\n%s", shown)
	}
	o.save("access.log", "GET /orders")
	digest := fmt.Sprintf("%x", sha256.Sum256([]byte("GET /orders")))
	o.run("incident evidence "+id+" access.log", digest)
	o.refused("incident evidence INC-"+id[28:]+" access.log", "is a UUID")
	o.refused("incident evidence "+id, "use it as `vilop incident evidence ID FILE...")
	o.refused("incident evidence "+id+" absent.log", "no such file")

	at, about := "/v1/incidents/"+id, " --incident "+id
	release := "breach-notices release --by Asha" + about
	o.refused(release, "no scope yet")
	if answer := o.call(http.MethodPut, at+"/scope", token, `{"kind": "list", "subject_ids": [1, 2, 99]}`, http.StatusOK); !strings.Contains(answer, digest) {
		t.Errorf("the evidence is not in %s", answer)
	}
	o.call(http.MethodPost, at+"/notice/draft", token,
		`{"cause": "loss", "began": "2026-03-01T00:00:00Z", "categories": ["name"], "measures": ["stopped"], "contact": "dpo@chai.example, +91 80 4000 1234"}`, http.StatusOK)
	confirmation := regexp.MustCompile(` --confirm \w+`)
	stale := confirmation.FindString(o.output(release))

	o.call(http.MethodPut, at+"/notice/mr", token, "{}", http.StatusOK)
	o.call(http.MethodPut, at+"/notice/ta", token,
		`{"description": "d", "consequences": "c", "mitigation": "m", "precautions": "இங்கே chai-help.example/login.", "contact": "x"}`, http.StatusOK)
	o.refused(release+stale, "the code is not that of this text")
	o.refused("breach-notices status"+about, "has been released here")
	shown := o.output(release)
	for _, want := range []string{
		"| क्या हुआ", "2 people will be mailed", "1 ids are not in this source", "NOT written in Marathi",
		`["+91 80 4000 1234" "chai-help.example/login" "dpo@chai.example"]`,
	} {
		if !strings.Contains(shown, want) {
			t.Errorf("the release does not show %q in:\n%s", want, shown)
		}
	}
	shop.Want("SELECT count(*) FROM vilop.mailings", "0")

	o.run(release+confirmation.FindString(shown), "Released")
	o.run("breach-notices stop"+about, "Stopped")
	o.run("breach-notices status"+about, "stopped")
	o.refused("breach-notices stop"+about, "is being sent here")
	var out strings.Builder
	if execute(t.Context(), strings.Fields(release), strings.NewReader("send\n"), &out, &out) != 0 {
		t.Fatal(&out)
	}
	o.daemon(worker)
	pgtest.Eventually(t, "the mailing to end", func() bool { return strings.Contains(o.output("breach-notices status"+about), "finished") })
	if mails := smtp.Messages(); len(mails) != 2 {
		t.Errorf("%d mails were sent, want 2", len(mails))
	}
	pgtest.Eventually(t, "the report to have the mailing", func() bool {
		return strings.Contains(strings.Join(strings.Fields(o.call(http.MethodGet, at+"/documents/board_report", token, "", http.StatusOK)), ""),
			`"languages":["en","hi","bn","ta"]`)
	})

	o.call(http.MethodPut, at+"/notice/ta", token, "{}", http.StatusOK)
	if shown := o.output(release); !strings.Contains(shown, "2 mails have gone out with another text") {
		t.Errorf("the release of a changed text shows:\n%s", shown)
	}
}
