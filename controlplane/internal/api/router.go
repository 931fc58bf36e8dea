// Package api is what every route shares: authentication, scopes, bodies and problems.
package api

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/labstack/echo/v4"

	"github.com/vilop/vilop/controlplane/internal/uid"
)

// Route is one operation. A route without a scope is open to nobody but keys that have them all.
type Route struct {
	Method string
	Path   string // in echo's form: /v1/erasures/:id
	Scope  Scope
	Handle func(context.Context, *Call) error
}

// Authenticator finds whose token this is. It returns false for one that is unknown, revoked or expired.
type Authenticator func(ctx context.Context, token string) (Caller, bool, error)

// Call is one request to a Route.
type Call struct {
	echo.Context
	Caller
	authenticate Authenticator
}

// NewHandler serves the routes. It logs a route's pattern and never its URL, which may hold a subject's id.
func NewHandler(routes []Route, authenticate Authenticator, logger *slog.Logger) http.Handler {
	router := echo.New()
	router.HTTPErrorHandler = func(err error, c echo.Context) { fail(c, err, logger) }
	router.Use(func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error { return observe(c, next, logger) }
	})
	for _, route := range routes {
		router.Add(route.Method, route.Path, func(c echo.Context) error {
			ctx := c.Request().Context()
			call := &Call{Context: c, authenticate: authenticate}
			if route.Scope != Public {
				if err := call.Authenticate(ctx); err != nil {
					return err
				}
				if err := call.Require(route.Scope); err != nil {
					return err
				}
			}
			return route.Handle(ctx, call)
		})
	}
	return router
}

// Authenticate sets the Caller. A handler that has waited calls it again, to notice a revocation.
func (c *Call) Authenticate(ctx context.Context) error {
	scheme, token, _ := strings.Cut(c.Request().Header.Get(echo.HeaderAuthorization), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return Errorf(http.StatusUnauthorized, "unauthorized", "send a key in the header `Authorization: Bearer KEY`")
	}
	caller, valid, err := c.authenticate(ctx, strings.TrimSpace(token))
	if err != nil {
		return err
	}
	if !valid {
		return Errorf(http.StatusUnauthorized, "unauthorized", "the key is unknown, revoked or expired")
	}
	c.Caller = caller
	return nil
}

// Reply sends a JSON answer.
func (c *Call) Reply(status int, body any) error {
	return reply(c, status, echo.MIMEApplicationJSON, body)
}

func reply(c echo.Context, status int, mediaType string, body any) error {
	encoded, err := json.Marshal(body, json.Deterministic(true))
	if err != nil {
		return fmt.Errorf("encode the answer: %w", err)
	}
	return c.Blob(status, mediaType, append(encoded, '\n'))
}

func observe(c echo.Context, next echo.HandlerFunc, logger *slog.Logger) error {
	header := c.Response().Header()
	header.Set(echo.HeaderXRequestID, uid.New().String())
	header.Set(echo.HeaderCacheControl, "no-store")
	header.Set(echo.HeaderXContentTypeOptions, "nosniff")
	began := time.Now()
	if err := recovering(c, next); err != nil {
		c.Error(err)
	}
	if ctx := c.Request().Context(); logger.Enabled(ctx, slog.LevelDebug) {
		logger.DebugContext(ctx, "request", describe(c), "status", c.Response().Status, "duration", time.Since(began))
	}
	return nil
}

func recovering(c echo.Context, next echo.HandlerFunc) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return next(c)
}

func fail(c echo.Context, err error, logger *slog.Logger) {
	ctx := c.Request().Context()
	problem := asProblem(err)
	if problem.Status >= http.StatusInternalServerError && ctx.Err() == nil {
		logger.ErrorContext(ctx, "request failed", describe(c), "error", err)
	}
	if c.Response().Committed {
		// Cutting the connection is the only way left to say that a 200 is incomplete.
		panic(http.ErrAbortHandler)
	}
	switch problem.Status {
	case http.StatusUnauthorized:
		c.Response().Header().Set(echo.HeaderWWWAuthenticate, "Bearer")
	case http.StatusServiceUnavailable:
		c.Response().Header().Set(echo.HeaderRetryAfter, "1")
	}
	_ = reply(c, problem.Status, "application/problem+json", problem) // the caller has gone
}

func describe(c echo.Context) slog.Attr {
	return slog.Group("http", "method", c.Request().Method, "route", c.Path(),
		"request_id", c.Response().Header().Get(echo.HeaderXRequestID))
}
