package holdgate.sdk;

import holdgate.v1.WatchEventsRequest;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/** What to watch. It is immutable: each method returns a changed copy. */
public final class WatchOptions {
  private final WatchEventsRequest request;
  private final Duration idleTimeout;

  private WatchOptions(WatchEventsRequest.Builder request, Duration idleTimeout) {
    this.request = request.build();
    this.idleTimeout = Objects.requireNonNull(idleTimeout, "idleTimeout");
  }

  /** Every event that the key may see, from now on. */
  public static WatchOptions defaults() {
    return new WatchOptions(WatchEventsRequest.newBuilder(), Duration.ofSeconds(40));
  }

  /** Follows one entry from its first event, and ends after its final one. */
  public WatchOptions withApprovalId(String approvalId) {
    return new WatchOptions(request.toBuilder().setApprovalId(approvalId), idleTimeout);
  }

  /** Only these event types or globs, with or without {@code agent.action.}. */
  public WatchOptions withTypes(String... types) {
    return new WatchOptions(
        request.toBuilder().clearTypes().addAllTypes(List.of(types)), idleTimeout);
  }

  /** Resumes after this cursor. */
  public WatchOptions withCursor(String cursor) {
    return new WatchOptions(request.toBuilder().setCursor(cursor), idleTimeout);
  }

  /** Without a cursor, starts at the oldest kept event. */
  public WatchOptions fromStart() {
    return new WatchOptions(request.toBuilder().setFromStart(true), idleTimeout);
  }

  /**
   * Sets the silence after which the connection counts as dead: 40 s by default. The server sends a
   * bookmark at least every 15 s.
   */
  public WatchOptions withIdleTimeout(Duration idleTimeout) {
    return new WatchOptions(request.toBuilder(), idleTimeout);
  }

  WatchEventsRequest request() {
    return request;
  }

  Duration idleTimeout() {
    return idleTimeout;
  }
}
