package wire

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Misleads reports whether a character could move a terminal's cursor, start a line or reorder the text around it.
func Misleads(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
}

// Legible reports whether a terminal or a mail would show text as it is: nothing in it Misleads but tabs and line feeds.
func Legible(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool { return Misleads(r) && r != '\n' && r != '\t' })
}

// IsLine reports whether a text shows as one line, in the order in which it is stored. An empty one does.
func IsLine(text string, mostRunes int) bool {
	return utf8.ValidString(text) && utf8.RuneCountInString(text) <= mostRunes && !strings.ContainsFunc(text, Misleads)
}
