package audit

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"reflect"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/labstack/echo/v4"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/sheet"
)

const writeTimeout = time.Minute

type handlers struct{ store *chain.Store }

// Routes are those of the audit trail. An export is a POST, so that no proxy logs her id with the URL.
func Routes(store *chain.Store) []api.Route {
	h := handlers{store}
	return []api.Route{
		{Method: http.MethodPost, Path: "/v1/events", Scope: api.EventsWrite, Handle: h.record},
		{Method: http.MethodPost, Path: "/v1/events/export", Scope: api.EventsRead, Handle: h.export},
	}
}

// eventList stops at MaxBatch: a body full of empty objects would otherwise take hundreds of times its size in memory.
type eventList []Event

// UnmarshalJSONFrom implements json.UnmarshalerFrom.
func (l *eventList) UnmarshalJSONFrom(decoder *jsontext.Decoder) error {
	token, err := decoder.ReadToken()
	if err != nil {
		return err
	}
	if token.Kind() != '[' {
		return api.Invalid("must be an array")
	}
	for *l = (eventList{}); decoder.PeekKind() != ']'; {
		var event Event
		if err := json.UnmarshalDecode(decoder, &event); err != nil {
			return err
		}
		if *l = append(*l, event); len(*l) > MaxBatch {
			return api.Invalid("is too long: a batch holds at most %d events", MaxBatch)
		}
	}
	_, err = decoder.ReadToken()
	return err
}

// parse reads one event, or a batch under "events".
func parse(call *api.Call) (Batch, error) {
	var body struct {
		Event
		Events   eventList `json:"events"`
		Backfill bool      `json:"backfill"`
	}
	if call.Request().URL.RawQuery != "" {
		return Batch{}, api.Invalid("this route takes no query parameters")
	}
	if err := call.Decode(&body); err != nil {
		return Batch{}, err
	}
	batch := Batch{Events: body.Events, Backfill: body.Backfill, Actor: call.Actor(), single: body.Events == nil}
	if batch.single {
		batch.Events = []Event{body.Event}
	} else if !reflect.ValueOf(body.Event).IsZero() {
		return batch, api.Invalid("give either one event's fields or events")
	}
	return batch, nil
}

func (h handlers) record(ctx context.Context, call *api.Call) error {
	batch, err := parse(call)
	if err != nil {
		return err
	}
	var recorded []Recorded
	err = erasure.Update(ctx, h.store, call.Tenant, func(set *erasure.Set) (err error) {
		recorded, err = Record(ctx, set, batch)
		return err
	})
	switch {
	case err != nil:
		return err
	case batch.single:
		return call.Reply(http.StatusCreated, recorded[0])
	}
	return call.Reply(http.StatusCreated, struct {
		Events []Recorded `json:"events"`
	}{recorded})
}

var exporters = map[Format]struct {
	contentType string
	write       func(*Trail, context.Context, io.Writer) error
}{
	JSON: {echo.MIMEApplicationJSON, (*Trail).WriteJSON},
	CSV:  {sheet.ContentType, (*Trail).WriteCSV},
	PDF:  {"application/pdf", (*Trail).WritePDF},
}

func (h handlers) export(ctx context.Context, call *api.Call) error {
	if call.Request().URL.RawQuery != "" {
		return api.Invalid("subject_id and format go in the body, not in the URL")
	}
	var body struct {
		SubjectID api.SubjectID `json:"subject_id"`
		Format    Format        `json:"format"`
	}
	if err := call.Decode(&body); err != nil {
		return err
	}
	format := cmp.Or(body.Format, JSON)
	exporter, known := exporters[format]
	switch {
	case body.SubjectID == "":
		return api.Invalid("subject_id is required")
	case !known:
		return api.Invalid("format must be json, csv or pdf")
	}
	trail, err := Open(ctx, h.store, call.Tenant, string(body.SubjectID), format, call.Actor())
	if err != nil {
		return err
	}
	out := download{call.Response(), exporter.contentType, "audit-trail-" + trail.Subject[:8] + "." + string(format)}
	defer http.NewResponseController(out.response).SetWriteDeadline(time.Time{}) //nolint:errcheck // a closed connection needs no deadline
	return exporter.write(trail, ctx, out)
}

// download sets its headers with the first bytes, so that an earlier failure is still a problem and not a file.
type download struct {
	response          *echo.Response
	contentType, name string
}

func (d download) Write(data []byte) (int, error) {
	if !d.response.Committed {
		d.response.Header().Set(echo.HeaderContentType, d.contentType)
		d.response.Header().Set(echo.HeaderContentDisposition, `attachment; filename="`+d.name+`"`)
	}
	if err := http.NewResponseController(d.response).SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
		return 0, err
	}
	return d.response.Write(data)
}
