package keytest

import (
	"crypto/rand"
	"fmt"
	"hash/crc32"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// SecretManager follows GCP Secret Manager's contract for accessing a version.
type SecretManager struct {
	Server
	// Tokens is the OAuth server that the dummy credentials name.
	Tokens Server

	versions sync.Map // resource name to payload
}

// NewSecretManager starts a server without secrets. It sets variables, so the test cannot be parallel.
func NewSecretManager(t testing.TB) *SecretManager {
	m := new(SecretManager)
	token := rand.Text()
	m.Tokens.start(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r.Body = http.MaxBytesReader(w, r.Body, 4096)
		if r.PostFormValue("refresh_token") != "dummy" {
			reply(w, http.StatusBadRequest, object{"error": "invalid_grant"})
			return
		}
		reply(w, http.StatusOK, object{"access_token": token, "token_type": "Bearer", "expires_in": 3600})
	}), httptest.NewServer)
	m.start(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		refuse := func(code int, status, message string) {
			reply(w, code, object{"error": object{"code": code, "status": status, "message": message}})
		}
		name, accessed := strings.CutSuffix(strings.TrimPrefix(r.URL.Path, "/v1/"), ":access")
		stored, _ := m.versions.Load(name)
		switch payload, found := stored.([]byte); {
		case r.Header.Get("Authorization") != "Bearer "+token:
			refuse(http.StatusUnauthorized, "UNAUTHENTICATED", "invalid credentials")
		case r.Method != http.MethodGet || !accessed || !found:
			refuse(http.StatusNotFound, "NOT_FOUND", "version not found")
		default:
			checksum := crc32.Checksum(payload, crc32.MakeTable(crc32.Castagnoli))
			reply(w, http.StatusOK, object{"name": name, "payload": object{"data": payload, "dataCrc32c": fmt.Sprint(checksum)}})
		}
	}), httptest.NewServer)

	path := filepath.Join(t.TempDir(), "credentials.json")
	credentials := fmt.Sprintf(`{"type":"authorized_user","client_id":"dummy","client_secret":"dummy","refresh_token":"dummy","token_uri":%q}`, m.Tokens.URL)
	if err := os.WriteFile(path, []byte(credentials), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOOGLE_APPLICATION_CREDENTIALS", path)
	t.Setenv("GCE_METADATA_HOST", strings.TrimPrefix(m.Tokens.URL, "http://"))
	return m
}

// Add stores a payload as version 1 of a new secret, and returns its reference.
func (m *SecretManager) Add(payload string) string {
	name := "projects/acme/secrets/" + rand.Text() + "/versions/1"
	m.versions.Store(name, []byte(payload))
	return "gcp-secret:" + name + "?endpoint=" + m.URL
}
