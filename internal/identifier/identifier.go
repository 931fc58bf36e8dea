// Package identifier decides when two spellings of an email address or a phone number are the same.
package identifier

import "strings"

// Kind is a way of comparing values.
type Kind string

// The kinds of identifier.
const (
	Email Kind = "email"
	Phone Kind = "phone"
	// Text is any other identifier, such as a username or a PAN. Letter case and padding are ignored.
	Text Kind = "text"
)

const (
	// Padding is what may surround any identifier.
	Padding = " \t\r\n"
	// PhoneSeparators may stand anywhere in a phone number.
	PhoneSeparators = Padding + "+-()./"
)

const (
	nationalDigits = 10 // of an Indian number, without the trunk or country prefix
	minPhoneDigits = 7
	maxPhoneDigits = 15
)

// indianPrefixes are the digits that people write before a national number.
var indianPrefixes = []string{"", "0", "91", "091", "0091", "910"}

// Normal returns the one spelling that all spellings of value share, or "" when value identifies nobody: it is blank,
// a placeholder such as "n/a" or "0000000000", or not of this kind at all.
func (k Kind) Normal(value string) string {
	value = strings.ToLower(strings.Trim(value, Padding))
	switch k {
	case Email:
		if at := strings.LastIndexByte(value, '@'); at < 1 || at == len(value)-1 {
			return ""
		}
	case Phone:
		return normalPhone(value)
	case Text:
		switch value {
		case "-", "--", "0", "na", "n/a", "nil", "none", "null", "unknown":
			return ""
		}
	}
	return value
}

// normalPhone gives "+" and the digits with their country code. A ten-digit number without one is taken as Indian.
func normalPhone(value string) string {
	digits := strings.Map(func(r rune) rune {
		if strings.ContainsRune(PhoneSeparators, r) {
			return -1
		}
		return r
	}, value)
	if len(digits) < minPhoneDigits || strings.Trim(digits, "0123456789") != "" {
		return ""
	}
	foreign := strings.HasPrefix(strings.TrimLeft(value, "( "), "+") && !strings.HasPrefix(digits, "91")
	if split := len(digits) - nationalDigits; split >= 0 && !foreign && digits[split] != '0' {
		for _, prefix := range indianPrefixes {
			if digits[:split] == prefix {
				return unlessPlaceholder("+91", digits[split:])
			}
		}
	}
	if digits = strings.TrimPrefix(digits, "00"); len(digits) > maxPhoneDigits || len(digits) < minPhoneDigits {
		return ""
	}
	return unlessPlaceholder("+", digits)
}

func unlessPlaceholder(prefix, digits string) string {
	if strings.Trim(digits, digits[:1]) == "" {
		return ""
	}
	return prefix + digits
}

// PhoneDigits lists what can be left of a spelling of the normal number once its separators are removed, shortest first.
func PhoneDigits(normal string) []string {
	digits := strings.TrimPrefix(normal, "+")
	national, indian := strings.CutPrefix(digits, "91")
	if !indian || len(national) != nationalDigits {
		return []string{digits, "00" + digits}
	}
	spellings := make([]string, len(indianPrefixes))
	for i, prefix := range indianPrefixes {
		spellings[i] = prefix + national
	}
	return spellings
}
