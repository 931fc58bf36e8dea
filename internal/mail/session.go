package mail

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/textproto"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/wneessen/go-mail/smtp"
)

// session is one SMTP connection. It drives the protocol's steps itself, because what a failure means depends on
// the step, and because the library's own client can neither be cancelled nor keep addresses out of its errors.
type session struct {
	conn   net.Conn
	client *smtp.Client
	expiry *time.Timer // set while idle
}

func dial(ctx context.Context, to server) (*session, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", net.JoinHostPort(to.host, to.port))
	if err != nil {
		return nil, failure("connection", err)
	}
	s := &session{conn: conn}
	return s, s.do(ctx, func() error { return s.greet(to) })
}

// do runs some steps of the protocol. The connection is closed if they fail or ctx ends.
func (s *session) do(ctx context.Context, steps func() error) error {
	defer context.AfterFunc(ctx, func() { s.conn.Close() })()
	err := steps()
	if err != nil {
		s.conn.Close()
	}
	return err
}

func (s *session) greet(to server) (err error) {
	conn := s.conn
	if to.security == implicitTLS {
		conn = tls.Client(conn, to.tls)
	}
	if s.client, err = smtp.NewClient(conn, to.host); err != nil {
		return failure("greeting", err)
	}
	name, err := os.Hostname()
	if err != nil {
		name = "localhost"
	}
	if err := s.client.Hello(name); err != nil {
		return failure("EHLO", err)
	}
	if to.security == startTLS {
		if offered, _ := s.client.Extension("STARTTLS"); !offered {
			return errors.New("the SMTP server does not offer STARTTLS: use smtps://, or add ?tls=off to send in the clear")
		}
		if err := s.client.StartTLS(to.tls); err != nil {
			return failure("STARTTLS", err)
		}
	}
	if to.user == "" {
		return nil
	}
	return s.logIn(to)
}

func (s *session) logIn(to server) error {
	var auth smtp.Auth
	_, offered := s.client.Extension("AUTH")
	switch mechanisms := strings.Fields(strings.ToUpper(offered)); {
	case slices.Contains(mechanisms, "PLAIN"):
		auth = smtp.PlainAuth("", to.user, to.password, to.host, to.security == noTLS)
	case slices.Contains(mechanisms, "LOGIN"):
		auth = smtp.LoginAuth(to.user, to.password, to.host, to.security == noTLS)
	default:
		return errors.New("the SMTP server offers neither AUTH PLAIN nor AUTH LOGIN: leave out the user, or add ?tls=on if it needs TLS first")
	}
	return failure("AUTH", s.client.Auth(auth))
}

func (s *session) begin(l letter) error {
	// Asking for SMTPUTF8 without need can make a later server bounce the message.
	s.client.SkipSMTPUTF8(isASCII(l.from + l.to))
	return failure("MAIL", s.client.Mail(l.from))
}

func (s *session) deliver(l letter) error {
	if offered, _ := s.client.Extension("SMTPUTF8"); !offered && !isASCII(l.to) {
		return fmt.Errorf("%w: the address is not ASCII, and the SMTP server does not offer SMTPUTF8", ErrRejected)
	}
	if err := s.client.Rcpt(l.to); err != nil {
		return verdict("RCPT", err)
	}
	data, err := s.client.Data()
	if err != nil {
		return verdict("DATA", err)
	}
	if _, err := data.Write(l.content); err != nil {
		return failure("DATA", err)
	}
	return verdict("DATA", data.Close())
}

func (s *session) quit() {
	defer s.conn.Close()
	if s.conn.SetDeadline(time.Now().Add(time.Second)) == nil {
		_ = s.client.Quit() // a courtesy: every message has had its answer
	}
}

// verdict is failure for the steps at which a 5xx reply is about this message, not about the sender's set-up.
func verdict(step string, err error) error {
	if reply, ok := errors.AsType[*textproto.Error](err); ok && reply.Code/100 == 5 {
		return fmt.Errorf("%w: %w", ErrRejected, failure(step, err))
	}
	return failure(step, err)
}

var enhancedCode = regexp.MustCompile(`^[245]\.\d{1,3}\.\d{1,3}( |$)`)

// failure keeps only what cannot hold the server's words, which often repeat the address. It passes nil through.
func failure(step string, err error) error {
	if err == nil {
		return nil
	}
	if reply, ok := errors.AsType[*textproto.Error](err); ok {
		codes := fmt.Sprintf("%d %s", reply.Code, enhancedCode.FindString(reply.Msg))
		return fmt.Errorf("SMTP %s: the server answered %s", step, strings.TrimSpace(codes))
	}
	cause := errors.New("the server's answer was not understood")
	if network, ok := errors.AsType[*net.OpError](err); ok {
		cause = network
	} else if certificate, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		cause = certificate
	} else if _, ok := errors.AsType[tls.RecordHeaderError](err); ok {
		cause = errors.New("the server does not speak TLS on this port: try smtp://")
	} else if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		cause = errors.New("the server closed the connection")
	}
	return fmt.Errorf("SMTP %s: %w", step, cause)
}
