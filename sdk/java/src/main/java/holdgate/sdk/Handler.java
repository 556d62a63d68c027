package holdgate.sdk;

/**
 * Carries out one action's approved writes. It may be called from several threads at once.
 *
 * @param <B> the type that the body is read as
 */
@FunctionalInterface
public interface Handler<B> {
  /**
   * Runs the write and returns its result, which may be null.
   *
   * @throws RefuseException if the write did not run and should not be tried again
   * @throws RetryException if the write did not run and should be offered again
   * @throws Exception of any other kind if the write may have run
   */
  Object handle(B body, Task task) throws Exception;
}
