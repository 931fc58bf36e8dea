package keysource

import (
	"context"
	"errors"
	"fmt"
	"os"
)

var envScheme = scheme{name: "env", usage: "env:NAME", parse: parseEnv}

func parseEnv(name string) (source, error) {
	return source{description: describe("the variable", name), fetch: func(context.Context) ([]byte, error) { return readEnv(name) }}, nil
}

// readEnv never reports ErrUnavailable: a process's variables do not change by themselves.
func readEnv(name string) ([]byte, error) {
	switch value := os.Getenv(name); {
	case value != "":
		return []byte(value), nil
	case mayBeKey(name):
		return nil, errors.New("the key's variable is not set: env: takes a variable's name, not its value")
	default:
		return nil, fmt.Errorf("the variable %s is not set", name)
	}
}
