package controlplane

import (
	"crypto/rand"
	"strings"

	"github.com/vilop/vilop/controlplane/internal/console/consoletest"
	"github.com/vilop/vilop/internal/must"
)

const testPassword = "monsoon tea at seven"

// visitor has not signed in.
func (p *plane) visitor() *consoletest.Visitor { return consoletest.NewVisitor(p.t, p.url) }

// signedIn is an operator at her browser.
type signedIn struct {
	*consoletest.Visitor
	Operator
}

var operatorNames = map[string]string{"admin": "Kavita Iyer", "dpo": "Farhan Qureshi", "agent": "Nisha Patil", "auditor": "Joseph Mathew"}

// signIn adds an operator with a role, and signs her in.
func (o org) signIn(role string) signedIn {
	o.t.Helper()
	email := role + "-" + strings.ToLower(rand.Text()[:4]) + "@example.in"
	s := signedIn{o.visitor(), must.Get(o.CreateOperator(o.t.Context(), o.name, email, operatorNames[role], role, testPassword))}
	if page := s.SignIn(o.name, email, testPassword); page.Status != 200 {
		o.t.Fatalf("signing in gave %d: %s\n%s", page.Status, page.Text, o.errorsLogged())
	}
	o.t.Cleanup(func() {
		if o.t.Failed() {
			o.t.Log(o.errorsLogged())
		}
	})
	return s
}
