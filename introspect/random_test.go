package introspect_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/vilop/vilop/internal/pgtest"
)

// randomSchema joins telling names in senseless ways, and returns the statements that build it.
func randomSchema(random *rand.Rand) []string {
	pick := func(list string) string {
		choices := strings.Split(list, "|")
		return choices[random.IntN(len(choices))]
	}
	tables := []string{"users"}
	for len(tables) < 12 {
		name := pick("||user_|order_") + pick("profiles|accounts|orders|invoices|payments|addresses|files|posts|comments|teams|products|staff|"+
			"customers|contacts|follows|audit_logs|notifications|gizmos|persons|users_history|seats|emails")
		if !slices.Contains(tables, name) {
			tables = append(tables, name)
		}
	}
	var statements []string
	for _, table := range tables {
		statements = append(statements, fmt.Sprintf("CREATE TABLE %s (id int PRIMARY KEY); INSERT INTO %[1]s VALUES (1), (2)", table))
	}
	for range 90 {
		table, parent := pick("users|"+strings.Join(tables, "|")), pick("users|users|users|"+strings.Join(tables, "|"))
		column := pick("user_id|owner_id|created_by|approved_by|sender_id|recipient_id|seller_id|customer_id|record_id|parent_id")
		if random.IntN(2) == 0 {
			column = strings.TrimSuffix(strings.TrimSuffix(parent, "s"), "sse") + "_id"
		}
		definition, value := "int"+pick("| REFERENCES "+parent), "id"
		if random.IntN(2) == 0 {
			column, value, _ = strings.Cut(pick(`email=concat('u', id, '@example.org')|recipient_email=concat('u', 3 - id, '@example.org')|`+
				`phone=concat(984501234, id)|username=concat('handle', id)|name=concat('Name ', id)|sender_name=concat('Name ', id)|`+
				`street=concat('Road ', id)|record_type=(ARRAY['User', 'Order'])[id]|body=concat('to u', id, '@example.org')`), "=")
			definition = "text"
		}
		statements = append(statements, fmt.Sprintf("ALTER TABLE %[1]s ADD IF NOT EXISTS %[2]s %[3]s; UPDATE %[1]s SET %[2]s = %[4]s%[5]s",
			table, column, definition, value, pick(fmt.Sprintf("||; ALTER TABLE %s ALTER %s SET NOT NULL|; ALTER TABLE %[1]s ADD UNIQUE (%[2]s)", table, column))))
	}
	return statements
}

func TestAnySchemaGetsADraftAndARevisionThatRun(t *testing.T) {
	db := pgtest.New(t)
	for seed := range uint64(*seeds) {
		statements := randomSchema(rand.New(rand.NewPCG(seed, 0)))
		migration := len(statements) - 25
		db.Run("DROP SCHEMA public CASCADE; CREATE SCHEMA public;" + strings.Join(statements[:migration], ";"))
		_, m := draft(t, db, "users", "")
		checkRuns(t, db, m, "1")
		db.Run(strings.Join(statements[migration:], ";"))
		_, m = draft(t, db, "users", approved(t, m))
		checkRuns(t, db, m, "1")
	}
}
