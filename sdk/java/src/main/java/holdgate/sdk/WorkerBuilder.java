package holdgate.sdk;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** The settings of a {@link Worker}. */
public final class WorkerBuilder {
  private final Connection connection;
  private final Map<String, Route<?>> routes = new HashMap<>();
  private String backend = "";
  private int concurrency = 4;

  WorkerBuilder(Connection connection) {
    this.connection = connection;
  }

  /** Sets the backend to claim from. Needed only if the key is bound to several. */
  public WorkerBuilder backend(String name) {
    this.backend = Objects.requireNonNull(name, "name");
    return this;
  }

  /** Sets how many handlers may run at once: 4 by default. */
  public WorkerBuilder concurrency(int limit) {
    this.concurrency = limit;
    return this;
  }

  /** Sets an action's handler. A body that does not fit the type is refused without calling it. */
  public <B> WorkerBuilder handle(String action, Class<B> bodyType, Handler<B> handler) {
    Objects.requireNonNull(bodyType, "bodyType");
    routes.put(action, new Route<>(bodyType, Objects.requireNonNull(handler, "handler")));
    return this;
  }

  /** Starts the worker on threads of its own, which keep the JVM alive until it stops. */
  public Worker start() {
    if (routes.isEmpty() || concurrency < 1) {
      throw new IllegalArgumentException(
          "A worker needs a handler and a concurrency of 1 or more.");
    }
    return Worker.start(connection, backend, concurrency, Map.copyOf(routes));
  }
}
