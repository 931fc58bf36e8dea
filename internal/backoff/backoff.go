// Package backoff spaces the attempts at something that keeps failing.
package backoff

import "time"

// After is the pause after the nth failure in a row, counted from 1. It starts at first and doubles, up to most.
func After(n int, first, most time.Duration) time.Duration {
	pause := first
	for ; n > 1 && pause < most; n-- {
		pause *= 2
	}
	return min(pause, most)
}
