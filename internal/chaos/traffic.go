package main

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/internal/wire"
)

// driftColumn starts the name of each column that is added to make the schema drift.
const driftColumn = "drift_"

// traffic is what the proxy has seen of the protocol between the planes.
type traffic struct {
	tally *tally
	// postponed is told when a doubtful task is given back, and of a few that drift sends back.
	postponed func(lease)

	mu sync.Mutex
	// open has the leases that no report has ended, by task; expired those that ended when the task was leased again.
	open    map[string]lease
	expired map[lease]bool
	// accepted has receipts' ids, and reported each task and worker that a receipt or setback was delivered for.
	accepted map[string]bool
	reported map[lease]bool
	// doubtful has the tasks whose worker may not know whether it committed.
	doubtful map[string]bool
	// early has the requests for which a follow-up's receipt came before the erasure's.
	early map[string]bool
	// leased has the requests that a worker has been given.
	leased map[string]bool
}

// lease is one task in a worker's hands.
type lease struct {
	id, task, request, subject string
	worker                     int
}

type receipt struct {
	ID        string           `json:"id"`
	Kind      wire.ReceiptKind `json:"kind"`
	RequestID string           `json:"request_id"`
}

func newTraffic(t *tally, postponed func(lease)) *traffic {
	return &traffic{
		tally: t, postponed: postponed,
		open: map[string]lease{}, expired: map[lease]bool{}, accepted: map[string]bool{}, reported: map[lease]bool{},
		doubtful: map[string]bool{}, early: map[string]bool{}, leased: map[string]bool{},
	}
}

func receiptsOf(report wire.Report) []receipt {
	receipts := make([]receipt, len(report.Receipts))
	for i, envelope := range report.Receipts {
		_ = json.Unmarshal(envelope.Signed.Receipt, &receipts[i]) // the control plane rejects such a one, which fails the run
	}
	return receipts
}

// note takes in a call that succeeded.
func (t *traffic) note(c *call, a *answer) {
	var granted wire.Lease
	var reported wire.Reported
	switch path := c.request.URL.Path; {
	case path == wire.PathLease && json.Unmarshal(a.body, &granted) == nil:
		for _, task := range granted.Tasks {
			a.tasks = append(a.tasks, lease{granted.ID, task.ID, task.RequestID, task.SubjectID, c.from})
		}
		t.noteLeases(a.tasks)
	case path == wire.PathReport && json.Unmarshal(a.body, &reported) == nil:
		t.noteSetbacks(c.from, c.report.Setbacks)
		t.noteReceipts(c.from, receiptsOf(c.report), reported.Receipts)
	}
}

func (t *traffic) noteLeases(leases []lease) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, l := range leases {
		if before, found := t.open[l.task]; found {
			t.expired[before] = true
		}
		t.open[l.task], t.leased[l.request] = l, true
	}
}

func (t *traffic) noteSetbacks(worker int, setbacks []wire.Setback) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, setback := range setbacks {
		t.reported[lease{task: setback.TaskID, worker: worker}] = true
		l := t.open[setback.TaskID]
		if l.id != setback.LeaseID {
			continue
		}
		delete(t.open, l.task)
		drifted := strings.Contains(setback.Reason, driftColumn)
		if setback.Code == wire.SetbackPostponed && drifted {
			t.tally.add(postponedByDrift, 1)
		} else if setback.Code == wire.SetbackPostponed {
			t.tally.add(postponedOtherwise, 1)
		}
		if setback.Code == wire.SetbackPostponed && (t.doubtful[l.task] || t.tally.get(postponedByDrift)%25 == 1 && drifted) {
			delete(t.doubtful, l.task)
			t.postponed(l)
		}
	}
}

func (t *traffic) noteReceipts(worker int, receipts []receipt, verdicts []wire.Verdict) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for i, r := range receipts[:min(len(receipts), len(verdicts))] {
		switch verdicts[i].Status {
		case wire.Accepted:
			t.accepted[r.ID], t.reported[lease{task: r.ID, worker: worker}] = true, true
			delete(t.open, r.ID)
		case wire.Early:
			t.early[r.RequestID] = true
		default:
			t.tally.add(receiptsRejected, 1)
		}
	}
}

// heldBy lists a worker's open leases.
func (t *traffic) heldBy(worker int) []lease {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.DeleteFunc(slices.Collect(maps.Values(t.open)), func(l lease) bool { return l.worker != worker })
}

// doubt marks a worker's tasks, one of whose commits is about to go unanswered.
func (t *traffic) doubt(worker int) {
	leases := t.heldBy(worker)
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, l := range leases {
		t.doubtful[l.task] = true
	}
}

// counter returns a function that counts the items which pass a test of the traffic by then.
func counter[T any](t *traffic, items []T, test func(T) bool) func() int {
	return func() (n int) {
		t.mu.Lock()
		defer t.mu.Unlock()
		for _, item := range items {
			if test(item) {
				n++
			}
		}
		return n
	}
}

func (t *traffic) expiredOf(leases []lease) func() int {
	return counter(t, leases, func(l lease) bool { return t.expired[l] })
}

func (t *traffic) acceptedOf(report wire.Report) func() int {
	return counter(t, receiptsOf(report), func(r receipt) bool { return t.accepted[r.ID] })
}
