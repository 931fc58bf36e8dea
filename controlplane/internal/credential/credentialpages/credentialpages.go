// Package credentialpages is the console's settings for API keys and worker credentials.
package credentialpages

import (
	"context"
	"embed"
	"slices"
	"time"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/chain"
	"github.com/vilop/vilop/controlplane/internal/console"
	"github.com/vilop/vilop/controlplane/internal/credential"
	"github.com/vilop/vilop/controlplane/internal/source"
	"github.com/vilop/vilop/controlplane/internal/uid"
)

//go:embed pages/*.html
var files embed.FS

var templates = console.NewTemplates(files, nil)

const keysPath = console.SettingsPath + "/keys"

// rotationOverlap is how long a key that was rotated in the console goes on working.
const rotationOverlap = 24 * time.Hour

type pages struct{ store *chain.Store }

// Part is the console's settings for keys. A worker's credential can be revoked there, but not made: whoever has one
// can report erasures, so a stolen console session must not yield one.
func Part(store *chain.Store) console.Part {
	p := pages{store}
	return console.Part{
		Settings: []console.Section{{Title: "API keys", Path: keysPath, Order: 20}},
		Pages: []console.Page{
			console.Get(keysPath, console.Administer, p.list),
			console.Post(keysPath, console.Administer, p.create, p.list),
			console.Post(keysPath+"/:id/rotate", console.Administer, p.rotate, p.list),
			console.Post(keysPath+"/:id/revoke", console.Administer, p.revoke, p.list),
		},
	}
}

func (p pages) list(ctx context.Context, v *console.Visit) error {
	all, err := credential.List(ctx, p.store.Pool, v.Tenant)
	if err != nil {
		return err
	}
	sources, err := source.Names(ctx, p.store.Pool, v.Tenant)
	if err != nil {
		return err
	}
	slices.Reverse(all)
	return v.Render(templates, "keys.html", "API keys", struct {
		Valid, Ended []credential.Credential
		Sources      map[uid.ID]string
		Scopes       []console.Choice
	}{
		slices.DeleteFunc(slices.Clone(all), func(c credential.Credential) bool { return !c.Valid }),
		slices.DeleteFunc(all, func(c credential.Credential) bool { return c.Valid }),
		sources, chain.Column(credential.Names(api.KeyScopes), func(scope string) console.Choice { return console.Choice{Value: scope, Label: scope} }),
	})
}

func (p pages) create(ctx context.Context, v *console.Visit) error {
	if err := api.CheckName("key", v.Value("name")); err != nil {
		return console.At("name", err)
	}
	var token string
	err := p.store.Update(ctx, v.Tenant, func(tx *chain.Tx) (err error) {
		_, token, err = credential.IssueKey(tx, v.Value("name"), chain.Column(v.Values("scope"), func(s string) api.Scope { return api.Scope(s) }), v.Actor())
		return err
	})
	if err != nil {
		return console.At("scope", err)
	}
	return v.Tell(keysPath, console.Flash{Tone: console.Good, Text: "The key is made. Copy it now: it cannot be read again.", Secret: token})
}

func (p pages) rotate(ctx context.Context, v *console.Visit) error {
	id, err := v.PathID("key")
	if err != nil {
		return err
	}
	var token string
	err = p.store.Update(ctx, v.Tenant, func(tx *chain.Tx) (err error) {
		var issued credential.Credential
		if issued, token, err = credential.Rotate(ctx, tx, id, rotationOverlap, v.Actor()); !issued.Source.IsZero() {
			return api.Conflict("worker_credential", "a worker's credential is rotated with `vilop key rotate`")
		}
		return err
	})
	if err != nil {
		return err
	}
	return v.Tell(keysPath, console.Flash{Tone: console.Good, Text: "Copy the new key now: it cannot be read again. The old one stops working within a day.", Secret: token})
}

func (p pages) revoke(ctx context.Context, v *console.Visit) error {
	id, err := v.PathID("key")
	if err == nil {
		err = p.store.Update(ctx, v.Tenant, func(tx *chain.Tx) error { return credential.Revoke(ctx, tx, id, v.Actor()) })
	}
	if err != nil {
		return err
	}
	return v.Done(keysPath, "The key is revoked.")
}
