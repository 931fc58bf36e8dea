-- The role of a separate key database (--key-db). Run this once in that database, as its owner with CREATEROLE, and
-- give the role a password. Sources that share the database share the role, and can delete each other's keys.
BEGIN;

CREATE ROLE vilop_keys LOGIN;

DO $$ BEGIN
    EXECUTE format('REVOKE ALL ON DATABASE %I FROM PUBLIC', current_database());
    EXECUTE format('GRANT CONNECT ON DATABASE %I TO vilop_keys', current_database());
END $$;

GRANT vilop_keys TO CURRENT_USER;
CREATE SCHEMA vilop_keys AUTHORIZATION vilop_keys;
REVOKE vilop_keys FROM CURRENT_USER;

COMMIT;
