package mask

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// hints are what a column's CHECK constraints suggest about the values that pass them.
type hints struct {
	shapes  []shape
	texts   []string
	numbers []int
}

// literalPattern finds a quoted literal with the pattern operator before it, if any, or else a number.
var literalPattern = regexp.MustCompile(`(~~\*?|~\*?)?\s*(?:similar_to_escape\()?'((?:[^']|'')*)'|\b(\d{1,18})\b`)

func readHints(expressions []string) hints {
	var h hints
	for _, match := range literalPattern.FindAllStringSubmatch(strings.Join(expressions, " "), -1) {
		operator, text := match[1], strings.ReplaceAll(match[2], "''", "'")
		if number, err := strconv.Atoi(match[2] + match[3]); err == nil {
			h.numbers = append(h.numbers, number)
		}
		wildcards := strings.NewReplacer("%", ".+", "_", ".")
		switch {
		case match[3] != "":
			continue
		case operator == "":
			h.texts = append(h.texts, text)
			continue
		case strings.HasPrefix(operator, "~~"):
			text = wildcards.Replace(regexp.QuoteMeta(text))
		case strings.Contains(match[0], "similar_to_escape("):
			text = wildcards.Replace(strings.ReplaceAll(text, ".", `\.`))
		}
		if parsed, err := parseShape(text); err == nil {
			h.shapes = append(h.shapes, parsed)
		}
	}
	return h
}

// lengths lists the lengths to try for a string, the likeliest to give distinct values first.
func (h hints) lengths(limit int) []int {
	const comfortable, longest = 20, 256
	lengths := []int{min(cmp.Or(limit, comfortable), comfortable)}
	for _, n := range slices.Concat(h.numbers, []int{limit, 13, 12, 10, 6}) {
		if n > 0 && n <= min(cmp.Or(limit, longest), longest) && !slices.Contains(lengths, n) {
			lengths = append(lengths, n)
		}
	}
	return lengths
}

// numbersAround lists values at and beside the bounds that the checks name.
func (h hints) numbersAround() []string {
	var values []string
	for _, n := range h.numbers {
		values = append(values, strconv.Itoa(n), strconv.Itoa(n+1), strconv.Itoa(n-1))
	}
	return values
}
