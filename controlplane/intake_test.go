package controlplane

import (
	"fmt"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/vilop/vilop/internal/must"
	"github.com/vilop/vilop/internal/wire"
)

const month = 30 * 24 * time.Hour

func TestARequestWaitsIsLeasedAndSettles(t *testing.T) {
	o, w := newShop(t, Config{}, month)
	waiting := fetch[status](o.client, "POST", "/request-erasure", object{"subject_id": "41"})
	equal(t, "state", waiting.State, "WAITING_COOLDOWN")
	equal(t, "cooldown", waiting.DueAt.Sub(o.get(waiting.ID).CreatedAt), month)
	w.wantNoTask()

	id := fetch[status](o.client, "POST", "/v1/erasures", object{"subject_id": "42", "cooldown_seconds": 1, "reference": "T-1"}).ID
	_, task := w.take()
	equal(t, "subject", task.SubjectID, "42")
	o.wantState(id, "EXECUTING")
	w.deliver(w.erased(task, deleted))
	equal(t, "reference", o.wantState(id, "HARD_DELETED").Reference, "T-1")
	equal(t, "history", o.history(id), "requested>WAITING_COOLDOWN due>QUEUED leased>EXECUTING receipt.erasure>HARD_DELETED")
	o.db.Want("SELECT count(*) FROM control.leases", "0")
	o.audit()
}

func TestANewTenantWaitsThirtyDays(t *testing.T) {
	p := newPlane(t, Config{})
	first := must.Get(p.EnsureTenant(t.Context(), "acme"))
	equal(t, "cooldown", first.Cooldown, month)
	equal(t, "the tenant ensured again", must.Get(p.EnsureTenant(t.Context(), "acme")), first)
}

func TestShorteningTheCooldownNeedsItsScope(t *testing.T) {
	o, w := newShop(t, Config{}, time.Hour)
	writer := o.withScopes("erasures:write")
	writer.refused(403, "forbidden", "POST", "/v1/erasures", object{"subject_id": "1", "cooldown_seconds": 3599})
	writer.refused(403, "forbidden", "POST", "/v1/erasures/bulk", object{"subject_ids": []int{1}, "cooldown_seconds": 0})
	id := fetch[status](writer, "POST", "/v1/erasures", object{"subject_id": "1", "cooldown_seconds": 7200}).ID

	equal(t, "state", o.act(id, "expedite").State, "QUEUED")
	w.finish(deleted)
	o.refused(409, "not_open", "POST", "/v1/erasures/"+id+"/expedite", nil)
}

func TestASubjectHasOneOpenRequestAndOneOpenRehearsal(t *testing.T) {
	o, w := newShop(t, Config{}, month)
	first := o.erase("42")
	again := fetch[status](o.client, "POST", "/v1/erasures", `{"subject_id": 42}`)
	if again.ID != first.ID || !again.Existing || first.Existing {
		t.Errorf("first %+v, again %+v", first, again)
	}
	shadow := fetch[status](o.client, "POST", "/v1/erasures", object{"subject_id": "42", "shadow": true})
	equal(t, "a rehearsal's state", shadow.State, "QUEUED")
	o.act(first.ID, "cancel")
	if next := o.erase("42"); next.Existing {
		t.Errorf("a cancelled request or a rehearsal was returned as open: %+v", next)
	}

	rehearsal := vaulted("p")
	rehearsal.Outcome, rehearsal.WouldBe, rehearsal.Steps = wire.Rehearsed, wire.Vaulted, []wire.Step{{Kind: wire.StepRefreshView}}
	task := w.finish(rehearsal)
	equal(t, "shadow", task.Shadow, true)
	equal(t, "would be", o.wantState(shadow.ID, "REHEARSED").Sources[0].WouldBe, "VAULTED")
	w.deliver(w.erased(task, rehearsal)) // from a second worker, at another time
}

func TestIdempotencyKeys(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	key := []string{"Idempotency-Key: k"}
	first := fetch[status](o.client, "POST", "/v1/erasures", `{"subject_id": "42"}`, key...)
	w.finish(deleted)
	repeat := fetch[status](o.client, "POST", "/request-erasure", `{"shadow":false, "subject_id":42}`, key...)
	if repeat.ID != first.ID || repeat.State != "HARD_DELETED" || !repeat.Existing {
		t.Errorf("the repeat gave %+v", repeat)
	}
	for _, other := range []object{{"subject_id": "43"}, {"subject_id": "42", "shadow": true}, {"subject_id": "42", "reference": "r"}} {
		o.refused(422, "idempotency_key_reused", "POST", "/v1/erasures", other, key...)
	}
	rival := o.newOrg("rival", 0)
	rival.newWorker("shop")
	equal(t, "another tenant's use", fetch[status](rival.client, "POST", "/v1/erasures", object{"subject_id": "43"}, key...).Existing, false)

	bulk := func() statuses {
		return fetch[statuses](o.client, "POST", "/v1/erasures/bulk", object{"subject_ids": []int{7, 8}}, "Idempotency-Key: bulk")
	}
	ids := bulk().Erasures
	o.act(ids[1].ID, "cancel")
	equal(t, "the bulk repeat", bulk().Erasures[1].ID, ids[1].ID)
}

func TestOrdersThatShareACommitAreDecidedSeparately(t *testing.T) {
	o, _ := newShop(t, Config{}, month)
	writer := o.withScopes("erasures:write")
	var group sync.WaitGroup
	for i := range 48 {
		group.Go(func() {
			switch i % 3 {
			case 0:
				writer.erase("same")
			case 1:
				writer.refused(403, "forbidden", "POST", "/v1/erasures", object{"subject_id": i, "cooldown_seconds": 0})
			default:
				if got := writer.call("POST", "/v1/erasures", object{"subject_id": i}, "Idempotency-Key: k"); got.status != 202 && got.status != 422 {
					t.Errorf("a contested key gave %d", got.status)
				}
			}
		})
	}
	group.Wait()
	equal(t, "requests", o.summary().Erasures["WAITING_COOLDOWN"], 2)
	o.audit()
}

func TestBulkTakesTenThousandInOrder(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	open := o.erase("5")
	ids := make([]int, 10_000)
	for i := range ids {
		ids[i] = i % 1500
	}
	got := fetch[statuses](o.client, "POST", "/v1/erasures/bulk", object{"subject_ids": ids}).Erasures
	equal(t, "answers", len(got), len(ids))
	equal(t, "the open request", got[5].ID, open.ID)
	equal(t, "a repeated id's request", got[1507].ID, got[7].ID)
	equal(t, "queued", o.summary().Erasures["QUEUED"], 1500)
	tasks := w.lease(5000, 0).Tasks
	equal(t, "tasks in a lease", len(tasks), wire.MaxBatch)
	equal(t, "the oldest tasks", tasks[0].SubjectID+" "+tasks[1].SubjectID+" "+tasks[2].SubjectID, "5 0 1")
	o.refused(400, "invalid_request", "POST", "/v1/erasures/bulk", object{"subject_ids": append(ids, 1)})
}

func TestIdentifiersAreSealedAndThenDropped(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	ask := func(email string) status {
		return fetch[status](o.client, "POST", "/v1/erasures", object{"identifiers": object{"email": email, "phone": ""}})
	}
	const kept = "SELECT count(sealed) + count(subject_key) FROM control.erasures e JOIN control.tasks ON erasure_id = e.id"
	id := ask("Meera@example.org").ID
	equal(t, "another spelling's request", ask(" meera@EXAMPLE.org ").ID, id)

	lease, task := w.take()
	equal(t, "opened", must.Get(wire.OpenIdentifiers(task.Sealed, w.sealing, id)), wire.Identifiers{Email: "Meera@example.org"})
	w.setBack(lease, wire.Setback{Code: wire.SetbackAmbiguous, Reason: "two subjects match"})
	o.db.Want(kept, "2")
	o.act(id, "retry")
	equal(t, "sealed after a retry", string(w.finish(deleted).Sealed), string(task.Sealed))
	o.db.Want(kept, "0")

	o.act(ask("meera@example.org").ID, "cancel")
	o.db.Want(kept, "0")
	for _, event := range o.audit() {
		equal(t, "the subject in an event", event.Subject, "")
	}
}

func TestIntakeNeedsASourceAndSealingNeedsItsKeys(t *testing.T) {
	o := newPlane(t, Config{}).newOrg("acme", 0)
	o.refused(409, "no_source", "POST", "/v1/erasures", object{"subject_id": "1"})
	must.Get(o.EnsureSource(t.Context(), "acme", "crm"))
	contains(t, "detail", o.refused(409, "no_worker_keys", "POST", "/v1/erasures", object{"identifiers": object{"phone": "98765 43210"}}), "crm")
	o.erase("1")
}

func TestIDsSurviveExactly(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	long := strings.Repeat("9", 256)
	for body, want := range map[string]string{
		`{"subject_id": 9007199254740993}`:                                                 "9007199254740993",
		`{"subject_id": ` + long + `}`:                                                     long,
		`{"subject_id": "मीरा'); --\"{,}"}`:                                                `मीरा'); --"{,}`,
		"\ufeff{\"subject_id\": \"007\"}\r\n":                                              "007",
		"\xff\xfe" + strings.Join(strings.Split(`{"subject_id":-1}`, ""), "\x00") + "\x00": "-1",
	} {
		id := fetch[status](o.client, "POST", "/v1/erasures", body).ID
		equal(t, "the task's subject", w.finish(deleted).SubjectID, want)
		equal(t, "the request's subject", o.get(id).SubjectID, want)
	}
}

func TestBadInputIsNamedAndChangesNothing(t *testing.T) {
	o, _ := newShop(t, Config{}, 0)
	before := o.checkpoint()
	for _, c := range [][3]string{
		{"/v1/erasures", ``, "either subject_id or identifiers"},
		{"/v1/erasures", `{"subject_id": null}`, "either subject_id or identifiers"},
		{"/v1/erasures", `{"subject_id": "1", "identifiers": {"email": "meera@example.org"}}`, "either"},
		{"/v1/erasures", `subject_id=meera`, "not valid JSON"},
		{"/v1/erasures", `{"subject_id": "1"} {}`, "not valid JSON at byte 20"},
		{"/v1/erasures", `["meera"]`, "the body must be a JSON object"},
		{"/v1/erasures", "{\"subject_id\": \"meera\xe9\"}", "not UTF-8"},
		{"/v1/erasures", `{"subject_id": "1", "subject_id": "2"}`, "subject_id is given twice"},
		{"/v1/erasures", `{"subject_id": "1", "shadw": true}`, "shadw is not known"},
		{"/v1/erasures", `{"meera@example.org": true}`, "a field is not known"},
		{"/v1/erasures", `{"subject_id": "1", "shadow": "meera"}`, "shadow must be true or false"},
		{"/v1/erasures", `{"subject_id": " "}`, "subject_id is blank"},
		{"/v1/erasures", `{"subject_id": "meera\u0000"}`, "control character"},
		{"/v1/erasures", `{"subject_id": 1.23E+15}`, "may have lost digits"},
		{"/v1/erasures", `{"subject_id": true}`, "must be a string or a whole number"},
		{"/v1/erasures", `{"subject_id": "` + strings.Repeat("é", 129) + `"}`, "longer than 256 bytes"},
		{"/v1/erasures", `{"subject_id": 1, "cooldown_seconds": -1}`, "cooldown_seconds must be from 0"},
		{"/v1/erasures", `{"subject_id": 1, "cooldown_seconds": 1e30}`, "must be a whole number"},
		{"/v1/erasures", `{"identifiers": {}}`, "an email or a phone"},
		{"/v1/erasures", `{"identifiers": {"email": "meera"}}`, "identifiers/email"},
		{"/v1/erasures", `{"identifiers": {"email": "M <meera@example.org>"}}`, "identifiers/email"},
		{"/v1/erasures", `{"identifiers": {"phone": "0000000000"}}`, "identifiers/phone"},
		{"/v1/erasures/bulk", `{"subject_ids": []}`, "from 1 to 10000"},
		{"/v1/erasures/bulk", `{"subject_ids": ["meera", ""]}`, "subject_ids/1 is blank"},
		{"/v1/erasures/bulk", `{"subject_ids": ["meera", null]}`, "subject_ids/1 is null"},
		{"/v1/holds", `{"subject_id": "meera", "reason": " ", "author": "a"}`, "are required"},
	} {
		detail := o.refused(400, "invalid_request", "POST", c[0], c[1])
		if contains(t, c[1], detail, c[2]); strings.Contains(detail, "meera") {
			t.Errorf("%q repeats a value", detail)
		}
	}
	o.refused(413, "too_large", "POST", "/v1/erasures", `{"subject_id": "1"}`+strings.Repeat(" ", wire.MaxBodyBytes))
	for _, query := range []string{"state=DONE", "limit=0", "limit=1001", "after=x", "created_from=today", "stat=QUEUED", "subject_id="} {
		o.refused(400, "invalid_request", "GET", "/v1/erasures?"+query, nil)
	}
	o.refused(404, "not_found", "GET", "/v1/erasures/42", nil)
	o.refused(404, "not_found", "GET", "/v2/erasures", nil)
	o.refused(405, "method_not_allowed", "DELETE", "/v1/erasures", nil)
	equal(t, "the ledger", o.checkpoint(), before)
}

func TestListPagesAndFilters(t *testing.T) {
	o, w := newShop(t, Config{}, 0)
	fetch[statuses](o.client, "POST", "/v1/erasures/bulk", object{"subject_ids": []int{0, 1, 2, 3, 4}, "reference": "T&1"})
	w.finish(deleted)
	w.take()
	later := url.QueryEscape(o.get(o.erase("0").ID).CreatedAt.Format(time.RFC3339Nano))

	for query, want := range map[string]string{
		"":                              "0 4 3 2 1 0",
		"&state=QUEUED":                 "0 4 3 2",
		"&state=EXECUTING,HARD_DELETED": "1 0",
		"&subject_id=0":                 "0 0",
		"&subject_id=0&state=QUEUED":    "0",
		"&reference=T%261":              "4 3 2 1 0",
		"&reference=T%261&subject_id=9": "",
		"&created_from=" + later:        "0",
		"&created_before=" + later:      "4 3 2 1 0",
	} {
		var subjects []string
		for after := ""; ; {
			page := fetch[statuses](o.client, "GET", fmt.Sprintf("/v1/erasures?limit=2%s%s", query, after), nil)
			for _, r := range page.Erasures {
				subjects = append(subjects, r.SubjectID)
			}
			if after = "&after=" + page.Next; page.Next == "" {
				break
			}
		}
		equal(t, query, strings.Join(subjects, " "), want)
	}
}
