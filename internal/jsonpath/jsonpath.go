// Package jsonpath handles the paths into JSON columns that a manifest can name: `$.key`, `$."odd key"`, `$[0]`, and
// the wildcards `.*` and `[*]`. They are a subset of PostgreSQL's jsonpath.
package jsonpath

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Path selects values in a document. The empty Path is no path.
type Path []Step

// Step goes down one level.
type Step struct {
	Key   string // an object's key, or an array's index in decimal
	Array bool
	Any   bool
}

var (
	stepPattern = regexp.MustCompile(`^(?:\.(\*|"(?:[^"\\]|\\.)*"|[^.\[\]"*\s]+)|\[(\*|0|[1-9]\d*)\])`)
	plainKey    = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)
)

// UnmarshalText reads a path.
func (p *Path) UnmarshalText(text []byte) error {
	malformed := fmt.Errorf(`%q is not a JSON path: write it like $.contact.email or $.addresses[*]."pin code"`, text)
	rest, rooted := strings.CutPrefix(string(text), "$")
	if !rooted || rest == "" {
		return malformed
	}
	var path Path
	for rest != "" {
		match := stepPattern.FindStringSubmatch(rest)
		if match == nil {
			return malformed
		}
		step := Step{Key: match[1] + match[2], Array: match[2] != ""}
		step.Any = step.Key == "*"
		if step.Key[0] == '"' && json.Unmarshal([]byte(step.Key), &step.Key) != nil {
			return malformed
		}
		path, rest = append(path, step), rest[len(match[0]):]
	}
	*p = path
	return nil
}

// String is the inverse of UnmarshalText, and valid as a PostgreSQL jsonpath.
func (p Path) String() string {
	text := []byte("$")
	for _, step := range p {
		switch {
		case step.Array:
			text = fmt.Appendf(text, "[%s]", step.Key)
		case step.Any || plainKey.MatchString(step.Key):
			text = fmt.Appendf(text, ".%s", step.Key)
		default:
			text, _ = jsontext.AppendQuote(append(text, '.'), step.Key) // invalid UTF-8 is replaced
		}
	}
	return string(text)
}

// HasWildcard reports whether the path can select more than one value.
func (p Path) HasWildcard() bool {
	return slices.ContainsFunc(p, func(step Step) bool { return step.Any })
}

// Replace puts value in place of everything that the path selects. The rest of the document keeps its order and the
// spelling of its numbers. An array met where the path expects an object is searched element by element, as in
// PostgreSQL's lax mode.
func (p Path) Replace(document, value jsontext.Value) (jsontext.Value, error) {
	options := []jsontext.Options{jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true)}
	var out bytes.Buffer
	err := p.replace(jsontext.NewDecoder(bytes.NewBuffer(document), options...), jsontext.NewEncoder(&out, options...), value)
	return bytes.TrimSpace(out.Bytes()), err
}

func (p Path) replace(in *jsontext.Decoder, out *jsontext.Encoder, value jsontext.Value) error {
	if len(p) == 0 {
		if err := in.SkipValue(); err != nil {
			return err
		}
		return out.WriteValue(value)
	}
	kind := in.PeekKind()
	if kind != '{' && kind != '[' {
		return copyValue(in, out)
	}
	if _, err := copyToken(in, out); err != nil {
		return err
	}
	for i := 0; in.PeekKind() != '}' && in.PeekKind() != ']'; i++ {
		key, err := strconv.Itoa(i), error(nil)
		if kind == '{' {
			if key, err = copyToken(in, out); err != nil {
				return err
			}
		}
		switch step := p[0]; {
		case kind == '[' && !step.Array:
			err = p.replace(in, out, value)
		case step.Array == (kind == '[') && (step.Any || step.Key == key):
			err = p[1:].replace(in, out, value)
		default:
			err = copyValue(in, out)
		}
		if err != nil {
			return err
		}
	}
	_, err := copyToken(in, out)
	return err
}

func copyToken(in *jsontext.Decoder, out *jsontext.Encoder) (string, error) {
	token, err := in.ReadToken()
	if err != nil {
		return "", err
	}
	return token.String(), out.WriteToken(token)
}

func copyValue(in *jsontext.Decoder, out *jsontext.Encoder) error {
	value, err := in.ReadValue()
	if err != nil {
		return err
	}
	return out.WriteValue(value)
}
