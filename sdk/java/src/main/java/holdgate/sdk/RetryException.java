package holdgate.sdk;

import java.time.Duration;
import java.util.Objects;

/** Thrown by a handler whose write did not run and should be offered again. */
public final class RetryException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final Duration after;

  /** The write is offered again no sooner than {@code after}. */
  public RetryException(String detail, Duration after) {
    super(detail);
    this.after = Objects.requireNonNull(after, "after");
  }

  Duration after() {
    return after.isNegative() ? Duration.ZERO : after;
  }
}
