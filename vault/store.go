package vault

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
)

// Store writes parcels and their keys within tx. With a separate key database the keys are committed there at once,
// before tx: a crash in between leaves a key without a parcel, and never the reverse.
func (v *Vault) Store(ctx context.Context, tx pgx.Tx, drafts []*Draft) error {
	if len(drafts) == 0 {
		return nil
	}
	if err := v.storeKeys(ctx, tx, drafts); err != nil {
		return err
	}
	n := len(drafts)
	sealed, contacts, loose := make([][]byte, n), make([][]byte, n), make([][]byte, n)
	for i, d := range drafts {
		var err error
		if sealed[i], err = d.sealContents(lastPartName(d.parts)); err != nil {
			return err
		}
		if d.Contact != "" {
			contacts[i] = d.seal(contactName, []byte(d.Contact))
		}
		if len(d.LooseRows) > 0 {
			if loose[i], err = json.Marshal(d.LooseRows); err != nil {
				return fmt.Errorf("encode the row keys of parcel %s: %w", d.ID, err)
			}
		}
	}
	_, err := tx.Exec(ctx, `
		INSERT INTO vilop.parcels (id, key_id, person, subject_ref, skeleton_id, request_ids, rule, citation, created_at, shred_at,
		                           parts, loose_rows, notice_at, sealed, contact, lookups)
		SELECT id, key_id, person, ref, nullif(skeleton, ''), requests::uuid[], rule, citation, created, shred, parts,
		       convert_from(loose, 'UTF8')::jsonb, CASE WHEN last THEN shred - $17::interval END, sealed, contact, lookups::bigint[]
		FROM unnest($1::uuid[], $2::uuid[], $3::uuid[], $4::bytea[], $5::text[], $6::text[], $7::text[], $8::text[], $9::timestamptz[],
		            $10::timestamptz[], $11::int[], $12::bytea[], $13::bool[], $14::bytea[], $15::bytea[], $16::text[])
		     AS d (id, key_id, person, ref, skeleton, requests, rule, citation, created, shred, parts, loose, last, sealed, contact, lookups)`,
		column(drafts, func(d *Draft) [16]byte { return d.ID }),
		column(drafts, func(d *Draft) [16]byte { return d.keyID }),
		column(drafts, func(d *Draft) [16]byte { return d.Person }),
		column(drafts, func(d *Draft) []byte { return d.SubjectRef }),
		column(drafts, func(d *Draft) string { return d.SkeletonID }),
		column(drafts, func(d *Draft) string { return arrayText(d.RequestIDs, uuid.UUID.String) }),
		column(drafts, func(d *Draft) string { return d.Rule }),
		column(drafts, func(d *Draft) string { return d.Citation }),
		column(drafts, func(d *Draft) time.Time { return d.CreatedAt }),
		column(drafts, func(d *Draft) time.Time { return d.ShredAt }),
		column(drafts, func(d *Draft) int { return d.parts }),
		loose,
		column(drafts, func(d *Draft) bool { return d.Last }),
		sealed, contacts,
		column(drafts, func(d *Draft) string {
			return arrayText(d.lookups, func(n int64) string { return strconv.FormatInt(n, 10) })
		}),
		NoticePeriod)
	return err
}

// arrayText is an array literal of values that need no quoting. PostgreSQL has no arrays of unequal arrays.
func arrayText[T any](values []T, format func(T) string) string {
	return "{" + strings.Join(column(values, format), ",") + "}"
}

func (v *Vault) storeKeys(ctx context.Context, tx pgx.Tx, drafts []*Draft) error {
	ring := v.ring.Load()
	write := func(keys pgx.Tx) error {
		// The row lock keeps a rotation from dropping the generation before these keys are visible. The generation is
		// matched by its content too, because after a restore another can have its number.
		stored, err := keys.Exec(ctx, v.keySQL(`
			WITH ring AS (
				SELECT id FROM KEYS.keyring r
				WHERE id = $1 AND identity = $7 AND NOT EXISTS (SELECT FROM KEYS.keyring WHERE source_id = $6 AND id > r.id) FOR KEY SHARE)
			INSERT INTO KEYS.parcel_keys
			SELECT parcel_id, key_id, ring.id, wrapped, shred_at
			FROM ring, unnest($2::uuid[], $3::uuid[], $4::bytea[], $5::timestamptz[]) k (parcel_id, key_id, wrapped, shred_at)`),
			ring.newest,
			column(drafts, func(d *Draft) [16]byte { return d.ID }),
			column(drafts, func(d *Draft) [16]byte { return d.keyID }),
			column(drafts, func(d *Draft) []byte {
				return ring.wrapping[ring.newest].Seal(nil, nil, d.key, keyBinding(d.ID, d.keyID))
			}),
			column(drafts, func(d *Draft) time.Time { return d.ShredAt }),
			v.sourceID, ring.identity.Escrow)
		if err == nil && stored.RowsAffected() == 0 {
			return ErrStaleKeyring
		}
		return err
	}
	if !v.SeparateKeys() {
		return write(tx)
	}
	return v.inKeyDB(ctx, write)
}

// KeyDBError is a failure of the separate key database, and so no fault of the work in hand.
type KeyDBError struct{ Err error }

func (e *KeyDBError) Error() string { return "key database: " + e.Err.Error() }

func (e *KeyDBError) Unwrap() error { return e.Err }

// inKeyDB commits durably whatever the server's default is. Its time is limited because the caller holds row locks.
func (v *Vault) inKeyDB(ctx context.Context, work func(pgx.Tx) error) error {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	err := pgx.BeginFunc(ctx, v.config.KeyDB, func(keys pgx.Tx) error {
		if _, err := keys.Exec(ctx, DurableCommit); err != nil {
			return err
		}
		return work(keys)
	})
	if err != nil {
		return &KeyDBError{err}
	}
	return nil
}

// DurableCommit is SQL that makes a transaction's commit wait for the disk. A stricter setting is left alone.
const DurableCommit = `SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'`

// Labels lists the parcels of some subjects, shredded ones included.
func Labels(ctx context.Context, tx pgx.Tx, subjectRefs [][]byte) ([]Label, error) {
	return collect[Label](ctx, tx, "SELECT "+labelColumns+" FROM vilop.parcels p WHERE subject_ref = ANY ($1) ORDER BY created_at, rule", subjectRefs)
}

// Join makes one more request wait for the shred of a person's parcels, and returns those that it will hear of.
func Join(ctx context.Context, tx pgx.Tx, subjectRef []byte, person, requestID uuid.UUID) ([]Label, error) {
	return collect[Label](ctx, tx, `
		UPDATE vilop.parcels p SET request_ids = array_append(array_remove(request_ids, $3), $3)
		WHERE subject_ref = $1 AND person = $2 AND shredded_at IS NULL RETURNING `+labelColumns, subjectRef, person, requestID)
}
