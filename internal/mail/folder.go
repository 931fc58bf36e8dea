package mail

import (
	"context"
	"crypto/rand"
	"fmt"
	netmail "net/mail"
	"os"
	"path/filepath"
	"time"

	"github.com/vilop/vilop/internal/atomicfile"
)

// folder writes each message to a file whose name sorts by time.
type folder struct {
	path string
	from netmail.Address
}

func (f folder) Send(ctx context.Context, m Message) error {
	l, err := compose(f.from, m)
	if err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := f.write(l.content); err != nil {
		return fmt.Errorf("write to the mail folder: %w", err)
	}
	return nil
}

func (f folder) write(content []byte) error {
	if err := os.MkdirAll(f.path, 0o700); err != nil {
		return err
	}
	name := time.Now().UTC().Format("20060102T150405.000000000Z") + "-" + rand.Text()[:8] + ".eml"
	return atomicfile.Write(filepath.Join(f.path, name), content, 0o600)
}
