package erase

import (
	"context"
	"maps"
	"slices"

	"github.com/google/uuid"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/dataplane/internal/plan"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/vault"
)

// mostBatchBytes bounds the plaintext that a batch's unfinished parcels hold in memory.
const mostBatchBytes = 16 << 20

// fillParcels copies the original rows into drafts, before anything is changed.
func (r *run) fillParcels(ctx context.Context) error {
	if r.releasing {
		return nil
	}
	size := 0
	for _, t := range r.rootFirst() {
		var shape *vault.Shape
		var kept, masked []int
		for chunk := range t.chunks(0, readSize(t.Table), func(n node) bool { return n.parcels != 0 }) {
			if shape == nil {
				shape, kept, masked = shapeOf(t.Table)
			}
			touched := map[*vault.Draft]bool{}
			err := r.query(ctx, t.Table, t.ReadAll, t.keys(chunk), func(i int, values []string) error {
				n := &t.nodes[chunk[i]]
				s := r.subjects[n.subject]
				// What an earlier erasure masked is in that erasure's parcels.
				if s.repeat && (t.Table == r.plan.Subject.Table || n.is(stays) && alreadyMasked(t.Masks, func(m int) string { return values[masked[m]] })) {
					return nil
				}
				row := make([]*string, len(kept))
				for c, column := range kept {
					if value := values[column]; value != cell.Null {
						row[c], size = &value, size+len(value)
					}
				}
				for rule := range r.plan.Rules {
					if n.parcels.Has(rule) {
						draft := r.draft(s, rule)
						draft.Add(shape, row)
						touched[draft] = true
					}
				}
				n.flags |= vaulted
				return nil
			})
			if err == nil && size > mostBatchBytes && len(r.subjects) > 1 {
				err = errLarge
			}
			for draft := range touched {
				if err == nil {
					err = draft.Spill(ctx, r.tx)
				}
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// shapeOf describes a table for the vault. It also gives, as indexes of the table's columns, those that are vaulted
// and those of its masks.
func shapeOf(table *plan.Table) (shape *vault.Shape, kept, masked []int) {
	shape, masked = &vault.Shape{Name: table.Name}, make([]int, len(table.Masks))
	for i, column := range table.Columns {
		if m := table.MaskOf(column.Name); m >= 0 {
			if masked[m] = i; table.Masks[m].Spec.Category == manifest.CategoryCredential {
				continue
			}
			shape.Personal = append(shape.Personal, column.Name)
		}
		shape.Columns, kept = append(shape.Columns, column.Name), append(kept, i)
	}
	for _, index := range table.Indexes {
		if !index.Unique || index.Expression {
			continue
		}
		// A partitioned table's keys must include its date, which whoever asks for "invoice 1042" does not know.
		undated := slices.DeleteFunc(slices.Clone(index.Columns), func(name string) bool { return table.Column(name).IsDate() })
		for _, names := range slices.CompactFunc([][]string{index.Columns, undated}, slices.Equal) {
			var key []int
			for _, name := range names {
				key = append(key, slices.Index(shape.Columns, name))
			}
			if len(key) > 0 && !slices.Contains(key, -1) && !slices.ContainsFunc(names, func(name string) bool { return table.MaskOf(name) >= 0 }) {
				shape.Keys = append(shape.Keys, key)
			}
		}
	}
	return shape, kept, masked
}

func (r *run) draft(s *subject, rule int) *vault.Draft {
	if s.drafts[rule] == nil {
		spec := r.plan.Rules[rule]
		label := vault.Label{Person: s.person, Rule: spec.Name, Citation: spec.Citation, CreatedAt: s.erasedAt, ShredAt: s.deadlines[rule]}
		if s.job.Replay != nil {
			s.job.Replay.relabel(&label)
		} else {
			label.RequestIDs = []uuid.UUID{uuid.MustParse(s.job.RequestID)}
		}
		s.drafts[rule] = r.engine.Vault.NewDraft(label, s.id)
	}
	return s.drafts[rule]
}

// finishParcels completes the subjects' drafts once the masks are in place, and returns them by subject.
func (r *run) finishParcels(skeletonIDs map[*subject]string) map[*subject][]*vault.Draft {
	for _, t := range r.tables {
		for i, n := range t.nodes {
			for rule, draft := range r.subjects[n.subject].drafts {
				if n.is(loose) && n.is(stays) && n.parcels.Has(rule) && !t.Keyless {
					if draft.LooseRows == nil {
						draft.LooseRows = map[string][][]string{}
					}
					draft.LooseRows[t.Name] = append(draft.LooseRows[t.Name], t.key(int32(i)))
				}
			}
		}
	}
	finished := map[*subject][]*vault.Draft{}
	for _, s := range r.subjects {
		var last *vault.Draft
		for _, rule := range slices.Sorted(maps.Keys(s.drafts)) {
			draft := s.drafts[rule]
			draft.SkeletonID, finished[s] = skeletonIDs[s], append(finished[s], draft)
			for _, value := range s.identifiers {
				draft.AddIdentifier(string(value.Kind), value.Normal)
			}
			if last == nil || draft.ShredAt.After(last.ShredAt) {
				last = draft
			}
		}
		if last != nil && !s.repeat {
			last.Last = true
			if i := slices.IndexFunc(s.identifiers, func(value identifier.Value) bool { return value.Kind == identifier.Email }); i >= 0 {
				last.Contact = s.identifiers[i].Normal
			}
		}
	}
	return finished
}
