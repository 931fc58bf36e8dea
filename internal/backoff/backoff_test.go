package backoff

import (
	"testing"
	"time"
)

func TestPausesDoubleUpToTheLimit(t *testing.T) {
	for n, want := range map[int]time.Duration{1: 5 * time.Second, 2: 10 * time.Second, 4: 40 * time.Second, 5: time.Minute, 1000: time.Minute} {
		if got := After(n, 5*time.Second, time.Minute); got != want {
			t.Errorf("after %d failures: %s, want %s", n, got, want)
		}
	}
	if got := After(1, time.Hour, time.Minute); got != time.Minute {
		t.Errorf("a first pause beyond the limit is %s", got)
	}
}
