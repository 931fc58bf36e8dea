package rights

import (
	"context"
	"errors"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/pgerr"
	"github.com/vilop/vilop/dataplane/internal/upkeep"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/internal/wire"
)

// announcementPause is between two tries, and longer than one can take.
const announcementPause = 5 * time.Minute

// Tidy deletes the records that have expired, and sends the announcements that are still owed. It does not need the
// control plane, which therefore cannot keep a change of address quiet.
func Tidy(ctx context.Context, crew *upkeep.Crew) error {
	_, err := crew.DB.Exec(ctx, `
		DELETE FROM vilop.challenges WHERE forget_at <= now();
		DELETE FROM vilop.challenge_tries WHERE at <= now() - interval '1 day';
		DELETE FROM vilop.announcements WHERE forget_at <= now();
		DELETE FROM vilop.rights_log WHERE at <= now() - interval '1 year'`)
	if err == nil && crew.Engine != nil {
		clerk{crew}.announce(ctx, "")
	}
	return err
}

func (c clerk) queueAnnouncement(ctx context.Context, tx pgx.Tx, challengeID string, number int, l letter) error {
	plain, err := json.Marshal(l)
	if err == nil {
		_, err = tx.Exec(ctx, "INSERT INTO vilop.announcements VALUES ($1::text::uuid, $2, $3, now() + $4::interval, now() + interval '3 days')",
			challengeID, number, c.seal("announcement", challengeID, plain), announcementPause)
	}
	return err
}

// announce sends a correction's announcements at once, or with no id, some of those whose turn has come.
func (c clerk) announce(ctx context.Context, challengeID string) (told []wire.Channel, failures []string) {
	fail := func(what string, err error) {
		failures = append(failures, what+": "+pgerr.Describe(err))
		c.Log.WarnContext(ctx, what, "error", pgerr.Describe(err))
	}
	const notYet = "an old address has not been told of its replacement yet, and is tried for three days"
	rows, _ := c.DB.Query(ctx, `
		WITH claimed AS (
			UPDATE vilop.announcements SET next_at = now() + $2::interval WHERE (challenge_id, number) IN (
				SELECT challenge_id, number FROM vilop.announcements WHERE challenge_id::text = $1 OR $1 = '' AND next_at <= now()
				ORDER BY next_at LIMIT 4 FOR UPDATE SKIP LOCKED)
			RETURNING challenge_id::text, number, letter)
		SELECT * FROM claimed ORDER BY number`, challengeID, announcementPause)
	due, err := pgx.CollectRows(rows, pgx.RowToStructByPos[struct {
		ChallengeID string
		Number      int
		Letter      []byte
	}])
	if err != nil && challengeID != "" {
		fail(notYet, err)
	} else if err != nil && ctx.Err() == nil { // none may be owed at all
		c.Log.WarnContext(ctx, "the announcements that are owed could not be read", "error", pgerr.Describe(err))
	}
	for _, a := range due {
		var l letter
		plain, err := c.open("announcement", a.ChallengeID, a.Letter)
		if err == nil && json.Unmarshal(plain, &l) != nil {
			err = errors.New("it was written by another release")
		}
		if err == nil {
			err = c.deliver(ctx, l)
		}
		switch {
		case err == nil:
			told = append(told, l.Channel)
		case errors.Is(err, mail.ErrRejected):
			fail("an old address could not be told of its replacement", err)
		default:
			fail(notYet, err)
			continue
		}
		if _, err := c.DB.Exec(ctx, "DELETE FROM vilop.announcements WHERE challenge_id = $1::text::uuid AND number = $2", a.ChallengeID, a.Number); err != nil {
			c.Log.WarnContext(ctx, "an announcement may be sent twice", "error", pgerr.Describe(err))
		}
	}
	return told, failures
}
