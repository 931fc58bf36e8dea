package identifier

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Value is an identifier in its normal spelling.
type Value struct {
	Kind   Kind
	Normal string
}

// Index finds the first place where text holds the identifier in any spelling, and not as part of a longer one.
// It returns -1, -1 if there is none.
func (v Value) Index(text string) (start, end int) {
	if v.Normal == "" {
		return -1, -1
	}
	spellings := []string{v.Normal}
	match := matchFolded
	if v.Kind == Phone {
		spellings, match = PhoneDigits(v.Normal), matchDigits
	}
	previous := ' '
	for start, r := range text {
		if !isWord(previous) || afterEscape(text[:start]) {
			for _, spelling := range spellings {
				if n := match(text[start:], spelling); n > 0 && v.standsAlone(text[:start], text[start+n:]) {
					return start, start + n
				}
			}
		}
		previous = r
	}
	return -1, -1
}

// In reports whether text holds the identifier.
func (v Value) In(text string) bool {
	start, _ := v.Index(text)
	return start >= 0
}

// Remove replaces the identifier wherever text holds it. What it writes needs no quoting in an array or in JSON.
func (v Value) Remove(text string) string {
	replacement := map[Kind]string{Email: "erased@erased.invalid", Phone: "0", Text: "erased"}[v.Kind]
	var out strings.Builder
	for start, end := v.Index(text); start >= 0; start, end = v.Index(text) {
		out.WriteString(text[:start] + replacement)
		text = text[end:]
	}
	return out.String() + text
}

// Pattern is a case-insensitive regular expression, for PostgreSQL, that matches wherever In does.
func (v Value) Pattern() string {
	if v.Kind != Phone {
		return regexp.QuoteMeta(v.Normal)
	}
	return strings.Join(strings.Split(PhoneDigits(v.Normal)[0], ""), `[-+()./[:space:]]*`)
}

func (v Value) standsAlone(before, after string) bool {
	next, size := utf8.DecodeRuneInString(after)
	if isWord(next) {
		return false
	}
	if v.Kind == Phone {
		return true
	}
	// a.rao@x.in is not rao@x.in, nor is rao@x.in.net; but a full stop may end or precede the sentence.
	last, lastSize := utf8.DecodeLastRuneInString(before)
	beforeLast, _ := utf8.DecodeLastRuneInString(before[:len(before)-lastSize])
	afterNext, _ := utf8.DecodeRuneInString(after[size:])
	joinedLeft := strings.ContainsRune("._%+-'@", last) && isWord(beforeLast)
	joinedRight := strings.ContainsRune("._-@", next) && isWord(afterNext)
	return !joinedLeft && !joinedRight
}

func isWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) }

// afterEscape reports whether text ends in an escaped line break or tab, as the text of JSON may.
func afterEscape(text string) bool {
	n := len(text)
	return n >= 2 && text[n-2] == '\\' && strings.IndexByte("nrt", text[n-1]) >= 0
}

// matchFolded returns the length of the start of text that equals lower in any letter case, or 0.
func matchFolded(text, lower string) int {
	n := 0
	for _, want := range lower {
		r, size := utf8.DecodeRuneInString(text[n:])
		if size == 0 || unicode.ToLower(r) != want {
			return 0
		}
		n += size
	}
	return n
}

// matchDigits returns the length of the start of text that spells digits with a few separators between, or 0.
func matchDigits(text, digits string) int {
	const longestGap = 3
	n := 0
	for i := range len(digits) {
		for gap := 0; i > 0 && gap < longestGap && n < len(text) && strings.IndexByte(PhoneSeparators, text[n]) >= 0; gap++ {
			n++
		}
		if n == len(text) || text[n] != digits[i] {
			return 0
		}
		n++
	}
	return n
}
