package rights

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"reflect"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"github.com/vilop/vilop/dataplane/internal/errand"
	"github.com/vilop/vilop/dataplane/internal/fixture"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/language"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/internal/words"
)

// In this shop, whatever must stay out of her package has NO in it.
const (
	shop = fixture.People + fixture.Invoices + `
		CREATE TABLE addresses (id int PRIMARY KEY, street text);
		INSERT INTO addresses VALUES (1, '12 MG Road'), (2, 'NO Street');
		ALTER TABLE users ADD pw text, ADD magic text, ADD risk text, ADD settings jsonb, ADD referred_by bigint REFERENCES users,
			ADD address_id int REFERENCES addresses, ADD alt_phone text, ADD father_name text, ADD token_name text, ADD photo bytea, ADD prefs jsonb DEFAULT '{"k": "NO", "font": "serif", "was": {"magic": "NO"}}';
		UPDATE users SET pw = 'NO', magic = 'NO', risk = 'NO', address_id = 1, father_name = 'NO';
		UPDATE users SET referred_by = 2, alt_phone = '9123456780', token_name = 'laptop', photo = 'NO', settings = '{"theme": "dark", "oauth": {"accessToken": "NO"},
			"emergency": {"who": "NO"}, "hooks": [{"name": "Authorization", "value": "NO"}], "big": 12345678901234567890.10}' WHERE id = 1;
		CREATE TABLE orders (id int PRIMARY KEY, user_id bigint REFERENCES users, shipping_name text, shipping_address text, billing_address text,
			note text, tags text[], packed_by bigint REFERENCES users, packer text);
		INSERT INTO orders VALUES
			(1, 1, 'Ms M. Nair', '4 Own Lane', '5 Bill Road', '<script>alert(1)</script> call 9123456780 or tariq@example.org, 98765 00002', '{a,NO@example.org}', 2, 'NO'),
			(2, 1, 'NO Nair', 'NO Gift Street', '6 Bill Road', NULL, NULL, NULL, NULL), (3, 2, 'NO', 'NO', 'NO', 'NO', NULL, 1, 'Meera Nair');
		CREATE TABLE transfers (id int PRIMARY KEY, sender_id bigint REFERENCES users, sender_account text, recipient_id bigint REFERENCES users,
			recipient_name text, recipient_account text, amount numeric, paid_at timestamptz DEFAULT '2026-03-01 10:00Z');
		INSERT INTO transfers VALUES (1, 1, 'ACC-1', 2, 'NO', 'NO', 250.50), (2, 2, 'NO', 1, 'Meera Nair', 'NO', 7);
		CREATE TABLE sessions (id text PRIMARY KEY, user_id bigint REFERENCES users, user_agent text, payload text);
		INSERT INTO sessions VALUES ('NO', 1, 'Firefox', 'NO');
		CREATE TABLE options (user_id bigint REFERENCES users, key text, value text);
		INSERT INTO options VALUES (1, 'api_token', 'NO'), (1, 'colour', 'teal'), (1, 'state', '{"refresh_token": "NO", "step": 3}');
		CREATE TABLE contacts (id int PRIMARY KEY, user_id bigint REFERENCES users, name text, mobile text, relation text);
		INSERT INTO contacts VALUES (1, 1, 'NO', '+1 NO', 'aunt');
		CREATE TABLE probes (user_id bigint REFERENCES users, text text);
		INSERT INTO probes VALUES (1, 'NO');
		CREATE TABLE mailings (email text, campaign text, copied text, greeting text);
		INSERT INTO mailings VALUES ('MEERA@example.org', 'Diwali', 'tariq@example.org', 'NO'), ('tariq@example.org', 'NO', 'meera@example.org', 'Meera');`
	shopPlan = `
version: 1
subject: {table: users, key: id, identifiers: [{column: email, kind: email}, {column: phone, kind: phone}]}
tables:
  - table: users
    links: [{kind: mention, columns: referred_by, references: users}, {kind: shared, columns: address_id, references: addresses}]
    masks: {email: hmac, name: redact, phone: null, magic: {mask: null, category: credential}, prefs: {mask: json, paths: [$.k], category: credential}}
  - table: addresses
  - table: orders
    links: [{kind: owned, columns: user_id, references: users}, {kind: mention, columns: packed_by, references: users, masks: {packer: null}}]
  - table: transfers
    links: [{kind: owned, columns: sender_id, references: users}, {kind: mention, columns: recipient_id, references: users}]
  - {table: sessions, links: &hers [{kind: owned, columns: user_id, references: users}]}
  - {table: options, links: *hers}
  - {table: contacts, links: *hers}
  - {table: probes, links: *hers}` + fixture.InvoicesEntry + fixture.CompaniesAct + `
satellite_targets: [{table: mailings, lookup_column: email}, {table: mailings, lookup_column: copied, kind: mention, masks: {greeting: null}}]
processors: [{name: courier, organisation: Swift Couriers, purpose: Delivery, manual: {instructions: "Ask them to forget {{phone}}"}}]
rights:
  access:
    max_megabytes: 1
    purposes:
      - {purpose: Delivering your orders, translations: {hi: आपके ऑर्डर पहुँचाना}, tables: orders}
      - {purpose: Running your account}
    recipients: [{organisation: First Bank, purpose: Payments, receives: Your name and the amounts}]
    withhold: [{table: users, columns: risk}, {table: probes}]
    disclose: [{table: users, columns: [token_name, magic]}]
`
)

func (r *rig) access(challengeID string) wire.Accessed {
	r.t.Helper()
	return do[wire.Accessed](r, wire.ErrandAccess, uuid.NewString(), wire.AccessRequest{CaseID: r.caseID, ChallengeID: challengeID})
}

func TestHerPackageHasHerDataAndNothingElse(t *testing.T) {
	r := newRig(t, shop, shopPlan)
	before, ask := r.tables("public"), r.ask("1", wire.PurposeAccess)
	ask.Language = language.Hindi
	answer := r.access(r.prove(ask))
	r.want(answer.RightsResult, wire.RightsSent, "")
	message := r.lastMail()
	data, page := message.Attachments["your-data.json"], string(message.Attachments["your-data.html"])
	if message.To != meera || answer.Digest != fmt.Sprintf("%x", sha256.Sum256(data)) || answer.Bytes != int64(len(data)+len(page)) || r.tables("public") != before {
		t.Errorf("%+v went to %s", answer, message.To)
	}
	has(t, fmt.Sprint(answer.Tables), "[{public.users 1} {public.addresses 1} {public.orders 2} {public.transfers 1} {public.sessions 1} {public.options 3} "+
		"{public.contacts 1} {public.invoices 1} {public.mailings 1}]")
	var parsed struct {
		Tables []struct {
			Rows []jsontext.Value `json:"rows"`
		} `json:"tables"`
	}
	if err := json.Unmarshal(data, &parsed); err != nil || len(parsed.Tables) != 9 || len(parsed.Tables[2].Rows) != 2 {
		t.Fatalf("%v\n%s", err, data)
	}
	for _, file := range []string{string(data), page} {
		lacks(t, file, "NO", "4e4f", "tariq", "00002", "risk", "Risk", "probes", "Probes")
		has(t, file, meera, "Meera Nair", "919876500001", "12 MG Road", "Ms M. Nair", "4 Own Lane", "5 Bill Road", "6 Bill Road", "call 9123456780 or [withheld], [withheld]",
			"dark", "serif", "12345678901234567890.10", "laptop", "ACC-1", "250.50", "Firefox", "teal", "step", "aunt", "Diwali", "[binary, 2 bytes]",
			"आपके ऑर्डर पहुँचाना", "Running your account", "Swift Couriers", "First Bank", "Companies Act")
	}
	has(t, string(data), `"referred_by":"[withheld]"`, `"sender_id":1,`, `"recipient_id":"[withheld]"`)
	has(t, page, `<html lang="hi">`, "हमारे पास क्या है", "&lt;script&gt;", "2026-03-01 15:30 IST")
	lacks(t, page, "<script", "http://", "https://")
	r.kept(meera, "Meera", "MG Road")

	r.want(r.access(r.prove(r.ask("3", wire.PurposeAccess))).RightsResult, wire.RightsSent, "")
	lacks(t, string(r.lastMail().Attachments["your-data.json"]), "Delivering your orders", "Meera")
}

func TestATablesNameSaysWhatItsColumnsAre(t *testing.T) {
	r := newRig(t, fixture.People+`
		CREATE TABLE login_codes (user_id bigint REFERENCES users, code text DEFAULT 'NO');
		CREATE TABLE invitations (LIKE login_codes INCLUDING DEFAULTS);
		CREATE TABLE addresses (user_id bigint REFERENCES users, name text, pin text);
		INSERT INTO login_codes VALUES (1); INSERT INTO invitations VALUES (1); INSERT INTO addresses VALUES (1, 'Home', '682001')`, `
version: 1
subject: {table: users, key: id, identifiers: [{column: email, kind: email}]}
tables:
  - {table: users, masks: {email: hmac}}
  - {table: login_codes, links: &hers [{kind: owned, columns: user_id, references: users}]}
  - {table: invitations, links: *hers}
  - {table: addresses, links: *hers}`)
	r.want(r.access(r.prove(r.ask("1", wire.PurposeAccess))).RightsResult, wire.RightsSent, "")
	data := string(r.lastMail().Attachments[jsonFile])
	has(t, data, "public.login_codes", "public.invitations", "682001")
	lacks(t, data, "NO")
}

func TestAPackageNeedsHerCodeAndGoesOnce(t *testing.T) {
	r := newRig(t, fixture.People, fixture.Subject)
	r.want(r.access(uuid.NewString()).RightsResult, wire.RightsUnauthorised, "")
	r.want(r.access(r.challenged(r.ask("1", wire.PurposeAccess), wire.RightsSent, "")).RightsResult, wire.RightsUnauthorised, "")
	r.want(r.access(r.prove(r.ask("1", wire.PurposeErasure))).RightsResult, wire.RightsUnauthorised, "")
	id, errandID := r.prove(r.ask("1", wire.PurposeAccess)), uuid.NewString()
	r.want(do[wire.Accessed](r, wire.ErrandAccess, errandID, wire.AccessRequest{CaseID: uuid.NewString(), ChallengeID: id}).RightsResult, wire.RightsUnauthorised, "")

	ask := jsontext.Value(`{"case_id": "` + r.caseID + `", "challenge_id": "` + id + `", "subject_id": "2", "to": "stranger@example.net"}`)
	r.mailbox.Defer(meera)
	if _, err := try[wire.Accessed](r, wire.ErrandAccess, errandID, ask); errand.Status(err) != wire.ErrandFailed {
		t.Fatalf("a deferred package gave %v", err)
	}
	r.mailbox.RejectContent(meera)
	r.want(r.access(id).RightsResult, wire.RightsUndeliverable, "vilop access export")
	r.mailbox.Accept(meera)
	sent := do[wire.Accessed](r, wire.ErrandAccess, errandID, ask)
	r.want(sent.RightsResult, wire.RightsSent, "")
	if again := do[wire.Accessed](r, wire.ErrandAccess, errandID, ask); !reflect.DeepEqual(again, sent) {
		t.Errorf("a repeat gave %+v after %+v", again, sent)
	}
	r.want(r.access(id).RightsResult, wire.RightsUnauthorised, "has been used")
	if n := len(r.mailbox.Messages()); n != 4 || r.lastMail().To != meera {
		t.Errorf("of %d messages, the last went to %s", n, r.lastMail().To)
	}
	lacks(t, string(r.lastMail().Attachments["your-data.json"]), "Tariq")
}

func TestALargePackageIsMailedPacked(t *testing.T) {
	r := newRig(t, shop, strings.Replace(shopPlan, "max_megabytes: 1", "max_megabytes: 2", 1))
	r.Run("INSERT INTO options SELECT 1, 'a', repeat('x ', 3000) FROM generate_series(1, 100)")
	answer := r.access(r.prove(r.ask("1", wire.PurposeAccess)))
	r.want(answer.RightsResult, wire.RightsSent, "")
	packed := r.lastMail().Attachments["your-data.zip"]
	archive := must.Get(zip.NewReader(bytes.NewReader(packed), int64(len(packed))))
	data, page := must.Get(fs.ReadFile(archive, jsonFile)), must.Get(fs.ReadFile(archive, htmlFile))
	if len(r.lastMail().Attachments) != 1 || answer.Digest != fmt.Sprintf("%x", sha256.Sum256(data)) || answer.Bytes != int64(len(data)+len(page)) {
		t.Errorf("the answer is %+v", answer)
	}
}

func TestAPackageTooLargeToMailIsWrittenByHand(t *testing.T) {
	r := newRig(t, shop, shopPlan)
	id := r.prove(r.ask("1", wire.PurposeAccess))
	for _, fill := range []string{
		"SELECT 1, 'a', repeat('x', 1100000)", "SELECT 1, 'a', repeat('x', 6000) FROM generate_series(1, 100)", "SELECT 1, 'a', 'b' FROM generate_series(1, 25001)",
	} {
		r.Run("DELETE FROM options; INSERT INTO options " + fill)
		r.want(r.access(id).RightsResult, wire.RightsTooLarge, "vilop access export")
	}
	if n := len(r.mailbox.Messages()); n != 1 {
		t.Errorf("%d messages were sent", n)
	}
	var out bytes.Buffer
	answer := must.Get(Export{Identifiers: wire.Identifiers{Email: meera}, Language: language.Tamil, Reference: "VL-7K2M", Operator: "Asha"}.Write(t.Context(), r.crew, &out))
	archive := must.Get(zip.NewReader(bytes.NewReader(out.Bytes()), int64(out.Len())))
	data, page := must.Get(fs.ReadFile(archive, "your-data.json")), string(must.Get(fs.ReadFile(archive, "your-data.html")))
	if strings.Count(string(data), `"value":"b"`) != 25001 || !jsontext.Value(data).IsValid() || answer.Digest != fmt.Sprintf("%x", sha256.Sum256(data)) ||
		!strings.HasSuffix(page, "</html>\n") || strings.Contains(page, "NO") {
		t.Errorf("the export is %+v", answer)
	}
	r.Want("SELECT operator, answer->>'outcome', answer->>'reason' FROM vilop.rights_log WHERE kind = 'rights.export'", "Asha|written|for VL-7K2M")
}

func TestWhatADocumentLoses(t *testing.T) {
	f := &filter{subjectID: "1", nameWords: []string{"meera", "nair"}, contacts: map[identifier.Value]bool{{Kind: identifier.Email, Normal: meera}: true}}
	r := reader{hers: words.Name{"user"}, clientIsHer: true}
	for _, hers := range []string{
		`{"customer_name":"Meera","customer_address":"4 Lane","last_name":"Nair","current_address":"x","to_address":"Airport","parent_id":7}`,
		`{"password_changed_at":"2026-01-01","token_type":"bearer","otp_enabled":true,"pin_code":"560001","user_agent":"curl","sort_by":"date"}`,
		`{"order_number":"9876543210","amount":9876543210,"items":[{"name":"Assam tea","price":4}],"product_name":"Tea","bank_name":"First"}`,
		`{"recipient_email":"Meera@example.org","recipient_count":3,"referrer":"https://example.org/?q=tea","nominee_relation":"son"}`,
		`{"mother_tongue":"Tamil","driver_licence":"KL07","doctor_notes":"rest","staff_grade":"B2","admin_charges":5,"auth_provider":"google"}`,
		`[{"name":"Home","city":"Kochi"},{"account_holder_name":"MEERA S. NAIR","account_number":"42"}]`,
	} {
		if got := string(f.value(r, plain, jsontext.Value(hers), 0)); got != hers {
			t.Errorf("%s\nbecame\n%s", hers, got)
		}
	}
	for _, others := range []string{
		`{"encrypted_password":"NO","apiKey":"NO","client_secret":["NO"],"pin":"NO","mfa":{"seed":"NO","backup_codes":{"a":"NO"}},"card_number":"NO"}`,
		`{"x":"$2b$12$NOaaaaaaaaaaaaaaaaaaaaaa","y":"eyJhbGciOiJNO.eyJzdWNO.NO","z":"Bearer NOaaaaaaaaaaaaaaaa","k":"-----BEGIN PRIVATE KEY-----\nNO"}`,
		`["https://example.org/reset?token=NO&a=1","https://example.org/f?X-Amz-Signature=NO","password_digest: NO","<password>NO</password>"]`,
		`{"NO@example.org":1,"NO@example.net":2,"to_name":"NO","approved_by":"NO","guardianPhone":"NO","cc":["NO"],"parent_name":"NO"}`,
		`{"passengers":[{"name":"NO Nair","passport":"NO","age":"NO"}],"gift":{"name":"NO","address":{"street":"NO"}}}`,
		`{"remember_me":"NO","unlock_code":"NO","SecurityStamp":"NO","oauth":{"access":"NO"},"keys":{"p256dh":"NO","auth":"NO"},"secret_note":"NO"}`,
		`{"assigned_to":"NO","actor_ip":"NO","guardian_notes":"NO","to":{"name":"NO S Nair","city":"NO"},"at":{"name":"NO home","city":"NO"}}`,
		`{"field":"nominee_name","old_value":"NO","new_value":"NO"}`,
		strings.Repeat("[", 50) + `"NO"` + strings.Repeat("]", 50),
	} {
		if got := f.value(r, plain, jsontext.Value(others), 0); strings.Contains(string(got), "NO") || !got.IsValid() {
			t.Errorf("%s\nbecame\n%s", others, got)
		}
	}
}
