package audit

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/ledger"
)

// matter is one subject's consent to one purpose, folded.
type matter struct {
	subject secret.Digest
	purpose string
}

// openErasures opens an erasure for each new withdrawal that calls for one. It weighs the whole batch first, so a grant
// further down can supersede a withdrawal.
func openErasures(ctx context.Context, set *erasure.Set, policy policy, situations map[secret.Digest]situation, added []*row, actor string) error {
	matters := map[matter][]decision{}
	for _, r := range added {
		if m := (matter{r.subject, fold(r.event.Purpose)}); r.kind == ledger.ConsentWithdrawn && !r.stale && policy.erasing[m.purpose] {
			matters[m] = nil
		}
	}
	if len(matters) == 0 {
		return nil
	}
	if err := addEarlierDecisions(ctx, set.Tx, situations, matters); err != nil {
		return err
	}
	for _, r := range added {
		m := matter{r.subject, fold(r.event.Purpose)}
		if decisions, open := matters[m]; open && categoryOf[r.kind] == CategoryConsent && !r.stale {
			matters[m] = append(decisions, decision{Event: r.event, seq: r.Seq, fresh: true})
		}
	}
	final := map[int64]bool{}
	for _, decisions := range matters {
		if seq, found := finalWithdrawal(decisions); found {
			final[seq] = true
		}
	}
	var opening []*row
	for _, r := range added {
		if final[r.Seq] {
			opening = append(opening, r)
		}
	}
	if opening == nil {
		return nil
	}
	accepted, err := set.Admit(ctx, erasure.Order{
		SubjectIDs: chain.Column(opening, func(r *row) string { return string(r.event.SubjectID) }),
		Reference:  string(ledger.ConsentWithdrawn), Actor: actor,
	})
	for i, request := range accepted {
		opening[i].ErasureID = request.ID
	}
	return err
}

// addEarlierDecisions adds to each matter the events that are stored about it since her last erasure.
func addEarlierDecisions(ctx context.Context, tx *chain.Tx, situations map[secret.Digest]situation, matters map[matter][]decision) error {
	var subjects [][]byte
	for m := range matters {
		subjects = append(subjects, m.subject[:])
	}
	rows, _ := tx.Query(ctx, `
		SELECT key, seq, subject_key, occurred_at, opened IS NOT NULL, details
		FROM (SELECT * FROM control.audit_events WHERE subject_key = ANY($2) AND details IS NOT NULL OFFSET 0) hers
		WHERE tenant_id = $1 AND category = $3`, tx.Tenant, subjects, CategoryConsent)
	var r row
	var key uid.ID
	var subject []byte
	var opened bool
	_, err := pgx.ForEachRow(rows, []any{&key, &r.Seq, &subject, &r.occurredAt, &opened, &r.stored}, func() error {
		_, d, err := openDetails(tx.Keys, key, r.stored)
		m := matter{secret.Digest(subject), fold(d.Purpose)}
		if decisions, open := matters[m]; open && !situations[m.subject].covers(r.occurredAt) {
			earlier := &Event{Type: d.Type, OccurredAt: d.OccurredAt, Scope: d.Scope}
			matters[m] = append(decisions, decision{Event: earlier, seq: r.Seq, opened: opened})
		}
		return err
	})
	return err
}
