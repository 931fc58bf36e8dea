// Package casefile decides what may happen to a case of the rights desk, and what its writer may see. It does no I/O.
//
// Each change is a method that takes a Step, and leaves Notes for the ledger. After an error the Case must be dropped.
package casefile

import (
	"cmp"
	"slices"
	"time"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/triage"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/language"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

// Public is the actor of whatever comes from the form or a status link.
const Public = "public"

const (
	maxMessages  = 50
	excerptRunes = 140
)

// Channel is how a case came.
type Channel string

// The channels. An operator records all but the first.
const (
	ByForm   Channel = "form"
	ByLetter Channel = "letter"
	ByPhone  Channel = "phone"
	ByEmail  Channel = "email"
)

// Case is one person's request or complaint.
type Case struct {
	ID uid.ID
	Facts
	// Papers are empty once the case is shredded.
	Papers
	// Notes are what has happened since it was loaded.
	Notes []Note
}

// Facts say nothing about a person, and are kept for good. Their JSON is a stored format.
type Facts struct {
	Reference  string            `json:"reference"`
	Channel    Channel           `json:"channel"`
	Language   language.Language `json:"language"`
	ReceivedAt time.Time         `json:"received_at"`
	Periods    Periods           `json:"periods"`
	Alerted    Standing          `json:"alerted,omitzero"`
	// LatestDueAt, if set, is a deadline that no change of type moves later.
	LatestDueAt time.Time `json:"latest_due_at,omitzero"`

	// Type is only the Suggestion's until it is Confirmed.
	Type       triage.Type `json:"type"`
	Confirmed  bool        `json:"confirmed,omitzero"`
	Suggestion Suggestion  `json:"suggestion,omitzero"`

	Acknowledgement Delivery  `json:"acknowledgement,omitzero"`
	Messages        int       `json:"messages"`
	WroteAt         time.Time `json:"wrote_at"`
	RepliedAt       time.Time `json:"replied_at,omitzero"`
	Revision        int       `json:"revision,omitzero"` // of the last draft

	Identity    Identity  `json:"identity,omitzero"`
	Round       Round     `json:"round,omitzero"`
	Erasure     Erasure   `json:"erasure,omitzero"`
	FulfilledAt time.Time `json:"fulfilled_at,omitzero"`

	Resolution Resolution `json:"resolution,omitzero"`
	ClosedAt   time.Time  `json:"closed_at,omitzero"`
	ShredAt    time.Time  `json:"shred_at,omitzero"`
	ShreddedAt time.Time  `json:"shredded_at,omitzero"`
}

// Papers are personal, and are kept under the case's key. Their JSON is a stored format.
type Papers struct {
	Contact Contact `json:"contact"`
	Excerpt string  `json:"excerpt"`
	Draft   Draft   `json:"draft,omitzero"`
	// Request is what the present Round's code is for.
	Request Request `json:"request,omitzero"`
	// Account is whose data is acted on. It is set with the Identity.
	Account Account `json:"account,omitzero"`
}

// Suggestion is a classifier's opinion.
type Suggestion struct {
	Type   triage.Type   `json:"type"`
	Also   []triage.Type `json:"also,omitzero"`
	Engine triage.Engine `json:"engine"`
	Model  string        `json:"model,omitzero"`
}

// Note is an event for the ledger. Its Text is kept under the case's key, and the event gets a salted digest of it.
type Note struct {
	ledger.Event
	Text string
}

// Step is the circumstances of one change.
type Step struct {
	Actor    string
	Now      time.Time
	Settings Settings
	// Sources are the tenant's active ones, by name.
	Sources []Source
	// Send gives a source's workers an errand, and returns its id.
	Send func(source uid.ID, kind wire.ErrandKind, body any) uid.ID
}

// Source is an application database.
type Source struct {
	ID          uid.ID
	Name        string
	SealingKey  []byte
	Correctable []wire.Correctable
}

// Arrival is a new case, as it was typed.
type Arrival struct {
	Message string
	// Language is the one to reply in. Empty is English.
	Language string
	Contact  Contact
	Channel  Channel
	// ReceivedAt is when a letter or a call came. Zero is now.
	ReceivedAt time.Time
}

// ErrClosed refuses a change to a closed case.
var ErrClosed = api.Conflict("case_closed", "the case is closed")

// Check returns the arrival cleaned, or its first fault.
func (a Arrival) Check() (Arrival, error) {
	var ok bool
	if a.Message, ok = prose(a.Message, maxMessageRunes); !ok {
		return a, ErrMessage
	}
	in, err := language.Parse(cmp.Or(a.Language, string(language.English)))
	if err != nil {
		return a, ErrLanguage
	}
	a.Language = string(in)
	if !slices.Contains([]Channel{ByForm, ByLetter, ByPhone, ByEmail}, a.Channel) {
		return a, api.Invalid("channel must be letter, phone or email")
	}
	a.Contact, err = a.Contact.clean()
	return a, err
}

// Open starts a case. Its deadlines are the tenant's of this moment, and count from when it came.
func Open(s Step, id uid.ID, reference string, a Arrival) (*Case, error) {
	a, err := a.Check()
	if err != nil {
		return nil, err
	}
	if a.ReceivedAt.IsZero() {
		a.ReceivedAt = s.Now
	}
	if a.ReceivedAt.After(s.Now) || a.ReceivedAt.Before(s.Now.AddDate(-1, 0, 0)) {
		return nil, api.Invalid("received_at must be within the past year")
	}
	c := &Case{ID: id, Papers: Papers{Contact: a.Contact, Excerpt: excerpt(a.Message)}, Facts: Facts{
		Reference: reference, Channel: a.Channel, Language: language.Language(a.Language), ReceivedAt: a.ReceivedAt.UTC(),
		Periods: s.Settings.Periods, Type: triage.Unclassified, Messages: 1, WroteAt: s.Now,
	}}
	c.note(s, ledger.Event{Type: ledger.CaseReceived, Code: string(a.Channel), At: c.ReceivedAt, DueAt: c.DueAt()}, a.Message)
	return c, nil
}

func (c *Case) note(s Step, event ledger.Event, text string) {
	event.Actor, event.CaseID = s.Actor, c.ID.String()
	c.Notes = append(c.Notes, Note{event, text})
}

// Closed reports whether the case has a Resolution.
func (f *Facts) Closed() bool { return !f.ClosedAt.IsZero() }

// Shredded reports whether the case's key is gone.
func (f *Facts) Shredded() bool { return !f.ShreddedAt.IsZero() }

// Classified reports whether there is a Suggestion.
func (f *Facts) Classified() bool { return f.Suggestion.Engine != "" }

// Suggest records a classifier's opinion and its draft. It overrides nothing that an operator has done.
func (c *Case) Suggest(s Step, result triage.Result) {
	if c.Classified() || c.Closed() {
		return
	}
	c.Suggestion = Suggestion{Type: result.Type, Also: result.Also, Engine: result.Engine, Model: result.Model}
	c.note(s, ledger.Event{Type: ledger.CaseClassified, Code: string(result.Type), Target: string(result.Engine)}, "")
	if !c.Confirmed {
		c.Type = result.Type
	}
	if c.Type == result.Type {
		c.proposeDraft(result.Draft)
	}
}

// Confirm is an operator's word on the type. A code authorises one purpose, so another type needs identity anew.
func (c *Case) Confirm(s Step, name string) error {
	kind, err := triage.ParseType(name)
	switch {
	case c.Closed():
		return ErrClosed
	case err != nil:
		return api.Invalid("%s", err)
	case c.Confirmed && kind == c.Type:
		c.askOffers(s)
		return nil
	case c.busy():
		return errBusy
	}
	redraft := kind != c.Type || !c.Classified()
	c.keepDeadline()
	c.Type, c.Confirmed = kind, true
	c.Identity, c.Round, c.Erasure, c.FulfilledAt = Identity{}, Round{Number: c.Round.Number}, Erasure{}, time.Time{}
	c.Request, c.Account = Request{}, Account{}
	if c.rearm(s.Now); redraft {
		c.proposeDraft(triage.Template(kind, c.Language))
	}
	c.note(s, ledger.Event{Type: ledger.CaseConfirmed, Code: string(kind), DueAt: c.DueAt()}, "")
	c.askOffers(s)
	return nil
}

// askOffers has the workers say afresh what can be corrected.
func (c *Case) askOffers(s Step) {
	if c.Type == triage.Correction {
		for _, source := range s.Sources {
			s.Send(source.ID, wire.ErrandRightsOffer, struct{}{})
		}
	}
}

// Write adds a message of hers.
func (c *Case) Write(s Step, message string) error {
	message, ok := prose(message, maxMessageRunes)
	switch {
	case c.Closed():
		return ErrClosed
	case !ok:
		return ErrMessage
	case c.Messages >= maxMessages && s.Actor == Public:
		return errTooOften
	}
	c.Messages, c.WroteAt = c.Messages+1, s.Now
	c.note(s, ledger.Event{Type: ledger.CaseMessageAdded}, message)
	return nil
}

// Exported records that someone took the evidence.
func (c *Case) Exported(s Step, format string) {
	c.note(s, ledger.Event{Type: ledger.CaseExported, Code: format}, "")
}
