package egress

import (
	"bufio"
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
)

// ParseProxy reads the URL of a forward proxy. Empty is none. The error does not repeat the URL, which may hold a password.
func ParseProxy(text string) (*url.URL, error) {
	if text == "" {
		return nil, nil //nolint:nilnil // a nil URL is no proxy, as in net/http
	}
	proxy, err := url.Parse(strings.TrimSuffix(text, "/"))
	if err != nil || proxy.Scheme != "http" || proxy.Hostname() == "" || proxy.Path != "" || proxy.RawQuery != "" || proxy.Fragment != "" || !validPort(proxy) {
		return nil, errors.New("the egress proxy must look like http://HOST:PORT or http://USER:PASSWORD@HOST:PORT")
	}
	return proxy, nil
}

// proxyFault is a failure of the operator's proxy, which is no fault of the tenant's URL.
type proxyFault string

func (f proxyFault) Error() string { return string(f) }

// tunnel has the proxy connect to an address that has been checked. http.Transport's own Proxy would send it the name,
// which it would resolve again, past the check.
func (c *Client) tunnel(ctx context.Context, address string) (net.Conn, error) {
	proxy := c.options.Proxy
	conn, err := c.options.Dial(ctx, "tcp", net.JoinHostPort(proxy.Hostname(), cmp.Or(proxy.Port(), "80")))
	if err != nil {
		return nil, proxyFault("the egress proxy could not be reached")
	}
	stop := context.AfterFunc(ctx, func() { conn.Close() })
	request := &http.Request{Method: http.MethodConnect, URL: &url.URL{Opaque: address}, Host: address, Header: http.Header{"User-Agent": {userAgent}}}
	if user := proxy.User; user != nil {
		password, _ := user.Password()
		request.Header.Set("Proxy-Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(user.Username()+":"+password)))
	}
	var answer *http.Response
	if err = request.Write(conn); err == nil {
		// The buffer cannot swallow anything of the tunnel's, since a TLS server waits for the client.
		answer, err = http.ReadResponse(bufio.NewReader(io.LimitReader(conn, maxHeaderBytes)), request) //nolint:bodyclose // the body is the tunnel
	}
	switch inTime := stop(); {
	case err != nil || !inTime:
		err = proxyFault("the egress proxy did not answer")
	case answer.StatusCode/100 != 2:
		err = proxyFault(fmt.Sprintf("the egress proxy answered %d", answer.StatusCode))
	default:
		return conn, nil
	}
	conn.Close()
	return nil, err
}
