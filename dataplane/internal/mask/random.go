package mask

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"

	"github.com/vilop/vilop/internal/identifier"
)

// random draws each value afresh from a shape. A collision with a unique value fails the transaction, which is retried.
type random struct {
	shape shape
	// mark matches this mask's values and no real ones. It is nil if the shape is not that distinctive.
	mark *regexp.Regexp
}

func (r random) Apply(string, BlindIndex) string { return r.shape.draw() }

func (r random) Made(value string) Verdict {
	if r.mark == nil {
		return Unsure
	}
	return verdict(r.mark.MatchString(value))
}

// span draws a whole number from above low to below high.
type span struct{ low, high int }

func (s span) Apply(string, BlindIndex) string {
	return strconv.Itoa(s.low + 1 + rand.IntN(s.high-s.low-1)) //nolint:gosec // see shape.draw
}

func (span) Made(string) Verdict { return Unsure }

// between has a span for each two neighbours among the bounds that checks name, if it has room for distinct values.
func between(bounds []int) []Mask {
	const room = 1000
	var masks []Mask
	bounds = slices.Sorted(slices.Values(bounds))
	for i := 1; i < len(bounds); i++ {
		if bounds[i]-bounds[i-1] > room {
			masks = append(masks, span{bounds[i-1], bounds[i]})
		}
	}
	return masks
}

func plain(patterns ...string) []Mask {
	var masks []Mask
	for _, pattern := range patterns {
		masks = append(masks, random{shape: mustShape(pattern)})
	}
	return masks
}

func marked(pattern string) Mask {
	return random{shape: mustShape(pattern), mark: regexp.MustCompile("^" + pattern + "$")}
}

func randomCandidates(t Target) ([]Mask, error) {
	const day = `-(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])`
	switch base := t.Column.Base; {
	case t.Column.Category == 'S':
		return randomTexts(t), nil
	case t.Column.Category == 'N':
		var masks []Mask
		for _, sign := range []string{"-", ""} { // no real id or phone number is negative
			for digits := 17; digits >= 1; digits-- {
				masks = append(masks, plain(fmt.Sprintf("%s1[0-9]{%d}", sign, digits))...)
			}
		}
		return append(between(t.hints.numbers), masks...), nil
	case t.Column.IsDate():
		return plain(`1[1-8][0-9]{2}`+day, `19[0-9]{2}`+day, `2[2-9][0-9]{2}`+day, `200[1-9]`+day), nil
	case t.Column.Category == 'I':
		return plain(`100::[0-9a-f]{4}(:[0-9a-f]{4}){3}`, `240(\.1[0-9]{2}){3}`), nil // the discard and reserved ranges
	case base == "uuid":
		return plain(`[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}`), nil
	case base == "bytea":
		return plain(`\\x[0-9a-f]{32}`, `\\x[0-9a-f]{64}`), nil
	case base == "macaddr":
		return plain(`02(:[0-9a-f]{2}){5}`), nil
	case t.Column.IsJSON():
		return []Mask{marked(`\{"erased": "[0-9a-f]{16}"\}`)}, nil
	case t.Column.Category == 'A':
		return plain(`\{erased-[0-9a-f]{16}\}`), nil
	}
	return nil, errors.New("there is no random value of its type; use null, redact or fixed")
}

func randomTexts(t Target) []Mask {
	masks := []Mask{
		marked(`erased-[0-9a-f]{16}`), marked(`[0-9a-f]{16}` + regexp.QuoteMeta(emailDomain)),
		marked(`erased_[0-9a-z]{12}`), marked(`erased[0-9a-z]{10}`),
	}
	if t.Kind == identifier.Email {
		masks[0], masks[1] = masks[1], masks[0]
	}
	lengths := t.hints.lengths(t.MaxLength)
	for _, n := range lengths {
		masks = append(masks, plain(fmt.Sprintf(`x[0-9a-z]{%d}`, n-1))...)
	}
	// Leading zeros keep these from being somebody's phone number.
	for _, pattern := range []string{`0[0-9]{%d}`, `\+0[0-9]{%d}`, `\+910[0-9]{%d}`, `X[0-9A-Z]{%d}`, `x[a-z]{%d}`} {
		for _, n := range lengths {
			if rest := n - len(mustShape(fmt.Sprintf(pattern, 0)).plainest()); rest > 0 {
				masks = append(masks, plain(fmt.Sprintf(pattern, rest))...)
			}
		}
	}
	for _, shape := range t.hints.shapes {
		masks = append(masks, random{shape: shape})
	}
	return masks
}
