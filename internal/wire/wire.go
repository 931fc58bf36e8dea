// Package wire is the protocol between a worker and the control plane.
//
// The worker makes every call, with its credential as a bearer token; the credential names the tenant and the source.
// Neither side trusts the other: the worker checks its own guards before it acts on a task, and the control plane
// checks a signature before it believes a receipt. Fields are only ever added, and both sides ignore ones they do not
// know, so that the planes can be upgraded in either order.
package wire

import "time"

// The worker's routes.
const (
	PathSession    = "/v1/worker/session"    // GET: Session
	PathKeys       = "/v1/worker/keys"       // PUT WorkerKeys: 204, or 409 when the source has other keys
	PathHeartbeat  = "/v1/worker/heartbeat"  // POST Heartbeat: SourceState
	PathLease      = "/v1/worker/lease"      // POST LeaseRequest: Lease
	PathRenew      = "/v1/worker/renew"      // POST Renewal: Renewed
	PathReport     = "/v1/worker/report"     // POST Report: Reported
	PathHolds      = "/v1/worker/holds"      // GET: Holds
	PathReceipts   = "/v1/worker/receipts"   // GET ?after=CURSOR: ReceiptPage
	PathCheckpoint = "/v1/worker/checkpoint" // GET ?since=TREE_SIZE: Checkpoint
)

// Limits that both sides enforce.
const (
	MaxBodyBytes      = 1 << 20 // a request body on the public routes
	MaxReportBytes    = 8 << 20 // a Report
	MaxSubjectIDBytes = 256
	MaxBatch          = 1000 // tasks in a Lease, and entries in each list of a Report
	MaxWait           = 30 * time.Second
	MaxReasonBytes    = 2000
)

// Session tells a worker whom it works for.
type Session struct {
	Tenant     string      `json:"tenant"`
	SourceID   string      `json:"source_id"`
	SourceName string      `json:"source_name"`
	Keys       *WorkerKeys `json:"keys,omitempty"` // absent until a worker has registered
	State      SourceState `json:"state"`
}

// WorkerKeys are the public keys that all workers of a source share. The first registration pins them.
type WorkerKeys struct {
	Signing []byte `json:"signing"` // Ed25519; verifies receipts
	Sealing []byte `json:"sealing"` // X25519; see SealIdentifiers
	// Escrow is the private halves under the master key, which the control plane does not have. It lets a database
	// restored from before its first worker be replayed. Registering the same keys again replaces it.
	Escrow []byte `json:"escrow"`
}

// SourceState is what a worker must have caught up with before it writes.
type SourceState struct {
	// Head is the accepted receipt with the highest Envelope.Seq. A journal without it has been restored from a backup.
	Head *JournalHead `json:"head,omitempty"`
	// HoldsVersion rises whenever a hold is placed or released through the API.
	HoldsVersion int64 `json:"holds_version"`
}

// JournalHead names one journal entry.
type JournalHead struct {
	Seq       int64  `json:"seq"`
	ReceiptID string `json:"receipt_id"`
}

// WorkerStatus says whether a worker takes tasks.
type WorkerStatus string

// The worker statuses.
const (
	WorkerReady   WorkerStatus = "ready"
	WorkerBlocked WorkerStatus = "blocked"
	WorkerStopped WorkerStatus = "stopped" // sent at shutdown; the worker leaves the summary
)

// HeartbeatInterval is the longest that a live worker stays silent.
const HeartbeatInterval = 10 * time.Second

// Heartbeat is sent at every change of status, and at least every HeartbeatInterval.
type Heartbeat struct {
	Worker         string       `json:"worker"` // unique to the process
	Version        string       `json:"version"`
	Status         WorkerStatus `json:"status"`
	Reason         string       `json:"reason,omitempty"`
	ManifestDigest string       `json:"manifest_digest,omitempty"`
	HoldsVersion   int64        `json:"holds_version"`   // the version that the application database enforces
	Alarm          string       `json:"alarm,omitempty"` // the worker has seen the ledger rewritten
}

// Holds lists every hold of the tenant that was placed through the API and is in force.
type Holds struct {
	Version int64  `json:"version"`
	Holds   []Hold `json:"holds"`
}

// Hold stops a subject's erasure and shredding.
type Hold struct {
	ID        string `json:"id"`
	SubjectID string `json:"subject_id"`
}

// CodeLedgerRewritten is the `code` of the 500 problem that PathCheckpoint answers when the stored ledger no longer
// extends its own last checkpoint. The control plane refuses to sign it, and a witness should raise its alarm.
const CodeLedgerRewritten = "ledger_rewritten"

// Checkpoint is the tenant's newest signed tree head, with the proof that it extends the one the worker last saw.
type Checkpoint struct {
	Note  string   `json:"note"`
	Proof [][]byte `json:"proof"` // RFC 6962 consistency proof from `since`; empty if since is 0 or not below the size
	Keys  []string `json:"keys"`  // the tenant's note verifier keys, retired ones included
}
