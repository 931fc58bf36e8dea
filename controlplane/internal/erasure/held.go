package erasure

// NotHeld is SQL that is true of a row called e, which has a tenant_id and a subject_key, while no legal hold covers
// its subject.
const NotHeld = "NOT EXISTS (SELECT FROM control.held_subjects h WHERE h.subject_key = e.subject_key AND h.tenant_id = e.tenant_id)"
