package localpg

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
)

const (
	// VersionVariable names the environment variable that asks for one major version of PostgreSQL.
	VersionVariable = "VILOP_POSTGRES_VERSION"

	oldestMajor  = 15
	defaultMajor = 18
)

var versionPattern = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// Find returns a directory with PostgreSQL's server programs. It prefers an installed server, and otherwise downloads
// one into a cache.
func Find(ctx context.Context) (string, error) {
	want := 0
	if text := os.Getenv(VersionVariable); text != "" {
		var err error
		if want, err = strconv.Atoi(text); err != nil || want < oldestMajor {
			return "", fmt.Errorf("%s must be a major version, %d or later", VersionVariable, oldestMajor)
		}
	}
	return findMajor(ctx, want)
}

// findMajor takes 0 for any version that will do.
func findMajor(ctx context.Context, want int) (string, error) {
	for _, dir := range installedDirs() {
		if major := majorVersion(ctx, dir); major >= oldestMajor && (want == 0 || major == want) {
			return dir, nil
		}
	}
	if err := ctx.Err(); err != nil { // which is why no server ran
		return "", err
	}
	if want == 0 {
		want = defaultMajor
	}
	return install(ctx, want)
}

func installedDirs() []string {
	var dirs []string
	if path, err := exec.LookPath("initdb"); err == nil {
		if path, err = filepath.EvalSymlinks(path); err == nil {
			dirs = append(dirs, filepath.Dir(path))
		}
	}
	for _, pattern := range []string{
		"/usr/lib/postgresql/*/bin", "/usr/pgsql-*/bin", "/usr/libexec/postgresql*", "/usr/local/pgsql/bin",
		"/opt/homebrew/opt/postgresql*/bin", "/usr/local/opt/postgresql*/bin",
		"/Applications/Postgres.app/Contents/Versions/*/bin",
	} {
		matches, _ := filepath.Glob(pattern) // the patterns are well formed
		slices.Reverse(matches)
		dirs = append(dirs, matches...)
	}
	return dirs
}

// majorVersion is 0 unless dir holds a server that runs.
func majorVersion(ctx context.Context, dir string) int {
	out, err := exec.CommandContext(ctx, filepath.Join(dir, "postgres"), "--version").Output()
	match := versionPattern.FindSubmatch(out)
	if err != nil || match == nil {
		return 0
	}
	major, _ := strconv.Atoi(string(match[1])) // the pattern admits digits only
	return major
}
