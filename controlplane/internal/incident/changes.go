package incident

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/courier"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/ledger"
)

const (
	// clockSkew is how far a caller's "now" may be ahead of the database's.
	clockSkew   = 5 * time.Second
	maxEvidence = 1000
)

// past checks a time that must have been. One within clockSkew of now is taken as now.
func past(field string, at, now time.Time) (time.Time, error) {
	switch {
	case at.IsZero():
		return at, api.Invalid("%s is required", field).At(field)
	case at.After(now.Add(clockSkew)):
		return at, api.Invalid("%s is in the future; check its time zone", field).At(field)
	case at.Year() < 2000:
		return at, api.Invalid("%s is before the year 2000", field).At(field)
	case at.After(now):
		return now, nil
	}
	return at.UTC(), nil
}

// Open starts the clocks.
func (r Register) Open(ctx context.Context, title string, awareAt time.Time, drill bool) (*Incident, error) {
	in := &Incident{ID: uid.New(), Drill: drill}
	return in, r.Store.Update(ctx, r.Tenant, func(tx *chain.Tx) (err error) {
		if in.Title, err = required("title", title, maxLine); err != nil {
			return err
		}
		if awareAt, err = past("aware_at", awareAt, tx.Now); err != nil {
			return err
		}
		e := &Editor{in, tx, r.Actor}
		in.Awareness = []Statement{newStatement(awareAt, "", r.Actor, tx.Now)}
		e.record(ledger.Event{Type: ledger.IncidentOpened, At: awareAt})
		return cmp.Or(e.survey(ctx), e.save(true))
	})
}

// CorrectAwareness moves the clocks. The earlier times stay.
func (e *Editor) CorrectAwareness(at time.Time, reason string) error {
	at, early := past("aware_at", at, e.tx.Now)
	reason, unexplained := required("reason", reason, maxText)
	if err := cmp.Or(early, unexplained); err != nil {
		return err
	}
	if opened := e.Awareness[0].RecordedAt; at.After(opened) {
		return api.Invalid("aware_at cannot be later than the opening of the incident, at %s", moment(opened)).At("aware_at")
	}
	statement := newStatement(at, reason, e.actor, e.tx.Now)
	e.Awareness = append(e.Awareness, statement)
	e.record(ledger.Event{Type: ledger.IncidentAwarenessCorrected, At: at, ReasonDigest: statement.digest()})
	return nil
}

// Extend records that the Board has allowed longer for the report.
func (e *Editor) Extend(until time.Time, reference string) error {
	reference, err := required("reference", reference, maxLine)
	if err != nil {
		return err
	}
	if due := e.AwareAt().Add(BoardPeriod); !until.After(due) || until.After(due.AddDate(10, 0, 0)) {
		return api.Invalid("until must be after the 72 hours end, at %s, and within ten years", moment(due)).At("until")
	}
	statement := newStatement(until, reference, e.actor, e.tx.Now)
	e.Extensions = append(e.Extensions, statement)
	e.record(ledger.Event{Type: ledger.IncidentExtended, DueAt: statement.At, ReasonDigest: statement.digest()})
	return nil
}

// Describe sets the title, unless it is nil, and the facts that are given. An empty text removes a fact.
func (e *Editor) Describe(title *string, facts Facts) (err error) {
	if title != nil {
		if e.Title, err = required("title", *title, maxLine); err != nil {
			return err
		}
	}
	if e.Facts == nil {
		e.Facts = Facts{}
	}
	for fact, text := range facts {
		if !slices.ContainsFunc(Questions, func(q Question) bool { return q.Fact == fact }) {
			return api.Invalid("the facts are %s", strings.Join(chain.Column(Questions, func(q Question) string { return string(q.Fact) }), ", "))
		}
		if e.Facts[fact], err = tidy(string(fact), text, maxText); err != nil {
			return err
		}
		if e.Facts[fact] == "" {
			delete(e.Facts, fact)
		}
	}
	e.record(ledger.Event{Type: ledger.IncidentDescribed})
	return nil
}

// Contain records when and how the breach was stopped. A zero time is now.
func (e *Editor) Contain(at time.Time, note string) error {
	at, early := past("at", cmp.Or(at, e.tx.Now), e.tx.Now)
	note, unexplained := required("note", note, maxText)
	if err := cmp.Or(early, unexplained); err != nil {
		return err
	}
	e.Containment = new(newStatement(at, note, e.actor, e.tx.Now))
	e.record(ledger.Event{Type: ledger.IncidentContained, At: at, ReasonDigest: e.Containment.digest()})
	return nil
}

// Preserve puts a file's digest into the ledger. Its name stays out, since it may name a person. A repeat does nothing.
func (e *Editor) Preserve(name string, digest ledger.Hash, size int64) error {
	name, err := required("name", name, maxLine)
	switch {
	case err != nil:
		return err
	case digest == ledger.Hash{}:
		return api.Invalid("sha256 is required").At("sha256")
	case size < 0 || size >= 1<<53:
		return api.Invalid("bytes is not the size of a file")
	case slices.ContainsFunc(e.Evidence, func(known Evidence) bool { return known.Name == name && known.SHA256 == digest }):
		return nil
	case len(e.Evidence) == maxEvidence:
		return api.Conflict("too_many", "an incident lists at most %d files; record an archive, or a file of digests", maxEvidence)
	}
	e.Evidence = append(e.Evidence, Evidence{name, digest, size, e.actor, e.tx.Now})
	e.record(ledger.Event{Type: ledger.IncidentEvidencePreserved, Digest: digest, Count: size})
	return nil
}

// Close ends the alerts and deletes the list of subjects. With steps left undone it needs a reason.
func (e *Editor) Close(reason string) error {
	reason, err := tidy("reason", reason, maxText)
	if err != nil {
		return err
	}
	if undone := slices.DeleteFunc(e.Checklist(), func(s Step) bool { return s.Done }); len(undone) > 0 && reason == "" {
		return api.Invalid("give a reason for closing with these steps undone: %s",
			strings.Join(chain.Column(undone, func(s Step) string { return s.Title }), "; ")).At("reason")
	}
	e.Closure = new(newStatement(e.tx.Now, reason, e.actor, e.tx.Now))
	e.tx.Queue("DELETE FROM control.incident_subjects WHERE incident_id = $1", e.ID)
	courier.Withdraw(e.tx, e.ID)
	e.record(ledger.Event{Type: ledger.IncidentClosed, ReasonDigest: e.Closure.digest()})
	return nil
}
