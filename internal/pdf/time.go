package pdf

import (
	"time"

	"github.com/vilop/vilop/internal/retention"
)

// Time is a date and time in IST that does not break across lines. The zero time is empty.
func Time(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.In(retention.India).Format("2\u00a0Jan\u00a02006,\u00a015:04")
}
