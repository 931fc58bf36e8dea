package pdf

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vilop/vilop/internal/pdf/pdftest"
)

func finish(t *testing.T, d *Document) []byte {
	t.Helper()
	file, err := d.Bytes()
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestTextComesBackAsItWentIn(t *testing.T) {
	t.Parallel()
	texts := []string{
		"श्री लक्ष्मी किराना प्राइवेट लिमिटेड", "শ্রীকৃষ্ণ বস্ত্রালয় কোম্পানি", "ஸ்ரீ கோவை பொருட்கள் நிறுவனம்", "శ్రీ వెంకటేశ్వర",
		"Café (Zoë) \\ ₹500 {nb} ) Tj ET", "Order 42 का डेटा मिटाएँ।", "no glyph: 漢字 😀 end", "\u010d\u0128\u015c\u010a",
	}
	d := New(Info{Organisation: texts[0] + " 😀", Title: "Title", Footer: texts[2]})
	for _, text := range texts {
		d.Paragraph(text)
	}
	d.Paragraph("bad\xff\x00bytes\u200d\u202e \uffff")
	d.Attach("facts.json", "Facts", []byte(`{"a":1}`))
	file := finish(t, d)
	got := strings.Join(strings.Fields(pdftest.Text(t, file)), " ")
	for _, text := range append(texts, "bad\uFFFD bytes", "Page 1 of 1") {
		if !strings.Contains(got, text) {
			t.Errorf("%q is not in %q", text, got)
		}
	}
	if got := string(pdftest.Attachment(t, file)); got != `{"a":1}` {
		t.Errorf("the attachment is %q", got)
	}
}

func TestIndianScriptsAreShaped(t *testing.T) {
	t.Parallel()
	setter := typesetter{faces: newFaces()}
	for _, conjunct := range []string{"क्ष", "ক্ষ", "க்ஷ"} {
		if runs := setter.runs(conjunct, regular); len(runs) != 1 || len(runs[0].glyphs) != 1 || runs[0].glyphs[0].GlyphID == 0 {
			t.Errorf("%s is not one glyph: %+v", conjunct, runs)
		}
	}
	for _, syllable := range []string{"कि", "কি", "கெ"} {
		r := setter.runs(syllable, bold)[0]
		consonant, _ := r.face.NominalGlyph([]rune(syllable)[0])
		if len(r.glyphs) != 2 || r.glyphs[1].GlyphID != consonant {
			t.Errorf("the vowel sign of %s does not come before its consonant", syllable)
		}
	}
}

func TestWrappingLosesNothingAndFits(t *testing.T) {
	t.Parallel()
	setter := typesetter{faces: newFaces()}
	for _, text := range []string{
		strings.Repeat("W", 200), "public." + strings.Repeat("long_name_", 12), strings.Repeat("लक्ष्मी", 40), strings.Repeat("a few words ", 30),
	} {
		lines := setter.wrap(text, cellStyle, 90)
		for _, line := range lines {
			if width := setter.width(line, cellStyle); width > 90.5 {
				t.Errorf("%q is %.1f wide", line, width)
			}
		}
		if strings.ReplaceAll(strings.Join(lines, ""), " ", "") != strings.ReplaceAll(text, " ", "") {
			t.Errorf("%q became %q", text, lines)
		}
	}
}

func TestTablesBreakOverPages(t *testing.T) {
	t.Parallel()
	var rows [][]string
	for i := range 200 {
		rows = append(rows, []string{fmt.Sprintf("table%03d", i), "7"})
	}
	rows[100][1] = strings.Repeat("tall\n", 150)
	d := New(Info{Title: "Title"})
	d.Heading("Tables")
	d.Table([]Column{{Title: "Name"}, {Title: "Rows", Right: true}}, rows)
	text := pdftest.Text(t, finish(t, d))
	pages := strings.Split(strings.TrimSuffix(text, "\f"), "\f")
	for i, page := range pages {
		if strings.Count(page, "Name") != 1 || !strings.Contains(page, fmt.Sprintf("Page %d of %d", i+1, len(pages))) {
			t.Errorf("page %d lacks its header or its number:\n%s", i+1, page)
		}
	}
	if names, tall := strings.Count(text, "table"), strings.Count(text, "tall"); len(pages) < 5 || names != 200 || tall != 150 {
		t.Errorf("%d pages hold %d rows and %d lines of the tall one", len(pages), names, tall)
	}
}

func TestHeadingStaysWithItsText(t *testing.T) {
	t.Parallel()
	d := New(Info{Title: "Title"})
	d.y = pageBottom - 35
	d.Heading("Heading")
	d.Paragraph("Body")
	if first, second, _ := strings.Cut(pdftest.Text(t, finish(t, d)), "\f"); strings.Contains(first, "Heading") || !strings.Contains(second, "Heading") {
		t.Errorf("the heading is not on the second page:\n%s", first)
	}
}

func TestSurplusCellsAreAnError(t *testing.T) {
	t.Parallel()
	d := New(Info{Title: "Title"})
	d.Table([]Column{{Title: "One"}}, [][]string{{"a", "b"}})
	if _, err := d.Bytes(); err == nil {
		t.Error("a cell was dropped in silence")
	}
}

func TestNoCharacterBreaksADocument(t *testing.T) {
	t.Parallel()
	var text strings.Builder
	for r := rune(0); r < 0x20000; r++ {
		if r < 0xE00 || r >= 0x1C00 && r < 0x2200 || r%97 == 0 {
			text.WriteRune(r)
		}
	}
	d := New(Info{Title: "Title"})
	d.Table([]Column{{Title: "Text"}}, [][]string{{text.String()}})
	d.Paragraph("The end")
	if !strings.Contains(pdftest.Text(t, finish(t, d)), "The end") {
		t.Error("the text after them is lost")
	}
}
