package ledger

import "time"

// The company's own events about a subject. The chain has only her pseudonym and Audit.Digest.
const (
	ConsentGranted   Type = "consent.granted"
	ConsentWithdrawn Type = "consent.withdrawn"
	DataAccessed     Type = "data.accessed"
	DataCorrected    Type = "data.corrected"
	DataShared       Type = "data.shared"
)

// Events about the audit trail itself.
const (
	AuditRemoved         Type = "audit.removed"  // Event.Code is "erasure" or "retention"
	AuditRead            Type = "audit.read"     // Event.Code is the format
	AuditSearched        Type = "audit.searched" // for the subjects of a window of time
	AuditSettingsChanged Type = "audit.settings_changed"
)

// Audit is what an event of the audit trail has besides the common fields.
type Audit struct {
	// Digest is the SHA-256 of the RFC 8785 form of the event's details, which include a random salt.
	Digest Hash `json:"digest,omitzero"`
	// Removed lists the entries whose details were removed, and ErasureID the request that called for it.
	Removed   []int64 `json:"removed,omitzero"`
	ErasureID string  `json:"erasure_id,omitzero"`
	// From and Before are the window that was searched.
	From   time.Time `json:"from,omitzero"`
	Before time.Time `json:"before,omitzero"`

	Settings *AuditSettings `json:"settings,omitzero"`
}

// AuditSettings are a tenant's choices for its audit trail. A period is a whole number and y, mo or d, and runs from
// when an event occurred.
type AuditSettings struct {
	// Keep has for each category the period after which details are removed, or "until-erasure".
	Keep map[string]string `json:"keep"`
	// KeepAtLeast, if set, is a period in which nothing removes them, not even her erasure.
	KeepAtLeast string `json:"keep_at_least,omitempty"`
	// EraseOnWithdrawal lists the purposes whose withdrawal opens an erasure.
	EraseOnWithdrawal []string `json:"erase_on_withdrawal,omitempty"`
}
