package journal

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/internal/wire"
)

const envelopeColumns = "j.id::text, j.seq, j.receipt, j.signature, coalesce(o.subject_id, ''), o.replay, o.replay_until"

func eachEnvelope(rows pgx.Rows, visit func(envelope wire.Envelope)) error {
	var receipt string
	var e wire.Envelope
	var until *time.Time
	_, err := pgx.ForEachRow(rows, []any{&e.ID, &e.Seq, &receipt, &e.Signed.Signature, &e.SubjectID, &e.Replay, &until}, func() error {
		e.Signed.Receipt, e.ReplayUntil = []byte(receipt), time.Time{}
		if until != nil {
			e.ReplayUntil = until.UTC()
		}
		visit(e)
		return nil
	})
	return err
}

// Claim returns receipts that are due to be sent, oldest first. Each is put off for a time that grows with its
// attempts, so that other workers leave it alone.
func (j *Journal) Claim(ctx context.Context, limit int) ([]wire.Envelope, error) {
	rows, _ := j.DB.Query(ctx, `
		WITH o AS (
			UPDATE vilop.outbox SET attempts = attempts + 1, due_at = now() + least(2 * (attempts + 1), 300) * interval '1 second'
			WHERE id IN (SELECT id FROM vilop.outbox WHERE due_at <= now() ORDER BY due_at LIMIT $1 FOR UPDATE SKIP LOCKED)
			RETURNING *)
		SELECT `+envelopeColumns+" FROM o JOIN vilop.journal j USING (id) ORDER BY j.seq", limit)
	var envelopes []wire.Envelope
	err := eachEnvelope(rows, func(envelope wire.Envelope) { envelopes = append(envelopes, envelope) })
	return envelopes, err
}

// Accepted takes receipts out of the outbox.
func (j *Journal) Accepted(ctx context.Context, ids []string) error {
	_, err := j.DB.Exec(ctx, "DELETE FROM vilop.outbox WHERE id = ANY ($1::text[]::uuid[])", ids)
	return err
}
