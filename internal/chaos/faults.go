package main

import "context"

// lane is what a fault acts on. Faults overlap, except within a lane.
type lane int

const (
	onWorkers lane = iota
	onPlanes
	onShop
	onControlDB
	onSchema
	onCommits
	onReports
	onLeases
	onCallers
	laneCount
)

// fault is one way to go wrong. It mends what it broke, and returns how much of its effect it saw.
type fault struct {
	name, effect string
	lane         lane
	inject       func(*step, context.Context) (int, error)
}

var faults = []*fault{
	{"kill a worker in a transaction", "leases expired", onWorkers, (*step).killInTransaction},
	{"kill a worker after its commit", "receipts sent by a survivor", onWorkers, (*step).killAfterCommit},
	{"pause a worker that has a lease", "tasks reported after their lease expired", onWorkers, (*step).pauseWithLease},
	{"pause a worker in a transaction", "leases expired", onWorkers, (*step).pauseInTransaction},
	{"kill a control plane", "calls broken off", onPlanes, (*step).killPlane},
	{"crash the shop's database at a commit", "tasks postponed", onShop, (*step).crashShopAtCommit},
	{"crash it after a follow-up's receipt", "tasks postponed", onShop, (*step).crashShopAfterFollowUp},
	{"crash the control plane's database", "calls answered 5xx", onControlDB, (*step).crashControl},
	{"cut the answer to a COMMIT", "commits that the worker never heard of", onCommits, (*step).cutCommit},
	{"cut a report", "receipts sent again", onReports, (*step).cutReport},
	{"cut the answer to a report", "accepted receipts left in doubt", onReports, (*step).cutVerdicts},
	{"cut the answer to a lease", "leases expired", onLeases, (*step).cutLease},
	{"cut the answer to an order", "accepted orders left in doubt", onCallers, (*step).cutOrder},
	{"duplicate a report", "duplicate receipts delivered", onReports, (*step).duplicate},
	{"reorder reports", "receipts overtaken by their follow-ups", onReports, (*step).reorder},
	{"race cancels against leases", "pairs of a win and a loss", onCallers, (*step).raceCancels},
	{"race holds against leases", "pairs of a win and a loss", onCallers, (*step).raceHolds},
	{"add a column, then drop it", "tasks postponed by drift", onSchema, (*step).driftAndRevert},
	{"add a column, then approve it", "tasks postponed by drift", onSchema, (*step).driftAndApprove},
	{"rewrite a table", "rewrites queued behind an erasure", onSchema, (*step).rewrite},
}
