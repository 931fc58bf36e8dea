package controlplane

import (
	"context"
	"time"

	"github.com/vilop/vilop/controlplane/internal/alert"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/tenant"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

func (s *Server) alerts() (capability, error) {
	a := s.alerter
	return capability{routes: a.Routes(), jobs: a.Jobs, housekeeping: a.Forget, readings: a.Readings}, nil
}

// AlertChannels are where a tenant's alerts go.
type AlertChannels struct {
	Mail []string
	// Slack says whether a webhook is set. Its URL is never returned.
	Slack bool
}

// AlertChange replaces the channels that are not nil. An empty list or URL removes.
type AlertChange struct {
	Mail     *[]string
	SlackURL *string
}

// AlertDelivery is one alert on its way through one channel.
type AlertDelivery struct {
	ID string
	// Channel is "mail", and then To is the address, or "slack".
	Channel, To string
	Subject     string
	// State is "pending", "sent", "failed" or "dropped", and Error why the last attempt failed.
	State, Error string
	CreatedAt    time.Time
}

// AlertChannels returns a tenant's channels.
func (s *Server) AlertChannels(ctx context.Context, tenantName string) (AlertChannels, error) {
	owner, err := tenant.Named(ctx, s.store.Pool, tenantName)
	if err != nil {
		return AlertChannels{}, err
	}
	channels, err := s.alerter.Channels(ctx, owner.ID)
	return AlertChannels(channels), err
}

// ChangeAlertChannels stores a change if all of it is valid.
func (s *Server) ChangeAlertChannels(ctx context.Context, tenantName string, change AlertChange) error {
	owner, err := tenant.Named(ctx, s.store.Pool, tenantName)
	if err == nil {
		_, err = s.alerter.Change(ctx, owner.ID, alert.Change(change), chain.Admin)
	}
	return err
}

// SendTestAlert queues a test for each of a tenant's channels. A control plane that is serving tries each once.
func (s *Server) SendTestAlert(ctx context.Context, tenantName string) ([]AlertDelivery, error) {
	return s.alertDeliveries(ctx, tenantName, s.alerter.Test)
}

// AlertDeliveries returns a tenant's last 100 deliveries, newest first.
func (s *Server) AlertDeliveries(ctx context.Context, tenantName string) ([]AlertDelivery, error) {
	return s.alertDeliveries(ctx, tenantName, s.alerter.Recent)
}

func (s *Server) alertDeliveries(ctx context.Context, tenantName string, list func(context.Context, uid.ID) ([]alert.Delivery, error)) ([]AlertDelivery, error) {
	owner, err := tenant.Named(ctx, s.store.Pool, tenantName)
	if err != nil {
		return nil, err
	}
	deliveries, err := list(ctx, owner.ID)
	return chain.Column(deliveries, func(d alert.Delivery) AlertDelivery {
		return AlertDelivery{
			ID: d.ID.String(), Channel: string(d.Channel), To: d.To, Subject: d.Subject, State: string(d.State), Error: d.Error, CreatedAt: d.CreatedAt,
		}
	}), err
}
