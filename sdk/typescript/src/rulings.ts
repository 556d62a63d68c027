import type { HoldgateError } from "./errors.js";
import type { ApprovalStatus, Decision } from "./gen/holdgate/v1/approval_pb.js";
import type { DecisionResult as Answer } from "./gen/holdgate/v1/approval_service_pb.js";
import type { ApproveOptions } from "./options.js";
import { refusal } from "./status.js";
import { bodyText } from "./submit.js";

/** One decision for `decideMany`. */
export interface Ruling extends Omit<ApproveOptions, "signal"> {
  approvalId: string;
  decision: Decision;
}

/** The entry's status after a decision, or what `approve` or `reject` would have thrown. */
export type DecisionResult =
  | { approvalId: string; status: ApprovalStatus; error?: undefined }
  | { approvalId: string; status?: undefined; error: HoldgateError };

export function decideRequest(ruling: Ruling): Ruling & { patch: string } {
  const { approvalId, decision, reason, patch, expectedSha256 } = ruling;
  return { approvalId, decision, reason, patch: patch === undefined ? "" : bodyText(patch), expectedSha256 };
}

export function decisionResult({ approvalId, status, errorReason, errorMessage }: Answer): DecisionResult {
  if (!errorReason) return { approvalId, status };
  return { approvalId, error: Object.assign(refusal(errorReason, errorMessage), { approvalId }) };
}
