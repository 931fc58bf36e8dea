package anchor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// directory protects anchors only as far as its file system keeps the database's administrator out.
type directory string

func (d directory) String() string { return "dir:" + string(d) }

func (d directory) Check(context.Context) error {
	if err := os.MkdirAll(string(d), 0o750); err != nil {
		return fmt.Errorf("%w: %w", ErrUnfit, err)
	}
	return nil
}

// Add links a finished file into place, which is atomic and, unlike a rename, replaces nothing.
func (d directory) Add(_ context.Context, folder, name string, note []byte) error {
	folder = filepath.Join(string(d), folder)
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return err
	}
	draft, err := os.CreateTemp(folder, ".draft-*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = draft.Write(note)
	if err := errors.Join(err, draft.Chmod(0o444), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := os.Link(draft.Name(), filepath.Join(folder, name)); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}

func (d directory) Newest(_ context.Context, folder string) ([]byte, error) {
	folder = filepath.Join(string(d), folder)
	files, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, candidate := range slices.Backward(files) {
		if anchorName.MatchString(candidate.Name()) {
			file, err := os.Open(filepath.Join(folder, candidate.Name()))
			if err != nil {
				return nil, err
			}
			defer file.Close()
			return io.ReadAll(io.LimitReader(file, maxNoteBytes))
		}
	}
	return nil, nil
}
