package vault

import (
	"context"
	"crypto/cipher"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/internal/identifier"
)

const (
	// NoticePeriod is how long before the shred of her last parcel a subject is told.
	NoticePeriod = 48 * time.Hour

	// parcelFormat starts every sealed value of a parcel.
	parcelFormat = 1
	// partBytes is about how much of a parcel is held in memory.
	partBytes = 1 << 20
)

// ErrStaleKeyring means that a rotation began after the keyring was loaded. Reload it, and try again.
var ErrStaleKeyring = errors.New("the keyring has changed")

// Label is what is known of a parcel without opening it.
type Label struct {
	ID uuid.UUID
	// Person is the id of the subject's first erasure.
	Person     uuid.UUID
	SubjectRef []byte
	// SkeletonID is the subject id of her masked row, or "" if none stays.
	SkeletonID string
	// RequestIDs are the requests that wait for the shred.
	RequestIDs []uuid.UUID
	Rule       string
	Citation   string
	CreatedAt  time.Time
	ShredAt    time.Time
	ShreddedAt *time.Time
	// LooseRows has, by table, the keys of masked rows that no link leads to.
	LooseRows map[string][][]string
}

const labelColumns = `p.id, p.person, p.subject_ref, coalesce(p.skeleton_id, ''), p.request_ids, p.rule, p.citation, p.created_at,
	p.shred_at, p.shredded_at, p.loose_rows`

// Contents is a parcel's plaintext, or one part of it.
type Contents struct {
	SubjectID string   `json:"subject_id"`
	Tables    []*Table `json:"tables"`
}

// Table is original rows of one table. A value is PostgreSQL's text for it, or nil for NULL.
type Table struct {
	Name    string   `json:"table"`
	Columns []string `json:"columns"`
	// Personal are the columns that the manifest masks.
	Personal []string    `json:"personal"`
	Rows     [][]*string `json:"rows"`
}

// Shape describes the rows that Draft.Add is given.
type Shape struct {
	Name     string
	Columns  []string
	Personal []string
	// Keys are sets of columns, by index, by which the parcel can later be found.
	Keys [][]int
}

// Draft is a parcel being written.
type Draft struct {
	Label
	// Contact is the email address for the notice, if this is her last parcel.
	Contact string
	// Last is set on the parcel that is shredded last.
	Last bool

	vault    *Vault
	keyID    uuid.UUID
	key      []byte
	aead     cipher.AEAD
	contents Contents
	size     int
	parts    int
	lookups  []int64
}

// NewDraft starts a parcel under a new key. The label needs its Person, Rule, Citation and times.
func (v *Vault) NewDraft(label Label, subjectID string) *Draft {
	d := &Draft{Label: label, vault: v, keyID: uuid.Must(uuid.NewV7()), key: randomKey(), contents: Contents{SubjectID: subjectID}}
	if d.ID == uuid.Nil {
		d.ID = d.keyID
	}
	d.SubjectRef, d.aead = v.SubjectRef(subjectID), newAEAD(d.key)
	return d
}

// Add puts a row in the parcel.
func (d *Draft) Add(shape *Shape, row []*string) {
	if n := len(d.contents.Tables); n == 0 || d.contents.Tables[n-1].Name != shape.Name {
		d.contents.Tables = append(d.contents.Tables, &Table{Name: shape.Name, Columns: shape.Columns, Personal: shape.Personal})
	}
	table := d.contents.Tables[len(d.contents.Tables)-1]
	table.Rows = append(table.Rows, row)
	const perValue = 32 // what a value costs in memory beyond its text
	for _, value := range row {
		if d.size += perValue; value != nil {
			d.size += len(*value)
		}
	}
	for _, key := range shape.Keys {
		values := map[string]string{}
		for _, i := range key {
			if row[i] != nil {
				values[shape.Columns[i]] = *row[i]
			}
		}
		if len(values) == len(key) {
			d.lookups = append(d.lookups, d.vault.rowLookup(shape.Name, values))
		}
	}
}

// AddIdentifier lets the parcel be found by an identifier's blind index.
func (d *Draft) AddIdentifier(kind, value string) {
	if identifier.Kind(kind).Normal(value) != "" {
		d.lookups = append(d.lookups, d.vault.identifierLookup(kind, value))
	}
}

func (v *Vault) rowLookup(table string, values map[string]string) int64 {
	texts := []string{"row", table}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		texts = append(texts, name, values[name])
	}
	return lookup(v.Identity().Digest(texts...))
}

func (v *Vault) identifierLookup(kind, value string) int64 {
	return lookup(v.Identity().Digest("identifier", v.BlindIndex(kind, value)))
}

func lookup(digest []byte) int64 { return int64(binary.BigEndian.Uint64(digest)) } //nolint:gosec // any 64 bits serve

// Spill writes out what the draft holds, if that has grown large.
func (d *Draft) Spill(ctx context.Context, tx pgx.Tx) error {
	if d.size < partBytes {
		return nil
	}
	d.parts++
	sealed, err := d.sealContents(partName(d.parts))
	if err != nil {
		return err
	}
	_, err = tx.Exec(ctx, "INSERT INTO vilop.parcel_parts VALUES ($1, $2, $3, coalesce($4, '{}'::bigint[]))", d.ID, d.parts, sealed, d.lookups)
	d.contents.Tables, d.size, d.lookups = nil, 0, nil
	return err
}

// The names of a parcel's sealed values. The last part's has the count, so that no part can be dropped unnoticed.
const contactName = "contact"

func partName(part int) string { return "part " + strconv.Itoa(part) }

func lastPartName(parts int) string { return "last, after " + strconv.Itoa(parts) }

func (d *Draft) sealContents(name string) ([]byte, error) {
	plain, err := json.Marshal(d.contents, jsontext.AllowInvalidUTF8(true))
	if err != nil {
		return nil, fmt.Errorf("encode parcel %s", d.ID) // the cause could quote a value
	}
	return d.seal(name, plain), nil
}

func (d *Draft) seal(name string, plain []byte) []byte {
	return d.aead.Seal([]byte{parcelFormat}, nil, plain, d.vault.binding(d.Label, name))
}

// binding is the associated data that ties a sealed value to its source, subject, rule and place.
func (v *Vault) binding(label Label, name string) []byte {
	return fields("vilop parcel v1", v.sourceID, string(label.SubjectRef), label.Rule, label.ID.String(), name)
}

func keyBinding(parcelID, keyID uuid.UUID) []byte {
	return fields("vilop parcel key v1", parcelID.String(), keyID.String())
}
