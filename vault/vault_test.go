package vault

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/vilop/vilop/internal/appschema"
	"github.com/vilop/vilop/internal/keysource"
	"github.com/vilop/vilop/internal/migrate"
	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func newKey() string { return "base64:" + keysource.Generate() }

func migrated(t testing.TB, schema migrate.Schema) *pgtest.DB {
	t.Helper()
	db := pgtest.New(t)
	schema.River = false
	must.Succeed(t, schema.Up(t.Context(), db.Pool))
	return db
}

func setUp(t testing.TB, keys *pgtest.DB) (*pgtest.DB, *Vault) {
	t.Helper()
	db := migrated(t, appschema.Application)
	config := Config{DB: db.Pool, MasterKey: newKey(), HMACKey: newKey()}
	if keys != nil {
		config.KeyDB = keys.Pool
	}
	return db, must.Get(Create(t.Context(), config, uuid.NewString(), nil))
}

var invoices = &Shape{Name: "public.invoices", Columns: []string{"id", "buyer"}, Personal: []string{"buyer"}, Keys: [][]int{{0}}}

// write stores a parcel with some rows for each subject.
func write(ctx context.Context, v *Vault, tx pgx.Tx, rows int, shredIn time.Duration, subjects ...string) error {
	var drafts []*Draft
	for _, subject := range subjects {
		d := v.NewDraft(Label{Person: uuid.New(), Rule: "tax", CreatedAt: time.Now(), ShredAt: time.Now().Add(shredIn)}, subject)
		d.AddIdentifier("email", subject+"@example.org")
		for i := range rows {
			d.Add(invoices, []*string{new(fmt.Sprint(subject, "-", i)), new("buyer " + subject)})
			if err := d.Spill(ctx, tx); err != nil {
				return err
			}
		}
		drafts = append(drafts, d)
	}
	return v.Store(ctx, tx, drafts)
}

func store(t testing.TB, v *Vault, rows int, shredIn time.Duration, subjects ...string) {
	t.Helper()
	must.Succeed(t, pgx.BeginFunc(t.Context(), v.config.DB, func(tx pgx.Tx) error { return write(t.Context(), v, tx, rows, shredIn, subjects...) }))
}

// rowsOf opens a subject's parcel.
func rowsOf(t testing.TB, v *Vault, subject string) (rows int, err error) {
	t.Helper()
	labels := must.Get(v.FindBySubject(t.Context(), subject))
	if len(labels) != 1 {
		t.Fatalf("subject %s has %d parcels", subject, len(labels))
	}
	err = v.Read(t.Context(), labels[0], func(contents Contents) error {
		for _, table := range contents.Tables {
			rows += len(table.Rows)
		}
		return nil
	})
	return rows, err
}

func TestAParcelIsFoundInThreeWays(t *testing.T) {
	db, v := setUp(t, nil)
	store(t, v, 30_000, time.Hour, "a", "b")
	if rows, err := rowsOf(t, v, "a"); rows != 30_000 || err != nil {
		t.Errorf("%d rows, %v", rows, err)
	}
	want := must.Get(v.FindBySubject(t.Context(), "b"))[0].ID
	for way, found := range map[string][]Label{
		"email":     must.Get(v.FindByIdentifier(t.Context(), "email", " B@Example.org")),
		"first row": must.Get(v.FindByRow(t.Context(), "public.invoices", map[string]string{"id": "b-0"})),
		"last row":  must.Get(v.FindByRow(t.Context(), "public.invoices", map[string]string{"id": "b-29999"})),
	} {
		if len(found) != 1 || found[0].ID != want {
			t.Errorf("by %s: %v", way, found)
		}
	}
	if dump := db.Dump(); strings.Contains(dump, "buyer") || strings.Contains(dump, fmt.Sprintf("%x", "buyer a")) {
		t.Error("the vault holds plaintext")
	}
}

func TestTamperingIsNoticed(t *testing.T) {
	db, v := setUp(t, nil)
	for _, change := range []string{
		"UPDATE vilop.parcels SET sealed = set_byte(sealed, 20, get_byte(sealed, 20) # 1)",
		"UPDATE vilop.parcels SET sealed = ''",
		"DELETE FROM vilop.parcel_keys",
		"UPDATE vilop.parcels SET rule = 'another'",
		"UPDATE vilop.parcels SET parts = parts - 1",
		"DELETE FROM vilop.parcel_parts WHERE part = 1",
		"UPDATE vilop.parcel_parts p SET sealed = (SELECT sealed FROM vilop.parcel_parts WHERE parcel_id = p.parcel_id AND part = 3 - p.part)",
		"UPDATE vilop.parcel_keys k SET wrapped = (SELECT wrapped FROM vilop.parcel_keys WHERE parcel_id <> k.parcel_id)",
		"UPDATE vilop.parcels p SET subject_ref = (SELECT subject_ref FROM vilop.parcels WHERE id <> p.id)",
	} {
		db.Run("TRUNCATE vilop.parcels, vilop.parcel_parts, vilop.parcel_keys")
		store(t, v, 30_000, time.Hour, "a", "b")
		db.Run(change)
		if _, err := rowsOf(t, v, "a"); !errors.Is(err, ErrTampered) {
			t.Errorf("%s gave %v", change, err)
		}
	}
	db.Run("TRUNCATE vilop.parcels")
	store(t, v, 1, time.Hour, "a")
	v.sourceID = "another source"
	if _, err := rowsOf(t, v, "a"); !errors.Is(err, ErrTampered) {
		t.Errorf("another source gave %v", err)
	}
}

func TestParcelsWithoutAKeyAreCounted(t *testing.T) {
	keys := migrated(t, appschema.Keys)
	_, v := setUp(t, keys)
	store(t, v, 1, -time.Hour, "due")
	keys.Run("TRUNCATE vilop_keys.parcel_keys")
	store(t, v, 1, time.Hour, "damaged")
	keys.Run("UPDATE vilop_keys.parcel_keys SET wrapped = ''")
	store(t, v, 1, 3*time.Hour, "missing")
	keys.Run("DELETE FROM vilop_keys.parcel_keys WHERE shred_at > now() + interval '2 hours'")
	store(t, v, 1, time.Hour, "whole")
	if keyless := must.Get(v.CountKeyless(t.Context())); keyless != 2 {
		t.Errorf("%d parcels have no key, want 2", keyless)
	}
}

func TestWrongKeysDoNotOpenTheVault(t *testing.T) {
	_, v := setUp(t, nil)
	master, hmac := v.config, v.config
	master.MasterKey, hmac.HMACKey = newKey(), newKey()
	for _, config := range []Config{master, hmac} {
		if _, err := Create(t.Context(), config, v.sourceID, nil); !errors.Is(err, keysource.ErrWrongKey) {
			t.Errorf("got %v", err)
		}
	}
}

func shredDue(t testing.TB, v *Vault) (shredded int) {
	t.Helper()
	must.Succeed(t, pgx.BeginFunc(t.Context(), v.config.DB, func(tx pgx.Tx) error {
		due := must.Get(Due(t.Context(), tx, 1000))
		shredded = len(due)
		_, err := v.Shred(t.Context(), tx, due, func(Label) bool { return true })
		return err
	}))
	return shredded
}

func TestASeparateKeyDatabase(t *testing.T) {
	keys := migrated(t, appschema.Keys)
	db, v := setUp(t, keys)
	_, neighbour := setUp(t, keys)
	store(t, neighbour, 1, -2*time.Hour, "a")
	store(t, v, 1, -2*time.Hour, "due", "held")
	must.Succeed(t, v.SyncHolds(t.Context(), 1, []Hold{{ID: "h", SubjectID: "held"}}))

	// The application's transaction is lost after the keys' commit.
	crashed := must.Get(db.Begin(t.Context()))
	must.Succeed(t, errors.Join(write(t.Context(), v, crashed, 1, -2*time.Hour, "lost"), crashed.Rollback(t.Context())))
	keys.Want("SELECT count(*) FROM vilop_keys.parcel_keys", "4")
	// The keys' commit fails.
	keys.Run("ALTER TABLE vilop_keys.parcel_keys ADD CONSTRAINT full_disk CHECK (false) NOT VALID")
	err := pgx.BeginFunc(t.Context(), db, func(tx pgx.Tx) error { return write(t.Context(), v, tx, 1, time.Hour, "keyless") })
	if _, theirs := errors.AsType[*KeyDBError](err); !theirs {
		t.Errorf("got %v", err)
	}
	db.Want("SELECT count(*), (SELECT count(*) FROM vilop.parcel_keys) + (SELECT count(*) FROM vilop.keyring) FROM vilop.parcels", "2|0")

	db.Run("CREATE TABLE backup AS SELECT * FROM vilop.parcels")
	if n := shredDue(t, v); n != 1 {
		t.Errorf("%d parcels were due", n)
	}
	must.Succeed(t, v.SweepKeys(t.Context()))
	keys.Want("SELECT count(*) FROM vilop_keys.parcel_keys", "2")
	db.Run("TRUNCATE vilop.parcels; INSERT INTO vilop.parcels SELECT * FROM backup")
	if _, err := rowsOf(t, v, "due"); !errors.Is(err, ErrShredded) {
		t.Errorf("a restored parcel gave %v", err)
	}
	must.Get(rowsOf(t, v, "held"))
	must.Get(rowsOf(t, neighbour, "a"))
}

func TestMoveKeys(t *testing.T) {
	db, v := setUp(t, nil)
	store(t, v, 1, -time.Hour, "a", "b")
	config := v.config
	config.KeyDB = migrated(t, appschema.Keys).Pool
	if _, err := Open(t.Context(), config); !errors.Is(err, ErrConfig) {
		t.Errorf("before the move: %v", err)
	}
	if moved := must.Get(MoveKeys(t.Context(), config)); moved != 2 {
		t.Errorf("moved %d keys", moved)
	}
	db.Want("SELECT (SELECT count(*) FROM vilop.parcel_keys) + (SELECT count(*) FROM vilop.keyring)", "0")
	must.Get(rowsOf(t, must.Get(Open(t.Context(), config)), "a"))
	// A worker that has not been told must neither write a key nor claim a shred.
	tx := must.Get(db.Begin(t.Context()))
	defer tx.Rollback(t.Context()) //nolint:errcheck // the test is over
	if _, err := v.Shred(t.Context(), tx, must.Get(Due(t.Context(), tx, 9)), func(Label) bool { return true }); !errors.Is(err, ErrConfig) {
		t.Errorf("a shred gave %v", err)
	}
	if err := write(t.Context(), v, tx, 1, time.Hour, "c"); !errors.Is(err, ErrStaleKeyring) {
		t.Errorf("a write gave %v", err)
	}
}

func TestRotationIsOnlineAndResumable(t *testing.T) {
	db, old := setUp(t, nil)
	var subjects []string
	for i := range 2*keysPerBatch + 5 {
		subjects = append(subjects, fmt.Sprint(i))
	}
	store(t, old, 1, time.Hour, subjects...)
	both := old.config
	both.MasterKey, both.PreviousMasterKey = newKey(), old.config.MasterKey
	worker := must.Get(Open(t.Context(), both))

	// An erasure is in flight under the old generation when the rotation starts.
	inFlight := must.Get(db.Begin(t.Context()))
	must.Succeed(t, write(t.Context(), worker, inFlight, 1, time.Hour, "in flight"))
	ctx, interrupt := context.WithCancel(t.Context())
	stopped := make(chan error)
	go func() { stopped <- must.Get(Open(ctx, both)).Rotate(ctx, func(int64, int64) { interrupt() }) }()
	pgtest.Eventually(t, "the new generation", func() bool { return must.Get(worker.Stale(t.Context())) })
	must.Succeed(t, inFlight.Commit(t.Context()))
	if err := <-stopped; !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	db.Want("SELECT count(*) FROM vilop.parcel_keys GROUP BY keyring_id ORDER BY keyring_id", fmt.Sprint(keysPerBatch+6, "\n", keysPerBatch))

	err := pgx.BeginFunc(t.Context(), db, func(tx pgx.Tx) error { return write(t.Context(), worker, tx, 1, time.Hour, "late") })
	if !errors.Is(err, ErrStaleKeyring) {
		t.Errorf("a write under the old generation gave %v", err)
	}
	must.Succeed(t, worker.Reload(t.Context()))
	store(t, worker, 1, time.Hour, "late")
	var total int64
	must.Succeed(t, must.Get(Open(t.Context(), both)).Rotate(t.Context(), func(_, left int64) { total = left }))
	if total != keysPerBatch+6 {
		t.Errorf("the second run had %d keys to do", total)
	}

	both.PreviousMasterKey = ""
	rotated := must.Get(Open(t.Context(), both))
	for _, subject := range []string{"0", subjects[len(subjects)-1], "in flight", "late"} {
		must.Get(rowsOf(t, rotated, subject))
	}
	if _, err := Open(t.Context(), old.config); !errors.Is(err, keysource.ErrWrongKey) {
		t.Errorf("the old key gave %v", err)
	}
	if !rotated.Identity().Signing.Equal(old.Identity().Signing) {
		t.Error("the workers' identity changed")
	}
}

func TestHoldsOnlyMoveForward(t *testing.T) {
	db, v := setUp(t, nil)
	must.Succeed(t, pgx.BeginFunc(t.Context(), db, func(tx pgx.Tx) error { return v.PlaceHold(t.Context(), tx, Hold{ID: "a", SubjectID: "1"}) }))
	must.Succeed(t, v.SyncHolds(t.Context(), 2, []Hold{{ID: "a", SubjectID: "2"}, {ID: "b", SubjectID: "3"}}))
	must.Succeed(t, v.SyncHolds(t.Context(), 1, []Hold{{ID: "released since", SubjectID: "5"}})) // from a slow worker
	must.Succeed(t, v.AddHolds(t.Context(), []Hold{{ID: "c", SubjectID: "4"}}))
	db.Want("SELECT from_api, id FROM vilop.holds ORDER BY 1, 2", "f|a\nt|a\nt|b\nt|c")
	must.Succeed(t, v.SyncHolds(t.Context(), 3, nil))
	db.Want("SELECT from_api, id FROM vilop.holds", "f|a")
}

// The value was computed apart from this code, with: printf 'email:meera@example.org' | openssl dgst -sha256 -hmac KEY
func TestBlindIndexVector(t *testing.T) {
	if got := BlindIndex([]byte("0123456789abcdef0123456789abcdef"), "email", " Meera@Example.org\n"); got != "9af824a2d4e0522695fdd635dad69d328a4152698b7e73d43767c37d465f7a8d" {
		t.Error(got)
	}
}
