package ledger

import (
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/vilop/vilop/internal/wire"
)

// Type says what an event records. Later releases add types, and a reader must pass over those that it does not know.
type Type string

// Events about a tenant's set-up.
const (
	TenantCreated        Type = "tenant.created"
	CooldownChanged      Type = "tenant.cooldown_changed"
	OrganisationChanged  Type = "tenant.organisation_changed"
	LedgerKeyRotated     Type = "ledger.key_rotated"
	SourceCreated        Type = "source.created"
	SourceRetired        Type = "source.retired"
	SourceKeysRegistered Type = "source.keys_registered"
	SourceKeysReset      Type = "source.keys_reset"
	CredentialCreated    Type = "credential.created"
	CredentialRevoked    Type = "credential.revoked"
	HoldPlaced           Type = "hold.placed"
	HoldReleased         Type = "hold.released"
)

// Events about one erasure request. The type is the cause, and Event.State the effect.
const (
	ErasureRequested Type = "erasure.requested"
	ErasureDue       Type = "erasure.due"
	ErasureExpedited Type = "erasure.expedited"
	ErasureLeased    Type = "erasure.leased"
	ErasureSetBack   Type = "erasure.set_back"
	ErasureRetried   Type = "erasure.retried"
	ErasureHeld      Type = "erasure.held"
	ErasureReleased  Type = "erasure.released"
	ErasureCancelled Type = "erasure.cancelled"
	ErasureWithdrawn Type = "erasure.withdrawn" // from one source, which was retired
)

// ReceiptType is the type of the event that records a worker's receipt of some kind, such as "receipt.shred".
func ReceiptType(kind string) Type { return Type("receipt." + kind) }

// Event is one fact. It can never be removed, so no field may hold a subject's id or text about her.
// Fields are only ever added.
type Event struct {
	Seq  int64     `json:"seq"`  // from 1, without gaps
	Time time.Time `json:"time"` // the control plane database's clock, in UTC
	Type Type      `json:"type"`
	// Actor is "key:" and a credential's id, "operator:" and an operator's id, "integration:" and an integration's id,
	// "public" for someone without a login, "admin" for the command line, or "system" for a timer.
	// It is absent when the worker of SourceID acted.
	Actor string `json:"actor,omitzero"`

	RequestID string `json:"request_id,omitzero"`
	// Subject is a keyed pseudonym. It is absent when the request named her by email or phone.
	Subject string `json:"subject,omitzero"`
	// State is the request's state after the event.
	State  string    `json:"state,omitzero"`
	DueAt  time.Time `json:"due_at,omitzero"`
	Shadow bool      `json:"shadow,omitzero"`
	// Code is the kind of a setback, a source's outcome, or the result of a notice or a step.
	Code     string      `json:"code,omitzero"`
	SourceID string      `json:"source_id,omitzero"`
	Receipt  *ReceiptRef `json:"receipt,omitzero"`

	HoldID string `json:"hold_id,omitzero"`
	// By is the operator whom a signed receipt names as having opened the vault or changed a hold.
	By string `json:"by,omitzero"`
	// Reason is why the vault was opened. The worker has taken the subject's values out of it.
	Reason string `json:"reason,omitzero"`
	// ReasonDigest commits to a reason that is kept elsewhere.
	ReasonDigest Hash `json:"reason_digest,omitzero"`

	CaseID     string `json:"case_id,omitzero"`
	IncidentID string `json:"incident_id,omitzero"`
	// Target is the id of any other thing that was acted on: an operator, an endpoint, an integration, a reply.
	Target string `json:"target,omitzero"`
	// Digest commits to something that is kept elsewhere: a message, a file, a document.
	Digest Hash `json:"digest,omitzero"`
	// At is a time that the actor states, such as when a breach became known.
	At    time.Time `json:"at,omitzero"`
	Count int64     `json:"count,omitzero"`

	Audit *Audit `json:"audit,omitzero"`

	TenantID        string    `json:"tenant_id,omitzero"`
	Organisation    string    `json:"organisation,omitzero"`
	CooldownSeconds *int64    `json:"cooldown_seconds,omitzero"`
	LedgerKey       string    `json:"ledger_key,omitzero"`  // a note verifier key
	SigningKey      []byte    `json:"signing_key,omitzero"` // a source's Ed25519 public key
	SealingKey      []byte    `json:"sealing_key,omitzero"` // a source's X25519 public key
	CredentialID    string    `json:"credential_id,omitzero"`
	Scopes          []string  `json:"scopes,omitzero"`
	ExpiresAt       time.Time `json:"expires_at,omitzero"`
}

// ReceiptRef binds an event to a worker's receipt and to the key that signed it.
type ReceiptRef struct {
	Digest Hash `json:"digest"` // see ReceiptDigest
	Key    Hash `json:"key"`    // see KeyFingerprint
}

// Canonical returns the event in RFC 8785 form.
func (e *Event) Canonical() (jsontext.Value, error) {
	encoded, err := json.Marshal(e)
	value := jsontext.Value(encoded)
	if err == nil {
		err = value.Canonicalize()
	}
	if err != nil {
		return nil, fmt.Errorf("encode a %s event: %w", e.Type, err)
	}
	return value, nil
}

// ReceiptDigest is the SHA-256 of a receipt's RFC 8785 form.
func ReceiptDigest(receipt jsontext.Value) (Hash, error) {
	_, digest, err := wire.SignedReceipt{Receipt: receipt}.Canonical()
	return digest, err
}

// KeyFingerprint is the SHA-256 of the 32 bytes of an Ed25519 public key.
func KeyFingerprint(public []byte) Hash { return sha256.Sum256(public) }
