// Package report makes the page by which a manifest is reviewed. It sees the manifest and the catalog, and never a row.
package report

import (
	"bytes"
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"maps"
	"slices"
	"strings"

	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/introspect/catalog"
)

//go:embed report.html
var source string

var pageTemplate = template.Must(template.New("report").Parse(source))

// fate is what an erasure does to a table. Its value is also a class in the page's style.
type fate string

const (
	fateDeleted  fate = "deleted"
	fateRetained fate = "retained"
	fateMasked   fate = "masked"
	fateShared   fate = "shared"
	fateMention  fate = "mention"
)

var fateLabels = []struct {
	Fate  fate
	Label string
}{
	{fateDeleted, "Deleted"}, {fateRetained, "Retained"}, {fateMasked, "Masked"}, {fateShared, "Erased if hers alone"},
	{fateMention, "Mentions only"},
}

type page struct {
	Database, Role, Subject string
	Approval                *manifest.Approval
	Counts                  []count
	Questions               []question
	Changes                 []catalog.Change
	Graph                   graph
	Tables                  []*row
	Views                   []*catalog.Table
	Ignored                 []manifest.Ignored
	Indexes, Grants         string
}

type count struct {
	Fate  fate
	Label string
	Count int
}

// row is a table in the plan.
type row struct {
	ID, Name, Label, Outcome string
	Fate                     fate
	Rows                     float64
	Ways                     []way
	Masks                    manifest.Masks
	Unmasked                 string
	Open                     bool // it has an open question

	links []manifest.Link
	// satellite is set when an identifier finds rows here.
	satellite bool
}

// way is how rows of a table are found.
type way struct{ Kind, Text string }

type question struct {
	manifest.Question
	ID string // of its table's row in the page, if there is one
}

// HasRowsOfHers reports whether a table's rows can be hers, rather than only mention her.
func HasRowsOfHers(m *manifest.Manifest, name manifest.TableName) bool {
	return name == m.Subject.Table ||
		slices.ContainsFunc(m.SatelliteTargets, func(t manifest.SatelliteTarget) bool { return t.Table == name && t.Kind == manifest.Owned }) ||
		slices.ContainsFunc(m.Tables, func(t manifest.Table) bool {
			return slices.ContainsFunc(t.Links, func(link manifest.Link) bool {
				return link.Kind == manifest.Owned && t.Table == name || link.Kind == manifest.Shared && link.References == name
			})
		})
}

// HTML is one page that needs no other file and runs no script.
func HTML(m *manifest.Manifest, db Database, changes []catalog.Change) ([]byte, error) {
	p := page{
		Database: db.Name, Role: db.Role, Subject: string(m.Subject.Table), Changes: changes,
		Tables: rows(m, db.Catalog), Views: Refreshed(m, db.Catalog), Ignored: m.Ignored,
		Indexes: Script(Indexes(m, db.Catalog)), Grants: Script(Grants(m, db)),
	}
	if m.VerifyApproval(nil) == nil {
		p.Approval = m.Approval
	}
	for _, kind := range fateLabels {
		c := count{Fate: kind.Fate, Label: kind.Label}
		for _, table := range p.Tables {
			if table.Fate == kind.Fate {
				table.Label = kind.Label
				c.Count++
			}
		}
		if c.Count > 0 {
			p.Counts = append(p.Counts, c)
		}
	}
	for _, open := range m.Questions() {
		q := question{Question: open}
		if at := slices.IndexFunc(p.Tables, func(r *row) bool { return r.Name == open.About }); at >= 0 {
			q.ID, p.Tables[at].Open = p.Tables[at].ID, true
		}
		p.Questions = append(p.Questions, q)
	}
	p.Graph = layOut(p.Tables, p.Subject)
	var out bytes.Buffer
	if err := pageTemplate.Execute(&out, p); err != nil {
		return nil, fmt.Errorf("write the report: %w", err)
	}
	return out.Bytes(), nil
}

func rows(m *manifest.Manifest, tables *catalog.Catalog) []*row {
	entries := slices.Clone(m.Tables)
	for _, target := range m.SatelliteTargets {
		if !slices.ContainsFunc(entries, func(t manifest.Table) bool { return t.Table == target.Table }) {
			entries = append(entries, manifest.Table{Table: target.Table})
		}
	}
	rules := retained(m)
	var list []*row
	for i, entry := range entries {
		r := &row{ID: fmt.Sprintf("t%d", i), Name: string(entry.Table), Masks: entry.Masks, links: entry.Links}
		owned := entry.Table == m.Subject.Table
		if owned {
			r.Ways = append(r.Ways, way{"subject", "by " + strings.Join(m.Subject.Key, ", ")})
		}
		for _, link := range entry.Links {
			r.Ways, owned = append(r.Ways, way{string(link.Kind), describeLink(link)}), owned || link.Kind == manifest.Owned
		}
		for _, target := range m.SatelliteTargets {
			if target.Table == entry.Table {
				r.Ways, r.satellite = append(r.Ways, way{string(target.Kind), describeTarget(target)}), true
				owned = owned || target.Kind == manifest.Owned
			}
		}
		switch rule := rules[entry.Table]; {
		case !owned && !HasRowsOfHers(m, entry.Table):
			r.Fate, r.Outcome = fateMention, "Every row stays."
		case rule != nil:
			r.Fate = fateRetained
			r.Outcome = fmt.Sprintf("Kept for %s from %s, under %s.", rule.Keep, strings.ReplaceAll(string(rule.From), "_", " "), rule.Citation)
		case entry.Action == manifest.ActionMask:
			r.Fate, r.Outcome = fateMasked, "Her rows stay, masked."
		case !owned:
			r.Fate, r.Outcome = fateShared, "Left and reported if somebody else uses the row."
		default:
			r.Fate = fateDeleted
		}
		if table := tables.Table(r.Name); table != nil {
			if r.Rows = table.Rows; r.Fate != fateMention {
				r.Unmasked = unmasked(table, entry.Masks)
			}
		}
		list = append(list, r)
	}
	return list
}

// retained gives the rule that keeps each table: its own, or that of the table which owns it.
func retained(m *manifest.Manifest) map[manifest.TableName]*manifest.RetentionRule {
	rules := map[manifest.TableName]*manifest.RetentionRule{}
	for changed := true; changed; {
		changed = false
		for _, table := range m.Tables {
			for i, rule := range m.RetentionRules {
				covers := slices.Contains(rule.IfHasDataIn, table.Table) || slices.Contains(rule.IfHasDataIn, manifest.AllTables) ||
					slices.ContainsFunc(table.Links, func(l manifest.Link) bool {
						return l.Kind == manifest.Owned && len(l.Where) == 0 && rules[l.References] == &m.RetentionRules[i]
					})
				if covers && rules[table.Table] == nil {
					rules[table.Table], changed = &m.RetentionRules[i], true
				}
			}
		}
	}
	return rules
}

func unmasked(table *catalog.Table, masks manifest.Masks) string {
	var names []string
	for _, column := range table.Columns {
		if mask := masks.Find(column.Name); (mask == nil || mask.Kind == manifest.MaskKeep) && (column.Generated == "" || column.Generated == "identity") {
			names = append(names, column.Name)
		}
	}
	return strings.Join(names, ", ")
}

func describeLink(link manifest.Link) string {
	text := strings.Join(link.Columns, ", ")
	if len(link.Path) > 0 {
		text += " at " + link.Path.String()
	}
	text += " → " + string(link.References)
	for _, column := range slices.Sorted(maps.Keys(link.Where)) {
		text += fmt.Sprintf(" where %s is %s", column, strings.Join(link.Where[column], " or "))
	}
	if link.OnErase != "" {
		text += "; " + string(link.OnErase)
	}
	return text + describeMasks(link.Masks)
}

func describeTarget(target manifest.SatelliteTarget) string {
	text := target.LookupColumn
	if len(target.Path) > 0 {
		text += " at " + target.Path.String()
	}
	return fmt.Sprintf("%s %s her %s%s", text, target.Match, cmp.Or(target.Identifier, "identifier"), describeMasks(target.Masks))
}

func describeMasks(masks manifest.Masks) string {
	if len(masks) == 0 {
		return ""
	}
	names := make([]string, len(masks))
	for i, mask := range masks {
		names[i] = mask.Column
	}
	return "; masks " + strings.Join(names, ", ")
}
