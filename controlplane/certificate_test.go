package controlplane

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pdf/pdftest"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger/certificate"
)

// certified is a request's certificate in both forms, each verified.
type certified struct {
	*certificate.Certificate
	t         testing.TB
	json, pdf []byte
	pages     string // their text, with single spaces
}

func (o org) certify(id, state string) certified {
	o.t.Helper()
	keys, path := must.Get(o.LedgerKeys(o.t.Context(), o.name)), "/v1/erasures/"+id+"/certificate"
	c := certified{t: o.t, json: o.call("GET", path, nil).body, pdf: o.call("GET", path+".pdf", nil).body}
	for _, file := range [][]byte{c.json, c.pdf, nil} {
		if file == nil {
			file = pdftest.Attachment(o.t, c.pdf)
		}
		var err error
		if c.Certificate, err = certificate.Verify(file, keys[0]); err != nil {
			o.t.Fatalf("%v: %.300s\n%s", err, file, o.errorsLogged())
		}
		equal(o.t, "the certified state", c.State, state)
	}
	c.pages = strings.Join(strings.Fields(pdftest.Text(o.t, c.pdf)), " ")
	return c
}

// says wants the words in both forms.
func (c certified) says(phrases ...string) {
	c.t.Helper()
	for _, phrase := range phrases {
		contains(c.t, "the JSON", string(c.json), phrase)
		contains(c.t, "the pages", c.pages, phrase)
	}
}

func (c certified) omits(phrases ...string) {
	c.t.Helper()
	for _, phrase := range phrases {
		if bytes.Contains(c.json, []byte(phrase)) || strings.Contains(c.pages, phrase) {
			c.t.Errorf("the certificate says %q", phrase)
		}
	}
}

func retained(tables int) wire.Erasure {
	erasure := wire.Erasure{
		Outcome: wire.Vaulted, Origin: wire.OriginRequest, SharedIdentifiers: []string{"phone"},
		Manifest: wire.Approval{Digest: "sha256:" + strings.Repeat("5c", 32), ApprovedBy: "মৌসুমী চক্রবর্তী", ApprovedAt: time.Now()},
		Parcels:  []wire.Parcel{{ID: "p1", Rule: "companies_act", Citation: "Companies Act 2013, s.128(5)", Until: time.Now().AddDate(8, 0, 0)}},
		Steps:    []wire.Step{{Kind: wire.StepRefreshView, Target: "public.sales"}},
		Tables: []wire.TableResult{
			{Table: "public.addresses", Deleted: 1, Shared: 1},
			{Table: "public.invoices", Masked: 2, Vaulted: 2, Rules: []string{"companies_act"}},
			{Table: "public.users", Masked: 1},
		},
	}
	for i := len(erasure.Tables); i < tables; i++ {
		name := fmt.Sprintf("warehouse.t%03d%s", i, strings.Repeat("_loyalty", i%8))
		erasure.Tables = append(erasure.Tables, wire.TableResult{Table: name, Deleted: int64(i * i), Unlinked: int64(i % 3), Kept: int64(i % 2)})
	}
	return erasure
}

func TestACertificateFollowsItsRequestToTheShred(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	must.Succeed(t, o.SetOrganisation(t.Context(), "acme", "श्री लक्ष्मी किराना प्राइवेट लिमिटेड"))
	id := fetch[status](o.client, "POST", "/v1/erasures", object{"subject_id": "asha-4711", "reference": "ticket of Asha"}).ID
	path := "/v1/erasures/" + id + "/certificate"
	send := func(receipt wire.Receipt) { receipt.RequestID = id; w.deliver(w.sign(receipt)) }
	w.finish(retained(3))
	send(wire.Receipt{Kind: wire.KindStep, Step: &wire.Step{Kind: wire.StepRefreshView, Target: "public.sales", Error: "Asha is locked"}})
	contains(t, "the refusal", o.refused(409, "not_settled", "GET", path, nil), "EXECUTING")
	send(wire.Receipt{Kind: wire.KindStep, Step: &wire.Step{Kind: wire.StepRefreshView, Target: "public.sales"}})

	first := o.certify(id, "VAULTED")
	first.says("श्री लक्ष्मी किराना प्राइवेट लिमिटेड", "মৌসুমী চক্রবর্তী", "Companies Act 2013, s.128(5)", "public.invoices", "public.sales",
		"1 deleted, 3 masked, 1 left", "the same phone", "can still hold the key")
	first.omits("Key shredded", "Asha", "asha-4711")
	equal(t, "the last event", first.Timeline[len(first.Timeline)-1].State, "VAULTED")

	// Both kinds of key change before the next receipts.
	must.Get(o.RotateLedgerKey(t.Context(), "acme"))
	must.Succeed(t, o.ResetSourceKeys(t.Context(), "acme", "shop"))
	w.call("PUT", wire.PathKeys, w.newKeys())
	send(wire.Receipt{Kind: wire.KindNotice, Notice: &wire.Notice{Result: wire.NoticeLate}})
	o.certify(id, "NOTICE_SENT").says("was sent late")
	send(wire.Receipt{Kind: wire.KindShred, Shred: &wire.Shred{ParcelID: "p1"}})
	send(wire.Receipt{Kind: wire.KindVaultOpened, Access: &wire.Access{By: "Ravi", Reason: "Asha's lawsuit"}})
	shredded := o.certify(id, "SHREDDED")
	shredded.says("can still hold a key", "still pending", "in the vault 1 time")
	shredded.omits("Asha", "Ravi")
	send(wire.Receipt{Kind: wire.KindCleanup, Cleanup: &wire.Cleanup{ParcelID: "p1", Tables: []wire.TableResult{{Table: "public.receipts", Deleted: 2}}}})
	cleaned := o.certify(id, "SHREDDED")
	cleaned.says("public.receipts")
	cleaned.omits("pending")

	keys := must.Get(o.LedgerKeys(t.Context(), "acme"))
	for _, old := range [][]byte{first.json, first.pdf} {
		equal(t, "the old certificate", must.Get(certificate.Verify(old, keys...)).State, "VAULTED")
		_, err := certificate.Verify(old, keys[0])
		contains(t, "with the new key alone", fmt.Sprint(err), "retired keys")
	}
	o.newOrg("other", 0).refused(404, "not_found", "GET", path, nil)
	o.withScopes("ledger:read").refused(403, "forbidden", "GET", path+".pdf", nil)
}

func TestACertificateClaimsOnlyWhatWasDone(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	rehearsal, apart := retained(3), retained(3)
	rehearsal.Outcome, rehearsal.WouldBe = wire.Rehearsed, wire.Vaulted
	apart.Steps, apart.Parcels[0].SeparateKey = nil, true
	for i, test := range []struct {
		erasure     wire.Erasure
		says, omits string
	}{
		{wire.Erasure{Outcome: wire.NotFound}, "Not found: nothing was erased", "Certificate of Erasure"},
		{rehearsal, "Rehearsal only: nothing was erased", "Rows at the erasure"},
		{deleted, "own rows were deleted", "vault"},
		{wire.Erasure{Outcome: wire.Anonymized, Repeat: true}, "can be recorded under the earlier one", "vault"},
		{apart, "a separate database", "can still hold the key"},
	} {
		id := o.erase(fmt.Sprint(i)).ID
		w.finish(test.erasure)
		c := o.certify(id, string(test.erasure.Outcome))
		c.says(test.says)
		c.omits(test.omits)
	}

	inactive := wire.Task{ID: uuid.NewString(), RequestID: uuid.NewString()}
	w.deliver(w.erased(inactive, wire.Erasure{Outcome: wire.HardDeleted, Origin: wire.OriginInactivity}))
	o.certify(inactive.RequestID, "HARD_DELETED").says("inactivity")

	id := o.erase("cancelled").ID
	o.refused(409, "not_settled", "GET", "/v1/erasures/"+id+"/certificate", nil)
	o.act(id, "cancel")
	o.refused(409, "cancelled", "GET", "/v1/erasures/"+id+"/certificate.pdf", nil)
	id = o.erase("failed").ID
	w.stumble(wire.Setback{Code: wire.SetbackRefused})
	o.refused(409, "failed", "GET", "/v1/erasures/"+id+"/certificate", nil)

	// An administrator who edits the request's row gets no certificate for it.
	o.db.Run("UPDATE control.erasures SET state = 'HARD_DELETED' WHERE state IN ('FAILED', 'VAULTED')")
	o.refused(500, wire.CodeLedgerRewritten, "GET", "/v1/erasures/"+id+"/certificate", nil)
}

func TestACertificateSaysWhenItsLedgerIsDisputed(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	id := o.erase("1").ID
	w.finish(deleted)
	const warning = "the ledger had been rewritten"
	w.beat(wire.Heartbeat{Worker: "old", Status: wire.WorkerReady, Alarm: "entry 7"})
	o.certify(id, "HARD_DELETED").says(warning)
	w.beat(wire.Heartbeat{Worker: "new", Status: wire.WorkerReady})
	o.certify(id, "HARD_DELETED").omits(warning)
	o.db.Run("INSERT INTO control.ledger_anchors SELECT id, 'dir:anchors', 'rewritten', '', 1, now(), now(), now() FROM control.tenants")
	o.certify(id, "HARD_DELETED").says(warning)
}

func TestACertificateNamesTheSourcesThatDidNotFinish(t *testing.T) {
	o, shop := newShop(t, Config{}, 0)
	crm, legacy := o.newWorker("crm"), o.newWorker("legacy")
	id := o.erase("1").ID
	shop.finish(deleted)
	crm.finish(wire.Erasure{Outcome: wire.Rehearsed, WouldBe: wire.HardDeleted})
	legacy.finish(deleted)
	o.certify(id, "REHEARSED").says("only rehearsed in some", "crm: the erasure was only rehearsed")

	id = o.erase("2").ID
	shop.finish(deleted)
	crm.finish(retained(3))
	must.Succeed(t, o.RetireSource(t.Context(), "acme", "crm"))
	must.Succeed(t, o.RetireSource(t.Context(), "acme", "legacy"))
	o.certify(id, "VAULTED").says("not every database", "legacy: it was retired before it reported",
		"crm: it was retired before all its follow-up steps", "will not be reported")
}

func TestACertificateOfManyTablesAndAttempts(t *testing.T) {
	o, w := newShop(t, Config{RetryBackoff: time.Nanosecond, MaxAttempts: 99}, 0)
	must.Succeed(t, o.SetOrganisation(t.Context(), "acme", "ஸ்ரீ கோவை பொருட்கள் நிறுவனம்"))
	id := o.erase("1").ID
	for range 15 {
		w.stumble(wire.Setback{Code: wire.SetbackRefused})
		o.act(id, "retry")
	}
	erasure := retained(200)
	erasure.Steps = nil
	w.finish(erasure)
	c := o.certify(id, "VAULTED")
	c.says("ஸ்ரீ கோவை பொருட்கள் நிறுவனம்")
	equal(t, "tables on the pages", strings.Count(c.pages, "warehouse.t"), 197)
	contains(t, "the pages", c.pages, "also has 11 events")
}
