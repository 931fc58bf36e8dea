package keysource

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

var vaultKVScheme = scheme{name: "vault-kv", usage: "vault-kv:MOUNT/data/PATH?version=N", parse: parseVaultKV}

type vaultKV struct{ description, path, field string }

func parseVaultKV(location string) (source, error) {
	path, options, err := splitOptions(location, "version", "field")
	if err != nil {
		return source{}, err
	}
	if !vaultPath.MatchString(path) || !strings.Contains(path, "/data/") {
		return source{}, errors.New("vault-kv: must be followed by the secret's API path, MOUNT/data/PATH")
	}
	version, err := strconv.ParseUint(options.Get("version"), 10, 31)
	if err != nil || version == 0 { // to Vault, 0 is the latest
		return source{}, errors.New("vault-kv: needs ?version=N, from 1 up: otherwise writing to the secret would change the key")
	}
	secret := vaultKV{
		description: fmt.Sprintf("version %d of the Vault secret %s", version, path),
		path:        fmt.Sprintf("%s?version=%d", path, version),
		field:       cmp.Or(options.Get("field"), "key"),
	}
	return source{description: secret.description, fetch: secret.fetch}, nil
}

func (s vaultKV) fetch(ctx context.Context) (content []byte, err error) {
	defer naming(s.description, &err)
	answer, err := callVault[struct {
		Fields map[string]jsontext.Value `json:"data"`
	}](ctx, http.MethodGet, s.path, nil)
	if err != nil {
		return nil, err
	}
	if answer.Data.Fields == nil {
		return nil, errGarbled
	}
	var text string
	if json.Unmarshal(answer.Data.Fields[s.field], &text) != nil {
		return nil, fmt.Errorf("it has no text in %s: name another with &field=NAME", describe("the field", s.field))
	}
	return []byte(text), nil
}
