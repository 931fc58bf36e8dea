package console

import (
	"fmt"
	"math"
	"time"

	"github.com/vilop/vilop/internal/retention"
)

// Chart is a bar chart of counts. It is drawn as SVG, with a table of the same figures for those who cannot see it.
type Chart struct {
	Title, Note string
	// Labels name the bars.
	Labels []string
	// Series are stacked. There are colours for four.
	Series []Series
}

// Series has a value for each of a Chart's labels.
type Series struct {
	Name   string
	Values []int64
}

// Days returns the midnights, in IST, that begin the last n days with today, and their labels.
func Days(now time.Time, n int) (starts []time.Time, labels []string) {
	year, month, day := now.In(retention.India).Date()
	for back := n - 1; back >= 0; back-- {
		start := time.Date(year, month, day-back, 0, 0, 0, 0, retention.India)
		starts, labels = append(starts, start), append(labels, start.Format("2 Jan"))
	}
	return starts, labels
}

const (
	gridLines = 4
	maxLabels = 7
)

// plot is a Chart in percentages of the drawing, so that it fits any width while its text keeps its size.
type plot struct {
	Chart
	Empty      bool
	Bars       []bar
	Grid, Axis []mark
}

type bar struct {
	X, Y, Width, Height string
	Series              int
	Title               string
}

type mark struct{ At, Text string }

func percent(fraction float64) string { return fmt.Sprintf("%.2f%%", 100*fraction) }

// roundStep is the least of 1, 2, 5, 10, 20, 50 and so on with which the grid reaches most.
func roundStep(most int64) int64 {
	for power := int64(1); ; power *= 10 {
		for _, factor := range []int64{1, 2, 5} {
			if factor*power*gridLines >= most {
				return factor * power
			}
		}
	}
}

func (c Chart) plot() plot {
	p, totals, most := plot{Chart: c}, make([]int64, len(c.Labels)), int64(0)
	for _, series := range c.Series {
		for i, value := range series.Values {
			totals[i] += value
			most = max(most, totals[i])
		}
	}
	if p.Empty = most == 0; p.Empty {
		return p
	}
	step := roundStep(most)
	top := (most + step - 1) / step * step
	for value := int64(0); value <= top; value += step {
		p.Grid = append(p.Grid, mark{percent(1 - float64(value)/float64(top)), Number(value)})
	}
	slot, every := 1/float64(len(c.Labels)), int(math.Ceil(float64(len(c.Labels))/maxLabels))
	for i, label := range c.Labels {
		if (len(c.Labels)-1-i)%every == 0 {
			p.Axis = append(p.Axis, mark{percent((float64(i) + 0.5) * slot), label})
		}
		var stacked int64
		for n, series := range c.Series {
			if value := series.Values[i]; value > 0 {
				stacked += value
				p.Bars = append(p.Bars, bar{
					X: percent((float64(i) + 0.16) * slot), Y: percent(1 - float64(stacked)/float64(top)), Width: percent(0.68 * slot),
					Height: percent(float64(value) / float64(top)), Series: n, Title: fmt.Sprintf("%s: %s, %s", label, series.Name, Number(value)),
				})
			}
		}
	}
	return p
}
