package anchor

import (
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/vilop/vilop/controlplane/internal/anchor/anchortest"
)

const year = 365 * 24 * time.Hour

func parse(t *testing.T, location string, retention time.Duration) Place {
	t.Helper()
	place, err := Parse(location, retention)
	if err != nil {
		t.Fatal(err)
	}
	return place
}

func wantNewest(t *testing.T, place Place, folder, want string) {
	t.Helper()
	if got, err := place.Newest(t.Context(), folder); err != nil || string(got) != want {
		t.Errorf("the newest in %s is %q (%v), want %q", place, got, err, want)
	}
}

func TestAPlaceKeepsWhatWasWrittenFirst(t *testing.T) {
	bucket := anchortest.New(t, true)
	locked := parse(t, bucket.Location, year)
	for _, place := range []Place{parse(t, "dir:"+t.TempDir(), 0), locked} {
		add := func(folder, name, note string) {
			if err := errors.Join(place.Check(t.Context()), place.Add(t.Context(), folder, name, []byte(note))); err != nil {
				t.Fatal(err)
			}
		}
		wantNewest(t, place, "a", "")
		for _, size := range []int64{1, 2, 9, 10, 100} {
			add("a", fileName(size), fileName(size))
			add("a", fileName(size), "overwritten")
			wantNewest(t, place, "a", fileName(size))
		}
		add("a", fileName(50), "late")
		add("a", "notes.txt", "a stray file")
		add("ab", fileName(999), "another ledger")
		wantNewest(t, place, "a", fileName(100))
	}
	for key, versions := range bucket.Versions() {
		if v := versions[0]; len(versions) != 1 || v.Mode != "COMPLIANCE" || time.Until(v.Until) < year-time.Hour || !strings.HasPrefix(key, "ledgers/") {
			t.Errorf("%s is stored as %+v", key, versions)
		}
	}
	for _, cover := range [][]byte{[]byte("forged"), nil} {
		bucket.Cover(cover)
		wantNewest(t, locked, "a", fileName(100))
		wantNewest(t, parse(t, bucket.Location, year), "a", fileName(100))
	}
}

func TestUnfitPlacesAreRefused(t *testing.T) {
	bucket := anchortest.New(t, false)
	for place, want := range map[Place]string{
		parse(t, bucket.Location, year):                                         "Object Lock",
		parse(t, strings.Replace(bucket.Location, "evidence", "typo", 1), year): "no such bucket",
		parse(t, "dir:"+os.DevNull+"/anchors", 0):                               "not a directory",
	} {
		if err := place.Check(t.Context()); !errors.Is(err, ErrUnfit) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", place, err, want)
		}
	}
	for location, retention := range map[string]time.Duration{
		"anchors": 0, "dir:": 0, "dir:anchors": year, "s3://": year, "s3://bucket": 0, "s3://b": 101 * year, "s3://b?regoin=x": year, "s3://id:secret@b": year,
	} {
		if _, err := Parse(location, retention); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s with a retention of %s: %v", location, retention, err)
		}
	}
}
