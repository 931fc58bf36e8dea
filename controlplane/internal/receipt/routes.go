// Package receipt takes workers' reports, checks and keeps their signed receipts, and gives them back for a replay.
package receipt

import (
	"context"
	"math"
	"net/http"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/dispatch"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/source"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
)

type handlers struct {
	store      *chain.Store
	dispatcher *dispatch.Dispatcher
}

// Routes are those of reports and receipts.
func Routes(store *chain.Store, dispatcher *dispatch.Dispatcher) []api.Route {
	h := handlers{store, dispatcher}
	return []api.Route{
		{Method: http.MethodPost, Path: wire.PathReport, Scope: api.Worker, Handle: h.report},
		{Method: http.MethodGet, Path: wire.PathReceipts, Scope: api.Worker, Handle: h.page},
		{Method: http.MethodGet, Path: "/v1/erasures/:id/receipts", Scope: api.ErasuresRead, Handle: h.ofRequest},
	}
}

func (h handlers) report(ctx context.Context, call *api.Call) error {
	var report wire.Report
	if err := call.DecodeFromWorker(&report, wire.MaxReportBytes); err != nil {
		return err
	}
	if len(report.Receipts) > wire.MaxBatch || len(report.Setbacks) > wire.MaxBatch {
		return api.Invalid("a report holds at most %d receipts and %[1]d setbacks", wire.MaxBatch)
	}
	keys, err := source.SigningKeys(ctx, h.store.Pool, call.Tenant, call.Source)
	if err != nil {
		return err
	}
	// Signatures are the dearest part of a report, so they are checked before the tenant is locked.
	claims := chain.Column(report.Receipts, func(envelope wire.Envelope) *claim { return examine(envelope, call.Source, keys) })
	err = erasure.Update(ctx, h.store, call.Tenant, func(set *erasure.Set) error {
		if err := accept(ctx, set, call.Source, claims); err != nil {
			return err
		}
		return h.dispatcher.SetBack(ctx, set, call.Source, report.Setbacks)
	})
	if err != nil {
		return err
	}
	return call.Reply(http.StatusOK, wire.Reported{Receipts: chain.Column(claims, func(c *claim) wire.Verdict { return c.verdict })})
}

// page runs in the ledger's order, which is commit order, so a reader that follows `next` misses nothing.
func (h handlers) page(ctx context.Context, call *api.Call) error {
	var after int64
	if call.QueryParam("after") != "" {
		query := call.Query("after")
		if after = query.Int("after", 0, 0, math.MaxInt64); query.Err() != nil {
			return query.Err()
		}
	}
	rows, _ := h.store.Pool.Query(ctx, `
		SELECT r.seq, r.journal_seq, r.receipt, r.signature, p.ciphertext, p.expires_at
		FROM control.receipts r
		LEFT JOIN LATERAL (SELECT * FROM control.replays WHERE source_id = $2 AND seq = r.seq LIMIT 1) p ON p.expires_at > now()
		WHERE r.tenant_id = $1 AND r.source_id = $2 AND r.seq > $3 ORDER BY r.seq LIMIT $4`, call.Tenant, call.Source, after, wire.MaxBatch+1)
	defer rows.Close()
	var page wire.ReceiptPage
	for size := 0; rows.Next(); {
		if len(page.Receipts) == wire.MaxBatch || size > wire.MaxReportBytes/4 {
			page.Next = strconv.FormatInt(after, 10)
			break
		}
		var envelope wire.Envelope
		var until *time.Time
		if err := rows.Scan(&after, &envelope.Seq, (*[]byte)(&envelope.Signed.Receipt), &envelope.Signed.Signature, &envelope.Replay, &until); err != nil {
			return err
		}
		if until != nil {
			envelope.ReplayUntil = until.UTC()
		}
		page.Receipts = append(page.Receipts, envelope)
		size += len(envelope.Signed.Receipt) + len(envelope.Replay)
	}
	if rows.Close(); rows.Err() != nil {
		return rows.Err()
	}
	return call.Reply(http.StatusOK, page)
}

// Stored is an accepted receipt, with what it takes to check it.
type Stored struct {
	Event      int64  `json:"event"` // the ledger entry that records it
	SigningKey []byte `json:"signing_key"`
	KeyEvent   int64  `json:"-"` // the ledger entry that registered the key
	wire.SignedReceipt
}

// Of returns a request's receipts in the order of their acceptance.
func Of(ctx context.Context, db chain.Querier, tenant uid.ID, r *lifecycle.Request) ([]Stored, error) {
	rows, _ := db.Query(ctx, `
		SELECT r.seq, r.receipt, r.signature, k.signing, k.seq
		FROM control.receipts r,
		     LATERAL (SELECT signing, seq FROM control.source_keys WHERE source_id = r.source_id AND seq < r.seq ORDER BY seq DESC LIMIT 1) k
		WHERE r.tenant_id = $1 AND r.source_id = ANY($2) AND r.seq = ANY($3) ORDER BY r.seq`,
		tenant, chain.Column(r.Tasks, func(t *lifecycle.Task) uid.ID { return t.Source }), r.Events)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (stored Stored, err error) {
		err = row.Scan(&stored.Event, (*[]byte)(&stored.Receipt), &stored.Signature, &stored.SigningKey, &stored.KeyEvent)
		return stored, err
	})
}

func (h handlers) ofRequest(ctx context.Context, call *api.Call) error {
	r, err := erasure.Find(ctx, h.store.Pool, call)
	if err != nil {
		return err
	}
	receipts, err := Of(ctx, h.store.Pool, call.Tenant, r)
	if err != nil {
		return err
	}
	return call.Reply(http.StatusOK, struct {
		Receipts []Stored `json:"receipts"`
	}{receipts})
}

// ForgetReplays deletes replay data whose backup horizon has passed.
func ForgetReplays(ctx context.Context, store *chain.Store) error {
	return store.Purge(ctx, "control.replays", "expires_at <= now()")
}
