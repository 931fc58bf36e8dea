// Package journal keeps the receipts that a source's workers have signed, and hands them out until they are accepted.
package journal

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype/zeronull"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/vilop/vilop/internal/stalled"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

// SentByCaller is the time that the outbox leaves to a caller who sends its receipts itself.
const SentByCaller = 5 * time.Second

// FrozenAfter is for a transaction that takes a lock which other workers need.
const FrozenAfter = stalled.Limit(time.Minute)

// Journal is one database's journal.
type Journal struct {
	DB    *pgxpool.Pool
	Vault *vault.Vault
	// Horizon is how long a replay stays possible: the age of the oldest backup that could be restored.
	Horizon time.Duration
}

// Entry is a receipt to be signed. Its version and source are filled in, and so are its id and time if they are empty.
type Entry struct {
	Receipt   wire.Receipt
	SubjectID string // see wire.Envelope
	// Note is what a replay needs beyond the receipt. It is encrypted, and bound to the receipt's id.
	Note *Note
}

// Note is the private part of a receipt.
type Note struct {
	SubjectID string    `json:"subject_id"`
	Until     time.Time `json:"until"`

	// These tell an erased subject from a later one with her id.
	Person  uuid.UUID `json:"person,omitzero"`
	Created *int64    `json:"created,omitempty"` // microseconds since 1970
	// Identifiers and Traits are keyed digests of her identifiers, and of other values that few people share.
	Identifiers [][]byte `json:"identifiers,omitempty"`
	Traits      [][]byte `json:"traits,omitempty"`

	Reason string `json:"reason,omitempty"` // of a hold
}

// Append signs receipts and writes them within tx. It must be the transaction's last step, since it takes a lock that
// every writer of the journal needs. The outbox offers them after sendAfter, which gives the caller time to send
// the returned envelopes itself.
func (j *Journal) Append(ctx context.Context, tx pgx.Tx, sendAfter time.Duration, entries ...Entry) ([]wire.Envelope, error) {
	if len(entries) == 0 {
		return nil, nil
	}
	var now time.Time
	// A crash must not take back a receipt that has been sent: the database would look as if it had been restored.
	if err := tx.QueryRow(ctx, "SELECT clock_timestamp(), ("+vault.DurableCommit+"), "+FrozenAfter.Setting()).Scan(&now, nil, nil); err != nil {
		return nil, err
	}
	envelopes := make([]wire.Envelope, len(entries))
	for i, entry := range entries {
		var err error
		if envelopes[i], err = j.seal(&entry, now.UTC()); err != nil {
			return nil, err
		}
	}
	var before int64
	if err := tx.QueryRow(ctx, "UPDATE vilop.journal_head SET seq = seq + $1 RETURNING seq - $1", len(entries)).Scan(&before); err != nil {
		return nil, err
	}
	for i := range envelopes {
		envelopes[i].Seq = before + int64(i) + 1
	}
	write := func(table string, columns []string, values func(*wire.Envelope) []any) error {
		_, err := tx.CopyFrom(ctx, pgx.Identifier{"vilop", table}, append(columns, "id"), pgx.CopyFromSlice(len(envelopes), func(i int) ([]any, error) {
			id, err := uuid.Parse(envelopes[i].ID)
			return append(values(&envelopes[i]), [16]byte(id)), err
		}))
		return err
	}
	err := write("journal", []string{"seq", "receipt", "signature"}, func(e *wire.Envelope) []any {
		return []any{e.Seq, []byte(e.Signed.Receipt), e.Signed.Signature}
	})
	if err != nil {
		return nil, err
	}
	return envelopes, write("outbox", []string{"due_at", "subject_id", "replay", "replay_until"}, func(e *wire.Envelope) []any {
		return []any{now.Add(sendAfter), zeronull.Text(e.SubjectID), e.Replay, zeronull.Timestamptz(e.ReplayUntil)}
	})
}

func (j *Journal) seal(entry *Entry, now time.Time) (wire.Envelope, error) {
	identity, receipt := j.Vault.Identity(), &entry.Receipt
	receipt.Version, receipt.SourceID = wire.ReceiptVersion, j.Vault.SourceID()
	if receipt.ID == "" {
		receipt.ID = uuid.Must(uuid.NewV7()).String()
	}
	if receipt.Time.IsZero() {
		receipt.Time = now
	}
	envelope := wire.Envelope{ID: receipt.ID, SubjectID: entry.SubjectID}
	if entry.Note != nil {
		entry.Note.Until = now.Add(j.Horizon)
		plain, err := json.Marshal(entry.Note)
		if err != nil {
			return envelope, fmt.Errorf("encode the note of receipt %s", receipt.ID) // the cause could quote the subject id
		}
		envelope.Replay, envelope.ReplayUntil = identity.Notes.Seal(nil, nil, plain, []byte(receipt.ID)), entry.Note.Until
		if receipt.Erasure != nil {
			digest := sha256.Sum256(envelope.Replay)
			receipt.Erasure.ReplayDigest = hex.EncodeToString(digest[:])
		}
	}
	var err error
	envelope.Signed, err = wire.Sign(receipt, identity.Signing)
	return envelope, err
}

// OpenNote decrypts the note that came back with a receipt.
func (j *Journal) OpenNote(receiptID string, sealed []byte) (*Note, error) {
	var note Note
	plain, err := j.Vault.Identity().Notes.Open(nil, nil, sealed, []byte(receiptID))
	if err != nil || json.Unmarshal(plain, &note) != nil {
		return nil, fmt.Errorf("the note of receipt %s is not the one that the worker wrote", receiptID)
	}
	return &note, nil
}

// Restore writes receipts that the control plane has already accepted back into a journal that lost them.
func Restore(ctx context.Context, tx pgx.Tx, envelopes ...wire.Envelope) error {
	var batch pgx.Batch
	var highest int64
	for _, e := range envelopes {
		highest = max(highest, e.Seq)
		batch.Queue("INSERT INTO vilop.journal VALUES ($1::text::uuid, $2, $3, $4) ON CONFLICT DO NOTHING",
			e.ID, e.Seq, string(e.Signed.Receipt), e.Signed.Signature)
	}
	batch.Queue("UPDATE vilop.journal_head SET seq = $1 WHERE seq < $1", highest)
	return tx.SendBatch(ctx, &batch).Close()
}

// Find returns the journal's envelopes for those of the ids that it has, by id.
func Find(ctx context.Context, tx pgx.Tx, ids []string) (map[string]wire.Envelope, error) {
	rows, _ := tx.Query(ctx, "SELECT "+envelopeColumns+` FROM vilop.journal j LEFT JOIN vilop.outbox o USING (id)
		WHERE j.id = ANY ($1::text[]::uuid[])`, ids)
	found := map[string]wire.Envelope{}
	err := eachEnvelope(rows, func(envelope wire.Envelope) { found[envelope.ID] = envelope })
	return found, err
}
