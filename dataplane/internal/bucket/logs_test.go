package bucket

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/vilop/vilop/dataplane/internal/bucket/s3test"
	"github.com/vilop/vilop/dataplane/internal/jsonl"
	"github.com/vilop/vilop/dataplane/internal/outside"
	"github.com/vilop/vilop/internal/jsonpath"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/wire"
)

func records(users string) (text string) {
	for user := range strings.FieldsSeq(users) {
		text += `{"user":` + user + "}\n"
	}
	return text
}

func zipped(members ...string) string {
	var out bytes.Buffer
	for _, member := range members {
		w := gzip.NewWriter(&out)
		io.WriteString(w, member) //nolint:errcheck // a buffer
		w.Close()
	}
	return out.String()
}

func rewrite(t *testing.T, server *s3test.Server, users ...string) (parts []*outside.Part) {
	field := jsonl.Field{Path: jsonpath.Path{{Key: "user"}}, Owners: map[string][]int{}}
	for i, user := range users {
		field.Owners[user], parts = []int{i}, append(parts, new(outside.Part))
	}
	if err := open(t, server).RewriteLogs(t.Context(), manifest.S3Logs{Prefix: "logs/"}, jsonl.Finder{field}, parts); err != nil {
		t.Error(err)
	}
	return parts
}

// holds checks each version of a key, oldest first.
func holds(t *testing.T, server *s3test.Server, key string, want ...string) {
	t.Helper()
	var got []string
	for _, v := range server.Versions(key) {
		text := string(v.Body)
		if r, err := gzip.NewReader(bytes.NewReader(v.Body)); err == nil {
			plain, err := io.ReadAll(r)
			text = fmt.Sprint("gzip ", err, " ", string(plain))
		}
		got = append(got, text)
	}
	if strings.Join(got, "|") != strings.Join(want, "|") || len(got) != len(want) {
		t.Errorf("%s has %.200q, want %.200q", key, got, want)
	}
}

var settings = http.Header{
	"Content-Type": {"application/x-ndjson"}, "Content-Encoding": {"gzip"}, "Cache-Control": {"no-store"}, "X-Amz-Meta-Host": {"web-1"},
	"X-Amz-Server-Side-Encryption": {"aws:kms"}, "X-Amz-Server-Side-Encryption-Aws-Kms-Key-Id": {"key-1"},
	"X-Amz-Server-Side-Encryption-Bucket-Key-Enabled": {"true"}, "X-Amz-Storage-Class": {"STANDARD_IA"}, "X-Amz-Tagging": {"keep=180%20days"},
	"X-Amz-Object-Lock-Mode": {"GOVERNANCE"}, "X-Amz-Object-Lock-Retain-Until-Date": {"2099-01-02T00:00:00Z"}, "Expires": {"Fri, 02 Jan 2099 00:00:00 GMT"},
}

func keepsSettings(t *testing.T, server *s3test.Server, key string) {
	t.Helper()
	if got := server.Versions(key)[0].Header; fmt.Sprint(got) != fmt.Sprint(settings) {
		t.Errorf("%s has the settings\n%v, want\n%v", key, got, settings)
	}
}

func TestOnePassCleansEveryVersionForABatch(t *testing.T) {
	server := s3test.New(t, s3test.Options{})
	server.Put(records("3"), "logs/clean", "logs/old")
	server.Put(records("1 3"), "logs/old", "logs/hidden", "logs2/a")
	server.Put(records("4"), "logs/old")
	server.Add("logs/hidden", s3test.Version{Marker: true})
	server.Put(records("2"), "logs/only")
	server.Put(records("1")+`{"user":2,"cu`+"\n"+records("3 1"), "logs/plain")
	server.Add("logs/zipped", s3test.Version{Body: []byte(zipped(records("3 1")+`{"us`, `er":2}`+"\n"+records("4"))), Header: settings})
	parts := rewrite(t, server, "1", "2", "5")
	ended(t, parts[0], wire.StepResult{Deleted: 3, Versions: 4}, "")
	ended(t, parts[1], wire.StepResult{Deleted: 2, Versions: 2, Unclear: 1}, "")
	ended(t, parts[2], wire.StepResult{}, "")
	holds(t, server, "logs/clean", records("3"))
	holds(t, server, "logs/old", records("3"), records("4"))
	holds(t, server, "logs/hidden", "")
	holds(t, server, "logs/only", "")
	holds(t, server, "logs/plain", `{"user":2,"cu`+"\n"+records("3"))
	holds(t, server, "logs/zipped", "gzip <nil> "+records("3 4"))
	holds(t, server, "logs2/a", records("1 3"))
	keepsSettings(t, server, "logs/zipped")
	// Eight versions once, three again to rewrite them, and two that are not empty to read them back.
	if got := server.Calls("GetObject"); got != 13 {
		t.Errorf("%d reads", got)
	}
}

func TestAConcurrentWriterLosesNothing(t *testing.T) {
	filler := strings.Repeat(`{"user":3,"pad":"`+strings.Repeat("x", 1<<20)+"\"}\n", 9)
	for operation, others := range map[string]string{"PutObject": records("3"), "CompleteMultipartUpload": filler} {
		server := s3test.New(t, s3test.Options{})
		appended := sync.OnceFunc(func() {
			server.Add("logs/a", s3test.Version{Body: []byte(records("1") + others + records("4 1")), Header: settings})
		})
		server.Set(s3test.Options{Unversioned: operation == "PutObject", Before: func(now, key string) {
			if now == operation && key == "logs/a" {
				appended()
			}
		}})
		server.Put(records("1")+others, "logs/a")
		if part := rewrite(t, server, "1")[0]; part.Err() != nil || part.Result.Deleted != 2 {
			t.Errorf("%s: %+v, %v", operation, part.Result, part.Err())
		}
		holds(t, server, "logs/a", others+records("4"))
		keepsSettings(t, server, "logs/a")
		left(t, server, "logs/a")
	}
}

func TestTwoWorkersEachRemoveTheirOwnSubject(t *testing.T) {
	server := s3test.New(t, s3test.Options{})
	server.Put(records("1 2 3"), "logs/a")
	var both, workers sync.WaitGroup
	both.Add(2)
	arrivals := make(chan struct{}, 2)
	server.Set(s3test.Options{Before: func(operation, key string) {
		if operation == "PutObject" && key == "logs/a" {
			select {
			case arrivals <- struct{}{}: // neither writes until both have read
				both.Done()
				both.Wait()
			default:
			}
		}
	}})
	for _, user := range []string{"1", "2"} {
		workers.Go(func() {
			if part := rewrite(t, server, user)[0]; part.Err() != nil || part.Result.Deleted != 1 {
				t.Errorf("%+v, %v", part.Result, part.Err())
			}
		})
	}
	workers.Wait()
	holds(t, server, "logs/a", records("3"))
}

func TestALockedLogIsRetained(t *testing.T) {
	server := s3test.New(t, s3test.Options{})
	until := time.Date(2099, 1, 2, 0, 0, 0, 0, time.UTC)
	server.Add("logs/a", s3test.Version{Body: []byte(records("1 3")), LockedUntil: until})
	parts := rewrite(t, server, "1", "2")
	ended(t, parts[0], wire.StepResult{Deleted: 1, Retained: 1, RetainedUntil: until}, "")
	ended(t, parts[1], wire.StepResult{}, "")
	holds(t, server, "logs/a", records("1 3"), records("3"))
}

func TestALogThatCannotBeCleanedIsLeftAsItIs(t *testing.T) {
	whole := zipped(records("1 3"))
	for failure, c := range map[string]struct {
		body    string
		options s3test.Options
	}{
		"damaged gzip":       {body: whole[:len(whole)-3]},
		"neither UTF-8":      {body: zipped(whole)},
		"ignores If-Match":   {whole, s3test.Options{IgnoresIfMatch: true}},
		"needs s3:PutObject": {whole, s3test.Options{Denied: []string{"PutObject"}}},
		"needs s3:GetObject": {whole, s3test.Options{Denied: []string{"GetObjectTagging"}}},
	} {
		server := s3test.New(t, c.options)
		server.Put(c.body, "logs/meera")
		ended(t, rewrite(t, server, "1")[0], wire.StepResult{}, failure)
		if _, err := open(t, server).TestLogs(t.Context(), manifest.S3Logs{Prefix: "logs/"}); c.body == whole && !strings.Contains(fmt.Sprint(err), failure) {
			t.Errorf("the test gave %v, want %s", err, failure)
		}
		if versions := server.Versions("logs/meera"); len(versions) != 1 || string(versions[0].Body) != c.body || server.Left() != "logs/meera" {
			t.Errorf("%s: left %s", failure, server.Left())
		}
	}
}

func TestALogInAnotherFormatIsNoSuccess(t *testing.T) {
	for _, body := range []string{
		`{"user":3}{"user":1}`, // Firehose without a delimiter
		"2027-01-02T03:04:05Z " + records("1") + "2027-01-02T03:04:06Z " + records("3"),
		"[\n  {\n    \"user\": 1\n  }\n]\n",
	} {
		server := s3test.New(t, s3test.Options{})
		server.Put(body, "logs/a")
		parts := rewrite(t, server, "1", "2")
		ended(t, parts[0], wire.StepResult{Unclear: 1}, "mostly not JSON Lines")
		ended(t, parts[1], wire.StepResult{}, "")
		holds(t, server, "logs/a", body)
	}
	// Nothing shows that these name her.
	for _, body := range []string{"user,path\n" + strings.Repeat("1,/orders\n", 10_000), "[" + strings.Repeat(`{"user":3},`, 30_000) + `{"user":1}]`} {
		server := s3test.New(t, s3test.Options{})
		server.Put(body, "logs/a")
		ended(t, rewrite(t, server, "1")[0], wire.StepResult{}, "no line of it is one JSON object")
	}
}

func TestWrappedRecordsAreNoSuccess(t *testing.T) {
	for _, body := range []string{
		`{"Records":[` + strings.Repeat(`{"user":3},`, 30_000) + `{"user":1}]}`,
		`{"log":"{\"user\":1}\n"}` + strings.Repeat("\n"+`{"log":"started\n"}`, 5),
	} {
		server := s3test.New(t, s3test.Options{})
		server.Put(body, "logs/a")
		parts := rewrite(t, server, "1", "2")
		ended(t, parts[0], wire.StepResult{Unclear: 1}, "wrapped in other JSON")
		ended(t, parts[1], wire.StepResult{}, "")
		holds(t, server, "logs/a", body)
	}
}

func TestAPrefixWithoutLogsIsNoSuccess(t *testing.T) {
	server := s3test.New(t, s3test.Options{})
	server.Put(records("1"), "logs/a")
	err := open(t, server).RewriteLogs(t.Context(), manifest.S3Logs{Prefix: "log/"}, nil, []*outside.Part{{}})
	if !strings.Contains(fmt.Sprint(err), "has no log under the `prefix`") {
		t.Errorf("got %v", err)
	}
}
