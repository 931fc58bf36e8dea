package manifest

import (
	"encoding"
	"iter"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"
)

// decoder fills a Manifest from YAML nodes. yaml.v3's own decoding would lose the lines, turn a mask named null into
// nothing, and let unknown keys through wherever a type has a short form.
type decoder struct{ questions map[*yaml.Node]string }

func (d decoder) decode(node *yaml.Node, into reflect.Value, name string) error {
	node = resolved(node)
	at := Position{node.Line}
	switch target := into.Addr().Interface().(type) {
	case *Masks:
		return d.masks(node, target)
	case *MaskKind:
		if node.Tag == "!!null" && node.Value != "" {
			*target = MaskNull
			return nil
		}
	}
	_, isText := into.Addr().Interface().(encoding.TextUnmarshaler)
	switch kind := into.Kind(); {
	case kind == reflect.Pointer:
		into.Set(reflect.New(into.Type().Elem()))
		return d.decode(node, into.Elem(), name)
	case isText || kind != reflect.Struct && kind != reflect.Slice && kind != reflect.Map:
		return scalar(node, into, name)
	case kind == reflect.Slice:
		return d.list(node, into, name)
	case node.Kind != yaml.MappingNode && node.Tag != "!!null":
		return at.Errorf("%s must be a mapping of keys to values", name)
	case kind == reflect.Map:
		into.Set(reflect.MakeMap(into.Type()))
		return eachKey(node, func(key, value *yaml.Node) error {
			item := reflect.New(into.Type().Elem()).Elem()
			err := d.decode(value, item, "`"+key.Value+"`")
			into.SetMapIndex(reflect.ValueOf(key.Value), item)
			return err
		})
	}
	return d.record(node, into, name)
}

// list also takes a single value as a list of one.
func (d decoder) list(node *yaml.Node, into reflect.Value, name string) error {
	items := node.Content
	switch {
	case node.Kind == yaml.MappingNode:
		return Position{node.Line}.Errorf("%s must be a list: start each entry with `- `", name)
	case node.Kind == yaml.ScalarNode && node.Tag != "!!null":
		items = []*yaml.Node{node}
	}
	into.Set(reflect.MakeSlice(into.Type(), len(items), len(items)))
	for i, item := range items {
		if err := d.decode(item, into.Index(i), "an entry of "+name); err != nil {
			return err
		}
	}
	return nil
}

func (d decoder) record(node *yaml.Node, into reflect.Value, name string) error {
	if position := into.FieldByName("Position"); position.IsValid() {
		position.Set(reflect.ValueOf(Position{node.Line}))
	}
	var keys, required []string
	fields := map[string]reflect.Value{}
	for _, field := range reflect.VisibleFields(into.Type()) {
		if key, option, _ := strings.Cut(field.Tag.Get("yaml"), ","); key != "" {
			keys, fields[key] = append(keys, key), into.FieldByIndex(field.Index)
			if option == "required" {
				required = append(required, key)
			}
		}
	}
	err := eachKey(node, func(key, value *yaml.Node) error {
		field, known := fields[key.Value]
		if !known {
			return Position{key.Line}.Errorf("unknown key %q in %s; the keys are %s", key.Value, name, strings.Join(keys, ", "))
		}
		if key.Value == "review" {
			d.questions[key] = resolved(value).Value
		}
		return d.decode(value, field, "`"+key.Value+"`")
	})
	if err != nil {
		return err
	}
	for _, key := range required {
		if field := fields[key]; field.IsZero() || field.Kind() == reflect.Slice && field.Len() == 0 {
			return Position{node.Line}.Errorf("%s needs `%s`", name, key)
		}
	}
	return nil
}

func (d decoder) masks(node *yaml.Node, into *Masks) error {
	if node.Kind != yaml.MappingNode && node.Tag != "!!null" {
		return Position{node.Line}.Errorf("`masks` must map each column to a mask, such as `full_name: redact`")
	}
	return eachKey(node, func(key, value *yaml.Node) error {
		var mask Mask
		target := reflect.ValueOf(&mask.Kind)
		if resolved(value).Kind == yaml.MappingNode {
			target = reflect.ValueOf(&mask)
		}
		err := d.decode(value, target.Elem(), "the mask of "+key.Value)
		mask.Column, mask.Line = key.Value, key.Line
		*into = append(*into, mask)
		return err
	})
}

func scalar(node *yaml.Node, into reflect.Value, name string) error {
	at := Position{node.Line}
	switch {
	case node.Kind != yaml.ScalarNode:
		return at.Errorf("%s must be a single value", name)
	case node.Tag == "!!null":
		return at.Errorf("%s has no value; give one, or remove the key", name)
	case strings.ContainsRune(node.Value, 0):
		return at.Errorf("%s holds a NUL character; remove it", name)
	}
	switch target := into.Addr().Interface().(type) {
	case encoding.TextUnmarshaler:
		if err := target.UnmarshalText([]byte(node.Value)); err != nil {
			return at.Errorf("%s: %v", name, err)
		}
	case *int:
		var err error
		if *target, err = strconv.Atoi(node.Value); err != nil {
			return at.Errorf("%s must be a whole number", name)
		}
	case *float64, *bool:
		if node.Decode(target) != nil {
			return at.Errorf("%s must be %s", name, map[reflect.Kind]string{reflect.Float64: "a number", reflect.Bool: "true or false"}[into.Kind()])
		}
	default:
		if set, ok := target.(chooser); ok && !slices.Contains(set.Choices(), node.Value) {
			return at.Errorf("%s cannot be %q; use one of %s", name, node.Value, strings.Join(set.Choices(), ", "))
		}
		into.SetString(node.Value)
	}
	return nil
}

// eachKey visits a mapping, and refuses a key that is repeated.
func eachKey(node *yaml.Node, visit func(key, value *yaml.Node) error) error {
	lines := map[string]int{}
	for key, value := range pairs(node) {
		if key.Kind != yaml.ScalarNode {
			return Position{key.Line}.Errorf("a key must be plain text")
		}
		if first, repeated := lines[key.Value]; repeated {
			return Position{key.Line}.Errorf("%q is already on line %d; keep one", key.Value, first)
		}
		lines[key.Value] = key.Line
		if err := visit(key, value); err != nil {
			return err
		}
	}
	return nil
}

func pairs(node *yaml.Node) iter.Seq2[*yaml.Node, *yaml.Node] {
	return func(yield func(key, value *yaml.Node) bool) {
		for i := 0; node.Kind == yaml.MappingNode && i+1 < len(node.Content); i += 2 {
			if !yield(node.Content[i], node.Content[i+1]) {
				return
			}
		}
	}
}

func resolved(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}
