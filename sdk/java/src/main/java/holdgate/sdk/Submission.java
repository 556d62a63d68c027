package holdgate.sdk;

import holdgate.v1.Approval;
import holdgate.v1.ApprovalStatus;
import holdgate.v1.SubmitRequest;
import java.time.Duration;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;

/** A write before it is handed in. It is immutable: each method returns a changed copy. */
public final class Submission {
  private static final System.Logger LOG = System.getLogger(Submission.class.getName());

  private final SubmitRequest request;
  private final Duration timeout;
  private final Consumer<Approval> onHeld;
  private final Consumer<Approval> onEdited;

  private Submission(
      SubmitRequest.Builder request,
      Duration timeout,
      Consumer<Approval> onHeld,
      Consumer<Approval> onEdited) {
    this.request = request.build();
    this.timeout = Objects.requireNonNull(timeout, "timeout");
    this.onHeld = Objects.requireNonNull(onHeld, "listener");
    this.onEdited = Objects.requireNonNull(onEdited, "listener");
  }

  /**
   * Makes a write.
   *
   * @param body a map, a record or anything else that Jackson writes as an object; or a string of
   *     JSON text, which the backend gets byte for byte
   * @throws IllegalArgumentException if JSON cannot hold the body, as with NaN or an infinity
   */
  public static Submission of(String action, Object body) {
    Objects.requireNonNull(body, "body");
    var request = SubmitRequest.newBuilder().setAction(action).setBody(Json.textOf(body));
    return new Submission(request, Times.FOR_EVER, entry -> {}, entry -> {});
  }

  /** Makes repeated calls share one entry. Otherwise each call makes a key of its own. */
  public Submission withIdempotencyKey(String key) {
    return with(request.toBuilder().setIdempotencyKey(key));
  }

  /** Tells the reviewer why the write is needed. */
  public Submission withJustification(String text) {
    return with(request.toBuilder().setJustification(text));
  }

  /** Shortens the time that the policy allows for a decision. */
  public Submission withTtl(Duration ttl) {
    return with(request.toBuilder().setTtl(Times.toProto(ttl)));
  }

  /** Adds a label, which reviewers and the policy see. */
  public Submission withLabel(String name, String value) {
    return with(request.toBuilder().putLabels(name, value));
  }

  /** Limits how long {@code submit} or {@code run} may take. It does not end the entry. */
  public Submission withTimeout(Duration timeout) {
    return new Submission(request.toBuilder(), timeout, onHeld, onEdited);
  }

  /**
   * If the write has to wait for a decision, {@code run} first gives this the entry. What it throws
   * ends the run, and leaves the entry open.
   */
  public Submission onHeld(Consumer<Approval> listener) {
    return new Submission(request.toBuilder(), timeout, listener, onEdited);
  }

  /** If a reviewer changed the body, {@code run} gives this the final entry before it ends. */
  public Submission onEdited(Consumer<Approval> listener) {
    return new Submission(request.toBuilder(), timeout, onHeld, listener);
  }

  void tellOfHold(Approval approval) {
    if (approval.getStatus() == ApprovalStatus.APPROVAL_STATUS_PENDING_APPROVAL) {
      onHeld.accept(approval);
    }
  }

  void tellOfEdit(Approval approval) {
    try {
      if (approval.getChangesCount() > 0) {
        onEdited.accept(approval);
      }
    } catch (RuntimeException error) {
      // Throwing would hide the outcome of a write, and invite a second one.
      LOG.log(System.Logger.Level.WARNING, "The listener for edits failed.", error);
    }
  }

  private Submission with(SubmitRequest.Builder changed) {
    return new Submission(changed, timeout, onHeld, onEdited);
  }

  Duration timeout() {
    return timeout;
  }

  SubmitRequest.Builder newRequest() {
    boolean keyed = !request.getIdempotencyKey().isEmpty();
    return keyed
        ? request.toBuilder()
        : request.toBuilder().setIdempotencyKey(UUID.randomUUID().toString());
  }

  /** Leaves out the body, which may hold personal data. */
  @Override
  public String toString() {
    return "Submission[" + request.getAction() + "]";
  }
}
