package holdgate.sdk;

import com.fasterxml.jackson.core.JsonProcessingException;
import holdgate.v1.Approval;
import holdgate.v1.ApprovalStatus;
import holdgate.v1.Decision;
import holdgate.v1.DecisionRecord;
import holdgate.v1.FailureReason;

/** Turns a final entry into a result or an exception. */
final class Outcomes {
  private Outcomes() {}

  static <T> T resultOf(Approval approval, Class<T> type) {
    String write = "The write " + approval.getAction();
    if (approval.getStatus() != ApprovalStatus.APPROVAL_STATUS_EXECUTED) {
      throw explain(write, approval).withApproval(approval);
    }
    try {
      return Json.read(approval.getExecutionResult(), type);
    } catch (JsonProcessingException error) {
      String message = write + " ran, but its result cannot be read. Do not submit it again.";
      throw new HoldgateException.UnreadableResult(message, error).withApproval(approval);
    }
  }

  /** The wording is meant for a model too, which would otherwise just try again. */
  private static HoldgateException explain(String write, Approval approval) {
    return switch (approval.getStatus()) {
      case APPROVAL_STATUS_REJECTED ->
          new HoldgateException.Rejected(
              "%s was rejected%s and did not run. Do not retry it or work around the rejection."
                  .formatted(write, aside(rejectionReason(approval))));
      case APPROVAL_STATUS_EXPIRED ->
          new HoldgateException.Expired(
              approval.getResubmittedAs().isEmpty()
                  ? write + " expired before anyone decided, and did not run."
                  : "%s expired, and was resubmitted as %s. Follow that entry; do not submit again."
                      .formatted(write, approval.getResubmittedAs()));
      case APPROVAL_STATUS_CANCELLED ->
          new HoldgateException.Cancelled(
              "%s was cancelled%s."
                  .formatted(write, aside(approval.getCancellation().getReason())));
      default -> explainFailure(write, approval);
    };
  }

  /** A status or a reason from a later server gives no grounds to say that nothing ran. */
  private static HoldgateException explainFailure(String write, Approval approval) {
    if (!approval.getResubmittedAs().isEmpty()) {
      return new HoldgateException.Failed(
          "%s failed, and was resubmitted as %s. Follow that entry; do not submit again."
              .formatted(write, approval.getResubmittedAs()));
    }
    String detail = aside(approval.getFailure().getDetail());
    FailureReason reason =
        approval.getFailure().getMayHaveRun()
            ? FailureReason.FAILURE_REASON_OUTCOME_UNKNOWN
            : approval.getFailure().getReason();
    return switch (reason) {
      case FAILURE_REASON_BACKEND_REFUSED, FAILURE_REASON_BACKEND_UNREACHABLE ->
          new HoldgateException.Failed(write + " failed" + detail + " and did not run.");
      default ->
          new HoldgateException.OutcomeUnknown(
              "%s has an unknown outcome%s. It may have run; do not simply retry."
                  .formatted(write, detail));
    };
  }

  private static String rejectionReason(Approval approval) {
    return approval.getDecisionsList().stream()
        .filter(decision -> decision.getDecision() == Decision.DECISION_REJECT)
        .map(DecisionRecord::getReason)
        .findFirst()
        .orElse("");
  }

  private static String aside(String text) {
    return text.isEmpty() ? "" : " (" + text + ")";
  }
}
