package wire

import (
	"crypto/ed25519"
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// signingPrefix keeps a receipt's signature from being valid for anything else.
const signingPrefix = "vilop receipt v1\n"

// ErrBadSignature means that a receipt was not signed by the given key, or was changed since.
var ErrBadSignature = errors.New("the receipt's signature does not match")

// SignedReceipt is a receipt with the Ed25519 signature of signingPrefix and the receipt's RFC 8785 form. The receipt
// stays raw JSON, so that fields from a newer worker survive storage and still verify.
type SignedReceipt struct {
	Receipt   jsontext.Value `json:"receipt"`
	Signature []byte         `json:"signature"`
}

// Envelope is a receipt in transit, with what the control plane needs but must keep out of the evidence.
type Envelope struct {
	// ID is the receipt's, for the worker's own use. It is not sent.
	ID string `json:"-"`

	Signed SignedReceipt `json:"signed"`
	// Seq is the receipt's place in the journal, in commit order. After a restore a number can be used twice.
	Seq int64 `json:"seq"`
	// SubjectID is set when the control plane has no other way to know it: holds, and erasures for inactivity, by
	// email or phone, or by another spelling of the id.
	SubjectID string `json:"subject_id,omitempty"`
	// Replay is what the worker needs to repeat the receipt's work on a restored database, encrypted to itself.
	// The control plane deletes it at ReplayUntil.
	Replay      []byte    `json:"replay,omitempty"`
	ReplayUntil time.Time `json:"replay_until,omitzero"`
}

// ReceiptPage lists a source's accepted receipts in the order of their acceptance, without SubjectID.
type ReceiptPage struct {
	Receipts []Envelope `json:"receipts"`
	Next     string     `json:"next,omitempty"` // the next page's `after`; absent on the last page
}

// Sign serialises and signs a receipt.
func Sign(receipt *Receipt, key ed25519.PrivateKey) (SignedReceipt, error) {
	signed := SignedReceipt{}
	var err error
	if signed.Receipt, err = json.Marshal(receipt); err != nil {
		return SignedReceipt{}, fmt.Errorf("encode the receipt: %w", err)
	}
	if err := signed.Receipt.Canonicalize(); err != nil {
		return SignedReceipt{}, fmt.Errorf("canonicalise the receipt: %w", err)
	}
	var room [1024]byte
	signed.Signature = ed25519.Sign(key, append(append(room[:0], signingPrefix...), signed.Receipt...))
	return signed, nil
}

// Verify checks the signature and returns the receipt.
func (s SignedReceipt) Verify(key ed25519.PublicKey) (*Receipt, error) {
	receipt, _, err := s.VerifyAndDigest(key)
	return receipt, err
}

// Canonical returns the receipt's RFC 8785 form, and the SHA-256 of that, which the ledger records.
func (s SignedReceipt) Canonical() (canonical jsontext.Value, digest [sha256.Size]byte, err error) {
	canonical = s.Receipt.Clone()
	if err := canonical.Canonicalize(); err != nil {
		return nil, digest, fmt.Errorf("canonicalise the receipt: %w", err)
	}
	return canonical, sha256.Sum256(canonical), nil
}

// VerifyAndDigest is Verify that also gives the digest of Canonical.
func (s SignedReceipt) VerifyAndDigest(key ed25519.PublicKey) (receipt *Receipt, digest [sha256.Size]byte, err error) {
	canonical, digest, err := s.Canonical()
	if err != nil {
		return nil, digest, err
	}
	var room [1024]byte
	if len(key) != ed25519.PublicKeySize || !ed25519.Verify(key, append(append(room[:0], signingPrefix...), canonical...), s.Signature) {
		return nil, digest, ErrBadSignature
	}
	receipt, err = s.Unverified()
	return receipt, digest, err
}

// Unverified returns the receipt without looking at its signature. It is for receipts that were verified when stored.
func (s SignedReceipt) Unverified() (*Receipt, error) {
	var receipt Receipt
	if err := json.Unmarshal(s.Receipt, &receipt); err != nil {
		return nil, fmt.Errorf("decode the receipt: %w", err)
	}
	if receipt.Version != ReceiptVersion {
		return nil, fmt.Errorf("the receipt has version %d, and this build reads %d", receipt.Version, ReceiptVersion)
	}
	return &receipt, nil
}
