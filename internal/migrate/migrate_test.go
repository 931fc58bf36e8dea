package migrate

import (
	"errors"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/sync/errgroup"

	"github.com/vilop/vilop/internal/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestUpIsSafeTogetherAndRefusesANewerSchema(t *testing.T) {
	db := pgtest.New(t)
	first := &fstest.MapFile{Data: []byte("-- +goose Up\nCREATE TABLE own.runs AS SELECT 1 AS n;")}
	second := &fstest.MapFile{Data: []byte("-- +goose Up\nINSERT INTO own.runs VALUES (2);")}
	older := Schema{Name: "own", River: true, Files: fstest.MapFS{"001_a.sql": first}}
	newer := Schema{Name: "own", River: true, Files: fstest.MapFS{"001_a.sql": first, "002_b.sql": second}}

	if err := newer.Check(t.Context(), db.Pool); !errors.Is(err, ErrBehind) {
		t.Fatalf("an empty database gave %v", err)
	}
	var group errgroup.Group
	for range 4 {
		group.Go(func() error { return newer.Up(t.Context(), db.Pool) })
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	db.Want("SELECT n FROM own.runs ORDER BY n", "1\n2")
	db.Want("SELECT count(*) FROM own.river_job", "0")
	if err := older.Up(t.Context(), db.Pool); err == nil || !strings.Contains(err.Error(), "upgrade vilop") {
		t.Errorf("an older binary gave %v", err)
	}
}
