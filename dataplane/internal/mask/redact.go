package mask

import (
	"regexp"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/vilop/vilop/internal/identifier"
)

// emailDomain can never receive mail (RFC 2606).
const emailDomain = "@erased.invalid"

// neutralWord picks, from a fixed set of values, one that says nothing about a person.
var neutralWord = regexp.MustCompile(`(?i)^(erased|deleted|redacted|unknown|unspecified|undisclosed|none|n/?a|other|prefer.*|not.*|[uxo])$`)

func redactCandidates(t Target) ([]Mask, error) {
	if t.Distinct {
		return nil, errNeedsDistinct
	}
	var masks []Mask
	for _, value := range redactions(t) {
		masks = append(masks, constant(value))
	}
	return masks, nil
}

func redactions(t Target) []string {
	switch t.Column.Category {
	case 'S':
		return textRedactions(t)
	case 'E':
		return neutralFirst(t.Column.EnumLabels)
	case 'N':
		return slices.Concat([]string{"0", "1", "-1"}, t.hints.numbersAround())
	case 'B':
		return []string{"false", "true"}
	case 'A':
		return []string{"{}", "{erased}", "{erased" + emailDomain + "}", "{0}"}
	case 'I':
		return []string{"0.0.0.0", "::"}
	case 'D':
		return slices.Concat([]string{"1900-01-01", "1970-01-01", "2000-01-01", "00:00"}, t.hints.texts)
	}
	if t.Column.IsJSON() {
		return jsonRedactions(t)
	}
	// The empty value of bytea, tsvector and hstore; then uuid, macaddr, interval and bit, ranges, geometry and xml.
	return []string{"", "00000000-0000-0000-0000-000000000000", "00:00:00:00:00:00", "0", "empty", "(0,0)", "POINT(0 0)", "<erased/>"}
}

// jsonRedactions includes objects with the keys that a check asks for.
func jsonRedactions(t Target) []string {
	values := []string{"{}", "[]", `"erased"`, `["erased"]`}
	for _, filler := range []string{`"erased"`, "0", `"000000"`, "{}", "[]"} {
		object := map[string]jsontext.Value{}
		for _, key := range t.hints.texts {
			for name := range strings.SplitSeq(strings.Trim(key, "{}"), ",") { // ?& takes an array of them
				object[name] = jsontext.Value(filler)
			}
		}
		if encoded, err := json.Marshal(object, json.Deterministic(true)); err == nil {
			values = append(values, string(encoded))
		}
	}
	return values
}

func textRedactions(t Target) []string {
	values := []string{"erased", "erased" + emailDomain, "ERASED", "x", "X"}
	if t.Kind == identifier.Email {
		values[0], values[1] = values[1], values[0]
	}
	for _, n := range t.hints.lengths(t.MaxLength) {
		values = append(values, strings.Repeat("0", n), "+"+strings.Repeat("0", n-1), strings.Repeat("x", n), strings.Repeat("X", n))
	}
	for _, shape := range t.hints.shapes {
		values = append(values, shape.plainest())
	}
	return slices.Concat(values, neutralFirst(t.hints.texts), []string{""})
}

func neutralFirst(values []string) []string {
	neutral := slices.DeleteFunc(slices.Clone(values), func(value string) bool { return !neutralWord.MatchString(value) })
	return append(neutral, values...)
}
