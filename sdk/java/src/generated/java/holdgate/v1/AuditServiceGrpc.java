package holdgate.v1;

import static io.grpc.MethodDescriptor.generateFullMethodName;

/**
 * <pre>
 * Reads the tenant's audit trail: its events, settings changes and sign-ins, hash-chained and
 * signed. It needs a secret key, an OWNER or an ADMIN. `docs/audit.md` describes the format.
 * </pre>
 */
@io.grpc.stub.annotations.GrpcGenerated
public final class AuditServiceGrpc {

  private AuditServiceGrpc() {}

  public static final java.lang.String SERVICE_NAME = "holdgate.v1.AuditService";

  // Static method descriptors that strictly reflect the proto.
  private static volatile io.grpc.MethodDescriptor<holdgate.v1.ExportAuditTrailRequest,
      holdgate.v1.ExportAuditTrailResponse> getExportAuditTrailMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "ExportAuditTrail",
      requestType = holdgate.v1.ExportAuditTrailRequest.class,
      responseType = holdgate.v1.ExportAuditTrailResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.ExportAuditTrailRequest,
      holdgate.v1.ExportAuditTrailResponse> getExportAuditTrailMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.ExportAuditTrailRequest, holdgate.v1.ExportAuditTrailResponse> getExportAuditTrailMethod;
    if ((getExportAuditTrailMethod = AuditServiceGrpc.getExportAuditTrailMethod) == null) {
      synchronized (AuditServiceGrpc.class) {
        if ((getExportAuditTrailMethod = AuditServiceGrpc.getExportAuditTrailMethod) == null) {
          AuditServiceGrpc.getExportAuditTrailMethod = getExportAuditTrailMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.ExportAuditTrailRequest, holdgate.v1.ExportAuditTrailResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "ExportAuditTrail"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ExportAuditTrailRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ExportAuditTrailResponse.getDefaultInstance()))
              .setSchemaDescriptor(new AuditServiceMethodDescriptorSupplier("ExportAuditTrail"))
              .build();
        }
      }
    }
    return getExportAuditTrailMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.GetAuditKeyRequest,
      holdgate.v1.GetAuditKeyResponse> getGetAuditKeyMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "GetAuditKey",
      requestType = holdgate.v1.GetAuditKeyRequest.class,
      responseType = holdgate.v1.GetAuditKeyResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.GetAuditKeyRequest,
      holdgate.v1.GetAuditKeyResponse> getGetAuditKeyMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.GetAuditKeyRequest, holdgate.v1.GetAuditKeyResponse> getGetAuditKeyMethod;
    if ((getGetAuditKeyMethod = AuditServiceGrpc.getGetAuditKeyMethod) == null) {
      synchronized (AuditServiceGrpc.class) {
        if ((getGetAuditKeyMethod = AuditServiceGrpc.getGetAuditKeyMethod) == null) {
          AuditServiceGrpc.getGetAuditKeyMethod = getGetAuditKeyMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.GetAuditKeyRequest, holdgate.v1.GetAuditKeyResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "GetAuditKey"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.GetAuditKeyRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.GetAuditKeyResponse.getDefaultInstance()))
              .setSchemaDescriptor(new AuditServiceMethodDescriptorSupplier("GetAuditKey"))
              .build();
        }
      }
    }
    return getGetAuditKeyMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.GetBodySaltRequest,
      holdgate.v1.GetBodySaltResponse> getGetBodySaltMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "GetBodySalt",
      requestType = holdgate.v1.GetBodySaltRequest.class,
      responseType = holdgate.v1.GetBodySaltResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.GetBodySaltRequest,
      holdgate.v1.GetBodySaltResponse> getGetBodySaltMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.GetBodySaltRequest, holdgate.v1.GetBodySaltResponse> getGetBodySaltMethod;
    if ((getGetBodySaltMethod = AuditServiceGrpc.getGetBodySaltMethod) == null) {
      synchronized (AuditServiceGrpc.class) {
        if ((getGetBodySaltMethod = AuditServiceGrpc.getGetBodySaltMethod) == null) {
          AuditServiceGrpc.getGetBodySaltMethod = getGetBodySaltMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.GetBodySaltRequest, holdgate.v1.GetBodySaltResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "GetBodySalt"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.GetBodySaltRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.GetBodySaltResponse.getDefaultInstance()))
              .setSchemaDescriptor(new AuditServiceMethodDescriptorSupplier("GetBodySalt"))
              .build();
        }
      }
    }
    return getGetBodySaltMethod;
  }

  /**
   * Creates a new async stub that supports all call types for the service
   */
  public static AuditServiceStub newStub(io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<AuditServiceStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<AuditServiceStub>() {
        @java.lang.Override
        public AuditServiceStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new AuditServiceStub(channel, callOptions);
        }
      };
    return AuditServiceStub.newStub(factory, channel);
  }

  /**
   * Creates a new blocking-style stub that supports all types of calls on the service
   */
  public static AuditServiceBlockingV2Stub newBlockingV2Stub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<AuditServiceBlockingV2Stub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<AuditServiceBlockingV2Stub>() {
        @java.lang.Override
        public AuditServiceBlockingV2Stub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new AuditServiceBlockingV2Stub(channel, callOptions);
        }
      };
    return AuditServiceBlockingV2Stub.newStub(factory, channel);
  }

  /**
   * Creates a new blocking-style stub that supports unary and streaming output calls on the service
   */
  public static AuditServiceBlockingStub newBlockingStub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<AuditServiceBlockingStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<AuditServiceBlockingStub>() {
        @java.lang.Override
        public AuditServiceBlockingStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new AuditServiceBlockingStub(channel, callOptions);
        }
      };
    return AuditServiceBlockingStub.newStub(factory, channel);
  }

  /**
   * Creates a new ListenableFuture-style stub that supports unary calls on the service
   */
  public static AuditServiceFutureStub newFutureStub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<AuditServiceFutureStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<AuditServiceFutureStub>() {
        @java.lang.Override
        public AuditServiceFutureStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new AuditServiceFutureStub(channel, callOptions);
        }
      };
    return AuditServiceFutureStub.newStub(factory, channel);
  }

  /**
   * <pre>
   * Reads the tenant's audit trail: its events, settings changes and sign-ins, hash-chained and
   * signed. It needs a secret key, an OWNER or an ADMIN. `docs/audit.md` describes the format.
   * </pre>
   */
  public interface AsyncService {

    /**
     * <pre>
     * Reads the trail as JSON Lines, oldest first. The pages together make one export, which ends
     * where the trail did when the first page was read. OUT_OF_RANGE if `from_position` is past the
     * next record, or if retention removes records that the export has yet to reach.
     * </pre>
     */
    default void exportAuditTrail(holdgate.v1.ExportAuditTrailRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ExportAuditTrailResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getExportAuditTrailMethod(), responseObserver);
    }

    /**
     * <pre>
     * Reads the key against which exports are verified. It never changes.
     * </pre>
     */
    default void getAuditKey(holdgate.v1.GetAuditKeyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.GetAuditKeyResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getGetAuditKeyMethod(), responseObserver);
    }

    /**
     * <pre>
     * Reads the salt with which somebody who holds a body can check it against one entry's records.
     * It tells nothing about other entries, and works after the entry is gone.
     * </pre>
     */
    default void getBodySalt(holdgate.v1.GetBodySaltRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.GetBodySaltResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getGetBodySaltMethod(), responseObserver);
    }
  }

  /**
   * Base class for the server implementation of the service AuditService.
   * <pre>
   * Reads the tenant's audit trail: its events, settings changes and sign-ins, hash-chained and
   * signed. It needs a secret key, an OWNER or an ADMIN. `docs/audit.md` describes the format.
   * </pre>
   */
  public static abstract class AuditServiceImplBase
      implements io.grpc.BindableService, AsyncService {

    @java.lang.Override public final io.grpc.ServerServiceDefinition bindService() {
      return AuditServiceGrpc.bindService(this);
    }
  }

  /**
   * A stub to allow clients to do asynchronous rpc calls to service AuditService.
   * <pre>
   * Reads the tenant's audit trail: its events, settings changes and sign-ins, hash-chained and
   * signed. It needs a secret key, an OWNER or an ADMIN. `docs/audit.md` describes the format.
   * </pre>
   */
  public static final class AuditServiceStub
      extends io.grpc.stub.AbstractAsyncStub<AuditServiceStub> {
    private AuditServiceStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected AuditServiceStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new AuditServiceStub(channel, callOptions);
    }

    /**
     * <pre>
     * Reads the trail as JSON Lines, oldest first. The pages together make one export, which ends
     * where the trail did when the first page was read. OUT_OF_RANGE if `from_position` is past the
     * next record, or if retention removes records that the export has yet to reach.
     * </pre>
     */
    public void exportAuditTrail(holdgate.v1.ExportAuditTrailRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ExportAuditTrailResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getExportAuditTrailMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Reads the key against which exports are verified. It never changes.
     * </pre>
     */
    public void getAuditKey(holdgate.v1.GetAuditKeyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.GetAuditKeyResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getGetAuditKeyMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Reads the salt with which somebody who holds a body can check it against one entry's records.
     * It tells nothing about other entries, and works after the entry is gone.
     * </pre>
     */
    public void getBodySalt(holdgate.v1.GetBodySaltRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.GetBodySaltResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getGetBodySaltMethod(), getCallOptions()), request, responseObserver);
    }
  }

  /**
   * A stub to allow clients to do synchronous rpc calls to service AuditService.
   * <pre>
   * Reads the tenant's audit trail: its events, settings changes and sign-ins, hash-chained and
   * signed. It needs a secret key, an OWNER or an ADMIN. `docs/audit.md` describes the format.
   * </pre>
   */
  public static final class AuditServiceBlockingV2Stub
      extends io.grpc.stub.AbstractBlockingStub<AuditServiceBlockingV2Stub> {
    private AuditServiceBlockingV2Stub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected AuditServiceBlockingV2Stub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new AuditServiceBlockingV2Stub(channel, callOptions);
    }

    /**
     * <pre>
     * Reads the trail as JSON Lines, oldest first. The pages together make one export, which ends
     * where the trail did when the first page was read. OUT_OF_RANGE if `from_position` is past the
     * next record, or if retention removes records that the export has yet to reach.
     * </pre>
     */
    public holdgate.v1.ExportAuditTrailResponse exportAuditTrail(holdgate.v1.ExportAuditTrailRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getExportAuditTrailMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Reads the key against which exports are verified. It never changes.
     * </pre>
     */
    public holdgate.v1.GetAuditKeyResponse getAuditKey(holdgate.v1.GetAuditKeyRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getGetAuditKeyMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Reads the salt with which somebody who holds a body can check it against one entry's records.
     * It tells nothing about other entries, and works after the entry is gone.
     * </pre>
     */
    public holdgate.v1.GetBodySaltResponse getBodySalt(holdgate.v1.GetBodySaltRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getGetBodySaltMethod(), getCallOptions(), request);
    }
  }

  /**
   * A stub to allow clients to do limited synchronous rpc calls to service AuditService.
   * <pre>
   * Reads the tenant's audit trail: its events, settings changes and sign-ins, hash-chained and
   * signed. It needs a secret key, an OWNER or an ADMIN. `docs/audit.md` describes the format.
   * </pre>
   */
  public static final class AuditServiceBlockingStub
      extends io.grpc.stub.AbstractBlockingStub<AuditServiceBlockingStub> {
    private AuditServiceBlockingStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected AuditServiceBlockingStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new AuditServiceBlockingStub(channel, callOptions);
    }

    /**
     * <pre>
     * Reads the trail as JSON Lines, oldest first. The pages together make one export, which ends
     * where the trail did when the first page was read. OUT_OF_RANGE if `from_position` is past the
     * next record, or if retention removes records that the export has yet to reach.
     * </pre>
     */
    public holdgate.v1.ExportAuditTrailResponse exportAuditTrail(holdgate.v1.ExportAuditTrailRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getExportAuditTrailMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Reads the key against which exports are verified. It never changes.
     * </pre>
     */
    public holdgate.v1.GetAuditKeyResponse getAuditKey(holdgate.v1.GetAuditKeyRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getGetAuditKeyMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Reads the salt with which somebody who holds a body can check it against one entry's records.
     * It tells nothing about other entries, and works after the entry is gone.
     * </pre>
     */
    public holdgate.v1.GetBodySaltResponse getBodySalt(holdgate.v1.GetBodySaltRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getGetBodySaltMethod(), getCallOptions(), request);
    }
  }

  /**
   * A stub to allow clients to do ListenableFuture-style rpc calls to service AuditService.
   * <pre>
   * Reads the tenant's audit trail: its events, settings changes and sign-ins, hash-chained and
   * signed. It needs a secret key, an OWNER or an ADMIN. `docs/audit.md` describes the format.
   * </pre>
   */
  public static final class AuditServiceFutureStub
      extends io.grpc.stub.AbstractFutureStub<AuditServiceFutureStub> {
    private AuditServiceFutureStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected AuditServiceFutureStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new AuditServiceFutureStub(channel, callOptions);
    }

    /**
     * <pre>
     * Reads the trail as JSON Lines, oldest first. The pages together make one export, which ends
     * where the trail did when the first page was read. OUT_OF_RANGE if `from_position` is past the
     * next record, or if retention removes records that the export has yet to reach.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.ExportAuditTrailResponse> exportAuditTrail(
        holdgate.v1.ExportAuditTrailRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getExportAuditTrailMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Reads the key against which exports are verified. It never changes.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.GetAuditKeyResponse> getAuditKey(
        holdgate.v1.GetAuditKeyRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getGetAuditKeyMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Reads the salt with which somebody who holds a body can check it against one entry's records.
     * It tells nothing about other entries, and works after the entry is gone.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.GetBodySaltResponse> getBodySalt(
        holdgate.v1.GetBodySaltRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getGetBodySaltMethod(), getCallOptions()), request);
    }
  }

  private static final int METHODID_EXPORT_AUDIT_TRAIL = 0;
  private static final int METHODID_GET_AUDIT_KEY = 1;
  private static final int METHODID_GET_BODY_SALT = 2;

  private static final class MethodHandlers<Req, Resp> implements
      io.grpc.stub.ServerCalls.UnaryMethod<Req, Resp>,
      io.grpc.stub.ServerCalls.ServerStreamingMethod<Req, Resp>,
      io.grpc.stub.ServerCalls.ClientStreamingMethod<Req, Resp>,
      io.grpc.stub.ServerCalls.BidiStreamingMethod<Req, Resp> {
    private final AsyncService serviceImpl;
    private final int methodId;

    MethodHandlers(AsyncService serviceImpl, int methodId) {
      this.serviceImpl = serviceImpl;
      this.methodId = methodId;
    }

    @java.lang.Override
    @java.lang.SuppressWarnings("unchecked")
    public void invoke(Req request, io.grpc.stub.StreamObserver<Resp> responseObserver) {
      switch (methodId) {
        case METHODID_EXPORT_AUDIT_TRAIL:
          serviceImpl.exportAuditTrail((holdgate.v1.ExportAuditTrailRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.ExportAuditTrailResponse>) responseObserver);
          break;
        case METHODID_GET_AUDIT_KEY:
          serviceImpl.getAuditKey((holdgate.v1.GetAuditKeyRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.GetAuditKeyResponse>) responseObserver);
          break;
        case METHODID_GET_BODY_SALT:
          serviceImpl.getBodySalt((holdgate.v1.GetBodySaltRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.GetBodySaltResponse>) responseObserver);
          break;
        default:
          throw new AssertionError();
      }
    }

    @java.lang.Override
    @java.lang.SuppressWarnings("unchecked")
    public io.grpc.stub.StreamObserver<Req> invoke(
        io.grpc.stub.StreamObserver<Resp> responseObserver) {
      switch (methodId) {
        default:
          throw new AssertionError();
      }
    }
  }

  public static final io.grpc.ServerServiceDefinition bindService(AsyncService service) {
    return io.grpc.ServerServiceDefinition.builder(getServiceDescriptor())
        .addMethod(
          getExportAuditTrailMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.ExportAuditTrailRequest,
              holdgate.v1.ExportAuditTrailResponse>(
                service, METHODID_EXPORT_AUDIT_TRAIL)))
        .addMethod(
          getGetAuditKeyMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.GetAuditKeyRequest,
              holdgate.v1.GetAuditKeyResponse>(
                service, METHODID_GET_AUDIT_KEY)))
        .addMethod(
          getGetBodySaltMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.GetBodySaltRequest,
              holdgate.v1.GetBodySaltResponse>(
                service, METHODID_GET_BODY_SALT)))
        .build();
  }

  private static abstract class AuditServiceBaseDescriptorSupplier
      implements io.grpc.protobuf.ProtoFileDescriptorSupplier, io.grpc.protobuf.ProtoServiceDescriptorSupplier {
    AuditServiceBaseDescriptorSupplier() {}

    @java.lang.Override
    public com.google.protobuf.Descriptors.FileDescriptor getFileDescriptor() {
      return holdgate.v1.AuditServiceProto.getDescriptor();
    }

    @java.lang.Override
    public com.google.protobuf.Descriptors.ServiceDescriptor getServiceDescriptor() {
      return getFileDescriptor().findServiceByName("AuditService");
    }
  }

  private static final class AuditServiceFileDescriptorSupplier
      extends AuditServiceBaseDescriptorSupplier {
    AuditServiceFileDescriptorSupplier() {}
  }

  private static final class AuditServiceMethodDescriptorSupplier
      extends AuditServiceBaseDescriptorSupplier
      implements io.grpc.protobuf.ProtoMethodDescriptorSupplier {
    private final java.lang.String methodName;

    AuditServiceMethodDescriptorSupplier(java.lang.String methodName) {
      this.methodName = methodName;
    }

    @java.lang.Override
    public com.google.protobuf.Descriptors.MethodDescriptor getMethodDescriptor() {
      return getServiceDescriptor().findMethodByName(methodName);
    }
  }

  private static volatile io.grpc.ServiceDescriptor serviceDescriptor;

  public static io.grpc.ServiceDescriptor getServiceDescriptor() {
    io.grpc.ServiceDescriptor result = serviceDescriptor;
    if (result == null) {
      synchronized (AuditServiceGrpc.class) {
        result = serviceDescriptor;
        if (result == null) {
          serviceDescriptor = result = io.grpc.ServiceDescriptor.newBuilder(SERVICE_NAME)
              .setSchemaDescriptor(new AuditServiceFileDescriptorSupplier())
              .addMethod(getExportAuditTrailMethod())
              .addMethod(getGetAuditKeyMethod())
              .addMethod(getGetBodySaltMethod())
              .build();
        }
      }
    }
    return result;
  }
}
