package pdf

import (
	"slices"
	"strings"
)

// Column describes one column of a table. Its width follows from its content.
type Column struct {
	Title string
	Right bool // for numbers
}

const (
	cellPadding = 5.0
	openingRows = 3 // a table starts on a page only if so many rows fit
)

// Table adds a table, whose header is repeated on every page. A row may have fewer cells than there are columns; it
// must not have more. Without rows it adds nothing.
func (d *Document) Table(columns []Column, rows [][]string) {
	if len(rows) == 0 {
		return
	}
	if len(columns) == 0 || slices.ContainsFunc(rows, func(r []string) bool { return len(r) > len(columns) }) {
		d.out.SetErrorf("a table's row has more cells than its %d columns", len(columns))
		return
	}
	titles := make([]string, len(columns))
	wanted := make([]float64, len(columns))
	for i, column := range columns {
		titles[i], wanted[i] = column.Title, d.unwrapped(column.Title, headerStyle)
	}
	for _, texts := range rows {
		for i, text := range texts {
			wanted[i] = max(wanted[i], d.unwrapped(text, cellStyle))
		}
	}
	widths := share(wanted, textWidth)
	set := func(texts []string, s style, behind func(top, height float64)) row {
		r, x := row{above: 2.5, below: 2.5, behind: behind}, margin
		for i, column := range columns {
			text := ""
			if i < len(texts) {
				text = texts[i]
			}
			c := d.cell(text, s, x+cellPadding, widths[i]-2*cellPadding)
			c.right = column.Right
			r.cells, x = append(r.cells, c), x+widths[i]
		}
		return r
	}
	header := set(titles, headerStyle, func(top, height float64) { d.fill(margin, top, textWidth, height, tint) })
	drawHeader := func() { d.drawRow(header, 0, min(header.lines(), wholeLines)) }
	underline := func(top, height float64) { d.fill(margin, top+height-0.4, textWidth, 0.4, rule) }
	opening := header.height()
	for _, texts := range rows[:min(len(rows), openingRows)] {
		opening += set(texts, cellStyle, nil).least()
	}
	d.need(opening)
	drawHeader()
	for _, texts := range rows {
		d.row(set(texts, cellStyle, underline), drawHeader)
	}
	d.y += blockGap + 3
}

// unwrapped is the width of a column in which the text would not wrap.
func (d *Document) unwrapped(text string, s style) (width float64) {
	for line := range strings.SplitSeq(printable(text), "\n") {
		width = max(width, d.width(line, s))
	}
	return width + 2*cellPadding + 0.5
}

// share divides a width among columns. If not all fit, the narrow ones get what they want and the wide ones equal
// parts of the rest. What is left over is spread in proportion.
func share(wanted []float64, total float64) []float64 {
	limit, left := total, total
	for i, width := range slices.Sorted(slices.Values(wanted)) {
		if limit = left / float64(len(wanted)-i); width > limit {
			break
		}
		left -= width
	}
	widths, sum := make([]float64, len(wanted)), 0.0
	for i, width := range wanted {
		widths[i] = min(width, limit)
		sum += widths[i]
	}
	for i := range widths {
		widths[i] *= total / sum
	}
	return widths
}
