package holdgate.sdk;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertThrowsExactly;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import holdgate.v1.Approval;
import holdgate.v1.ApprovalStatus;
import holdgate.v1.ErrorReason;
import holdgate.v1.GetPolicyRequest;
import holdgate.v1.ListRequest;
import holdgate.v1.PolicyServiceGrpc;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class OutcomeScenarios extends Rig {
  @Test
  void executed() throws Exception {
    Running run = start("echo_held");
    assertEquals("0", get("calls/" + run.id()));
    operator.approve(run.id());
    assertEquals("{\"order\":7}", run.result().get().toString());
    assertEquals("1", get("calls/" + run.id()));
    passed("executed");
  }

  @Test
  void held() {
    List<ApprovalStatus> told = new ArrayList<>();
    Consumer<Approval> approve =
        entry -> {
          told.add(entry.getStatus());
          operator.approve(entry.getApprovalId());
        };
    Consumer<String> run =
        action -> agent.run(Submission.of(action, BODY).onHeld(approve), JsonNode.class);
    run.accept("echo");
    run.accept("echo_held");
    assertThrows(HoldgateException.Rejected.class, () -> run.accept("echo_denied"));
    assertThrows(HoldgateException.Conflict.class, () -> run.accept("call_held"));
    assertEquals(List.of(ApprovalStatus.APPROVAL_STATUS_PENDING_APPROVAL), told);
    passed("held");
  }

  @Test
  void rejected() {
    Running run = start("echo_held");
    operator.reject(run.id(), "Over budget");
    var error = assertInstanceOf(HoldgateException.Rejected.class, failureOf(run));
    assertTrue(error.getMessage().contains("Over budget"), error.getMessage());
    assertEquals(run.id(), error.approvalId().orElseThrow());
    assertEquals("0", get("calls/" + run.id()));

    var late = assertThrows(HoldgateException.Conflict.class, () -> operator.approve(run.id()));
    assertEquals(ErrorReason.ERROR_REASON_NOT_PENDING, late.reason());
    passed("rejected");
  }

  @Test
  void expired() {
    Submission write = Submission.of("echo_held", BODY).withTtl(Duration.ofSeconds(1));
    assertThrows(HoldgateException.Expired.class, () -> agent.run(write, JsonNode.class));
    passed("expired");
  }

  @Test
  void denied() {
    assertThrows(HoldgateException.Rejected.class, () -> agent.run("echo_denied", BODY));
    passed("denied");
  }

  @Test
  void cancelled() {
    Running run = start("echo_held");
    agent.cancel(run.id(), "Not needed");
    assertInstanceOf(HoldgateException.Cancelled.class, failureOf(run));
    passed("cancelled");
  }

  @Test
  void failed() {
    assertThrowsExactly(HoldgateException.Failed.class, () -> agent.run("answer_400", BODY));
    var error =
        assertThrows(HoldgateException.OutcomeUnknown.class, () -> agent.run("answer_500", BODY));
    assertTrue(error.getMessage().contains("may have run; do not simply retry"));
    passed("failed");
  }

  @Test
  void exactBody() {
    String text = "{ \"z\":9007199254740993,\n\t\"a\": 1.50, \"name\": \"é😀\" }";
    String id = agent.submit("echo", text).getApprovalId();
    assertEquals(9007199254740993L, agent.result(id, JsonNode.class).get("z").longValue());
    assertEquals(text, get("body/" + id));

    BigInteger huge = BigInteger.TWO.pow(100).add(BigInteger.ONE);
    assertEquals(huge, agent.run("echo", Map.of("n", huge)).get("n").bigIntegerValue());
    passed("exact_body");
  }

  @Test
  void paging() {
    Submission write = Submission.of("paged", BODY);
    List<String> newestFirst = new ArrayList<>();
    for (int count = 0; count < 5; count++) {
      newestFirst.add(0, agent.submit(write).getApprovalId());
    }
    ListRequest filter = ListRequest.newBuilder().setAction("paged").setPageSize(2).build();
    assertEquals(newestFirst, operator.list(filter).map(Approval::getApprovalId).toList());
    passed("paging");
  }

  @Test
  void resultOfAnotherTypeSaysThatTheWriteRan() {
    Submission write = Submission.of("echo", BODY);
    var error =
        assertThrows(HoldgateException.UnreadableResult.class, () -> agent.run(write, Long.class));
    assertEquals(
        ApprovalStatus.APPROVAL_STATUS_EXECUTED, error.approval().orElseThrow().getStatus());
  }

  @Test
  void runCancelsAnEntryThatOnlyItsCallerCouldCarryOut() {
    var error = assertThrows(HoldgateException.Conflict.class, () -> agent.run("call_held", BODY));
    Approval entry = agent.get(error.approvalId().orElseThrow());
    assertEquals(ApprovalStatus.APPROVAL_STATUS_CANCELLED, entry.getStatus());
  }

  @Test
  void dryRunStoresNothing() {
    Approval entry = agent.dryRun(Submission.of("echo_held", BODY));
    assertEquals(ApprovalStatus.APPROVAL_STATUS_PENDING_APPROVAL, entry.getStatus());
    assertEquals("", entry.getApprovalId());
  }

  @Test
  void generatedStubsShareTheKey() {
    var policies = PolicyServiceGrpc.newBlockingStub(operator.channel());
    var policy = policies.getPolicy(GetPolicyRequest.getDefaultInstance()).getPolicy();
    assertTrue(policy.getDocument().contains("echo_denied"));
    try (HoldgateClient stranger = throughProxy("vf_ak_wrong")) {
      assertThrows(HoldgateException.Unauthenticated.class, stranger::watch);
    }
  }

  private static Throwable failureOf(Running run) {
    return assertThrows(ExecutionException.class, run.result()::get).getCause();
  }
}
