package pii

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vilop/vilop/introspect/catalog"
)

func judge(name, base string, values ...string) string {
	categories := map[string]byte{"text": 'S', "bigint": 'N', "date": 'D', "boolean": 'B', "text[]": 'A'}
	finding := Column(&catalog.Table{}, &catalog.Column{Name: name, Type: base, Base: base, Category: categories[base]}, values)
	return strings.TrimSpace(fmt.Sprint(finding.Category, " ", finding.Kind))
}

func TestFormats(t *testing.T) {
	for value, want := range map[string]string{
		"2341 2341 2346": "Aadhaar numbers", "234123412347": "", "134123412346": "",
		"4111-1111-1111-1111": "card numbers", "4111111111111112": "",
		"abcpm1234k": "PANs", "ABCXM1234K": "", "ABCPM0000K": "",
		"27AAPFU0939F1ZV": "GSTINs", "27AAPFU0939F1ZW": "GSTINs", "27AAPFU0939F1YW": "", "HDFC0000123": "",
		"kavya.m@okaxis": "UPI ids", "kavya@example.org": "email addresses", "see kavya@example.org": "",
		"+91 98450-12345": "phone numbers", "09845012345": "phone numbers", "1700000000": "",
		"K1234567": "passport numbers", "ABC1234567": "voter ids",
		"2001:db8::1": "IP addresses", "198.51.100.7": "IP addresses", "10.2.3": "", "12:30:45": "",
		"$2b$12$abcdefghijklmnopqrstuv": "credentials",
	} {
		got := ""
		if f := formatOf(value); f != nil {
			got = f.name
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", value, got, want)
		}
	}
}

func TestVerhoeffCatchesEveryWrongDigit(t *testing.T) {
	const valid = "234123412346"
	for i := range valid {
		for _, digit := range "0123456789" {
			if number := valid[:i] + string(digit) + valid[i+1:]; isAadhaar(number) != (number == valid) {
				t.Errorf("%s is misjudged", number)
			}
		}
	}
}

func TestColumns(t *testing.T) {
	for _, c := range [][]string{ // the finding, the name, the type, and values
		{"contact email", "workEmailAddress", "text"}, {"contact phone", "mobile_no", "bigint"}, {"contact email", "cc", "text[]", "{a@example.org,b@example.org}"},
		{"", "email_verified", "boolean"}, {"", "email_status", "text"}, {"", "address_type", "text"}, {"", "photo_count", "bigint"},
		{"free_text", "email_subject", "text"}, {"credential", "email_token", "text"}, {"device", "ip_address", "text"}, {"device", "x", "inet"},
		{"name", "SURNAME", "text"}, {"", "product_name", "text"}, {"file", "file_name", "text"}, {"address", "address2", "text"},
		{"birth_date", "DOB", "date"}, {"", "address_changed", "date"}, {"other", "marital_status", "text"}, {"health", "is_pregnant", "boolean"},
		{"government_id", "x", "bigint", "234123412346"}, {"", "x", "bigint", "234123412346", "234123412347", "234123412348"},
		{"", "invoice_number", "text", "INV0000123", "INV0000124", "INV0000125"}, {"", "x", "text", "IN_TRANSIT", "net_banking"},
		{"free_text", "x", "text", "thyroid"}, {"free_text", "source", "text", "sent by a@example.org"},
		{"government_id", "x", "jsonb", `{"docs": [{"v": "ABCPM1234K"}]}`}, {"contact", "x", "jsonb", `{"a": {"phone": "1"}, "cut": "sho`},
		{"financial", "source_code", "text", "4111111111111111", "WEB"}, {"government_id", "doc_no", "text", "K1234567"},
		{"government_id", "x", "text", "K1234567", "234123412346", "ABC1234567"}, {"", "doc_no", "text", "INV0000123"},
		{"financial", "acct", "text", "50100012345678"}, {"", "acct_type", "text"}, {"", "utr", "text", "234123412346"}, {"birth_date", "fecha_nacimiento", "date"},
		{"free_text", "x", "jsonb", `{"token": "t"}`},
	} {
		if got := judge(c[1], c[2], c[3:]...); got != c[0] {
			t.Errorf("%v: got %q", c, got)
		}
	}
}
