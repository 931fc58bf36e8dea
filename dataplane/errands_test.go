package dataplane

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"github.com/vilop/vilop/internal/language"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/wire"
)

// courier stands before a real control plane, and hands out errands of the test's own making.
type courier struct {
	t       *testing.T
	errands chan []wire.Errand
	results chan wire.ErrandResult
}

func newCourier(s *stack) *courier {
	c := &courier{t: s.t, errands: make(chan []wire.Errand, 1), results: make(chan wire.ErrandResult, 100)}
	proxy := httputil.NewSingleHostReverseProxy(must.Get(url.Parse(s.config.ControlPlane)))
	proxy.Transport, proxy.ErrorHandler = &http.Transport{DisableKeepAlives: true}, func(w http.ResponseWriter, _ *http.Request, _ error) { w.WriteHeader(http.StatusBadGateway) }
	routes := http.NewServeMux()
	routes.Handle("/", proxy)
	routes.HandleFunc(wire.PathErrands, func(w http.ResponseWriter, request *http.Request) {
		var ask wire.ErrandRequest
		if json.UnmarshalRead(request.Body, &ask) != nil || !slices.Contains(ask.Kinds, wire.ErrandChallenge) {
			s.t.Errorf("the worker asked for %v", ask)
		}
		select {
		case errands := <-c.errands:
			_ = json.MarshalWrite(w, wire.Errands{Errands: errands, Seconds: 1})
		case <-request.Context().Done():
		}
	})
	routes.HandleFunc(wire.PathErrandResult, func(w http.ResponseWriter, request *http.Request) {
		var result wire.ErrandResult
		if json.UnmarshalRead(request.Body, &result) == nil {
			c.results <- result
		}
		w.WriteHeader(http.StatusNoContent)
	})
	server := httptest.NewServer(routes)
	s.t.Cleanup(server.Close)
	s.config.ControlPlane = server.URL
	return c
}

// send hands out an errand, after others that the worker must pass over.
func (c *courier) send(kind wire.ErrandKind, body any) (id string) {
	id, text := uuid.NewString(), must.Get(json.Marshal(body))
	c.errands <- []wire.Errand{{ID: "not an id", Kind: kind, Body: text}, {ID: uuid.NewString(), Kind: "newer", Body: text}, {ID: id, Kind: kind, Body: text}}
	return id
}

func (c *courier) await(id string, status wire.ErrandStatus, says string) {
	c.t.Helper()
	for {
		select {
		case result := <-c.results:
			if result.Status == wire.ErrandWorking && (status != wire.ErrandWorking || result.ID != id) {
				continue
			}
			if result.ID != id || result.Status != status || !strings.Contains(string(result.Answer)+result.Reason, says) {
				c.t.Fatalf("got %s %s %s%s, want %s %s %s", result.ID, result.Status, result.Answer, result.Reason, id, status, says)
			}
			return
		case <-time.After(90 * time.Second):
			c.t.Fatalf("gave up waiting for %s", says)
		}
	}
}

func TestAWorkerDoesErrands(t *testing.T) {
	s := newStack(t, shop, shopPlan)
	c := newCourier(s)
	s.startWorker()
	c.await(c.send(wire.ErrandRightsOffer, struct{}{}), wire.ErrandDone, `"channels":["mail"]`)
	c.await(c.send(wire.ErrandChallenge, meera[0]), wire.ErrandRefused, "not what the protocol says")

	ask := wire.Challenge{CaseID: uuid.NewString(), Reference: "R-1", Purpose: wire.PurposeAccess, Language: language.English, SubjectID: "1"}
	s.mailbox.Defer(meera[0])
	c.await(c.send(wire.ErrandChallenge, ask), wire.ErrandFailed, "451")
	s.mailbox.Hang(meera[0])
	challenge := c.send(wire.ErrandChallenge, ask)
	c.await(challenge, wire.ErrandWorking, "")
	c.await(c.send(wire.ErrandRightsOffer, struct{}{}), wire.ErrandDone, "mail") // a slow errand holds up no other
	s.mailbox.Accept(meera[0])
	c.await(challenge, wire.ErrandDone, `"outcome":"sent"`)

	code := regexp.MustCompile(`\d{8}`).FindString(s.mailbox.Wait(1)[0].Body)
	c.await(c.send(wire.ErrandCheckCode, wire.CodeCheck{CaseID: ask.CaseID, ChallengeID: challenge, Code: code}), wire.ErrandDone, `"subject_id":"1"`)
	c.await(c.send(wire.ErrandAccess, wire.AccessRequest{CaseID: ask.CaseID, ChallengeID: challenge}), wire.ErrandDone, `{"table":"public.invoices","rows":1}`)
	if data := string(s.mailbox.Wait(2)[1].Attachments["your-data.json"]); !strings.Contains(data, meera[1]) {
		t.Errorf("her package is %s", data)
	}

	s.erase("1", "HARD_DELETED")
	s.gone(append([]string{code}, meera...)...)
	s.Run("UPDATE vilop.challenges SET forget_at = now()")
	s.awaitRows("SELECT count(*) FROM vilop.challenges", "0")
}
