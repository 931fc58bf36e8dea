package anchor

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
)

// maxNoteBytes is far more than a checkpoint takes.
const maxNoteBytes = 64 << 10

// ErrUnfit marks a place that can never hold anchors as it is set up, unlike one that is out of reach for now.
var ErrUnfit = errors.New("it cannot hold anchors")

// Place is storage outside the database, with a folder for each ledger. It may be used concurrently.
type Place interface {
	// String is the place as it was configured.
	String() string
	// Check returns an error if anchors cannot be kept there.
	Check(ctx context.Context) error
	// Add writes an anchor. If the name is taken it changes nothing and returns nil.
	Add(ctx context.Context, folder, name string, note []byte) error
	// Newest returns the anchor with the greatest name, as it was first written, or nil if there is none.
	Newest(ctx context.Context, folder string) ([]byte, error)
}

// anchorName matches fileName, whose padding makes the order of names that of sizes.
var anchorName = regexp.MustCompile(`^\d{16}\.checkpoint$`)

func fileName(size int64) string { return fmt.Sprintf("%016d.checkpoint", size) }

// Parse reads dir:PATH or s3://BUCKET/PREFIX. A bucket locks each anchor for the retention. It does no I/O.
func Parse(location string, retention time.Duration) (Place, error) {
	if path, ok := strings.CutPrefix(location, "dir:"); ok && path != "" {
		if retention != 0 {
			return nil, errors.New("a directory cannot lock anchors, so it takes no retention")
		}
		return directory(path), nil
	}
	if strings.HasPrefix(location, "s3://") {
		return parseBucket(location, retention)
	}
	return nil, errors.New("the place for anchors must be dir:PATH or s3://BUCKET/PREFIX")
}
