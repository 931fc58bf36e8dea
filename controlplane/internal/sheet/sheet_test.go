package sheet

import (
	"strings"
	"testing"
	"time"
)

func TestTextGuardsWhatASpreadsheetWouldInterpret(t *testing.T) {
	for _, text := range []string{
		"=1+1", "+919876543210", "-2", "@SUM(A1)", "\r=1", " =1", "＝1", "\u200b=1", "'quoted", `"=1"`, "#N/A",
		"007", "1234567890123456789", "1e5", "1-2", ".5", "(3)", "₹5", "Rs. 5", "४२", "TRUE", "false ", "MAR1", "Sept 2", "June-27",
	} {
		if got := Text(text); string(got) != "'"+text {
			t.Errorf("Text(%q) = %q, want an apostrophe before it", text, got)
		}
	}
	for text, want := range map[string]Cell{"a;=1+1": "a;'=1+1", "\t=1": "'\t'=1", "a; b": "a; b"} {
		if got := Text(text); got != want {
			t.Errorf("Text(%q) = %q, want %q", text, got, want)
		}
	}
	for _, text := range []string{"", "marketing", "marketing 2027 plan", "truely", "a=1", "प्रिया"} {
		if got := Text(text); string(got) != text {
			t.Errorf("Text(%q) = %q, want it unchanged", text, got)
		}
	}
}

func TestWriterKeepsACellInOnePiece(t *testing.T) {
	var out strings.Builder
	w, err := NewWriter(&out, "note", "n", "at", "never")
	if err == nil {
		err = w.Write(Text("a\",=1\n=2"), Int(7), Time(time.Date(2027, 5, 13, 10, 0, 0, 0, time.FixedZone("", 19800))), Time(time.Time{}))
	}
	if err == nil {
		err = w.Flush()
	}
	if want := "\ufeffnote,n,at,never\r\n\"a\"\",=1\r\n=2\",7,2027-05-13T04:30:00Z,\r\n"; err != nil || out.String() != want {
		t.Errorf("wrote %q, %v; want %q", &out, err, want)
	}
}
