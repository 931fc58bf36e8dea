package main

import (
	"strings"
	"testing"
)

func TestAnOperatorSetsTheAuditTrail(t *testing.T) {
	o := newOperator(t)
	service := o.db.As("service")
	o.run("migrate --service-role service", "")
	t.Setenv("VILOP_CONTROL_DB", service.URL)
	o.run("tenant create acme", "")
	want := func(line, settings string) {
		t.Helper()
		if got := strings.Join(strings.Fields(o.run(line, ""))[2:], " "); got != settings {
			t.Errorf("vilop %s printed %q, want %q", line, got, settings)
		}
	}
	want("audit show", "keep access 1y keep consent until-erasure keep correction 1y keep sharing until-erasure keep-at-least none erase-on-withdrawal none")
	o.run("audit set --keep access=18mo,consent=7y --keep-at-least 1y --erase-on-withdrawal account --erase-on-withdrawal loyalty", "")
	for line, cause := range map[string]string{
		"audit set":                                 "at least one of the flags",
		"audit set --keep access=6m":                "such as 1y, 18mo or 400d",
		"audit set --keep logins=1y":                "the categories are",
		"audit set --keep-at-least until-erasure":   "must be a period",
		"audit set --erase-on-withdrawal=":          "a purpose is",
		"audit set --no-erase-on-withdrawal acount": "opens no erasure",
	} {
		o.refused(line, cause)
	}
	want("audit set --no-erase-on-withdrawal Loyalty --erase-on-withdrawal ACCOUNT --keep-at-least none",
		"keep access 18mo keep consent 7y keep correction 1y keep sharing until-erasure keep-at-least none erase-on-withdrawal account")

	token := o.run("key create backend --scope events:write,events:read,ledger:read", "")
	o.serve()
	o.run("audit set --keep access=18mo", "")
	o.call("POST", "/v1/events", token, `{"id":1,"type":"data.accessed","subject_id":42,"occurred_at":"2020-01-01T00:00:00Z"}`, 201)
	if trail := o.call("POST", "/v1/events/export", token, `{"subject_id":42}`, 200); !strings.Contains(trail, `"cause":"retention"`) {
		t.Errorf("the trail is %s, want a tombstone", trail)
	}
	if changes := strings.Count(o.call("GET", "/v1/ledger/export", token, "", 200), "audit.settings_changed"); changes != 2 {
		t.Errorf("the ledger has %d changes of the settings, want 2", changes)
	}
}
