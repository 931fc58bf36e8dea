package main

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"
	"github.com/spf13/cobra"

	"github.com/vilop/vilop/dataplane"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/vault"
)

func newVaultOpenCommand() *cobra.Command {
	var query dataplane.ParcelQuery
	var author dataplane.Author
	var key []string
	var asJSON bool
	command := &cobra.Command{
		Use:   "open",
		Short: "Print a subject's original values, on the record",
		Long: "Print the original values in a subject's parcels. Who asked and why is recorded before anything is shown, and reaches\n" +
			"the ledger. It exits 1 if her parcels are shredded, or one has been tampered with.",
		Example: "  vilop vault open --subject 42 --by \"Meera Nair\" --reason \"GST audit 2031/118\"\n" +
			"  vilop vault open --table invoices --key id=1042 --by \"Meera Nair\" --reason \"GST audit 2031/118\" --json",
	}
	flags := command.Flags()
	flags.StringVar(&query.SubjectID, "subject", "", "the subject's `id`")
	flags.StringVar(&query.Email, "email", "", "the `address` that she had")
	flags.StringVar(&query.Phone, "phone", "", "the `number` that she had")
	flags.StringVar(&query.Table, "table", "", "the `table` of a retained row of hers")
	flags.StringArrayVar(&key, "key", nil, "`column=value` of that row's primary or unique key; repeat it for a composite key")
	flags.BoolVar(&asJSON, "json", false, "print JSON")
	authorFlags(command, &author)
	return withData(command, func(command *cobra.Command, config dataplane.Config) error {
		query.Key = map[string]string{}
		for _, pair := range key {
			column, value, paired := strings.Cut(pair, "=")
			if query.Key[column] = value; !paired {
				return errors.New("--key takes column=value, such as id=1042")
			}
		}
		out := command.OutOrStdout()
		if !asJSON {
			return dataplane.OpenVault(command.Context(), config, query, author, (&parcelText{out: out}).print)
		}
		document := &parcelJSON{out: out}
		if err := dataplane.OpenVault(command.Context(), config, query, author, document.print); err != nil {
			return err
		}
		_, err := io.WriteString(out, "]}\n]}\n")
		return err
	}, keyFlags)
}

// printable quotes a value that could move the cursor or pass for another line.
func printable(value string) string {
	if strings.ContainsFunc(value, wire.Misleads) || value == "" || value == "NULL" {
		return strconv.QuoteToGraphic(value)
	}
	return value
}

type parcelText struct {
	out     io.Writer
	current uuid.UUID
	rows    map[string]int
}

func (p *parcelText) print(label vault.Label, contents *vault.Contents) error {
	var text strings.Builder
	if label.ID != p.current {
		if p.current != uuid.Nil {
			text.WriteString("\n")
		}
		p.current, p.rows = label.ID, map[string]int{}
		fmt.Fprintf(&text, "Parcel %s, under %s (%s)\n", label.ID, label.Rule, label.Citation)
		if contents == nil {
			text.WriteString("Shredded: it can no longer be read.\n")
		} else {
			fmt.Fprintf(&text, "Subject %s, erased %s, kept until %s\n",
				printable(contents.SubjectID), label.CreatedAt.UTC().Format(time.RFC3339), label.ShredAt.UTC().Format(time.RFC3339))
		}
	}
	for i := 0; contents != nil && i < len(contents.Tables); i++ {
		table, width := contents.Tables[i], 0
		for _, column := range table.Columns {
			width = max(width, len(column))
		}
		for _, row := range table.Rows {
			p.rows[table.Name]++
			fmt.Fprintf(&text, "\n%s, row %d\n", table.Name, p.rows[table.Name])
			for c, value := range row {
				shown := "NULL"
				if value != nil {
					shown = printable(*value)
				}
				fmt.Fprintf(&text, "  %-*s  %s\n", width, table.Columns[c], shown)
			}
		}
	}
	_, err := io.WriteString(p.out, text.String())
	return err
}

// parcelJSON streams {"parcels": [{..., "rows": [{"table": ..., "values": {...}}]}]}, a row on each line.
type parcelJSON struct {
	out     io.Writer
	current uuid.UUID
	comma   string
}

func (p *parcelJSON) print(label vault.Label, contents *vault.Contents) error {
	var text []byte
	var failure error
	write := func(before string, value any) {
		encoded, err := json.Marshal(value, json.Deterministic(true), jsontext.AllowInvalidUTF8(true))
		text, failure = append(append(text, before...), encoded...), errors.Join(failure, err)
	}
	if label.ID != p.current {
		heading := struct {
			ID        uuid.UUID `json:"id"`
			SubjectID string    `json:"subject_id,omitempty"`
			Rule      string    `json:"rule"`
			Citation  string    `json:"citation"`
			ErasedAt  time.Time `json:"erased_at"`
			Until     time.Time `json:"until"`
			Shredded  bool      `json:"shredded"`
		}{label.ID, "", label.Rule, label.Citation, label.CreatedAt.UTC(), label.ShredAt.UTC(), contents == nil}
		if contents != nil {
			heading.SubjectID = contents.SubjectID
		}
		write(map[bool]string{true: "{\"parcels\":[\n", false: "]},\n"}[p.current == uuid.Nil], heading)
		text, p.current, p.comma = append(text[:len(text)-1], `,"rows":[`...), label.ID, ""
	}
	for i := 0; contents != nil && i < len(contents.Tables); i++ {
		table := contents.Tables[i]
		for _, row := range table.Rows {
			values := map[string]*string{}
			for c, value := range row {
				values[table.Columns[c]] = value
			}
			write(p.comma+"\n", struct {
				Table  string             `json:"table"`
				Values map[string]*string `json:"values"`
			}{table.Name, values})
			p.comma = ","
		}
	}
	_, err := p.out.Write(text)
	return errors.Join(failure, err)
}
