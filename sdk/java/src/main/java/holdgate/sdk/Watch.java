package holdgate.sdk;

import holdgate.v1.ApprovalServiceGrpc;
import holdgate.v1.WatchEventsRequest;
import holdgate.v1.WatchEventsResponse;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.stub.BlockingClientCall;
import java.time.Duration;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Events in order, none twice and none skipped, through outages of any length. One thread reads it,
 * and any thread may close it, which ends the iteration.
 */
public final class Watch implements Iterable<WatchedEvent>, AutoCloseable {
  private final Connection connection;
  private final WatchOptions options;
  private volatile BlockingClientCall<?, WatchEventsResponse> call;
  private volatile boolean ended;
  private volatile String cursor;
  private WatchedEvent unread;

  private Watch(Connection connection, WatchOptions options) {
    this.connection = connection;
    this.options = options;
    this.cursor = options.request().getCursor();
  }

  static Watch open(Connection connection, WatchOptions options) {
    Watch watch = new Watch(connection, options);
    watch.receive();
    return watch;
  }

  /** Resumes a watch after everything that this one has yielded. Bookmarks move it too. */
  public String cursor() {
    return cursor;
  }

  /** Blocks for each event. Every iterator goes on from where the last one stopped. */
  @Override
  public Iterator<WatchedEvent> iterator() {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        while (unread == null && !ended) {
          receive();
        }
        return unread != null;
      }

      @Override
      public WatchedEvent next() {
        if (!hasNext()) {
          throw new NoSuchElementException("The watch has ended.");
        }
        WatchedEvent event = unread;
        unread = null;
        cursor = event.cursor();
        return event;
      }
    };
  }

  @Override
  public void close() {
    ended = true;
    hangUp();
  }

  /** Takes in one event or bookmark, across as many calls as it takes. */
  private void receive() {
    Retry retry = new Retry(Times.FOR_EVER);
    while (!ended) {
      try {
        accept(read());
        connection.noteAnswer();
        return;
      } catch (StatusException error) {
        hangUp();
        call = null;
        if (!ended) {
          retry.pause(
              connection.failure(error.getStatus().asRuntimeException(error.getTrailers())));
        }
      }
    }
  }

  private void accept(WatchEventsResponse message) throws StatusException {
    if (message == null) {
      if (options.request().getApprovalId().isEmpty()) {
        throw Status.UNAVAILABLE.withDescription("The server ended the stream.").asException();
      }
      ended = true;
    } else if (message.hasEvent()) {
      unread = new WatchedEvent(message.getEvent(), message.getCursor());
    } else {
      cursor = message.getCursor();
    }
  }

  private WatchEventsResponse read() throws StatusException {
    Duration patience = options.idleTimeout();
    if (call == null) {
      call = ApprovalServiceGrpc.newBlockingV2Stub(connection.channel()).watchEvents(resumption());
      if (ended) {
        hangUp();
      }
      if (patience.compareTo(Retry.ATTEMPT_TIMEOUT) < 0) {
        patience = Retry.ATTEMPT_TIMEOUT;
      }
    }
    try {
      return call.read(TimeUnit.NANOSECONDS.convert(patience), TimeUnit.NANOSECONDS);
    } catch (TimeoutException silence) {
      throw Status.DEADLINE_EXCEEDED.withDescription("The stream fell silent.").asException();
    } catch (InterruptedException interruption) {
      Thread.currentThread().interrupt();
      throw Status.CANCELLED.withCause(interruption).asException();
    }
  }

  private WatchEventsRequest resumption() {
    return options.request().toBuilder()
        .setCursor(cursor)
        .setFromStart(options.request().getFromStart() && cursor.isEmpty())
        .build();
  }

  private void hangUp() {
    BlockingClientCall<?, ?> current = call;
    if (current != null) {
      current.cancel("The watch left this stream.", null);
    }
  }
}
