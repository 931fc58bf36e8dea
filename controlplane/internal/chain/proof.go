package chain

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
	"golang.org/x/mod/sumdb/tlog"

	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/ledger"
)

// ProveInclusion proves that entry seq is among the first size.
func (s *Store) ProveInclusion(ctx context.Context, tenant uid.ID, seq, size int64) ([][]byte, error) {
	proof, err := tlog.ProveRecord(size, seq-1, s.nodes(ctx, tenant))
	return Column(proof, func(node tlog.Hash) []byte { return node[:] }), err
}

// ProveConsistency proves that the first newer entries extend the first older. The proof is empty unless 0 < older < newer.
func (s *Store) ProveConsistency(ctx context.Context, tenant uid.ID, older, newer int64) ([][]byte, error) {
	if older <= 0 || older >= newer {
		return nil, nil
	}
	proof, err := tlog.ProveTree(newer, older, s.nodes(ctx, tenant))
	return Column(proof, func(node tlog.Hash) []byte { return node[:] }), err
}

// nodes reads the log n tree nodes of a proof in one query. A node is stored with the last entry beneath it.
func (s *Store) nodes(ctx context.Context, tenant uid.ID) tlog.HashReaderFunc {
	return func(indexes []int64) ([]tlog.Hash, error) {
		seqs, levels := make([]int64, len(indexes)), make([]int, len(indexes))
		for i, index := range indexes {
			level, n := tlog.SplitStoredHashIndex(index)
			seqs[i], levels[i] = (n+1)<<level, level
		}
		rows, _ := s.Pool.Query(ctx, `
			SELECT (SELECT CASE level WHEN 0 THEN hash ELSE substr(nodes, 32 * level - 31, 32) END
			        FROM control.ledger_events WHERE tenant_id = $1 AND seq = wanted.seq)
			FROM unnest($2::bigint[], $3::int[]) WITH ORDINALITY AS wanted (seq, level, n) ORDER BY n`, tenant, seqs, levels)
		stored, err := pgx.CollectRows(rows, pgx.RowTo[[]byte])
		if err != nil {
			return nil, fmt.Errorf("read the ledger's tree: %w", err)
		}
		hashes := make([]tlog.Hash, len(stored))
		for i, node := range stored {
			switch {
			case len(node) != tlog.HashSize:
				return nil, rewritten(fmt.Errorf("entry %d is missing or damaged", seqs[i]))
			case levels[i] == 0:
				hashes[i] = tlog.RecordHash(node)
			default:
				hashes[i] = tlog.Hash(node)
			}
		}
		return hashes, nil
	}
}

// Entries reads some of a tenant's entries, in order. Those that do not exist are left out.
func (s *Store) Entries(ctx context.Context, tenant uid.ID, seqs []int64) ([]ledger.Entry, error) {
	rows, _ := s.Pool.Query(ctx, `
		SELECT event, hash, (SELECT hash FROM control.ledger_events WHERE tenant_id = $1 AND seq = e.seq - 1)
		FROM control.ledger_events e WHERE tenant_id = $1 AND seq = ANY($2) ORDER BY seq`, tenant, seqs)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (ledger.Entry, error) {
		var event, hash, prev []byte
		err := row.Scan(&event, &hash, &prev)
		entry := ledger.Entry{Event: event}
		copy(entry.Hash[:], hash)
		copy(entry.Prev[:], prev)
		return entry, err
	})
}
