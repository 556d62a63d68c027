package holdgate

import (
	"cmp"
	"encoding/json"
	"fmt"

	pb "holdgate/gen/holdgatev1"
)

// Result is the backend's answer to an executed entry. For any other final entry, the error matches
// [ErrRejected], [ErrExpired], [ErrCancelled], [ErrFailed] or [ErrOutcomeUnknown]. A model often
// reads these messages, so they say what to do next.
func Result(approval *Approval) (json.RawMessage, error) {
	ending := &Error{Approval: approval, ApprovalID: approval.GetApprovalId()}
	var what string
	switch approval.GetStatus() {
	case StatusExecuted:
		return json.RawMessage(cmp.Or(approval.GetExecutionResult(), "null")), nil
	case StatusRejected:
		ending.kind, ending.Reason = ErrRejected, rejectionReason(approval)
		what = "was rejected and did not run. Do not retry it or try to reach the same end another way; tell the user."
	case StatusExpired:
		ending.kind, what = ErrExpired, "did not run: nobody decided in time. Ask the user before trying again."
		if next := approval.GetResubmittedAs(); next != "" {
			what = fmt.Sprintf("expired, and was resubmitted as %s. Follow that entry, and do not submit it again.", next)
		}
	case StatusCancelled:
		ending.kind, ending.Reason = ErrCancelled, approval.GetCancellation().GetReason()
		what = "was cancelled."
	case StatusFailed:
		what, ending.kind = describeFailure(approval.GetFailure())
		if next := approval.GetResubmittedAs(); next != "" {
			ending.kind = ErrFailed
			what = fmt.Sprintf("failed, and was resubmitted as %s. Follow that entry, and do not submit it again.", next)
		}
	default:
		what = fmt.Sprintf("has no result in status %v. Do not submit it again.", approval.GetStatus())
	}
	ending.Message = approval.GetAction() + " " + what
	if ending.Reason != "" {
		ending.Message += " Reason: " + ending.Reason
	}
	if detail := approval.GetFailure().GetDetail(); detail != "" {
		ending.Message += " Detail: " + detail
	}
	return nil, ending
}

func rejectionReason(approval *Approval) (reason string) {
	for _, decision := range approval.GetDecisions() {
		if decision.GetDecision() == pb.Decision_DECISION_REJECT {
			reason = decision.GetReason()
		}
	}
	return reason
}

func describeFailure(failure *pb.Failure) (string, error) {
	switch reason, certain := failure.GetReason(), !failure.GetMayHaveRun(); {
	case certain && reason == pb.FailureReason_FAILURE_REASON_BACKEND_REFUSED:
		return "failed: the backend refused it.", ErrFailed
	case certain && reason == pb.FailureReason_FAILURE_REASON_BACKEND_UNREACHABLE:
		return "did not run: the backend never took it.", ErrFailed
	default: // A reason from a later server gets the careful reading too.
		return "may have run; do not simply retry. Check the backend first.", ErrOutcomeUnknown
	}
}
