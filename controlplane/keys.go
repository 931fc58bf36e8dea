package controlplane

import (
	"context"
	"time"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/credential"
	"github.com/vilop/vilop/controlplane/internal/source"
	"github.com/vilop/vilop/controlplane/internal/tenant"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

// ScopeAll grants an API key every scope, also those of later releases.
const ScopeAll = string(api.All)

// Scopes lists what an API key can be given.
func Scopes() []string { return credential.Names(api.KeyScopes) }

// Key is an API key or a worker credential.
type Key struct {
	ID   string
	Name string
	// Token is the bearer token. It is set only when the key is made, and cannot be read again.
	Token     string
	Scopes    []string
	Source    string // the source's name, for a worker credential
	CreatedAt time.Time
	ExpiresAt time.Time // zero unless it was revoked or rotated
	Valid     bool
}

func exportKey(c credential.Credential, token string, sources map[uid.ID]string) Key {
	key := Key{
		ID: c.ID.String(), Name: c.Name, Token: token, Scopes: credential.Names(c.Scopes), Source: sources[c.Source],
		CreatedAt: c.CreatedAt, Valid: c.Valid,
	}
	if c.ExpiresAt != nil {
		key.ExpiresAt = *c.ExpiresAt
	}
	return key
}

// CreateAPIKey makes a key with some of Scopes. The name is a label, and need not be unique.
func (s *Server) CreateAPIKey(ctx context.Context, tenantName, name string, scopes ...string) (Key, error) {
	return s.issue(ctx, tenantName, func(tx *chain.Tx) (credential.Credential, string, error) {
		return credential.IssueKey(tx, name, chain.Column(scopes, func(scope string) api.Scope { return api.Scope(scope) }), chain.Admin)
	})
}

// CreateWorkerCredential makes a key that opens the worker routes of one source, and nothing else.
func (s *Server) CreateWorkerCredential(ctx context.Context, tenantName, sourceName, name string) (Key, error) {
	return s.issue(ctx, tenantName, func(tx *chain.Tx) (credential.Credential, string, error) {
		found, err := source.Named(ctx, tx, tx.Tenant, sourceName)
		if err != nil {
			return credential.Credential{}, "", err
		}
		return credential.IssueForWorkers(tx, name, found.ID, chain.Admin)
	})
}

// RotateKey makes a key like the one with that id, which then works for overlap more.
func (s *Server) RotateKey(ctx context.Context, tenantName, id string, overlap time.Duration) (Key, error) {
	parsed, _ := uid.Parse(id) // a malformed id names no key
	return s.issue(ctx, tenantName, func(tx *chain.Tx) (credential.Credential, string, error) {
		return credential.Rotate(ctx, tx, parsed, overlap, chain.Admin)
	})
}

// RevokeKey ends a key at once, on every control plane.
func (s *Server) RevokeKey(ctx context.Context, tenantName, id string) error {
	parsed, _ := uid.Parse(id)
	return s.change(ctx, tenantName, func(tx *chain.Tx) error { return credential.Revoke(ctx, tx, parsed, chain.Admin) })
}

// Keys lists a tenant's keys, oldest first, without their tokens.
func (s *Server) Keys(ctx context.Context, tenantName string) ([]Key, error) {
	owner, err := tenant.Named(ctx, s.store.Pool, tenantName)
	if err != nil {
		return nil, err
	}
	all, err := credential.List(ctx, s.store.Pool, owner.ID)
	if err != nil {
		return nil, err
	}
	sources, err := source.Names(ctx, s.store.Pool, owner.ID)
	return chain.Column(all, func(c credential.Credential) Key { return exportKey(c, "", sources) }), err
}

func (s *Server) issue(ctx context.Context, tenantName string, issue func(*chain.Tx) (credential.Credential, string, error)) (key Key, err error) {
	err = s.change(ctx, tenantName, func(tx *chain.Tx) error {
		issued, token, err := issue(tx)
		if err != nil {
			return err
		}
		sources, err := source.Names(ctx, tx, tx.Tenant)
		key = exportKey(issued, token, sources)
		return err
	})
	if err != nil {
		return Key{}, err
	}
	return key, nil
}
