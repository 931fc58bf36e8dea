package localpg

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

// install downloads a build once: conda-forge's where micromamba can fetch it, and otherwise a repackaged one.
// Processes that race each download their own, and the first to finish wins.
func install(ctx context.Context, major int) (string, error) {
	if major != defaultMajor {
		return "", fmt.Errorf("PostgreSQL %d is not installed, and only %d can be downloaded", major, defaultMajor)
	}
	cache, err := cacheDir()
	if err != nil {
		return "", fmt.Errorf("make a cache for PostgreSQL: %w", err)
	}
	home := filepath.Join(cache, "postgresql-"+strconv.Itoa(major))
	bin := filepath.Join(home, "bin")
	var failures []error
	for _, download := range []func(ctx context.Context, home string) error{fromCondaForge, fromNPM, fromMaven} {
		if majorVersion(ctx, bin) == major || ctx.Err() != nil {
			break
		}
		failures = append(failures, download(ctx, home))
	}
	if majorVersion(ctx, bin) == major {
		return bin, nil
	}
	return "", cmp.Or(ctx.Err(), errors.Join(append([]error{fmt.Errorf(
		"PostgreSQL is not installed, and none that runs here could be downloaded to %s; install version %d or later with your package manager",
		home, oldestMajor)}, failures...)...))
}

// fromCondaForge makes home a link, because a conda environment holds its own path and cannot be moved.
func fromCondaForge(ctx context.Context, home string) error {
	prefix := home + "-" + rand.Text()
	err := run(ctx, filepath.Dir(home), "micromamba", "create", "--yes", "--quiet", "--prefix", prefix,
		"--override-channels", "--channel", "conda-forge", "postgresql="+strconv.Itoa(defaultMajor))
	if err == nil {
		err = publish(ctx, prefix, home, os.Symlink)
	}
	if err != nil {
		return errors.Join(err, os.RemoveAll(prefix))
	}
	return nil
}

// publish puts a download at home, if its server runs here.
func publish(ctx context.Context, download, home string, place func(download, home string) error) error {
	// The server may run as another user, whatever this process's umask is.
	if err := run(ctx, download, "chmod", "-R", "a+rX", "."); err != nil {
		return err
	}
	if majorVersion(ctx, filepath.Join(download, "bin")) != defaultMajor {
		return errors.New("the downloaded server does not run here")
	}
	return place(download, home)
}

func cacheDir() (string, error) {
	base := "/var/cache" // root's own cache is closed to the user that the server runs as
	if os.Geteuid() != 0 {
		var err error
		if base, err = os.UserCacheDir(); err != nil {
			return "", err
		}
	}
	dir := filepath.Join(base, "vilop")
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return "", err
	}
	return dir, os.Chmod(dir, 0o755) //nolint:gosec // it holds public programs only
}

func run(ctx context.Context, dir, program string, args ...string) error {
	command := exec.CommandContext(ctx, program, args...)
	command.Dir = dir
	if out, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w %s", program, err, lastLine(out))
	}
	return nil
}

func lastLine(out []byte) string {
	text := strings.TrimSpace(string(out))
	return text[strings.LastIndexByte(text, '\n')+1:]
}
