package keysource

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/service/kms"
	"go.uber.org/goleak"

	"github.com/vilop/vilop/internal/keysource/keytest"
)

var secret = []byte("a secret to keep")

func TestMain(m *testing.M) { goleak.VerifyTestMain(m, keytest.IgnoreLeaks()) }

// service has two different keys.
type service struct {
	server     *keytest.Server
	key, other string
}

func startServices(t *testing.T) map[string]service {
	aws, gcp, vault := keytest.NewKMS(t), keytest.NewSecretManager(t), keytest.NewVault(t)
	return map[string]service{
		"KMS":         {&aws.Server, aws.NewKey(), aws.NewKey()},
		"KMS wrapped": {&aws.Server, wrapKey(t, aws.NewKey(), decodeText(Generate())), wrapKey(t, aws.NewKey(), decodeText(Generate()))},
		"GCP":         {&gcp.Server, gcp.Add(Generate()), gcp.Add(Generate())},
		"KV":          {&vault.Server, vault.Put("vilop/master", Generate()), vault.Put("vilop/master", Generate())},
		"transit":     {&vault.Server, vault.Rotate("one"), vault.Rotate("two")},
	}
}

func wrapKey(t *testing.T, reference string, key []byte) string {
	t.Helper()
	wrapped, err := WrapKey(t.Context(), reference, key)
	if err != nil {
		t.Fatal(err)
	}
	return wrapped
}

func newWrapper(t *testing.T, reference string) Wrapper {
	t.Helper()
	w, err := NewWrapper(t.Context(), reference)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func wrap(t *testing.T, reference string) []byte {
	t.Helper()
	wrapped, err := newWrapper(t, reference).Wrap(t.Context(), secret, "test")
	if err != nil || bytes.Contains(wrapped, secret) {
		t.Fatalf("Wrap = %q, %v", wrapped, err)
	}
	return wrapped
}

func wantOpens(t *testing.T, reference string, wrapped []byte) {
	t.Helper()
	if got, err := newWrapper(t, reference).Unwrap(t.Context(), wrapped, "test"); err != nil || !bytes.Equal(got, secret) {
		t.Errorf("%s: Unwrap = %q, %v", Describe(reference), got, err)
	}
}

// wantError checks that err is of the class, or of neither when that is nil, and holds the words.
func wantError(t *testing.T, err, class error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) ||
		errors.Is(err, ErrWrongKey) != errors.Is(class, ErrWrongKey) || errors.Is(err, ErrUnavailable) != errors.Is(class, ErrUnavailable) {
		t.Errorf("want (%v) with %q, got %v", class, words, err)
	}
}

func TestOnlyTheRightKeyAndPurposeUnwrap(t *testing.T) {
	services := startServices(t)
	services["file"] = service{key: inFile(t, Generate()), other: inFile(t, Generate())}
	for name, s := range services {
		t.Run(name, func(t *testing.T) {
			wrapped := wrap(t, s.key)
			wantOpens(t, s.key, wrapped)
			w := newWrapper(t, s.key)
			_, err := w.Unwrap(t.Context(), wrapped, "Test")
			wantError(t, err, ErrWrongKey, "")
			for _, another := range services {
				_, err := newWrapper(t, another.other).Unwrap(t.Context(), wrapped, "test")
				wantError(t, err, ErrWrongKey, "")
			}
			wrapped[len(wrapped)-8] ^= 0x80
			_, err = w.Unwrap(t.Context(), wrapped, "test")
			wantError(t, err, ErrWrongKey, "")

			if _, err := w.Wrap(t.Context(), make([]byte, 1024), "test"); err != nil {
				t.Error(err)
			}
			_, err = w.Wrap(t.Context(), make([]byte, 1025), "test")
			wantError(t, err, nil, "1 to 1024 bytes")
			_, err = w.Wrap(t.Context(), secret, "")
			wantError(t, err, nil, "needs a purpose")
		})
	}
}

func TestAFaultIsNeverTakenForAWrongKey(t *testing.T) {
	elsewhere := keytest.NewKMS(t)
	for name, s := range startServices(t) {
		calls := s.server.Calls()
		w := newWrapper(t, s.key)
		if s.server.Calls() != calls {
			t.Errorf("%s: NewWrapper made a call", name)
		}
		wrapped := wrap(t, s.key)
		for fault, arrange := range map[string]func(){
			"down":    s.server.Down,
			"hang":    s.server.Hang,
			"400":     func() { s.server.Answer(400, "{}") },
			"403":     func() { s.server.Answer(403, "{}") },
			"429":     func() { s.server.Answer(429, "") },
			"503":     func() { s.server.Answer(503, "<html>") },
			"empty":   func() { s.server.Answer(200, "{}") },
			"garbled": func() { s.server.Answer(200, `{"data":"hunter2`) },
			"redirect": func() {
				s.server.Intercept(http.RedirectHandler(elsewhere.URL, http.StatusTemporaryRedirect).ServeHTTP)
			},
		} {
			t.Run(name+"/"+fault, func(t *testing.T) {
				arrange()
				defer s.server.Up()
				ctx := t.Context()
				if fault == "hang" {
					var cancel context.CancelFunc
					ctx, cancel = context.WithTimeout(ctx, 100*time.Millisecond)
					defer cancel()
				}
				_, err := w.Unwrap(ctx, wrapped, "test")
				wantError(t, err, ErrUnavailable, Describe(s.key)[strings.LastIndex(Describe(s.key), " "):])
				if err != nil && strings.Contains(err.Error(), "hunter2") {
					t.Errorf("the answer was quoted: %v", err)
				}
				_, err = w.Wrap(ctx, secret, "test")
				wantError(t, err, ErrUnavailable, "")
			})
		}
		if got, err := w.Unwrap(t.Context(), wrapped, "test"); err != nil || !bytes.Equal(got, secret) {
			t.Errorf("%s after the faults: %q, %v", name, got, err)
		}
	}
	if elsewhere.Calls() != 0 {
		t.Error("a redirect was followed")
	}
}

func TestAKeyCanMoveBetweenSources(t *testing.T) {
	key, vault := Generate(), keytest.NewVault(t)
	wrapped := wrap(t, inFile(t, key))
	for _, reference := range []string{
		keytest.NewSecretManager(t).Add(key + "\n"),
		vault.Put("vilop", key),
		wrapKey(t, vault.Rotate("vilop"), decodeText(key)),
		wrapKey(t, keytest.NewKMS(t).NewKey(), decodeText(key)),
	} {
		wantOpens(t, reference, wrapped)
		if got, err := Read(t.Context(), reference); err != nil || !bytes.Equal(got, decodeText(key)) {
			t.Errorf("%s: Read = %x, %v", reference, got, err)
		}
	}
}

func TestKMS(t *testing.T) {
	aws := keytest.NewKMS(t)
	reference := aws.NewKey()
	wrapped, w := wrap(t, reference), newWrapper(t, reference)
	if aws.Calls() != 1 {
		t.Errorf("Wrap made %d calls", aws.Calls())
	}
	alias := aws.Alias(reference, "vilop")
	wantOpens(t, alias, wrapped)
	_, err := newWrapper(t, strings.TrimSuffix(alias, "&region=ap-south-1")).Unwrap(t.Context(), wrapped, "test")
	wantError(t, err, nil, "no region")
	_, err = Read(t.Context(), reference)
	wantError(t, err, nil, "--wrap-with")

	aws.Disable(reference)
	_, err = w.Unwrap(t.Context(), wrapped, "test")
	wantError(t, err, ErrUnavailable, "DisabledException")
	aws.Enable(reference)
	aws.Throttle()
	_, err = w.Unwrap(t.Context(), wrapped, "test")
	wantError(t, err, ErrUnavailable, "ThrottlingException")
	for code, class := range map[string]error{"IncorrectKeyException": ErrWrongKey, "AccessDeniedException": ErrUnavailable, "InvalidKeyUsageException": nil} {
		aws.Answer(400, `{"__type":"`+code+`"}`)
		_, err = w.Unwrap(t.Context(), wrapped, "test")
		wantError(t, err, class, "")
	}
	aws.Up()
	wantOpens(t, reference, wrapped)
}

// This pins the stored formats, and the recipe in docs/keys.md.
func TestTheSDKAloneOpensWhatKMSWrapped(t *testing.T) {
	aws, key := keytest.NewKMS(t), decodeText(Generate())
	reference := aws.NewKey()
	_, encoded, _ := strings.Cut(wrapKey(t, reference, key), "#")
	inReference, _ := base64.StdEncoding.DecodeString(encoded)
	stored, ok := bytes.CutPrefix(wrap(t, reference), []byte{1, 2})
	if !ok {
		t.Fatalf("the header is %v", stored[:2])
	}
	client := kms.New(kms.Options{Region: "ap-south-1", BaseEndpoint: &aws.URL, Credentials: credentials.NewStaticCredentialsProvider("dummy", "dummy", "")})
	for purpose, pair := range map[string][2][]byte{"key": {inReference, key}, "test": {stored, secret}} {
		out, err := client.Decrypt(t.Context(), &kms.DecryptInput{CiphertextBlob: pair[0], EncryptionContext: map[string]string{"vilop-purpose": purpose}})
		if err != nil || !bytes.Equal(out.Plaintext, pair[1]) {
			t.Errorf("%s: Decrypt = %v, %v", purpose, out, err)
		}
	}
}

func TestSecretManager(t *testing.T) {
	gcp := keytest.NewSecretManager(t)
	reference := gcp.Add(Generate())
	_, err := Read(t.Context(), strings.Replace(reference, "versions/1", "versions/2", 1))
	wantError(t, err, ErrUnavailable, "HTTP 404: version not found")

	// RFC 3720 gives 0x46dd794e as the CRC32C of the bytes 0 to 31.
	const payload = `{"payload":{"data":"AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8=","dataCrc32c":"1188919630"}}`
	gcp.Answer(200, payload)
	if key, err := Read(t.Context(), reference); err != nil || key[31] != 31 {
		t.Errorf("Read = %x, %v", key, err)
	}
	gcp.Answer(200, strings.Replace(payload, "AAEC", "AAED", 1))
	_, err = Read(t.Context(), reference)
	wantError(t, err, ErrUnavailable, "CRC32C")
	gcp.Up()

	gcp.Tokens.Answer(400, `{"error":"invalid_grant"}`)
	_, err = Read(t.Context(), reference)
	wantError(t, err, ErrUnavailable, "invalid_grant")
	t.Setenv("GOOGLE_APPLICATION_CREDENTIALS", `{"private_key":"x"}`)
	_, err = Read(t.Context(), reference)
	wantError(t, err, nil, "not its content")
}

func TestTransit(t *testing.T) {
	vault := keytest.NewVault(t)
	reference := vault.Rotate("vilop")
	wrapped, w := wrap(t, reference), newWrapper(t, reference)
	if !bytes.HasPrefix(wrapped, []byte("\x01\x03vault:v1:")) {
		t.Errorf("wrapped = %q", wrapped)
	}
	vault.Rotate("vilop")
	wantOpens(t, reference, wrapped)
	_, err := newWrapper(t, vault.Rotate("younger")).Unwrap(t.Context(), wrap(t, reference), "test")
	wantError(t, err, ErrWrongKey, "too new")

	typo := newWrapper(t, "vault-transit:transit/typo")
	_, err = typo.Wrap(t.Context(), secret, "test")
	wantError(t, err, ErrUnavailable, "never creates")
	_, err = typo.Unwrap(t.Context(), wrapped, "test")
	wantError(t, err, ErrUnavailable, "key not found")
	if vault.HasKey("typo") {
		t.Error("a key was created")
	}
	for answer, words := range map[string]string{
		`{"data":{"type":"rsa-4096"}}`:                    "its type must be",
		`{"data":{"type":"aes256-gcm96","derived":true}}`: "without derivation",
		`{"data":{"type":"aes256-gcm96","ciphertext":"vault:v1:AA"},"warnings":["ignored: [associated_data]"]}`: "upgrade",
	} {
		vault.Answer(200, answer)
		_, err = w.Wrap(t.Context(), secret, "test")
		wantError(t, err, nil, words)
	}
}

func TestVaultSettings(t *testing.T) {
	vault, home := keytest.NewVault(t), t.TempDir()
	reference := vault.Put("vilop", Generate())
	read := func() error {
		_, err := Read(t.Context(), reference)
		return err
	}
	_, err := Read(t.Context(), reference+"&field=bits")
	wantError(t, err, nil, "no text in the field bits")

	t.Setenv("HOME", home)
	t.Setenv("VAULT_TOKEN", "")
	wantError(t, read(), ErrUnavailable, "permission denied")
	for _, name := range []string{".vault-token", "sink"} {
		path := filepath.Join(home, name)
		if name == "sink" {
			t.Setenv("VAULT_TOKEN_FILE", path)
			wantError(t, read(), ErrUnavailable, "VAULT_TOKEN_FILE")
		}
		if err := errors.Join(os.WriteFile(path, []byte(vault.Token+"\n"), 0o600), read()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	t.Setenv("VAULT_ADDR", "")
	wantError(t, read(), nil, "VAULT_ADDR")
	t.Setenv("BAO_ADDR", vault.URL+"/")
	if err := read(); err != nil {
		t.Error(err)
	}
	t.Setenv("VAULT_CACERT", "")
	wantError(t, read(), ErrUnavailable, "unknown authority")
}

func TestMalformedReferences(t *testing.T) {
	key := Generate()
	for reference, words := range map[string]string{
		"aws-kms:" + key:                                 "ARN",
		"aws-kms:alias/a?key=" + key:                     "options region and endpoint",
		"aws-kms:alias/a#" + key:                         "must be a ciphertext",
		"aws-kms:alias/a#":                               "must be a ciphertext",
		"aws-kms:alias/a?endpoint=https://u:p@localhost": "without credentials",
		"aws-kms:arn:aws:kms:ap-south-1:111122223333:key/a?region=us-east-1": "contradicts",
		"gcp-secret:projects/p/secrets/s/versions/latest":                    "N is a number",
		"vault-kv:secret/vilop?version=1":                                    "MOUNT/data/PATH",
		"vault-kv:secret/data/vilop":                                         "?version=N",
		"vault-kv:secret/data/vilop?version=0":                               "?version=N",
		"vault-transit:" + key:                                               "MOUNT/KEY",
		"vault-transit:transit/../sys":                                       "MOUNT/KEY",
	} {
		_, err := NewWrapper(t.Context(), reference)
		wantError(t, err, nil, words)
		if err != nil && strings.Contains(err.Error(), key[:16]) {
			t.Errorf("the key was quoted: %v", err)
		}
	}
}

func TestDescribeShowsThePlaceAndNoSecret(t *testing.T) {
	key := Generate()
	for reference, want := range map[string]string{
		key:               "a malformed key reference",
		"base64:" + key:   "a key written in the reference",
		"env:" + key:      "the variable (its name looks like a key, and is not shown)",
		"file:/run/a#b":   "the file /run/a#b",
		"aws-kms:alias/a": "the AWS KMS key alias/a",
		"vault-transit:a/b/c#" + strings.Repeat("x", 80):                    "a key wrapped by the Vault transit key a/b/c",
		"gcp-secret:projects/p/locations/asia-south1/secrets/s/versions/12": "the GCP secret projects/p/locations/asia-south1/secrets/s/versions/12",
	} {
		if got := Describe(reference); got != want {
			t.Errorf("want %q, got %q", want, got)
		}
	}
}
