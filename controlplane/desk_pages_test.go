package controlplane

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/vilop/vilop/controlplane/internal/console/consoletest"
	"github.com/vilop/vilop/controlplane/internal/desk/phrase"
	"github.com/vilop/vilop/internal/language"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/internal/wire"
)

var nameOffer = wire.RightsOffer{Correctable: []wire.Correctable{
	{Field: "name", Labels: map[language.Language]string{"en": "Name", "hi": "नाम", "bn": "নাম", "ta": "பெயர்", "mr": "नाव"}},
	{Field: "city", Labels: map[language.Language]string{"en": "City", "hi": "शहर", "bn": "শহর", "ta": "நகரம்", "mr": "शहर"}},
}}

func TestTheFormSpeaksHerLanguageAndKeepsWhatSheTyped(t *testing.T) {
	o, _, relay := newDeskShop(t, DeskConfig{CasesPerAddress: 5}, 0)
	const typed = `</textarea><script>alert("x")</script>`
	her := o.visitor()
	for _, l := range language.All() {
		book, form := phrase.In(l), "/grievance?lang="+string(l)
		contains(t, "the page", her.Get(form).Want(200, book.Say("form.title"), book.Say("unchecked"), "dpo@example.com").Body, `<html lang="`+string(l))
		refused := her.Post(form, "message", typed, "email", "asha", "language", string(l)).Want(400, book.Say("fault.email")).Lacks("<script>alert")
		equal(t, "her message after a mistake", refused.Field("message"), typed)
		page := her.Post(form, "message", typed, "email", "asha@example.org", "language", string(l)).Want(200, book.Say("done.received"), typed).Lacks("<script>alert")
		equal(t, "the referrer policy", page.Header.Get("Referrer-Policy"), "strict-origin")
		_, token, _ := strings.Cut(strings.TrimSuffix(page.Path, "?done=message"), "/status/")
		equal(t, "the token in the log", strings.Contains(o.log.String(), token), false)
	}
	var acknowledged string
	her.Header.Set("Accept-Language", "fr, ta-IN;q=0.8")
	tamil := phrase.In(language.Tamil)
	her.Post("/grievance", "message", "m", "phone", "9876501234").Want(429, tamil.Say("fault.rate_limited"))
	her.Get("/grievance/status/GUESS").Want(404, tamil.Say("missing.title"))
	her.Post("/grievance/status/GUESS/message", "message", "m").Want(404, tamil.Say("missing.title"))
	her.Get(regexp.MustCompile(`/grievance/status/\w+`).FindString(relay.Wait(1)[0].Body)).Want(200, typed)
	for _, mail := range relay.Wait(len(language.All())) {
		if strings.Contains(mail.Body, "We will answer by") {
			acknowledged = mail.Body
		}
	}
	contains(t, "the acknowledgement", acknowledged, "If it is a complaint, we may take until")

	o.newOrg("rival", 0)
	her.Get("/grievance").Want(404).Lacks("acme", "rival")
	her.Get("/grievance/rival").Want(200, "rival").Lacks("dpo@example.com")
}

func TestTheStatusPageIsTheSameWithAndWithoutAnAccount(t *testing.T) {
	o, w, _ := newDeskShop(t, DeskConfig{}, 0)
	her, stamp := o.visitor(), regexp.MustCompile(`data-now="[^"]*"`)
	var seen [2][]string
	var cases [2]caseView
	look := func(i int, body string) {
		seen[i] = append(seen[i], stamp.ReplaceAllString(strings.NewReplacer(cases[i].StatusURL, "", cases[i].Reference, "").Replace(body), ""))
	}
	for i, outcomes := range [][2]wire.RightsOutcome{{wire.RightsSent, wire.RightsWrongCode}, {wire.RightsUnknown, wire.RightsExpired}} {
		c := o.write("delete my data", "asha@example.org")
		cases[i] = c
		her.Post(c.StatusURL+"/code", "code", "12345678").Want(409, "cannot be done at present")
		o.onCase(c.ID, "confirm", object{"type": "erasure"})
		o.onCase(c.ID, "challenge", nil)
		w.errand(wire.ErrandChallenge, wire.RightsResult{Outcome: outcomes[0], Reason: string(outcomes[0])})
		look(i, her.Get(c.StatusURL).Want(200, "Confirm that it is you").Body)
		checking := her.Post(c.StatusURL+"/code", "code", "1234 5678").Want(200, "We are checking")
		equal(t, "the refresh", checking.Header.Get("Refresh"), "3")
		look(i, checking.Body)
		w.errand(wire.ErrandCheckCode, wire.CodeChecked{RightsResult: outcome(outcomes[1]), AttemptsLeft: 4 - 4*i})
	}
	for i, c := range cases {
		pgtest.Eventually(t, "the verdict", func() bool { return strings.Contains(her.Get(c.StatusURL).Text, "has not been accepted") })
		refused := her.Get(c.StatusURL).Want(200, "may still be checking").Body
		contains(t, "the way to a slow worker's verdict", refused, c.StatusURL+`?lang=en">Look again`)
		look(i, refused)
	}
	for step := range seen[0] {
		equal(t, "the page without an account", seen[1][step], seen[0][step])
	}
}

func TestACorrectionGoesThroughThePagesAndEachRoleKeepsToItsPart(t *testing.T) {
	o, w, relay := newDeskShop(t, DeskConfig{}, 0)
	c := o.write("My <b>name</b> is wrong, please correct it", "asha@example.org")
	at, her, agent, dpo, auditor := "/console/cases/"+c.ID, o.visitor(), o.signIn("agent"), o.signIn("dpo"), o.signIn("auditor")
	agent.Get("/console/cases").Want(200, c.Reference, "<b>name</b>", "Confirm the type").Lacks("<b>name")
	her.Post(c.StatusURL+"/correction", "change:name", "Early").Want(409)
	auditor.Post(at+"/confirm", "type", "correction").Want(403)
	agent.Post(at+"/confirm", "type", "correction").Want(200, "The type is confirmed", "Nisha Patil")
	w.errand(wire.ErrandRightsOffer, nameOffer)

	her.Get(c.StatusURL+"?lang=hi").Want(200, "नाम", "शहर")
	her.Post(c.StatusURL+"/correction").Want(400, "which detail is wrong")
	her.Post(c.StatusURL+"/correction", "change:name", "Asha <i>Rao", "change:role", "admin").Want(200, "Asha <i>Rao", "Waiting for your code").Lacks("<i>")
	contains(t, "the challenge", w.errand(wire.ErrandChallenge, outcome(wire.RightsSent)), `"changes":[{"field":"name","value":"Asha <i>Rao"}]`)
	her.Post(c.StatusURL+"/code", "code", "12").Want(400, "digits of the code")
	her.Post(c.StatusURL+"/code", "code", "12345678").Want(200)
	w.errand(wire.ErrandCheckCode, wire.CodeChecked{RightsResult: outcome(wire.RightsVerified), SubjectID: "MARKER-42", Purpose: wire.PurposeCorrection})
	her.Get(c.StatusURL).Want(200, "has been confirmed", "will check it").Lacks("MARKER")
	agent.Post(at+"/proceed", "round", "1").Want(403)
	dpo.Post(at+"/proceed", "round", "1").Want(200, "Correction approved").Lacks("<i>")
	contains(t, "the correction", w.errand(wire.ErrandCorrect, outcome(wire.RightsCorrected)), "operator:"+dpo.ID)

	settings := []string{"target_days", "7", "limit_days", "30", "shred_days", "0", "dpo_contact", "dpo@example.com", "second_approval", "on", "grievance_days"}
	agent.Post("/console/settings/deadlines", append(settings, "90")...).Want(403)
	dpo.Post("/console/settings/deadlines", append(settings, "91")...).Want(400, "allow no more")
	dpo.Post("/console/settings/deadlines", append(settings, "90")...).Want(200, "Saved")
	old := agent.Get(at).Field("revision")
	revision := agent.Post(at+"/reply", "revision", old, "text", "A draft").Want(200, "Needs approval").Field("revision")
	her.Get(c.StatusURL).Want(200, "has been corrected").Lacks("A draft")
	dpo.Post(at+"/reply", "revision", old, "text", "A draft", "then", "approve").Want(409, "has changed")
	dpo.Post(at+"/reply", "revision", revision, "text", "A draft", "then", "approve").Want(200, "Approved by Farhan Qureshi")
	agent.Post(at+"/reply", "revision", revision, "text", "Something else", "then", "send").Want(409, "second operator")
	agent.Post(at+"/reply", "revision", revision, "text", "A draft", "then", "send").Want(200)
	relay.Wait(2)
	o.awaitCase(c.ID, "the reply", func(c caseView) bool { return c.Next == "Ready to close" })
	her.Get(c.StatusURL).Want(200, "A draft")
	contains(t, "the evidence", auditor.Get(at+"/evidence.csv").Want(200).Body, "Farhan Qureshi")

	agent.Post(at+"/close", "resolution", "refused").Want(400, "reason")
	agent.Post(at+"/close", "resolution", "fulfilled").Want(200, "The case is closed")
	o.awaitCase(c.ID, "the shred", func(c caseView) bool { return !c.ShreddedAt.IsZero() })
	her.Get(c.StatusURL).Want(404)
	auditor.Get(at).Want(200, "was shredded", "Correction: corrected").Lacks("Asha", "asha@", "MARKER")
	o.newOrg("rival", 0).signIn("admin").Get(at).Want(404)
}

func TestAnAgentRecordsALetterAndErasesOnHerWordOrACodeReadOut(t *testing.T) {
	o, w, _ := newDeskShop(t, DeskConfig{}, 0)
	agent := o.signIn("agent")
	record := func(day time.Time) consoletest.Page {
		return agent.Post("/console/cases/new", "channel", "letter", "language", "mr", "message", "Erase me", "address", "1 MG Road", "received_at", day.Format(time.DateOnly))
	}
	equal(t, "the message after a mistake", record(time.Now().AddDate(0, 0, 3)).Want(400, "within the past year").Field("message"), "Erase me")
	at := record(time.Now().AddDate(0, 0, -40)).Want(200, "Overdue", "1 MG Road").Lacks("Send by mail").Path
	agent.Post(at+"/confirm", "type", "erasure").Want(200, "cannot lengthen it")
	agent.Post(at+"/attest", "reason", "Signed in the branch").Want(400, "Name the account")
	agent.Post(at+"/attest", "find_by", "subject_id", "account", "42", "reason", "Signed in the branch").Want(200, "Identity attested", "Signed in the branch")
	equal(t, "who is erased", w.finish(wire.Erasure{Outcome: wire.NotFound, Origin: wire.OriginRequest}).SubjectID, "42")
	pgtest.Eventually(t, "the warning", func() bool { return strings.Contains(agent.Get(at).Text, "The erasure found nobody") })
	agent.Get(at).Want(200, "has run, and found nobody", "Attest identity instead")
	o.markReplied(strings.TrimPrefix(at, "/console/cases/"), "We hold nothing of yours.")
	agent.Post(at+"/close", "resolution", "fulfilled").Want(400, "found nobody, so say how")
	agent.Post(at+"/close", "resolution", "fulfilled", "reason", "Her id and phone were tried").Want(200, "The case is closed", "Her id and phone were tried")

	at = record(time.Now().AddDate(0, 0, -2)).Path
	agent.Post(at+"/confirm", "type", "erasure").Want(200)
	agent.Post(at+"/challenge", "find_by", "phone", "account", "98765 01234").Want(200, "Asking")
	w.errand(wire.ErrandChallenge, outcome(wire.RightsSent))
	agent.Post(at+"/code", "code", "12345678").Want(200, "Code sent")
	w.errand(wire.ErrandCheckCode, wire.CodeChecked{RightsResult: outcome(wire.RightsVerified), SubjectID: "43", Purpose: wire.PurposeErasure})
	equal(t, "who is erased", w.finish(deleted).SubjectID, "43")
	agent.Get("/console/cases?sla=DUE_SOON").Want(200, "No case matches")
}

func TestTheDesksPagesInChromium(t *testing.T) {
	o, w := newShop(t, Config{Mail: "dir:" + t.TempDir(), MailFrom: "privacy@example.com"}, 30*24*time.Hour)
	must.Succeed(t, o.SetOrganisation(t.Context(), o.name, "Kaveri Bank"))
	dpo, her := o.signIn("dpo"), o.visitor()
	b := dpo.Browser()
	b.Look("cases-empty", "/console/cases")
	b.Look("case-new", "/console/cases/new")
	b.Look("deadlines", "/console/settings/deadlines")
	o.setDesk(object{"dpo_contact": "Farhan Qureshi, dpo@kaveri.example"})
	open := func(l language.Language, message, kind string) (id, link string) {
		c := fetch[caseView](client{plane: o.plane}, "POST", "/v1/public/cases", object{"message": message, "language": l, "email": string(l) + "@example.org"})
		if o.awaitCase(c.ID, "a type", func(c caseView) bool { return c.Suggestion != nil }); kind != "" {
			o.onCase(c.ID, "confirm", object{"type": kind})
		}
		return c.ID, c.StatusURL
	}

	id, link := open(language.Hindi, "कृपया मेरा खाता और मेरा सारा डेटा मिटा दें।", "")
	b.Look("case-fresh", "/console/cases/"+id)
	o.onCase(id, "confirm", object{"type": "erasure"})
	b.Look("case-erasure", "/console/cases/"+id)
	o.onCase(id, "challenge", nil)
	b.Look("status-hi-code", link)
	o.verify(w, id, "42", wire.PurposeErasure)
	o.markReplied(id, "आपका अनुरोध स्वीकार कर लिया गया है।")
	b.Look("status-hi-erasing", link)

	id, link = open(language.Tamil, "என் பெயர் தவறாக உள்ளது. திருத்தவும்.", "correction")
	w.errand(wire.ErrandRightsOffer, nameOffer)
	her.Post(link+"/correction", "change:name", "மீனாட்சி சுந்தரம்")
	b.Look("status-ta-correction", link)
	o.verify(w, id, "43", wire.PurposeCorrection)
	b.Look("case-correction", "/console/cases/"+id)

	id, link = open(language.Bengali, "আমি আমার ছেলেকে নমিনি করতে চাই।", "nomination")
	b.Look("status-bn-nominee", link)
	her.Post(link+"/nominee", "name", "Arjun Sen", "email", "en@example.org")
	o.verify(w, id, "44", wire.PurposeNomination)
	o.markReplied(id, "আপনার নমিনি নথিভুক্ত হয়েছেন।")
	o.onCase(id, "close", object{"resolution": "fulfilled"})
	b.Look("status-bn-closed", link)
	b.Look("case-closed", "/console/cases/"+id)

	_, link = open(language.Marathi, "तुमच्या जाहिरातींचे फोन थांबत नाहीत. मला तक्रार करायची आहे.", "grievance")
	b.Look("status-mr", link+"?done=message")
	id, _ = open(language.English, "My mother died in March. Please send me her data. "+strings.Repeat("W", 200), "access")
	b.Open("/console/cases/" + id)
	b.Eval(`document.querySelectorAll("details").forEach((d) => d.open = true)`)
	b.Look("case-nominee", "")
	o.letter("I asked twice for my statements to stop, and they still come.", 33)
	o.letter("Send me everything that you hold about me.", 12)
	b.Look("cases", "/console/cases?status=all")
	b.Look("cases-overview", "/console")

	b.Become(her)
	b.Look("link-missing", "/grievance/status/GUESS")
	for _, l := range language.All() {
		b.Look("form-"+string(l), "/grievance?lang="+string(l))
	}
	b.Do(chromedp.SendKeys("[name=message]", "माझी माहिती पुसून टाका"), chromedp.SendKeys("[name=phone]", "98765 01234"))
	b.Follow(chromedp.Click("form button"))
	contains(t, "the page after sending", b.Eval("document.body.innerText"), phrase.In(language.Marathi).Say("done.received"))
	b.Follow(chromedp.Click("a[hreflang=en]"))
	equal(t, "the referrer", b.Eval("document.referrer"), o.url+"/")
}

func TestWithoutTheFormOnlyOperatorsOpenCases(t *testing.T) {
	o, _, relay := newDeskShop(t, DeskConfig{NoPublicForm: true}, 0)
	her, agent := o.visitor(), o.signIn("agent")
	for _, form := range []string{"/grievance", "/grievance/acme"} {
		her.Get(form).Want(404)
		her.Post(form, "message", "m", "email", "asha@example.org").Want(404)
	}
	client{plane: o.plane}.refused(404, "not_found", "POST", "/v1/public/cases", object{"message": "m", "email": "asha@example.org"})
	agent.Get("/console/cases").Want(200, "No open cases").Lacks("/grievance")
	agent.Get("/console/settings/deadlines").Want(200, "It is off").Lacks("/grievance")

	c := fetch[caseView](o.client, "POST", "/v1/cases", object{"message": "By mail", "channel": "email", "email": "asha@example.org"})
	o.onCase(c.ID, "close", object{"resolution": "dismissed", "reason": "spam"})
	her.Get(regexp.MustCompile(`/grievance/status/\w+`).FindString(relay.Wait(1)[0].Body)).Want(200, "By mail", "is closed").Lacks("Send a new request")
}
