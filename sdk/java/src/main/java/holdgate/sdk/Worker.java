package holdgate.sdk;

import holdgate.v1.ClaimRequest;
import holdgate.v1.WorkerServiceGrpc;
import io.grpc.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.function.Function;

/** Carries out the approved writes of a {@code worker} backend. Its client needs a worker key. */
public final class Worker implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(Worker.class.getName());
  private static final int MOST_TASKS_PER_CLAIM = 100;

  /** Short, since a stop waits for the claim in flight. */
  private static final Duration CLAIM_WAIT = Duration.ofSeconds(2);

  /** Short enough that an answer lost in a dead connection is fetched again within the lease. */
  private static final Duration CLAIM_TIMEOUT = Duration.ofSeconds(8);

  /** How long a stopping worker goes on asking for an answer that it may have lost. */
  private static final Duration STOP_GRACE = Duration.ofSeconds(5);

  private static final Route<Object> NO_HANDLER =
      new Route<>(
          Object.class,
          (body, task) -> {
            throw new RetryException("The worker has no handler for the action.", STOP_GRACE);
          });

  private final Connection connection;
  private final String backend;
  private final int concurrency;
  private final Map<String, Route<?>> routes;
  private final Semaphore freeSlots;
  private final ExecutorService threads = Executors.newCachedThreadPool(Worker::newThread);
  private final CompletableFuture<RuntimeException> ending = new CompletableFuture<>();
  private volatile boolean stopping;

  private Worker(
      Connection connection, String backend, int concurrency, Map<String, Route<?>> routes) {
    this.connection = connection;
    this.backend = backend;
    this.concurrency = concurrency;
    this.routes = routes;
    this.freeSlots = new Semaphore(concurrency);
  }

  /** Starts the settings of a worker. */
  public static WorkerBuilder builder(HoldgateClient client) {
    return new WorkerBuilder(client.connection());
  }

  static Worker start(
      Connection connection, String backend, int concurrency, Map<String, Route<?>> routes) {
    Worker worker = new Worker(connection, backend, concurrency, routes);
    worker.threads.execute(worker::work);
    return worker;
  }

  /**
   * Waits until the worker has stopped and has finished what it claimed.
   *
   * @throws HoldgateException if it stopped because a claim was refused, as with a revoked key
   */
  public void join() throws InterruptedException {
    RuntimeException refusal;
    try {
      refusal = ending.get();
    } catch (ExecutionException error) {
      throw new IllegalStateException(error);
    }
    if (refusal != null) {
      throw refusal;
    }
  }

  /** Asks the worker to claim no more, and returns at once. A handler may call this. */
  public void stop() {
    stopping = true;
  }

  /** Stops the worker and waits until it has finished what it claimed. */
  @Override
  public void close() {
    stop();
    ending.join();
  }

  private void work() {
    RuntimeException refusal = null;
    try {
      while (!stopping) {
        freeSlots.acquireUninterruptibly();
        freeSlots.release();
        if (!stopping) {
          claimAndStart(Math.min(freeSlots.availablePermits(), MOST_TASKS_PER_CLAIM));
        }
      }
    } catch (RuntimeException error) {
      LOG.log(System.Logger.Level.ERROR, "The worker stops: {0}", error.getMessage());
      refusal = error;
    } finally {
      stop();
      freeSlots.acquireUninterruptibly(concurrency);
      threads.shutdown();
      ending.complete(refusal);
    }
  }

  private void claimAndStart(int mostTasks) {
    long askedAt = System.nanoTime();
    Deadline nextPoll = Times.after(Retry.SHORTEST_POLL);
    List<holdgate.v1.Task> tasks = claim(mostTasks);
    if (tasks.isEmpty()) {
      Times.sleepUntil(nextPoll);
    }
    for (holdgate.v1.Task task : tasks) {
      Duration age = Duration.ofNanos(System.nanoTime() - askedAt);
      Lease lease = new Lease(connection, task, age, () -> stopping);
      freeSlots.acquireUninterruptibly();
      threads.execute(
          () -> {
            try {
              lease.carryOut(routes.getOrDefault(task.getAction(), NO_HANDLER), threads);
            } finally {
              freeSlots.release();
            }
          });
    }
  }

  /** A stop never cancels the call: tasks in an answer that nobody reads would be lost. */
  private List<holdgate.v1.Task> claim(int mostTasks) {
    ClaimRequest request =
        ClaimRequest.newBuilder()
            .setBackend(backend)
            .setMaxTasks(mostTasks)
            .setWait(Times.toProto(CLAIM_WAIT))
            .setClaimId(UUID.randomUUID().toString())
            .addAllActions(routes.keySet())
            .build();
    var stub = WorkerServiceGrpc.newBlockingStub(connection.channel());
    Function<Deadline, List<holdgate.v1.Task>> call =
        by -> stub.withDeadline(by).claim(request).getTasksList();
    Retry retry = new Retry(Times.FOR_EVER).survivingFaults();
    while (!stopping) {
      try {
        return connection.attempt(Times.after(CLAIM_TIMEOUT), call);
      } catch (HoldgateException error) {
        retry.pause(error);
      }
    }
    try {
      return new Retry(STOP_GRACE).survivingFaults().call(connection, CLAIM_TIMEOUT, call);
    } catch (HoldgateException error) {
      if (Retry.isSurvivable(error)) {
        return List.of();
      }
      throw error;
    }
  }

  private static Thread newThread(Runnable work) {
    Thread thread = new Thread(work, "holdgate-worker");
    thread.setDaemon(false);
    return thread;
  }
}
