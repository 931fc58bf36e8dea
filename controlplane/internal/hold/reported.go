package hold

import (
	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
)

const maxReportedIDBytes = 200

// Reported keeps track of the holds on a worker's side, so that they protect her audit trail too. It passes over
// other kinds of receipt. A release that overtakes its placement still ends the hold.
func Reported(tx *chain.Tx, source uid.ID, receipt *wire.Receipt, subjectID string) {
	const insert = "INSERT INTO control.reported_holds (source_id, tenant_id, hold_id, subject_key) VALUES ($1, $2, $3, $4) ON CONFLICT (source_id, hold_id) "
	switch {
	case receipt.Kind == wire.KindHoldPlaced && subjectID != "":
		subject := tx.Keys.Pseudonym(subjectID)
		tx.Queue(insert+"DO NOTHING", source, tx.Tenant, api.Clip(receipt.Hold.HoldID, maxReportedIDBytes), subject[:])
	case receipt.Kind == wire.KindHoldReleased:
		tx.Queue(insert+"DO UPDATE SET subject_key = NULL", source, tx.Tenant, api.Clip(receipt.Hold.HoldID, maxReportedIDBytes), nil)
	}
}
