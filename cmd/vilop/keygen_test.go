package main

import (
	"bytes"
	"io"
	"path/filepath"
	"testing"

	"github.com/vilop/vilop/internal/keysource"
	"github.com/vilop/vilop/internal/keysource/keytest"
)

func TestKeygenWritesAKeyAndNeverOverwritesOne(t *testing.T) {
	path := filepath.Join(t.TempDir(), "key")
	var keys [2][]byte
	for i, want := range []int{0, 1} {
		if code := execute(t.Context(), []string{"keygen", "--out", path}, nil, io.Discard, io.Discard); code != want {
			t.Fatalf("run %d exited %d", i, code)
		}
		var err error
		if keys[i], err = keysource.Read(t.Context(), "file:"+path); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(keys[0], keys[1]) {
		t.Error("the key was overwritten")
	}
}

func TestKeygenWrapsANewOrAnExistingKey(t *testing.T) {
	kms := keytest.NewKMS(t)
	keygen := func(args ...string) (reference string, key []byte) {
		var stdout, stderr bytes.Buffer
		if execute(t.Context(), append([]string{"keygen", "--wrap-with", kms.NewKey()}, args...), nil, &stdout, &stderr) != 0 {
			t.Fatal(stderr.String())
		}
		key, err := keysource.Read(t.Context(), stdout.String())
		if err != nil {
			t.Fatal(err)
		}
		return stdout.String(), key
	}
	reference, first := keygen()
	_, second := keygen()
	_, moved := keygen("--key", reference)
	if bytes.Equal(first, second) || !bytes.Equal(first, moved) {
		t.Errorf("new keys %x and %x; the first became %x", first, second, moved)
	}
	for _, args := range [][]string{{"--wrap-with", ""}, {"--wrap-with", reference}, {"--key", reference}, {"--wrap-with", kms.NewKey(), "--key", ""}} {
		var stdout bytes.Buffer
		if code := execute(t.Context(), append([]string{"keygen"}, args...), nil, &stdout, io.Discard); code != 1 || stdout.Len() > 0 {
			t.Errorf("%q exited %d and printed %q", args, code, stdout.String())
		}
	}
}
