package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/sync/errgroup"

	"github.com/vilop/vilop/internal/deployment"
)

// promises are what the API has told its callers.
type promises struct {
	requests        map[string]int // the subject of each accepted request
	cancelled, held map[int]bool
	// drawn is the highest id that may have been ordered. Those above it are bystanders, as is every fifth.
	drawn int
}

func (p promises) bystander(subject int) bool { return subject > p.drawn || subject%5 == 0 }

// books are the callers' own records.
type books struct {
	people int
	// backlog is the number of requests that were queued when last asked.
	backlog atomic.Int64

	mu sync.Mutex
	promises
	lost []lostOrder
	// calm is set once callers have stopped objecting to postponed tasks.
	calm bool
	// checkpoints were handed out during the run.
	checkpoints [][]byte
}

type lostOrder struct {
	path, key string
	body      jsontext.Value
	ids       []string
}

func newBooks(people int) *books {
	return &books{people: people, promises: promises{requests: map[string]int{}, cancelled: map[int]bool{}, held: map[int]bool{}}}
}

func (b *books) write(change func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	change()
}

func (b *books) copy() (p promises) {
	b.write(func() { p = promises{maps.Clone(b.requests), maps.Clone(b.cancelled), maps.Clone(b.held), b.drawn} })
	return p
}

// draw returns up to n people whom nobody has ordered erased. Neighbours share rows, and so come together.
func (b *books) draw(n int) (subjects []int) {
	b.write(func() {
		for len(subjects) < n && b.drawn < b.people {
			if b.drawn++; !b.bystander(b.drawn) {
				subjects = append(subjects, b.drawn)
			}
		}
	})
	return subjects
}

// lose keeps an order whose caller never got the answer.
func (b *books) lose(c *call) error {
	var answer accepted
	err := json.Unmarshal(c.answer.body, &answer)
	b.write(func() {
		b.lost = append(b.lost, lostOrder{c.request.URL.Path, c.request.Header.Get("Idempotency-Key"), c.body, answer.ids()})
	})
	return err
}

// order is the body of a call that asks for erasures.
type order struct {
	SubjectID   int   `json:"subject_id,omitzero"`
	SubjectIDs  []int `json:"subject_ids,omitzero"`
	Identifiers struct {
		Email string `json:"email"`
	} `json:"identifiers,omitzero"`
	Cooldown int `json:"cooldown_seconds,omitzero"`

	subjects []int
}

func bulk(subjects []int, cooldown int) order {
	return order{SubjectIDs: subjects, Cooldown: cooldown, subjects: subjects}
}

// accepted is the answer to a single order or a bulk one.
type accepted struct {
	ID       string     `json:"id"`
	Erasures []accepted `json:"erasures"`
}

func (a accepted) ids() (ids []string) {
	if a.ID != "" {
		return []string{a.ID}
	}
	for _, one := range a.Erasures {
		ids = append(ids, one.ID)
	}
	return ids
}

// ask repeats a call until it has a definite answer, as docs/api.md tells callers to.
func (r *rig) ask(ctx context.Context, method, path string, body, answer any, headers ...string) (err error) {
	_ = persist(ctx, func() error { // err has the last outcome
		err = r.Call(ctx, method, r.proxy.doors[caller].URL+path, body, answer, headers...)
		if refusal, refused := errors.AsType[*deployment.Refusal](err); refused &&
			refusal.Status < http.StatusInternalServerError && refusal.Status != http.StatusTooManyRequests {
			return nil
		}
		return err
	})
	if err != nil {
		return fmt.Errorf("%s %s: %w", method, path, err)
	}
	return nil
}

func (r *rig) order(ctx context.Context, o order) ([]string, error) {
	path := "/v1/erasures"
	if o.SubjectIDs != nil {
		path += "/bulk"
	}
	var answer accepted
	if err := r.ask(ctx, http.MethodPost, path, o, &answer, "Idempotency-Key", fmt.Sprint("order-", o.subjects[0])); err != nil {
		return nil, err
	}
	ids := answer.ids()
	if len(ids) != len(o.subjects) {
		return nil, fmt.Errorf("an order for %d people was answered with %d requests", len(o.subjects), len(ids))
	}
	r.books.write(func() {
		for i, id := range ids {
			r.books.requests[id] = o.subjects[i]
		}
	})
	return ids, nil
}

// feed orders n erasures over the next second: in bulk, singly by id, and singly by email.
func (r *rig) feed(ctx context.Context, dice *rand.Rand, n int) *sync.WaitGroup {
	subjects := r.books.draw(n)
	dice.Shuffle(len(subjects), func(i, j int) { subjects[i], subjects[j] = subjects[j], subjects[i] })
	var ordered sync.WaitGroup
	for len(subjects) > 0 {
		o := order{subjects: subjects[:1]}
		switch dice.IntN(3) {
		case 0:
			o = bulk(subjects[:min(len(subjects), 2+dice.IntN(30))], 0)
		case 1:
			o.SubjectID = subjects[0]
		default:
			o.Identifiers.Email = r.original["users"][subjects[0]]["email"]
		}
		subjects = subjects[len(o.subjects):]
		delay := time.Duration(20+dice.IntN(1000)) * time.Millisecond
		ordered.Go(func() {
			sleep(ctx, delay)
			if _, err := r.order(ctx, o); err != nil {
				r.fail(err)
			}
		})
	}
	r.background.Go(ordered.Wait)
	return &ordered
}

// cancel reports whether the API promised that she will not be touched.
func (r *rig) cancel(ctx context.Context, request string, subject int) (bool, error) {
	err := r.ask(ctx, http.MethodPost, "/v1/erasures/"+request+"/cancel", nil, nil)
	if refusal, refused := errors.AsType[*deployment.Refusal](err); refused && strings.Contains(refusal.Body, "already_started") {
		r.tally.add(cancelsLost, 1)
		return false, nil
	} else if err != nil {
		return false, err
	}
	r.tally.add(cancelsWon, 1)
	r.books.write(func() { r.books.cancelled[subject] = true })
	return true, nil
}

// hold reports whether the API promised that she will not be touched while it lasts.
func (r *rig) hold(ctx context.Context, _ string, subject int) (bool, error) {
	var answer struct {
		Started *bool `json:"erasure_started"`
	}
	err := r.ask(ctx, http.MethodPost, "/v1/holds", jsontext.Value(fmt.Sprintf(`{"subject_id": %d, "reason": "A suit", "author": "Legal"}`, subject)), &answer)
	switch {
	case err != nil:
		return false, err
	case answer.Started == nil:
		return false, errors.New("the answer to a hold does not say whether the erasure had started")
	case *answer.Started:
		r.tally.add(holdsLost, 1)
		return false, nil
	}
	r.tally.add(holdsWon, 1)
	r.books.write(func() { r.books.held[subject] = true })
	return true, nil
}

// objectTo cancels or holds a task that a worker has given back. That may win only if the worker changed nothing.
func (r *rig) objectTo(ctx context.Context, l lease) {
	subject, err := strconv.Atoi(l.subject)
	if err != nil { // she was named by email, which a hold does not cover at once
		return
	}
	r.books.write(func() {
		if r.books.calm {
			return
		}
		r.tally.add(objections, 1)
		r.background.Go(func() {
			if _, err := []func(context.Context, string, int) (bool, error){r.cancel, r.hold}[subject%2](ctx, l.request, subject); err != nil {
				r.fail(err)
			}
		})
	})
}

// releaseHolds goes by the API's list, since a hold whose answer was lost has been placed twice.
func (r *rig) releaseHolds(ctx context.Context) error {
	for range r.books.people/1000 + 2 {
		var page struct {
			Holds []accepted `json:"holds"`
		}
		if err := r.ask(ctx, http.MethodGet, "/v1/holds?status=active&limit=1000", nil, &page); err != nil || len(page.Holds) == 0 {
			return err
		}
		var group errgroup.Group
		group.SetLimit(32)
		for _, hold := range page.Holds {
			group.Go(func() error { return r.ask(ctx, http.MethodPost, "/v1/holds/"+hold.ID+"/release", struct{}{}, nil) })
		}
		if err := group.Wait(); err != nil {
			return err
		}
	}
	return errors.New("holds remain after their release")
}

// repeatLostOrders comes after the requests have settled, when only the Idempotency-Key keeps new ones from being made.
func (r *rig) repeatLostOrders(ctx context.Context) error {
	for _, o := range r.books.lost {
		var answer accepted
		if err := r.ask(ctx, http.MethodPost, o.path, o.body, &answer, "Idempotency-Key", o.key); err != nil {
			return err
		}
		if !slices.Equal(answer.ids(), o.ids) {
			return fmt.Errorf("%s was first answered with %v, and then with %v", o.key, o.ids, answer.ids())
		}
	}
	return nil
}
