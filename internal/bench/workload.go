package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/jackc/pgx/v5"
)

// The people who are erased are every ninth, so that half of them have an invoice.
const stride = 9

// shop is SQL for the workload's database. Each person has two orders of two items, and two rows in a marketing table
// without a foreign key. Those with an even id have an invoice.
const shop = `
	CREATE TABLE users (id bigint PRIMARY KEY, email text NOT NULL UNIQUE, full_name text NOT NULL, phone text,
		created_at timestamptz NOT NULL DEFAULT now());
	CREATE TABLE orders (id bigint PRIMARY KEY, user_id bigint NOT NULL, shipping_address text, total numeric(10, 2));
	CREATE TABLE order_items (id bigint PRIMARY KEY, order_id bigint NOT NULL, sku text, quantity int);
	CREATE TABLE invoices (id bigint PRIMARY KEY, user_id bigint NOT NULL, billing_name text, amount numeric(10, 2),
		issued_at timestamptz NOT NULL DEFAULT now());
	CREATE TABLE campaign_analytics (id bigint PRIMARY KEY, email text, campaign text, clicks int);

	INSERT INTO users SELECT n, format('user%%s@example.com', n), format('Customer Number %%s', n), '+91' || 9800000000 + n FROM generate_series(1, %d) n;
	INSERT INTO orders SELECT 2 * id - k, id, format('%%s Station Road, Nagpur 440001', id), 250 + id %% 500 FROM users, generate_series(1, 0, -1) k ORDER BY 1;
	INSERT INTO order_items SELECT 2 * id - k, id, 'TEA-' || id %% 997, 1 + k FROM orders, generate_series(1, 0, -1) k ORDER BY 1;
	INSERT INTO invoices SELECT id / 2, id, full_name, 250 + id %% 500 FROM users WHERE id %% 2 = 0;
	INSERT INTO campaign_analytics SELECT 2 * id - k, email, 'sale-' || id %% 20, id %% 5 FROM users, generate_series(1, 0, -1) k ORDER BY 1;

	ALTER TABLE orders ADD FOREIGN KEY (user_id) REFERENCES users;
	ALTER TABLE order_items ADD FOREIGN KEY (order_id) REFERENCES orders;
	ALTER TABLE invoices ADD FOREIGN KEY (user_id) REFERENCES users;
	CREATE INDEX ON orders (user_id);
	CREATE INDEX ON order_items (order_id);
	CREATE INDEX ON invoices (user_id);
	CREATE INDEX ON campaign_analytics (lower(email));`

// The baselines write stand-ins for a parcel, its key and a receipt, but have no queue, ledger, encryption or read-back.
const (
	baselineTables = `
		CREATE SCHEMA stand_in;
		CREATE SEQUENCE stand_in.turn MINVALUE 0 START 0;
		CREATE TABLE stand_in.parcels (subject bigint PRIMARY KEY, sealed bytea, until timestamptz);
		CREATE TABLE stand_in.keys (subject bigint PRIMARY KEY, wrapped bytea);
		CREATE TABLE stand_in.receipts (subject bigint PRIMARY KEY, body text);`

	// byHand is what a team would write: one person in each transaction.
	byHand = `
SELECT nextval('stand_in.turn') * :stride + 1 AS who \gset
BEGIN;
SELECT email AS address FROM users WHERE id = :who FOR UPDATE \gset
SELECT EXISTS (SELECT FROM invoices WHERE user_id = :who)::int AS billed \gset
DELETE FROM order_items WHERE order_id IN (SELECT id FROM orders WHERE user_id = :who);
DELETE FROM orders WHERE user_id = :who;
DELETE FROM campaign_analytics WHERE lower(email) = lower(:address);
\if :billed
INSERT INTO stand_in.parcels VALUES (:who, repeat('p', 300)::bytea, now() + '8 years');
INSERT INTO stand_in.keys VALUES (:who, repeat('k', 60)::bytea);
UPDATE invoices SET billing_name = 'erased' WHERE user_id = :who;
UPDATE users SET full_name = 'erased', phone = NULL, email = encode(sha256(email::bytea), 'hex') WHERE id = :who;
\else
DELETE FROM users WHERE id = :who;
\endif
INSERT INTO stand_in.receipts VALUES (:who, repeat('r', 600));
COMMIT;`

	// setBased is the same writes for setSize people at once, and so about the most that the database can do.
	setSize  = 100
	setBased = `
SELECT array_agg((turn * 100 + n) * :stride + 1)::text AS batch FROM nextval('stand_in.turn') turn, generate_series(0, 99) n \gset
BEGIN;
SELECT array_agg(lower(email))::text AS addresses FROM (SELECT email FROM users WHERE id = ANY (:batch::bigint[]) FOR UPDATE) locked \gset
SELECT array_agg(DISTINCT user_id)::text AS billed FROM invoices WHERE user_id = ANY (:batch::bigint[]) \gset
DELETE FROM order_items WHERE order_id IN (SELECT id FROM orders WHERE user_id = ANY (:batch::bigint[]));
DELETE FROM orders WHERE user_id = ANY (:batch::bigint[]);
DELETE FROM campaign_analytics WHERE lower(email) = ANY (:addresses::text[]);
INSERT INTO stand_in.parcels SELECT unnest(:billed::bigint[]), repeat('p', 300)::bytea, now() + '8 years';
INSERT INTO stand_in.keys SELECT unnest(:billed::bigint[]), repeat('k', 60)::bytea;
UPDATE invoices SET billing_name = 'erased' WHERE user_id = ANY (:billed::bigint[]);
UPDATE users SET full_name = 'erased', phone = NULL, email = encode(sha256(email::bytea), 'hex') WHERE id = ANY (:billed::bigint[]);
DELETE FROM users WHERE id = ANY (:batch::bigint[]) AND id <> ALL (:billed::bigint[]);
INSERT INTO stand_in.receipts SELECT unnest(:batch::bigint[]), repeat('r', 600);
COMMIT;`

	baselineClients = 4
)

// execute runs each script by itself.
func execute(ctx context.Context, url string, scripts ...string) error {
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	for _, script := range scripts {
		if _, err := conn.Exec(ctx, script); err != nil {
			return err
		}
	}
	return nil
}

// verify fails unless exactly the chosen people are erased.
func (b *bench) verify(ctx context.Context, url string) error {
	return execute(ctx, url, fmt.Sprintf(`DO $$ BEGIN
		ASSERT (SELECT count(*) FROM users WHERE phone IS NOT NULL) = %d AND (SELECT count(*) FROM campaign_analytics) = 2 * %[1]d
		   AND (SELECT count(*) FROM order_items) >= 4 * %[1]d AND NOT EXISTS (SELECT FROM orders WHERE user_id %% %d = 1 AND user_id < %d)
		   AND (SELECT count(*) FROM invoices WHERE coalesce(billing_name, 'erased') = 'erased') = %d, 'the wrong rows were erased'; END $$`,
		b.users-b.erasures, stride, stride*b.erasures, b.erasures/2))
}

var ratePattern = regexp.MustCompile(`tps = ([\d.]+) \(without`)

// baseline runs a script with pgbench on a fresh copy of the shop, and returns the people erased in a second.
func (b *bench) baseline(ctx context.Context, script string, people int) (float64, error) {
	url, err := b.freshShop(ctx, baselineTables)
	if err != nil {
		return 0, err
	}
	path := filepath.Join(b.dir, "baseline.sql")
	if err := os.WriteFile(path, []byte(script), 0o600); err != nil {
		return 0, err
	}
	out, err := exec.CommandContext(ctx, b.postgres.Program("pgbench"), "--no-vacuum", "--protocol=prepared", "--file", path,
		"--define", fmt.Sprint("stride=", stride), "--client", fmt.Sprint(baselineClients),
		"--transactions", fmt.Sprint(b.erasures/people/baselineClients), url).CombinedOutput()
	match := ratePattern.FindSubmatch(out)
	if err != nil || match == nil {
		return 0, fmt.Errorf("pgbench, which PostgreSQL from npm or Maven Central lacks: %w: %s", err, out)
	}
	rate, err := strconv.ParseFloat(string(match[1]), 64)
	if err == nil {
		err = b.verify(ctx, url)
	}
	return rate * float64(people), err
}
