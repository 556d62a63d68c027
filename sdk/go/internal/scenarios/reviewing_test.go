//go:build scenarios

package scenarios

import (
	"errors"
	"strings"
	"time"

	"holdgate"
)

func edited(r *rig) {
	review := holdgate.OnHeld(func(held *holdgate.Approval) {
		ruling := holdgate.Ruling{ApprovalID: held.ApprovalId, Decision: holdgate.DecisionReject, ExpectedSHA256: strings.Repeat("0", 64)}
		_, err := r.reviewer.Decide(r.ctx, ruling)
		r.refused(err, holdgate.ErrFailedPrecondition, "ERROR_REASON_BODY_CHANGED")
		ruling.Decision, ruling.ExpectedSHA256 = holdgate.DecisionApprove, held.RequestBodySummary.Sha256
		ruling.Patch = map[string]int{"order": 8}
		must(r.reviewer.Decide(r.ctx, ruling))
	})
	var told *holdgate.Approval
	listen := holdgate.OnEdited(func(entry *holdgate.Approval) { told = entry })
	r.equal(string(must(r.agent.Run(r.ctx, "echo_held", `{"order": 7}`, review, listen))), `{"order": 8}`)
	r.equal(r.control("GET", "/body/"+told.ApprovalId), `{"order": 8}`)
	r.equal([]string{told.Changes[0].Path, told.Changes[0].NewValue}, []string{"/order", "8"})
}

func decideMany(r *rig) {
	results := must(r.reviewer.DecideMany(r.ctx, []holdgate.Ruling{
		{ApprovalID: r.hold("echo_held"), Decision: holdgate.DecisionApprove},
		{ApprovalID: r.hold("echo_held"), Decision: holdgate.DecisionApprove, Patch: `{"other": 1}`},
		{ApprovalID: r.hold("echo_held"), Decision: holdgate.DecisionReject},
	}))
	r.equal(must(results[0].Status, results[0].Err), holdgate.StatusApproved)
	r.refused(results[1].Err, holdgate.ErrInvalidArgument, "ERROR_REASON_INVALID_PATCH")
	r.equal(must(results[2].Status, results[2].Err), holdgate.StatusRejected)
}

func resubmitAndReconcile(r *rig) {
	expired := r.runFails(holdgate.ErrExpired, "echo_held", holdgate.WithTTL(time.Second)).ApprovalID
	r.equal(must(r.agent.Resubmit(r.ctx, expired)).ResubmissionOf, expired)

	unknown := r.runFails(holdgate.ErrOutcomeUnknown, "answer_500").Approval
	open := r.reviewer.List(r.ctx, holdgate.ListOptions{KeyID: unknown.SubmittedBy.Id, Unreconciled: true})
	r.equal(collect(open, (*holdgate.Approval).GetApprovalId), []string{unknown.ApprovalId})
	settled := must(r.reviewer.Reconcile(r.ctx, unknown.ApprovalId, holdgate.FindingRan, "In the ledger"))
	r.equal(settled.Reconciliation.Finding, holdgate.FindingRan)
	r.equal(len(collect(open, (*holdgate.Approval).GetApprovalId)), 0)
}

func (r *rig) refused(err, kind error, reason string) {
	r.Helper()
	var details *holdgate.Error
	if !errors.Is(err, kind) || !errors.As(err, &details) || details.Reason != reason {
		r.Fatalf("got %#v, want %v with %s", err, kind, reason)
	}
}
