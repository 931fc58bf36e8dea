package erasure

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

const groupTimeout = time.Minute

// Accepted answers for one subject of an Order.
type Accepted struct {
	ID    uid.ID          `json:"id"`
	State lifecycle.State `json:"state"`
	DueAt time.Time       `json:"due_at"`
	// Existing is set when no request was made: the subject had an open one, or the order is a repeat.
	Existing bool `json:"existing"`
}

// Intake takes orders. Those that arrive while a tenant's transaction is committing share the next one, so the rate
// of intake is not bound by the rate of commits, and a lone order waits for nothing.
type Intake struct {
	store *chain.Store

	mu      sync.Mutex
	waiting map[uid.ID][]*ticket // a tenant has a key here exactly while a goroutine drains it
}

// ticket is an order in flight.
type ticket struct {
	Order
	accepted []Accepted
	err      error
	done     chan struct{}
}

// NewIntake makes an Intake.
func NewIntake(store *chain.Store) *Intake {
	return &Intake{store: store, waiting: map[uid.ID][]*ticket{}}
}

// Submit returns once the order has committed, with an answer for each subject in order. It takes all or none of them.
// The order must be well formed.
func (in *Intake) Submit(ctx context.Context, tenant uid.ID, order Order) ([]Accepted, error) {
	t := &ticket{Order: order, done: make(chan struct{})}
	in.mu.Lock()
	queue, draining := in.waiting[tenant]
	in.waiting[tenant] = append(queue, t)
	in.mu.Unlock()
	if !draining {
		// The transaction is other callers' too, so this one's leaving must not end it.
		go in.drain(context.WithoutCancel(ctx), tenant)
	}
	select {
	case <-t.done:
		return t.accepted, t.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (in *Intake) drain(ctx context.Context, tenant uid.ID) {
	for in.more(tenant) {
		var group []*ticket
		err := in.commit(ctx, tenant, &group)
		if group == nil {
			group = in.take(tenant)
		}
		for _, t := range group {
			if err != nil {
				t.accepted, t.err = nil, err
			}
			close(t.done)
		}
	}
}

// commit forms its group only once it has the lock, so that everything that arrived during the wait joins it.
func (in *Intake) commit(ctx context.Context, tenant uid.ID, group *[]*ticket) (err error) {
	ctx, cancel := context.WithTimeout(ctx, groupTimeout)
	defer cancel()
	defer func() {
		if cause := recover(); cause != nil { // outside a handler, nothing else would catch it
			err = fmt.Errorf("intake panicked: %v", cause)
		}
	}()
	return Update(ctx, in.store, tenant, func(set *Set) error {
		*group = in.take(tenant)
		return admit(ctx, set, *group)
	})
}

func (in *Intake) more(tenant uid.ID) bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	if len(in.waiting[tenant]) == 0 {
		delete(in.waiting, tenant)
		return false
	}
	return true
}

// take bounds a transaction to the size of one full bulk order.
func (in *Intake) take(tenant uid.ID) []*ticket {
	in.mu.Lock()
	defer in.mu.Unlock()
	queue, n := in.waiting[tenant], 0
	for subjects := 0; n < len(queue); n++ {
		if subjects += max(1, len(queue[n].SubjectIDs)); subjects > maxBulk && n > 0 {
			break
		}
	}
	in.waiting[tenant] = append([]*ticket(nil), queue[n:]...)
	return queue[:n]
}
