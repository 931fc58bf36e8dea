package rights

import (
	"context"
	"crypto/hmac"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/dataplane/internal/errand"
	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/internal/words"
	"github.com/vilop/vilop/introspect/catalog"
	"github.com/vilop/vilop/vault"
)

// fieldOf is what the control plane calls a correctable column.
func fieldOf(m *manifest.Manifest, spec manifest.Correctable) string {
	if spec.Table == m.Subject.Table {
		return spec.Column
	}
	return string(spec.Table) + "." + spec.Column
}

func specOf(m *manifest.Manifest, field string) (manifest.Correctable, bool) {
	for _, spec := range m.Rights.Correctable {
		if fieldOf(m, spec) == field {
			return spec, true
		}
	}
	return manifest.Correctable{}, false
}

// editsFor refuses what can be refused without her row.
func editsFor(p *plan.Plan, changes []wire.Change) ([]erase.Edit, error) {
	var edits []erase.Edit
	for i, change := range changes {
		spec, correctable := specOf(p.Manifest, change.Field)
		if !correctable { // she may have typed the field's name
			return nil, deny(wire.RightsUnfit, "the field of change %d is not under `rights.correctable` in the manifest", i+1)
		}
		if slices.ContainsFunc(changes[:i], func(other wire.Change) bool { return other.Field == change.Field }) {
			return nil, deny(wire.RightsUnfit, "%s is changed twice", change.Field)
		}
		edit := erase.Edit{Correctable: p.Correctable(spec), Value: strings.TrimSpace(change.Value)}
		if need := unmet(edit.Column, kindOf(edit.Correctable), edit.Value); need != "" {
			return nil, deny(wire.RightsUnfit, "the value of %s must be %s", change.Field, need)
		}
		edits = append(edits, edit)
	}
	return edits, nil
}

var contactSpellings = words.NewSet("address number no num")

func kindOf(c *plan.Correctable) identifier.Kind {
	if c.Identifier != nil {
		return c.Identifier.Kind
	}
	switch name := words.Split(c.Column.Name).Without(contactSpellings); {
	case c.Column.Category == 'S' && name.Ends(words.Emails):
		return identifier.Email
	case c.Column.Category == 'S' && name.Ends(words.Phones):
		return identifier.Phone
	}
	return ""
}

var (
	numberPattern = regexp.MustCompile(`^[+-]?\d+(\.\d+)?$`)
	// A number from abroad must say so, since one that is a digit short would pass for such.
	phonePattern = regexp.MustCompile(`^(\+91\d{10}|\+(?:[1-8]\d|9[02-9])\d{6,13})$`)
)

// unmet says what a value must be, or is "" if it is that. PostgreSQL alone would take too much: `today` for a date,
// 01/02/1990 in either order, NaN for a number.
func unmet(column *catalog.Column, kind identifier.Kind, value string) string {
	_, notDate := time.Parse(time.DateOnly, value)
	phone := identifier.Phone.Normal(value)
	switch {
	case value == "" || !wire.IsLine(value, wire.MaxValueRunes):
		return fmt.Sprintf("one line of 1 to %d characters", wire.MaxValueRunes)
	case column.MaxLength > 0 && utf8.RuneCountInString(value) > column.MaxLength:
		return fmt.Sprintf("at most %d characters long", column.MaxLength)
	case kind == identifier.Email && !isAddress(value):
		return "one email address"
	case kind == identifier.Phone && (!phonePattern.MatchString(phone) || !strings.HasPrefix(phone, "+91") && value[0] != '+'):
		return "an Indian phone number of ten digits, or a foreign one that starts with + and its country's code"
	case column.Base == "date" && notDate != nil:
		return "a date, written as YYYY-MM-DD"
	case column.Category == 'N' && !numberPattern.MatchString(value):
		return "a number, in plain digits"
	case column.Category == 'B' && value != "true" && value != "false":
		return "true or false"
	case column.Category == 'E' && !slices.Contains(column.EnumLabels, value):
		return "one of " + strings.Join(column.EnumLabels, ", ")
	}
	return ""
}

func isAddress(value string) bool {
	const longest = 254 // RFC 5321
	local, _, _ := strings.Cut(value, "@")
	return identifier.IsEmail(value) && len(value) <= longest && !strings.Contains("."+local+".", "..")
}

// amend makes the changes. After an error the transaction must be rolled back.
func (c clerk) amend(ctx context.Context, v *erase.Visit, person *erase.Person, e entry, changes []wire.Change) (notes []string, err error) {
	edits, err := editsFor(v.Plan, changes)
	if err != nil {
		return nil, err
	}
	held, err := vault.Held(ctx, v.Tx, [][]byte{e.subjectRef})
	if err != nil {
		return nil, err
	}
	if held[0] {
		return nil, deny(wire.RightsUnfit, "she is under a legal hold, and a correction would destroy the old value")
	}
	notes, err = person.Amend(ctx, edits)
	if misfit, ok := errors.AsType[*erase.Misfit](err); ok {
		c.Log.InfoContext(ctx, "a correction does not fit", "case_id", e.caseID, "challenge_id", e.challengeID, "reason", misfit.Reason, "cause", misfit.Cause)
		return nil, deny(wire.RightsUnfit, "%s", misfit.Reason)
	}
	if setback, ok := errors.AsType[*erase.Setback](err); ok {
		return nil, deny(wire.RightsUnfit, "%s", setback.Reason)
	}
	return notes, err
}

func (c clerk) correct(ctx context.Context, id string, ask wire.Correction) (answer wire.Corrected, err error) {
	if err := checkIDs(ask.CaseID, ask.ChallengeID); err != nil {
		return answer, err
	}
	if strings.TrimSpace(ask.ApprovedBy) == "" || !wire.IsLine(ask.ApprovedBy, wire.MaxNameRunes) {
		return answer, errand.Refuse("a correction names the operator who approved it, in up to %d characters on one line", wire.MaxNameRunes)
	}
	e := entry{challengeID: ask.ChallengeID, kind: wire.ErrandCorrect, errandID: id, caseID: ask.CaseID, operator: ask.ApprovedBy}
	changed := false
	// The change, the use of her code, the announcements and the answer commit together.
	err = c.Engine.Change(ctx, func(v *erase.Visit) error {
		ch, err := authorise(ctx, v.Tx, &e, wire.PurposeCorrection, &answer.RightsResult, &answer)
		if ch == nil || err != nil {
			return err
		}
		err = pgx.BeginFunc(ctx, v.Tx, func(pgx.Tx) (err error) {
			answer, err = c.apply(ctx, v, e, ch, ask.Changes)
			return err
		})
		if changed = err == nil; !changed {
			answer = wire.Corrected{}
			if err := decline(ctx, v.Tx, &answer.RightsResult, err); err != nil {
				return err
			}
		}
		return e.record(ctx, v.Tx, &answer.RightsResult, &answer)
	})
	if err == nil && changed {
		c.tellOldAddresses(ctx, e, &answer)
	}
	c.log(ctx, e, answer.RightsResult, err)
	return answer, err
}

func (c clerk) apply(ctx context.Context, v *erase.Visit, e entry, ch *challenge, changes []wire.Change) (answer wire.Corrected, err error) {
	if !hmac.Equal(ch.Changes, c.changesDigest(ch.ID, changes)) {
		return answer, deny(wire.RightsUnauthorised, "her code was for other changes; send her a new one")
	}
	person, err := c.answerer(ctx, v, ch)
	if err != nil {
		return answer, err
	}
	before, err := addresses(ctx, v, person)
	if err != nil {
		return answer, err
	}
	if answer.Notes, err = c.amend(ctx, v, person, e, changes); err != nil {
		return answer, err
	}
	after, err := addresses(ctx, v, person)
	if err != nil {
		return answer, err
	}
	for number, channel := range []wire.Channel{wire.ChannelMail, wire.ChannelSMS} {
		if before[channel] == after[channel] || before[channel] == "" {
			continue
		}
		// Where the old address cannot be reached, the one that got the code is told.
		by := channel
		if !slices.Contains(c.channels(), channel) {
			by = ch.Channel
			answer.Notes = append(answer.Notes, fmt.Sprintf("the worker cannot reach her old address by %s, so she is told by %s", channel, by))
		}
		l := changeLetter(c.manifest(), ch, channel).to(by, before[by], fmt.Sprint("change-", ch.ID, number))
		if err := c.queueAnnouncement(ctx, v.Tx, ch.ID, number, l); err != nil {
			return answer, err
		}
	}
	answer.Outcome = wire.RightsCorrected
	for _, change := range changes {
		answer.Fields = append(answer.Fields, change.Field)
	}
	_, err = v.Tx.Exec(ctx, "UPDATE vilop.challenges SET valid_until = NULL, forget_at = now() + interval '1 day' WHERE id = $1::text::uuid", ch.ID)
	return answer, err
}

func addresses(ctx context.Context, v *erase.Visit, person *erase.Person) (all map[wire.Channel]string, err error) {
	all = map[wire.Channel]string{}
	for channel := range channelKinds {
		if all[channel], err = onFile(ctx, v, person, channel); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// tellOldAddresses adds to the answer of a correction that has been made, and so cannot fail it.
func (c clerk) tellOldAddresses(ctx context.Context, e entry, answer *wire.Corrected) {
	told, failures := c.announce(ctx, e.challengeID)
	if len(told)+len(failures) == 0 {
		return
	}
	answer.Announced, answer.Notes = told, append(answer.Notes, failures...)
	result := answer.RightsResult // the answer keeps the time of the change
	if c.transact(ctx, func(tx pgx.Tx) error { return e.record(ctx, tx, &result, answer) }) != nil {
		c.Log.WarnContext(ctx, "an announcement was not added to the log of its correction", "challenge_id", e.challengeID)
	}
}
