package egress

import (
	"fmt"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
	"unicode"
)

const maxURLBytes = 2048

// Check is for when a URL is saved: it refuses one that could never be called, without looking its name up. Where the
// name leads is decided at each connection. The error is written for whoever gave the URL, and is an ErrRefused.
func (c *Client) Check(rawURL string) error {
	if len(rawURL) > maxURLBytes {
		return refusal(fmt.Sprintf("the URL is longer than %d bytes", maxURLBytes))
	}
	u, err := url.Parse(rawURL)
	if err != nil || strings.ContainsFunc(rawURL, unicode.IsSpace) {
		return errMalformed
	}
	return c.check(u)
}

func (c *Client) check(u *url.URL) error {
	encrypted := u.Scheme == "https"
	host := strings.TrimSuffix(strings.ToLower(u.Hostname()), ".")
	if !encrypted && u.Scheme != "http" || host == "" {
		return errMalformed
	}
	if !validPort(u) {
		return refusal("the URL's port must be from 1 to 65535")
	}
	if u.User != nil {
		return refusal("the URL must not hold a user name or password")
	}
	if address, err := netip.ParseAddr(host); err == nil {
		return c.admit(address, encrypted)
	}
	switch last := host[strings.LastIndexByte(host, '.')+1:]; {
	case last == "localhost":
		if c.admit(netip.IPv6Loopback(), encrypted) == nil {
			return nil
		}
		return c.admit(netip.AddrFrom4([4]byte{127, 0, 0, 1}), encrypted)
	case strings.Trim(last, "0123456789") == "" || strings.HasPrefix(last, "0x"):
		// Some resolvers read 2130706433 and 0x7f.1 as addresses.
		return refusal("the URL's host must be a name, or an IP address in its usual form")
	case !encrypted && len(c.options.Allowed) == 0:
		return errPlain
	}
	return nil
}

// validPort also accepts a URL that names none.
func validPort(u *url.URL) bool {
	port, err := strconv.ParseUint(u.Port(), 10, 16)
	return u.Port() == "" || err == nil && port > 0
}
