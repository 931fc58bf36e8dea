package pdf

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/language"
	"github.com/go-text/typesetting/segmenter"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
)

// em is the unit of every measure of text before it is scaled.
const em = 1000

// run is a stretch of one line in one font.
type run struct {
	text string
	// face is nil for plain text, which fpdf sets a character at a time. Anything else is shaped, and drawn as outlines.
	face   *font.Face
	glyphs []shaping.Glyph
	width  float64
}

// typesetter shapes, measures and wraps text. It draws nothing.
type typesetter struct {
	faces  [2][]*font.Face
	shaper shaping.HarfbuzzShaper
}

// runs splits a line by font, and shapes what needs it.
func (t *typesetter) runs(line string, w weight) []run {
	var runs []run
	if isASCII(line) {
		runs = []run{{text: line}}
	} else {
		var current *font.Face
		start, end := 0, 0
		for _, grapheme := range graphemes(line) {
			face := t.faceFor(grapheme, current, w)
			if face != current && end > start {
				runs, start = append(runs, run{text: line[start:end], face: current}), end
			}
			current, end = face, end+len(grapheme)
		}
		runs = append(runs, run{text: line[start:], face: current})
	}
	for i := range runs {
		t.measure(&runs[i], w)
	}
	return runs
}

// faceFor chooses a grapheme's font. Spaces and shared punctuation, such as the danda, stay in the font before them.
func (t *typesetter) faceFor(grapheme string, current *font.Face, w weight) *font.Face {
	first, size := utf8.DecodeRuneInString(grapheme)
	latin := t.faces[w][0]
	common := language.LookupScript(first) == language.Common
	if current != nil && common && has(current, first) && (first == ' ' || first > unicode.MaxASCII) {
		return current
	}
	simple := common || unicode.In(first, unicode.Latin, unicode.Greek, unicode.Cyrillic)
	if simple && has(latin, first) {
		if size == len(grapheme) && first <= 0xFFFF && !unicode.Is(unicode.Cf, first) { // fpdf cannot go past U+FFFF
			return nil
		}
		return latin
	}
	for _, face := range t.faces[w][1:] {
		if has(face, first) {
			return face
		}
	}
	return latin // which draws a box for what it lacks
}

func (t *typesetter) measure(r *run, w weight) {
	if r.face == nil {
		latin := t.faces[w][0]
		for _, c := range r.text {
			glyph, _ := latin.NominalGlyph(c)
			r.width += float64(latin.HorizontalAdvance(glyph))
		}
		return
	}
	text, script := []rune(r.text), language.Latin
	for _, c := range text {
		if s := language.LookupScript(c); s.Strong() {
			script = s
			break
		}
	}
	shaped := t.shaper.Shape(shaping.Input{
		Text: text, RunEnd: len(text), Direction: di.DirectionLTR, Face: r.face, Size: fixed.I(em), Script: script,
	})
	r.glyphs, r.width = shaped.Glyphs, units(shaped.Advance)
}

func units(v fixed.Int26_6) float64 { return float64(v) / 64 }

// width is that of one line, in points.
func (t *typesetter) width(line string, s style) (points float64) {
	for _, r := range t.runs(line, s.weight) {
		points += r.width * s.size / em
	}
	return points
}

// wrap breaks text into lines no wider than limit. It returns at least one.
func (t *typesetter) wrap(text string, s style, limit float64) (lines []string) {
	for paragraph := range strings.SplitSeq(printable(text), "\n") {
		var line strings.Builder
		used := 0.0
		// A piece that is too wide for any line is split by the next, finer, rule.
		var place func(piece string, finer ...func(string) []string)
		place = func(piece string, finer ...func(string) []string) {
			bare := strings.TrimRight(piece, " ")
			width := t.width(bare, s)
			if width > limit && len(finer) > 0 {
				for _, part := range finer[0](piece) {
					place(part, finer[1:]...)
				}
				return
			}
			if used+width > limit && line.Len() > 0 {
				lines, used = append(lines, strings.TrimRight(line.String(), " ")), 0
				line.Reset()
			}
			line.WriteString(piece)
			used += width + t.width(piece[len(bare):], s)
		}
		place(paragraph, words, nameParts, graphemes)
		lines = append(lines, strings.TrimRight(line.String(), " "))
	}
	return lines
}

// printable leaves valid UTF-8 whose only control character is the line feed.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n' || r == '\u2028' || r == '\u2029':
			return '\n'
		case r == '\r':
			return -1
		case unicode.IsControl(r):
			return ' '
		}
		return r
	}, text)
}

// words splits at spaces only, so that an id or a name which fits on a line can be copied in one piece.
func words(text string) []string { return strings.SplitAfter(text, " ") }

// nameParts splits a table's name, a path or an address after each separator.
func nameParts(word string) (parts []string) {
	for word != "" {
		end := strings.IndexAny(word, "._-/@,") + 1
		if end == 0 {
			end = len(word)
		}
		parts, word = append(parts, word[:end]), word[end:]
	}
	return parts
}

func graphemes(text string) (parts []string) {
	var s segmenter.Segmenter
	s.Init([]rune(text))
	for each := s.GraphemeIterator(); each.Next(); {
		parts = append(parts, string(each.Grapheme().Text))
	}
	return parts
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}
