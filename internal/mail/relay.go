package mail

import (
	"context"
	"fmt"
	netmail "net/mail"
	"sync"
	"time"
)

const (
	sendTimeout  = time.Minute
	probeTimeout = 15 * time.Second
	// A connection waits this long for another message, so that a mass mailing does not log in for each one.
	idleTimeout = 2 * time.Second
)

// relay sends through an SMTP server.
type relay struct {
	server server
	from   netmail.Address

	mu   sync.Mutex
	idle map[*session]bool
}

func (r *relay) Send(ctx context.Context, m Message) error {
	l, err := compose(r.from, m)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	if err = ctx.Err(); err == nil {
		err = r.send(ctx, l)
	}
	if err != nil && ctx.Err() != nil {
		return fmt.Errorf("SMTP: %w", ctx.Err())
	}
	return err
}

// Probe does what comes before a recipient is named: it connects, logs in and names the sender. It reports false for
// a sender that has no server to try.
func Probe(ctx context.Context, sender Sender) (tried bool, err error) {
	r, isRelay := sender.(*relay)
	if !isRelay {
		return false, nil
	}
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	s, err := dial(ctx, r.server)
	if err == nil {
		err = s.do(ctx, func() error { return s.begin(letter{from: bracketed(r.from)}) })
	}
	if err == nil {
		s.quit()
	} else if ctx.Err() != nil {
		err = fmt.Errorf("SMTP: %w", ctx.Err())
	}
	return true, err
}

func (r *relay) send(ctx context.Context, l letter) error {
	// The server may have dropped an idle connection, or limit the messages on one. Until it has accepted the
	// sender, nothing can have been delivered, so starting again is safe.
	s := r.take()
	if s == nil || s.do(ctx, func() error { return s.begin(l) }) != nil {
		var err error
		if s, err = dial(ctx, r.server); err != nil {
			return err
		}
		if err := s.do(ctx, func() error { return s.begin(l) }); err != nil {
			return err
		}
	}
	if err := s.do(ctx, func() error { return s.deliver(l) }); err != nil {
		return err
	}
	r.keep(s)
	return nil
}

func (r *relay) take() *session {
	r.mu.Lock()
	defer r.mu.Unlock()
	for s := range r.idle {
		delete(r.idle, s)
		s.expiry.Stop()
		return s
	}
	return nil
}

func (r *relay) keep(s *session) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.idle[s] = true
	s.expiry = time.AfterFunc(idleTimeout, func() {
		r.mu.Lock()
		unused := r.idle[s]
		delete(r.idle, s)
		r.mu.Unlock()
		if unused {
			s.quit()
		}
	})
}
