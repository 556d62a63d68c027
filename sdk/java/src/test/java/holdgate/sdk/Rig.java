package holdgate.sdk;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;

/** New clients for each scenario, and the control API of sdk/scenarios/rig.py. */
@Timeout(value = 240, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class Rig {
  static final Map<String, Integer> BODY = Map.of("order", 7);
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  /** A new agent, which sees no other scenario's entries. */
  final HoldgateClient agent = throughProxy(post("agent-key"));

  /** Out of the faults' reach. */
  final HoldgateClient operator =
      HoldgateClient.create(setting("RIG_DIRECT_TARGET"), setting("HOLDGATE_SECRET_KEY"));

  /** A run in progress. */
  record Running(String id, Future<JsonNode> result) {}

  @AfterEach
  void closeClients() {
    agent.close();
    operator.close();
  }

  Running start(String action) {
    try (Watch watch = agent.watch()) {
      Future<JsonNode> result = inBackground(() -> agent.run(action, BODY));
      return new Running(watch.iterator().next().event().getApprovalId(), result);
    }
  }

  static <T> Future<T> inBackground(Callable<T> work) {
    FutureTask<T> future = new FutureTask<>(work);
    new Thread(future).start();
    return future;
  }

  static HoldgateClient throughProxy(String key) {
    return HoldgateClient.builder().apiKey(key).build();
  }

  static String setting(String name) {
    String value = System.getenv(name);
    assertNotNull(value, name + " is not set: use `scripts/sdk/java test`");
    return value;
  }

  static void passed(String scenario) {
    post("passed/" + scenario);
  }

  static String post(String path) {
    return control("POST", path);
  }

  static String get(String path) {
    return control("GET", path);
  }

  private static String control(String method, String path) {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(setting("RIG_URL") + "/" + path))
            .method(method, HttpRequest.BodyPublishers.noBody())
            .build();
    var response = HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofString()).join();
    assertEquals(200, response.statusCode(), response.body());
    return response.body();
  }
}
