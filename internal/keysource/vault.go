package keysource

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/go-json-experiment/json"
)

// vaultPath has no segment that starts with a dot, and nothing that a URL would need escaped.
var vaultPath = regexp.MustCompile(`^\w[\w.@-]*(/\w[\w.@-]*)+$`)

type vaultAnswer[T any] struct {
	Data     T        `json:"data"`
	Errors   []string `json:"errors"`
	Warnings []string `json:"warnings"`
}

// callVault makes one request to Vault or OpenBao. It reads its settings every time, so that a token or
// certificate that an agent has renewed is used at once.
func callVault[T any](ctx context.Context, method, path string, body []byte) (vaultAnswer[T], error) {
	var answer vaultAnswer[T]
	address := vaultSetting("ADDR")
	if err := checkEndpoint("VAULT_ADDR or BAO_ADDR", address); err != nil {
		return answer, err
	}
	token, err := vaultToken()
	if err != nil {
		return answer, err
	}
	transport := newTransport()
	if transport.TLSClientConfig, err = vaultTLS(); err != nil {
		return answer, err
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, strings.TrimRight(address, "/")+"/v1/"+path, bytes.NewReader(body))
	if err != nil {
		return answer, err
	}
	for name, value := range map[string]string{
		"Content-Type": "application/json", "X-Vault-Request": "true", "X-Vault-Token": token, "X-Vault-Namespace": vaultSetting("NAMESPACE"),
	} {
		if value != "" {
			request.Header.Set(name, value)
		}
	}
	status, content, err := exchange(newClient(transport), request)
	if err != nil {
		return answer, err
	}
	switch err := json.Unmarshal(content, &answer); {
	case status != http.StatusOK:
		return answer, unavailable(refusal{status, strings.Join(answer.Errors, "; ")})
	case err != nil:
		return answer, errGarbled
	}
	return answer, nil
}

func vaultSetting(name string) string {
	return strings.TrimSpace(cmp.Or(os.Getenv("BAO_"+name), os.Getenv("VAULT_"+name)))
}

// vaultToken may find none, which suits a proxy that adds its own.
func vaultToken() (string, error) {
	if token := vaultSetting("TOKEN"); token != "" {
		return token, nil
	}
	if path := vaultSetting("TOKEN_FILE"); path != "" {
		token, err := readFile(path)
		if err != nil { // the cause would quote a token that was given in place of a path
			return "", unavailable(errors.New("cannot read the file that VAULT_TOKEN_FILE or BAO_TOKEN_FILE names"))
		}
		return string(bytes.TrimSpace(token)), nil
	}
	var token []byte
	if home, err := os.UserHomeDir(); err == nil {
		token, _ = readFile(filepath.Join(home, ".vault-token"))
	}
	return string(bytes.TrimSpace(token)), nil
}

func vaultTLS() (*tls.Config, error) {
	settings := &tls.Config{MinVersion: tls.VersionTLS12, ServerName: vaultSetting("TLS_SERVER_NAME")}
	if path := vaultSetting("CACERT"); path != "" {
		pem, err := os.ReadFile(path)
		if err != nil {
			return nil, unavailable(fmt.Errorf("read the CA certificate: %w", err))
		}
		settings.RootCAs = x509.NewCertPool()
		if !settings.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("the CA file %s holds no PEM certificate", path)
		}
	}
	return settings, nil
}
