package main

import (
	"bytes"
	"io"
	"path/filepath"
	"testing"

	"github.com/vilop/vilop/internal/keysource"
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
