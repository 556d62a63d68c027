package holdgate.sdk;

import java.util.Map;

/** One attempt at an approved write. */
public final class Task {
  private final holdgate.v1.Task claimed;
  private Thread handlerThread;
  private boolean leaseLost;

  Task(holdgate.v1.Task claimed) {
    this.claimed = claimed;
  }

  /** The same on every attempt, so it serves as an idempotency key. */
  public String approvalId() {
    return claimed.getApprovalId();
  }

  /** The action's name. */
  public String action() {
    return claimed.getAction();
  }

  /** The approved JSON text, byte for byte. */
  public String body() {
    return claimed.getBody();
  }

  /** Counts from 1. */
  public int attempt() {
    return claimed.getAttempt();
  }

  /** Higher on each later lease of the entry, so a store can refuse a stale writer. */
  public long fencingToken() {
    return claimed.getFencingToken();
  }

  /** The submitter's labels. */
  public Map<String, String> labels() {
    return claimed.getLabelsMap();
  }

  /** Whether the write is no longer this worker's. The handler's thread is interrupted too. */
  public synchronized boolean isLeaseLost() {
    return leaseLost;
  }

  /** Leaves out the body, which may hold personal data. */
  @Override
  public String toString() {
    return "Task[" + action() + " " + approvalId() + ", attempt " + attempt() + "]";
  }

  synchronized void loseLease() {
    leaseLost = true;
    if (handlerThread != null) {
      handlerThread.interrupt();
    }
  }

  synchronized void enterHandler() {
    handlerThread = Thread.currentThread();
    if (leaseLost) {
      handlerThread.interrupt();
    }
  }

  /** An interrupt that was left behind would cancel the report. */
  synchronized void leaveHandler() {
    handlerThread = null;
    Thread.interrupted();
  }
}
