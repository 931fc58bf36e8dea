package controlplane

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

type proof struct {
	Entry      ledger.Entry `json:"entry"`
	Proof      [][]byte     `json:"proof"`
	Checkpoint string       `json:"checkpoint"`
}

// eraseMany asks for the subjects from first up to, but not including, end.
func (c client) eraseMany(first, end int) []status {
	ids := make([]int, end-first)
	for i := range ids {
		ids[i] = first + i
	}
	return fetch[statuses](c, "POST", "/v1/erasures/bulk", object{"subject_ids": ids}).Erasures
}

func TestEveryProofChecks(t *testing.T) {
	o, _ := newShop(t, Config{}, month)
	var checkpoints []ledger.Checkpoint
	for i := range 7 {
		o.eraseMany(10*i, 11*i+1)
		checkpoints = append(checkpoints, o.checkpoint())
	}
	for i, newer := range checkpoints {
		for _, older := range checkpoints[:i+1] {
			got := fetch[proof](o.client, "GET", fmt.Sprintf("/v1/ledger/consistency?since=%d&size=%d", older.Size, newer.Size), nil)
			must.Succeed(t, ledger.CheckConsistency(older, newer, got.Proof))
			contains(t, "the proof's checkpoint", got.Checkpoint, newer.Text())
		}
	}
	newest := checkpoints[6]
	for seq := int64(1); seq <= newest.Size; seq++ {
		got := fetch[proof](o.client, "GET", fmt.Sprintf("/v1/ledger/inclusion?seq=%d", seq), nil)
		must.Succeed(t, got.Entry.Check())
		must.Succeed(t, ledger.CheckInclusion(newest, seq, got.Entry.Hash, got.Proof))
	}
	for _, path := range []string{"inclusion", "inclusion?seq=0", "inclusion?seq=999", "consistency?since=999", "export?size=999", "export?after=-1"} {
		o.refused(400, "invalid_request", "GET", "/v1/ledger/"+path, nil)
	}
	o.refused(404, "not_found", "GET", "/v1/ledger/checkpoint?size=999", nil)
}

func TestExportRunsAcrossPagesAndResumes(t *testing.T) {
	o, _ := newShop(t, Config{}, month)
	o.eraseMany(0, 2100)
	whole := o.call("GET", "/v1/ledger/export", nil).body
	equal(t, "entries", must.Get(ledger.Verify(bytes.NewReader(whole), o.checkpoint())).Signed, int64(bytes.Count(whole, []byte("\n"))))
	head, tail := o.call("GET", "/v1/ledger/export?size=50", nil).body, o.call("GET", "/v1/ledger/export?after=50", nil).body
	equal(t, "two parts make the whole", bytes.Equal(append(head, tail...), whole), true)
}

func TestOldCheckpointsVerifyAfterARotation(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	before := fetch[wire.Checkpoint](w.client, "GET", wire.PathCheckpoint+"?since=0", nil)
	key := must.Get(o.RotateLedgerKey(t.Context(), "acme"))
	older := must.Get(ledger.OpenCheckpoint([]byte(before.Note), before.Keys...))

	after := fetch[wire.Checkpoint](w.client, "GET", fmt.Sprintf("%s?since=%d", wire.PathCheckpoint, older.Size), nil)
	equal(t, "keys", strings.Join(after.Keys, " "), key+" "+before.Keys[0])
	must.Succeed(t, ledger.CheckConsistency(older, must.Get(ledger.OpenCheckpoint([]byte(after.Note), key)), after.Proof))
	if _, err := ledger.OpenCheckpoint([]byte(after.Note), before.Keys...); err == nil {
		t.Error("the retired key still signs")
	}
	o.db.Want("SELECT count(signer) FROM control.ledger_keys", "1")
	equal(t, "the key in the ledger", o.audit()[older.Size].LedgerKey, key)
	stranger := client{plane: o.plane}
	contains(t, "the public keys", string(stranger.call("GET", "/v1/public/ledgers/"+strings.TrimPrefix(older.Origin, "vilop/")+"/keys", nil).body), before.Keys[0])
}

func TestEvidenceIsAppendOnly(t *testing.T) {
	p := newPlane(t, Config{})
	service := p.db.As("service")
	must.Succeed(t, Grant(t.Context(), p.db.Pool, "service"))
	contains(t, "granting to the owner", Grant(t.Context(), p.db.Pool, "app").Error(), "owner")
	p.stop()

	// The role has enough to run on.
	o := serve(t, service, Config{}).newOrg("acme", 0)
	w := o.newWorker("shop")
	o.release(o.hold("1").ID)
	o.erase("1")
	w.finish(deleted)
	must.Get(o.RotateLedgerKey(t.Context(), "acme"))
	must.Succeed(t, o.keepHouse(t.Context(), nil))
	equal(t, "errors", o.errorsLogged(), "")

	for _, table := range []string{"ledger_events", "ledger_checkpoints", "receipts"} {
		for _, statement := range []string{"UPDATE %s SET tenant_id = tenant_id", "DELETE FROM %s", "TRUNCATE %s"} {
			_, err := service.Exec(t.Context(), fmt.Sprintf(statement, "control."+table))
			contains(t, "as the service, "+statement, fmt.Sprint(err), "permission denied")
			_, err = p.db.Exec(t.Context(), fmt.Sprintf(statement, "control."+table))
			contains(t, "as the owner, "+statement, fmt.Sprint(err), "append-only")
		}
		_, err := service.Exec(t.Context(), "DROP TRIGGER append_only ON control."+table)
		contains(t, "dropping the trigger", fmt.Sprint(err), "must be owner")
	}
	for _, statement := range []string{
		"DELETE FROM control.ledger_keys", "UPDATE control.ledger_keys SET verifier = ''",
		"DELETE FROM control.source_keys", "UPDATE control.source_keys SET signing = ''",
	} {
		_, err := p.db.Exec(t.Context(), statement)
		contains(t, statement, fmt.Sprint(err), "append-only")
	}
	o.audit()
}

func TestAnAdministratorsRewriteIsNoticed(t *testing.T) {
	o, w := newShop(t, Config{TimerInterval: month}, month)
	o.db.Run("CREATE TABLE backup AS SELECT * FROM control.ledger_heads")
	o.eraseMany(0, 3)
	seen := o.checkpoint()
	o.db.Run(`
		DROP FUNCTION control.refuse_change CASCADE;
		UPDATE control.ledger_events SET event = replace(event, 'WAITING_COOLDOWN', 'CANCELLED') WHERE seq = 8`)
	_, err := ledger.Verify(bytes.NewReader(o.call("GET", "/v1/ledger/export", nil).body), seen)
	contains(t, "after an edit", fmt.Sprint(err), "entry 8:")

	// Rolled back and written anew, the chain is sound in itself. The service will not sign it.
	o.db.Run(`
		DELETE FROM control.ledger_events WHERE seq > (SELECT size FROM backup);
		UPDATE control.ledger_heads h SET size = b.size, hash = b.hash, edge = b.edge FROM backup b`)
	o.eraseMany(10, 15)
	w.refused(500, wire.CodeLedgerRewritten, "GET", wire.PathCheckpoint, nil)

	// With its own checkpoints gone too, it signs. Whoever kept one can still tell.
	o.db.Run("DELETE FROM control.ledger_checkpoints")
	got := fetch[wire.Checkpoint](w.client, "GET", fmt.Sprintf("%s?since=%d", wire.PathCheckpoint, seen.Size), nil)
	if err := ledger.CheckConsistency(seen, must.Get(ledger.OpenCheckpoint([]byte(got.Note), got.Keys...)), got.Proof); !errors.Is(err, ledger.ErrRewritten) {
		t.Errorf("the witness got %v", err)
	}
}
