package certificate

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"golang.org/x/mod/sumdb/note"
)

// A PDF's seal is a comment before its last startxref: the key, where the attachment is, and a signature of every
// other byte of the file. Checking it takes no PDF parser, and does not depend on how any release sets its pages.
var (
	sealPattern       = regexp.MustCompile(`\n%vilop-seal-v1 ([!-~]+) (\d{1,9}) (\d{1,9}) ([A-Za-z0-9+/]{86}==)\nstartxref\n\d+\n%%EOF\n\z`)
	attachmentPattern = regexp.MustCompile(`(?s)/Type /EmbeddedFile /Length (\d+) /Filter /FlateDecode .*?stream\n`)
)

const sealWithin = 1024 // bytes of the end

// IsPDF reports whether Verify takes a file for a PDF.
func IsPDF(file []byte) bool { return bytes.HasPrefix(file, []byte("%PDF-")) }

// SealPDF signs a PDF as Vilop writes them, whose first attachment is the certificate's signed JSON.
func (c *Certificate) SealPDF(file []byte, signer note.Signer) ([]byte, error) {
	attachment, end := attachmentPattern.FindSubmatchIndex(file), bytes.LastIndex(file, []byte("startxref\n"))
	if attachment == nil || end < 0 {
		return nil, errors.New("seal the PDF: it lacks an attachment or an end")
	}
	seal := fmt.Appendf(nil, "%%vilop-seal-v1 %s %d %s ", c.KeyID, attachment[1], file[attachment[2]:attachment[3]])
	head, tail := slices.Concat(file[:end], seal), slices.Concat([]byte("\n"), file[end:])
	signature, err := signer.Sign(slices.Concat([]byte(pdfPrefix), head, tail))
	if err != nil {
		return nil, fmt.Errorf("seal the PDF: %w", err)
	}
	return append(base64.StdEncoding.AppendEncode(head, signature), tail...), nil
}

func verifyPDF(file []byte, keys []string) (*Certificate, error) {
	start := max(0, len(file)-sealWithin)
	seal := sealPattern.FindSubmatchIndex(file[start:])
	if seal == nil {
		return nil, errors.New("the PDF does not end with a seal, so nothing vouches for its pages: it was changed, saved again by another " +
			"program, or is no certificate. If it has certificate.json attached, that file can be verified alone")
	}
	part := func(n int) string { return string(file[start+seal[2*n] : start+seal[2*n+1]]) }
	key, err := checkSignature(keys, part(1), part(4), []byte(pdfPrefix), file[:start+seal[8]], file[start+seal[9]:])
	if err != nil {
		return nil, err
	}
	offset, _ := strconv.ParseInt(part(2), 10, 64) // nine digits at most
	length, _ := strconv.ParseInt(part(3), 10, 64)
	var attached []byte
	stream, err := zlib.NewReader(io.NewSectionReader(bytes.NewReader(file), offset, length))
	if err == nil {
		attached, err = io.ReadAll(io.LimitReader(stream, MaxBytes+1))
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("the PDF is sealed, but its attachment cannot be read: %w", err)
	case len(attached) > MaxBytes:
		return nil, errTooLarge
	}
	return verifyJSON(attached, []string{key})
}
