package bucket

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/s3"
	"golang.org/x/sync/errgroup"

	"github.com/vilop/vilop/dataplane/internal/jsonl"
	"github.com/vilop/vilop/dataplane/internal/outside"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/s3conn"
	"github.com/vilop/vilop/internal/wire"
)

const (
	logsAtOnce = 3
	// mostLooks is how often one object is listed before the pass leaves it to a busy writer.
	mostLooks = 10
)

// errChanged means that somebody else has written or deleted the object since it was listed.
var errChanged = errors.New("the object has changed")

const inWrappers = `in records that are wrapped in other JSON, as in {"Records": […]}`

func changed(err error) bool {
	return slices.Contains([]string{"PreconditionFailed", "ConditionalRequestConflict", "NoSuchKey", "NoSuchVersion"}, s3conn.Code(err))
}

// logPass is one pass over some logs for a batch of subjects, who are numbered by their parts.
type logPass struct {
	*Bucket
	finder      jsonl.Finder
	parts       []*outside.Part
	conditional func() error

	mu       sync.Mutex
	failures []error
}

// RewriteLogs removes what a finder finds from every version under the prefix. The finder's owners index the parts.
// It ends each part's attempt, unless it returns an error.
func (b *Bucket) RewriteLogs(ctx context.Context, spec manifest.S3Logs, finder jsonl.Finder, parts []*outside.Part) error {
	prefix := strings.TrimPrefix(spec.Prefix, "/")
	p := &logPass{Bucket: b, finder: finder, parts: parts, failures: make([]error, len(parts))}
	p.conditional = sync.OnceValue(func() error { return b.checkConditional(ctx, prefix) })
	for _, part := range parts {
		shared := part.Result.Shared
		part.Result = afresh(part.Result)
		part.Result.Shared = shared
	}
	var group errgroup.Group
	group.SetLimit(logsAtOnce)
	logs := 0
	for objects, err := range b.list(ctx, prefix, false) {
		if err != nil {
			return cmp.Or(group.Wait(), err)
		}
		for _, o := range objects {
			if isLog(spec, o.key) {
				logs++
				group.Go(func() error { p.clean(ctx, o); return nil })
			}
		}
	}
	if err := cmp.Or(group.Wait(), ctx.Err()); err != nil {
		return err
	}
	if logs == 0 {
		return b.noLogs()
	}
	for i, part := range parts {
		part.Finish(p.failures[i])
	}
	return nil
}

// noLogs is an error, or a mistyped prefix would pass for logs without her.
func (b *Bucket) noLogs() error {
	return fmt.Errorf("%s has no log under the `prefix` and `suffixes`, so nothing can be searched; correct them, or remove the entry", b.name)
}

func isLog(spec manifest.S3Logs, key string) bool {
	return len(spec.Suffixes) == 0 || slices.ContainsFunc(spec.Suffixes, func(suffix string) bool { return strings.HasSuffix(key, suffix) })
}

// count adds to the results of the subjects who have a number.
func (p *logPass) count(numbers map[int]int64, result func(n int64) wire.StepResult) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for owner, n := range numbers {
		outside.AddResult(&p.parts[owner].Result, result(n))
	}
}

// fail notes an error for those who have lines in an object, or for everybody if that is not known.
func (p *logPass) fail(lines map[int]int64, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for owner := range p.parts {
		if lines == nil || lines[owner] > 0 {
			p.failures[owner] = cmp.Or(p.failures[owner], err)
		}
	}
}

// scanned is a version that has been read.
type scanned struct {
	*jsonl.Found
	// stuck is set once the pass has given up on the version, and lock if that is because of one.
	stuck bool
	lock  *survivor
}

// clean goes on until a listing of the object has only versions that were read and are without her, or cannot be
// removed. So what it wrote is read back, and so is what another writer has put in its place.
func (p *logPass) clean(ctx context.Context, o object) {
	seen := map[[2]string]*scanned{}
	of := func(v version) *scanned { return seen[[2]string{v.id, v.etag}] }
	for range mostLooks {
		var current, old []version
		var err error
		for _, v := range o.versions {
			if v.marker || v.size == 0 {
				continue
			}
			if of(v) == nil {
				found, failure := p.scan(ctx, v)
				if errors.Is(failure, errChanged) {
					err = failure
					break
				}
				if seen[[2]string{v.id, v.etag}] = (&scanned{Found: found, stuck: failure != nil}); failure != nil {
					p.fail(nil, failure)
				}
			}
			switch s := of(v); {
			case s.stuck || len(s.Records) == 0:
			case v.latest:
				current = append(current, v)
			default:
				old = append(old, v)
			}
		}
		switch {
		case err != nil:
		case current != nil: // the old versions wait for a new listing: without versioning, the write replaces one
			p.replace(ctx, current[0], of(current[0]))
		case old != nil:
			p.removeOld(ctx, old, of)
		default:
			p.countLeft(o, of)
			return
		}
		if o, err = p.find(ctx, o.key); err != nil {
			p.fail(nil, err)
			return
		}
	}
	p.fail(nil, fmt.Errorf("an object in %s keeps changing while it is being rewritten", p.name))
}

func (p *logPass) replace(ctx context.Context, v version, s *scanned) {
	err := p.conditional()
	if err == nil {
		err = p.rewrite(ctx, v, s.Found)
	}
	switch {
	case err == nil:
		p.count(s.Records, func(n int64) wire.StepResult { return wire.StepResult{Deleted: n} })
	case !errors.Is(err, errChanged):
		s.stuck = true
		p.fail(s.Records, err)
	}
}

func (p *logPass) removeOld(ctx context.Context, old []version, of func(version) *scanned) {
	survivors, err := p.remove(ctx, old)
	for _, v := range old {
		s := of(v)
		at := slices.IndexFunc(survivors, func(left survivor) bool { return left.id == v.id })
		switch s.stuck = err != nil || at >= 0; {
		case !s.stuck:
			p.count(s.Records, func(int64) wire.StepResult { return wire.StepResult{Versions: 1} })
		case err != nil:
			p.fail(s.Records, err)
		case survivors[at].err != nil:
			p.fail(s.Records, survivors[at].err)
		default:
			s.lock = &survivors[at]
		}
	}
}

func (p *logPass) countLeft(o object, of func(version) *scanned) {
	locks, unclear := map[int][]survivor{}, map[int]int64{}
	for _, v := range o.versions {
		s := of(v)
		if s == nil || s.Found == nil {
			continue
		}
		for owner, n := range s.Unclear {
			unclear[owner] = max(unclear[owner], n)
		}
		if s.Malformed && len(s.Unclear) > 0 {
			p.fail(s.Unclear, fmt.Errorf("%s seems to name her, and is mostly not JSON Lines; convert or delete it, "+
				"or leave her there with `vilop step confirm`", p.describe(v)))
		} else if s.Wrapped && len(s.Unclear) > 0 {
			p.fail(s.Unclear, fmt.Errorf("%s seems to name her, %s; convert it to a record on each line, correct `match`, "+
				"or leave her there with `vilop step confirm`", p.describe(v), inWrappers))
		}
		for owner := range s.Records {
			if s.lock != nil {
				locks[owner] = append(locks[owner], *s.lock)
			}
		}
	}
	p.count(unclear, func(n int64) wire.StepResult { return wire.StepResult{Unclear: n} })
	for owner, hers := range locks {
		p.count(map[int]int64{owner: 1}, func(int64) wire.StepResult { return retained(hers) })
	}
}

// read streams a version's lines. Whether it is gzipped goes by its first bytes, not by its name.
func (b *Bucket) read(ctx context.Context, v version, use func(out *s3.GetObjectOutput, lines io.Reader, gzipped bool) error) error {
	out, err := b.client.GetObject(ctx, &s3.GetObjectInput{Bucket: &b.name, Key: &v.key, VersionId: &v.id, IfMatch: &v.etag})
	if changed(err) {
		return errChanged
	} else if err != nil {
		return b.failed(reading, err)
	}
	defer out.Body.Close()
	body := &watchedReader{Reader: out.Body}
	buffered := bufio.NewReader(body)
	start, _ := buffered.Peek(2) // the error is in body
	lines, gzipped := &watchedReader{Reader: buffered}, bytes.Equal(start, []byte{0x1f, 0x8b})
	if gzipped {
		lines.Reader, lines.err = gzip.NewReader(buffered)
	}
	if lines.err == nil {
		err = use(out, lines, gzipped)
	}
	switch which := b.describe(v); {
	case body.err != nil:
		return b.failed(reading, body.err)
	case lines.err != nil:
		return fmt.Errorf("%s is damaged gzip, and was left as it is; repair or delete it", which)
	case errors.Is(err, jsonl.ErrNotText):
		return fmt.Errorf("%s is neither UTF-8 lines nor a gzip of them; leave it out with `prefix` or `suffixes`", which)
	case errors.Is(err, jsonl.ErrNoRecords):
		return fmt.Errorf("%s is not JSON Lines, as no line of it is one JSON object; convert it, or leave it out with `prefix` or `suffixes`", which)
	}
	return err
}

// describe lets an operator find a version, without its key.
func (b *Bucket) describe(v version) string {
	return fmt.Sprintf("the object of %d bytes that was written to %s at %s", v.size, b.name, v.written.UTC().Format(time.RFC3339))
}

// watchedReader keeps its first error other than io.EOF.
type watchedReader struct {
	io.Reader
	err error
}

func (r *watchedReader) Read(p []byte) (n int, err error) {
	if r.err != nil {
		return 0, r.err
	}
	if n, err = r.Reader.Read(p); !errors.Is(err, io.EOF) {
		r.err = err
	}
	return n, err
}

func (p *logPass) scan(ctx context.Context, v version) (found *jsonl.Found, err error) {
	err = p.read(ctx, v, func(_ *s3.GetObjectOutput, lines io.Reader, _ bool) (err error) {
		found, err = p.finder.Scan(lines)
		return err
	})
	if err != nil {
		return nil, err
	}
	return found, nil
}

// rewrite reads a version a second time, which spares holding any line in memory, or writing any to a disk.
func (b *Bucket) rewrite(ctx context.Context, v version, found *jsonl.Found) error {
	return b.read(ctx, v, func(out *s3.GetObjectOutput, lines io.Reader, gzipped bool) error {
		u, err := b.newUpload(ctx, v, out)
		if err != nil {
			return err
		}
		defer u.abort()
		if !gzipped {
			err = found.CopyOthers(u, lines)
		} else {
			zipped := gzip.NewWriter(u)
			err = cmp.Or(found.CopyOthers(zipped, lines), zipped.Close())
		}
		if err != nil {
			return err
		}
		return u.commit()
	})
}
