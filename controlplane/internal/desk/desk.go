// Package desk runs the rights desk: it takes cases in, applies casefile's decisions under the tenant's lock, and
// does what they call for. The API and the pages are in its sub-packages, and all go through a Desk.
package desk

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/courier"
	"github.com/vilop/vilop/controlplane/internal/desk/casefile"
	"github.com/vilop/vilop/controlplane/internal/desk/casestore"
	"github.com/vilop/vilop/controlplane/internal/desk/nominee"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/triage"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/internal/wire"
)

// The paths that mail and alerts link to.
const (
	FormPath   = "/grievance"
	StatusPath = FormPath + "/status/"
	InboxPath  = "/console/cases"
)

// MaxPublicBytes bounds a body from someone without a login. The longest message fits, however it is escaped.
const MaxPublicBytes = 256 << 10

// Desk is safe for concurrent use.
type Desk struct {
	Store  *chain.Store
	Reader *triage.Reader
	// Mail may be nil. Replies can then only be marked as sent.
	Mail mail.Sender
	// PublicURL may be empty. Mail then has no links.
	PublicURL string
	// PerAddress is the cases an hour from one network address, and PerMailbox the acknowledgements a day to one
	// mailbox. Zero is no limit.
	PerAddress, PerMailbox int
	// NoForm turns away the public's new cases.
	NoForm bool
	Logger *slog.Logger
}

// Ref is a case, and who acts on it.
type Ref struct {
	Tenant, ID uid.ID
	Actor      string
}

// Work is a case under the tenant's lock.
type Work struct {
	*casestore.Stored
	Step casefile.Step
	set  *erasure.Set
	mail bool
	// failure is the first error of Step.Send.
	failure error
}

// Change lets act change a case, does what its identity then authorises, and commits unless either fails.
func (d *Desk) Change(ctx context.Context, ref Ref, act func(*Work) error) error {
	return erasure.Update(ctx, d.Store, ref.Tenant, func(set *erasure.Set) error { return d.changeIn(ctx, set, ref, act) })
}

// changeIn may be called once for each case in a transaction.
func (d *Desk) changeIn(ctx context.Context, set *erasure.Set, ref Ref, act func(*Work) error) error {
	w, err := d.begin(ctx, set, ref.Actor)
	if err != nil {
		return err
	}
	if w.Stored, err = casestore.Load(ctx, set, set.Keys, set.Tenant, ref.ID); err != nil {
		return err
	}
	wasClosed := w.Closed()
	if err = act(w); err == nil {
		err = w.payOwed(ctx)
	}
	if err = cmp.Or(err, w.failure); err != nil {
		return err
	}
	if w.Closed() && !wasClosed {
		courier.Withdraw(set.Tx, w.ID)
	}
	return w.Save(set.Tx)
}

// lifetimes are how long workers have. A code's errands are of no use for long.
var lifetimes = map[wire.ErrandKind]time.Duration{wire.ErrandChallenge: time.Hour, wire.ErrandCheckCode: time.Hour}

func (d *Desk) begin(ctx context.Context, set *erasure.Set, actor string) (w *Work, err error) {
	w = &Work{set: set, mail: d.Mail != nil, Step: casefile.Step{Actor: actor, Now: set.Now}}
	w.Step.Send = func(source uid.ID, kind wire.ErrandKind, body any) uid.ID {
		id, err := courier.Send(set.Tx, courier.Errand{Source: source, Kind: kind, About: w.ID, Body: body, Lifetime: cmp.Or(lifetimes[kind], 24*time.Hour)})
		w.failure = cmp.Or(w.failure, err)
		return id
	}
	if w.Step.Settings, err = casestore.Settings(ctx, set, set.Tenant); err == nil {
		w.Step.Sources, err = casestore.Sources(ctx, set, set.Tenant)
	}
	return w, err
}

func (w *Work) payOwed(ctx context.Context) (err error) {
	var id uid.ID
	w.Step.Actor = cmp.Or(w.Step.Actor, chain.System) // a worker gave the verdict, but does not do this
	switch w.Owed() {
	case wire.PurposeErasure:
		return w.openErasure(ctx)
	case wire.PurposeNomination:
		id, err = nominee.Register(w.set.Tx, w.ID, w.Account.SubjectID, w.Request.Nominee)
	case wire.PurposeRevocation:
		id, err = nominee.Revoke(ctx, w.set.Tx, w.Account.SubjectID)
	default:
		return nil
	}
	w.Nominated(w.Step, id)
	return err
}

func (w *Work) openErasure(ctx context.Context) error {
	order := erasure.Order{
		Identifiers: wire.Identifiers{Email: w.Account.Email, Phone: w.Account.Phone}, Reference: w.Reference, Actor: w.Step.Actor,
	}
	if w.Account.SubjectID != "" {
		order.SubjectIDs = []string{w.Account.SubjectID}
	}
	accepted, err := w.set.Admit(ctx, order)
	// A worker's verdict has no operator waiting to hear of a refusal, and must not be undone by one.
	if problem, refused := errors.AsType[*api.Problem](err); refused && w.Identity.Method == casefile.ByCode {
		w.ErasureRefused(problem.Detail)
		return nil
	}
	if err == nil {
		w.ErasureOpened(w.Step, casefile.Erasure{ID: accepted[0].ID, State: accepted[0].State, DueAt: accepted[0].DueAt})
	}
	return err
}

// ActAsNominee records proof that the subject has died or cannot act, if the case's writer is her nominee.
func (w *Work) ActAsNominee(ctx context.Context, subjectID, ground, proof string) error {
	nomination, err := nominee.Of(ctx, w.set, w.set.Keys, w.set.Tenant, subjectID)
	if err != nil {
		return err
	}
	return w.ProveNominee(w.Step, nomination, ground, proof)
}

// Changes reads a form that has an input for each correctable field, named change: and the field. It skips the empty ones.
func (w *Work) Changes(input func(name string) string) (changes []wire.Change) {
	for _, field := range casefile.Correctable(w.Step.Sources) {
		if value := input("change:" + field.Field); value != "" {
			changes = append(changes, wire.Change{Field: field.Field, Value: value})
		}
	}
	return changes
}
