// Package alert tells a tenant's own team that something needs it, by mail and Slack.
package alert

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/egress"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/ledger"
)

const (
	purposeChannels secret.Purpose = "alert channels"
	purposeContent  secret.Purpose = "alert"
)

const (
	maxAddresses = 20
)

// Alerter keeps the channels and delivers the alerts.
type Alerter struct {
	Store  *chain.Store
	Mail   mail.Sender // may be nil
	Egress *egress.Client
	// Backoff is the pause after a first failure.
	Backoff time.Duration
	Logger  *slog.Logger
}

// Channels are where a tenant's alerts go.
type Channels struct {
	Mail []string `json:"mail"`
	// Slack says whether a URL is set. The URL is a secret, and is never returned.
	Slack bool `json:"slack"`
}

// Change replaces the fields that are not nil. An empty list or URL removes.
type Change struct {
	Mail     *[]string `json:"mail"`
	SlackURL *string   `json:"slack_url"`
}

// storedChannels is a stored format.
type storedChannels struct {
	Mail     []string `json:"mail"`
	SlackURL string   `json:"slack_url"`
}

func (s storedChannels) shown() Channels { return Channels{Mail: s.Mail, Slack: s.SlackURL != ""} }

// recipients has one element for each channel: an address, or nothing for Slack.
func (s storedChannels) recipients() []string {
	if s.SlackURL == "" {
		return s.Mail
	}
	return append(slices.Clip(s.Mail), "")
}

func loadChannels(ctx context.Context, db chain.Querier, keys *secret.Keys, tenant uid.ID) (stored storedChannels, err error) {
	var sealed []byte
	err = db.QueryRow(ctx, "SELECT channels FROM control.alert_channels WHERE tenant_id = $1", tenant).Scan(&sealed)
	if errors.Is(err, pgx.ErrNoRows) {
		return stored, nil
	}
	if err != nil {
		return stored, err
	}
	return unseal[storedChannels](keys, purposeChannels, tenant, sealed)
}

func unseal[T any](keys *secret.Keys, purpose secret.Purpose, owner uid.ID, sealed []byte) (value T, err error) {
	plain, err := keys.Decrypt(purpose, owner, sealed)
	if err == nil {
		err = json.Unmarshal(plain, &value)
	}
	return value, err
}

// Channels reads a tenant's channels. It must not be called inside a transaction.
func (a *Alerter) Channels(ctx context.Context, tenant uid.ID) (Channels, error) {
	keys, err := a.Store.Secrets.For(ctx, tenant)
	if err != nil {
		return Channels{}, err
	}
	stored, err := loadChannels(ctx, a.Store.Pool, keys, tenant)
	return stored.shown(), err
}

// Change stores and records a change, unless it is invalid, which is an api.Problem, or makes no difference.
func (a *Alerter) Change(ctx context.Context, tenant uid.ID, change Change, actor string) (after Channels, err error) {
	err = a.Store.Update(ctx, tenant, func(tx *chain.Tx) error {
		before, err := loadChannels(ctx, tx, tx.Keys, tenant)
		if err != nil {
			return err
		}
		stored, err := a.apply(change, before)
		if err != nil {
			return err
		}
		var changed []string
		if !slices.Equal(stored.Mail, before.Mail) {
			changed = append(changed, string(ByMail))
		}
		if stored.SlackURL != before.SlackURL {
			changed = append(changed, string(BySlack))
		}
		if after = stored.shown(); changed == nil {
			return nil
		}
		plain, err := json.Marshal(stored)
		tx.Queue("INSERT INTO control.alert_channels VALUES ($1, $2) ON CONFLICT (tenant_id) DO UPDATE SET channels = $2",
			tenant, tx.Keys.Encrypt(purposeChannels, tenant, plain))
		tx.Append(ledger.Event{Type: ledger.AlertChannelsChanged, Actor: actor, Code: strings.Join(changed, ","), Count: int64(len(stored.recipients()))})
		return err
	})
	return after, err
}

func (a *Alerter) apply(change Change, stored storedChannels) (storedChannels, error) {
	if change.SlackURL != nil {
		stored.SlackURL = strings.ToValidUTF8(strings.TrimSpace(*change.SlackURL), " ")
		if err := a.Egress.Check(stored.SlackURL); err != nil && stored.SlackURL != "" {
			return stored, api.Invalid("the Slack webhook cannot be used: %s", err)
		}
	}
	if change.Mail == nil {
		return stored, nil
	}
	if len(*change.Mail) > maxAddresses {
		return stored, api.Invalid("alerts can go to at most %d addresses; use a mailing list for more", maxAddresses)
	}
	stored.Mail = nil
	for i, address := range *change.Mail {
		address = strings.TrimSpace(address)
		if !mail.IsBare(address) {
			return stored, api.Invalid("mail address %d must be one plain address, such as dpo@example.com", i+1)
		}
		if !slices.ContainsFunc(stored.Mail, func(other string) bool { return strings.EqualFold(other, address) }) {
			stored.Mail = append(stored.Mail, address)
		}
	}
	return stored, nil
}
