package bucket

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/vilop/vilop/dataplane/internal/jsonl"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/s3conn"
)

// probeKey is a key that no object has.
func probeKey(prefix string) string { return prefix + "vilop-probe-" + strings.ToLower(rand.Text()) }

// A test judges an entry by so many keys or logs, and by so much of each log.
const (
	sampledKeys  = 5000
	sampledLogs  = 10
	sampledBytes = 1 << 20
)

// Doubt is the error of a test that has the permissions, and found nothing of what the entry describes.
type Doubt string

func (d Doubt) Error() string { return string(d) }

// TestObjects tries the permissions that deleting objects needs, on a key that no object has. It then looks for any
// object that the entry could reach.
func (b *Bucket) TestObjects(ctx context.Context, spec manifest.S3Objects) (string, error) {
	texts, _ := spec.Prefix.Split()
	folder, keys := spec.Under+texts[0], 0
	if err := b.testDelete(ctx, probeKey(folder)); err != nil {
		return "", err
	}
	for objects, err := range b.list(ctx, folder, false) {
		if err != nil {
			return "", err
		}
		if slices.ContainsFunc(objects, func(o object) bool { return spec.Prefix == "" || PrefixValues(spec.Prefix, o.key) != nil }) {
			return "versions in " + b.name + " can be listed and deleted", nil
		}
		if keys += len(objects); keys >= sampledKeys {
			break
		}
	}
	if keys == 0 {
		return "", Doubt(fmt.Sprintf("nothing is in %s/%s, so the step would find nothing; is it spelled right?", b.name, folder))
	}
	return "", Doubt(fmt.Sprintf("none of the first %d keys in %s/%s fits %s; is it spelled right?", keys, b.name, folder, spec.Prefix))
}

func (b *Bucket) testDelete(ctx context.Context, key string) error {
	if _, err := b.find(ctx, key); err != nil {
		return err
	}
	survivors, err := b.remove(ctx, []version{{key: key, id: "null", marker: true}})
	return cmp.Or(err, firstError(survivors))
}

// TestLogs also reads the start of a few logs, and makes a write whose condition cannot hold.
func (b *Bucket) TestLogs(ctx context.Context, spec manifest.S3Logs) (string, error) {
	prefix := strings.TrimPrefix(spec.Prefix, "/")
	if err := b.testDelete(ctx, probeKey(prefix)); err != nil {
		return "", err
	}
	if err := b.tryConditional(ctx, prefix); err != nil {
		return "", err
	}
	logs, err := b.firstLogs(ctx, spec, prefix)
	if err != nil {
		return "", err
	}
	var unseen jsonl.Finder
	for _, match := range spec.Match {
		unseen = append(unseen, jsonl.Field{Path: match.Path})
	}
	for _, v := range logs {
		if unseen, err = b.testLog(ctx, v, unseen); err != nil {
			return "", err
		} else if len(unseen) == 0 {
			return "logs in " + b.name + " can be listed, read, written conditionally and deleted", nil
		}
	}
	return "", Doubt(fmt.Sprintf("no record at the start of the first %d logs has %s; is it spelled right?", len(logs), unseen[0].Path))
}

func (b *Bucket) firstLogs(ctx context.Context, spec manifest.S3Logs, prefix string) (logs []version, err error) {
	for objects, err := range b.list(ctx, prefix, false) {
		if err != nil {
			return nil, err
		}
		for _, o := range objects {
			if v := o.versions[0]; isLog(spec, o.key) && !v.marker && v.size > 0 {
				if logs = append(logs, v); len(logs) == sampledLogs {
					return logs, nil
				}
			}
		}
	}
	if logs == nil {
		return nil, b.noLogs()
	}
	return logs, nil
}

// testLog returns the fields that no record at the start of a log has.
func (b *Bucket) testLog(ctx context.Context, v version, fields jsonl.Finder) (unseen jsonl.Finder, err error) {
	err = b.read(ctx, v, func(out *s3.GetObjectOutput, lines io.Reader, _ bool) error {
		if _, err := b.newUpload(ctx, v, out); err != nil {
			return err
		}
		found, err := fields.Scan(io.LimitReader(lines, sampledBytes))
		if err != nil {
			return err
		}
		if found.Wrapped {
			return Doubt(fmt.Sprintf("%s has a path of `match` only %s, which cannot be removed", b.describe(v), inWrappers))
		}
		for i, seen := range found.Seen {
			if !seen {
				unseen = append(unseen, fields[i])
			}
		}
		return nil
	})
	return unseen, err
}

var errUnconditional = errors.New("the server ignores If-Match, so a rewrite could lose what another writer adds; no log is rewritten")

// checkConditional overlooks a refusal, which a policy that demands encryption headers gives the probe alone.
func (b *Bucket) checkConditional(ctx context.Context, prefix string) error {
	if err := b.tryConditional(ctx, prefix); errors.Is(err, errUnconditional) {
		return err
	}
	return nil
}

func (b *Bucket) tryConditional(ctx context.Context, prefix string) error {
	key := probeKey(prefix)
	out, err := b.client.PutObject(ctx, &s3.PutObjectInput{Bucket: &b.name, Key: &key, ContentMD5: s3conn.ContentMD5(nil), IfMatch: new(`"` + strings.Repeat("0", 32) + `"`)})
	if changed(err) {
		return nil
	} else if err != nil {
		return b.failed(writing, err)
	}
	_, err = b.remove(ctx, []version{{key: key, id: cmp.Or(aws.ToString(out.VersionId), "null"), marker: true}})
	return errors.Join(errUnconditional, err)
}
