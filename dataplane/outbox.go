package dataplane

import (
	"context"
	"slices"
	"time"

	"github.com/vilop/vilop/dataplane/internal/client"
	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/dataplane/internal/upkeep"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

// sendOutbox sends the receipts that were not sent, or not accepted, when they were written. It waits until the journal
// is known to be whole: new receipts from a restored database would hide that it was restored.
func (w *Worker) sendOutbox(ctx context.Context) {
	for {
		s := w.await(ctx, func(s *state) bool { return s.vouched })
		if s == nil {
			return
		}
		if err := w.flush(ctx, w.client, w.journal(s.vault)); err != nil && ctx.Err() == nil {
			w.Logger.WarnContext(ctx, "receipts are waiting to be sent", "error", describe(err))
			upkeep.Sleep(ctx, inspectEvery)
		}
		upkeep.Sleep(ctx, min(w.Interval/4, time.Second))
	}
}

func (s *site) flush(ctx context.Context, c *client.Client, j *journal.Journal) error {
	for {
		envelopes, err := j.Claim(ctx, wire.MaxBatch)
		if err != nil || len(envelopes) == 0 {
			return err
		}
		if err := s.send(ctx, c, j, envelopes); err != nil {
			return err
		}
	}
}

// reportBatch tries a few times to deliver a batch's results. The outbox has the receipts, and a lease that runs out stands
// in for the setbacks, but both take longer.
func (w *Worker) reportBatch(ctx context.Context, v *vault.Vault, report wire.Report) {
	for try := range 3 {
		err := w.deliver(ctx, v, report)
		if err == nil {
			return
		}
		w.Logger.WarnContext(ctx, "a report did not get through", "error", describe(err))
		upkeep.Sleep(ctx, time.Second<<try/2)
	}
}

func (w *Worker) deliver(ctx context.Context, v *vault.Vault, report wire.Report) error {
	for setbacks := range slices.Chunk(report.Setbacks, wire.MaxBatch) {
		if _, err := w.client.Report(ctx, wire.Report{Setbacks: setbacks}); err != nil {
			return err
		}
	}
	return w.send(ctx, w.client, w.journal(v), report.Receipts)
}

// send reports receipts, in as few calls as the size limit allows, and takes the accepted ones out of the outbox.
func (s *site) send(ctx context.Context, c *client.Client, j *journal.Journal, envelopes []wire.Envelope) error {
	for len(envelopes) > 0 {
		n, size := 0, 0
		for ; n < len(envelopes) && size < wire.MaxReportBytes/2; n++ {
			size += len(envelopes[n].Signed.Receipt) + 2*len(envelopes[n].Replay)
		}
		reported, err := c.Report(ctx, wire.Report{Receipts: envelopes[:n]})
		if err != nil {
			s.counters.failedReceipts.Add(float64(n))
			return err
		}
		var accepted []string
		for i, verdict := range reported.Receipts {
			switch verdict.Status {
			case wire.Accepted:
				accepted = append(accepted, envelopes[i].ID)
			case wire.Early:
			default:
				s.counters.failedReceipts.Inc()
				s.Logger.ErrorContext(ctx, "the control plane rejected a receipt", "receipt_id", envelopes[i].ID, "reason", verdict.Reason)
			}
		}
		if err := j.Accepted(ctx, accepted); err != nil {
			return err
		}
		envelopes = envelopes[n:]
	}
	return nil
}
