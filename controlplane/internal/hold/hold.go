// Package hold keeps the legal holds that are placed through the API. The control plane stops offering a held subject's
// tasks at once; each worker copies the holds into its own database, and enforces them there against shredding too.
package hold

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"strings"
	"unicode"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/erasure"
	"github.com/vilop/vilop/controlplane/internal/secret"
	"github.com/vilop/vilop/controlplane/internal/uid"
	"github.com/vilop/vilop/internal/wire"
	"github.com/vilop/vilop/ledger"
)

const (
	purposePlacement secret.Purpose = "hold placement"
	purposeRelease   secret.Purpose = "hold release"
)

// Grounds say who placed or released a hold, and why. They may name the subject, so they are stored encrypted and the
// ledger gets their digest.
type Grounds struct {
	Author string `json:"author"`
	Reason string `json:"reason"`
	Salt   string `json:"salt"`
}

// MaxAuthorBytes bounds the Author of Grounds.
const MaxAuthorBytes = 200

// NewGrounds trims and checks what a caller gave. Either may be empty.
func NewGrounds(author, reason string) (Grounds, error) {
	g := Grounds{Author: strings.TrimSpace(author), Reason: strings.TrimSpace(reason)}
	if len(g.Author) > MaxAuthorBytes || strings.ContainsFunc(g.Author, unicode.IsControl) {
		return g, api.Invalid("author must be one line of at most %d bytes", MaxAuthorBytes)
	}
	if len(g.Reason) > wire.MaxReasonBytes {
		return g, api.Invalid("reason is longer than %d bytes", wire.MaxReasonBytes).At("reason")
	}
	return g, nil
}

// seal salts the grounds, and returns their stored form and the SHA-256 of salt, author and reason, a line each.
func (g Grounds) seal(keys *secret.Keys, purpose secret.Purpose, hold uid.ID) ([]byte, ledger.Hash, error) {
	g.Salt = rand.Text()
	plain, err := json.Marshal(g)
	return keys.Encrypt(purpose, hold, plain), sha256.Sum256([]byte(g.Salt + "\n" + g.Author + "\n" + g.Reason)), err
}

func openGrounds(keys *secret.Keys, purpose secret.Purpose, hold uid.ID, stored []byte) (g Grounds, err error) {
	plain, err := keys.Decrypt(purpose, hold, stored)
	if err == nil {
		err = json.Unmarshal(plain, &g)
	}
	return g, err
}

// Place puts a hold on a subject, and her unsettled requests under it. A subject may have several.
func Place(ctx context.Context, set *erasure.Set, subjectID string, grounds Grounds, actor string) (uid.ID, error) {
	id, subject := uid.New(), set.Keys.Pseudonym(subjectID)
	placement, digest, err := grounds.seal(set.Keys, purposePlacement, id)
	if err != nil {
		return id, err
	}
	set.Queue(`
		WITH tenant AS (UPDATE control.tenants SET holds_version = holds_version + 1 WHERE id = $1 RETURNING holds_version)
		INSERT INTO control.holds (tenant_id, version, id, subject_key, subject_id, placement, placed_at)
		SELECT $1, holds_version, $2, $3, $4, $5, $6 FROM tenant`,
		set.Tenant, id, subject[:], set.Keys.Encrypt(secret.SubjectID, id, []byte(subjectID)), placement, set.Now)
	set.Append(ledger.Event{Type: ledger.HoldPlaced, Actor: actor, HoldID: id.String(), Subject: hex.EncodeToString(subject[:]), ReasonDigest: digest})
	set.Wake()

	requests, err := set.Unsettled(ctx, subject[:])
	for _, r := range requests {
		r.Held = true
		set.Touch(r, ledger.Event{Type: ledger.ErasureHeld, Actor: actor, HoldID: id.String()})
	}
	return id, err
}

// Release ends a hold. Her requests go on once she has no other. Releasing it again changes nothing.
func Release(ctx context.Context, set *erasure.Set, id uid.ID, grounds Grounds, actor string) error {
	var subject []byte
	var released, others bool
	err := set.QueryRow(ctx, `
		SELECT subject_key, released_at IS NOT NULL,
		       EXISTS (SELECT FROM control.holds WHERE subject_key = h.subject_key AND tenant_id = $1 AND id <> $2 AND released_at IS NULL)
		FROM control.holds h WHERE tenant_id = $1 AND id = $2`, set.Tenant, id).Scan(&subject, &released, &others)
	if errors.Is(err, pgx.ErrNoRows) {
		return api.NotFound("hold")
	}
	if err != nil || released {
		return err
	}
	release, digest, err := grounds.seal(set.Keys, purposeRelease, id)
	if err != nil {
		return err
	}
	set.Queue("UPDATE control.holds SET release = $3, released_at = $4 WHERE tenant_id = $1 AND id = $2", set.Tenant, id, release, set.Now)
	set.Queue("UPDATE control.tenants SET holds_version = holds_version + 1 WHERE id = $1", set.Tenant)
	set.Append(ledger.Event{Type: ledger.HoldReleased, Actor: actor, HoldID: id.String(), Subject: hex.EncodeToString(subject), ReasonDigest: digest})
	set.OfferHeld()
	if others {
		return nil
	}
	requests, err := set.Unsettled(ctx, subject)
	for _, r := range requests {
		r.Release(set.Now)
		set.Touch(r, ledger.Event{Type: ledger.ErasureReleased, Actor: actor, HoldID: id.String()})
	}
	return err
}
