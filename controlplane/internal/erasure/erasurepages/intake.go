package erasurepages

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/sheet"
	"github.com/vilop/vilop/controlplane/internal/tenant"
	"github.com/vilop/vilop/internal/retention"
	"github.com/vilop/vilop/internal/wire"
)

const (
	maxUploadBytes = 4 << 20
	// previewLength is well within the life of an idempotency key, so a preview can never be confirmed twice.
	previewLength = time.Hour
	previewEnds   = 8 // ids shown from the start, and from the end

	purposeUpload secret.Purpose = "erasure upload"
)

func (p Pages) showForm(ctx context.Context, v *console.Visit, name, title string) error {
	t, err := tenant.Get(ctx, p.Store.Pool, v.Tenant)
	if err != nil {
		return err
	}
	return v.Render(templates, name, title, struct {
		Cooldown time.Duration
		Key      string
		Most     int
	}{t.Cooldown, rand.Text(), erasure.MaxBulk})
}

func (p Pages) showNew(ctx context.Context, v *console.Visit) error {
	return p.showForm(ctx, v, "new.html", "New erasure")
}

func (p Pages) showUpload(ctx context.Context, v *console.Visit) error {
	return p.showForm(ctx, v, "upload.html", "Upload ids")
}

func formOrder(v *console.Visit) (order erasure.Order, err error) {
	id, contact := v.Value("subject_id"), wire.Identifiers{Email: v.Value("email"), Phone: v.Value("phone")}
	if (id == "") == (contact == wire.Identifiers{}) {
		return order, api.Invalid("give either the subject's id, or an email or phone").At("subject_id")
	}
	if fault := sheet.IDFault(id); id != "" && fault != "" { // it may have been pasted from a spreadsheet
		return order, api.Invalid("the id %s", fault).At("subject_id")
	}
	order, err = erasure.OrderFor(id, contact)
	if problem, ok := errors.AsType[*api.Problem](err); ok { // which names the field as the API's body does
		return order, api.Invalid("%s", strings.Replace(problem.Detail, "identifiers/", "the ", 1)).At(problem.Field)
	}
	order.Shadow, order.Reference, order.IdempotencyKey, order.Actor = v.Checked("shadow"), v.Value("reference"), v.Value("key"), v.Actor()
	return order, cmp.Or(err, order.CheckTerms())
}

func (p Pages) create(ctx context.Context, v *console.Visit) error {
	order, err := formOrder(v)
	if err != nil {
		return err
	}
	accepted, err := p.Intake.Submit(ctx, v.Tenant, order)
	if err != nil {
		return err
	}
	flash := console.Flash{Tone: console.Good, Text: "The request is recorded."}
	if accepted[0].Existing {
		flash = console.Flash{Tone: console.Info, Text: "The subject already has this request, so no other was made."}
	}
	return v.Tell(listPath+"/"+accepted[0].ID.String(), flash)
}

// upload travels sealed from the preview to its confirmation, so that what is ordered is what was shown and nothing is
// stored before then.
type upload struct {
	IDs       []string  `json:"ids"`
	Reference string    `json:"reference"`
	Shadow    bool      `json:"shadow"`
	Key       string    `json:"key"`
	Until     time.Time `json:"until"`
}

func (u upload) order(v *console.Visit) erasure.Order {
	return erasure.Order{SubjectIDs: u.IDs, Shadow: u.Shadow, Reference: u.Reference, IdempotencyKey: u.Key, Actor: v.Actor()}
}

type preview struct {
	sheet.IDs
	File, Reference, Sealed string
	Shadow                  bool
	Open, Held              int
	Cooldown                time.Duration
}

// New is how many requests would be made.
func (p preview) New() int { return len(p.List) - p.Open }

// Ends gives the places in List of the first and the last ids, with -1 for those between.
func (p preview) Ends() (places []int) {
	for i := range p.List {
		if i < previewEnds || i >= len(p.List)-previewEnds {
			places = append(places, i)
		} else if i == previewEnds {
			places = append(places, -1)
		}
	}
	return places
}

func (p Pages) preview(ctx context.Context, v *console.Visit) error {
	file, name, err := v.File("file")
	if err != nil {
		return err
	}
	ids, err := sheet.ReadIDs(file, v.Value("column"), erasure.MaxBulk)
	if err != nil {
		return err
	}
	now, key := time.Now(), rand.Text()
	u := upload{
		IDs: ids.List, Shadow: v.Checked("shadow"), Key: key, Until: now.Add(previewLength),
		Reference: cmp.Or(v.Value("reference"), "upload-"+now.In(retention.India).Format(time.DateOnly)+"-"+strings.ToLower(key[:5])),
	}
	if err := u.order(v).CheckTerms(); err != nil {
		return err
	}
	t, err := tenant.Get(ctx, p.Store.Pool, v.Tenant)
	if err != nil {
		return err
	}
	page := preview{IDs: ids, File: name, Reference: u.Reference, Shadow: u.Shadow, Cooldown: t.Cooldown}
	if page.Open, page.Held, err = erasure.Foresee(ctx, p.Store, v.Tenant, u.IDs, u.Shadow); err != nil {
		return err
	}
	if page.Sealed, err = v.Seal(ctx, purposeUpload, u); err != nil {
		return err
	}
	return v.Render(templates, "preview.html", "Check the upload", page)
}

func (p Pages) confirmUpload(ctx context.Context, v *console.Visit) error {
	var u upload
	if err := v.Unseal(ctx, purposeUpload, v.Value("upload"), &u); err != nil {
		return err
	}
	if time.Now().After(u.Until) {
		return api.Conflict("expired", "that preview is more than an hour old, and nothing was requested; upload the file again")
	}
	accepted, err := p.Intake.Submit(ctx, v.Tenant, u.order(v))
	if err != nil {
		return err
	}
	path, err := search{Text: u.Reference, ByReference: true}.path(ctx, v)
	if err != nil {
		return err
	}
	made := len(slices.DeleteFunc(accepted, func(a erasure.Accepted) bool { return a.Existing }))
	text := fmt.Sprintf("Recorded %s.", console.Plural(made, "new request", "new requests"))
	if made < len(u.IDs) {
		text += fmt.Sprintf(" %s already had one.", console.Plural(len(u.IDs)-made, "subject", "subjects"))
	}
	return v.Done(path, text)
}
