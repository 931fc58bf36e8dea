// Package jsonl finds people's records in a stream of JSON Lines, and copies the stream without them. It holds neither
// the stream nor a long line in memory: only a bit for each line, up to the last that goes.
package jsonl

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/jsonpath"
)

const (
	bufferBytes = 256 << 10
	// mostPlainBytes is how much text a stream may have without any record, for a banner or a stack trace.
	mostPlainBytes = 64 << 10
)

// ErrNotText means that most of a stream is in some other format or encoding, in which a record would go unseen.
var ErrNotText = errors.New("it is not UTF-8 text")

// ErrNoRecords means that a stream is text in some other format, such as CSV or one JSON array.
var ErrNoRecords = errors.New("no line is a JSON object")

// Field makes a record somebody's if the string or number at a path is one of her values.
type Field struct {
	Path jsonpath.Path // without wildcards
	// Kind says which spellings are the same. Without one, only the same text is.
	Kind identifier.Kind
	// Owners has the numbers of the people who have a value, by its Normal spelling.
	Owners map[string][]int
}

// Normal is the spelling by which values are compared, or "" for one that names nobody.
func (f Field) Normal(value string) string {
	if f.Kind == "" {
		return value
	}
	return f.Kind.Normal(value)
}

// Finder is safe for concurrent use.
type Finder []Field

// Found counts lines by their owners' numbers.
type Found struct {
	Records map[int]int64
	// Unclear lines seem to name somebody, but are not one JSON object, or are one that wraps records. They may hold
	// other people's records too, and stay.
	Unclear map[int]int64
	// Malformed is set if most lines are no records, so that the Unclear ones are no accident.
	Malformed bool
	// Wrapped is set if more lines have the fields further down, as in {"Records": […]}, than at their top.
	Wrapped bool
	// Seen says for each field whether any line has it at its top.
	Seen []bool
	drop []uint64
}

// Scan reads a stream to its end.
func (f Finder) Scan(stream io.Reader) (*Found, error) {
	found := &Found{Records: map[int]int64{}, Unclear: map[int]int64{}, Seen: make([]bool, len(f))}
	in := bufio.NewReaderSize(stream, bufferBytes)
	w := &walker{fields: f, decoder: new(jsontext.Decoder), seen: found.Seen}
	var records, others, plainBytes, binary, tops, wrappers int
	for number := 0; ; number++ {
		line, err := in.ReadSlice('\n')
		line = bytes.TrimPrefix(line, []byte("\ufeff"))
		whole := false
		if errors.Is(err, bufio.ErrBufferFull) {
			line = bytes.Clone(line)
			long := &longLine{in: in, chunk: line}
			whole = w.record(long)
			_, _ = io.Copy(io.Discard, long) // the error is in long
			err = long.err
		} else {
			w.short = *bytes.NewBuffer(line)
			whole = w.record(&w.short)
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		if w.top {
			tops++
		} else if w.below {
			wrappers++
		}
		if whole {
			records++
		} else {
			if size := len(bytes.TrimSpace(line)); size > 0 {
				others, plainBytes = others+1, plainBytes+size
			}
			if w.search(line); !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
				binary++
			}
		}
		counts := found.Unclear
		if whole && w.top && len(w.owners) > 0 {
			counts = found.Records
			found.drop = append(found.drop, make([]uint64, number/64+1-len(found.drop))...)
			found.drop[number/64] |= 1 << (number % 64)
		}
		for _, owner := range w.owners {
			counts[owner]++
		}
		switch {
		case err == nil:
		case binary > records:
			return nil, ErrNotText
		case records == 0 && plainBytes > mostPlainBytes:
			return nil, ErrNoRecords
		default:
			found.Malformed, found.Wrapped = others > records, wrappers > tops
			return found, nil
		}
	}
}

// CopyOthers copies the stream that was scanned without the records found. Every other byte stays as it is.
func (f *Found) CopyOthers(out io.Writer, stream io.Reader) error {
	in := bufio.NewReaderSize(stream, bufferBytes)
	for number := 0; ; {
		chunk, err := in.ReadSlice('\n')
		if number/64 >= len(f.drop) || f.drop[number/64]&(1<<(number%64)) == 0 {
			if _, err := out.Write(chunk); err != nil {
				return err
			}
		}
		switch {
		case err == nil:
			number++
		case errors.Is(err, io.EOF):
			return nil
		case !errors.Is(err, bufio.ErrBufferFull):
			return err
		}
	}
}
