package vault

import (
	"context"

	"github.com/google/uuid"
)

// CountKeyless counts the parcels that are still to be kept, and whose key is missing or does not unwrap. It decrypts
// no parcel.
func (v *Vault) CountKeyless(ctx context.Context) (keyless int, err error) {
	type pair struct{ ParcelID, KeyID uuid.UUID }
	ring := v.ring.Load()
	for after := uuid.Nil; ; {
		parcels, err := collect[pair](ctx, v.config.DB, `SELECT id, key_id FROM vilop.parcels
			WHERE id > $1 AND shredded_at IS NULL AND shred_at > now() ORDER BY id LIMIT $2`, after, keysPerBatch)
		if err != nil || len(parcels) == 0 {
			return keyless, err
		}
		keys, err := collect[storedKey](ctx, v.keyStore(v.config.DB), v.keySQL(`SELECT parcel_id, key_id, keyring_id, wrapped, shred_at
			FROM KEYS.parcel_keys JOIN unnest($1::uuid[], $2::uuid[]) p (parcel_id, key_id) USING (parcel_id, key_id)`),
			column(parcels, func(p pair) [16]byte { return p.ParcelID }), column(parcels, func(p pair) [16]byte { return p.KeyID }))
		if err != nil {
			return 0, err
		}
		keyless += len(parcels)
		for _, key := range keys {
			// A newer generation is that of a rotation that has begun meanwhile.
			if _, err := ring.unwrapKey(key.Generation, key.Wrapped, key.ParcelID, key.KeyID); err == nil || key.Generation > ring.newest {
				keyless--
			}
		}
		after = parcels[len(parcels)-1].ParcelID
	}
}
