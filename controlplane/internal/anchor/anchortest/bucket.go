// Package anchortest is a loopback S3 bucket that keeps Object Lock's rules, as far as anchors use them.
package anchortest

import (
	"crypto/md5" //nolint:gosec // S3's checksum
	"encoding/base64"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

// Version is one version of an object, or with no Content a delete marker.
type Version struct {
	Content []byte
	Mode    string
	Until   time.Time
}

// Bucket is named "evidence". Its listings have two keys to a page.
type Bucket struct {
	// Location leads to the prefix "ledgers".
	Location string

	mu       sync.Mutex
	locks    bool
	denying  bool
	versions map[string][]Version // oldest first
}

// New starts a bucket, and gives the process dummy AWS credentials.
func New(t *testing.T, objectLock bool) *Bucket {
	for name, value := range map[string]string{
		"AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test", "AWS_EC2_METADATA_DISABLED": "true",
		"AWS_PROFILE": "", "AWS_CONFIG_FILE": t.TempDir() + "/none", "AWS_SHARED_CREDENTIALS_FILE": t.TempDir() + "/none",
	} {
		t.Setenv(name, value)
	}
	b := &Bucket{locks: objectLock, versions: map[string][]Version{}}
	server := httptest.NewServer(http.HandlerFunc(b.serve))
	t.Cleanup(server.Close)
	b.Location = "s3://evidence/ledgers?region=ap-south-1&endpoint=" + server.URL
	return b
}

// Deny makes every request fail, or work again.
func (b *Bucket) Deny(deny bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.denying = deny
}

// Versions returns all that the bucket holds, by key.
func (b *Bucket) Versions() map[string][]Version {
	b.mu.Lock()
	defer b.mu.Unlock()
	return maps.Clone(b.versions)
}

// Cover does what Object Lock allows any writer: it adds a version, or for nil a delete marker, on top of every key.
func (b *Bucket) Cover(content []byte) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for key, versions := range b.versions {
		b.versions[key] = append(versions, Version{Content: content})
	}
}

func refuse(w http.ResponseWriter, status int, code string) {
	w.WriteHeader(status)
	fmt.Fprintf(w, "<Error><Code>%s</Code></Error>", code)
}

func (b *Bucket) serve(w http.ResponseWriter, r *http.Request) {
	b.mu.Lock()
	defer b.mu.Unlock()
	name, key, _ := strings.Cut(r.URL.Path[1:], "/")
	query := r.URL.Query()
	version, err := strconv.Atoi(query.Get("versionId"))
	switch {
	case b.denying || !strings.HasPrefix(r.Header.Get("Authorization"), "AWS4-HMAC-SHA256 "):
		refuse(w, http.StatusForbidden, "AccessDenied")
	case name != "evidence":
		refuse(w, http.StatusNotFound, "NoSuchBucket")
	case r.Method == http.MethodPut:
		b.put(w, r, key)
	case r.Method != http.MethodGet:
		refuse(w, http.StatusForbidden, "AccessDenied")
	case query.Has("object-lock") && !b.locks:
		refuse(w, http.StatusNotFound, "ObjectLockConfigurationNotFoundError")
	case query.Has("object-lock"):
		io.WriteString(w, "<ObjectLockConfiguration><ObjectLockEnabled>Enabled</ObjectLockEnabled></ObjectLockConfiguration>") //nolint:errcheck // the client reports it
	case query.Has("versions"):
		b.list(w, query.Get("prefix"), query.Get("key-marker"))
	case err != nil || version < 0 || version >= len(b.versions[key]):
		refuse(w, http.StatusNotFound, "NoSuchVersion")
	default:
		w.Write(b.versions[key][version].Content) //nolint:errcheck // the client reports it
	}
}

func (b *Bucket) put(w http.ResponseWriter, r *http.Request, key string) {
	content, _ := io.ReadAll(r.Body)
	sum := md5.Sum(content) //nolint:gosec // S3's checksum
	mode, date := r.Header.Get("X-Amz-Object-Lock-Mode"), r.Header.Get("X-Amz-Object-Lock-Retain-Until-Date")
	until, _ := time.Parse(time.RFC3339, date)
	locking, versions := mode != "" || date != "", b.versions[key]
	switch {
	case locking && (!b.locks || r.Header.Get("Content-Md5") != base64.StdEncoding.EncodeToString(sum[:])):
		refuse(w, http.StatusBadRequest, "InvalidRequest")
	case locking && (mode != "COMPLIANCE" && mode != "GOVERNANCE" || !until.After(time.Now())):
		refuse(w, http.StatusBadRequest, "InvalidArgument")
	case r.Header.Get("If-None-Match") == "*" && len(versions) > 0 && versions[len(versions)-1].Content != nil:
		refuse(w, http.StatusPreconditionFailed, "PreconditionFailed")
	default:
		b.versions[key] = append(versions, Version{content, mode, until})
	}
}

func (b *Bucket) list(w io.Writer, prefix, after string) {
	keys := slices.DeleteFunc(slices.Sorted(maps.Keys(b.versions)), func(key string) bool { return !strings.HasPrefix(key, prefix) || key <= after })
	fmt.Fprintf(w, "<ListVersionsResult><IsTruncated>%t</IsTruncated>", len(keys) > 2)
	if len(keys) > 2 {
		keys = keys[:2]
		fmt.Fprintf(w, "<NextKeyMarker>%s</NextKeyMarker><NextVersionIdMarker>0</NextVersionIdMarker>", keys[1])
	}
	for _, key := range keys {
		for id, version := range slices.Backward(b.versions[key]) {
			element := "Version"
			if version.Content == nil {
				element = "DeleteMarker"
			}
			fmt.Fprintf(w, "<%s><Key>%s</Key><VersionId>%d</VersionId></%[1]s>", element, key, id)
		}
	}
	fmt.Fprint(w, "</ListVersionsResult>")
}
