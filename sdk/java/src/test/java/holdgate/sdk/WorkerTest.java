package holdgate.sdk;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.google.protobuf.Any;
import com.google.rpc.ErrorInfo;
import holdgate.v1.ClaimRequest;
import holdgate.v1.ClaimResponse;
import holdgate.v1.CompleteRequest;
import holdgate.v1.CompleteResponse;
import holdgate.v1.Outcome;
import holdgate.v1.WorkerServiceGrpc;
import io.grpc.Server;
import io.grpc.Status.Code;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A worker against a server that falters. */
@Timeout(30)
class WorkerTest {
  private final CompletableFuture<Outcome> recorded = new CompletableFuture<>();
  private final CountDownLatch handled = new CountDownLatch(1);
  private Server server;
  private HoldgateClient client;
  private Worker worker;

  @AfterEach
  void stop() {
    client.close();
    worker.close();
    server.shutdownNow();
  }

  @Test
  void reportOutlastsAnOutage() throws Exception {
    start(Code.UNAVAILABLE, 3);
    assertEquals(Outcome.OUTCOME_EXECUTED, recorded.get());
  }

  @Test
  void claimAndReportOutlastFaultsInTheServer() throws Exception {
    start(Code.INTERNAL, 3);
    assertEquals(Outcome.OUTCOME_EXECUTED, recorded.get());
  }

  @Test
  void stoppingWorkerGivesUpOnItsReport() throws Exception {
    start(Code.UNAVAILABLE, Integer.MAX_VALUE);
    handled.await();
    worker.stop();
    worker.join();
    assertFalse(recorded.isDone());
  }

  /** The first claim fails too. The lease is so short that a failed report is late at once. */
  private void start(Code code, int failedReports) throws IOException {
    var info = ErrorInfo.newBuilder().setDomain("holdgate").setReason("ERROR_REASON_" + code);
    var fault = com.google.rpc.Status.newBuilder().setCode(code.value());
    fault.addDetails(Any.pack(info.build()));
    var service =
        new WorkerServiceGrpc.WorkerServiceImplBase() {
          private final AtomicInteger claims = new AtomicInteger();
          private final AtomicInteger reports = new AtomicInteger();

          @Override
          public void claim(ClaimRequest request, StreamObserver<ClaimResponse> answer) {
            int count = claims.incrementAndGet();
            if (count == 1) {
              answer.onError(StatusProto.toStatusException(fault.build()));
              return;
            }
            var response = ClaimResponse.newBuilder();
            if (count == 2) {
              var lease = Times.toProto(Duration.ofMillis(10));
              response.addTasksBuilder().setAction("act").setLease(lease);
            }
            answer.onNext(response.build());
            answer.onCompleted();
          }

          @Override
          public void complete(CompleteRequest report, StreamObserver<CompleteResponse> answer) {
            if (reports.incrementAndGet() <= failedReports) {
              answer.onError(StatusProto.toStatusException(fault.build()));
              return;
            }
            answer.onNext(CompleteResponse.getDefaultInstance());
            answer.onCompleted();
            recorded.complete(report.getOutcome());
          }
        };
    var address = new InetSocketAddress("127.0.0.1", 0);
    server = NettyServerBuilder.forAddress(address).addService(service).build().start();
    client = HoldgateClient.create("127.0.0.1:" + server.getPort(), "vf_wk_test");
    Handler<Object> handler =
        (body, task) -> {
          handled.countDown();
          return 7;
        };
    worker = Worker.builder(client).handle("act", Object.class, handler).start();
  }
}
