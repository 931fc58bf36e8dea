// Package keysource turns a reference such as file:PATH into a 32-byte key, or into a Wrapper of secrets.
package keysource

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
)

// Size is the length of every key, in bytes.
const Size = 32

var (
	// ErrUnavailable marks an outage, throttling, denied access or a disabled key. It may pass by itself.
	ErrUnavailable = errors.New("the key source is unavailable")
	// ErrWrongKey means that the key was reached and did not wrap this secret for this purpose. No cipher can tell
	// that from a wrapped secret that was altered.
	ErrWrongKey = errors.New("this is not the key that wrapped the secret")
)

// scheme is one place that a key can come from.
type scheme struct {
	name  string
	usage string
	// parse checks what follows the colon, without I/O. Neither its errors nor the source's hold key material,
	// which a careless reference may itself be.
	parse func(location string) (source, error)
}

// source is a parsed reference. It has either fetch or keeper.
type source struct {
	description string
	// fetch returns the key as stored.
	fetch func(ctx context.Context) ([]byte, error)
	// keeper stands for a key that never leaves its service.
	keeper keeper
}

var schemes = []scheme{fileScheme, envScheme, base64Scheme, awsKMSScheme, gcpSecretScheme, vaultKVScheme, vaultTransitScheme}

// Usage lists the forms of a reference, for help texts.
func Usage() string {
	forms := make([]string, len(schemes))
	for i, s := range schemes {
		forms[i] = s.usage
	}
	return strings.Join(forms, ", ")
}

// Read fetches the key that reference names. It may be stored as hex, as base64 or as its 32 bytes.
// An error never repeats the key, even when the key was given in place of a reference.
func Read(ctx context.Context, reference string) ([]byte, error) {
	s, err := parse(reference)
	if err != nil {
		return nil, err
	}
	return s.read(ctx)
}

// Describe says where a reference points, in words that are safe to print. It does no I/O.
func Describe(reference string) string {
	s, err := parse(reference)
	if err != nil {
		return "a malformed key reference"
	}
	return s.description
}

func parse(reference string) (source, error) {
	name, location, _ := strings.Cut(strings.TrimSpace(reference), ":")
	for _, s := range schemes {
		if s.name == name && location != "" {
			return s.parse(location)
		}
	}
	return source{}, fmt.Errorf("a key reference must be one of %s", Usage())
}

func (s source) read(ctx context.Context) ([]byte, error) {
	if s.fetch == nil {
		return nil, fmt.Errorf("%s never gives out its bytes: make a key under it with `vilop keygen --wrap-with REFERENCE`", s.description)
	}
	content, err := s.fetch(ctx)
	if err != nil {
		return nil, err
	}
	return decode(content)
}

func unavailable(cause error) error {
	return fmt.Errorf("%w: %w", ErrUnavailable, cause)
}

// Generate returns a new random key in base64, a form that Read accepts from any source.
func Generate() string {
	key := make([]byte, Size)
	rand.Read(key)
	return base64.StdEncoding.EncodeToString(key)
}

func decode(content []byte) ([]byte, error) {
	key := content
	if len(content) != Size { // no encoding of a key is this short
		key = decodeText(string(bytes.TrimSpace(bytes.TrimPrefix(content, []byte("\ufeff")))))
	}
	if len(key) != Size {
		return nil, fmt.Errorf("the key must be %d bytes, stored raw or in hex or base64: make one with `vilop keygen`", Size)
	}
	if bytes.Count(key, key[:1]) == Size {
		return nil, errors.New("the key is one byte repeated: make one with `vilop keygen`")
	}
	return key, nil
}

func decodeText(text string) []byte {
	if key, err := hex.DecodeString(text); err == nil {
		return key
	}
	for _, encoding := range []*base64.Encoding{base64.RawStdEncoding, base64.RawURLEncoding} {
		if key, err := encoding.DecodeString(strings.TrimRight(text, "=")); err == nil {
			return key
		}
	}
	return nil
}

// describe names a location, unless it may be a key.
func describe(noun, location string) string {
	if mayBeKey(location) {
		return noun + " (its name looks like a key, and is not shown)"
	}
	return noun + " " + location
}

// mayBeKey reports whether a location could be a key pasted in the wrong place, and so must stay out of errors.
func mayBeKey(location string) bool {
	return len(decodeText(location)) == Size
}
