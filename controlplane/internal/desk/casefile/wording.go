package casefile

import (
	"github.com/vilop/vilop/controlplane/internal/desk/phrase"
	"github.com/vilop/vilop/controlplane/internal/triage"
	"github.com/vilop/vilop/internal/language"
	"github.com/vilop/vilop/internal/wire"
)

// redraft replaces a machine's draft that events have outdated. It leaves one that an operator has had a hand in.
func (c *Case) redraft(text string) {
	if c.Draft.untouched() {
		c.Draft, c.Revision = Draft{Text: text}, c.Revision+1
	}
}

// sayDone is empty for an empty purpose.
func sayDone(done wire.Purpose, in language.Language) string {
	if done == "" {
		return ""
	}
	return phrase.In(in).Say(string(done) + ".done")
}

func (c *Case) sayWaiting(in language.Language) string {
	return phrase.In(in).Say("erasure.waiting", in.Date(c.Erasure.DueAt))
}

// DraftInEnglish is for an operator who cannot read the case's language. It is empty unless the draft is a built-in
// text in another language, word for word.
func (c *Case) DraftInEnglish() string {
	if c.Language == language.English {
		return ""
	}
	builtIn := func(in language.Language) []string {
		texts := []string{triage.Template(c.Type, in), c.sayWaiting(in)}
		for _, done := range []wire.Purpose{wire.PurposeErasure, wire.PurposeAccess, wire.PurposeCorrection, wire.PurposeNomination, wire.PurposeRevocation} {
			texts = append(texts, sayDone(done, in))
		}
		return texts
	}
	for i, text := range builtIn(c.Language) {
		if text == c.Draft.Text {
			return builtIn(language.English)[i]
		}
	}
	return ""
}
