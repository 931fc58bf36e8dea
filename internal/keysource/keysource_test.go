package keysource

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func inFile(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "key")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return "file:" + path
}

func TestEveryFormGivesTheSameKey(t *testing.T) {
	want := []byte("\n\xff\xfe\xfb23456789abcdefghijklmnopqrs ") // a raw key may begin and end with white space
	encoded := base64.StdEncoding.EncodeToString(want)
	t.Setenv("TEST_KEY", hex.EncodeToString(want))
	for name, reference := range map[string]string{
		"raw":          inFile(t, string(want)),
		"hex":          inFile(t, strings.ToUpper(hex.EncodeToString(want))+"\n"),
		"from Windows": inFile(t, "\ufeff"+encoded+"\r\n"),
		"URL alphabet": inFile(t, base64.RawURLEncoding.EncodeToString(want)),
		"variable":     "env:TEST_KEY",
		"inline":       "base64:" + encoded,
	} {
		if got, err := Read(t.Context(), reference); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s: Read = %x, %v", name, got, err)
		}
	}
}

func TestErrorsNameTheCauseAndNeverTheKey(t *testing.T) {
	key := Generate()
	for reference, cause := range map[string]string{
		"":                                    "must be one of file:PATH",
		key:                                   "must be one of",
		"env:" + key:                          "not its value",
		"file:" + key:                         "not the key",
		"base64:" + key[:32]:                  "32 bytes",
		"env:TEST_UNSET":                      "TEST_UNSET is not set",
		"file:/no/such/key":                   "/no/such/key",
		inFile(t, key[:40]):                   "32 bytes",
		inFile(t, strings.Repeat("00", Size)): "repeated",
	} {
		_, err := Read(t.Context(), reference)
		if err == nil || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), key[:16]) {
			t.Errorf("want %q without the key, got %v", cause, err)
		}
	}
}
