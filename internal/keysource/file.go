package keysource

import (
	"context"
	"errors"
	"io"
	"os"
)

// maxFileBytes stops a reference to a device or a log from being read for ever.
const maxFileBytes = 4096

var fileScheme = scheme{name: "file", usage: "file:PATH", parse: parseFile}

func parseFile(path string) (source, error) {
	return source{description: describe("the file", path), fetch: func(context.Context) ([]byte, error) { return readFile(path) }}, nil
}

// readFile counts a missing file as unavailable, since a mounted secret may be yet to appear.
func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		if mayBeKey(path) {
			return nil, unavailable(errors.New("cannot open the key file: file: takes a path, not the key"))
		}
		return nil, unavailable(err)
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, maxFileBytes))
	if err != nil {
		return nil, unavailable(err)
	}
	return content, nil
}
