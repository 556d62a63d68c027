package holdgate

import (
	"context"
	"fmt"

	pb "holdgate/gen/holdgatev1"
)

// Decision is a reviewer's answer.
type Decision = pb.Decision

// Finding is what really became of a write whose outcome was unknown.
type Finding = pb.Finding

// The decisions and the findings.
const (
	DecisionApprove  = pb.Decision_DECISION_APPROVE
	DecisionReject   = pb.Decision_DECISION_REJECT
	FindingRan       = pb.Finding_FINDING_RAN
	FindingDidNotRun = pb.Finding_FINDING_DID_NOT_RUN
)

// A Ruling is one decision, for [Client.Decide] or [Client.DecideMany].
type Ruling struct {
	ApprovalID string
	Decision   Decision
	// Reason is shown to the submitter.
	Reason string
	// Patch approves with changes: a JSON Merge Patch, or a JSON Patch of replace operations. Like a
	// body, it is a value or JSON text.
	Patch any
	// ExpectedSHA256 makes the decision hold only if the entry's body still has this digest.
	ExpectedSHA256 string
}

// A DecisionResult is what became of one [Ruling].
type DecisionResult struct {
	ApprovalID string
	// Status is the entry's after the decision, unless that was refused.
	Status Status
	// Err is what [Client.Decide] would have failed with.
	Err error
}

// Approve clears a pending entry to run. The reason may be empty.
func (c *Client) Approve(ctx context.Context, approvalID, reason string) (*Approval, error) {
	return c.Decide(ctx, Ruling{ApprovalID: approvalID, Decision: DecisionApprove, Reason: reason})
}

// Reject refuses a pending entry. The submitter sees the reason.
func (c *Client) Reject(ctx context.Context, approvalID, reason string) (*Approval, error) {
	return c.Decide(ctx, Ruling{ApprovalID: approvalID, Decision: DecisionReject, Reason: reason})
}

// Decide approves or rejects a pending entry, with a patch or an expected digest.
func (c *Client) Decide(ctx context.Context, ruling Ruling) (*Approval, error) {
	request, err := ruling.request()
	if err != nil {
		return nil, err
	}
	reply, failure := call(ctx, c, c.approvals.Decide, request)
	return reply.GetApproval(), about(ruling.ApprovalID, failure)
}

// DecideMany makes up to 100 decisions. Each succeeds or fails on its own, and has the result at its index.
func (c *Client) DecideMany(ctx context.Context, rulings []Ruling) ([]DecisionResult, error) {
	batch := &pb.DecideManyRequest{}
	for _, ruling := range rulings {
		request, err := ruling.request()
		if err != nil {
			return nil, err
		}
		batch.Decisions = append(batch.Decisions, request)
	}
	reply, failure := call(ctx, c, c.approvals.DecideMany, batch)
	if failure != nil {
		return nil, failure
	}
	results := make([]DecisionResult, len(reply.GetResults()))
	for i, result := range reply.GetResults() {
		results[i] = DecisionResult{ApprovalID: result.GetApprovalId(), Status: result.GetStatus()}
		if reason := result.GetErrorReason(); reason != pb.ErrorReason_ERROR_REASON_UNSPECIFIED {
			results[i].Err = about(result.GetApprovalId(), fromReason(reason, result.GetErrorMessage()))
		}
	}
	return results, nil
}

// Resubmit submits an expired entry's write again, and returns the new entry.
func (c *Client) Resubmit(ctx context.Context, approvalID string) (*Approval, error) {
	reply, failure := call(ctx, c, c.approvals.Resubmit, &pb.ResubmitRequest{ApprovalId: approvalID})
	return reply.GetApproval(), about(approvalID, failure)
}

// Reconcile records what really became of a write whose outcome is unknown. The note may be empty.
func (c *Client) Reconcile(ctx context.Context, approvalID string, finding Finding, note string) (*Approval, error) {
	request := &pb.ReconcileRequest{ApprovalId: approvalID, Finding: finding, Note: note}
	reply, failure := call(ctx, c, c.approvals.Reconcile, request)
	return reply.GetApproval(), about(approvalID, failure)
}

func (r Ruling) request() (*pb.DecideRequest, error) {
	request := &pb.DecideRequest{
		ApprovalId:     r.ApprovalID,
		Decision:       r.Decision,
		Reason:         r.Reason,
		ExpectedSha256: r.ExpectedSHA256,
	}
	if r.Patch != nil {
		patch, err := bodyText(r.Patch)
		if err != nil {
			return nil, about(r.ApprovalID, invalid(fmt.Sprintf("the patch cannot be written as JSON: %v", err)))
		}
		request.Patch = patch
	}
	return request, nil
}
