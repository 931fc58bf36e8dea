// Package phrase is what the rights desk says to the public, in each language. No native speaker has checked the
// translations, and each page says so.
package phrase

import (
	"embed"
	"fmt"
	"strings"
	"sync"

	"gopkg.in/yaml.v3"

	"github.com/vilop/vilop/internal/language"
)

//go:embed *.yaml
var files embed.FS

// Book is the phrases of one language, by key. A phrase has {1}, {2} and so on where values go.
type Book map[string]string

var books = sync.OnceValue(func() map[language.Language]Book {
	all := map[language.Language]Book{}
	for _, l := range language.All() {
		var book Book
		text, err := files.ReadFile(string(l) + ".yaml")
		if err == nil {
			err = yaml.Unmarshal(text, &book)
		}
		if err != nil {
			panic(err) // the files are part of the program
		}
		all[l] = book
	}
	return all
})

// In returns a language's book, or the English one for a language that this release does not know.
func In(l language.Language) Book {
	if book, known := books()[l]; known {
		return book
	}
	return books()[language.English]
}

// Say fills in a phrase. It panics for an unknown key, which is a mistake in the program.
func (b Book) Say(key string, values ...any) string {
	text, known := b[key]
	if !known {
		panic("no phrase has the key " + key)
	}
	var pairs []string
	for i, value := range values {
		pairs = append(pairs, fmt.Sprintf("{%d}", i+1), fmt.Sprint(value))
	}
	return strings.NewReplacer(pairs...).Replace(text)
}
