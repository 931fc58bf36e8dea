-- Wallets, a ledger and KYC, with column names that hide what they hold.
-- root: customers
-- erase: 1
-- gone: kavya.menon@example.org | Kavya Menon | 9845012345 | 234123412346 | ABCPM1234K | 4111111111111111 | Ravi Menon | for the dentist | K1234567
-- same: SELECT id, from_wallet_id, to_wallet_id, amount, reference FROM transfers | SELECT * FROM ledger_entries | SELECT * FROM users
-- same: SELECT id, customer_id, ifsc FROM beneficiaries
-- same: SELECT * FROM transfers WHERE id = 2 | SELECT * FROM sms_log WHERE id = 2
CREATE TYPE gender AS ENUM ('female', 'male', 'other');
CREATE TABLE users (id int PRIMARY KEY, email text, password_hash text);
CREATE TABLE nominees (id int PRIMARY KEY, full_name text, relationship text, dob date);
CREATE TABLE customers (id int PRIMARY KEY, name text NOT NULL, mobile bigint NOT NULL UNIQUE, email text, gender gender, annual_income numeric(12,2),
  kyc_status text CHECK (kyc_status IN ('pending', 'done')), pan char(10) UNIQUE, nominee_id int REFERENCES nominees, created_by int, email_verified boolean);
CREATE TABLE kyc_documents (id int PRIMARY KEY, customer_id int NOT NULL REFERENCES customers, doc_type text, f1 text, f2 text, scan bytea, verified_by int REFERENCES users);
CREATE TABLE cards (id int PRIMARY KEY, customer_id int NOT NULL REFERENCES customers, val text, network text, expiry date);
CREATE TABLE wallets (id int PRIMARY KEY, customer_id int NOT NULL REFERENCES customers, balance numeric, currency char(3));
CREATE TABLE transfers (id int PRIMARY KEY, from_wallet_id int NOT NULL REFERENCES wallets, to_wallet_id int REFERENCES wallets, amount numeric, reference text,
  narration text, created_at timestamptz DEFAULT now());
CREATE TABLE ledger_entries (id int PRIMARY KEY, transfer_id int NOT NULL REFERENCES transfers, wallet_id int NOT NULL REFERENCES wallets, amount numeric,
  posted_at timestamptz DEFAULT now());
CREATE TABLE payment_methods (id int PRIMARY KEY, customer_id int NOT NULL REFERENCES customers, upi_id text);
CREATE TABLE beneficiaries (id int PRIMARY KEY, customer_id int NOT NULL REFERENCES customers, name text, nickname text, phone text, ifsc text);
CREATE TABLE bureau_pulls (id int PRIMARY KEY, pan_number text, score int);
CREATE TABLE sms_log (id int PRIMARY KEY, recipient text, body text);
CREATE TABLE read_receipts (id int PRIMARY KEY, customer_id int NOT NULL, read_at timestamptz);
CREATE TABLE tracking_events (id int PRIMARY KEY, properties jsonb);
INSERT INTO users VALUES (1, 'ops@example.org', 'x'), (2, 'risk@example.org', 'x');
INSERT INTO nominees VALUES (1, 'Ravi Menon', 'brother', '1987-01-01');
INSERT INTO customers VALUES (1, 'Kavya Menon', 9845012345, 'kavya.menon@example.org', 'female', 900000, 'done', 'ABCPM1234K', 1, 2),
  (2, 'Dev Joshi', 9845054321, 'dev.joshi@example.org', 'male', 700000, 'done', 'ABCPJ4321K', NULL, 1);
INSERT INTO kyc_documents VALUES (1, 1, 'aadhaar', '234123412346', 'K1234567', NULL, 1);
INSERT INTO cards VALUES (1, 1, '4111111111111111', 'visa', '2030-01-01');
INSERT INTO wallets VALUES (1, 1, 0, 'INR'), (2, 2, 50, 'INR');
INSERT INTO transfers VALUES (1, 1, 2, 500, 'TXN0000001', 'for the dentist'), (2, 2, 1, 450, 'TXN0000002', 'change');
INSERT INTO ledger_entries VALUES (1, 1, 1, -500), (2, 1, 2, 500), (3, 2, 2, -450), (4, 2, 1, 450);
INSERT INTO beneficiaries VALUES (1, 2, 'Kavya Menon', 'K', '+91 98450 12345', 'HDFC0000123');
INSERT INTO bureau_pulls VALUES (1, 'ABCPM1234K', 780);
INSERT INTO sms_log VALUES (1, '919845012345', 'Dear Kavya Menon, your OTP is 1234'), (2, '919845054321', 'Dear Dev, your OTP is 9876');
INSERT INTO tracking_events VALUES (1, '{"customer": {"id": 1}, "screen": "Kavya Menon"}'), (2, '{"traits": {"email": "kavya.menon@example.org"}}');
