//go:build programs

package localpg

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func TestCondaForgeKeepsTheFirstDownloadOnly(t *testing.T) {
	cache := t.TempDir()
	home := filepath.Join(cache, "postgresql")
	if err := fromCondaForge(t.Context(), home); err != nil {
		t.Fatal(err)
	}
	if err := fromCondaForge(t.Context(), home); !errors.Is(err, fs.ErrExist) {
		t.Errorf("the second download gave %v", err)
	}
	if major := majorVersion(t.Context(), filepath.Join(home, "bin")); major != defaultMajor {
		t.Errorf("the server is version %d", major)
	}
	if entries, err := os.ReadDir(cache); err != nil || len(entries) != 2 {
		t.Errorf("the cache should hold one environment and its link: %v, %v", entries, err)
	}
}
