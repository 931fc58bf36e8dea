-- Buyers, sellers and couriers are all users.
-- root: users
-- erase: 1
-- gone: kavya.menon@example.org | Kavya Menon | 9845012345 | 22 Residency Road | knitted by me | kavya@okaxis | slow to ship
-- same: SELECT id, buyer_id, total, ship_to FROM orders WHERE buyer_id = 2 | SELECT * FROM order_items WHERE order_id = 2 | SELECT * FROM reviews WHERE id = 2
-- same: SELECT id, seller_id, amount FROM payouts | SELECT * FROM coupons | SELECT id, order_id FROM deliveries WHERE order_id = 2 | SELECT * FROM addresses WHERE id > 1
CREATE TABLE users (id int PRIMARY KEY, email text NOT NULL UNIQUE, full_name text, mobile varchar(16) UNIQUE, CHECK (mobile IS NOT NULL OR full_name IS NOT NULL));
CREATE TABLE addresses (id int PRIMARY KEY, user_id int REFERENCES users, line1 text NOT NULL, pincode int, lat numeric(9,6));
CREATE TABLE warehouses (id int PRIMARY KEY, name text, phone text, manager_email text, manager_name text, address_id int REFERENCES addresses);
CREATE TABLE sellers (id int PRIMARY KEY, user_id int NOT NULL UNIQUE REFERENCES users, shop_name text, gstin char(15), settle_to text);
CREATE TABLE products (id int PRIMARY KEY, seller_id int NOT NULL REFERENCES sellers, name text NOT NULL, description text, sku text, approved_by int REFERENCES users);
CREATE TABLE product_images (id int PRIMARY KEY, product_id int NOT NULL REFERENCES products, url text);
CREATE TABLE coupons (id int PRIMARY KEY, code text, created_by int NOT NULL REFERENCES users);
CREATE TABLE orders (id int PRIMARY KEY, buyer_id int NOT NULL REFERENCES users, seller_id int REFERENCES sellers, coupon_id int REFERENCES coupons,
  billing_address_id int REFERENCES addresses, total numeric, ship_to text, gift_recipient_name text, gift_recipient_phone text);
CREATE TABLE order_items (id int PRIMARY KEY, product_id int NOT NULL REFERENCES products, order_id int NOT NULL REFERENCES orders, product_name text);
CREATE TABLE deliveries (id int PRIMARY KEY, order_id int NOT NULL REFERENCES orders, courier_id int REFERENCES users, courier_phone text, proof bytea);
CREATE TABLE reviews (id int PRIMARY KEY, reviewer_id int NOT NULL REFERENCES users, seller_id int NOT NULL REFERENCES sellers, body text);
CREATE TABLE payouts (id int PRIMARY KEY, seller_id int NOT NULL REFERENCES sellers, amount numeric, utr text, paid_on date DEFAULT current_date);
INSERT INTO users VALUES (1, 'kavya.menon@example.org', 'Kavya Menon', '+919845012345'), (2, 'dev.joshi@example.org', 'Dev Joshi', '+919845054321');
INSERT INTO addresses VALUES (1, NULL, '22 Residency Road', 560025, 12.97), (2, NULL, 'Plot 4, MIDC', 411018, 18.6), (3, 2, '5 Mall Road', 171001, 31.1);
INSERT INTO warehouses VALUES (1, 'Pune', '02027470000', 'kavya.menon@example.org', 'Kavya Menon', 2);
INSERT INTO sellers VALUES (10, 1, 'Woolly', '27AAPFU0939F1ZV', 'kavya@okaxis'), (20, 2, 'Brass', NULL, 'dev@ybl');
INSERT INTO products VALUES (1, 10, 'Scarf', 'knitted by me', 'SC-1', 2), (2, 20, 'Lamp', 'hand cast', 'LA-1', 1);
INSERT INTO coupons VALUES (1, 'DIWALI', 1);
INSERT INTO orders VALUES (1, 1, 20, 1, 1, 900, '22 Residency Road', NULL, NULL), (2, 2, 10, 1, NULL, 400, '5 Mall Road', 'Kavya Menon', '98450 12345'),
    (3, 1, 20, NULL, 3, 10, NULL, NULL, NULL);
INSERT INTO order_items VALUES (1, 2, 1, 'Lamp'), (2, 1, 2, 'Scarf');
INSERT INTO deliveries VALUES (1, 2, 1, '9845012345', NULL);
INSERT INTO reviews VALUES (1, 1, 20, 'slow to ship'), (2, 2, 10, 'warm');
INSERT INTO payouts VALUES (1, 10, 360, 'AXIS0001');
