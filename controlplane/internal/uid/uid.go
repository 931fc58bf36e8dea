// Package uid is the UUID of every control plane row. Unlike uuid.UUID it goes to PostgreSQL without being formatted
// and parsed on the way, and its zero value is NULL.
package uid

import (
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"
)

// ID is a UUID.
type ID [16]byte

// New returns a version 7 UUID. They ascend, so new rows go to the end of an index.
func New() ID { return ID(uuid.Must(uuid.NewV7())) }

// Parse reads a UUID in its 36-character form. The nil UUID is not an ID.
func Parse(text string) (ID, bool) {
	id, err := uuid.Parse(text)
	if err != nil || len(text) != 36 {
		return ID{}, false
	}
	return ID(id), id != uuid.Nil
}

// IsZero reports whether the ID is absent.
func (id ID) IsZero() bool { return id == ID{} }

// String is empty for the zero ID.
func (id ID) String() string {
	if id.IsZero() {
		return ""
	}
	return uuid.UUID(id).String()
}

// MarshalText implements encoding.TextMarshaler.
func (id ID) MarshalText() ([]byte, error) { return uuid.UUID(id).MarshalText() }

// UUIDValue implements pgtype.UUIDValuer.
func (id ID) UUIDValue() (pgtype.UUID, error) {
	return pgtype.UUID{Bytes: id, Valid: !id.IsZero()}, nil
}

// ScanUUID implements pgtype.UUIDScanner.
func (id *ID) ScanUUID(value pgtype.UUID) error {
	*id = value.Bytes
	return nil
}
