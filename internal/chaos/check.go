package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// violations are promises that were broken.
type violations []string

func (v *violations) add(format string, args ...any) { *v = append(*v, fmt.Sprintf(format, args...)) }

func (v violations) err() error {
	const shown = 20
	if len(v) == 0 {
		return nil
	}
	lines := slices.Sorted(slices.Values(v))
	if len(lines) > shown {
		lines = append(lines[:shown], fmt.Sprintf("and %d more", len(v)-shown))
	}
	return errors.New(strings.Join(lines, "\n"))
}

// erasedIn lists the people whose own row shows an erasure. All their other rows must agree.
func erasedIn(original, now snapshot) map[int]bool {
	erased := map[int]bool{}
	for id, was := range original["users"] {
		if now["users"][id]["email"] != was["email"] {
			erased[id] = true
		}
	}
	return erased
}

// checkShop holds at every instant: each person is wholly erased or untouched, and only those who may be are erased.
func (v *violations) checkShop(original, now snapshot, p promises) {
	erased := erasedIn(original, now)
	for subject := range erased {
		switch {
		case p.bystander(subject):
			v.add("bystander %d was erased", subject)
		case p.cancelled[subject]:
			v.add("subject %d was erased though her request was cancelled", subject)
		case p.held[subject]:
			v.add("subject %d was erased though she is held", subject)
		}
	}
	for _, t := range tables {
		for id, was := range original[t.name] {
			owners := []int{was.number(t.owner)}
			if t.owner == "" {
				owners = slices.DeleteFunc([]int{2*id - 1, 2 * id}, func(resident int) bool { return original["users"][resident] == nil })
			}
			gone := !slices.ContainsFunc(owners, func(owner int) bool { return !erased[owner] })
			stays := !gone || (t.retained || t.owner == "") && slices.ContainsFunc(owners, hasInvoice)
			switch is := now[t.name][id]; {
			case !stays && is != nil:
				v.add("half erased: %s %d of %v is left", t.name, id, owners)
			case stays && is == nil:
				v.add("lost: %s %d of %v is gone", t.name, id, owners)
			case stays:
				v.checkRow(t, was, is, gone, erased)
			}
		}
		for id := range now[t.name] {
			if original[t.name][id] == nil {
				v.add("%s %d has appeared", t.name, id)
			}
		}
	}
}

func (v *violations) checkRow(t table, was, is row, masked bool, erased map[int]bool) {
	for column, value := range was {
		switch {
		case masked && slices.Contains(t.personal, column):
			if strings.Contains(is[column], value) {
				v.add("half erased: %s %s still has its %s", t.name, was["id"], column)
			}
		case column == t.mention && erased[was.number(column)]:
			if is[column] != "" {
				v.add("half erased: %s %s still names subject %s", t.name, was["id"], value)
			}
		case is[column] != value:
			v.add("changed: %s of %s %s", column, t.name, was["id"])
		}
	}
}

// checkFinished holds once every request has settled.
func (v *violations) checkFinished(original, now snapshot, p promises) {
	erased := erasedIn(original, now)
	for _, subject := range p.requests {
		if !erased[subject] && !p.cancelled[subject] {
			v.add("subject %d was never erased", subject)
		}
	}
	for subject, was := range original[view] {
		if listed := now[view][subject]["email"] == was["email"]; listed == erased[subject] {
			v.add("the materialized view is wrong about subject %d", subject)
		}
	}
}

// checkParcels wants one parcel for each erased person with an invoice, with her rows as they were and nobody else's.
func (v *violations) checkParcels(original, now snapshot, parcels []parcel) {
	erased, count := erasedIn(original, now), map[int]int{}
	for _, p := range parcels {
		count[p.subject]++
		v.checkParcel(original, erased, p)
	}
	for subject := range original["users"] {
		want := 0
		if erased[subject] && hasInvoice(subject) {
			want = 1
		}
		if count[subject] != want {
			v.add("subject %d has %d parcels, not %d", subject, count[subject], want)
		}
	}
}

func (v *violations) checkParcel(original snapshot, erased map[int]bool, p parcel) {
	if p.err != nil {
		v.add("parcel %s does not open: %v", p.id, p.err)
		return
	}
	missing := map[string]bool{}
	for name, ids := range map[string][]int{"users": {p.subject}, "invoices": {2*p.subject - 1, 2 * p.subject}} {
		for _, id := range ids {
			missing[fmt.Sprint(name, " ", id)] = original[name][id] != nil
		}
	}
	for name, rows := range p.rows {
		for id, is := range rows {
			was, key := maps.Clone(original[name][id]), fmt.Sprint(name, " ", id)
			if is["referred_by"] == "" && erased[was.number("referred_by")] { // whoever referred her may have gone first
				delete(was, "referred_by")
			}
			// Her address is hers if she was the last to live there.
			if !missing[key] && key != fmt.Sprint("addresses ", (p.subject+1)/2) {
				v.add("the parcel of subject %d has %s, which it should not", p.subject, key)
			} else if !maps.Equal(is, was) {
				v.add("the parcel of subject %d does not have the original values of %s", p.subject, key)
			}
			missing[key] = false
		}
	}
	for key, absent := range missing {
		if absent {
			v.add("the parcel of subject %d lacks %s", p.subject, key)
		}
	}
}

// event is what the checks read of a ledger entry.
type event struct {
	Type      string `json:"type"`
	RequestID string `json:"request_id"`
	State     string `json:"state"`
	Code      string `json:"code"`
}

// history is what the ledger says of one request.
type history struct {
	requested, erased, refreshed, settled int
	state                                 string
}

// checkLedger wants each accepted request made once and settled once, in the right state, and no other request.
func (v *violations) checkLedger(events []event, p promises, summary map[string]int) {
	histories, states := map[string]history{}, map[string]int{}
	for _, e := range events {
		if e.RequestID == "" {
			continue
		}
		h := histories[e.RequestID]
		switch {
		case e.Type == "erasure.requested":
			h.requested++
		case e.Type == "receipt.erasure":
			h.erased++
		case e.Type == "receipt.step" && e.Code == "done":
			h.refreshed++
		}
		if e.State != h.state && !slices.Contains([]string{"WAITING_COOLDOWN", "QUEUED", "EXECUTING", "ON_HOLD", "FAILED"}, e.State) {
			h.settled++
		}
		h.state = e.State
		histories[e.RequestID] = h
	}
	for id, subject := range p.requests {
		want := history{requested: 1, erased: 1, refreshed: 1, settled: 1, state: "HARD_DELETED"}
		if p.cancelled[subject] {
			want = history{requested: 1, settled: 1, state: "CANCELLED"}
		} else if hasInvoice(subject) {
			want.state = "VAULTED"
		}
		if histories[id] != want {
			v.add("request %s of subject %d did not settle exactly once: the ledger has %+v, not %+v", id, subject, histories[id], want)
		}
	}
	for id, h := range histories {
		if states[h.state]++; p.requests[id] == 0 {
			v.add("the ledger has request %s, which no caller was told of", id)
		}
	}
	summary = maps.Clone(summary)
	if maps.DeleteFunc(summary, func(_ string, n int) bool { return n == 0 }); !maps.Equal(summary, states) {
		v.add("the summary counts %v, and the ledger %v", summary, states)
	}
}
