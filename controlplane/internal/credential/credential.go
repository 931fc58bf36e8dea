// Package credential issues and checks API keys and worker credentials. Only a token's SHA-256 is stored: a token has
// 256 random bits, so a slow hash would add nothing.
package credential

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/ledger"
)

// Credential is an API key, or with a Source a worker's credential.
type Credential struct {
	ID        uid.ID
	Source    uid.ID
	Name      string
	Scopes    []api.Scope
	CreatedAt time.Time
	ExpiresAt *time.Time
	Valid     bool
}

const valid = "(expires_at IS NULL OR expires_at > clock_timestamp())"

// Authenticator checks tokens against the database on every call, so a revocation takes effect at once everywhere.
func Authenticator(db chain.Querier) api.Authenticator {
	return func(ctx context.Context, token string) (api.Caller, bool, error) {
		var caller api.Caller
		hash := sha256.Sum256([]byte(token))
		err := db.QueryRow(ctx, "SELECT id, tenant_id, source_id, scopes FROM control.credentials WHERE token_hash = $1 AND "+valid,
			hash[:]).Scan(&caller.Credential, &caller.Tenant, &caller.Source, &caller.Scopes)
		if errors.Is(err, pgx.ErrNoRows) {
			return caller, false, nil
		}
		return caller, err == nil, err
	}
}

// List returns a tenant's credentials, oldest first, with those that are no longer valid.
func List(ctx context.Context, db chain.Querier, tenant uid.ID) ([]Credential, error) {
	rows, _ := db.Query(ctx, `
		SELECT id, source_id, name, scopes, created_at AT TIME ZONE 'UTC', expires_at AT TIME ZONE 'UTC', `+valid+`
		FROM control.credentials WHERE tenant_id = $1 ORDER BY created_at, id`, tenant)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Credential])
}

// IssueKey makes an API key. The token cannot be read again.
func IssueKey(tx *chain.Tx, name string, scopes []api.Scope, actor string) (Credential, string, error) {
	if err := api.CheckName("key", name); err != nil {
		return Credential{}, "", err
	}
	if len(scopes) == 0 || slices.ContainsFunc(scopes, func(s api.Scope) bool { return !slices.Contains(api.KeyScopes, s) }) {
		return Credential{}, "", api.Invalid("a key needs one or more of the scopes %s", strings.Join(Names(api.KeyScopes), ", "))
	}
	issued, token := issue(tx, Credential{Name: name, Scopes: slices.Compact(slices.Sorted(slices.Values(scopes)))}, actor)
	return issued, token, nil
}

// IssueForWorkers makes a credential for one source's workers.
func IssueForWorkers(tx *chain.Tx, name string, source uid.ID, actor string) (Credential, string, error) {
	if err := api.CheckName("key", name); err != nil {
		return Credential{}, "", err
	}
	issued, token := issue(tx, Credential{Name: name, Source: source, Scopes: []api.Scope{api.Worker}}, actor)
	return issued, token, nil
}

func issue(tx *chain.Tx, like Credential, actor string) (Credential, string) {
	c := Credential{ID: uid.New(), Source: like.Source, Name: like.Name, Scopes: like.Scopes, CreatedAt: tx.Now, Valid: true}
	// The prefixes let secret scanners, and people, tell what they have found.
	prefix := "vilop_key_"
	if !c.Source.IsZero() {
		prefix = "vilop_worker_"
	}
	random := make([]byte, 32)
	rand.Read(random)
	token := prefix + hex.EncodeToString(random)
	hash := sha256.Sum256([]byte(token))
	tx.Queue(`
		INSERT INTO control.credentials (id, tenant_id, source_id, name, scopes, token_hash, created_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7)`, c.ID, tx.Tenant, c.Source, c.Name, Names(c.Scopes), hash[:], tx.Now)
	tx.Append(ledger.Event{Type: ledger.CredentialCreated, Actor: actor, CredentialID: c.ID.String(), SourceID: c.Source.String(), Scopes: Names(c.Scopes)})
	return c, token
}

// Rotate replaces a credential with one of the same name and rights. The old one works for overlap more.
func Rotate(ctx context.Context, tx *chain.Tx, id uid.ID, overlap time.Duration, actor string) (Credential, string, error) {
	if overlap < 0 {
		return Credential{}, "", api.Invalid("the overlap cannot be negative")
	}
	old, err := find(ctx, tx, id)
	if err != nil {
		return Credential{}, "", err
	}
	if !old.Valid {
		return Credential{}, "", api.Conflict("revoked", "the key is revoked or expired: create a new one")
	}
	expire(tx, old, tx.Now.Add(overlap), actor)
	issued, token := issue(tx, old, actor)
	return issued, token, nil
}

// Revoke ends a credential now. Revoking it again changes nothing.
func Revoke(ctx context.Context, tx *chain.Tx, id uid.ID, actor string) error {
	c, err := find(ctx, tx, id)
	if err == nil {
		expire(tx, c, tx.Now, actor)
	}
	return err
}

// RevokeWorkers ends every credential of a source.
func RevokeWorkers(ctx context.Context, tx *chain.Tx, source uid.ID, actor string) error {
	all, err := List(ctx, tx, tx.Tenant)
	for _, c := range all {
		if c.Source == source {
			expire(tx, c, tx.Now, actor)
		}
	}
	return err
}

// expire never lengthens a credential's life.
func expire(tx *chain.Tx, c Credential, at time.Time, actor string) {
	if c.ExpiresAt == nil || c.ExpiresAt.After(at) {
		tx.Queue("UPDATE control.credentials SET expires_at = $3 WHERE tenant_id = $1 AND id = $2", tx.Tenant, c.ID, at)
		tx.Append(ledger.Event{Type: ledger.CredentialRevoked, Actor: actor, CredentialID: c.ID.String(), ExpiresAt: at})
	}
}

func find(ctx context.Context, tx *chain.Tx, id uid.ID) (Credential, error) {
	all, err := List(ctx, tx, tx.Tenant)
	if err != nil {
		return Credential{}, err
	}
	if i := slices.IndexFunc(all, func(c Credential) bool { return c.ID == id }); i >= 0 {
		return all[i], nil
	}
	return Credential{}, api.NotFound("key: `vilop key list` shows their ids")
}

// Names gives scopes as text.
func Names(scopes []api.Scope) []string {
	return chain.Column(scopes, func(s api.Scope) string { return string(s) })
}
