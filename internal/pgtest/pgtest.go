// Package pgtest hands each test a database of its own on a real PostgreSQL server.
//
// A package that uses it declares
//
//	func TestMain(m *testing.M) { pgtest.Main(m) }
package pgtest

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"go.uber.org/goleak"

	"github.com/vilop/vilop/internal/localpg"
)

// Owner is the ordinary role that owns every test database.
const Owner = "app"

var (
	mu      sync.Mutex
	server  *localpg.Server
	created int
)

// Main runs a package's tests, stops the server if one was started, and fails the run if goroutines are left.
func Main(m *testing.M, leaks ...goleak.Option) {
	code := m.Run()
	var err error
	if server != nil {
		err = server.Close()
	}
	if err == nil && code == 0 {
		err = goleak.Find(leaks...)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		code = 1
	}
	os.Exit(code)
}

// DB is a test's database.
type DB struct {
	*pgxpool.Pool
	Name   string
	URL    string
	Server *localpg.Server
	t      testing.TB
}

// New creates a database, runs the scripts in it as Owner, and drops it when the test ends.
func New(t testing.TB, scripts ...string) *DB {
	t.Helper()
	name, url, err := create()
	if err != nil {
		t.Fatal(err)
	}
	db := &DB{Name: name, Server: server, t: t}
	t.Cleanup(func() { db.admin("postgres", "DROP DATABASE "+name+" WITH (FORCE)") })
	db.connect(url)
	for _, script := range scripts {
		db.Run(script)
	}
	return db
}

func create() (name, url string, err error) {
	mu.Lock()
	defer mu.Unlock()
	if server == nil {
		if server, err = localpg.Start(context.Background(), localpg.Options{}); err != nil {
			return "", "", err
		}
	}
	created++
	name = fmt.Sprintf("test%d", created)
	url, err = server.EnsureDatabase(context.Background(), Owner, name)
	return name, url, err
}

func (db *DB) connect(url string) {
	db.t.Helper()
	pool, err := pgxpool.New(context.Background(), url+"&pool_max_conns=16")
	if err != nil {
		db.t.Fatal(err)
	}
	db.t.Cleanup(pool.Close)
	db.Pool, db.URL = pool, url
}

// Clone copies the database as it is. Nothing but db itself may be connected to it.
func (db *DB) Clone() *DB {
	db.t.Helper()
	clone := New(db.t)
	db.Reset()
	clone.admin("postgres", "DROP DATABASE "+clone.Name)
	clone.admin("postgres", "CREATE DATABASE "+clone.Name+" OWNER "+Owner+" TEMPLATE "+db.Name)
	return clone
}

// As returns the same database as seen by another ordinary role, which starts with no grants there.
func (db *DB) As(role string) *DB {
	db.t.Helper()
	mu.Lock()
	err := db.Server.EnsureRole(context.Background(), role)
	mu.Unlock()
	if err != nil {
		db.t.Fatal(err)
	}
	other := &DB{Name: db.Name, Server: db.Server, t: db.t}
	other.connect(db.Server.URL(role, db.Name))
	return other
}

// Run executes SQL, which may be several statements if it has no arguments.
func (db *DB) Run(sql string, args ...any) {
	db.t.Helper()
	if _, err := db.Exec(context.Background(), sql, args...); err != nil {
		db.t.Fatalf("%v\n%s", err, sql)
	}
}

// RunAsSuperuser executes SQL that an ordinary role may not.
func (db *DB) RunAsSuperuser(sql string) {
	db.t.Helper()
	db.admin(db.Name, sql)
}

func (db *DB) admin(database, sql string) {
	db.t.Helper()
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, db.Server.URL(localpg.Superuser, database))
	if err != nil {
		db.t.Fatal(err)
	}
	defer conn.Close(ctx)
	if _, err := conn.Exec(ctx, sql); err != nil {
		db.t.Fatalf("%v\n%s", err, sql)
	}
}

// Text returns a query's answer with a line for each row and "|" between columns. NULL is empty.
func (db *DB) Text(sql string, args ...any) string {
	db.t.Helper()
	rows, _ := db.Query(context.Background(), sql, append([]any{pgx.QueryExecModeSimpleProtocol}, args...)...)
	lines, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (string, error) {
		var cells []string
		for _, cell := range row.RawValues() {
			cells = append(cells, string(cell))
		}
		return strings.Join(cells, "|"), nil
	})
	if err != nil {
		db.t.Fatalf("%v\n%s", err, sql)
	}
	return strings.Join(lines, "\n")
}

// Want fails the test unless the query's Text is want.
func (db *DB) Want(sql, want string) {
	db.t.Helper()
	if got := db.Text(sql); got != want {
		db.t.Errorf("%s\n got: %s\nwant: %s", sql, got, want)
	}
}

// Dump returns every row of every table and materialized view, a line each and sorted, as `schema.table (values)`.
func (db *DB) Dump() string {
	db.t.Helper()
	union := db.Text(`
		SELECT string_agg(format('SELECT %L || '' '' || ROW(t.*)::text AS line FROM ONLY %I.%I t',
		                         nspname || '.' || relname, nspname, relname), ' UNION ALL ')
		FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
		WHERE relkind IN ('r', 'm') AND relispopulated AND nspname !~ '^(pg_|information_schema)'`)
	if union == "" {
		return ""
	}
	return db.Text("SELECT line FROM (" + union + ") lines ORDER BY line")
}

// Eventually waits for a condition. Its deadline is generous because it guards against a hang, and measures nothing.
func Eventually(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(90 * time.Second); !condition(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}
