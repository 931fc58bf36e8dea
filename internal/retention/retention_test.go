package retention

import (
	"slices"
	"testing"
	"time"
)

func TestPresetDeadlines(t *testing.T) {
	at := func(text string) time.Time {
		moment, err := time.Parse(time.RFC3339, text)
		if err != nil {
			t.Fatal(err)
		}
		return moment
	}
	erasure := at("2028-02-29T10:00:00+05:30")
	for _, c := range []struct{ preset, record, want string }{
		{"companies_act", "2025-04-01T00:00:00+05:30", "2034-04-01T00:00:00+05:30"},
		{"companies_act", "2026-03-31T23:59:59.999+05:30", "2034-04-01T00:00:00+05:30"},
		{"companies_act", "2026-03-31T18:29:59Z", "2034-04-01T00:00:00+05:30"},
		{"companies_act", "2026-03-31T18:30:00Z", "2035-04-01T00:00:00+05:30"},
		{"companies_act", "2024-02-29T12:00:00+05:30", "2032-04-01T00:00:00+05:30"},
		{"cgst", "2025-12-31T23:00:00+05:30", "2033-01-01T00:00:00+05:30"},
		{"cgst", "2026-03-31T23:00:00+05:30", "2033-01-01T00:00:00+05:30"},
		{"cgst", "2026-04-01T00:00:00+05:30", "2034-01-01T00:00:00+05:30"},
		{"pmla_transactions", "2024-02-29T09:00:00+05:30", "2029-03-01T09:00:00+05:30"},
		{"pmla_identity", "2001-01-01T00:00:00Z", "2033-03-01T10:00:00+05:30"},
		{"cert_in", "2028-01-01T00:00:00+05:30", "2028-06-29T00:00:00+05:30"},
		{"dpdp_rule_8_3", "2027-02-28T20:00:00Z", "2028-03-01T01:30:00+05:30"},
	} {
		preset := Presets[slices.IndexFunc(Presets, func(p Preset) bool { return p.Name == c.preset })]
		if got := Deadline(preset.Keep, preset.From, at(c.record), erasure); !got.Equal(at(c.want)) {
			t.Errorf("%s from %s = %s, want %s", c.preset, c.record, got.In(India), c.want)
		}
	}
	if got := (Period{1, "mo"}).After(at("2027-01-31T00:00:00+05:30")); !got.Equal(at("2027-03-01T00:00:00+05:30")) {
		t.Errorf("a month from 31 January = %s", got)
	}
}

func TestPeriodText(t *testing.T) {
	for text, valid := range map[string]bool{
		"8y": true, "72mo": true, "5s": true, "100y": true,
		"": false, "8": false, "0d": false, "-1d": false, "1.5y": false, "101y": false, "9999999999s": false, "8Y": false,
	} {
		var period Period
		if err := period.UnmarshalText([]byte(text)); (err == nil) != valid || valid && period.String() != text {
			t.Errorf("%q read as %s, %v", text, period, err)
		}
	}
}
