package wire

import (
	"crypto/sha256"
	"encoding/hex"
	"time"
)

// The routes of breach notices. :id is an incident's.
const (
	PathBreachNotice   = "/v1/worker/incidents/:id/notice"   // GET: BreachNotice, or 409 while it is not ready
	PathBreachSubjects = "/v1/worker/incidents/:id/subjects" // GET ?scope=ID&after=CURSOR: SubjectPage, or 409 if the scope has changed
	PathBreachMailing  = "/v1/worker/incidents/:id/mailing"  // POST Mailing: 204
)

// ErrandSurvey asks what a source holds. It has an empty object for a body, and a Survey for an answer.
const ErrandSurvey ErrandKind = "survey"

// Survey is what a breach of a source could reach.
type Survey struct {
	// People have a row of their own. Vaulted were erased, and have a parcel that is not yet shredded.
	People  int64           `json:"people"`
	Vaulted int64           `json:"vaulted"`
	Tables  []SurveyedTable `json:"tables"`
}

// SurveyedTable names the categories of personal data that the manifest knows in a table.
type SurveyedTable struct {
	Table      string   `json:"table"`
	Categories []string `json:"categories"`
}

// BreachNotice is a mail that the control plane would like sent. Only a person inside the VPC can release it.
type BreachNotice struct {
	Subject string `json:"subject"`
	Body    string `json:"body"`
	// LeftOut are the codes of the desk's languages that the mail is not written in.
	LeftOut []string `json:"left_out,omitempty"`
	// Scope is a UUID that changes with the scope. Unless that is Everyone in the source, it names a list of subjects.
	Scope    string `json:"scope"`
	Everyone bool   `json:"everyone,omitzero"`
	// In a Drill it goes to the addresses of Operators, and to nobody else.
	Drill     bool     `json:"drill,omitzero"`
	Operators []string `json:"operators,omitempty"`
}

// Digest is the SHA-256, in hex, of the subject line, two line feeds and the body.
func (n BreachNotice) Digest() string {
	digest := sha256.Sum256([]byte(n.Subject + "\n\n" + n.Body))
	return hex.EncodeToString(digest[:])
}

// SubjectPage is a part of a list of subjects.
type SubjectPage struct {
	SubjectIDs []string `json:"subject_ids"`
	Next       string   `json:"next,omitempty"` // absent on the last page
}

// Mailing is how far a source has got with one text. Releasing the same text again adds to the same Mailing.
type Mailing struct {
	// Digest is that of the BreachNotice.
	Digest string `json:"digest"`
	// Scope is the one that it was last released for.
	Scope string `json:"scope"`
	// Revision rises with each report, so that a late one does not replace a newer.
	Revision   int64     `json:"revision"`
	ReleasedBy string    `json:"released_by"`
	ReleasedAt time.Time `json:"released_at"`
	Stopped    bool      `json:"stopped"`
	// Trouble is why sending has paused.
	Trouble     string    `json:"trouble,omitempty"`
	FirstSentAt time.Time `json:"first_sent_at,omitzero"`
	LastSentAt  time.Time `json:"last_sent_at,omitzero"`
	// FirstFailedAt and LastFailedAt are of those who count as failed now.
	FirstFailedAt time.Time `json:"first_failed_at,omitzero"`
	LastFailedAt  time.Time `json:"last_failed_at,omitzero"`
	Tally
}

// Tally counts a mailing's recipients. Only ThroughVault overlaps with another count.
type Tally struct {
	Pending int64 `json:"pending"`
	// Sent were accepted by the mail server. ThroughVault are those of them whose address came from a parcel.
	Sent         int64 `json:"sent"`
	ThroughVault int64 `json:"through_vault"`
	// Failed were rejected by the mail server, or were put off too often.
	Failed    int64 `json:"failed"`
	NoAddress int64 `json:"no_address"`
	// Unknown are ids that the source does not have, and people erased without a parcel.
	Unknown int64 `json:"unknown"`
	// Rehearsed would have been mailed, had it not been a drill.
	Rehearsed int64 `json:"rehearsed"`
}

// Total counts each recipient once.
func (t Tally) Total() int64 { return t.Pending + t.Settled() }

// Settled counts those who are not pending.
func (t Tally) Settled() int64 { return t.Sent + t.Failed + t.NoAddress + t.Unknown + t.Rehearsed }
