package audit

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/vilop/vilop/ledger"
)

// Consent is where she stands on a purpose, or on one item of its scope. An item's overrides the purpose's.
type Consent struct {
	Purpose        string    `json:"purpose"`
	Scope          string    `json:"scope,omitzero"`
	Status         string    `json:"status"` // granted or withdrawn
	Since          time.Time `json:"since"`
	NoticeLanguage string    `json:"notice_language,omitzero"`
	NoticeVersion  string    `json:"notice_version,omitzero"`
	Seq            int64     `json:"seq"` // the event that decides it
}

const (
	granted   = "granted"
	withdrawn = "withdrawn"
)

// compare orders by when they occurred. At one instant a withdrawal is the later, whichever arrived first.
func (c Consent) compare(other Consent) int {
	return cmp.Or(c.Since.Compare(other.Since), cmp.Compare(c.Status, other.Status), cmp.Compare(c.Seq, other.Seq))
}

func consentOf(seq int64, e *Event) Consent {
	c := Consent{Purpose: e.Purpose, Status: withdrawn, Since: e.OccurredAt, NoticeLanguage: e.NoticeLanguage, NoticeVersion: e.NoticeVersion, Seq: seq}
	if e.Type == ledger.ConsentGranted {
		c.Status = granted
	}
	return c
}

// consents holds the last word on each purpose and item, folded. Events may be added in any order.
type consents map[[2]string]Consent

func (all consents) add(seq int64, e *Event) {
	c, items := consentOf(seq, e), e.Scope
	if len(items) == 0 {
		items = []string{""}
	}
	for _, c.Scope = range items {
		if key := [2]string{fold(c.Purpose), fold(c.Scope)}; c.compare(all[key]) > 0 {
			all[key] = c
		}
	}
}

// current leaves out the items about which a later event on the whole purpose has spoken.
func (all consents) current() (current []Consent) {
	for _, key := range slices.SortedFunc(maps.Keys(all), func(a, b [2]string) int { return slices.Compare(a[:], b[:]) }) {
		if all[key].compare(all[[2]string{key[0], ""}]) >= 0 {
			current = append(current, all[key])
		}
	}
	return current
}

// decision is a consent event, as far as it bears on opening an erasure.
type decision struct {
	*Event
	seq    int64
	fresh  bool // it is being recorded now
	opened bool // it has opened an erasure
}

// finalWithdrawal returns the fresh withdrawal that calls for an erasure, given one subject's events on one purpose.
// Nothing of the purpose may still be granted, and no withdrawal since her last grant may have opened one. A withdrawal
// of some items is final only if her grants are known, because it could otherwise be of a part.
func finalWithdrawal(decisions []decision) (seq int64, found bool) {
	slices.SortFunc(decisions, func(a, b decision) int { return consentOf(a.seq, a.Event).compare(consentOf(b.seq, b.Event)) })
	stillGranted := map[string]bool{} // by item, with "" for the whole purpose
	var known, opened bool
	for _, d := range decisions {
		if d.Type == ledger.ConsentGranted {
			stillGranted[""] = stillGranted[""] || len(d.Scope) == 0
			for _, item := range d.Scope {
				stillGranted[fold(item)] = true
			}
			known, opened, found = true, false, false
			continue
		}
		for _, item := range d.Scope {
			delete(stillGranted, fold(item))
		}
		if len(d.Scope) == 0 {
			clear(stillGranted)
		}
		if opened = opened || d.opened; d.fresh && (known || len(d.Scope) == 0) {
			seq, found = d.seq, true
		}
	}
	return seq, found && !opened && !slices.Contains(slices.Collect(maps.Values(stillGranted)), true)
}

// Processor sums up what was shared with one processor.
type Processor struct {
	Name     string    `json:"name"`
	Purposes []string  `json:"purposes"`
	Scope    []string  `json:"scope"`
	Times    int64     `json:"times"`
	First    time.Time `json:"first_shared_at"`
	Last     time.Time `json:"last_shared_at"`
}

// processors are by folded name.
type processors map[string]Processor

func (all processors) add(e *Event) {
	key := fold(e.Processor)
	p, known := all[key]
	if !known {
		p = Processor{Name: e.Processor, First: e.OccurredAt}
	}
	if e.OccurredAt.Before(p.First) {
		p.First = e.OccurredAt
	}
	if e.OccurredAt.After(p.Last) {
		p.Last = e.OccurredAt
	}
	p.Purposes, p.Scope = include(p.Purposes, e.Purpose), include(p.Scope, e.Scope...)
	p.Times++
	all[key] = p
}

func (all processors) list() (list []Processor) {
	for _, key := range slices.Sorted(maps.Keys(all)) {
		list = append(list, all[key])
	}
	return list
}

func include(sorted []string, names ...string) []string {
	for _, name := range names {
		at, present := slices.BinarySearchFunc(sorted, fold(name), func(have, want string) int { return cmp.Compare(fold(have), want) })
		if !present && name != "" {
			sorted = slices.Insert(sorted, at, name)
		}
	}
	return sorted
}
