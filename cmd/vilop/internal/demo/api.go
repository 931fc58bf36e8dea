package demo

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/cmd/vilop/internal/devstack"
	"github.com/vilop/vilop/ledger"
	"github.com/vilop/vilop/ledger/certificate"
)

// api calls the control plane as a company's backend would.
type api struct{ devstack.Info }

func (a api) call(ctx context.Context, method, path, body string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, method, a.URL+path, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Close = true
	request.Header.Set("Authorization", "Bearer "+a.APIKey)
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode >= http.StatusMultipleChoices {
		err = fmt.Errorf("%s %s: %s %s", method, path, response.Status, content)
	}
	return content, err
}

// erase requests an erasure, and returns its id and the state in which it settles.
func (a api) erase(ctx context.Context, subjectID string) (id, state string, err error) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	var erasure struct {
		ID     string `json:"id"`
		State  string `json:"state"`
		Reason string `json:"reason"`
	}
	content, err := a.call(ctx, http.MethodPost, "/request-erasure", `{"subject_id": "`+subjectID+`"}`)
	for err == nil {
		if err = json.Unmarshal(content, &erasure); err != nil {
			break
		}
		switch erasure.State {
		case "WAITING_COOLDOWN", "QUEUED", "EXECUTING":
			time.Sleep(20 * time.Millisecond)
			content, err = a.call(ctx, http.MethodGet, "/v1/erasures/"+erasure.ID, "")
		case "FAILED":
			err = fmt.Errorf("the erasure failed: %s", erasure.Reason)
		default:
			return erasure.ID, erasure.State, nil
		}
	}
	return "", "", err
}

func (a api) verifyCertificate(ctx context.Context, id string) (*certificate.Certificate, error) {
	file, err := a.call(ctx, http.MethodGet, "/v1/erasures/"+id+"/certificate.pdf", "")
	if err != nil {
		return nil, err
	}
	return certificate.Verify(file, a.LedgerKey)
}

func (a api) verifyLedger(ctx context.Context) (entries int64, err error) {
	note, err := a.call(ctx, http.MethodGet, "/v1/ledger/checkpoint", "")
	if err != nil {
		return 0, err
	}
	checkpoint, err := ledger.OpenCheckpoint(note, a.LedgerKey)
	if err != nil {
		return 0, err
	}
	export, err := a.call(ctx, http.MethodGet, "/v1/ledger/export", "")
	if err != nil {
		return 0, err
	}
	verified, err := ledger.Verify(bytes.NewReader(export), checkpoint)
	return verified.Signed, err
}
