package console

import (
	"fmt"
	"html/template"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/vilop/vilop/internal/retention"
)

// localForm is that of an input of type datetime-local.
const localForm = "2006-01-02T15:04"

// Tone is the class that colours a badge, a tile, a notice or a step. The zero Tone is neutral.
type Tone string

// The tones.
const (
	Good Tone = "good"
	Warn Tone = "warn"
	Bad  Tone = "bad"
	Info Tone = "info"
)

func funcs() template.FuncMap {
	return template.FuncMap{
		"ist":  timeTag("", func(t time.Time) string { return t.In(retention.India).Format("2 Jan 2006, 15:04 IST") }),
		"utc":  timeTag("", func(t time.Time) string { return t.UTC().Format("2 Jan 2006, 15:04 UTC") }),
		"date": timeTag("", func(t time.Time) string { return t.In(retention.India).Format("2 Jan 2006") }),
		"ago":  timeTag("", func(t time.Time) string { return ago(time.Since(t)) }),
		"countdown": func(value any) (template.HTML, error) {
			class := "countdown"
			if instant(value).Before(time.Now()) {
				class += " over"
			}
			return timeTag(class, func(t time.Time) string { return countdown(time.Until(t)) })(value)
		},
		"local": func(value any) string {
			if t := instant(value); !t.IsZero() {
				return t.In(retention.India).Format(localForm)
			}
			return ""
		},
		"span":     Span,
		"number":   func(n any) string { return groupDigits(fmt.Sprint(n)) },
		"plural":   func(n any, one, many string) string { return plural(fmt.Sprint(n), one, many) },
		"sentence": sentence,
		"words":    Words,
		"short":    Short,
		"initials": initials,
		"choices":  choices,
		"asset":    assetURL,
		"icon":     func(name string) (template.HTML, error) { return own.execute("icon", name) },
		"chart":    func(c Chart) (template.HTML, error) { return own.execute("chart", c.plot()) },
	}
}

// instant takes a time.Time or a pointer to one.
func instant(value any) time.Time {
	if t, ok := value.(*time.Time); ok && t != nil {
		return *t
	}
	t, _ := value.(time.Time)
	return t
}

func timeTag(class string, text func(time.Time) string) func(any) (template.HTML, error) {
	return func(value any) (template.HTML, error) {
		t := instant(value)
		if t.IsZero() {
			return "—", nil
		}
		return own.execute("time", struct{ Class, Machine, Title, Text string }{
			class, t.UTC().Format(time.RFC3339), t.In(retention.India).Format("2 Jan 2006, 15:04:05 IST") + t.UTC().Format(" (2 Jan, 15:04:05 UTC)"), text(t),
		})
	}
}

// Span gives a length of time in its two largest units, rounded down: "3 d 4 h". console.js does the same.
func Span(d time.Duration) string {
	seconds := int64(d.Abs() / time.Second)
	amounts, units := []int64{seconds / 86400, seconds / 3600 % 24, seconds / 60 % 60, seconds % 60}, []string{"d", "h", "min", "s"}
	first := slices.IndexFunc(amounts, func(n int64) bool { return n > 0 })
	if first < 0 {
		return "0 s"
	}
	text := fmt.Sprintf("%d %s", amounts[first], units[first])
	if first < 3 && amounts[first+1] > 0 {
		text += fmt.Sprintf(" %d %s", amounts[first+1], units[first+1])
	}
	return text
}

func countdown(left time.Duration) string {
	if left < 0 {
		return Span(left) + " overdue"
	}
	return Span(left) + " left"
}

func ago(since time.Duration) string {
	if since.Abs() < time.Minute {
		return "just now"
	}
	largest := strings.Join(strings.Fields(Span(since))[:2], " ")
	if since < 0 {
		return "in " + largest
	}
	return largest + " ago"
}

// Number groups digits as in India: 12,34,567.
func Number[N int | int64](n N) string { return groupDigits(strconv.FormatInt(int64(n), 10)) }

func groupDigits(digits string) string {
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 2 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Plural counts things: "1 request", "1,200 requests".
func Plural[N int | int64](n N, one, many string) string {
	return plural(strconv.FormatInt(int64(n), 10), one, many)
}

func plural(digits, one, many string) string {
	if digits == "1" {
		return "1 " + one
	}
	return groupDigits(digits) + " " + many
}

func capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// sentence makes a sentence of a problem's detail. One that ends in another script brings its own stop.
func sentence(text string) string {
	if last, _ := utf8.DecodeLastRuneInString(text); last < utf8.RuneSelf && text != "" && !strings.ContainsRune(".?!", last) {
		text += "."
	}
	return capital(text)
}

// Words spells a constant for people: WAITING_COOLDOWN is "Waiting cooldown".
func Words(constant any) string {
	return capital(strings.NewReplacer("_", " ", ".", " ").Replace(strings.ToLower(fmt.Sprint(constant))))
}

// Short is the last 8 characters of an id. A UUID of version 7 begins with the time, which its neighbours share.
func Short(id any) string {
	text := fmt.Sprint(id)
	return text[max(0, len(text)-8):]
}

func initials(name string) (letters string) {
	words := strings.Fields(name)
	for i, word := range words {
		if i == 0 || i == len(words)-1 {
			letters += strings.ToUpper(string([]rune(word)[0]))
		}
	}
	return letters
}

// choices takes pairs of a value and a label.
func choices(pairs ...any) (list []Choice) {
	for pair := range slices.Chunk(pairs, 2) {
		list = append(list, Choice{Value: fmt.Sprint(pair[0]), Label: fmt.Sprint(pair[len(pair)-1])})
	}
	return list
}
