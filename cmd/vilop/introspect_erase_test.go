package main

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/vilop/vilop/cmd/vilop/internal/devstack"
	"github.com/vilop/vilop/dataplane"
	"github.com/vilop/vilop/internal/pgtest"
)

// TestUneditedDraftsErase follows the comments of each schema: `gone` texts must be nowhere afterwards, and `same`
// queries must answer as before.
func TestUneditedDraftsErase(t *testing.T) {
	paths, _ := filepath.Glob("../../introspect/testdata/*.sql")
	if len(paths) == 0 {
		t.Fatal("no schemas")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			sql, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			says := func(key string) (values []string) {
				for _, match := range regexp.MustCompile(`(?m)^-- `+key+`: (.*)$`).FindAllStringSubmatch(string(sql), -1) {
					values = append(values, strings.Split(match[1], " | ")...)
				}
				return values
			}
			db, dir := pgtest.New(t, string(sql)), t.TempDir()
			answers, before := map[string]string{}, db.Dump()
			for _, query := range says("same") {
				query = "SELECT q::text FROM (" + query + ") q ORDER BY 1"
				if answers[query] = db.Text(query); answers[query] == "" {
					t.Errorf("%s answers nothing", query)
				}
			}
			worker := dataplane.Config{DB: db.URL, Manifest: filepath.Join(dir, "manifest.yml")}
			reviewStep(t, 0, "Wrote", "introspect", "--db", db.URL, "--root", says("root")[0], "--out", worker.Manifest)
			reviewStep(t, 0, "Approved", "approve", "--manifest", worker.Manifest, "--by", "nobody", "--accept-suggestions")
			stack := devstack.Options{Worker: worker, ControlDB: pgtest.New(t).URL, Dir: filepath.Join(dir, "stack"), Listen: "127.0.0.1:0"}
			if err := devstack.Run(t.Context(), stack, func(info devstack.Info) error { eraseByDraft(t, info, says("erase")[0]); return nil }); err != nil {
				t.Fatal(err)
			}
			after := strings.ToLower(db.Dump())
			for _, text := range says("gone") {
				if !strings.Contains(before, text) || strings.Contains(after, strings.ToLower(text)) {
					t.Errorf("%q is left, or was never there", text)
				}
			}
			for query, answer := range answers {
				db.Want(query, answer)
			}
		})
	}
}

func eraseByDraft(t *testing.T, info devstack.Info, subject string) {
	call := func(method, path, body string) string {
		request, _ := http.NewRequestWithContext(t.Context(), method, info.URL+path, strings.NewReader(body))
		request.Header, request.Close = http.Header{"Authorization": {"Bearer " + info.APIKey}, "Content-Type": {"application/json"}}, true
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		answer, err := io.ReadAll(response.Body)
		if err != nil || response.StatusCode >= http.StatusMultipleChoices || strings.Contains(string(answer), `"FAILED"`) {
			t.Fatalf("%s: %v %s", path, err, answer)
		}
		return string(answer)
	}
	id := regexp.MustCompile(`"id":"(.*?)"`).FindStringSubmatch(call(http.MethodPost, "/v1/erasures", fmt.Sprintf(`{"subject_id": %q}`, subject)))[1]
	erased := regexp.MustCompile(`^\{[^{]*"state":"(HARD_DELETED|ANONYMIZED|VAULTED)"`)
	pgtest.Eventually(t, "the erasure", func() bool { return erased.MatchString(call(http.MethodGet, "/v1/erasures/"+id, "")) })
}
