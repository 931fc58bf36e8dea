// Package audit keeps the company's own events about its subjects: consents, access, corrections and sharing.
//
// The ledger gets an event's type, her pseudonym and a salted digest. The details and their salt are stored encrypted
// beside it until her erasure or the end of their retention. Removing them changes no hash.
package audit

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/text/cases"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/ledger"
)

// Category is the kinds of event that share a retention period.
type Category string

// The categories.
const (
	CategoryConsent    Category = "consent"
	CategoryAccess     Category = "access"
	CategoryCorrection Category = "correction"
	CategorySharing    Category = "sharing"
)

// Categories lists them all.
var Categories = []Category{CategoryConsent, CategoryAccess, CategoryCorrection, CategorySharing}

var categoryOf = map[ledger.Type]Category{
	ledger.ConsentGranted: CategoryConsent, ledger.ConsentWithdrawn: CategoryConsent,
	ledger.DataAccessed: CategoryAccess, ledger.DataCorrected: CategoryCorrection, ledger.DataShared: CategorySharing,
}

const (
	purposeEventID secret.Purpose = "audit event id"
	purposeDetails secret.Purpose = "audit event"
)

// The limits of an event.
const (
	maxNameBytes    = 256
	maxTextBytes    = 1024
	maxScope        = 100
	maxMetadata     = 20
	maxDetailsBytes = 16 << 10
	// maxSkew is how far ahead a sender's clock may run. A grant dated later would outrank withdrawals yet to come.
	maxSkew = 5 * time.Minute
	// firstYear catches the zero times of other languages, whose events would expire on arrival.
	firstYear = 1990
)

// Event is something that the company did or was told. Its JSON is a stored format: a new field must be omitted when empty.
type Event struct {
	ID         api.SubjectID `json:"id"` // the sender's own, read as tolerantly as a subject's
	Type       ledger.Type   `json:"type"`
	SubjectID  api.SubjectID `json:"subject_id"`
	OccurredAt time.Time     `json:"occurred_at"`

	Purpose string `json:"purpose,omitempty"`
	// Scope is the data concerned. In a consent, none means the whole purpose.
	Scope          []string `json:"scope,omitempty"`
	NoticeLanguage string   `json:"notice_language,omitempty"`
	NoticeVersion  string   `json:"notice_version,omitempty"`
	Processor      string   `json:"processor,omitempty"`

	PerformedBy string            `json:"performed_by,omitempty"`
	Channel     string            `json:"channel,omitempty"`
	SourceIP    string            `json:"source_ip,omitempty"`
	UserAgent   string            `json:"user_agent,omitempty"`
	Metadata    map[string]string `json:"metadata,omitempty"`
}

// details are what an entry's digest covers.
type details struct {
	Event
	Salt string `json:"salt"`
}

// salted returns the event's details in RFC 8785 form, and their digest.
func (e *Event) salted(salt string) (jsontext.Value, ledger.Hash, error) {
	encoded, err := json.Marshal(details{*e, salt})
	value := jsontext.Value(encoded)
	if err == nil {
		err = value.Canonicalize()
	}
	return value, sha256.Sum256(value), err
}

// openDetails decrypts what is stored under an event's key.
func openDetails(keys *secret.Keys, key uid.ID, stored []byte) (plain jsontext.Value, d details, err error) {
	if plain, err = keys.Decrypt(purposeDetails, key, stored); err == nil && json.Unmarshal(plain, &d) != nil {
		err = fmt.Errorf("the details of audit event %s are malformed", key) // the cause would quote them
	}
	return plain, d, err
}

// fold makes the spellings of one purpose, processor or item of scope equal.
func fold(name string) string { return norm.NFC.String(cases.Fold().String(name)) }

// normalize gives the event its one spelling, so that a repeat is known however it was written. It returns what is
// wrong with it, as a sentence that begins with a field's name, or "".
func (e *Event) normalize(now time.Time) (fault string) {
	for _, field := range []struct {
		name  string
		text  *string
		limit int
	}{
		{"purpose", &e.Purpose, maxNameBytes}, {"notice_language", &e.NoticeLanguage, maxNameBytes},
		{"notice_version", &e.NoticeVersion, maxNameBytes}, {"processor", &e.Processor, maxNameBytes},
		{"performed_by", &e.PerformedBy, maxNameBytes}, {"channel", &e.Channel, maxNameBytes},
		{"source_ip", &e.SourceIP, maxNameBytes}, {"user_agent", &e.UserAgent, maxTextBytes},
	} {
		if fault := trim(field.text, field.limit); fault != "" {
			return field.name + " " + fault
		}
	}
	if fault := e.checkPresence(now); fault != "" {
		return fault
	}
	e.OccurredAt = e.OccurredAt.UTC()
	if e.NoticeLanguage != "" {
		tag, err := language.Raw.Parse(e.NoticeLanguage)
		if err != nil {
			return "notice_language must be a language tag, such as hi or en-IN"
		}
		e.NoticeLanguage = tag.String()
	}
	if e.SourceIP != "" {
		address, err := netip.ParseAddr(e.SourceIP)
		if err != nil {
			return "source_ip must be one IPv4 or IPv6 address, without a port"
		}
		e.SourceIP = address.Unmap().String()
	}
	if fault := e.normalizeLists(); fault != "" {
		return fault
	}
	if plain, _, err := e.salted(""); err != nil || len(plain) > maxDetailsBytes {
		return fmt.Sprintf("scope and metadata make the event larger than %d KiB", maxDetailsBytes>>10)
	}
	return ""
}

func (e *Event) checkPresence(now time.Time) (fault string) {
	category := categoryOf[e.Type]
	switch {
	case e.ID == "":
		return "id is required: it is your own name for the event, and makes a repeat harmless"
	case category == "":
		return "type must be consent.granted, consent.withdrawn, data.accessed, data.corrected or data.shared"
	case e.SubjectID == "":
		return "subject_id is required"
	case e.OccurredAt.IsZero():
		return "occurred_at is required"
	case e.OccurredAt.UTC().Year() < firstYear:
		return fmt.Sprintf("occurred_at is before %d", firstYear)
	case e.OccurredAt.After(now.Add(maxSkew)):
		return "occurred_at is in the future: check its time zone"
	case category == CategoryConsent && e.Purpose == "":
		return "purpose is required in a consent event"
	case e.Type == ledger.ConsentGranted && e.NoticeLanguage == "":
		return "notice_language is required in consent.granted"
	case category != CategoryConsent && e.NoticeLanguage+e.NoticeVersion != "":
		return "notice_language and notice_version belong to consent events"
	case category == CategorySharing && e.Processor == "":
		return "processor is required in data.shared"
	case category != CategorySharing && e.Processor != "":
		return "processor belongs to data.shared"
	}
	return ""
}

func (e *Event) normalizeLists() (fault string) {
	if len(e.Scope) > maxScope {
		return fmt.Sprintf("scope has more than %d items", maxScope)
	}
	for i := range e.Scope {
		if fault := trim(&e.Scope[i], maxNameBytes); fault != "" {
			return fmt.Sprintf("scope/%d %s", i, fault)
		}
		if e.Scope[i] == "" {
			return fmt.Sprintf("scope/%d is blank", i)
		}
	}
	slices.Sort(e.Scope)
	e.Scope = slices.Compact(e.Scope)

	if len(e.Metadata) > maxMetadata {
		return fmt.Sprintf("metadata has more than %d members", maxMetadata)
	}
	for _, name := range slices.Sorted(maps.Keys(e.Metadata)) {
		if api.CheckName("member", name) != nil {
			return "metadata has a name that is not 1 to 63 letters, digits, dots, dashes and underscores"
		}
		if len(e.Metadata[name]) > maxTextBytes {
			return fmt.Sprintf("metadata has a value longer than %d bytes", maxTextBytes)
		}
	}
	return ""
}

func trim(text *string, limit int) (fault string) {
	switch *text = norm.NFC.String(strings.TrimSpace(*text)); {
	case len(*text) > limit:
		return fmt.Sprintf("is longer than %d bytes", limit)
	case strings.ContainsFunc(*text, unicode.IsControl):
		return "holds a control character"
	}
	return ""
}

// notes is the metadata as "name: value", by name.
func (e *Event) notes() (notes []string) {
	for _, name := range slices.Sorted(maps.Keys(e.Metadata)) {
		notes = append(notes, name+": "+e.Metadata[name])
	}
	return notes
}
