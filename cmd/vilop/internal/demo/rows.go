package demo

import (
	"context"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/jackc/pgx/v5"
)

// shown are the parts of the shop that the two erasures touch, with some neighbours that they must not.
var shown = []struct{ table, columns string }{
	{"users", "id, full_name, email, phone, referred_by"},
	{"invoices", "id, user_id, billing_name, amount"},
	{"orders", "id, user_id, status, shipping_address"},
	{"addresses", "id, street, city, (SELECT string_agg(user_id::text, ',' ORDER BY user_id) FROM user_addresses WHERE address_id = id) AS used_by"},
	{"campaign_analytics", "id, email, campaign"},
}

func (d *demo) showRows(ctx context.Context) error {
	const widest = 30
	for _, view := range shown {
		rows, _ := d.shop.Query(ctx, "SELECT "+view.columns+" FROM "+view.table+" ORDER BY 1", pgx.QueryExecModeSimpleProtocol)
		var header []string
		for _, field := range rows.FieldDescriptions() {
			header = append(header, field.Name)
		}
		lines, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (string, error) {
			var cells []string
			for _, raw := range row.RawValues() {
				cell := string(raw)
				if raw == nil {
					cell = "-"
				} else if len(cell) > widest {
					cell = cell[:widest/3] + "…" + cell[len(cell)-widest/2:]
				}
				cells = append(cells, cell)
			}
			return strings.Join(cells, "\t"), nil
		})
		if err != nil {
			return err
		}
		d.say("\n  %s", view.table)
		table := tabwriter.NewWriter(d.out, 0, 0, 2, ' ', 0)
		fmt.Fprintf(table, "    %s\n    %s\n", strings.Join(header, "\t"), strings.Join(lines, "\n    "))
		if err := table.Flush(); err != nil {
			return err
		}
	}
	return nil
}
