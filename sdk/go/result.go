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
	if approval.GetStatus() == StatusExecuted {
		return json.RawMessage(cmp.Or(approval.GetExecutionResult(), "null")), nil
	}
	end := explainEnding(approval)
	failure := &Error{Approval: approval, ApprovalID: approval.GetApprovalId(), kind: end.kind}
	if end.kind == ErrRejected || end.kind == ErrCancelled {
		failure.Reason = end.reason
	}
	var because string
	if end.reason != "" {
		because = ` Reason: "` + end.reason + `".`
	}
	failure.Message = fmt.Sprintf("The action %s %s.%s %s", approval.GetAction(), end.what, because, end.advice)
	return nil, failure
}

const (
	askFirst   = "Do not retry it unless the user asks you to."
	checkFirst = "It may have run; do not simply retry. Check whether it took effect."
	followNext = "Follow that entry, and do not submit it again."
)

type explanation struct {
	kind                 error
	what, reason, advice string
}

func explainEnding(approval *Approval) explanation {
	next, cancellation := approval.GetResubmittedAs(), approval.GetCancellation()
	switch status := approval.GetStatus(); {
	case status == StatusRejected:
		return explainRejection(approval.GetDecisions())
	case status == StatusExpired && next != "":
		return explanation{ErrExpired, "expired, and was resubmitted as " + next, "", followNext}
	case status == StatusExpired:
		return explanation{ErrExpired, "expired before anyone approved it, and did not run", "", askFirst}
	case status == StatusCancelled && cancellation.GetMayHaveRun():
		return explanation{ErrCancelled, "was cancelled", cancellation.GetReason(), checkFirst}
	case status == StatusCancelled:
		return explanation{ErrCancelled, "was cancelled", cancellation.GetReason(), askFirst}
	case next != "":
		return explanation{ErrFailed, "failed, and was resubmitted as " + next, "", followNext}
	case status == StatusFailed || approval.GetDone():
		return explainFailure(approval.GetFailure())
	default:
		return explanation{nil, "is not final yet", "", "Do not submit it again."}
	}
}

func explainRejection(decisions []*pb.DecisionRecord) explanation {
	var rejection *pb.DecisionRecord
	for _, decision := range decisions {
		if decision.GetDecision() == pb.Decision_DECISION_REJECT {
			rejection = decision
		}
	}
	who := "a reviewer"
	if rejection.GetActor().GetType() == pb.ActorType_ACTOR_TYPE_POLICY {
		who = "policy"
	}
	what := "was rejected by " + who + " and did not run. Do not retry it"
	return explanation{ErrRejected, what, rejection.GetReason(), "Do not retry by other means either; tell the user."}
}

func explainFailure(failure *pb.Failure) explanation {
	switch reason, certain := failure.GetReason(), !failure.GetMayHaveRun(); {
	case certain && reason == pb.FailureReason_FAILURE_REASON_BACKEND_REFUSED:
		return explanation{ErrFailed, "failed: its backend refused it", failure.GetDetail(), "Do not retry it unchanged."}
	case certain && reason == pb.FailureReason_FAILURE_REASON_BACKEND_UNREACHABLE:
		return explanation{ErrFailed, "failed: it never reached its backend, and did not run", failure.GetDetail(), askFirst}
	default: // A status or a reason from a later server gets the careful reading too.
		return explanation{ErrOutcomeUnknown, "has an unknown outcome", failure.GetDetail(), checkFirst}
	}
}
