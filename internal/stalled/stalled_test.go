package stalled

import (
	"context"
	"log/slog"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/internal/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestOnlyAStalledCopyIntoTheSchemaIsEnded(t *testing.T) {
	db := pgtest.New(t, "CREATE SCHEMA ours; CREATE TABLE ours.rows (n int); CREATE TABLE theirs (n int)")
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer cancel()
	for _, table := range []pgx.Identifier{{"ours", "rows"}, {"public", "theirs"}} {
		running.Go(func() {
			_, _ = db.CopyFrom(ctx, table, []string{"n"}, pgx.CopyFromFunc(func() ([]any, error) { <-ctx.Done(); return nil, ctx.Err() }))
		})
	}
	const copying = `SELECT string_agg(split_part(query, '"', 2), ' ' ORDER BY query) FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'copy%'`
	pgtest.Eventually(t, "both to wait", func() bool { return db.Text(copying) == "ours public" })
	running.Go(func() { Watch(ctx, db.Pool, "ours", Limit(100*time.Millisecond), slog.New(slog.DiscardHandler)) })
	pgtest.Eventually(t, "ours alone to be ended", func() bool { return db.Text(copying) == "public" })
}
