package audit

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/controlplane/internal/sheet"
)

// Format is what a trail is read as. The ledger records it.
type Format string

// The formats of an export.
const (
	JSON Format = "json"
	CSV  Format = "csv"
	PDF  Format = "pdf"
)

const writeBuffer = 64 << 10

// WriteJSON streams one object: the Heading's members, "history", and the Standing's members.
func (t *Trail) WriteJSON(ctx context.Context, out io.Writer) error {
	heading, err := json.Marshal(t.Heading)
	if err != nil {
		return err
	}
	pending, separator := fmt.Appendf(nil, `%s,"history":[`, heading[:len(heading)-1]), "\n"
	standing, err := t.Walk(ctx, func(entry Entry) error {
		encoded, err := json.Marshal(entry)
		pending, separator = append(append(pending, separator...), encoded...), ",\n"
		if err == nil && len(pending) >= writeBuffer {
			_, err = out.Write(pending)
			pending = pending[:0]
		}
		return err
	})
	if err != nil {
		return err
	}
	ending, err := json.Marshal(standing)
	if err == nil {
		_, err = out.Write(fmt.Appendf(pending, "\n],%s\n", ending[1:]))
	}
	return err
}

var columns = []sheet.Cell{
	"section", "subject_id", "seq", "type", "status", "occurred_at", "recorded_at", "purpose", "scope", "processor", "times",
	"notice_language", "notice_version", "performed_by", "channel", "source_ip", "user_agent", "metadata", "id",
	"erasure_id", "removed_at", "removed_by", "removal_seq", "digest",
}

// cells are a row's, by column.
type cells map[sheet.Cell]sheet.Cell

// WriteCSV streams one table. Its first column says whether a row is of the history, a consent or a processor.
func (t *Trail) WriteCSV(ctx context.Context, out io.Writer) error {
	buffer := bufio.NewWriterSize(out, writeBuffer)
	table, err := sheet.NewWriter(buffer, columns...)
	if err != nil {
		return err
	}
	row := make([]sheet.Cell, len(columns))
	write := func(section sheet.Cell, given cells) error {
		given["section"], given["subject_id"] = section, sheet.Text(t.SubjectID)
		for i, column := range columns {
			row[i] = given[column]
		}
		return table.Write(row...)
	}
	standing, err := t.Walk(ctx, func(entry Entry) error { return write("history", historyCells(entry)) })
	if err != nil {
		return err
	}
	for _, c := range standing.Consents {
		err := write("consent", cells{
			"seq": sheet.Int(c.Seq), "status": sheet.Text(c.Status), "occurred_at": sheet.Time(c.Since), "purpose": sheet.Text(c.Purpose),
			"scope": sheet.Text(c.Scope), "notice_language": sheet.Text(c.NoticeLanguage), "notice_version": sheet.Text(c.NoticeVersion),
		})
		if err != nil {
			return err
		}
	}
	for _, p := range standing.Processors {
		err := write("processor", cells{
			"processor": sheet.Text(p.Name), "times": sheet.Int(p.Times), "occurred_at": sheet.Time(p.Last),
			"purpose": list(p.Purposes), "scope": list(p.Scope),
		})
		if err != nil {
			return err
		}
	}
	if err := table.Flush(); err != nil {
		return err
	}
	return buffer.Flush()
}

func list(items []string) sheet.Cell { return sheet.Text(strings.Join(items, "; ")) }

func historyCells(entry Entry) cells {
	row := cells{}
	if e := entry.Event; e != nil {
		row = cells{
			"status": "kept", "occurred_at": sheet.Time(e.OccurredAt), "purpose": sheet.Text(e.Purpose), "scope": list(e.Scope),
			"processor": sheet.Text(e.Processor), "notice_language": sheet.Text(e.NoticeLanguage), "notice_version": sheet.Text(e.NoticeVersion),
			"performed_by": sheet.Text(e.PerformedBy), "channel": sheet.Text(e.Channel), "source_ip": sheet.Text(e.SourceIP),
			"user_agent": sheet.Text(e.UserAgent), "metadata": list(e.notes()), "id": sheet.Text(string(e.ID)),
		}
	} else {
		row["status"], row["removed_by"] = "removed", sheet.Text(string(entry.Removed.Cause))
		row["removed_at"], row["removal_seq"] = sheet.Time(entry.Removed.At), sheet.Int(entry.Removed.Seq)
	}
	row["seq"], row["type"], row["recorded_at"] = sheet.Int(entry.Seq), sheet.Text(string(entry.Type)), sheet.Time(entry.RecordedAt)
	row["erasure_id"], row["digest"] = sheet.Text(entry.ErasureID.String()), sheet.Text(entry.Digest.String())
	return row
}
