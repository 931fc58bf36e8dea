package keysource

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"errors"
	"fmt"
)

// maxSecretBytes is well inside every service's limit.
const maxSecretBytes = 1024

// Wrapper encrypts small secrets under the key that a reference names. It caches no key, so every call may reach
// the network. It is safe for concurrent use.
type Wrapper interface {
	// Wrap encrypts a secret of 1 to 1,024 bytes. The purpose is bound to the result. It must not be empty, and
	// never personal: services write it to their audit logs.
	Wrap(ctx context.Context, secret []byte, purpose string) ([]byte, error)
	// Unwrap reverses Wrap. An error that is neither ErrWrongKey nor ErrUnavailable needs an operator.
	Unwrap(ctx context.Context, wrapped []byte, purpose string) ([]byte, error)
}

// A wrapped secret is stored for years. It is the version byte, the kind byte, and that kind's ciphertext.
const wrapVersion = 1

type kind byte

const (
	kindAESGCM  kind = 1 // 12-byte nonce, ciphertext, 16-byte tag; the additional data is version, kind and purpose
	kindAWSKMS  kind = 2 // the CiphertextBlob
	kindTransit kind = 3 // the text vault:vN:...
)

// keeper is one kind of encryption under a key.
type keeper interface {
	kind() kind
	encrypt(ctx context.Context, secret []byte, purpose string) ([]byte, error)
	decrypt(ctx context.Context, ciphertext []byte, purpose string) ([]byte, error)
}

// NewWrapper checks the form of a reference and does no I/O. Sources that give out their bytes are
// interchangeable: what a key wrapped from a file, the same key unwraps from a secret manager.
func NewWrapper(_ context.Context, reference string) (Wrapper, error) {
	s, err := parse(reference)
	if err != nil {
		return nil, err
	}
	if s.keeper != nil {
		return wrapper{s.keeper}, nil
	}
	return wrapper{localKeeper{s}}, nil
}

type wrapper struct{ keeper keeper }

func (w wrapper) Wrap(ctx context.Context, secret []byte, purpose string) ([]byte, error) {
	if len(secret) == 0 || len(secret) > maxSecretBytes {
		return nil, fmt.Errorf("a secret to wrap must have 1 to %d bytes, not %d", maxSecretBytes, len(secret))
	}
	if purpose == "" {
		return nil, errors.New("a secret to wrap needs a purpose")
	}
	ciphertext, err := w.keeper.encrypt(ctx, secret, purpose)
	if err != nil {
		return nil, err
	}
	return append([]byte{wrapVersion, byte(w.keeper.kind())}, ciphertext...), nil
}

func (w wrapper) Unwrap(ctx context.Context, wrapped []byte, purpose string) ([]byte, error) {
	if len(wrapped) < 3 || wrapped[0] != wrapVersion {
		return nil, errors.New("the wrapped secret is damaged, or was written by a newer release")
	}
	if kind(wrapped[1]) != w.keeper.kind() {
		return nil, fmt.Errorf("%w: another kind of key source did", ErrWrongKey)
	}
	return w.keeper.decrypt(ctx, wrapped[2:], purpose)
}

// localKeeper encrypts in this process, under a key that it fetches each time.
type localKeeper struct{ source source }

func (localKeeper) kind() kind { return kindAESGCM }

func (k localKeeper) encrypt(ctx context.Context, secret []byte, purpose string) ([]byte, error) {
	aead, err := k.cipher(ctx)
	if err != nil {
		return nil, err
	}
	return aead.Seal(nil, nil, secret, additionalData(purpose)), nil
}

func (k localKeeper) decrypt(ctx context.Context, ciphertext []byte, purpose string) ([]byte, error) {
	aead, err := k.cipher(ctx)
	if err != nil {
		return nil, err
	}
	secret, err := aead.Open(nil, nil, ciphertext, additionalData(purpose))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", k.source.description, ErrWrongKey)
	}
	return secret, nil
}

func (k localKeeper) cipher(ctx context.Context) (cipher.AEAD, error) {
	key, err := k.source.read(ctx)
	if err != nil {
		return nil, err
	}
	defer clear(key)
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

func additionalData(purpose string) []byte {
	return append([]byte{wrapVersion, byte(kindAESGCM)}, purpose...)
}
