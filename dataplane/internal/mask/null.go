package mask

import (
	"errors"

	"github.com/vilop/vilop/dataplane/internal/cell"
)

func nullCandidates(t Target) ([]Mask, error) {
	if !t.table.MayBeNull(t.Column.Name) {
		return nil, errors.New("it cannot be NULL; use redact or random")
	}
	return []Mask{constant(cell.Null)}, nil
}
