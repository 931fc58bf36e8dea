package language

import (
	"strings"
	"testing"
	"time"
)

func TestADateIsTheDayInIndia(t *testing.T) {
	newYear := time.Date(2026, 12, 31, 19, 0, 0, 0, time.UTC)
	for l, want := range map[Language]string{Hindi: "1 जनवरी 2027", "xx": "1 January 2027"} {
		if got := l.Date(newYear); got != want {
			t.Errorf("in %s it is %s", l, got)
		}
	}
	for _, l := range All() {
		if len(strings.Fields(months[l])) != 12 {
			t.Errorf("%s has the months %q", l, months[l])
		}
	}
}
