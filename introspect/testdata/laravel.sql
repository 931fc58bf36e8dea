-- A Laravel application: morph columns with class names, queued jobs, and an activity log.
-- root: users
-- erase: 1
-- gone: kavya.menon@example.org | Kavya Menon | 198.51.100.7 | kavya-laptop | your parcel is late | K. Menon
-- same: SELECT * FROM notifications WHERE notifiable_id = 2 | SELECT * FROM personal_access_tokens WHERE id = 2
-- same: SELECT id, subject_id, properties FROM activity_log WHERE id = 2 | SELECT * FROM failed_jobs WHERE id = 2 | SELECT * FROM legacy_logins
CREATE TABLE users (id bigint PRIMARY KEY, name varchar(255) NOT NULL, email varchar(255) NOT NULL UNIQUE, password varchar(255) NOT NULL,
  remember_token varchar(100), current_team_id bigint);
CREATE TABLE teams (id bigint PRIMARY KEY, user_id bigint NOT NULL, name varchar(255) NOT NULL);
CREATE TABLE team_user (id bigint PRIMARY KEY, team_id bigint NOT NULL, user_id bigint NOT NULL, role varchar(255));
CREATE TABLE password_reset_tokens (email varchar(255) PRIMARY KEY, token varchar(255) NOT NULL);
CREATE TABLE sessions (id varchar(255) PRIMARY KEY, user_id bigint, ip_address varchar(45), user_agent text, payload text NOT NULL);
CREATE TABLE personal_access_tokens (id bigint PRIMARY KEY, tokenable_type varchar(255) NOT NULL, tokenable_id bigint NOT NULL,
  name varchar(255) NOT NULL, token varchar(64) NOT NULL UNIQUE);
CREATE TABLE notifications (id uuid PRIMARY KEY DEFAULT gen_random_uuid(), type varchar(255) NOT NULL, notifiable_type varchar(255) NOT NULL,
  notifiable_id bigint NOT NULL, data text NOT NULL);
CREATE TABLE model_has_roles (role_id bigint, model_type varchar(255), model_id bigint, PRIMARY KEY (role_id, model_id, model_type));
CREATE TABLE activity_log (id bigint PRIMARY KEY, description text, subject_type varchar(255), subject_id bigint, causer_type varchar(255),
  causer_id bigint, properties json);
CREATE TABLE failed_jobs (id bigint PRIMARY KEY, queue text, payload text NOT NULL);
CREATE TABLE legacy_logins (id bigint PRIMARY KEY, github_user_id bigint, document_type text, document_id text);
INSERT INTO users VALUES (1, 'Kavya Menon', 'kavya.menon@example.org', 'x', NULL, 1), (2, 'Dev Joshi', 'dev.joshi@example.org', 'x', NULL, 1);
INSERT INTO teams VALUES (1, 1, 'Design');
INSERT INTO team_user VALUES (1, 1, 2, 'editor');
INSERT INTO password_reset_tokens VALUES ('kavya.menon@example.org', 't');
INSERT INTO sessions VALUES ('s1', 1, '198.51.100.7', 'Firefox', '');
INSERT INTO personal_access_tokens VALUES (1, 'App\Models\User', 1, 'kavya-laptop', 'h1'), (2, 'App\Models\Team', 1, 'ci', 'h2');
INSERT INTO notifications (type, notifiable_type, notifiable_id, data) VALUES ('Late', 'App\Models\User', 1, 'your parcel is late'), ('Late', 'App\Models\User', 2, 'soon');
INSERT INTO activity_log VALUES (1, 'updated', 'App\Models\User', 1, 'App\Models\User', 2, '{"old": {"name": "K. Menon"}}'),
  (2, 'updated', 'App\Models\User', 2, 'App\Models\User', 1, '{"old": {"name": "D. Joshi"}}');
INSERT INTO failed_jobs VALUES (1, 'mail', '{"to": "kavya.menon@example.org"}'), (2, 'mail', '{"to": "dev.joshi@example.org"}');
INSERT INTO legacy_logins VALUES (1, 1, 'passport', '1');
