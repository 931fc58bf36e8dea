package controlplane

import (
	"context"
	"time"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/courier"
	"github.com/vilop/vilop/controlplane/internal/incident"
	"github.com/vilop/vilop/controlplane/internal/incident/incidentpages"
	"github.com/vilop/vilop/controlplane/internal/tenant"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

func (s *Server) incidents() (capability, error) {
	return capability{
		routes: incident.Routes(s.store), console: incidentpages.Part(s.store, s.alerter),
		errands: courier.Handlers{wire.ErrandSurvey: incident.Surveyed},
		timers: map[string]func(context.Context) (bool, error){
			"alert about incidents": func(ctx context.Context) (bool, error) {
				return false, incident.SendAlerts(ctx, s.store, s.config.PublicURL)
			},
		},
	}, nil
}

// Incident is a data breach, or a drill of one.
type Incident struct {
	ID, Title                          string
	Drill                              bool
	AwareAt, CERTInDue, BoardReportDue time.Time
}

func incidentOf(in *incident.Incident) Incident {
	return Incident{in.ID.String(), in.Title, in.Drill, in.AwareAt(), in.Deadlines().CERTIn, in.Deadlines().BoardReport}
}

func (s *Server) incidentsOf(ctx context.Context, tenantName string) (incident.Register, error) {
	owner, err := tenant.Named(ctx, s.store.Pool, tenantName)
	return incident.Register{Store: s.store, Tenant: owner.ID, Actor: chain.Admin}, err
}

// OpenIncident starts a breach's clocks, from when it became known.
func (s *Server) OpenIncident(ctx context.Context, tenantName, title string, awareAt time.Time, drill bool) (Incident, error) {
	register, err := s.incidentsOf(ctx, tenantName)
	if err != nil {
		return Incident{}, err
	}
	opened, err := register.Open(ctx, title, awareAt, drill)
	if err != nil {
		return Incident{}, err
	}
	return incidentOf(opened), nil
}

// Incidents lists those that are open, oldest first.
func (s *Server) Incidents(ctx context.Context, tenantName string) ([]Incident, error) {
	register, err := s.incidentsOf(ctx, tenantName)
	if err != nil {
		return nil, err
	}
	running, err := register.Running(ctx)
	return chain.Column(running, incidentOf), err
}

// PreserveEvidence records the SHA-256 and size of a file that is kept elsewhere.
func (s *Server) PreserveEvidence(ctx context.Context, tenantName, incidentID, name string, digest ledger.Hash, size int64) error {
	register, err := s.incidentsOf(ctx, tenantName)
	if err != nil {
		return err
	}
	id, ok := uid.Parse(incidentID)
	if !ok {
		return api.Invalid("an incident's id is a UUID; the console and `vilop incident list` show it")
	}
	_, err = register.Edit(ctx, id, func(e *incident.Editor) error { return e.Preserve(name, digest, size) })
	return err
}
