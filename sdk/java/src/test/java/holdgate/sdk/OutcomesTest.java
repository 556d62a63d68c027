package holdgate.sdk;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import holdgate.v1.Approval;
import holdgate.v1.ApprovalStatus;
import holdgate.v1.FailureReason;
import org.junit.jupiter.api.Test;

class OutcomesTest {
  @Test
  void anExpiryNamesItsResubmission() {
    var entry = Approval.newBuilder().setStatus(ApprovalStatus.APPROVAL_STATUS_EXPIRED);
    entry.setResubmittedAs("next");
    var error =
        assertThrows(
            HoldgateException.Expired.class, () -> Outcomes.resultOf(entry.build(), Object.class));
    assertTrue(error.getMessage().contains("resubmitted as next"), error.getMessage());
  }

  @Test
  void failureNamesItsResubmission() {
    var entry = Approval.newBuilder().setStatus(ApprovalStatus.APPROVAL_STATUS_FAILED);
    entry.setResubmittedAs("next");
    var error =
        assertThrows(
            HoldgateException.Failed.class, () -> Outcomes.resultOf(entry.build(), Object.class));
    assertTrue(error.getMessage().contains("resubmitted as next"), error.getMessage());
  }

  @Test
  void refusalAfterAnUnclearAttemptIsAnUnknownOutcome() {
    var entry = Approval.newBuilder().setStatus(ApprovalStatus.APPROVAL_STATUS_FAILED);
    entry
        .getFailureBuilder()
        .setReason(FailureReason.FAILURE_REASON_BACKEND_REFUSED)
        .setMayHaveRun(true);
    var error =
        assertThrows(
            HoldgateException.OutcomeUnknown.class,
            () -> Outcomes.resultOf(entry.build(), Object.class));
    assertFalse(error.getMessage().contains("did not run"), error.getMessage());
  }
}
