package api

import (
	"bytes"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
)

// SubjectID is a subject's id in a body: a string, or a whole number whose digits are kept exactly.
// It is empty only when the field is absent or null.
type SubjectID string

// UnmarshalJSON implements json.Unmarshaler.
func (s *SubjectID) UnmarshalJSON(value []byte) error {
	var text string
	switch jsontext.Value(value).Kind() {
	case 'n':
		return nil
	case '"':
		if err := json.Unmarshal(value, &text); err != nil {
			return err
		}
	case '0':
		if bytes.ContainsAny(value, ".eE") {
			return Invalid("has a fraction or an exponent, and may have lost digits: send a whole number or a string")
		}
		text = string(value)
	default:
		return Invalid("must be a string or a whole number")
	}
	if fault := SubjectIDFault(text); fault != "" {
		return Invalid("%s", fault)
	}
	*s = SubjectID(text)
	return nil
}

// SubjectIDFault says what keeps text from being a subject's id, as the end of a sentence, or "" if nothing does.
func SubjectIDFault(text string) string {
	switch {
	case strings.TrimSpace(text) == "":
		return "is blank"
	case len(text) > wire.MaxSubjectIDBytes:
		return "is longer than " + strconv.Itoa(wire.MaxSubjectIDBytes) + " bytes"
	case strings.ContainsFunc(text, unicode.IsControl):
		return "holds a control character"
	}
	return ""
}

var namePattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,62}$`)

// CheckName checks the name of a tenant, a source or a key.
func CheckName(of, name string) error {
	if !namePattern.MatchString(name) {
		return Invalid("the name of a %s is 1 to 63 letters, digits, dots, dashes and underscores, and begins with a letter or digit", of)
	}
	return nil
}

// Clip fits a worker's text into a column. Refusing it instead would lose the news that it brings.
func Clip(text string, limit int) string {
	text = strings.ReplaceAll(text, "\x00", "")
	if len(text) <= limit {
		return text
	}
	for !utf8.RuneStart(text[limit]) {
		limit--
	}
	return text[:limit]
}

// PathID reads the route's :id. A malformed one names nothing, and so is not found.
func (c *Call) PathID(what string) (uid.ID, error) {
	id, ok := uid.Parse(c.Param("id"))
	if !ok {
		return id, NotFound(what)
	}
	return id, nil
}

// Query reads query parameters, and keeps the first fault for Err.
type Query struct {
	values url.Values
	err    error
}

// Query refuses parameters other than the known ones, so that a misspelt filter does not pass for an answer.
func (c *Call) Query(known ...string) *Query {
	values, err := url.ParseQuery(c.Request().URL.RawQuery)
	q := &Query{values: values}
	if err != nil {
		q.Refuse("the query string is malformed")
	}
	for name, given := range values {
		if !slices.Contains(known, name) {
			q.Refuse("the query parameters of this route are %s", strings.Join(known, ", "))
		} else if len(given) > 1 || given[0] == "" {
			q.Refuse("%s must be given once, with a value", name)
		}
	}
	return q
}

// Refuse records a fault.
func (q *Query) Refuse(format string, args ...any) {
	if q.err == nil {
		q.err = Invalid(format, args...)
	}
}

// Err is the first fault, as a Problem.
func (q *Query) Err() error { return q.err }

// Text is empty if the parameter is absent.
func (q *Query) Text(name string) string { return q.values.Get(name) }

// Int is fallback if the parameter is absent.
func (q *Query) Int(name string, fallback, least, most int64) int64 {
	if q.Text(name) == "" {
		return fallback
	}
	n, err := strconv.ParseInt(q.Text(name), 10, 64)
	if err != nil || n < least || n > most {
		q.Refuse("%s must be a whole number from %d to %d", name, least, most)
	}
	return n
}

// Limit is the size of a page.
func (q *Query) Limit() int { return int(q.Int("limit", 100, 1, 1000)) }

// Time is fallback if the parameter is absent.
func (q *Query) Time(name string, fallback time.Time) time.Time {
	if q.Text(name) == "" {
		return fallback
	}
	// The plus of an offset arrives as a space unless the caller escaped it.
	t, err := time.Parse(time.RFC3339, strings.ReplaceAll(q.Text(name), " ", "+"))
	if err != nil {
		q.Refuse("%s must be an RFC 3339 time, such as 2027-05-13T00:00:00Z", name)
	}
	return t
}
