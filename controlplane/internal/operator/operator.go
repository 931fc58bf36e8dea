// Package operator keeps the people who use the console: their roles, passwords, invitations and sessions.
//
// An operator is never deleted, because the ledger names her by an id that only her row explains.
package operator

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

const (
	purposeProfile secret.Purpose = "operator profile"
	purposeEmail   secret.Purpose = "operator email"

	maxName = 100 // characters
)

// Profile is who an operator is.
type Profile struct {
	Name  string `json:"name"`
	Email string `json:"email"`
}

// Operator is a person who may sign in to one tenant's console.
type Operator struct {
	ID uid.ID
	Profile
	Role        Role
	Disabled    bool
	HasPassword bool
	// Invited is set while a link that sets her password is open.
	Invited    bool
	CreatedAt  time.Time
	SignedInAt *time.Time

	passwordHash string
	identityKey  []byte
}

// Actor names her in the ledger.
func (o Operator) Actor() string { return api.Caller{Operator: o.ID}.Actor() }

func normalEmail(email string) string { return strings.ToLower(strings.TrimSpace(email)) }

func (p Profile) checked() (Profile, error) {
	p = Profile{Name: strings.TrimSpace(p.Name), Email: normalEmail(p.Email)}
	if p.Name == "" || !wire.IsLine(p.Name, maxName) {
		return p, api.Invalid("the name must be one line of 1 to %d characters", maxName).At("name")
	}
	if !mail.IsBare(p.Email) {
		return p, api.Invalid("the email must be one bare address, such as asha@example.com").At("email")
	}
	return p, nil
}

// read returns the operators that a condition picks. It is SQL, with the tenant as $1 and args from $2.
func read(ctx context.Context, db chain.Querier, keys *secret.Keys, tenant uid.ID, condition string, args ...any) ([]Operator, error) {
	rows, _ := db.Query(ctx, `
		SELECT id, profile, role, disabled_at IS NOT NULL, coalesce(invitation_until > now(), false), created_at, signed_in_at,
		       coalesce(password_hash, ''), identity_key
		FROM control.operators WHERE tenant_id = $1 AND `+condition, append([]any{tenant}, args...)...)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (o Operator, err error) {
		var profile []byte
		if err := row.Scan(&o.ID, &profile, &o.Role, &o.Disabled, &o.Invited, &o.CreatedAt, &o.SignedInAt, &o.passwordHash, &o.identityKey); err != nil {
			return o, err
		}
		o.HasPassword = o.passwordHash != ""
		if profile, err = keys.Decrypt(purposeProfile, o.ID, profile); err != nil {
			return o, err
		}
		return o, json.Unmarshal(profile, &o.Profile)
	})
}

// ErrUnknown is the problem of an id or address that names none of the tenant's operators.
var ErrUnknown = api.NotFound("operator")

func only(found []Operator, err error) (Operator, error) {
	if err != nil || len(found) == 0 {
		return Operator{}, cmp.Or[error](err, ErrUnknown)
	}
	return found[0], nil
}

// List returns a tenant's operators by name, with the disabled ones last.
func List(ctx context.Context, store *chain.Store, tenant uid.ID) ([]Operator, error) {
	keys, err := store.Secrets.For(ctx, tenant)
	if err != nil {
		return nil, err
	}
	all, err := read(ctx, store.Pool, keys, tenant, "true")
	slices.SortFunc(all, func(a, b Operator) int {
		switch {
		case a.Disabled == b.Disabled:
			return cmp.Or(cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)), cmp.Compare(a.Email, b.Email))
		case a.Disabled:
			return 1
		}
		return -1
	})
	return all, err
}

// Get reads one operator.
func Get(ctx context.Context, tx *chain.Tx, id uid.ID) (Operator, error) {
	return only(read(ctx, tx, tx.Keys, tx.Tenant, "id = $2", id))
}

// WithEmail finds an operator by her address, in any case.
func WithEmail(ctx context.Context, db chain.Querier, keys *secret.Keys, tenant uid.ID, email string) (Operator, error) {
	key := keys.Digest(purposeEmail, normalEmail(email))
	return only(read(ctx, db, keys, tenant, "email_key = $2", key[:]))
}

// Create adds an operator, who has no password yet.
func Create(ctx context.Context, tx *chain.Tx, profile Profile, role Role, actor string) (Operator, error) {
	profile, err := profile.checked()
	if err == nil {
		role, err = ParseRole(string(role))
	}
	if err != nil {
		return Operator{}, err
	}
	if _, err := WithEmail(ctx, tx, tx.Keys, tx.Tenant, profile.Email); !errors.Is(err, ErrUnknown) {
		return Operator{}, cmp.Or[error](err, api.Conflict("exists", "an operator already has that email").At("email"))
	}
	plain, err := json.Marshal(profile)
	o, key := Operator{ID: uid.New(), Profile: profile, Role: role, CreatedAt: tx.Now}, tx.Keys.Digest(purposeEmail, profile.Email)
	tx.Queue("INSERT INTO control.operators (id, tenant_id, email_key, profile, role, created_at) VALUES ($1, $2, $3, $4, $5, $6)",
		o.ID, tx.Tenant, key[:], tx.Keys.Encrypt(purposeProfile, o.ID, plain), string(role), tx.Now)
	tx.Append(ledger.Event{Type: ledger.OperatorCreated, Actor: actor, Target: o.ID.String(), Code: string(role)})
	return o, err
}

// SetRole takes effect with her next click.
func SetRole(tx *chain.Tx, o Operator, role Role, actor string) error {
	role, err := ParseRole(string(role))
	if err == nil && role != o.Role {
		tx.Queue("UPDATE control.operators SET role = $2 WHERE id = $1", o.ID, string(role))
		tx.Append(ledger.Event{Type: ledger.OperatorRoleChanged, Actor: actor, Target: o.ID.String(), Code: string(role)})
	}
	return err
}

// Disable ends her sessions and her invitation, and lets her start no other.
func Disable(tx *chain.Tx, o Operator, actor string) {
	if !o.Disabled {
		tx.Queue("UPDATE control.operators SET disabled_at = $2, invitation_hash = NULL, invitation_until = NULL WHERE id = $1", o.ID, tx.Now)
		endSessions(tx, o)
		tx.Append(ledger.Event{Type: ledger.OperatorDisabled, Actor: actor, Target: o.ID.String()})
	}
}

// Enable reverses Disable.
func Enable(tx *chain.Tx, o Operator, actor string) {
	if o.Disabled {
		tx.Queue("UPDATE control.operators SET disabled_at = NULL WHERE id = $1", o.ID)
		tx.Append(ledger.Event{Type: ledger.OperatorEnabled, Actor: actor, Target: o.ID.String()})
	}
}
