package holdgate.sdk;

import holdgate.v1.SubmitRequest;
import java.time.Duration;
import java.util.Objects;
import java.util.UUID;

/** A write before it is handed in. It is immutable: each method returns a changed copy. */
public final class Submission {
  private final SubmitRequest request;
  private final Duration timeout;

  private Submission(SubmitRequest.Builder request, Duration timeout) {
    this.request = request.build();
    this.timeout = Objects.requireNonNull(timeout, "timeout");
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
    String json =
        body instanceof CharSequence text ? Json.requireUnicode(text.toString()) : Json.write(body);
    return new Submission(
        SubmitRequest.newBuilder().setAction(action).setBody(json), Times.FOR_EVER);
  }

  /** Makes repeated calls share one entry. Otherwise each call makes a key of its own. */
  public Submission withIdempotencyKey(String key) {
    return new Submission(request.toBuilder().setIdempotencyKey(key), timeout);
  }

  /** Tells the reviewer why the write is needed. */
  public Submission withJustification(String text) {
    return new Submission(request.toBuilder().setJustification(text), timeout);
  }

  /** Shortens the time that the policy allows for a decision. */
  public Submission withTtl(Duration ttl) {
    return new Submission(request.toBuilder().setTtl(Times.toProto(ttl)), timeout);
  }

  /** Adds a label, which reviewers and the policy see. */
  public Submission withLabel(String name, String value) {
    return new Submission(request.toBuilder().putLabels(name, value), timeout);
  }

  /** Limits how long {@code submit} or {@code run} may take. It does not end the entry. */
  public Submission withTimeout(Duration timeout) {
    return new Submission(request.toBuilder(), timeout);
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
