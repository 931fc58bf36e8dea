// Package migrate brings one of Vilop's schemas up to date, River's tables included.
package migrate

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"
)

// ErrBehind means that a schema needs migrations which this binary has.
var ErrBehind = errors.New("run `vilop migrate`")

// Schema is a set of goose migrations.
type Schema struct {
	// Name is the PostgreSQL schema that holds the version table and River's tables. It is created if missing.
	Name string
	// Files holds the numbered .sql files at its root.
	Files fs.FS
	// River adds the job queue's tables.
	River bool
}

// Up applies what is missing. Several processes may call it at once, also through a transaction pooler. It changes
// nothing, and needs no right to, when the schema is current. The pool must allow two connections.
func (s Schema) Up(ctx context.Context, pool *pgxpool.Pool) error {
	for {
		if err := s.Check(ctx, pool); !errors.Is(err, ErrBehind) {
			return err
		}
		if locked, err := s.tryApply(ctx, pool); locked || err != nil {
			return err
		}
		// Waiting in the database would keep a pooler's connection, which the process that has the lock may need.
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(100 * time.Millisecond):
		}
	}
}

func (s Schema) tryApply(ctx context.Context, pool *pgxpool.Pool) (locked bool, err error) {
	// A transaction that only holds the lock: a session lock would be lost behind a pooler.
	err = pgx.BeginFunc(ctx, pool, func(lock pgx.Tx) error {
		key := fnv.New32a()
		key.Write([]byte("vilop migrate " + s.Name))
		if err := lock.QueryRow(ctx, "SELECT pg_try_advisory_xact_lock($1)", int64(key.Sum32())).Scan(&locked); err != nil || !locked {
			return err
		}
		if err := s.apply(ctx, pool); err != nil {
			return fmt.Errorf("migrate schema %s: %w", s.Name, err)
		}
		return nil
	})
	return locked, err
}

func (s Schema) apply(ctx context.Context, pool *pgxpool.Pool) error {
	// CREATE SCHEMA IF NOT EXISTS would need a right on the database even when an administrator has made the schema.
	found, err := pool.Exec(ctx, "SELECT FROM pg_namespace WHERE nspname = $1", s.Name)
	if err == nil && found.RowsAffected() == 0 {
		_, err = pool.Exec(ctx, "CREATE SCHEMA "+pgx.Identifier{s.Name}.Sanitize())
	}
	if err != nil {
		return err
	}
	if s.River {
		migrator, err := s.riverMigrator(pool)
		if err != nil {
			return err
		}
		if _, err := migrator.Migrate(ctx, rivermigrate.DirectionUp, nil); err != nil {
			return err
		}
	}
	provider, err := s.provider(pool)
	if err != nil {
		return err
	}
	defer provider.Close()
	_, err = provider.Up(ctx)
	return err
}

// Check returns nil if the schema is the one that this binary was built for, and an ErrBehind if it is older.
func (s Schema) Check(ctx context.Context, pool *pgxpool.Pool) error {
	provider, err := s.provider(pool)
	if err != nil {
		return err
	}
	defer provider.Close()
	sources := provider.ListSources()
	want := sources[len(sources)-1].Version

	var exists bool
	var have int64
	err = pool.QueryRow(ctx, "SELECT to_regclass($1) IS NOT NULL", s.versionTable()).Scan(&exists)
	if err == nil && exists {
		err = pool.QueryRow(ctx, "SELECT coalesce(max(version_id), 0) FROM "+s.versionTable()).Scan(&have)
	}
	switch {
	case err != nil:
		return fmt.Errorf("read the version of schema %s: %w", s.Name, err)
	case have > want:
		return fmt.Errorf("schema %s is at version %d, newer than this binary's %d: upgrade vilop", s.Name, have, want)
	case have < want:
		return fmt.Errorf("schema %s is at version %d and needs %d: %w", s.Name, have, want, ErrBehind)
	case s.River:
		return s.checkRiver(ctx, pool)
	}
	return nil
}

func (s Schema) checkRiver(ctx context.Context, pool *pgxpool.Pool) error {
	migrator, err := s.riverMigrator(pool)
	if err != nil {
		return err
	}
	result, err := migrator.Validate(ctx, nil)
	if err != nil {
		return fmt.Errorf("read the version of the job queue in schema %s: %w", s.Name, err)
	}
	if !result.OK {
		return fmt.Errorf("the job queue in schema %s is out of date: %w", s.Name, ErrBehind)
	}
	return nil
}

func (s Schema) versionTable() string { return s.Name + ".schema_version" }

func (s Schema) provider(pool *pgxpool.Pool) (*goose.Provider, error) {
	return goose.NewProvider(goose.DialectPostgres, stdlib.OpenDBFromPool(pool), s.Files,
		goose.WithTableName(s.versionTable()), goose.WithDisableGlobalRegistry(true))
}

func (s Schema) riverMigrator(pool *pgxpool.Pool) (*rivermigrate.Migrator[pgx.Tx], error) {
	return rivermigrate.New(riverpgxv5.New(pool), &rivermigrate.Config{Schema: s.Name, Logger: slog.New(slog.DiscardHandler)})
}
