// Package mailtest runs an SMTP server on loopback that collects messages and fails on demand.
package mailtest

import (
	"crypto/tls"
	"encoding/pem"
	"io"
	"log"
	"net"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/emersion/go-smtp"
)

// Options say what a server demands. The zero value demands nothing.
type Options struct {
	User, Password        string
	StartTLS, ImplicitTLS bool
	NoSMTPUTF8            bool
}

type rule int

const (
	accept rule = iota
	reject
	rejectContent
	postpone
	hang
)

// Server keeps its port, messages and rules across Stop and Start.
type Server struct {
	// URL is a target for mail.Open, with the credentials and CA that the server needs.
	URL string

	t       testing.TB
	options Options
	address string
	tls     *tls.Config
	stop    func() // nil while stopped

	mu          sync.Mutex
	messages    []Message
	rules       map[string]rule
	changed     chan struct{} // closed and replaced when a rule changes
	attempts    map[string]int
	connections int
}

// New starts a server without TLS or passwords, which stops when the test ends.
func New(t testing.TB) *Server { return NewWith(t, Options{}) }

// NewWith is New with options.
func NewWith(t testing.TB, options Options) *Server {
	t.Helper()
	s := &Server{t: t, options: options, address: "127.0.0.1:0", rules: map[string]rule{}, attempts: map[string]int{}, changed: make(chan struct{})}
	target := url.URL{Scheme: "smtp"}
	if options.ImplicitTLS {
		target.Scheme = "smtps"
	}
	if options.StartTLS || options.ImplicitTLS {
		target.RawQuery = url.Values{"ca": {s.makeCertificate()}}.Encode()
	}
	if options.User != "" {
		target.User = url.UserPassword(options.User, options.Password)
	}
	s.Start()
	t.Cleanup(s.Stop)
	target.Host = s.address
	s.URL = target.String()
	return s
}

// makeCertificate borrows httptest's certificate for 127.0.0.1, and returns the path of its PEM file.
func (s *Server) makeCertificate() string {
	lender := httptest.NewTLSServer(nil)
	defer lender.Close()
	s.tls = &tls.Config{Certificates: lender.TLS.Certificates, MinVersion: tls.VersionTLS12}
	path := filepath.Join(s.t.TempDir(), "ca.pem")
	if err := os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: lender.Certificate().Raw}), 0o600); err != nil {
		s.t.Fatal(err)
	}
	return path
}

// Start listens again after Stop. Call both from the test's goroutine.
func (s *Server) Start() {
	s.t.Helper()
	if s.stop != nil {
		return
	}
	listener, err := net.Listen("tcp", s.address)
	if err != nil {
		s.t.Fatal(err)
	}
	s.address = listener.Addr().String()
	stopped := make(chan struct{})
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.connections++
		return &session{server: s, stopped: stopped}, nil
	}))
	server.Domain = "localhost"
	server.ErrorLog = log.New(io.Discard, "", 0)
	server.EnableSMTPUTF8 = !s.options.NoSMTPUTF8
	server.AllowInsecureAuth = s.tls == nil
	server.TLSConfig = s.tls
	if s.options.ImplicitTLS {
		listener = tls.NewListener(listener, s.tls)
	}
	var serving sync.WaitGroup
	serving.Go(func() { _ = server.Serve(listener) }) // it ends when the listener is closed
	s.stop = func() {
		close(stopped)
		listener.Close()
		serving.Wait()
		server.Close()
	}
}

// Stop drops every connection and refuses new ones.
func (s *Server) Stop() {
	if s.stop != nil {
		s.stop()
		s.stop = nil
	}
}

// Reject answers RCPT for the address with 550.
func (s *Server) Reject(address string) { s.set(address, reject) }

// RejectContent accepts the address, and answers the message itself with 554.
func (s *Server) RejectContent(address string) { s.set(address, rejectContent) }

// Defer answers RCPT for the address with 451.
func (s *Server) Defer(address string) { s.set(address, postpone) }

// Hang leaves RCPT for the address unanswered, until its rule changes or the server stops.
func (s *Server) Hang(address string) { s.set(address, hang) }

// Accept undoes Reject, RejectContent, Defer and Hang.
func (s *Server) Accept(address string) { s.set(address, accept) }

func (s *Server) set(address string, r rule) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.rules[address] = r
	close(s.changed)
	s.changed = make(chan struct{})
}

// attempt counts a RCPT command and returns its rule, after any hang.
func (s *Server) attempt(address string, stopped <-chan struct{}) rule {
	s.mu.Lock()
	s.attempts[address]++
	for s.rules[address] == hang {
		changed := s.changed
		s.mu.Unlock()
		select {
		case <-changed:
		case <-stopped:
			return hang
		}
		s.mu.Lock()
	}
	defer s.mu.Unlock()
	return s.rules[address]
}

// Messages returns what has been accepted so far, oldest first.
func (s *Server) Messages() []Message {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.messages)
}

// Wait returns the messages once there are at least n, and fails the test after a minute.
func (s *Server) Wait(n int) []Message {
	s.t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		messages := s.Messages()
		if len(messages) >= n {
			return messages
		}
		if time.Now().After(deadline) {
			s.t.Fatalf("%d messages arrived, want %d", len(messages), n)
		}
	}
}

// Attempts counts the RCPT commands for an address, whatever their answer.
func (s *Server) Attempts(address string) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.attempts[address]
}

// Connections counts the sessions that clients have opened. STARTTLS opens a second one.
func (s *Server) Connections() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.connections
}
