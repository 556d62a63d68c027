package holdgate.sdk;

import holdgate.v1.Approval;
import holdgate.v1.ErrorReason;
import java.time.Duration;
import java.util.Optional;

/** Why a call failed, or why a write gave no result. The nested classes say which. */
public class HoldgateException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final String LEFT_OPEN = "The write may still run, so do not submit it anew.";

  private Approval approval;
  private String approvalId;
  private String idempotencyKey;
  private boolean leftOpen;

  HoldgateException(String message, Throwable cause) {
    super(message, cause);
  }

  @Override
  public String getMessage() {
    String message = super.getMessage();
    return leftOpen ? message.replaceFirst("\\.$", "") + ". " + LEFT_OPEN : message;
  }

  /** The server's finer reason, or unspecified if it gave none that this version knows. */
  public ErrorReason reason() {
    return Statuses.reason(this);
  }

  /** How long the server asked the caller to wait before trying again. */
  public Optional<Duration> retryAfter() {
    return Statuses.retryAfter(this);
  }

  /** The entry, if this is about how it ended. */
  public Optional<Approval> approval() {
    return Optional.ofNullable(approval);
  }

  /** The entry that was being waited for. Follow it rather than submitting again. */
  public Optional<String> approvalId() {
    return Optional.ofNullable(approvalId);
  }

  /** The key of a failed submission. Submitting again with it cannot make a second entry. */
  public Optional<String> idempotencyKey() {
    return Optional.ofNullable(idempotencyKey);
  }

  HoldgateException withApproval(Approval approval) {
    this.approval = approval;
    return withApprovalId(approval.getApprovalId());
  }

  HoldgateException withApprovalId(String approvalId) {
    this.approvalId = approvalId;
    return this;
  }

  HoldgateException withIdempotencyKey(String idempotencyKey) {
    this.idempotencyKey = idempotencyKey;
    return this;
  }

  /** A model that read only of a failed call would make the write a second time. */
  HoldgateException leftOpen() {
    leftOpen = true;
    return this;
  }

  /** An operator or a deny rule refused the write. */
  public static final class Rejected extends HoldgateException {
    private static final long serialVersionUID = 1L;

    Rejected(String message) {
      super(message, null);
    }
  }

  /** Nobody decided in time. */
  public static final class Expired extends HoldgateException {
    private static final long serialVersionUID = 1L;

    Expired(String message) {
      super(message, null);
    }
  }

  /** The write was withdrawn before it started. */
  public static final class Cancelled extends HoldgateException {
    private static final long serialVersionUID = 1L;

    Cancelled(String message) {
      super(message, null);
    }
  }

  /** The write was approved but did not succeed. */
  public static class Failed extends HoldgateException {
    private static final long serialVersionUID = 1L;

    Failed(String message) {
      super(message, null);
    }
  }

  /** The write may have run, so do not simply retry. */
  public static final class OutcomeUnknown extends Failed {
    private static final long serialVersionUID = 1L;

    OutcomeUnknown(String message) {
      super(message);
    }
  }

  /** The write ran, but its result does not fit the type that was asked for. */
  public static final class UnreadableResult extends HoldgateException {
    private static final long serialVersionUID = 1L;

    UnreadableResult(String message, Throwable cause) {
      super(message, cause);
    }
  }

  /** The caller's own timeout ran out. The entry stays as it is. */
  public static final class TimedOut extends HoldgateException {
    private static final long serialVersionUID = 1L;

    TimedOut(Throwable cause) {
      super("Timed out.", cause);
      leftOpen();
    }
  }

  /** The thread was interrupted, and stays so, or its gRPC context was cancelled. */
  public static final class Interrupted extends HoldgateException {
    private static final long serialVersionUID = 1L;

    Interrupted(Throwable cause) {
      super("Interrupted while waiting for Holdgate. The entry stays as it is.", cause);
    }
  }

  /** A field or the body is malformed or past a limit. */
  public static final class InvalidArgument extends HoldgateException {
    private static final long serialVersionUID = 1L;

    InvalidArgument(String message, Throwable cause) {
      super(message, cause);
    }
  }

  /** The key is missing, wrong, expired or revoked. */
  public static final class Unauthenticated extends HoldgateException {
    private static final long serialVersionUID = 1L;

    Unauthenticated(String message, Throwable cause) {
      super(message, cause);
    }
  }

  /** The key may not do this. */
  public static final class PermissionDenied extends HoldgateException {
    private static final long serialVersionUID = 1L;

    PermissionDenied(String message, Throwable cause) {
      super(message, cause);
    }
  }

  /** It does not exist, or belongs to another key. */
  public static final class NotFound extends HoldgateException {
    private static final long serialVersionUID = 1L;

    NotFound(String message, Throwable cause) {
      super(message, cause);
    }
  }

  /** The present state rules the call out, as when an entry is no longer pending. */
  public static final class Conflict extends HoldgateException {
    private static final long serialVersionUID = 1L;

    Conflict(String message, Throwable cause) {
      super(message, cause);
    }
  }

  /** A watch cannot resume from its cursor without a gap. */
  public static final class CursorOutOfRange extends HoldgateException {
    private static final long serialVersionUID = 1L;

    CursorOutOfRange(String message, Throwable cause) {
      super(message, cause);
    }
  }

  /** Too many requests, or too many pending entries. */
  public static final class RateLimited extends HoldgateException {
    private static final long serialVersionUID = 1L;

    RateLimited(String message, Throwable cause) {
      super(message, cause);
    }
  }

  /** No answer came. A write may have been stored all the same. */
  public static final class Unavailable extends HoldgateException {
    private static final long serialVersionUID = 1L;

    Unavailable(String message, Throwable cause) {
      super(message, cause);
    }
  }
}
