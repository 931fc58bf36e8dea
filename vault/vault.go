// Package vault keeps what a law requires of an erased person, encrypted, until its key is shredded.
//
// A master key wraps the keyring, the keyring wraps one key for each parcel, and that key seals the parcel. The master
// key is used only when the keyring is loaded, so a key service is never called for a subject or under a row lock.
package vault

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/vilop/vilop/internal/appschema"
	"github.com/vilop/vilop/internal/keysource"
)

// ErrNotCreated means that no worker has run against the database yet.
var ErrNotCreated = errors.New("this database has no vault yet; a worker creates it when it first reaches the control plane")

// ErrConfig marks an error that only another configuration can mend.
var ErrConfig = errors.New("the vault's configuration")

var errKeysMoved = fmt.Errorf("%w: its keys are in a separate database; give that with --key-db", ErrConfig)

// Config says where a vault and its keys are. Keys are given by reference, such as file:PATH.
type Config struct {
	DB *pgxpool.Pool
	// KeyDB, if set, holds the keys, so that no backup of DB has one.
	KeyDB     *pgxpool.Pool
	MasterKey string
	// PreviousMasterKey is needed from the start of a rotation to its end.
	PreviousMasterKey string
	HMACKey           string
}

// Vault is one source's vault, unlocked. It is safe for concurrent use.
type Vault struct {
	config   Config
	sourceID string
	// masters has the master key, then the previous one.
	masters []keysource.Wrapper
	ring    atomic.Pointer[keyring]
}

func newVault(ctx context.Context, config Config, sourceID string) (*Vault, error) {
	v := &Vault{config: config, sourceID: sourceID}
	if config.MasterKey == "" || config.HMACKey == "" {
		return nil, fmt.Errorf("%w: it needs a master key and an HMAC key", ErrConfig)
	}
	for _, reference := range []string{config.MasterKey, config.PreviousMasterKey} {
		if reference != "" {
			master, err := keysource.NewWrapper(ctx, reference)
			if err != nil {
				return nil, keyError("master key", err)
			}
			v.masters = append(v.masters, master)
		}
	}
	return v, nil
}

// Open unlocks a database's vault. It fails if a key is not the one that the vault was created with.
func Open(ctx context.Context, config Config) (*Vault, error) {
	sourceID, err := (&Vault{config: config}).readHome(ctx)
	if err != nil {
		return nil, err
	}
	v, err := newVault(ctx, config, sourceID)
	if err != nil {
		return nil, err
	}
	if err := v.Reload(ctx); err != nil {
		return nil, err
	}
	return v, nil
}

// Exists reports whether a database has a vault. It is an error if the vault's tables lack their primary keys, as they
// do until a restore has loaded their rows.
func Exists(ctx context.Context, db *pgxpool.Pool) (bool, error) {
	var tables, keyed int
	err := db.QueryRow(ctx, `
		SELECT count(*), count(*) FILTER (WHERE EXISTS (SELECT FROM pg_catalog.pg_index WHERE indrelid = c.oid AND indisprimary))
		FROM pg_catalog.pg_class c WHERE relnamespace = to_regnamespace('vilop') AND relname = ANY ($1)`,
		[]string{"vault", "keyring", "parcel_keys", "parcels", "holds", "journal", "schema_version"}).Scan(&tables, &keyed)
	if err != nil {
		return false, err
	}
	if keyed < tables {
		return false, errors.New("the vault's tables are incomplete; a restore is under way, or has failed")
	}
	if _, err = (&Vault{config: Config{DB: db}}).readHome(ctx); errors.Is(err, ErrNotCreated) {
		return false, nil
	} else if errors.Is(err, errKeysMoved) {
		err = nil
	}
	return err == nil, err
}

// readHome returns the source that the database belongs to, if the keys are where the configuration says.
func (v *Vault) readHome(ctx context.Context) (sourceID string, err error) {
	var exists, separate bool
	err = v.config.DB.QueryRow(ctx, "SELECT to_regclass('vilop.vault') IS NOT NULL").Scan(&exists)
	if err == nil && exists {
		err = v.config.DB.QueryRow(ctx, "SELECT source_id, separate_keys FROM vilop.vault").Scan(&sourceID, &separate)
	}
	switch {
	case err == nil && !exists || errors.Is(err, pgx.ErrNoRows):
		err = ErrNotCreated
	case err != nil:
	case separate && !v.SeparateKeys():
		err = errKeysMoved
	case !separate && v.SeparateKeys():
		err = fmt.Errorf("%w: its keys are in the application's database; run `vilop vault move-keys` before using --key-db", ErrConfig)
	}
	return sourceID, err
}

// Create makes the vault of a migrated database, unless it has one, and opens it. If the source's workers have had an
// identity before, escrow is its Identity.Escrow, and the new vault takes it over.
func Create(ctx context.Context, config Config, sourceID string, escrow []byte) (*Vault, error) {
	v, err := newVault(ctx, config, sourceID)
	if err != nil {
		return nil, err
	}
	first, err := v.firstGeneration(ctx, escrow)
	if err != nil {
		return nil, err
	}
	err = pgx.BeginFunc(ctx, config.DB, func(tx pgx.Tx) error {
		created, err := tx.Exec(ctx, "INSERT INTO vilop.vault (source_id, separate_keys) VALUES ($1, $2) ON CONFLICT DO NOTHING",
			sourceID, v.SeparateKeys())
		if err != nil || created.RowsAffected() == 0 {
			return err
		}
		_, err = v.keyStore(tx).Exec(ctx, v.keySQL(`
			INSERT INTO KEYS.keyring (source_id, wrapping_key, identity, hmac_check)
			SELECT $1, $2, $3, $4 WHERE NOT EXISTS (SELECT FROM KEYS.keyring WHERE source_id = $1)`),
			sourceID, first.WrappingKey, first.Identity, first.HMACCheck)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("create the vault: %w", err)
	}
	return Open(ctx, config)
}

// SourceID is the control plane's id of the source that the database belongs to.
func (v *Vault) SourceID() string { return v.sourceID }

// SeparateKeys reports whether the keys are outside the application's database.
func (v *Vault) SeparateKeys() bool { return v.config.KeyDB != nil }

// keyStore is where to run a statement on keys: within app, unless they have their own database.
func (v *Vault) keyStore(app database) database {
	if v.SeparateKeys() {
		return v.config.KeyDB
	}
	return app
}

// keySQL puts the keys' schema in place of KEYS.
func (v *Vault) keySQL(sql string) string {
	schema := appschema.Application.Name
	if v.SeparateKeys() {
		schema = appschema.Keys.Name
	}
	return strings.ReplaceAll(sql, "KEYS.", schema+".")
}
