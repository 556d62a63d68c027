package holdgate.sdk;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertThrowsExactly;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.protobuf.Any;
import com.google.rpc.ErrorInfo;
import com.google.rpc.RetryInfo;
import holdgate.v1.ApprovalServiceGrpc;
import holdgate.v1.ErrorReason;
import holdgate.v1.SubmitRequest;
import holdgate.v1.SubmitResponse;
import holdgate.v1.WatchEventsRequest;
import holdgate.v1.WatchEventsResponse;
import io.grpc.Server;
import io.grpc.Status.Code;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Refusals that the real server cannot be made to give on demand. */
@Timeout(120)
class RetryTest {
  private static final Duration RETRY_DELAY = Duration.ofMillis(400);

  private final List<String> keys = new CopyOnWriteArrayList<>();
  private Server server;
  private HoldgateClient client;

  @AfterEach
  void stop() {
    client.close();
    server.shutdownNow();
  }

  @Test
  void submitKeepsItsKeyAndWaitsAsLongAsItIsTold() throws IOException {
    refuseWith(Code.RESOURCE_EXHAUSTED, "ERROR_REASON_TOO_MANY_PENDING");
    var error = assertThrows(HoldgateException.RateLimited.class, () -> client.run("a", "{}"));
    assertEquals(ErrorReason.ERROR_REASON_TOO_MANY_PENDING, error.reason());
    assertTrue(keys.size() == 2 || keys.size() == 3, "attempts in one second: " + keys.size());
    assertEquals(List.of(error.idempotencyKey().orElseThrow()), keys.stream().distinct().toList());
  }

  @Test
  void faultInTheServerIsNotRetried() throws IOException {
    refuseWith(Code.INTERNAL, "ERROR_REASON_INTERNAL");
    assertThrowsExactly(HoldgateException.class, () -> client.submit("a", "{}"));
    assertEquals(1, keys.size());
  }

  @Test
  void reasonFromLaterServerFallsBackOnTheCode() throws IOException {
    refuseWith(Code.FAILED_PRECONDITION, "ERROR_REASON_FROZEN");
    var error = assertThrows(HoldgateException.Conflict.class, () -> client.submit("a", "{}"));
    assertEquals(ErrorReason.ERROR_REASON_UNSPECIFIED, error.reason());
  }

  @Test
  void gapIsNeverHidden() throws IOException {
    refuseWith(Code.OUT_OF_RANGE, "ERROR_REASON_CURSOR_OUT_OF_RANGE");
    try (Watch watch = client.watch()) {
      assertNotEquals("", watch.cursor());
      assertThrows(HoldgateException.CursorOutOfRange.class, watch.iterator()::hasNext);
    }
  }

  @Test
  void serverWithoutTlsIsReportedAtOnce() throws IOException {
    refuseWith(Code.INTERNAL, "ERROR_REASON_INTERNAL");
    try (var secure = HoldgateClient.create("https://127.0.0.1:" + server.getPort(), "key")) {
      var error = assertThrowsExactly(HoldgateException.class, secure::watch);
      assertTrue(error.getMessage().startsWith("TLS"), error.getMessage());
    }
  }

  private void refuseWith(Code code, String reason) throws IOException {
    var delay = RetryInfo.newBuilder().setRetryDelay(Times.toProto(RETRY_DELAY));
    var info = ErrorInfo.newBuilder().setDomain("holdgate").setReason(reason);
    var refusal =
        com.google.rpc.Status.newBuilder()
            .setCode(code.value())
            .addDetails(Any.pack(info.build()))
            .addDetails(Any.pack(delay.build()))
            .build();
    var service =
        new ApprovalServiceGrpc.ApprovalServiceImplBase() {
          @Override
          public void submit(SubmitRequest request, StreamObserver<SubmitResponse> answer) {
            keys.add(request.getIdempotencyKey());
            answer.onError(StatusProto.toStatusException(refusal));
          }

          @Override
          public void watchEvents(
              WatchEventsRequest request, StreamObserver<WatchEventsResponse> answer) {
            if (request.getCursor().isEmpty()) {
              answer.onNext(WatchEventsResponse.newBuilder().setCursor("pruned").build());
              answer.onCompleted();
            } else {
              answer.onError(StatusProto.toStatusException(refusal));
            }
          }
        };
    var address = new InetSocketAddress("127.0.0.1", 0);
    server = NettyServerBuilder.forAddress(address).addService(service).build().start();
    client =
        HoldgateClient.builder()
            .target("127.0.0.1:" + server.getPort())
            .apiKey("vf_ak_test")
            .retryBudget(Duration.ofSeconds(1))
            .build();
  }
}
