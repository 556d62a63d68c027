package holdgate.sdk;

import com.fasterxml.jackson.core.JsonProcessingException;
import holdgate.v1.CompleteRequest;
import holdgate.v1.Outcome;
import java.lang.System.Logger.Level;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** Runs an action's handler, and turns its ending into a report. */
record Route<B>(Class<B> bodyType, Handler<B> handler) {
  private static final System.Logger LOG = System.getLogger(Route.class.getName());
  private static final int RESULT_BYTES = 1 << 20;
  private static final int DETAIL_CHARACTERS = 4 << 10;

  CompleteRequest.Builder run(Task task) {
    Object result;
    task.enterHandler();
    try {
      result = handler.handle(parse(task), task);
    } catch (RefuseException refusal) {
      return report(Outcome.OUTCOME_REFUSED, refusal.getMessage());
    } catch (RetryException retry) {
      return report(Outcome.OUTCOME_RETRY, retry.getMessage())
          .setRetryAfter(Times.toProto(retry.after()));
    } catch (Throwable error) {
      LOG.log(Level.WARNING, "The handler failed, so the write may have run: " + task, error);
      return report(Outcome.OUTCOME_UNKNOWN, error.toString());
    } finally {
      task.leaveHandler();
    }
    return report(Outcome.OUTCOME_EXECUTED, "").setResult(serialize(result, task));
  }

  private B parse(Task task) {
    try {
      return Json.read(task.body(), bodyType);
    } catch (JsonProcessingException error) {
      throw new RefuseException("The body does not fit the handler: " + error.getMessage());
    }
  }

  /** The write ran, whatever becomes of its result. */
  private static String serialize(Object result, Task task) {
    try {
      String json = Json.write(result);
      if (json.getBytes(StandardCharsets.UTF_8).length <= RESULT_BYTES) {
        return json;
      }
      LOG.log(Level.WARNING, "Dropping a result over 1 MiB: " + task);
    } catch (RuntimeException | Error error) {
      LOG.log(Level.WARNING, "Dropping a result that is not JSON: " + task, error);
    }
    return "";
  }

  private static CompleteRequest.Builder report(Outcome outcome, String detail) {
    String text = Objects.toString(detail, "");
    return CompleteRequest.newBuilder()
        .setOutcome(outcome)
        .setDetail(text.substring(0, Math.min(text.length(), DETAIL_CHARACTERS)));
  }
}
