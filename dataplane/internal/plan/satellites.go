package plan

import (
	"regexp"
	"slices"

	"github.com/vilop/vilop/dataplane/internal/mask"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/manifest"
)

var kindNames = []struct {
	kind    identifier.Kind
	pattern *regexp.Regexp
}{
	{identifier.Email, regexp.MustCompile(`(?i)mail`)},
	{identifier.Phone, regexp.MustCompile(`(?i)phone|mobile|msisdn|whatsapp|(^|_)(tel|cell)`)},
}

func identifierKind(spec manifest.Identifier) identifier.Kind { return identifier.Kind(spec.Kind) }

// Name is the identifier's column.
func (i *Identifier) Name() string { return i.Table.Tracked[i.Field].Name }

func (c *compiler) addSatellites() {
	for _, spec := range c.Manifest.SatelliteTargets {
		table := c.Table(string(spec.Table))
		columns := c.columns(spec.Position, table, spec.LookupColumn)
		if columns == nil {
			continue
		}
		satellite := &Satellite{Spec: spec, Table: table, Identifiers: c.identifiersFor(spec)}
		switch {
		case len(satellite.Identifiers) == 0:
			c.problem(spec.Position, "set `identifier` to a column or a kind that is under `subject.identifiers`")
			continue
		case len(spec.Path) > 0 && (!holdsDocuments(columns[0]) || spec.Match == manifest.MatchContains):
			c.problem(spec.Position, "`path` needs a json, jsonb or hstore column, and does not go with `match: contains`")
			continue
		}
		lookup := spec.Masks.Find(spec.LookupColumn)
		if lookup == nil {
			lookup = table.Spec.Masks.Find(spec.LookupColumn)
		}
		if lookup == nil || lookup.Kind == manifest.MaskKeep {
			lookup = &manifest.Mask{Position: spec.Position, Column: spec.LookupColumn, Kind: mask.Default(table.Table, columns[0])}
		}
		others := slices.DeleteFunc(slices.Clone(spec.Masks), func(m manifest.Mask) bool { return m.Column == spec.LookupColumn })
		satellite.Mention = &Mention{
			Table: table, Masks: append([]*Mask{{Spec: *lookup, Column: columns[0]}}, c.maskedColumns(table, others)...),
			Scrub: len(spec.Path) > 0 || spec.Match == manifest.MatchContains || columns[0].Category == 'A',
		}
		c.Satellites = append(c.Satellites, satellite)
	}
}

// identifiersFor picks the identifiers that a satellite is searched for. They are all of one kind.
func (c *compiler) identifiersFor(spec manifest.SatelliteTarget) []*Identifier {
	pick := func(wanted func(*Identifier) bool) []*Identifier {
		picked := slices.DeleteFunc(slices.Clone(c.Identifiers), func(id *Identifier) bool { return !wanted(id) })
		if len(picked) == 0 {
			return nil
		}
		kind := picked[0].Kind
		return slices.DeleteFunc(picked, func(id *Identifier) bool { return id.Kind != kind })
	}
	if spec.Identifier != "" {
		return pick(func(id *Identifier) bool { return string(id.Kind) == spec.Identifier || id.Name() == spec.Identifier })
	}
	name := spec.LookupColumn + " " + spec.Path.String()
	for _, named := range kindNames {
		if named.pattern.MatchString(name) {
			return pick(func(id *Identifier) bool { return id.Kind == named.kind })
		}
	}
	if same := pick(func(id *Identifier) bool { return id.Name() == spec.LookupColumn }); same != nil {
		return same
	}
	return pick(func(id *Identifier) bool { return id.Kind == identifier.Email })
}

// Kind is the kind of identifier that the satellite holds.
func (s *Satellite) Kind() identifier.Kind { return s.Identifiers[0].Kind }
