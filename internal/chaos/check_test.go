package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
)

// TestEveryCheckCanFail erases some people without any fault, and then plants each violation in turn.
// Of the first 20, those with an id of 0 to 2 modulo 7 have an invoice, and every fifth is a bystander.
func TestEveryCheckCanFail(t *testing.T) {
	dir := t.TempDir()
	o := options{binary: filepath.Join(dir, "vilop"), seed: 1}
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", o.binary, "../../cmd/vilop").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	err := withRig(t.Context(), o, dir, func(ctx context.Context, r *rig) error {
		r.feed(ctx, r.dice(0), 16).Wait()
		if err := r.settle(ctx); err != nil {
			return err
		}
		clean, err := r.gather(ctx)
		if err == nil {
			err = r.judge(ctx, clean)
		}
		if err != nil {
			return err
		}
		want := func(e evidence, violation string) {
			t.Helper()
			if err := r.judge(ctx, e); err == nil || !strings.Contains(err.Error(), violation) {
				t.Errorf("want %q, got: %v", violation, err)
			}
		}
		for violation, sql := range plantedInTheShop {
			e, err := connected(ctx, r.app.url, func(conn *pgx.Conn) (evidence, error) { // never committed
				e := clean
				_, err := conn.Exec(ctx, "BEGIN; "+sql)
				if err == nil {
					e.shop, err = readShop(ctx, conn)
				}
				if err == nil {
					e.parcels, err = r.openParcels(ctx, conn)
				}
				return e, err
			})
			if err != nil {
				return fmt.Errorf("%s: %w", sql, err)
			}
			want(e, violation)
		}
		for violation, plant := range plantedInTheRecords {
			e := clean
			e.promises = r.books.copy()
			plant(&e)
			want(e, violation)
		}

		// The watch ends a run at once.
		err = r.watched(ctx, func(ctx context.Context) error {
			err := execute(ctx, r.app.url, "DELETE FROM orders WHERE id = 10")
			within(ctx, patience, func() bool { return false })
			return err
		})
		return errors.Join(errors.New("the watch let a lost row pass"), err)
	})
	if err == nil || err.Error() != "lost: orders 10 of [5] is gone" {
		t.Fatal(err)
	}
}

var plantedInTheShop = map[string]string{
	"half erased: orders 2 of [1] is left":             "INSERT INTO orders VALUES (2, 1)",
	"half erased: campaign_analytics 3 of [3] is left": "INSERT INTO campaign_analytics VALUES (3, 'USER3@EXAMPLE.COM')",
	"half erased: addresses 2 of [3 4] is left":        "INSERT INTO addresses VALUES (2, '2 Station Road, Nagpur')",
	"half erased: addresses 1 still has its street":    "UPDATE addresses SET street = '1 Station Road, Nagpur' WHERE id = 1",
	"half erased: invoices 2 still has its billing":    "UPDATE invoices SET billing_name = 'Customer Number 1' WHERE id = 2",
	"half erased: reviews 21 still names subject 16":   "UPDATE reviews SET approved_by = 16 WHERE id = 21",
	"lost: invoices 2 of [1] is gone":                  "DELETE FROM invoices WHERE id = 2",
	"lost: reviews 15 of [15] is gone":                 "DELETE FROM reviews WHERE id = 15",
	"changed: street of addresses 3":                   "UPDATE addresses SET street = 'erased' WHERE id = 3",
	"changed: amount of invoices 2":                    "UPDATE invoices SET amount = 0 WHERE id = 2",
	"orders 0 has appeared":                            "INSERT INTO orders VALUES (0, 5)",
	"bystander 5 was erased":                           "UPDATE users SET email = 'erased' WHERE id = 5",
	"subject 1 was never erased":                       "UPDATE users SET email = 'user1@example.com' WHERE id = 1",
	"the materialized view is wrong about subject 3":   "DROP MATERIALIZED VIEW mailing_list; CREATE VIEW mailing_list AS SELECT id, email FROM users UNION SELECT 3, 'user3@example.com'",
	"subject 1 has 0 parcels, not 1":                   "DELETE FROM vilop.parcels WHERE skeleton_id = '1'",
	"does not open: cipher":                            "UPDATE vilop.parcels SET sealed = sealed || 'x'::bytea WHERE skeleton_id = '1'",
}

var plantedInTheRecords = map[string]func(*evidence){
	"subject 3 was erased though her request was cancelled": func(e *evidence) { e.cancelled[3] = true },
	"subject 3 was erased though she is held":               func(e *evidence) { e.held[3] = true },
	"request lost of subject 3 did not settle":              func(e *evidence) { e.requests["lost"] = 3 },
	"which no caller was told of":                           func(e *evidence) { delete(e.requests, slices.Collect(maps.Keys(e.requests))[0]) },
	"erased:2":                                              func(e *evidence) { repeatEntries(e, `"receipt.erasure"`) },
	"settled:2":                                             func(e *evidence) { repeatEntries(e, `"erasure.leased"`, `"receipt.step"`) },
	"the ledger does not verify":                            func(e *evidence) { e.export = bytes.Replace(e.export, []byte(`"admin"`), []byte(`"other"`), 1) },
	"the summary counts":                                    func(e *evidence) { e.summary.Erasures = map[string]int{"VAULTED": 1} },
	"rejected 1 receipts":                                   func(e *evidence) { e.rejected = 1 },
	"does not have the original values of users 1":          func(e *evidence) { showParcel(e, "users", row{"id": "1", "email": "erased"}) },
	"subject 1 has invoices 4, which it should not":         func(e *evidence) { showParcel(e, "invoices", row{"id": "4"}) },
	"subject 1 lacks invoices 2":                            func(e *evidence) { showParcel(e, "invoices", row{"id": "1"}) },
}

// repeatEntries appends the entries of some types again, a type at a time.
func repeatEntries(e *evidence, types ...string) {
	export := e.export
	for _, kind := range types {
		for line := range bytes.Lines(export) {
			if bytes.Contains(line, []byte(kind)) {
				e.export = slices.Concat(e.export, line)
			}
		}
	}
}

func showParcel(e *evidence, table string, r row) {
	e.shown = []parcel{{subject: 1, rows: snapshot{table: {r.number("id"): r}}}}
}

func TestAFaultWithoutEffectFailsTheRun(t *testing.T) {
	counted := newTally()
	for i, f := range faults {
		counted.record(f, i)
	}
	if err := counted.harmless(); err == nil || err.Error() != fmt.Sprintf("%q never led to any %s", faults[0].name, faults[0].effect) {
		t.Errorf("got %v", err)
	}
	if counted.record(faults[0], 1); counted.harmless() != nil {
		t.Error(counted.harmless())
	}
}
