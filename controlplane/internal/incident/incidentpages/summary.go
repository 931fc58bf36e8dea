package incidentpages

import (
	"cmp"
	"context"
	"crypto/sha256"
	"io"
	"slices"
	"strings"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/incident"
	"github.com/vilop/vilop/ledger"
)

// track is one column of the checklist.
type track struct {
	Title, Note string
	Steps       []step
}

type step struct {
	incident.Step
	Link string
}

// places say where each step is done, below the incident's path.
var places = map[string]string{"contain": "#containment", "preserve": "#evidence", "scope": "/scope", "notify": "/notice"}

func (s site) summary(ctx context.Context, v *console.Visit, f frame) error {
	channels, err := s.alerts.Channels(ctx, v.Tenant)
	if err != nil {
		return err
	}
	tracks := []track{
		{Title: "CERT-In", Note: "The report is due six hours from awareness."},
		{Title: "The Board and the people affected", Note: "The intimation and the notices are due without delay, and the report in 72 hours."},
	}
	for _, item := range f.Checklist() {
		t := &tracks[slices.Index([]incident.Track{incident.TrackCERTIn, incident.TrackBoard}, item.Track)]
		t.Steps = append(t.Steps, step{item, f.Path + cmp.Or(places[item.Name], "/documents#"+item.Name)})
	}
	// One line stands for a document's two files, and for a draft's five languages.
	history := slices.CompactFunc(slices.Clone(f.Timeline), func(a, b incident.Moment) bool { return a.Type == b.Type && a.Time.Equal(b.Time) })
	slices.Reverse(history)
	return v.Render(templates, "summary.html", f.Reference(), struct {
		frame
		Tracks  []track
		History []incident.Moment
		Alerted bool
	}{f, tracks, history, len(channels.Mail) > 0 || channels.Slack})
}

// happened puts an event into words.
func happened(m incident.Moment) string {
	document, _, _ := strings.Cut(m.Code, ".")
	switch m.Type {
	case ledger.IncidentDocumentFinalised:
		return incident.Kind(document).Heading() + " made final"
	case ledger.IncidentDocumentFiled:
		return incident.Kind(document).Heading() + " filed"
	case ledger.IncidentDescribed:
		return "Facts changed"
	case ledger.IncidentScoped:
		return "Scope set"
	case ledger.IncidentExtended:
		return "Extension recorded"
	default:
		return console.Words(strings.TrimPrefix(string(m.Type), "incident."))
	}
}

func contain(_ context.Context, v *console.Visit, e *incident.Editor) (string, error) {
	at, err := v.Time("at")
	if err != nil {
		return "", err
	}
	return "The containment is recorded.", e.Contain(at, v.Value("note"))
}

func preserve(_ context.Context, v *console.Visit, e *incident.Editor) (string, error) {
	const done = "The file's digest is in the ledger. Keep the file itself: Vilop does not."
	var digest ledger.Hash
	if typed := v.Value("sha256"); typed != "" {
		if digest.UnmarshalText([]byte(strings.Fields(typed)[0])) != nil {
			return "", api.Invalid("a SHA-256 is 64 hex digits").At("sha256")
		}
		return done, e.Preserve(v.Value("name"), digest, 0)
	}
	content, name, err := v.File("file")
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	size, err := io.Copy(hash, content)
	if err != nil {
		return "", err
	}
	return done, e.Preserve(cmp.Or(v.Value("name"), name), ledger.Hash(hash.Sum(nil)), size)
}

func correctAwareness(_ context.Context, v *console.Visit, e *incident.Editor) (string, error) {
	at, err := v.Time("aware_at")
	if err != nil {
		return "", err
	}
	return "The deadlines follow the corrected time.", e.CorrectAwareness(at, v.Value("reason"))
}

func extend(_ context.Context, v *console.Visit, e *incident.Editor) (string, error) {
	until, err := v.Time("until")
	if err != nil {
		return "", err
	}
	return "The Board's extension is recorded.", e.Extend(until, v.Value("reference"))
}

func closeIncident(_ context.Context, v *console.Visit, e *incident.Editor) (string, error) {
	return "The incident is closed.", e.Close(v.Value("reason"))
}
