package keysource

import (
	"cmp"
	"context"
	"errors"
	"hash/crc32"
	"net/http"
	"os"
	"regexp"
	"strings"

	"github.com/go-json-experiment/json"
	"golang.org/x/oauth2"
	"golang.org/x/oauth2/google"
)

var (
	gcpSecretScheme = scheme{name: "gcp-secret", usage: "gcp-secret:projects/PROJECT/secrets/NAME/versions/N", parse: parseGCPSecret}

	gcpVersionName = regexp.MustCompile(`^projects/[a-z0-9][a-z0-9.:-]*/(?:locations/([a-z0-9-]+)/)?secrets/[\w-]+/versions/[1-9]\d*$`)
)

type gcpSecret struct{ description, url string }

func parseGCPSecret(location string) (source, error) {
	name, options, err := splitOptions(location, "endpoint")
	if err != nil {
		return source{}, err
	}
	match := gcpVersionName.FindStringSubmatch(name)
	if match == nil {
		return source{}, errors.New("gcp-secret: must be followed by projects/PROJECT/secrets/NAME/versions/N, " +
			"where N is a number: latest or an alias would change the key when a version is added")
	}
	endpoint := "https://secretmanager.googleapis.com"
	if region := match[1]; region != "" {
		endpoint = "https://secretmanager." + region + ".rep.googleapis.com"
	}
	endpoint = strings.TrimRight(cmp.Or(options.Get("endpoint"), endpoint), "/")
	secret := gcpSecret{description: "the GCP secret " + name, url: endpoint + "/v1/" + name + ":access"}
	return source{description: secret.description, fetch: secret.fetch}, nil
}

func (s gcpSecret) fetch(ctx context.Context) (content []byte, err error) {
	defer naming(s.description, &err)
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	client := newClient(newTransport())
	token, err := googleToken(ctx, client)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.url, nil)
	if err != nil {
		return nil, err
	}
	token.SetAuthHeader(request)
	status, body, err := exchange(client, request)
	if err != nil {
		return nil, err
	}
	var answer struct {
		Payload struct {
			Data     []byte  `json:"data"`
			Checksum *uint32 `json:"dataCrc32c,string"`
		} `json:"payload"`
		Error struct {
			Message string `json:"message"`
		} `json:"error"`
	}
	switch err := json.Unmarshal(body, &answer); {
	case status != http.StatusOK:
		return nil, unavailable(refusal{status, answer.Error.Message})
	case err != nil || answer.Payload.Checksum == nil:
		return nil, errGarbled
	case *answer.Payload.Checksum != crc32.Checksum(answer.Payload.Data, crc32.MakeTable(crc32.Castagnoli)):
		return nil, unavailable(errors.New("the payload does not match its CRC32C checksum"))
	}
	return answer.Payload.Data, nil
}

// googleToken uses Application Default Credentials.
func googleToken(ctx context.Context, client *http.Client) (*oauth2.Token, error) {
	// The library would quote the private key as a file that it cannot open.
	if strings.Contains(os.Getenv("GOOGLE_APPLICATION_CREDENTIALS"), "{") {
		return nil, errors.New("GOOGLE_APPLICATION_CREDENTIALS takes a file's path, not its content")
	}
	var token *oauth2.Token
	done := make(chan error, 1)
	go func() { // not every token source heeds the context; each has a timeout of its own
		tokens, err := google.DefaultTokenSource(context.WithValue(ctx, oauth2.HTTPClient, client), "https://www.googleapis.com/auth/cloud-platform")
		if err == nil {
			token, err = tokens.Token()
		}
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, unavailable(ctx.Err())
	case err := <-done:
		if err != nil {
			return nil, unavailable(err)
		}
		return token, nil
	}
}
