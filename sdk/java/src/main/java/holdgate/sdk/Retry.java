package holdgate.sdk;

import holdgate.v1.ErrorReason;
import io.grpc.Deadline;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/** The retries of one call. */
final class Retry {
  /** The time allowed for an attempt, on top of any wait that it asks the server for. */
  static final Duration ATTEMPT_TIMEOUT = Duration.ofSeconds(15);

  /** Keeps a server that ends a long poll at once, as when it drains, from being flooded. */
  static final Duration SHORTEST_POLL = Duration.ofMillis(250);

  private static final System.Logger LOG = System.getLogger(Retry.class.getName());
  private static final long FIRST_DELAY_MILLIS = 100;
  private static final long LONGEST_DELAY_MILLIS = 2000;

  private final Duration budget;
  private Deadline timeout = Times.after(Times.FOR_EVER);
  private BooleanSupplier outlastsOutages = () -> false;
  private boolean survivesFaults;
  private Deadline budgetEnd;
  private long delayMillis = FIRST_DELAY_MILLIS;

  /** Gives up {@code budget} after the first failure. */
  Retry(Duration budget) {
    this.budget = budget;
  }

  /** Adds the caller's own timeout. */
  Retry until(Deadline timeout) {
    this.timeout = timeout;
    return this;
  }

  /** Leaves outages and rate limits out of the budget, once the server has ever answered. */
  Retry outlastingOutages(Connection connection) {
    this.outlastsOutages = connection::hasAnswered;
    return this;
  }

  /** Retries a fault in the server too, which a worker should outlast as it does an outage. */
  Retry survivingFaults() {
    this.survivesFaults = true;
    return this;
  }

  <T> T call(Connection connection, Duration attemptTimeout, Function<Deadline, T> call) {
    HoldgateException lastError = null;
    while (!timeout.isExpired()) {
      try {
        return connection.attempt(timeout.minimum(Times.after(attemptTimeout)), call);
      } catch (HoldgateException error) {
        lastError = error;
        pause(error);
      }
    }
    throw new HoldgateException.TimedOut(lastError);
  }

  /** Waits until the next attempt is due, or throws the error if there is to be none. */
  void pause(HoldgateException error) {
    if (!(survivesFaults ? isSurvivable(error) : isTransient(error))) {
      throw error;
    }
    long jittered = ThreadLocalRandom.current().nextLong(delayMillis / 2, delayMillis);
    Deadline due = Times.after(error.retryAfter().orElse(Duration.ZERO).plusMillis(jittered));
    if (!(passesByItself(error) && outlastsOutages.getAsBoolean())) {
      budgetEnd = budgetEnd == null ? Times.after(budget) : budgetEnd;
      if (budgetEnd.isBefore(due)) {
        throw error;
      }
    }
    if (delayMillis == FIRST_DELAY_MILLIS && due.isBefore(timeout)) {
      LOG.log(System.Logger.Level.WARNING, "Retrying a call to Holdgate: {0}", error.getMessage());
    }
    delayMillis = Math.min(delayMillis * 2, LONGEST_DELAY_MILLIS);
    Times.sleepUntil(due.minimum(timeout));
  }

  static boolean isSurvivable(HoldgateException error) {
    return isTransient(error) || error.reason() == ErrorReason.ERROR_REASON_INTERNAL;
  }

  static boolean isTransient(HoldgateException error) {
    return passesByItself(error)
        || (error instanceof HoldgateException.RateLimited && error.retryAfter().isPresent());
  }

  private static boolean passesByItself(HoldgateException error) {
    return error instanceof HoldgateException.Unavailable
        || error.reason() == ErrorReason.ERROR_REASON_RATE_LIMITED;
  }
}
