package revise

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/pgname"
	"github.com/vilop/vilop/introspect/catalog"
	"github.com/vilop/vilop/introspect/internal/decide"
)

func (r *reviser) isNewLink(table manifest.TableName, link manifest.Link) bool {
	columns := make([]string, len(link.Columns))
	for i, column := range link.Columns {
		columns[i] = pgname.Part(column)
	}
	return r.isNew(table, link.Columns...) || r.isNew(link.References, link.ReferencedColumns...) || r.admitted[link.References] ||
		r.gained(table, "foreign key ("+strings.Join(columns, ", ")+") to "+string(link.References)+" ") ||
		r.gained(link.References, "trigger ") && strings.Contains(link.Review, "a trigger")
}

// addsSatellite reports whether a drafted target is new, and has an identifier to search for.
func (r *reviser) addsSatellite(target manifest.SatelliteTarget) bool {
	serves := func(id manifest.Identifier) bool {
		return (id.Column == target.Identifier || string(id.Kind) == target.Identifier) && r.exists(id.Table, id.Column)
	}
	had := slices.ContainsFunc(r.old.Subject.Identifiers, serves)
	gets := slices.ContainsFunc(r.fresh.Subject.Identifiers, func(id manifest.Identifier) bool { return serves(id) && r.addsIdentifier(id) })
	written := slices.ContainsFunc(r.old.SatelliteTargets, func(other manifest.SatelliteTarget) bool {
		return other.Table == target.Table && other.LookupColumn == target.LookupColumn && slices.Equal(other.Path, target.Path)
	})
	return !written && (had && r.isNew(target.Table, target.LookupColumn) || !had && gets)
}

// isOverruled reports whether the reviewer ignored a table although a draft would have planned it even then.
func (r *reviser) isOverruled(name manifest.TableName) bool {
	if table := r.catalog.Table(string(name)); !needsEntry(r.old, table) {
		return true
	}
	i := slices.IndexFunc(r.old.Ignored, func(ignored manifest.Ignored) bool { return ignored.Table == name })
	if i < 0 {
		return false
	}
	seenLink := slices.ContainsFunc(r.freshTable(name).Links, func(link manifest.Link) bool { return r.planned[link.References] && !r.isNewLink(name, link) })
	seenTarget := slices.ContainsFunc(r.fresh.SatelliteTargets, func(t manifest.SatelliteTarget) bool { return t.Table == name && !r.addsSatellite(t) })
	hasNoTies := !slices.ContainsFunc(r.freshTable(name).Links, func(link manifest.Link) bool { return r.planned[link.References] })
	return seenTarget || seenLink && !decide.IsDraftReason(r.old.Ignored[i].Reason) || hasNoTies && r.wasShared(name)
}

// wasShared reports whether a draft would have made the table a shared parent even then.
func (r *reviser) wasShared(name manifest.TableName) bool {
	return slices.ContainsFunc(r.fresh.Tables, func(t manifest.Table) bool {
		return slices.ContainsFunc(t.Links, func(link manifest.Link) bool {
			return link.Kind == manifest.Shared && link.References == name && r.planned[t.Table] && !r.admitted[t.Table] && !r.isNewLink(t.Table, link)
		})
	})
}

func (r *reviser) freshTable(name manifest.TableName) manifest.Table {
	if i := slices.IndexFunc(r.fresh.Tables, func(t manifest.Table) bool { return t.Table == name }); i >= 0 {
		return r.fresh.Tables[i]
	}
	return manifest.Table{}
}

// admit decides which drafted tables join the plan: those that something new ties to it.
func (r *reviser) admit() {
	for _, table := range r.old.Tables {
		r.planned[table.Table] = r.exists(table.Table)
	}
	changed := true
	enter := func(name manifest.TableName) {
		if !r.planned[name] && r.freshTable(name).Table != "" && !r.isOverruled(name) {
			r.planned[name], r.admitted[name], changed = true, true, true
		}
	}
	for changed {
		changed = false
		for _, target := range r.fresh.SatelliteTargets {
			if r.addsSatellite(target) {
				enter(target.Table)
			}
		}
		for _, table := range r.fresh.Tables {
			for _, link := range table.Links {
				switch {
				case !r.admitted[table.Table] && !r.isNewLink(table.Table, link):
				case link.Kind == manifest.Shared && r.planned[table.Table]:
					enter(link.References)
				case link.Kind != manifest.Shared && r.planned[link.References]:
					enter(table.Table)
				}
			}
		}
	}
}

func (r *reviser) reviseTables() {
	drafted := map[manifest.TableName]*yaml.Node{}
	for i, table := range r.fresh.Tables {
		drafted[table.Table] = get(r.drafted, "tables").Content[i]
	}
	filter(r.root, "tables", r.old.Tables, func(table manifest.Table, node *yaml.Node) bool {
		if r.exists(table.Table) {
			r.reviseTable(table, node, cmp.Or(drafted[table.Table], &yaml.Node{}))
		}
		return r.exists(table.Table)
	})
	for _, table := range r.fresh.Tables {
		if node := drafted[table.Table]; r.admitted[table.Table] {
			filter(node, "links", table.Links, func(link manifest.Link, _ *yaml.Node) bool { return r.planned[link.References] })
			ask(node, strings.TrimSpace(r.summary(table.Table)+" It is new to the plan. Are its links and masks right?"))
			add(r.root, "tables", node)
		}
	}
}

func (r *reviser) reviseTable(old manifest.Table, node, drafted *yaml.Node) {
	name, fresh := old.Table, r.freshTable(old.Table)
	notes := []string{r.summary(name)}
	filter(node, "links", old.Links, func(link manifest.Link, node *yaml.Node) bool {
		stays := r.exists(name, slices.AppendSeq(slices.Clone(link.Columns), maps.Keys(link.Where))...) && r.exists(link.References, link.ReferencedColumns...)
		if !stays {
			notes = append(notes, "Its link to "+string(link.References)+" was removed.")
		}
		r.pruneMasks(name, link.Masks, node)
		same := func(other manifest.Link) bool { return sameLink(link, other) && other.Kind == link.Kind }
		if i := slices.IndexFunc(fresh.Links, same); i >= 0 {
			draftedLink := get(drafted, "links").Content[i]
			r.addMasks(name, link.Masks, fresh.Links[i].Masks, node, draftedLink)
			if link.OnErase == manifest.Nullify && fresh.Links[i].OnErase == manifest.Keep && slices.ContainsFunc(link.Columns, r.tightened(name)) {
				put(node, "on_erase", get(draftedLink, "on_erase"))
			}
		}
		return stays
	})
	for i, link := range fresh.Links {
		written := slices.ContainsFunc(old.Links, func(other manifest.Link) bool { return sameLink(link, other) })
		if !written && r.planned[link.References] && r.isNewLink(name, link) {
			add(node, "links", get(drafted, "links").Content[i], "masks")
			notes = append(notes, "It has a new link to "+string(link.References)+".")
		}
	}
	r.pruneMasks(name, old.Masks, node)
	r.addMasks(name, old.Masks, fresh.Masks, node, drafted)
	if old.DateColumn != "" && !r.exists(name, old.DateColumn) {
		if remove(node, "date_column"); fresh.DateColumn != "" {
			put(node, "date_column", text(fresh.DateColumn), "links", "masks")
		}
	}
	if fresh.Action == manifest.ActionMask && position(node, "action") < 0 && (r.gained(name, "trigger ") || r.gained(name, "rule ")) {
		put(node, "action", text(string(fresh.Action)), "links", "masks")
	}
	if note := strings.TrimSpace(strings.Join(notes, " ")); note != "" {
		ask(node, note+" Is this entry right as it now stands?")
	}
}

func sameLink(a, b manifest.Link) bool {
	return a.References == b.References && slices.Equal(a.Columns, b.Columns) && slices.Equal(a.Path, b.Path)
}

// tightened reports whether a column has a new type or constraint, which an old mask may not fit.
func (r *reviser) tightened(name manifest.TableName) func(column string) bool {
	return func(column string) bool {
		return r.gained(name, catalog.ColumnFact(column)) || slices.ContainsFunc(r.changes[name], func(c catalog.Change) bool {
			constraint := strings.HasPrefix(c.Fact, "unique ") || strings.HasPrefix(c.Fact, "check ")
			return c.Added && constraint && slices.Contains(strings.FieldsFunc(c.Fact, func(r rune) bool { return strings.ContainsRune(`(), ":`, r) }), column)
		})
	}
}

func (r *reviser) pruneMasks(name manifest.TableName, masks manifest.Masks, entry *yaml.Node) {
	for _, mask := range masks {
		if !r.exists(name, mask.Column) {
			remove(get(entry, "masks"), mask.Column)
		}
	}
}

// addMasks masks the new columns, and replaces a null or constant that a column can no longer take.
func (r *reviser) addMasks(name manifest.TableName, old, fresh manifest.Masks, entry, drafted *yaml.Node) {
	table := r.catalog.Table(string(name))
	for _, mask := range fresh {
		was := old.Find(mask.Column)
		misfit := was != nil && r.tightened(name)(mask.Column) && (was.Kind == manifest.MaskRedact && table.MustDiffer(mask.Column) ||
			was.Kind == manifest.MaskNull && (!table.MayBeNull(mask.Column) || len(table.ChecksOn(mask.Column)) > 0))
		if misfit || was == nil && r.isNew(name, mask.Column) {
			put(collection(entry, "masks", yaml.MappingNode), mask.Column, get(get(drafted, "masks"), mask.Column))
		}
	}
}

func (r *reviser) reviseSatellites() {
	filter(r.root, "satellite_targets", r.old.SatelliteTargets, func(target manifest.SatelliteTarget, node *yaml.Node) bool {
		orphaned := slices.ContainsFunc(r.old.Subject.Identifiers, func(id manifest.Identifier) bool {
			return id.Column == target.Identifier && !r.exists(id.Table, id.Column)
		})
		if orphaned {
			ask(node, "Its identifier's column is gone. Which one should it use?")
		}
		if !r.exists(target.Table, target.LookupColumn) {
			r.listed[target.Table] = false
			return false
		}
		r.pruneMasks(target.Table, target.Masks, node)
		if summary := r.summary(target.Table); summary != "" && !r.planned[target.Table] {
			ask(node, summary+" Is this entry right as it now stands?")
		}
		return true
	})
	for i, target := range r.fresh.SatelliteTargets {
		if r.addsSatellite(target) && (r.planned[target.Table] || !r.isOverruled(target.Table)) {
			add(r.root, "satellite_targets", get(r.drafted, "satellite_targets").Content[i], "ignored", "schema")
		}
	}
}

func (r *reviser) reviseIgnored() {
	covered := maps.Clone(r.planned)
	for _, target := range get(r.root, "satellite_targets").Content {
		name, _ := pgname.Parse(get(target, "table").Value)
		covered[manifest.TableName(name)] = true
	}
	drafted := map[manifest.TableName]int{}
	for i, ignored := range r.fresh.Ignored {
		drafted[ignored.Table] = i
	}
	filter(r.root, "ignored", r.old.Ignored, func(ignored manifest.Ignored, node *yaml.Node) bool {
		if ignored.Table == "" {
			return true
		}
		if !r.exists(ignored.Table) || covered[ignored.Table] {
			return false
		}
		covered[ignored.Table] = true
		// A change to a table that a draft would ignore without a doubt is not worth a reviewer's time.
		i, agreed := drafted[ignored.Table]
		if summary := r.summary(ignored.Table); summary != "" && (!agreed || r.fresh.Ignored[i].Review != "") {
			ask(node, summary+" Should it still be ignored?")
		}
		return true
	})
	for _, table := range r.catalog.Tables {
		name := manifest.TableName(table.Name)
		if covered[name] || !needsEntry(r.old, table) {
			continue
		}
		node := &yaml.Node{Kind: yaml.MappingNode}
		if i, agreed := drafted[name]; agreed {
			node = get(r.drafted, "ignored").Content[i]
		} else {
			put(node, "table", text(table.Name))
			put(node, "reason", text("nothing in the reviewed plan leads to it"))
		}
		ask(node, "The manifest had no entry for it. Is it right to ignore it?")
		add(r.root, "ignored", node, "schema")
	}
}
