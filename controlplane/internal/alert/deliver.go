package alert

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"

	"github.com/vilop/vilop/controlplane/internal/egress"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/backoff"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/internal/rest"
)

const (
	// With the default backoff the attempts span about a day.
	maxAttempts = 34
	maxPause    = time.Hour
	// sendTimeout leaves time to record the outcome within River's limit of a minute.
	sendTimeout   = 45 * time.Second
	maxSlackRunes = 8000
)

type job struct {
	Tenant   string `json:"tenant"`
	Delivery string `json:"delivery"`
}

func (job) Kind() string { return "alert" }

// queue is one for each kind of channel, so that a mail server that hangs does not hold up Slack. A control plane from
// before alerts works neither.
func (c Channel) queue() string { return "alerts_" + string(c) }

// Jobs adds the workers that deliver alerts.
func (a *Alerter) Jobs(config *river.Config) {
	river.AddWorker(config.Workers, river.WorkFunc(a.deliver))
	for _, channel := range []Channel{ByMail, BySlack} {
		config.Queues[channel.queue()] = river.QueueConfig{MaxWorkers: 4}
	}
}

// outcome is what came of one attempt. Its state is Pending if another might succeed.
type outcome struct {
	state State
	cause string
	// retryAfter is how long the receiver asked to be left alone.
	retryAfter time.Duration
}

// deliver returns an error only for trouble with the database. The row counts the attempts, and the job sleeps between them.
func (a *Alerter) deliver(ctx context.Context, j *river.Job[job]) error {
	owner, _ := uid.Parse(j.Args.Tenant)
	id, _ := uid.Parse(j.Args.Delivery)
	keys, err := a.Store.Secrets.For(ctx, owner)
	if err != nil {
		return err
	}
	rows, _ := a.Store.Pool.Query(ctx, selectDeliveries+" AND id = $2 AND state = $3", owner, id, Pending)
	d, err := pgx.CollectOneRow(rows, scanDelivery(keys))
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	}
	if err != nil {
		return err
	}
	channels, err := loadChannels(ctx, a.Store.Pool, keys, owner)
	if err != nil {
		return err
	}
	got := a.attempt(ctx, d, channels)
	if d.Attempts++; got.state == Pending && (d.Test || d.Attempts >= maxAttempts) {
		got.state = Failed
	}
	if got.state == Sent { // a shutdown must not make it go twice
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
		defer cancel()
	}
	_, err = a.Store.Pool.Exec(ctx, "UPDATE control.alert_deliveries SET state = $2, attempts = $3, error = $4, updated_at = now() WHERE id = $1",
		id, got.state, d.Attempts, got.cause)
	if got.cause != "" && err == nil {
		a.Logger.WarnContext(ctx, "an alert was not delivered", "tenant", owner, "delivery", id, "channel", d.Channel, "state", got.state, "error", got.cause)
	}
	if got.state == Pending && err == nil {
		return river.JobSnooze(max(backoff.After(d.Attempts, a.Backoff, maxPause), min(got.retryAfter, maxPause)))
	}
	return err
}

func (a *Alerter) attempt(ctx context.Context, d Delivery, channels storedChannels) outcome {
	ctx, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	switch {
	case !slices.Contains(channels.recipients(), d.To):
		return outcome{state: Dropped}
	case d.Channel == BySlack:
		return a.post(ctx, channels.SlackURL, slackText(d.Subject, d.body))
	case a.Mail == nil:
		return outcome{state: Pending, cause: "the control plane sends no mail: start it with --mail and --mail-from"}
	}
	return outcomeOf(a.Mail.Send(ctx, mail.Message{ID: "alert " + d.ID.String(), To: d.To, Subject: d.Subject, Body: d.body}))
}

func outcomeOf(err error) outcome {
	switch {
	case err == nil:
		return outcome{state: Sent}
	case errors.Is(err, mail.ErrRejected), errors.Is(err, egress.ErrRefused):
		return outcome{state: Failed, cause: err.Error()}
	}
	return outcome{state: Pending, cause: err.Error()}
}

func (a *Alerter) post(ctx context.Context, url, text string) outcome {
	body, err := json.Marshal(struct {
		Text string `json:"text"`
	}{text})
	if err != nil {
		return outcomeOf(err)
	}
	answer, err := a.Egress.Send(ctx, http.MethodPost, url, http.Header{"Content-Type": {"application/json"}}, body)
	if err != nil || answer.Err() == nil {
		return outcomeOf(err)
	}
	got := outcome{state: Failed, cause: fmt.Sprintf("Slack answered with status %d", answer.Status)}
	if answer.Status == http.StatusTooManyRequests || answer.Status == http.StatusRequestTimeout || answer.Status >= http.StatusInternalServerError {
		got.state, got.retryAfter = Pending, rest.RetryAfter(answer.Err())
	}
	return got
}

// slackEscapes keep text from forming a mention such as <!channel>, or a link under another name.
var slackEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")

func slackText(subject, body string) string {
	text := strings.TrimSpace(subject + "\n\n" + body)
	if runes := []rune(text); len(runes) > maxSlackRunes {
		text = string(runes[:maxSlackRunes]) + "…"
	}
	return slackEscapes.Replace(text)
}
