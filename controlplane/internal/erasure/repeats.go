package erasure

import (
	"bytes"
	"context"
	"fmt"
	"net/http"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

const (
	purposeIdempotencyKey secret.Purpose = "idempotency key"
	purposeOrder          secret.Purpose = "order"
)

// repeats is what earlier orders with a group's idempotency keys did.
type repeats struct {
	set   *Set
	known map[secret.Digest]precedent
}

type precedent struct {
	fingerprint []byte
	requests    []uid.ID
}

func loadRepeats(ctx context.Context, set *Set, group []*ticket) (*repeats, error) {
	p := &repeats{set: set, known: map[secret.Digest]precedent{}}
	var keys [][]byte
	for _, t := range group {
		if t.IdempotencyKey != "" {
			key := p.key(t.Order)
			keys = append(keys, key[:])
		}
	}
	if keys == nil {
		return p, nil
	}
	rows, _ := set.Query(ctx, `
		SELECT key, fingerprint, erasure_ids FROM control.idempotency_keys WHERE key = ANY($2) AND tenant_id = $1`,
		set.Tenant, keys)
	var key []byte
	var first precedent
	var ids []uid.ID
	_, err := pgx.ForEachRow(rows, []any{&key, &first.fingerprint, &first.requests}, func() error {
		p.known[secret.Digest(key)] = first
		ids = append(ids, first.requests...)
		return nil
	})
	if err == nil {
		_, err = set.Load(ctx, ids)
	}
	return p, err
}

func (p *repeats) key(order Order) secret.Digest {
	return p.set.Keys.Digest(purposeIdempotencyKey, order.IdempotencyKey)
}

// fingerprint covers what the order means, not how it was spelt. It outlives the request's identifiers, so it is salted
// with the idempotency key, which only the caller keeps.
func (p *repeats) fingerprint(order Order, subjects []secret.Digest) []byte {
	cooldown := int64(-1)
	if order.Cooldown != nil {
		cooldown = int64(*order.Cooldown)
	}
	meaning := fmt.Appendf(nil, "%x %x %t %d ", order.IdempotencyKey, order.Reference, order.Shadow, cooldown)
	for _, subject := range subjects {
		meaning = append(meaning, subject[:]...)
	}
	digest := p.set.Keys.Digest(purposeOrder, string(meaning))
	return digest[:]
}

// recall returns the first order's requests as they are now, or nil if this is the first.
func (p *repeats) recall(order Order, subjects []secret.Digest) (accepted []Accepted, err error) {
	if order.IdempotencyKey == "" {
		return accepted, nil
	}
	first, repeated := p.known[p.key(order)]
	if repeated && !bytes.Equal(first.fingerprint, p.fingerprint(order, subjects)) {
		return nil, api.Errorf(http.StatusUnprocessableEntity, "idempotency_key_reused", "this Idempotency-Key was first used with another body")
	}
	for _, id := range first.requests {
		accepted = append(accepted, accept(p.set.Get(id), true))
	}
	return accepted, nil
}

func (p *repeats) remember(order Order, subjects []secret.Digest, accepted []Accepted) {
	if order.IdempotencyKey == "" {
		return
	}
	key := p.key(order)
	first := precedent{p.fingerprint(order, subjects), chain.Column(accepted, func(a Accepted) uid.ID { return a.ID })}
	p.known[key] = first
	p.set.Queue("INSERT INTO control.idempotency_keys (key, tenant_id, fingerprint, erasure_ids, created_at) VALUES ($1, $2, $3, $4, $5)",
		key[:], p.set.Tenant, first.fingerprint, first.requests, p.set.Now)
}

// ForgetIdempotencyKeys removes the keys that are over 30 days old.
func ForgetIdempotencyKeys(ctx context.Context, store *chain.Store) error {
	return store.Purge(ctx, "control.idempotency_keys", "created_at < now() - interval '30 days'")
}
