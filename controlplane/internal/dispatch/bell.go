package dispatch

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

const reconnectPause = time.Second

// Bell wakes long polls when any control plane has committed something for their tenant. It may miss a notification,
// and behind a transaction pooler it gets none, so a waiter must also look by itself now and then.
type Bell struct {
	stopped chan struct{}

	mu      sync.Mutex
	waiting map[uid.ID]chan struct{}
}

// NewBell makes a Bell, which is silent until Listen runs.
func NewBell() *Bell {
	return &Bell{stopped: make(chan struct{}), waiting: map[uid.ID]chan struct{}{}}
}

// Next returns a channel that is closed at the tenant's next notification.
func (b *Bell) Next(tenant uid.ID) <-chan struct{} {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.waiting[tenant] == nil {
		b.waiting[tenant] = make(chan struct{})
	}
	return b.waiting[tenant]
}

// Stopped is closed when Listen has returned. Long polls must end then.
func (b *Bell) Stopped() <-chan struct{} { return b.stopped }

// Listen runs until the context ends, on a connection of its own.
func (b *Bell) Listen(ctx context.Context, pool *pgxpool.Pool, logger *slog.Logger) {
	defer close(b.stopped)
	for ctx.Err() == nil {
		if err := b.listen(ctx, pool); ctx.Err() == nil {
			logger.WarnContext(ctx, "not listening for new tasks; workers are served by polling meanwhile", "error", err)
		}
		select {
		case <-ctx.Done():
		case <-time.After(reconnectPause):
		}
	}
}

func (b *Bell) listen(ctx context.Context, pool *pgxpool.Pool) error {
	pooled, err := pool.Acquire(ctx)
	if err != nil {
		return err
	}
	conn := pooled.Hijack()
	defer conn.Close(ctx)
	if _, err := conn.Exec(ctx, "LISTEN "+erasure.WakeChannel); err != nil {
		return err
	}
	b.ringAll() // for whatever happened while nobody listened
	for {
		notification, err := conn.WaitForNotification(ctx)
		if err != nil {
			return err
		}
		if tenant, ok := uid.Parse(notification.Payload); ok {
			b.ring(tenant)
		}
	}
}

func (b *Bell) ring(tenant uid.ID) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if next := b.waiting[tenant]; next != nil {
		close(next)
		delete(b.waiting, tenant)
	}
}

func (b *Bell) ringAll() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, next := range b.waiting {
		close(next)
	}
	clear(b.waiting)
}
