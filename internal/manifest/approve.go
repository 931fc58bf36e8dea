package manifest

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/mod/sumdb/note"
	"gopkg.in/yaml.v3"
)

const maxReviewerBytes = 200

// Question is a guess that no reviewer has settled.
type Question struct {
	Line int
	Text string
	// About is the table, schema or rule whose entry has the question.
	About string
}

// Questions lists the open questions from the top of the file down.
func (m *Manifest) Questions() []Question {
	entries := map[int]string{0: "", m.Subject.Line: string(m.Subject.Table)}
	for _, rule := range m.RetentionRules {
		entries[rule.Line] = rule.Name
	}
	for _, table := range m.Tables {
		entries[table.Line] = string(table.Table)
	}
	for _, target := range m.SatelliteTargets {
		entries[target.Line] = string(target.Table)
	}
	for _, ignored := range m.Ignored {
		entries[ignored.Line] = cmp.Or(string(ignored.Table), ignored.Schema)
	}
	starts := slices.Sorted(maps.Keys(entries))
	var questions []Question
	for _, key := range m.questionKeys() {
		next, _ := slices.BinarySearch(starts, key.Line+1)
		questions = append(questions, Question{Line: key.Line, Text: m.source.questions[key], About: entries[starts[next-1]]})
	}
	return questions
}

func (m *Manifest) questionKeys() []*yaml.Node {
	return slices.SortedFunc(maps.Keys(m.source.questions), func(a, b *yaml.Node) int {
		return cmp.Or(a.Line-b.Line, a.Column-b.Column)
	})
}

// Stamp is a reviewer's decision.
type Stamp struct {
	By                string
	At                time.Time
	AcceptSuggestions bool
	Signer            note.Signer // optional
}

// Approve returns the manifest's text with an approval at its end. Nothing else in the text changes, except that
// accepted questions become `accepted`.
func (m *Manifest) Approve(stamp Stamp) (string, error) {
	by := strings.TrimSpace(stamp.By)
	if by == "" || len(by) > maxReviewerBytes || !utf8.ValidString(by) || strings.ContainsFunc(by, unicode.IsControl) {
		return "", fmt.Errorf("the reviewer's name must be one line of 1 to %d bytes", maxReviewerBytes)
	}
	questions := m.Questions()
	if len(questions) > 0 && !stamp.AcceptSuggestions {
		return "", fmt.Errorf("%d open questions, the first on line %d: %s Answer each and delete its `review`, or pass --accept-suggestions",
			len(questions), questions[0].Line, questions[0].Text)
	}
	if m.source.document.Content[0].Style&yaml.FlowStyle != 0 {
		return "", errors.New("the manifest is one {...} mapping; write its top level in YAML's block style")
	}
	if line := m.reopenedQuestion(m.source.document); line > 0 {
		return "", Position{line}.Errorf("this `review` cannot become `accepted`, as its entry has that key already; delete one of the two")
	}
	accepted := len(questions)
	if m.Approval != nil {
		accepted += m.Approval.AcceptedSuggestions
	}
	text := m.withoutApproval(m.acceptQuestions()) + fmt.Sprintf("\napproval:\n  by: %s\n  at: %s\n  accepted_suggestions: %d\n",
		strconv.Quote(by), stamp.At.UTC().Format(time.RFC3339), accepted)
	stamped, err := Parse([]byte(text + "  digest: pending\n"))
	if err != nil {
		return "", fmt.Errorf("the manifest's layout leaves no place for an approval (%w); start top-level keys in the first column", err)
	}
	digest := stamped.digest()
	text += "  digest: " + digest + "\n"
	if stamp.Signer != nil {
		signed, err := note.Sign(&note.Note{Text: approvalNote(digest)}, stamp.Signer)
		if err != nil {
			return "", fmt.Errorf("sign the approval: %w", err)
		}
		_, signature, _ := strings.Cut(string(signed), "— ")
		text += "  signature: " + strconv.Quote(strings.TrimSpace(signature)) + "\n"
	}
	return text, nil
}

// reopenedQuestion returns the line of a `review` that stands beside an `accepted`, or 0.
func (m *Manifest) reopenedQuestion(node *yaml.Node) int {
	line, accepted := 0, false
	for key := range pairs(node) {
		if _, open := m.source.questions[key]; open {
			line = key.Line
		}
		accepted = accepted || key.Value == "accepted"
	}
	if line > 0 && accepted {
		return line
	}
	for _, child := range node.Content {
		if line := m.reopenedQuestion(child); line > 0 {
			return line
		}
	}
	return 0
}

// acceptQuestions returns the lines of the text, with each `review` key renamed.
func (m *Manifest) acceptQuestions() []string {
	lines := strings.Split(m.source.text, "\n")
	for _, key := range slices.Backward(m.questionKeys()) {
		line := []rune(lines[key.Line-1])
		start := min(key.Column-1, len(line))
		lines[key.Line-1] = string(line[:start]) + strings.Replace(string(line[start:]), "review", "accepted", 1)
	}
	return lines
}

func (m *Manifest) withoutApproval(lines []string) string {
	for key, value := range pairs(m.source.document.Content[0]) {
		if key.Value == "approval" {
			lines = slices.Delete(lines, key.Line-1, max(key.Line, value.Content[len(value.Content)-1].Line))
		}
	}
	return strings.TrimSuffix(strings.TrimRight(strings.Join(lines, "\n"), "\n "), "\n...") + "\n"
}

// VerifyApproval refuses a manifest that is not approved as it stands. If trusted is not nil, the approval must also
// be signed by one of its keys.
func (m *Manifest) VerifyApproval(trusted note.Verifiers) error {
	switch {
	case m.Approval == nil:
		return errors.New("the manifest is not approved; review it and run `vilop approve`")
	case m.Approval.Digest != m.digest():
		return errors.New("the manifest was edited after its approval; review it and run `vilop approve` again")
	case len(m.source.questions) > 0:
		return errors.New("the manifest has open questions; answer them and run `vilop approve` again")
	case trusted == nil:
		return nil
	case m.Approval.Signature == "":
		return errors.New("the manifest's approval must be signed; run `vilop approve --sign-key FILE`")
	}
	if _, err := note.Open([]byte(approvalNote(m.Approval.Digest)+"\n— "+m.Approval.Signature+"\n"), trusted); err != nil {
		return errors.New("the manifest's approval is not signed by a trusted key; have a trusted reviewer approve it")
	}
	return nil
}

func approvalNote(digest string) string { return "vilop manifest approval v1\n" + digest + "\n" }

// digest covers the values, the comments and the stamp, but not the encoding, quoting or indentation.
func (m *Manifest) digest() string {
	hash := sha256.New()
	var comments []string
	var walk func(node *yaml.Node, stamp bool)
	walk = func(node *yaml.Node, stamp bool) {
		for line := range strings.Lines(node.HeadComment + "\n" + node.LineComment + "\n" + node.FootComment) {
			if line = strings.TrimSpace(line); line != "" {
				comments = append(comments, line)
			}
		}
		node = resolved(node)
		writeNode(hash, node)
		for i, child := range node.Content {
			key := node.Content[i-i%2].Value
			if !stamp || key != "digest" && key != "signature" {
				walk(child, node == m.source.document.Content[0] && key == "approval")
			}
		}
		fmt.Fprint(hash, ";")
	}
	walk(m.source.document, false)
	// Which node a comment hangs from depends on blank lines, so the order of comments is left out.
	slices.Sort(comments)
	fmt.Fprint(hash, strings.Join(comments, "\n"))
	return fmt.Sprintf("sha256:%x", hash.Sum(nil))
}

func writeNode(hash io.Writer, node *yaml.Node) {
	switch {
	case node.Kind == yaml.MappingNode:
		fmt.Fprint(hash, "{")
	case node.Kind != yaml.ScalarNode:
		fmt.Fprint(hash, "[")
	case node.Tag == "!!null": // an empty list where its quoted spelling is a list of one
		fmt.Fprint(hash, "~")
	default:
		fmt.Fprintf(hash, "%d:%s", len(node.Value), node.Value)
	}
}
