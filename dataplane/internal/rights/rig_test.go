package rights

import (
	"bytes"
	"context"
	"log/slog"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/dataplane/internal/upkeep"
	"github.com/vilop/vilop/internal/appschema"
	"github.com/vilop/vilop/internal/keysource"
	"github.com/vilop/vilop/internal/language"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/internal/mail/mailtest"
	"github.com/vilop/vilop/internal/migrate"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

const (
	meera        = "meera@example.org"
	organisation = "\norganisation: {name: Chai & Co., contact: privacy@chai.example}\n"
)

// rig is a worker's crew, with a database and a mail server of its own.
type rig struct {
	*pgtest.DB
	t       *testing.T
	crew    *upkeep.Crew
	mailbox *mailtest.Server
	caseID  string
	// said is the log, and every answer and error.
	said *bytes.Buffer
}

func newRig(t *testing.T, schema, manifest string) *rig {
	t.Helper()
	db := pgtest.New(t, schema)
	if err := (migrate.Schema{Name: appschema.Application.Name, Files: appschema.Application.Files}).Up(t.Context(), db.Pool); err != nil {
		t.Fatal(err)
	}
	v := must.Get(vault.Create(t.Context(), vault.Config{DB: db.Pool, MasterKey: "base64:" + keysource.Generate(), HMACKey: "base64:" + keysource.Generate()}, "source", nil))
	r := &rig{DB: db, t: t, mailbox: mailtest.New(t), caseID: uuid.NewString(), said: new(bytes.Buffer)}
	r.crew = &upkeep.Crew{DB: db.Pool, Vault: v, Mail: must.Get(mail.Open(r.mailbox.URL, "privacy@chai.example")), Log: slog.New(slog.NewTextHandler(r.said, nil))}
	r.approve(manifest)
	return r
}

func (r *rig) approve(manifest string) {
	r.t.Helper()
	r.crew.Engine = &erase.Engine{
		DB: r.Pool, Manifest: fixture.Approved(r.t, r.DB, manifest+organisation), Vault: r.crew.Vault, Journal: &journal.Journal{DB: r.Pool, Vault: r.crew.Vault, Horizon: time.Hour},
		Limits: erase.Limits{LockTimeout: time.Minute, StatementTimeout: 5 * time.Minute}, FollowUp: func(context.Context, pgx.Tx) error { return nil },
	}
}

// try does an errand as it comes over the wire.
func try[Answer any](r *rig, kind wire.ErrandKind, id string, ask any) (answer Answer, err error) {
	text, err := Handlers()[kind](r.t.Context(), r.crew, wire.Errand{ID: id, Kind: kind, Body: must.Get(json.Marshal(ask))})
	r.crew.Log.Info("over the wire", "answer", string(text), "error", err)
	if err == nil {
		err = json.Unmarshal(text, &answer)
	}
	return answer, err
}

func do[Answer any](r *rig, kind wire.ErrandKind, id string, ask any) Answer {
	r.t.Helper()
	answer, err := try[Answer](r, kind, id, ask)
	if err != nil {
		r.t.Fatalf("%s: %v", kind, err)
	}
	return answer
}

func (r *rig) want(result wire.RightsResult, outcome wire.RightsOutcome, reason string) {
	r.t.Helper()
	if result.Outcome != outcome || !strings.Contains(result.Reason, reason) || result.At.IsZero() {
		r.t.Fatalf("got %+v, want %s: %s", result, outcome, reason)
	}
}

func (r *rig) ask(subjectID string, purpose wire.Purpose, changes ...wire.Change) wire.Challenge {
	return wire.Challenge{CaseID: r.caseID, Reference: "VL-7K2M", Purpose: purpose, Language: language.English, SubjectID: subjectID, Changes: changes}
}

func (r *rig) askBy(identifiers wire.Identifiers, purpose wire.Purpose) wire.Challenge {
	ask := r.ask("", purpose)
	ask.Sealed = must.Get(wire.SealIdentifiers(identifiers, r.crew.Vault.Identity().Sealing.PublicKey().Bytes(), r.caseID))
	return ask
}

func (r *rig) challenge(ask wire.Challenge) (id string, answer wire.Challenged) {
	r.t.Helper()
	id = uuid.NewString()
	return id, do[wire.Challenged](r, wire.ErrandChallenge, id, ask)
}

func (r *rig) challenged(ask wire.Challenge, outcome wire.RightsOutcome, reason string) (id string) {
	r.t.Helper()
	id, answer := r.challenge(ask)
	r.want(answer.RightsResult, outcome, reason)
	return id
}

func (r *rig) lastMail() mailtest.Message {
	messages := r.mailbox.Messages()
	return messages[len(messages)-1]
}

var codePattern = regexp.MustCompile(`(?m): (\d{8})$`)

func codeIn(text string) string { return codePattern.FindStringSubmatch(text)[1] }

func (r *rig) check(challengeID, code string) wire.CodeChecked {
	r.t.Helper()
	return do[wire.CodeChecked](r, wire.ErrandCheckCode, uuid.NewString(), wire.CodeCheck{CaseID: r.caseID, ChallengeID: challengeID, Code: code})
}

// prove has her answer a challenge from her mailbox.
func (r *rig) prove(ask wire.Challenge) (id string) {
	r.t.Helper()
	id = r.challenged(ask, wire.RightsSent, "")
	r.want(r.check(id, codeIn(r.lastMail().Body)).RightsResult, wire.RightsVerified, "")
	return id
}

func (r *rig) erase(subjectID string) {
	r.t.Helper()
	if result := r.crew.Engine.Erase(r.t.Context(), []erase.Job{{ID: uuid.NewString(), RequestID: uuid.NewString(), SubjectID: subjectID}})[0]; result.Setback != nil {
		r.t.Fatal(result.Setback)
	}
}

// tables dumps the application's tables, or the worker's own.
func (r *rig) tables(schema string) string {
	var text strings.Builder
	for line := range strings.Lines(r.Dump() + "\n") {
		if strings.HasPrefix(line, schema+".") {
			text.WriteString(line)
		}
	}
	return text.String()
}

// kept fails if the worker's tables, its log or an answer hold one of the texts.
func (r *rig) kept(texts ...string) {
	r.t.Helper()
	plain := r.Text("SELECT encode(subject || address || code || changes, 'escape') FROM vilop.challenges UNION ALL SELECT encode(letter, 'escape') FROM vilop.announcements")
	lacks(r.t, r.tables("vilop")+plain+r.said.String(), texts...)
}

func has(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Fatalf("%q is not in\n%s", part, text)
		}
	}
}

func lacks(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Fatalf("%q is in\n%s", part, text)
		}
	}
}
