package rights

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/dataplane/internal/erase"
	"github.com/vilop/vilop/dataplane/internal/upkeep"
	"github.com/vilop/vilop/internal/language"
	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/internal/wire"
)

const (
	// accessTimeout ends a try before another worker may take it for dead.
	accessTimeout = 8 * time.Minute
	// smallestRow is the least that a row adds to the two files, in bytes.
	smallestRow = 40
	// largestUnpacked is the size of the two files together above which they are mailed as a ZIP archive.
	largestUnpacked = 1_000_000
	byHand          = "inside the VPC, `vilop access export` writes her package to a file"
)

// building lets a worker hold one package in memory at a time.
var building = make(chan struct{}, 1)

func (c clerk) access(ctx context.Context, id string, ask wire.AccessRequest) (answer wire.Accessed, err error) {
	if err := checkIDs(ask.CaseID, ask.ChallengeID); err != nil {
		return answer, err
	}
	select {
	case building <- struct{}{}:
		defer func() { <-building }()
	case <-ctx.Done():
		return answer, ctx.Err()
	}
	e := entry{challengeID: ask.ChallengeID, kind: wire.ErrandAccess, errandID: id, caseID: ask.CaseID}
	var ch *challenge
	err = c.transact(ctx, func(tx pgx.Tx) (err error) {
		if ch, err = authorise(ctx, tx, &e, wire.PurposeAccess, &answer.RightsResult, &answer); ch != nil && err == nil {
			_, err = tx.Exec(ctx, "UPDATE vilop.challenges SET busy_until = now() + $2::interval WHERE id = $1::text::uuid", ch.ID, accessTimeout+time.Minute)
		}
		return err
	})
	if ch != nil && err == nil {
		answer, err = c.mailPackage(ctx, ch)
		err = c.concludeAccess(context.WithoutCancel(ctx), e, &answer, err)
	}
	c.log(ctx, e, answer.RightsResult, err)
	return answer, err
}

func (c clerk) concludeAccess(ctx context.Context, e entry, answer *wire.Accessed, failure error) error {
	answer.Outcome = wire.RightsSent
	if d := asDenial(failure); d != nil {
		*answer, failure = wire.Accessed{RightsResult: wire.RightsResult{Outcome: d.outcome, Reason: d.reason}}, nil
	}
	return errors.Join(failure, c.transact(ctx, func(tx pgx.Tx) error {
		_, err := tx.Exec(ctx, `
			UPDATE vilop.challenges SET busy_until = NULL, valid_until = CASE WHEN NOT $2 THEN valid_until END,
			       forget_at = CASE WHEN $2 THEN now() + interval '1 day' ELSE forget_at END
			WHERE id = $1::text::uuid`, e.challengeID, failure == nil && answer.Outcome == wire.RightsSent)
		if err != nil || failure != nil {
			return err
		}
		return e.record(ctx, tx, &answer.RightsResult, answer)
	}))
}

func (c clerk) mailPackage(ctx context.Context, ch *challenge) (answer wire.Accessed, err error) {
	ctx, cancel := context.WithTimeout(ctx, accessTimeout)
	defer cancel()
	if !slices.Contains(c.channels(), wire.ChannelMail) {
		return answer, deny(wire.RightsNoAddress, "the worker cannot send mail: it needs --mail and an email identifier; %s", byHand)
	}
	megabytes := c.manifest().Rights.Access.MaxMegabytes
	mostBytes := megabytes * 1_000_000
	l := packageLetter(c.manifest(), ch)
	var archive bytes.Buffer
	err = c.Engine.Examine(ctx, func(v *erase.Visit) error {
		person, err := c.answerer(ctx, v, ch)
		if err != nil {
			return err
		}
		address, err := onFile(ctx, v, person, wire.ChannelMail)
		if err != nil {
			return err
		}
		if l = l.to(wire.ChannelMail, address, "package-"+ch.ID); address == "" {
			return deny(wire.RightsNoAddress, "she has no single email address on file; %s", byHand)
		}
		d, err := newDossier(ctx, v, person, ch.Reference, language.Language(ch.Language), limits{rows: mostBytes / smallestRow, valueRunes: mostBytes})
		if err != nil {
			return err
		}
		answer, err = d.write(ctx, int64(mostBytes), &archive)
		return err
	})
	if errors.Is(err, errTooLarge) {
		return answer, deny(wire.RightsTooLarge, "her package is over the %d MB of `rights.access.max_megabytes`; %s", megabytes, byHand)
	}
	if err != nil {
		return answer, err
	}
	if l.attachments, err = attach(archive.Bytes(), answer.Bytes); err != nil {
		return answer, err
	}
	if err = c.deliver(ctx, l); errors.Is(err, mail.ErrRejected) || err != nil && ch.Uses+1 >= mostUses {
		return answer, deny(wire.RightsUndeliverable, "her package could not be sent (%v); %s", err, byHand)
	}
	return answer, err
}

// attach unpacks a small package, which any phone can then open. A large one stays packed: sending holds several
// copies of an attachment in memory.
func attach(archive []byte, unpackedBytes int64) ([]mail.Attachment, error) {
	if unpackedBytes > largestUnpacked {
		return []mail.Attachment{{Name: "your-data.zip", Type: "application/zip", Content: archive}}, nil
	}
	packed, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	files := []mail.Attachment{{Name: jsonFile, Type: "application/json"}, {Name: htmlFile, Type: "text/html; charset=utf-8"}}
	for i := 0; i < len(files) && err == nil; i++ {
		files[i].Content, err = fs.ReadFile(packed, files[i].Name)
	}
	return files, err
}

// Export is a package that an operator writes inside the VPC, without a code. It has a SubjectID or Identifiers.
type Export struct {
	SubjectID   string
	Identifiers wire.Identifiers
	Language    language.Language
	// Reference and Operator go into the worker's log.
	Reference, Operator string
}

// kindExport marks an Export in the log. No errand is of this kind.
const kindExport wire.ErrandKind = "rights.export"

// Write writes the package as a ZIP archive, and logs it. After an error, what has been written must be discarded.
func (x Export) Write(ctx context.Context, crew *upkeep.Crew, out io.Writer) (answer wire.Accessed, err error) {
	const longestValue = 64 << 20
	switch {
	case (x.SubjectID == "") == (x.Identifiers == wire.Identifiers{}):
		return answer, errors.New("name her either by her subject id, or by her email or phone")
	case !referencePattern.MatchString(x.Reference):
		return answer, fmt.Errorf("a case's reference is up to %d letters, digits and dashes", wire.MaxReferenceBytes)
	case strings.TrimSpace(x.Operator) == "" || !wire.IsLine(x.Operator, wire.MaxNameRunes):
		return answer, fmt.Errorf("give a name of up to %d characters, on one line", wire.MaxNameRunes)
	}
	c, id := clerk{crew}, uuid.NewString()
	e := entry{challengeID: id, kind: kindExport, errandID: id, operator: x.Operator}
	record := func(outcome wire.RightsOutcome) error {
		answer.RightsResult = wire.RightsResult{Outcome: outcome, Reason: "for " + x.Reference}
		return c.transact(ctx, func(tx pgx.Tx) error { return e.record(ctx, tx, &answer.RightsResult, &answer) })
	}
	err = c.Engine.Examine(ctx, func(v *erase.Visit) error {
		person, err := c.find(ctx, v, x.SubjectID, x.Identifiers)
		if err != nil {
			return err
		}
		e.subjectRef = c.Vault.SubjectRef(person.ID)
		if err := record("begun"); err != nil {
			return fmt.Errorf("the export could not be logged, so nothing is written: %w", err)
		}
		d, err := newDossier(ctx, v, person, x.Reference, x.Language, limits{valueRunes: longestValue})
		if err == nil {
			answer, err = d.write(ctx, math.MaxInt64, out)
		}
		return err
	})
	if errors.Is(err, errTooLarge) {
		err = fmt.Errorf("%w; put that column under `rights.access.withhold`", err)
	}
	if err == nil {
		err = record("written")
	}
	return answer, err
}
