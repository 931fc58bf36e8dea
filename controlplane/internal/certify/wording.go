package certify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/vilop/vilop/controlplane/internal/lifecycle"
	"github.com/vilop/vilop/internal/retention"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
	"github.com/vilop/vilop/ledger/certificate"
)

func when(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.In(retention.India).Format("2 Jan 2006, 15:04:05 MST")
}

func count[N int | int64](n N, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

func rehearsed(s certificate.Source) bool { return s.Outcome == string(wire.Rehearsed) }

// changed reports whether a source really erased her.
func changed(s certificate.Source) bool {
	return s.Outcome != "" && s.Outcome != string(wire.NotFound) && !rehearsed(s)
}

// total adds up what was really done.
func total(sources []certificate.Source) (sum certificate.Table, keptUntil time.Time) {
	for _, s := range sources {
		if !changed(s) {
			continue
		}
		for _, t := range s.Tables {
			sum.Deleted, sum.Masked, sum.Kept = sum.Deleted+t.Deleted, sum.Masked+t.Masked, sum.Kept+t.Kept
			sum.Unlinked, sum.Shared = sum.Unlinked+t.Unlinked, sum.Shared+t.Shared
		}
		for _, p := range s.Parcels {
			if p.ShreddedAt.IsZero() && p.Until.After(keptUntil) {
				keptUntil = p.Until
			}
		}
	}
	return sum, keptUntil
}

// summarise gives the outcome in a line and in a few sentences.
func summarise(c *certificate.Certificate) (title, summary string) {
	sum, keptUntil := total(c.Sources)
	switch lifecycle.State(c.State) {
	case lifecycle.NotFound:
		title, summary = "Not found: nothing was erased", "No database that reported had a record of the subject as the request named them."
	case lifecycle.Rehearsed:
		title, summary = "Rehearsal only: nothing was erased", "The erasure was run and rolled back. This document is not evidence of an erasure."
		if slices.ContainsFunc(c.Sources, changed) {
			title, summary = "Not complete: only rehearsed in some databases", "Where it was rehearsed, the erasure was rolled back and the subject's data remains."
		}
	case lifecycle.HardDeleted:
		title, summary = "Erased", "The subject's own rows were deleted, and no retention rule kept any."
	case lifecycle.Anonymized:
		title, summary = "Erased, with masked rows kept for other people's records", "No retention rule kept anything. Rows that other records depend on remain, with their personal columns masked."
	case lifecycle.Shredded:
		title, summary = "Erased, and the retained data shredded", "The values that retention rules kept were encrypted, and every key to them has since been deleted from the vault."
		if someParcel(c.Sources, func(p certificate.Parcel) bool { return !p.SeparateKey }) {
			summary += " Backups of the application's database can still hold a key."
		}
	default:
		title, summary = "Erased, except what retention rules keep", "The original values that retention rules keep are encrypted in the vault, and can still be read with its keys."
		if !keptUntil.IsZero() {
			summary += " The last of them is due to be shredded on " + when(keptUntil) + "."
		} else if slices.ContainsFunc(c.Sources, awaitsDeferredStep) {
			summary = "The keys to what retention rules kept have been shredded, but the S3 objects of those rows have yet to be deleted."
		}
	}
	var done []string
	for _, part := range []struct {
		rows int64
		what string
	}{{sum.Deleted, "deleted"}, {sum.Masked, "masked"}, {sum.Kept, "kept unchanged"}, {sum.Unlinked, "unlinked"}, {sum.Shared, "left because others share them"}} {
		if part.rows > 0 {
			done = append(done, fmt.Sprintf("%d %s", part.rows, part.what))
		}
	}
	if done != nil {
		summary += " Rows at the erasure: " + strings.Join(done, ", ") + "."
	}
	if slices.ContainsFunc(c.Sources, func(s certificate.Source) bool { return len(s.SharedIdentifiers) > 0 && changed(s) }) {
		summary += " Rows found only by an identifier that another person also has were left."
	}
	if left := stepTotal(c.Sources); left.Retained > 0 {
		title += " (locked objects remain)"
		summary += " Object Lock kept " + count(left.Retained, "S3 object") + " with the subject's data from being deleted."
	}
	if slices.ContainsFunc(c.Sources, unfinished) {
		title += " (not every database finished)"
		summary += " A database was retired before it had finished, and what remains there is not known."
	}
	return title, summary
}

func unfinished(s certificate.Source) bool {
	return s.Outcome == "" || changed(s) && slices.ContainsFunc(s.Steps, func(step certificate.Step) bool { return step.DoneAt.IsZero() && !step.Deferred })
}

func someParcel(sources []certificate.Source, is func(certificate.Parcel) bool) bool {
	return slices.ContainsFunc(sources, func(s certificate.Source) bool { return changed(s) && slices.ContainsFunc(s.Parcels, is) })
}

const disputedNote = "When this document was issued, an anchor or a worker reported that the ledger had been rewritten or restored " +
	"from a backup. Do not rely on the timeline without checking the ledger against its anchors."

// notes says what a reader might otherwise take the certificate to claim.
func notes(c *certificate.Certificate) (notes []string) {
	for _, s := range c.Sources {
		for _, note := range sourceNotes(s) {
			notes = append(notes, s.Name+": "+note)
		}
	}
	if n := c.Omitted[vaultOpened]; n > 0 {
		notes = append(notes, "An operator opened the subject's data in the vault "+count(n, "time")+". The ledger records who, and when.")
	}
	notes = append(notes, "This document covers the databases named here, and in them what the approved manifest describes. It says nothing about other systems, beyond the follow-up steps listed.")
	if slices.ContainsFunc(c.Sources, changed) {
		notes = append(notes, "Backups, archived logs and exports made before the erasure were not changed, and can hold the data until they expire.")
	}
	if someParcel(c.Sources, func(certificate.Parcel) bool { return true }) {
		notes = append(notes, "Each legal basis is quoted from the organisation's manifest.")
	}
	return append(notes, "This is the organisation's own record. The Digital Personal Data Protection Act, 2023 prescribes no certificate and no method of erasure.")
}

func sourceNotes(s certificate.Source) (notes []string) {
	add := func(applies bool, note string) {
		if applies {
			notes = append(notes, note)
		}
	}
	add(s.Outcome == "", "it was retired before it reported. No erasure there is certified.")
	add(rehearsed(s), "the erasure was only rehearsed. Its counts say what would have happened, and nothing was changed.")
	if !changed(s) {
		return notes
	}
	has := func(is func(certificate.Parcel) bool) bool { return slices.ContainsFunc(s.Parcels, is) }
	shredded := func(p certificate.Parcel) bool { return !p.ShreddedAt.IsZero() }
	sum, keptUntil := total([]certificate.Source{s})
	add(unfinished(s), "it was retired before all its follow-up steps were done.")
	add(!s.RetiredAt.IsZero() && !keptUntil.IsZero(), "it has since been retired, so the shred of its retained data will not be reported.")
	add(s.Repeat, "an earlier request had erased the subject. The counts are those of this request alone, and notices or access to retained data can be recorded under the earlier one.")
	add(sum.Shared > 0, "rows that other people also use were left unchanged ("+count(sum.Shared, "row")+").")
	add(len(s.SharedIdentifiers) > 0, "another person has the same "+strings.Join(s.SharedIdentifiers, " and ")+". Rows that could be found only by that were left.")
	add(has(func(p certificate.Parcel) bool { return !p.SeparateKey }),
		"vault keys are stored in the application's database. Backups of it made before a shred can still hold the key, so a shred is final only once they have expired.")
	add(has(func(p certificate.Parcel) bool { return p.SeparateKey }),
		"vault keys are stored in a separate database. A shred is final once the backups of that database have expired.")
	add(has(func(p certificate.Parcel) bool { return shredded(p) && p.Cleanup == nil }),
		"a key was shredded, but the cleanup of the kept rows is still pending. Until it is done, rows due for deletion remain, and a keyed index may still find them.")
	notes = append(notes, stepNotes(s)...)
	if len(s.Notices) > 0 {
		result := s.Notices[len(s.Notices)-1].Result
		add(result != string(wire.NoticeSent), "the notice before the shred "+noticeWords(result)+".")
	}
	return notes
}

func noticeWords(result string) string {
	return cmp.Or(map[wire.NoticeResult]string{
		wire.NoticeSent: "was sent", wire.NoticeLate: "was sent late", wire.NoticeBounced: "was refused by the mail server", wire.NoticeImpossible: "could not be sent",
	}[wire.NoticeResult(result)], result)
}

var outcomeWords = map[wire.Outcome]string{
	"":               "Nothing was reported: the database was retired first",
	wire.HardDeleted: "Deleted",
	wire.Anonymized:  "Deleted or masked",
	wire.Vaulted:     "Deleted or masked, with original values put in the vault",
	wire.NotFound:    "The subject was not found",
	wire.Rehearsed:   "Rehearsed and rolled back: nothing was changed",
}

var eventWords = map[ledger.Type]string{
	ledger.ErasureRequested: "Requested",
	ledger.ErasureDue:       "Cooldown ended",
	ledger.ErasureExpedited: "Cooldown ended early",
	ledger.ErasureLeased:    "Taken by a worker",
	ledger.ErasureSetBack:   "Attempt did not finish",
	ledger.ErasureRetried:   "Retried",
	ledger.ErasureHeld:      "Stopped by a legal hold",
	ledger.ErasureReleased:  "Hold released",
	ledger.ErasureCancelled: "Cancelled",
	ledger.ErasureWithdrawn: "Database retired",
	erasureReceipt:          "Worker reported the outcome",
	stepReceipt:             "Follow-up step done",
	shredReceipt:            "Vault key shredded",
	cleanupReceipt:          "Kept rows cleaned up",
}

func describe(m certificate.Moment) string {
	switch {
	case m.Type == noticeReceipt:
		return "Notice " + noticeWords(m.Code)
	case m.Type == stepReceipt && m.Code == "retained":
		return "Follow-up step ended with objects locked"
	case m.Type == ledger.ErasureRequested && m.Code == string(wire.OriginInactivity):
		return "Begun by a worker, for inactivity"
	}
	return cmp.Or(eventWords[m.Type], string(m.Type))
}
