// Package pdftest reads PDFs back in tests, with Poppler's tools.
package pdftest

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Text returns a PDF's text as laid out, with a form feed after each page. It fails the test if Poppler finds fault
// with the file.
func Text(t testing.TB, file []byte) string {
	t.Helper()
	return string(run(t, "pdftotext", "-layout", save(t, file), "-"))
}

// Attachment returns the first file that is attached to a PDF.
func Attachment(t testing.TB, file []byte) []byte {
	t.Helper()
	return run(t, "pdfdetach", "-save", "1", "-o", "/dev/stdout", save(t, file))
}

func save(t testing.TB, file []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "document.pdf")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func run(t testing.TB, tool string, args ...string) []byte {
	t.Helper()
	var complaints bytes.Buffer
	command := exec.CommandContext(t.Context(), tool, args...)
	command.Stderr = &complaints
	out, err := command.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%s (from poppler-utils): %v\n%s", tool, err, &complaints)
	}
	return out
}
