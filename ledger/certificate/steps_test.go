package certificate

import (
	"testing"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/wire"
)

func TestADeferredStepHoldsBackTheShredInTheSecondFormatOnly(t *testing.T) {
	t.Parallel()
	h, step := &history{entries: vaulted().entries[:3], nodes: vaulted().nodes[:4]}, wire.Step{Kind: wire.StepRetainedObjects, Target: "invoices"}
	h.receive("VAULTED", wire.Receipt{Kind: wire.KindErasure, Erasure: &wire.Erasure{
		Outcome: wire.Vaulted, Parcels: []wire.Parcel{{ID: "parcel-1"}}, DeferredSteps: []wire.Step{step},
	}}, workerKey)
	h.receive("SHREDDED", shred, workerKey)
	if _, err := Derive(h.evidence(), key); err == nil {
		t.Error("SHREDDED was derived while objects wait to be deleted")
	}
	// This is what a control plane of the first release issues for a newer worker.
	wantVerdict(t, "the first format", must.Get(must.Get(derive(h.evidence(), key, true)).Sign(signer)), "")

	step.Result = &wire.StepResult{Retained: 1}
	h.receive("SHREDDED", wire.Receipt{Kind: wire.KindStep, Step: &step}, workerKey)
	c := must.Get(Derive(h.evidence(), key))
	if c.Format != FormatV2 {
		t.Errorf("the format is %s", c.Format)
	}
	wantVerdict(t, "the second format", must.Get(c.Sign(signer)), "")
	c.Sources[0].Steps[0].Result = &StepResult{Deleted: 1}
	wantVerdict(t, "a locked object called deleted", must.Get(c.Sign(signer)), "does not follow")
}
