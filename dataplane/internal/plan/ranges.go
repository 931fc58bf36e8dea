package plan

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/introspect/catalog"
)

// An application's index on `email` or `lower(email)` cannot be probed for " Asha@X.in" directly. But every spelling
// of a value either is the plain one, or leaves it at some character, and so lies in one of a few narrow ranges.
// Which ranges do depends on the collation, so each scheme is tried on examples before it is trusted.

// paddedRanges is enough where the index or the collation keeps letter cases together.
func paddedRanges(normal string, add func(low, high string)) {
	add("", "0")
	add(normal[:len(normal)-1], normal+"0")
}

// casedRanges adds a range for each place where the first capital could be. Few addresses share what comes before
// the @, so one range serves for all that follows it.
func casedRanges(normal string, add func(low, high string)) {
	local, _, isEmail := strings.Cut(normal, "@")
	if isEmail {
		add("", "0")
		add(local+"@", local+"A")
	} else {
		paddedRanges(normal, add)
	}
	for i, r := range local {
		if r >= 'a' && r <= 'z' {
			capital := r - 'a' + 'A'
			add(normal[:i]+string(capital-1)+"~", normal[:i]+string(capital+1))
		}
	}
}

// phoneRanges has a range for each place where the first separator could be.
func phoneRanges(normal string, add func(low, high string)) {
	add("", "+0")
	add("+a", "0")
	for _, digits := range identifier.PhoneDigits(normal) {
		for _, spelling := range []string{digits, "+" + digits} {
			for i := strings.IndexByte(spelling, digits[0]) + 1; i < len(spelling); i++ {
				add(spelling[:i], spelling[:i]+"0")
			}
			add(spelling[:len(spelling)-1], spelling+"0")
		}
	}
}

type scheme struct {
	ranges   rangeFunc
	normal   string
	examples []string
}

var (
	textExamples = []string{
		"chiaa.z9@x.in", "CHIAA.Z9@X.IN", "cHiaa.z9@x.in", "chIaA.z9@x.in", "chiaa.z9@x.iN", "chiaa.z9@x.in ", "Chiaa.z9@x.in\r\n",
		"  chiaa.z9@x.in", "\tCHIAA.z9@x.in\t", "\nchiaa.z9@x.in", "\rchiaa.z9@x.in",
	}
	textSchemes  = []scheme{{paddedRanges, textExamples[0], textExamples}, {casedRanges, textExamples[0], textExamples}}
	phoneSchemes = []scheme{{phoneRanges, "+919876501234", []string{
		"9876501234", "+919876501234", "+91 98765 01234", "+ 91-9876501234", "(+91) 9876501234", "09876501234 ", "98765.01234",
		"987650123/4", "-9876501234", "/9876501234", ".9876501234", "\t00919876501234", "+91(0)9876501234", "9876501234\n",
	}}}
	// foldingKey matches an index key that only changes letter case or padding, once its column is taken out.
	foldingKey = regexp.MustCompile(`^(?:lower|btrim|TRIM|BOTH FROM|::text|[() ])*$`)
)

func usable(index catalog.Index, column *catalog.Column) bool {
	return index.Method == "btree" && !index.Partial && len(index.Columns) > 0 &&
		(index.Expression && slices.Contains(index.Columns, column.Name) || index.Columns[0] == column.Name)
}

// chooseIndex returns the condition that keeps row c within range r, if the lookup should read ranges.
func (c *compiler) chooseIndex(ctx context.Context, l *Lookup, plainText bool) (string, error) {
	indexes := slices.DeleteFunc(slices.Clone(l.Table.Indexes), func(i catalog.Index) bool { return !usable(i, l.Column) })
	exact := "lower(btrim(%s, ' \t\r\n'"
	if l.Kind == identifier.Phone {
		exact = "translate(%s, ' \t\r\n+-()./'"
	}
	prefix, suffix, _ := strings.Cut(exact, "%s")
	l.Indexed = slices.ContainsFunc(indexes, func(i catalog.Index) bool {
		return strings.HasPrefix(i.Keys[0], prefix) && strings.Contains(i.Keys[0], suffix)
	})
	if l.Indexed || !plainText {
		return "", nil
	}
	schemes := textSchemes
	if l.Kind == identifier.Phone {
		schemes = phoneSchemes
	}
	for _, s := range schemes {
		for _, index := range indexes {
			around := strings.Replace(index.Keys[0], quote(l.Column.Name), "", 1)
			if at := strings.LastIndex(around, l.Column.Name); around == index.Keys[0] && at >= 0 {
				around = around[:at] + around[at+len(l.Column.Name):]
			}
			if !foldingKey.MatchString(around) {
				continue
			}
			within := withinRange(index, l.Column)
			var covered bool
			err := c.tx.QueryRow(ctx, fmt.Sprintf(
				"SELECT bool_and(EXISTS (SELECT FROM %s WHERE %s)) FROM (SELECT e::%s AS %s FROM unnest($1::text[]) e) c",
				input("r", 1, 2), within, l.Column.Base, quote(l.Column.Name)),
				append([]any{s.examples}, s.ranges.cover([]string{s.normal}).Args(2)...)...).Scan(&covered)
			if err != nil || covered {
				l.Indexed, l.ranges = true, s.ranges
				return within, err
			}
		}
	}
	return "", nil
}

func withinRange(index catalog.Index, column *catalog.Column) string {
	key, cast := index.Keys[0], ""
	if !strings.Contains(key, "(") {
		key, cast = "c."+quote(column.Name), "::"+column.Base
	}
	if index.Pattern {
		return fmt.Sprintf("%s ~>~ r.v1%s AND %[1]s ~<~ r.v2%[2]s", key, cast)
	}
	return fmt.Sprintf("%s > r.v1%s COLLATE %s AND %[1]s < r.v2%[2]s COLLATE %[3]s", key, cast, index.Collation)
}
