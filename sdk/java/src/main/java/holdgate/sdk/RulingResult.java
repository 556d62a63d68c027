package holdgate.sdk;

import holdgate.v1.ApprovalStatus;
import holdgate.v1.DecisionResult;
import java.util.Optional;

/**
 * What became of one {@link Ruling} among many.
 *
 * @param approvalId as it was given
 * @param status the entry's after the decision, or unspecified if that was refused
 * @param error what deciding it alone would have thrown
 */
public record RulingResult(
    String approvalId, ApprovalStatus status, Optional<HoldgateException> error) {
  static RulingResult of(DecisionResult result) {
    String id = result.getApprovalId();
    if (result.getErrorReasonValue() == 0) {
      return new RulingResult(id, result.getStatus(), Optional.empty());
    }
    HoldgateException error = Statuses.refusal(result.getErrorReason(), result.getErrorMessage());
    return new RulingResult(id, result.getStatus(), Optional.of(error.withApprovalId(id)));
  }
}
