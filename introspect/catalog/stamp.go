package catalog

// StampQuery is a cheap query for one text value that changes whenever a catalog read by the same role could have.
// It also changes for harmless reasons, such as a new index, so a new stamp calls for Read and is not yet drift.
//
// Every DDL statement writes a catalog row, and so gives it a new xmin. Objects of users have OIDs from 16384 up.
const StampQuery = `
	WITH relations AS MATERIALIZED (
		SELECT oid, xmin FROM pg_catalog.pg_class
		WHERE oid >= 16384 AND relpersistence <> 't' AND relkind <> 't'
		  AND relnamespace IS DISTINCT FROM pg_catalog.to_regnamespace('` + OwnSchema + `')::oid)
	SELECT concat_ws(' ', count(*), sum(xmin::text::bigint), sum(oid::bigint), current_user,
	                 (SELECT rolsuper OR rolbypassrls FROM pg_catalog.pg_roles WHERE rolname = current_user))
	FROM (
		SELECT oid, xmin FROM relations
		UNION ALL SELECT attrelid, xmin FROM pg_catalog.pg_attribute
		          WHERE attrelid >= 16384 AND attnum > 0 AND attrelid IN (SELECT oid FROM relations)
		UNION ALL SELECT oid, xmin FROM pg_catalog.pg_constraint
		          WHERE oid >= 16384 AND (conrelid = 0 OR conrelid IN (SELECT oid FROM relations))
		UNION ALL SELECT indexrelid, xmin FROM pg_catalog.pg_index WHERE indexrelid IN (SELECT oid FROM relations)
		UNION ALL SELECT inhparent, xmin FROM pg_catalog.pg_inherits
		UNION ALL SELECT oid, xmin FROM pg_catalog.pg_trigger
		UNION ALL SELECT oid, xmin FROM pg_catalog.pg_policy
		UNION ALL SELECT oid, xmin FROM pg_catalog.pg_rewrite WHERE oid >= 16384
		UNION ALL SELECT oid, xmin FROM pg_catalog.pg_proc WHERE oid >= 16384
		UNION ALL SELECT oid, xmin FROM pg_catalog.pg_type WHERE oid >= 16384 AND typtype IN ('d', 'e')
		UNION ALL SELECT oid, xmin FROM pg_catalog.pg_namespace WHERE nspname !~ '^pg_'
		UNION ALL SELECT roleid, xmin FROM pg_catalog.pg_auth_members
	) written`
