// Package publicpages serves the rights desk's pages for people without a login: the form, and each case's status page.
package publicpages

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"net/http"
	"strings"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/desk"
	"github.com/vilop/vilop/controlplane/internal/desk/casefile"
	"github.com/vilop/vilop/controlplane/internal/desk/phrase"
	"github.com/vilop/vilop/internal/language"
)

//go:embed pages/*.html
var files embed.FS

var templates = console.NewTemplates(files, nil)

type handlers struct{ *desk.Desk }

// Pages lists them. The form's path has the tenant's name, unless there is only one.
func Pages(d *desk.Desk) (pages []console.Page) {
	h := handlers{d}
	add := func(path string, show, take console.Handler) {
		if take == nil {
			pages = append(pages, console.Get(path, console.Public, h.guard(show)))
		} else {
			pages = append(pages, console.Post(path, console.Public, h.guard(take), h.guard(show)).UpTo(desk.MaxPublicBytes))
		}
	}
	for _, path := range []string{desk.FormPath, desk.FormPath + "/", desk.FormPath + "/:tenant"} {
		add(path, h.form, nil)
		add(path, h.form, h.submit)
	}
	const status = desk.StatusPath + ":token"
	add(status, h.status, nil)
	for name, act := range actions {
		add(status+"/"+name, h.status, h.act(name, act))
		// The address of a refused form is what her browser shows, and so what she may keep.
		add(status+"/"+name, func(_ context.Context, v *console.Visit) error { return v.Go(statusPath(v)) }, nil)
	}
	return pages
}

// frame is what every page has. Its Book gives templates Say.
type frame struct {
	phrase.Book
	Lang language.Language
	// Path is the page's own, and Query keeps its language.
	Path, Query string
	DPOContact  string
}

// Languages are those that a page offers.
func (frame) Languages() []language.Language { return language.All() }

// speak settles the page's language: the one in the address, or else the first of the others that is known.
func speak(v *console.Visit, path string, others ...string) frame {
	v.Lang = language.English
	for _, tag := range append([]string{v.QueryParam("lang")}, others...) {
		tag, _, _ = strings.Cut(tag, ";")
		if l, err := language.Parse(tag); err == nil {
			v.Lang = l
			break
		}
	}
	return frame{Book: phrase.In(v.Lang), Lang: v.Lang, Path: path, Query: "?lang=" + string(v.Lang)}
}

func browserLanguages(v *console.Visit) []string {
	return strings.Split(v.Request().Header.Get("Accept-Language"), ",")
}

// fault is a phrase, and the field that it is shown under.
type fault struct{ phrase, field string }

var faults = map[*api.Problem]fault{
	casefile.ErrMessage: {"fault.message", "message"}, casefile.ErrLanguage: {"fault.language", "language"},
	casefile.ErrContact: {"fault.contact", "email"}, casefile.ErrEmail: {"fault.email", "email"}, casefile.ErrPhone: {"fault.phone", "phone"},
	casefile.ErrCode: {"fault.code", "code"}, casefile.ErrChanges: {"fault.correction", ""}, casefile.ErrName: {"fault.name", "name"},
}

// guard keeps the address from referrers and search engines, and words every failure in her language. A problem's own
// text is for operators, and is never shown.
func (h handlers) guard(handle console.Handler) console.Handler {
	return func(ctx context.Context, v *console.Visit) error {
		// Under no-referrer a browser would send its forms with a null Origin.
		v.Response().Header().Set("Referrer-Policy", "strict-origin")
		v.Response().Header().Set("X-Robots-Tag", "noindex")
		err := handle(ctx, v)
		if err == nil || v.Response().Committed {
			return err
		}
		page := speak(v, v.Request().URL.Path, browserLanguages(v)...)
		problem, refused := errors.AsType[*api.Problem](err)
		switch {
		case !refused:
			h.Logger.ErrorContext(ctx, "a public page failed", "route", v.Path(), "error", err)
			return api.Errorf(http.StatusServiceUnavailable, "unavailable", "%s", page.Say("fault.unavailable"))
		case problem.Status == http.StatusNotFound || problem.Code == "tenant_required":
			v.Status = http.StatusNotFound
			return v.Render(templates, "missing.html", page.Say("missing.title"), page)
		case problem.Status == http.StatusTooManyRequests:
			return api.Errorf(problem.Status, problem.Code, "%s", page.Say("fault.rate_limited"))
		}
		known := cmp.Or(faults[problem], fault{phrase: "fault.not_now"})
		return api.Errorf(problem.Status, problem.Code, "%s", page.Say(known.phrase)).At(known.field)
	}
}
