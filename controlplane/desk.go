package controlplane

import (
	"errors"

	"github.com/vilop/vilop/controlplane/internal/desk"
	"github.com/vilop/vilop/controlplane/internal/desk/caseapi"
	"github.com/vilop/vilop/controlplane/internal/desk/deskpages"
	"github.com/vilop/vilop/controlplane/internal/desk/publicpages"
	"github.com/vilop/vilop/controlplane/internal/triage"
)

// What `vilop serve` uses unless it is told otherwise.
const (
	DefaultCasesPerAddress            = 20
	DefaultAcknowledgementsPerMailbox = 3
	DefaultAnthropicModel             = triage.DefaultModel
)

// DeskConfig sets up the rights desk. With the zero value no message leaves the machine, and there are no limits.
type DeskConfig struct {
	// AnthropicKey is an API key, with which a model classifies cases and drafts replies.
	AnthropicKey string
	// AnthropicModel defaults to DefaultAnthropicModel, and AnthropicURL to Anthropic's own.
	AnthropicModel, AnthropicURL string
	// CasesPerAddress is how many the public may open in an hour from one network address.
	CasesPerAddress int
	// AcknowledgementsPerMailbox is how many one mailbox gets in a day. Further cases are taken without one.
	AcknowledgementsPerMailbox int
	// NoPublicForm takes cases only from operators and API keys. The status pages stay.
	NoPublicForm bool
}

func (s *Server) newDesk() (*desk.Desk, error) {
	config := s.config.Desk
	if min(config.CasesPerAddress, config.AcknowledgementsPerMailbox) < 0 {
		return nil, errors.New("the rights desk's limits cannot be negative")
	}
	reader, err := triage.New(triage.Options{APIKey: config.AnthropicKey, Model: config.AnthropicModel, BaseURL: config.AnthropicURL})
	return &desk.Desk{
		Store: s.store, Reader: reader, Mail: s.mail, PublicURL: s.config.PublicURL, Logger: s.config.Logger,
		PerAddress: config.CasesPerAddress, PerMailbox: config.AcknowledgementsPerMailbox, NoForm: config.NoPublicForm,
	}, err
}

func (s *Server) desk() (capability, error) {
	d, err := s.newDesk()
	if err != nil {
		return capability{}, err
	}
	part := deskpages.Part(d)
	part.Pages = append(part.Pages, publicpages.Pages(d)...)
	return capability{
		routes: caseapi.Routes(d), console: part,
		jobs: d.Jobs, timers: d.Timers(), housekeeping: d.KeepHouse, errands: d.Errands(), readings: d.Readings,
	}, nil
}
