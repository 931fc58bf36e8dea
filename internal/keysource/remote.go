package keysource

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
)

const (
	// callTimeout bounds one Read, Wrap or Unwrap, with its logins and retries.
	callTimeout    = 15 * time.Second
	maxAnswerBytes = 1 << 20
)

// splitOptions parses NAME?a=1&b=2. Its errors quote only what is allowed.
func splitOptions(location string, allowed ...string) (string, url.Values, error) {
	name, query, _ := strings.Cut(location, "?")
	options, err := url.ParseQuery(query)
	valid := err == nil
	for option, values := range options {
		valid = valid && slices.Contains(allowed, option) && len(values) == 1 && values[0] != ""
	}
	if !valid {
		return "", nil, fmt.Errorf("this key reference takes the options %s, each at most once and with a value", strings.Join(allowed, " and "))
	}
	if options.Has("endpoint") {
		return name, options, checkEndpoint("the endpoint option", options.Get("endpoint"))
	}
	return name, options, nil
}

func checkEndpoint(setting, endpoint string) error {
	u, err := url.Parse(endpoint)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Host == "" || u.User != nil || strings.ContainsAny(endpoint, "?#") {
		return fmt.Errorf("%s must be a URL such as https://HOST:PORT, without credentials", setting)
	}
	return nil
}

// newClient follows no redirect, which would hand a token or a secret to another host. It keeps no connection
// open, because calls are rare and nothing closes a source.
func newClient(transport *http.Transport) *http.Client {
	transport.DisableKeepAlives = true
	return &http.Client{
		Transport:     transport,
		Timeout:       callTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

func newTransport() *http.Transport {
	return &http.Transport{Proxy: http.ProxyFromEnvironment}
}

// exchange returns any answer's status and body.
func exchange(client *http.Client, request *http.Request) (int, []byte, error) {
	response, err := client.Do(request)
	if err != nil {
		return 0, nil, unavailable(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, maxAnswerBytes))
	if err != nil {
		return 0, nil, unavailable(err)
	}
	return response.StatusCode, body, nil
}

// refusal is a service's answer other than 200, with its own explanation.
type refusal struct {
	status int
	reason string
}

func (r refusal) Error() string {
	text := fmt.Sprintf("HTTP %d", r.status)
	if r.status/100 == 3 {
		return text + ": redirects are not followed"
	}
	if r.reason == "" {
		return text
	}
	return fmt.Sprintf("%s: %.300s", text, strings.Join(strings.Fields(r.reason), " "))
}

// errGarbled stands in for a decoder's error, which could quote a secret.
var errGarbled = fmt.Errorf("%w: the service's answer was not understood", ErrUnavailable)

// naming puts a source's description in front of its error. Use it with defer.
func naming(description string, err *error) {
	if *err != nil {
		*err = fmt.Errorf("%s: %w", description, *err)
	}
}
