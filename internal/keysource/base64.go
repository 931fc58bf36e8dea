package keysource

import (
	"context"
	"fmt"
)

var base64Scheme = scheme{name: "base64", usage: "base64:KEY", fetch: fetchBase64}

// fetchBase64 decodes the text itself, so that the 32 characters of a 24-byte key are not taken for a raw one.
func fetchBase64(_ context.Context, text string) ([]byte, error) {
	key := decodeText(text)
	if len(key) != Size {
		return nil, fmt.Errorf("base64: must be followed by a key of %d bytes: make one with `vilop keygen`", Size)
	}
	return key, nil
}
