package localpg

import (
	"os"
	"path/filepath"
	"testing"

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
