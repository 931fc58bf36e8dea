package main

import (
	"errors"
	"fmt"
	"net/netip"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/controlplane"
	"github.com/vilop/vilop/internal/mail"
)

func newServeCommand() *cobra.Command {
	var flags controlFlags
	var config controlplane.Config
	var daemon daemonFlags
	var edge edgeFlags
	var signIn consoleFlags
	var retentionDays, deadlineDays uint16
	command := &cobra.Command{
		Use:     "serve",
		Short:   "Run the control plane: the public API, the console, the timers and the ledger",
		Example: "  vilop serve --control-db postgres://vilop@db/control --secret-key file:secret.key",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if config.LeaseLength <= 0 || config.RetryBackoff <= 0 || config.MaxAttempts <= 0 || config.AnchorInterval <= 0 || deadlineDays == 0 {
				return errors.New("--lease-length, --retry-backoff, --max-attempts, --anchor-interval and --deadline-days must be above zero")
			}
			config.AnchorRetention = time.Duration(retentionDays) * 24 * time.Hour
			config.Deadline = time.Duration(deadlineDays) * 24 * time.Hour
			if err := edge.apply(&config); err != nil {
				return err
			}
			ctx := command.Context()
			if err := signIn.apply(ctx, &config); err != nil {
				return err
			}
			config.Logger, config.Version = daemon.logger(command), version()
			server, err := flags.open(ctx, config)
			if err != nil {
				return err
			}
			defer server.Close()
			if err := server.CheckAnchor(ctx); err != nil {
				return err
			}
			listener, err := server.Listen(edge.listen)
			if err != nil {
				return err
			}
			defer listener.Close()
			config.Logger.InfoContext(ctx, "the control plane is listening", "address", listener.Addr().String(),
				"tls", edge.listen.CertFile != "", "version", config.Version)
			return daemon.withHealth(ctx, server.Health(), config.Logger, func() error { return server.Serve(ctx, listener) })
		},
	}
	flags.register(command)
	daemon.register(command)
	edge.register(command)
	signIn.register(command)
	deskFlags(command, &config.Desk)
	command.Flags().StringVar(&config.PublicURL, "public-url", "", "`URL` at which people reach the control plane, for links in mail, callbacks and tickets")
	command.Flags().StringVar(&config.Mail, "mail", "", "`where` alerts and the rights desk's mail go: "+mail.Usage)
	command.Flags().StringVar(&config.MailFrom, "mail-from", "", "the sender's `address`")
	fromEnvironment(command, "public-url", "mail", "mail-from")
	command.Flags().Uint16Var(&deadlineDays, "deadline-days", uint16(controlplane.DefaultDeadline/(24*time.Hour)), "`days` from intake in which a request should settle, for the metrics and the console")
	command.Flags().DurationVar(&config.LeaseLength, "lease-length", controlplane.DefaultLeaseLength, "how long a silent worker keeps its tasks")
	command.Flags().DurationVar(&config.RetryBackoff, "retry-backoff", controlplane.DefaultRetryBackoff, "pause after a task's first failed attempt; it doubles each time")
	command.Flags().IntVar(&config.MaxAttempts, "max-attempts", controlplane.DefaultMaxAttempts, "failed attempts after which a task is FAILED")
	command.Flags().StringVar(&config.Anchor, "anchor", "", "`place` outside the database for checkpoints: dir:PATH, or s3://BUCKET/PREFIX with Object Lock")
	command.Flags().DurationVar(&config.AnchorInterval, "anchor-interval", controlplane.DefaultAnchorInterval, "how often each ledger is checked against its anchor and anchored again")
	command.Flags().Uint16Var(&retentionDays, "anchor-retention-days", 0, "`days` for which a bucket locks each anchor; a lock cannot be shortened")
	fromEnvironment(command, "anchor", "anchor-interval", "anchor-retention-days")
	fromEnvironment(command, "deadline-days", "lease-length", "retry-backoff", "max-attempts")
	return command
}

// edgeFlags say how the API meets the network.
type edgeFlags struct {
	listen                   controlplane.ListenOptions
	perKey, public, failures uint32
	proxies, allowed         []string
	egressProxy              string
}

func (f *edgeFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.listen.Address, "listen", "127.0.0.1:8080", "`address` to serve the API on")
	flags.StringVar(&f.listen.CertFile, "tls-cert", "", "PEM `file` of the API's certificate and its chain; a renewal needs no restart")
	flags.StringVar(&f.listen.KeyFile, "tls-key", "", "PEM `file` of the certificate's private key")
	flags.BoolVar(&f.listen.AllowHTTP, "allow-http", false, "allow plain HTTP on an address that is not loopback, as behind a proxy that ends TLS")
	flags.Uint32Var(&f.perKey, "rate-limit", 3000, "`calls` a second with one API key; 0 for no limit")
	flags.Uint32Var(&f.public, "public-rate-limit", 20, "`calls` a second from one address to the routes that take no key; 0 for no limit")
	flags.Uint32Var(&f.failures, "auth-failure-limit", 60, "`calls` a minute from one address with a missing or invalid key; 0 for no limit")
	flags.StringSliceVar(&f.proxies, "trusted-proxies", nil, "addresses or `networks` whose X-Forwarded-For and X-Request-Id are believed")
	flags.StringSliceVar(&f.allowed, "allow-networks", nil, "private or loopback addresses or `networks` that tenants' callback, vendor and Slack URLs may reach")
	flags.StringVar(&f.egressProxy, "egress-proxy", "", "http:// `URL` of a forward proxy for calls to tenants' URLs outside --allow-networks")
	fromEnvironment(command, "allow-networks", "egress-proxy", "listen", "tls-cert", "tls-key", "allow-http", "rate-limit", "public-rate-limit", "auth-failure-limit", "trusted-proxies")
}

func (f *edgeFlags) apply(config *controlplane.Config) (err error) {
	config.EgressProxy = f.egressProxy
	config.RateLimits = controlplane.RateLimits{PerKey: int(f.perKey), Public: int(f.public), AuthFailures: int(f.failures)}
	if config.TrustedProxies, err = parseNetworks("--trusted-proxies", f.proxies); err == nil {
		config.AllowedNetworks, err = parseNetworks("--allow-networks", f.allowed)
	}
	return err
}

func parseNetworks(flag string, texts []string) (networks []netip.Prefix, err error) {
	for _, text := range texts {
		text = strings.TrimSpace(text)
		network, err := netip.ParsePrefix(text)
		if address, notOne := netip.ParseAddr(text); notOne == nil {
			network, err = address.Unmap().Prefix(address.Unmap().BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %q is neither an address nor a network such as 10.0.0.0/24", flag, text)
		}
		networks = append(networks, network)
	}
	return networks, nil
}
