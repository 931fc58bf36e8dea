package controlplane

import (
	"fmt"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/vilop/vilop/internal/localpg"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/internal/wire"
)

// benchShop runs on a server of its own, because the one that tests share has fsync off.
func benchShop(b *testing.B) (org, *worker) {
	server := must.Get(localpg.Start(b.Context(), localpg.Options{Durable: true}))
	b.Cleanup(func() { must.Succeed(b, server.Close()) })
	db := &pgtest.DB{URL: must.Get(server.EnsureDatabase(b.Context(), pgtest.Owner, "bench"))}
	db.Pool = must.Get(Connect(b.Context(), db.URL))
	b.Cleanup(db.Close)
	must.Succeed(b, Migrate(b.Context(), db.Pool))
	o := serve(b, db, Config{TimerInterval: DefaultTimerInterval}).newOrg("acme", 0)
	return o, o.newWorker("shop")
}

func (o org) fill(first, n int) {
	for i := 0; i < n; i += 10_000 {
		o.eraseMany(first+i, first+min(i+10_000, n))
	}
}

func BenchmarkSingleIntake(b *testing.B) {
	o, _ := benchShop(b)
	latencies := make([]time.Duration, b.N)
	var next atomic.Int64
	var clients sync.WaitGroup
	b.ResetTimer()
	for range 32 {
		clients.Go(func() {
			for i := int(next.Add(1)) - 1; i < b.N; i = int(next.Add(1)) - 1 {
				began := time.Now()
				o.erase(strconv.Itoa(i))
				latencies[i] = time.Since(began)
			}
		})
	}
	clients.Wait()
	b.StopTimer()
	slices.Sort(latencies)
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "requests/s")
	b.ReportMetric(latencies[b.N*99/100].Seconds()*1000, "p99-ms")
}

// BenchmarkDrain takes b.N erasures through bulk intake, leases and reports. The worker's signing is not timed.
func BenchmarkDrain(b *testing.B) {
	o, w := benchShop(b)
	erasure := vaulted("0198c0de-0000-7000-8000-000000000000")
	for i := range 8 {
		erasure.Tables = append(erasure.Tables, wire.TableResult{Table: fmt.Sprint("public.table_", i), Deleted: 3})
	}
	var intake, leases, reports time.Duration
	timed := func(total *time.Duration, run func()) {
		began := time.Now()
		run()
		*total += time.Since(began)
	}
	timed(&intake, func() { o.fill(0, b.N) })
	for left := b.N; left > 0; {
		var lease wire.Lease
		timed(&leases, func() { lease = w.lease(wire.MaxBatch, 0) })
		var receipts []wire.Envelope
		for _, task := range lease.Tasks {
			receipts = append(receipts, w.erased(task, erasure))
		}
		timed(&reports, func() { w.send(receipts...) })
		left -= len(receipts)
	}
	equal(b, "settled", o.summary().Erasures["VAULTED"], b.N)
	for unit, total := range map[string]time.Duration{"intake-µs": intake, "lease-µs": leases, "report-µs": reports} {
		b.ReportMetric(float64(total.Microseconds())/float64(b.N), unit)
	}
	b.ReportMetric(float64((intake+leases+reports).Nanoseconds())/float64(b.N), "ns/op")
}

// BenchmarkReadsAtAMillion takes a minute or two to fill its database.
func BenchmarkReadsAtAMillion(b *testing.B) {
	o, _ := benchShop(b)
	o.fill(0, 1_000_000)
	for _, path := range []string{
		"/v1/summary", "/v1/erasures", "/v1/erasures?state=FAILED", "/v1/erasures?subject_id=500000",
		"/v1/ledger/inclusion?seq=500000", "/v1/ledger/consistency?since=500001",
	} {
		b.Run(path[len("/v1/"):], func(b *testing.B) {
			for b.Loop() {
				equal(b, path, o.call("GET", path, nil).status, 200)
			}
		})
	}
}
