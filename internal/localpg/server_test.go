package localpg

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

func TestClusterInADirectoryKeepsItsData(t *testing.T) {
	parent := t.TempDir() // under root, this is closed to the server's user
	for _, statement := range []string{"CREATE TABLE kept AS SELECT 1", "SELECT FROM kept"} {
		server, err := Start(t.Context(), Options{Dir: filepath.Join(parent, "cluster")})
		if err != nil {
			t.Fatal(err)
		}
		defer os.RemoveAll(server.options.Dir)
		url, err := server.EnsureDatabase(t.Context(), "app", "shop")
		if err != nil {
			t.Fatal(err)
		}
		conn, err := pgx.Connect(t.Context(), url)
		if err != nil {
			t.Fatal(err)
		}
		if tag, err := conn.Exec(t.Context(), statement); err != nil || tag.RowsAffected() != 1 {
			t.Errorf("%s: %v, %v", statement, tag, err)
		}
		conn.Close(t.Context())
		if err := server.Close(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestTemporaryClusterLeavesNothing(t *testing.T) {
	server, err := Start(t.Context(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	server.Crash()
	if err := server.Resume(t.Context()); err != nil {
		t.Error(err)
	}
	if err := server.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(server.options.Dir); !os.IsNotExist(err) {
		t.Errorf("the directory is still there: %v", err)
	}
}

func TestAnInterruptedSearchDownloadsNothing(t *testing.T) {
	t.Setenv(VersionVariable, "99") // which install would refuse in other words
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Find(ctx); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestAClusterStartsAfterInterruptions(t *testing.T) {
	options := Options{Dir: filepath.Join(t.TempDir(), "cluster")}
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		defer cancel()
		for ; ctx.Err() == nil; time.Sleep(time.Millisecond) {
			for _, pattern := range []string{"*/PG_VERSION", "*/*/PG_VERSION"} {
				if begun, _ := filepath.Glob(filepath.Join(options.Dir, pattern)); len(begun) > 0 {
					return
				}
			}
		}
	}()
	if _, err := Start(ctx, options); !errors.Is(err, context.Canceled) {
		t.Fatalf("the interrupted start gave %v", err)
	}
	first, err := Start(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(first.options.Dir)

	// The next start comes while the first server is still up, and asks for a version that cannot read the cluster.
	t.Setenv(VersionVariable, "99")
	closed := make(chan error)
	time.AfterFunc(time.Second, func() { closed <- first.Close() })
	second, err := Start(t.Context(), options)
	if err = errors.Join(err, <-closed); err != nil {
		t.Fatal(err)
	}
	if err := second.Close(); err != nil {
		t.Error(err)
	}
}
