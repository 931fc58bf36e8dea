package dataplane

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/pgname"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

// Author is who does something by hand, and why.
type Author struct{ By, Reason string }

const longestName, longestReason = 200, 1000

func oneLine(text string, longest int) bool {
	return strings.TrimSpace(text) != "" && len(text) <= longest && utf8.ValidString(text) && !strings.ContainsFunc(text, unicode.IsControl)
}

func (a Author) check() error {
	if !oneLine(a.By, longestName) || !oneLine(a.Reason, longestReason) {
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

func (q ParcelQuery) notFound() error {
	table, err := pgname.Parse(q.Table)
	if err != nil { // she was not asked for by a row
		return errors.New("no parcel matches: nothing of hers was retained, or it has been shredded")
	}
	return fmt.Errorf("no parcel matches a row of %s with that key: the table may be in another schema, the columns may be no unmasked primary or "+
		"unique key, or the row was not retained or has been shredded", table)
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
			return none, query.notFound()
		}
		access := wire.Access{By: author.By}
		if len(open) > 0 && tampered == nil { // without her values, her name could not be told from other words
			access.Reason = reason.String()
		}
		if err := s.journal(v).RecordAccess(ctx, labels, access, author.Reason); err != nil {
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
