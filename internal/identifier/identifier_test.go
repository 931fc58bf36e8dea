package identifier

import (
	"slices"
	"testing"
)

func TestNormal(t *testing.T) {
	for _, c := range []struct {
		kind      Kind
		want      string
		spellings []string
	}{
		{Email, "meera.n@example.org", []string{"Meera.N@Example.org", "\t meera.n@example.org \r\n"}},
		{Email, "", []string{"", "  ", "n/a", "@", "meera@", "@example.org"}},
		{Phone, "+919876501234", []string{
			"9876501234", "09876501234", "+91 98765-01234", "(+91) 98765 01234", "0091 9876501234", "919876501234",
			"+91 (0) 98765.01234",
		}},
		{Phone, "+919176501234", []string{"9176501234", "+919176501234"}},
		{Phone, "+6598765012", []string{"+65 9876 5012", "0065 98765012"}},
		{Phone, "", []string{"", "-", "12345", "0000000000", "+91 99999 99999", "call 9876501234", "1234567890123456"}},
		{Text, "meera_n", []string{" Meera_N"}},
		{Text, "", []string{"N/A", " "}},
	} {
		for _, spelling := range c.spellings {
			if got := c.kind.Normal(spelling); got != c.want {
				t.Errorf("%s %q = %q, want %q", c.kind, spelling, got, c.want)
			}
		}
	}
}

func TestPhoneDigitsLeadBackToTheirNumber(t *testing.T) {
	for _, normal := range []string{"+919876501234", "+14155550123"} {
		digits := PhoneDigits(normal)
		if !slices.Contains(digits, normal[1:]) {
			t.Errorf("%v lacks the number itself", digits)
		}
		for _, spelling := range digits {
			if got := Phone.Normal(spelling); got != normal {
				t.Errorf("%q = %q, want %q", spelling, got, normal)
			}
		}
	}
}

func TestRemoveTakesWholeIdentifiersOnly(t *testing.T) {
	email, phone := Value{Email, "rao@x.in"}, Value{Phone, "+919876501234"}
	for _, c := range []struct {
		value      Value
		text, want string
	}{
		{email, `{"to": "RAO@X.in", "body": "hi\nrao@x.in."}`, `{"to": "erased@erased.invalid", "body": "hi\nerased@erased.invalid."}`},
		{email, "{a.rao@x.in,arao@x.in,rao@x.in.net,rao@x.info}", "{a.rao@x.in,arao@x.in,rao@x.in.net,rao@x.info}"},
		{phone, "call +91 98765-01234 or 9876501234 9876501235", "call +0 or 0 9876501235"},
		{phone, "19876501234 a9876501234 98765012345", "19876501234 a9876501234 98765012345"},
		{Value{Text, ""}, "blank", "blank"},
	} {
		if got := c.value.Remove(c.text); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
