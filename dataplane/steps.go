package dataplane

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/bucket"
	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/dataplane/internal/errand"
	"github.com/vilop/vilop/dataplane/internal/outside"
	"github.com/vilop/vilop/dataplane/internal/processor"
	"github.com/vilop/vilop/dataplane/internal/upkeep"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

func (w *Worker) stepErrands() errand.Handlers {
	return errand.Handlers{
		wire.ErrandRetryStep: errand.Typed(func(ctx context.Context, _ *upkeep.Crew, _ string, ask wire.StepErrand) (struct{}, error) {
			return struct{}{}, w.retryStep(ctx, ask.RequestID, ask.Target)
		}),
		wire.ErrandConfirmStep: errand.Typed(func(ctx context.Context, crew *upkeep.Crew, _ string, ask wire.StepErrand) (struct{}, error) {
			// Without Via, the word would count as given inside the VPC.
			if err := (Author{By: ask.Via, Reason: ask.Reason}).check(); err != nil {
				return struct{}{}, errand.Refusal(err.Error())
			}
			return struct{}{}, confirmStep(ctx, crew.Steps(), ask)
		}),
	}
}

func checkStepName(requestID, target string) error {
	if _, err := uuid.Parse(requestID); err != nil || strings.HasPrefix(requestID, "urn:") || strings.ContainsRune(target, 0) {
		return errand.Refusal("a step is named by its request's id and its name in the manifest; see `vilop step list`")
	}
	return nil
}

func (s *site) retryStep(ctx context.Context, requestID, target string) error {
	if err := checkStepName(requestID, target); err != nil {
		return err
	}
	return pgx.BeginFunc(ctx, s.db, func(tx pgx.Tx) error {
		found, err := outside.Retry(ctx, tx, requestID, target)
		if err == nil && !found {
			return errand.Refusal("the request has no step of that name which has failed, or has left locked objects; see `vilop step list`")
		}
		return err
	})
}

func confirmStep(ctx context.Context, store outside.Store, word wire.StepErrand) error {
	err := errors.Join(checkStepName(word.RequestID, word.Target), Author{By: word.By, Reason: word.Reason}.check())
	if err == nil {
		if err = store.Confirm(ctx, word); !errors.Is(err, outside.ErrNothingToConfirm) {
			return err
		}
	}
	return errand.Refusal(err.Error())
}

// RetryStep has a worker try now a step that has failed, or has left locked objects. It needs DB.
func RetryStep(ctx context.Context, config Config, requestID, target string) error {
	_, err := atSite(ctx, config, func(s *site) (struct{}, error) { return struct{}{}, s.retryStep(ctx, requestID, target) })
	return err
}

// ConfirmStep ends, on a person's word, a manual step or one that has failed, and destroys its values. A worker sends
// the receipt. It needs DB and the keys.
func ConfirmStep(ctx context.Context, config Config, requestID, target string, author Author) error {
	_, err := withVault(ctx, config, func(s *site, v *vault.Vault) (struct{}, error) {
		word := wire.StepErrand{RequestID: requestID, Target: target, By: author.By, Reason: author.Reason}
		return struct{}{}, confirmStep(ctx, outside.Store{Journal: s.journal(v)}, word)
	})
	return err
}

// Step is unfinished work beyond the database.
type Step struct {
	RequestID, Kind, Target string
	Since                   time.Time
	// DueAt is the time of the next attempt, and nil for a manual step.
	DueAt    *time.Time
	Failures int
	Error    string // of the last attempt
	// Held is set under a legal hold, and Locked if all that is left is kept by Object Lock.
	Held, Locked bool
}

// Steps lists the oldest unfinished steps, without those that wait for a shred. It needs DB and the keys.
func Steps(ctx context.Context, config Config, limit int) ([]Step, error) {
	return withVault(ctx, config, func(s *site, v *vault.Vault) (steps []Step, err error) {
		unfinished, err := outside.Store{Journal: s.journal(v)}.List(ctx, limit)
		for _, step := range unfinished {
			steps = append(steps, Step(step))
		}
		return steps, err
	})
}

// StepValue is something that a step knows of its subject, or a manual step's instructions. It is personal data.
type StepValue struct{ Name, Value string }

// ShowStep decrypts what a person needs to do a manual step, or one that has failed. It needs Manifest, DB and the keys.
func ShowStep(ctx context.Context, config Config, requestID, target string) ([]StepValue, error) {
	return withVault(ctx, config, func(s *site, v *vault.Vault) (shown []StepValue, err error) {
		m, err := s.approvedManifest()
		if err = errors.Join(err, checkStepName(requestID, target)); err != nil {
			return nil, err
		}
		crew := &upkeep.Crew{Journal: s.journal(v), Engine: s.engine(m, v, nil)}
		parts, err := crew.Steps().Read(ctx, requestID, target)
		if err == nil && len(parts) == 0 {
			err = outside.ErrNothingToConfirm
		}
		for i := 0; err == nil && i < len(parts); i++ {
			var more []StepValue
			more, err = showPart(ctx, crew, parts[i])
			shown = append(shown, more...)
		}
		return shown, err
	})
}

func showPart(ctx context.Context, crew *upkeep.Crew, part *outside.Part) (shown []StepValue, err error) {
	m := crew.Engine.Manifest
	for _, spec := range m.S3Objects {
		if spec.Name == part.Target {
			for _, value := range bucket.Resolve(spec, part.Facts).Unsafe {
				shown = append(shown, StepValue{"refused", value})
			}
		}
	}
	for _, row := range part.Facts.Rows {
		shown = append(shown, StepValue{"named by a row", strings.Join(row.Values, ", ")})
	}
	for _, id := range part.Facts.Pending {
		shown = append(shown, StepValue{"the processor's id", id})
	}
	hers := map[string][]string{manifest.ValueRequestID: {part.RequestID}}
	for _, name := range slices.Sorted(maps.Keys(part.Facts.Values)) {
		used, err := crew.Engine.ValuesInUse(ctx, name, part.Facts.Values[name])
		if err != nil && !errors.Is(err, erase.ErrUnknownValue) {
			return nil, err
		}
		for _, value := range part.Facts.Values[name] {
			if used[value] {
				shown = append(shown, StepValue{name + " (another subject has it too: leave it)", value})
			} else {
				shown, hers[name] = append(shown, StepValue{name, value}), append(hers[name], value)
			}
		}
	}
	for _, spec := range m.Processors {
		if spec.Name == part.Target && spec.Manual != nil {
			text := spec.Manual.Instructions.Fill(func(name, _ string) string { return cmp.Or(strings.Join(hers[name], " or "), "(none)") })
			shown = append(shown, StepValue{"instructions", strings.Join(strings.Fields(text), " ")})
		}
	}
	return shown, part.Err()
}

// CheckSteps tries the connection and permissions of the named targets beyond the database, or of all. It erases
// nothing. It needs Manifest, which may be a draft.
func CheckSteps(ctx context.Context, config Config, targets ...string) ([]Diagnosis, error) {
	m, err := manifest.Load(config.Manifest)
	if err != nil {
		return nil, err
	}
	found := checkSteps(ctx, m, targets)
	for _, target := range targets {
		if !slices.ContainsFunc(found, func(d Diagnosis) bool { return d.Check == target }) {
			return nil, fmt.Errorf("the manifest has no step named %q", target)
		}
	}
	if len(found) == 0 {
		return nil, errors.New("the manifest has no `s3_objects`, `s3_logs` or `processors`")
	}
	return found, nil
}

func checkSteps(ctx context.Context, m *manifest.Manifest, targets []string) []Diagnosis {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	transport := http.DefaultTransport.(*http.Transport).Clone()
	defer transport.CloseIdleConnections()
	found := make([]Diagnosis, 0, len(m.S3Objects)+len(m.S3Logs)+len(m.Processors))
	var running sync.WaitGroup
	test := func(name string, try func() (string, error)) {
		if len(targets) > 0 && !slices.Contains(targets, name) {
			return
		}
		found = append(found, Diagnosis{Severity: Healthy, Check: name})
		d := &found[len(found)-1]
		running.Go(func() {
			var err error
			if d.Detail, err = try(); err != nil {
				d.Severity, d.Detail = Failure, strings.Join(strings.Fields(err.Error()), " ")
			}
			if _, doubt := errors.AsType[bucket.Doubt](err); doubt {
				d.Severity = Warning
			}
		})
	}
	inBucket := func(name string, store manifest.Store, try func(*bucket.Bucket) (string, error)) {
		test(name, func() (string, error) {
			b, err := bucket.Open(ctx, store)
			if err != nil {
				return "", err
			}
			return try(b)
		})
	}
	for _, spec := range m.S3Objects {
		inBucket(spec.Name, spec.Store, func(b *bucket.Bucket) (string, error) { return b.TestObjects(ctx, spec) })
	}
	for _, spec := range m.S3Logs {
		inBucket(spec.Name, spec.Store, func(b *bucket.Bucket) (string, error) { return b.TestLogs(ctx, spec) })
	}
	for _, spec := range m.Processors {
		test(spec.Name, func() (string, error) {
			if spec.Manual != nil {
				return "a manual step has nothing to connect to", nil
			}
			vendor, err := processor.Open(ctx, spec, transport)
			if err != nil {
				return "", err
			}
			return vendor.Test(ctx)
		})
	}
	running.Wait()
	return found
}
