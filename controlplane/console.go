package controlplane

import (
	"errors"

	"github.com/vilop/vilop/controlplane/internal/alert/alertpages"
	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/credential/credentialpages"
	"github.com/vilop/vilop/controlplane/internal/delivery/deliverypages"
	"github.com/vilop/vilop/controlplane/internal/erasure/erasurepages"
	"github.com/vilop/vilop/controlplane/internal/hold/holdpages"
	"github.com/vilop/vilop/controlplane/internal/operator"
	"github.com/vilop/vilop/controlplane/internal/overview"
)

// ConsolePath is where the console is served.
const ConsolePath = console.Home

// ConsoleConfig sets up the console. The zero value signs operators in with passwords.
type ConsoleConfig struct {
	// OIDCIssuer turns single sign-on on. It needs OIDCClientID and Config.PublicURL.
	OIDCIssuer, OIDCClientID string
	// OIDCClientSecret is empty for a public client.
	OIDCClientSecret string
	// OIDCTrustEmail takes the address in a token that has no claim email_verified.
	OIDCTrustEmail bool
	// NoPasswords leaves single sign-on as the only way in.
	NoPasswords bool
}

func (c ConsoleConfig) provider(publicURL string) (provider *operator.Provider, err error) {
	switch {
	case c.OIDCIssuer == "" && c != ConsoleConfig{}:
		return nil, errors.New("the other OIDC settings, and turning passwords off, need an OIDC issuer")
	case c.OIDCIssuer != "" && publicURL == "":
		return nil, errors.New("single sign-on needs the public URL, to which the provider sends operators back")
	case c.OIDCIssuer != "":
		provider = &operator.Provider{
			Issuer: c.OIDCIssuer, ClientID: c.OIDCClientID, ClientSecret: c.OIDCClientSecret, TrustEmail: c.OIDCTrustEmail,
			RedirectURL: publicURL + console.CallbackPath,
		}
		err = provider.Check()
	}
	return provider, err
}

// console makes the routes for browsers, of every capability's part.
func (s *Server) console() ([]api.Route, error) {
	provider, err := s.config.Console.provider(s.config.PublicURL)
	if err != nil {
		return nil, err
	}
	parts := append(chain.Column(s.capabilities, func(c capability) console.Part { return c.console }),
		overview.Part(s.store),
		erasurepages.Pages{Store: s.store, Intake: s.intake, Deadline: s.config.Deadline}.Part(),
		holdpages.Part(s.store),
		credentialpages.Part(s.store),
		deliverypages.Webhooks(s.callbacks()),
		deliverypages.Integrations(s.ticketing()),
		alertpages.Part(s.alerter),
	)
	return console.Routes(console.Options{
		Store: s.store, PublicURL: s.config.PublicURL, Logger: s.config.Logger, Provider: provider, NoPasswords: s.config.Console.NoPasswords,
	}, parts...)
}
