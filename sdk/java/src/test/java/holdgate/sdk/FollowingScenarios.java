package holdgate.sdk;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import holdgate.v1.Approval;
import holdgate.v1.ApprovalStatus;
import holdgate.v1.Event;
import holdgate.v1.ListRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class FollowingScenarios extends Rig {
  @Test
  void replyLost() {
    String lostBefore = get("replies-lost");
    post("lose-reply/echo_held");
    Approval entry = agent.submit("echo_held", BODY);
    assertNotEquals(lostBefore, get("replies-lost"));

    ListRequest filter = ListRequest.newBuilder().setKeyId(entry.getSubmittedBy().getId()).build();
    List<String> stored = operator.list(filter).map(Approval::getApprovalId).toList();
    assertEquals(List.of(entry.getApprovalId()), stored);
    passed("reply_lost");
  }

  @Test
  void restartMidWatchAndMidWait() throws Exception {
    try (Watch watch = agent.watch()) {
      String id = hold();
      final Future<Approval> waiting = inBackground(() -> agent.waitFor(id));
      Iterator<WatchedEvent> events = watch.iterator();
      Event previous = events.next().event();
      assertEquals("agent.action.pending_approval", previous.getType());

      post("restart");
      operator.approve(id);
      assertEquals(ApprovalStatus.APPROVAL_STATUS_EXECUTED, waiting.get().getStatus());
      passed("restart_mid_wait");

      for (String type : List.of("agent.action.approved", "agent.action.executed")) {
        Event event = events.next().event();
        assertEquals(type, event.getType());
        assertTrue(event.getSequence() > previous.getSequence());
        previous = event;
      }
      passed("restart_mid_watch");
    }
  }

  @Test
  void deadConnection() {
    String id = hold();
    try (Watch watch =
        agent.watch(WatchOptions.defaults().withIdleTimeout(Duration.ofSeconds(1)))) {
      post("freeze");
      operator.reject(id, "");
      Event event = watch.iterator().next().event();
      assertEquals(id, event.getApprovalId());
      assertEquals(ApprovalStatus.APPROVAL_STATUS_REJECTED, event.getStatus());
    }
    passed("dead_connection");
  }

  @Test
  void watchOfOneEntryEndsAndCanBeResumed() {
    String id = hold();
    operator.reject(id, "");
    WatchOptions options = WatchOptions.defaults().withApprovalId(id);
    List<WatchedEvent> events = drain(options);
    assertEquals(2, events.size());
    assertEquals(events.subList(1, 2), drain(options.withCursor(events.get(0).cursor())));
    assertEquals(List.of(), drain(options.withCursor(events.get(1).cursor())));
  }

  @Test
  void cursorStaysBehindAnEventThatWasNotTaken() {
    try (Watch watch = agent.watch()) {
      hold();
      assertTrue(watch.iterator().hasNext());
      try (Watch resumed = agent.watch(WatchOptions.defaults().withCursor(watch.cursor()))) {
        assertEquals(watch.iterator().next(), resumed.iterator().next());
      }
    }
  }

  @Test
  void closingEndsTheWatchForItsReader() throws Exception {
    Future<Boolean> reader;
    try (Watch watch = agent.watch()) {
      reader = inBackground(watch.iterator()::hasNext);
      operator.run("echo", BODY);
    }
    assertFalse(reader.get());
  }

  @Test
  void timeoutInterruptAndCloseEndTheWait() {
    String id = hold();
    var timedOut =
        assertThrows(
            HoldgateException.TimedOut.class, () -> agent.waitFor(id, Duration.ofMillis(300)));
    assertEquals(id, timedOut.approvalId().orElseThrow());

    Thread.currentThread().interrupt();
    assertThrows(HoldgateException.Interrupted.class, () -> agent.waitFor(id));
    assertTrue(Thread.interrupted());

    agent.close();
    var closed = assertThrows(HoldgateException.class, () -> agent.waitFor(id));
    assertEquals("The client is closed.", closed.getMessage());
  }

  private String hold() {
    return agent.submit("echo_held", BODY).getApprovalId();
  }

  private List<WatchedEvent> drain(WatchOptions options) {
    List<WatchedEvent> events = new ArrayList<>();
    try (Watch watch = agent.watch(options)) {
      watch.forEach(events::add);
    }
    return events;
  }
}
