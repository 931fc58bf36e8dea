package erase

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

// applicant is a job on its way through the checks. Once it has a result, it goes no further.
type applicant struct {
	subject
	row      []string // of the subject's table; nil if there is none
	eligible bool
	active   string
	drained  map[string]int64
	result   *Result
}

func (a *applicant) turnAway(setback *Setback) { a.result = &Result{Job: a.job, Setback: setback} }

// waiting lists the applicants that have a row and no result.
func waiting(applicants []*applicant) []*applicant {
	return slices.DeleteFunc(slices.Clone(applicants), func(a *applicant) bool { return a.result != nil || a.row == nil })
}

// admit locks the subjects' rows and then checks the journal, holds and guards. Those who pass become the run's
// subjects; those with neither a row nor a result were not found.
func (r *run) admit(ctx context.Context, jobs []Job) ([]*applicant, error) {
	applicants := make([]*applicant, len(jobs))
	for i, job := range jobs {
		applicants[i] = &applicant{subject: subject{job: job, id: job.SubjectID, erasedAt: r.now}}
	}
	for _, check := range []func(context.Context, []*applicant) error{
		r.resolve, r.locate, r.checkJournal, r.checkReplays, r.checkHolds, r.checkEligible, r.loadDrains, r.checkRate,
	} {
		if err := check(ctx, applicants); err != nil {
			return nil, err
		}
	}
	return applicants, r.enter(waiting(applicants))
}

// enter makes applicants the run's subjects.
func (r *run) enter(applicants []*applicant) (err error) {
	for _, a := range applicants {
		r.addSubject(&a.subject)
	}
	for _, a := range applicants {
		if a.row != nil && err == nil {
			a.root, err = r.add(r.tables[r.plan.Subject.ID], a.number, a.row, 0)
		}
	}
	return err
}

// resolve finds the ids of the subjects who were named by an identifier.
func (r *run) resolve(ctx context.Context, applicants []*applicant) error {
	named := func(a *applicant) []identifier.Value {
		return slices.DeleteFunc([]identifier.Value{
			{Kind: identifier.Email, Normal: identifier.Email.Normal(a.job.Identifiers.Email)},
			{Kind: identifier.Phone, Normal: identifier.Phone.Normal(a.job.Identifiers.Phone)},
		}, func(value identifier.Value) bool { return value.Normal == "" || !storable(value.Normal) })
	}
	var values []identifier.Value
	for _, a := range applicants {
		values = append(values, named(a)...)
	}
	holders := map[identifier.Value][]string{}
	err := r.eachHolder(ctx, values, false, func(value identifier.Value, _ *plan.Table, subjectID string, _ []string) {
		holders[value] = append(holders[value], subjectID)
	})
	for _, a := range applicants {
		var ids []string
		searchable := false
		for _, value := range named(a) {
			ids = append(ids, holders[value]...)
			searchable = searchable || slices.ContainsFunc(r.plan.Identifiers, func(id *plan.Identifier) bool { return id.Kind == value.Kind })
		}
		slices.Sort(ids)
		switch ids = slices.Compact(ids); {
		case len(named(a)) > 0 && !searchable:
			a.turnAway(refuse("the manifest has no identifier of that kind under `subject.identifiers`; send her subject_id"))
		case len(ids) > 1 || slices.Contains(ids, cell.Null):
			a.turnAway(&Setback{Code: wire.SetbackAmbiguous, Reason: "the identifiers are ambiguous: they do not lead to exactly one subject; send her subject_id"})
		case len(ids) == 1:
			a.id = ids[0]
		}
	}
	return err
}

func storable(text string) bool { return utf8.ValidString(text) && !strings.ContainsRune(text, 0) }

// splitID returns the values of a subject id's fields, or nil if it cannot be of their types.
func splitID(id string, fields []plan.Field) []string {
	values := []string{id}
	if len(fields) > 1 {
		var parts []jsontext.Value
		if json.Unmarshal([]byte(id), &parts) != nil || len(parts) != len(fields) {
			return nil
		}
		values = make([]string, len(parts))
		for i, part := range parts {
			if json.Unmarshal(part, &values[i]) != nil {
				values[i] = string(part) // a number
			}
		}
	}
	for i, value := range values {
		bits := map[string]int{"smallint": 16, "integer": 32, "bigint": 64}[fields[i].Type]
		if _, err := strconv.ParseInt(value, 10, bits); value == "" || !storable(value) || bits > 0 && err != nil ||
			fields[i].Type == "uuid" && uuid.Validate(value) != nil {
			return nil
		}
	}
	return values
}

// locate locks and describes the applicants' rows.
func (r *run) locate(ctx context.Context, applicants []*applicant) error {
	root := r.plan.Subject
	var ids cell.Columns
	var sought []*applicant
	for _, a := range applicants {
		if values := splitID(a.id, root.IDFields); values != nil && a.result == nil {
			ids.Add(values...)
			sought = append(sought, a)
		}
	}
	if len(sought) == 0 {
		return nil
	}
	err := r.query(ctx, root.Table, root.Find.SQL(r.lock), ids.Args(len(ids)), func(i int, row []string) error {
		oid, err := strconv.ParseUint(row[0], 10, 32)
		switch a, home := sought[i], r.plan.Catalog.TableOf(uint32(oid)); {
		case err != nil:
			return err
		case a.row != nil:
			a.turnAway(&Setback{Code: wire.SetbackAmbiguous, Reason: "more than one row of " + root.Name + " has this id; make `subject.key` a unique key"})
		case home != nil && home != root.Table.Table:
			a.turnAway(refuse("her row is in %s, which inherits from %s and adds columns; erase such people by a manifest with that table as its subject",
				home.Name, root.Name))
		}
		sought[i].row = slices.Clone(row[1:])
		return nil
	})
	if strings.HasPrefix(sqlState(err), "22") {
		return errNotAnID
	}
	found := waiting(sought)
	if err != nil || len(found) == 0 {
		return err
	}
	return r.query(ctx, root.Table, root.Describe, r.rootKeys(found), func(i int, row []string) error {
		a := found[i]
		a.id, a.eligible, a.active, a.name = row[0], row[2] == "t", row[3], row[5]
		if a.person, err = uuid.Parse(row[1]); err == nil {
			a.repeat = true
		} else {
			a.person, _ = uuid.Parse(a.job.ID) // a preview has no id, and needs none
		}
		if created, err := strconv.ParseInt(row[4], 10, 64); err == nil {
			a.created = &created
		}
		if r.engine != nil {
			a.ref = r.engine.Vault.SubjectRef(a.id)
		}
		return nil
	})
}

func (r *run) rootKeys(applicants []*applicant) []any {
	var keys cell.Columns
	for _, a := range applicants {
		keys.Add(a.row[:r.plan.Subject.KeyWidth]...)
	}
	return keys.Args(r.plan.Subject.KeyWidth)
}

func (r *run) checkJournal(ctx context.Context, applicants []*applicant) error {
	var ids []string
	for _, a := range applicants {
		if ids = append(ids, a.job.ID); a.job.Head != nil && ids[0] != a.job.Head.ReceiptID {
			ids = slices.Insert(ids, 0, a.job.Head.ReceiptID)
		}
	}
	done, err := journal.Find(ctx, r.tx, ids)
	if err != nil {
		return err
	}
	for _, a := range applicants {
		if head := a.job.Head; head != nil && done[head.ReceiptID].Signed.Signature == nil {
			return ErrRestored
		}
		if envelope, found := done[a.job.ID]; found {
			a.result = &Result{Job: a.job, Envelope: &envelope}
		}
	}
	return nil
}

// guarded lists the waiting applicants whom holds and guards apply to. A replay repeats what has passed them already.
func guarded(applicants []*applicant) []*applicant {
	return slices.DeleteFunc(waiting(applicants), func(a *applicant) bool { return a.job.Replay != nil })
}

func refs(applicants []*applicant) [][]byte {
	var all [][]byte
	for _, a := range applicants {
		all = append(all, a.ref)
	}
	return all
}

func (r *run) checkHolds(ctx context.Context, applicants []*applicant) error {
	applicants = guarded(applicants)
	held, err := vault.Held(ctx, r.tx, refs(applicants))
	for i := range held {
		if held[i] {
			// A release has the task offered again at once, unless it overtakes this setback.
			applicants[i].turnAway(&Setback{Code: wire.SetbackHeld, Reason: "the subject is under a legal hold", RetryAfter: 5 * time.Minute})
		}
	}
	return err
}

func (r *run) checkEligible(_ context.Context, applicants []*applicant) error {
	for _, a := range applicants {
		switch since := a.job.InactiveSince; {
		case a.result != nil || a.job.Replay != nil:
		case !since.IsZero():
			if a.row == nil || a.repeat || a.active != strconv.FormatInt(since.UnixMicro(), 10) {
				a.turnAway(&Setback{Code: wire.SetbackIneligible, Reason: "she has been active, or erased, since the warning"})
			}
		case a.row != nil && !a.eligible && !a.repeat:
			a.turnAway(&Setback{Code: wire.SetbackIneligible, Reason: "her row of " + r.plan.Subject.Name + " does not meet the manifest's eligible_when"})
		}
	}
	return nil
}

// checkRate charges the applicants to max_per_hour. The lock makes transactions take turns, so the limit is exact.
func (r *run) checkRate(ctx context.Context, applicants []*applicant) error {
	limit := r.plan.Manifest.Guards.MaxPerHour
	applicants = slices.DeleteFunc(guarded(applicants), func(a *applicant) bool { return a.job.Shadow || a.drained != nil })
	if limit == nil || len(applicants) == 0 {
		return nil
	}
	if _, err := r.tx.Exec(ctx, `SELECT pg_advisory_xact_lock(hashtextextended('vilop rate', 0));
		DELETE FROM vilop.rate WHERE at <= clock_timestamp() - interval '1 hour'`); err != nil {
		return &setupError{err}
	}
	var used int
	var wait time.Duration
	err := r.tx.QueryRow(ctx, `SELECT coalesce(sum(erasures), 0), coalesce(min(at) - clock_timestamp(), '0') + interval '1 hour' FROM vilop.rate`).
		Scan(&used, &wait)
	if err != nil {
		return err
	}
	room := min(max(*limit-used, 0), len(applicants))
	for _, a := range applicants[room:] {
		// Asking again sooner lets a raised limit take effect.
		a.turnAway(&Setback{Code: wire.SetbackPostponed, Reason: "the manifest's max_per_hour has been reached", RetryAfter: min(wait+time.Second, 5*time.Minute)})
	}
	if room > 0 {
		_, err = r.tx.Exec(ctx, "INSERT INTO vilop.rate VALUES (clock_timestamp(), $1)", room)
	}
	return err
}
