package erase

import (
	"bytes"
	"context"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

// Replay is an erasure that a restore undid. Its receipt has been verified.
type Replay struct {
	Envelope wire.Envelope
	Receipt  *wire.Receipt
	Note     *journal.Note
	// Same settles, if it is set, whether a doubtful row is the erased person's.
	Same *bool
}

// takeNotes records, before anything is changed, what would tell each subject from a later one with her id.
func (r *run) takeNotes(ctx context.Context, applicants []*applicant) (map[*applicant]*journal.Note, error) {
	const digestBytes, mostTraits = 8, 8
	notes := map[*applicant]*journal.Note{}
	if len(applicants) == 0 {
		return notes, nil
	}
	root, identity := r.plan.Subject, r.engine.Vault.Identity()
	traits := make([]bool, len(root.Masks))
	for i, m := range root.Masks {
		traits[i] = isTrait(m)
	}
	err := r.query(ctx, root.Table, root.ReadPersonal, r.rootKeys(applicants), func(i int, values []string) error {
		a := applicants[i]
		note := &journal.Note{SubjectID: a.id, Person: a.person, Created: a.created}
		if notes[a] = note; a.repeat {
			return nil
		}
		for _, id := range r.plan.Identifiers {
			if id.Table == root.Table && a.row[id.Field] != cell.Null && id.Kind.Normal(a.row[id.Field]) != "" {
				note.Identifiers = append(note.Identifiers, identity.Digest("mark", a.id, id.Kind.Normal(a.row[id.Field]))[:digestBytes])
			}
		}
		for c, m := range root.Masks {
			if traits[c] && values[c] != cell.Null && values[c] != "" && len(note.Traits) < mostTraits {
				note.Traits = append(note.Traits, identity.Digest("mark", a.id, m.Column.Name, values[c])[:digestBytes])
			}
		}
		return nil
	})
	return notes, err
}

func isTrait(m *plan.Mask) bool {
	return m.Spec.Category == "" && strings.Contains(strings.ToLower(m.Column.Name), "name") || slices.Contains([]manifest.Category{
		manifest.CategoryName, manifest.CategoryBirthDate, manifest.CategoryGovernmentID, manifest.CategoryCredential,
	}, m.Spec.Category)
}

// likeness is what two notes say about whether they are of one person.
type likeness int

const (
	different likeness = iota
	same
	doubtful
)

// compare holds the note of an erasure against one of the row that has her id now. She may have changed her details
// between the backup and the erasure, so a row that differs is not therefore someone else's.
func compare(erased, present *journal.Note, preciseCreation bool) likeness {
	shared := func(a, b [][]byte) (n int) {
		for _, digest := range a {
			if slices.ContainsFunc(b, func(other []byte) bool { return bytes.Equal(digest, other) }) {
				n++
			}
		}
		return n
	}
	dated := erased.Created != nil && present.Created != nil
	traits := shared(erased.Traits, present.Traits)
	unnamed := len(erased.Identifiers)+len(present.Identifiers) == 0
	switch {
	case dated && *erased.Created != *present.Created:
		return different
	case dated && preciseCreation, shared(erased.Identifiers, present.Identifiers) > 0:
		return same
	case unnamed && traits > 0 && traits == len(erased.Traits):
		return same
	case dated, traits > 0, len(erased.Traits) == 0:
		return doubtful
	}
	return different
}

// checkReplays lets a replay go ahead only on the person who was erased.
func (r *run) checkReplays(ctx context.Context, applicants []*applicant) error {
	applicants = slices.DeleteFunc(waiting(applicants), func(a *applicant) bool { return a.job.Replay == nil })
	notes, err := r.takeNotes(ctx, applicants)
	if err != nil {
		return err
	}
	created := r.plan.Subject.CreationDate()
	for _, a := range applicants {
		replay, verdict := a.job.Replay, different
		switch {
		case a.repeat || replay.Receipt.Erasure.Repeat:
			if a.repeat && a.person == replay.Note.Person {
				verdict = same
			}
		default:
			verdict = compare(replay.Note, notes[a], created != nil && created.Base != "date")
		}
		switch {
		case verdict == doubtful && replay.Same == nil:
			a.turnAway(&Setback{Code: wire.SetbackAmbiguous, Reason: "the row with her id is neither clearly hers nor clearly someone else's"})
		case verdict == different || verdict == doubtful && !*replay.Same:
			a.row = nil
		default:
			a.erasedAt = replay.Receipt.Time
		}
	}
	return nil
}

// relabel gives a parcel the id and deadline that the control plane and the certificate know it by.
func (r *Replay) relabel(label *vault.Label) {
	for _, parcel := range r.Receipt.Erasure.Parcels {
		// A repeated erasure lists the earlier parcels too, and those are not written again.
		if id, err := uuid.Parse(parcel.ID); err == nil && parcel.Rule == label.Rule && !r.Receipt.Erasure.Repeat {
			label.ID, label.ShredAt, label.RequestIDs = id, parcel.Until, []uuid.UUID{uuid.MustParse(r.Receipt.RequestID)}
		}
	}
}

// missingParcels are empty stand-ins for parcels whose rows the backup does not have. Their shreds end the request.
func (r *Replay) missingParcels(v *vault.Vault, written []*vault.Draft) []*vault.Draft {
	var missing []*vault.Draft
	for _, parcel := range r.Receipt.Erasure.Parcels {
		label := vault.Label{Person: r.Note.Person, Rule: parcel.Rule, Citation: parcel.Citation, CreatedAt: r.Receipt.Time}
		r.relabel(&label)
		if label.ID != uuid.Nil && !slices.ContainsFunc(written, func(d *vault.Draft) bool { return d.ID == label.ID }) {
			missing = append(missing, v.NewDraft(label, r.Note.SubjectID))
		}
	}
	return missing
}
