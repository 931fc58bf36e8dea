package bucket

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/vilop/vilop/dataplane/internal/bucket/s3test"
	"github.com/vilop/vilop/internal/jsonpath"
	"github.com/vilop/vilop/internal/manifest"
)

func TestAnEntryThatWouldFindNothingIsDoubted(t *testing.T) {
	server := s3test.New(t, s3test.Options{})
	server.Put("", "logs/", "users/1/a", "users/2/a", "users/3/a", "users/4/a", "users/meera/photos/a")
	server.Put(`{"started":true}`, "logs/a")
	server.Put(records("1"), "logs/b")
	server.Put(`{"Records":[{"user":1}]}`, "trail/a")
	b := open(t, server)
	objects := func(spec manifest.S3Objects) error {
		_, err := b.TestObjects(t.Context(), spec)
		return err
	}
	logs := func(prefix, key string) error {
		_, err := b.TestLogs(t.Context(), manifest.S3Logs{Prefix: prefix, Match: []manifest.LogField{{Path: jsonpath.Path{{Key: key}}}}})
		return err
	}
	for _, c := range []struct {
		err   error
		want  string
		doubt bool
	}{
		{objects(manifest.S3Objects{Prefix: "users/{{id}}/photos/"}), "<nil>", false},
		{objects(manifest.S3Objects{Column: "avatar", Under: "users/"}), "<nil>", false},
		{objects(manifest.S3Objects{Prefix: "user/{{id}}/"}), "nothing is in files/user/,", true},
		{objects(manifest.S3Objects{Column: "avatar", Under: "avatars/"}), "nothing is in files/avatars/,", true},
		{objects(manifest.S3Objects{Prefix: "users/{{id}}/photo/"}), "none of the first 5 keys", true},
		{logs("logs/", "user"), "<nil>", false},
		{logs("logs/", "usr"), "has $.usr;", true},
		{logs("trail/", "user"), "wrapped in other JSON", true},
	} {
		_, doubt := errors.AsType[Doubt](c.err)
		if got := fmt.Sprint(c.err); !strings.Contains(got, c.want) || doubt != c.doubt || strings.Contains(got, "meera") {
			t.Errorf("got %s (a doubt: %t), want %s", got, doubt, c.want)
		}
	}
}
