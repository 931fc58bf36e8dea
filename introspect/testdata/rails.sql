-- A Rails shop without foreign keys: Devise, Active Storage, PaperTrail and polymorphic associations.
-- root: users
-- erase: 1
-- gone: kavya.menon@example.org | Kavya Menon | 9845012345 | 22 Residency Road | kavya-passport | kavya.old@example.org | 198.51.100.7 | too sweet
-- same: SELECT * FROM admin_users | SELECT * FROM products | SELECT * FROM comments WHERE user_id = 2 | SELECT * FROM versions WHERE id = 2
-- same: SELECT * FROM active_storage_blobs WHERE id > 1 | SELECT id, amount_cents FROM payments | SELECT * FROM line_items WHERE order_id = 2
CREATE TABLE users (id bigint PRIMARY KEY, email varchar NOT NULL UNIQUE, encrypted_password varchar NOT NULL, name varchar,
  phone varchar, reset_password_token varchar UNIQUE, sign_in_count int, current_sign_in_ip varchar, unconfirmed_email varchar,
  stripe_customer_id varchar, role varchar, time_zone varchar, invited_by_id bigint, created_at timestamp NOT NULL DEFAULT now());
CREATE TABLE admin_users (id bigint PRIMARY KEY, email varchar NOT NULL, encrypted_password varchar);
CREATE TABLE products (id bigint PRIMARY KEY, name varchar, description text, created_by_id bigint);
CREATE TABLE orders (id bigint PRIMARY KEY, user_id bigint, email varchar, number varchar, state varchar, special_instructions text);
CREATE TABLE line_items (id bigint PRIMARY KEY, product_id bigint, order_id bigint, quantity int);
CREATE TABLE payments (id bigint PRIMARY KEY, order_id bigint, amount_cents int, gateway varchar, response jsonb, created_at timestamp DEFAULT now());
CREATE TABLE addresses (id bigint PRIMARY KEY, addressable_type varchar, addressable_id bigint, line1 varchar, city varchar, state varchar);
CREATE TABLE comments (id bigint PRIMARY KEY, user_id bigint NOT NULL, commentable_type varchar, commentable_id bigint, body text);
CREATE TABLE active_storage_blobs (id bigint PRIMARY KEY, key varchar NOT NULL UNIQUE, filename varchar NOT NULL, content_type varchar, metadata text);
CREATE TABLE active_storage_attachments (id bigint PRIMARY KEY, name varchar NOT NULL, record_type varchar NOT NULL,
  record_id bigint NOT NULL, blob_id bigint NOT NULL);
CREATE TABLE active_storage_variant_records (id bigint PRIMARY KEY, blob_id bigint NOT NULL, variation_digest varchar);
CREATE TABLE versions (id bigint PRIMARY KEY, item_type varchar NOT NULL, item_id bigint NOT NULL, event varchar, whodunnit varchar, object text);
CREATE TABLE delayed_jobs (id bigint PRIMARY KEY, handler text, queue varchar);
CREATE TABLE schema_migrations (version varchar PRIMARY KEY);
INSERT INTO users (id, email, encrypted_password, name, phone, current_sign_in_ip, stripe_customer_id, invited_by_id) VALUES
  (1, 'kavya.menon@example.org', 'x', 'Kavya Menon', '9845012345', '198.51.100.7', 'cus_Nf3k1', NULL),
  (2, 'dev.joshi@example.org', 'x', 'Dev Joshi', '9845054321', '198.51.100.8', 'cus_Pq9z2', 1);
INSERT INTO admin_users VALUES (1, 'ops@example.org', 'x');
INSERT INTO products VALUES (1, 'Mysore pak', 'Made with ghee', 1);
INSERT INTO orders VALUES (1, 1, 'kavya.menon@example.org', 'R100', 'complete', 'Ask for Kavya Menon'),
  (2, 2, 'dev.joshi@example.org', 'R101', 'complete', NULL), (3, NULL, 'Kavya.Menon@example.org', 'R102', 'cart', NULL);
INSERT INTO line_items VALUES (1, 1, 1, 2), (2, 1, 2, 1), (3, 1, 3, 1);
INSERT INTO payments VALUES (1, 1, 900, 'razorpay', '{"contact": "+919845012345"}'), (2, 2, 450, 'razorpay', '{}');
INSERT INTO addresses VALUES (1, 'User', 1, '22 Residency Road', 'Bengaluru', 'KA'), (2, 'Order', 1, '22 Residency Road', 'Bengaluru', 'KA'),
  (3, 'Order', 2, '5 Mall Road', 'Shimla', 'HP');
INSERT INTO comments VALUES (1, 1, 'Product', 1, 'too sweet'), (2, 2, 'Product', 1, 'just right'), (3, 2, 'Comment', 1, 'I disagree');
INSERT INTO active_storage_blobs VALUES (1, 'k1', 'kavya-passport.jpg', 'image/jpeg', NULL), (2, 'k2', 'pak.jpg', 'image/jpeg', NULL);
INSERT INTO active_storage_attachments VALUES (1, 'avatar', 'User', 1, 1), (2, 'photo', 'Product', 1, 2);
INSERT INTO active_storage_variant_records VALUES (1, 1, 'abc');
INSERT INTO versions VALUES (1, 'User', 1, 'update', '1', 'email: kavya.old@example.org'), (2, 'User', 2, 'update', '2', 'name: D Joshi');
INSERT INTO delayed_jobs VALUES (1, E'args:\n- kavya.menon@example.org', 'mailers');
