package jsonl

import (
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/jsonpath"
)

var finder = Finder{
	{Path: jsonpath.Path{{Key: "user"}, {Key: "id"}}, Owners: map[string][]int{"42": {0}, "9007199254740993": {1}}},
	{Path: jsonpath.Path{{Key: "to"}, {Key: "0", Array: true}}, Kind: identifier.Email, Owners: map[string][]int{"meera@example.org": {0}}},
}

func TestOnlyWholeRecordsOfHersGo(t *testing.T) {
	const hers, others, unclear = "map[0:1] map[]", "map[] map[]", "map[] map[0:1]"
	long := strings.Repeat(`a\\\"\u00e9\ud83d\ude00`, bufferBytes/8)
	for line, want := range map[string]string{
		`{"user":{"id":42}}`:                        hers,
		"\ufeff { \"user\" : {\"id\":\"42\"} }\r":   hers,
		`{"\u0075ser":{"id":"4\u0032"}}`:            hers,
		`{"to":[" Meera@Example.ORG"],"user":42}`:   hers,
		`{"user":{"id":1},"user":{"id":42}}`:        hers,
		"{\"a\":\"\xff\",\"user\":{\"id\":42}}":     hers,
		`{"a":"` + long + `","user":{"id":42}}`:     hers,
		`{"user":{"id":42},"a":"` + long + `"}`:     hers,
		`{"user":{"id":9007199254740993}}`:          "map[1:1] map[]",
		`{"user":{"id":9007199254740992}}`:          others,
		`{"user":{"id":420},"id":42,"n":{"id":42}}`: others,
		`{"user":[{"id":42},{"id":7}]}`:             others,
		`{"to":["sameera@example.org"]}`:            others,
		`{"a":"` + long + `","user":{"id":7}}`:      others,
		"":                                          others,
		"took 42 ms":                                others,
		long:                                        others,
		`{"user":{"id":42},"cut`:                    unclear,
		`{"user":{"id":7}}{"user":{"id":42}}`:       unclear,
		`[{"user":{"id":42}},{"user":{"id":7}}]`:    unclear,
		"ERROR mail to Meera@example.org. failed":   unclear,
		`{"user":{"id":42},"a":"` + long:            unclear,

		`{"Records":[{"user":{"id":7}},{"user":{"id":42}}]}`:            unclear,
		`{"a":"` + long + `","data":{"to":["meera@example.org"]}}`:      unclear,
		`{"log":"{\"user\":{\"id\":42}}\n","stream":"stdout"}`:          unclear,
		`{"Records":[{"user":{"id":7}},{"order":{"id":42}}]}`:           others,
		`{"follows":[{"user":{"id":42}}],"user":{"id":7}}`:              others,
		`{"log":"{not JSON","seen":{"user":{"id":7}},"user":{"id":42}}`: hers,
	} {
		const before, after = "{ \"user\": {\"id\": 1.50} }\r\n", "{\"last\":true}"
		for _, rest := range []string{"", "\n" + after} {
			text := before + line + rest
			found, err := finder.Scan(strings.NewReader(text))
			if err != nil {
				t.Fatalf("%.60q: %v", line, err)
			}
			var out strings.Builder
			if err := found.CopyOthers(&out, strings.NewReader(text)); err != nil {
				t.Fatal(err)
			}
			if len(found.Records) > 0 {
				text = before + strings.TrimPrefix(rest, "\n")
			}
			if got := fmt.Sprint(found.Records, found.Unclear); got != want || out.String() != text {
				t.Errorf("%.60q: found %s, want %s; left %.90q", line, got, want, out.String())
			}
		}
	}
}

func TestAStreamThatCannotBeReadIsAnError(t *testing.T) {
	broken := errors.New("broken")
	for _, start := range []string{"{}\n{", `{"a":"` + strings.Repeat("a", 2*bufferBytes)} {
		if _, err := finder.Scan(io.MultiReader(strings.NewReader(start), iotest.ErrReader(broken))); !errors.Is(err, broken) {
			t.Errorf("a broken stream gave %v", err)
		}
	}
	if _, err := finder.Scan(strings.NewReader("\xff\xfe{\x00}\x00\n\x00")); !errors.Is(err, ErrNotText) {
		t.Errorf("UTF-16 gave %v", err)
	}
}

type letters struct{}

func (letters) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = 'a'
	}
	return len(p), nil
}

func TestALongLineIsNotHeldInMemory(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	found, err := finder.Scan(io.MultiReader(strings.NewReader(`{"a":"`), io.LimitReader(letters{}, 32<<20), strings.NewReader(`","user":{"id":42}}`)))
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; err != nil || found.Records[0] != 1 || allocated > 4<<20 {
		t.Errorf("found %v, %v, with %d bytes", found, err, allocated)
	}
}

func BenchmarkScan(b *testing.B) {
	text := strings.Repeat(`{"time":"2026-01-02T03:04:05Z","level":"info","path":"/orders/1042","status":200,"user":{"id":7,"plan":"gold"},"to":["tariq@example.org"]}`+"\n", 50_000)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		if _, err := finder.Scan(strings.NewReader(text)); err != nil {
			b.Fatal(err)
		}
	}
}
