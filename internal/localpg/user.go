package localpg

import (
	"errors"
	"os"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
)

// unprivilegedUser is whom the server runs as when this process is root, which PostgreSQL refuses to be. Otherwise it is nil.
func unprivilegedUser() (*syscall.Credential, error) {
	if os.Geteuid() != 0 {
		return nil, nil //nolint:nilnil // exec takes a nil credential as "the current user"
	}
	for _, name := range []string{"postgres", "nobody"} {
		account, err := user.Lookup(name)
		if err != nil {
			continue
		}
		uid, uidErr := strconv.ParseUint(account.Uid, 10, 32)
		gid, gidErr := strconv.ParseUint(account.Gid, 10, 32)
		if uidErr == nil && gidErr == nil {
			return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, nil
		}
	}
	return nil, errors.New("PostgreSQL cannot run as root, and there is no user named postgres or nobody to run it as")
}

// reachableDir creates a cluster's directory. If the server's user could not get to it, as under /root, the cluster
// goes in /var/lib/vilop, and dir becomes a link to it.
func reachableDir(dir string, owner *syscall.Credential) (string, error) {
	if existing, err := filepath.EvalSymlinks(dir); err == nil {
		return existing, nil
	}
	if err := os.MkdirAll(filepath.Dir(dir), 0o700); err != nil {
		return "", err
	}
	for parent := filepath.Dir(dir); owner != nil && parent != filepath.Dir(parent); parent = filepath.Dir(parent) {
		if info, err := os.Stat(parent); err != nil || info.Mode()&0o001 != 0 {
			continue
		}
		const clusters = "/var/lib/vilop"
		if err := errors.Join(os.MkdirAll(clusters, 0o700), os.Chmod(clusters, 0o711)); err != nil { //nolint:gosec // each cluster is closed
			return "", err
		}
		elsewhere, err := os.MkdirTemp(clusters, "postgres-")
		if err != nil {
			return "", err
		}
		return elsewhere, os.Symlink(elsewhere, dir)
	}
	return dir, os.Mkdir(dir, 0o700)
}
