package lifecycle

import (
	"testing"
	"time"

	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
)

var now = time.Date(2027, 5, 13, 0, 0, 0, 0, time.UTC)

func TestTheOutcomeThatClaimsLeastWinsInAnyOrder(t *testing.T) {
	ranked := []wire.Outcome{wire.NotFound, wire.HardDeleted, wire.Anonymized, wire.Vaulted, wire.Rehearsed}
	for i, first := range ranked {
		for j, second := range ranked {
			r := Request{Tasks: []*Task{NewTask(uid.New(), uid.New(), now), NewTask(uid.New(), uid.New(), now)}}
			for n, step := range []struct {
				outcome wire.Outcome
				want    State
			}{{first, Executing}, {second, State(ranked[max(i, j)])}} {
				r.Erased(r.Tasks[n], &wire.Erasure{Outcome: step.outcome})
				if r.Settle(now); r.State != step.want {
					t.Errorf("%s and %s: after receipt %d the state is %s, want %s", first, second, n+1, r.State, step.want)
				}
			}
		}
	}
}

func TestPausesDoubleUpToAnHourAndThenTheTaskFails(t *testing.T) {
	policy, task := Retries{MaxAttempts: 100, Backoff: 10 * time.Minute}, NewTask(uid.New(), uid.New(), now)
	for attempt := 1; attempt < policy.MaxAttempts; attempt++ {
		task.Expire(now, policy)
		want := time.Hour
		if attempt <= 3 {
			want = policy.Backoff << (attempt - 1)
		}
		if task.Status != TaskPending || task.NotBefore.Sub(now) != want {
			t.Fatalf("attempt %d: %s for %s, want a pause of %s", attempt, task.Status, task.NotBefore.Sub(now), want)
		}
	}
	if task.Expire(now, policy); task.Status != TaskFailed {
		t.Errorf("after the last attempt the task is %s", task.Status)
	}
}

// TestNoSequenceOfEventsBreaksAnInvariant walks every sequence of up to six events on a request with two sources.
func TestNoSequenceOfEventsBreaksAnInvariant(t *testing.T) {
	policy := Retries{MaxAttempts: 2}
	events := map[string]func(*Request) bool{
		"cancel":  func(r *Request) bool { return r.State != Cancelled && r.Cancel() == nil },
		"retry":   func(r *Request) bool { return r.Retry(now) == nil },
		"hold":    func(r *Request) bool { was := r.Held; r.Held = true; return !was && !r.State.Settled() },
		"release": func(r *Request) bool { was := r.Held; r.Release(now); return was },
	}
	for i, source := range []string{"a", "b"} {
		events["lease "+source] = func(r *Request) bool { r.Tasks[i].Take(uid.ID{1}); return r.Tasks[i].Offered }
		events["receipt "+source] = func(r *Request) bool {
			possible := r.Tasks[i].Outcome == "" && (r.Tasks[i].Started || r.Tasks[i].Status == TaskLeased)
			r.Erased(r.Tasks[i], &wire.Erasure{Outcome: wire.HardDeleted})
			return possible
		}
		for _, code := range []wire.SetbackCode{wire.SetbackError, wire.SetbackHeld, wire.SetbackPostponed, wire.SetbackRefused} {
			events[string(code)+" "+source] = func(r *Request) bool {
				leased := r.Tasks[i].Status == TaskLeased
				r.Tasks[i].SetBack(wire.Setback{Code: code}, now, policy)
				return leased
			}
		}
	}

	seen := map[State]bool{}
	var walk func(r Request, path string, depth int)
	walk = func(r Request, path string, depth int) {
		before := r.State
		r.Settle(now)
		seen[r.State] = true
		offered := r.some(func(t *Task) bool { return t.Offered })
		for broken, is := range map[string]bool{
			"a settled request changed":           before.Settled() && r.State != before,
			"a cancelled request had started":     r.State == Cancelled && r.Started(),
			"a held or closed request is offered": offered && (r.Held || !r.State.Open()),
			"an open request waits for nothing":   r.State.Open() && !offered && !r.Held && !r.has(TaskLeased),
			"erased without every receipt":        r.State == HardDeleted && r.some(func(t *Task) bool { return t.Outcome == "" }),
			"identifiers outlive the request":     r.State.Settled() && (r.SubjectKey != nil || r.some(func(t *Task) bool { return t.Sealed != nil })),
		} {
			if is {
				t.Fatalf("%s:%s gives %s", broken, path, r.State)
			}
		}
		for name, event := range events {
			next := r
			next.Tasks = []*Task{new(*r.Tasks[0]), new(*r.Tasks[1])}
			if depth > 0 && event(&next) {
				walk(next, path+" > "+name, depth-1)
			}
		}
	}
	sealed := []byte("sealed")
	walk(Request{SubjectKey: sealed, Tasks: []*Task{{Status: TaskPending, Sealed: sealed}, {Status: TaskPending, Sealed: sealed}}}, "", 6)
	if len(seen) != 6 {
		t.Errorf("the walk reached only %v", seen)
	}
}
