package incidentpages

import (
	"cmp"
	"context"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/incident"
	"github.com/vilop/vilop/controlplane/internal/incident/notice"
	"github.com/vilop/vilop/internal/language"
)

// translation is the notice's form for one language.
type translation struct {
	Language language.Language
	Items    []notice.Item
	// Filled counts the items that have a text.
	Filled  int
	LeftOut bool
}

func (s site) notice(ctx context.Context, v *console.Visit, f frame) error {
	preview, err := s.register(v).Preview(ctx, f.Incident)
	if err != nil {
		return err
	}
	translations := chain.Column(language.All(), func(in language.Language) translation {
		t := translation{Language: in, Items: new(f.Notice[in]).Each()}
		for _, item := range t.Items {
			t.Filled += min(1, len(*item.Text))
		}
		_, decided := f.Notice[in]
		t.LeftOut = decided && t.Filled == 0
		return t
	})
	f.Tab = "notice"
	return v.Render(templates, "notice.html", "Notice of "+f.Reference(), struct {
		frame
		Preview                      incident.Preview
		Translations                 []translation
		Causes, Measures, Categories []console.Choice
	}{
		f, preview, translations,
		chain.Column(notice.Causes, func(c notice.Cause) console.Choice { return console.Choice{Value: string(c), Label: c.Sentence()} }),
		chain.Column(notice.Measures, func(m notice.Measure) console.Choice { return console.Choice{Value: string(m), Label: m.Sentence()} }),
		chain.Column(notice.Categories, func(c string) console.Choice {
			return console.Choice{Value: c, Label: notice.CategoryNames([]string{c})}
		}),
	})
}

func draftNotice(_ context.Context, v *console.Visit, e *incident.Editor) (string, error) {
	began, early := v.Time("began")
	ended, late := v.Time("ended")
	if err := cmp.Or(early, late); err != nil {
		return "", err
	}
	return "The notice is drafted. Read it, and add what standard wording cannot know.", e.DraftNotice(notice.Outline{
		Cause: notice.Cause(v.Value("cause")), Began: began, Ended: ended, Categories: v.Values("categories"), Contact: v.Value("contact"),
		Measures: chain.Column(v.Values("measures"), func(m string) notice.Measure { return notice.Measure(m) }),
	}, v.Checked("replace"))
}

func writeNotice(_ context.Context, v *console.Visit, e *incident.Editor) (string, error) {
	in, err := language.Parse(v.Param("language"))
	if err != nil {
		return "", api.NotFound("language")
	}
	var items notice.Items
	for _, item := range items.Each() {
		*item.Text = v.Value(item.Name)
	}
	if err := e.WriteNotice(in, items); err != nil || !e.Notice.Written(in) {
		return in.EnglishName() + " is left out.", err
	}
	return "The " + in.EnglishName() + " text is saved. Nothing is translated for you: make the other languages say the same.", nil
}
