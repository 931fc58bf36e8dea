package mask

import (
	"math/rand/v2"
	"regexp/syntax"
	"strings"
)

// shape makes strings that match a regular expression. Assertions are ignored, so what it makes is still to be proved.
type shape struct{ *syntax.Regexp }

// openRepeat is how often a draw repeats an unbounded part: enough for distinct values.
const openRepeat = 12

func parseShape(pattern string) (shape, error) {
	parsed, err := syntax.Parse(pattern, syntax.Perl)
	return shape{parsed}, err
}

func mustShape(pattern string) shape {
	s, err := parseShape(pattern)
	if err != nil {
		panic(err)
	}
	return s
}

// draw returns a random match. Masks need to be distinct and unrelated to the old value, not secret.
func (s shape) draw() string {
	var out strings.Builder
	s.write(&out, rand.IntN, openRepeat)
	return out.String()
}

// plainest returns the same short match every time.
func (s shape) plainest() string {
	var out strings.Builder
	s.write(&out, func(int) int { return 0 }, 0)
	return out.String()
}

func (s shape) write(out *strings.Builder, pick func(n int) int, repeat int) {
	times := 1
	switch s.Op {
	case syntax.OpLiteral:
		out.WriteString(string(s.Rune))
	case syntax.OpCharClass:
		choices := preferred(s.Rune)
		out.WriteRune(choices[pick(len(choices))])
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		out.WriteByte(alphabets[0][pick(len(alphabets[0]))])
	case syntax.OpAlternate:
		shape{s.Sub[pick(len(s.Sub))]}.write(out, pick, repeat)
		return
	case syntax.OpQuest:
		times = 0
	case syntax.OpStar, syntax.OpPlus, syntax.OpRepeat:
		times = max(repeat, s.Min)
		if s.Op == syntax.OpPlus {
			times = max(times, 1)
		} else if s.Op == syntax.OpRepeat && s.Max >= 0 {
			times = min(times, s.Max)
		}
		repeat = min(repeat, 1) // nested repeats would multiply
	default:
	}
	for range times {
		for _, sub := range s.Sub {
			shape{sub}.write(out, pick, repeat)
		}
	}
}

var alphabets = []string{"0123456789abcdefghijklmnopqrstuvwxyz", "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"}

// preferred lists the letters and digits of a character class, in one letter case, or else its first character.
func preferred(ranges []rune) []rune {
	var best []rune
	for _, alphabet := range alphabets {
		var within []rune
		for _, r := range alphabet {
			for i := 0; i < len(ranges); i += 2 {
				if ranges[i] <= r && r <= ranges[i+1] {
					within = append(within, r)
				}
			}
		}
		if len(within) > len(best) {
			best = within
		}
	}
	if best == nil && len(ranges) > 0 {
		return ranges[:1]
	}
	if best == nil {
		return []rune{'x'}
	}
	return best
}
