package dataplane

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/vilop/vilop/dataplane/internal/client"
	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/dataplane/internal/pgerr"
	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/appschema"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

// site is a configuration with its databases.
type site struct {
	Config
	db, keyDB *pgxpool.Pool
	counters  *counters
}

func newSite(ctx context.Context, config Config) (*site, error) {
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	s := &site{Config: config, counters: newCounters(config.Version)}
	if s.db, err = config.connect(ctx, "application database", config.DB); err != nil {
		return nil, err
	}
	if config.KeyDB != "" {
		if s.keyDB, err = config.connect(ctx, "key database", config.KeyDB); err != nil {
			s.db.Close()
			return nil, err
		}
	}
	return s, nil
}

func (s *site) close() {
	s.db.Close()
	if s.keyDB != nil {
		s.keyDB.Close()
	}
}

// atSite runs a command's work, and words its error so that it holds no value from a row.
func atSite[T any](ctx context.Context, config Config, work func(*site) (T, error)) (result T, err error) {
	s, err := newSite(ctx, config)
	if err != nil {
		return result, err
	}
	defer s.close()
	result, err = work(s)
	return result, pgerr.Safe(err)
}

// withVault is atSite for work on an existing vault.
func withVault[T any](ctx context.Context, config Config, work func(*site, *vault.Vault) (T, error)) (T, error) {
	return atSite(ctx, config, func(s *site) (result T, err error) {
		v, err := vault.Open(ctx, s.vaultConfig())
		if err == nil {
			err = appschema.Application.Check(ctx, s.db)
		}
		if err != nil {
			return result, err
		}
		return work(s, v)
	})
}

// Migrate creates or updates the worker's tables. It needs DB, and KeyDB if there is one. A worker does this itself
// when its role may.
func Migrate(ctx context.Context, config Config) error {
	_, err := atSite(ctx, config, func(s *site) (struct{}, error) { return struct{}{}, s.migrate(ctx) })
	return err
}

func (s *site) migrate(ctx context.Context) error {
	if err := appschema.Application.Up(ctx, s.db); err != nil || s.keyDB == nil {
		return err
	}
	if err := appschema.Keys.Up(ctx, s.keyDB); err != nil {
		return &vault.KeyDBError{Err: err}
	}
	return nil
}

func (s *site) vaultConfig() vault.Config {
	return vault.Config{DB: s.db, KeyDB: s.keyDB, MasterKey: s.MasterKey, PreviousMasterKey: s.PreviousMasterKey, HMACKey: s.HMACKey}
}

func (s *site) journal(v *vault.Vault) *journal.Journal {
	return &journal.Journal{DB: s.db, Vault: v, Horizon: s.BackupHorizon}
}

func (s *site) engine(m *manifest.Manifest, v *vault.Vault, followUp func(context.Context, pgx.Tx) error) *erase.Engine {
	return &erase.Engine{DB: s.db, Manifest: m, Vault: v, Journal: s.journal(v), Limits: s.limits(), FollowUp: followUp}
}

// compile proves a manifest against the database, without a vault.
func (s *site) compile(ctx context.Context, m *manifest.Manifest) (*plan.Plan, error) {
	return s.engine(m, nil, nil).Plan(ctx)
}

// errWrongSource means that a credential and a database do not belong together.
var errWrongSource = errors.New("check the worker's credential and database")

// enrol makes the database and the control plane's source each other's. It creates the vault if v is nil.
func (s *site) enrol(ctx context.Context, c *client.Client, v *vault.Vault) (*vault.Vault, wire.SourceState, error) {
	session, err := c.Session(ctx)
	if err == nil && v == nil {
		var escrow []byte
		if session.Keys != nil {
			escrow = session.Keys.Escrow
		}
		v, err = vault.Create(ctx, s.vaultConfig(), session.SourceID, escrow)
	}
	if err != nil {
		return nil, session.State, err
	}
	identity := v.Identity()
	keys := wire.WorkerKeys{Signing: identity.Signing.Public().(ed25519.PublicKey), Sealing: identity.Sealing.PublicKey().Bytes(), Escrow: identity.Escrow}
	switch {
	case v.SourceID() != session.SourceID:
		err = fmt.Errorf("the database's vault belongs to source %s, and the credential to %s (%s): %w",
			v.SourceID(), session.SourceID, session.SourceName, errWrongSource)
	case session.Keys != nil && !bytes.Equal(session.Keys.Signing, keys.Signing):
		err = fmt.Errorf("source %s has registered the keys of another vault: %w", session.SourceName, errWrongSource)
	case session.Keys == nil || !bytes.Equal(session.Keys.Escrow, keys.Escrow):
		err = c.Register(ctx, keys)
	}
	return v, session.State, err
}

// syncHolds copies the API's holds, unless the database has that version of them.
func syncHolds(ctx context.Context, c *client.Client, v *vault.Vault, version int64) (int64, error) {
	have, err := v.HoldsVersion(ctx)
	if err != nil || have == version {
		return have, err
	}
	listed, err := c.Holds(ctx)
	if err != nil {
		return have, err
	}
	holds := make([]vault.Hold, len(listed.Holds))
	for i, hold := range listed.Holds {
		holds[i] = vault.Hold{ID: hold.ID, SubjectID: hold.SubjectID}
	}
	if listed.Version < have { // older than what the copy had before it was asked for
		err = v.AddHolds(ctx, holds)
	} else {
		err = v.SyncHolds(ctx, listed.Version, holds)
	}
	if err != nil {
		return have, err
	}
	return listed.Version, nil
}

// checkHead returns erase.ErrRestored if the journal lacks a receipt that the control plane has.
func (s *site) checkHead(ctx context.Context, head *wire.JournalHead) error {
	if head == nil {
		return nil
	}
	var found bool
	err := s.db.QueryRow(ctx, "SELECT EXISTS (SELECT FROM vilop.journal WHERE id = $1::text::uuid)", head.ReceiptID).Scan(&found)
	if err == nil && !found {
		return erase.ErrRestored
	}
	return err
}
