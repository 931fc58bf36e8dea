-- A worker's role. Run this once in the application's database, as that database's owner with CREATEROLE. Roles belong
-- to the whole server, so use another name for each source on it. Give the role a password, and then add the grants
-- on the application's tables. They depend on the manifest, so draft that first, as a role that can read every table:
--
--   vilop introspect --db postgres://vilop_worker@HOST/DATABASE --sql
BEGIN;

CREATE ROLE vilop_worker LOGIN;

-- TEMPORARY is for refreshing a materialized view concurrently.
DO $$ BEGIN
    EXECUTE format('GRANT CONNECT, TEMPORARY ON DATABASE %I TO vilop_worker', current_database());
END $$;

-- The vault, the holds and the journal. No other role gets a right on it, least of all the application's.
GRANT vilop_worker TO CURRENT_USER;
CREATE SCHEMA vilop AUTHORIZATION vilop_worker;
REVOKE vilop_worker FROM CURRENT_USER;

COMMIT;
