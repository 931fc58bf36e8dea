package incidentpages

import (
	"cmp"
	"context"
	"math"
	"net/http"
	"slices"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/incident"
	"github.com/vilop/vilop/ledger"
)

// document is one kind's card.
type document struct {
	Kind     incident.Kind
	Missing  []incident.Item
	Versions []incident.Version
	Latest   *incident.Version
}

func (s site) documents(_ context.Context, v *console.Visit, f frame) error {
	f.Tab = "documents"
	return v.Render(templates, "documents.html", "Documents of "+f.Reference(), struct {
		frame
		Questions []incident.Question
		Documents []document
	}{f, incident.Questions, chain.Column(incident.Kinds, func(kind incident.Kind) document {
		versions := slices.DeleteFunc(slices.Clone(f.Versions), func(v incident.Version) bool { return v.Document != kind })
		return document{kind, f.Missing(kind), versions, f.Latest(kind)}
	})})
}

// describe saves only what this operator changed, since others may be filling in other facts at the same time.
func describe(_ context.Context, v *console.Visit, e *incident.Editor) (string, error) {
	facts := incident.Facts{}
	for _, question := range incident.Questions {
		if name := string(question.Fact); v.Value(name) != v.Value("was_"+name) {
			facts[question.Fact] = v.Value(name)
		}
	}
	var title *string
	if v.Value("title") != v.Value("was_title") {
		title = new(v.Value("title"))
	}
	return "The facts are saved.", e.Describe(title, facts)
}

func (s site) download(ctx context.Context, v *console.Visit) error {
	in, err := s.find(ctx, v)
	if err != nil {
		return err
	}
	kind, unknown := incident.ParseKind(v.Param("kind"))
	format, version := incident.Format(v.Param("format")), 0
	if unknown != nil || format != incident.JSON && format != incident.PDF {
		return api.NotFound("document")
	}
	if v.Value("version") != "" {
		if version, err = v.Number("version", 1, math.MaxInt32); err != nil {
			return err
		}
	}
	content, name, err := s.register(v).Document(ctx, in, kind, version, format)
	if err == nil {
		err = v.Download(ctx, name, ledger.Event{Code: string(kind) + "." + string(format), IncidentID: in.ID.String(), Count: int64(version)})
	}
	if err != nil {
		return err
	}
	return v.Blob(http.StatusOK, format.MediaType(), content)
}

func finalise(ctx context.Context, v *console.Visit, e *incident.Editor) (string, error) {
	kind, err := incident.ParseKind(v.Param("kind"))
	if err != nil {
		return "", err
	}
	return "The " + kind.Title() + " is final. Download it, send it yourself, and then record the filing.", e.Finalise(ctx, kind)
}

func file(_ context.Context, v *console.Visit, e *incident.Editor) (string, error) {
	kind, unknown := incident.ParseKind(v.Param("kind"))
	at, malformed := v.Time("filed_at")
	version, unnumbered := v.Number("version", 1, math.MaxInt32)
	if err := cmp.Or(unknown, malformed, unnumbered); err != nil {
		return "", err
	}
	return "The filing is recorded.", e.File(kind, version, at, v.Value("reference"))
}
