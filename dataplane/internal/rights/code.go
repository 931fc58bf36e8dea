package rights

import (
	"context"
	"crypto/hmac"
	"errors"
	"strings"
	"time"
	"unicode"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/internal/wire"
)

func (c clerk) checkCode(ctx context.Context, id string, ask wire.CodeCheck) (answer wire.CodeChecked, err error) {
	if err := checkIDs(ask.CaseID, ask.ChallengeID); err != nil {
		return answer, err
	}
	e := entry{challengeID: ask.ChallengeID, kind: wire.ErrandCheckCode, errandID: id, caseID: ask.CaseID}
	expired := deny(wire.RightsExpired, "the code is too old, has been replaced, has no attempts left or was never sent; send her a new one")
	err = c.transact(ctx, func(tx pgx.Tx) error {
		ch, err := lockChallenge(ctx, tx, ask.ChallengeID)
		if errors.Is(err, pgx.ErrNoRows) || err == nil && ch.CaseID != ask.CaseID {
			return decline(ctx, tx, &answer.RightsResult, expired)
		}
		if err != nil {
			return err
		}
		switch found, err := e.recall(ctx, tx, &answer); {
		case err != nil:
			return err
		case found:
		case !ch.Sent && ch.Busy:
			return errBusy
		case !ch.Sent || ch.AttemptsLeft == 0 || !ch.ExpiresAt.After(ch.Now):
			return decline(ctx, tx, &answer.RightsResult, expired)
		default:
			if answer, err = c.attempt(ctx, tx, e, ch, ask.Code); err != nil {
				return err
			}
		}
		if answer.Outcome == wire.RightsVerified { // her id is not in the log
			subjectID, err := c.open("subject", ch.ID, ch.Subject)
			answer.SubjectID = string(subjectID)
			return err
		}
		return nil
	})
	if err == nil && answer.Outcome == wire.RightsVerified {
		err = c.countAsActive(ctx, answer.SubjectID, answer.At)
	}
	c.log(ctx, e, answer.RightsResult, err)
	return answer, err
}

// countAsActive averts an erasure for inactivity, as Rule 8(2) has it. If it fails, the repeated errand does it again.
func (c clerk) countAsActive(ctx context.Context, subjectID string, at time.Time) error {
	if c.manifest().Inactivity == nil {
		return nil
	}
	err := c.Engine.Examine(ctx, func(v *erase.Visit) error {
		_, err := c.find(ctx, v, subjectID, wire.Identifiers{})
		return err
	})
	switch {
	case asDenial(err) != nil: // the id of somebody who has been erased is not stored again
		return nil //nolint:nilerr // a denial is an answer
	case err != nil:
		return err
	}
	return c.RestartInactivity(ctx, subjectID, at)
}

func (c clerk) attempt(ctx context.Context, tx pgx.Tx, e entry, ch *challenge, code string) (wire.CodeChecked, error) {
	answer := wire.CodeChecked{RightsResult: wire.RightsResult{Outcome: wire.RightsWrongCode, Reason: "the code is wrong"}, AttemptsLeft: ch.AttemptsLeft - 1}
	_, err := tx.Exec(ctx, "UPDATE vilop.challenges SET attempts_left = attempts_left - 1 WHERE id = $1::text::uuid", ch.ID)
	if err == nil && hmac.Equal(ch.Code, c.digest("code", ch.ID, digitsOf(code))) {
		answer.RightsResult, answer.Purpose = wire.RightsResult{Outcome: wire.RightsVerified}, ch.Purpose
		// A second right answer neither prolongs the first, nor revives one that has been used.
		err = tx.QueryRow(ctx, `
			UPDATE vilop.challenges SET verified = true, valid_until = CASE WHEN verified THEN valid_until ELSE now() + $2::interval END,
			       forget_at = CASE WHEN verified THEN forget_at ELSE now() + $2::interval END
			WHERE id = $1::text::uuid RETURNING coalesce(valid_until, now())`, ch.ID, validity).Scan(&answer.ValidUntil)
		answer.ValidUntil = answer.ValidUntil.UTC()
	}
	if err != nil {
		return answer, err
	}
	e.subjectRef = ch.SubjectRef
	err = e.record(ctx, tx, &answer.RightsResult, &answer)
	return answer, err
}

// digitsOf drops spaces and dashes, and reads the digits of the Indian scripts.
func digitsOf(typed string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.In(r, unicode.White_Space, unicode.Pd, unicode.Cf):
			return -1
		case r >= '०' && r <= '൯' && unicode.IsDigit(r): // each script has a block of 128, with its digits at the same place
			return '0' + (r-'०')%128
		}
		return r
	}, typed)
}
