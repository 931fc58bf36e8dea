package erase

import (
	"strings"
	"testing"

	"github.com/vilop/vilop/dataplane/internal/fixture"
)

// shape is a schema with something awkward about it, and what erasing some subjects, one at a time, must come to.
type shape struct {
	name, schema, manifest string
	// erase maps, in order, a subject to her verdict.
	erase [][2]string
	gone  []string
	// rows maps a query to its answer afterwards. If it is nil, nothing may have changed.
	rows map[string]string
}

func runShapes(t *testing.T, shapes []shape) {
	t.Helper()
	for _, s := range shapes {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t, s.schema, s.manifest)
			before := r.application()
			for _, step := range s.erase {
				results := r.erase(step[0])
				r.want(results, step[1])
				for _, value := range []string{"meera", "9876500001"} {
					if strings.Contains(strings.ToLower(verdict(results[0])), value) {
						t.Errorf("the reason holds personal data: %s", verdict(results[0]))
					}
				}
			}
			r.gone(s.gone...)
			for query, want := range s.rows {
				r.Want(query, want)
			}
			if after := r.application(); s.rows == nil && after != before {
				t.Errorf("rows changed:\n%s", after)
			}
		})
	}
}

var meera = []string{"meera@example.org", "Meera Nair", "9876500001"}

func TestOwnership(t *testing.T) {
	t.Parallel()
	runShapes(t, []shape{{
		name: "the first link that is set decides",
		schema: people + `
			CREATE TABLE products (id int PRIMARY KEY, seller_id bigint REFERENCES users, blurb text);
			CREATE TABLE orders (id int PRIMARY KEY, user_id bigint REFERENCES users);
			CREATE TABLE items (order_id int REFERENCES orders, product_id int REFERENCES products ON DELETE CASCADE, note text);
			INSERT INTO products VALUES (1, 1, 'my pickle'), (2, 1, 'my jam'), (3, 2, 'his tea');
			INSERT INTO orders VALUES (1, 1), (2, 2);
			INSERT INTO items VALUES (1, 3, 'her item'), (2, 1, 'his item'), (NULL, 2, 'her sample');`,
		manifest: peoplePlan + `
  - {table: products, links: [{kind: owned, columns: seller_id, references: users}], masks: {blurb: null}}
  - {table: orders, links: [{kind: owned, columns: user_id, references: users}]}
  - table: items
    links: [{kind: owned, columns: order_id, references: orders}, {kind: owned, columns: product_id, references: products}]`,
		erase: [][2]string{{"1", "ANONYMIZED"}}, gone: meera,
		rows: map[string]string{"SELECT * FROM items": "2|1|his item", "SELECT id, blurb FROM products ORDER BY id": "1|\n3|his tea"},
	}, {
		name:     "a foreign key from an ignored table keeps its parent",
		schema:   people + `CREATE TABLE grants (user_id bigint REFERENCES users ON DELETE CASCADE); INSERT INTO grants VALUES (1)`,
		manifest: peoplePlan + "ignored: [{table: grants, reason: another team's}]",
		erase:    [][2]string{{"1", "ANONYMIZED"}, {"2", "HARD_DELETED"}}, gone: meera,
		rows: map[string]string{"SELECT * FROM grants": "1"},
	}, {
		name: "a thread of her own replies goes at once, and one with a stranger's stays above his",
		schema: people + `
			CREATE TABLE notes (id int PRIMARY KEY, user_id bigint NOT NULL REFERENCES users, parent_id int REFERENCES notes ON DELETE RESTRICT, body text);
			INSERT INTO notes SELECT g, 1, nullif(g - 1, 0), 'hers' FROM generate_series(1, 6000) g;
			INSERT INTO notes VALUES (9001, 2, 2, 'his')`,
		manifest: peoplePlan + `
  - table: notes
    links: [{kind: owned, columns: user_id, references: users}, {kind: mention, columns: parent_id, references: notes, on_erase: keep}]
    masks: {body: redact}`,
		erase: [][2]string{{"1", "ANONYMIZED"}},
		rows:  map[string]string{"SELECT id, parent_id, body FROM notes ORDER BY id": "1||erased\n2|1|erased\n9001|2|his"},
	}, {
		name: "polymorphic and JSON links",
		schema: people + `
			CREATE TABLE files (owner_type text, owner_id text, name text);
			CREATE TABLE log (entry jsonb);
			INSERT INTO files VALUES ('User', '1', 'hers'), ('Shop', '1', 'a shop''s'), ('User', 'x', 'odd');
			INSERT INTO log VALUES ('{"actor": {"id": 1}}'), ('{"actor": {"id": 12}}'), ('[]')`,
		manifest: peoplePlan + `
  - {table: files, links: [{kind: owned, columns: owner_id, references: users, where: {owner_type: [User, "O'Brien\\"]}}]}
  - {table: log, links: [{kind: owned, columns: entry, path: $.actor.id, references: users}]}`,
		erase: [][2]string{{"1", "HARD_DELETED"}},
		rows:  map[string]string{"SELECT name FROM files ORDER BY 1": "a shop's\nodd", "SELECT count(*) FROM log": "2"},
	}, {
		name: "inheritance, where keys repeat between children",
		schema: people + `
			CREATE TABLE calls (id int PRIMARY KEY, user_id bigint, note text);
			CREATE TABLE calls_old () INHERITS (calls);
			CREATE TABLE video_calls (frame text) INHERITS (calls);
			INSERT INTO calls VALUES (1, 1, 'hers'); INSERT INTO calls_old VALUES (1, 2, 'his'), (2, 1, 'hers');
			INSERT INTO video_calls VALUES (1, 1, 'hers', 'face'), (2, 2, 'his', 'face')`,
		manifest: peoplePlan + `
  - {table: calls, links: [{kind: owned, columns: user_id, references: users}]}
  - {table: video_calls, links: [{kind: owned, columns: user_id, references: users}]}`,
		erase: [][2]string{{"1", "HARD_DELETED"}},
		rows:  map[string]string{"SELECT tableoid::regclass, note FROM calls ORDER BY id": "calls_old|his\nvideo_calls|his"},
	}, {
		name:     "a subject in a child table with more columns is refused",
		schema:   people + "CREATE TABLE admins (pin text) INHERITS (users); INSERT INTO admins VALUES (7, 'a@b.in', 'A', NULL, '1')",
		manifest: peoplePlan + "ignored: [{table: admins, reason: staff}]",
		erase:    [][2]string{{"7", "refused*public.admins, which inherits"}},
	}, {
		name: "a link to a column that a stranger's row repeats is refused",
		schema: people + `
			CREATE TABLE carts (id int PRIMARY KEY, user_id bigint, code int); CREATE TABLE lines (code int);
			INSERT INTO carts VALUES (1, 1, 5), (2, 2, 5); INSERT INTO lines VALUES (5)`,
		manifest: peoplePlan + `
  - {table: carts, links: [{kind: owned, columns: user_id, references: users}]}
  - {table: lines, links: [{kind: owned, columns: code, references: carts, referenced_columns: code}]}`,
		erase: [][2]string{{"1", "refused*more than one row of public.carts"}},
	}, {
		name: "a shared address goes with its last user, though a skeleton points at it",
		schema: shop + `
			CREATE TABLE homes (id int PRIMARY KEY, street text);
			CREATE TABLE gate_codes (home_id int REFERENCES homes, code text);
			ALTER TABLE users ADD home_id int REFERENCES homes;
			INSERT INTO homes VALUES (1, 'Palm Grove'), (2, 'Fort Road'); INSERT INTO gate_codes VALUES (1, 'open sesame');
			UPDATE users SET home_id = 1 + id / 3`,
		manifest: peoplePlan + "    links: [{kind: shared, columns: home_id, references: homes}]" + fixture.InvoicesEntry + `
  - {table: homes, masks: {street: null}}
  - {table: gate_codes, links: [{kind: owned, columns: home_id, references: homes}]}` + fixture.CompaniesAct,
		erase: [][2]string{{"1", "VAULTED"}, {"2", "HARD_DELETED"}}, gone: []string{"Palm Grove", "sesame"},
		rows: map[string]string{"SELECT * FROM homes ORDER BY id": "1|\n2|Fort Road"},
	}, {
		name: "a shared parent that has an owner of its own stays his",
		schema: people + `
			CREATE TABLE homes (id int PRIMARY KEY, user_id bigint REFERENCES users);
			CREATE TABLE parcels (user_id bigint REFERENCES users, home_id int REFERENCES homes);
			INSERT INTO homes VALUES (1, 2), (2, NULL); INSERT INTO parcels VALUES (1, 1), (1, 2)`,
		manifest: peoplePlan + `
  - {table: homes, links: [{kind: owned, columns: user_id, references: users}]}
  - {table: parcels, links: [{kind: owned, columns: user_id, references: users}, {kind: shared, columns: home_id, references: homes}]}`,
		erase: [][2]string{{"1", "HARD_DELETED"}}, rows: map[string]string{"SELECT * FROM homes": "1|2"},
	}, {
		name: "mentions are nulled, reassigned or kept, and a tenant column is spared",
		schema: people + `
			CREATE TABLE teams (org int, id int, user_id bigint REFERENCES users, PRIMARY KEY (org, id));
			CREATE TABLE orgs (id int PRIMARY KEY);
			CREATE TABLE tickets (org int REFERENCES orgs, team_id int, closed_by bigint REFERENCES users ON DELETE CASCADE, closer_name text,
				opened_by bigint NOT NULL REFERENCES users ON DELETE CASCADE, FOREIGN KEY (org, team_id) REFERENCES teams ON DELETE CASCADE);
			INSERT INTO orgs VALUES (5); INSERT INTO teams VALUES (5, 1, 1);
			INSERT INTO tickets VALUES (5, 1, 1, 'Meera Nair', 1), (5, NULL, 2, 'Tariq Ali', 2)`,
		manifest: peoplePlan + `
  - {table: teams, links: [{kind: owned, columns: user_id, references: users}]}
  - table: tickets
    links:
      - {kind: mention, columns: closed_by, references: users, masks: {closer_name: redact}}
      - {kind: mention, columns: opened_by, references: users, on_erase: reassign, reassign_to: 3}
      - {kind: mention, columns: [org, team_id], references: teams}
ignored: [{table: orgs, reason: companies}]`,
		erase: [][2]string{{"1", "HARD_DELETED"}, {"3", "refused*reassign_to"}}, gone: meera,
		rows: map[string]string{"SELECT * FROM tickets ORDER BY opened_by": "5||2|Tariq Ali|2\n5|||erased|3"},
	}})
}

func TestKeys(t *testing.T) {
	t.Parallel()
	runShapes(t, []shape{{
		name: "a masked key is followed through the rows that reference it",
		schema: `
			CREATE TABLE users (email text PRIMARY KEY, name text);
			CREATE TABLE wallets (email varchar(40) PRIMARY KEY REFERENCES users);
			CREATE TABLE invoices (email varchar(40) REFERENCES wallets, buyer text, issued_at date DEFAULT now());
			CREATE TABLE letters (id int PRIMARY KEY, recipient text NOT NULL REFERENCES users ON UPDATE CASCADE);
			INSERT INTO users VALUES ('meera@example.org', 'Meera Nair'), ('tariq@example.org', 'Tariq Ali');
			INSERT INTO wallets SELECT email FROM users; INSERT INTO invoices SELECT email, name FROM users;
			INSERT INTO letters VALUES (1, 'meera@example.org')`,
		manifest: `
version: 1
subject: {table: users, key: email, identifiers: [{column: email, kind: email}]}
tables:
  - {table: users, masks: {email: hmac, name: null}}
  - {table: wallets, links: [{kind: owned, columns: email, references: users}]}
  - {table: invoices, links: [{kind: owned, columns: email, references: wallets}], masks: {buyer: null}}
  - {table: letters, links: [{kind: mention, columns: recipient, references: users}]}` + fixture.CompaniesAct,
		erase: [][2]string{{"meera@example.org", "VAULTED"}}, gone: meera,
		rows: map[string]string{"SELECT length(email) FROM users JOIN invoices USING (email) JOIN letters ON recipient = email": "40"},
	}, {
		name: "a composite subject key",
		schema: `CREATE TABLE users (org text, n int, name text, PRIMARY KEY (org, n));
			INSERT INTO users VALUES ('a', 1, 'Meera Nair'), ('b', 1, 'Tariq Ali'), ('a', 2, 'Usha Patil')`,
		manifest: "version: 1\nsubject: {table: users, key: [org, n]}\ntables: [{table: users}]",
		erase:    [][2]string{{`["a", 1]`, "HARD_DELETED"}, {`["a","2"]`, "HARD_DELETED"}, {"b", "NOT_FOUND"}, {`["b"]`, "NOT_FOUND"}},
		rows:     map[string]string{"SELECT name FROM users": "Tariq Ali"},
	}, {
		name: "ids that cannot be of the key's type", schema: people, manifest: peoplePlan,
		erase: [][2]string{
			{"abc", "NOT_FOUND"}, {"1.0", "NOT_FOUND"}, {"1 OR true", "NOT_FOUND"}, {"0x1", "NOT_FOUND"}, {"99999999999999999999999", "NOT_FOUND"},
			{"1\x00", "NOT_FOUND"}, {"\xff", "NOT_FOUND"},
		},
	}, {
		name:     "an id that only the database can judge, and one that would match if it were cut",
		schema:   "CREATE TABLE users (id date PRIMARY KEY, code char(3)); INSERT INTO users VALUES ('2020-01-01', 'abc')",
		manifest: "version: 1\nsubject: {table: users, key: [id, code]}\ntables: [{table: users}]",
		erase:    [][2]string{{`["never", "abc"]`, "NOT_FOUND"}, {`["2020-01-01", "abcd"]`, "NOT_FOUND"}},
	}, {
		name:     "an id that two rows have",
		schema:   "CREATE TABLE users (id int); INSERT INTO users VALUES (1), (1)",
		manifest: "version: 1\nsubject: {table: users, key: id}\ntables: [{table: users}]",
		erase:    [][2]string{{"1", "ambiguous_identifier"}},
	}, {
		name:     "a second account of hers meets her first blind index",
		schema:   shop + "UPDATE users SET email = 'MEERA@example.org' WHERE id = 3",
		manifest: shopPlan + fixture.CompaniesAct,
		erase:    [][2]string{{"1", "VAULTED"}, {"3", "VAULTED"}}, gone: meera,
		rows: map[string]string{"SELECT count(*) FROM users WHERE email LIKE '%@erased.invalid'": "2"},
	}})
}

func TestSatellites(t *testing.T) {
	t.Parallel()
	runShapes(t, []shape{{
		name: "a phone that another subject has finds nobody's rows, until she is its last holder",
		schema: people + `UPDATE users SET phone = '09876500001' WHERE id = 2;
			CREATE TABLE sms (phone bigint); INSERT INTO sms VALUES (9876500001), (919876500001), (9876500003)`,
		manifest: peoplePlan + "satellite_targets: [{table: sms, lookup_column: phone}]\nguards: {eligible_when: \"id = 1 OR (SELECT count(*) FROM sms) = 3\"}",
		erase:    [][2]string{{"1", "HARD_DELETED"}, {"2", "HARD_DELETED"}},
		rows:     map[string]string{"SELECT * FROM sms": "9876500003"},
	}, {
		name: "a row with another owner, another's email or other addressees only loses her identifier",
		schema: people + `
			CREATE TABLE orders (id int PRIMARY KEY, user_id bigint, email text);
			CREATE TABLE leads (email text, phone text, name text);
			CREATE TABLE mails (recipients text[], meta jsonb, body text);
			INSERT INTO orders VALUES (1, NULL, 'Meera@example.org'), (2, 2, 'meera@example.org'), (3, 0, 'meera@example.org');
			INSERT INTO leads VALUES ('tariq@example.org', '98765 00001', 'Tariq'), ('old@example.org', '98765-00001', 'M. Nair'),
				('ravi@example.org', '9876500001', 'Ravi Nair');
			INSERT INTO mails VALUES ('{meera@example.org}', NULL, 'for her'), ('{usha@example.org,MEERA@example.org}', NULL, 'for both'),
				('{}', '{"cc": [{"to": "meera@example.org"}]}', 'for her'), ('{}', NULL, 'ask meera@example.org'), ('{}', NULL, 'ask ameera@example.com')`,
		manifest: peoplePlan + `
  - {table: orders, links: [{kind: owned, columns: user_id, references: users}]}
  - {table: leads, masks: {name: {mask: null, category: name}}}
satellite_targets:
  - {table: orders, lookup_column: email}
  - {table: leads, lookup_column: email}
  - {table: leads, lookup_column: phone}
  - {table: mails, lookup_column: recipients}
  - {table: mails, lookup_column: meta, path: "$.cc[*].to"}
  - {table: mails, lookup_column: body, match: contains, kind: mention}`,
		erase: [][2]string{{"1", "HARD_DELETED"}}, gone: meera,
		rows: map[string]string{
			"SELECT * FROM orders": "2|2|", "SELECT * FROM leads ORDER BY 1": "ravi@example.org||Ravi Nair\ntariq@example.org||Tariq",
			"SELECT recipients, body FROM mails ORDER BY body": "{}|ask ameera@example.com\n{}|ask erased@erased.invalid\n{usha@example.org,erased@erased.invalid}|for both",
		},
	}, {
		name: "an identifier in a profile",
		schema: people + `
			CREATE TABLE profiles (user_id bigint PRIMARY KEY, pan text); CREATE TABLE checks (pan text);
			INSERT INTO profiles VALUES (1, 'ABCPN1234K'), (2, 'N/A'); INSERT INTO checks VALUES ('abcpn1234k '), ('n/a')`,
		manifest: strings.Replace(peoplePlan, "[{column", "[{table: profiles, column: pan, kind: text}, {column", 1) + `
  - {table: profiles, links: [{kind: owned, columns: user_id, references: users}], masks: {pan: null}}
satellite_targets: [{table: checks, lookup_column: pan}]`,
		erase: [][2]string{{"1", "HARD_DELETED"}, {"2", "HARD_DELETED"}},
		rows:  map[string]string{"SELECT * FROM checks": "n/a"},
	}, {
		name:     "an identifier in a kept row's unmasked column is refused",
		schema:   shop + "ALTER TABLE invoices ADD memo text; UPDATE invoices SET memo = 'call 98765 00001'",
		manifest: shopPlan + fixture.CompaniesAct,
		erase:    [][2]string{{"1", "refused*has her phone in memo"}},
	}})
}
