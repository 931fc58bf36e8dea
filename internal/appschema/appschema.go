// Package appschema holds the migrations of the worker's own tables.
package appschema

import (
	"embed"
	"io/fs"

	"github.com/vilop/vilop/internal/migrate"
)

// NotHeld is SQL that is true of a row called p, which has a subject_ref, while no legal hold covers its subject.
const NotHeld = "NOT EXISTS (SELECT FROM vilop.holds h WHERE h.subject_ref = p.subject_ref)"

//go:embed application/*.sql keys/*.sql
var files embed.FS

var (
	// Application lives in the application's database, so that an erasure, its parcels and its receipt commit together.
	Application = migrate.Schema{Name: "vilop", Files: folder("application"), River: true}
	// Keys lives in the separate key database, if there is one.
	Keys = migrate.Schema{Name: "vilop_keys", Files: folder("keys")}
)

func folder(name string) fs.FS {
	sub, err := fs.Sub(files, name)
	if err != nil {
		panic(err) // the name is a constant
	}
	return sub
}
