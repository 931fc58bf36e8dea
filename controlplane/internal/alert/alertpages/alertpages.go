// Package alertpages is the console's settings for alerts.
package alertpages

import (
	"context"
	"embed"
	"html/template"
	"strings"

	"github.com/vilop/vilop/controlplane/internal/alert"
	"github.com/vilop/vilop/controlplane/internal/console"
)

//go:embed pages/*.html
var files embed.FS

var templates = console.NewTemplates(files, template.FuncMap{"join": strings.Join})

const alertsPath = console.SettingsPath + "/alerts"

type pages struct{ alerter *alert.Alerter }

// Part is the channels, the test and the log.
func Part(alerter *alert.Alerter) console.Part {
	p := pages{alerter}
	change := func(name, field, done string, read func(*console.Visit) alert.Change) console.Page {
		return console.Post(alertsPath+name, console.Administer, func(ctx context.Context, v *console.Visit) error {
			if _, err := p.alerter.Change(ctx, v.Tenant, read(v), v.Actor()); err != nil {
				return console.At(field, err)
			}
			return v.Done(alertsPath, done)
		}, p.show)
	}
	return console.Part{
		Settings: []console.Section{{Title: "Alerts", Path: alertsPath, Order: 50}},
		Pages: []console.Page{
			console.Get(alertsPath, console.Administer, p.show),
			console.Post(alertsPath+"/test", console.Administer, p.test, p.show),
			change("/mail", "mail", "The addresses are saved.", func(v *console.Visit) alert.Change {
				return alert.Change{Mail: new(strings.FieldsFunc(v.Value("mail"), func(r rune) bool { return strings.ContainsRune(",; \t\n", r) }))}
			}),
			change("/slack", "url", "The Slack setting is saved.", func(v *console.Visit) alert.Change { return alert.Change{SlackURL: new(v.Value("url"))} }),
		},
	}
}

func (p pages) show(ctx context.Context, v *console.Visit) error {
	channels, err := p.alerter.Channels(ctx, v.Tenant)
	if err != nil {
		return err
	}
	recent, err := p.alerter.Recent(ctx, v.Tenant)
	if err != nil {
		return err
	}
	return v.Render(templates, "alerts.html", "Alerts", struct {
		alert.Channels
		Recent  []alert.Delivery
		CanMail bool
	}{channels, recent, p.alerter.Mail != nil})
}

func (p pages) test(ctx context.Context, v *console.Visit) error {
	if _, err := p.alerter.Test(ctx, v.Tenant); err != nil {
		return err
	}
	return v.Done(alertsPath, "A test is on its way to each channel. Reload to see how it went.")
}
