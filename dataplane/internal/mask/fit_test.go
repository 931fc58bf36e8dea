package mask

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/cell"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/jsonpath"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/pgtest"
	"github.com/vilop/vilop/introspect/catalog"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

// TestMasksFit has PostgreSQL judge each chosen mask, by inserting its values.
func TestMasksFit(t *testing.T) {
	db := pgtest.New(t, `
		CREATE DOMAIN mailbox AS text CHECK (VALUE ~* '^[a-z0-9._%+-]+@[a-z0-9.-]+\.[a-z]{2,4}$');
		CREATE TYPE gender AS ENUM ('female', 'male', 'undisclosed');`)
	for _, c := range []struct {
		column string
		kind   manifest.MaskKind
		want   string // a pattern for the value, or the reason after "!"
	}{
		{"text", "null", "^\x00$"},
		{"text NOT NULL", "null", "!cannot be NULL"},
		{"text UNIQUE NULLS NOT DISTINCT", "null", "!cannot be NULL"},
		{"text CHECK (v IS NOT NULL)", "null", "!CHECK on (v)"},
		{"text", "redact", "^erased$"},
		{"varchar(3)", "redact", "^x$"},
		{"text UNIQUE", "redact", "!unique"},
		{"text GENERATED ALWAYS AS ('a') STORED", "redact", "!generated"},
		{"text CHECK (v LIKE '%@%')", "redact", "^erased@erased.invalid$"},
		{"text CHECK (v ~ '^[A-Z]{5}[0-9]{4}[A-Z]$')", "redact", "^AAAAA0000A$"},
		{"text CHECK (v SIMILAR TO '[1-9][0-9]{5}')", "redact", "^100000$"},
		{"varchar(9) CHECK (v IN ('woman', 'man', 'other'))", "redact", "^other$"},
		{"text CHECK (length(v) = 17)", "redact", "^0{17}$"},
		{"gender", "redact", "^undisclosed$"},
		{"int CHECK (v BETWEEN 18 AND 120)", "redact", "^18$"},
		{"date CHECK (v > '1900-01-01')", "redact", "^1970-01-01$"},
		{"inet", "redact", "^0.0.0.0"},
		{"jsonb CHECK (jsonb_typeof(v) = 'array')", "redact", `^\[\]$`},
		{"jsonb CHECK (v ? 'pin' AND v ?& '{a,b}')", "redact", `^{"a": "erased", "b": "erased", "pin": "erased"}$`},
		{"text[] CHECK (cardinality(v) > 0)", "redact", "^{erased}$"},
		{"bytea", "redact", `^\\x$`},
		{"point", "redact", `^\(0,0\)$`},
		{"tsvector", "redact", "^$"},
		{"text CHECK (md5(v) = 'abc')", "redact", "!CHECK on (v)"},
		{"text UNIQUE", "random", "^erased-"},
		{"varchar(12) UNIQUE", "random", "^x.{11}$"},
		{"mailbox UNIQUE", "random", `^\w+@\w+\.[a-z]{4}$`},
		{"char(10) UNIQUE CHECK (v ~ '^[0-9]{10}$')", "random", `^0\d{9}$`},
		{`text UNIQUE CHECK (v ~ '^\+91[6-9]\d{9}$')`, "random", `^\+91[6-9]\d{9}$`},
		{"bigint UNIQUE", "random", `^-\d{18}$`},
		{"numeric(12) UNIQUE CHECK (v > 0)", "random", `^\d{12}$`},
		{"bigint UNIQUE CHECK (v BETWEEN 6000000000 AND 9999999999)", "random", `^[6-9]\d{9}$`},
		{"date UNIQUE CHECK (v > '2000-01-01')", "random", "^2"},
		{"uuid UNIQUE", "random", "^.{36}$"},
		{"inet UNIQUE", "random", "^100::"},
		{"boolean", "random", "!no random value"},
		{"text UNIQUE", "hmac", "^[0-9a-f]{64}$"},
		{"varchar(20) UNIQUE", "hmac", "^[0-9a-f]{20}$"},
		{"varchar(40) UNIQUE CHECK (v LIKE '%@%')", "hmac", "^[0-9a-f]{25}@erased.invalid$"},
		{"varchar(15)", "hmac", "!at least 16"},
		{"varchar(7)", "fixed", "^nobody$"},
		{"varchar(5)", "fixed", "!its type character varying(5)"},
		{"int", "fixed", "!its type integer"},
	} {
		db.Run("DROP TABLE IF EXISTS t; CREATE TABLE t (v " + c.column + ")")
		spec := manifest.Mask{Column: "v", Kind: c.kind}
		if c.kind == manifest.MaskFixed {
			spec.Value = new("nobody")
		}
		masks, err := fit(t, db, spec)
		if reason, refused := strings.CutPrefix(c.want, "!"); refused || err != nil {
			var misfit *Misfit
			if !refused || !errors.As(err, &misfit) || !strings.Contains(err.Error(), reason) {
				t.Errorf("%s on %s: %v, want %s", c.kind, c.column, err, c.want)
			}
			continue
		}
		for range 3 {
			value := masks[0].Apply("old", nil)
			if !regexp.MustCompile(c.want).MatchString(value) || masks[0].Made(value) == No || masks[0].Made("Meera") == Yes {
				t.Errorf("%s on %s gave %q, want %s", c.kind, c.column, value, c.want)
			}
			if value != cell.Null {
				db.Text("INSERT INTO t VALUES ($1)", value)
			}
		}
	}
}

func TestChecksOnSeveralColumns(t *testing.T) {
	db := pgtest.New(t, `
		CREATE TABLE t (email text, phone text, born date, joined date, CHECK (email IS NOT NULL OR phone IS NOT NULL),
			CHECK (joined - born < 30000));
		INSERT INTO t VALUES (NULL, '9876501234', '1990-01-01', '2020-01-01')`)
	if _, err := fit(t, db, manifest.Mask{Column: "email", Kind: "redact"}, manifest.Mask{Column: "phone", Kind: "null"}); err == nil {
		t.Error("a row with a phone alone would fail the check")
	}
	masks, err := fit(t, db, manifest.Mask{Column: "born", Kind: "redact"})
	if err != nil || masks[0].Apply("", nil) != "1970-01-01" {
		t.Errorf("got %v, %v", masks, err)
	}
}

func TestBlindIndexAndPaths(t *testing.T) {
	index := func(identifier.Kind, string) string { return strings.Repeat("ab", 32) }
	if got := (blind{digits: 16, suffix: emailDomain}).Apply("x", index); got != "abababababababab@erased.invalid" {
		t.Errorf("the blind index is %s", got)
	}
	mask := paths{paths: []jsonpath.Path{{{Key: "pin"}}}, value: []byte(`"x"`)}
	for old, want := range map[string]string{`{"pin": 4, "a": 1}`: `{"pin":"x","a":1}`, `pin 4`: `{}`, `{} pin`: `{}`} {
		if got := mask.Apply(old, nil); got != want || mask.Made(old) != No || mask.Made(" "+got) != Yes {
			t.Errorf("%s gave %s", old, got)
		}
	}
}

func fit(t *testing.T, db *pgtest.DB, specs ...manifest.Mask) (masks []Mask, err error) {
	t.Helper()
	err = pgx.BeginFunc(t.Context(), db, func(tx pgx.Tx) error {
		c, err := catalog.Read(t.Context(), tx)
		if err != nil {
			return err
		}
		table := c.Table("public.t")
		var targets []Target
		for _, spec := range specs {
			column := table.Column(spec.Column)
			targets = append(targets, Target{Spec: spec, Column: column, Distinct: table.MustDiffer(spec.Column), MaxLength: column.MaxLength})
		}
		masks, err = NewFitter(tx).Fit(t.Context(), table, targets)
		return err
	})
	return masks, err
}
