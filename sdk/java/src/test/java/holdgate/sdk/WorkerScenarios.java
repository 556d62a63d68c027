package holdgate.sdk;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertThrowsExactly;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import holdgate.v1.ApprovalStatus;
import holdgate.v1.CompleteRequest;
import holdgate.v1.Outcome;
import holdgate.v1.WorkerServiceGrpc;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class WorkerScenarios extends Rig {
  private final HoldgateClient workerClient = throughProxy(setting("RIG_WORKER_KEY"));
  private final WorkerBuilder builder = Worker.builder(workerClient);

  record Job(String ending, long amount) {}

  @AfterEach
  void closeWorkerClient() {
    workerClient.close();
  }

  @Test
  void workerExecutedAlthoughOneClaimIsLost() {
    AtomicInteger calls = new AtomicInteger();
    final String lostBefore = get("replies-lost");
    post("lose-reply/only-in-the-claim");
    Worker worker =
        builder.handle("work", Job.class, (job, task) -> job.amount() + calls.incrementAndGet())
            .start();
    try (worker) {
      JsonNode result = agent.run("work", new Job("only-in-the-claim", 9007199254740992L));
      assertEquals(9007199254740993L, result.longValue());
    }
    assertNotEquals(lostBefore, get("replies-lost"));
    assertEquals(1, calls.get());
    passed("worker_executed");
  }

  @Test
  void eachEndingOfHandlerHasItsOutcome() {
    Worker worker = builder.handle("work", Job.class, WorkerScenarios::end).start();
    try (worker) {
      var refused = assertThrowsExactly(HoldgateException.Failed.class, () -> work("refuse"));
      assertTrue(refused.getMessage().contains("No such order"), refused.getMessage());
      assertThrowsExactly(
          HoldgateException.Failed.class, () -> agent.run("work", Map.of("amount", 10.9)));
      assertThrows(HoldgateException.OutcomeUnknown.class, () -> work("error"));
      assertEquals(2, work("retry").intValue());
      assertEquals(1, work("interrupted").intValue());
      assertTrue(work("huge").isNull());
      assertTrue(work("nan").isNull());
    }
  }

  @Test
  void handlerIsInterruptedWhenItsLeaseIsLost() throws Exception {
    CompletableFuture<Boolean> told = new CompletableFuture<>();
    Handler<Object> handler =
        (body, task) -> {
          CompleteRequest endingItElsewhere =
              CompleteRequest.newBuilder()
                  .setApprovalId(task.approvalId())
                  .setFencingToken(task.fencingToken())
                  .setOutcome(Outcome.OUTCOME_REFUSED)
                  .build();
          WorkerServiceGrpc.newBlockingStub(workerClient.channel()).complete(endingItElsewhere);
          assertThrows(InterruptedException.class, new CompletableFuture<>()::get);
          return told.complete(task.isLeaseLost());
        };
    Worker worker = builder.handle("work", Object.class, handler).start();
    try (worker) {
      assertThrowsExactly(HoldgateException.Failed.class, () -> work("never"));
      assertTrue(told.get());
    }
  }

  /** One lease has to run out for both halves, so they share the wait. */
  @Test
  void workerKilledWhileStoppingWorkerKeepsItsLease() throws Exception {
    List<String> held = new ArrayList<>();
    for (int count = 0; count < 2; count++) {
      held.add(operator.approve(agent.submit("work_held", BODY).getApprovalId()).getApprovalId());
    }
    CompletableFuture<String> started = new CompletableFuture<>();
    CompletableFuture<Void> gate = new CompletableFuture<>();
    Handler<Object> slow =
        (body, task) -> {
          started.complete(task.approvalId());
          gate.get();
          return task.isLeaseLost();
        };
    try (Worker survivor = builder.concurrency(1).handle("work_held", Object.class, slow).start()) {
      held.remove(started.get());
      survivor.stop();
      try {
        killWorkerMidWrite();
      } finally {
        gate.complete(null);
      }
    }
    assertEquals(ApprovalStatus.APPROVAL_STATUS_EXECUTED, agent.get(started.get()).getStatus());
    assertFalse(agent.result(started.get(), Boolean.class));
    assertEquals(0, agent.cancel(held.get(0), "").getExecution().getAttempts());
  }

  @Test
  void workerWithWrongKeyStopsWithTheRefusal() {
    try (HoldgateClient stranger = throughProxy("vf_wk_wrong")) {
      Worker worker = Worker.builder(stranger).handle("work", Job.class, (job, task) -> 1).start();
      assertThrows(HoldgateException.Unauthenticated.class, worker::join);
    }
  }

  private void killWorkerMidWrite() throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String classPath = System.getProperty("java.class.path");
    Process doomed = new ProcessBuilder(java, "-cp", classPath, Doomed.class.getName()).start();
    Future<HoldgateException> failure =
        inBackground(
            () ->
                assertThrows(
                    HoldgateException.OutcomeUnknown.class, () -> agent.run("work_killed", BODY)));
    try {
      assertEquals("mid-write", doomed.inputReader().readLine());
    } finally {
      doomed.destroyForcibly();
    }
    assertEquals(1, failure.get().approval().orElseThrow().getExecution().getAttempts());
    passed("worker_killed");
  }

  private JsonNode work(String ending) {
    return agent.run("work", new Job(ending, 1));
  }

  private static Object end(Job job, Task task) {
    if (job.ending().equals("retry") && task.attempt() == 1) {
      throw new RetryException("Busy", Duration.ZERO);
    }
    if (job.ending().equals("interrupted")) {
      Thread.currentThread().interrupt();
    }
    return switch (job.ending()) {
      case "refuse" -> throw new RefuseException("No such order");
      case "error" -> throw new AssertionError("a bug in the handler");
      case "huge" -> "x".repeat(5 << 20);
      case "nan" -> Double.NaN;
      default -> task.attempt();
    };
  }

  /** The process that is killed. */
  static final class Doomed {
    public static void main(String[] arguments) {
      Handler<Object> hang =
          (body, task) -> {
            System.out.println("mid-write");
            return new CompletableFuture<>().get();
          };
      Worker.builder(throughProxy(setting("RIG_WORKER_KEY")))
          .handle("work_killed", Object.class, hang)
          .start();
    }
  }
}
