package holdgate.sdk;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertThrowsExactly;
import static org.junit.jupiter.api.Assertions.assertTrue;

import holdgate.v1.ApprovalStatus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The scenarios that run against the rig's stand-in. */
class PlayedScenarios extends Rig {
  private static final String LEFT_OPEN = ". The write may still run, so do not submit it anew.";
  private static final Map<String, Class<? extends HoldgateException>> KINDS =
      Map.of(
          "rejected", HoldgateException.Rejected.class,
          "expired", HoldgateException.Expired.class,
          "cancelled", HoldgateException.Cancelled.class,
          "failed", HoldgateException.Failed.class,
          "outcome_unknown", HoldgateException.OutcomeUnknown.class);

  private final List<HoldgateClient> clients = new ArrayList<>();

  @AfterEach
  void closePlayedClients() {
    clients.forEach(HoldgateClient::close);
  }

  @Test
  void endings() {
    HoldgateClient client = play("endings");
    for (String line : get("endings").split("\n")) {
      String[] expected = line.split(": ", 2);
      var error = assertThrowsExactly(KINDS.get(expected[0]), () -> client.run("refund", BODY));
      assertEquals(expected[1], error.getMessage());
    }
    passed("endings");
  }

  @Test
  void leftOpen() {
    for (String name : List.of("wrong_target", "wait_fails")) {
      var error = assertThrows(HoldgateException.class, () -> play(name).run("refund", BODY));
      assertTrue(error.getMessage().endsWith(LEFT_OPEN), error.getMessage());
    }
    Submission hasty = Submission.of("echo_held", BODY).withTimeout(Duration.ofMillis(200));
    var late = assertThrows(HoldgateException.TimedOut.class, () -> agent.run(hasty, Long.class));
    assertEquals("Timed out" + LEFT_OPEN, late.getMessage());
    passed("left_open");
  }

  @Test
  void neverAnswered() {
    HoldgateClient astray = play("wrong_target");
    for (int count = 0; count < 2; count++) {
      assertThrows(HoldgateException.Unavailable.class, () -> astray.run("refund", BODY));
    }
    assertEquals(
        ApprovalStatus.APPROVAL_STATUS_EXECUTED, play("late_entry").waitFor("a").getStatus());
    assertEquals("here", play("late_bookmark").watch().cursor());
    HoldgateClient client = play("outage_after_watch");
    client.watch().close();
    assertEquals(7, client.run("refund", BODY).intValue());
    passed("never_answered");
  }

  @Test
  void rateLimited() {
    assertEquals(7, play("rate_limit").run("refund", BODY).intValue());
    assertThrows(
        HoldgateException.RateLimited.class, () -> play("rate_limit").submit("refund", BODY));
    passed("rate_limited");
  }

  @Test
  void reportPatience() throws Exception {
    assertFalse(workOnce("outage_after_claim", () -> 7).isLeaseLost());
    passed("report_patience");
  }

  @Test
  void leaseLost() throws Exception {
    for (String name : List.of("lease_lost", "key_revoked")) {
      assertTrue(workOnce(name, new CompletableFuture<>()::get).isLeaseLost());
    }
    passed("lease_lost");
  }

  private HoldgateClient play(String name) {
    var builder = HoldgateClient.builder().target(post("play/" + name));
    HoldgateClient client = builder.retryBudget(Duration.ZERO).build();
    clients.add(client);
    return client;
  }

  /** Runs one task on a worker that is stopping. */
  private Task workOnce(String name, Callable<Object> write) throws Exception {
    CompletableFuture<Worker> worker = new CompletableFuture<>();
    CompletableFuture<Task> handled = new CompletableFuture<>();
    Handler<Object> refund =
        (body, task) -> {
          worker.join().stop();
          handled.complete(task);
          return write.call();
        };
    var builder = Worker.builder(play(name)).concurrency(1);
    worker.complete(builder.handle("refund", Object.class, refund).start());
    worker.get().join();
    return handled.get();
  }
}
