package controlplane

import (
	"context"
	"errors"
	"time"

	"github.com/vilop/vilop/controlplane/internal/anchor"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/credential"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/source"
	"github.com/vilop/vilop/controlplane/internal/tenant"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/ledger"
)

// Tenant is an organisation. The administrative methods name tenants and sources by name, and record each change in
// the tenant's ledger.
type Tenant struct {
	ID   string
	Name string
	// Organisation is the name on its certificates, in any script. It is Name until one is set.
	Organisation string
	Cooldown     time.Duration
	CreatedAt    time.Time
}

func exportTenant(t tenant.Tenant) Tenant {
	return Tenant{ID: t.ID.String(), Name: t.Name, Organisation: t.Organisation, Cooldown: t.Cooldown, CreatedAt: t.CreatedAt}
}

// Source is one application database.
type Source struct {
	ID        string
	Name      string
	CreatedAt time.Time
	// KeyFingerprint identifies the workers' signing key, as events do. It is empty until a worker has registered.
	KeyFingerprint string
}

func exportSource(s source.Source) Source {
	exported := Source{ID: s.ID.String(), Name: s.Name, CreatedAt: s.CreatedAt}
	if s.SigningKey != nil {
		exported.KeyFingerprint = ledger.KeyFingerprint(s.SigningKey).String()
	}
	return exported
}

// CheckCooldown returns the error that SetCooldown would give for a duration.
func CheckCooldown(cooldown time.Duration) error { return tenant.CheckCooldown(cooldown) }

// EnsureTenant returns the tenant of that name, and first creates it, with a cooldown of 30 days, if there is none.
func (s *Server) EnsureTenant(ctx context.Context, name string) (Tenant, error) {
	t, err := tenant.Ensure(ctx, s.store, name, chain.Admin)
	return exportTenant(t), err
}

// Tenants lists the tenants by name.
func (s *Server) Tenants(ctx context.Context) ([]Tenant, error) {
	tenants, err := tenant.List(ctx, s.store.Pool)
	return chain.Column(tenants, exportTenant), err
}

// SetCooldown sets how long a tenant's later requests wait: whole seconds, from 0 to 365 days.
func (s *Server) SetCooldown(ctx context.Context, tenantName string, cooldown time.Duration) error {
	return s.change(ctx, tenantName, func(tx *chain.Tx) error { return tenant.SetCooldown(ctx, tx, cooldown, chain.Admin) })
}

// CheckOrganisation returns the error that SetOrganisation would give for a name.
func CheckOrganisation(organisation string) error { return tenant.CheckOrganisation(organisation) }

// SetOrganisation sets the name on a tenant's later certificates.
func (s *Server) SetOrganisation(ctx context.Context, tenantName, organisation string) error {
	return s.change(ctx, tenantName, func(tx *chain.Tx) error { return tenant.SetOrganisation(ctx, tx, organisation, chain.Admin) })
}

// CheckAnchor returns an error if Config.Anchor names a place that cannot hold anchors, such as a bucket without
// Object Lock. A place that is only out of reach passes: erasures do not wait for it, and the summary shows it.
func (s *Server) CheckAnchor(ctx context.Context) error {
	if err := s.anchorer.Check(ctx); errors.Is(err, anchor.ErrUnfit) {
		return err
	}
	return nil
}

// EnsureSource returns a tenant's source of that name, and first creates it if there is none. A new source also gets a
// task in each unsettled request that names its subject by id.
func (s *Server) EnsureSource(ctx context.Context, tenantName, name string) (ensured Source, err error) {
	err = s.change(ctx, tenantName, func(tx *chain.Tx) error {
		found, created, err := source.Create(ctx, tx, name, chain.Admin)
		if created {
			erasure.Extend(tx, found.ID)
		}
		ensured = exportSource(found)
		return err
	})
	return ensured, err
}

// Sources lists a tenant's sources by name, without the retired ones.
func (s *Server) Sources(ctx context.Context, tenantName string) ([]Source, error) {
	owner, err := tenant.Named(ctx, s.store.Pool, tenantName)
	if err != nil {
		return nil, err
	}
	sources, err := source.Active(ctx, s.store.Pool, owner.ID)
	return chain.Column(sources, exportSource), err
}

// ResetSourceKeys unpins a source's worker keys, so that the next worker to start registers its own. Stored receipts
// keep their key; receipts that the old key signed and that have not arrived yet will be rejected.
func (s *Server) ResetSourceKeys(ctx context.Context, tenantName, name string) error {
	return s.changeSource(ctx, tenantName, name, func(tx *chain.Tx, id uid.ID) error { return source.ResetKeys(ctx, tx, id, chain.Admin) })
}

// RetireSource is for a database that is gone, or a source made by mistake. Its credentials are revoked and its
// unfinished tasks withdrawn, so requests settle without it. If the call is interrupted, repeating it finishes the job.
func (s *Server) RetireSource(ctx context.Context, tenantName, name string) error {
	owner, err := tenant.Named(ctx, s.store.Pool, tenantName)
	if err != nil {
		return err
	}
	var named []uid.ID
	err = s.store.Update(ctx, owner.ID, func(tx *chain.Tx) error {
		all, err := source.All(ctx, tx, tx.Tenant)
		for _, candidate := range all {
			if candidate.Name != name {
				continue
			}
			if named = append(named, candidate.ID); !candidate.Retired {
				source.Retire(tx, candidate.ID, chain.Admin)
				err = credential.RevokeWorkers(ctx, tx, candidate.ID, chain.Admin)
			}
		}
		if err == nil && named == nil {
			err = source.Unknown(name)
		}
		return err
	})
	if err != nil {
		return err
	}
	for _, id := range named {
		err = errors.Join(err, erasure.Withdraw(ctx, s.store, owner.ID, id, chain.Admin))
	}
	return err
}

// LedgerKeys returns the note verifier keys of a tenant's ledger: the one that signs now, then the retired ones.
func (s *Server) LedgerKeys(ctx context.Context, tenantName string) ([]string, error) {
	owner, err := tenant.Named(ctx, s.store.Pool, tenantName)
	if err != nil {
		return nil, err
	}
	keys, err := s.store.Keys(ctx, owner.ID)
	return chain.Column(keys, func(k chain.Key) string { return k.Key }), err
}

// RotateLedgerKey signs a tenant's later checkpoints with a new key, and returns its verifier key.
func (s *Server) RotateLedgerKey(ctx context.Context, tenantName string) (string, error) {
	owner, err := tenant.Named(ctx, s.store.Pool, tenantName)
	if err != nil {
		return "", err
	}
	return s.store.RotateKey(ctx, owner.ID, chain.Admin)
}

func (s *Server) change(ctx context.Context, tenantName string, change func(*chain.Tx) error) error {
	owner, err := tenant.Named(ctx, s.store.Pool, tenantName)
	if err != nil {
		return err
	}
	return s.store.Update(ctx, owner.ID, change)
}

func (s *Server) changeSource(ctx context.Context, tenantName, name string, change func(*chain.Tx, uid.ID) error) error {
	return s.change(ctx, tenantName, func(tx *chain.Tx) error {
		found, err := source.Named(ctx, tx, tx.Tenant, name)
		if err != nil {
			return err
		}
		return change(tx, found.ID)
	})
}
