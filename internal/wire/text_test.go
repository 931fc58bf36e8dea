package wire

import "testing"

func TestTextThatCouldMisleadIsTold(t *testing.T) {
	for text, want := range map[string]struct{ legible, line bool }{
		"":              {true, true},
		"क्\u200dषमा":   {true, true}, // a joiner is part of the spelling
		"longer than 8": {true, false},
		"a\tb":          {true, false},
		"a\nb":          {true, false},
		"a\rb":          {},
		"a\x1b[2J":      {},
		"a\u0085b":      {},
		"a\u2028b":      {},
		"a\u202eb":      {},
		"a\xffb":        {},
	} {
		if legible, line := Legible(text), IsLine(text, 8); legible != want.legible || line != want.line {
			t.Errorf("%q: legible is %t, and a line %t", text, legible, line)
		}
	}
}
