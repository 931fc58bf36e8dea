package integration

import (
	"context"
	"errors"
	"fmt"
	"strings"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/delivery"
	"github.com/vilop/vilop/controlplane/internal/integration/adapter"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

const newTicket = " This ticket cannot start another erasure: open a new one for that."

// wording says no more than the state proves. It names nobody, and leaves out a failure's reason, which names tables.
var wording = map[delivery.Type]string{
	delivery.HardDeleted: "The erasure has finished: the person's database records were deleted.",
	delivery.Anonymized:  "The erasure has finished: the person's data was removed from the databases. Some masked records remain, because other people's records depend on them.",
	delivery.Vaulted: "The erasure has finished, except for records that a retention rule requires. Their personal data is sealed, " +
		"and will be destroyed when the retention period ends.",
	delivery.Shredded: "The erasure has finished. The records that a retention rule required were sealed, and their keys have since been destroyed.",
	delivery.NotFound: "Nothing was erased: no record was found under the id, email or phone that this ticket gave. " +
		"The person may have been erased before, or be known by other details." + newTicket,
	delivery.Cancelled: "The erasure was cancelled before it began. Nothing was erased." + newTicket,
	delivery.Failed: "The erasure FAILED, and the person's data must be taken to be still there. " +
		"An operator can see why and retry it, and this ticket will then be told the outcome.",
	delivery.Rehearsed:     "Nothing was erased: the worker only rehearsed the erasure." + newTicket,
	delivery.CancelTooLate: "The erasure could NOT be cancelled, because it has already begun.",
	delivery.CancelShared: "The erasure was NOT cancelled, because another ticket or system has asked for it too. " +
		"To stop it, cancel it there as well, or in Vilop.",
}

func compose(d *delivery.Delivery, publicURL string) adapter.Update {
	paragraphs := []string{wording[d.Type]}
	if n := d.Left.LockedObjects; n > 0 && d.Type.Done() {
		paragraphs = append(paragraphs, fmt.Sprintf("NOT everything is gone: S3 Object Lock keeps %d of the files that hold the person's data. "+
			"Vilop tries again when the lock ends, and the certificate then shows the result.", n))
	}
	if n := d.Left.UnclearLines; n > 0 && d.Type.Done() {
		paragraphs = append(paragraphs, fmt.Sprintf("Of the log lines that seem to name the person, %d could NOT be removed, because of malformed JSON.", n))
	}
	if _, certificate := d.Links(publicURL); certificate != "" {
		paragraphs = append(paragraphs, fmt.Sprintf("The certificate says what was done, and lists anything that had to be left. "+
			"Get it from the console at %s/console/erasures/%s or, with an API key, at %s.pdf", publicURL, d.RequestID, certificate))
	}
	paragraphs = append(paragraphs, fmt.Sprintf("Vilop request %s, %s at %s UTC. Update %s.", d.RequestID, d.State, d.CreatedAt.Format("2006-01-02 15:04"), d.ID))
	return adapter.Update{Ticket: d.Ticket, Comment: strings.Join(paragraphs, "\n\n"), Mark: d.ID.String(), Resolve: d.Type.Done()}
}

// login is what a Desk is kept under, so that a changed account gets a new one.
type login struct {
	integration uid.ID
	account     adapter.Account
}

// Sender updates tickets, one at a time for each integration, which keeps well inside the vendors' rate limits.
func (t Ticketing) Sender() delivery.Sender {
	desks, _ := lru.New[login, adapter.Desk](1000) // fails only for a size below 1
	return delivery.Sender{AtOnce: 1, Prepare: func(ctx context.Context, row delivery.Row, round []*delivery.Delivery) (delivery.Send, error) {
		keys, err := t.Store.Secrets.For(ctx, row.Tenant)
		if err != nil {
			return nil, err
		}
		to, err := delivery.Open[settings](keys, row)
		if err != nil {
			return nil, err
		}
		vendor, hasTickets := to.Settings.Vendor.Adapter().(adapter.Ticketing)
		if !hasTickets || to.Settings.Account.URL == "" {
			return func(context.Context, *delivery.Delivery) error {
				return delivery.Final(errors.New("the integration has no account"))
			}, nil
		}
		as := login{row.ID, to.Settings.Account}
		desk, kept := desks.Get(as)
		if !kept {
			desk = vendor.Connect(as.account, t.Client.Send)
			desks.Add(as, desk)
		}
		overtaken, err := t.overtaken(ctx, row.ID, round)
		if err == nil {
			err = delivery.NameTickets(ctx, t.Store.Pool, keys, round)
		}
		return func(ctx context.Context, d *delivery.Delivery) error {
			if overtaken[d.ID] {
				return delivery.ErrSuperseded
			}
			return desk.Update(ctx, compose(d, t.PublicURL))
		}, err
	}}
}

// overtaken finds the deliveries whose ticket has a later outcome, so that a late "it failed" never follows "it is done".
func (t Ticketing) overtaken(ctx context.Context, integration uid.ID, round []*delivery.Delivery) (map[uid.ID]bool, error) {
	ids, err := chain.IDs(ctx, t.Store.Pool, `
		SELECT id FROM control.deliveries d WHERE destination_id = $1 AND id = ANY($2) AND (
			SELECT max(created_at) FROM control.deliveries
			WHERE erasure_id = d.erasure_id AND destination_id = $1 AND ticket_id = d.ticket_id AND seq > d.seq) >= created_at`,
		integration, chain.Column(round, func(d *delivery.Delivery) uid.ID { return d.ID }))
	overtaken := map[uid.ID]bool{}
	for _, id := range ids {
		overtaken[id] = true
	}
	return overtaken, err
}
