package main

import (
	"testing"

	"go.uber.org/goleak"

	"github.com/vilop/vilop/internal/pgtest"
)

func TestMain(m *testing.M) {
	// The local KMS's database keeps this goroutine for a second after it is closed.
	pgtest.Main(m, goleak.IgnoreTopFunction("github.com/syndtr/goleveldb/leveldb.(*DB).mpoolDrain"))
}
