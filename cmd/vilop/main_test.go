package main

import (
	"testing"

	"github.com/vilop/vilop/internal/keysource/keytest"
	"github.com/vilop/vilop/internal/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m, keytest.IgnoreLeaks()) }
