package erasure

import (
	"bytes"
	"slices"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

// found is the pseudonym of a request's subject.
type found struct {
	request uid.ID
	subject []byte
}

// Identify notes whom a worker has erased, when the request named her by email, by phone or by another spelling of her
// id. Only her pseudonym is kept.
func (s *Set) Identify(r *lifecycle.Request, subjectID string) {
	if subjectID == "" || r.Shadow {
		return
	}
	if subject := s.Keys.Pseudonym(subjectID); !bytes.Equal(subject[:], r.SubjectKey) {
		s.found = append(s.found, found{r.ID, subject[:]})
	}
}

// erased reports whether a request that is no rehearsal has left nothing for a worker to erase. NOT_FOUND counts: it
// was asked for in earnest, and what the control plane has is then all that there is of her.
func erased(state lifecycle.State) bool {
	return state.Settled() && state != lifecycle.Cancelled && state != lifecycle.Rehearsed
}

// noteErased fills control.erased_subjects, from which the audit trail learns what to remove.
func (s *Set) noteErased() {
	var named []found
	var settled []uid.ID
	for _, t := range s.changed {
		if t.Shadow || !erased(t.State) || erased(t.storedState) {
			continue
		}
		if settled = append(settled, t.ID); t.SubjectID != nil {
			named = append(named, found{t.ID, t.SubjectKey})
		}
	}
	insert := func(subjects []found, at any) {
		for chunk := range slices.Chunk(subjects, maxBulk) {
			s.Queue(`
				INSERT INTO control.erased_subjects (tenant_id, erased_at, due_at, erasure_id, subject_key)
				SELECT $1, $2, (SELECT $2::timestamptz FROM control.audit_events WHERE subject_key = n.subject_key AND details IS NOT NULL LIMIT 1), *
				FROM unnest($3::uuid[], $4::bytea[]) AS n (erasure_id, subject_key) ON CONFLICT DO NOTHING`, s.Tenant, at,
				chain.Column(chunk, func(f found) uid.ID { return f.request }), chain.Column(chunk, func(f found) []byte { return f.subject }))
		}
	}
	insert(s.found, nil)
	if settled != nil {
		s.Queue("UPDATE control.erased_subjects SET erased_at = $2, due_at = $2 WHERE tenant_id = $1 AND erasure_id = ANY($3)", s.Tenant, s.Now, settled)
	}
	insert(named, s.Now)
}
