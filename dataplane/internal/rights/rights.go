// Package rights is the worker's half of the rights desk: it proves who is asking with a one-time code, sends her a
// copy of her data, and corrects it.
//
// The control plane is not trusted. Messages go to the address on file alone, and nothing is disclosed or changed but
// on a challenge that this package sent and saw answered.
package rights

import (
	"context"
	"errors"
	"fmt"

	"github.com/google/uuid"

	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/dataplane/internal/errand"
	"github.com/vilop/vilop/dataplane/internal/upkeep"
	"github.com/vilop/vilop/internal/identifier"
	"github.com/vilop/vilop/internal/language"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/wire"
)

// Handlers do the rights desk's errands.
func Handlers() errand.Handlers {
	return errand.Handlers{
		wire.ErrandRightsOffer: handler(clerk.offer),
		wire.ErrandChallenge:   handler(clerk.challenge),
		wire.ErrandCheckCode:   handler(clerk.checkCode),
		wire.ErrandAccess:      handler(clerk.access),
		wire.ErrandCorrect:     handler(clerk.correct),
	}
}

func handler[Ask, Answer any](do func(clerk, context.Context, string, Ask) (Answer, error)) errand.Handler {
	return errand.Typed(func(ctx context.Context, crew *upkeep.Crew, id string, ask Ask) (Answer, error) {
		return do(clerk{crew}, ctx, id, ask)
	})
}

// clerk does one errand.
type clerk struct{ *upkeep.Crew }

func (c clerk) manifest() *manifest.Manifest { return c.Engine.Manifest }

func (c clerk) offer(context.Context, string, struct{}) (wire.RightsOffer, error) {
	offer := wire.RightsOffer{Channels: c.channels()}
	for _, spec := range c.manifest().Rights.Correctable {
		labels := map[language.Language]string{}
		for _, l := range language.All() {
			labels[l] = spec.Translations.In(l, spec.Label)
		}
		offer.Correctable = append(offer.Correctable, wire.Correctable{Field: fieldOf(c.manifest(), spec), Labels: labels})
	}
	return offer, nil
}

// denial is a failure that is an answer: trying the errand again would not mend it.
type denial struct {
	outcome wire.RightsOutcome
	reason  string
}

func (d *denial) Error() string { return d.reason }

func deny(outcome wire.RightsOutcome, format string, args ...any) error {
	return &denial{outcome, fmt.Sprintf(format, args...)}
}

// asDenial returns nil for an error that may pass.
func asDenial(err error) *denial {
	if setback, ok := errors.AsType[*erase.Setback](err); ok && setback.Code != wire.SetbackPostponed {
		return &denial{wire.RightsAmbiguous, setback.Reason}
	}
	d, _ := errors.AsType[*denial](err)
	return d
}

var errBusy = errors.New("another worker is doing the same; this errand will get its answer")

var errErased = deny(wire.RightsErased, "she has been erased; `vilop vault open` shows what a retention rule has kept")

// find gives a person who has not been erased.
func (c clerk) find(ctx context.Context, v *erase.Visit, subjectID string, identifiers wire.Identifiers) (*erase.Person, error) {
	person, err := v.Find(ctx, subjectID, identifiers)
	switch {
	case errors.Is(err, erase.ErrNobody):
		return nil, deny(wire.RightsUnknown, "nobody matches; if she has been erased, `vilop vault open` shows what a retention rule has kept")
	case err == nil && person.Skeleton:
		return nil, errErased
	}
	return person, err
}

var channelKinds = map[wire.Channel]identifier.Kind{wire.ChannelMail: identifier.Email, wire.ChannelSMS: identifier.Phone}

// onFile is her address for a channel. It is "" if she has none, or several: one of those may be unconfirmed.
func onFile(ctx context.Context, v *erase.Visit, person *erase.Person, channel wire.Channel) (string, error) {
	id := v.Plan.OnFile(channelKinds[channel])
	if id == nil {
		return "", nil
	}
	values, err := person.Values(ctx, id)
	if len(values) != 1 {
		return "", err
	}
	return values[0], err
}

func checkIDs(ids ...string) error {
	for _, text := range ids {
		if id, err := uuid.Parse(text); err != nil || id.String() != text {
			return errand.Refusal("the ids of a case and of a challenge are UUIDs, in lower case")
		}
	}
	return nil
}
