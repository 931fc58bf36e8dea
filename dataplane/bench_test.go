package dataplane

import (
	"fmt"
	"log/slog"
	"os"
	"regexp"
	"runtime/debug"
	"strconv"
	"testing"

	"github.com/google/uuid"

	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/dataplane/internal/upkeep"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/vault"
)

func benchEngine(b *testing.B, schema, manifest string) (*pgtest.DB, *erase.Engine) {
	db := pgtest.New(b, schema, "VACUUM ANALYZE")
	s := must.Get(newSite(b.Context(), Config{DB: db.URL, MasterKey: newKey(), HMACKey: newKey()}))
	b.Cleanup(s.close)
	must.Succeed(b, s.migrate(b.Context()))
	return db, s.engine(fixture.Approved(b, db, manifest), must.Get(vault.Create(b.Context(), s.vaultConfig(), "source", nil)), nil)
}

func eraseAll(b *testing.B, engine *erase.Engine, from, to int) {
	var jobs []erase.Job
	for id := from; id <= to; id++ {
		jobs = append(jobs, erase.Job{ID: uuid.NewString(), RequestID: uuid.NewString(), SubjectID: strconv.Itoa(id)})
	}
	for _, result := range engine.Erase(b.Context(), jobs) {
		if result.Setback != nil {
			b.Fatal(result.Setback)
		}
	}
}

// BenchmarkMillionRows erases one subject, and reports the process's peak resident memory. It needs Linux.
func BenchmarkMillionRows(b *testing.B) {
	const orders = `
		CREATE TABLE orders (id bigint PRIMARY KEY, user_id bigint REFERENCES users, address text);
		CREATE TABLE items (id bigint PRIMARY KEY, order_id bigint REFERENCES orders, note text);
		CREATE INDEX ON orders (user_id); CREATE INDEX ON items (order_id); CREATE INDEX ON invoices (user_id);`
	const manifest = shopPlan + `
  - {table: orders, links: [{kind: owned, columns: user_id, references: users}], masks: {address: null}}
  - {table: items, links: [{kind: owned, columns: order_id, references: orders}]}` + fixture.CompaniesAct
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(MemoryLimit))
	for _, c := range [][2]string{
		{"leaves", "INSERT INTO orders SELECT g, 1 FROM generate_series(1, 1000) g; INSERT INTO items SELECT g, 1 + g % 1000, md5(g::text) FROM generate_series(1, 1000000) g"},
		{"parents", "INSERT INTO orders SELECT g, 1, md5(g::text) FROM generate_series(1, 1000000) g"},
		{"vaulted", "INSERT INTO invoices SELECT 100 + g, 1, md5(g::text) FROM generate_series(1, 1000000) g"},
	} {
		b.Run(c[0], func(b *testing.B) {
			for range b.N {
				b.StopTimer()
				_, engine := benchEngine(b, shop+orders+c[1], manifest)
				debug.FreeOSMemory()
				must.Succeed(b, os.WriteFile("/proc/self/clear_refs", []byte("5"), 0o600)) // resets the peak
				b.StartTimer()
				eraseAll(b, engine, 1, 1)
			}
			peak := regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(must.Get(os.ReadFile("/proc/self/status")))
			b.ReportMetric(must.Get(strconv.ParseFloat(string(peak[1]), 64))*1024/1e6, "peak-MB")
		})
	}
}

// BenchmarkShred shreds 100,000 parcels of real erasures, with their blind indexes, beside some that are not due.
func BenchmarkShred(b *testing.B) {
	const due = 100_000
	for _, undue := range []int{0, 1_000_000} {
		b.Run(fmt.Sprint(undue, " undue"), func(b *testing.B) {
			for range b.N {
				b.StopTimer()
				db, engine := benchEngine(b, shop+fmt.Sprintf(`CREATE INDEX ON invoices (user_id);
					INSERT INTO users SELECT g, g || '@example.org', 'n' FROM generate_series(101, 100 + %d) g;
					INSERT INTO invoices SELECT id, id, 'n' FROM users WHERE id > 100`, due), shopPlan+fixture.CompaniesAct)
				for id := 101; id <= 100+due; id += DefaultBatchSize {
					eraseAll(b, engine, id, id+DefaultBatchSize-1)
				}
				db.Run(fmt.Sprintf(`UPDATE vilop.parcels SET shred_at = now(), notice_at = NULL;
					WITH later AS (
						INSERT INTO vilop.parcels (id, key_id, person, subject_ref, request_ids, rule, citation, created_at, shred_at, parts, sealed)
						SELECT gen_random_uuid(), key_id, gen_random_uuid(), uuid_send(gen_random_uuid()), request_ids, rule, citation, now(), now() + '1 year', 0, sealed
						FROM vilop.parcels, generate_series(1, %d) RETURNING id, key_id, shred_at)
					INSERT INTO vilop.parcel_keys SELECT id, key_id, 1, sha256(''), shred_at FROM later`, undue/due))
				db.Run("VACUUM ANALYZE")
				crew := &upkeep.Crew{DB: engine.DB, Vault: engine.Vault, Journal: engine.Journal, Engine: engine, Log: slog.New(slog.DiscardHandler), Ready: true}
				b.StartTimer()
				must.Succeed(b, crew.Shred(b.Context()))
				b.StopTimer()
				db.Want("SELECT count(*), (SELECT count(*) FROM vilop.parcels WHERE cleanup_at IS NOT NULL) FROM vilop.parcel_keys", fmt.Sprint(undue, "|0"))
			}
		})
	}
}
