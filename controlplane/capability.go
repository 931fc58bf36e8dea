package controlplane

import (
	"context"
	"fmt"
	"maps"

	"github.com/riverqueue/river"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/courier"
	"github.com/vilop/vilop/internal/monitor"
)

// capability is what one part of the product adds to a Server. Any field may be zero.
type capability struct {
	// routes must each be in a file in openapi/.
	routes []api.Route
	// console is its pages, public ones too, with their place in the navigation and on the overview.
	console console.Part
	// jobs adds workers, queues and periodic jobs.
	jobs func(*river.Config)
	// timers run at every TimerInterval in every process, and again at once while they find more to do.
	timers map[string]func(context.Context) (more bool, err error)
	// housekeeping runs about once a minute, in one process.
	housekeeping func(context.Context) error
	errands      courier.Handlers
	// readings are taken from the database at each scrape.
	readings func(context.Context, *monitor.Readings) error
}

// assemble makes the capabilities, and the console of their parts. None does any I/O yet.
func (s *Server) assemble() error {
	for _, build := range []func() (capability, error){s.steps, s.integrations, s.alerts, s.desk, s.incidents} {
		c, err := build()
		if err != nil {
			return fmt.Errorf("set up the control plane: %w", err)
		}
		s.capabilities = append(s.capabilities, c)
		maps.Copy(s.courier.Handlers, c.errands)
	}
	var err error
	if s.pages, err = s.console(); err != nil {
		return fmt.Errorf("set up the control plane: %w", err)
	}
	return nil
}
