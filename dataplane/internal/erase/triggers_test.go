package erase

import (
	"fmt"
	"testing"

	"github.com/vilop/vilop/dataplane/internal/fixture"
)

// trigger is SQL for a row trigger with a body.
func trigger(when, table, body string) string {
	return fmt.Sprintf(`CREATE FUNCTION on_%[2]s() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN %[3]s END $$;
		CREATE TRIGGER on_%[2]s %[1]s ON %[2]s FOR EACH ROW EXECUTE FUNCTION on_%[2]s();`, when, table, body)
}

const (
	contacts     = "CREATE TABLE contacts (user_id bigint, phone text, deleted boolean); INSERT INTO contacts VALUES (1, 'her friend'), (2, 'his friend');"
	contactsPlan = peoplePlan + "  - {table: contacts, links: [{kind: owned, columns: user_id, references: users}], masks: {phone: null}"
	audit        = "CREATE TABLE audit (id serial PRIMARY KEY, user_id bigint, copy jsonb);"
)

func TestTriggersAndRules(t *testing.T) {
	t.Parallel()
	softDelete := trigger("BEFORE DELETE", "contacts", "UPDATE contacts SET deleted = true, user_id = NULL WHERE user_id = OLD.user_id; RETURN NULL;")
	copyOld := func(table, user string) string {
		// The exception block makes the copy in a subtransaction.
		return trigger("AFTER UPDATE OR DELETE", table, "BEGIN INSERT INTO audit (user_id, copy) VALUES ("+user+
			", to_jsonb(OLD)); EXCEPTION WHEN unique_violation THEN NULL; END; RETURN NULL;")
	}
	const auditPlan = "  - {table: audit, links: [{kind: owned, columns: user_id, references: users}], masks: {copy: null}}\n"
	runShapes(t, []shape{{
		name: "a soft delete that also cuts the link", schema: people + contacts + softDelete, manifest: contactsPlan + "}",
		erase: [][2]string{{"1", "refused*public.contacts is still there"}},
	}, {
		name: "a soft delete, where the manifest says mask", schema: people + contacts + softDelete, manifest: contactsPlan + ", action: mask}",
		erase: [][2]string{{"1", "ANONYMIZED"}}, gone: append(meera, "her friend"),
		rows: map[string]string{"SELECT phone FROM contacts ORDER BY user_id": "\nhis friend"},
	}, {
		name: "a rule in place of the delete", manifest: contactsPlan + "}",
		schema: people + contacts + "CREATE RULE soft AS ON DELETE TO contacts DO INSTEAD UPDATE contacts SET deleted = true WHERE user_id = OLD.user_id",
		erase:  [][2]string{{"1", "refused*public.contacts is still there"}},
	}, {
		name: "a rule that copies", manifest: peoplePlan + auditPlan,
		schema: people + audit + "CREATE RULE copy AS ON DELETE TO users DO ALSO INSERT INTO audit (user_id, copy) VALUES (OLD.id, to_jsonb(OLD.email))",
		erase:  [][2]string{{"1", "HARD_DELETED"}}, gone: meera, rows: map[string]string{"SELECT count(*) FROM audit": "0"},
	}, {
		name: "history of a kept row, written at commit", manifest: shopPlan + auditPlan + fixture.CompaniesAct,
		schema: shop + audit + copyOld("users", "OLD.id") + `DROP TRIGGER on_users ON users;
			CREATE CONSTRAINT TRIGGER late AFTER UPDATE ON users INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION on_users()`,
		erase: [][2]string{{"1", "VAULTED"}}, gone: meera, rows: map[string]string{"SELECT count(*) FROM audit": "0"},
	}, {
		name:     "a copy that no link leads to, and that has no identifier",
		schema:   people + contacts + audit + copyOld("contacts", "NULL") + "INSERT INTO audit (copy) VALUES ('\"earlier\"')",
		manifest: contactsPlan + "}\n" + auditPlan,
		erase:    [][2]string{{"1", "HARD_DELETED"}}, gone: []string{"her friend"}, rows: map[string]string{"SELECT copy FROM audit": `"earlier"`},
	}, {
		name: "a copy into an ignored table", schema: people + audit + copyOld("users", "NULL"),
		manifest: peoplePlan + "ignored: [{table: audit, reason: thought harmless}]",
		erase:    [][2]string{{"1", "refused*copies her data into public.audit (copy)"}},
	}, {
		name:     "a copy into an existing row",
		schema:   people + audit + "INSERT INTO audit (user_id) VALUES (2);" + trigger("AFTER DELETE", "users", "UPDATE audit SET copy = to_jsonb(OLD.email); RETURN NULL;"),
		manifest: peoplePlan + auditPlan,
		erase:    [][2]string{{"1", "refused*existing rows of public.audit"}},
	}, {
		name: "the history of a stranger's row that named her",
		schema: people + audit + "CREATE TABLE claims (id int PRIMARY KEY, user_id bigint, approver bigint REFERENCES users, approver_email text);" +
			"INSERT INTO claims VALUES (1, 2, 1, 'meera@example.org');" + copyOld("claims", "OLD.user_id"),
		manifest: peoplePlan + auditPlan + `
  - table: claims
    links: [{kind: owned, columns: user_id, references: users}, {kind: mention, columns: approver, references: users, masks: {approver_email: null}}]`,
		erase: [][2]string{{"1", "HARD_DELETED"}}, gone: meera, rows: map[string]string{"SELECT * FROM claims": "1|2||"},
	}, {
		name:     "a trigger that deletes other people's rows",
		schema:   people + contacts + trigger("AFTER DELETE", "users", "DELETE FROM contacts; RETURN NULL;"),
		manifest: contactsPlan + "}",
		erase:    [][2]string{{"1", "refused*deleted 1 rows of public.contacts"}},
	}, {
		name:     "a trigger that clears a cache",
		schema:   people + contacts + trigger("AFTER DELETE", "users", "DELETE FROM contacts WHERE user_id = OLD.id; RETURN NULL;"),
		manifest: peoplePlan + "ignored: [{table: contacts, reason: a cache, allow_trigger_deletes: true}]",
		erase:    [][2]string{{"1", "HARD_DELETED"}}, rows: map[string]string{"SELECT user_id FROM contacts": "2"},
	}, {
		name:     "a trigger that undoes a mask",
		schema:   shop + trigger("BEFORE UPDATE", "invoices", "NEW.buyer = OLD.buyer; RETURN NEW;"),
		manifest: shopPlan + fixture.CompaniesAct,
		erase:    [][2]string{{"1", "refused*buyer of public.invoices has its old value"}},
	}, {
		name: "a trigger that undoes an unlinking, ahead of a cascade",
		schema: people + "CREATE TABLE claims (id int PRIMARY KEY, approver bigint REFERENCES users ON DELETE CASCADE); INSERT INTO claims VALUES (1, 1);" +
			trigger("BEFORE UPDATE", "claims", "RETURN OLD;"),
		manifest: peoplePlan + "  - {table: claims, links: [{kind: mention, columns: approver, references: users}]}",
		erase:    [][2]string{{"1", "refused*public.claims still points at her"}},
	}, {
		name:     "an exception that quotes her",
		schema:   people + trigger("BEFORE DELETE", "users", "RAISE 'cannot delete %', OLD;"),
		manifest: peoplePlan,
		erase:    [][2]string{{"1", "refused: public.users*raised an exception"}},
	}, {
		name: "a counter moves a kept row that has no key",
		schema: shop + contacts + "ALTER TABLE invoices DROP CONSTRAINT invoices_pkey, ADD n int DEFAULT 0;" +
			trigger("AFTER DELETE", "contacts", "UPDATE invoices SET n = n + 1; RETURN NULL;"),
		manifest: contactsPlan + "}" + fixture.InvoicesEntry + fixture.CompaniesAct,
		erase:    [][2]string{{"1", "VAULTED"}}, gone: meera,
		rows: map[string]string{"SELECT buyer, n FROM invoices ORDER BY id": "erased|1\nUsha Patil|1"},
	}, {
		name: "a search index that comes back",
		schema: shop + "CREATE TABLE search (user_id bigint PRIMARY KEY, words text); INSERT INTO search SELECT id, name FROM users;" +
			trigger("AFTER UPDATE", "users", "INSERT INTO search VALUES (NEW.id, OLD.name) ON CONFLICT DO NOTHING; RETURN NULL;"),
		manifest: shopPlan + "  - {table: search, links: [{kind: owned, columns: user_id, references: users}]}" + fixture.CompaniesAct,
		erase:    [][2]string{{"1", "VAULTED"}}, gone: meera, rows: map[string]string{"SELECT count(*) FROM search": "2"},
	}, {
		name:     "a row that always comes back",
		schema:   people + contacts + trigger("AFTER DELETE", "contacts", "INSERT INTO contacts SELECT OLD.*; RETURN NULL;"),
		manifest: contactsPlan + "}",
		erase:    [][2]string{{"1", "refused*keeps coming back in public.contacts"}},
	}})
}
