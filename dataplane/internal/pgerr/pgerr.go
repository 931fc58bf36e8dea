// Package pgerr words the application database's errors so that they can be logged and reported.
package pgerr

import (
	"errors"
	"io"
	"net"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

// meanings are by SQLSTATE, or by its class.
var meanings = map[string]string{
	"08":    "the connection failed",
	"22":    "a value does not fit its type",
	"23":    "a constraint refused the change",
	"23502": "a NOT NULL constraint refused the change; give the column another mask",
	"23503": "a foreign key refused the change",
	"23505": "a unique constraint refused the change; give the column a mask with more room",
	"23514": "a CHECK constraint refused the change; give its columns other masks, or the link `on_erase: keep`",
	"25006": "the database is read-only",
	"27":    "a trigger changed a row that the same statement was changing",
	"28":    "the database refused the credentials",
	"3D":    "the database does not exist",
	"40P01": "a deadlock",
	"42":    "a statement, perhaps a trigger's, names something that is not there",
	"42501": "permission denied",
	"42P07": "a table already exists",
	"53":    "the database is out of disk, memory or connections",
	"55P03": "a lock was held for longer than the lock timeout",
	"57":    "the database is shutting down or starting",
	"57014": "a statement ran for longer than the statement timeout; see the index advice of `vilop check`",
	"58":    "the database server has a fault of its disk or its installation; see its log",
	"P0":    "a trigger or function raised an exception; if it forbids deletes, give the table `action: mask`",
}

// Describe is an error's text without anything from a row. PostgreSQL's own message can quote a value, as can a
// trigger's, so it is replaced by the meaning of its code and the names of the objects involved.
func Describe(err error) string {
	var pg *pgconn.PgError
	var connect *pgconn.ConnectError
	if !errors.As(err, &pg) || errors.As(err, &connect) {
		return err.Error()
	}
	text := "the database reported an error"
	for _, code := range []string{pg.Code[:min(2, len(pg.Code))], pg.Code} {
		if meaning, known := meanings[code]; known {
			text = meaning
		}
	}
	if pg.Code == "42501" && strings.HasPrefix(pg.Routine, "aclcheck_error") {
		text = pg.Message // it names the object, and the server alone wrote it
		if pg.Where != "" {
			text += ", in a trigger or function, which runs with the worker's rights; grant what it needs, as `vilop introspect --sql` shows"
		}
	}
	details := []string{"SQLSTATE " + pg.Code}
	for _, part := range [][2]string{{"table", pg.TableName}, {"column", pg.ColumnName}, {"constraint", pg.ConstraintName}} {
		if part[1] != "" && pg.Routine != "exec_stmt_raise" { // RAISE can put anything in these
			details = append(details, part[0]+" "+part[1])
		}
	}
	return strings.Replace(err.Error(), pg.Error(), text+" ("+strings.Join(details, ", ")+")", 1)
}

// Unreachable reports whether the database as a whole is away, or takes no writes.
func Unreachable(err error) bool {
	var pg *pgconn.PgError
	var connect *pgconn.ConnectError
	var network net.Error
	if errors.As(err, &pg) && !errors.As(err, &connect) {
		return slices.ContainsFunc([]string{"08", "53", "57P", "25006", "25P03"}, func(code string) bool { return strings.HasPrefix(pg.Code, code) })
	}
	return connect != nil || errors.As(err, &connect) || errors.As(err, &network) || errors.Is(err, io.ErrUnexpectedEOF) ||
		errors.Is(err, io.EOF) || errors.Is(err, pgconn.ErrConnClosed)
}

// Safe returns an error whose text is Describe's, and that errors.Is and errors.As see through.
func Safe(err error) error {
	if err == nil {
		return nil
	}
	return safe{err}
}

type safe struct{ cause error }

func (s safe) Error() string { return Describe(s.cause) }

func (s safe) Unwrap() error { return s.cause }
