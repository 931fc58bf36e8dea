package manifest

import (
	"bytes"
	"os"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"gopkg.in/yaml.v3"
)

const shippedSchema = "../../docs/manifest.schema.json"

func TestTheShippedSchemaIsCurrentAndDescribesEveryKey(t *testing.T) {
	text, err := JSONSchema()
	if err != nil {
		t.Fatal(err)
	}
	if shipped, _ := os.ReadFile(shippedSchema); !bytes.Equal(shipped, text) {
		t.Error("run: go run ./cmd/vilop manifest-schema > docs/manifest.schema.json")
	}
	var root schema
	if err := json.Unmarshal(text, &root); err != nil {
		t.Fatal(err)
	}
	root.Definitions["Manifest"] = &root
	for name, record := range root.Definitions {
		for key, property := range record.Properties {
			if property.Description == "" {
				t.Errorf("keyDescriptions lacks %s.%s", name, key)
			}
		}
		for key := range keyDescriptions[name] {
			if record.Properties[key] == nil {
				t.Errorf("keyDescriptions has %s.%s, which is not a key", name, key)
			}
		}
	}
}

func TestTheSchemaAgreesWithTheParser(t *testing.T) {
	compiled, err := jsonschema.NewCompiler().Compile(shippedSchema)
	if err != nil {
		t.Fatal(err)
	}
	const start = "version: 1\nsubject: {table: users, key: id, identifiers: [{column: email, kind: email}]}\ntables:\n  - table: users\n"
	for rest, valid := range map[string]bool{
		"satellite_targets:\nguards:\nschema: {public.users: [column id integer]}":                     true,
		"    masks: {a: null, b: hmac, c: {mask: null, review: x}, d: {mask: fixed, value: 0}}":        true,
		"    links: [{kind: mention, columns: [a], references: users, where: {t: [4]}, path: $.a}]":    true,
		"retention_rules: [{preset: cgst, if_has_data_in: ['*'], keep: 8y, from: financial_year_end}]": true,
		"    masks: {a: scramble}":     false,
		"    link: []":                 false,
		"    links: [{kind: owned}]":   false,
		"guards: {max_per_hour: many}": false,
		"retention_rules: [{preset: cgst, if_has_data_in: a, keep: long}]": false,
	} {
		var document any
		if err := yaml.Unmarshal([]byte(start+rest), &document); err != nil {
			t.Fatal(err)
		}
		_, parsed := Parse([]byte(start + rest))
		if validated := compiled.Validate(document); (parsed == nil) != valid || (validated == nil) != valid {
			t.Errorf("%s\nparser: %v\nschema: %v", rest, parsed, validated)
		}
	}
}
