package keysource

import (
	"encoding/hex"
	"errors"
	"testing"
)

// The vector was made with Node.js's crypto module. It must open in every release.
func TestStoredFormat(t *testing.T) {
	const key = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"
	wrapped, _ := hex.DecodeString("0101a0a1a2a3a4a5a6a7a8a9aaab8d7d0c5965ad6dcd4211e2bd2703a5bf02df8bded31a186bf2f09618ea3f84b11b6e")
	for _, reference := range []string{"base64:" + key, inFile(t, key)} {
		w, err := NewWrapper(t.Context(), reference)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := w.Unwrap(t.Context(), wrapped, "test vector"); err != nil || string(got) != "kept for ten years" {
			t.Errorf("Unwrap = %q, %v", got, err)
		}
		for i := range wrapped {
			if _, err := w.Unwrap(t.Context(), wrapped[:i], "test vector"); err == nil {
				t.Errorf("the first %d bytes opened", i)
			}
			wrapped[i] ^= 2
			if _, err := w.Unwrap(t.Context(), wrapped, "test vector"); err == nil || errors.Is(err, ErrWrongKey) != (i > 0) {
				t.Errorf("with byte %d changed: %v", i, err)
			}
			wrapped[i] ^= 2
		}
	}
}
