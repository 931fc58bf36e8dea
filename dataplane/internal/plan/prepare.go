package plan

import (
	"context"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/vilop/vilop/internal/manifest"
)

// Statement is SQL that an erasure may run on an application table.
type Statement struct {
	Table   *Table
	Purpose string
	SQL     string
}

// Statements lists the plan's SQL in the order of its first use.
func (p *Plan) Statements() []Statement {
	var all []Statement
	add := func(table *Table, purpose string, sql ...string) {
		for _, one := range sql {
			if one != "" {
				all = append(all, Statement{Table: table, Purpose: purpose, SQL: one})
			}
		}
	}
	add(p.Subject.Table, "lock the subject", p.Subject.Find.Locking)
	add(p.Subject.Table, "check the guards", p.Subject.Describe)
	if inactive := p.Subject.Inactive; inactive != nil {
		add(p.Subject.Table, "find inactive people", inactive.Page)
	}
	for _, table := range p.Tables {
		add(table, "find rows to drain", table.Drain...)
		for _, link := range table.Links {
			if !link.Parent.Hers {
				continue
			}
			add(table, "find her rows, and read back", link.Children.Locking)
			add(link.Parent, "confirm that the link leads to one row", link.Twins)
			if table.Hers {
				add(link.Parent, "find the parents that she may share", link.Parents.Locking)
			}
			if slices.ContainsFunc(link.Parent.Referrers, func(l *Link) bool { return l.Spec.Kind == manifest.Shared }) {
				add(table, "ask who else uses a shared parent", link.Used)
			}
			if !link.Decisive {
				add(table, "find rows that point at hers", link.Referrers.SQL(link.Mention != nil))
			}
		}
	}
	for _, satellite := range p.Satellites {
		sql, _ := satellite.Rows.Query([]string{"x"}, true)
		add(satellite.Table, "find rows by her identifier, and read back", sql)
	}
	for _, id := range p.Identifiers {
		sql, _ := id.Holders.Query([]string{"x"}, true)
		add(id.Table, "ask who has an identifier", sql)
	}
	p.addWrites(add)
	return all
}

func (p *Plan) addWrites(add func(table *Table, purpose string, sql ...string)) {
	for _, table := range p.Tables {
		if table.Hers && len(p.Rules) > 0 {
			add(table, "read rows for the vault", table.ReadAll)
		}
	}
	for _, table := range p.Tables {
		for _, link := range table.Links {
			if link.Mention != nil {
				add(table, "take her out of other people's rows", link.Mention.Read, link.Mention.Update)
			}
		}
	}
	for _, satellite := range p.Satellites {
		add(satellite.Table, "take her out of other people's rows", satellite.Mention.Read, satellite.Mention.Update)
	}
	for _, group := range p.DeleteOrder {
		add(group.Tables[0], "delete", group.Delete)
	}
	for _, table := range p.Tables {
		add(table, "mask kept rows, and read back", table.ReadPersonal, table.Update)
	}
}

// prepare has PostgreSQL parse and rewrite each statement. No row is involved, so its messages are safe to repeat.
func (c *compiler) prepare(ctx context.Context) error {
	pending := c.Statements()
	for len(pending) > 0 {
		err := pgx.BeginFunc(ctx, c.tx, func(tx pgx.Tx) error {
			for ; len(pending) > 0; pending = pending[1:] {
				if _, err := tx.Conn().PgConn().Prepare(ctx, "", pending[0].SQL, nil); err != nil {
					return err
				}
			}
			return nil
		})
		var objection *pgconn.PgError
		if errors.As(err, &objection) && slices.Contains([]string{"0A", "22", "42"}, objection.Code[:2]) {
			failed := pending[0]
			c.problem(failed.Table.Spec.Position, "%s: the statement to %s does not prepare: %s", failed.Table.Name, failed.Purpose, objection.Message)
			pending = pending[1:]
		} else if err != nil {
			return err
		}
	}
	return nil
}
