package incident

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/audit"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/courier"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/source"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

// The limits of one upload. A longer list is added in parts.
const (
	MaxUploadIDs   = 200_000
	MaxUploadBytes = 8 << 20
)

const surveyLifetime = 24 * time.Hour

// ScopeKind says how the people affected are found.
type ScopeKind string

// The kinds of scope.
const (
	ScopeList     ScopeKind = "list"
	ScopeEveryone ScopeKind = "everyone"
	ScopeAudit    ScopeKind = "audit"
)

// Scope is whom and what the breach reached.
type Scope struct {
	// ID is new with each change.
	ID      uid.ID    `json:"id"`
	Kind    ScopeKind `json:"kind"`
	Sources []string  `json:"sources"`
	// Tables are those affected. Without any, all are.
	Tables []string `json:"tables"`
	// From and Before are an audit scope's window.
	From   time.Time `json:"from,omitzero"`
	Before time.Time `json:"before,omitzero"`
	// Listed counts the subjects, unless the scope is everyone.
	Listed int64     `json:"listed"`
	SetAt  time.Time `json:"set_at"`
}

// Selection asks for a Scope.
type Selection struct {
	Kind ScopeKind `json:"kind"`
	// Sources default to all that are active.
	Sources    []string        `json:"sources"`
	Tables     []string        `json:"tables"`
	SubjectIDs []api.SubjectID `json:"subject_ids"`
	// Add keeps the subjects that are listed already.
	Add    bool      `json:"add"`
	From   time.Time `json:"from"`
	Before time.Time `json:"before"`
}

func (s Selection) check() error {
	switch {
	case !slices.Contains([]ScopeKind{ScopeList, ScopeEveryone, ScopeAudit}, s.Kind):
		return api.Invalid("kind must be list, everyone or audit").At("kind")
	case s.Kind != ScopeList && s.SubjectIDs != nil, s.Kind != ScopeAudit && (!s.From.IsZero() || !s.Before.IsZero()), s.Kind == ScopeEveryone && s.Add:
		return api.Invalid("subject_ids is only for a list, from and before only for audit, and add not for everyone")
	case s.Kind == ScopeList && len(s.SubjectIDs) == 0 && !s.Add || slices.Contains(s.SubjectIDs, ""):
		return api.Invalid("a list needs subject_ids, none of them null")
	case s.Kind == ScopeAudit && (s.From.IsZero() || !s.Before.After(s.From)):
		return api.Invalid("an audit scope needs from, and a later before").At("before")
	}
	return nil
}

// SetScope replaces the scope, and asks the sources again what they hold.
func (r Register) SetScope(ctx context.Context, id uid.ID, asked Selection) (in *Incident, err error) {
	if in, err = r.Get(ctx, id); err != nil {
		return nil, err
	}
	if in.Closure != nil {
		return nil, errClosed
	}
	scope := &Scope{ID: uid.New(), Kind: asked.Kind, From: asked.From.UTC(), Before: asked.Before.UTC()}
	if err := cmp.Or(asked.check(), r.place(ctx, in, asked, scope)); err != nil {
		return nil, err
	}
	var earlier uid.ID
	if in.Scope != nil {
		earlier = in.Scope.ID
	}
	if asked.Kind != ScopeEveryone {
		scope.Listed, err = r.writeList(ctx, id, scope.ID, earlier, asked)
	}
	if err == nil {
		in, err = r.Edit(ctx, id, func(e *Editor) error {
			if e.Scope != nil && e.Scope.ID != earlier {
				return api.Conflict("scope_changed", "someone changed the scope meanwhile; look at it, and try again")
			}
			e.Scope, scope.SetAt = scope, e.tx.Now
			e.tx.Queue(deleteList, id, earlier)
			e.record(ledger.Event{Type: ledger.IncidentScoped, Code: string(scope.Kind), Count: scope.Listed})
			return e.survey(ctx)
		})
	}
	// After any other error the commit may have gone through, so the list stays until the incident is closed.
	if _, refused := errors.AsType[*api.Problem](err); refused {
		_, _ = r.Store.Pool.Exec(ctx, deleteList, id, scope.ID) // likewise
	}
	return in, err
}

const deleteList = "DELETE FROM control.incident_subjects WHERE incident_id = $1 AND scope_id = $2"

// place fills in the sources and tables.
func (r Register) place(ctx context.Context, in *Incident, asked Selection, scope *Scope) error {
	active, err := source.Active(ctx, r.Store.Pool, r.Tenant)
	if err != nil {
		return err
	}
	all := chain.Column(active, func(s source.Source) string { return s.Name })
	scope.Sources = slices.DeleteFunc(slices.Clone(all), func(name string) bool { return len(asked.Sources) > 0 && !slices.Contains(asked.Sources, name) })
	if len(all) == 0 || slices.ContainsFunc(asked.Sources, func(name string) bool { return !slices.Contains(all, name) }) {
		return api.Invalid("sources must be among the tenant's active ones, which are %q", all).At("sources")
	}
	scope.Tables = slices.Compact(slices.Sorted(slices.Values(asked.Tables)))
	known := in.KnownTables()
	for i, name := range asked.Tables {
		if !slices.ContainsFunc(known, func(t wire.SurveyedTable) bool { return t.Table == name }) {
			return api.Invalid("table %d is not among those that the workers have named under surveys", i+1).At("tables")
		}
	}
	return nil
}

// writeList needs no lock, since nothing points at the list yet. It returns how many subjects are in it.
func (r Register) writeList(ctx context.Context, incident, list, earlier uid.ID, asked Selection) (count int64, err error) {
	keys, err := r.Store.Secrets.For(ctx, r.Tenant)
	if err != nil {
		return 0, err
	}
	exec := func(sql string, args ...any) error {
		tag, err := r.Store.Pool.Exec(ctx, "INSERT INTO control.incident_subjects "+sql+" ON CONFLICT DO NOTHING", append([]any{incident, list}, args...)...)
		count += tag.RowsAffected()
		return err
	}
	var pseudonyms, sealed [][]byte
	flush := func() error {
		err := exec("SELECT $1, $2, key, $3, id FROM unnest($4::bytea[], $5::bytea[]) AS n (key, id)", r.Tenant, pseudonyms, sealed)
		pseudonyms, sealed = nil, nil
		return err
	}
	add := func(subjectID string) error {
		pseudonym := keys.Pseudonym(subjectID)
		pseudonyms, sealed = append(pseudonyms, pseudonym[:]), append(sealed, keys.Encrypt(secret.SubjectID, incident, []byte(subjectID)))
		if len(sealed) < subjectsPerPage {
			return nil
		}
		return flush()
	}
	if asked.Add {
		err = exec("SELECT $1, $2, subject_key, tenant_id, subject_id FROM control.incident_subjects WHERE incident_id = $1 AND scope_id = $3", earlier)
	}
	if err == nil && asked.Kind == ScopeAudit {
		err = audit.Subjects(ctx, r.Store, r.Tenant, audit.Window{From: asked.From, Before: asked.Before}, r.Actor, add)
	}
	for i := 0; err == nil && i < len(asked.SubjectIDs); i++ {
		err = add(string(asked.SubjectIDs[i]))
	}
	if err == nil {
		err = flush()
	}
	if err == nil && count == 0 {
		err = api.Invalid("that finds nobody, so the scope is as it was")
	}
	return count, err
}

// survey asks every source for its count and its categories. An earlier answer stands until the new one comes.
func (e *Editor) survey(ctx context.Context) error {
	active, err := source.Active(ctx, e.tx, e.tx.Tenant)
	courier.Withdraw(e.tx, e.ID)
	for i := 0; err == nil && i < len(active); i++ {
		e.surveyOf(active[i].Name)
		_, err = courier.Send(e.tx, courier.Errand{Source: active[i].ID, Kind: wire.ErrandSurvey, About: e.ID, Body: struct{}{}, Lifetime: surveyLifetime})
	}
	return err
}

func (in *Incident) surveyOf(source string) *Survey {
	i := slices.IndexFunc(in.Surveys, func(s Survey) bool { return s.Source == source })
	if i < 0 {
		i, in.Surveys = len(in.Surveys), append(in.Surveys, Survey{Source: source})
	}
	return &in.Surveys[i]
}

// Surveyed takes a source's answer.
func Surveyed(ctx context.Context, set *erasure.Set, outcome courier.Outcome) error {
	names, err := source.Names(ctx, set, set.Tenant)
	if err != nil {
		return err
	}
	_, err = edit(ctx, set.Tx, outcome.About, "", func(e *Editor) error {
		var answer wire.Survey
		if survey := e.surveyOf(names[outcome.Source]); outcome.Status != wire.ErrandDone || json.Unmarshal(outcome.Answer, &answer) != nil {
			survey.Problem = cmp.Or(outcome.Reason, "the worker's answer is malformed")
		} else {
			survey.Survey, survey.At, survey.Problem = answer, set.Now, ""
		}
		return nil
	})
	return err
}

// KnownTables lists what the sources have said of their tables.
func (in *Incident) KnownTables() (tables []wire.SurveyedTable) {
	for _, survey := range in.Surveys {
		tables = append(tables, survey.Tables...)
	}
	return tables
}

// Reach is how far the breach went, by its scope.
type Reach struct {
	// People is absent while a source has yet to count everyone. Someone who is in two sources then counts twice.
	People     *int64               `json:"people,omitzero"`
	Categories []string             `json:"categories"`
	Tables     []wire.SurveyedTable `json:"tables"`
}

// Reach is empty without a scope.
func (in *Incident) Reach() (reach Reach) {
	if in.Scope == nil {
		return reach
	}
	people, counted := in.Scope.Listed, 0
	for _, survey := range in.Surveys {
		if !slices.Contains(in.Scope.Sources, survey.Source) || survey.At.IsZero() {
			continue
		}
		if counted++; in.Scope.Kind == ScopeEveryone {
			people += survey.People + survey.Vaulted
		}
		for _, table := range survey.Tables {
			if len(in.Scope.Tables) == 0 || slices.Contains(in.Scope.Tables, table.Table) {
				reach.Tables, reach.Categories = append(reach.Tables, table), append(reach.Categories, table.Categories...)
			}
		}
	}
	if in.Scope.Kind != ScopeEveryone || counted == len(in.Scope.Sources) {
		reach.People = &people
	}
	reach.Categories = slices.Compact(slices.Sorted(slices.Values(reach.Categories)))
	return reach
}
