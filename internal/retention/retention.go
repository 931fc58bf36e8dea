// Package retention works out until when a record must be kept.
package retention

import (
	"fmt"
	"regexp"
	"strconv"
	"time"
)

// India is the zone in which financial years begin and end. It has no daylight saving.
var India = time.FixedZone("IST", 5*60*60+30*60)

// Period is a length of time in one unit. Years and months follow the calendar.
type Period struct {
	Count int
	Unit  string // y, mo, d, h, m or s
}

const longestYears = 100

var (
	periodPattern = regexp.MustCompile(`^(\d{1,10}) ?(y|mo|d|h|m|s)$`)
	unitSeconds   = map[string]int{"y": 365 * 86400, "mo": 30 * 86400, "d": 86400, "h": 3600, "m": 60, "s": 1}
)

// UnmarshalText reads a period such as "8y".
func (p *Period) UnmarshalText(text []byte) error {
	match := periodPattern.FindSubmatch(text)
	if match == nil {
		return fmt.Errorf("%q is not a period: write a whole number and y, mo, d, h, m or s, such as 8y", text)
	}
	count, err := strconv.Atoi(string(match[1]))
	unit := string(match[2])
	if err != nil || count == 0 || count*unitSeconds[unit] > longestYears*unitSeconds["y"] {
		return fmt.Errorf("the period %s must be above zero and at most %d years", text, longestYears)
	}
	*p = Period{Count: count, Unit: unit}
	return nil
}

func (p Period) String() string { return strconv.Itoa(p.Count) + p.Unit }

// After returns the end of a period that begins at start. Where the last month is too short to have the starting day,
// the period runs into the first of the next month: it never ends early.
func (p Period) After(start time.Time) time.Time {
	months := p.Count
	switch p.Unit {
	case "y":
		months *= 12
	case "mo":
	default:
		return start.Add(time.Duration(p.Count*unitSeconds[p.Unit]) * time.Second)
	}
	start = start.In(India)
	end := start.AddDate(0, months, 0)
	if end.Day() != start.Day() {
		end = end.AddDate(0, 0, 1-end.Day())
	}
	return end
}

// Clock says when a period begins.
type Clock string

// The clocks.
const (
	FromRecord           Clock = "record"             // the row's date
	FromFinancialYearEnd Clock = "financial_year_end" // the end of the 31 March that follows the row's date
	FromGSTReturnDue     Clock = "gst_return_due"     // the end of the 31 December after that
	FromErasure          Clock = "erasure"
)

// Choices lists the clocks.
func (Clock) Choices() []string {
	return []string{string(FromFinancialYearEnd), string(FromRecord), string(FromGSTReturnDue), string(FromErasure)}
}

// Deadline is the first moment at which a record need no longer be kept.
func Deadline(keep Period, from Clock, record, erasure time.Time) time.Time {
	yearEnd := record.In(India).Year()
	if record.In(India).Month() >= time.April {
		yearEnd++
	}
	start := record
	switch from {
	case FromFinancialYearEnd:
		start = time.Date(yearEnd, time.April, 1, 0, 0, 0, 0, India)
	case FromGSTReturnDue:
		start = time.Date(yearEnd+1, time.January, 1, 0, 0, 0, 0, India)
	case FromErasure:
		start = erasure
	case FromRecord:
	}
	return keep.After(start).UTC()
}

// Interval is the period as the text of a PostgreSQL interval.
func (p Period) Interval() string {
	units := map[string]string{"y": "years", "mo": "months", "d": "days", "h": "hours", "m": "minutes", "s": "seconds"}
	return strconv.Itoa(p.Count) + " " + units[p.Unit]
}
