package jsonpath

import "testing"

func TestReplace(t *testing.T) {
	const document = `{"n":1.50,"a":{"b":"x","c d":"y"},"list":[{"k":1},{"k":2,"j":3}]}`
	for text, want := range map[string]string{
		`$.a.b`:       `{"n":1.50,"a":{"b":null,"c d":"y"},"list":[{"k":1},{"k":2,"j":3}]}`,
		`$.a."c d"`:   `{"n":1.50,"a":{"b":"x","c d":null},"list":[{"k":1},{"k":2,"j":3}]}`,
		`$.a.*`:       `{"n":1.50,"a":{"b":null,"c d":null},"list":[{"k":1},{"k":2,"j":3}]}`,
		`$.list[*].k`: `{"n":1.50,"a":{"b":"x","c d":"y"},"list":[{"k":null},{"k":null,"j":3}]}`,
		`$.list.k`:    `{"n":1.50,"a":{"b":"x","c d":"y"},"list":[{"k":null},{"k":null,"j":3}]}`,
		`$.list[1]`:   `{"n":1.50,"a":{"b":"x","c d":"y"},"list":[{"k":1},null]}`,
		`$.n.absent`:  document,
	} {
		var path Path
		if err := path.UnmarshalText([]byte(text)); err != nil || path.String() != text {
			t.Fatalf("%s read as %s, %v", text, path, err)
		}
		if got, err := path.Replace([]byte(document), []byte("null")); err != nil || string(got) != want {
			t.Errorf("%s gave %s, %v", text, got, err)
		}
	}
}

func TestMalformedInput(t *testing.T) {
	var path Path
	for _, text := range []string{"", "$", "a.b", "$.", "$[x]", `$."open`, "$..a"} {
		if path.UnmarshalText([]byte(text)) == nil {
			t.Errorf("%q was accepted", text)
		}
	}
	if _, err := (Path{{Key: "a"}}).Replace([]byte(`{"a": [`), []byte("null")); err == nil {
		t.Error("a cut document was accepted")
	}
}
