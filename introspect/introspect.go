// Package introspect drafts a manifest for a database, and the report by which it is reviewed.
package introspect

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/pgname"
	"github.com/vilop/vilop/introspect/catalog"
	"github.com/vilop/vilop/introspect/internal/decide"
	"github.com/vilop/vilop/introspect/internal/links"
	"github.com/vilop/vilop/introspect/internal/render"
	"github.com/vilop/vilop/introspect/internal/report"
	"github.com/vilop/vilop/introspect/internal/revise"
	"github.com/vilop/vilop/introspect/internal/sample"
)

// Options say what to draft.
type Options struct {
	// Root is the table with a row for each person, spelled as in SQL. It defaults to Previous's.
	Root string
	// Previous is the text of an earlier manifest, whose decisions and comments are kept.
	Previous []byte
}

// Result is a draft.
type Result struct {
	// Manifest is the text of compliance.worker.yml.
	Manifest string
	// Unchanged is set when Previous fits the database. Manifest is then its text, with any approval.
	Unchanged bool
	// Changes are the differences between Previous's fingerprint and the database, a line each.
	Changes []string
	// Unread are the tables that were drafted by their names alone, because the role may not read them.
	Unread []string
	// Report is a self-contained HTML page for the reviewer.
	Report []byte
	// Grants and Indexes are SQL for what the connected role and the tables lack, or "".
	Grants, Indexes string
}

// Draft reads the catalog and a bounded sample of each table, and writes nothing to the database.
func Draft(ctx context.Context, pool *pgxpool.Pool, options Options) (*Result, error) {
	var previous *manifest.Manifest
	if len(bytes.TrimSpace(options.Previous)) > 0 {
		var err error
		if previous, err = manifest.Parse(options.Previous); err != nil {
			return nil, fmt.Errorf("the existing manifest cannot be read, so it was left alone: %w", err)
		}
		options.Root = cmp.Or(options.Root, string(previous.Subject.Table))
	}
	conn, err := pool.Acquire(ctx)
	if err != nil {
		return nil, fmt.Errorf("connect to the database: %w", err)
	}
	defer conn.Release()
	db, err := readDatabase(ctx, conn.Conn())
	if err != nil {
		return nil, err
	}
	subject, err := findRoot(db.Catalog, options.Root)
	if err != nil {
		return nil, err
	}

	m, result := previous, &Result{}
	var changes []catalog.Change
	if previous != nil {
		if string(previous.Subject.Table) != subject.Name {
			return nil, fmt.Errorf("the existing manifest is for %s, not %s; write to another file", previous.Subject.Table, subject.Name)
		}
		changes, result.Unchanged = revise.Changes(previous, db.Catalog), revise.IsCurrent(previous, db.Catalog)
	}
	if !result.Unchanged {
		if m, err = draft(ctx, conn.Conn().PgConn(), db.Catalog, subject, previous); err != nil {
			return nil, err
		}
		result.Unread = unread(db.Catalog, previous, m)
	}
	for _, change := range changes {
		result.Changes = append(result.Changes, change.String())
	}
	result.Manifest = m.Text()
	result.Grants, result.Indexes = report.Script(report.Grants(m, db)), report.Script(report.Indexes(m, db.Catalog))
	result.Report, err = report.HTML(m, db, changes)
	return result, err
}

// unread leaves out what an earlier review has settled.
func unread(tables *catalog.Catalog, previous, now *manifest.Manifest) (names []string) {
	for _, table := range tables.Tables {
		_, drafted := now.Schema[table.Name]
		settled := previous != nil && slices.Equal(previous.Schema[table.Name], now.Schema[table.Name])
		if drafted && !settled && !table.CanSelect && table.Kind != catalog.Foreign && table.Kind != catalog.MaterializedView {
			names = append(names, table.Name)
		}
	}
	return names
}

func readDatabase(ctx context.Context, conn *pgx.Conn) (db report.Database, err error) {
	err = pgx.BeginTxFunc(ctx, conn, pgx.TxOptions{AccessMode: pgx.ReadOnly, IsoLevel: pgx.RepeatableRead}, func(tx pgx.Tx) error {
		if db.Catalog, err = catalog.Read(ctx, tx); err != nil {
			return err
		}
		return tx.QueryRow(ctx, `
			SELECT current_database()::text, ARRAY(SELECT nspname::text FROM pg_catalog.pg_namespace WHERE has_schema_privilege(oid, 'USAGE')),
			       coalesce((SELECT pg_has_role(nspowner, 'USAGE') FROM pg_catalog.pg_namespace WHERE nspname = $1),
			                has_database_privilege(current_database(), 'CREATE')),
			       (SELECT json_object_agg(oid, pg_get_userbyid(relowner)) FROM pg_catalog.pg_class WHERE relkind = 'm'),
			       ARRAY(SELECT oid FROM pg_catalog.pg_class WHERE relkind IN ('r', 'p', 'f') AND has_table_privilege(oid, 'INSERT')),
			       (SELECT json_object_agg(adrelid, names) FROM (
			            SELECT a.adrelid, array_agg(DISTINCT format('%I.%I', n.nspname, s.relname)) AS names
			            FROM pg_catalog.pg_attrdef a
			            JOIN pg_catalog.pg_depend d ON d.classid = a.tableoid AND d.objid = a.oid
			            JOIN pg_catalog.pg_class s ON s.tableoid = d.refclassid AND s.oid = d.refobjid
			            JOIN pg_catalog.pg_namespace n ON n.oid = s.relnamespace
			            WHERE CASE WHEN s.relkind = 'S' THEN NOT has_sequence_privilege(s.oid, 'USAGE, UPDATE') END
			            GROUP BY a.adrelid) denied)`,
			catalog.OwnSchema).Scan(&db.Name, &db.Usable, &db.HasHome, &db.ViewOwners, &db.Insertable, &db.DeniedSequences)
	})
	return db, err
}

// draft makes a manifest, and merges it into previous unless that is nil.
func draft(ctx context.Context, conn *pgconn.PgConn, tables *catalog.Catalog, subject *catalog.Table, previous *manifest.Manifest) (*manifest.Manifest, error) {
	reviewed := cmp.Or(previous, &manifest.Manifest{})
	inScope := slices.DeleteFunc(slices.Clone(tables.Tables), func(t *catalog.Table) bool {
		return t != subject && slices.Contains(reviewed.IgnoredSchemas(), t.Schema)
	})
	input, err := study(ctx, conn, inScope, subject)
	if err != nil {
		return nil, err
	}
	for _, entry := range reviewed.Tables {
		owned := slices.ContainsFunc(entry.Links, func(link manifest.Link) bool { return link.Kind == manifest.Owned })
		if table := tables.Table(string(entry.Table)); owned && slices.Contains(inScope, table) {
			input.Settled = append(input.Settled, table)
		}
	}
	fresh := decide.Manifest(input)
	fresh.Schema = tables.Fingerprint(reviewed.IgnoredSchemas())
	var views []string
	for _, view := range report.Refreshed(fresh, tables) {
		views = append(views, view.Name)
	}
	if fresh, err = manifest.Parse([]byte(render.Manifest(fresh, views))); err != nil {
		return nil, fmt.Errorf("the draft is not a valid manifest: %w", err)
	}
	if previous == nil {
		return fresh, nil
	}
	text, err := revise.Merge(previous, fresh, tables, render.Views(views))
	if err == nil {
		fresh, err = manifest.Parse([]byte(text))
	}
	if err != nil {
		return nil, fmt.Errorf("the existing manifest could not be revised, so it was left alone; draft into another file and compare: %w", err)
	}
	return fresh, nil
}

func findRoot(tables *catalog.Catalog, root string) (*catalog.Table, error) {
	if root == "" {
		return nil, errors.New("name the table with a row for each person, such as --root public.users")
	}
	name, err := pgname.Parse(root)
	if err != nil {
		return nil, err
	}
	switch table := tables.Table(name); {
	case table == nil:
	case table.Kind == catalog.Foreign || table.Kind == catalog.MaterializedView:
		return nil, fmt.Errorf("%s is a %s, and the root must be a table that holds its own rows", name, table.Kind)
	case len(table.Columns) == 0:
		return nil, fmt.Errorf("%s has no columns", name)
	default:
		return table, nil
	}
	bare := func(name string) string {
		return strings.TrimSuffix(strings.ToLower(strings.Trim(name[strings.LastIndexByte(name, '.')+1:], `"`)), "s")
	}
	if i := slices.IndexFunc(tables.Tables, func(t *catalog.Table) bool { return bare(t.Name) == bare(name) }); i >= 0 {
		return nil, fmt.Errorf("there is no table %s; did you mean '%s'?", name, tables.Tables[i].Name)
	}
	return nil, fmt.Errorf("there is no table %s; a view or a partition cannot be the root", name)
}

// study asks the database everything that the decisions need.
func study(ctx context.Context, conn *pgconn.PgConn, tables []*catalog.Table, subject *catalog.Table) (decide.Input, error) {
	samples, err := sample.Read(ctx, conn, tables, func(t *catalog.Table) bool { return t == subject || t.Relation == links.ContentTypes })
	if err != nil {
		return decide.Input{}, err
	}
	finder := links.NewFinder(tables, subject, samples)
	columns, overlaps := finder.Questions()
	if err := samples.Measure(ctx, conn, overlaps); err != nil {
		return decide.Input{}, err
	}
	labels, err := samples.Labels(ctx, conn, columns)
	if err != nil {
		return decide.Input{}, err
	}
	return decide.Input{Tables: tables, Subject: subject, Graph: finder.Finish(labels), Samples: samples}, nil
}
