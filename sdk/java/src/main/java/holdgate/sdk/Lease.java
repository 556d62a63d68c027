package holdgate.sdk;

import holdgate.v1.CompleteRequest;
import holdgate.v1.HeartbeatRequest;
import holdgate.v1.HeartbeatResponse;
import holdgate.v1.WorkerServiceGrpc;
import holdgate.v1.WorkerServiceGrpc.WorkerServiceBlockingStub;
import io.grpc.Deadline;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;

/** Sees one claimed task through: its handler, its heartbeats and its report. */
final class Lease {
  private static final System.Logger LOG = System.getLogger(Lease.class.getName());
  private static final Duration USUAL_LEASE = Duration.ofSeconds(15);
  private static final Duration HEARTBEAT_RETRY = Duration.ofMillis(500);

  /** How long a worker that is stopping waits for a report to get through. */
  private static final int PATIENCE_IN_LEASES = 4;

  /** Short enough that a report sent into a dead connection is repeated within the lease. */
  private static final Duration REPORT_TIMEOUT = Duration.ofSeconds(5);

  private final Connection connection;
  private final WorkerServiceBlockingStub stub;
  private final Task task;
  private final BooleanSupplier stopping;
  private final Duration patience;
  private Duration interval;
  private Deadline due;

  /** The lease may have begun as long ago as {@code age}, when the claim was first sent. */
  Lease(Connection connection, holdgate.v1.Task claimed, Duration age, BooleanSupplier stopping) {
    this.connection = connection;
    this.stub = WorkerServiceGrpc.newBlockingStub(connection.channel());
    this.task = new Task(claimed);
    this.stopping = stopping;
    this.patience = lengthOf(claimed.getLease()).multipliedBy(PATIENCE_IN_LEASES);
    this.interval = lengthOf(claimed.getLease()).dividedBy(3);
    this.due = Times.after(interval.minus(age));
  }

  void carryOut(Route<?> route, ExecutorService threads) {
    Future<?> heartbeats = threads.submit(this::keepAlive);
    try {
      complete(
          route.run(task).setApprovalId(task.approvalId()).setFencingToken(task.fencingToken()));
    } catch (HoldgateException error) {
      LOG.log(Level.ERROR, "Holdgate did not take the report of " + task, error);
    } finally {
      heartbeats.cancel(true);
    }
  }

  private void complete(CompleteRequest.Builder report) {
    try {
      send(report.build());
    } catch (HoldgateException.InvalidArgument error) {
      if (report.getResult().isEmpty()) {
        throw error;
      }
      // That the write ran matters more than a result which the server will not take.
      complete(report.clearResult());
    }
  }

  /** The server keeps leases through an outage, so even a late report counts. */
  private void send(CompleteRequest report) {
    Deadline limit = Times.after(patience);
    Retry retry = new Retry(Times.FOR_EVER).survivingFaults();
    while (true) {
      try {
        connection.attempt(
            Times.after(REPORT_TIMEOUT), by -> stub.withDeadline(by).complete(report));
        return;
      } catch (HoldgateException error) {
        if (stopping.getAsBoolean() && limit.isExpired()) {
          throw error;
        }
        retry.pause(error);
      }
    }
  }

  private void keepAlive() {
    HeartbeatRequest request =
        HeartbeatRequest.newBuilder()
            .setApprovalId(task.approvalId())
            .setFencingToken(task.fencingToken())
            .build();
    while (!Thread.currentThread().isInterrupted()) {
      try {
        Times.sleepUntil(due);
        due = Times.after(interval);
        HeartbeatResponse answer =
            connection.attempt(due, by -> stub.withDeadline(by).heartbeat(request));
        interval = lengthOf(answer.getLease()).dividedBy(3);
      } catch (HoldgateException.Conflict
          | HoldgateException.NotFound
          | HoldgateException.PermissionDenied
          | HoldgateException.Unauthenticated lost) {
        // A key that was revoked cannot keep its lease either.
        task.loseLease();
        return;
      } catch (HoldgateException error) {
        due = Times.after(error.retryAfter().orElse(HEARTBEAT_RETRY));
      }
    }
  }

  private static Duration lengthOf(com.google.protobuf.Duration lease) {
    Duration length = Times.fromProto(lease);
    return length.isZero() ? USUAL_LEASE : length;
  }
}
