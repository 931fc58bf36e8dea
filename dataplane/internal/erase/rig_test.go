package erase

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/internal/appschema"
	"github.com/vilop/vilop/internal/keysource"
	"github.com/vilop/vilop/internal/migrate"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/vault"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

const (
	people     = fixture.People
	peoplePlan = fixture.Subject
	shop       = fixture.People + fixture.Invoices
	shopPlan   = fixture.Subject + fixture.InvoicesEntry
)

// rig is an engine on a database of its own.
type rig struct {
	*pgtest.DB
	engine *Engine
	t      testing.TB
}

func newRig(t testing.TB, schema, manifest string) *rig {
	t.Helper()
	db := pgtest.New(t, schema)
	withoutQueue := migrate.Schema{Name: appschema.Application.Name, Files: appschema.Application.Files}
	if err := withoutQueue.Up(t.Context(), db.Pool); err != nil {
		t.Fatal(err)
	}
	v, err := vault.Create(t.Context(), vault.Config{DB: db.Pool, MasterKey: "base64:" + keysource.Generate(), HMACKey: hmacKey}, "source", nil)
	if err != nil {
		t.Fatal(err)
	}
	return &rig{DB: db, t: t, engine: &Engine{
		DB: db.Pool, Manifest: fixture.Approved(t, db, manifest), Vault: v, Journal: &journal.Journal{DB: db.Pool, Vault: v, Horizon: time.Hour},
		Limits:   Limits{LockTimeout: time.Minute, StatementTimeout: 5 * time.Minute, DrainAbove: 50_000},
		FollowUp: func(context.Context, pgx.Tx) error { return nil },
	}}
}

var hmacKey = "base64:" + keysource.Generate()

func job(subjectID string) Job {
	return Job{ID: uuid.NewString(), RequestID: uuid.NewString(), SubjectID: subjectID}
}

// erase runs one batch, and returns the results in the order of the ids.
func (r *rig) erase(ids ...string) []Result {
	var jobs []Job
	for _, id := range ids {
		jobs = append(jobs, job(id))
	}
	return r.run(jobs...)
}

func (r *rig) run(jobs ...Job) []Result {
	results := r.engine.Erase(context.Background(), jobs)
	place := func(result Result) int {
		return slices.IndexFunc(jobs, func(j Job) bool { return j.ID == result.Job.ID })
	}
	slices.SortFunc(results, func(a, b Result) int { return place(a) - place(b) })
	return results
}

// verdict is a result's outcome, or its setback.
func verdict(result Result) string {
	switch {
	case result.Setback != nil:
		return string(result.Setback.Code) + ": " + result.Setback.Reason
	case result.Erasure == nil:
		return "done before"
	}
	return string(result.Erasure.Outcome)
}

// want checks that each result's verdict starts with, or has after a "*", the wanted text.
func (r *rig) want(results []Result, verdicts ...string) {
	r.t.Helper()
	if len(results) != len(verdicts) {
		r.t.Fatalf("%d results, want %d", len(results), len(verdicts))
	}
	for i, result := range results {
		start, part, _ := strings.Cut(verdicts[i], "*")
		if got := verdict(result); !strings.HasPrefix(got, start) || !strings.Contains(got, part) {
			r.t.Errorf("subject %s: %s\nwant %s", result.Job.SubjectID, got, verdicts[i])
		}
	}
}

// gone checks that texts are nowhere in the database, in any letter case.
func (r *rig) gone(texts ...string) {
	r.t.Helper()
	for line := range strings.Lines(strings.ToLower(r.Dump())) {
		for _, text := range texts {
			if strings.Contains(line, strings.ToLower(text)) {
				r.t.Errorf("%q is still in %s", text, line)
			}
		}
	}
}

// application is the dump of everything but the worker's own tables.
func (r *rig) application() string {
	lines := slices.DeleteFunc(strings.Split(r.Dump(), "\n"), func(line string) bool { return strings.HasPrefix(line, "vilop.") })
	return strings.Join(lines, "\n")
}

// parcels prints what a subject's parcels hold.
func (r *rig) parcels(subjectID string) string {
	r.t.Helper()
	labels, err := r.engine.Vault.FindBySubject(context.Background(), subjectID)
	var text strings.Builder
	for i := 0; err == nil && i < len(labels); i++ {
		text.WriteString("[" + labels[i].Rule + "]")
		err = r.engine.Vault.Read(context.Background(), labels[i], func(contents vault.Contents) error {
			for _, table := range contents.Tables {
				for _, row := range table.Rows {
					fmt.Fprintf(&text, " %s(", strings.TrimPrefix(table.Name, "public."))
					for c, value := range row {
						if value != nil && (c == 0 || slices.Contains(table.Personal, table.Columns[c])) {
							text.WriteString(*value + ";")
						}
					}
					text.WriteString(")")
				}
			}
			return nil
		})
	}
	if err != nil {
		r.t.Fatal(err)
	}
	return text.String()
}

// awaitLockWait returns once some session waits for a lock.
func (r *rig) awaitLockWait() {
	r.t.Helper()
	pgtest.Eventually(r.t, "the erasure to wait", func() bool {
		return r.Text("SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()") != "0"
	})
}

// begin starts a transaction of the application's.
func (r *rig) begin(sql string) pgx.Tx {
	r.t.Helper()
	tx, err := r.Begin(context.Background())
	if err == nil {
		r.t.Cleanup(func() { _ = tx.Rollback(context.Background()) })
		_, err = tx.Exec(context.Background(), sql)
	}
	if err != nil {
		r.t.Fatal(err)
	}
	return tx
}

func (r *rig) inBackground(ids ...string) <-chan []Result {
	done := make(chan []Result, 1)
	go func() { done <- r.erase(ids...) }()
	return done
}
