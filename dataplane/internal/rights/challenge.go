package rights

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/dataplane/internal/errand"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/internal/wire"
)

const (
	// searchesPerCode is how many people may be looked for, for each code that may be sent. Strangers' made-up
	// addresses then do not use up the codes, and a stolen control plane still cannot list the customers.
	searchesPerCode = 10
	mostSends       = 3
	sendTimeout     = time.Minute
	// takeTurns makes the limits exact.
	takeTurns = "SELECT pg_advisory_xact_lock(hashtextextended('vilop challenges', 0))"
)

var referencePattern = regexp.MustCompile(fmt.Sprintf(`^[A-Za-z0-9-]{1,%d}$`, wire.MaxReferenceBytes))

func checkChallenge(ask wire.Challenge) error {
	switch nominates := ask.Purpose == wire.PurposeNomination || ask.Purpose == wire.PurposeRevocation; {
	case wordings[ask.Language] == nil || wordings[ask.Language].Purposes[ask.Purpose] == "":
		return errand.Refusal("a challenge needs a language and a purpose that this worker knows")
	case !referencePattern.MatchString(ask.Reference):
		return errand.Refuse("a reference is up to %d letters, digits and dashes", wire.MaxReferenceBytes)
	case (ask.SubjectID == "") == (len(ask.Sealed) == 0) || len(ask.SubjectID) > wire.MaxSubjectIDBytes:
		return errand.Refusal("a challenge needs either a subject id or sealed identifiers")
	case (ask.Purpose == wire.PurposeCorrection) != (len(ask.Changes) > 0) || len(ask.Changes) > wire.MaxChanges:
		return errand.Refuse("a challenge for a correction needs 1 to %d changes, and no other has any", wire.MaxChanges)
	case ask.Nominee != "" && (!nominates || !wire.IsLine(ask.Nominee, wire.MaxNameRunes)):
		return errand.Refuse("a nominee belongs to a nomination, and is a name of up to %d characters on one line", wire.MaxNameRunes)
	}
	return checkIDs(ask.CaseID)
}

// asking is a challenge on its way. Its steps are separate transactions, so that none is open while a message is sent.
type asking struct {
	clerk
	entry
	ask    wire.Challenge
	answer wire.Challenged

	try                int64
	earlierSends       int
	subjectID, address string
	code               string
}

func (c clerk) challenge(ctx context.Context, id string, ask wire.Challenge) (wire.Challenged, error) {
	if err := checkChallenge(ask); err != nil {
		return wire.Challenged{}, err
	}
	a := &asking{clerk: c, entry: entry{challengeID: id, kind: wire.ErrandChallenge, errandID: id, caseID: ask.CaseID}, ask: ask}
	var err error
	for _, step := range []func(context.Context) error{a.admit, a.findHer, a.count, a.tryChanges, a.issue, a.send} {
		if err = step(ctx); err != nil || a.answer.Outcome != "" {
			break
		}
	}
	if d := asDenial(err); d != nil {
		err = a.settle(ctx, func(tx pgx.Tx) error {
			a.answer = wire.Challenged{RightsResult: wire.RightsResult{Outcome: d.outcome, Reason: d.reason}}
			return a.record(ctx, tx, &a.answer.RightsResult, &a.answer)
		})
	}
	c.log(ctx, a.entry, a.answer.RightsResult, err)
	return a.answer, err
}

// settle runs work in its turn, unless the same errand has come further elsewhere.
func (a *asking) settle(ctx context.Context, work func(pgx.Tx) error) error {
	return a.transact(ctx, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, takeTurns); err != nil {
			return err
		}
		var earlier wire.Challenged
		if found, err := a.recall(ctx, tx, &earlier); found || err != nil {
			a.answer = earlier
			return err
		}
		switch ch, err := lockChallenge(ctx, tx, a.challengeID); {
		case errors.Is(err, pgx.ErrNoRows):
			return work(tx)
		case err != nil:
			return err
		case ch.Busy:
			return errBusy
		}
		a.answer = wire.Challenged{RightsResult: wire.RightsResult{
			Outcome: wire.RightsUndeliverable, Reason: "a worker stopped while it sent the code, which will not work; send her a new one",
		}}
		return a.record(ctx, tx, &a.answer.RightsResult, &a.answer)
	})
}

func (a *asking) admit(ctx context.Context) error {
	return a.settle(ctx, func(tx pgx.Tx) error {
		var searches int
		if err := tx.QueryRow(ctx, "SELECT count(*) FROM vilop.challenge_tries WHERE at > now() - interval '1 hour'").Scan(&searches); err != nil {
			return err
		}
		if searches >= searchesPerCode*a.manifest().Rights.Codes.MaxPerHour {
			return decline(ctx, tx, &a.answer.RightsResult, deny(wire.RightsLimited, "this source has looked for too many people within an hour; try later"))
		}
		return tx.QueryRow(ctx, "INSERT INTO vilop.challenge_tries (challenge_id) VALUES ($1::text::uuid) RETURNING id", a.challengeID).Scan(&a.try)
	})
}

func (a *asking) findHer(ctx context.Context) error {
	var identifiers wire.Identifiers
	if a.ask.SubjectID == "" {
		var err error
		if identifiers, err = wire.OpenIdentifiers(a.ask.Sealed, a.Vault.Identity().Sealing, a.caseID); err != nil {
			return errand.Refusal("the identifiers were not sealed to this source's key for this case")
		}
	}
	channels := a.channels()
	if a.ask.Channel == wire.ChannelSMS || a.ask.Channel == "" && identifiers.Email == "" && identifiers.Phone != "" {
		slices.Reverse(channels)
	}
	return a.Engine.Examine(ctx, func(v *erase.Visit) error {
		if _, err := editsFor(v.Plan, a.ask.Changes); err != nil {
			return err
		}
		person, err := a.find(ctx, v, a.ask.SubjectID, identifiers)
		if err != nil {
			return err
		}
		a.subjectID, a.subjectRef = person.ID, a.Vault.SubjectRef(person.ID)
		for _, a.answer.Channel = range channels {
			if a.address, err = onFile(ctx, v, person, a.answer.Channel); err != nil || a.address != "" {
				return err
			}
		}
		if len(channels) == 0 {
			return deny(wire.RightsNoAddress, "the worker cannot send a code: it needs --mail and an email identifier, or `rights.sms` and a phone identifier")
		}
		return deny(wire.RightsNoAddress, "she has no single address on file that the worker can reach by %v", channels)
	})
}

// count charges the challenge to her and to the source before anything is tried on her row.
func (a *asking) count(ctx context.Context) error {
	return a.settle(ctx, func(tx pgx.Tx) error {
		var hour, day, all int
		err := tx.QueryRow(ctx, `
			SELECT count(DISTINCT challenge_id) FILTER (WHERE hers AND NOT this AND recent), count(DISTINCT challenge_id) FILTER (WHERE hers AND NOT this),
			       count(*) FILTER (WHERE recent), count(*) FILTER (WHERE this)
			FROM (SELECT challenge_id, subject_ref = $1 hers, challenge_id = $2::text::uuid this, at > now() - interval '1 hour' recent
			      FROM vilop.challenge_tries WHERE subject_ref IS NOT NULL AND at > now() - interval '1 day') tries`,
			a.subjectRef, a.challengeID).Scan(&hour, &day, &all, &a.earlierSends)
		switch limits := a.manifest().Rights.Codes; {
		case err != nil:
			return err
		case hour >= limits.MaxPerSubject || day >= 2*limits.MaxPerSubject:
			return deny(wire.RightsLimited, "she has had as many codes as `rights.codes.max_per_subject` allows in an hour or a day; try later")
		case all >= limits.MaxPerHour:
			return deny(wire.RightsLimited, "this source has sent as many codes as `rights.codes.max_per_hour` allows; try later")
		case a.earlierSends >= 2*mostSends:
			return deny(wire.RightsUndeliverable, "the challenge has failed too often; see the worker's log")
		}
		_, err = tx.Exec(ctx, "UPDATE vilop.challenge_tries SET subject_ref = $2 WHERE id = $1", a.try, a.subjectRef)
		return err
	})
}

var errRehearsed = errors.New("rehearsed")

// tryChanges makes a correction and rolls it back, so that she gets no code for one that cannot be made.
func (a *asking) tryChanges(ctx context.Context) error {
	if len(a.ask.Changes) == 0 {
		return nil
	}
	err := a.Engine.Change(ctx, func(v *erase.Visit) error {
		person, err := a.find(ctx, v, a.subjectID, wire.Identifiers{})
		if err == nil {
			_, err = a.amend(ctx, v, person, a.entry, a.ask.Changes)
		}
		if err == nil {
			err = errRehearsed
		}
		return err
	})
	if errors.Is(err, errRehearsed) {
		return nil
	}
	return err
}

func newCode() (string, error) {
	n, err := rand.Int(rand.Reader, big.NewInt(int64(math.Pow10(wire.CodeDigits))))
	return fmt.Sprintf("%0*d", wire.CodeDigits, n), err
}

func (a *asking) issue(ctx context.Context) (err error) {
	if a.code, err = newCode(); err != nil {
		return err
	}
	id, limits := a.challengeID, a.manifest().Rights.Codes
	a.answer.Attempts = limits.Attempts
	return a.settle(ctx, func(tx pgx.Tx) error {
		return tx.QueryRow(ctx, `
			INSERT INTO vilop.challenges (id, case_id, reference, purpose, language, channel, subject_ref, subject, address, code, changes,
			                              attempts_left, expires_at, forget_at, busy_until)
			VALUES ($1::text::uuid, $2::text::uuid, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, now() + $13::interval, now() + $13::interval + '1 day', now() + $14::interval)
			RETURNING expires_at`,
			id, a.caseID, a.ask.Reference, string(a.ask.Purpose), string(a.ask.Language), string(a.answer.Channel), a.subjectRef,
			a.seal("subject", id, []byte(a.subjectID)), a.digest("address", id, a.subjectID, a.address), a.digest("code", id, a.code),
			a.changesDigest(id, a.ask.Changes), limits.Attempts, limits.Duration(), 2*sendTimeout).Scan(&a.answer.ExpiresAt)
	})
}

// send lets the code work only once it has left. After a failure that may pass, the errand starts again with another.
func (a *asking) send(ctx context.Context) error {
	a.answer.ExpiresAt = a.answer.ExpiresAt.UTC()
	failure := a.deliver(ctx, codeLetter(a.manifest(), a.ask, a.code).to(a.answer.Channel, a.address, "code-"+rand.Text()))
	ctx = context.WithoutCancel(ctx)
	if failure != nil {
		if _, err := a.DB.Exec(ctx, "DELETE FROM vilop.challenges WHERE id = $1::text::uuid", a.challengeID); err != nil {
			return err
		}
		if errors.Is(failure, mail.ErrRejected) || a.earlierSends+1 >= mostSends {
			return deny(wire.RightsUndeliverable, "the code could not be sent: %v", failure)
		}
		return failure
	}
	a.answer.Outcome = wire.RightsSent
	return a.transact(ctx, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, takeTurns); err != nil {
			return err
		}
		_, err := tx.Exec(ctx, `
			WITH replaced AS (
				UPDATE vilop.challenges SET attempts_left = 0
				WHERE case_id = $2::text::uuid AND subject_ref = $3 AND purpose = $4 AND sent AND id <> $1::text::uuid)
			UPDATE vilop.challenges SET sent = true, busy_until = NULL WHERE id = $1::text::uuid`, a.challengeID, a.caseID, a.subjectRef, string(a.ask.Purpose))
		if err != nil {
			return err
		}
		return a.record(ctx, tx, &a.answer.RightsResult, &a.answer)
	})
}
