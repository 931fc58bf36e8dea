package pdf

import (
	"fmt"
	"strings"
	"unicode/utf16"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
)

// colour is red, green and blue as PDF operands.
type colour string

const (
	ink    colour = "0.10 0.12 0.16"
	muted  colour = "0.36 0.39 0.44"
	accent colour = "0.09 0.24 0.42"
	rule   colour = "0.80 0.82 0.85"
	tint   colour = "0.94 0.955 0.975"
)

type style struct {
	size   float64
	weight weight
	colour colour
}

// leading leaves room for the marks above and below Indian scripts.
func (s style) leading() float64 { return s.size * 1.5 }

type glyphKey struct {
	face *font.Face
	id   font.GID
}

func (d *Document) raw(format string, args ...any) { d.out.RawWriteStr(fmt.Sprintf(format, args...)) }

// fill paints a rectangle. Like every y here, its top is measured down from the top of the page.
func (d *Document) fill(x, top, width, height float64, c colour) {
	d.raw("%s rg %.2f %.2f %.2f %.2f re f", c, x, pageHeight-top-height, width, height)
}

// drawLine sets one line that came from wrap, in a box of the style's leading.
func (d *Document) drawLine(line string, s style, x, top float64) {
	if line == "" {
		return
	}
	baseline := top + s.size*1.1
	d.out.SetFont(family, fpdfStyles[s.weight], s.size)
	d.raw("%s rg", s.colour)
	for _, r := range d.runs(line, s.weight) {
		if r.face == nil {
			d.out.Text(x, baseline, r.text)
		} else {
			d.drawShaped(r, s, x, baseline)
		}
		x += r.width * s.size / em
	}
}

// drawShaped draws outlines, and says which text they stand for. Readers place that text by the characters inside the
// span, so it also holds an invisible one, stretched over the outlines.
func (d *Document) drawShaped(r run, s style, x, baseline float64) {
	var text strings.Builder
	for _, unit := range utf16.Encode([]rune(r.text)) {
		fmt.Fprintf(&text, "%04X", unit)
	}
	d.raw("/Span <</ActualText <FEFF%s>>> BDC", &text)
	d.raw("q 3 Tr %.2f Tz", max(1, 100*r.width*s.size/em/d.width("x", s)))
	d.out.Text(x, baseline, "x")
	d.raw("Q q %.5f 0 0 %.5[1]f %.2f %.2f cm", s.size/em, x, pageHeight-baseline)
	pen := 0.0
	for _, glyph := range r.glyphs {
		if path := d.outline(glyphKey{r.face, glyph.GlyphID}); path != "" {
			d.raw("q 1 0 0 1 %.0f %.0f cm %sf Q", pen+units(glyph.XOffset), units(glyph.YOffset), path)
		}
		pen += units(glyph.Advance)
	}
	d.raw("Q EMC")
}

// outline returns a glyph's path as PDF operators.
func (d *Document) outline(glyph glyphKey) string {
	if path, ok := d.outlines[glyph]; ok {
		return path
	}
	var path strings.Builder
	var at opentype.SegmentPoint
	scale := em / float32(glyph.face.Upem())
	outline, _ := glyph.face.GlyphData(glyph.id).(font.GlyphOutline)
	for _, segment := range outline.Segments {
		points, operator := segment.ArgsSlice(), "c "
		switch segment.Op {
		case opentype.SegmentOpMoveTo:
			operator = "m "
		case opentype.SegmentOpLineTo:
			operator = "l "
		case opentype.SegmentOpQuadTo: // PDF has cubic curves only
			points = []opentype.SegmentPoint{twoThirds(at, points[0]), twoThirds(points[1], points[0]), points[1]}
		}
		for _, at = range points {
			fmt.Fprintf(&path, "%.0f %.0f ", at.X*scale, at.Y*scale)
		}
		path.WriteString(operator)
	}
	d.outlines[glyph] = path.String()
	return path.String()
}

func twoThirds(from, to opentype.SegmentPoint) opentype.SegmentPoint {
	return opentype.SegmentPoint{X: from.X + (to.X-from.X)*2/3, Y: from.Y + (to.Y-from.Y)*2/3}
}
