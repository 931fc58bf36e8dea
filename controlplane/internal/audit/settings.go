package audit

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/retention"
	"github.com/vilop/vilop/ledger"
)

// UntilErasure is the period of a category whose details never expire.
const UntilErasure = "until-erasure"

const maxPurposes = 100

// defaultSettings keep logs for the year of DPDP Rules 6 and 8(3). Consents and processors are facts that stay true
// for as long as she is a customer, so they do not expire.
func defaultSettings() ledger.AuditSettings {
	return ledger.AuditSettings{Keep: map[string]string{
		string(CategoryConsent): UntilErasure, string(CategoryAccess): "1y", string(CategoryCorrection): "1y", string(CategorySharing): UntilErasure,
	}}
}

// Settings reads a tenant's settings.
func Settings(ctx context.Context, db chain.Querier, tenant uid.ID) (ledger.AuditSettings, error) {
	settings := defaultSettings()
	var stored []byte
	err := db.QueryRow(ctx, "SELECT settings FROM control.audit_settings WHERE tenant_id = $1", tenant).Scan(&stored)
	if errors.Is(err, pgx.ErrNoRows) {
		return settings, nil
	}
	if err == nil {
		err = json.Unmarshal(stored, &settings) // a category that is newer than the row keeps its default
	}
	return settings, err
}

// ChangeSettings stores and records what change makes of the settings, unless that is invalid or no different.
func ChangeSettings(ctx context.Context, tx *chain.Tx, change func(*ledger.AuditSettings), actor string) error {
	settings, err := Settings(ctx, tx, tx.Tenant)
	if err != nil {
		return err
	}
	before, err := json.Marshal(settings, json.Deterministic(true))
	if err != nil {
		return err
	}
	change(&settings)
	if _, err := newPolicy(settings); err != nil {
		return err
	}
	after, err := json.Marshal(settings, json.Deterministic(true))
	if err != nil || bytes.Equal(before, after) {
		return err
	}
	tx.Queue("INSERT INTO control.audit_settings VALUES ($1, $2) ON CONFLICT (tenant_id) DO UPDATE SET settings = $2", tx.Tenant, string(after))
	// The removals that wait were timed by the old settings.
	tx.Queue("UPDATE control.erased_subjects SET due_at = $2 WHERE tenant_id = $1 AND due_at > $2", tx.Tenant, tx.Now)
	tx.Append(ledger.Event{Type: ledger.AuditSettingsChanged, Actor: actor, Audit: &ledger.Audit{Settings: &settings}})
	return nil
}

// policy is settings that have been understood.
type policy struct {
	keep    map[Category]retention.Period // without the categories that are kept until erasure
	atLeast retention.Period              // zero for none
	erasing map[string]bool               // folded purposes
}

func loadPolicy(ctx context.Context, db chain.Querier, tenant uid.ID) (policy, error) {
	settings, err := Settings(ctx, db, tenant)
	if err != nil {
		return policy{}, err
	}
	return newPolicy(settings)
}

func newPolicy(settings ledger.AuditSettings) (policy, error) {
	p := policy{keep: map[Category]retention.Period{}, erasing: map[string]bool{}}
	for name := range settings.Keep {
		if !slices.Contains(Categories, Category(name)) {
			return p, api.Invalid("the categories are consent, access, correction and sharing")
		}
	}
	var valid bool
	for _, category := range Categories {
		if text := settings.Keep[string(category)]; text != UntilErasure {
			if p.keep[category], valid = parsePeriod(text); !valid {
				return p, api.Invalid("%s must be kept for a period such as 1y, 18mo or 400d, of at most 100 years, or %s", category, UntilErasure)
			}
		}
	}
	if settings.KeepAtLeast != "" {
		if p.atLeast, valid = parsePeriod(settings.KeepAtLeast); !valid {
			return p, api.Invalid("the least time to keep details must be a period such as 1y, 18mo or 400d, of at most 100 years")
		}
	}
	if len(settings.EraseOnWithdrawal) > maxPurposes {
		return p, api.Invalid("at most %d purposes can open an erasure", maxPurposes)
	}
	for _, purpose := range settings.EraseOnWithdrawal {
		if trim(&purpose, maxNameBytes) != "" || purpose == "" || !utf8.ValidString(purpose) {
			return p, api.Invalid("a purpose is one line of 1 to %d bytes of UTF-8", maxNameBytes)
		}
		p.erasing[fold(purpose)] = true
	}
	return p, nil
}

// parsePeriod takes no unit below a day: 6m, meant as months, would empty the trail.
func parsePeriod(text string) (period retention.Period, valid bool) {
	err := period.UnmarshalText([]byte(text))
	return period, err == nil && slices.Contains([]string{"y", "mo", "d"}, period.Unit)
}

// expired is the time up to which a category's events are past their retention. It is zero if none ever are.
func (p policy) expired(category Category, now time.Time) time.Time {
	keep, expires := p.keep[category]
	if !expires {
		return time.Time{}
	}
	return p.removable(before(keep, now), now)
}

// removable limits a time, up to which events should go, to those that are old enough.
func (p policy) removable(upTo, now time.Time) time.Time {
	if oldEnough := before(p.atLeast, now); oldEnough.Before(upTo) {
		return oldEnough
	}
	return upTo
}

// before returns a time such that a period which began then or earlier has ended by now.
func before(period retention.Period, now time.Time) time.Time {
	now, months := now.In(retention.India), period.Count
	switch period.Unit {
	case "y":
		months *= 12
	case "mo":
	default:
		return now.AddDate(0, 0, -period.Count)
	}
	start := now.AddDate(0, -months, 0)
	if start.Day() != now.Day() { // that month is shorter, and start has run into the next
		start = start.AddDate(0, 0, -start.Day())
	}
	return start
}
