package console

import (
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"errors"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/operator"
	"github.com/vilop/vilop/internal/language"
	"github.com/vilop/vilop/internal/retention"
	"github.com/vilop/vilop/ledger"
)

const (
	visitKey        = "visit"
	tokenField      = "csrf"
	defaultMaxBytes = 256 << 10
)

// Visit is one request to a Page. Unless the page is Public, its Call has the operator's Tenant and Actor.
type Visit struct {
	*api.Call
	// Me is zero on a Public page.
	Me operator.Session
	// Organisation heads the layout, and Lang is the document's language. A Public page sets them before it renders.
	Organisation string
	Lang         language.Language
	// Status is that of the next Render. The default is 200, or the status of the fault that Page.Again shows.
	Status int

	shell  *shell
	form   url.Values
	fault  *api.Problem
	failed bool              // an error page is being shown
	names  map[string]string // by actor
}

func (s *shell) visit(call *api.Call) *Visit {
	if v, made := call.Get(visitKey).(*Visit); made {
		return v
	}
	header := call.Response().Header()
	header.Set("Content-Security-Policy", policy)
	header.Set("Referrer-Policy", "same-origin")
	header.Set("X-Frame-Options", "DENY")
	header.Set("Cross-Origin-Opener-Policy", "same-origin")
	header.Set("X-Robots-Tag", "noindex")
	v := &Visit{Call: call, shell: s, Lang: language.English, form: call.Request().URL.Query()}
	call.Set(visitKey, v)
	return v
}

func (v *Visit) resume(ctx context.Context) (signedIn bool, err error) {
	token := v.cookie(sessionCookie)
	if token == "" {
		return false, nil
	}
	session, found, err := operator.Resume(ctx, v.shell.Store, token)
	if found {
		v.Me, v.Organisation, v.Caller = session, session.Organisation, api.Caller{Tenant: session.Tenant, Operator: session.ID}
	}
	return found, err
}

func (v *Visit) askToSignIn() error {
	switch request := v.Request(); {
	case request.Method != http.MethodGet:
		return v.Go(SignInPath + "?after=expiry")
	case request.URL.Path == Home:
		return v.Go(SignInPath)
	default:
		return v.Go(SignInPath + "?next=" + url.QueryEscape(request.URL.RequestURI()))
	}
}

// csrf can be worked out only from the session's token, which no script can read.
func (v *Visit) csrf() string {
	if v.Me.Token == "" {
		return ""
	}
	digest := sha256.Sum256([]byte("csrf " + v.Me.Token))
	return hex.EncodeToString(digest[:])
}

var (
	errForged   = api.Errorf(http.StatusForbidden, "forged", "this form came from another site or an earlier sign-in; open the page again, and repeat it")
	errTooLarge = api.Errorf(http.StatusRequestEntityTooLarge, "too_large", "what was sent is too large for this form")
)

// receive reads a form, and checks that the operator meant to send it.
func (v *Visit) receive(page Page) error {
	request, limit := v.Request(), cmp.Or(page.MaxBytes, defaultMaxBytes)
	if v.shell.origins.Check(request) != nil {
		return errForged
	}
	request.Body = http.MaxBytesReader(v.Response().Writer, request.Body, limit)
	err := request.ParseForm()
	if err == nil {
		err = request.ParseMultipartForm(limit) // as large as the body may be, so nothing goes to disk
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return errTooLarge
	}
	if err != nil && !errors.Is(err, http.ErrNotMultipart) {
		return api.Invalid("the form did not arrive whole")
	}
	if page.Need != Public && subtle.ConstantTimeCompare([]byte(request.PostForm.Get(tokenField)), []byte(v.csrf())) != 1 {
		return errForged
	}
	for _, values := range request.PostForm {
		for _, value := range values {
			if !utf8.ValidString(value) || strings.Contains(value, "\x00") {
				return api.Invalid("the form holds something that is not text")
			}
		}
	}
	v.form = request.PostForm
	return nil
}

// Can reports whether the operator has a permission.
func (v *Visit) Can(need operator.Permission) bool { return v.Me.Role.Can(need) }

// Value is a field of the form, or for GET of the query. It is trimmed, and its lines end in \n.
func (v *Visit) Value(name string) string {
	text := strings.ReplaceAll(strings.ToValidUTF8(v.form.Get(name), "\ufffd"), "\x00", "\ufffd")
	return strings.TrimSpace(strings.ReplaceAll(text, "\r\n", "\n"))
}

// Values is every value of a field, such as a group of checkboxes, as it was sent.
func (v *Visit) Values(name string) []string { return v.form[name] }

// Checked reports whether a checkbox was ticked.
func (v *Visit) Checked(name string) bool { return v.Value(name) != "" }

// Number reads a whole number.
func (v *Visit) Number(name string, least, most int) (int, error) {
	n, err := strconv.Atoi(v.Value(name))
	if err != nil || n < least || n > most {
		return 0, api.Invalid("give a whole number from %d to %d", least, most).At(name)
	}
	return n, nil
}

// Time reads an input of type date or datetime-local as IST. An empty one gives the zero time.
func (v *Visit) Time(name string) (time.Time, error) {
	if v.Value(name) == "" {
		return time.Time{}, nil
	}
	for _, layout := range []string{localForm, localForm + ":05", time.DateOnly} {
		if t, err := time.ParseInLocation(layout, strings.Replace(v.Value(name), " ", "T", 1), retention.India); err == nil {
			return t, nil
		}
	}
	return time.Time{}, api.Invalid("give a date such as 2027-05-13, or a time such as 2027-05-13 14:30").At(name)
}

// File opens an uploaded file, which is in memory and need not be closed.
func (v *Visit) File(name string) (content multipart.File, filename string, err error) {
	content, header, err := v.Request().FormFile(name)
	if err != nil {
		return nil, "", api.Invalid("choose a file").At(name)
	}
	return content, strings.ToValidUTF8(header.Filename, "\ufffd"), nil
}

// At puts an error beside a field, if it is a problem with what was sent.
func At(field string, err error) error {
	if problem, ok := errors.AsType[*api.Problem](err); ok && problem.Status == http.StatusBadRequest {
		return problem.At(field)
	}
	return err
}

// Fault is the problem that Page.Again is showing, or nil.
func (v *Visit) Fault() *api.Problem { return v.fault }

// Go sends the browser to a path.
func (v *Visit) Go(path string) error { return v.Redirect(http.StatusSeeOther, path) }

// URL makes a path absolute, for a link that is to be copied.
func (v *Visit) URL(path string) string {
	scheme := "http://"
	if v.secure() {
		scheme = "https://"
	}
	return cmp.Or(v.shell.PublicURL, scheme+v.Request().Host) + path
}

// Download records in the ledger that the operator took a file, and sets the headers that make a browser save it. The
// caller then writes the content. event gives the Code and the id of what is taken.
func (v *Visit) Download(ctx context.Context, filename string, event ledger.Event) error {
	event.Type, event.Actor = ledger.OperatorDownloaded, v.Actor()
	err := v.shell.Store.Update(ctx, v.Tenant, func(tx *chain.Tx) error {
		tx.Append(event)
		return nil
	})
	if err == nil {
		v.Response().Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": filename}))
	}
	return err
}

// Who names one of the ledger's actors, or the operator with that id.
func (v *Visit) Who(ctx context.Context, actor string) (string, error) {
	if v.names == nil {
		names := map[string]string{"": "A worker", chain.Admin: "Command line", chain.System: "Vilop", "public": "The requester"}
		operators, err := operator.List(ctx, v.shell.Store, v.Tenant)
		if err != nil {
			return "", err
		}
		for _, o := range operators {
			names[o.Actor()], names[o.ID.String()] = o.Name, o.Name
		}
		v.names = names
	}
	name, known := v.names[actor]
	if known {
		return name, nil
	}
	switch kind, id, _ := strings.Cut(actor, ":"); kind {
	case "key":
		err := v.shell.Store.Pool.QueryRow(ctx, `
			SELECT 'API key ' || coalesce((SELECT name FROM control.credentials WHERE tenant_id = $1 AND id::text = $2), $2)`, v.Tenant, id).Scan(&name)
		v.names[actor] = name
		return name, err
	case "integration":
		return "An integration", nil
	}
	return actor, nil
}
