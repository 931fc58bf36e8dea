package casefile

import (
	"crypto/ecdh"
	"crypto/rand"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/triage"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
)

type fataler interface {
	Helper()
	Fatalf(string, ...any)
}

var start = time.Date(2027, 6, 1, 0, 0, 0, 0, time.UTC)

type sent struct {
	id, source uid.ID
	body       any
}

// bench is a case, a clock, and the errands that have not been answered.
type bench struct {
	*Case
	t       fataler
	step    Step
	errands []sent
}

func newBench(t fataler, kind triage.Type, sources int) *bench {
	b := &bench{t: t, step: Step{Now: start, Settings: Defaults()}}
	b.step.Settings.DPOContact = "dpo@example.com"
	b.step.Send = func(source uid.ID, kind wire.ErrandKind, body any) uid.ID {
		id := uid.New()
		if kind != wire.ErrandRightsOffer {
			b.errands = append(b.errands, sent{id, source, body})
		}
		return id
	}
	for i := range sources {
		key, _ := ecdh.X25519().GenerateKey(rand.Reader)
		b.step.Sources = append(b.step.Sources, Source{ID: uid.New(), SealingKey: key.PublicKey().Bytes(),
			Correctable: []wire.Correctable{{Field: "name"}, {Field: fmt.Sprint("only", i)}}})
	}
	var err error
	b.Case, err = Open(b.as(Public), uid.New(), "ABCD-2345", Arrival{Message: "hello", Channel: ByForm, Contact: Contact{Email: "asha@example.org"}})
	if b.want("", err); kind != "" {
		b.want("", b.Confirm(b.as("ann"), string(kind)))
	}
	return b
}

// as is a step a second after the last.
func (b *bench) as(actor string) Step {
	b.step.Actor, b.step.Now = actor, b.step.Now.Add(time.Second)
	return b.step
}

func codeOf(err error) string {
	if problem, ok := errors.AsType[*api.Problem](err); ok {
		return problem.Code
	}
	return ""
}

func (b *bench) want(code string, err error) {
	b.t.Helper()
	if codeOf(err) != code || code == "" && err != nil {
		b.t.Fatalf("got %v, want the problem %q", err, code)
	}
}

func (b *bench) is(what string, got, want any) {
	b.t.Helper()
	if !reflect.DeepEqual(got, want) {
		b.t.Fatalf("%s = %+v, want %+v", what, got, want)
	}
}

// answer ends the oldest errand, and returns its body.
func (b *bench) answer(outcome wire.RightsOutcome) any {
	e, result, s := b.errands[0], wire.RightsResult{Outcome: outcome}, b.step
	b.errands, s.Actor = b.errands[1:], ""
	switch body := e.body.(type) {
	case wire.Challenge:
		b.Challenged(s, e.source, e.id, wire.Challenged{RightsResult: result})
	case wire.CodeCheck:
		challenge, _ := uid.Parse(body.ChallengeID)
		b.Checked(s, e.source, challenge, wire.CodeChecked{RightsResult: result, SubjectID: "42", Purpose: b.Round.Purpose})
	case wire.AccessRequest:
		b.Accessed(s, e.source, e.id, wire.Accessed{RightsResult: result})
	case wire.Correction:
		b.Corrected(s, e.source, e.id, wire.Corrected{RightsResult: result})
	}
	return e.body
}

func (b *bench) reply() {
	b.want("", b.Edit(b.as("ann"), "Done at "+b.step.Now.String()))
	b.want("", b.MarkSent(b.as("ann"), b.Revision))
}

func TestStandingFollowsTheClockTheTypeAndTheFirstReply(t *testing.T) {
	for _, c := range []struct {
		kind     triage.Type
		replied  bool
		day      float64
		standing Standing
	}{
		{"", false, 6.9, WithinSLA}, {"", false, 7.1, DueSoon}, {"", false, 30.1, Overdue},
		{triage.Access, true, 22.9, WithinSLA}, {triage.Access, true, 23.1, DueSoon}, {triage.Access, true, 30.1, Overdue},
		{triage.Grievance, true, 82.9, WithinSLA}, {triage.Grievance, true, 89.9, DueSoon}, {triage.Grievance, true, 90.1, Overdue},
	} {
		b := newBench(t, c.kind, 1)
		if c.replied {
			b.reply()
		}
		b.is(fmt.Sprint(c), b.Standing(start.Add(time.Duration(c.day*float64(day)))), c.standing)
	}
}

func TestASuggestionNeitherActsNorLengthensTheDeadline(t *testing.T) {
	b := newBench(t, "", 1)
	due := b.DueAt()
	b.Suggest(b.as("system"), triage.Result{Type: triage.Grievance, Engine: triage.BuiltIn, Draft: "Sorry"})
	b.is("the deadline", b.DueAt(), due)

	b = newBench(t, "", 1)
	b.Suggest(b.as("system"), triage.Result{Type: triage.Erasure, Engine: triage.BuiltIn})
	b.want("not_confirmed", b.Challenge(b.as("ann"), Request{}))
	b.want("not_confirmed", b.Attest(b.as("ann"), Account{}, "I know her"))
	b.is("errands and what is owed", fmt.Sprint(len(b.errands), b.Owed()), "0")

	b = newBench(t, triage.Access, 1)
	b.want("", b.Edit(b.as("ann"), "Mine"))
	b.Suggest(b.as("system"), triage.Result{Type: triage.Erasure, Engine: triage.BuiltIn, Draft: "Late"})
	b.is("after a late suggestion", string(b.Type)+" "+b.Draft.Text, "access Mine")
}

func TestAChangeOfTypeBuysNoTime(t *testing.T) {
	for _, c := range []struct {
		first, then triage.Type
		onDay, due  time.Duration
	}{
		{"", triage.Grievance, 29, 90}, {triage.Unclassified, triage.Grievance, 29, 90}, {"", triage.Grievance, 31, 90},
		{triage.Erasure, triage.Grievance, 1, 30}, {triage.Grievance, triage.Erasure, 1, 30},
	} {
		b := newBench(t, c.first, 1)
		b.step.Now = b.step.Now.Add(c.onDay * day)
		b.want("", b.Confirm(b.as("ann"), string(c.then)))
		b.is(fmt.Sprint(c), b.DueAt(), b.ReceivedAt.Add(c.due*day))
	}
	b := newBench(t, triage.Access, 1)
	b.want("", b.Confirm(b.as("ann"), "unclassified"))
	b.want("", b.Confirm(b.as("ann"), "grievance"))
	b.is("by way of unclassified", b.DueAt(), b.ReceivedAt.Add(30*day))
}

func TestACaseIsAlertedAboutEachTimeItsStandingWorsens(t *testing.T) {
	b := newBench(t, "", 1)
	b.step.Now = b.step.Now.Add(time.Minute)
	var alerts []string
	for n := 1; n <= 100; n++ {
		if b.step.Now = b.step.Now.Add(day); b.Alert(b.step) {
			alerts = append(alerts, fmt.Sprint(n, " ", b.Alerted))
		}
		switch n {
		case 10:
			b.reply()
		case 40:
			b.want("", b.Confirm(b.as("ann"), "grievance"))
		}
	}
	b.is("alerts", alerts, []string{"7 DUE_SOON", "23 DUE_SOON", "30 OVERDUE", "83 DUE_SOON", "90 OVERDUE"})
}

func TestASecondApprovalTakesTwoPeopleAndOneText(t *testing.T) {
	b := newBench(t, triage.Grievance, 1)
	b.step.Settings.SecondApproval = true
	b.want("", b.Approve(b.as("ann"), b.Revision))
	b.want("not_approved", b.Post(b.as("ann"), b.Revision))

	b.want("", b.Edit(b.as("ann"), "First"))
	b.want("own_draft", b.Approve(b.as("ann"), b.Revision))
	b.want("stale", b.Approve(b.as("bob"), b.Revision-1))
	b.want("", b.Approve(b.as("bob"), b.Revision))
	b.want("", b.Edit(b.as("ann"), "Second"))
	b.want("not_approved", b.MarkSent(b.as("ann"), b.Revision))
	b.want("", b.Approve(b.as("bob"), b.Revision))
	b.want("", b.Post(b.as("ann"), b.Revision))
	b.is("the DPO is named", strings.HasSuffix(b.Draft.Outgoing, "dpo@example.com"), true)

	posted := b.Revision
	b.want("", b.Edit(b.as("ann"), "Third"))
	b.is("the mail is still wanted", b.Posting(posted), false)
	b.Replied(b.as("ann"), posted, "Second", Mailed)
	b.is("the draft after a mail that could not be stopped", b.Draft.Text, "Third")
}

func TestAMailAnswersNothingThatCameWhileItWaited(t *testing.T) {
	b := newBench(t, triage.Grievance, 1)
	b.want("", b.Post(b.as("ann"), b.Revision))
	b.want("", b.Write(b.as(Public), "One more thing"))
	b.Replied(b.as("ann"), b.Revision, b.Draft.Outgoing, Mailed)
	b.want("checklist", b.Close(b.as("ann"), Fulfilled, ""))
}

func TestOneProofServesAnErasureAndSourcesAreAskedInTurn(t *testing.T) {
	b := newBench(t, triage.Erasure, 3)
	b.want("", b.Challenge(b.as("ann"), Request{}))
	b.is("errands", len(b.errands), 1)
	b.answer(wire.RightsUnknown)
	b.answer(wire.RightsSent)
	b.is("errands after a code was sent", len(b.errands), 0)
	b.want("", b.EnterCode(b.as(Public), "", "१२३४ ৫৬௭௮"))
	b.is("who checks", b.errands[0].source, b.step.Sources[1].ID)
	b.is("the code", b.answer(wire.RightsWrongCode).(wire.CodeCheck).Code, "12345678")
	b.is("owed after a wrong code", b.Owed(), wire.Purpose(""))
	b.want("", b.EnterCode(b.as(Public), "", "12345678"))
	b.answer(wire.RightsVerified)
	b.is("owed", b.Owed(), wire.PurposeErasure)

	b.ErasureOpened(b.step, Erasure{ID: uid.New(), State: lifecycle.WaitingCooldown, DueAt: start.Add(31 * day)})
	b.is("the cooldown's warning", b.CooldownOutlasts(b.step.Now, 0), true)
	b.want("in_progress", b.Confirm(b.as("ann"), "access"))
	b.want("checklist", b.Close(b.as("ann"), Withdrawn, "she changed her mind"))
	b.ErasureMoved(b.as("system"), lifecycle.Cancelled, start)
	b.is("owed after a cancel", b.Owed(), wire.Purpose(""))
	b.reply()
	b.want("checklist", b.Close(b.as("ann"), Fulfilled, ""))
	b.want("", b.Close(b.as("ann"), Withdrawn, "she changed her mind"))
}

func TestAMachinesDraftFollowsTheErasureAndIsShownInEnglish(t *testing.T) {
	b := newBench(t, "", 1)
	b.Language = "ta"
	b.want("", b.Confirm(b.as("ann"), "erasure"))
	b.is("the first draft", b.DraftInEnglish(), triage.Template(triage.Erasure, "en"))
	open := func() {
		b.want("", b.Attest(b.as("ann"), Account{SubjectID: "42"}, "seen"))
		b.ErasureOpened(b.step, Erasure{ID: uid.New(), State: lifecycle.WaitingCooldown, DueAt: start.Add(9 * day)})
	}
	open()
	b.Suggest(b.as("system"), triage.Result{Type: triage.Erasure, Engine: "built-in", Draft: "A late opinion"})
	b.is("the date in the draft", strings.Contains(b.DraftInEnglish(), "on or after 10 June 2027"), true)
	b.ErasureMoved(b.as("system"), lifecycle.Cancelled, start)
	b.is("the draft after a cancel", b.Draft.Text, "")

	b.want("", b.Edit(b.as("ann"), "Mine"))
	open()
	b.is("an operator's draft", b.Draft.Text+b.DraftInEnglish(), "Mine")
}

func TestAccessTakesACodeAndAPackageFromEachSourceThatKnowsHer(t *testing.T) {
	b := newBench(t, triage.Access, 3)
	b.want("", b.Challenge(b.as("ann"), Request{}))
	b.answer(wire.RightsSent)
	b.answer(wire.RightsUnknown)
	b.answer(wire.RightsUnknown)
	b.want("invalid_request", b.EnterCode(b.as(Public), "", "12345678"))
	b.want("", b.EnterCode(b.as(Public), "ABCD-2345-1", "12345678"))
	b.answer(wire.RightsVerified)
	b.answer(wire.RightsSent) // the package
	again := b.answer(wire.RightsSent).(wire.Challenge)
	b.is("the second challenge", again.SubjectID+" "+again.Reference, "42 ABCD-2345-2")
	b.answer(wire.RightsUnknown)
	b.is("codes wanted", b.Outside(b.step.Now).Codes, []string{"ABCD-2345-2"})
	b.reply()
	b.want("checklist", b.Close(b.as("ann"), Fulfilled, ""))

	b.want("", b.EnterCode(b.as(Public), "ABCD-2345-2", "12345678"))
	b.answer(wire.RightsVerified)
	b.answer(wire.RightsUndeliverable)
	b.want("", b.Proceed(b.as("ann"), b.Round.Number))
	b.as("")
	b.answer(wire.RightsSent)
	b.is("done", b.Outside(b.step.Now).Done, wire.PurposeAccess)
	b.want("checklist", b.Close(b.as("ann"), Fulfilled, ""))
	b.reply()
	b.want("", b.Close(b.as("ann"), Fulfilled, ""))
}

func TestACorrectionNeedsHerCodeThenAnApproval(t *testing.T) {
	b := newBench(t, triage.Correction, 2)
	for _, bad := range [][]wire.Change{nil, {{Field: "role", Value: "admin"}}, {{Field: "name", Value: "a\nb"}}, {{Field: "name", Value: "a"}, {Field: "name", Value: "b"}}} {
		b.want("invalid_request", b.Challenge(b.as(Public), Request{Changes: bad}))
	}
	changes := []wire.Change{{Field: "only1", Value: "Pune"}}
	b.want("stale", b.Challenge(b.as(Public), Request{Changes: changes, Account: Account{SubjectID: "7"}}))
	b.want("", b.Challenge(b.as(Public), Request{Changes: changes}))
	b.is("sources asked", len(b.errands), 1)
	b.answer(wire.RightsSent)
	b.want("not_verified", b.Proceed(b.as("ann"), b.Round.Number))
	b.want("not_verified", b.FinishByHand(b.as("ann"), "did it"))
	b.want("", b.EnterCode(b.as(Public), "", "12345678"))
	b.answer(wire.RightsVerified)
	b.is("errands before the approval", len(b.errands), 0)
	b.want("stale", b.Challenge(b.as(Public), Request{Changes: []wire.Change{{Field: "name", Value: "Swapped"}}}))
	b.want("stale", b.Proceed(b.as("ann"), b.Round.Number-1))
	b.want("", b.Proceed(b.as("ann"), b.Round.Number))
	b.is("the changes", b.answer(wire.RightsCorrected).(wire.Correction).Changes, changes)
	b.is("done", b.Outside(b.step.Now).Done, wire.PurposeCorrection)
	b.is("the draft", b.Draft.Text, "Your data has been corrected.")
}

func TestIdentityDoesNotCarryOverToAnotherTypeOrRound(t *testing.T) {
	b := newBench(t, triage.Access, 1)
	b.want("wrong_type", b.Attest(b.as("ann"), Account{}, "I know her"))
	b.want("invalid_request", b.Challenge(b.as("ann"), Request{Account: Account{Email: "mine@example.org", Phone: "9876501234"}}))
	b.want("", b.Challenge(b.as("ann"), Request{}))
	b.answer(wire.RightsSent)
	b.want("", b.EnterCode(b.as(Public), "", "12345678"))
	b.want("", b.Confirm(b.as("ann"), "erasure"))
	b.want("", b.Challenge(b.as("ann"), Request{Account: Account{SubjectID: "7"}}))
	b.answer(wire.RightsVerified) // the code for access
	b.is("identity", b.Identity, Identity{})

	b.want("invalid_request", b.Attest(b.as("ann"), Account{}, " "))
	b.want("", b.Attest(b.as("ann"), Account{}, "She showed her passport"))
	b.want("", b.Confirm(b.as("ann"), "access"))
	b.want("not_verified", b.FinishByHand(b.as("ann"), "handed over"))
}

func TestOnlyHerNomineeActsAndNoWorkerMailsForOne(t *testing.T) {
	b := newBench(t, triage.Access, 1)
	nomination := Nomination{ID: uid.New(), SubjectID: "42", Nominee: Nominee{Name: "Ravi", Phone: "9876501234"}}
	b.want("not_nominee", b.ProveNominee(b.as("ann"), nomination, "death", "certificate 7"))
	b.want("not_nominee", b.ProveNominee(b.as("ann"), Nomination{}, "death", "certificate 7"))
	nomination.Nominee.Email = "ASHA@example.org"
	b.want("invalid_request", b.ProveNominee(b.as("ann"), nomination, "death", ""))
	b.want("invalid_request", b.ProveNominee(b.as("ann"), nomination, "holiday", "postcard"))
	b.want("", b.ProveNominee(b.as("ann"), nomination, "death", "certificate 7"))
	b.want("not_verified", b.Proceed(b.as("ann"), b.Round.Number))
	b.is("errands", len(b.errands), 0)
	b.want("", b.FinishByHand(b.as("ann"), "exported inside the VPC"))
}

// Two cases get the same input from the public. In one the workers know nobody and answer at once; in the other they
// say anything short of verifying a code, at any time.
func TestWithoutARightCodeThePublicLearnsNothingFromWorkers(t *testing.T) {
	outcomes := []wire.RightsOutcome{wire.RightsSent, wire.RightsUnknown, wire.RightsAmbiguous, wire.RightsErased, wire.RightsNoAddress,
		wire.RightsLimited, wire.RightsUnfit, wire.RightsWrongCode, wire.RightsExpired, Unanswered}
	rapid.Check(t, func(t *rapid.T) {
		kind := rapid.SampledFrom([]triage.Type{triage.Access, triage.Erasure, triage.Correction, triage.Nomination}).Draw(t, "type")
		sources := rapid.IntRange(1, 3).Draw(t, "sources")
		request := map[triage.Type]Request{triage.Correction: {Changes: []wire.Change{{Field: "name", Value: "A"}}}, triage.Nomination: {Revoke: true}}[kind]
		nobody, somebody := newBench(t, kind, sources), newBench(t, kind, sources)
		moves := []func(*bench) error{
			func(b *bench) error { return b.EnterCode(b.as(Public), "ABCD-2345-1", "12345678") },
			func(b *bench) error { return b.EnterCode(b.as(Public), "ABCD-2345-2", "12345678") },
			func(b *bench) error { return b.Resend(b.as(Public)) },
			func(b *bench) error { return b.Challenge(b.as(Public), request) },
			func(b *bench) error { return b.Challenge(b.as("ann"), request) },
			func(b *bench) error { b.step.Now = b.step.Now.Add(verdictDelay / 2); return nil },
		}
		for _, move := range rapid.SliceOfN(rapid.IntRange(0, len(moves)-1), 1, 40).Draw(t, "moves") {
			before := len(somebody.errands)
			somebody.is("the answer", fmt.Sprint(moves[move](somebody)), fmt.Sprint(moves[move](nobody)))
			somebody.is("errands sent", len(somebody.errands)-before, len(nobody.errands))
			for len(nobody.errands) > 0 {
				nobody.answer(wire.RightsUnknown)
			}
			for len(somebody.errands) > 0 && rapid.Bool().Draw(t, "a worker answers") {
				somebody.answer(rapid.SampledFrom(outcomes).Draw(t, "outcome"))
			}
			somebody.is("the page", somebody.Outside(somebody.step.Now), nobody.Outside(nobody.step.Now))
		}
	})
}

func TestTriesAndNewCodesRunOut(t *testing.T) {
	b := newBench(t, triage.Erasure, 1)
	b.want("", b.Challenge(b.as("ann"), Request{}))
	for range maxAsks {
		for range maxTries {
			b.want("", b.EnterCode(b.as(Public), "", "12345678"))
		}
		b.want("rate_limited", b.EnterCode(b.as(Public), "", "12345678"))
		b.want("", b.Resend(b.as(Public)))
	}
	b.want("rate_limited", b.Resend(b.as(Public)))
	b.want("", b.Resend(b.as("ann")))
}

func TestARefusalNeedsAReasonAndAReply(t *testing.T) {
	b := newBench(t, triage.Access, 1)
	b.want("checklist", b.Close(b.as("ann"), Refused, "not her"))
	b.reply()
	b.want("invalid_request", b.Close(b.as("ann"), Refused, "\n"))
	b.want("", b.Write(b.as(Public), "But wait"))
	b.want("checklist", b.Close(b.as("ann"), Refused, "not her"))
	b.reply()
	b.want("", b.Close(b.as("ann"), Refused, "not her"))
	b.want("case_closed", b.Write(b.as(Public), "Again"))
	b.is("the standing a year on", b.Standing(start.AddDate(1, 0, 0)), WithinSLA)
}

func TestWhatIsTypedIsCleanedOrRefused(t *testing.T) {
	got, err := Arrival{Message: "\ufeff a\r\nb\u202e\x00\xff ", Language: "hi-IN", Channel: ByForm, Contact: Contact{Email: " A@b.in\u00a0", Phone: "९८७६५\u00a0०१२३४"}}.Check()
	if want := (Arrival{Message: "a\nb\ufffd", Language: "hi", Channel: ByForm, Contact: Contact{Email: "A@b.in", Phone: "98765 01234"}}); err != nil || got != want {
		t.Errorf("got %+v, %v", got, err)
	}
	for _, email := range []string{"a@b", "A <a@b.in>", "a@b.in, c@d.in", "a@b.in\r\nBcc: c@d.in", `"a b"@c.in`, "a@[10.0.0.1]", strings.Repeat("a", 250) + "@b.in"} {
		if _, err := (Contact{Email: email}).clean(); !errors.Is(err, ErrEmail) {
			t.Errorf("%q gave %v", email, err)
		}
	}
	if a, b := (Contact{Email: "A.sha+1@Example.org"}).Mailbox(), (Contact{Email: "asha@example.org"}).Mailbox(); a != b {
		t.Errorf("%s and %s are one mailbox", a, b)
	}
}
