package casefile

import (
	"fmt"
	"time"

	"github.com/vilop/vilop/controlplane/internal/api"
	"github.com/vilop/vilop/controlplane/internal/triage"
	"github.com/vilop/vilop/ledger"
)

const (
	day = 24 * time.Hour
	// maxGrievanceDays is the law's: Rule 14 of the DPDP Rules.
	maxGrievanceDays = 90
	maxLimitDays     = 365
	maxShredDays     = 3650
	lastStretch      = 7 * day
)

// Periods are days from receipt. A case keeps those under which it came, so no setting can make it less overdue.
type Periods struct {
	// TargetDays is the team's own aim for a first reply.
	TargetDays int `json:"target_days"`
	// LimitDays is for closing a request, and is policy.
	LimitDays int `json:"limit_days"`
	// GrievanceDays is for closing a grievance.
	GrievanceDays int `json:"grievance_days"`
}

// Settings are a tenant's. Their JSON is a stored format, and the API's.
type Settings struct {
	Periods
	DPOContact     string `json:"dpo_contact"`
	SecondApproval bool   `json:"second_approval"`
	// ShredDays is how long after closing a case's key is destroyed.
	ShredDays int `json:"shred_days"`
}

// Defaults are the settings of a tenant that has saved none.
func Defaults() Settings {
	return Settings{Periods: Periods{TargetDays: 7, LimitDays: 30, GrievanceDays: maxGrievanceDays}, ShredDays: 365}
}

// Check returns the settings cleaned, or their first fault.
func (s Settings) Check() (Settings, error) {
	contact, fits := line(s.DPOContact, maxLineRunes)
	switch s.DPOContact = contact; {
	case s.LimitDays < 1 || s.LimitDays > maxLimitDays:
		return s, api.Invalid("the response limit (limit_days) must be from 1 to %d days", maxLimitDays)
	case s.GrievanceDays < 1 || s.GrievanceDays > maxGrievanceDays:
		return s, api.Invalid("the grievance limit (grievance_days) must be from 1 to %d days: the DPDP Rules allow no more", maxGrievanceDays)
	case s.TargetDays < 1 || s.TargetDays > min(s.LimitDays, s.GrievanceDays):
		return s, api.Invalid("the internal target (target_days) must be at least 1 day, and no longer than either limit")
	case s.ShredDays < 0 || s.ShredDays > maxShredDays:
		return s, api.Invalid("the time before shredding (shred_days) must be from 0 to %d days", maxShredDays)
	case contact != "" && !fits:
		return s, api.Invalid("the DPO's contact (dpo_contact) must be one line of at most %d characters", maxLineRunes)
	}
	return s, nil
}

// NoDPOContact is the warning for a tenant without one.
const NoDPOContact = "No reply can be sent until the DPO's contact is set."

// Warnings say what an admin should change.
func (s Settings) Warnings(cooldown time.Duration) (warnings []string) {
	if s.DPOContact == "" {
		warnings = append(warnings, NoDPOContact)
	}
	// An erasure opens some time after receipt, so an equal cooldown is too long as well.
	if cooldown >= time.Duration(s.LimitDays)*day {
		warnings = append(warnings, fmt.Sprintf("The erasure cooldown of %d days would outlast the response limit of %d days: "+
			"every erasure case would be overdue before its erasure ran. Shorten the cooldown, or lengthen the limit.", cooldown/day, s.LimitDays))
	}
	return warnings
}

// Standing is how a case stands against its deadline. It is never stored.
type Standing string

// The standings.
const (
	WithinSLA Standing = "WITHIN_SLA"
	DueSoon   Standing = "DUE_SOON"
	Overdue   Standing = "OVERDUE"
)

// TargetAt is when a first reply should have gone.
func (f *Facts) TargetAt() time.Time {
	return f.ReceivedAt.Add(time.Duration(f.Periods.TargetDays) * day)
}

// DueAt is when the case must be closed. Until an operator confirms the type, the shorter limit applies.
func (f *Facts) DueAt() time.Time {
	days := f.Periods.LimitDays
	switch {
	case !f.Confirmed || f.Type == triage.Unclassified:
		days = min(days, f.Periods.GrievanceDays)
	case f.Type == triage.Grievance:
		days = f.Periods.GrievanceDays
	}
	due := f.ReceivedAt.Add(time.Duration(days) * day)
	if !f.LatestDueAt.IsZero() && f.LatestDueAt.Before(due) {
		return f.LatestDueAt
	}
	return due
}

// GrievanceDueAt is the deadline that confirming the case as a grievance would give it.
func (f *Facts) GrievanceDueAt() time.Time {
	return f.ReceivedAt.Add(time.Duration(f.Periods.GrievanceDays) * day)
}

// keepDeadline comes before a change of type, which must not buy a request time. The first type gets its whole period
// however late it is confirmed, as for a letter that is recorded weeks after it came.
func (f *Facts) keepDeadline() {
	if f.Confirmed && f.Type != triage.Unclassified {
		f.LatestDueAt = f.DueAt()
	}
}

// SoonAt is when the case becomes DueSoon: in the last week or quarter of its time, whichever is shorter, or at the
// target if she has had no reply.
func (f *Facts) SoonAt() time.Time {
	due := f.DueAt()
	soon := due.Add(-min(lastStretch, due.Sub(f.ReceivedAt)/4))
	if f.RepliedAt.IsZero() && f.TargetAt().Before(soon) {
		return f.TargetAt()
	}
	return soon
}

// Standing of a closed case is whether it was closed in time.
func (f *Facts) Standing(now time.Time) Standing {
	switch {
	case f.Closed() && f.ClosedAt.After(f.DueAt()), !f.Closed() && now.After(f.DueAt()):
		return Overdue
	case !f.Closed() && now.After(f.SoonAt()):
		return DueSoon
	}
	return WithinSLA
}

// AlertAt is when the next alert is owed, or zero if none is.
func (f *Facts) AlertAt() time.Time {
	switch {
	case f.Closed() || f.Alerted == Overdue:
		return time.Time{}
	case f.Alerted == DueSoon:
		return f.DueAt()
	}
	return f.SoonAt()
}

// Alert reports whether an alert is owed, and takes it as sent.
func (c *Case) Alert(s Step) bool {
	if at := c.AlertAt(); at.IsZero() || !s.Now.After(at) {
		return false
	}
	c.Alerted = c.Standing(s.Now)
	c.note(s, ledger.Event{Type: ledger.CaseAlerted, Code: string(c.Alerted), DueAt: c.DueAt()}, "")
	return true
}

// rearm follows whatever may have given the case more time, so that it is alerted about again when that runs short.
func (f *Facts) rearm(now time.Time) {
	switch standing := f.Standing(now); {
	case standing == WithinSLA:
		f.Alerted = ""
	case standing == DueSoon && f.Alerted == Overdue:
		f.Alerted = DueSoon
	}
}

// CooldownOutlasts reports whether her erasure, as it is or if it were opened now, cannot run before the case is due.
func (f *Facts) CooldownOutlasts(now time.Time, cooldown time.Duration) bool {
	runsAt := f.Erasure.DueAt
	if !f.Erasure.Following() {
		runsAt = now.Add(cooldown)
	}
	return f.Type == triage.Erasure && !f.Closed() && f.FulfilledAt.IsZero() && runsAt.After(now) && runsAt.After(f.DueAt())
}
