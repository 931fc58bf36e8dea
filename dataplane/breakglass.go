package dataplane

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/pgname"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

// Author is who does something by hand, and why.
type Author struct{ By, Reason string }

func (a Author) check() error {
	const longestName, longestReason = 200, 1000
	line := func(text string, longest int) bool {
		return strings.TrimSpace(text) != "" && len(text) <= longest && utf8.ValidString(text) && !strings.ContainsFunc(text, unicode.IsControl)
	}
	if !line(a.By, longestName) || !line(a.Reason, longestReason) {
		return fmt.Errorf("give a name of up to %d bytes and a reason of up to %d, each on one line", longestName, longestReason)
	}
	return nil
}

// ParcelQuery finds parcels in one of four ways: by SubjectID, Email, Phone, or Table with Key.
type ParcelQuery struct {
	SubjectID, Email, Phone string
	Table                   string
	// Key is the values of a retained row's primary or unique key, by column.
	Key map[string]string
}

func (q ParcelQuery) find(ctx context.Context, v *vault.Vault) ([]vault.Label, error) {
	switch ways := slices.DeleteFunc([]string{q.SubjectID, q.Email, q.Phone, q.Table}, func(way string) bool { return way == "" }); {
	case len(ways) != 1 || (q.Table == "") != (len(q.Key) == 0):
		return nil, errors.New("name the parcel in one way: by subject, by email, by phone, or by a table and a row's key")
	case q.Email != "":
		return v.FindByIdentifier(ctx, string(identifier.Email), q.Email)
	case q.Phone != "":
		return v.FindByIdentifier(ctx, string(identifier.Phone), q.Phone)
	case q.SubjectID != "":
		return v.FindBySubject(ctx, q.SubjectID)
	}
	table, err := pgname.Parse(q.Table)
	if err != nil {
		return nil, err
	}
	return v.FindByRow(ctx, table, q.Key)
}

// OpenVault records who opens a subject's parcels and why, and only then passes them to show, a part at a time. A
// shredded parcel is passed once, without contents. It is an error if a parcel has been tampered with, or if all are
// shredded; the attempt is recorded even so. It needs DB and the keys, and works whatever the schema or manifest is.
func OpenVault(ctx context.Context, config Config, query ParcelQuery, author Author, show func(vault.Label, *vault.Contents) error) error {
	if err := author.check(); err != nil {
		return err
	}
	_, err := withVault(ctx, config, func(s *site, v *vault.Vault) (none struct{}, err error) {
		labels, err := query.find(ctx, v)
		if err != nil {
			return none, err
		}
		// The first reading shows nothing. It proves the parcels whole, and learns what to keep out of the reason.
		reason := newRedactor(author.Reason, query.SubjectID)
		var shredded, tampered error
		var open []vault.Label
		for _, label := range slices.Clone(labels) {
			switch err := v.Read(ctx, label, func(contents vault.Contents) error { return reason.learn(query, contents) }); {
			case errors.Is(err, errOtherSubject):
				labels = slices.DeleteFunc(labels, func(other vault.Label) bool { return other.ID == label.ID })
			case errors.Is(err, vault.ErrShredded):
				shredded = err
			case errors.Is(err, vault.ErrTampered):
				tampered = err
			case err != nil:
				return none, err
			default:
				open = append(open, label)
			}
		}
		if len(labels) == 0 {
			return none, errors.New("no parcel matches: nothing of hers was retained, or it has been shredded")
		}
		access := wire.Access{By: author.By}
		if len(open) > 0 && tampered == nil { // without her values, her name could not be told from other words
			access.Reason = reason.String()
		}
		if err := s.recordAccess(ctx, v, labels, access, author.Reason); err != nil {
			return none, fmt.Errorf("the opening could not be recorded, so nothing is shown: %w", err)
		}
		switch {
		case tampered != nil:
			return none, tampered
		case len(open) == 0:
			return none, shredded
		}
		return none, showParcels(ctx, v, labels, open, show)
	})
	return err
}

func showParcels(ctx context.Context, v *vault.Vault, all, open []vault.Label, show func(vault.Label, *vault.Contents) error) error {
	for _, label := range all {
		var err error
		if slices.ContainsFunc(open, func(other vault.Label) bool { return other.ID == label.ID }) {
			err = v.Read(ctx, label, func(contents vault.Contents) error { return show(label, &contents) })
		} else {
			err = show(label, nil)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// recordAccess journals one receipt for each person. The workers take it to the ledger.
func (s *site) recordAccess(ctx context.Context, v *vault.Vault, labels []vault.Label, access wire.Access, reason string) error {
	return pgx.BeginFunc(ctx, s.db, func(tx pgx.Tx) (err error) {
		if _, err = tx.Exec(ctx, vault.DurableCommit); err != nil {
			return err
		}
		if access.ReasonDigest, err = journal.KeepReason(ctx, tx, reason); err != nil {
			return err
		}
		var entries []journal.Entry
		places := map[uuid.UUID]int{}
		for _, label := range labels {
			if _, listed := places[label.Person]; !listed {
				places[label.Person] = len(entries)
				entries = append(entries, journal.Entry{Receipt: wire.Receipt{Kind: wire.KindVaultOpened, Access: new(access)}})
			}
			receipt := &entries[places[label.Person]].Receipt
			receipt.Access.ParcelIDs = append(receipt.Access.ParcelIDs, label.ID.String())
			if receipt.RequestID == "" && len(label.RequestIDs) > 0 {
				receipt.RequestID = label.RequestIDs[0].String()
			}
		}
		_, err = s.journal(v).Append(ctx, tx, 0, entries...)
		return err
	})
}
