// Package certify issues Certificates of Erasure. They are not stored: each is made from the ledger when it is asked
// for, and so covers whatever has happened by then.
package certify

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"
	"github.com/labstack/echo/v4"
	"golang.org/x/mod/sumdb/note"

	"github.com/vilop/vilop/controlplane/internal/anchor"
	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/receipt"
	"github.com/vilop/vilop/controlplane/internal/tenant"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
	"github.com/vilop/vilop/ledger/certificate"
)

// Routes are those of certificates.
func Routes(store *chain.Store) []api.Route {
	serve := func(mediaType, extension string, file func(*Issued) ([]byte, error)) func(context.Context, *api.Call) error {
		return func(ctx context.Context, call *api.Call) error {
			r, err := erasure.Find(ctx, store.Pool, call)
			if err != nil {
				return err
			}
			issued, err := Issue(ctx, store, call.Tenant, r)
			if err != nil {
				return err
			}
			content, err := file(issued)
			if err != nil {
				return err
			}
			call.Response().Header().Set(echo.HeaderContentDisposition, fmt.Sprintf(`attachment; filename="certificate-%s.%s"`, r.ID, extension))
			return call.Blob(http.StatusOK, mediaType, content)
		}
	}
	return []api.Route{
		{Method: http.MethodGet, Path: "/v1/erasures/:id/certificate", Scope: api.ErasuresRead, Handle: serve(echo.MIMEApplicationJSON, "json", (*Issued).JSON)},
		{Method: http.MethodGet, Path: "/v1/erasures/:id/certificate.pdf", Scope: api.ErasuresRead, Handle: serve("application/pdf", "pdf", (*Issued).PDF)},
	}
}

// Issued is a certificate, ready to be signed in either form.
type Issued struct {
	*certificate.Certificate
	signer note.Signer
}

// JSON returns the signed certificate.
func (i *Issued) JSON() ([]byte, error) { return i.Sign(i.signer) }

// PDF returns the sealed pages, with the JSON attached.
func (i *Issued) PDF() ([]byte, error) {
	signed, err := i.JSON()
	if err != nil {
		return nil, err
	}
	file, err := render(i.Certificate, signed)
	if err != nil {
		return nil, err
	}
	return i.SealPDF(file, i.signer)
}

// Refusal returns the 409 problem for a state that has no certificate, and otherwise nil.
func Refusal(state lifecycle.State) error {
	switch {
	case state == lifecycle.Cancelled:
		return api.Conflict("cancelled", "the request was cancelled and nothing was erased, so it has no certificate")
	case state == lifecycle.Failed:
		return api.Conflict("failed", "the request has FAILED, so it has no certificate: see its reason, and retry it")
	case !state.Settled():
		return api.Conflict("not_settled", "the request is %s: it has a certificate once every source has finished", state)
	}
	return nil
}

// Issue certifies a settled request. It checks the evidence as a verifier would, and so signs nothing that the ledger
// and the workers' receipts do not bear out.
func Issue(ctx context.Context, store *chain.Store, owner uid.ID, r *lifecycle.Request) (*Issued, error) {
	if err := Refusal(r.State); err != nil {
		return nil, err
	}
	// The request was read first, so this checkpoint covers all its events.
	checkpoint, err := store.Checkpoint(ctx, owner)
	if err != nil {
		return nil, err
	}
	signer, key, err := store.Signer(ctx, owner)
	if err != nil {
		return nil, err
	}
	// The same note as the stored one, unless the key has been rotated since a moment ago.
	signed, err := note.Sign(&note.Note{Text: checkpoint.Text()}, signer)
	if err != nil {
		return nil, err
	}
	entries, omitted, err := gather(ctx, store, owner, r, checkpoint.Size)
	if err != nil {
		return nil, err
	}
	c, err := certificate.Derive(certificate.Evidence{Checkpoint: string(signed), Entries: entries}, key)
	if err == nil && (c.RequestID != r.ID.String() || c.State != string(r.State) || len(c.Sources) != len(r.Tasks)) {
		err = fmt.Errorf("it has request %s as %s in %d sources", c.RequestID, c.State, len(c.Sources))
	}
	if err != nil {
		return nil, api.Errorf(http.StatusInternalServerError, wire.CodeLedgerRewritten, "the ledger does not bear out the stored request: %v", err)
	}
	c.Omitted = omitted
	if err := name(ctx, store.Pool, owner, c); err != nil {
		return nil, err
	}
	c.Title, c.Summary = summarise(c)
	c.Notes = notes(c)
	alarmed, err := disputed(ctx, store.Pool, owner)
	if err != nil {
		return nil, err
	}
	if alarmed {
		c.Notes = slices.Insert(c.Notes, 0, disputedNote)
	}
	return &Issued{c, signer}, nil
}

// disputed reports whether an anchor or a witness says that the ledger was rewritten. A source's workers share one
// alarm, so the one heard last speaks for all.
func disputed(ctx context.Context, db chain.Querier, owner uid.ID) (alarmed bool, err error) {
	anchors, err := anchor.Read(ctx, db, owner)
	if err != nil {
		return false, err
	}
	err = db.QueryRow(ctx, `
		SELECT EXISTS (
			SELECT FROM control.sources s WHERE tenant_id = $1 AND retired_at IS NULL
			AND (SELECT alarm FROM control.workers WHERE tenant_id = $1 AND source_id = s.id ORDER BY seen_at DESC LIMIT 1) <> '')`,
		owner).Scan(&alarmed)
	return alarmed || anchors.Status == anchor.Rewritten, err
}

// name fills in what the ledger does not hold.
func name(ctx context.Context, db chain.Querier, owner uid.ID, c *certificate.Certificate) error {
	t, err := tenant.Get(ctx, db, owner)
	if err != nil {
		return err
	}
	c.Organisation = t.Organisation
	rows, _ := db.Query(ctx, `
		SELECT id::text, name, retired_at AT TIME ZONE 'UTC', date_trunc('second', now() AT TIME ZONE 'UTC')
		FROM control.sources WHERE tenant_id = $1`, owner)
	var id, name string
	var retired *time.Time
	_, err = pgx.ForEachRow(rows, []any{&id, &name, &retired, &c.IssuedAt}, func() error {
		if i := slices.IndexFunc(c.Sources, func(s certificate.Source) bool { return s.ID == id }); i >= 0 {
			if c.Sources[i].Name = name; retired != nil {
				c.Sources[i].RetiredAt = *retired
			}
		}
		return nil
	})
	return err
}

// gather reads the evidence, with proofs against a checkpoint of some size.
func gather(ctx context.Context, store *chain.Store, owner uid.ID, r *lifecycle.Request, size int64) ([]certificate.Entry, map[ledger.Type]int, error) {
	receipts, err := receipt.Of(ctx, store.Pool, owner, r)
	if err != nil {
		return nil, nil, err
	}
	seqs, signed := slices.Clone(r.Events), map[int64]wire.SignedReceipt{}
	for _, stored := range receipts {
		seqs, signed[stored.Event] = append(seqs, stored.KeyEvent), stored.SignedReceipt
	}
	stored, err := store.Entries(ctx, owner, seqs)
	if err != nil {
		return nil, nil, err
	}
	var entries []certificate.Entry
	chosen := selection{omitted: map[ledger.Type]int{}}
	for _, entry := range slices.Backward(stored) {
		var event ledger.Event
		if err := json.Unmarshal(entry.Event, &event); err != nil {
			return nil, nil, fmt.Errorf("read a ledger entry: %w", err)
		}
		if !chosen.takes(event) {
			continue
		}
		proof, err := store.ProveInclusion(ctx, owner, event.Seq, size)
		if err != nil {
			return nil, nil, err
		}
		entries = append(entries, certificate.Entry{Entry: entry, Proof: proof, Receipt: signed[event.Seq].Receipt, Signature: signed[event.Seq].Signature})
	}
	slices.Reverse(entries)
	return entries, chosen.omitted, nil
}

// maxAttempts bounds the leases and setbacks in a certificate. A request that waits on a rate cap can have thousands.
const maxAttempts = 20

var (
	erasureReceipt = ledger.ReceiptType(string(wire.KindErasure))
	stepReceipt    = ledger.ReceiptType(string(wire.KindStep))
	noticeReceipt  = ledger.ReceiptType(string(wire.KindNotice))
	shredReceipt   = ledger.ReceiptType(string(wire.KindShred))
	cleanupReceipt = ledger.ReceiptType(string(wire.KindCleanup))
	vaultOpened    = ledger.ReceiptType(string(wire.KindVaultOpened))
)

// selection chooses among a request's events, newest first. Whatever holds free text, such as the reason for opening
// the vault or the error of a step, is only counted: a certificate is handed to strangers.
type selection struct {
	attempts int
	omitted  map[ledger.Type]int
}

func (s *selection) takes(event ledger.Event) (taken bool) {
	switch event.Type {
	case ledger.ErasureLeased, ledger.ErasureSetBack:
		s.attempts++
		taken = s.attempts <= maxAttempts
	case stepReceipt:
		taken = event.Code != string(wire.SetbackError)
	case ledger.SourceKeysRegistered, erasureReceipt, noticeReceipt, shredReceipt, cleanupReceipt:
		taken = true
	default:
		taken = strings.HasPrefix(string(event.Type), "erasure.")
	}
	if !taken {
		s.omitted[event.Type]++
	}
	return taken
}
