package dataplane

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/vilop/vilop/internal/appschema"
	"github.com/vilop/vilop/internal/keysource"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/internal/migrate"
	"github.com/vilop/vilop/vault"
)

// Severity grades a diagnosis.
type Severity string

// The severities.
const (
	Healthy Severity = "ok"
	Warning Severity = "warn"
	Failure Severity = "FAIL" // a worker would not work, or evidence or a parcel is lost
)

// Diagnosis is the result of one check.
type Diagnosis struct {
	Severity      Severity
	Check, Detail string
}

const (
	// largestSkew is the difference between two clocks that is worth a warning.
	largestSkew = 30 * time.Second
	// smallTable is the number of rows below which a missing index does not matter.
	smallTable = 10_000
)

type doctor struct {
	*site
	found []Diagnosis
}

func (d *doctor) say(severity Severity, check, format string, args ...any) {
	d.found = append(d.found, Diagnosis{severity, check, fmt.Sprintf(format, args...)})
}

// passes records a failure, if there is one.
func (d *doctor) passes(check string, err error) bool {
	if err != nil {
		d.say(Failure, check, "%s", strings.Join(strings.Fields(describe(err)), " "))
	}
	return err == nil
}

// Doctor checks a worker's full configuration: connections, grants, keys, indexes and clocks. It changes nothing.
func Doctor(ctx context.Context, config Config) ([]Diagnosis, error) {
	return atSite(ctx, config, func(s *site) ([]Diagnosis, error) {
		d := &doctor{site: s}
		app := d.database(ctx, "application database", s.db, appschema.Application)
		if app == nil {
			return d.found, nil
		}
		d.backups(ctx, app)
		d.manifest(ctx)
		v := d.keys(ctx)
		d.controlPlane(ctx, v, app.skew)
		if v != nil {
			d.parcels(ctx, v)
			d.backlog(ctx)
		}
		d.mailServer(ctx)
		if m, _ := d.approvedManifest(); m != nil { // its faults have been reported
			d.found = append(d.found, checkSteps(ctx, m, nil)...)
		}
		return d.found, nil
	})
}

// server is what tells one PostgreSQL server from another, and its clock less this machine's.
type server struct {
	started time.Time
	skew    time.Duration
}

func (d *doctor) database(ctx context.Context, check string, db *pgxpool.Pool, schema migrate.Schema) *server {
	var found server
	var version, role string
	var superuser, standby, durable, mayCreate bool
	var now time.Time
	err := db.QueryRow(ctx, `
		SELECT split_part(current_setting('server_version'), ' ', 1), current_user::text, current_setting('is_superuser')::bool,
		       pg_is_in_recovery(), current_setting('fsync')::bool, pg_postmaster_start_time(), clock_timestamp(),
		       coalesce((SELECT has_schema_privilege(oid, 'CREATE') FROM pg_catalog.pg_namespace WHERE nspname = $1),
		                has_database_privilege(current_database(), 'CREATE'))`, schema.Name).
		Scan(&version, &role, &superuser, &standby, &durable, &found.started, &now, &mayCreate)
	if found.skew = time.Until(now); !d.passes(check, err) {
		return nil
	}
	d.say(Healthy, check, "PostgreSQL %s, as %s", version, role)
	if standby {
		d.say(Failure, check, "it is a read-only standby; use the primary")
	}
	if superuser {
		d.say(Warning, check, "the role is a superuser, which Vilop never needs")
	}
	if !durable {
		d.say(Warning, check, "fsync is off, so a crash could lose what a receipt says was done")
	}
	switch err := schema.Check(ctx, db); {
	case errors.Is(err, migrate.ErrBehind) && mayCreate:
		d.say(Healthy, check, "a worker will create or update the schema %s", schema.Name)
	case errors.Is(err, migrate.ErrBehind):
		d.say(Failure, check, "the role cannot create its tables; run CREATE SCHEMA %s AUTHORIZATION %s", schema.Name, role)
	default:
		d.passes(check, err)
	}
	return &found
}

func (d *doctor) backups(ctx context.Context, app *server) {
	const check, undone = "backups", "so a restored backup can open a parcel that has been shredded"
	if d.keyDB == nil {
		d.say(Warning, check, "the keys share a backup with the data, %s; use --key-db", undone)
		return
	}
	switch keys := d.database(ctx, "key database", d.keyDB, appschema.Keys); {
	case keys == nil:
	case keys.started.Equal(app.started):
		d.say(Warning, check, "the key database is on the application's server, so the keys share its physical backups and WAL, %s", undone)
	default:
		d.say(Healthy, check, "the keys are on a server of their own; a shred is final when that server's backups have expired")
	}
}

func (d *doctor) manifest(ctx context.Context) {
	checked, err := d.check(ctx)
	if !d.passes("manifest", err) {
		return
	}
	if checked.Unapproved != "" {
		d.say(Failure, "manifest", "%s", checked.Unapproved)
	}
	for _, change := range checked.Drift {
		d.say(Failure, "drift", "%s", change)
	}
	for _, problem := range checked.Problems {
		d.say(Failure, "grants and plan", "%s", problem)
	}
	if checked.Statements == 0 {
		return
	}
	d.say(Healthy, "grants and plan", "%d statements prepare and %d masks fit, on %d tables", checked.Statements, checked.Masks, checked.Tables)
	large := 0
	for _, scan := range checked.Scans {
		if scan.Rows >= smallTable {
			large++
			d.say(Warning, "indexes", "each batch reads all of %s (about %d rows). %s", scan.Table, scan.Rows, scan.Remedy)
		}
	}
	if large == 0 {
		d.say(Healthy, "indexes", "no table of %d rows or more is read in full", smallTable)
	}
}

func (d *doctor) keys(ctx context.Context) *vault.Vault {
	names := "the master key (" + keysource.Describe(d.MasterKey) + ") and the HMAC key (" + keysource.Describe(d.HMACKey) + ")"
	v, err := vault.Open(ctx, d.vaultConfig())
	if errors.Is(err, vault.ErrNotCreated) {
		if d.passes("keys", vault.TryKeys(ctx, d.vaultConfig())) {
			d.say(Healthy, "keys", "%s work; there is no vault yet", names)
		}
	} else if d.passes("keys", err) {
		d.say(Healthy, "keys", "%s open the vault", names)
	}
	if d.MasterKey == d.HMACKey {
		d.say(Warning, "keys", "the HMAC key is the master key, so whoever computes blind indexes can open the vault")
	}
	return v
}

func (d *doctor) parcels(ctx context.Context, v *vault.Vault) {
	switch keyless, err := v.CountKeyless(ctx); {
	case !d.passes("parcels", err):
	case keyless > 0:
		d.say(Failure, "parcels", "%d cannot be opened, because their keys are missing or damaged; restore the keys from a backup", keyless)
	default:
		d.say(Healthy, "parcels", "each that is still to be kept has its key")
	}
}

func (d *doctor) controlPlane(ctx context.Context, v *vault.Vault, databaseSkew time.Duration) {
	const check = "control plane"
	d.clock("this machine", databaseSkew)
	c, err := d.client()
	if !d.passes(check, err) {
		return
	}
	defer c.Close()
	session, err := c.Session(ctx)
	switch {
	case !d.passes(check, err):
		return
	case v != nil && v.SourceID() != session.SourceID:
		d.say(Failure, check, "the credential is for source %s, and the database's vault belongs to another", session.SourceName)
	case v == nil && session.State.Head != nil:
		d.say(Failure, check, "source %s has receipts that this database does not; if it was restored, run `vilop replay`", session.SourceName)
	case v == nil || d.passes(check, d.checkHead(ctx, session.State.Head)):
		d.say(Healthy, check, "tenant %s, source %s", session.Tenant, session.SourceName)
	}
	if now, err := c.Clock(ctx); err == nil {
		d.clock("the control plane", databaseSkew-time.Until(now))
	}
}

func (d *doctor) clock(other string, skew time.Duration) {
	if skew.Abs() > largestSkew {
		d.say(Warning, "clocks", "the database and %s differ by %s; deadlines and shreds go by the database", other, skew.Abs().Round(time.Second))
	} else {
		d.say(Healthy, "clocks", "the database and %s agree within %s", other, largestSkew)
	}
}

func (d *doctor) backlog(ctx context.Context) {
	b, err := d.readBacklog(ctx, math.MaxInt)
	if !d.passes("backlog", err) {
		return
	}
	severity := Healthy
	if b.shreds+b.cleanups+b.receipts > 0 {
		severity = Warning
	}
	d.say(severity, "backlog", "%d overdue shreds, %d cleanups waiting, %d receipts not accepted", b.shreds, b.cleanups, b.receipts)
	if b.steps+b.lateSteps > 0 {
		d.say(Warning, "backlog", "%d steps are failing and %d are late; see `vilop step list`", b.steps, b.lateSteps)
	}
	if b.alarm != "" {
		d.say(Failure, "ledger", "%s", b.alarm)
	}
}

func (d *doctor) mailServer(ctx context.Context) {
	if d.Mail == "" {
		d.say(Warning, "mail", "there is no mail server, so no code, package or notice is mailed, and nobody is erased for inactivity")
		return
	}
	sender, err := mail.Open(d.Mail, d.MailFrom)
	if !d.passes("mail", err) {
		return
	}
	switch tried, err := mail.Probe(ctx, sender); {
	case err != nil: // erasures go on without mail
		d.say(Warning, "mail", "no mail can be sent: %v", err)
	case tried:
		d.say(Healthy, "mail", "the server accepts the sender; nothing was sent")
	default:
		d.say(Healthy, "mail", "mail is written to a folder, and reaches nobody")
	}
}
