package mask

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/vilop/vilop/internal/identifier"
)

const (
	digestDigits = 64
	// fewestDigits keeps chance matches out of a table of any size.
	fewestDigits = 16
)

// blind writes as many leading digits of the blind index as the column has room for.
type blind struct {
	kind   identifier.Kind
	digits int
	suffix string
}

func (b blind) Apply(old string, index BlindIndex) string {
	digest := ""
	if index != nil {
		digest = index(b.kind, old)
	}
	if digest == "" {
		bytes := make([]byte, digestDigits/2)
		rand.Read(bytes)
		digest = hex.EncodeToString(bytes)
	}
	return digest[:b.digits] + b.suffix
}

func (b blind) Made(value string) Verdict {
	digest, suffixed := strings.CutSuffix(value, b.suffix)
	return verdict(suffixed && len(digest) == b.digits && strings.Trim(digest, "0123456789abcdef") == "")
}

func hmacCandidates(t Target) ([]Mask, error) {
	suffixes := []string{"", emailDomain}
	if t.Kind == identifier.Email {
		suffixes = []string{emailDomain, ""}
	}
	var masks []Mask
	for _, suffix := range suffixes {
		room := min(digestDigits, cmp.Or(t.MaxLength, digestDigits+len(suffix))-len(suffix))
		for _, digits := range []int{room, fewestDigits} { // the shorter is for a CHECK on the length
			if room >= fewestDigits && t.Column.Category == 'S' {
				masks = append(masks, blind{kind: cmp.Or(t.Kind, identifier.Text), digits: digits, suffix: suffix})
			}
		}
	}
	if len(masks) == 0 {
		return nil, fmt.Errorf("a blind index needs text of at least %d characters; use random", fewestDigits)
	}
	return masks, nil
}
