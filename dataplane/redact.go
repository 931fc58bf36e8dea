package dataplane

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/vilop/vilop/vault"
)

var errOtherSubject = errors.New("the parcel is of a subject whose id is spelled much like this one")

var (
	wordPattern = regexp.MustCompile(`[\p{L}\p{M}\p{N}]+`)
	// contactPattern finds what looks like anybody's email address, phone number or id number.
	contactPattern = regexp.MustCompile(`\S+@\S+|\+?\d(?:[ ()-]{0,2}\d){8,}`)
)

// redactor takes a subject out of an operator's reason, so that the rest can go into the ledger.
type redactor struct {
	reason string
	// personal says, for each word of the reason in lower case, whether it occurs in her data.
	personal map[string]bool
}

func newRedactor(reason, subjectID string) *redactor {
	r := &redactor{reason: contactPattern.ReplaceAllString(reason, "[…]"), personal: map[string]bool{}}
	for _, word := range wordPattern.FindAllString(strings.ToLower(reason), -1) {
		r.personal[word] = false
	}
	r.note(subjectID)
	return r
}

func (r *redactor) note(value string) {
	for _, word := range wordPattern.FindAllString(strings.ToLower(value), -1) {
		if _, used := r.personal[word]; used {
			r.personal[word] = true
		}
	}
}

// learn notes the personal values in a part of a parcel.
func (r *redactor) learn(query ParcelQuery, contents vault.Contents) error {
	id := query.SubjectID
	if id != "" && id != contents.SubjectID && (uuid.Validate(id) != nil || !strings.EqualFold(id, contents.SubjectID)) && !strings.HasPrefix(id, "[") {
		return errOtherSubject
	}
	r.note(contents.SubjectID)
	for _, table := range contents.Tables {
		for c, column := range table.Columns {
			for i := 0; i < len(table.Rows) && slices.Contains(table.Personal, column); i++ {
				if value := table.Rows[i][c]; value != nil {
					r.note(*value)
				}
			}
		}
	}
	return nil
}

func (r *redactor) String() string {
	return wordPattern.ReplaceAllStringFunc(r.reason, func(word string) string {
		if r.personal[strings.ToLower(word)] {
			return "[…]"
		}
		return word
	})
}
