// Package pgname reads and writes the names of tables.
//
// A table's name has one spelling throughout Vilop: schema-qualified, with a part in double quotes unless it is plain
// lower case. That spelling is for people and for comparing; SQL is built with Quote and Literal.
package pgname

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/jackc/pgx/v5"
)

const part = `("(?:[^"\x00]|"")+"|[^".\s\x00]+)`

var (
	plain     = regexp.MustCompile(`^[a-z_][a-z0-9_$]*$`)
	qualified = regexp.MustCompile(`^(?:` + part + `\.)?` + part + `$`)
)

// Table spells a table's name.
func Table(schema, name string) string { return Part(schema) + "." + Part(name) }

// Part spells the name of a schema, or a table without its schema.
func Part(name string) string {
	if plain.MatchString(name) {
		return name
	}
	return Quote(name)
}

// Quote makes an identifier for SQL from the parts of a name.
func Quote(parts ...string) string { return pgx.Identifier(parts).Sanitize() }

// Literal makes a string constant that is safe whatever standard_conforming_strings is.
func Literal(text string) string {
	if strings.Contains(text, `\`) {
		return "E'" + strings.NewReplacer(`\`, `\\`, `'`, `''`).Replace(text) + "'"
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}

// Parse reads a table's name as SQL would, with `public` as the default schema, and returns Vilop's spelling.
func Parse(text string) (string, error) {
	match := qualified.FindStringSubmatch(strings.TrimSpace(text))
	if match == nil {
		return "", fmt.Errorf(`%q is not a table name: write it as schema.table, or "Schema"."Table"`, text)
	}
	if match[1] == "" {
		match[1] = "public"
	}
	return Table(unquote(match[1]), unquote(match[2])), nil
}

func unquote(text string) string {
	if text[0] == '"' {
		return strings.ReplaceAll(text[1:len(text)-1], `""`, `"`)
	}
	return strings.Map(func(r rune) rune { // PostgreSQL folds ASCII letters only
		if r >= 'A' && r <= 'Z' {
			return r + 'a' - 'A'
		}
		return r
	}, text)
}
