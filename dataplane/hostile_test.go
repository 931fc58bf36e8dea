package dataplane

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
	"golang.org/x/mod/sumdb/note"

	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/dataplane/internal/upkeep"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

// hostile is a control plane that sends whatever a test tells it to.
type hostile struct {
	mu       sync.Mutex
	tasks    []wire.Task
	setbacks map[string]wire.Setback
	receipts map[string][]wire.Envelope
	// loses is how many more reports get no answer.
	loses int
	// answering is held by a test to keep back the answers to reports.
	answering sync.RWMutex
	// granted is called between the grant of a lease that has tasks and its answer.
	granted    func(*http.Request)
	checkpoint ledger.Checkpoint
	alarm      string
}

func (h *hostile) with(do func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	do()
}

func newHostile(t *testing.T, a *application) *hostile {
	h := &hostile{setbacks: map[string]wire.Setback{}, receipts: map[string][]wire.Envelope{}, checkpoint: ledger.Checkpoint{Origin: "log", Size: 1}}
	private, public, _ := note.GenerateKey(rand.Reader, "log")
	server := httptest.NewServer(http.HandlerFunc(func(out http.ResponseWriter, request *http.Request) {
		var answer any = struct{}{}
		h.with(func() {
			switch request.URL.Path {
			case wire.PathSession:
				answer = wire.Session{SourceID: "source"}
			case wire.PathHeartbeat:
				var beat wire.Heartbeat
				_ = json.UnmarshalRead(request.Body, &beat)
				h.alarm = beat.Alarm
			case wire.PathLease:
				answer, h.tasks = wire.Lease{ID: "lease", Seconds: -1, Tasks: h.tasks}, nil
			case wire.PathCheckpoint:
				signed := must.Get(note.Sign(&note.Note{Text: h.checkpoint.Text()}, must.Get(note.NewSigner(private))))
				answer = wire.Checkpoint{Note: string(signed), Keys: []string{public}}
			case wire.PathReport:
				answer = h.take(request)
			}
		})
		if lease, _ := answer.(wire.Lease); len(lease.Tasks) > 0 && h.granted != nil {
			h.granted(request)
		}
		if request.URL.Path == wire.PathReport {
			h.answering.RLock()
			defer h.answering.RUnlock()
		}
		_ = json.MarshalWrite(out, answer)
	}))
	t.Cleanup(server.Close)
	a.config.ControlPlane, a.config.Credential = server.URL, "anything"
	return h
}

func (h *hostile) take(request *http.Request) (reported wire.Reported) {
	var report wire.Report
	_ = json.UnmarshalRead(request.Body, &report)
	for _, setback := range report.Setbacks {
		h.setbacks[setback.TaskID] = setback
	}
	for _, envelope := range report.Receipts {
		id := must.Get(envelope.Signed.Unverified()).ID
		h.receipts[id], reported.Receipts = append(h.receipts[id], envelope), append(reported.Receipts, wire.Verdict{Status: wire.Accepted})
	}
	if h.loses > 0 {
		h.loses, reported.Receipts = h.loses-1, nil
	}
	return reported
}

func task(subjectID string) wire.Task {
	return wire.Task{ID: uuid.NewString(), Kind: wire.TaskErase, RequestID: uuid.NewString(), SubjectID: subjectID}
}

// send leases the tasks in one batch, and counts what the worker answers.
func (h *hostile) send(t *testing.T, tasks ...wire.Task) string {
	t.Helper()
	h.with(func() { h.tasks = tasks })
	return h.answers(t, tasks...)
}

func (h *hostile) answers(t *testing.T, tasks ...wire.Task) string {
	t.Helper()
	var answers map[string]int
	pgtest.Eventually(t, "an answer to each task", func() bool {
		answers = map[string]int{}
		h.with(func() {
			for _, task := range tasks {
				if receipts := h.receipts[task.ID]; len(receipts) > 0 {
					answers[string(must.Get(receipts[0].Signed.Unverified()).Erasure.Outcome)]++
				} else {
					answers[string(h.setbacks[task.ID].Code)]++
				}
			}
		})
		return answers[""] == 0
	})
	return fmt.Sprint(answers)
}

func TestGuardsHoldAgainstTasksThatNobodyAskedFor(t *testing.T) {
	t.Parallel()
	a := newApplication(t, fixture.People+`ALTER TABLE users ADD asked_at timestamptz;
		INSERT INTO users SELECT g, g || '@example.org', 'n', NULL, now() - g * interval '1 day' FROM generate_series(10, 29) g`,
		fixture.Subject+"guards:\n  eligible_when: asked_at < now() - interval '14 days 12 hours'\n  max_per_hour: 6")
	a.config.Concurrency = 3
	h := newHostile(t, a)
	a.startWorker()
	must.Get(PlaceHold(t.Context(), a.config, "15", Author{By: "counsel", Reason: "a suit"}))
	var everyone []wire.Task
	for id := range strings.Lines(a.Text("SELECT id FROM users ORDER BY id")) {
		everyone = append(everyone, task(strings.TrimSpace(id)))
	}
	if got := h.send(t, everyone...); got != "map[HARD_DELETED:6 held:1 ineligible:8 postponed:8]" {
		t.Error(got)
	}
	if got := h.send(t, task("22"), task("29")); got != "map[postponed:2]" {
		t.Error(got)
	}
	a.Want("SELECT count(*), count(*) FILTER (WHERE id <= 15) FROM users", "17|9")
}

func TestABatchIsWorkedWhileTheLastIsReportedUnlessThatWasLost(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ name, meanwhile, answer, left string }{
		{"whole", "SELECT", "map[HARD_DELETED:2]", "0"},
		{"restored", "DELETE FROM vilop.outbox; DELETE FROM vilop.journal", "map[postponed:2]", "2"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			a := newApplication(t, fixture.People, fixture.Subject)
			a.config.Concurrency = 2
			h := newHostile(t, a)
			worker, _ := a.startWorker()
			h.answering.Lock()
			answer := sync.OnceFunc(h.answering.Unlock)
			defer answer()
			h.send(t, task("1"))
			a.Run(c.meanwhile)
			// The loop that erased her has room for one more batch, so the other loop gets at least one of these.
			next := []wire.Task{task("2"), task("3")}
			for _, one := range next {
				h.with(func() { h.tasks = []wire.Task{one} })
				pgtest.Eventually(t, "a lease before the report is answered", func() (taken bool) {
					h.with(func() { taken = h.tasks == nil })
					return taken
				})
			}
			answer()
			if got := h.answers(t, next...); got != c.answer {
				t.Error(got)
			}
			a.Want("SELECT count(*) FROM users WHERE id IN (2, 3)", c.left)
			pgtest.Eventually(t, "the reports' end", func() bool { return worker.unconfirmed.head() == nil })
		})
	}
}

func TestAWorkerThatIsStoppedInADrainAbandonsNoLease(t *testing.T) {
	t.Parallel()
	a := newApplication(t, fixture.People, fixture.Subject)
	a.config.Concurrency = 1
	h, last := newHostile(t, a), task("2")
	h.tasks = []wire.Task{task("1")}
	var grants atomic.Int32
	lastGranted := make(chan struct{})
	h.granted = func(request *http.Request) {
		if grants.Add(1) == 1 {
			h.with(func() { h.tasks = []wire.Task{last} })
			return
		}
		close(lastGranted)
		upkeep.Sleep(request.Context(), time.Second) // for the stop to come first
	}
	_, stop := a.startWorker()
	<-lastGranted
	stop()
	h.with(func() {
		if len(h.receipts[last.ID]) == 0 {
			t.Error("the last lease was left to expire")
		}
	})
}

func TestNoTaskCrashesAWorker(t *testing.T) {
	t.Parallel()
	a := newApplication(t, fixture.People, fixture.Subject)
	a.config.BatchSize = 10
	h := newHostile(t, a)
	a.startWorker()
	odd := make([]wire.Task, 12)
	for i := range odd {
		odd[i] = task("1")
	}
	odd[0].Kind, odd[1].ID, odd[2].RequestID, odd[3].SubjectID, odd[4].Sealed = "shred_now", "'; DROP TABLE users", "", "", []byte("x")
	odd[5].SubjectID, odd[5].Sealed, odd[6].SubjectID = "", []byte("x"), strings.Repeat("1", 257)
	odd[7].SubjectID, odd[8].SubjectID = "1\x00", "1'; DELETE FROM users; --"
	odd[9] = odd[8]
	if got := h.send(t, odd...); got != "map[NOT_FOUND:3 postponed:2 refused:7]" {
		t.Error(got)
	}
	if got := h.send(t, task("2")); got != "map[HARD_DELETED:1]" {
		t.Error(got)
	}
	a.Want("SELECT id FROM users ORDER BY id", "1\n3")
}

func TestAReceiptIsResentUnchangedUntilItIsAccepted(t *testing.T) {
	t.Parallel()
	a := newApplication(t, shop, shopPlan+fixture.CompaniesAct)
	h, hers := newHostile(t, a), task("1")
	h.loses = 1000
	_, stop := a.startWorker()
	h.send(t, hers)
	stop()
	a.Run("UPDATE vilop.outbox SET due_at = now()")
	h.with(func() { h.loses, h.receipts[hers.ID] = 0, h.receipts[hers.ID][:1] })
	a.startWorker()
	a.awaitRows("SELECT count(*) FROM vilop.outbox", "0")
	h.with(func() { h.tasks = []wire.Task{hers} })
	var sent []wire.Envelope
	pgtest.Eventually(t, "the task's second answer", func() bool {
		h.with(func() { sent = h.receipts[hers.ID] })
		return len(sent) >= 3
	})
	for _, again := range sent[1:] {
		if fmt.Sprint(again.Signed, again.Seq) != fmt.Sprint(sent[0].Signed, sent[0].Seq) {
			t.Errorf("%s, then %s", sent[0].Signed.Receipt, again.Signed.Receipt)
		}
	}
	if string(sent[1].Replay) != string(sent[0].Replay) || sent[1].ReplayUntil.Sub(sent[0].ReplayUntil).Abs() > time.Millisecond {
		t.Error("the outbox lost what a replay needs")
	}
	a.Want("SELECT count(*) FROM vilop.parcels", "1")
}

func TestAWorkerRaisesTheAlarmOnARewrittenLedger(t *testing.T) {
	t.Parallel()
	a := newApplication(t, fixture.People, fixture.Subject)
	h := newHostile(t, a)
	_, stop := a.startWorker()
	a.awaitRows("SELECT tree_size FROM vilop.witness", "1")
	stop()
	h.with(func() { h.checkpoint.Root[0]++ })
	a.startWorker()
	awaitAlarm := func(raised bool) {
		t.Helper()
		pgtest.Eventually(t, "the alarm to change", func() (changed bool) {
			h.with(func() { changed = strings.Contains(h.alarm, "does not extend") == raised })
			return changed
		})
	}
	awaitAlarm(true)
	if got := h.send(t, task("1")); got != "map[HARD_DELETED:1]" {
		t.Error(got)
	}
	if seen := must.Get(Witness(t.Context(), a.config, true)); seen.Alarm == "" || seen.Conflict == "" || seen.Conflict == seen.Checkpoint {
		t.Errorf("%+v", seen)
	}
	awaitAlarm(false)
}
