// Package architecture_test holds the packages to the import rules of docs/architecture.md. Tests may cross the rules,
// to drive one plane from the other.
package architecture_test

import (
	"errors"
	"go/build"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vilop/vilop/internal/must"
)

const (
	module = "github.com/vilop/vilop/"
	root   = "../.."
)

// rule keeps the packages that match from, but not except, from reaching any that match to. Each pattern stands for
// the folders below its matches too.
type rule struct{ why, from, except, to string }

var rules = []rule{
	{why: "the control plane never touches application data", from: `controlplane`, to: `dataplane|introspect|internal/appschema`},
	{why: "the control plane holds no vault key", from: `controlplane`, to: `vault`},
	{why: "the manifest stays inside the VPC", from: `controlplane`, to: `internal/manifest`},
	{why: "the planes meet in internal/wire only", from: `dataplane`, to: `controlplane`},
	{why: "a worker goes by the approved manifest, and guesses nothing", from: `dataplane`, to: `introspect/internal`},
	{why: "drafting needs no plane, vault or ledger", from: `introspect`, to: `controlplane|dataplane|vault|ledger`},
	{why: "the vault can be opened without the rest", from: `vault`, to: `controlplane|dataplane|introspect|ledger`},
	{why: "evidence can be checked without the rest", from: `ledger`, to: `controlplane|dataplane|introspect|vault`},
	{why: "verification needs no database and no network", from: `ledger`, to: `github.com/jackc|database/sql|net`},
	{why: "what the planes share knows neither", from: `internal`, to: `controlplane|dataplane|introspect|vault|ledger`},
	{
		why: "a capability keeps its pages in a package of their own", from: `controlplane/internal`,
		except: `controlplane/internal/(console|overview|\w+/\w+pages)`, to: `controlplane/internal/console`,
	},
	{why: "the program carries no test helper", from: `cmd`, to: `testing`},
}

func TestImportsKeepToTheRules(t *testing.T) {
	imports := readImports(t)
	for _, r := range rules {
		from, except, to := under(r.from), under(r.except), under(r.to)
		bound := slices.DeleteFunc(slices.Sorted(maps.Keys(imports)), func(name string) bool { return !from(name) || except(name) })
		if len(bound) == 0 {
			t.Errorf("%s: no package matches %s", r.why, r.from)
		}
		for _, name := range bound {
			if chain := imports.chain(name, to, map[string]bool{}); chain != nil {
				t.Errorf("%s: %s", r.why, strings.Join(chain, " imports "))
			}
		}
	}
}

func under(pattern string) func(string) bool {
	return regexp.MustCompile(`^(` + pattern + `)(/|$)`).MatchString
}

// graph has what each of the module's packages imports. They are named by their folders.
type graph map[string][]string

// chain leads from a package, through the module's own, to a forbidden one. It is nil if nothing does.
func (g graph) chain(from string, forbidden func(string) bool, seen map[string]bool) []string {
	if forbidden(from) {
		return []string{from}
	}
	if seen[from] {
		return nil
	}
	seen[from] = true
	for _, next := range g[from] {
		if rest := g.chain(next, forbidden, seen); rest != nil {
			return append([]string{from}, rest...)
		}
	}
	return nil
}

// readImports reads the files itself: the test cache would not notice a change to those that `go list` read.
func readImports(t *testing.T) graph {
	everyFile := build.Default
	everyFile.UseAllFiles = true
	imports := graph{}
	must.Succeed(t, fs.WalkDir(os.DirFS(root), ".", func(folder string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || !entry.IsDir() || folder == ".":
			return err
		case strings.HasPrefix(entry.Name(), ".") || entry.Name() == "testdata":
			return fs.SkipDir
		}
		found, err := everyFile.ImportDir(filepath.Join(root, folder), 0)
		if _, empty := errors.AsType[*build.NoGoError](err); empty {
			return nil
		}
		for _, path := range found.Imports {
			imports[folder] = append(imports[folder], strings.TrimPrefix(path, module))
		}
		return err
	}))
	return imports
}
