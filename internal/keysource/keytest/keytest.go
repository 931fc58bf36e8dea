// Package keytest runs key services on loopback: local-kms for AWS KMS, and servers that follow the contracts of
// GCP Secret Manager and Vault. Each points the process's environment at dummy credentials, so that no client looks
// for real ones or for a metadata address. Child processes that inherit the environment can use them too.
package keytest

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/go-json-experiment/json"
)

// Server is what every service has: a count of calls, and faults. It is safe for concurrent use.
type Server struct {
	// URL stays the same through every fault.
	URL string

	calls atomic.Int64
	fault atomic.Pointer[http.HandlerFunc]
}

func (s *Server) start(t testing.TB, service http.Handler, listen func(http.Handler) *httptest.Server) *httptest.Server {
	server := listen(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.calls.Add(1)
		if fault := s.fault.Load(); fault != nil {
			(*fault)(w, r)
			return
		}
		service.ServeHTTP(w, r)
	}))
	t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})
	s.URL = server.URL
	return server
}

// Calls counts the requests so far, including those that met a fault.
func (s *Server) Calls() int { return int(s.calls.Load()) }

// Up ends any fault, for later requests.
func (s *Server) Up() { s.fault.Store(nil) }

// Down drops every request's connection without an answer.
func (s *Server) Down() {
	s.Intercept(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
}

// Hang leaves every request unanswered until its client gives up.
func (s *Server) Hang() {
	s.Intercept(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body) // only then does the server notice a closed connection
		<-r.Context().Done()
	})
}

// Answer gives every request this answer.
func (s *Server) Answer(status int, body string) {
	s.Intercept(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	})
}

// Intercept hands every request to handler instead of the service.
func (s *Server) Intercept(handler http.HandlerFunc) { s.fault.Store(&handler) }

// object is an answer, spelled apart from the clients' types so that a mistake in one shows.
type object = map[string]any

func reply(w http.ResponseWriter, status int, body object) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.MarshalWrite(w, body) // the client may have gone
}
