// Package listen opens the API's socket, with TLS or with a reason to do without.
package listen

import (
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
)

// reloadEvery is how often, at most, the certificate's files are read again.
const reloadEvery = time.Second

// Options say where and how to listen.
type Options struct {
	Address, CertFile, KeyFile string
	AllowHTTP                  bool
}

// resolve returns the address to bind, unless the options are refused.
func (o Options) resolve() (*net.TCPAddr, error) {
	address, err := net.ResolveTCPAddr("tcp", o.Address)
	switch {
	case err != nil:
		return nil, fmt.Errorf("the address to listen on must look like 127.0.0.1:8080: %w", err)
	case (o.CertFile == "") != (o.KeyFile == ""):
		return nil, errors.New("give both --tls-cert and --tls-key, or neither")
	case o.CertFile == "" && !o.AllowHTTP && !address.IP.IsLoopback():
		return nil, fmt.Errorf("plain HTTP on %s would expose keys and subjects' ids; give --tls-cert and --tls-key, or --allow-http behind a proxy that ends TLS", o.Address)
	}
	return address, nil
}

// Open listens. With TLS it also registers a gauge of the certificate's expiry.
func Open(options Options, registry prometheus.Registerer, logger *slog.Logger) (net.Listener, error) {
	address, err := options.resolve()
	if err != nil {
		return nil, err
	}
	pair := &keyPair{Options: options, logger: logger}
	if options.CertFile != "" {
		if err := pair.load(); err != nil {
			return nil, err
		}
		err := registry.Register(prometheus.NewGaugeFunc(prometheus.GaugeOpts{
			Name: "vilop_tls_certificate_expiry_timestamp_seconds", Help: "When the certificate that the API presents expires.",
		}, func() float64 { return float64(pair.current().Leaf.NotAfter.Unix()) }))
		if err != nil {
			return nil, err
		}
	}
	listener, err := net.ListenTCP("tcp", address)
	switch {
	case err != nil:
		return nil, err
	case options.CertFile == "":
		return listener, nil
	}
	return tls.NewListener(listener, &tls.Config{
		MinVersion:     tls.VersionTLS12,
		GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return pair.current(), nil },
	}), nil
}

// keyPair follows its files. While they do not make a pair, as halfway through a renewal, it keeps the last that did.
type keyPair struct {
	Options
	logger *slog.Logger

	mu          sync.Mutex
	certificate *tls.Certificate
	readAt      time.Time
	failing     bool
}

func (p *keyPair) load() error {
	p.readAt = time.Now()
	certificate, err := tls.LoadX509KeyPair(p.CertFile, p.KeyFile)
	if err != nil {
		return fmt.Errorf("load the TLS certificate %s and its key %s: %w", p.CertFile, p.KeyFile, err)
	}
	p.certificate = &certificate
	return nil
}

func (p *keyPair) current() *tls.Certificate {
	p.mu.Lock()
	defer p.mu.Unlock()
	if time.Since(p.readAt) >= reloadEvery {
		err := p.load()
		if err != nil && !p.failing {
			p.logger.Warn("the previous TLS certificate stays in use", "error", err)
		}
		p.failing = err != nil
	}
	return p.certificate
}
