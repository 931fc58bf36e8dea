package courier

import (
	"context"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
)

const purpose secret.Purpose = "errand"

// Errand is one thing asked of one source.
type Errand struct {
	Source uid.ID
	Kind   wire.ErrandKind
	// About is the request, case or incident that it serves.
	About uid.ID
	// Body is the kind's type in package wire. It is stored encrypted, until the errand ends.
	Body any
	// Lifetime is how long workers have. After it the errand ends as Expired.
	Lifetime time.Duration
}

// Expired is the status of an errand that no worker ended in its lifetime. One may have done it all the same.
const Expired wire.ErrandStatus = "expired"

// Outcome is how an errand ended: done, refused or Expired.
type Outcome struct {
	ID, Source, About uid.ID
	Status            wire.ErrandStatus
	// Reason is the worker's, for a refusal, or that of the last failure before an expiry.
	Reason string
	// Body is what was asked, and Answer is set when it was done. An Answer is a worker's word, and may be malformed.
	Body, Answer jsontext.Value
}

// Handlers are called once for each errand of their kind, in the transaction that ends it. An error undoes that.
type Handlers map[wire.ErrandKind]func(context.Context, *erasure.Set, Outcome) error

// Send offers an errand from the commit on.
func Send(tx *chain.Tx, e Errand) (uid.ID, error) {
	body, err := json.Marshal(e.Body)
	if err != nil {
		return uid.ID{}, fmt.Errorf("encode a %s errand: %w", e.Kind, err)
	}
	id := uid.New()
	tx.Queue(`INSERT INTO control.errands (id, tenant_id, source_id, kind, about, body, not_before, expires_at) VALUES ($1, $2, $3, $4, $5, $6, $7, $8)`,
		id, tx.Tenant, e.Source, string(e.Kind), e.About, tx.Keys.Encrypt(purpose, id, body), tx.Now, tx.Now.Add(e.Lifetime))
	tx.Queue("SELECT pg_notify($1, $2)", erasure.WakeChannel, tx.Tenant.String())
	return id, nil
}

// Withdraw deletes the errands about something, without an Outcome. A worker that has one already may still do it.
func Withdraw(tx *chain.Tx, about uid.ID) {
	tx.Queue("DELETE FROM control.errands WHERE tenant_id = $1 AND about = $2", tx.Tenant, about)
}
