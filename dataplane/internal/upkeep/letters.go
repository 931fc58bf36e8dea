package upkeep

import (
	"fmt"
	"time"

	"github.com/vilop/vilop/internal/mail"
	"github.com/vilop/vilop/internal/manifest"
	"github.com/vilop/vilop/internal/retention"
	"github.com/vilop/vilop/vault"
)

// organisation comes from the manifest and not from the control plane, which must not be able to word a mail.
func (c *Crew) organisation() manifest.Organisation {
	if c.Engine == nil {
		return manifest.Organisation{}
	}
	return c.Engine.Manifest.Organisation
}

func moment(t time.Time) string { return t.In(retention.India).Format("2 January 2006 at 15:04 MST") }

func signature(from manifest.Organisation) string {
	text := ""
	if from.Contact != "" {
		text += "\nIf you have a question, write to " + from.Contact + ".\n"
	}
	if from.Name != "" {
		text += "\n" + from.Name + "\n"
	}
	return text
}

func shredNotice(from manifest.Organisation, notice vault.Notice, address string) mail.Message {
	return mail.Message{
		ID: "shred-notice-" + notice.ID.String(), To: address, Subject: "The last of your personal data is about to be destroyed",
		Body: fmt.Sprintf(`Hello,

When we erased your account, we kept some of your personal data in encrypted form, under %s.

That period ends on %s. We will then destroy the key, and will no longer be able to read the data or to give you a copy.

You do not need to do anything.
`, notice.Citation, moment(notice.ShredAt)) + signature(from),
	}
}

func inactivityWarning(from manifest.Organisation, id, address string, lastActive, erasure time.Time) mail.Message {
	return mail.Message{
		ID: "inactivity-warning-" + id, To: address, Subject: "Your account will be erased unless you use it",
		Body: fmt.Sprintf(`Hello,

You have not used your account since %s. Unless you do, we will erase it, with your personal data, on or after %s.

To keep it, log in before then. If you do not want to keep it, you do not need to do anything.
`, lastActive.In(retention.India).Format("2 January 2006"), moment(erasure)) + signature(from),
	}
}
