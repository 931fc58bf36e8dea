package introspect_test

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vilop/vilop/dataplane"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/introspect"
)

var (
	update = flag.Bool("update", false, "rewrite testdata/*.decisions, to be read before it is committed")
	seeds  = flag.Int("seeds", 4, "how many random schemas to draft")
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func draft(t testing.TB, db *pgtest.DB, root, previous string) (*introspect.Result, *manifest.Manifest) {
	t.Helper()
	result, err := introspect.Draft(t.Context(), db.Pool, introspect.Options{Root: root, Previous: []byte(previous)})
	if err != nil {
		t.Fatal(err)
	}
	m, err := manifest.Parse([]byte(result.Manifest))
	if err != nil {
		t.Fatal(err)
	}
	return result, m
}

// checkRuns has the worker's compiler prove a draft, and work out the erasure of a subject by it.
func checkRuns(t *testing.T, db *pgtest.DB, m *manifest.Manifest, subject string) dataplane.Checked {
	t.Helper()
	config := dataplane.Config{DB: db.URL, Manifest: filepath.Join(t.TempDir(), "manifest.yml")}
	if err := os.WriteFile(config.Manifest, []byte(m.Text()), 0o644); err != nil {
		t.Fatal(err)
	}
	checked, err := dataplane.Check(t.Context(), config)
	if err == nil && len(checked.Drift)+len(checked.Problems) == 0 {
		_, err = dataplane.Plan(t.Context(), config, subject)
	}
	if err != nil || len(checked.Drift)+len(checked.Problems) > 0 {
		t.Errorf("the worker refuses the draft: %v %q %q\n%s", err, checked.Drift, checked.Problems, decisions(m))
	}
	return checked
}

// decisions is a manifest in short, a line for each decision. A question mark stands for an open question.
func decisions(m *manifest.Manifest) string {
	var out strings.Builder
	line := func(guess manifest.Guess, parts ...any) {
		if guess.Review != "" {
			parts = append(parts, "?")
		}
		fmt.Fprintln(&out, strings.Join(strings.Fields(strings.ReplaceAll(fmt.Sprintln(parts...), "public.", "")), " "))
	}
	masks := func(masks manifest.Masks) (text string) {
		for _, mask := range masks {
			text += fmt.Sprintf(" %s:%s/%s", mask.Column, mask.Kind, mask.Category)
		}
		return text
	}
	line(m.Subject.Guess, "subject", m.Subject.Table, m.Subject.Key)
	for _, id := range m.Subject.Identifiers {
		line(id.Guess, id.Table, "identifier", id.Column, id.Kind)
	}
	for _, rule := range m.RetentionRules {
		line(rule.Guess, "retain", rule.IfHasDataIn)
	}
	for _, table := range m.Tables {
		if table.Review != "" || table.Action != manifest.ActionDelete || table.DateColumn != "" {
			line(table.Guess, table.Table, table.Action, table.DateColumn)
		}
		for _, link := range table.Links {
			where := ""
			for _, column := range slices.Sorted(maps.Keys(link.Where)) {
				where += fmt.Sprint(column, "=", link.Where[column])
			}
			line(link.Guess, table.Table, link.Kind, strings.Join(link.Columns, ",")+link.Path.String()[1:], "->", link.References,
				strings.Join(link.ReferencedColumns, ","), where, link.OnErase, masks(link.Masks))
		}
		if len(table.Masks) > 0 {
			line(manifest.Guess{}, table.Table, "loses", masks(table.Masks))
		}
	}
	for _, target := range m.SatelliteTargets {
		line(target.Guess, target.Table, "satellite", target.Kind, target.LookupColumn+target.Path.String()[1:], target.Match, target.Identifier, masks(target.Masks))
	}
	for _, ignored := range m.Ignored {
		line(ignored.Guess, ignored.Table, ignored.Schema, "ignored")
	}
	return out.String()
}

// expect checks that each text starts a line of the decisions, or that none does if it starts with "no ".
func expect(t *testing.T, m *manifest.Manifest, lines ...string) {
	t.Helper()
	all := "\n" + decisions(m)
	var unmet []string
	for _, line := range lines {
		if text, absent := strings.CutPrefix(line, "no "); strings.Contains(all, "\n"+text) == absent {
			unmet = append(unmet, line)
		}
	}
	if len(unmet) > 0 {
		t.Errorf("want %q in:%s", unmet, all)
	}
}

// application is a schema in testdata. Its comments name the root, and list with " | " between them the texts that
// an erasure must remove and the queries whose answers it must not change.
type application struct{ name, sql string }

func applications(t *testing.T) []application {
	paths, _ := filepath.Glob("testdata/*.sql")
	var all []application
	for _, path := range paths {
		sql, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, application{strings.TrimSuffix(filepath.Base(path), ".sql"), string(sql)})
	}
	if len(all) == 0 {
		t.Fatal("no schemas in testdata")
	}
	return all
}

func (a application) says(key string) (values []string) {
	for _, match := range regexp.MustCompile(`(?m)^-- `+key+`: (.*)$`).FindAllStringSubmatch(a.sql, -1) {
		values = append(values, strings.Split(match[1], " | ")...)
	}
	return values
}

func TestDecisions(t *testing.T) {
	for _, app := range applications(t) {
		t.Run(app.name, func(t *testing.T) {
			t.Parallel()
			db := pgtest.New(t, app.sql)
			result, m := draft(t, db, app.says("root")[0], "")
			path, got := "testdata/"+app.name+".decisions", decisions(m)
			if *update {
				if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			if want, _ := os.ReadFile(path); got != string(want) {
				t.Errorf("the decisions differ from %s:\n%s", path, got)
			}
			for _, sampled := range app.says("gone") {
				if strings.Contains(result.Manifest+string(result.Report), sampled) {
					t.Errorf("the sample %q was printed", sampled)
				}
			}
			for statement := range strings.Lines(result.Indexes) {
				db.Run(statement)
			}
			for _, scan := range checkRuns(t, db, m, app.says("erase")[0]).Scans {
				if scan.Remedy != "" {
					t.Errorf("the advice lacks %s", scan.Remedy)
				}
			}
			if again, _ := draft(t, db, app.says("root")[0], ""); again.Manifest != result.Manifest {
				t.Error("a second draft differs")
			}
		})
	}
}
