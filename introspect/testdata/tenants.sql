-- Composite keys that start with the tenant, with ids that repeat across tenants. Only some links are declared.
-- root: users
-- erase: [1, 1]
-- gone: kavya.menon@example.org | Kavya Menon | fever and cough | 198.51.100.7 | prescription.pdf
-- same: SELECT * FROM leave_requests WHERE tenant_id = 2 | SELECT * FROM login_events WHERE tenant_id = 2 | SELECT * FROM tenants
-- same: SELECT tenant_id, id, user_id, reason FROM leave_requests WHERE user_id = 2 | SELECT id, name, email FROM leads
CREATE TABLE tenants (id int PRIMARY KEY, name text);
CREATE TABLE users (tenant_id int REFERENCES tenants, id int, email text NOT NULL, name text, manager_id int, PRIMARY KEY (tenant_id, id),
  UNIQUE (tenant_id, email), FOREIGN KEY (tenant_id, manager_id) REFERENCES users);
CREATE TABLE leave_requests (tenant_id int, id int, user_id int NOT NULL, approver_id int, approver_name text, reason text, PRIMARY KEY (tenant_id, id),
  FOREIGN KEY (tenant_id, user_id) REFERENCES users, FOREIGN KEY (tenant_id, approver_id) REFERENCES users);
CREATE TABLE leave_request_files (tenant_id int NOT NULL, leave_request_id int NOT NULL, file_name text);
CREATE TABLE login_events (tenant_id int NOT NULL, user_id int NOT NULL, ip inet NOT NULL, city text NOT NULL) PARTITION BY LIST (lower(city));
CREATE TABLE login_events_rest PARTITION OF login_events DEFAULT;
CREATE TABLE leads (tenant_id int NOT NULL, id int PRIMARY KEY, owner_id int, name text, email text);
CREATE TABLE counters (user_id int, hits int);
INSERT INTO tenants VALUES (1, 'Acme'), (2, 'Bharat Tools');
INSERT INTO users VALUES (1, 1, 'kavya.menon@example.org', 'Kavya Menon', NULL), (1, 2, 'dev.joshi@example.org', 'Dev Joshi', 1), (2, 1, 'tara@example.net', 'Tara Sen', NULL);
INSERT INTO leave_requests VALUES (1, 1, 1, 2, 'Dev Joshi', 'fever and cough'), (1, 2, 2, 1, 'Kavya Menon', 'a wedding'), (2, 1, 1, NULL, NULL, 'moving house');
INSERT INTO leave_request_files VALUES (1, 1, 'prescription.pdf'), (2, 1, 'lease.pdf');
INSERT INTO login_events VALUES (1, 1, '198.51.100.7', 'Pune'), (2, 1, '198.51.100.9', 'Pune');
INSERT INTO leads VALUES (1, 1, 1, 'Omar Sheikh', 'omar@example.com');
