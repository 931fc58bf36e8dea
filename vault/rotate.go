package vault

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
)

const keysPerBatch = 2000

// storedKey is a row of the parcel_keys table.
type storedKey struct {
	ParcelID, KeyID uuid.UUID
	Generation      int32
	Wrapped         []byte
	ShredAt         time.Time
}

// Rotate starts a keyring generation under the master key, rewraps every parcel key under it, and drops the older
// generations, after which the previous master key opens nothing here. Workers can run throughout. If it is
// interrupted, the next call goes on where it stopped.
func (v *Vault) Rotate(ctx context.Context, progress func(done, total int64)) error {
	keys := v.keyStore(v.config.DB)
	if ring := v.ring.Load(); len(ring.wrapping) == 1 || ring.underPrevious {
		g, err := v.newGeneration(ctx, ring.identity.seed, ring.hmacKey)
		if err != nil {
			return err
		}
		if _, err = keys.Exec(ctx, v.keySQL("INSERT INTO KEYS.keyring (source_id, wrapping_key, identity, hmac_check) VALUES ($1, $2, $3, $4)"),
			v.sourceID, g.WrappingKey, g.Identity, g.HMACCheck); err != nil {
			return err
		}
		if err := v.Reload(ctx); err != nil {
			return err
		}
	}
	ring := v.ring.Load()
	var old []int32
	for id := range ring.wrapping {
		if id != ring.newest {
			old = append(old, id)
		}
	}
	// The lock waits for erasures that are writing keys under an old generation; later ones see the new.
	count := v.keySQL(`SELECT (SELECT count(*) FROM KEYS.parcel_keys WHERE keyring_id = ANY ($1))`)
	for {
		var left int64
		err := pgx.BeginFunc(ctx, keys, func(tx pgx.Tx) error {
			if _, err := tx.Exec(ctx, v.keySQL("SELECT FROM KEYS.keyring WHERE id = ANY ($1) FOR UPDATE"), old); err != nil {
				return err
			}
			if err := tx.QueryRow(ctx, count, old).Scan(&left); err != nil || left > 0 {
				return err
			}
			_, err := tx.Exec(ctx, v.keySQL("DELETE FROM KEYS.keyring WHERE id = ANY ($1)"), old)
			return err
		})
		if err != nil {
			return err
		}
		if left == 0 {
			return v.Reload(ctx)
		}
		if err := v.rewrap(ctx, ring, old, func(done int64) { progress(done, left) }); err != nil {
			return err
		}
	}
}

// eachKeyBatch pages through the keys of some generations.
func (v *Vault) eachKeyBatch(ctx context.Context, db database, generations []int32, visit func([]storedKey) error) error {
	for last := (storedKey{}); ; {
		batch, err := collect[storedKey](ctx, db, v.keySQL(`SELECT parcel_id, key_id, keyring_id, wrapped, shred_at FROM KEYS.parcel_keys
			WHERE (parcel_id, key_id) > ($1, $2) AND keyring_id = ANY ($3) ORDER BY parcel_id, key_id LIMIT $4`),
			last.ParcelID, last.KeyID, generations, keysPerBatch)
		if err != nil || len(batch) == 0 {
			return err
		}
		if err := visit(batch); err != nil {
			return err
		}
		last = batch[len(batch)-1]
	}
}

func (v *Vault) rewrap(ctx context.Context, ring *keyring, old []int32, progress func(done int64)) error {
	keys := v.keyStore(v.config.DB)
	var done int64
	return v.eachKeyBatch(ctx, keys, old, func(batch []storedKey) error {
		for i, stored := range batch {
			// A key that does not unwrap is of no use under any master key. It moves as it is, and opening its
			// parcel reports the damage.
			if key, err := ring.unwrapKey(stored.Generation, stored.Wrapped, stored.ParcelID, stored.KeyID); err == nil {
				batch[i].Wrapped = ring.wrapping[ring.newest].Seal(nil, nil, key, keyBinding(stored.ParcelID, stored.KeyID))
			}
		}
		// An UPDATE cannot bring back a key that was shredded meanwhile. Rows that a shred has locked are passed over.
		if _, err := keys.Exec(ctx, v.keySQL(`
			WITH free AS (
				SELECT n.* FROM unnest($1::uuid[], $2::uuid[], $3::bytea[]) n (parcel_id, key_id, wrapped)
				JOIN KEYS.parcel_keys k USING (parcel_id, key_id) WHERE k.keyring_id = ANY ($5) FOR UPDATE OF k SKIP LOCKED)
			UPDATE KEYS.parcel_keys k SET keyring_id = $4, wrapped = free.wrapped FROM free
			WHERE (k.parcel_id, k.key_id) = (free.parcel_id, free.key_id)`),
			column(batch, func(k storedKey) [16]byte { return k.ParcelID }), column(batch, func(k storedKey) [16]byte { return k.KeyID }),
			column(batch, func(k storedKey) []byte { return k.Wrapped }), ring.newest, old); err != nil {
			return fmt.Errorf("rewrap keys: %w", err)
		}
		done += int64(len(batch))
		progress(done)
		return nil
	})
}

// MoveKeys moves the keys of a vault that has them in the application's database into a migrated key database, and
// returns their number. Erasures and shreds wait for it; workers then block until they are given the key database.
func MoveKeys(ctx context.Context, config Config) (moved int, err error) {
	target := config.KeyDB
	config.KeyDB = nil
	v, err := Open(ctx, config)
	if err != nil {
		return 0, err
	}
	err = pgx.BeginFunc(ctx, config.DB, func(app pgx.Tx) error {
		if _, err := app.Exec(ctx, changeHolds+"; LOCK vilop.keyring, vilop.parcel_keys IN EXCLUSIVE MODE"); err != nil {
			return err
		}
		generations, err := collect[generation](ctx, app, "SELECT id, wrapping_key, identity, hmac_check FROM vilop.keyring ORDER BY id")
		if err != nil {
			return err
		}
		// The copy is committed first, and only adds, so an interrupted move loses nothing and can be repeated.
		err = pgx.BeginFunc(ctx, target, func(keys pgx.Tx) error {
			moved, err = v.copyKeys(ctx, app, keys, generations)
			return err
		})
		if err == nil {
			_, err = app.Exec(ctx, "TRUNCATE vilop.keyring, vilop.parcel_keys; UPDATE vilop.vault SET separate_keys = true")
		}
		return err
	})
	return moved, err
}

func (v *Vault) copyKeys(ctx context.Context, app, keys pgx.Tx, generations []generation) (moved int, err error) {
	if _, err := keys.Exec(ctx, DurableCommit); err != nil {
		return 0, err
	}
	for _, g := range generations {
		var id int32
		if err := keys.QueryRow(ctx, `INSERT INTO vilop_keys.keyring (source_id, wrapping_key, identity, hmac_check)
			VALUES ($1, $2, $3, $4) RETURNING id`, v.sourceID, g.WrappingKey, g.Identity, g.HMACCheck).Scan(&id); err != nil {
			return 0, err
		}
		err := v.eachKeyBatch(ctx, app, []int32{g.ID}, func(batch []storedKey) error {
			moved += len(batch)
			_, err := keys.Exec(ctx, `INSERT INTO vilop_keys.parcel_keys SELECT p, k, $3, w, s
				FROM unnest($1::uuid[], $2::uuid[], $4::bytea[], $5::timestamptz[]) n (p, k, w, s) ON CONFLICT DO NOTHING`,
				column(batch, func(k storedKey) [16]byte { return k.ParcelID }), column(batch, func(k storedKey) [16]byte { return k.KeyID }), id,
				column(batch, func(k storedKey) []byte { return k.Wrapped }), column(batch, func(k storedKey) time.Time { return k.ShredAt }))
			return err
		})
		if err != nil {
			return 0, err
		}
	}
	return moved, nil
}
