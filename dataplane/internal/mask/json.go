package mask

import (
	"errors"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/vilop/vilop/internal/jsonpath"
)

// paths replaces parts of a JSON document.
type paths struct {
	paths []jsonpath.Path
	value jsontext.Value
}

// Apply gives up the whole of a text that is not JSON, since the personal part cannot be found in it.
func (p paths) Apply(old string, _ BlindIndex) string {
	document, ok := compact(old)
	for _, path := range p.paths {
		var err error
		if document, err = path.Replace(document, p.value); !ok || err != nil {
			return "{}"
		}
	}
	return string(document)
}

func (p paths) Made(value string) Verdict {
	document, _ := compact(value)
	return verdict(p.Apply(value, nil) == string(document))
}

func compact(text string) (jsontext.Value, bool) {
	document := jsontext.Value(text)
	err := document.Format(jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	return document, err == nil
}

func jsonCandidates(t Target) ([]Mask, error) {
	if !t.Column.IsJSON() && t.Column.Category != 'S' {
		return nil, errors.New("it does not hold JSON; use another mask")
	}
	mask := paths{paths: t.Spec.Paths, value: jsontext.Value("null")}
	if t.Spec.Value != nil {
		mask.value = jsontext.Value(*t.Spec.Value)
	}
	return []Mask{mask}, nil
}
