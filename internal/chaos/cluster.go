package main

import (
	"context"
	"errors"
	"os"
	"syscall"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/internal/localpg"
)

// cluster is a PostgreSQL server with one database of Vilop's or the shop's.
type cluster struct {
	*localpg.Server
	url, admin string
}

// newCluster leaves fsync off: only processes crash here, and what they wrote survives in the kernel either way.
func newCluster(ctx context.Context) (*cluster, error) {
	server, err := localpg.Start(ctx, localpg.Options{})
	if err != nil {
		return nil, err
	}
	c := &cluster{Server: server, admin: server.URL(localpg.Superuser, "postgres")}
	if c.url, err = server.EnsureDatabase(ctx, "app", "main"); err == nil {
		err = execute(ctx, c.admin, "CREATE UNLOGGED TABLE canary ()")
	}
	if err != nil {
		return nil, errors.Join(err, server.Close())
	}
	return c, nil
}

// loosen makes a crash lose recent commits, unless their transaction asked to be durable.
func (c *cluster) loosen(ctx context.Context) error {
	return execute(ctx, c.admin, "ALTER SYSTEM SET synchronous_commit = off", "ALTER SYSTEM SET wal_writer_delay = '10s'",
		"CHECKPOINT", "SELECT pg_reload_conf()")
}

// doom stops the server's WAL writer, as a slow disk would, and returns the function that crashes the server. A commit
// from now on is lost then, unless it or a later one waited for the log.
func (c *cluster) doom(ctx context.Context) (crash func(), err error) {
	pid, err := connected(ctx, c.admin, func(conn *pgx.Conn) (pid int, err error) {
		if _, err = conn.Exec(ctx, "INSERT INTO canary DEFAULT VALUES"); err == nil {
			err = persist(ctx, func() error {
				return conn.QueryRow(ctx, "SELECT pid FROM pg_stat_activity WHERE backend_type = 'walwriter'").Scan(&pid)
			})
		}
		return pid, err
	})
	if err != nil {
		return nil, err
	}
	writer, err := os.FindProcess(pid)
	if err != nil {
		return nil, err
	}
	return func() {
		_ = writer.Kill() // fails only if it has ended already
		c.Crash()
	}, writer.Signal(syscall.SIGSTOP)
}

// recover fails unless the server had crashed: nothing else empties an unlogged table.
func (c *cluster) recover(ctx context.Context) error {
	if err := persist(ctx, func() error { return c.Resume(ctx) }); err != nil {
		return err
	}
	return execute(ctx, c.admin, "DO $$ BEGIN ASSERT NOT EXISTS (SELECT FROM canary), 'the server did not crash'; END $$")
}

func connected[T any](ctx context.Context, url string, use func(*pgx.Conn) (T, error)) (result T, err error) {
	conn, err := pgx.Connect(ctx, url+"&synchronous_commit=on")
	if err != nil {
		return result, err
	}
	defer conn.Close(ctx)
	return use(conn)
}

// execute runs each script by itself.
func execute(ctx context.Context, url string, scripts ...string) error {
	_, err := connected(ctx, url, func(conn *pgx.Conn) (_ struct{}, err error) {
		for i := 0; err == nil && i < len(scripts); i++ {
			_, err = conn.Exec(ctx, scripts[i])
		}
		return struct{}{}, err
	})
	return err
}

// count runs a query for one number on the shop, whenever that is up.
func (r *rig) count(ctx context.Context, query string) (n int, err error) {
	err = persist(ctx, func() (err error) {
		n, err = connected(ctx, r.app.url, func(conn *pgx.Conn) (n int, err error) {
			err = conn.QueryRow(ctx, query).Scan(&n)
			return n, err
		})
		return err
	})
	return n, err
}
