package rights

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/vilop/vilop/dataplane/internal/errand"
	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/internal/language"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/wire"
)

const (
	members = fixture.People + `
		CREATE TYPE tier AS ENUM ('gold', 'plain');
		CREATE TABLE profiles (user_id bigint UNIQUE REFERENCES users, nickname varchar(8) UNIQUE DEFERRABLE INITIALLY DEFERRED, born date,
			pin_code char(6) CHECK (pin_code ~ '^\d{6}$'), height numeric(3, 1), tier tier, motto text, work_email text);
		INSERT INTO profiles (user_id, nickname) VALUES (1, 'mee'), (2, 'taru');
		CREATE FUNCTION guard() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
			IF NEW.motto = 'loud' THEN RAISE 'not %', NEW.motto; END IF;
			IF NEW.motto = 'skipped' THEN RETURN NULL; END IF;
			IF NEW.motto = 'greedy' THEN DELETE FROM mailings; END IF;
			NEW.motto = left(NEW.motto, 10); RETURN NEW; END $$;
		CREATE TRIGGER guard BEFORE UPDATE ON profiles FOR EACH ROW EXECUTE FUNCTION guard();
		CREATE TABLE mailings (user_id bigint REFERENCES users, email text, campaign text);
		INSERT INTO mailings VALUES (NULL, ' MEERA@example.org', 'loose'), (1, 'meera@example.org', 'linked'), (2, 'meera@example.org', 'forwarded'),
			(NULL, 'guest@example.org', 'guest');`
	membersTables = fixture.Subject + `
  - {table: profiles, links: [{kind: owned, columns: user_id, references: users}]}
  - {table: mailings, links: [{kind: owned, columns: user_id, references: users}], skip_copy_scan: true}
satellite_targets: [{table: mailings, lookup_column: email}]
`
	membersPlan = membersTables + `
rights:
  codes: {max_per_subject: 20}
  correctable:
    - {column: name, label: Full name, translations: {ta: பெயர்}}
    - {column: email, satellites: follow}
    - {column: phone}
    - {table: profiles, column: nickname}
    - {table: profiles, column: born}
    - {table: profiles, column: pin_code}
    - {table: profiles, column: height}
    - {table: profiles, column: tier}
    - {table: profiles, column: motto}
    - {table: profiles, column: work_email}
`
)

func (r *rig) correction(challengeID string, changes ...wire.Change) wire.Correction {
	return wire.Correction{CaseID: r.caseID, ChallengeID: challengeID, Changes: changes, ApprovedBy: "Asha (DPO)"}
}

func (r *rig) correct(challengeID string, changes ...wire.Change) wire.Corrected {
	r.t.Helper()
	return do[wire.Corrected](r, wire.ErrandCorrect, uuid.NewString(), r.correction(challengeID, changes...))
}

func TestACorrectionIsExactlyWhatHerCodeShowed(t *testing.T) {
	r := newRig(t, members, membersPlan)
	offer := do[wire.RightsOffer](r, wire.ErrandRightsOffer, uuid.NewString(), struct{}{})
	if name := offer.Correctable[0]; name.Labels[language.Tamil] != "பெயர்" || name.Labels[language.Hindi] != "Full name" || offer.Correctable[4].Field != "public.profiles.born" {
		t.Errorf("the offer is %+v", offer)
	}
	before := r.tables("public")
	changes := []wire.Change{{Field: "name", Value: " Meera O'Nair; -- "}, {Field: "public.profiles.born", Value: "1990-02-01"}}
	ask := r.ask("1", wire.PurposeCorrection, changes...)
	id := r.challenged(ask, wire.RightsSent, "")
	code := r.lastMail().Body
	has(t, code, "Full name: “Meera O'Nair; --”", "born: “1990-02-01”")
	r.want(r.correct(id, changes...).RightsResult, wire.RightsUnauthorised, "no right code")
	r.want(r.check(id, codeIn(code)).RightsResult, wire.RightsVerified, "")
	r.want(r.correct(r.prove(r.ask("1", wire.PurposeErasure)), changes...).RightsResult, wire.RightsUnauthorised, "no right code")
	r.want(r.correct(id, changes[0]).RightsResult, wire.RightsUnauthorised, "other changes")
	r.want(r.correct(id, wire.Change{Field: "email", Value: "thief@example.net"}, changes[1]).RightsResult, wire.RightsUnauthorised, "other changes")
	unapproved := r.correction(id, changes...)
	unapproved.ApprovedBy = " "
	if _, err := try[wire.Corrected](r, wire.ErrandCorrect, uuid.NewString(), unapproved); errand.Status(err) != wire.ErrandRefused || r.tables("public") != before {
		t.Fatalf("without approval: %v\n%s", err, r.tables("public"))
	}

	errandID := uuid.NewString()
	done := do[wire.Corrected](r, wire.ErrandCorrect, errandID, r.correction(id, changes...))
	r.want(done.RightsResult, wire.RightsCorrected, "")
	if want := strings.NewReplacer("Meera Nair", "Meera O'Nair; --", "(1,mee,,", "(1,mee,1990-02-01,").Replace(before); r.tables("public") != want {
		t.Errorf("the tables are\n%s", r.tables("public"))
	}
	r.Run("UPDATE users SET name = 'Later' WHERE id = 1")
	if again := do[wire.Corrected](r, wire.ErrandCorrect, errandID, r.correction(id, changes...)); !reflect.DeepEqual(again, done) {
		t.Errorf("a repeat gave %+v after %+v", again, done)
	}
	r.want(r.check(id, codeIn(code)).RightsResult, wire.RightsVerified, "")
	r.want(r.correct(id, changes...).RightsResult, wire.RightsUnauthorised, "has been used")
	r.Want("SELECT name FROM users WHERE id = 1", "Later")
	r.Want("SELECT operator FROM vilop.rights_log WHERE answer->>'outcome' = 'corrected'", "Asha (DPO)")
	r.kept("Nair", "1990-02-01", "thief@")
}

func TestAValueThatDoesNotFitGetsNoCode(t *testing.T) {
	r := newRig(t, members, membersPlan)
	before := r.tables("public")
	const users, profiles, in = "the rules of public.users do not allow the change; the worker's log says which", "the rules of public.profiles do not", "public.profiles."
	for _, c := range [][3]string{
		{"id", "7", "not under `rights.correctable`"},
		{"name", "  ", "one line"},
		{"name", "A\nYour code: 1", "one line"},
		{"name", "A\u202eB", "one line"},
		{"name", "A\x00", "one line"},
		{"email", "meera at example.org", "one email address"},
		{"email", "a@example.org, b@example.org", "one email address"},
		{"email", "tariq@example.org", users},
		{"email", "TARIQ@example.org", users},
		{"email", "guest@example.org", users},
		{"phone", "987650000", "phone number"},
		{"phone", "+91 98765 0000", "phone number"},
		{"phone", "98765 00002", users},
		{in + "work_email", "none", "one email address"},
		{in + "nickname", "ninechars", "at most 8"},
		{in + "nickname", "taru", profiles},
		{in + "born", "01/02/1990", "YYYY-MM-DD"},
		{in + "born", "1990-02-30", "YYYY-MM-DD"},
		{in + "pin_code", "56ooo1", profiles},
		{in + "height", "NaN", "plain digits"},
		{in + "height", "1.55", profiles},
		{in + "height", "1550", profiles},
		{in + "tier", "platinum", "one of gold, plain"},
		{in + "motto", "loud", profiles},
		{in + "motto", "skipped", profiles},
		{in + "motto", "cut short by a trigger", profiles},
		{in + "motto", "greedy", "deleted 4 rows of public.mailings"},
	} {
		if _, answer := r.challenge(r.ask("1", wire.PurposeCorrection, wire.Change{Field: c[0], Value: c[1]})); answer.Outcome != wire.RightsUnfit || !strings.Contains(answer.Reason, c[2]) {
			t.Errorf("%s = %q gave %+v", c[0], c[1], answer)
		}
	}
	r.challenged(r.ask("3", wire.PurposeCorrection, wire.Change{Field: in + "motto", Value: "hello"}), wire.RightsUnfit, "she has 0 rows")
	r.Run("INSERT INTO vilop.holds (id, from_api, subject_ref) VALUES ('h', false, $1)", r.crew.Vault.SubjectRef("2"))
	r.challenged(r.ask("2", wire.PurposeCorrection, wire.Change{Field: "name", Value: "T. Ali"}), wire.RightsUnfit, "legal hold")
	if len(r.mailbox.Messages()) > 0 || r.tables("public") != before {
		t.Errorf("a code was sent, or a row changed:\n%s", r.tables("public"))
	}
	r.kept("tariq@", "guest@", "taru", "56ooo1", "loud", "platinum")
}

func TestANewEmailIsAnnouncedAndStillFindsHerRows(t *testing.T) {
	r := newRig(t, members, membersPlan)
	change := wire.Change{Field: "email", Value: "m.nair@example.in"}
	earlier, id := r.prove(r.ask("1", wire.PurposeAccess)), r.prove(r.ask("1", wire.PurposeCorrection, change))
	done := r.correct(id, change)
	r.want(done.RightsResult, wire.RightsCorrected, "")
	if told := r.lastMail(); told.To != meera || !reflect.DeepEqual(done.Announced, []wire.Channel{wire.ChannelMail}) {
		t.Errorf("%+v told %s", done, told.To)
	}
	has(t, r.lastMail().Body, "email address on your account has been changed, under request VL-7K2M")
	has(t, strings.Join(done.Notes, "\n"), "public.mailings (email): 1 of her rows got the new value", "the old value stays in 1 of its rows")
	r.Want("SELECT campaign, email FROM mailings ORDER BY 1", "forwarded|"+meera+"\nguest|guest@example.org\nlinked|"+meera+"\nloose|m.nair@example.in")
	r.want(r.access(earlier).RightsResult, wire.RightsUnauthorised, "no longer hers")
	r.kept(meera, "m.nair")
	r.erase("1")
	r.Want("SELECT campaign FROM mailings ORDER BY 1", "forwarded\nguest")
}

func TestAnAnnouncementOutlastsAnOutage(t *testing.T) {
	r := newRig(t, members, strings.Replace(membersPlan, "satellites: follow", "satellites: leave", 1))
	changes := []wire.Change{{Field: "email", Value: "m.nair@example.in"}, {Field: "phone", Value: "+44 20 7946 0000"}}
	id := r.prove(r.ask("1", wire.PurposeCorrection, changes...))
	r.mailbox.Defer(meera)
	done := r.correct(id, changes...)
	r.want(done.RightsResult, wire.RightsCorrected, "")
	has(t, strings.Join(done.Notes, "\n"), "stays in 2 of its rows", "cannot reach her old address by sms", "has not been told of its replacement yet")
	r.kept(meera)
	r.mailbox.Accept(meera)
	r.Run("UPDATE vilop.announcements SET next_at = now()")
	if err := Tidy(t.Context(), r.crew); err != nil {
		t.Fatal(err)
	}
	has(t, r.mailbox.Messages()[1].Body+r.mailbox.Messages()[2].Body, "The email address", "The phone number")
	r.Want("SELECT count(*) FROM vilop.announcements", "0")
	r.Want("SELECT count(*) FROM mailings WHERE email LIKE 'm.nair%'", "0")
}

func TestACorrectionIsCheckedAgainWhenItIsMade(t *testing.T) {
	r := newRig(t, members, membersPlan)
	change := wire.Change{Field: "email", Value: "new@example.org"}
	id := r.prove(r.ask("1", wire.PurposeCorrection, change))
	fails := func(want string) {
		t.Helper()
		if _, err := try[wire.Corrected](r, wire.ErrandCorrect, uuid.NewString(), r.correction(id, change)); errand.Status(err) != wire.ErrandFailed || !strings.Contains(err.Error(), want) {
			t.Fatalf("got %v, want %s", err, want)
		}
	}
	r.Run("ALTER TABLE users ADD drift int")
	fails("drifted")
	r.Run("ALTER TABLE users DROP drift")

	application := must.Get(r.Begin(t.Context()))
	must.Get(application.Exec(t.Context(), "SELECT FROM users WHERE id = 1 FOR UPDATE"))
	r.crew.Engine.Limits.LockTimeout = 50 * time.Millisecond
	fails("55P03")
	r.crew.Engine.Limits.LockTimeout = time.Minute
	must.Get(0, application.Rollback(t.Context()))

	r.Run("UPDATE users SET email = 'new@example.org' WHERE id = 3")
	r.want(r.correct(id, change).RightsResult, wire.RightsUnfit, "do not allow")
	r.Run("UPDATE vilop.challenges SET valid_until = now()")
	r.want(r.correct(id, change).RightsResult, wire.RightsUnauthorised, "lapsed")
	r.Run("UPDATE vilop.challenges SET valid_until = now() + '1d'")
	r.Want("SELECT email FROM users WHERE id = 1", meera)
	r.erase("1")
	r.want(r.correct(id, change).RightsResult, wire.RightsErased, "")
	r.Run("INSERT INTO users VALUES (1, 'newcomer@example.org', 'Newcomer')")
	r.want(r.correct(id, change).RightsResult, wire.RightsUnauthorised, "no longer hers")
}

func TestARightsSectionMustFitTheDatabase(t *testing.T) {
	r := newRig(t, members, membersPlan)
	for section, want := range map[string]string{
		"correctable: [{column: id}]":                        "a key or a link",
		"correctable: [{table: profiles, column: user_id}]":  "a key or a link",
		"correctable: [{column: email}]":                     "satellites: follow",
		"correctable: [{column: nmae}]":                      "has no column nmae",
		"access: {withhold: [{table: users, columns: nme}]}": "has no column nme",
		"access: {withhold: [{table: user}]}":                "no rows of hers in public.user",
	} {
		r.approve(membersTables + "rights: {" + section + "}")
		if _, err := r.crew.Engine.Plan(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", section, err)
		}
	}
}
