package wire

import "time"

// ReceiptVersion is the format of the receipts that this build writes.
const ReceiptVersion = 1

// ReceiptKind says what a receipt attests, and so which of its parts is set.
type ReceiptKind string

// The receipt kinds.
const (
	KindErasure      ReceiptKind = "erasure"       // Erasure
	KindStep         ReceiptKind = "step"          // Step: a follow-up of the erasure has finished
	KindNotice       ReceiptKind = "notice"        // Notice
	KindShred        ReceiptKind = "shred"         // Shred
	KindCleanup      ReceiptKind = "cleanup"       // Cleanup that could not be done with its shred
	KindVaultOpened  ReceiptKind = "vault_opened"  // Access
	KindHoldPlaced   ReceiptKind = "hold_placed"   // Hold, placed on the worker's side
	KindHoldReleased ReceiptKind = "hold_released" // Hold
	KindReplay       ReceiptKind = "replay"        // Replay
)

// Receipt is a worker's signed statement of something that it committed. It goes into certificates, so it holds
// nothing about the subject, not even her id.
type Receipt struct {
	Version   int         `json:"version"`
	ID        string      `json:"id"` // for an erasure, the task's id
	Kind      ReceiptKind `json:"kind"`
	SourceID  string      `json:"source_id"`
	RequestID string      `json:"request_id,omitempty"` // absent from holds and replays
	Time      time.Time   `json:"time"`                 // the application database's clock, in UTC

	Erasure *Erasure    `json:"erasure,omitempty"`
	Step    *Step       `json:"step,omitempty"`
	Notice  *Notice     `json:"notice,omitempty"`
	Shred   *Shred      `json:"shred,omitempty"`
	Cleanup *Cleanup    `json:"cleanup,omitempty"`
	Access  *Access     `json:"access,omitempty"`
	Hold    *HoldChange `json:"hold,omitempty"`
	Replay  *Replay     `json:"replay,omitempty"`
}

// Outcome is how an erasure ended in one source. The values are the request states of the same name.
type Outcome string

// The outcomes.
const (
	HardDeleted Outcome = "HARD_DELETED"
	Anonymized  Outcome = "ANONYMIZED"
	Vaulted     Outcome = "VAULTED"
	NotFound    Outcome = "NOT_FOUND"
	Rehearsed   Outcome = "REHEARSED"
)

// Origin says who asked for an erasure.
type Origin string

// The origins.
const (
	OriginRequest Origin = "request"
	// OriginInactivity is the worker's own doing. It made up the request and task ids, and the control plane
	// creates the request when the receipt arrives.
	OriginInactivity Origin = "inactivity"
)

// Erasure is what one erasure did, or in a rehearsal would have done.
type Erasure struct {
	Outcome  Outcome       `json:"outcome"`
	WouldBe  Outcome       `json:"would_be,omitempty"` // set when Outcome is Rehearsed
	Origin   Origin        `json:"origin"`
	Manifest Approval      `json:"manifest"`
	Tables   []TableResult `json:"tables,omitempty"`
	Parcels  []Parcel      `json:"parcels,omitempty"`
	// Steps are the follow-ups still to run. The task settles when each has a receipt of KindStep.
	Steps []Step `json:"steps,omitempty"`
	// DeferredSteps run after a shred, and the task settles without them.
	DeferredSteps []Step `json:"deferred_steps,omitempty"`
	// SharedIdentifiers are the kinds of identifier that another subject also has. Rows found by them alone were left.
	SharedIdentifiers []string `json:"shared_identifiers,omitempty"`
	// Repeat is set when an earlier request had erased the subject. Parcels then includes the ones written at that
	// time, and each gets a shred receipt for this request too.
	Repeat bool `json:"repeat,omitempty"`
	// ReplayDigest is the SHA-256 of Envelope.Replay, in hex.
	ReplayDigest string `json:"replay_digest,omitempty"`
}

// Approval names the manifest that an erasure followed.
type Approval struct {
	Digest     string    `json:"digest"`
	ApprovedBy string    `json:"approved_by"`
	ApprovedAt time.Time `json:"approved_at"`
}

// TableResult counts rows. Deleted, Masked, Kept, Unlinked and Shared do not overlap.
type TableResult struct {
	Table    string `json:"table"`
	Deleted  int64  `json:"deleted,omitempty"`
	Masked   int64  `json:"masked,omitempty"`   // hers, kept with the personal columns masked
	Kept     int64  `json:"kept,omitempty"`     // hers, kept as they were: the table has nothing to mask
	Unlinked int64  `json:"unlinked,omitempty"` // other people's, which no longer name her
	Shared   int64  `json:"shared,omitempty"`   // left, because others use them
	Vaulted  int64  `json:"vaulted,omitempty"`  // those of the above whose original values are in a parcel
	// Rules are the retention rules that keep rows here. Rows kept without one are needed by other rows.
	Rules []string `json:"rules,omitempty"`
}

// Parcel describes the vaulted values that one rule keeps.
type Parcel struct {
	ID       string    `json:"id"`
	Rule     string    `json:"rule"`
	Citation string    `json:"citation"`
	Until    time.Time `json:"until"`
	// SeparateKey is set when the key is outside the application database. Otherwise a backup of that database holds
	// the key too, and a shred is final only once the backup has expired.
	SeparateKey bool `json:"separate_key,omitempty"`
}

// StepRefreshView is the kind of step that refreshes the materialized view named by Target.
const StepRefreshView = "refresh_materialized_view"

// Step is work that follows an erasure's commit. Kind and Target identify it within the erasure.
type Step struct {
	Kind   string `json:"kind"`
	Target string `json:"target"`
	// Error is set in a receipt that reports a failed attempt. The step stays pending and is tried again.
	Error string `json:"error,omitempty"`
	// Result is set when a step outside the database is done. If locked objects are deleted later, a further receipt
	// has the new totals.
	Result *StepResult `json:"result,omitzero"`
}

// NoticeResult says what became of the notice before a shred.
type NoticeResult string

// The notice results. Only NoticeSent and NoticeLate lead to the state NOTICE_SENT.
const (
	NoticeSent       NoticeResult = "sent"
	NoticeLate       NoticeResult = "late" // sent, with less than the full period left
	NoticeBounced    NoticeResult = "bounced"
	NoticeImpossible NoticeResult = "impossible" // no address, no mail server, or no delivery before the shred
)

// Notice records the mail that precedes the shred of a subject's last parcel.
type Notice struct {
	Result  NoticeResult `json:"result"`
	Detail  string       `json:"detail,omitempty"`
	ShredAt time.Time    `json:"shred_at"`
}

// Shred records that a parcel's key was deleted. A request is SHREDDED when each of its parcels has one.
type Shred struct {
	ParcelID string   `json:"parcel_id"`
	Rule     string   `json:"rule"`
	Cleanup  *Cleanup `json:"cleanup,omitempty"` // absent when it could not be done yet; a KindCleanup receipt follows
}

// Cleanup is what was done to the application's rows when a parcel's retention ended.
type Cleanup struct {
	ParcelID string `json:"parcel_id"`
	// BlindIndexRemoved is set with her last parcel: from then on the HMAC key does not find her.
	BlindIndexRemoved bool          `json:"blind_index_removed,omitempty"`
	Tables            []TableResult `json:"tables,omitempty"` // the rows deleted
}

// Access records a break-glass opening, before anything was shown. The reason is free text and may name the subject,
// so it stays in the application database. What leaves is its salted digest, and a Reason with her values taken out.
type Access struct {
	ParcelIDs    []string `json:"parcel_ids"`
	By           string   `json:"by"`
	Reason       string   `json:"reason,omitempty"`
	ReasonDigest string   `json:"reason_digest"`
}

// HoldChange records a hold placed or released on the worker's side. Its reason leaves only as a digest.
type HoldChange struct {
	HoldID       string `json:"hold_id"`
	By           string `json:"by"`
	ReasonDigest string `json:"reason_digest"`
}

// Replay records that a restored database was brought up to date.
type Replay struct {
	Erased   int `json:"erased"`
	Shredded int `json:"shredded"`
	Absent   int `json:"absent"` // not in the restored database, or their id now belongs to someone else
}
