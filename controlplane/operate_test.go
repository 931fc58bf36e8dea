package controlplane

import (
	"net/http/httptest"
	"testing"

	"github.com/vilop/vilop/internal/must"
)

// BenchmarkScrapeAtAMillion is the worst case: every count of late requests reaches its limit.
func BenchmarkScrapeAtAMillion(b *testing.B) {
	o, _ := benchShop(b)
	must.Get(o.store.Pool.Exec(b.Context(), `
		INSERT INTO control.erasures (id, tenant_id, created_at, updated_at, due_at, shadow, held, state, origin, events)
		SELECT lpad(to_hex(n), 32, '0')::uuid, t.id, now() - n * interval '10 seconds', now(), now() + interval '1 day', false, false,
		       (ARRAY['WAITING_COOLDOWN', 'QUEUED', 'EXECUTING', 'ON_HOLD', 'FAILED'])[1 + n % 5], 'api', '{}'
		FROM control.tenants t, generate_series(1, 1000000) n;
		INSERT INTO control.tasks (erasure_id, source_id, tenant_id, id, not_before, attempts, offered, started, held, status, code, reason, outcome)
		SELECT e.id, s.id, e.tenant_id, e.id, e.created_at, 0, true, false, false, '', '', '', ''
		FROM control.erasures e, control.sources s WHERE state = 'QUEUED'`))
	must.Get(o.store.Pool.Exec(b.Context(), "VACUUM ANALYZE control.erasures, control.tasks"))
	for health := o.Health(); b.Loop(); {
		scrape := httptest.NewRecorder()
		health.ServeHTTP(scrape, httptest.NewRequest("GET", "/metrics", nil))
		contains(b, "the scrape", scrape.Body.String(), `vilop_erasures_near_deadline{state="QUEUED",tenant="`+o.name+`"} 10000`)
	}
}
