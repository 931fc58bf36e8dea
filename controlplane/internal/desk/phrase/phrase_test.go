package phrase

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/vilop/vilop/internal/language"
)

func TestEveryLanguageHasEveryPhraseInItsScriptWithTheSameValues(t *testing.T) {
	scripts := map[language.Language]*unicode.RangeTable{
		language.English: unicode.Latin, language.Hindi: unicode.Devanagari, language.Marathi: unicode.Devanagari,
		language.Bengali: unicode.Bengali, language.Tamil: unicode.Tamil,
	}
	values := func(text string) []string {
		return slices.Sorted(slices.Values(regexp.MustCompile(`\{\d\}`).FindAllString(text, -1)))
	}
	english := In(language.English)
	for _, l := range language.All() {
		book := In(l)
		if len(book) != len(english) {
			t.Errorf("%s has %d phrases", l, len(book))
		}
		for key, original := range english {
			if !strings.ContainsFunc(book[key], func(r rune) bool { return unicode.Is(scripts[l], r) }) || !slices.Equal(values(book[key]), values(original)) {
				t.Errorf("%s in %s is %q", key, l, book[key])
			}
		}
	}
}

func TestAValueIsNotFilledInAgain(t *testing.T) {
	if got := (Book{"k": "{1} and {2}"}).Say("k", "{2}", 7); got != "{2} and 7" {
		t.Error(got)
	}
}
