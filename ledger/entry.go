// Package ledger defines Vilop's evidence and checks it. It needs no database and no network.
//
// A tenant's events form a hash chain. Each entry's hash is also a leaf of an RFC 6962 tree, whose head is signed as
// a C2SP checkpoint. The chain shows where a careless edit was made; the checkpoint shows any edit at all.
package ledger

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"

	"github.com/go-json-experiment/json/jsontext"
)

// Hash is a SHA-256 digest. In JSON it is 64 hex digits.
type Hash [sha256.Size]byte

var errNotAHash = errors.New("a hash must be 64 hex digits")

func (h Hash) String() string { return hex.EncodeToString(h[:]) }

// MarshalText writes the hash in hex.
func (h Hash) MarshalText() ([]byte, error) { return h.AppendText(nil) }

// AppendText appends the hash in hex.
func (h Hash) AppendText(text []byte) ([]byte, error) { return hex.AppendEncode(text, h[:]), nil }

// UnmarshalText reads a hash in hex.
func (h *Hash) UnmarshalText(text []byte) error {
	if len(text) != hex.EncodedLen(len(h)) {
		return errNotAHash
	}
	if _, err := hex.Decode(h[:], text); err != nil {
		return errNotAHash
	}
	return nil
}

// Entry is one line of an export. The event stays raw JSON, so that fields from a newer release still verify.
type Entry struct {
	Event jsontext.Value `json:"event"`
	Prev  Hash           `json:"prev"` // zeros in the first entry
	Hash  Hash           `json:"hash"`
}

// Link returns the hash of the entry that follows prev. The event must be in RFC 8785 form.
func Link(prev Hash, event []byte) Hash {
	var room [1024]byte
	return sha256.Sum256(append(append(room[:0], prev[:]...), event...))
}

// Check returns an error unless the entry's hash is that of its event and its predecessor.
func (e Entry) Check() error {
	event := e.Event.Clone()
	if event.Kind() != '{' || event.Canonicalize() != nil {
		return errors.New("its event is not a JSON object")
	}
	if Link(e.Prev, event) != e.Hash {
		return errors.New("its hash is not that of its content: the entry was edited")
	}
	return nil
}
