package jsonl

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/vilop/vilop/internal/identifier"
)

// walker finds the owners of one line at a time.
type walker struct {
	fields  Finder
	decoder *jsontext.Decoder
	short   bytes.Buffer
	// seen has the fields that any line had at its top.
	seen []bool
	// trails is a stack, which spares an allocation for each value.
	trails []trail

	// top is set if the line has a field where its path says, and below if it has one further down.
	top, below bool
	// owners are those whom the former name, and wrapped those whom the latter do.
	owners, wrapped []int
}

// trail is a field's path, followed for some steps from the line's top or from a value below it.
type trail struct {
	field, steps int
	below        bool
}

var lenient = []jsontext.Options{jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true)}

// record reports whether a line is one JSON object. Either way, owners has those whom it named as far as it was read.
func (w *walker) record(line io.Reader) bool {
	w.owners, w.wrapped, w.top, w.below = w.owners[:0], w.wrapped[:0], false, false
	whole := w.values(line, false)
	if w.below = w.below && !w.top; w.below {
		w.owners = append(w.owners, w.wrapped...)
	}
	return whole
}

// values reads a line, or the text of a string in one, and reports whether it is one JSON object.
func (w *walker) values(text io.Reader, below bool) bool {
	w.decoder.Reset(text, lenient...)
	objects, others := 0, 0
	for start := len(w.trails); ; {
		kind := w.decoder.PeekKind()
		if kind == 0 {
			_, err := w.decoder.ReadToken()
			return errors.Is(err, io.EOF) && objects == 1 && others == 0
		}
		w.begin(below)
		err := w.walk(w.trails[start:])
		if w.trails = w.trails[:start]; err != nil {
			return false
		}
		if kind == '{' {
			objects++
		} else {
			others++
		}
	}
}

// begin starts a trail for each field.
func (w *walker) begin(below bool) {
	for i := range w.fields {
		w.trails = append(w.trails, trail{field: i, below: below})
	}
}

// walk reads one value, to which some trails lead. Until the line proves to be a record, any value in it may be one.
func (w *walker) walk(trails []trail) error {
	kind := w.decoder.PeekKind()
	if len(trails) == 0 && w.top {
		return w.decoder.SkipValue()
	}
	if kind != '{' && kind != '[' {
		return w.scalar(trails)
	}
	if _, err := w.decoder.ReadToken(); err != nil {
		return err
	}
	for index, start := 0, len(w.trails); w.decoder.PeekKind() != '}' && w.decoder.PeekKind() != ']'; index++ {
		key, err := w.key(kind, index)
		if err != nil {
			return err
		}
		for _, t := range trails {
			if path := w.fields[t.field].Path; t.steps < len(path) && path[t.steps].Array == (kind == '[') && path[t.steps].Key == string(key) {
				w.trails = append(w.trails, trail{t.field, t.steps + 1, t.below})
			}
		}
		if !w.top && w.decoder.PeekKind() == '{' {
			w.begin(true)
		}
		err = w.walk(w.trails[start:])
		if w.trails = w.trails[:start]; err != nil {
			return err
		}
	}
	_, err := w.decoder.ReadToken()
	return err
}

func (w *walker) scalar(trails []trail) error {
	value, err := w.decoder.ReadValue()
	if err != nil {
		return err
	}
	for _, t := range trails {
		field, owners := w.fields[t.field], &w.owners
		switch {
		case t.steps < len(field.Path):
			continue
		case t.below:
			w.below, owners = true, &w.wrapped
		default:
			w.top, w.seen[t.field] = true, true
		}
		if kind := value.Kind(); kind == '"' {
			claim(owners, field, string(unquote(value)))
		} else if kind == '0' {
			claim(owners, field, string(value))
		}
	}
	// Log shippers put a record into a string, as Docker does in {"log": "{…}"}.
	if !w.top && bytes.HasPrefix(value, []byte(`"{`)) {
		outer := w.decoder
		w.decoder = new(jsontext.Decoder)
		w.values(bytes.NewReader(unquote(value)), true)
		w.decoder = outer
	}
	return nil
}

// key is valid until the decoder is used again.
func (w *walker) key(container jsontext.Kind, index int) ([]byte, error) {
	if container == '[' {
		return strconv.AppendInt(nil, int64(index), 10), nil
	}
	quoted, err := w.decoder.ReadValue()
	if err != nil {
		return nil, err
	}
	return unquote(quoted), nil
}

func unquote(quoted []byte) []byte {
	if bytes.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : len(quoted)-1]
	}
	text, _ := jsontext.AppendUnquote(nil, quoted) // invalid UTF-8 is replaced
	return text
}

func claim(owners *[]int, field Field, value string) {
	for _, owner := range field.Owners[field.Normal(value)] {
		if !slices.Contains(*owners, owner) {
			*owners = append(*owners, owner)
		}
	}
}

// search looks in a line that is no record for an email or a phone anywhere, and for any value after its field's name.
func (w *walker) search(line []byte) {
	previous := ""
	for word := range strings.FieldsFuncSeq(string(line), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("@._+-%", r)
	}) {
		for _, field := range w.fields {
			if field.Kind == identifier.Email || field.Kind == identifier.Phone || field.Path[len(field.Path)-1].Key == previous {
				claim(&w.owners, field, strings.Trim(word, "."))
			}
		}
		previous = word
	}
}
