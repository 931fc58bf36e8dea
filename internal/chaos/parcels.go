package main

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/internal/keysource"
)

// parcel is one that has been opened, or has the reason why it could not be.
type parcel struct {
	id      string
	subject int
	rows    snapshot
	err     error
}

func (p *parcel) put(table string, values map[string]*string) {
	r := row{}
	for column, value := range values {
		if value != nil {
			r[column] = *value
		}
	}
	if table = strings.TrimPrefix(table, "public."); p.rows[table] == nil {
		p.rows[table] = map[int]row{}
	}
	p.rows[table][r.number("id")] = r
}

// openParcels decrypts every parcel by "The stored form" of docs/vault.md. A command for each would take too long.
func (r *rig) openParcels(ctx context.Context, conn *pgx.Conn) ([]parcel, error) {
	master, err := keysource.NewWrapper(ctx, r.setting("VILOP_MASTER_KEY"))
	if err != nil {
		return nil, err
	}
	var source string
	var wrapping []byte
	if err := conn.QueryRow(ctx, "SELECT source_id, wrapping_key FROM vilop.keyring").Scan(&source, &wrapping); err != nil {
		return nil, err
	}
	if wrapping, err = master.Unwrap(ctx, wrapping, "vilop wrapping key"); err != nil {
		return nil, err
	}
	rows, _ := conn.Query(ctx, `SELECT p.id::text, p.key_id::text, p.rule, p.subject_ref, k.wrapped, substr(p.sealed, 2)
		FROM vilop.parcels p LEFT JOIN vilop.parcel_keys k ON (k.parcel_id, k.key_id) = (p.id, p.key_id) ORDER BY p.id`)
	return pgx.CollectRows(rows, func(stored pgx.CollectableRow) (p parcel, err error) {
		var keyID, rule string
		var subjectRef, key, content []byte
		if err := stored.Scan(&p.id, &keyID, &rule, &subjectRef, &key, &content); err != nil {
			return p, err
		}
		if key, p.err = decrypt(wrapping, key, "vilop parcel key v1", p.id, keyID); p.err == nil {
			content, p.err = decrypt(key, content, "vilop parcel v1", source, string(subjectRef), rule, p.id, "last, after 0")
		}
		if p.err == nil {
			p.err = p.read(content)
		}
		return p, nil
	})
}

func decrypt(key, sealed []byte, fields ...string) ([]byte, error) {
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	if err != nil {
		return nil, err
	}
	var associated []byte
	for _, field := range fields {
		associated = append(binary.BigEndian.AppendUint32(associated, uint32(len(field))), field...) //nolint:gosec // short
	}
	return aead.Open(nil, nil, sealed, associated)
}

func (p *parcel) read(plain []byte) error {
	var contents struct {
		Subject int `json:"subject_id,string"`
		Tables  []struct {
			Name    string      `json:"table"`
			Columns []string    `json:"columns"`
			Rows    [][]*string `json:"rows"`
		} `json:"tables"`
	}
	if err := json.Unmarshal(plain, &contents); err != nil {
		return err
	}
	p.subject, p.rows = contents.Subject, snapshot{}
	for _, t := range contents.Tables {
		for _, cells := range t.Rows {
			if len(cells) != len(t.Columns) {
				return errors.New("a row does not fit its columns")
			}
			values := map[string]*string{}
			for i, column := range t.Columns {
				values[column] = cells[i]
			}
			p.put(t.Name, values)
		}
	}
	return nil
}

// breakGlass opens a subject's parcel as an operator would.
func (r *rig) breakGlass(ctx context.Context, subject int) parcel {
	p := parcel{id: fmt.Sprint("of subject ", subject), subject: subject, rows: snapshot{}}
	var shown struct {
		Parcels []struct {
			Rows []struct {
				Table  string             `json:"table"`
				Values map[string]*string `json:"values"`
			} `json:"rows"`
		} `json:"parcels"`
	}
	out, err := r.Run(ctx, "vault", "open", "--json", "--subject", strconv.Itoa(subject), "--by", "test", "--reason", "A check")
	if p.err = err; err == nil {
		p.err = json.Unmarshal([]byte(out), &shown)
	}
	for _, one := range shown.Parcels {
		for _, stored := range one.Rows {
			p.put(stored.Table, stored.Values)
		}
	}
	return p
}
