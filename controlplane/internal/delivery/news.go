// Package delivery tells webhook endpoints and integrations, its destinations, what became of requests.
//
// A delivery is a row, written with the change that it reports. A River job works through the due rows of one
// destination, and only one job has a destination's turn at a time. A destination therefore takes one of the queue's
// workers however many deliveries wait for it, and a batch of erasures costs one job, not one each.
package delivery

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

// Type says what happened.
type Type string

// What can become of a request.
const (
	HardDeleted Type = "USER_HARD_DELETED"
	Anonymized  Type = "USER_ANONYMIZED"
	Vaulted     Type = "USER_VAULTED"
	Shredded    Type = "USER_SHREDDED"
	NotFound    Type = "USER_NOT_FOUND"
	Cancelled   Type = "ERASURE_CANCELLED"
	Failed      Type = "ERASURE_FAILED"
	// Rehearsed is a request made in earnest that a worker only rehearsed.
	Rehearsed Type = "ERASURE_REHEARSED"
)

// Why a ticket's cancel event did not cancel. They go to that ticket alone.
const (
	CancelTooLate Type = "CANCEL_TOO_LATE"
	CancelShared  Type = "CANCEL_SHARED"
)

// Types lists what an endpoint can subscribe to.
var Types = []Type{HardDeleted, Anonymized, Vaulted, Shredded, NotFound, Cancelled, Failed, Rehearsed}

var typeOf = map[lifecycle.State]Type{
	lifecycle.HardDeleted: HardDeleted, lifecycle.Anonymized: Anonymized, lifecycle.Vaulted: Vaulted, lifecycle.NoticeSent: Vaulted,
	lifecycle.Shredded: Shredded, lifecycle.NotFound: NotFound, lifecycle.Cancelled: Cancelled, lifecycle.Failed: Failed,
	lifecycle.Rehearsed: Rehearsed,
}

// Done reports whether nothing is left to erase, and there is a certificate that says so.
func (t Type) Done() bool {
	return slices.Contains([]Type{HardDeleted, Anonymized, Vaulted, Shredded, NotFound}, t)
}

// News is one change of one request.
type News struct {
	Request uid.ID
	Type    Type
	State   lifecycle.State
	Seq     int64
	Left
}

// Left is what the steps beyond the database could not remove, though the request is done.
type Left struct {
	LockedObjects int64 `json:"locked_objects,omitzero"`
	UnclearLines  int64 `json:"unclear_log_lines,omitzero"`
}

func leftBy(r *lifecycle.Request) (left Left) {
	for _, task := range r.Tasks {
		for _, step := range task.Steps {
			if step.Result != nil {
				left.LockedObjects, left.UnclearLines = left.LockedObjects+step.Result.Retained, left.UnclearLines+step.Result.Unclear
			}
		}
	}
	return left
}

// NewsOf says whether a request's ledger event, which found it in the state before, is to be told.
func NewsOf(r *lifecycle.Request, before lifecycle.State, seq int64) (news News, told bool) {
	t := typeOf[r.State]
	return News{r.ID, t, r.State, seq, leftBy(r)}, t != "" && t != typeOf[before] && !r.Shadow
}

// addressed is news and where it goes.
type addressed struct {
	News
	destination, ticket uid.ID
}

// Announce queues news for the tenant's endpoints, and for the tickets of its requests. A tenant that has neither pays
// one index lookup.
func Announce(ctx context.Context, tx *chain.Tx, news []News) error {
	if len(news) == 0 {
		return nil
	}
	rows, _ := tx.Query(ctx, `
		SELECT id, kind, types FROM control.destinations
		WHERE tenant_id = $1 AND deleted_at IS NULL AND (disabled = '' OR kind = $2)`, tx.Tenant, Integration)
	var id uid.ID
	var kind Kind
	var types []Type
	var out []addressed
	ticketing := map[uid.ID]bool{}
	_, err := pgx.ForEachRow(rows, []any{&id, &kind, &types}, func() error {
		if kind == Integration {
			ticketing[id] = len(types) > 0
			return nil
		}
		for _, n := range news {
			if slices.Contains(types, n.Type) {
				out = append(out, addressed{News: n, destination: id})
			}
		}
		return nil
	})
	if err == nil && len(ticketing) > 0 {
		out, err = addTickets(ctx, tx, out, news, ticketing)
	}
	if err != nil {
		return err
	}
	return queue(ctx, tx, out)
}

// addTickets tells a ticket everything up to the end of its erasure. The shred, years later, is not its business.
func addTickets(ctx context.Context, tx *chain.Tx, out []addressed, news []News, ticketing map[uid.ID]bool) ([]addressed, error) {
	rows, _ := tx.Query(ctx, `
		SELECT id, destination_id, erasure_id FROM control.tickets WHERE erasure_id = ANY($2) AND tenant_id = $1 AND NOT resolved`,
		tx.Tenant, chain.Column(news, func(n News) uid.ID { return n.Request }))
	var found addressed
	waiting := map[uid.ID][]addressed{}
	_, err := pgx.ForEachRow(rows, []any{&found.ticket, &found.destination, &found.Request}, func() error {
		waiting[found.Request] = append(waiting[found.Request], found)
		return nil
	})
	if err == nil {
		err = addStranded(ctx, tx, news, waiting)
	}
	var resolved []uid.ID
	for _, n := range news {
		for _, to := range waiting[n.Request] {
			if to.News = n; ticketing[to.destination] {
				out = append(out, to)
			}
			if n.Type.Done() {
				resolved = append(resolved, to.ticket)
				delete(waiting, n.Request)
			}
		}
	}
	if resolved != nil {
		tx.Queue("UPDATE control.tickets SET resolved = true WHERE id = ANY($1)", resolved)
	}
	return out, err
}

// addStranded finds the tickets of failed requests whose subject another request has now erased. It must run before the
// requests are written: a row is then as it was before it settled, with the key of an email or phone still there.
func addStranded(ctx context.Context, tx *chain.Tx, news []News, waiting map[uid.ID][]addressed) error {
	done := slices.DeleteFunc(slices.Clone(news), func(n News) bool { return !n.Type.Done() })
	if len(done) == 0 {
		return nil
	}
	// OFFSET 0 keeps each lookup to its index.
	rows, _ := tx.Query(ctx, `
		SELECT t.id, t.destination_id, e.id, failed.id FROM unnest($2::uuid[]) AS done,
		LATERAL (SELECT id, state, subject_key FROM control.erasures WHERE id = done AND tenant_id = $1 OFFSET 0) e,
		LATERAL (SELECT id, state, tenant_id FROM control.erasures WHERE subject_key = e.subject_key OFFSET 0) failed,
		LATERAL (SELECT id, destination_id FROM control.tickets WHERE erasure_id = failed.id AND NOT resolved OFFSET 0) t
		WHERE e.state <> ALL($3) AND failed.tenant_id = $1 AND failed.state = $4 AND failed.id <> ALL($2)`,
		tx.Tenant, chain.Column(done, func(n News) uid.ID { return n.Request }), lifecycle.SettledStates, string(lifecycle.Failed))
	var found addressed
	var failed uid.ID
	_, err := pgx.ForEachRow(rows, []any{&found.ticket, &found.destination, &found.Request, &failed}, func() error {
		waiting[found.Request] = append(waiting[found.Request], found)
		tx.Queue("UPDATE control.deliveries SET status = 'superseded', since = $3 WHERE erasure_id = $1 AND ticket_id = $2 AND status = 'pending'",
			failed, found.ticket, tx.Now)
		return nil
	})
	return err
}

// Tell queues news for one ticket, unless it has had news of that type.
func Tell(ctx context.Context, tx *chain.Tx, integration, ticket uid.ID, news News) error {
	return queue(ctx, tx, []addressed{{news, integration, ticket}})
}

func queue(ctx context.Context, tx *chain.Tx, out []addressed) error {
	if out == nil {
		return nil
	}
	var destinations []uid.ID
	for _, a := range out {
		if !slices.Contains(destinations, a.destination) {
			destinations = append(destinations, a.destination)
		}
	}
	for chunk := range slices.Chunk(out, 5000) {
		// A conflict is a request that settled, had a step repeated, and settled the same way again.
		tx.Queue(`
			INSERT INTO control.deliveries (tenant_id, created_at, since, next_at, occasion, id, destination_id, ticket_id, erasure_id, type, state, seq,
			                                locked_objects, unclear_lines)
			SELECT $1, $2, $2, $2, CASE WHEN type = $3 THEN seq ELSE 0 END, n.*
			FROM unnest($4::uuid[], $5::uuid[], $6::uuid[], $7::uuid[], $8::text[], $9::text[], $10::bigint[], $11::bigint[], $12::bigint[])
			     AS n (id, d, t, e, type, state, seq, locked, unclear)
			ON CONFLICT DO NOTHING`, tx.Tenant, tx.Now, string(Failed),
			chain.Column(chunk, func(addressed) uid.ID { return uid.New() }),
			chain.Column(chunk, func(a addressed) uid.ID { return a.destination }),
			chain.Column(chunk, func(a addressed) uid.ID { return a.ticket }),
			chain.Column(chunk, func(a addressed) uid.ID { return a.Request }),
			chain.Column(chunk, func(a addressed) string { return string(a.Type) }),
			chain.Column(chunk, func(a addressed) string { return string(a.State) }),
			chain.Column(chunk, func(a addressed) int64 { return a.Seq }),
			chain.Column(chunk, func(a addressed) int64 { return a.LockedObjects }),
			chain.Column(chunk, func(a addressed) int64 { return a.UnclearLines }))
	}
	turns, err := offerTurns(ctx, tx, "id = ANY($2)", destinations)
	for _, t := range turns {
		tx.Enqueue(t, nil)
	}
	return err
}
