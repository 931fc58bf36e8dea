package keytest

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/go-json-experiment/json"
)

// Vault follows the contracts of a transit engine at transit/ and a KV v2 engine at secret/, behind a private CA,
// in the namespace acme. Its token may do anything, so encrypting under a missing key creates it.
type Vault struct {
	Server
	Token string

	mu      sync.Mutex
	keys    map[string][]cipher.AEAD // by version, from 1
	secrets map[string][]string
}

// NewVault starts an empty server. It sets variables, so the test cannot be parallel.
func NewVault(t testing.TB) *Vault {
	v := &Vault{Token: "s." + rand.Text(), keys: map[string][]cipher.AEAD{}, secrets: map[string][]string{}}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /v1/secret/data/{path...}", v.readSecret)
	routes.HandleFunc("GET /v1/transit/keys/{key}", v.readKey)
	routes.HandleFunc("POST /v1/transit/encrypt/{key}", v.encrypt)
	routes.HandleFunc("POST /v1/transit/decrypt/{key}", v.decrypt)
	server := v.start(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("X-Vault-Token") != v.Token || r.Header.Get("X-Vault-Namespace") != "acme" {
			refuse(w, http.StatusForbidden, "permission denied")
			return
		}
		v.mu.Lock()
		defer v.mu.Unlock()
		routes.ServeHTTP(w, r)
	}), func(h http.Handler) *httptest.Server {
		server := httptest.NewUnstartedServer(h)
		server.Config.ErrorLog = log.New(io.Discard, "", 0)
		server.StartTLS()
		return server
	})

	home := t.TempDir()
	ca := filepath.Join(home, "ca.pem")
	if err := os.WriteFile(ca, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}), 0o600); err != nil {
		t.Fatal(err)
	}
	for name, value := range map[string]string{"ADDR": v.URL, "TOKEN": v.Token, "CACERT": ca, "NAMESPACE": "acme", "TOKEN_FILE": "", "TLS_SERVER_NAME": ""} {
		t.Setenv("VAULT_"+name, value)
		t.Setenv("BAO_"+name, "")
	}
	return v
}

// Put writes a new version of a KV secret, with value in the field key, and returns that version's reference.
func (v *Vault) Put(path, value string) string {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.secrets[path] = append(v.secrets[path], value)
	return fmt.Sprintf("vault-kv:secret/data/%s?version=%d", path, len(v.secrets[path]))
}

// Rotate adds a version to a transit key, creating the key if need be, and returns its reference.
func (v *Vault) Rotate(name string) string {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.addVersion(name)
	return "vault-transit:transit/" + name
}

// HasKey reports whether a transit key exists.
func (v *Vault) HasKey(name string) bool {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.keys[name] != nil
}

func (v *Vault) addVersion(name string) {
	key := make([]byte, 32)
	rand.Read(key)
	block, _ := aes.NewCipher(key) // neither fails with a key of this size
	aead, _ := cipher.NewGCMWithRandomNonce(block)
	v.keys[name] = append(v.keys[name], aead)
}

func refuse(w http.ResponseWriter, status int, reasons ...string) {
	reply(w, status, object{"errors": reasons})
}

func (v *Vault) readSecret(w http.ResponseWriter, r *http.Request) {
	versions := v.secrets[r.PathValue("path")]
	version, _ := strconv.Atoi(r.URL.Query().Get("version"))
	if version == 0 {
		version = len(versions)
	}
	if version < 1 || version > len(versions) {
		refuse(w, http.StatusNotFound)
		return
	}
	reply(w, http.StatusOK, object{"data": object{"data": object{"key": versions[version-1], "bits": 256}, "metadata": object{"version": version}}})
}

func (v *Vault) readKey(w http.ResponseWriter, r *http.Request) {
	versions := v.keys[r.PathValue("key")]
	if versions == nil {
		refuse(w, http.StatusNotFound)
		return
	}
	reply(w, http.StatusOK, object{"data": object{"type": "aes256-gcm96", "derived": false, "latest_version": len(versions)}})
}

func (v *Vault) encrypt(w http.ResponseWriter, r *http.Request) {
	var request struct {
		Plaintext      []byte `json:"plaintext"`
		AssociatedData []byte `json:"associated_data"`
	}
	if json.UnmarshalRead(r.Body, &request, json.RejectUnknownMembers(true)) != nil || request.Plaintext == nil {
		refuse(w, http.StatusBadRequest, "missing plaintext to encrypt")
		return
	}
	name := r.PathValue("key")
	if v.keys[name] == nil {
		v.addVersion(name)
	}
	version := len(v.keys[name])
	sealed := v.keys[name][version-1].Seal(nil, nil, request.Plaintext, request.AssociatedData)
	reply(w, http.StatusOK, object{"data": object{"ciphertext": fmt.Sprintf("vault:v%d:%s", version, base64.StdEncoding.EncodeToString(sealed))}})
}

func (v *Vault) decrypt(w http.ResponseWriter, r *http.Request) {
	var request struct {
		Ciphertext     string `json:"ciphertext"`
		AssociatedData []byte `json:"associated_data"`
	}
	malformed := json.UnmarshalRead(r.Body, &request, json.RejectUnknownMembers(true))
	number, encoded, _ := strings.Cut(strings.TrimPrefix(request.Ciphertext, "vault:v"), ":")
	version, _ := strconv.Atoi(number)
	sealed, err := base64.StdEncoding.DecodeString(encoded)
	switch versions := v.keys[r.PathValue("key")]; {
	case malformed != nil:
		refuse(w, http.StatusBadRequest, "missing ciphertext to decrypt")
	case versions == nil:
		refuse(w, http.StatusBadRequest, "encryption key not found")
	case err != nil || version < 1:
		refuse(w, http.StatusBadRequest, "invalid ciphertext: no prefix")
	case version > len(versions):
		refuse(w, http.StatusBadRequest, "invalid ciphertext: version is too new")
	default:
		plaintext, err := versions[version-1].Open(nil, nil, sealed, request.AssociatedData)
		if err != nil {
			refuse(w, http.StatusBadRequest, "cipher: message authentication failed")
			return
		}
		reply(w, http.StatusOK, object{"data": object{"plaintext": plaintext}})
	}
}
