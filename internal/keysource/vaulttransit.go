package keysource

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json"
)

var vaultTransitScheme = scheme{name: "vault-transit", usage: "vault-transit:MOUNT/KEY", parse: withCiphertext(parseVaultTransit)}

type vaultTransit struct{ description, mount, key string }

// transitData is a request's body, and an answer's data.
type transitData struct {
	Plaintext      []byte `json:"plaintext,omitempty"`
	Ciphertext     string `json:"ciphertext,omitempty"`
	AssociatedData []byte `json:"associated_data"`
}

func parseVaultTransit(location string) (source, error) {
	if !vaultPath.MatchString(location) {
		return source{}, errors.New("vault-transit: must be followed by MOUNT/KEY, such as transit/vilop")
	}
	t := vaultTransit{description: "the Vault transit key " + location, mount: path.Dir(location), key: path.Base(location)}
	return source{description: t.description, keeper: t}, nil
}

func (vaultTransit) kind() kind { return kindTransit }

func (t vaultTransit) encrypt(ctx context.Context, secret []byte, purpose string) (ciphertext []byte, err error) {
	defer naming(t.description, &err)
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	if err := t.checkKey(ctx); err != nil {
		return nil, err
	}
	answer, err := t.post(ctx, "encrypt", transitData{Plaintext: secret, AssociatedData: []byte(purpose)})
	switch {
	case err != nil:
		return nil, err
	case strings.Contains(strings.Join(answer.Warnings, " "), "associated_data"):
		// The purpose would not be bound, and the secret would stop opening once the server was upgraded.
		return nil, errors.New("the server ignores associated_data: upgrade it")
	case answer.Data.Ciphertext == "":
		return nil, errGarbled
	}
	return []byte(answer.Data.Ciphertext), nil
}

// checkKey comes before every encryption, which would create a missing key if the token were allowed to.
func (t vaultTransit) checkKey(ctx context.Context) error {
	answer, err := callVault[struct {
		Type    string `json:"type"`
		Derived bool   `json:"derived"`
	}](ctx, http.MethodGet, path.Join(t.mount, "keys", t.key), nil)
	if refused, ok := errors.AsType[refusal](err); ok && refused.status == http.StatusNotFound {
		return fmt.Errorf("%w: there is no such key or mount, and Vilop never creates one", err)
	}
	switch authenticated := []string{"aes256-gcm96", "chacha20-poly1305", "xchacha20-poly1305"}; {
	case err != nil:
		return err
	case answer.Data.Type == "":
		return errGarbled
	case answer.Data.Derived || !slices.Contains(authenticated, answer.Data.Type):
		return fmt.Errorf("its type must be one of %s, without derivation", strings.Join(authenticated, ", "))
	}
	return nil
}

func (t vaultTransit) decrypt(ctx context.Context, ciphertext []byte, purpose string) (secret []byte, err error) {
	defer naming(t.description, &err)
	if !utf8.Valid(ciphertext) {
		return nil, ErrWrongKey
	}
	answer, err := t.post(ctx, "decrypt", transitData{Ciphertext: string(ciphertext), AssociatedData: []byte(purpose)})
	// A missing key and a retired version are also HTTP 400, but say nothing about who wrapped the secret.
	if refused, ok := errors.AsType[refusal](err); ok && refused.status == http.StatusBadRequest &&
		(strings.Contains(refused.reason, "message authentication failed") || strings.Contains(refused.reason, "invalid ciphertext")) {
		return nil, fmt.Errorf("%w (%w)", ErrWrongKey, refused)
	}
	if err == nil && len(answer.Data.Plaintext) == 0 {
		return nil, errGarbled
	}
	return answer.Data.Plaintext, err
}

func (t vaultTransit) post(ctx context.Context, operation string, request transitData) (vaultAnswer[transitData], error) {
	body, err := json.Marshal(request)
	if err != nil {
		return vaultAnswer[transitData]{}, err
	}
	return callVault[transitData](ctx, http.MethodPost, path.Join(t.mount, operation, t.key), body)
}
