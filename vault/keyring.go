package vault

import (
	"bytes"
	"cmp"
	"context"
	"crypto/cipher"
	"crypto/hmac"
	"errors"
	"fmt"

	"github.com/vilop/vilop/internal/keysource"
)

// What the master key wraps. A key service may log these.
const (
	purposeWrapping = "vilop wrapping key"
	purposeIdentity = "vilop worker identity"
)

// generation is a row of the keyring table.
type generation struct {
	ID          int32
	WrappingKey []byte
	Identity    []byte
	HMACCheck   []byte
}

// keyring is the unwrapped keys.
type keyring struct {
	wrapping map[int32]cipher.AEAD
	newest   int32
	// underPrevious is set if the newest generation is still wrapped by the previous master key.
	underPrevious bool
	hmacKey       []byte
	identity      *Identity
}

// Reload unwraps the keyring again. That picks up a rotation, and shows that the key service still grants access.
// If it fails, the keys loaded before stay in use.
func (v *Vault) Reload(ctx context.Context) error {
	generations, err := collect[generation](ctx, v.keyStore(v.config.DB), v.keySQL(
		"SELECT id, wrapping_key, identity, hmac_check FROM KEYS.keyring WHERE source_id = $1 ORDER BY id"), v.sourceID)
	if err != nil {
		return fmt.Errorf("read the keyring: %w", err)
	}
	if len(generations) == 0 {
		return fmt.Errorf("%w: this source has no keyring where it is looked for; check --key-db", ErrConfig)
	}
	ring := &keyring{wrapping: map[int32]cipher.AEAD{}}
	for _, g := range generations {
		key, previous, err := v.unwrap(ctx, g.WrappingKey, purposeWrapping)
		if err != nil {
			return err
		}
		ring.wrapping[g.ID], ring.newest, ring.underPrevious = newAEAD(key), g.ID, previous
	}
	newest := generations[len(generations)-1]
	seed, _, err := v.unwrap(ctx, newest.Identity, purposeIdentity)
	if err != nil {
		return err
	}
	if ring.identity, err = newIdentity(seed, newest.Identity); err != nil {
		return err
	}
	if ring.hmacKey, err = v.readHMACKey(ctx); err != nil {
		return err
	}
	if !hmac.Equal(hmacCheck(ring.hmacKey), newest.HMACCheck) {
		return fmt.Errorf("the HMAC key is not the one that this vault was created with: %w", keysource.ErrWrongKey)
	}
	v.ring.Store(ring)
	return nil
}

// Stale reports whether a rotation has changed the keyring since it was loaded. It returns ErrNotCreated if the
// database no longer has this vault.
func (v *Vault) Stale(ctx context.Context) (bool, error) {
	if sourceID, err := v.readHome(ctx); err != nil || sourceID != v.sourceID {
		return false, cmp.Or(err, ErrNotCreated)
	}
	var newest []byte
	err := v.keyStore(v.config.DB).QueryRow(ctx, v.keySQL(
		"SELECT (SELECT identity FROM KEYS.keyring WHERE source_id = $1 ORDER BY id DESC LIMIT 1)"), v.sourceID).Scan(&newest)
	return !bytes.Equal(newest, v.Identity().Escrow), err
}

func (v *Vault) unwrap(ctx context.Context, wrapped []byte, purpose string) (secret []byte, previous bool, err error) {
	for i, master := range v.masters {
		secret, failure := master.Unwrap(ctx, wrapped, purpose)
		if failure == nil {
			return secret, i > 0, nil
		}
		// An outage outranks a wrong key: the key that could not be asked may be the right one.
		if err == nil || errors.Is(err, keysource.ErrWrongKey) {
			err = failure
		}
	}
	if errors.Is(err, keysource.ErrWrongKey) {
		return nil, false, fmt.Errorf("the master key does not open this vault (during a rotation, give --previous-master-key too): %w", err)
	}
	return nil, false, keyError("master key", err)
}

func (v *Vault) readHMACKey(ctx context.Context) ([]byte, error) {
	key, err := keysource.Read(ctx, v.config.HMACKey)
	if err != nil {
		return nil, keyError("HMAC key", err)
	}
	return key, nil
}

// keyError tells a key that may come back from one that is given wrongly.
func keyError(name string, err error) error {
	if errors.Is(err, keysource.ErrUnavailable) {
		return fmt.Errorf("%s: %w", name, err)
	}
	return fmt.Errorf("%w: %s: %w", ErrConfig, name, err)
}

func hmacCheck(key []byte) []byte { return mac(key, "vilop key check") }

func (v *Vault) firstGeneration(ctx context.Context, escrow []byte) (generation, error) {
	hmacKey, err := v.readHMACKey(ctx)
	if err != nil {
		return generation{}, err
	}
	seed := randomKey()
	if escrow != nil {
		if seed, _, err = v.unwrap(ctx, escrow, purposeIdentity); err != nil {
			return generation{}, err
		}
	}
	return v.newGeneration(ctx, seed, hmacKey)
}

func (v *Vault) newGeneration(ctx context.Context, seed, hmacKey []byte) (generation, error) {
	g := generation{HMACCheck: hmacCheck(hmacKey)}
	var err error
	if g.WrappingKey, err = v.masters[0].Wrap(ctx, randomKey(), purposeWrapping); err == nil {
		g.Identity, err = v.masters[0].Wrap(ctx, seed, purposeIdentity)
	}
	if err == nil {
		// A key that can encrypt but not decrypt would make a vault that nobody can open.
		_, err = v.masters[0].Unwrap(ctx, g.WrappingKey, purposeWrapping)
	}
	if err != nil {
		return g, keyError("master key", err)
	}
	return g, nil
}

// TryKeys proves that a vault could be created with the keys of a configuration. It stores nothing.
func TryKeys(ctx context.Context, config Config) error {
	v, err := newVault(ctx, config, "")
	if err == nil {
		_, err = v.firstGeneration(ctx, nil)
	}
	return err
}
