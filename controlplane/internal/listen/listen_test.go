package listen

import "testing"

func TestPlainHTTPNeedsLoopbackOrConsent(t *testing.T) {
	for options, allowed := range map[Options]bool{
		{Address: "127.0.0.1:8080"}:                        true,
		{Address: "[::1]:8080"}:                            true,
		{Address: ":8080"}:                                 false,
		{Address: ""}:                                      false,
		{Address: "0.0.0.0:8080"}:                          false,
		{Address: "192.0.2.1:8080"}:                        false,
		{Address: ":8080", AllowHTTP: true}:                true,
		{Address: ":8443", CertFile: "c", KeyFile: "k"}:    true,
		{Address: "127.0.0.1:8443", KeyFile: "k"}:          false,
		{Address: ":8443", CertFile: "c", AllowHTTP: true}: false,
		{Address: "8080"}:                                  false,
	} {
		if _, err := options.resolve(); (err == nil) != allowed {
			t.Errorf("%+v gave %v", options, err)
		}
	}
}
