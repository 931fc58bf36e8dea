-- The control plane's roles. Run this once in its own, empty database, as that database's owner with CREATEROLE.
-- Give both roles a password, and then run, now and at every upgrade:
--
--   vilop migrate --control-db postgres://vilop_owner@HOST/DATABASE --service-role vilop_service
BEGIN;

CREATE ROLE vilop_owner LOGIN;   -- owns the tables; only `vilop migrate` uses it
CREATE ROLE vilop_service LOGIN; -- `vilop serve` and the administrative commands; it cannot change evidence

DO $$ BEGIN
    EXECUTE format('REVOKE ALL ON DATABASE %I FROM PUBLIC', current_database());
    EXECUTE format('GRANT CONNECT ON DATABASE %I TO vilop_owner, vilop_service', current_database());
END $$;

-- Short of being a superuser, one must be a member of a role to give it a schema.
GRANT vilop_owner TO CURRENT_USER;
CREATE SCHEMA control AUTHORIZATION vilop_owner;
REVOKE vilop_owner FROM CURRENT_USER;

COMMIT;
