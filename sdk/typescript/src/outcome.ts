import { ApprovalError, Cancelled, Expired, Failed, OutcomeUnknown, Rejected } from "./errors.js";
import { type Approval, ApprovalStatus, Decision, FailureReason } from "./gen/holdgate/v1/approval_pb.js";
import { parseJson } from "./json.js";

/**
 * The parsed result of a final entry. Throws the `ApprovalError` that fits if it is not EXECUTED.
 * A model often reads these messages, so each says what to do next.
 */
export function resultOf<Result = unknown>(approval: Approval): Result {
  const { action } = approval;
  switch (approval.status) {
    case ApprovalStatus.EXECUTED:
      return parseJson(approval.executionResult || "null") as Result;
    case ApprovalStatus.REJECTED: {
      const reason = approval.decisions.findLast((d) => d.decision === Decision.REJECT)?.reason ?? "";
      const advice = "Do not retry it or try to reach the same end another way; tell the user.";
      const message = `${action} was rejected and did not run. ${advice}${quote("Reason", reason)}`;
      throw Object.assign(new Rejected(message, approval), { reason });
    }
    case ApprovalStatus.EXPIRED:
      throw new Expired(
        approval.resubmittedAs
          ? `${action} expired, and was resubmitted as ${approval.resubmittedAs}. Follow that entry, and do not submit it again.`
          : `${action} did not run: nobody decided in time. Ask the user before trying again.`,
        approval,
      );
    case ApprovalStatus.CANCELLED: {
      const reason = approval.cancellation?.reason ?? "";
      const message = `${action} was cancelled.${quote("Reason", reason)}`;
      throw Object.assign(new Cancelled(message, approval), { reason });
    }
    case ApprovalStatus.FAILED:
      throw failure(approval);
    default: {
      const state = approval.done
        ? `ended in status ${approval.status}, which this SDK predates`
        : "is not final yet";
      throw new ApprovalError(`${action} ${state}. Do not submit it again.`, approval);
    }
  }
}

function failure(approval: Approval): Failed {
  if (approval.resubmittedAs) {
    const advice = "Follow that entry, and do not submit it again.";
    const message = `${approval.action} failed, and was resubmitted as ${approval.resubmittedAs}. ${advice}`;
    return new Failed(message, approval);
  }
  const detail = quote("Detail", approval.failure?.detail ?? "");
  switch (approval.failure?.mayHaveRun ? FailureReason.OUTCOME_UNKNOWN : approval.failure?.reason) {
    case FailureReason.BACKEND_REFUSED:
      return new Failed(`${approval.action} failed: the backend refused it.${detail}`, approval);
    case FailureReason.BACKEND_UNREACHABLE:
      return new Failed(`${approval.action} did not run: the backend never took it.${detail}`, approval);
    // A reason from a later server gets the careful reading too.
    default:
      return new OutcomeUnknown(
        `${approval.action} may have run; do not simply retry. Check the backend first.${detail}`,
        approval,
      );
  }
}

function quote(label: string, text: string): string {
  return text ? ` ${label}: ${text}` : "";
}
