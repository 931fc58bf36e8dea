package pgname

import "testing"

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		`users`: `public.users`, ` Shop.Users `: `shop.users`, `"shop"."order"`: `shop.order`,
		`"Auth"."a.""b"""`: `"Auth"."a.""b"""`, `shop.ग्राहक`: `shop."ग्राहक"`,
		``: ``, `a.b.c`: ``, `"open`: ``, `two words`: ``, `a.`: ``,
	} {
		got, err := Parse(text)
		if got != want || (err != nil) != (want == "") {
			t.Errorf("Parse(%q) = %q, %v; want %q", text, got, err, want)
		}
		if again, _ := Parse(got); again != got {
			t.Errorf("%q is spelled %q when read again", got, again)
		}
	}
}
