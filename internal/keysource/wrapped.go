package keysource

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
)

// keyPurpose is bound to the ciphertext in a reference. Applications that decrypt it themselves depend on it.
const keyPurpose = "key"

// WrapKey encrypts a key under an AWS KMS or transit key, and returns a reference for Read: REFERENCE#CIPHERTEXT.
// The ciphertext is the service's own, in base64, so that any client of the service can decrypt it.
func WrapKey(ctx context.Context, reference string, key []byte) (string, error) {
	s, err := parse(reference)
	if err != nil {
		return "", err
	}
	if s.keeper == nil {
		return "", fmt.Errorf("a key can only be wrapped with %s or %s, without #CIPHERTEXT", awsKMSScheme.usage, vaultTransitScheme.usage)
	}
	ciphertext, err := s.keeper.encrypt(ctx, key, keyPurpose)
	if err != nil {
		return "", err
	}
	wrapped := strings.TrimSpace(reference) + "#" + base64.StdEncoding.EncodeToString(ciphertext)
	// This may be the key's only copy.
	switch again, err := Read(ctx, wrapped); {
	case err != nil:
		return "", fmt.Errorf("read the wrapped key back: %w", err)
	case !bytes.Equal(again, key):
		return "", errors.New("the wrapped key did not read back the same")
	}
	return wrapped, nil
}

// withCiphertext lets a keeper's location end in #CIPHERTEXT, which makes it a source of bytes.
func withCiphertext(parseKeeper func(string) (source, error)) func(string) (source, error) {
	return func(location string) (source, error) {
		location, encoded, found := strings.Cut(location, "#")
		s, err := parseKeeper(location)
		if err != nil || !found {
			return s, err
		}
		ciphertext, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(encoded, "="))
		if err != nil || len(ciphertext) <= Size || mayBeKey(encoded) {
			return source{}, errors.New("what follows # must be a ciphertext in base64, as `vilop keygen --wrap-with` prints it")
		}
		fetch := func(ctx context.Context) ([]byte, error) { return s.keeper.decrypt(ctx, ciphertext, keyPurpose) }
		return source{description: "a key wrapped by " + s.description, fetch: fetch}, nil
	}
}
