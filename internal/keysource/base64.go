package keysource

import (
	"bytes"
	"context"
	"fmt"
)

var base64Scheme = scheme{name: "base64", usage: "base64:KEY", parse: parseBase64}

// parseBase64 decodes the text itself, so that the 32 characters of a 24-byte key are not taken for a raw one.
func parseBase64(text string) (source, error) {
	key := decodeText(text)
	if len(key) != Size {
		return source{}, fmt.Errorf("base64: must be followed by a key of %d bytes: make one with `vilop keygen`", Size)
	}
	fetch := func(context.Context) ([]byte, error) { return bytes.Clone(key), nil }
	return source{description: "a key written in the reference", fetch: fetch}, nil
}
