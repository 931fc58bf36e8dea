-- Logins in one schema and profiles in another, under one uuid. The root is the profile, which points at the login.
-- root: profiles
-- erase: 00000000-0000-4000-8000-000000000001
-- gone: kavya.menon@example.org | Kavya Menon | kavya-selfie | buy milk | 198.51.100.7
-- same: SELECT * FROM todos WHERE id = 2 | SELECT * FROM auth.users WHERE email LIKE 'dev%' | SELECT id, name FROM channels
CREATE SCHEMA auth;
CREATE SCHEMA storage;
CREATE TABLE auth.users (id uuid PRIMARY KEY, email varchar(255) UNIQUE, encrypted_password varchar(255), phone text UNIQUE, raw_user_meta_data jsonb);
CREATE TABLE auth.sessions (id uuid PRIMARY KEY DEFAULT gen_random_uuid(), user_id uuid NOT NULL REFERENCES auth.users ON DELETE CASCADE, ip inet);
CREATE TABLE auth.refresh_tokens (id bigint PRIMARY KEY, token varchar(255), user_id varchar(255));
CREATE TABLE storage.objects (id bigint PRIMARY KEY, name text, owner uuid, metadata jsonb);
CREATE TABLE profiles (id uuid PRIMARY KEY REFERENCES auth.users ON DELETE CASCADE, full_name text, avatar_url text);
CREATE TABLE todos (id bigint PRIMARY KEY, user_id uuid NOT NULL REFERENCES auth.users, task text);
CREATE TABLE channels (id bigint PRIMARY KEY, name text, created_by uuid REFERENCES auth.users);
CREATE TABLE follows (follower_id uuid REFERENCES auth.users, following_id uuid REFERENCES auth.users, PRIMARY KEY (follower_id, following_id));
CREATE TABLE waitlist (id bigint PRIMARY KEY, email text NOT NULL);
INSERT INTO auth.users VALUES ('00000000-0000-4000-8000-000000000001', 'kavya.menon@example.org', 'x', NULL, '{"name": "Kavya Menon"}'),
  ('00000000-0000-4000-8000-000000000002', 'dev.joshi@example.org', 'x', NULL, '{}');
INSERT INTO profiles SELECT id, raw_user_meta_data ->> 'name' FROM auth.users;
INSERT INTO auth.sessions (user_id, ip) VALUES ('00000000-0000-4000-8000-000000000001', '198.51.100.7');
INSERT INTO auth.refresh_tokens VALUES (1, 't', '00000000-0000-4000-8000-000000000001');
INSERT INTO storage.objects VALUES (1, 'kavya-selfie.png', '00000000-0000-4000-8000-000000000001', '{}');
INSERT INTO todos VALUES (1, '00000000-0000-4000-8000-000000000001', 'buy milk'), (2, '00000000-0000-4000-8000-000000000002', 'pay rent');
INSERT INTO channels VALUES (1, 'general', '00000000-0000-4000-8000-000000000001');
INSERT INTO follows VALUES ('00000000-0000-4000-8000-000000000002', '00000000-0000-4000-8000-000000000001');
INSERT INTO waitlist VALUES (1, 'kavya.menon@example.org');
