package audit

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/vilop/vilop/internal/pdf"
	"github.com/vilop/vilop/ledger"
)

// A PDF is set in memory, so each of its tables is bounded.
const (
	maxTableRows  = 1000
	maxTableBytes = 200 << 10
)

var typeNames = map[ledger.Type]string{
	ledger.ConsentGranted: "Consent granted", ledger.ConsentWithdrawn: "Consent withdrawn",
	ledger.DataAccessed: "Data accessed", ledger.DataCorrected: "Data corrected", ledger.DataShared: "Data shared",
}

// tail keeps as many of the last rows as a table may have.
type tail struct {
	rows         [][]string
	bytes, total int
}

func (t *tail) add(row ...string) {
	t.rows, t.bytes, t.total = append(t.rows, row), t.bytes+len(strings.Join(row, "")), t.total+1
	for len(t.rows) > maxTableRows || t.bytes > maxTableBytes {
		t.rows, t.bytes = t.rows[1:], t.bytes-len(strings.Join(t.rows[0], ""))
	}
}

// section sets the table. unread is the number of events that it would have drawn on, but for their removal.
func (t *tail) section(document *pdf.Document, heading, none string, unread int, columns ...pdf.Column) {
	document.Heading(heading)
	if unread > 0 {
		document.Paragraph(fmt.Sprintf("Not counted here, because their details have been removed: %d of the events in the history.", unread))
	} else if t.total == 0 {
		document.Paragraph(none)
	}
	if len(t.rows) < t.total {
		document.Callout("Shortened", fmt.Sprintf("These are the last %d of %d rows. The JSON and CSV exports have them all.", len(t.rows), t.total))
	}
	document.Table(columns, t.rows)
}

// WritePDF writes the trail for people to read. Its consents and processors take every event into account, also when
// its history is shortened.
func (t *Trail) WritePDF(ctx context.Context, out io.Writer) error {
	var history, consents, processors tail
	var removed int
	removedOf := map[Category]int{}
	standing, err := t.Walk(ctx, func(entry Entry) error {
		var when, what string
		if entry.Event != nil {
			when, what = pdf.Time(entry.Event.OccurredAt), describe(entry)
		} else {
			removed++
			removedOf[categoryOf[entry.Type]]++
			when, what = pdf.Time(entry.RecordedAt)+" (recorded)", describeRemoval(entry.Removed)
		}
		history.add(strconv.FormatInt(entry.Seq, 10), when, typeNames[entry.Type], what)
		return nil
	})
	if err != nil {
		return err
	}
	for _, c := range standing.Consents {
		consents.add(c.Purpose, cmp.Or(c.Scope, "Whole purpose"), c.Status, pdf.Time(c.Since),
			strings.TrimSpace(c.NoticeLanguage+" "+c.NoticeVersion), strconv.FormatInt(c.Seq, 10))
	}
	for _, p := range standing.Processors {
		processors.add(p.Name, strings.Join(p.Purposes, ", "), strings.Join(p.Scope, ", "), pdf.Time(p.Last), strconv.FormatInt(p.Times, 10))
	}

	document := t.frontMatter(history.total, removed)
	type column = pdf.Column
	entry := column{Title: "Entry", Right: true}
	consents.section(document, "Current consents", "None is on record.", removedOf[CategoryConsent],
		column{Title: "Purpose"}, column{Title: "Scope"}, column{Title: "Status"}, column{Title: "Since"}, column{Title: "Notice"}, entry)
	processors.section(document, "Processors", "No sharing is on record.", removedOf[CategorySharing],
		column{Title: "Processor"}, column{Title: "Purposes"}, column{Title: "Data"}, column{Title: "Last shared"}, column{Title: "Times", Right: true})
	history.section(document, "History", "No event is on record.", 0, entry, column{Title: "When"}, column{Title: "Event"}, column{Title: "Details"})
	document.Note("Times are in IST. The history is in the order of recording, and each entry number is a place in the organisation's ledger. " +
		"The events are as the organisation reported them. Use the JSON export to check them against the ledger.")
	file, err := document.Bytes()
	if err == nil {
		_, err = out.Write(file)
	}
	return err
}

func (t *Trail) frontMatter(events, removed int) *pdf.Document {
	// Her id stays out of the title and the footer: the one goes into the file's metadata, the other onto stray pages.
	document := pdf.New(pdf.Info{
		Organisation: t.Tenant, Title: "Audit trail", Subtitle: "Consents, processors and history of one data principal",
		Footer: "Audit trail of " + t.Subject, Created: t.ExportedAt,
	})
	if !t.ErasedAt.IsZero() {
		document.Callout("Erasure", fmt.Sprintf("Request %s settled on %s IST. The history shows which details have been removed.", t.ErasureID, pdf.Time(t.ErasedAt)))
	}
	if t.Held {
		document.Callout("Legal hold", "No details are removed while the hold lasts.")
	}
	document.Fields(
		pdf.Field{Label: "Subject id", Value: t.SubjectID},
		pdf.Field{Label: "Ledger pseudonym", Value: t.Subject},
		pdf.Field{Label: "Exported", Value: fmt.Sprintf("%s IST, recorded as entry %d", pdf.Time(t.ExportedAt), t.Seq)},
		pdf.Field{Label: "Events", Value: fmt.Sprintf("%d with details, %d with details removed", events-removed, removed)},
	)
	return document
}

func describe(entry Entry) string {
	e := entry.Event
	var lines []string
	for _, field := range [][2]string{
		{"Processor", e.Processor}, {"Purpose", e.Purpose}, {"Scope", strings.Join(e.Scope, ", ")},
		{"Notice", strings.TrimSpace(e.NoticeLanguage + " " + e.NoticeVersion)}, {"By", e.PerformedBy}, {"Channel", e.Channel},
		{"Source IP", e.SourceIP}, {"User agent", e.UserAgent}, {"Erasure request", entry.ErasureID.String()},
		{"Metadata", strings.Join(strings.Fields(strings.Join(e.notes(), "; ")), " ")}, // on one line, so that it cannot pose as a field
	} {
		if field[1] != "" {
			lines = append(lines, field[0]+": "+field[1])
		}
	}
	return strings.Join(lines, "\n")
}

func describeRemoval(r *Removal) string {
	cause := "at the end of their retention"
	if r.Cause == ByErasure {
		cause = "after erasure"
	}
	return fmt.Sprintf("Details removed %s, on %s (entry %d)", cause, pdf.Time(r.At), r.Seq)
}
