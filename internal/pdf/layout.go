package pdf

// cell is wrapped text in a column.
type cell struct {
	lines    []string
	style    style
	x, width float64
	right    bool
}

func (d *Document) cell(text string, s style, x, width float64) cell {
	return cell{lines: d.wrap(text, s, width), style: s, x: x, width: width}
}

// row is cells of one type size, side by side. Every block is made of rows.
type row struct {
	cells        []cell
	above, below float64
	behind       func(top, height float64) // paints what lies under each part of the row; may be nil
}

// wholeLines is the length up to which a row is never split between pages.
const wholeLines = 8

func (r row) lines() (n int) {
	for _, c := range r.cells {
		n = max(n, len(c.lines))
	}
	return n
}

func (r row) heightOf(lines int) float64 {
	return r.above + float64(lines)*r.cells[0].style.leading() + r.below
}

func (r row) height() float64 { return r.heightOf(r.lines()) }

// least is the room that the row needs to start on a page.
func (r row) least() float64 {
	if r.lines() <= wholeLines {
		return r.height()
	}
	return r.heightOf(2)
}

// row draws a row, over as many pages as it takes. It calls continued, unless nil, at the top of each new one.
func (d *Document) row(r row, continued func()) {
	turned := d.need(r.least())
	for from, total := 0, r.lines(); ; turned = true {
		if turned && continued != nil {
			continued()
		}
		fit := int((pageBottom - d.y - r.heightOf(0) + 0.01) / r.cells[0].style.leading())
		to := min(total, from+max(1, fit))
		d.drawRow(r, from, to)
		if from = to; from == total {
			return
		}
		d.newPage()
	}
}

func (d *Document) drawRow(r row, from, to int) {
	height := r.heightOf(to - from)
	if r.behind != nil {
		r.behind(d.y, height)
	}
	for _, c := range r.cells {
		for i := from; i < min(to, len(c.lines)); i++ {
			x := c.x
			if c.right {
				x += c.width - d.width(c.lines[i], c.style)
			}
			d.drawLine(c.lines[i], c.style, x, d.y+r.above+float64(i-from)*c.style.leading())
		}
	}
	d.y += height
}

// need makes room for the waiting headings and that much more, then draws them. It reports whether it turned the page.
func (d *Document) need(height float64) (turned bool) {
	waiting := d.headings
	d.headings = nil
	rows := make([]row, len(waiting))
	for i, h := range waiting {
		rows[i] = row{cells: []cell{{lines: h.lines, style: h.style, x: margin}}, above: h.above, below: 3}
		height += rows[i].height()
	}
	if turned = d.y+height > pageBottom && d.y > margin; turned {
		d.newPage()
	}
	for _, r := range rows {
		d.row(r, nil)
	}
	return turned
}

func (d *Document) newPage() {
	d.out.AddPage()
	d.y = margin
}
