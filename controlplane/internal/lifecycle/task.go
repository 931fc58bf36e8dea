package lifecycle

import (
	"slices"
	"time"

	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/backoff"
	"github.com/vilop/vilop/internal/wire"
)

// Status is where a task stands.
type Status string

// The statuses.
const (
	TaskPending     Status = "pending"
	TaskLeased      Status = "leased"
	TaskFollowingUp Status = "following_up" // erased, with steps still to run
	TaskDone        Status = "done"
	TaskFailed      Status = "failed"
	TaskCancelled   Status = "cancelled"
	TaskWithdrawn   Status = "withdrawn" // its source was retired first
)

// Codes of setbacks that the control plane finds for itself.
const (
	CodeLeaseExpired wire.SetbackCode = "lease_expired"
	CodeCancelled    wire.SetbackCode = "cancelled"
	CodeRetired      wire.SetbackCode = "source_retired"
)

const (
	maxBackoff = time.Hour
	// The pauses when a worker names none, and the longest that it may name.
	postponedPause = time.Second
	heldPause      = time.Minute
	maxPause       = 24 * time.Hour
)

// Task is a request's work in one source.
type Task struct {
	ID        uid.ID
	Source    uid.ID
	Status    Status
	Lease     uid.ID // set while TaskLeased
	Offered   bool   // a worker may lease it from NotBefore on
	NotBefore time.Time
	Attempts  int  // those spent
	Started   bool // some of her rows have, or may have, been changed
	Held      bool // the worker last reported a hold
	// Code and Reason describe the last setback.
	Code    wire.SetbackCode
	Reason  string
	Sealed  []byte
	Outcome wire.Outcome // set once the erasure's receipt has arrived
	Progress
}

// Progress is what follows an erasure. It is stored, and shown, as JSON.
type Progress struct {
	WouldBe wire.Outcome      `json:"would_be,omitzero"`
	Steps   []Step            `json:"steps,omitempty"`
	Parcels []Parcel          `json:"parcels,omitempty"`
	Notice  wire.NoticeResult `json:"notice,omitzero"`
}

// HasProgress reports whether there is anything to store.
func (p Progress) HasProgress() bool {
	return p.WouldBe != "" || len(p.Steps) > 0 || len(p.Parcels) > 0 || p.Notice != ""
}

// Step is work that follows the erasure's commit.
type Step struct {
	Kind   string `json:"kind"`
	Target string `json:"target"`
	Done   bool   `json:"done"`
	Error  string `json:"error,omitzero"` // of the last attempt
	// Deferred is set on a step that follows a shred. It holds back the state SHREDDED, and no other.
	Deferred bool             `json:"deferred,omitzero"`
	Result   *wire.StepResult `json:"result,omitzero"`
}

// Parcel is what one retention rule keeps.
type Parcel struct {
	ID         string    `json:"id"`
	Rule       string    `json:"rule"`
	Until      time.Time `json:"until"`
	ShreddedAt time.Time `json:"shredded_at,omitzero"`
}

// Retries is the policy for attempts that end in an error or an expired lease.
type Retries struct {
	MaxAttempts int
	Backoff     time.Duration // the first pause; each later one is twice as long, up to an hour
}

func (p Retries) pause(attempts int) time.Duration {
	return backoff.After(attempts, p.Backoff, max(maxBackoff, p.Backoff))
}

// NewTask makes a task that is due with its request.
func NewTask(id, source uid.ID, due time.Time) *Task {
	return &Task{ID: id, Source: source, Status: TaskPending, NotBefore: due}
}

// Take gives the task to a lease.
func (t *Task) Take(lease uid.ID) { t.Status, t.Lease = TaskLeased, lease }

// end takes the task from its lease, if it has one.
func (t *Task) end(status Status, code wire.SetbackCode, reason string) {
	t.Status, t.Code, t.Reason, t.Lease, t.Held = status, code, reason, uid.ID{}, false
}

// SetBack applies a setback that the task's lease holder reported.
func (t *Task) SetBack(setback wire.Setback, now time.Time, policy Retries) {
	t.Started = t.Started || setback.Started
	pause := func(fallback time.Duration) time.Duration {
		if setback.RetryAfterSeconds <= 0 {
			return fallback
		}
		return time.Duration(min(setback.RetryAfterSeconds, int(maxPause.Seconds()))) * time.Second
	}
	switch setback.Code {
	case wire.SetbackPostponed:
		held := t.Held // a worker that did not look has no news of the hold
		t.end(TaskPending, setback.Code, setback.Reason)
		t.Held, t.NotBefore = held, now.Add(pause(postponedPause))
	case wire.SetbackHeld:
		t.end(TaskPending, setback.Code, setback.Reason)
		t.Held, t.NotBefore = true, now.Add(pause(heldPause))
	case wire.SetbackRefused, wire.SetbackIneligible, wire.SetbackAmbiguous:
		t.end(TaskFailed, setback.Code, setback.Reason)
		t.Attempts++
	default:
		t.spend(wire.SetbackError, setback.Reason, now, policy)
	}
}

// Expire takes the task back from a worker that has gone silent.
func (t *Task) Expire(now time.Time, policy Retries) {
	t.spend(CodeLeaseExpired, "the worker's lease expired before it reported", now, policy)
}

// spend counts the task as started, since nobody knows whether the attempt committed.
func (t *Task) spend(code wire.SetbackCode, reason string, now time.Time, policy Retries) {
	t.Started = true
	if t.Attempts++; t.Attempts >= policy.MaxAttempts {
		t.end(TaskFailed, code, reason)
		return
	}
	t.end(TaskPending, code, reason)
	t.NotBefore = now.Add(policy.pause(t.Attempts))
}

// Withdraw gives up on a task whose source is retired. It reports whether the task was unfinished.
func (t *Task) Withdraw() bool {
	if t.Status == TaskDone || t.Status == TaskCancelled || t.Status == TaskWithdrawn {
		return false
	}
	t.Started = t.Started || t.Status == TaskLeased
	t.end(TaskWithdrawn, CodeRetired, "the source was retired before it had finished")
	return true
}

func (t *Task) erased(erasure *wire.Erasure) {
	t.end(TaskDone, "", "")
	t.Started, t.Outcome, t.Progress = true, erasure.Outcome, Progress{}
	if erasure.Outcome == wire.Rehearsed {
		t.WouldBe = erasure.WouldBe // its steps and parcels were rolled back with the rest
		return
	}
	for _, step := range erasure.Steps {
		t.Status = TaskFollowingUp
		t.Steps = append(t.Steps, Step{Kind: step.Kind, Target: step.Target})
	}
	for _, step := range erasure.DeferredSteps {
		t.Steps = append(t.Steps, Step{Kind: step.Kind, Target: step.Target, Deferred: true})
	}
	for _, parcel := range erasure.Parcels {
		t.Parcels = append(t.Parcels, Parcel{ID: parcel.ID, Rule: parcel.Rule, Until: parcel.Until.UTC()})
	}
}

// Stepped applies a step's receipt. An error that arrives after the step's success is old news.
func (t *Task) Stepped(receipt wire.Step) {
	for i, step := range t.Steps {
		if step.Kind == receipt.Kind && step.Target == receipt.Target && (!step.Done || receipt.Result.Improves(step.Result)) {
			t.Steps[i].Done, t.Steps[i].Error, t.Steps[i].Result = receipt.Error == "", receipt.Error, receipt.Result
		}
	}
	if t.Status == TaskFollowingUp && !slices.ContainsFunc(t.Steps, func(s Step) bool { return !s.Done && !s.Deferred }) {
		t.Status = TaskDone
	}
}

// Notified applies a notice's receipt. A notice that was sent stays sent.
func (t *Task) Notified(result wire.NoticeResult) {
	if !t.noticed() {
		t.Notice = result
	}
}

func (t *Task) noticed() bool { return t.Notice == wire.NoticeSent || t.Notice == wire.NoticeLate }

// Shred applies a shred's receipt.
func (t *Task) Shred(parcelID string, at time.Time) {
	for i, parcel := range t.Parcels {
		if parcel.ID == parcelID && parcel.ShreddedAt.IsZero() {
			t.Parcels[i].ShreddedAt = at.UTC()
		}
	}
}
