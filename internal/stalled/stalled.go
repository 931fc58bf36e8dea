// Package stalled frees the locks of a process that froze, or lost its host, in the middle of a COPY.
//
// No timeout of PostgreSQL's reaches a session that waits for COPY data: it is not idle, and it holds back cancels. So
// the processes that still live end it, as a role may with its own sessions. Its transaction rolls back.
package stalled

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
)

// Limit is how long a transaction may wait for a process that has stopped answering. It takes both Setting and Watch.
type Limit time.Duration

// Setting is an SQL expression that applies the limit between the statements of the present transaction.
func (l Limit) Setting() string {
	return fmt.Sprintf("set_config('idle_in_transaction_session_timeout', '%d', true)", time.Duration(l).Milliseconds())
}

// Watch ends, until ctx does, this role's sessions that are still waiting for rows to copy into a schema after limit.
func Watch(ctx context.Context, db *pgxpool.Pool, schema string, limit Limit, logger *slog.Logger) {
	for ticks := time.Tick(time.Duration(limit) / 4); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		}
		// A database that is away is reported elsewhere.
		ended, _ := db.Exec(ctx, `
			SELECT pg_terminate_backend(pid) FROM pg_catalog.pg_stat_activity
			WHERE usename = session_user AND datname = current_database() AND state = 'active' AND wait_event = 'ClientRead'
			  AND starts_with(query, 'copy "' || $1::text || '".') AND query_start < now() - $2::interval`, schema, time.Duration(limit))
		if ended.RowsAffected() > 0 {
			logger.WarnContext(ctx, "ended the database sessions of a process that had stopped answering", "sessions", ended.RowsAffected())
		}
	}
}
