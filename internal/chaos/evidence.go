package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"
)

// evidence is what can be seen from outside once every request has settled.
type evidence struct {
	promises
	shop    snapshot
	parcels []parcel
	// shown are some of the parcels again, as `vilop vault open` gives them.
	shown       []parcel
	summary     summary
	export      []byte
	checkpoints [][]byte
	ledgerKey   string
	rejected    int
}

func (r *rig) gather(ctx context.Context) (e evidence, err error) {
	const byCommand = 10
	e.promises = r.books.copy()
	if e.shop, err = r.look(ctx); err != nil {
		return e, err
	}
	if e.parcels, err = connected(ctx, r.app.url, func(conn *pgx.Conn) ([]parcel, error) { return r.openParcels(ctx, conn) }); err != nil {
		return e, err
	}
	for some := range slices.Chunk(e.parcels, len(e.parcels)/byCommand+1) {
		e.shown = append(e.shown, r.breakGlass(ctx, some[0].subject))
	}
	// With the outbox empty, no receipt is still on its way to the ledger.
	if !within(ctx, patience, func() bool { n, err := r.count(ctx, "SELECT count(*) FROM vilop.outbox"); return err == nil && n == 0 }) {
		return e, fmt.Errorf("the outbox never emptied; %d receipts were rejected", r.tally.get(receiptsRejected))
	}
	var last []byte
	var keys struct {
		Keys []struct {
			Key string `json:"key"`
		} `json:"keys"`
	}
	err = errors.Join(r.ask(ctx, http.MethodGet, "/v1/ledger/checkpoint", nil, &last), r.ask(ctx, http.MethodGet, "/v1/ledger/export", nil, &e.export),
		r.ask(ctx, http.MethodGet, "/v1/summary", nil, &e.summary), r.ask(ctx, http.MethodGet, "/v1/ledger/keys", nil, &keys))
	for _, key := range keys.Keys {
		e.ledgerKey = key.Key
	}
	e.checkpoints, e.rejected = slices.CompactFunc(append(r.books.checkpoints, last), bytes.Equal), r.tally.get(receiptsRejected)
	return e, err
}

// judge returns the promises that the evidence shows to be broken.
func (r *rig) judge(ctx context.Context, e evidence) error {
	var v violations
	v.checkShop(r.original, e.shop, e.promises)
	v.checkFinished(r.original, e.shop, e.promises)
	v.checkParcels(r.original, e.shop, e.parcels)
	erased := erasedIn(r.original, e.shop)
	for _, p := range e.shown {
		v.checkParcel(r.original, erased, p)
	}
	var events []event
	for line := range bytes.Lines(e.export) {
		var entry struct {
			Event event `json:"event"`
		}
		if err := json.Unmarshal(line, &entry); err != nil {
			return err
		}
		events = append(events, entry.Event)
	}
	v.checkLedger(events, e.promises, e.summary.Erasures)
	if err := r.verify(ctx, e); err != nil {
		v.add("the ledger does not verify: %v", err)
	}
	if e.rejected > 0 {
		v.add("the control plane rejected %d receipts", e.rejected)
	}
	for _, worker := range e.summary.Workers {
		if worker.Alarm != "" {
			v.add("a worker raised an alarm: %s", worker.Alarm)
		}
	}
	r.tally.add(parcelsOpened, len(e.parcels))
	r.tally.add(eventsVerified, len(events))
	return v.err()
}

// verify holds the export against every checkpoint of the run, so that an entry which a crash took back would show.
func (r *rig) verify(ctx context.Context, e evidence) error {
	args := []string{"ledger", "verify", "--key", e.ledgerKey, "ledger.jsonl"}
	err := os.WriteFile(filepath.Join(r.Dir, "ledger.jsonl"), e.export, 0o600)
	for i, checkpoint := range e.checkpoints {
		name := fmt.Sprint("checkpoint", i)
		args, err = append(args, "--checkpoint", name), errors.Join(err, os.WriteFile(filepath.Join(r.Dir, name), checkpoint, 0o600))
	}
	if err == nil {
		_, err = r.Run(ctx, args...)
	}
	return err
}
