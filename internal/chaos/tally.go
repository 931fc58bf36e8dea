package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"text/tabwriter"
)

// What is counted whichever fault is at work.
const (
	callsBroken        = "calls broken off by a control plane"
	callsUnserved      = "calls answered 5xx"
	postponedByDrift   = "tasks postponed by drift"
	postponedOtherwise = "tasks postponed for another reason"
	receiptsRejected   = "receipts rejected"
	cancelsWon         = "cancels that won"
	cancelsLost        = "cancels that lost"
	holdsWon           = "holds that won"
	holdsLost          = "holds that lost"
	objections         = "cancels and holds aimed at a postponed task"
	failedAndRetried   = "requests that ran out of attempts and were retried"
	snapshotsChecked   = "snapshots of the shop checked"
	parcelsOpened      = "parcels opened"
	eventsVerified     = "ledger events verified"
)

type tally struct {
	mu     sync.Mutex
	counts map[string]int
	// By fault: how often it was tried, how often it had its effect, and how much of that.
	tried, bit, effects map[*fault]int
}

func newTally() *tally {
	return &tally{counts: map[string]int{}, tried: map[*fault]int{}, bit: map[*fault]int{}, effects: map[*fault]int{}}
}

func (t *tally) add(what string, n int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.counts[what] += n
}

// since returns a function that tells how far a count has risen from now.
func (t *tally) since(what string) func() int {
	before := t.get(what)
	return func() int { return t.get(what) - before }
}

func (t *tally) get(what string) int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.counts[what]
}

func (t *tally) record(f *fault, effects int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.tried[f]++
	t.bit[f] += min(effects, 1)
	t.effects[f] += effects
}

// progress gives the number of faults that had their effect, and the kinds that never did.
func (t *tally) progress() (bit int, idle []*fault) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, n := range t.bit {
		bit += n
	}
	return bit, slices.DeleteFunc(slices.Clone(faults), func(f *fault) bool { return t.bit[f] > 0 })
}

// harmless names the kinds of fault that never had their effect: a run with one proves less than it claims.
func (t *tally) harmless() (err error) {
	_, idle := t.progress()
	for _, f := range idle {
		err = errors.Join(err, fmt.Errorf("%q never led to any %s", f.name, f.effect))
	}
	return err
}

func (r *rig) printTally() {
	t := r.tally
	bit, _ := t.progress()
	t.mu.Lock()
	defer t.mu.Unlock()
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(out, "\nfault\ttried\tbit\teffect")
	for _, f := range faults {
		fmt.Fprintf(out, "%s\t%d\t%d\t%d %s\n", f.name, t.tried[f], t.bit[f], t.effects[f], f.effect)
	}
	out.Flush()
	fmt.Printf("\n%7d faults that bit\n%7d requests accepted\n", bit, len(r.books.copy().requests))
	for _, what := range []string{
		cancelsWon, cancelsLost, holdsWon, holdsLost, objections, postponedByDrift, postponedOtherwise, callsBroken, callsUnserved,
		failedAndRetried, snapshotsChecked, parcelsOpened, eventsVerified,
	} {
		fmt.Printf("%7d %s\n", t.counts[what], what)
	}
}
