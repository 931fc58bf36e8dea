package audit

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/internal/retention"
	"github.com/vilop/vilop/ledger"
)

var (
	now    = time.Date(2027, 5, 13, 12, 0, 0, 0, time.UTC)
	router = echo.New()
)

func read(body []byte) (Batch, error) {
	request := httptest.NewRequest(http.MethodPost, "/v1/events", bytes.NewReader(body))
	batch, err := parse(&api.Call{Context: router.NewContext(request, httptest.NewRecorder())})
	if err == nil {
		err = batch.normalize(now)
	}
	return batch, err
}

const (
	common = `"id":"e1","subject_id":42,"occurred_at":"2027-05-13T10:00:00+05:30"`
	access = common + `,"type":"data.accessed"`
	grant  = common + `,"type":"consent.granted","purpose":"marketing"`
)

var refusals = map[string]string{
	``:                                                                      "id is required",
	`[{` + access + `}]`:                                                    "the body must be a JSON object",
	`{"events":[]}`:                                                         "events must hold from 1 to 1000",
	`{"events":{}}`:                                                         "events must be an array",
	`{"events":[{` + access + `},null]}`:                                    "events/1/id is required",
	`{"events":[{` + access + `},"SECRET"]}`:                                "events/1 must be a JSON object",
	`{"events":[{` + access + `}`:                                           "not valid JSON",
	`{"events":[{"subject_id":1.5}]}`:                                       "events/0/subject_id has a fraction",
	`{"events":[{"occurred_at":"SECRET"}]}`:                                 "events/0/occurred_at must be an RFC 3339 time",
	`{"events":[{"ip":"SECRET"}]}`:                                          "events/0/ip is not known",
	`{"events":[{` + access + `}],"id":"x"}`:                                "either",
	`{` + common + `,"type":"SECRET"}`:                                      "type must be",
	`{"id":1,"type":"data.accessed"}`:                                       "subject_id is required",
	`{` + common + `,"type":"data.shared"}`:                                 "processor is required",
	`{` + common + `,"type":"consent.granted"}`:                             "purpose is required",
	`{` + grant + `}`:                                                       "notice_language is required",
	`{` + grant + `,"notice_language":"SECRET language"}`:                   "language tag",
	`{` + access + `,"notice_version":"SECRET"}`:                            "belong to consent events",
	`{` + access + `,"processor":"SECRET"}`:                                 "processor belongs",
	`{` + access + `,"source_ip":"SECRET"}`:                                 "source_ip must be",
	`{` + access + `,"scope":"SECRET"}`:                                     "scope must be an array",
	`{` + access + `,"scope":["a"," "]}`:                                    "scope/1 is blank",
	`{` + access + `,"channel":"SECRET\u0000"}`:                             "channel holds a control character",
	`{` + access + `,"metadata":{"SECRET@x.in":"1"}}`:                       "metadata has a name",
	`{` + access + `,"metadata":{"SECRET@x.in":1}}`:                         "must be a string",
	`{` + access + `,"user_agent":"` + strings.Repeat("SECRET", 200) + `"}`: "user_agent is longer than 1024 bytes",
	`{"id":1,"type":"data.accessed","subject_id":1}`:                        "occurred_at is required",
	`{"id":1,"type":"data.accessed","subject_id":1,"occurred_at":"1970-01-01T00:00:00Z"}`:  "before 1990",
	`{"id":1,"type":"data.accessed","subject_id":1,"occurred_at":"2027-05-13T12:05:01Z"}`:  "in the future",
	`{"events":[` + strings.Repeat("{},", MaxBatch) + `{}]}`:                               "events is too long: a batch holds at most 1000",
	`{` + access + `,"scope":[` + numbered(`"%d`+strings.Repeat("x", 250)+`"`, 100) + `]}`: "larger than 16 KiB",
	`{` + access + `,"scope":[` + numbered(`"%d"`, 101) + `]}`:                             "more than 100 items",
	`{` + access + `,"metadata":{` + numbered(`"k%d":""`, 21) + `}}`:                       "more than 20 members",
}

func numbered(format string, n int) string {
	items := make([]string, n)
	for i := range items {
		items[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(items, ",")
}

func TestARefusalNamesTheFieldAndNotItsValue(t *testing.T) {
	for body, want := range refusals {
		if _, err := read([]byte(body)); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "SECRET") {
			t.Errorf("%.120s: %v, want %q", body, err, want)
		}
	}
}

// The vector is the one in docs/audit-trail.md.
func TestEverySpellingGivesTheDocumentedDetails(t *testing.T) {
	const want = `{"id":"e1","notice_language":"hi-IN","occurred_at":"2027-05-13T04:30:00Z","purpose":"marketing","salt":"AAAAAAAAAAAAAAAAAAAAAAAAAA",` +
		`"scope":["email","sms"],"source_ip":"203.0.113.7","subject_id":"42","type":"consent.granted"}`
	for _, body := range []string{
		`{` + grant + `,"notice_language":"hi-IN","scope":["email","sms"],"source_ip":"203.0.113.7"}`,
		`{"events":[{` + grant + `,"notice_language":"HI_in","scope":["sms ","email","sms"],"source_ip":"::ffff:203.0.113.7","channel":"","metadata":{}}]}`,
	} {
		batch, err := read([]byte(body))
		if err != nil {
			t.Fatal(err)
		}
		plain, digest, err := batch.Events[0].salted(strings.Repeat("A", 26))
		if err != nil || string(plain) != want || digest.String() != "4265dcc9dd298ab79ab5ba5b1d79b1eef6e8c5c336d9f007e77ccb64af4f96ae" {
			t.Errorf("%s gave %s, %s, %v", body, plain, digest, err)
		}
	}
}

func TestAccentsHaveOneSpelling(t *testing.T) {
	batch, err := read([]byte(`{` + access + `,"purpose":"cafe\u0301"}`))
	if err != nil || batch.Events[0].Purpose != "caf\u00e9" {
		t.Errorf("read %+v, %v", batch.Events, err)
	}
}

// FuzzParse holds that a body is refused with a 4xx, or gives events whose stored form reads back as the same event.
func FuzzParse(f *testing.F) {
	for body := range refusals {
		if len(body) < 500 {
			f.Add([]byte(body))
		}
	}
	f.Add([]byte(`{"events":[{` + grant + `,"notice_language":"ta-IN","scope":["b","a"],"source_ip":"::1","metadata":{"a":"\n"}}],"backfill":true}`))
	f.Fuzz(func(t *testing.T, body []byte) {
		batch, err := read(body)
		if err != nil {
			if problem, ok := errors.AsType[*api.Problem](err); !ok || problem.Status/100 != 4 {
				t.Fatalf("not a refusal: %v", err)
			}
			return
		}
		for _, event := range batch.Events {
			plain, digest, err := event.salted("")
			if err != nil {
				t.Fatal(err)
			}
			again, err := read(bytes.Replace(plain, []byte(`,"salt":""`), nil, 1))
			if _, ambiguous := event.Metadata["salt"]; ambiguous {
				continue
			}
			if err != nil {
				t.Fatalf("%s: %v", plain, err)
			}
			if second, same, _ := again.Events[0].salted(""); same != digest {
				t.Fatalf("%s became %s", plain, second)
			}
		}
	})
}

// decisions reads a story such as "+a,b -a! -*": grants and withdrawals of some items or of the whole purpose, a minute
// apart. A star marks a fresh event, "!" one that has opened an erasure, and "=" one at the same instant as the last.
func decisions(story string) (all []decision) {
	at := now
	for i, word := range strings.Fields(story) {
		if !strings.Contains(word, "=") {
			at = at.Add(time.Minute)
		}
		e := &Event{Type: ledger.ConsentGranted, Purpose: "p", OccurredAt: at, Scope: strings.FieldsFunc(word, func(r rune) bool { return strings.ContainsRune("+-,*!=", r) })}
		if word[0] == '-' {
			e.Type = ledger.ConsentWithdrawn
		}
		all = append(all, decision{Event: e, seq: int64(i + 1), fresh: strings.Contains(word, "*"), opened: strings.Contains(word, "!")})
	}
	rand.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all
}

func TestConsentsDoNotDependOnTheOrderOfArrival(t *testing.T) {
	for story, want := range map[string]string{
		"+ -": ":withdrawn", "- +": ":granted", "- +=": ":withdrawn", "+a,b -": ":withdrawn", "+a +b -A": "A:withdrawn b:granted",
		"+ -a": ":granted a:withdrawn", "+ -a +": ":granted", "+a - +b": ":withdrawn b:granted", "- +a=": ":withdrawn",
	} {
		for range 20 {
			all := consents{}
			for _, d := range decisions(story) {
				all.add(d.seq, d.Event)
			}
			var got []string
			for _, c := range all.current() {
				got = append(got, c.Scope+":"+c.Status)
			}
			if strings.Join(got, " ") != want {
				t.Fatalf("%s leaves %v, want %s", story, got, want)
			}
		}
	}
}

func TestOnlyAFinalWithdrawalOpensAnErasure(t *testing.T) {
	for story, want := range map[string]int64{
		"-*": 1, "+ -*": 2, "+a,b -*": 2, "+a,b -a -B*": 3, "+a,b -a* -b": 2, "+ -! + -*": 4, "- -*": 2, "+ -*=": 2,
		"-* +": 0, "-* +a": 0, "+ -! -*": 0, "+ -* -!": 0, "-a*": 0, "+a,b -a*": 0, "+ -a*": 0, "-* + -": 0,
	} {
		if seq, found := finalWithdrawal(decisions(story)); found != (want > 0) || found && seq != want {
			t.Errorf("%s: event %d, %v; want %d", story, seq, found, want)
		}
	}
}

func TestAPeriodNeverEndsEarlyNorMuchLate(t *testing.T) {
	for _, period := range []retention.Period{{Count: 1, Unit: "y"}, {Count: 1, Unit: "mo"}, {Count: 18, Unit: "mo"}, {Count: 400, Unit: "d"}} {
		for at := now; at.Year() < 2030; at = at.Add(7 * time.Hour) {
			if end := period.After(before(period, at)); end.After(at) || at.Sub(end) > 3*24*time.Hour {
				t.Fatalf("%s before %s ends at %s", period, at, end)
			}
		}
	}
}
