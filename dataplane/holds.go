package dataplane

import (
	"context"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

// PlaceHold stops a subject's erasure and shredding in this source, in a way that the control plane cannot lift, and
// returns the hold's id. It waits for transactions in flight. It needs DB and the keys.
func PlaceHold(ctx context.Context, config Config, subjectID string, author Author) (string, error) {
	if strings.TrimSpace(subjectID) == "" || len(subjectID) > wire.MaxSubjectIDBytes || !utf8.ValidString(subjectID) {
		return "", fmt.Errorf("a subject id is 1 to %d bytes of text", wire.MaxSubjectIDBytes)
	}
	hold := vault.Hold{ID: uuid.Must(uuid.NewV7()).String(), SubjectID: subjectID, Author: author.By, Reason: author.Reason}
	return hold.ID, changeHold(ctx, config, wire.KindHoldPlaced, author, func(v *vault.Vault, tx pgx.Tx) (vault.Hold, error) {
		return hold, v.PlaceHold(ctx, tx, hold)
	})
}

// ReleaseHold ends a hold of PlaceHold.
func ReleaseHold(ctx context.Context, config Config, holdID string, author Author) error {
	return changeHold(ctx, config, wire.KindHoldReleased, author, func(_ *vault.Vault, tx pgx.Tx) (vault.Hold, error) {
		return vault.ReleaseHold(ctx, tx, holdID)
	})
}

func changeHold(ctx context.Context, config Config, kind wire.ReceiptKind, author Author, change func(*vault.Vault, pgx.Tx) (vault.Hold, error)) error {
	if err := author.check(); err != nil {
		return err
	}
	_, err := withVault(ctx, config, func(s *site, v *vault.Vault) (struct{}, error) {
		return struct{}{}, pgx.BeginFunc(ctx, s.db, func(tx pgx.Tx) error {
			if _, err := tx.Exec(ctx, vault.DurableCommit); err != nil {
				return err
			}
			hold, err := change(v, tx)
			if err != nil {
				return err
			}
			digest, err := journal.KeepReason(ctx, tx, author.Reason)
			if err != nil {
				return err
			}
			entry := journal.Entry{
				Receipt:   wire.Receipt{Kind: kind, Hold: &wire.HoldChange{HoldID: hold.ID, By: author.By, ReasonDigest: digest}},
				SubjectID: hold.SubjectID,
			}
			if kind == wire.KindHoldPlaced {
				entry.Note = &journal.Note{SubjectID: hold.SubjectID, Reason: author.Reason}
			}
			_, err = s.journal(v).Append(ctx, tx, 0, entry)
			return err
		})
	})
	return err
}

// Holds lists the holds that this source enforces. It needs DB and the keys.
func Holds(ctx context.Context, config Config) ([]vault.Hold, error) {
	return withVault(ctx, config, func(_ *site, v *vault.Vault) ([]vault.Hold, error) { return v.Holds(ctx) })
}
