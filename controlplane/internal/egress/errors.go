package egress

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"syscall"
)

// ErrRefused marks a URL or an address that the rules forbid. Nothing was sent.
var ErrRefused = errors.New("the URL is not allowed")

type refusal string

func (r refusal) Error() string        { return string(r) }
func (r refusal) Is(target error) bool { return target == ErrRefused }

const (
	errMalformed refusal = "the URL must have the form https://HOST/PATH"
	errPlain     refusal = "the URL must use https; http is only for the networks that the control plane's operator has allowed"
	errNotPublic refusal = "the URL leads to a private, loopback, link-local or reserved address, which the control plane's operator has not allowed"
)

// describe replaces an error with its kind. The standard library's own text repeats the URL, the host or what the
// server sent.
func describe(err error) error {
	if refused, ok := errors.AsType[refusal](err); ok {
		return refused
	}
	if fault, ok := errors.AsType[proxyFault](err); ok {
		return fault
	}
	if errors.Is(err, context.Canceled) {
		return context.Canceled
	}
	if _, ok := errors.AsType[*net.DNSError](err); ok {
		return errors.New("the host's name could not be resolved")
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return errors.New("the server's TLS certificate is expired, untrusted or for another name")
	}
	network, isNetwork := errors.AsType[net.Error](err)
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	switch {
	case errors.Is(err, context.DeadlineExceeded), isNetwork && network.Timeout():
		return fmt.Errorf("the server did not answer in time: %w", context.DeadlineExceeded)
	case notTLS, errors.Is(err, http.ErrSchemeMismatch):
		return errors.New("the server does not speak TLS")
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the server closed the connection before it had answered")
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return errors.New("the connection failed: " + errno.Error())
	}
	return errors.New("the connection failed, or the answer was not valid HTTP")
}
