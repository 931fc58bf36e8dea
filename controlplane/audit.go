package controlplane

import (
	"context"

	"github.com/vilop/vilop/controlplane/internal/audit"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/tenant"
	"github.com/vilop/vilop/ledger"
)

// AuditSettings returns a tenant's settings for its audit trail.
func (s *Server) AuditSettings(ctx context.Context, tenantName string) (ledger.AuditSettings, error) {
	owner, err := tenant.Named(ctx, s.store.Pool, tenantName)
	if err != nil {
		return ledger.AuditSettings{}, err
	}
	return audit.Settings(ctx, s.store.Pool, owner.ID)
}

// ChangeAuditSettings lets change edit a tenant's settings, and stores them if they are valid. Periods apply to the
// events already recorded too, so shortening one removes details for good.
func (s *Server) ChangeAuditSettings(ctx context.Context, tenantName string, change func(*ledger.AuditSettings)) error {
	return s.change(ctx, tenantName, func(tx *chain.Tx) error { return audit.ChangeSettings(ctx, tx, change, chain.Admin) })
}

func (s *Server) removeErased(ctx context.Context) (bool, error) {
	return audit.RemoveErased(ctx, s.store)
}
