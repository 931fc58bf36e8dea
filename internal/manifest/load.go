package manifest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"gopkg.in/yaml.v3"
)

const (
	// MaxBytes is the size of the largest manifest.
	MaxBytes = 8 << 20
	// maxAliased limits the values that aliases may add to those written out.
	maxAliased = 200_000
)

// Error is a fault in a manifest.
type Error struct {
	Line    int
	Message string // the cause, and the remedy
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

// Errorf makes an error at this position.
func (p Position) Errorf(format string, args ...any) error {
	return &Error{Line: p.Line, Message: fmt.Sprintf(format, args...)}
}

// source is the file that a manifest was read from.
type source struct {
	text     string
	document *yaml.Node
	// questions maps each `review` key to its text.
	questions map[*yaml.Node]string
}

// Load reads and checks a manifest. It does not ask whether it is approved.
func Load(path string) (*Manifest, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("read the manifest: %w", err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, MaxBytes+1))
	if err != nil {
		return nil, fmt.Errorf("read the manifest: %w", err)
	}
	m, err := Parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// Parse is Load for a file's content.
func Parse(data []byte) (*Manifest, error) {
	if len(data) > MaxBytes {
		return nil, errors.New("the manifest is larger than the limit of 8 MiB")
	}
	text, err := toText(data)
	if err != nil {
		return nil, err
	}
	document, err := parseYAML(text)
	if err != nil {
		return nil, err
	}
	if err := checkVersion(document.Content[0]); err != nil {
		return nil, err
	}
	d := decoder{questions: map[*yaml.Node]string{}}
	m := &Manifest{source: source{text: text, document: document, questions: d.questions}}
	if err := d.decode(document.Content[0], reflect.ValueOf(m).Elem(), "the manifest"); err != nil {
		return nil, err
	}
	if err := m.complete(); err != nil {
		return nil, err
	}
	return m, nil
}

// Text is the file in UTF-8, with line feeds and no byte-order mark.
func (m *Manifest) Text() string { return m.source.text }

func toText(data []byte) (string, error) {
	if len(data) >= 2 && (data[0] == 0 || data[1] == 0 || data[0] >= 0xFE && data[1] >= 0xFE) {
		order := unicode.LittleEndian
		if data[0] == 0 {
			order = unicode.BigEndian
		}
		var err error
		if data, err = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("the manifest is not valid UTF-16: %w", err)
		}
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(bytes.TrimPrefix(data, []byte("\uFEFF"))))
	number := 0
	for line := range strings.Lines(text) {
		number++
		if !utf8.ValidString(line) {
			return "", Position{number}.Errorf("the text is not Unicode; save the file as UTF-8")
		}
		// YAML takes these as line breaks and editors do not, so a reviewer could see a comment where there is a key.
		if strings.ContainsAny(line, "\u0085\u2028\u2029") {
			return "", Position{number}.Errorf("there is an invisible Unicode line separator; remove it")
		}
	}
	return text, nil
}

func parseYAML(text string) (*yaml.Node, error) {
	var document, extra yaml.Node
	parser := yaml.NewDecoder(strings.NewReader(text))
	switch err := parser.Decode(&document); {
	case errors.Is(err, io.EOF):
		return nil, errors.New("the manifest is empty; draft one with `vilop introspect`")
	case err != nil:
		return nil, fmt.Errorf("not valid YAML: %s", strings.TrimPrefix(err.Error(), "yaml: "))
	}
	if err := parser.Decode(&extra); !errors.Is(err, io.EOF) {
		return nil, errors.New("the manifest holds more than one YAML document; remove the `---` between them")
	}
	budget := maxAliased
	if line := overspentAlias(&document, &budget, 0, 0); line > 0 {
		return nil, Position{line}.Errorf("aliases repeat more than %d values, or repeat themselves; write them out", maxAliased)
	}
	return &document, nil
}

// overspentAlias walks the tree with its aliases expanded, and returns the line of the alias that exhausts the budget.
func overspentAlias(node *yaml.Node, budget *int, aliasLine, aliasDepth int) int {
	const maxAliasDepth = 20
	if node.Kind == yaml.AliasNode {
		if aliasLine == 0 {
			aliasLine = node.Line
		}
		node, aliasDepth = node.Alias, aliasDepth+1
	}
	if aliasLine > 0 {
		// A long text counts as many values, or repeating it would be as good a bomb.
		if *budget -= 1 + len(node.Value)/64; *budget < 0 || aliasDepth > maxAliasDepth {
			return aliasLine
		}
	}
	for _, child := range node.Content {
		if line := overspentAlias(child, budget, aliasLine, aliasDepth); line > 0 {
			return line
		}
	}
	return 0
}

// checkVersion comes first, because a newer format's keys would otherwise be reported as mistakes.
func checkVersion(root *yaml.Node) error {
	for key, value := range pairs(root) {
		if key.Value == "version" && value.Value != fmt.Sprint(Version) {
			return Position{key.Line}.Errorf("this build reads `version: %d` only; correct the version or upgrade vilop", Version)
		}
	}
	return nil
}
