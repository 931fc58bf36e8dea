package revise

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

func position(mapping *yaml.Node, key string) int {
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		if mapping.Content[i].Value == key {
			return i
		}
	}
	return -1
}

// get returns a key's value, or an empty node.
func get(mapping *yaml.Node, key string) *yaml.Node {
	if i := position(mapping, key); i >= 0 {
		return mapping.Content[i+1]
	}
	return &yaml.Node{}
}

func text(value string) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: value}
}

// put sets a key. A new one goes before the first of the keys named in before, or else last.
func put(mapping *yaml.Node, key string, value *yaml.Node, before ...string) {
	if i := position(mapping, key); i >= 0 {
		mapping.Content[i+1] = value
		return
	}
	at := len(mapping.Content)
	for _, later := range before {
		if i := position(mapping, later); i >= 0 {
			at = min(at, i)
		}
	}
	mapping.Content = slices.Insert(mapping.Content, at, text(key), value)
}

func remove(mapping *yaml.Node, key string) {
	if i := position(mapping, key); i >= 0 {
		mapping.Content = slices.Delete(mapping.Content, i, i+2)
	}
}

// collection returns a key's list or mapping, to be added to. It makes one of a missing key, a bare key or a single value.
func collection(mapping *yaml.Node, key string, kind yaml.Kind, before ...string) *yaml.Node {
	node := get(mapping, key)
	if node.Kind != kind {
		single := node
		node = &yaml.Node{Kind: kind}
		if single.Kind == yaml.ScalarNode && single.Tag != "!!null" {
			node.Content, node.Style = []*yaml.Node{single}, yaml.FlowStyle
		}
		put(mapping, key, node, before...)
	} else if len(node.Content) == 0 {
		node.Style = 0
	}
	return node
}

func add(mapping *yaml.Node, key string, item *yaml.Node, before ...string) {
	list := collection(mapping, key, yaml.SequenceNode, before...)
	list.Content = append(list.Content, item)
}

// filter keeps the entries of a key's list for which keep is true. keep gets each with its decoded value.
func filter[T any](mapping *yaml.Node, key string, values []T, keep func(T, *yaml.Node) bool) {
	if len(values) == 0 {
		return
	}
	list := collection(mapping, key, yaml.SequenceNode)
	var kept []*yaml.Node
	for i, value := range values {
		if keep(value, list.Content[i]) {
			kept = append(kept, list.Content[i])
		}
	}
	if list.Content = kept; len(kept) == 0 {
		put(mapping, key, &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"})
	}
}

// ask adds a question to an entry, after any that is still open, and in place of one that was accepted.
func ask(entry *yaml.Node, question string) {
	remove(entry, "accepted")
	put(entry, "review", text(strings.TrimSpace(get(entry, "review").Value+" "+question)), "links", "masks")
}

// expandAliases writes out what aliases stand for, since an edit to one table must not reach another.
func expandAliases(node *yaml.Node) {
	node.Anchor = ""
	for i, child := range node.Content {
		if child.Kind == yaml.AliasNode {
			node.Content[i] = clone(child.Alias)
			node.Content[i].HeadComment, node.Content[i].FootComment = child.HeadComment, child.FootComment
		}
		expandAliases(node.Content[i])
	}
}

func clone(node *yaml.Node) *yaml.Node {
	copied := *node
	copied.HeadComment, copied.LineComment, copied.FootComment, copied.Content = "", "", "", nil
	for _, child := range node.Content {
		copied.Content = append(copied.Content, clone(child))
	}
	return &copied
}

func comments(node *yaml.Node) []string {
	var lines []string
	for line := range strings.Lines(node.HeadComment + "\n" + node.LineComment + "\n" + node.FootComment) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	for _, child := range node.Content {
		lines = append(lines, comments(child)...)
	}
	return lines
}

// paragraph is the start of a top-level key or a table's entry, with the comments above it.
var (
	paragraph      = regexp.MustCompile(`(?m)^(?:#.*\n)*[a-z_]+:`)
	tableParagraph = regexp.MustCompile(`(?m)^(?:  #.*\n)*  - table:`)
	tablesSection  = regexp.MustCompile(`(?m)^tables:.*\n(?:(?:[ #].*)?\n)*`)
)

// encode puts back what the YAML tree does not hold: a draft's blank lines, and how the old text set its comments.
func encode(document *yaml.Node, old string) (string, error) {
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := encoder.Encode(document); err != nil {
		return "", err
	}
	if err := encoder.Close(); err != nil {
		return "", err
	}
	spaced := tablesSection.ReplaceAllStringFunc(placeComments(out.String(), old), func(section string) string { return space(section, tableParagraph) })
	return space(spaced, paragraph), nil
}

func placeComments(text, old string) string {
	type place struct {
		line       string
		afterBlank bool
	}
	places, blank := map[string][]place{}, false
	for line := range strings.Lines(old) {
		comment := strings.TrimSpace(line)
		if strings.HasPrefix(comment, "#") {
			places[comment] = append(places[comment], place{strings.TrimSuffix(line, "\n") + "\n", blank})
		}
		blank = comment == ""
	}
	var out strings.Builder
	for line := range strings.Lines(text) {
		if was := places[strings.TrimSpace(line)]; len(was) == 1 {
			if line = was[0].line; was[0].afterBlank && !blank {
				out.WriteString("\n")
			}
		}
		out.WriteString(line)
		blank = line == "\n"
	}
	return out.String()
}

// space puts a blank line before each match but the first.
func space(text string, start *regexp.Regexp) string {
	var out strings.Builder
	done := 0
	for i, match := range start.FindAllStringIndex(text, -1) {
		out.WriteString(text[done:match[0]])
		if done = match[0]; i > 0 && !strings.HasSuffix(text[:done], "\n\n") {
			out.WriteString("\n")
		}
	}
	return out.String() + text[done:]
}
