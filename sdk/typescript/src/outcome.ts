import { ApprovalError, Cancelled, Expired, Failed, OutcomeUnknown, Rejected } from "./errors.js";
import {
  ActorType,
  type Approval,
  ApprovalStatus,
  Decision,
  FailureReason,
} from "./gen/holdgate/v1/approval_pb.js";
import { parseJson } from "./json.js";

const ASK = "Do not retry it unless the user asks you to.";
const CHECK = "It may have run; do not simply retry. Check whether it took effect.";
const FOLLOW = "Follow that entry, and do not submit it again.";

/**
 * The parsed result of a final entry. Throws the `ApprovalError` that fits if it is not EXECUTED.
 * A model often reads these messages, so each says what to do next.
 */
export function resultOf<Result = unknown>(approval: Approval): Result {
  if (approval.status === ApprovalStatus.EXECUTED)
    return parseJson(approval.executionResult || "null") as Result;
  const [Kind, what, advice, reason = ""] = explain(approval);
  const because = reason && ` Reason: "${reason}".`;
  const error = new Kind(`The action ${approval.action} ${what}.${because} ${advice}`, approval);
  throw Kind === Rejected || Kind === Cancelled ? Object.assign(error, { reason }) : error;
}

type Explanation = [Kind: typeof ApprovalError, what: string, advice: string, reason?: string];

function explain(approval: Approval): Explanation {
  const { cancellation, resubmittedAs } = approval;
  switch (approval.status) {
    case ApprovalStatus.REJECTED: {
      const rejection = approval.decisions.findLast((d) => d.decision === Decision.REJECT);
      const who = rejection?.actor?.type === ActorType.POLICY ? "policy" : "a reviewer";
      const what = `was rejected by ${who} and did not run. Do not retry it`;
      return [Rejected, what, "Do not retry by other means either; tell the user.", rejection?.reason];
    }
    case ApprovalStatus.EXPIRED:
      if (resubmittedAs) return [Expired, `expired, and was resubmitted as ${resubmittedAs}`, FOLLOW];
      return [Expired, "expired before anyone approved it, and did not run", ASK];
    case ApprovalStatus.CANCELLED:
      return [Cancelled, "was cancelled", cancellation?.mayHaveRun ? CHECK : ASK, cancellation?.reason];
    default:
      if (approval.done || approval.status === ApprovalStatus.FAILED) return explainFailure(approval);
      return [ApprovalError, "is not final yet", "Do not submit it again."];
  }
}

function explainFailure({ failure, resubmittedAs }: Approval): Explanation {
  if (resubmittedAs) return [Failed, `failed, and was resubmitted as ${resubmittedAs}`, FOLLOW];
  switch (failure?.mayHaveRun ? FailureReason.OUTCOME_UNKNOWN : failure?.reason) {
    case FailureReason.BACKEND_REFUSED:
      return [Failed, "failed: its backend refused it", "Do not retry it unchanged.", failure?.detail];
    case FailureReason.BACKEND_UNREACHABLE:
      return [Failed, "failed: it never reached its backend, and did not run", ASK, failure?.detail];
    // A status or a reason from a later server gets the careful reading too.
    default:
      return [OutcomeUnknown, "has an unknown outcome", CHECK, failure?.detail];
  }
}
