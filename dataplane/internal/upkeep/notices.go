package upkeep

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/journal"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

const (
	// A claim's mails must all be tried before it runs out, or another worker would send them too.
	mailsPerClaim = 10
	sendTimeout   = 20 * time.Second
	// punctual is how far into the notice period a mail still counts as on time.
	punctual = time.Hour
)

// SendNotices tells people that their last parcel is about to be shredded. A mail that fails for now is tried again
// until the shred, which then records that it was never delivered.
func (c *Crew) SendNotices(ctx context.Context) error {
	limit := mailsPerClaim
	if c.Mail == nil {
		limit = parcelsPerShred
	}
	var failure error
	for {
		notices, err := c.Vault.ClaimNotices(ctx, limit, c.retry())
		if err != nil || len(notices) == 0 {
			return errors.Join(failure, err)
		}
		results := make([]*wire.Notice, len(notices))
		for i, notice := range notices {
			if results[i], err = c.sendNotice(ctx, notice); err != nil {
				failure = err
			}
		}
		// One mailbox that is full must not hold up the rest, but a server that takes nothing is left until the next round.
		progress := slices.ContainsFunc(results, func(result *wire.Notice) bool { return result != nil })
		if err := c.settleNotices(context.WithoutCancel(ctx), notices, results); err != nil || !progress {
			return errors.Join(failure, err)
		}
	}
}

func (c *Crew) sendNotice(ctx context.Context, notice vault.Notice) (*wire.Notice, error) {
	result := &wire.Notice{Result: wire.NoticeImpossible, ShredAt: notice.ShredAt.UTC()}
	if c.Mail == nil {
		result.Detail = "the worker has no mail server"
		return result, nil
	}
	address, err := c.Vault.Address(ctx, notice)
	switch {
	case errors.Is(err, vault.ErrTampered), errors.Is(err, vault.ErrShredded):
		result.Detail = "her address could not be decrypted"
		return result, nil
	case err != nil:
		return nil, err
	case address == "":
		result.Detail = "she had no email address"
		return result, nil
	}
	switch err := c.send(ctx, shredNotice(c.organisation(), notice, address)); {
	case errors.Is(err, mail.ErrRejected):
		result.Result, result.Detail = wire.NoticeBounced, err.Error()
	case err != nil:
		return nil, err
	case notice.Left < vault.NoticePeriod-punctual:
		result.Result = wire.NoticeLate
	default:
		result.Result = wire.NoticeSent
	}
	return result, nil
}

func (c *Crew) send(ctx context.Context, message mail.Message) error {
	ctx, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	return c.Mail.Send(ctx, message)
}

func (c *Crew) settleNotices(ctx context.Context, notices []vault.Notice, results []*wire.Notice) error {
	return pgx.BeginFunc(ctx, c.DB, func(tx pgx.Tx) error {
		var entries []journal.Entry
		for i, notice := range notices {
			if results[i] == nil {
				continue
			}
			open, err := vault.SettleNotice(ctx, tx, notice.ID)
			if err != nil {
				return err
			}
			if open {
				entries = append(entries, forRequests(notice.Label, wire.Receipt{Kind: wire.KindNotice, Notice: results[i]})...)
			}
		}
		_, err := c.Journal.Append(ctx, tx, 0, entries...)
		return err
	})
}
