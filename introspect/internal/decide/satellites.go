package decide

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/jsonpath"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/words"
	"github.com/vilop/vilop/introspect/catalog"
	"github.com/vilop/vilop/introspect/internal/links"
	"github.com/vilop/vilop/introspect/internal/pii"
)

// contact is a place in a table where a subject's identifier could stand.
type contact struct {
	column *catalog.Column
	path   jsonpath.Path
	// identifier is a kind, or a column of the subject's.
	identifier string
	// inText is set when the identifier would be somewhere inside the value.
	inText bool
	// listed is set when a sampled value names several people.
	listed bool
	// prefix is what the name says of whose it is, and role what that means.
	prefix words.Name
	role   words.Role
	// seen is set when a sample has a subject's identifier here, and stranger when that subject is not the row's owner.
	seen, stranger bool
	// owns is set when a row without another owner belongs to whom it names.
	owns bool
}

// envelopes hold messages and payloads whose shape changes from row to row.
var envelopes = words.NewSet("webhook job queue outbox inbox mail email")

func (d *decider) findContacts() {
	for _, t := range d.tables {
		if !d.erasable(t) {
			continue
		}
		for _, column := range t.Columns {
			if column.Generated == "" && !d.graph.Uses(t.Table, column.Name) {
				t.contacts = append(t.contacts, d.contactsIn(t, column)...)
			}
		}
		d.chooseContacts(t)
	}
}

func (d *decider) contactsIn(t *table, column *catalog.Column) []*contact {
	finding, name := t.findings[column.Name], words.Split(column.Name)
	whole := &contact{column: column, prefix: pii.RoleWords(name).Minus(t.name)}
	whole.role = contactRole(whole.prefix, d.subject.name)
	switch {
	case finding.Kind != "":
		var found []*contact
		for _, kind := range []identifier.Kind{identifier.Email, identifier.Phone} {
			c := *whole
			c.identifier = string(kind)
			// A column such as recipient can hold either.
			if d.look(t, &c); d.known.kinds[kind] && (finding.Kind == kind || c.seen) {
				found = append(found, &c)
			}
		}
		if len(found) > 0 && column.Category == 'S' {
			return d.withEmbedded(t, found, *whole)
		}
		return found
	case column.IsJSON():
		return d.contactsInDocuments(t, *whole)
	case t.sample.Values[column.Name] == nil && t.sample.Rows > 0 || column.Category == 'N' || column.Category == 'E' || column.Base == "uuid":
		return nil
	}
	for _, handle := range d.known.handles {
		c := *whole
		c.identifier = handle
		sameName := name.Joined() == words.Split(handle).Joined() && (t.nature == words.Log || t.nature == words.Dealing)
		category := d.subject.findings[handle].Category
		fitting := finding.Category == category && !finding.Vague && (category != manifest.CategoryName || name.Has(pii.Handles)) ||
			category == manifest.CategoryName && c.role != words.Unclear && len(c.prefix) > 0 && name.Head() != "name"
		if d.look(t, &c); t != d.subject && (sameName || c.seen && fitting) {
			return []*contact{&c}
		}
	}
	return d.contactsInText(t, *whole, t.mayHide(column))
}

// withEmbedded adds a search of the text where a column has more than bare identifiers: "Asha Rao <asha@example.com>",
// or several with commas between them.
func (d *decider) withEmbedded(t *table, bare []*contact, template contact) []*contact {
	embedded := false
	for _, value := range t.sample.Values[template.column.Name] {
		count := map[identifier.Kind]int{}
		for normal, kind := range pii.Mentioned(value) {
			count[kind]++
			template.listed = template.listed || count[kind] > 1
			// The end of a foreign number can look like an Indian one.
			whole := kind.Normal(value)
			embedded = embedded || string(kind) == bare[0].identifier && whole != normal && (kind == identifier.Email || whole == "")
		}
	}
	if bare[0].seen && !embedded {
		return bare
	}
	searches := slices.DeleteFunc(d.contactsInText(t, template, embedded), func(c *contact) bool {
		return !c.seen && c.identifier != bare[0].identifier
	})
	if template.listed {
		return slices.Concat(bare, searches)
	}
	return slices.Concat(searches, bare)
}

// mayHide reports whether row security keeps the sample from showing that a suspicious column holds identifiers. The
// table is then put in the plan, where the worker refuses it until it sees every row.
func (t *table) mayHide(column *catalog.Column) bool {
	finding, machineMade := t.findings[column.Name], t.nature == words.Log || t.nature == words.Notice
	return t.HidesRows && !t.hasPerson() && !t.nature.IsCommon() && (finding.IsPersonal() && !t.isPlace() || machineMade && finding.Category != "")
}

func contactRole(prefix, subject words.Name) words.Role {
	if len(prefix) == 0 {
		return words.Self
	}
	return words.RoleOf(prefix, subject)
}

// contactsInText proposes to search a column, which no index helps, only where the samples show a reason.
func (d *decider) contactsInText(t *table, template contact, anyway bool) []*contact {
	var found []*contact
	for _, kind := range []identifier.Kind{identifier.Email, identifier.Phone} {
		c := template
		c.identifier, c.inText = string(kind), true
		mentioned := d.look(t, &c)
		machineMade := t.nature == words.Log || t.nature == words.Notice
		if d.known.kinds[kind] && (c.seen || anyway || mentioned && machineMade && !d.subject.sample.Complete) {
			found = append(found, &c)
		}
	}
	return found
}

func (d *decider) contactsInDocuments(t *table, template contact) []*contact {
	const mostPaths = 3
	var found []*contact
	regular := !t.name.Has(envelopes) && !d.isHistory(t) && !t.mayHide(template.column)
	for _, field := range pii.Fields(t.sample.Values[template.column.Name]) {
		if kind := field.Finding().Kind; d.known.kinds[kind] {
			c := template
			c.identifier, c.path, c.prefix = string(kind), field.Path, pii.RoleWords(field.Name)
			c.role = contactRole(c.prefix, d.subject.name)
			d.look(t, &c)
			c.seen = slices.ContainsFunc(field.Values, func(value string) bool { return d.known.has(c.identifier, kind.Normal(value)) })
			found, regular = append(found, &c), regular && field.Printable
		} else if slices.ContainsFunc(field.Values, func(value string) bool { return len(d.known.within(value)) > 0 }) {
			regular = false
		}
	}
	if regular && len(found) <= mostPaths {
		return found
	}
	searched := d.contactsInText(t, template, t.mayHide(template.column))
	for _, c := range found {
		if !slices.ContainsFunc(searched, func(other *contact) bool { return other.identifier == c.identifier }) {
			c.path, c.inText, c.prefix, c.role = nil, true, template.prefix, template.role
			searched = append(searched, c)
		}
	}
	return searched
}

// chooseContacts decides which of a table's contacts say whose a row is.
func (d *decider) chooseContacts(t *table) {
	if t.person && t.nature != words.Person || t == d.subject || t.nature.IsCommon() || d.isOtherPeople(t) {
		return
	}
	// A mail is its recipient's as much as its sender's, and a row with several parties is the first one's.
	mail := t.nature == words.Notice || t.nature == words.Log
	best := words.Handler
	for _, c := range t.contacts {
		if !c.inText {
			best = min(best, c.role)
		}
	}
	for _, c := range t.contacts {
		switch {
		case c.column.Category == 'A' && !mail, c.listed, c.prefix.Has(pii.MailCopies), d.linkOfRole(t, c.prefix, manifest.Mention) != nil && c.role > words.Recipient:
		case c.column.Category == 'A':
			c.owns = !slices.ContainsFunc(t.sample.Values[c.column.Name], func(array string) bool { return strings.Contains(array, ",") })
		case c.inText && t.findings[c.column.Name].Kind == "":
			c.owns = mail && best == words.Handler && !d.isHistory(t) || t.nature == words.Unknown && best == words.Handler && c.column.IsJSON()
		case mail && c.role == words.Recipient:
			c.owns = true
		case c.role <= words.Recipient, c.role == words.Unclear:
			c.owns = c.role <= max(best, words.Self) || c.role == words.Unclear && best > words.Recipient
		}
	}
}

// isOtherPeople reports whether the rows are people in another capacity than the subjects. One who is also a subject
// has not asked for that record to go.
func (d *decider) isOtherPeople(t *table) bool {
	if t.person || d.graph.CopyOf[t.Table] == d.subject.Table {
		return false
	}
	worker := t.nature == words.Worker && (d.subject.nature != words.Worker || t.name.Head() != d.subject.name.Head())
	// Unless most of them are subjects, those who sign in to an application about customers are its staff.
	signsIn := t.name.Head() == "user" && d.subject.name.Head() != "user" && !d.mostlySubjects(t)
	return worker || signsIn || len(t.name) > 1 && words.NatureOf(t.name[:len(t.name)-1]) == words.Worker && t.nature == words.Person ||
		t.hasEdge(func(e *edge) bool {
			return e.extends() && e.parent.nature == words.Worker && !e.parent.person && t.nature != words.Speech
		})
}

func (d *decider) mostlySubjects(t *table) bool {
	return slices.ContainsFunc(t.contacts, func(c *contact) bool {
		values := t.sample.Distinct(c.column.Name)
		subjects := slices.DeleteFunc(slices.Clone(values), func(value string) bool { return len(d.known.within(value)) == 0 })
		return len(subjects) > 1 && len(subjects)*2 > len(values)
	})
}

func (t *table) hasOwnContact() bool {
	return slices.ContainsFunc(t.contacts, func(c *contact) bool { return c.owns })
}

// linkOfRole finds the link to a person that a column's prefix describes. It also serves before kinds are decided.
func (d *decider) linkOfRole(t *table, prefix words.Name, kind manifest.LinkKind) *edge {
	for _, e := range t.out {
		if e.parent.person && e.Path == nil && (e.kind == kind || e.kind == "") && e.describedBy(prefix, true) {
			return e
		}
	}
	return nil
}

func (d *decider) satellites(t *table) []manifest.SatelliteTarget {
	var targets []manifest.SatelliteTarget
	for _, c := range slices.Concat(t.contacts, d.triggerContacts(t)) {
		same := func(other manifest.SatelliteTarget) bool {
			return other.LookupColumn == c.column.Name && other.Identifier == c.identifier && (other.Match == manifest.MatchContains || !c.inText && slices.Equal(other.Path, c.path))
		}
		if !d.isNeeded(t, c) || slices.ContainsFunc(targets, same) {
			continue
		}
		target := manifest.SatelliteTarget{
			Table: manifest.TableName(t.Name), LookupColumn: c.column.Name, Identifier: c.identifier, Path: c.path,
			Kind: manifest.Mention, Match: manifest.MatchEquals, Guess: manifest.Guess{Confidence: 0.6},
		}
		verb := "is"
		if c.inText {
			target.Match, verb = manifest.MatchContains, "contains"
		}
		place := c.column.Name
		if len(c.path) > 0 {
			place += " at " + c.path.String()
		}
		found := fmt.Sprintf("A row whose %s %s her %s", place, verb, c.identifier)
		target.Review = found + " stays, with that removed. Or is the whole row hers (kind: owned)?"
		if t.isFinancial() {
			target.Review += " If this is a book of account, mind that what somebody else's row loses is not vaulted."
		}
		if c.owns && (t.owner == nil || !t.owner.Always()) {
			target.Kind, target.Review = manifest.Owned, found+" is taken as hers, and erased. Is that right?"
		}
		if c.seen {
			target.Confidence = 0.8
		}
		if c.inText {
			target.Review += " The search reads the whole table."
		} else if c.path == nil && c.column.Category != 'A' {
			target.Masks = d.siblingMasks(t, c)
		}
		targets = append(targets, target)
	}
	return targets
}

// isNeeded leaves out the searches that could find only rows which a link finds too.
func (d *decider) isNeeded(t *table, c *contact) bool {
	aboutOthers := t.nature == words.Acquaintance || c.role == words.Recipient || c.role == words.Other
	switch role := d.linkOfRole(t, c.prefix, manifest.Mention); {
	case t == d.subject:
		return c.path == nil && !c.inText && !d.isIdentifier(t, c.column) && (aboutOthers || c.role == words.Handler || c.stranger && c.role != words.Self) ||
			c.stranger && (c.inText || c.path != nil)
	case role != nil && role.Always() && !c.inText && c.path == nil:
		return false
	case d.isOtherPeople(t):
		return c.role != words.Self && c.seen
	case t.nature.IsCommon():
		return (c.seen || len(c.prefix) > 0 && c.role != words.Unclear) && (c.stranger || !d.isAlwaysOwned(t, 0))
	case (c.inText || c.path != nil) && !c.stranger && t.seemsOwned():
		return false
	case d.isAlwaysOwned(t, 0):
		owners := t.owner != nil && t.owner.describedBy(c.prefix, true)
		return c.stranger || aboutOthers && !owners && !c.inText && t.nature != words.Notice && t.nature != words.Log
	}
	return true
}

// isAlwaysOwned reports whether every row leads to a subject through links that are never NULL.
func (d *decider) isAlwaysOwned(t *table, depth int) bool {
	const deepest = 6
	return t == d.subject || depth < deepest && t.hasEdge(func(e *edge) bool {
		return e.kind == manifest.Owned && (e.Always() || e.Source == links.Copy && e.Where == nil && e.Path == nil) && d.isAlwaysOwned(e.parent, depth+1)
	})
}

// seemsOwned reports whether each sampled row has an owner, although the column allows NULL.
func (t *table) seemsOwned() bool {
	return t.nature != words.Log && t.sample.Rows > 0 && t.hasEdge(func(e *edge) bool {
		return e.kind == manifest.Owned && e.Where == nil && e.Path == nil && !slices.Contains(t.sample.Values[e.Column], "")
	})
}

// triggerContacts are a last resort for what triggers copy. A copy that no link reaches must be searched, and so must
// the copy of somebody else's row from which her address is being removed.
func (d *decider) triggerContacts(t *table) []*contact {
	var found []*contact
	for _, write := range d.graph.Writes[t.Table] {
		source := d.of[write.From]
		linked := t.hasEdge(func(e *edge) bool { return e.kind == manifest.Owned && e.parent == source })
		names := slices.ContainsFunc(source.contacts, func(c *contact) bool { return c.role != words.Self || source != d.subject && d.isNeeded(source, c) })
		if !write.Inserts || !d.erasable(t) || !names && (linked || source != d.subject) {
			continue
		}
		for _, column := range t.Columns {
			written := strings.Contains(write.Values[column.Name], "old") || strings.Contains(write.Values[column.Name], "new")
			text := column.IsJSON() || column.Category == 'S' && t.findings[column.Name].Kind == "" && !t.findings[column.Name].Code
			if text && !d.graph.Uses(t.Table, column.Name) && d.graph.CopyOf[t.Table] == nil &&
				(written || slices.Contains(d.graph.Snapshots(t.Table), column)) {
				for _, c := range d.contactsInText(t, contact{column: column, role: words.Self}, true) {
					c.stranger, c.owns = true, source == d.subject && !linked
					found = append(found, c)
				}
			}
		}
	}
	return found
}

// siblingMasks are the other columns about the person whom a contact names, for a row that is somebody else's.
func (d *decider) siblingMasks(t *table, c *contact) manifest.Masks {
	if c.owns && !t.hasEdge(func(e *edge) bool { return e.kind == manifest.Owned }) {
		return nil
	}
	prefix := c.prefix
	if name := words.Split(c.column.Name); len(prefix) == 0 && len(name) > 1 && t.nature.IsCommon() {
		prefix = name[:1] // contact_email and contact_name
	}
	var masks manifest.Masks
	for _, column := range t.Columns {
		name, finding := words.Split(column.Name), t.findings[column.Name]
		sibling := len(prefix) > 0 && len(name) > 1 && words.SameRole(name[0], prefix[0])
		if t.nature == words.Acquaintance && c.role != words.Author && len(pii.RoleWords(name.Without(namePart)).Minus(t.name)) == 0 {
			sibling = len(prefix) == 0 || sibling
		}
		if column != c.column && sibling && cmp.Or(finding.IsPersonal(), finding.Category == manifest.CategoryName) && d.isMaskable(t, column) {
			masks = append(masks, d.mask(t, column, finding.Category))
		}
	}
	return masks
}

var namePart = words.NewSet("first last full display middle nick nickname")
