package dataplane

import (
	"slices"
	"sync"

	"github.com/vilop/vilop/internal/wire"
)

// unconfirmed has the last receipt of each batch whose report has not ended. The journal must have these too, though
// the control plane's head may not cover them yet.
type unconfirmed struct {
	mu    sync.Mutex
	heads []*wire.JournalHead
}

// add notes a batch's receipts until remove is called.
func (u *unconfirmed) add(receipts []wire.Envelope) (remove func()) {
	var head *wire.JournalHead
	for _, receipt := range receipts {
		head = newest(head, &wire.JournalHead{Seq: receipt.Seq, ReceiptID: receipt.ID})
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	u.heads = append(u.heads, head)
	return func() {
		u.mu.Lock()
		defer u.mu.Unlock()
		u.heads = slices.DeleteFunc(u.heads, func(other *wire.JournalHead) bool { return other == head })
	}
}

func (u *unconfirmed) head() *wire.JournalHead {
	u.mu.Lock()
	defer u.mu.Unlock()
	return newest(u.heads...)
}

// newest skips nil heads, and of equals takes the first.
func newest(heads ...*wire.JournalHead) (last *wire.JournalHead) {
	for _, head := range heads {
		if head != nil && (last == nil || head.Seq > last.Seq) {
			last = head
		}
	}
	return last
}
