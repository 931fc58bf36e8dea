package keytest

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/nsmithuk/local-kms/src/config"
	"github.com/nsmithuk/local-kms/src/data"
	"github.com/nsmithuk/local-kms/src/handler"
	"github.com/sirupsen/logrus"
	"go.uber.org/goleak"
)

// KMS is local-kms behind a test server.
type KMS struct {
	Server

	t        testing.TB
	database *data.Database
	logger   *logrus.Logger
}

// useDummyAWS lasts for the life of the process, because t.Setenv would rule out parallel tests.
var useDummyAWS = sync.OnceFunc(func() {
	config.AWSRegion, config.AWSAccountId = "ap-south-1", "111122223333"
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "AWS_") {
			os.Unsetenv(name)
		}
	}
	os.Setenv("AWS_ACCESS_KEY_ID", "dummy")
	os.Setenv("AWS_SECRET_ACCESS_KEY", "dummy")
	os.Setenv("AWS_EC2_METADATA_DISABLED", "true")
	os.Setenv("AWS_CONFIG_FILE", os.DevNull)
	os.Setenv("AWS_SHARED_CREDENTIALS_FILE", os.DevNull)
	os.Setenv("AWS_MAX_ATTEMPTS", "1") // one operation is one call, and an outage shows at once
})

// NewKMS starts a KMS without keys. It may be used in parallel tests. The first call replaces the process's
// AWS_ variables for good.
func NewKMS(t testing.TB) *KMS {
	useDummyAWS()
	k := &KMS{t: t, database: data.NewDatabase(t.TempDir()), logger: logrus.New()}
	k.logger.SetOutput(io.Discard)
	t.Cleanup(k.database.Close)
	k.start(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answer := handler.New400ExceptionResponse("UnrecognizedClientException", "the request is not signed for this region")
		if signature := r.Header.Get("Authorization"); strings.Contains(signature, "Credential=dummy/") && strings.Contains(signature, "/ap-south-1/kms/") {
			answer = k.dispatch(strings.TrimPrefix(r.Header.Get("X-Amz-Target"), "TrentService."), r)
		}
		w.Header().Set("Content-Type", "application/x-amz-json-1.1")
		w.WriteHeader(answer.Code)
		_, _ = io.WriteString(w, answer.Body)
	}), httptest.NewServer)
	return k
}

// dispatch stands in for local-kms's router, whose logger cannot be silenced.
func (k *KMS) dispatch(operation string, r *http.Request) handler.Response {
	h := handler.NewRequestHandler(r, k.logger, k.database)
	run, ok := map[string]func() handler.Response{
		"Encrypt": h.Encrypt, "Decrypt": h.Decrypt, "CreateKey": h.CreateKey, "CreateAlias": h.CreateAlias, "DisableKey": h.DisableKey, "EnableKey": h.EnableKey,
	}[operation]
	if !ok {
		return handler.New400ExceptionResponse("UnknownOperationException", "")
	}
	return run()
}

// administer goes past the server, so it is not counted and meets no fault.
func (k *KMS) administer(operation string, input object) []byte {
	k.t.Helper()
	body, err := json.Marshal(input)
	if err != nil {
		k.t.Fatal(err)
	}
	answer := k.dispatch(operation, httptest.NewRequest(http.MethodPost, "/", bytes.NewReader(body)))
	if answer.Code != http.StatusOK {
		k.t.Fatalf("%s: %s", operation, answer.Body)
	}
	return []byte(answer.Body)
}

// NewKey makes a symmetric key and returns its reference.
func (k *KMS) NewKey() string {
	k.t.Helper()
	var created struct{ KeyMetadata struct{ Arn string } }
	if err := json.Unmarshal(k.administer("CreateKey", object{}), &created); err != nil {
		k.t.Fatal(err)
	}
	return "aws-kms:" + created.KeyMetadata.Arn + "?endpoint=" + k.URL
}

// Alias gives the key a second name, and returns a reference that uses it.
func (k *KMS) Alias(reference, name string) string {
	k.administer("CreateAlias", object{"AliasName": "alias/" + name, "TargetKeyId": KeyARN(reference)})
	return "aws-kms:alias/" + name + "?endpoint=" + k.URL + "&region=ap-south-1"
}

// Disable makes KMS refuse the key until Enable.
func (k *KMS) Disable(reference string) {
	k.administer("DisableKey", object{"KeyId": KeyARN(reference)})
}

// Enable undoes Disable.
func (k *KMS) Enable(reference string) { k.administer("EnableKey", object{"KeyId": KeyARN(reference)}) }

// Throttle answers as KMS does over its quota, until Up.
func (k *KMS) Throttle() {
	k.Answer(http.StatusBadRequest, `{"__type":"ThrottlingException","message":"Rate exceeded"}`)
}

// KeyARN returns the ARN in a reference that NewKey made.
func KeyARN(reference string) string {
	arn, _, _ := strings.Cut(strings.TrimPrefix(reference, "aws-kms:"), "?")
	return arn
}

// IgnoreLeaks tells goleak about the goroutine that local-kms's database leaves for a second after it is closed.
func IgnoreLeaks() goleak.Option {
	return goleak.IgnoreAnyFunction("github.com/syndtr/goleveldb/leveldb.(*DB).mpoolDrain")
}
