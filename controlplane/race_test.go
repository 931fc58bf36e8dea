package controlplane

import (
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/internal/wire"
)

func TestTwoPlanesNeverLetALeaseAndACancelOrHoldBothWin(t *testing.T) {
	const subjects, claimers = 120, 6
	o, w := newShop(t, Config{}, 0)
	planes := []*plane{o.plane, serve(t, o.db, Config{})}

	var mu sync.Mutex
	leased, stopped := map[string]int{}, map[string]bool{}
	var done atomic.Bool
	var workers, callers sync.WaitGroup
	for i := range claimers {
		w := *w
		w.plane = planes[i%2]
		workers.Go(func() {
			for !done.Load() {
				for _, task := range w.lease(3, 1).Tasks {
					mu.Lock()
					leased[task.SubjectID]++
					mu.Unlock()
					w.deliver(w.erased(task, deleted))
				}
			}
		})
	}
	for caller := range 8 {
		callers.Go(func() {
			for i := caller; i < subjects; i += 8 {
				here, there, subject := client{planes[i%2], o.token}, client{planes[1-i%2], o.token}, strconv.Itoa(i)
				id := here.erase(subject).ID
				var won bool
				switch i % 3 {
				case 0:
					won = there.call("POST", "/v1/erasures/"+id+"/cancel", nil).status == 200
				case 1:
					won = !there.hold(subject).ErasureStarted
				}
				mu.Lock()
				stopped[subject] = won
				mu.Unlock()
			}
		})
	}
	callers.Wait()
	pgtest.Eventually(t, "the queue to drain", func() bool {
		counts := o.summary().Erasures
		return counts["QUEUED"]+counts["EXECUTING"] == 0
	})
	done.Store(true)
	workers.Wait()

	for subject, won := range stopped {
		if won && leased[subject] != 0 || !won && leased[subject] != 1 {
			t.Errorf("subject %s: stopped %v, leased %d times", subject, won, leased[subject])
		}
	}
	equal(t, "erased", o.summary().Erasures[string(wire.HardDeleted)], len(leased))
	equal(t, "errors", planes[0].errorsLogged()+planes[1].errorsLogged(), "")
	o.audit()
}
