// Package searchkey writes the SQL expressions by which a worker searches. PostgreSQL uses an index on an expression
// only if the query repeats it, so the worker's statements and all advice on indexes take theirs from here.
package searchkey

import (
	"slices"
	"strings"

	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/jsonpath"
	"github.com/vilop/vilop/internal/pgname"
)

// At is the text at a path without wildcards. A document that is not JSON is an hstore.
func At(document string, isJSON bool, path jsonpath.Path) string {
	if !isJSON {
		document += "::jsonb"
	}
	keys := make([]string, len(path))
	for i, step := range path {
		keys[i] = pgname.Literal(step.Key)
	}
	return "(" + document + " #>> ARRAY[" + strings.Join(keys, ", ") + "])"
}

// Follows reports whether an index's key seems to go down the path as At does. One that is written with ->> does not.
func Follows(indexKey string, path jsonpath.Path) bool {
	_, keys, found := strings.Cut(indexKey, " #>> ")
	return found && !slices.ContainsFunc(path, func(step jsonpath.Step) bool {
		return !strings.Contains(keys, strings.ReplaceAll(step.Key, "'", "''"))
	})
}

// Normal brings text close enough to an identifier's normal spelling to be compared with a short list.
func Normal(kind identifier.Kind, text string) string {
	if kind == identifier.Phone {
		return "translate(" + text + `, E' \t\r\n+-()./', '')`
	}
	return "lower(btrim(" + text + `, E' \t\r\n'))`
}
