package keysource

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
)

// maxFileBytes stops a reference to a device or a log from being read for ever.
const maxFileBytes = 4096

var fileScheme = scheme{name: "file", usage: "file:PATH", fetch: fetchFile}

func fetchFile(_ context.Context, path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		if mayBeKey(path) {
			return nil, errors.New("cannot open the key file: file: takes a path, not the key")
		}
		return nil, fmt.Errorf("read the key file: %w", err)
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, maxFileBytes))
	if err != nil {
		return nil, fmt.Errorf("read the key file: %w", err)
	}
	return content, nil
}
