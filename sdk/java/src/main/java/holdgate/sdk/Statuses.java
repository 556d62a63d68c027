package holdgate.sdk;

import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.rpc.ErrorInfo;
import com.google.rpc.RetryInfo;
import holdgate.v1.ErrorReason;
import io.grpc.Context;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.Optional;

/** Turns gRPC statuses into typed exceptions. */
final class Statuses {
  private Statuses() {}

  static HoldgateException translate(StatusRuntimeException error) {
    Status status = error.getStatus();
    String message = status.getDescription() == null ? error.getMessage() : status.getDescription();
    return switch (status.getCode()) {
      case INVALID_ARGUMENT -> new HoldgateException.InvalidArgument(message, error);
      case UNAUTHENTICATED -> new HoldgateException.Unauthenticated(message, error);
      case PERMISSION_DENIED -> new HoldgateException.PermissionDenied(message, error);
      case NOT_FOUND -> new HoldgateException.NotFound(message, error);
      case ALREADY_EXISTS, FAILED_PRECONDITION, ABORTED ->
          new HoldgateException.Conflict(message, error);
      case OUT_OF_RANGE -> new HoldgateException.CursorOutOfRange(message, error);
      case RESOURCE_EXHAUSTED -> new HoldgateException.RateLimited(message, error);
      case UNAVAILABLE, DEADLINE_EXCEEDED, UNKNOWN, INTERNAL, CANCELLED ->
          translateBreak(message, error);
      default -> new HoldgateException(message, error);
    };
  }

  /** The exception that a call refused for this reason would have thrown. */
  static HoldgateException refusal(ErrorReason reason, String message) {
    ErrorInfo info = ErrorInfo.newBuilder().setDomain("holdgate").setReason(reason.name()).build();
    var status = com.google.rpc.Status.newBuilder().setCode(codeOf(reason).value());
    status.setMessage(message).addDetails(Any.pack(info));
    return translate(StatusProto.toStatusRuntimeException(status.build()));
  }

  /** DecideMany gives each refusal's reason, but not its code. */
  private static Status.Code codeOf(ErrorReason reason) {
    return switch (reason) {
      case ERROR_REASON_INVALID_ARGUMENT,
          ERROR_REASON_INVALID_BODY,
          ERROR_REASON_BODY_TOO_LARGE,
          ERROR_REASON_LIMIT_EXCEEDED,
          ERROR_REASON_INVALID_PATCH -> Status.Code.INVALID_ARGUMENT;
      case ERROR_REASON_PERMISSION_DENIED,
          ERROR_REASON_OUT_OF_SCOPE,
          ERROR_REASON_NOT_AN_APPROVER -> Status.Code.PERMISSION_DENIED;
      case ERROR_REASON_NOT_FOUND -> Status.Code.NOT_FOUND;
      case ERROR_REASON_NOT_PENDING,
          ERROR_REASON_DENIED_BY_POLICY,
          ERROR_REASON_NO_BACKEND,
          ERROR_REASON_WRONG_BACKEND_TYPE -> Status.Code.FAILED_PRECONDITION;
      case ERROR_REASON_BODY_CHANGED -> Status.Code.ABORTED;
      case ERROR_REASON_RATE_LIMITED -> Status.Code.RESOURCE_EXHAUSTED;
      case ERROR_REASON_UNAVAILABLE -> Status.Code.UNAVAILABLE;
      default -> Status.Code.UNKNOWN;
    };
  }

  /** A broken connection comes under several codes, which a fault in the server has too. */
  private static HoldgateException translateBreak(String message, StatusRuntimeException error) {
    if (Thread.currentThread().isInterrupted() || Context.current().isCancelled()) {
      return new HoldgateException.Interrupted(error);
    }
    if (reasonName(error).isPresent()) {
      return error.getStatus().getCode() == Status.Code.UNAVAILABLE
          ? new HoldgateException.Unavailable(message, error)
          : new HoldgateException(message, error);
    }
    String detail = message;
    for (Throwable cause = error.getCause(); cause != null; cause = cause.getCause()) {
      detail = cause.getMessage() == null ? detail : cause.getMessage();
      // Netty's class is shaded, and no dependency at compile time.
      boolean peerLacksTls = cause.getClass().getSimpleName().equals("NotSslRecordException");
      if (cause instanceof CertificateException || peerLacksTls) {
        return new HoldgateException("TLS with Holdgate failed: " + detail, error);
      }
    }
    return new HoldgateException.Unavailable("The connection to Holdgate failed: " + detail, error);
  }

  static ErrorReason reason(Throwable error) {
    return reasonName(error)
        .map(ErrorReason.getDescriptor()::findValueByName)
        .map(ErrorReason::valueOf)
        .orElse(ErrorReason.ERROR_REASON_UNSPECIFIED);
  }

  static Optional<Duration> retryAfter(Throwable error) {
    return detail(error, RetryInfo.class).map(info -> Times.fromProto(info.getRetryDelay()));
  }

  private static Optional<String> reasonName(Throwable error) {
    return detail(error, ErrorInfo.class)
        .filter(info -> info.getDomain().equals("holdgate"))
        .map(ErrorInfo::getReason);
  }

  private static <T extends Message> Optional<T> detail(Throwable error, Class<T> type) {
    try {
      com.google.rpc.Status status = StatusProto.fromThrowable(error);
      if (status != null) {
        for (Any detail : status.getDetailsList()) {
          if (detail.is(type)) {
            return Optional.of(detail.unpack(type));
          }
        }
      }
      return Optional.empty();
    } catch (InvalidProtocolBufferException | IllegalArgumentException garbled) {
      return Optional.empty();
    }
  }
}
