package incident

import (
	"context"
	"slices"
	"strings"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/incident/notice"
	"github.com/vilop/vilop/controlplane/internal/tenant"
	"github.com/vilop/vilop/internal/language"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

const maxNoticeItem = 2000

// WriteNotice replaces the notice in one language. With every item empty, the language is left out.
func (e *Editor) WriteNotice(in language.Language, items notice.Items) (err error) {
	for _, item := range items.Each() {
		if *item.Text, err = tidy(item.Name, *item.Text, maxNoticeItem); err != nil {
			return err
		}
	}
	if e.Notice == nil {
		e.Notice = notice.Text{}
	}
	e.Notice[in] = items
	e.record(ledger.Event{Type: ledger.IncidentNoticeWritten, Code: string(in)})
	return nil
}

// DraftNotice writes the notice from standard wording, in each language that has nothing yet, or in all if replace is
// set. The categories of data default to those of the scope.
func (e *Editor) DraftNotice(outline notice.Outline, replace bool) (err error) {
	if len(outline.Categories) == 0 {
		outline.Categories = e.Reach().Categories
	}
	if outline.Contact, err = required("contact", outline.Contact, maxLine); err != nil {
		return err
	}
	if outline.Began, err = past("began", outline.Began, e.tx.Now); err != nil {
		return err
	}
	drafts, err := notice.Draft(outline)
	if err != nil {
		return api.Invalid("%s", err)
	}
	if _, unwritten := e.Notice.Languages(); !replace && len(unwritten) == 0 {
		return api.Conflict("written", "every language has a text already; ask to replace them")
	}
	for _, in := range language.All() {
		if err == nil && (replace || !e.Notice.Written(in)) {
			err = e.WriteNotice(in, drafts[in])
		}
	}
	return err
}

// Preview is the mail, exactly as a worker would send it.
type Preview struct {
	Subject string `json:"subject"`
	Body    string `json:"body"`
	// Digest is that of a Mailing of this text.
	Digest string `json:"digest"`
	// Missing names what keeps it from being released.
	Missing []string `json:"missing"`
	// LeftOut are the languages that it is not written in.
	LeftOut []language.Language `json:"left_out"`
}

// Preview composes an incident's notice.
func (r Register) Preview(ctx context.Context, in *Incident) (Preview, error) {
	owner, err := tenant.Get(ctx, r.Store.Pool, r.Tenant)
	preview := Preview{Missing: in.Notice.Missing()}
	_, preview.LeftOut = in.Notice.Languages()
	preview.Subject, preview.Body = in.Notice.Compose(owner.Organisation, in.Drill)
	preview.Digest = wire.BreachNotice{Subject: preview.Subject, Body: preview.Body}.Digest()
	if in.Scope == nil {
		preview.Missing = slices.Insert(preview.Missing, 0, "the scope")
	}
	return preview, err
}

func (p Preview) ready() error {
	if len(p.Missing) > 0 {
		return api.Conflict("incomplete", "the notice still lacks %s", strings.Join(p.Missing, "; "))
	}
	return nil
}
