// Package pdf sets plain, formal documents on A4 pages: certificates, histories and reports.
//
// Every string is text, never markup, and may be of any length. Latin, Greek, Cyrillic and India's left-to-right
// scripts are set in Noto Sans. Any other character is drawn as a box, and can still be searched for and copied.
package pdf

import (
	"bytes"
	"fmt"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
)

// The page, in points.
const (
	pageWidth  = 595.28
	pageHeight = 841.89
	margin     = 54.0
	textWidth  = pageWidth - 2*margin
	pageBottom = pageHeight - 64
	blockGap   = 7.0
)

const family = "noto"

var fpdfStyles = [...]string{regular: "", bold: "B"}

var (
	organisationStyle = style{13, bold, ink}
	titleStyle        = style{23, bold, accent}
	headingStyle      = style{12.5, bold, accent}
	subheadingStyle   = style{10, bold, ink}
	bodyStyle         = style{9.5, regular, ink}
	labelStyle        = style{9.5, regular, muted}
	noteStyle         = style{8, regular, muted}
	cellStyle         = style{8.5, regular, ink}
	headerStyle       = style{8.5, bold, accent}
)

// Info is a document's title block and metadata. Only Title is required.
type Info struct {
	Organisation string // above the title
	Title        string
	Subtitle     string
	Footer       string    // on every page, beside its number; cut to one line
	Created      time.Time // now, if zero
}

// Document collects blocks from top to bottom. It is not safe for concurrent use.
type Document struct {
	typesetter
	out         *fpdf.Fpdf
	footer      string
	y           float64   // the top of the free part of the page
	headings    []heading // waiting for what follows them, so that none is left at the foot of a page
	attachments []fpdf.Attachment
	outlines    map[glyphKey]string
}

type heading struct {
	lines []string
	style style
	above float64
}

// New starts a document with its title block.
func New(info Info) *Document {
	d := &Document{
		typesetter: typesetter{faces: newFaces()},
		out:        fpdf.New("P", "pt", "A4", ""),
		footer:     info.Footer,
		outlines:   map[glyphKey]string{},
	}
	for _, w := range []weight{regular, bold} {
		d.out.AddUTF8FontFromBytes(family, fpdfStyles[w], fontFile("", w))
	}
	d.out.SetAutoPageBreak(false, 0)
	d.out.AliasNbPages("\uFFFF\x00pages") // by default fpdf would replace "{nb}" in anybody's text
	d.out.SetCatalogSort(true)
	d.out.SetTitle(metadata(info.Title), true)
	d.out.SetAuthor(metadata(info.Organisation), true)
	d.out.SetProducer("Vilop", false)
	d.out.SetCreationDate(info.Created)
	d.out.SetModificationDate(info.Created)

	d.newPage()
	d.fill(0, 0, pageWidth, 9, accent)
	d.text(info.Organisation, organisationStyle)
	d.text(info.Title, titleStyle)
	d.text(info.Subtitle, labelStyle)
	d.fill(margin, d.y+6, textWidth, 0.8, accent)
	d.y += 18
	return d
}

// metadata replaces what fpdf cannot encode in a document's properties.
func metadata(text string) string {
	return strings.Map(func(r rune) rune {
		if r > 0xFFFF {
			return '\uFFFD'
		}
		return r
	}, printable(text))
}

// Heading starts a section.
func (d *Document) Heading(text string) {
	d.headings = append(d.headings, heading{d.wrap(text, headingStyle, textWidth), headingStyle, 9})
}

// Subheading starts a part of a section.
func (d *Document) Subheading(text string) {
	d.headings = append(d.headings, heading{d.wrap(text, subheadingStyle, textWidth), subheadingStyle, 3})
}

// Paragraph adds running text. A line feed starts a new line, and an empty text adds nothing.
func (d *Document) Paragraph(text string) { d.paragraph(text, bodyStyle) }

// Note adds a paragraph in small print.
func (d *Document) Note(text string) { d.paragraph(text, noteStyle) }

func (d *Document) paragraph(text string, s style) {
	if text != "" {
		d.text(text, s)
		d.y += blockGap
	}
}

func (d *Document) text(text string, s style) {
	if text != "" {
		d.row(row{cells: []cell{d.cell(text, s, margin, textWidth)}}, nil)
	}
}

// Callout adds a tinted box for the one thing that a reader must not miss, such as an outcome or "Draft".
func (d *Document) Callout(title, text string) {
	const inset = 14
	box := func(top, height float64) {
		d.fill(margin, top, textWidth, height+0.3, tint) // the overlap hides the seam between two parts
		d.fill(margin, top, 3, height+0.3, accent)
	}
	head := row{cells: []cell{d.cell(title, headingStyle, margin+inset, textWidth-2*inset)}, above: 8, behind: box}
	body := row{cells: []cell{d.cell(text, bodyStyle, margin+inset, textWidth-2*inset)}, above: 1, below: 10, behind: box}
	d.need(head.height() + body.least())
	d.row(head, nil)
	d.row(body, nil)
	d.y += blockGap + 3
}

// Bullets adds a list.
func (d *Document) Bullets(items ...string) {
	const indent = 12
	for _, item := range items {
		d.row(row{below: 2, cells: []cell{
			d.cell("•", labelStyle, margin, indent), d.cell(item, bodyStyle, margin+indent, textWidth-indent),
		}}, nil)
	}
	d.y += blockGap - 2
}

// Field is one line of a key-value list.
type Field struct{ Label, Value string }

// Fields adds a key-value list. It leaves out the fields that have no value.
func (d *Document) Fields(fields ...Field) {
	const indent = 118
	for _, field := range fields {
		if field.Value != "" {
			d.row(row{below: 2, cells: []cell{
				d.cell(field.Label, labelStyle, margin, indent-8), d.cell(field.Value, bodyStyle, margin+indent, textWidth-indent),
			}}, nil)
		}
	}
	d.y += blockGap - 2
}

// Attach embeds a file, which readers list among the document's attachments.
func (d *Document) Attach(name, description string, content []byte) {
	d.attachments = append(d.attachments, fpdf.Attachment{Filename: metadata(name), Description: metadata(description), Content: content})
}

// Bytes numbers the pages and returns the file. The document cannot be used afterwards.
func (d *Document) Bytes() ([]byte, error) {
	d.need(0)
	footer := d.wrap(d.footer, noteStyle, textWidth-90)[0]
	pages := d.out.PageCount()
	for page := 1; page <= pages; page++ {
		d.out.SetPage(page)
		number := fmt.Sprintf("Page %d of %d", page, pages)
		d.fill(margin, pageBottom+16, textWidth, 0.4, rule)
		d.drawLine(footer, noteStyle, margin, pageBottom+20)
		d.drawLine(number, noteStyle, margin+textWidth-d.width(number, noteStyle), pageBottom+20)
	}
	d.out.SetAttachments(d.attachments)
	var file bytes.Buffer
	if err := d.out.Output(&file); err != nil {
		return nil, fmt.Errorf("write the PDF: %w", err)
	}
	return file.Bytes(), nil
}
