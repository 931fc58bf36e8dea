package vault

import (
	"context"
	"crypto/cipher"
	"errors"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
)

// Why a parcel does not open.
var (
	ErrShredded = errors.New("its key has been shredded")
	ErrTampered = errors.New("it has been tampered with or damaged")
)

var errNoKey = fmt.Errorf("%w or lost", ErrShredded)

// FindBySubject lists a subject's parcels, shredded ones included.
func (v *Vault) FindBySubject(ctx context.Context, subjectID string) ([]Label, error) {
	return collect[Label](ctx, v.config.DB, "SELECT "+labelColumns+" FROM vilop.parcels p WHERE subject_ref = $1 ORDER BY created_at, rule",
		v.SubjectRef(subjectID))
}

// FindByIdentifier lists the parcels of whoever had an email address, phone number or other identifier.
func (v *Vault) FindByIdentifier(ctx context.Context, kind, value string) ([]Label, error) {
	return v.findByLookup(ctx, v.identifierLookup(kind, value))
}

// FindByRow lists the parcels that hold a row. The values are those of a primary or unique key, by column.
func (v *Vault) FindByRow(ctx context.Context, table string, key map[string]string) ([]Label, error) {
	return v.findByLookup(ctx, v.rowLookup(table, key))
}

// findByLookup scans the parcels. Opening one is rare, and an index would slow every erasure.
func (v *Vault) findByLookup(ctx context.Context, lookup int64) ([]Label, error) {
	return collect[Label](ctx, v.config.DB, "SELECT "+labelColumns+` FROM vilop.parcels p
		WHERE $1 = ANY (lookups) OR id IN (SELECT parcel_id FROM vilop.parcel_parts WHERE $1 = ANY (lookups))
		ORDER BY created_at, rule`, lookup)
}

// Read decrypts a parcel, a part at a time. It keeps no record: that is the caller's duty.
func (v *Vault) Read(ctx context.Context, label Label, visit func(Contents) error) error {
	var keyID uuid.UUID
	var parts int
	var last []byte
	var due bool
	err := v.config.DB.QueryRow(ctx, "SELECT key_id, parts, sealed, shredded_at, shred_at <= now() FROM vilop.parcels WHERE id = $1", label.ID).
		Scan(&keyID, &parts, &last, &label.ShreddedAt, &due)
	if err != nil {
		return err
	}
	aead, err := v.parcelKey(ctx, label, keyID)
	if errors.Is(err, errNoKey) && !due { // no shred can have taken it
		err = fmt.Errorf("%w: its key is missing", ErrTampered)
	}
	for part := 1; err == nil && part <= parts+1; part++ {
		sealed, name := last, lastPartName(parts)
		if part <= parts {
			name = partName(part)
			err = v.config.DB.QueryRow(ctx, "SELECT (SELECT sealed FROM vilop.parcel_parts WHERE parcel_id = $1 AND part = $2)", label.ID, part).Scan(&sealed)
		}
		var plain []byte
		if err == nil {
			plain, err = v.unseal(aead, label, name, sealed)
		}
		var contents Contents
		if err == nil && json.Unmarshal(plain, &contents) != nil {
			err = ErrTampered
		}
		if err == nil {
			err = visit(contents)
		}
	}
	if err != nil {
		return fmt.Errorf("parcel %s (%s): %w", label.ID, label.Rule, err)
	}
	return nil
}

func (v *Vault) parcelKey(ctx context.Context, label Label, keyID uuid.UUID) (cipher.AEAD, error) {
	if label.ShreddedAt != nil {
		return nil, fmt.Errorf("%w, at %s", ErrShredded, label.ShreddedAt.UTC().Format(time.RFC3339))
	}
	var generation int32
	var wrapped []byte
	err := v.keyStore(v.config.DB).QueryRow(ctx, v.keySQL("SELECT keyring_id, wrapped FROM KEYS.parcel_keys WHERE parcel_id = $1 AND key_id = $2"),
		label.ID, keyID).Scan(&generation, &wrapped)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, errNoKey
	}
	if err == nil && generation > v.ring.Load().newest {
		err = v.Reload(ctx)
	}
	if err != nil {
		return nil, err
	}
	key, err := v.ring.Load().unwrapKey(generation, wrapped, label.ID, keyID)
	if err != nil {
		return nil, err
	}
	return newAEAD(key), nil
}

func (r *keyring) unwrapKey(generation int32, wrapped []byte, parcelID, keyID uuid.UUID) ([]byte, error) {
	if wrapping := r.wrapping[generation]; wrapping != nil {
		if key, err := wrapping.Open(nil, nil, wrapped, keyBinding(parcelID, keyID)); err == nil {
			return key, nil
		}
	}
	return nil, ErrTampered
}

func (v *Vault) unseal(aead cipher.AEAD, label Label, name string, sealed []byte) ([]byte, error) {
	if len(sealed) > 0 && sealed[0] == parcelFormat {
		if plain, err := aead.Open(nil, nil, sealed[1:], v.binding(label, name)); err == nil {
			return plain, nil
		}
	}
	return nil, ErrTampered
}
