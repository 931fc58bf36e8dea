package notice

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/vilop/vilop/internal/language"
)

// Cause is the sort of breach.
type Cause string

// The causes.
const (
	Access     Cause = "unauthorised_access"
	Disclosure Cause = "accidental_disclosure"
	Loss       Cause = "loss"
)

// Measure is something that has been done about a breach.
type Measure string

// The measures.
const (
	Stopped        Measure = "stopped"
	PasswordsReset Measure = "passwords_reset"
	Investigating  Measure = "investigating"
	Reported       Measure = "reported"
)

// Causes, Measures and Categories list what an Outline can have. The categories are the manifest's.
var (
	Causes     = []Cause{Access, Disclosure, Loss}
	Measures   = []Measure{Stopped, PasswordsReset, Investigating, Reported}
	Categories = []string{
		"name", "contact", "address", "birth_date", "device", "credential", "financial", "government_id", "health", "free_text", "file", "other",
	}
)

// Outline is what standard wording needs to know. A draft says nothing that the outline does not.
type Outline struct {
	Cause Cause     `json:"cause"`
	Began time.Time `json:"began"`
	// Ended may be zero.
	Ended      time.Time `json:"ended"`
	Categories []string  `json:"categories"`
	Measures   []Measure `json:"measures"`
	Contact    string    `json:"contact"`
}

// risks are the categories that have a consequence and a precaution of their own.
var risks = []string{"credential", "financial", "government_id"}

func (o Outline) check() error {
	switch {
	case !slices.Contains(Causes, o.Cause):
		return fmt.Errorf("cause must be one of %q", Causes)
	case len(o.Measures) == 0 || !within(o.Measures, Measures):
		return fmt.Errorf("measures must be one or more of %q", Measures)
	case len(o.Categories) == 0 || !within(o.Categories, Categories):
		return fmt.Errorf("categories must be one or more of %q, unless the scope gives them", Categories)
	case !o.Ended.IsZero() && o.Ended.Before(o.Began):
		return errors.New("ended is before began")
	}
	return nil
}

func within[T comparable](some, all []T) bool {
	return !slices.ContainsFunc(some, func(value T) bool { return !slices.Contains(all, value) })
}

// say gives the words for those of all that are chosen, in the order of all.
func say[T comparable](words map[T]string, all, chosen []T) (said []string) {
	for _, value := range all {
		if slices.Contains(chosen, value) {
			said = append(said, words[value])
		}
	}
	return said
}

// Draft writes the notice in every language.
func Draft(o Outline) (Text, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	text := Text{}
	for in, w := range wordings {
		when := fmt.Sprintf(w.since, in.Date(o.Began))
		if !o.Ended.IsZero() && in.Date(o.Ended) == in.Date(o.Began) {
			when = fmt.Sprintf(w.on, in.Date(o.Began))
		} else if !o.Ended.IsZero() {
			when = fmt.Sprintf(w.between, in.Date(o.Began), in.Date(o.Ended))
		}
		data := fmt.Sprintf(w.data, strings.Join(say(w.categories, Categories, o.Categories), ", "))
		consequences := append([]string{w.fraud}, say(w.consequences, risks, o.Categories)...)
		if o.Cause == Loss {
			consequences = slices.Insert(consequences, 0, w.unavailable)
		}
		text[in] = Items{
			Description:  w.causes[o.Cause] + " " + when + " " + data,
			Consequences: strings.Join(consequences, " "),
			Mitigation:   strings.Join(say(w.measures, Measures, o.Measures), " "),
			Precautions:  "- " + strings.Join(append([]string{w.wary}, say(w.precautions, risks, o.Categories)...), "\n- "),
			Contact:      o.Contact,
		}
	}
	return text, nil
}

// Sentence is what a draft says in English of a cause.
func (c Cause) Sentence() string { return wordings[language.English].causes[c] }

// Sentence is what a draft says in English of a measure.
func (m Measure) Sentence() string { return wordings[language.English].measures[m] }

// CategoryNames lists categories in English. One from a newer worker keeps its own name.
func CategoryNames(categories []string) string {
	names := say(wordings[language.English].categories, Categories, categories)
	newer := slices.DeleteFunc(slices.Clone(categories), func(category string) bool { return slices.Contains(Categories, category) })
	return strings.Join(append(names, newer...), ", ")
}
