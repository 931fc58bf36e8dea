// Package chain stores each tenant's ledger, and serves its exports, checkpoints and proofs.
//
// It also orders all writing. A change and its event commit together and the chain is serial, so every transaction
// that changes a tenant begins by locking the head of its chain. One lock, always taken first, cannot deadlock, and
// leaves no race between a cancel, a hold and a lease. Throughput comes from doing many things under it at once.
package chain

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river"

	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/stalled"
	"github.com/vilop/vilop/ledger"
)

// The actors that are not credentials.
const (
	Admin  = "admin"
	System = "system"
)

const (
	// byKey pins the planner to index lookups. The statements find rows by key, in tables that can grow a thousandfold
	// before they are next analysed.
	byKey = `SET LOCAL plan_cache_mode = force_custom_plan; SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off;
		SET LOCAL enable_hashjoin = off; SET LOCAL enable_mergejoin = off; SET LOCAL jit = off`
	// durable makes the commit wait for the disk on a server that is set not to. Otherwise a crash could take back what
	// a caller or a worker was told, and entries that a checkpoint covers. A stricter setting is left alone.
	durable   = "SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'"
	beginView = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; " + byKey
)

// FrozenAfter bounds how long a frozen process can keep a tenant locked.
const FrozenAfter = stalled.Limit(20 * time.Second)

var beginUpdate = "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT " + FrozenAfter.Setting() + "; " + durable + "; " + byKey

// Querier is a pool or a transaction.
type Querier interface {
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, sql string, args ...any) pgx.Row
}

// Store is the control plane's database: read through Pool, and write through Update.
type Store struct {
	Pool    *pgxpool.Pool
	Secrets *secret.Ring
	// Jobs only inserts.
	Jobs  *river.Client[pgx.Tx]
	turns sync.Map // uid.ID to chan struct{}
}

// Tx is a transaction that holds one tenant's lock.
type Tx struct {
	pgx.Tx
	Tenant uid.ID
	Keys   *secret.Keys
	// Now is the database's clock when the lock was won, and the time of every event of the transaction.
	Now time.Time

	tree    *ledger.Tree
	head    ledger.Hash
	entries []*entry
	inserts []insertion
	writes  pgx.Batch
	failure error
	queue   *river.Client[pgx.Tx]
	jobs    []river.InsertManyParams
}

// Update runs change under the tenant's lock, and commits unless it fails. change must use no other connection.
func (s *Store) Update(ctx context.Context, tenant uid.ID, change func(*Tx) error) error {
	keys, err := s.Secrets.For(ctx, tenant)
	if err != nil {
		return err
	}
	// Waiting here rather than in the database keeps one busy tenant from taking every connection.
	entry, _ := s.turns.LoadOrStore(tenant, make(chan struct{}, 1))
	turn := entry.(chan struct{})
	select {
	case turn <- struct{}{}:
		defer func() { <-turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	return pgx.BeginTxFunc(ctx, s.Pool, pgx.TxOptions{BeginQuery: beginUpdate}, func(tx pgx.Tx) error {
		return run(ctx, &Tx{Tx: tx, Tenant: tenant, Keys: keys, queue: s.Jobs}, change)
	})
}

// View runs several queries on one snapshot. It takes no lock.
func (s *Store) View(ctx context.Context, read func(pgx.Tx) error) error {
	return pgx.BeginTxFunc(ctx, s.Pool, pgx.TxOptions{BeginQuery: beginView}, read)
}

// Start begins the chain of a tenant whose row tx has just inserted. Its first event is first, with the ledger's key.
func Start(ctx context.Context, tx pgx.Tx, tenant uid.ID, keys *secret.Keys, first ledger.Event) error {
	_, err := tx.Exec(ctx, "INSERT INTO control.ledger_heads VALUES ($1, 0, $2, '')", tenant, make([]byte, len(ledger.Hash{})))
	if err != nil {
		return err
	}
	return run(ctx, &Tx{Tx: tx, Tenant: tenant, Keys: keys}, func(tx *Tx) error {
		_, err := tx.newKey(first)
		return err
	})
}

func run(ctx context.Context, tx *Tx, change func(*Tx) error) error {
	var size int64
	var head, edge []byte
	err := tx.QueryRow(ctx, `
		WITH head AS MATERIALIZED (SELECT size, hash, edge FROM control.ledger_heads WHERE tenant_id = $1 FOR UPDATE)
		SELECT size, hash, edge, clock_timestamp() FROM head`, tx.Tenant).Scan(&size, &head, &edge, &tx.Now)
	if err == nil {
		tx.tree, err = ledger.RestoreTree(size, edge)
	}
	if err != nil {
		return fmt.Errorf("lock the ledger: %w", err)
	}
	copy(tx.head[:], head)
	tx.Now = tx.Now.UTC()
	if err := change(tx); err != nil {
		return err
	}
	if tx.tree.Size() > size {
		tx.Queue("UPDATE control.ledger_heads SET size = $2, hash = $3, edge = $4 WHERE tenant_id = $1",
			tx.Tenant, tx.tree.Size(), tx.head[:], tx.tree.Edge())
	}
	return tx.Flush(ctx)
}

// Flush sends the events, rows, jobs and statements so far, and commits nothing. A large change calls it as it
// goes, so that they do not pile up in memory.
func (tx *Tx) Flush(ctx context.Context) error {
	if tx.failure != nil {
		return tx.failure
	}
	Insert(tx, "ledger_events", "tenant_id, seq, event, hash, nodes", tx.entries, func(e *entry) []any {
		return []any{[16]byte(tx.Tenant), e.seq, e.event, e.hash[:], e.nodes}
	})
	inserts, jobs, writes := tx.inserts, tx.jobs, tx.writes
	tx.entries, tx.inserts, tx.jobs, tx.writes = nil, nil, nil, pgx.Batch{}
	for _, insert := range inserts {
		if _, err := tx.CopyFrom(ctx, pgx.Identifier{"control", insert.table}, insert.columns, insert.rows); err != nil {
			return err
		}
	}
	if len(jobs) > 0 {
		if _, err := tx.queue.InsertManyTx(ctx, tx.Tx, jobs); err != nil {
			return fmt.Errorf("enqueue jobs: %w", err)
		}
	}
	if writes.Len() == 0 {
		return nil
	}
	return tx.SendBatch(ctx, &writes).Close()
}

// entry is a row of control.ledger_events.
type entry struct {
	seq          int64
	event, nodes []byte
	hash         ledger.Hash
}

// insertion is rows that wait for the next Flush.
type insertion struct {
	table   string
	columns []string
	rows    pgx.CopyFromSource
}

// Insert defers new rows of a table in the schema control to the next Flush or the commit, where they go ahead of all
// queued statements. They are streamed by COPY, which costs both sides less than arrays do. values is
// not called before the Flush.
func Insert[Row any](tx *Tx, table, columns string, rows []Row, values func(Row) []any) {
	if len(rows) > 0 {
		source := pgx.CopyFromSlice(len(rows), func(i int) ([]any, error) { return values(rows[i]), nil })
		tx.inserts = append(tx.inserts, insertion{table, strings.Split(columns, ", "), source})
	}
}

// Append adds an event, with its Seq and Time filled in, and returns that Seq.
func (tx *Tx) Append(event ledger.Event) int64 {
	event.Seq, event.Time = tx.tree.Size()+1, tx.Now
	canonical, err := event.Canonical()
	if err != nil {
		tx.failure = err
	}
	tx.head = ledger.Link(tx.head, canonical)
	tx.entries = append(tx.entries, &entry{event.Seq, canonical, tx.tree.Append(tx.head), tx.head})
	return event.Seq
}

// Queue defers a statement to the next Flush or the commit, where all of them run in order in one round trip.
// Queries before then do not see its effect.
func (tx *Tx) Queue(sql string, args ...any) { tx.writes.Queue(sql, args...) }

// Enqueue adds a River job, which exists only if the transaction commits. Its arguments are stored in the clear, so
// they hold ids and nothing about a person. options may be nil.
func (tx *Tx) Enqueue(args river.JobArgs, options *river.InsertOpts) {
	tx.jobs = append(tx.jobs, river.InsertManyParams{Args: args, InsertOpts: options})
}

// Column picks one value from each row, as an argument for unnest.
func Column[Row, Value any](rows []Row, pick func(Row) Value) []Value {
	values := make([]Value, len(rows))
	for i, row := range rows {
		values[i] = pick(row)
	}
	return values
}

// IDs runs a query whose only column is a UUID.
func IDs(ctx context.Context, db Querier, sql string, args ...any) ([]uid.ID, error) {
	rows, _ := db.Query(ctx, sql, args...)
	return pgx.CollectRows(rows, pgx.RowTo[uid.ID])
}

// Purge deletes a table's rows that meet an indexed condition, in short transactions. Both are SQL, never input.
func (s *Store) Purge(ctx context.Context, table, condition string) error {
	const chunk = 5000
	statement := fmt.Sprintf("DELETE FROM %s WHERE ctid = ANY(ARRAY(SELECT ctid FROM %[1]s WHERE %s LIMIT %d))", table, condition, chunk)
	for {
		deleted, err := s.Pool.Exec(ctx, statement)
		if err != nil || deleted.RowsAffected() < chunk {
			return err
		}
	}
}
