package erase

import (
	"context"
	"slices"
	"strings"
	"unicode"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/dataplane/internal/mask"
	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/manifest"
)

// claim is a subject's hold on an identifier.
type claim struct {
	subject int32
	sources []*plan.Identifier
	// shared is set if another subject has it too. That is only asked once a row depends on it.
	asked, shared bool
}

// sighting is a satellite's row that holds a claimed identifier.
type sighting struct {
	value identifier.Value
	row   []string
	// strangers is set if the row has an owner, or lists other people too.
	strangers bool
	email     identifier.Value // in another column
	name      string
}

// relative reports whether a row that was found by her phone is somebody else's, who may share it: it has an email
// that is not hers, and a name that is neither hers nor a part of it.
func (s sighting) relative(of *subject) bool {
	words := func(name string) []string {
		return strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return unicode.IsSpace(r) || unicode.IsPunct(r) })
	}
	within := func(part, whole []string) bool {
		return !slices.ContainsFunc(part, func(word string) bool {
			return !slices.ContainsFunc(whole, func(other string) bool { return strings.HasPrefix(other, word) }) // an initial will do
		})
	}
	theirs, hers := words(s.name), words(of.name)
	return s.email.Normal != "" && !slices.Contains(of.identifiers, s.email) && !within(theirs, hers) && !within(hers, theirs)
}

// findSatellites searches for the identifiers of the nodes that are new to it.
func (r *run) findSatellites(ctx context.Context) (grew bool, err error) {
	fresh := r.claimIdentifiers()
	for _, satellite := range r.plan.Satellites {
		normals := r.soughtIn(satellite, fresh)
		if len(normals) == 0 {
			continue
		}
		t := r.tables[satellite.Table.ID]
		size := t.size()
		if err := r.searchSatellite(ctx, satellite, normals); err != nil {
			return false, err
		}
		grew = grew || t.size() > size
	}
	return grew, nil
}

// soughtIn picks the claimed values that a satellite is searched for.
func (r *run) soughtIn(satellite *plan.Satellite, values []identifier.Value) (normals []string) {
	for _, value := range values {
		if slices.ContainsFunc(r.claims[value].sources, func(id *plan.Identifier) bool { return slices.Contains(satellite.Identifiers, id) }) {
			normals = append(normals, value.Normal)
		}
	}
	return normals
}

// isMasked reports whether a node's identifier is a mask by now, and so names nobody.
func (r *run) isMasked(t *rows, n int32, id *plan.Identifier) bool {
	m := t.MaskOf(id.Name())
	if m < 0 {
		return false
	}
	if t.nodes[n].is(stays) && t.nodes[n].is(written) {
		return true
	}
	return r.subjects[t.nodes[n].subject].repeat && (t.Table == r.plan.Subject.Table || t.Masks[m].Made(t.tracked(n)[id.Field]) == mask.Yes)
}

// claimIdentifiers returns the identifiers to search for: the new ones, and at the start of a read-back all.
func (r *run) claimIdentifiers() []identifier.Value {
	var fresh []identifier.Value
	listed := map[identifier.Value]bool{}
	for _, id := range r.plan.Identifiers {
		t := r.tables[id.Table.ID]
		for n := t.searched; n < t.size(); n++ {
			s, text := r.subjects[t.nodes[n].subject], t.tracked(n)[id.Field]
			value := identifier.Value{Kind: id.Kind, Normal: id.Kind.Normal(text)}
			if text == cell.Null || value.Normal == "" || r.isMasked(t, n, id) || r.releasing {
				continue
			}
			if !slices.Contains(s.identifiers, value) {
				s.identifiers = append(s.identifiers, value)
			}
			c := r.claims[value]
			if c == nil {
				c = &claim{subject: s.number}
				r.claims[value] = c
			}
			if slices.ContainsFunc(r.plan.Satellites, func(satellite *plan.Satellite) bool { return satellite.Kind() == id.Kind }) {
				r.entangle(c.subject, s.number)
			} else if c.subject != s.number {
				c.asked, c.shared = true, true
			}
			if !slices.Contains(c.sources, id) {
				c.sources = append(c.sources, id)
			} else if r.round == 0 {
				continue
			}
			if !listed[value] {
				listed[value], fresh = true, append(fresh, value)
			}
		}
	}
	for _, t := range r.tables {
		t.searched = t.size()
	}
	return fresh
}

func (r *run) searchSatellite(ctx context.Context, satellite *plan.Satellite, normals []string) error {
	t := r.tables[satellite.Table.ID]
	var limit *int
	if r.limited(t) {
		limit = new(r.rowLimit + 1)
	}
	sightings, full, err := r.sight(ctx, satellite, normals, limit)
	if err == nil && full {
		err = errLarge
	}
	if err != nil {
		return err
	}
	return r.sort(ctx, satellite, sightings)
}

// sight reads the rows that hold some identifiers, and reports whether it reached the limit.
func (r *run) sight(ctx context.Context, satellite *plan.Satellite, normals []string, limit *int) (sightings []sighting, full bool, err error) {
	wanted := map[string]bool{}
	for _, normal := range normals {
		wanted[normal] = true
	}
	read := 0
	sql, args := satellite.Rows.Query(normals, r.lock)
	err = cell.Each(ctx, r.tx, sql, append(args, limit), func(row []string) error {
		read++
		held, others := satellite.Rows.Held(row[0], func(normal string) bool { return wanted[normal] }, normals)
		for _, normal := range held {
			sightings = append(sightings, sighting{
				value: identifier.Value{Kind: satellite.Kind(), Normal: normal}, row: slices.Clone(row[4:]), name: row[3], strangers: others || row[1] == "t",
				email: identifier.Value{Kind: identifier.Email, Normal: identifier.Email.Normal(row[2])},
			})
		}
		return nil
	})
	return sightings, limit != nil && read >= *limit, inTable(satellite.Table, err)
}

// sort decides whose each sighted row is.
func (r *run) sort(ctx context.Context, satellite *plan.Satellite, sightings []sighting) error {
	t := r.tables[satellite.Table.ID]
	var values, emails []identifier.Value
	for _, s := range sightings {
		values = append(values, s.value)
		if s.email.Normal != "" && r.claims[s.email] == nil {
			emails = append(emails, s.email)
		}
	}
	if err := r.askIfShared(ctx, values); err != nil {
		return err
	}
	theirs, err := r.heldByStrangers(ctx, emails)
	for _, s := range sightings {
		if err != nil {
			return err
		}
		c := r.claims[s.value]
		if other := r.claims[s.email]; other != nil {
			r.entangle(c.subject, other.subject)
		}
		_, hers := t.find(s.row[:t.KeyWidth])
		switch owner := r.subjects[c.subject]; {
		case c.shared && hers:
		case c.shared:
			if !slices.Contains(owner.sharedIdentifiers, string(s.value.Kind)) {
				owner.sharedIdentifiers = append(owner.sharedIdentifiers, string(s.value.Kind))
			}
		case s.strangers || theirs[s.email] || s.relative(owner) || satellite.Spec.Kind == manifest.Mention:
			err = r.mention(satellite.Mention, c.subject, s.row[:t.KeyWidth])
		default:
			_, err = r.add(t, c.subject, s.row, loose)
		}
	}
	return err
}

func (r *run) askIfShared(ctx context.Context, values []identifier.Value) error {
	var unasked []identifier.Value
	for _, value := range values {
		if c := r.claims[value]; !c.asked {
			c.asked, unasked = true, append(unasked, value)
		}
	}
	shared, err := r.heldByStrangers(ctx, unasked)
	for value := range shared {
		r.claims[value].shared = true
	}
	return err
}

// heldByStrangers finds the values that a subject outside the batch has as an identifier.
func (r *run) heldByStrangers(ctx context.Context, values []identifier.Value) (map[identifier.Value]bool, error) {
	held := map[identifier.Value]bool{}
	err := r.eachHolder(ctx, values, r.lock, func(value identifier.Value, table *plan.Table, subjectID string, key []string) {
		_, hers := r.tables[table.ID].find(key)
		// A drain has not loaded her other rows.
		if !hers && (len(r.subjects) > 1 || subjectID != r.subjects[0].id) {
			held[value] = true
		}
	})
	return held, err
}

// eachHolder visits the rows that have one of the values as an identifier, with their subject's id if it is known.
func (r *run) eachHolder(ctx context.Context, values []identifier.Value, lock bool,
	visit func(value identifier.Value, table *plan.Table, subjectID string, key []string),
) error {
	for _, id := range r.plan.Identifiers {
		wanted := map[string]bool{}
		var normals []string
		for _, value := range values {
			if value.Kind == id.Kind && !wanted[value.Normal] {
				wanted[value.Normal], normals = true, append(normals, value.Normal)
			}
		}
		if len(normals) == 0 {
			continue
		}
		sql, args := id.Holders.Query(normals, lock)
		err := cell.Each(ctx, r.tx, sql, append(args, nil), func(row []string) error {
			held, _ := id.Holders.Held(row[0], func(normal string) bool { return wanted[normal] }, normals)
			for _, normal := range held {
				visit(identifier.Value{Kind: id.Kind, Normal: normal}, id.Table, row[1], row[2:])
			}
			return nil
		})
		if err != nil {
			return inTable(id.Table, err)
		}
	}
	return nil
}
