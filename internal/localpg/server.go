// Package localpg runs a private PostgreSQL server on loopback, for the demo, `vilop dev` and the tests.
package localpg

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/internal/child"
)

// Superuser is the role that owns the cluster. Every role shares one generated password.
const Superuser = "postgres"

const startTimeout = 2 * time.Minute

// Options say where a server lives.
type Options struct {
	// Dir keeps the cluster between runs. If it is empty, the cluster is temporary and Close removes it.
	Dir string
	// Durable leaves fsync on.
	Durable bool
}

// Server is a running cluster.
type Server struct {
	options   Options
	temporary bool
	bin       string
	port      uint16
	password  string
	owner     *syscall.Credential
	process   *os.Process
	exited    chan struct{}
}

// Start creates the cluster if need be, and returns once it takes connections.
func Start(ctx context.Context, options Options) (*Server, error) {
	s := &Server{options: options, temporary: options.Dir == ""}
	var err error
	if major := s.readNumber("data/PG_VERSION"); !s.temporary && major > 0 {
		s.bin, err = findMajor(ctx, major) // no other version can start the cluster
	} else {
		s.bin, err = Find(ctx)
	}
	if err != nil {
		return nil, err
	}
	if s.owner, err = unprivilegedUser(); err != nil {
		return nil, err
	}
	if s.port, err = FreePort(); err != nil {
		return nil, err
	}
	if s.temporary {
		s.options.Dir, err = os.MkdirTemp("", "vilop-postgres-")
	} else if s.options.Dir, err = filepath.Abs(options.Dir); err == nil {
		s.options.Dir, err = reachableDir(s.options.Dir, s.owner)
	}
	if err != nil {
		return nil, err
	}
	if err = s.initialise(ctx); err == nil {
		s.awaitPredecessor(ctx)
		err = s.Resume(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// URL is the address of a database for a role.
func (s *Server) URL(role, database string) string {
	return fmt.Sprintf("postgres://%s:%s@127.0.0.1:%d/%s?sslmode=disable", role, s.password, s.port, database)
}

// Program is the path of one of the installation's programs. A repackaged installation has no client programs.
func (s *Server) Program(name string) string { return filepath.Join(s.bin, name) }

// EnsureRole creates an ordinary role that can log in, unless it exists.
func (s *Server) EnsureRole(ctx context.Context, role string) error {
	return s.ensure(ctx, "SELECT FROM pg_roles WHERE rolname = $1", role,
		fmt.Sprintf("CREATE ROLE %s LOGIN PASSWORD '%s'", pgx.Identifier{role}.Sanitize(), s.password))
}

// EnsureDatabase creates a database and the ordinary role that owns it, unless they exist, and returns its URL.
func (s *Server) EnsureDatabase(ctx context.Context, owner, name string) (string, error) {
	if err := s.EnsureRole(ctx, owner); err != nil {
		return "", err
	}
	return s.URL(owner, name), s.ensure(ctx, "SELECT FROM pg_database WHERE datname = $1", name,
		fmt.Sprintf("CREATE DATABASE %s OWNER %s", pgx.Identifier{name}.Sanitize(), pgx.Identifier{owner}.Sanitize()))
}

func (s *Server) ensure(ctx context.Context, lookup, name, create string) error {
	conn, err := pgx.Connect(ctx, s.URL(Superuser, "postgres"))
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	if found, err := conn.Exec(ctx, lookup, name); err != nil || found.RowsAffected() > 0 {
		return err
	}
	_, err = conn.Exec(ctx, create)
	return err
}

func (s *Server) path(name string) string { return filepath.Join(s.options.Dir, name) }

// readNumber is the number on a file's first line, or 0.
func (s *Server) readNumber(name string) int {
	content, _ := os.ReadFile(s.path(name))
	line, _, _ := strings.Cut(string(content), "\n")
	number, _ := strconv.Atoi(line)
	return number
}

// awaitPredecessor gives the server of a process that was just killed the time to shut down.
func (s *Server) awaitPredecessor(ctx context.Context) {
	for deadline := time.Now().Add(20 * time.Second); time.Now().Before(deadline) && ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
		if pid := s.readNumber("data/postmaster.pid"); pid <= 0 || syscall.Kill(pid, 0) != nil {
			return
		}
	}
}

func (s *Server) initialise(ctx context.Context) error {
	if _, err := os.Stat(s.path("data/PG_VERSION")); err == nil {
		password, err := os.ReadFile(s.path("password"))
		s.password = string(password)
		return err
	}
	s.password = rand.Text()
	if err := os.WriteFile(s.path("password"), []byte(s.password), 0o600); err != nil {
		return err
	}
	if s.owner != nil {
		for _, path := range []string{s.options.Dir, s.path("password")} {
			if err := os.Chown(path, int(s.owner.Uid), int(s.owner.Gid)); err != nil {
				return err
			}
		}
	}
	// The cluster gets its name only when it is whole, so a start that was killed leaves nothing in the next one's way.
	_ = os.RemoveAll(s.path("unfinished")) // the initdb of that start may still be writing there
	fresh := s.path("unfinished/" + rand.Text())
	args := []string{"-D", fresh, "-U", Superuser, "-A", "password", "--pwfile", s.path("password"), "-E", "UTF8", "--locale=C"}
	if !s.options.Durable {
		args = append(args, "--no-sync")
	}
	initdb := s.command(ctx, "initdb", args...)
	initdb.Cancel = func() error { return syscall.Kill(-initdb.Process.Pid, syscall.SIGKILL) } // with the server that it runs
	if out, err := initdb.CombinedOutput(); err != nil {
		return cmp.Or(ctx.Err(), fmt.Errorf("create a PostgreSQL cluster in %s: %w %s", s.options.Dir, err, lastLine(out)))
	}
	return os.Rename(fresh, s.path("data"))
}

func (s *Server) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, s.Program(program), args...)
	command.Dir = "/"
	// In a process group of its own, the server does not get the terminal's Ctrl-C before its clients have finished.
	command.SysProcAttr = &syscall.SysProcAttr{Credential: s.owner, Setpgid: true}
	return command
}

// Resume starts the server again after Crash, on the same port.
func (s *Server) Resume(ctx context.Context) error {
	log, err := os.OpenFile(s.path("log"), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	defer log.Close()
	command := s.command(context.WithoutCancel(ctx), "postgres", "-D", s.path("data"), "-p", strconv.Itoa(int(s.port)),
		"-c", "listen_addresses=127.0.0.1", "-c", "unix_socket_directories=", "-c", "max_connections=300",
		"-c", "fsync="+strconv.FormatBool(s.options.Durable))
	command.Stdout, command.Stderr = log, log
	exited, err := child.Start(command, syscall.SIGINT)
	if err != nil {
		return fmt.Errorf("start PostgreSQL: %w", err)
	}
	s.process, s.exited = command.Process, exited
	return s.awaitReady(ctx)
}

func (s *Server) awaitReady(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	for {
		conn, err := pgx.Connect(ctx, s.URL(Superuser, "postgres"))
		if err == nil {
			return conn.Close(ctx)
		}
		select {
		case <-s.exited:
			log, _ := os.ReadFile(s.path("log")) // an unreadable log leaves the message shorter
			return fmt.Errorf("PostgreSQL stopped while starting: %s", lastLine(log))
		case <-ctx.Done():
			return fmt.Errorf("PostgreSQL did not start: %w", err)
		case <-time.After(20 * time.Millisecond):
		}
	}
}

// Crash stops the server without a checkpoint, so that Resume goes through recovery.
func (s *Server) Crash() { s.stop(syscall.SIGQUIT) }

// Close stops the server, and removes a temporary cluster.
func (s *Server) Close() error {
	if !s.temporary {
		s.stop(syscall.SIGINT)
		return nil
	}
	s.Crash()
	return os.RemoveAll(s.options.Dir)
}

func (s *Server) stop(signal syscall.Signal) {
	if s.process != nil {
		_ = s.process.Signal(signal) // fails only if it has already ended
		<-s.exited
		s.process = nil
	}
}

// FreePort is one that nothing listens on at 127.0.0.1.
func FreePort() (uint16, error) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return 0, fmt.Errorf("find a free port: %w", err)
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).AddrPort().Port(), nil
}
