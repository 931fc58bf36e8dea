package desk

import (
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/desk/casefile"
	"github.com/vilop/vilop/controlplane/internal/desk/casestore"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/tenant"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

// Receipt is what the writer of a case is told.
type Receipt struct {
	ID        uid.ID
	Reference string
	// Token opens the status page. An operator who records a case gets none.
	Token string
}

// Tenant finds whom the public is writing to. A control plane's only tenant needs no name. With NoForm it finds nobody.
func (d *Desk) Tenant(ctx context.Context, name string) (tenant.Tenant, error) {
	if d.NoForm {
		return tenant.Tenant{}, api.Errorf(http.StatusNotFound, "not_found", "this control plane takes no cases from the public")
	}
	if name != "" {
		found, err := tenant.Named(ctx, d.Store.Pool, name)
		if _, refused := errors.AsType[*api.Problem](err); refused {
			err = api.NotFound("tenant") // that one is worded for admins
		}
		return found, err
	}
	all, err := tenant.List(ctx, d.Store.Pool)
	if err != nil {
		return tenant.Tenant{}, err
	}
	if len(all) != 1 {
		return tenant.Tenant{}, api.Errorf(http.StatusBadRequest, "tenant_required", "give tenant: the name of the organisation that the case is for")
	}
	return all[0], nil
}

// Submit takes a case from someone without a login. It looks at no account, so its answer can tell of none.
func (d *Desk) Submit(ctx context.Context, call *api.Call, tenant uid.ID, arrival casefile.Arrival) (Receipt, error) {
	arrival.Channel = casefile.ByForm
	if _, err := arrival.Check(); err != nil { // a typing mistake uses none of the allowance
		return Receipt{}, err
	}
	keys, err := d.Store.Secrets.For(ctx, tenant)
	if err != nil {
		return Receipt{}, err
	}
	wait, err := casestore.Spend(ctx, d.Store.Pool, keys, "address "+call.Network().String(), d.PerAddress, time.Hour)
	if err != nil {
		return Receipt{}, err
	}
	if wait > 0 {
		call.Response().Header().Set(echo.HeaderRetryAfter, strconv.Itoa(int(wait/time.Second)+1))
		return Receipt{}, api.Errorf(http.StatusTooManyRequests, "rate_limited", "there are too many cases from this address; wait for the seconds in Retry-After")
	}
	return d.receive(ctx, tenant, casefile.Public, arrival)
}

// Record takes a case that reached an operator by letter, phone or mail.
func (d *Desk) Record(ctx context.Context, tenant uid.ID, actor string, arrival casefile.Arrival) (Receipt, error) {
	if arrival.Channel == casefile.ByForm {
		arrival.Channel = ""
	}
	return d.receive(ctx, tenant, actor, arrival)
}

// receive commits the case and its event. Classification and mail are jobs, so that neither can lose it.
func (d *Desk) receive(ctx context.Context, tenant uid.ID, actor string, arrival casefile.Arrival) (receipt Receipt, err error) {
	err = erasure.Update(ctx, d.Store, tenant, func(set *erasure.Set) error {
		w, err := d.begin(ctx, set, actor)
		if err != nil {
			return err
		}
		if receipt.Reference, err = casestore.NewReference(ctx, set.Tx); err != nil {
			return err
		}
		receipt.ID = uid.New()
		c, err := casefile.Open(w.Step, receipt.ID, receipt.Reference, arrival)
		if err != nil {
			return err
		}
		if w.Stored, err = casestore.New(set.Tx, c); err != nil {
			return err
		}
		set.Enqueue(classification{w.job()}, nil)
		if err := d.queueAcknowledgement(ctx, w); err != nil {
			return err
		}
		if err = w.Save(set.Tx); actor == casefile.Public {
			receipt.Token = casestore.NewLink(set.Tx, c.ID)
		}
		return err
	})
	return receipt, err
}

// queueAcknowledgement withholds the mail, and not the case, from a mailbox that has had its share. A refusal would
// let a stranger use up her right to write, and tell him that someone has.
func (d *Desk) queueAcknowledgement(ctx context.Context, w *Work) error {
	if !w.mail || w.Contact.Email == "" {
		return nil
	}
	if w.Step.Actor == casefile.Public {
		wait, err := casestore.Spend(ctx, w.set, w.set.Keys, "mailbox "+w.Contact.Mailbox(), d.PerMailbox, 24*time.Hour)
		if err != nil || wait > 0 {
			w.Acknowledge(casefile.Step{Actor: chain.System}, casefile.Withheld)
			return err
		}
	}
	w.Acknowledge(w.Step, casefile.Pending)
	w.set.Enqueue(acknowledgement{w.job()}, nil)
	return nil
}
