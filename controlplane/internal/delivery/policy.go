package delivery

import (
	"errors"
	"net/http"
	"time"

	"github.com/vilop/vilop/internal/backoff"
	"github.com/vilop/vilop/internal/rest"
)

const (
	// Patience is how long a delivery is tried.
	Patience = 5 * 24 * time.Hour
	// Retention is how long a finished delivery stays in the log.
	Retention = 30 * 24 * time.Hour

	maxFirstWait = 5 * time.Second
	maxWait      = 4 * time.Hour
	maxPause     = time.Minute
	// failuresInARow is how many failures end a round and pause the destination.
	failuresInARow = 8
)

// Status is where a delivery stands.
type Status string

// The statuses.
const (
	Pending   Status = "pending"
	Delivered Status = "delivered"
	GivenUp   Status = "failed"
	// Superseded is a ticket's comment that newer news overtook before it could be made.
	Superseded Status = "superseded"
)

// Errors with which a Send ends a delivery.
var (
	// ErrGone also disables the destination.
	ErrGone       = errors.New("the endpoint answered 410 Gone")
	ErrSuperseded = errors.New("newer news of the request took its place")
)

type finalError struct{ error }

// Final marks a failure that no retry would mend.
func Final(err error) error { return finalError{err} }

// verdict is what one attempt means for its delivery and its destination.
type verdict struct {
	status Status
	wait   time.Duration // until the next attempt
	pause  time.Duration // of the whole destination
	ailing bool          // the failure may be the destination's rather than this delivery's
}

// judge decides on the error of a delivery's attempts-th attempt.
func judge(err error, attempts int, first time.Duration) verdict {
	_, final := errors.AsType[finalError](err)
	switch {
	case err == nil:
		return verdict{status: Delivered}
	case errors.Is(err, ErrSuperseded):
		return verdict{status: Superseded}
	case final, errors.Is(err, ErrGone):
		return verdict{status: GivenUp}
	}
	pause := rest.RetryAfter(err)
	if pause == 0 && rest.Status(err) == http.StatusTooManyRequests {
		pause = nthWait(first, attempts, maxPause)
	}
	return verdict{status: Pending, wait: max(pause, nthWait(first, attempts, maxWait)), pause: pause, ailing: true}
}

func nthWait(first time.Duration, n int, most time.Duration) time.Duration {
	return backoff.After(n, min(first, maxFirstWait), most)
}
