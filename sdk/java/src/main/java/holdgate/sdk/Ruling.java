package holdgate.sdk;

import holdgate.v1.DecideRequest;
import holdgate.v1.Decision;
import java.util.Objects;

/** One decision. It is immutable: each method returns a changed copy. */
public final class Ruling {
  private final DecideRequest request;

  private Ruling(DecideRequest.Builder request) {
    this.request = request.build();
  }

  /** Approves this entry. */
  public static Ruling approve(String approvalId) {
    return of(approvalId, Decision.DECISION_APPROVE);
  }

  /** Rejects this entry. */
  public static Ruling reject(String approvalId) {
    return of(approvalId, Decision.DECISION_REJECT);
  }

  /** Tells the submitter why. */
  public Ruling withReason(String reason) {
    return new Ruling(request.toBuilder().setReason(reason));
  }

  /**
   * Approves with changes.
   *
   * @param patch a JSON Merge Patch, or a JSON Patch of {@code replace} operations; like a body, a
   *     value or a string of JSON text
   */
  public Ruling withPatch(Object patch) {
    String json = Json.textOf(Objects.requireNonNull(patch, "patch"));
    return new Ruling(request.toBuilder().setPatch(json));
  }

  /** Holds only if the digest in the entry's body summary is still this one. */
  public Ruling withExpectedSha256(String digest) {
    return new Ruling(request.toBuilder().setExpectedSha256(digest));
  }

  DecideRequest request() {
    return request;
  }

  /** Leaves out the patch, which may hold personal data. */
  @Override
  public String toString() {
    return "Ruling[" + request.getDecision() + " " + request.getApprovalId() + "]";
  }

  private static Ruling of(String approvalId, Decision decision) {
    return new Ruling(DecideRequest.newBuilder().setApprovalId(approvalId).setDecision(decision));
  }
}
