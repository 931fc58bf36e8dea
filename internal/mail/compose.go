package mail

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	netmail "net/mail"
	"strings"
	"unicode"
	"unicode/utf8"

	gomail "github.com/wneessen/go-mail"
	"golang.org/x/net/idna"
)

const (
	maxAddressBytes = 254 // RFC 5321
	// An encoded word of this many bytes fits on a line after "Subject: ".
	encodedWordBytes = 36
	// A longer subject might hold a word that cannot be folded.
	maxPlainSubjectBytes = 200
)

// letter is a message ready to send. Its addresses are in angle brackets.
type letter struct {
	from, to string
	content  []byte
}

func compose(from netmail.Address, m Message) (letter, error) {
	to, ok := parseAddress(m.To)
	if !ok {
		return letter{}, fmt.Errorf("%w: the recipient is not one valid address", ErrRejected)
	}
	l := letter{from: bracketed(from), to: bracketed(to)}
	message := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	// The library's errors repeat the address.
	if message.From(from.String()) != nil || message.To(l.to) != nil {
		return letter{}, fmt.Errorf("%w: an address cannot be written in a header", ErrRejected)
	}
	message.SetMessageIDWithValue(messageID(m.ID, from))
	message.Subject(encodeSubject(m.Subject))
	message.SetGenHeader("Auto-Submitted", "auto-generated") // keeps out-of-office replies away
	message.SetBodyString(gomail.TypeTextPlain, strings.ToValidUTF8(m.Body, "\ufffd"))
	var content bytes.Buffer
	size := 0
	for _, a := range m.Attachments {
		message.AttachReadSeeker(a.Name, bytes.NewReader(a.Content), gomail.WithFileContentType(gomail.ContentType(a.Type)))
		size += len(a.Content)
	}
	content.Grow(size/5*7 + 4096) // base64, with its line ends
	if _, err := message.WriteTo(&content); err != nil {
		return letter{}, errors.New("the message cannot be encoded")
	}
	l.content = content.Bytes()
	return l, nil
}

// IsBare reports whether text is one address and nothing else: no name, brackets or padding.
func IsBare(text string) bool {
	address, err := netmail.ParseAddress(text)
	return err == nil && address.Address == text && len(text) <= maxAddressBytes
}

// parseAddress accepts exactly one address, and spells its domain in ASCII, which every server understands.
func parseAddress(text string) (netmail.Address, bool) {
	text = strings.TrimSpace(text)
	address, err := netmail.ParseAddress(text)
	if err != nil || strings.ContainsFunc(text, unicode.IsControl) {
		return netmail.Address{}, false
	}
	if local, domain := splitAddress(*address); !isASCII(domain) {
		if domain, err = idna.Lookup.ToASCII(domain); err != nil {
			return netmail.Address{}, false
		}
		address.Address = local + "@" + domain
	}
	return *address, len(address.Address) <= maxAddressBytes
}

func splitAddress(address netmail.Address) (local, domain string) {
	at := strings.LastIndexByte(address.Address, '@')
	return address.Address[:at], address.Address[at+1:]
}

func bracketed(address netmail.Address) string {
	address.Name = ""
	return address.String()
}

func messageID(id string, from netmail.Address) string {
	if id == "" {
		id = rand.Text()
	}
	digest := sha256.Sum256([]byte(id))
	_, domain := splitAddress(from)
	return fmt.Sprintf("%x@%s", digest[:16], domain)
}

// encodeSubject makes one line of the text. mime.WordEncoder would pass any ASCII through, including a word too long
// for a line and text that a mail reader would decode as an encoded word.
func encodeSubject(text string) string {
	words := strings.FieldsFunc(strings.ToValidUTF8(text, "\ufffd"), func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	text = strings.Join(words, " ")
	if isASCII(text) && len(text) <= maxPlainSubjectBytes && !strings.Contains(text, "=?") {
		return text
	}
	var encoded []string
	for text != "" {
		n := min(len(text), encodedWordBytes)
		for n < len(text) && !utf8.RuneStart(text[n]) {
			n--
		}
		encoded = append(encoded, "=?UTF-8?B?"+base64.StdEncoding.EncodeToString([]byte(text[:n]))+"?=")
		text = text[n:]
	}
	return strings.Join(encoded, " ")
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}
