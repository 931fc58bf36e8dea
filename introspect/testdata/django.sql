-- A Django site: prefixed tables, content types, simple-history, and a profile that holds the phone number.
-- root: auth_user
-- erase: 1
-- gone: kavya.menon@example.org | Menon | kavya_m | 9845012345 | 1990-03-09 | my first post | call me back | likes pickles
-- same: SELECT * FROM blog_postcomment WHERE id = 2 | SELECT id, name FROM blog_category | SELECT * FROM crm_callback WHERE id = 2
CREATE TABLE django_content_type (id int PRIMARY KEY, app_label varchar(100) NOT NULL, model varchar(100) NOT NULL);
CREATE TABLE auth_user (id int PRIMARY KEY, password varchar(128) NOT NULL, username varchar(150) NOT NULL UNIQUE,
  first_name varchar(150) NOT NULL, last_name varchar(150) NOT NULL, email varchar(254) NOT NULL, is_staff boolean, date_joined timestamptz);
CREATE TABLE auth_group (id int PRIMARY KEY, name varchar(150) NOT NULL UNIQUE);
CREATE TABLE auth_user_groups (id int PRIMARY KEY, user_id int NOT NULL REFERENCES auth_user, group_id int NOT NULL REFERENCES auth_group);
CREATE TABLE accounts_userprofile (id int PRIMARY KEY, user_id int NOT NULL UNIQUE REFERENCES auth_user, mobile varchar(15), dob date, bio text NOT NULL);
CREATE TABLE accounts_historicaluserprofile (history_id int PRIMARY KEY, id int NOT NULL, user_id int, mobile varchar(15), dob date, bio text,
  history_user_id int REFERENCES auth_user, history_type varchar(1));
CREATE TABLE blog_category (id int PRIMARY KEY, name varchar(50), created_by_id int REFERENCES auth_user);
CREATE TABLE blog_post (id int PRIMARY KEY, author_id int NOT NULL REFERENCES accounts_userprofile, category_id int REFERENCES blog_category,
  title varchar(200) NOT NULL, slug varchar(50) NOT NULL UNIQUE, search tsvector);
CREATE TABLE blog_postcomment (id int PRIMARY KEY, post_id int NOT NULL REFERENCES blog_post, user_id int REFERENCES auth_user,
  user_name varchar(50) NOT NULL, user_email varchar(254) NOT NULL, comment text NOT NULL);
CREATE TABLE notes_note (id int PRIMARY KEY, content_type_id int NOT NULL REFERENCES django_content_type, object_id text NOT NULL, text text);
CREATE TABLE crm_callback (id int PRIMARY KEY, phone_number varchar(20), message text);
CREATE TABLE axes_accessattempt (id int PRIMARY KEY, username varchar(255), ip_address inet);
CREATE TABLE django_session (session_key varchar(40) PRIMARY KEY, session_data text NOT NULL, expire_date timestamptz);
INSERT INTO django_content_type VALUES (4, 'auth', 'user'), (9, 'blog', 'post'), (11, 'blog', 'category');
INSERT INTO auth_user VALUES (1, 'x', 'kavya_m', 'Kavya', 'Menon', 'kavya.menon@example.org'), (2, 'x', 'devj', 'Dev', 'Joshi', 'dev.joshi@example.org');
INSERT INTO accounts_userprofile VALUES (7, 1, '+919845012345', '1990-03-09', ''), (8, 2, '+919845054321', NULL, '');
INSERT INTO accounts_historicaluserprofile VALUES (1, 7, 1, '+919845012345', '1990-03-09', '', 2, '~'), (2, 8, 2, '+919845054321', NULL, '', 1, '~');
INSERT INTO blog_category VALUES (1, 'Travel', 1);
INSERT INTO blog_post VALUES (1, 7, 1, 'my first post', 'my-first', to_tsvector('simple', 'Menon'));
INSERT INTO blog_postcomment VALUES (1, 1, NULL, 'K Menon', 'kavya.menon@example.org', 'a correction'), (2, 1, NULL, 'Guest', 'guest@example.net', 'welcome');
INSERT INTO notes_note VALUES (1, 4, '1', 'likes pickles'), (2, 11, '1', 'rename this'), (3, 9, '1', 'feature this');
INSERT INTO crm_callback VALUES (1, '098450 12345', 'call me back'), (2, '9000011111', 'a quote please');
INSERT INTO axes_accessattempt VALUES (1, 'kavya_m', '198.51.100.7');
