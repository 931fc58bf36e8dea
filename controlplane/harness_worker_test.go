package controlplane

import (
	"crypto/ecdh"
	"crypto/ed25519"
	"crypto/rand"
	"net/http"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/wire"
)

// worker plays the data plane.
type worker struct {
	client
	source  string
	signing ed25519.PrivateKey
	sealing *ecdh.PrivateKey
	journal int64
}

func (o org) newWorker(source string) *worker {
	ctx := o.t.Context()
	w := &worker{source: must.Get(o.EnsureSource(ctx, o.name, source)).ID}
	w.client = client{o.plane, must.Get(o.CreateWorkerCredential(ctx, o.name, source, "workers")).Token}
	equal(o.t, "registering keys", w.call("PUT", wire.PathKeys, w.newKeys()).status, http.StatusNoContent)
	return w
}

func (w *worker) newKeys() wire.WorkerKeys {
	_, w.signing, _ = ed25519.GenerateKey(nil)
	w.sealing = must.Get(ecdh.X25519().GenerateKey(rand.Reader))
	return w.keys()
}

func (w *worker) keys() wire.WorkerKeys {
	return wire.WorkerKeys{Signing: w.signing.Public().(ed25519.PublicKey), Sealing: w.sealing.PublicKey().Bytes(), Escrow: []byte("escrow")}
}

func (w *worker) lease(most, waitSeconds int) wire.Lease {
	w.t.Helper()
	return fetch[wire.Lease](w.client, "POST", wire.PathLease, wire.LeaseRequest{Worker: "w", Max: most, WaitSeconds: waitSeconds})
}

// take waits for one task.
func (w *worker) take() (wire.Lease, wire.Task) {
	w.t.Helper()
	lease := w.lease(1, 30)
	if len(lease.Tasks) != 1 {
		w.t.Fatalf("leased %d tasks, want 1", len(lease.Tasks))
	}
	return lease, lease.Tasks[0]
}

func (w *worker) wantNoTask() {
	w.t.Helper()
	equal(w.t, "tasks on offer", len(w.lease(10, 0).Tasks), 0)
}

func (w *worker) sign(receipt wire.Receipt) wire.Envelope {
	receipt.Version, receipt.Time = wire.ReceiptVersion, time.Now().UTC()
	if receipt.SourceID == "" {
		receipt.SourceID = w.source
	}
	if receipt.ID == "" {
		receipt.ID = uuid.NewString()
	}
	w.journal++
	return wire.Envelope{Signed: must.Get(wire.Sign(&receipt, w.signing)), Seq: w.journal}
}

func (w *worker) erased(task wire.Task, erasure wire.Erasure) wire.Envelope {
	return w.sign(wire.Receipt{ID: task.ID, Kind: wire.KindErasure, RequestID: task.RequestID, Erasure: &erasure})
}

// send returns the verdicts, with spaces between them.
func (w *worker) send(envelopes ...wire.Envelope) string {
	w.t.Helper()
	var verdicts []string
	for _, verdict := range fetch[wire.Reported](w.client, "POST", wire.PathReport, wire.Report{Receipts: envelopes}).Receipts {
		verdicts = append(verdicts, string(verdict.Status))
	}
	return strings.Join(verdicts, " ")
}

func (w *worker) deliver(envelope wire.Envelope) {
	w.t.Helper()
	equal(w.t, "verdict", w.send(envelope), "accepted")
}

// finish takes one task and reports it done.
func (w *worker) finish(erasure wire.Erasure) wire.Task {
	w.t.Helper()
	_, task := w.take()
	w.deliver(w.erased(task, erasure))
	return task
}

func (w *worker) setBack(lease wire.Lease, setback wire.Setback) {
	w.t.Helper()
	setback.LeaseID, setback.TaskID = lease.ID, lease.Tasks[0].ID
	fetch[wire.Reported](w.client, "POST", wire.PathReport, wire.Report{Setbacks: []wire.Setback{setback}})
}

// stumble takes one task and reports a setback.
func (w *worker) stumble(setback wire.Setback) {
	w.t.Helper()
	lease, _ := w.take()
	w.setBack(lease, setback)
}

var deleted = wire.Erasure{Outcome: wire.HardDeleted, Origin: wire.OriginRequest}

func vaulted(parcels ...string) wire.Erasure {
	erasure := wire.Erasure{Outcome: wire.Vaulted, Origin: wire.OriginRequest}
	for _, id := range parcels {
		erasure.Parcels = append(erasure.Parcels, wire.Parcel{ID: id, Rule: "companies_act", Until: time.Now().AddDate(8, 0, 0)})
	}
	return erasure
}
