package wire

import (
	"bytes"
	"crypto/ecdh"
	"crypto/ed25519"
	"crypto/rand"
	"errors"
	"testing"
	"time"
)

func TestReceiptSurvivesReformattingButNoEdit(t *testing.T) {
	public, private, _ := ed25519.GenerateKey(nil)
	signed, err := Sign(&Receipt{
		Version: ReceiptVersion, ID: "r", Kind: KindErasure, Time: time.Unix(0, 0).UTC(),
		Erasure: &Erasure{Outcome: HardDeleted, Tables: []TableResult{{Table: "public.<users>", Deleted: 3}}},
	}, private)
	if err != nil {
		t.Fatal(err)
	}
	if err := signed.Receipt.Indent(); err != nil {
		t.Fatal(err)
	}
	receipt, err := signed.Verify(public)
	if err != nil || receipt.Erasure.Tables[0].Deleted != 3 {
		t.Fatalf("Verify = %+v, %v", receipt, err)
	}
	if _, err := signed.Verify(public[:5]); !errors.Is(err, ErrBadSignature) {
		t.Errorf("a short key gave %v", err)
	}
	signed.Receipt = bytes.Replace(signed.Receipt, []byte(": 3"), []byte(": 4"), 1)
	if _, err := signed.Verify(public); !errors.Is(err, ErrBadSignature) {
		t.Errorf("an edited count gave %v", err)
	}
}

func TestSealedIdentifiersOpenForTheirRequestOnly(t *testing.T) {
	key, _ := ecdh.X25519().GenerateKey(rand.Reader)
	want := Identifiers{Email: "meera@example.org"}
	sealed, err := SealIdentifiers(want, key.PublicKey().Bytes(), "one")
	if err != nil {
		t.Fatal(err)
	}
	if got, err := OpenIdentifiers(sealed, key, "one"); err != nil || got != want {
		t.Errorf("OpenIdentifiers = %v, %v", got, err)
	}
	if _, err := OpenIdentifiers(sealed, key, "two"); err == nil {
		t.Error("the identifiers opened for another request")
	}
}
