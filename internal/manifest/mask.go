package manifest

import (
	"slices"

	"github.com/vilop/vilop/internal/jsonpath"
)

// Masks are written as a mapping from a column to its mask, which is a kind alone or a mapping of Mask's keys.
type Masks []Mask

// Find returns a column's mask, or nil.
func (m Masks) Find(column string) *Mask {
	if i := slices.IndexFunc(m, func(mask Mask) bool { return mask.Column == column }); i >= 0 {
		return &m[i]
	}
	return nil
}

// Mask replaces a column's value in a row that stays. A NULL stays NULL.
type Mask struct {
	Position
	Column string
	Kind   MaskKind `yaml:"mask,required"`
	// Value is MaskFixed's value, or the JSON that MaskJSON writes in place of null.
	Value    *string         `yaml:"value"`
	Paths    []jsonpath.Path `yaml:"paths"`
	Category Category        `yaml:"category"`
	Guess
}

// MaskKind names a mask.
type MaskKind string

// The masks.
const (
	MaskNull   MaskKind = "null"
	MaskRedact MaskKind = "redact" // a constant that fits the column
	MaskRandom MaskKind = "random" // a fresh value that fits the column
	MaskHMAC   MaskKind = "hmac"   // a blind index while she has a parcel, and random otherwise
	MaskFixed  MaskKind = "fixed"
	MaskJSON   MaskKind = "json" // replaces Paths and leaves the rest of the document
	MaskKeep   MaskKind = "keep" // records the decision that the column stays as it is
)

// Choices lists the masks.
func (MaskKind) Choices() []string {
	return choices(MaskNull, MaskRedact, MaskRandom, MaskHMAC, MaskFixed, MaskJSON, MaskKeep)
}

// Category is the kind of personal data in a column.
type Category string

// The categories.
const (
	CategoryName         Category = "name"
	CategoryContact      Category = "contact"
	CategoryAddress      Category = "address"
	CategoryBirthDate    Category = "birth_date"
	CategoryDevice       Category = "device"     // IP addresses, user agents, device ids
	CategoryCredential   Category = "credential" // never copied into the vault
	CategoryFinancial    Category = "financial"
	CategoryGovernmentID Category = "government_id"
	CategoryHealth       Category = "health"
	CategoryFreeText     Category = "free_text"
	CategoryFile         Category = "file"
	CategoryOther        Category = "other"
)

// Choices lists the categories.
func (Category) Choices() []string {
	return choices(CategoryName, CategoryContact, CategoryAddress, CategoryBirthDate, CategoryDevice, CategoryCredential,
		CategoryFinancial, CategoryGovernmentID, CategoryHealth, CategoryFreeText, CategoryFile, CategoryOther)
}
