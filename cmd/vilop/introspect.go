package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/spf13/cobra"

	"github.com/vilop/vilop/internal/atomicfile"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/introspect"
)

const defaultManifestPath = "compliance.worker.yml"

type introspectFlags struct {
	db, root, manifest, out, report string
	sql                             bool
}

func newIntrospectCommand() *cobra.Command {
	var flags introspectFlags
	command := &cobra.Command{
		Use:   "introspect",
		Short: "Draft a manifest from a database, or bring one up to date",
		Long: "Reads the catalog and a small sample of each table, and writes a manifest and a report to review it by.\n" +
			"If the manifest exists, its decisions and comments are kept. Nothing is written to the database.",
		Example: "  vilop introspect --db postgres://reader@db/shop --root public.users\n  vilop introspect --db postgres://vilop_worker@db/shop --sql > grants.sql",
		Args:    cobra.NoArgs,
		RunE:    func(command *cobra.Command, _ []string) error { return flags.run(command) },
	}
	command.Flags().StringVar(&flags.db, "db", "", "`URL` of the application database: draft as a role that can read every table, and use the worker's for --sql")
	command.Flags().StringVar(&flags.root, "root", "", "the `table` with a row for each person (default: the existing manifest's)")
	command.Flags().StringVar(&flags.manifest, "manifest", defaultManifestPath, "the manifest `file`")
	command.Flags().StringVar(&flags.out, "out", "", "the manifest `file`, in place of --manifest")
	command.Flags().StringVar(&flags.report, "report", "", "the HTML `file` for the review, or \"none\" (default: beside the manifest, ending in .review.html)")
	command.Flags().BoolVar(&flags.sql, "sql", false, "also print the missing grants and indexes as SQL, and nothing else, on standard output")
	fromEnvironment(command, "db", "manifest")
	require(command, "db")
	return command
}

func (f introspectFlags) run(command *cobra.Command) error {
	f.out = cmp.Or(f.out, f.manifest)
	if f.report == "" {
		f.report = strings.TrimSuffix(f.out, filepath.Ext(f.out)) + ".review.html"
	}
	if sameFile(f.report, f.out) {
		return errors.New("the report and the manifest are the same file")
	}
	previous, err := readExisting(f.out)
	if err != nil {
		return err
	}
	pool, err := pgxpool.New(command.Context(), f.db)
	if err != nil {
		return errors.New("--db is not a PostgreSQL URL; write it as postgres://user@host/database") // the cause could repeat a password
	}
	defer pool.Close()
	result, err := introspect.Draft(command.Context(), pool, introspect.Options{Root: f.root, Previous: previous})
	if err != nil {
		return err
	}
	if !result.Unchanged {
		if err := atomicfile.Write(f.out, []byte(result.Manifest), 0o644); err != nil {
			return err
		}
	}
	if f.report != "none" {
		if err := atomicfile.Write(f.report, result.Report, 0o644); err != nil {
			return err
		}
	}
	if f.sql {
		fmt.Fprint(command.OutOrStdout(), result.Grants, result.Indexes)
		return f.summarise(command.ErrOrStderr(), result)
	}
	return f.summarise(command.OutOrStdout(), result)
}

func (f introspectFlags) summarise(out io.Writer, result *introspect.Result) error {
	m, err := manifest.Parse([]byte(result.Manifest))
	if err != nil {
		return err
	}
	for _, change := range result.Changes {
		fmt.Fprintln(out, change)
	}
	if result.Unchanged {
		fmt.Fprintf(out, "%s fits the database, and was not changed.\n", f.out)
	} else {
		fmt.Fprintf(out, "Wrote %s. Tables in the plan: %d, satellite targets: %d, ignored: %d.\n",
			f.out, len(m.Tables), len(m.SatelliteTargets), len(m.Ignored))
	}
	if f.report != "none" {
		fmt.Fprintf(out, "Review it with %s.\n", f.report)
	}
	if len(result.Unread) > 0 {
		fmt.Fprintf(out, "WARNING: this role may not read %d of the tables, such as %s, so what only their values show is missing from the draft.\n"+
			"A later grant does not redo it. Discard this draft, and run again as a role that can read them, such as a member of pg_read_all_data.\n",
			len(result.Unread), result.Unread[0])
	}
	if result.Grants != "" && !f.sql {
		fmt.Fprintln(out, "A worker could not run as this role. For its grants, run `vilop introspect --sql` as the role that it will use.")
	}
	if m.VerifyApproval(nil) != nil {
		fmt.Fprintf(out, "Open questions: %d. When they are answered: vilop approve --manifest %s --by NAME\n", len(m.Questions()), f.out)
	}
	return nil
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return filepath.Clean(a) == filepath.Clean(b) || errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

// readExisting returns nothing for a file that does not exist.
func readExisting(path string) ([]byte, error) {
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return []byte{}, nil
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular() || info.Size() > manifest.MaxBytes:
		return nil, fmt.Errorf("%s is not a manifest file, so it was left alone", path)
	}
	return os.ReadFile(path)
}

func newManifestSchemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "manifest-schema",
		Short:   "Print the manifest's JSON Schema, for editors",
		Example: "  vilop manifest-schema > manifest.schema.json",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			schema, err := manifest.JSONSchema()
			if err == nil {
				_, err = command.OutOrStdout().Write(schema)
			}
			return err
		},
	}
}
