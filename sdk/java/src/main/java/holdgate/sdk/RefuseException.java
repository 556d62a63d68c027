package holdgate.sdk;

/** Thrown by a handler whose write did not run and should not be tried again. */
public final class RefuseException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The submitter sees {@code detail}. */
  public RefuseException(String detail) {
    super(detail);
  }
}
