package main

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"
)

// shop is SQL for the application's database. Neighbours share an address and name each other, so that erasures
// which run at the same time meet on the same rows. Three people in seven have an invoice.
const shop = `
	CREATE TABLE addresses (id bigint PRIMARY KEY, street text NOT NULL);
	CREATE TABLE users (id bigint PRIMARY KEY, email text NOT NULL UNIQUE, full_name text NOT NULL, phone text, address_id bigint, referred_by bigint);
	CREATE TABLE orders (id bigint PRIMARY KEY, user_id bigint NOT NULL, shipping_address text, total numeric(10, 2));
	CREATE TABLE invoices (id bigint PRIMARY KEY, user_id bigint NOT NULL, billing_name text, amount numeric(10, 2),
		issued_at timestamptz NOT NULL DEFAULT now());
	CREATE TABLE reviews (id bigint PRIMARY KEY, user_id bigint NOT NULL, approved_by bigint, stars int);
	CREATE TABLE campaign_analytics (id bigint PRIMARY KEY, email text, clicks int);

	INSERT INTO users SELECT n, 'user' || n || '@example.com', 'Customer Number ' || n, '+91' || 9800000000 + n, (n + 1) / 2,
		CASE WHEN n %% 4 = 0 THEN n - 3 END FROM generate_series(1, %d) n;
	INSERT INTO addresses SELECT DISTINCT address_id, address_id || ' Station Road, Nagpur' FROM users;
	INSERT INTO orders SELECT 2 * id - k, id, id || ' Market Lane, Pune', 250 + id %% 500 FROM users, generate_series(0, 1) k;
	INSERT INTO invoices SELECT 2 * id - k, id, full_name, 250 + id %% 500 FROM users, generate_series(0, 1) k WHERE id %% 7 < 3 AND k <= id %% 7;
	INSERT INTO reviews SELECT id, id, id - 5, 1 + id %% 5 FROM users WHERE id %% 3 = 0 AND id > 5;
	INSERT INTO campaign_analytics SELECT id, upper(email), id %% 9 FROM users;

	ALTER TABLE users ADD FOREIGN KEY (address_id) REFERENCES addresses, ADD FOREIGN KEY (referred_by) REFERENCES users;
	ALTER TABLE orders ADD FOREIGN KEY (user_id) REFERENCES users ON DELETE CASCADE;
	ALTER TABLE invoices ADD FOREIGN KEY (user_id) REFERENCES users ON DELETE CASCADE;
	ALTER TABLE reviews ADD FOREIGN KEY (user_id) REFERENCES users, ADD FOREIGN KEY (approved_by) REFERENCES users ON DELETE CASCADE;
	CREATE INDEX ON users (address_id);
	CREATE INDEX ON users (referred_by);
	CREATE INDEX ON users (lower(email));
	CREATE INDEX ON users (phone);
	CREATE INDEX ON orders (user_id);
	CREATE INDEX ON invoices (user_id);
	CREATE INDEX ON reviews (user_id);
	CREATE INDEX ON reviews (approved_by);
	CREATE INDEX ON campaign_analytics (lower(email));
	CREATE MATERIALIZED VIEW mailing_list AS SELECT id, email FROM users WHERE phone LIKE '+91%%';
	CREATE UNIQUE INDEX ON mailing_list (id);`

// table says what an erasure must do to a table of the shop. It is written from the docs, not from the manifest.
type table struct {
	name string
	// owner is the column with the id of the person whose row it is. An address has none.
	owner string
	// personal columns must change in a row that stays, and a mention must be NULL once its person is erased.
	personal []string
	mention  string
	// retained is set if the rows of someone with an invoice stay, and go in her parcel.
	retained bool
}

var tables = []table{
	{name: "users", owner: "id", personal: []string{"email", "full_name", "phone"}, mention: "referred_by", retained: true},
	{name: "invoices", owner: "user_id", personal: []string{"billing_name"}, retained: true},
	{name: "orders", owner: "user_id"},
	{name: "reviews", owner: "user_id", mention: "approved_by"},
	{name: "campaign_analytics", owner: "id"},
	{name: "addresses", personal: []string{"street"}},
}

const view = "mailing_list"

func hasInvoice(subject int) bool { return subject%7 < 3 }

// row has PostgreSQL's text for each column that is not NULL.
type row map[string]string

// number is 0 for NULL.
func (r row) number(column string) int {
	n, _ := strconv.Atoi(r[column])
	return n
}

// snapshot is the shop at one instant: rows by table and id.
type snapshot map[string]map[int]row

func (r *rig) look(ctx context.Context) (snapshot, error) {
	return connected(ctx, r.app.url, func(conn *pgx.Conn) (snapshot, error) {
		if _, err := conn.Exec(ctx, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"); err != nil {
			return nil, err
		}
		return readShop(ctx, conn)
	})
}

func readShop(ctx context.Context, conn *pgx.Conn) (snapshot, error) {
	s := snapshot{}
	for _, t := range append(slices.Clone(tables), table{name: view}) {
		s[t.name] = map[int]row{}
		rows, _ := conn.Query(ctx, "TABLE "+t.name, pgx.QueryExecModeSimpleProtocol)
		for rows.Next() {
			values := row{}
			for i, value := range rows.RawValues() {
				if column := rows.FieldDescriptions()[i].Name; value != nil && !strings.HasPrefix(column, driftColumn) {
					values[column] = string(value)
				}
			}
			s[t.name][values.number("id")] = values
		}
		if err := rows.Err(); err != nil {
			return nil, err
		}
	}
	return s, nil
}
