package mail

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"strconv"
	"strings"
)

type security int

const (
	startTLS security = iota
	implicitTLS
	noTLS
)

// server is a parsed smtp:// or smtps:// target.
type server struct {
	host, port     string
	user, password string
	security       security
	tls            *tls.Config
}

// errMalformedURL quotes nothing: when a password is not escaped, any part of the URL may be a piece of it.
var errMalformedURL = errors.New("the SMTP URL is malformed: it takes a user, password, host and port, and the options tls=on, tls=off and ca=PATH; " +
	"percent-encode any of @ : / ? # % in the password")

func parseServer(target string) (server, error) {
	u, err := url.Parse(target)
	if err != nil || u.Hostname() == "" || strings.Trim(u.Path, "/") != "" || u.Fragment != "" {
		return server{}, errMalformedURL
	}
	s := server{host: u.Hostname(), port: cmp.Or(u.Port(), "587"), user: u.User.Username()}
	s.password, _ = u.User.Password()
	s.tls = &tls.Config{ServerName: s.host, MinVersion: tls.VersionTLS12}
	options, err := url.ParseQuery(u.RawQuery)
	if err != nil {
		return server{}, errMalformedURL
	}
	for name, values := range options {
		if len(values) != 1 || name != "tls" && name != "ca" {
			return server{}, errMalformedURL
		}
	}
	switch mode := options.Get("tls"); {
	case mode != "" && mode != "on" && mode != "off":
		return server{}, errMalformedURL
	case u.Scheme == "smtps" && mode == "off":
		return server{}, errors.New("smtps:// always uses TLS: for tls=off use smtp://")
	case u.Scheme == "smtps":
		s.security, s.port = implicitTLS, cmp.Or(u.Port(), "465")
	case mode == "off", mode == "" && !options.Has("ca") && isLoopback(s.host):
		s.security = noTLS
	}
	if port, err := strconv.ParseUint(s.port, 10, 16); err != nil || port == 0 {
		return server{}, errMalformedURL
	}
	if options.Has("ca") {
		pem, err := os.ReadFile(options.Get("ca"))
		if err != nil {
			return server{}, fmt.Errorf("read the SMTP server's CA: %w", err)
		}
		s.tls.RootCAs = x509.NewCertPool()
		if !s.tls.RootCAs.AppendCertsFromPEM(pem) {
			return server{}, errors.New("the SMTP server's CA file holds no PEM certificate")
		}
	}
	return s, nil
}

func isLoopback(host string) bool {
	return strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
}
