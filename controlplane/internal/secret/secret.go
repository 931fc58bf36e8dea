// Package secret protects what the control plane stores. The service secret encrypts one secret per tenant, and that
// one gives the tenant's encryption key and the key of its pseudonyms.
package secret

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"sync"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/keysource"
)

// ErrWrongSecret means that the database was set up with another service secret.
var ErrWrongSecret = errors.New("the secret key is not the one that this control plane's database was set up with")

// Purpose separates the uses of one key: what was encrypted or digested for one is useless for another.
// The values are part of the stored format.
type Purpose string

const (
	purposeCheck  Purpose = "check"
	purposeTenant Purpose = "tenant"
	// SubjectID is the purpose of encrypted subject ids and of pseudonyms.
	SubjectID Purpose = "subject id"
)

// Digest is a keyed digest. At 128 bits two subjects never share one, and it keeps indexes and events small.
type Digest [16]byte

// Keys encrypt and digest under one secret.
type Keys struct {
	aead cipher.AEAD
	mac  []byte
}

func derive(secret []byte) (*Keys, error) {
	material, err := hkdf.Key(sha256.New, secret, nil, "vilop control plane v1", 2*keysource.Size)
	if err != nil {
		return nil, err
	}
	block, err := aes.NewCipher(material[:keysource.Size])
	if err != nil {
		return nil, err
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	return &Keys{aead: aead, mac: material[keysource.Size:]}, err
}

// Encrypt binds the ciphertext to a purpose and to the row that owns it, so that it cannot be moved to another.
func (k *Keys) Encrypt(purpose Purpose, owner uid.ID, plain []byte) []byte {
	return k.aead.Seal(nil, nil, plain, append(owner[:], purpose...))
}

// Decrypt reverses Encrypt.
func (k *Keys) Decrypt(purpose Purpose, owner uid.ID, ciphertext []byte) ([]byte, error) {
	plain, err := k.aead.Open(nil, nil, ciphertext, append(owner[:], purpose...))
	if err != nil {
		return nil, fmt.Errorf("decrypt the %s of %s: %w", purpose, owner, err)
	}
	return plain, nil
}

// Digest is the first half of HMAC-SHA-256 over the purpose, a zero byte and the value.
func (k *Keys) Digest(purpose Purpose, value string) Digest {
	mac := hmac.New(sha256.New, k.mac)
	mac.Write([]byte(string(purpose) + "\x00" + value))
	return Digest(mac.Sum(nil))
}

// Pseudonym stands for a subject in the ledger and in indexes.
func (k *Keys) Pseudonym(subjectID string) Digest { return k.Digest(SubjectID, subjectID) }

// Ring hands out each tenant's Keys.
type Ring struct {
	pool    *pgxpool.Pool
	service *Keys
	tenants sync.Map // uid.ID to *Keys
}

// Open checks the service secret against the database. The first secret that a database sees becomes its own.
func Open(ctx context.Context, pool *pgxpool.Pool, serviceSecret []byte) (*Ring, error) {
	if len(serviceSecret) != keysource.Size {
		return nil, fmt.Errorf("the secret key must be %d bytes", keysource.Size)
	}
	service, err := derive(serviceSecret)
	if err != nil {
		return nil, err
	}
	check := service.Encrypt(purposeCheck, uid.ID{}, nil)
	_, err = pool.Exec(ctx, "INSERT INTO control.secret_check (ciphertext) VALUES ($1) ON CONFLICT DO NOTHING", check)
	if err == nil {
		err = pool.QueryRow(ctx, "SELECT ciphertext FROM control.secret_check").Scan(&check)
	}
	if err != nil {
		return nil, fmt.Errorf("check the secret key: %w", err)
	}
	if _, err := service.Decrypt(purposeCheck, uid.ID{}, check); err != nil {
		return nil, ErrWrongSecret
	}
	return &Ring{pool: pool, service: service}, nil
}

// Generate makes a new tenant's keys, and the encrypted secret to store in its row.
func (r *Ring) Generate(tenant uid.ID) (keys *Keys, stored []byte, err error) {
	secret := make([]byte, keysource.Size)
	rand.Read(secret)
	keys, err = derive(secret)
	return keys, r.service.Encrypt(purposeTenant, tenant, secret), err
}

// For returns a tenant's keys. It may need a connection, so it must not be called while one is held.
func (r *Ring) For(ctx context.Context, tenant uid.ID) (*Keys, error) {
	if keys, ok := r.tenants.Load(tenant); ok {
		return keys.(*Keys), nil
	}
	var stored []byte
	if err := r.pool.QueryRow(ctx, "SELECT secret FROM control.tenants WHERE id = $1", tenant).Scan(&stored); err != nil {
		return nil, fmt.Errorf("read the secret of tenant %s: %w", tenant, err)
	}
	secret, err := r.service.Decrypt(purposeTenant, tenant, stored)
	if err != nil {
		return nil, err
	}
	keys, err := derive(secret)
	if err == nil {
		r.tenants.Store(tenant, keys)
	}
	return keys, err
}
