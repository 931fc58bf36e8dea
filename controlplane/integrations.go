package controlplane

import (
	"context"
	"slices"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/callback"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/delivery"
	"github.com/vilop/vilop/controlplane/internal/integration"
	"github.com/vilop/vilop/controlplane/internal/integration/adapter"
	"github.com/vilop/vilop/controlplane/internal/tenant"
)

// What the administration of webhook endpoints and integrations takes and gives. They are the HTTP API's bodies.
type (
	// WebhookEndpoint is a URL that gets signed callbacks.
	WebhookEndpoint = callback.Endpoint
	// WebhookEndpointChange makes or alters one.
	WebhookEndpointChange = callback.Change
	// CallbackType says what a callback reports.
	CallbackType = delivery.Type

	// Integration is a system whose webhooks may ask for erasures.
	Integration = integration.Integration
	// IntegrationChange makes or alters one.
	IntegrationChange = integration.Change
	// IntegrationVendor is zendesk, jira, onetrust or standard-webhooks.
	IntegrationVendor = adapter.Name
	// IntegrationFields are the JSON paths of an event's subject and ticket.
	IntegrationFields = adapter.Fields
	// IntegrationAccount is how Vilop signs in to the vendor.
	IntegrationAccount = adapter.Account

	// Destinations manages a tenant's webhook endpoints, or its integrations.
	Destinations[Change, View any] = delivery.Manager[Change, View]
	// DestinationStanding is how one is doing.
	DestinationStanding = delivery.Standing
	// SecretRotation asks for a new signing secret.
	SecretRotation = delivery.Rotation
	// Delivery is one callback or ticket update.
	Delivery = delivery.Delivery
	// DeliveryStatus is pending, delivered, failed or superseded.
	DeliveryStatus = delivery.Status
	// DeliveryFilter picks deliveries.
	DeliveryFilter = delivery.Filter
)

// WebhookEndpoints manages a tenant's webhook endpoints.
func (s *Server) WebhookEndpoints(ctx context.Context, tenantName string) (Destinations[WebhookEndpointChange, WebhookEndpoint], error) {
	owner, err := tenant.Named(ctx, s.store.Pool, tenantName)
	return s.callbacks().For(owner.ID, chain.Admin), err
}

// Integrations manages a tenant's integrations.
func (s *Server) Integrations(ctx context.Context, tenantName string) (Destinations[IntegrationChange, Integration], error) {
	owner, err := tenant.Named(ctx, s.store.Pool, tenantName)
	return s.ticketing().For(owner.ID, chain.Admin), err
}

func (s *Server) callbacks() callback.Callbacks {
	return callback.Callbacks{Store: s.store, Client: s.egress, PublicURL: s.config.PublicURL}
}

func (s *Server) ticketing() integration.Ticketing { return integration.Ticketing(s.callbacks()) }

func (s *Server) integrations() (capability, error) {
	callbacks, ticketing, metrics := s.callbacks(), s.ticketing(), promauto.With(s.metrics)
	inbox := integration.NewInbox(s.store, s.config.RateLimits.Public, metrics.NewCounterVec(prometheus.CounterOpts{
		Name: "vilop_integration_events_total", Help: "Events that vendors sent, by what came of them.",
	}, []string{"vendor", "result"}))
	runner := &delivery.Runner{
		Store: s.store, FirstWait: s.config.RetryBackoff, Logger: s.config.Logger,
		Senders: map[delivery.Kind]delivery.Sender{delivery.Endpoint: callbacks.Sender(), delivery.Integration: ticketing.Sender()},
		Attempts: metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "vilop_delivery_attempts_total", Help: "Attempts at callbacks and ticket updates.",
		}, []string{"kind", "result"}),
	}
	return capability{
		routes: slices.Concat(callbacks.Routes(), ticketing.Routes(), []api.Route{inbox.Route()}),
		jobs:   runner.Register, housekeeping: runner.KeepHouse, readings: runner.Readings,
		timers: map[string]func(context.Context) (bool, error){"start deliveries": runner.Sweep},
	}, nil
}
