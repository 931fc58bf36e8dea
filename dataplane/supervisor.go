package dataplane

import (
	"context"
	"errors"
	"os"
	"strings"
	"time"

	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/dataplane/internal/pgerr"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

const (
	// inspectEvery is how soon an idle worker notices drift, or that its cause has passed.
	inspectEvery = 2 * time.Second
	// inspectTimeout keeps a database that hangs from silencing the heartbeat for long.
	inspectTimeout = time.Minute
)

// supervisor decides whether the worker may take tasks, and tells the control plane. Only one goroutine uses it.
type supervisor struct {
	*Worker
	vault    *vault.Vault
	enrolled bool
	// bereft is set once the database has lost the vault that this worker had open.
	bereft bool
	engine *erase.Engine
	source wire.SourceState
	// reached is set once source has come from the control plane, and unreachable while it does not answer.
	reached     bool
	unreachable error

	manifest     *manifest.Manifest
	manifestErr  error
	manifestFile os.FileInfo

	holdsVersion            int64
	keysLoaded, lastWitness time.Time
	alarm                   string
}

// describe is an error's text, fit for a log or the control plane.
func describe(err error) string {
	text := pgerr.Describe(err)
	return strings.ToValidUTF8(text[:min(len(text), wire.MaxReasonBytes)], "")
}

func (s *supervisor) watch(ctx context.Context) {
	ticker := time.NewTicker(min(s.Interval, inspectEvery))
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		case <-s.recheck:
		}
		// The heartbeat brings the head and the holds' version that the inspection goes by.
		sent := s.report(ctx)
		if s.inspect(ctx); s.heartbeat() != sent {
			s.report(ctx)
		}
	}
}

// inspect publishes a new state.
func (s *supervisor) inspect(ctx context.Context) {
	limited, cancel := context.WithTimeout(ctx, inspectTimeout)
	defer cancel()
	old := s.state.Load()
	next := &state{restored: old.restored, replaced: make(chan struct{})}
	next.blocked = s.examine(limited, next)
	if ctx.Err() != nil {
		return
	}
	next.vault, next.engine, next.head = s.vault, s.engine, s.source.Head
	switch {
	case next.blocked == nil && old.blocked != nil:
		s.Logger.InfoContext(ctx, "the worker is ready", "worker", s.name, "manifest", s.manifest.Approval.Digest)
	case next.blocked != nil && (old.blocked == nil || describe(old.blocked) != describe(next.blocked)):
		s.Logger.WarnContext(ctx, "the worker is blocked", "worker", s.name, "reason", describe(next.blocked))
	}
	s.state.Store(next)
	close(old.replaced)
}

// examine returns the first reason why the worker must not take tasks. It goes on past some, because upkeep needs less.
func (s *supervisor) examine(ctx context.Context, next *state) error {
	s.loadManifest()
	keysErr := s.openVault(ctx)
	if s.vault == nil {
		s.engine = nil
		return keysErr
	}
	if s.manifestErr != nil {
		s.engine = nil
	} else if s.engine == nil || s.engine.Manifest != s.manifest || s.engine.Vault != s.vault {
		s.engine = s.site.engine(s.manifest, s.vault, s.queue.EnqueueFollowUp)
	}
	if s.reached {
		err := s.checkHead(ctx, s.source.Head)
		if err == nil || errors.Is(err, erase.ErrRestored) {
			next.restored, next.vouched = err != nil, err == nil && s.unreachable == nil && s.enrolled
		}
		if err == nil && s.unreachable == nil {
			err = s.copyHolds(ctx)
			s.witness(ctx)
		}
		if err != nil {
			return err
		}
	}
	for _, err := range []error{keysErr, s.unreachable, s.manifestErr} {
		if err != nil {
			return err
		}
	}
	_, err := s.engine.Plan(ctx)
	return err
}

// loadManifest reads the file again when it has changed, so that a new approval needs no restart.
func (s *supervisor) loadManifest() {
	info, err := os.Stat(s.Manifest)
	if last := s.manifestFile; err == nil && last != nil && os.SameFile(info, last) && info.ModTime().Equal(last.ModTime()) && info.Size() == last.Size() {
		return
	}
	s.manifestFile = info
	s.manifest, s.manifestErr = s.approvedManifest()
}

// openVault leaves the vault open if it can, even when it returns an error.
func (s *supervisor) openVault(ctx context.Context) error {
	if s.vault != nil {
		stale, err := s.vault.Stale(ctx)
		// Asking the key service again from time to time makes revoked access, or an outage, block the worker.
		if err == nil && (stale || time.Since(s.keysLoaded) > 10*s.Interval) {
			if err = s.vault.Reload(ctx); err == nil {
				s.keysLoaded, s.enrolled = time.Now(), s.enrolled && !stale // a rotation changes the escrow
			}
		}
		if errors.Is(err, vault.ErrNotCreated) { // a restore has taken it away
			s.vault, s.enrolled, s.bereft = nil, false, true
		} else if err != nil || s.enrolled {
			return err
		}
	}
	if s.vault == nil {
		if err := s.checkNoRestore(ctx); err != nil {
			return err
		}
		if err := s.migrate(ctx); err != nil {
			return err
		}
		opened, err := vault.Open(ctx, s.vaultConfig())
		if err != nil && !errors.Is(err, vault.ErrNotCreated) {
			return err
		}
		s.vault, s.keysLoaded = opened, time.Now()
	}
	enrolled, source, err := s.enrol(ctx, s.client, s.vault)
	if errors.Is(err, errWrongSource) {
		s.vault = nil
	} else if err == nil {
		s.vault, s.enrolled, s.source, s.reached, s.unreachable = enrolled, true, source, true, nil
	}
	return err
}

var errVaultGone = errors.New("the database has lost its vault; if it is being restored, wait for that to end and run `vilop replay`")

// checkNoRestore keeps the worker from creating anything in a database that a backup may be loading into. Its tables
// would make the restore fail, and a new keyring would take the place of the one that opens the restored parcels.
func (s *supervisor) checkNoRestore(ctx context.Context) error {
	if exists, err := vault.Exists(ctx, s.db); exists || err != nil {
		return err
	}
	session, err := s.client.Session(ctx)
	switch {
	case err != nil:
		return err
	case session.State.Head != nil:
		return erase.ErrRestored
	case s.bereft:
		return errVaultGone
	}
	return nil
}

// copyHolds fetches the list whenever its version is new to this worker, even if the database's copy has that version:
// a control plane that was restored uses a number twice.
func (s *supervisor) copyHolds(ctx context.Context) error {
	version := s.source.HoldsVersion
	if version != s.holdsVersion {
		version = -1 // which no copy has
	}
	copied, err := syncHolds(ctx, s.client, s.vault, version)
	if err == nil {
		s.holdsVersion = copied
	}
	return err
}

func (s *supervisor) heartbeat() wire.Heartbeat {
	beat := wire.Heartbeat{Worker: s.name, Version: s.Version, Status: wire.WorkerReady, HoldsVersion: s.holdsVersion, Alarm: s.alarm}
	// If this arrives, the control plane can be reached.
	if err := s.Blocked(); err != nil && !errors.Is(err, s.unreachable) {
		beat.Status, beat.Reason = wire.WorkerBlocked, describe(err)
	}
	if s.manifestErr == nil {
		beat.ManifestDigest = s.manifest.Approval.Digest
	}
	return beat
}

func (s *supervisor) report(ctx context.Context) wire.Heartbeat {
	ctx, cancel := context.WithTimeout(ctx, wire.HeartbeatInterval)
	defer cancel()
	beat := s.heartbeat()
	source, err := s.client.Heartbeat(ctx, beat)
	if s.unreachable = err; err == nil && s.enrolled {
		s.source = source
	}
	return beat
}

func (s *supervisor) signOff(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	beat := s.heartbeat()
	beat.Status, beat.Reason = wire.WorkerStopped, ""
	_, _ = s.client.Heartbeat(ctx, beat) // otherwise the worker leaves the summary by falling silent
}
