package holdgate.sdk;

import holdgate.v1.ErrorReason;
import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.ClientInterceptors;
import io.grpc.Deadline;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import io.grpc.stub.MetadataUtils;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** The authenticated channel that all of a client's calls share. */
final class Connection {
  private final Target target;
  private final ManagedChannel transport;
  private final Channel channel;
  private volatile boolean answered;

  Connection(Target target, String apiKey, Path ca) {
    Metadata credential = credential(apiKey.strip());
    this.target = target;
    this.transport =
        Grpc.newChannelBuilder(
                "dns:///" + escape(target.host()) + ":" + target.port(), security(target, ca))
            .keepAliveTime(30, TimeUnit.SECONDS)
            .keepAliveTimeout(10, TimeUnit.SECONDS)
            .maxInboundMetadataSize(64 << 10)
            .build();
    this.channel =
        ClientInterceptors.intercept(
            transport, MetadataUtils.newAttachHeadersInterceptor(credential));
  }

  Channel channel() {
    return channel;
  }

  /** Whether a server ever answered, which tells a restart from a wrong target. */
  boolean hasAnswered() {
    return answered;
  }

  void noteAnswer() {
    answered = true;
  }

  <T> T attempt(Deadline deadline, Function<Deadline, T> call) {
    try {
      T answer = call.apply(deadline);
      noteAnswer();
      return answer;
    } catch (StatusRuntimeException error) {
      throw failure(error);
    }
  }

  /** Translates a failed attempt, and makes the channel ready for the next. */
  HoldgateException failure(StatusRuntimeException error) {
    if (transport.isShutdown()) {
      return new HoldgateException("The client is closed.", error);
    }
    if (error.getStatus().getCode() == Status.Code.DEADLINE_EXCEEDED) {
      // A dead connection can look open. Later calls dial again, and calls in flight go on.
      transport.enterIdle();
    } else {
      // gRPC's own backoff grows to two minutes, and would hide that the server is back.
      transport.resetConnectBackoff();
    }
    if (Statuses.reason(error) != ErrorReason.ERROR_REASON_UNSPECIFIED) {
      noteAnswer();
    }
    return Statuses.translate(error);
  }

  void close() {
    transport.shutdownNow();
  }

  @Override
  public String toString() {
    return target.toString();
  }

  private static String escape(String host) {
    return host.replace("[", "%5B").replace("]", "%5D");
  }

  private static Metadata credential(String apiKey) {
    if (apiKey.isEmpty()) {
      throw new IllegalArgumentException("No API key: pass one or set HOLDGATE_API_KEY.");
    }
    if (!apiKey.matches("\\p{Graph}+")) {
      throw new IllegalArgumentException(
          "The API key holds a character that no key has. Copy it again.");
    }
    Metadata headers = new Metadata();
    headers.put(Metadata.Key.of("x-api-key", Metadata.ASCII_STRING_MARSHALLER), apiKey);
    return headers;
  }

  private static ChannelCredentials security(Target target, Path ca) {
    if (!target.secure()) {
      return InsecureChannelCredentials.create();
    }
    if (ca == null) {
      return TlsChannelCredentials.create();
    }
    try {
      byte[] pem = Files.readAllBytes(ca);
      CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(pem));
      return TlsChannelCredentials.newBuilder().trustManager(new ByteArrayInputStream(pem)).build();
    } catch (IOException | CertificateException error) {
      throw new IllegalArgumentException("Cannot read a PEM certificate from " + ca, error);
    }
  }
}
