package casefile

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/internal/wire"
)

const (
	maxMessageRunes = 10_000
	maxReasonRunes  = 2000
	maxLineRunes    = 300
)

// The faults in what she may type. The public pages have a phrase for each.
var (
	ErrMessage  = api.Invalid("message must be from 1 to %d characters", maxMessageRunes)
	ErrLanguage = api.Invalid("language must be en, hi, bn, ta or mr")
	ErrContact  = api.Invalid("give an email or a phone")
	ErrEmail    = api.Invalid("email is not one bare email address")
	ErrPhone    = api.Invalid("phone is not a phone number")
	ErrCode     = api.Invalid("code must be the %d digits that were sent", wire.CodeDigits)
	ErrName     = api.Invalid("the nominee's name must be one line of 1 to %d characters", wire.MaxNameRunes)
	ErrChanges  = api.Invalid("changes must be from 1 to %d different correctable fields, each with a value of one line and at most %d characters",
		wire.MaxChanges, wire.MaxValueRunes)
)

// prose evens out line ends, and drops the characters that could hide or reorder text on an operator's screen.
func prose(text string, most int) (string, bool) {
	text = strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case r == '\n' || r == '\r' || unicode.In(r, unicode.Zl, unicode.Zp):
			return '\n'
		case r != '\t' && wire.Misleads(r), r == '\ufeff':
			return -1
		}
		return r
	}, strings.ReplaceAll(text, "\r\n", "\n")))
	return text, text != "" && utf8.RuneCountInString(text) <= most
}

func line(text string, most int) (string, bool) {
	text, ok := prose(text, most)
	return text, ok && !strings.ContainsAny(text, "\n\t")
}

func reason(field, text string) (string, error) {
	text, ok := prose(text, maxReasonRunes)
	if !ok {
		return "", api.Invalid("%s must be from 1 to %d characters", field, maxReasonRunes)
	}
	return text, nil
}

func excerpt(message string) string {
	runes := []rune(strings.Join(strings.Fields(message), " "))
	if len(runes) <= excerptRunes {
		return string(runes)
	}
	return string(runes[:excerptRunes]) + "…"
}

// plainDigits rewrites the digits of India's scripts, and the spaces that come with pasted numbers.
func plainDigits(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsDigit(r) && r >= '\u0900' && r < '\u0d80':
			return '0' + (r-'\u0966')%0x80 // each script's block has its zero at the same place
		case unicode.IsSpace(r):
			return ' '
		}
		return r
	}, text)
}

// Contact is how to reach someone. Nobody has shown that it is hers.
type Contact struct {
	Email string `json:"email,omitzero"`
	Phone string `json:"phone,omitzero"`
	// Address is postal, for a letter.
	Address string `json:"address,omitzero"`
}

func (c Contact) clean() (Contact, error) {
	c.Email, _ = prose(c.Email, maxLineRunes)
	c.Phone, _ = prose(plainDigits(c.Phone), maxLineRunes)
	address, fits := prose(c.Address, maxReasonRunes)
	switch c.Address = address; {
	case c == Contact{}:
		return c, ErrContact
	case c.Email != "" && !bareEmail(c.Email):
		return c, ErrEmail
	case c.Phone != "" && (len(c.Phone) > maxLineRunes || strings.Contains(c.Phone, "\n") || identifier.Phone.Normal(c.Phone) == ""):
		return c, ErrPhone
	case c.Address != "" && !fits:
		return c, api.Invalid("address must be at most %d characters", maxReasonRunes)
	}
	return c, nil
}

func bareEmail(text string) bool {
	_, domain, _ := strings.Cut(text, "@")
	return mail.IsBare(text) && strings.Contains(domain, ".") && !strings.HasPrefix(domain, "[") && !strings.ContainsFunc(text, unicode.IsSpace)
}

// Mailbox is the same for all the spellings that commonly reach one inbox, so that a limit cannot be dodged with them.
func (c Contact) Mailbox() string {
	local, domain, _ := strings.Cut(identifier.Email.Normal(c.Email), "@")
	local, _, _ = strings.Cut(local, "+")
	return strings.ReplaceAll(local, ".", "") + "@" + domain
}

// String has a line for each part.
func (c Contact) String() string {
	return labelled("email", c.Email, "phone", c.Phone, "address", c.Address)
}

// labelled takes labels and values in turn, and gives a line to each value that is not empty.
func labelled(pairs ...string) string {
	var lines []string
	for i := 0; i < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			lines = append(lines, pairs[i]+": "+pairs[i+1])
		}
	}
	return strings.Join(lines, "\n")
}
