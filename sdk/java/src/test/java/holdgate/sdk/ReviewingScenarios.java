package holdgate.sdk;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import holdgate.v1.Approval;
import holdgate.v1.ApprovalStatus;
import holdgate.v1.AuditServiceGrpc;
import holdgate.v1.ErrorReason;
import holdgate.v1.FieldChange;
import holdgate.v1.Finding;
import holdgate.v1.GetAuditKeyRequest;
import holdgate.v1.ListPolicyVersionsRequest;
import holdgate.v1.ListRequest;
import holdgate.v1.PolicyServiceGrpc;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReviewingScenarios extends Rig {
  @Test
  void edited() {
    List<FieldChange> told = new ArrayList<>();
    Submission write =
        Submission.of("echo_held", BODY)
            .onEdited(entry -> told.addAll(entry.getChangesList()))
            .withIdempotencyKey("edited");
    Approval held = agent.submit(write);
    String id = held.getApprovalId();
    Ruling stale = Ruling.reject(id).withExpectedSha256("0".repeat(64));
    var error = assertThrows(HoldgateException.Conflict.class, () -> operator.decide(stale));
    assertEquals(ErrorReason.ERROR_REASON_BODY_CHANGED, error.reason());

    String seen = held.getRequestBodySummary().getSha256();
    operator.decide(Ruling.approve(id).withPatch(Map.of("order", 8)).withExpectedSha256(seen));
    assertEquals(Map.of("order", 8), agent.run(write, Map.class));
    assertEquals("{\"order\":8}", get("body/" + id));
    assertEquals(List.of("8"), told.stream().map(FieldChange::getNewValue).toList());
    passed("edited");
  }

  @Test
  void decideMany() {
    List<String> ids =
        Stream.generate(() -> agent.submit("echo_held", BODY).getApprovalId()).limit(3).toList();
    List<RulingResult> results =
        operator.decideMany(
            List.of(
                Ruling.approve(ids.get(0)),
                Ruling.approve(ids.get(1)).withPatch("{\"other\": 1}"),
                Ruling.reject(ids.get(2))));
    assertEquals(ids, results.stream().map(RulingResult::approvalId).toList());
    assertEquals(ApprovalStatus.APPROVAL_STATUS_APPROVED, results.get(0).status());
    HoldgateException error = results.get(1).error().orElseThrow();
    assertInstanceOf(HoldgateException.InvalidArgument.class, error);
    assertEquals(ErrorReason.ERROR_REASON_INVALID_PATCH, error.reason());
    assertEquals(ApprovalStatus.APPROVAL_STATUS_REJECTED, results.get(2).status());
    passed("decide_many");
  }

  @Test
  void resubmitAndReconcile() {
    Approval brief = agent.submit(Submission.of("echo_held", BODY).withTtl(Duration.ofSeconds(1)));
    String expired = agent.waitFor(brief.getApprovalId()).getApprovalId();
    assertEquals(expired, agent.resubmit(expired).getResubmissionOf());

    String unknown = agent.submit("answer_500", BODY).getApprovalId();
    agent.waitFor(unknown);
    String key = brief.getSubmittedBy().getId();
    ListRequest open = ListRequest.newBuilder().setKeyId(key).setUnreconciled(true).build();
    assertEquals(List.of(unknown), operator.list(open).map(Approval::getApprovalId).toList());
    Approval settled = operator.reconcile(unknown, Finding.FINDING_RAN, "In the ledger");
    assertEquals(Finding.FINDING_RAN, settled.getReconciliation().getFinding());
    assertEquals(0, operator.list(open).count());
    passed("resubmit_and_reconcile");
  }

  @Test
  void cursorGap() {
    WatchOptions options = WatchOptions.defaults().withCursor(get("lost-cursor"));
    assertThrows(HoldgateException.CursorOutOfRange.class, () -> agent.watch(options));
    passed("cursor_gap");
  }

  @Test
  void policyVersionsAndTheAuditTrailAreInTheGeneratedStubs() {
    var policies = PolicyServiceGrpc.newBlockingStub(operator.channel());
    var versions = policies.listPolicyVersions(ListPolicyVersionsRequest.getDefaultInstance());
    assertTrue(versions.toString().contains("echo_denied"));
    var audit = AuditServiceGrpc.newBlockingStub(operator.channel());
    assertTrue(audit.getAuditKey(GetAuditKeyRequest.getDefaultInstance()).getSerializedSize() > 0);
  }
}
