package holdgate.sdk;

import io.grpc.Deadline;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.TimeUnit;

/** Converts between the JDK's, protobuf's and gRPC's kinds of time. */
final class Times {
  static final Duration FOR_EVER = ChronoUnit.CENTURIES.getDuration();

  private Times() {}

  static Deadline after(Duration duration) {
    return Deadline.after(TimeUnit.NANOSECONDS.convert(duration), TimeUnit.NANOSECONDS);
  }

  static Duration until(Deadline deadline) {
    return Duration.ofNanos(deadline.timeRemaining(TimeUnit.NANOSECONDS));
  }

  static void sleepUntil(Deadline deadline) {
    try {
      TimeUnit.NANOSECONDS.sleep(deadline.timeRemaining(TimeUnit.NANOSECONDS));
    } catch (InterruptedException interruption) {
      Thread.currentThread().interrupt();
      throw new HoldgateException.Interrupted(interruption);
    }
  }

  static Duration fromProto(com.google.protobuf.Duration duration) {
    return Duration.ofSeconds(duration.getSeconds(), duration.getNanos());
  }

  static com.google.protobuf.Duration toProto(Duration duration) {
    return com.google.protobuf.Duration.newBuilder()
        .setSeconds(duration.getSeconds())
        .setNanos(duration.getNano())
        .build();
  }
}
