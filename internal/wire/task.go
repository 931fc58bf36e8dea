package wire

// LeaseRequest asks for up to Max tasks, and waits up to WaitSeconds for the first.
type LeaseRequest struct {
	Worker      string `json:"worker"`
	Max         int    `json:"max"`
	WaitSeconds int    `json:"wait_seconds"`
}

// Lease is a batch of tasks, oldest first. Without tasks it has no ID.
type Lease struct {
	ID      string      `json:"id,omitempty"` // the fencing token: a task leased again gets another
	Seconds int         `json:"seconds,omitempty"`
	Tasks   []Task      `json:"tasks"`
	State   SourceState `json:"state"` // read no earlier than the tasks were leased
}

// TaskKind says what a task asks for. A worker fails a task of a kind that it does not know.
type TaskKind string

// TaskErase erases one subject.
const TaskErase TaskKind = "erase"

// Task is one request's work in one source. It has either SubjectID or Sealed.
type Task struct {
	ID        string   `json:"id"` // a UUID that survives retries; the journal is keyed by it
	Kind      TaskKind `json:"kind"`
	RequestID string   `json:"request_id"`
	SubjectID string   `json:"subject_id,omitempty"`
	Sealed    []byte   `json:"sealed,omitempty"` // see SealIdentifiers
	Shadow    bool     `json:"shadow,omitempty"`
}

// Renewal extends a lease by its full length.
type Renewal struct {
	LeaseID string `json:"lease_id"`
}

// Renewed lists the tasks that the lease still holds.
type Renewed struct {
	TaskIDs []string `json:"task_ids"`
}

// Report carries a worker's results.
//
// A receipt is a fact: it is accepted whoever holds the lease, any number of times and in any order. A setback is an
// opinion, and counts only while its lease holds the task.
type Report struct {
	Receipts []Envelope `json:"receipts,omitempty"`
	Setbacks []Setback  `json:"setbacks,omitempty"`
}

// Reported has a verdict for each receipt of a Report, in its order.
type Reported struct {
	Receipts []Verdict `json:"receipts"`
}

// Verdict is the control plane's answer to one receipt.
type Verdict struct {
	Status VerdictStatus `json:"status"`
	Reason string        `json:"reason,omitempty"`
}

// VerdictStatus says whether a receipt must be sent again.
type VerdictStatus string

// The verdicts. The worker keeps sending a receipt, with growing pauses, until it is accepted.
const (
	Accepted VerdictStatus = "accepted" // now or earlier
	Early    VerdictStatus = "early"    // it follows a receipt that has not arrived
	Rejected VerdictStatus = "rejected" // badly signed, malformed, or of an unknown kind or task
)

// Setback says why a leased task has no receipt. Reason names tables and columns, never a value.
type Setback struct {
	TaskID  string      `json:"task_id"`
	LeaseID string      `json:"lease_id"`
	Code    SetbackCode `json:"code"`
	Reason  string      `json:"reason"`
	// RetryAfterSeconds is when to offer a postponed or held task again.
	RetryAfterSeconds int `json:"retry_after_seconds,omitempty"`
	// Started is set when earlier transactions have, or may have, changed the subject's rows.
	Started bool `json:"started,omitempty"`
}

// SetbackCode decides what the control plane does next. It treats an unknown code as SetbackError.
type SetbackCode string

// The setbacks.
const (
	SetbackError      SetbackCode = "error"                // spends an attempt; retried after a pause
	SetbackPostponed  SetbackCode = "postponed"            // spends nothing: a blocked or stopping worker, max_per_hour
	SetbackHeld       SetbackCode = "held"                 // spends nothing; the request goes ON_HOLD
	SetbackRefused    SetbackCode = "refused"              // FAILED at once: the erasure could not be made right
	SetbackIneligible SetbackCode = "ineligible"           // FAILED at once: eligible_when is not met
	SetbackAmbiguous  SetbackCode = "ambiguous_identifier" // FAILED at once: more than one subject matches
)
