package holdgate.sdk;

import com.fasterxml.jackson.core.JsonProcessingException;
import holdgate.v1.ActorType;
import holdgate.v1.Approval;
import holdgate.v1.ApprovalStatus;
import holdgate.v1.Decision;
import holdgate.v1.DecisionRecord;
import holdgate.v1.FailureReason;

/** Turns a final entry into a result or an exception. */
final class Outcomes {
  private static final String ASK = "Do not retry it unless the user asks you to.";
  private static final String CHECK =
      "It may have run; do not simply retry. Check whether it took effect.";
  private static final String FOLLOW = "Follow that entry, and do not submit it again.";

  private Outcomes() {}

  static <T> T resultOf(Approval approval, Class<T> type) {
    if (approval.getStatus() != ApprovalStatus.APPROVAL_STATUS_EXECUTED) {
      throw explain(approval).withApproval(approval);
    }
    try {
      return Json.read(approval.getExecutionResult(), type);
    } catch (JsonProcessingException error) {
      String message =
          account(approval, "ran, but its result cannot be read", "", "Do not submit it again.");
      throw new HoldgateException.UnreadableResult(message, error).withApproval(approval);
    }
  }

  /** The wording is meant for a model too, which would otherwise just try again. */
  private static HoldgateException explain(Approval approval) {
    String next = approval.getResubmittedAs();
    return switch (approval.getStatus()) {
      case APPROVAL_STATUS_REJECTED -> explainRejection(approval);
      case APPROVAL_STATUS_EXPIRED ->
          new HoldgateException.Expired(
              next.isEmpty()
                  ? account(approval, "expired before anyone approved it, and did not run", "", ASK)
                  : account(approval, "expired, and was resubmitted as " + next, "", FOLLOW));
      case APPROVAL_STATUS_CANCELLED -> {
        var cancellation = approval.getCancellation();
        String advice = cancellation.getMayHaveRun() ? CHECK : ASK;
        yield new HoldgateException.Cancelled(
            account(approval, "was cancelled", cancellation.getReason(), advice));
      }
      default ->
          next.isEmpty()
              ? explainFailure(approval)
              : new HoldgateException.Failed(
                  account(approval, "failed, and was resubmitted as " + next, "", FOLLOW));
    };
  }

  private static HoldgateException explainRejection(Approval approval) {
    DecisionRecord rejection =
        approval.getDecisionsList().stream()
            .filter(decision -> decision.getDecision() == Decision.DECISION_REJECT)
            .findFirst()
            .orElse(DecisionRecord.getDefaultInstance());
    String who =
        rejection.getActor().getType() == ActorType.ACTOR_TYPE_POLICY ? "policy" : "a reviewer";
    String what = "was rejected by " + who + " and did not run. Do not retry it";
    String advice = "Do not retry by other means either; tell the user.";
    return new HoldgateException.Rejected(account(approval, what, rejection.getReason(), advice));
  }

  /** A status or a reason from a later server gives no grounds to say that nothing ran. */
  private static HoldgateException explainFailure(Approval approval) {
    String detail = approval.getFailure().getDetail();
    FailureReason reason =
        approval.getFailure().getMayHaveRun()
            ? FailureReason.FAILURE_REASON_OUTCOME_UNKNOWN
            : approval.getFailure().getReason();
    return switch (reason) {
      case FAILURE_REASON_BACKEND_REFUSED ->
          new HoldgateException.Failed(
              account(
                  approval,
                  "failed: its backend refused it",
                  detail,
                  "Do not retry it unchanged."));
      case FAILURE_REASON_BACKEND_UNREACHABLE ->
          new HoldgateException.Failed(
              account(
                  approval, "failed: it never reached its backend, and did not run", detail, ASK));
      default ->
          new HoldgateException.OutcomeUnknown(
              account(approval, "has an unknown outcome", detail, CHECK));
    };
  }

  private static String account(Approval approval, String what, String reason, String advice) {
    String because = reason.isEmpty() ? "" : " Reason: \"" + reason + "\".";
    return "The action %s %s.%s %s".formatted(approval.getAction(), what, because, advice);
  }
}
