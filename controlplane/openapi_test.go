package controlplane

import (
	"bytes"
	"context"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/legacy"
	"github.com/go-json-experiment/json"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/internal/must"
)

// strictRouter knows the document with every object closed, so that a field which is sent but not described fails.
var strictRouter = sync.OnceValue(func() routers.Router {
	openapi3filter.RegisterBodyDecoder("application/x-ndjson", openapi3filter.PlainBodyDecoder)
	var document any
	if err := json.Unmarshal(must.Get(openAPI()), &document); err != nil {
		panic(err)
	}
	closeObjects(document)
	return must.Get(legacy.NewRouter(must.Get(openapi3.NewLoader().LoadFromData(must.Get(json.Marshal(document))))))
})

func closeObjects(node any) {
	switch node := node.(type) {
	case []any:
		for _, child := range node {
			closeObjects(child)
		}
	case object:
		if node["properties"] != nil && node["additionalProperties"] == nil {
			node["additionalProperties"] = false
		}
		for _, child := range node {
			closeObjects(child)
		}
	}
}

// conform checks an answer against the document, and the request too if it was taken.
func conform(t testing.TB, request *http.Request, sent []byte, got answer) {
	t.Helper()
	route, parameters, err := strictRouter().FindRoute(request)
	if err != nil {
		if got.status != http.StatusNotFound && got.status != http.StatusMethodNotAllowed {
			t.Errorf("%s %s answered %d, but is not documented", request.Method, request.URL.Path, got.status)
		}
		return
	}
	input := &openapi3filter.RequestValidationInput{Request: request, PathParams: parameters, Route: route, Options: &openapi3filter.Options{
		AuthenticationFunc: openapi3filter.NoopAuthenticationFunc, ExcludeRequestBody: sent == nil, SkipSettingDefaults: true,
	}}
	if got.status/100 == 2 {
		request.Body = io.NopCloser(bytes.NewReader(sent))
		if err := openapi3filter.ValidateRequest(context.Background(), input); err != nil {
			t.Errorf("%s %s took a request that the document forbids: %v", request.Method, request.URL.Path, err)
		}
	}
	output := &openapi3filter.ResponseValidationInput{RequestValidationInput: input, Status: got.status, Header: got.header}
	if err := openapi3filter.ValidateResponse(context.Background(), output.SetBodyBytes(got.body)); err != nil {
		t.Errorf("%s %s gave a %d that the document forbids: %v", request.Method, request.URL.Path, got.status, err)
	}
}

func TestTheDocumentListsExactlyTheRoutesAndTheirScopes(t *testing.T) {
	p := newPlane(t, Config{})
	document := must.Get(openapi3.NewLoader().LoadFromData(client{plane: p}.call("GET", "/openapi.json", nil).body))
	must.Succeed(t, document.Validate(t.Context()))

	documented := map[string]any{}
	for path, item := range document.Paths.Map() {
		for method, operation := range item.Operations() {
			scope := operation.Extensions["x-scope"]
			if operation.Security != nil && len(*operation.Security) == 0 {
				scope = string(api.Public)
			}
			documented[method+" "+strings.NewReplacer("{", ":", "}", "").Replace(path)] = scope
		}
	}
	for _, route := range p.routes() {
		name := route.Method + " " + route.Path
		equal(t, "the documented scope of "+name, documented[name], any(string(route.Scope)))
		delete(documented, name)
	}
	if len(documented) > 0 {
		t.Errorf("documented but not served: %v", slices.Sorted(maps.Keys(documented)))
	}
}
