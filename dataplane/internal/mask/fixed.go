package mask

import "errors"

var errNeedsDistinct = errors.New("it is unique or referenced, so rows need different values; use random or hmac")

// constant gives every row the same value.
type constant string

func (c constant) Apply(string, BlindIndex) string { return string(c) }

func (c constant) Made(value string) Verdict { return verdict(value == string(c)) }

func fixedCandidates(t Target) ([]Mask, error) {
	if t.Distinct {
		return nil, errNeedsDistinct
	}
	return []Mask{constant(*t.Spec.Value)}, nil
}
