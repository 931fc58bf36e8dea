package wire

import (
	"crypto/ecdh"
	"crypto/hpke"
	"fmt"

	"github.com/go-json-experiment/json"
)

// Identifiers name a subject whose id the caller does not know.
type Identifiers struct {
	Email string `json:"email,omitempty"`
	Phone string `json:"phone,omitempty"`
}

// SealIdentifiers encrypts identifiers so that only one source's workers can read them, and only as part of one
// request. The suite is HPKE with X25519, HKDF-SHA256 and AES-256-GCM.
func SealIdentifiers(identifiers Identifiers, sealingKey []byte, requestID string) ([]byte, error) {
	public, err := hpke.DHKEM(ecdh.X25519()).NewPublicKey(sealingKey)
	if err != nil {
		return nil, fmt.Errorf("read the sealing key: %w", err)
	}
	plain, err := json.Marshal(identifiers)
	if err != nil {
		return nil, fmt.Errorf("encode the identifiers: %w", err)
	}
	return hpke.Seal(public, hpke.HKDFSHA256(), hpke.AES256GCM(), sealInfo(requestID), plain)
}

// OpenIdentifiers reverses SealIdentifiers.
func OpenIdentifiers(sealed []byte, key *ecdh.PrivateKey, requestID string) (Identifiers, error) {
	var identifiers Identifiers
	private, err := hpke.NewDHKEMPrivateKey(key)
	if err != nil {
		return identifiers, fmt.Errorf("read the sealing key: %w", err)
	}
	plain, err := hpke.Open(private, hpke.HKDFSHA256(), hpke.AES256GCM(), sealInfo(requestID), sealed)
	if err != nil {
		return identifiers, fmt.Errorf("open the sealed identifiers: %w", err)
	}
	if json.Unmarshal(plain, &identifiers) != nil {
		return identifiers, fmt.Errorf("the sealed identifiers of request %s are not JSON", requestID)
	}
	return identifiers, nil
}

func sealInfo(requestID string) []byte {
	return []byte("vilop identifiers v1\n" + requestID)
}
