package evidence

import (
	"fmt"
	"io"
	"strconv"

	"github.com/vilop/vilop/controlplane/internal/desk"
	"github.com/vilop/vilop/controlplane/internal/desk/casefile"
	"github.com/vilop/vilop/internal/pdf"
)

// maxTextBytes bounds the texts of a PDF, which is set in memory.
const maxTextBytes = 400 << 10

var methods = map[casefile.Method]string{
	casefile.ByCode:        "A one-time code, sent to the address on file and checked by the worker",
	casefile.ByAttestation: "An operator's attestation",
	casefile.ByNominee:     "The registered nominee, with proof of death or incapacity",
}

// Identity says how it was established, or is empty.
func Identity(identity casefile.Identity) string { return methods[identity.Method] }

func writePDF(out io.Writer, c *desk.Dossier) error {
	document := pdf.New(pdf.Info{
		Organisation: c.Tenant.Organisation, Title: "Case " + c.Reference, Subtitle: "Evidence of how a data principal's message was handled",
		Footer: "Case " + c.ID.String(), Created: c.Now,
	})
	summarise(document, c)

	var checklist, history [][]string
	for _, item := range c.Checklist() {
		checklist = append(checklist, []string{item.Text, map[bool]string{true: "Yes", false: "No"}[item.Done]})
	}
	document.Heading("Checklist")
	document.Table([]pdf.Column{{Title: "Item"}, {Title: "Done"}}, checklist)

	lines := Lines(c)
	for _, l := range lines {
		history = append(history, []string{strconv.FormatInt(l.Seq, 10), pdf.Time(l.Time), l.What, l.By})
	}
	document.Heading("History")
	document.Table([]pdf.Column{{Title: "Entry", Right: true}, {Title: "When"}, {Title: "What"}, {Title: "By"}}, history)
	texts(document, lines)
	document.Note("Times are in IST. An entry's number is its place in the organisation's ledger. A digest is the SHA-256 of the salt, a line feed " +
		"and the text, and is in that entry. This document is not signed: check it against an export of the ledger.")
	file, err := document.Bytes()
	if err == nil {
		_, err = out.Write(file)
	}
	return err
}

func summarise(document *pdf.Document, c *desk.Dossier) {
	switch late := c.Standing(c.Now) == casefile.Overdue; {
	case c.Closed() && late:
		document.Callout("Closed as "+string(c.Resolution), "On "+pdf.Time(c.ClosedAt)+", after its deadline.")
	case c.Closed():
		document.Callout("Closed as "+string(c.Resolution), "On "+pdf.Time(c.ClosedAt)+", within its deadline.")
	case late:
		document.Callout("Open and overdue", "It was due on "+pdf.Time(c.DueAt())+".")
	default:
		document.Callout("Open", "It is due on "+pdf.Time(c.DueAt())+".")
	}
	kind, erasure := string(c.Type), ""
	if !c.Confirmed {
		kind += " (not confirmed by an operator)"
	}
	if !c.Erasure.ID.IsZero() {
		erasure = fmt.Sprintf("%s (%s)", c.Erasure.ID, c.Erasure.State)
	}
	type field = pdf.Field
	document.Fields(
		field{Label: "Type", Value: kind},
		field{Label: "Received", Value: fmt.Sprintf("%s, by %s", pdf.Time(c.ReceivedAt), c.Channel)},
		field{Label: "Language", Value: c.Language.EnglishName()},
		field{Label: "Email given", Value: c.Contact.Email},
		field{Label: "Phone given", Value: c.Contact.Phone},
		field{Label: "Address given", Value: c.Contact.Address},
		field{Label: "Internal target", Value: pdf.Time(c.TargetAt())},
		field{Label: "Deadline", Value: pdf.Time(c.DueAt())},
		field{Label: "Identity", Value: Identity(c.Identity)},
		field{Label: "Erasure", Value: erasure},
		field{Label: "Key shredded", Value: pdf.Time(c.ShreddedAt)},
		field{Label: "Exported", Value: pdf.Time(c.Now)},
	)
}

// texts sets each as a field's value, so that nothing typed can pass for a heading or for a line of the history.
func texts(document *pdf.Document, lines []Line) {
	document.Heading("Messages, replies and reasons")
	room := maxTextBytes
	for _, l := range lines {
		if digest(l.Digest) == "" {
			continue
		}
		switch room -= len(l.Text); {
		case l.Text == "":
			l.Text = "Shredded."
		case room < 0:
			l.Text = "Left out for length. The CSV export has it."
		}
		document.Subheading(fmt.Sprintf("Entry %d. %s", l.Seq, l.What))
		document.Fields(pdf.Field{Label: "Text", Value: l.Text}, pdf.Field{Label: "Salt", Value: l.Salt}, pdf.Field{Label: "Digest", Value: digest(l.Digest)})
	}
}
