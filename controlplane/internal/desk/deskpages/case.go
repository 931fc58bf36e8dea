package deskpages

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/desk"
	"github.com/vilop/vilop/controlplane/internal/desk/casefile"
	"github.com/vilop/vilop/controlplane/internal/desk/evidence"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/operator"
	"github.com/vilop/vilop/controlplane/internal/triage"
	"github.com/vilop/vilop/internal/retention"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

type casePage struct {
	*desk.Dossier
	Path    string
	SLA     casefile.Standing
	Waiting string
	// Ours says that what is waited for is an operator's to do.
	Ours bool
	// Works says that the case is open, and the operator may work on it.
	Works, Mail bool
	History     []evidence.Line
	// Closing is what is added to a reply.
	Closing  string
	Nominees []console.Choice
}

// Proposed is the value that the present round has for a field.
func (p casePage) Proposed(field string) string {
	if i := slices.IndexFunc(p.Request.Changes, func(c wire.Change) bool { return c.Field == field }); i >= 0 {
		return p.Request.Changes[i].Value
	}
	return ""
}

// Hours gives how much of the case's time has been used, and all of it.
func (p casePage) Hours() [2]int {
	return [2]int{int(p.Now.Sub(p.ReceivedAt).Hours()), int(p.DueAt().Sub(p.ReceivedAt).Hours())}
}

// inLetters are the entries whose texts the page shows elsewhere.
var inLetters = []ledger.Type{ledger.CaseReceived, ledger.CaseMessageAdded, ledger.CaseReplySent, ledger.CaseReplyApproved, ledger.CaseReplyDrafted}

func (h handlers) show(ctx context.Context, v *console.Visit) error {
	id, err := v.PathID("case")
	if err != nil {
		return err
	}
	c, err := h.Read(ctx, v.Tenant, id)
	if err != nil {
		return err
	}
	page := casePage{
		Dossier: c, Path: desk.InboxPath + "/" + id.String(), SLA: c.Standing(c.Now), Works: !c.Closed() && v.Can(console.Work),
		Mail: h.Mail != nil && c.Contact.Email != "", History: evidence.Lines(c), Closing: triage.Closing(c.Settings.DPOContact, c.Language),
	}
	page.Waiting, page.Ours = c.Next()
	slices.Reverse(page.History)
	for i, line := range page.History {
		if slices.Contains(inLetters, line.Type) {
			page.History[i].Text = ""
		}
	}
	for _, n := range c.Nominations {
		page.Nominees = append(page.Nominees, console.Choice{Value: n.SubjectID, Label: "Subject " + n.SubjectID,
			Hint: "Named " + n.Nominee.Name + " on " + n.RegisteredAt.In(retention.India).Format("2 Jan 2006")})
	}
	return v.Render(templates, "case.html", "Case "+c.Reference, page)
}

func (h handlers) export(format evidence.Format) console.Handler {
	return func(ctx context.Context, v *console.Visit) error {
		id, err := v.PathID("case")
		if err != nil {
			return err
		}
		return format.Serve(ctx, v.Call, h.Desk, desk.Ref{Tenant: v.Tenant, ID: id, Actor: v.Actor()})
	}
}

// form is a posted form, and the case that it is about.
type form struct {
	*desk.Work
	v *console.Visit
}

func (f form) number(name string) int {
	n, _ := strconv.Atoi(f.v.Value(name)) // a malformed one is stale
	return n
}

func (f form) account() casefile.Account {
	switch value := f.v.Value("account"); f.v.Value("find_by") {
	case "email":
		return casefile.Account{Email: value}
	case "phone":
		return casefile.Account{Phone: value}
	default:
		return casefile.Account{SubjectID: value}
	}
}

func (h handlers) actions() (pages []console.Page) {
	add := func(name string, need operator.Permission, act func(context.Context, form) (done string, err error)) {
		pages = append(pages, console.Post(casePath+"/"+name, need, func(ctx context.Context, v *console.Visit) error {
			var done string
			id, err := v.PathID("case")
			if err == nil {
				err = h.Change(ctx, desk.Ref{Tenant: v.Tenant, ID: id, Actor: v.Actor()}, func(w *desk.Work) (err error) {
					done, err = act(ctx, form{w, v})
					return err
				})
			}
			if err != nil {
				return err
			}
			return v.Done(desk.InboxPath+"/"+id.String(), done)
		}, h.show))
	}
	add("confirm", console.Work, func(_ context.Context, f form) (string, error) {
		return "The type is confirmed.", f.Confirm(f.Step, f.v.Value("type"))
	})
	add("message", console.Work, func(_ context.Context, f form) (string, error) {
		return "The message is recorded.", f.Write(f.Step, f.v.Value("message"))
	})
	add("reply", console.Work, reply)
	add("challenge", console.Work, challenge)
	add("resend", console.Work, func(_ context.Context, f form) (string, error) {
		return "A worker has been asked for a new code.", f.Resend(f.Step)
	})
	add("code", console.Work, func(_ context.Context, f form) (string, error) {
		return "A worker is checking the code. Reload the page to see its answer.", f.EnterCode(f.Step, f.v.Value("reference"), f.v.Value("code"))
	})
	add("attest", console.Work, func(_ context.Context, f form) (string, error) {
		return "Identity is attested, and the erasure is open.", f.Attest(f.Step, f.account(), f.v.Value("reason"))
	})
	add("nominee-proof", console.Decide, func(ctx context.Context, f form) (string, error) {
		return "The proof is recorded.", f.ActAsNominee(ctx, f.v.Value("subject_id"), f.v.Value("ground"), f.v.Value("proof"))
	})
	add("proceed", console.Decide, func(_ context.Context, f form) (string, error) {
		return "A worker has been asked to do it.", f.Proceed(f.Step, f.number("round"))
	})
	add("finish-by-hand", console.Decide, func(_ context.Context, f form) (string, error) {
		return "It is recorded as done.", f.FinishByHand(f.Step, f.v.Value("reason"))
	})
	add("close", console.Work, func(_ context.Context, f form) (string, error) {
		resolution, reason := casefile.Resolution(f.v.Value("resolution")), f.v.Value("reason")
		// A mistyped account also finds nobody, and her data would stay under a case that says fulfilled.
		if resolution == casefile.Fulfilled && f.Erasure.State == lifecycle.NotFound && strings.TrimSpace(reason) == "" {
			return "", api.Invalid("the erasure found nobody, so say how you know that nothing of hers is held").At("reason")
		}
		return "The case is closed.", f.Close(f.Step, resolution, reason)
	})
	return pages
}

// reply saves what is in the box before it does anything else with it.
func reply(_ context.Context, f form) (string, error) {
	if f.number("revision") != f.Revision {
		return "", api.Conflict("stale", "the draft has changed since you opened this page; your text is still in the box, and replaces it if you go on")
	}
	if err := f.Edit(f.Step, f.v.Value("text")); err != nil {
		return "", err
	}
	switch f.v.Value("then") {
	case "approve":
		return "The reply is approved.", f.Approve(f.Step, f.Revision)
	case "send":
		return "The reply is on its way.", f.SendReply(f.Revision)
	case "mark":
		return "The reply is marked as sent.", f.MarkSent(f.Step, f.Revision)
	}
	return "The draft is saved.", nil
}

func challenge(_ context.Context, f form) (string, error) {
	request := casefile.Request{Account: f.account(), Changes: f.Changes(f.v.Value), Revoke: f.v.Checked("revoke")}
	if !request.Revoke {
		request.Nominee = casefile.Nominee{Name: f.v.Value("name"), Email: f.v.Value("email"), Phone: f.v.Value("phone")}
	}
	return "A worker has been asked to send a code to the address on file.", f.Challenge(f.Step, request)
}
