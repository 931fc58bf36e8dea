// Package mask makes the values that replace personal data, and proves that they fit their columns.
package mask

import (
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/introspect/catalog"
)

// Mask replaces the values of one column. Values are text, as in package cell; NULL is never masked.
type Mask interface {
	// Apply returns old's replacement. With a nil index, a blind index is replaced by a random value of its shape.
	Apply(old string, index BlindIndex) string
	// Made tells whether value is one of this mask's own.
	Made(value string) Verdict
}

// BlindIndex gives an identifier's keyed digest, in hex.
type BlindIndex func(kind identifier.Kind, value string) string

// Verdict is an answer of Mask.Made.
type Verdict int

// The verdicts.
const (
	No Verdict = iota
	Yes
	Unsure // a real value could look the same
)

func verdict(made bool) Verdict {
	if made {
		return Yes
	}
	return No
}

// Target is a column with its mask from the manifest.
type Target struct {
	Spec   manifest.Mask
	Column *catalog.Column
	// Kind is set if the column holds an identifier.
	Kind identifier.Kind
	// Distinct is set if rows need different values.
	Distinct bool
	// MaxLength is the column's, or that of a shorter column which references it.
	MaxLength int

	table *catalog.Table
	hints hints
}

// candidates returns the masks of a kind that may fit, best first, or the reason why none can.
type candidates func(t Target) ([]Mask, error)

var kinds = map[manifest.MaskKind]candidates{
	manifest.MaskNull:   nullCandidates,
	manifest.MaskRedact: redactCandidates,
	manifest.MaskFixed:  fixedCandidates,
	manifest.MaskRandom: randomCandidates,
	manifest.MaskHMAC:   hmacCandidates,
	manifest.MaskJSON:   jsonCandidates,
}

// Default is the mask for a column that must be masked although the manifest gives it none.
func Default(table *catalog.Table, column *catalog.Column) manifest.MaskKind {
	switch {
	case table.MayBeNull(column.Name) && len(table.ChecksOn(column.Name)) == 0:
		return manifest.MaskNull
	case table.MustDiffer(column.Name):
		return manifest.MaskRandom
	}
	return manifest.MaskRedact
}
