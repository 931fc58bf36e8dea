// Package tenant keeps the organisations that a control plane serves.
package tenant

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

// The cooldown's default and limit.
const (
	DefaultCooldown = 30 * 24 * time.Hour
	MaxCooldown     = 365 * 24 * time.Hour
)

// Tenant is an organisation.
type Tenant struct {
	ID   uid.ID
	Name string
	// Organisation heads its documents. It is the Name until one is set.
	Organisation string
	Cooldown     time.Duration
	CreatedAt    time.Time
}

const selectTenants = "SELECT id, name, coalesce(organisation, name), cooldown_seconds * 1000000000, created_at AT TIME ZONE 'UTC' FROM control.tenants"

// List returns every tenant, by name.
func List(ctx context.Context, db chain.Querier) ([]Tenant, error) {
	rows, _ := db.Query(ctx, selectTenants+" ORDER BY name")
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Tenant])
}

// Named finds a tenant.
func Named(ctx context.Context, db chain.Querier, name string) (Tenant, error) {
	if err := api.CheckName("tenant", name); err != nil {
		return Tenant{}, err
	}
	rows, _ := db.Query(ctx, selectTenants+" WHERE name = $1", name)
	tenant, err := pgx.CollectOneRow(rows, pgx.RowToStructByPos[Tenant])
	if errors.Is(err, pgx.ErrNoRows) {
		err = api.NotFound("tenant as " + name + ": see `vilop tenant list`")
	}
	return tenant, err
}

// Get reads a tenant.
func Get(ctx context.Context, db chain.Querier, id uid.ID) (Tenant, error) {
	rows, _ := db.Query(ctx, selectTenants+" WHERE id = $1", id)
	return pgx.CollectOneRow(rows, pgx.RowToStructByPos[Tenant])
}

// Ensure returns the tenant of that name. If there is none, it creates one with its secret and its ledger.
func Ensure(ctx context.Context, store *chain.Store, name, actor string) (Tenant, error) {
	if err := api.CheckName("tenant", name); err != nil {
		return Tenant{}, err
	}
	id, seconds := uid.New(), int64(DefaultCooldown/time.Second)
	keys, stored, err := store.Secrets.Generate(id)
	if err != nil {
		return Tenant{}, err
	}
	err = pgx.BeginFunc(ctx, store.Pool, func(tx pgx.Tx) error {
		inserted, err := tx.Exec(ctx, `
			INSERT INTO control.tenants (id, name, secret, cooldown_seconds) VALUES ($1, $2, $3, $4) ON CONFLICT (name) DO NOTHING`,
			id, name, stored, seconds)
		if err != nil || inserted.RowsAffected() == 0 {
			return err
		}
		return chain.Start(ctx, tx, id, keys, ledger.Event{Type: ledger.TenantCreated, Actor: actor, TenantID: id.String(), CooldownSeconds: &seconds})
	})
	if err != nil {
		return Tenant{}, err
	}
	return Named(ctx, store.Pool, name)
}

// CheckCooldown refuses what cannot be a cooldown.
func CheckCooldown(cooldown time.Duration) error {
	if cooldown < 0 || cooldown > MaxCooldown || cooldown%time.Second != 0 {
		return api.Invalid("a cooldown is a whole number of seconds, from 0 to 365 days")
	}
	return nil
}

// SetCooldown changes the cooldown of later requests.
func SetCooldown(ctx context.Context, tx *chain.Tx, cooldown time.Duration, actor string) error {
	if err := CheckCooldown(cooldown); err != nil {
		return err
	}
	seconds := int64(cooldown / time.Second)
	changed, err := tx.Exec(ctx, "UPDATE control.tenants SET cooldown_seconds = $2 WHERE id = $1 AND cooldown_seconds <> $2", tx.Tenant, seconds)
	if changed.RowsAffected() > 0 {
		tx.Append(ledger.Event{Type: ledger.CooldownChanged, Actor: actor, CooldownSeconds: &seconds})
	}
	return err
}

const maxOrganisation = 200 // characters

// CheckOrganisation refuses what cannot be an organisation's name.
func CheckOrganisation(name string) error {
	if strings.TrimSpace(name) == "" || !wire.IsLine(name, maxOrganisation) {
		return api.Invalid("an organisation's name is one line of 1 to %d characters, in UTF-8", maxOrganisation)
	}
	return nil
}

// SetOrganisation changes the name on later documents.
func SetOrganisation(ctx context.Context, tx *chain.Tx, name, actor string) error {
	if err := CheckOrganisation(name); err != nil {
		return err
	}
	name = strings.TrimSpace(name)
	changed, err := tx.Exec(ctx, "UPDATE control.tenants SET organisation = $2 WHERE id = $1 AND organisation IS DISTINCT FROM $2", tx.Tenant, name)
	if changed.RowsAffected() > 0 {
		tx.Append(ledger.Event{Type: ledger.OrganisationChanged, Actor: actor, Organisation: name})
	}
	return err
}
