package controlplane

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/vilop/vilop/internal/migrate"
)

//go:embed migrations/*.sql
var migrations embed.FS

var schema = func() migrate.Schema {
	files, _ := fs.Sub(migrations, "migrations") // fails only for a malformed name
	return migrate.Schema{Name: "control", Files: files, River: true}
}()

// Migrate creates or updates the schema `control`. Several processes may call it at once.
func Migrate(ctx context.Context, pool *pgxpool.Pool) error { return schema.Up(ctx, pool) }

// Grant gives an existing role what a Server needs and no more: it can add to the evidence, but neither change it nor
// drop the triggers that guard it. Call it as the schema's owner, after every Migrate.
func Grant(ctx context.Context, pool *pgxpool.Pool, role string) error {
	err := pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error {
		var owner bool
		var appendOnly string
		err := tx.QueryRow(ctx, `
			SELECT bool_or(pg_has_role($1::name, relowner, 'MEMBER')), string_agg(format('control.%I', relname), ', ')
			FROM pg_trigger JOIN pg_class c ON c.oid = tgrelid
			WHERE tgfoid = 'control.refuse_change'::regproc AND tgname <> 'keep_keys'`, role).Scan(&owner, &appendOnly)
		if err != nil {
			return err
		}
		if owner {
			return errors.New("it can act as the tables' owner, so no grant would limit it")
		}
		_, err = tx.Exec(ctx, fmt.Sprintf(`
			GRANT USAGE ON SCHEMA control TO %[1]s;
			GRANT USAGE ON ALL SEQUENCES IN SCHEMA control TO %[1]s;
			GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA control TO %[1]s;
			REVOKE UPDATE, DELETE, TRUNCATE ON %[2]s FROM %[1]s;
			REVOKE INSERT, UPDATE, DELETE ON control.schema_version, control.river_migration FROM %[1]s`,
			pgx.Identifier{role}.Sanitize(), appendOnly))
		return err
	})
	if err != nil {
		return fmt.Errorf("grant to role %s: %w", role, err)
	}
	return nil
}
