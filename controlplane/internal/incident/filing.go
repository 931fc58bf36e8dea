package incident

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/tenant"
	"github.com/vilop/vilop/ledger"
)

// Format is how a document is written. The values are its file's extension.
type Format string

// The formats.
const (
	JSON Format = "json"
	PDF  Format = "pdf"
)

// MediaType is the format's Content-Type.
func (f Format) MediaType() string { return "application/" + string(f) }

func fileName(kind Kind, format Format) string { return string(kind) + "." + string(format) }

func purposeOf(name string, version int) secret.Purpose {
	return secret.Purpose(fmt.Sprintf("incident document %s %d", name, version))
}

// Version is a document that was made final. Its two files never change.
type Version struct {
	Document    Kind        `json:"document"`
	Number      int         `json:"version"`
	JSONDigest  ledger.Hash `json:"json_sha256"`
	PDFDigest   ledger.Hash `json:"pdf_sha256"`
	Actor       string      `json:"actor"`
	FinalisedAt time.Time   `json:"finalised_at"`
	// Filing has the time at which someone filed it, and the authority's reference.
	Filing *Statement `json:"filing,omitzero"`
}

// Latest returns a document's newest final version, or nil.
func (in *Incident) Latest(kind Kind) *Version {
	for i, version := range slices.Backward(in.Versions) {
		if version.Document == kind {
			return &in.Versions[i]
		}
	}
	return nil
}

// FiledAt is when a version of a document was first filed, or zero.
func (in *Incident) FiledAt(kind Kind) (first time.Time) {
	for _, version := range in.Versions {
		if version.Document == kind && version.Filing != nil && (first.IsZero() || version.Filing.At.Before(first)) {
			first = version.Filing.At
		}
	}
	return first
}

func (d *Document) render(format Format) ([]byte, error) {
	if format == PDF {
		return d.pdf()
	}
	content, err := json.Marshal(d, jsontext.WithIndent("  "))
	return append(content, '\n'), err
}

// Finalise fixes a document as it stands, as its next version.
func (e *Editor) Finalise(ctx context.Context, kind Kind) error {
	owner, err := tenant.Get(ctx, e.tx, e.tx.Tenant)
	if err != nil {
		return err
	}
	d := e.Draft(kind, owner.Organisation, e.tx.Now)
	if len(d.Missing) > 0 {
		return api.Conflict("incomplete", "the %s stays a draft while it lacks: %s", kind.Title(),
			strings.Join(chain.Column(d.Missing, func(item Item) string { return item.Title }), "; "))
	}
	d.Status, d.Version = Final, 1
	if latest := e.Latest(kind); latest != nil {
		d.Version += latest.Number
	}
	version := Version{Document: kind, Number: d.Version, Actor: e.actor, FinalisedAt: e.tx.Now}
	for i, digest := range []*ledger.Hash{&version.JSONDigest, &version.PDFDigest} {
		format := []Format{JSON, PDF}[i]
		content, err := d.render(format)
		if err != nil {
			return err
		}
		name := fileName(kind, format)
		*digest = sha256.Sum256(content)
		e.tx.Queue("INSERT INTO control.incident_documents VALUES ($1, $2, $3, $4, $5)",
			e.ID, e.tx.Tenant, name, d.Version, e.tx.Keys.Encrypt(purposeOf(name, d.Version), e.ID, content))
		e.record(ledger.Event{Type: ledger.IncidentDocumentFinalised, Code: name, Count: int64(d.Version), Digest: *digest})
	}
	e.Versions = append(e.Versions, version)
	return nil
}

// File records that someone has submitted a final version. The number 0 is the newest, and a zero time is now.
func (e *Editor) File(kind Kind, number int, at time.Time, reference string) error {
	at, early := past("filed_at", cmp.Or(at, e.tx.Now), e.tx.Now)
	reference, malformed := tidy("reference", reference, maxLine)
	if err := cmp.Or(early, malformed); err != nil {
		return err
	}
	if latest := e.Latest(kind); number == 0 && latest != nil {
		number = latest.Number
	}
	i := slices.IndexFunc(e.Versions, func(v Version) bool { return v.Document == kind && v.Number == number })
	switch {
	case i < 0:
		return api.Conflict("not_final", "only a final version of the %s can be filed", kind.Title())
	case e.Versions[i].Filing != nil:
		return api.Conflict("filed", "the filing of version %d is recorded already", number)
	case at.Before(e.Versions[i].FinalisedAt.Truncate(time.Minute)): // a form has no seconds
		return api.Invalid("filed_at is before this version was made, at %s", moment(e.Versions[i].FinalisedAt)).At("filed_at")
	}
	version := &e.Versions[i]
	version.Filing = new(newStatement(at, reference, e.actor, e.tx.Now))
	e.record(ledger.Event{
		Type: ledger.IncidentDocumentFiled, Code: fileName(kind, PDF), Count: int64(number), Digest: version.PDFDigest, At: at, ReasonDigest: version.Filing.digest(),
	})
	return nil
}

// Document returns a final version's file, or for version 0 a draft of what is known now, with a name to save it under.
func (r Register) Document(ctx context.Context, in *Incident, kind Kind, version int, format Format) (content []byte, saveAs string, err error) {
	name := fileName(kind, format)
	if version == 0 {
		owner, err := tenant.Get(ctx, r.Store.Pool, r.Tenant)
		if err == nil {
			content, err = in.Draft(kind, owner.Organisation, time.Now()).render(format)
		}
		return content, in.Reference() + "-draft-" + name, err
	}
	keys, err := r.Store.Secrets.For(ctx, r.Tenant)
	if err == nil {
		err = r.Store.Pool.QueryRow(ctx, "SELECT content FROM control.incident_documents WHERE incident_id = $1 AND name = $2 AND version = $3",
			in.ID, name, version).Scan(&content)
	}
	if errors.Is(err, pgx.ErrNoRows) {
		err = api.NotFound("version")
	}
	if err == nil {
		content, err = keys.Decrypt(purposeOf(name, version), in.ID, content)
	}
	return content, fmt.Sprintf("%s-v%d-%s", in.Reference(), version, name), err
}
