package deskpages

import (
	"context"
	"strconv"
	"time"

	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/desk"
	"github.com/vilop/vilop/controlplane/internal/desk/casefile"
	"github.com/vilop/vilop/controlplane/internal/desk/casestore"
)

const (
	mostDue     = 8
	chartedDays = 30
	closedDays  = 90
	day         = 24 * time.Hour
)

func (h handlers) glance(ctx context.Context, v *console.Visit) (g console.Glance, err error) {
	counts, err := casestore.Tally(ctx, h.Store.Pool, v.Tenant)
	if err != nil {
		return g, err
	}
	g.Tiles = []console.Tile{
		{Label: "Open cases", Value: strconv.Itoa(counts.Open), Note: strconv.Itoa(counts.DueSoon) + " due soon", Path: desk.InboxPath},
		{Label: "Overdue cases", Value: strconv.Itoa(counts.Overdue), Note: "past their limit", Path: desk.InboxPath + "?sla=OVERDUE"},
	}
	if counts.Overdue > 0 {
		g.Tiles[1].Tone = console.Bad
	}
	page, err := casestore.List(ctx, h.Store, v.Tenant, casestore.Filter{Limit: mostDue})
	if err != nil {
		return g, err
	}
	for _, c := range page.Cases {
		if waiting, _ := c.Next(); c.Standing(page.Now) != casefile.WithinSLA {
			g.Due = append(g.Due, console.Due{
				Kind: "Case", Title: c.Reference, Detail: console.Words(c.Type) + " · " + waiting, Path: desk.InboxPath + "/" + c.ID.String(), At: c.DueAt(),
			})
		}
	}
	starts, labels := console.Days(page.Now, chartedDays)
	requests, grievances, err := casestore.Received(ctx, h.Store.Pool, v.Tenant, starts)
	if err != nil {
		return g, err
	}
	inTime, late, err := casestore.TimeToClose(ctx, h.Store.Pool, v.Tenant, page.Now.Add(-closedDays*day), []time.Duration{0, day, 3 * day, 7 * day, 14 * day, 30 * day})
	g.Charts = []console.Chart{
		{Title: "Cases received", Note: "Each day of the last 30", Labels: labels,
			Series: []console.Series{{Name: "Requests", Values: requests}, {Name: "Grievances", Values: grievances}}},
		{Title: "Time to close a case", Note: "Days from receipt, of those closed in the last 90", Labels: []string{"< 1", "1–3", "3–7", "7–14", "14–30", "30+"},
			Series: []console.Series{{Name: "In time", Values: inTime}, {Name: "Late", Values: late}}},
	}
	return g, err
}
