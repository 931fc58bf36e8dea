package introspect_test

import (
	"fmt"
	"testing"

	"github.com/vilop/vilop/internal/pgtest"
)

// manyTables makes groups of five tables: one with a foreign key to the subject, its lines, one with an inferred link,
// one with only an email address, and one that is unrelated.
func manyTables(t testing.TB, tables, rows int) *pgtest.DB {
	db := pgtest.New(t)
	db.Run(fmt.Sprintf(`
		CREATE TABLE users (id bigint PRIMARY KEY, email text NOT NULL UNIQUE, full_name text, phone text);
		INSERT INTO users SELECT g, 'user' || g || '@example.org', 'Person ' || g, 9800000000 + g FROM generate_series(1, %d) g`, rows*10))
	for group := range tables / 5 {
		for _, table := range [][3]string{
			{"app%d_orders", "user_id bigint NOT NULL REFERENCES users, approved_by bigint", "g, g"},
			{"app%d_order_lines", fmt.Sprintf("order_id bigint NOT NULL REFERENCES app%d_orders, sku text", group), "g, 'SKU-' || g"},
			{"app%d_events", "user_id bigint, properties jsonb", `g * 10, jsonb_build_object('page', '/p/' || g, 'ip', '10.0.0.' || g % 250)`},
			{"app%d_leads", "email text, full_name text", "'user' || g || '@example.org', 'Person ' || g"},
			{"app%d_widgets", "name text, weight int", "'Widget ' || g, g"},
		} {
			db.Run(fmt.Sprintf(`
				CREATE UNLOGGED TABLE %[1]s (id bigint PRIMARY KEY, %[2]s, status text, note text, amount numeric(10,2), created_at timestamptz);
				INSERT INTO %[1]s SELECT g, %[3]s, 'open', 'A line of free text, number ' || g, g, now() FROM generate_series(1, %[4]d) g`,
				fmt.Sprintf(table[0], group), table[1], table[2], rows))
		}
	}
	return db
}

func BenchmarkDraft(b *testing.B) {
	for _, size := range [][2]int{{1000, 500}, {10, 500}, {10, 200_000}} {
		b.Run(fmt.Sprintf("tables=%d/rows=%d", size[0], size[1]), func(b *testing.B) {
			db := manyTables(b, size[0], size[1])
			for b.Loop() {
				if _, m := draft(b, db, "users", ""); len(m.Tables) != 1+size[0]*4/5 {
					b.Fatalf("%d tables in the plan", len(m.Tables))
				}
			}
		})
	}
}
