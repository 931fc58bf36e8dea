package chain

import (
	"context"
	"encoding/hex"
	"net/http"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/labstack/echo/v4"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/ledger"
)

const (
	exportPage        = 2000 // entries
	exportPageTimeout = time.Minute
)

// export streams a page at a time, so that a slow reader holds neither a connection nor a snapshot.
func (s *Store) export(ctx context.Context, call *api.Call) error {
	size, err := s.size(ctx, call)
	if err != nil {
		return err
	}
	query := call.Query("after", "size")
	size = query.Int("size", size, 0, size)
	after := query.Int("after", 0, 0, size)
	if err := query.Err(); err != nil {
		return err
	}
	response := call.Response()
	response.Header().Set(echo.HeaderContentType, "application/x-ndjson")
	control := http.NewResponseController(response)
	defer control.SetWriteDeadline(time.Time{}) //nolint:errcheck // a closed connection needs no deadline

	var page []byte
	for ; after < size; after += exportPage {
		// The page starts one entry early, for that entry's hash.
		rows, _ := s.Pool.Query(ctx, `
			SELECT seq, event, hash FROM control.ledger_events WHERE tenant_id = $1 AND seq BETWEEN $2 AND $3 ORDER BY seq`,
			call.Tenant, after, min(after+exportPage, size))
		var seq int64
		var event, hash pgtype.DriverBytes
		var prev ledger.Hash
		page = page[:0]
		_, err := pgx.ForEachRow(rows, []any{&seq, &event, &hash}, func() error {
			if seq > after {
				page = appendLine(page, event, prev[:], hash)
			}
			copy(prev[:], hash)
			return nil
		})
		if err == nil {
			err = control.SetWriteDeadline(time.Now().Add(exportPageTimeout))
		}
		if err == nil {
			_, err = response.Write(page)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// appendLine copies the event as it is stored, valid or not: judging it is the verifier's job.
func appendLine(page, event, prev, hash []byte) []byte {
	page = append(append(page, `{"event":`...), event...)
	page = hex.AppendEncode(append(page, `,"prev":"`...), prev)
	page = hex.AppendEncode(append(page, `","hash":"`...), hash)
	return append(page, "\"}\n"...)
}
