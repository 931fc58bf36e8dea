package desk

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/desk/casefile"
	"github.com/vilop/vilop/controlplane/internal/desk/casestore"
	"github.com/vilop/vilop/controlplane/internal/desk/phrase"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/mail"
)

// The queues are the desk's own, so that neither a slow model nor a slow relay holds up anything else, and so that an
// older control plane leaves these jobs alone.
const (
	queueClassify = "case_classify"
	queueMail     = "case_mail"
	// mailAttempts take about eleven hours.
	mailAttempts    = 12
	classifyTimeout = 2 * time.Minute
)

// aboutCase is what every job's arguments have.
type aboutCase struct {
	Tenant uid.ID `json:"tenant_id"`
	Case   uid.ID `json:"case_id"`
}

func (w *Work) job() aboutCase { return aboutCase{w.set.Tenant, w.ID} }

func (a aboutCase) ref() Ref { return Ref{a.Tenant, a.Case, chain.System} }

type classification struct{ aboutCase }

func (classification) Kind() string                 { return "case_classification" }
func (classification) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: queueClassify} }

type acknowledgement struct{ aboutCase }

func (acknowledgement) Kind() string { return "case_acknowledgement" }
func (acknowledgement) InsertOpts() river.InsertOpts {
	return river.InsertOpts{Queue: queueMail, MaxAttempts: mailAttempts}
}

type reply struct {
	aboutCase
	Revision int `json:"revision"`
}

func (reply) Kind() string                 { return "case_reply" }
func (reply) InsertOpts() river.InsertOpts { return acknowledgement{}.InsertOpts() }

// Jobs adds the desk's workers and queues.
func (d *Desk) Jobs(config *river.Config) {
	config.Queues[queueClassify] = river.QueueConfig{MaxWorkers: 4}
	river.AddWorker(config.Workers, &classifier{desk: d})
	if d.Mail != nil {
		config.Queues[queueMail] = river.QueueConfig{MaxWorkers: 2}
		river.AddWorker(config.Workers, river.WorkFunc(d.acknowledge))
		river.AddWorker(config.Workers, river.WorkFunc(d.reply))
	}
}

type classifier struct {
	river.WorkerDefaults[classification]
	desk *Desk
}

func (*classifier) Timeout(*river.Job[classification]) time.Duration { return classifyTimeout }

func (c *classifier) Work(ctx context.Context, job *river.Job[classification]) error {
	dossier, err := c.desk.Read(ctx, job.Args.Tenant, job.Args.Case)
	if err != nil || dossier.Classified() || dossier.Closed() {
		return err
	}
	result := c.desk.Reader.Read(ctx, dossier.Trail[0].Text, dossier.Language)
	if result.Fallback != "" {
		c.desk.Logger.WarnContext(ctx, "the built-in classifier served in place of the model", "case_id", dossier.ID.String(), "reason", result.Fallback)
	}
	return c.desk.Change(ctx, job.Args.ref(), func(w *Work) error { w.Suggest(w.Step, result); return nil })
}

// SendReply has a revision of the draft mailed.
func (w *Work) SendReply(revision int) error {
	if !w.mail {
		return api.Conflict("no_mail", "this control plane has no --mail: deliver the reply another way, and mark it as sent")
	}
	w.set.Enqueue(reply{w.job(), revision}, nil)
	return w.Post(w.Step, revision)
}

// acknowledge sends nothing that the writer typed, since the address may be someone else's.
func (d *Desk) acknowledge(ctx context.Context, job *river.Job[acknowledgement]) error {
	c, err := d.Read(ctx, job.Args.Tenant, job.Args.Case)
	if err != nil || c.Acknowledgement != casefile.Pending || c.Shredded() {
		return err
	}
	book := phrase.In(c.Language)
	after := []string{book.Say("mail.not_you")}
	if c.Settings.DPOContact != "" {
		after = append(after, book.Say("dpo", c.Settings.DPOContact))
	}
	body := book.Say("mail.received.body", c.Tenant.Organisation, c.Reference, c.Language.Date(c.DueAt()))
	if later := c.GrievanceDueAt(); !c.Confirmed && later.After(c.DueAt()) {
		body += " " + book.Say("mail.received.grievance", c.Language.Date(later))
	}
	delivery, err := d.mail(ctx, c, job.JobRow, mail.Message{ID: c.ID.String(), Subject: book.Say("mail.received.subject", c.Reference), Body: body}, after...)
	if err != nil {
		return err
	}
	return d.Change(ctx, job.Args.ref(), func(w *Work) error { w.Acknowledge(w.Step, delivery); return nil })
}

func (d *Desk) reply(ctx context.Context, job *river.Job[reply]) error {
	revision := job.Args.Revision
	c, err := d.Read(ctx, job.Args.Tenant, job.Args.Case)
	if err != nil || !c.Posting(revision) {
		return err
	}
	delivery, err := d.mail(ctx, c, job.JobRow, mail.Message{
		ID: c.ID.String() + "/" + strconv.Itoa(revision), Subject: phrase.In(c.Language).Say("mail.reply.subject", c.Reference), Body: c.Draft.Outgoing,
	})
	if err != nil {
		return err
	}
	return d.Change(ctx, job.Args.ref(), func(w *Work) error {
		if delivery == casefile.Failed {
			w.Undelivered(w.Step, revision)
			return nil
		}
		w.Step.Actor = c.Draft.SentBy
		w.Replied(w.Step, revision, c.Draft.Outgoing, delivery)
		return nil
	})
}

// mail sends a message to the case's contact, with a status link and any further paragraphs. It returns an error only
// if the job should try again.
func (d *Desk) mail(ctx context.Context, c *Dossier, job *rivertype.JobRow, message mail.Message, after ...string) (casefile.Delivery, error) {
	paragraphs := []string{message.Body}
	if d.PublicURL != "" {
		err := d.Store.Update(ctx, c.Tenant.ID, func(tx *chain.Tx) error {
			paragraphs = append(paragraphs, phrase.In(c.Language).Say("mail.link")+"\n"+d.PublicURL+StatusPath+casestore.NewLink(tx, c.ID))
			return nil
		})
		if err != nil {
			return "", err
		}
	}
	message.To, message.Body = c.Contact.Email, strings.Join(append(paragraphs, after...), "\n\n")
	// The send ends before the job does, so that there is time to record its failure.
	sending, cancel := context.WithTimeout(ctx, river.JobTimeoutDefault*2/3)
	defer cancel()
	err := d.Mail.Send(sending, message)
	if err == nil {
		return casefile.Mailed, nil
	}
	d.Logger.WarnContext(ctx, "a case's mail was not sent", "case_id", c.ID.String(), "attempt", job.Attempt, "error", err)
	if errors.Is(err, mail.ErrRejected) || job.Attempt >= job.MaxAttempts {
		return casefile.Failed, nil
	}
	return "", err
}
