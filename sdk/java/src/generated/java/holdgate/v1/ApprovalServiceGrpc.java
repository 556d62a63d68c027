package holdgate.v1;

import static io.grpc.MethodDescriptor.generateFullMethodName;

/**
 * <pre>
 * Submits writes, decides on them and follows them.
 * </pre>
 */
@io.grpc.stub.annotations.GrpcGenerated
public final class ApprovalServiceGrpc {

  private ApprovalServiceGrpc() {}

  public static final java.lang.String SERVICE_NAME = "holdgate.v1.ApprovalService";

  // Static method descriptors that strictly reflect the proto.
  private static volatile io.grpc.MethodDescriptor<holdgate.v1.SubmitRequest,
      holdgate.v1.SubmitResponse> getSubmitMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "Submit",
      requestType = holdgate.v1.SubmitRequest.class,
      responseType = holdgate.v1.SubmitResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.SubmitRequest,
      holdgate.v1.SubmitResponse> getSubmitMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.SubmitRequest, holdgate.v1.SubmitResponse> getSubmitMethod;
    if ((getSubmitMethod = ApprovalServiceGrpc.getSubmitMethod) == null) {
      synchronized (ApprovalServiceGrpc.class) {
        if ((getSubmitMethod = ApprovalServiceGrpc.getSubmitMethod) == null) {
          ApprovalServiceGrpc.getSubmitMethod = getSubmitMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.SubmitRequest, holdgate.v1.SubmitResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "Submit"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.SubmitRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.SubmitResponse.getDefaultInstance()))
              .setSchemaDescriptor(new ApprovalServiceMethodDescriptorSupplier("Submit"))
              .build();
        }
      }
    }
    return getSubmitMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.GetRequest,
      holdgate.v1.GetResponse> getGetMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "Get",
      requestType = holdgate.v1.GetRequest.class,
      responseType = holdgate.v1.GetResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.GetRequest,
      holdgate.v1.GetResponse> getGetMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.GetRequest, holdgate.v1.GetResponse> getGetMethod;
    if ((getGetMethod = ApprovalServiceGrpc.getGetMethod) == null) {
      synchronized (ApprovalServiceGrpc.class) {
        if ((getGetMethod = ApprovalServiceGrpc.getGetMethod) == null) {
          ApprovalServiceGrpc.getGetMethod = getGetMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.GetRequest, holdgate.v1.GetResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "Get"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.GetRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.GetResponse.getDefaultInstance()))
              .setSchemaDescriptor(new ApprovalServiceMethodDescriptorSupplier("Get"))
              .build();
        }
      }
    }
    return getGetMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.ListRequest,
      holdgate.v1.ListResponse> getListMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "List",
      requestType = holdgate.v1.ListRequest.class,
      responseType = holdgate.v1.ListResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.ListRequest,
      holdgate.v1.ListResponse> getListMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.ListRequest, holdgate.v1.ListResponse> getListMethod;
    if ((getListMethod = ApprovalServiceGrpc.getListMethod) == null) {
      synchronized (ApprovalServiceGrpc.class) {
        if ((getListMethod = ApprovalServiceGrpc.getListMethod) == null) {
          ApprovalServiceGrpc.getListMethod = getListMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.ListRequest, holdgate.v1.ListResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "List"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ListRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ListResponse.getDefaultInstance()))
              .setSchemaDescriptor(new ApprovalServiceMethodDescriptorSupplier("List"))
              .build();
        }
      }
    }
    return getListMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.DecideRequest,
      holdgate.v1.DecideResponse> getDecideMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "Decide",
      requestType = holdgate.v1.DecideRequest.class,
      responseType = holdgate.v1.DecideResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.DecideRequest,
      holdgate.v1.DecideResponse> getDecideMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.DecideRequest, holdgate.v1.DecideResponse> getDecideMethod;
    if ((getDecideMethod = ApprovalServiceGrpc.getDecideMethod) == null) {
      synchronized (ApprovalServiceGrpc.class) {
        if ((getDecideMethod = ApprovalServiceGrpc.getDecideMethod) == null) {
          ApprovalServiceGrpc.getDecideMethod = getDecideMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.DecideRequest, holdgate.v1.DecideResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "Decide"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.DecideRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.DecideResponse.getDefaultInstance()))
              .setSchemaDescriptor(new ApprovalServiceMethodDescriptorSupplier("Decide"))
              .build();
        }
      }
    }
    return getDecideMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.DecideManyRequest,
      holdgate.v1.DecideManyResponse> getDecideManyMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "DecideMany",
      requestType = holdgate.v1.DecideManyRequest.class,
      responseType = holdgate.v1.DecideManyResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.DecideManyRequest,
      holdgate.v1.DecideManyResponse> getDecideManyMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.DecideManyRequest, holdgate.v1.DecideManyResponse> getDecideManyMethod;
    if ((getDecideManyMethod = ApprovalServiceGrpc.getDecideManyMethod) == null) {
      synchronized (ApprovalServiceGrpc.class) {
        if ((getDecideManyMethod = ApprovalServiceGrpc.getDecideManyMethod) == null) {
          ApprovalServiceGrpc.getDecideManyMethod = getDecideManyMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.DecideManyRequest, holdgate.v1.DecideManyResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "DecideMany"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.DecideManyRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.DecideManyResponse.getDefaultInstance()))
              .setSchemaDescriptor(new ApprovalServiceMethodDescriptorSupplier("DecideMany"))
              .build();
        }
      }
    }
    return getDecideManyMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.WatchEventsRequest,
      holdgate.v1.WatchEventsResponse> getWatchEventsMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "WatchEvents",
      requestType = holdgate.v1.WatchEventsRequest.class,
      responseType = holdgate.v1.WatchEventsResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.SERVER_STREAMING)
  public static io.grpc.MethodDescriptor<holdgate.v1.WatchEventsRequest,
      holdgate.v1.WatchEventsResponse> getWatchEventsMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.WatchEventsRequest, holdgate.v1.WatchEventsResponse> getWatchEventsMethod;
    if ((getWatchEventsMethod = ApprovalServiceGrpc.getWatchEventsMethod) == null) {
      synchronized (ApprovalServiceGrpc.class) {
        if ((getWatchEventsMethod = ApprovalServiceGrpc.getWatchEventsMethod) == null) {
          ApprovalServiceGrpc.getWatchEventsMethod = getWatchEventsMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.WatchEventsRequest, holdgate.v1.WatchEventsResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.SERVER_STREAMING)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "WatchEvents"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.WatchEventsRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.WatchEventsResponse.getDefaultInstance()))
              .setSchemaDescriptor(new ApprovalServiceMethodDescriptorSupplier("WatchEvents"))
              .build();
        }
      }
    }
    return getWatchEventsMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.WaitRequest,
      holdgate.v1.WaitResponse> getWaitMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "Wait",
      requestType = holdgate.v1.WaitRequest.class,
      responseType = holdgate.v1.WaitResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.WaitRequest,
      holdgate.v1.WaitResponse> getWaitMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.WaitRequest, holdgate.v1.WaitResponse> getWaitMethod;
    if ((getWaitMethod = ApprovalServiceGrpc.getWaitMethod) == null) {
      synchronized (ApprovalServiceGrpc.class) {
        if ((getWaitMethod = ApprovalServiceGrpc.getWaitMethod) == null) {
          ApprovalServiceGrpc.getWaitMethod = getWaitMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.WaitRequest, holdgate.v1.WaitResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "Wait"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.WaitRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.WaitResponse.getDefaultInstance()))
              .setSchemaDescriptor(new ApprovalServiceMethodDescriptorSupplier("Wait"))
              .build();
        }
      }
    }
    return getWaitMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.CancelRequest,
      holdgate.v1.CancelResponse> getCancelMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "Cancel",
      requestType = holdgate.v1.CancelRequest.class,
      responseType = holdgate.v1.CancelResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.CancelRequest,
      holdgate.v1.CancelResponse> getCancelMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.CancelRequest, holdgate.v1.CancelResponse> getCancelMethod;
    if ((getCancelMethod = ApprovalServiceGrpc.getCancelMethod) == null) {
      synchronized (ApprovalServiceGrpc.class) {
        if ((getCancelMethod = ApprovalServiceGrpc.getCancelMethod) == null) {
          ApprovalServiceGrpc.getCancelMethod = getCancelMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.CancelRequest, holdgate.v1.CancelResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "Cancel"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.CancelRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.CancelResponse.getDefaultInstance()))
              .setSchemaDescriptor(new ApprovalServiceMethodDescriptorSupplier("Cancel"))
              .build();
        }
      }
    }
    return getCancelMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.ResubmitRequest,
      holdgate.v1.ResubmitResponse> getResubmitMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "Resubmit",
      requestType = holdgate.v1.ResubmitRequest.class,
      responseType = holdgate.v1.ResubmitResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.ResubmitRequest,
      holdgate.v1.ResubmitResponse> getResubmitMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.ResubmitRequest, holdgate.v1.ResubmitResponse> getResubmitMethod;
    if ((getResubmitMethod = ApprovalServiceGrpc.getResubmitMethod) == null) {
      synchronized (ApprovalServiceGrpc.class) {
        if ((getResubmitMethod = ApprovalServiceGrpc.getResubmitMethod) == null) {
          ApprovalServiceGrpc.getResubmitMethod = getResubmitMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.ResubmitRequest, holdgate.v1.ResubmitResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "Resubmit"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ResubmitRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ResubmitResponse.getDefaultInstance()))
              .setSchemaDescriptor(new ApprovalServiceMethodDescriptorSupplier("Resubmit"))
              .build();
        }
      }
    }
    return getResubmitMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.ResubmitManyRequest,
      holdgate.v1.ResubmitManyResponse> getResubmitManyMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "ResubmitMany",
      requestType = holdgate.v1.ResubmitManyRequest.class,
      responseType = holdgate.v1.ResubmitManyResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.ResubmitManyRequest,
      holdgate.v1.ResubmitManyResponse> getResubmitManyMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.ResubmitManyRequest, holdgate.v1.ResubmitManyResponse> getResubmitManyMethod;
    if ((getResubmitManyMethod = ApprovalServiceGrpc.getResubmitManyMethod) == null) {
      synchronized (ApprovalServiceGrpc.class) {
        if ((getResubmitManyMethod = ApprovalServiceGrpc.getResubmitManyMethod) == null) {
          ApprovalServiceGrpc.getResubmitManyMethod = getResubmitManyMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.ResubmitManyRequest, holdgate.v1.ResubmitManyResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "ResubmitMany"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ResubmitManyRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ResubmitManyResponse.getDefaultInstance()))
              .setSchemaDescriptor(new ApprovalServiceMethodDescriptorSupplier("ResubmitMany"))
              .build();
        }
      }
    }
    return getResubmitManyMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.ReconcileRequest,
      holdgate.v1.ReconcileResponse> getReconcileMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "Reconcile",
      requestType = holdgate.v1.ReconcileRequest.class,
      responseType = holdgate.v1.ReconcileResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.ReconcileRequest,
      holdgate.v1.ReconcileResponse> getReconcileMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.ReconcileRequest, holdgate.v1.ReconcileResponse> getReconcileMethod;
    if ((getReconcileMethod = ApprovalServiceGrpc.getReconcileMethod) == null) {
      synchronized (ApprovalServiceGrpc.class) {
        if ((getReconcileMethod = ApprovalServiceGrpc.getReconcileMethod) == null) {
          ApprovalServiceGrpc.getReconcileMethod = getReconcileMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.ReconcileRequest, holdgate.v1.ReconcileResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "Reconcile"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ReconcileRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ReconcileResponse.getDefaultInstance()))
              .setSchemaDescriptor(new ApprovalServiceMethodDescriptorSupplier("Reconcile"))
              .build();
        }
      }
    }
    return getReconcileMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.ReconcileManyRequest,
      holdgate.v1.ReconcileManyResponse> getReconcileManyMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "ReconcileMany",
      requestType = holdgate.v1.ReconcileManyRequest.class,
      responseType = holdgate.v1.ReconcileManyResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.ReconcileManyRequest,
      holdgate.v1.ReconcileManyResponse> getReconcileManyMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.ReconcileManyRequest, holdgate.v1.ReconcileManyResponse> getReconcileManyMethod;
    if ((getReconcileManyMethod = ApprovalServiceGrpc.getReconcileManyMethod) == null) {
      synchronized (ApprovalServiceGrpc.class) {
        if ((getReconcileManyMethod = ApprovalServiceGrpc.getReconcileManyMethod) == null) {
          ApprovalServiceGrpc.getReconcileManyMethod = getReconcileManyMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.ReconcileManyRequest, holdgate.v1.ReconcileManyResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "ReconcileMany"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ReconcileManyRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ReconcileManyResponse.getDefaultInstance()))
              .setSchemaDescriptor(new ApprovalServiceMethodDescriptorSupplier("ReconcileMany"))
              .build();
        }
      }
    }
    return getReconcileManyMethod;
  }

  /**
   * Creates a new async stub that supports all call types for the service
   */
  public static ApprovalServiceStub newStub(io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<ApprovalServiceStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<ApprovalServiceStub>() {
        @java.lang.Override
        public ApprovalServiceStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new ApprovalServiceStub(channel, callOptions);
        }
      };
    return ApprovalServiceStub.newStub(factory, channel);
  }

  /**
   * Creates a new blocking-style stub that supports all types of calls on the service
   */
  public static ApprovalServiceBlockingV2Stub newBlockingV2Stub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<ApprovalServiceBlockingV2Stub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<ApprovalServiceBlockingV2Stub>() {
        @java.lang.Override
        public ApprovalServiceBlockingV2Stub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new ApprovalServiceBlockingV2Stub(channel, callOptions);
        }
      };
    return ApprovalServiceBlockingV2Stub.newStub(factory, channel);
  }

  /**
   * Creates a new blocking-style stub that supports unary and streaming output calls on the service
   */
  public static ApprovalServiceBlockingStub newBlockingStub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<ApprovalServiceBlockingStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<ApprovalServiceBlockingStub>() {
        @java.lang.Override
        public ApprovalServiceBlockingStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new ApprovalServiceBlockingStub(channel, callOptions);
        }
      };
    return ApprovalServiceBlockingStub.newStub(factory, channel);
  }

  /**
   * Creates a new ListenableFuture-style stub that supports unary calls on the service
   */
  public static ApprovalServiceFutureStub newFutureStub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<ApprovalServiceFutureStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<ApprovalServiceFutureStub>() {
        @java.lang.Override
        public ApprovalServiceFutureStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new ApprovalServiceFutureStub(channel, callOptions);
        }
      };
    return ApprovalServiceFutureStub.newStub(factory, channel);
  }

  /**
   * <pre>
   * Submits writes, decides on them and follows them.
   * </pre>
   */
  public interface AsyncService {

    /**
     * <pre>
     * Hands in a write. The policy holds it, denies it (the entry comes back REJECTED) or runs it
     * at once; a secret key's write always runs at once. A held write returns once it is
     * committed. One that runs at once waits for its outcome, and comes back APPROVED if the
     * call's deadline is near, after 30 s, or if its backend is `caller`.
     * </pre>
     */
    default void submit(holdgate.v1.SubmitRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.SubmitResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getSubmitMethod(), responseObserver);
    }

    /**
     * <pre>
     * Reads one entry. An agent key sees only its own.
     * </pre>
     */
    default void get(holdgate.v1.GetRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.GetResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getGetMethod(), responseObserver);
    }

    /**
     * <pre>
     * Lists entries, newest first.
     * </pre>
     */
    default void list(holdgate.v1.ListRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ListResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getListMethod(), responseObserver);
    }

    /**
     * <pre>
     * Approves or rejects a pending entry. Under a quorum it stays pending until enough people
     * have approved. Repeating one's own decision changes nothing.
     * </pre>
     */
    default void decide(holdgate.v1.DecideRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.DecideResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getDecideMethod(), responseObserver);
    }

    /**
     * <pre>
     * Makes up to 100 decisions. Each succeeds or fails on its own.
     * </pre>
     */
    default void decideMany(holdgate.v1.DecideManyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.DecideManyResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getDecideManyMethod(), responseObserver);
    }

    /**
     * <pre>
     * Streams events in order, none twice and none skipped. A bookmark comes first, and another
     * at least every 15 s. When the stream breaks, call again with the last cursor.
     * </pre>
     */
    default void watchEvents(holdgate.v1.WatchEventsRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.WatchEventsResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getWatchEventsMethod(), responseObserver);
    }

    /**
     * <pre>
     * Returns an entry once it is final, or as it stands at the timeout.
     * </pre>
     */
    default void wait(holdgate.v1.WaitRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.WaitResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getWaitMethod(), responseObserver);
    }

    /**
     * <pre>
     * Withdraws an entry that cannot have run yet. Repeating one's own cancel changes nothing.
     * </pre>
     */
    default void cancel(holdgate.v1.CancelRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.CancelResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getCancelMethod(), responseObserver);
    }

    /**
     * <pre>
     * Submits a write again that has expired, has failed without running, or was reconciled as not
     * run, while its body is kept. It is a new entry of the same key, under today's policy. An entry
     * is resubmitted once: a repeat returns the same new entry.
     * </pre>
     */
    default void resubmit(holdgate.v1.ResubmitRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ResubmitResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getResubmitMethod(), responseObserver);
    }

    /**
     * <pre>
     * Resubmits up to 100 entries, and waits for no outcome. Each succeeds or fails on its own.
     * </pre>
     */
    default void resubmitMany(holdgate.v1.ResubmitManyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ResubmitManyResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getResubmitManyMethod(), responseObserver);
    }

    /**
     * <pre>
     * Records what really became of a write that may have run. Its status stays as it is.
     * </pre>
     */
    default void reconcile(holdgate.v1.ReconcileRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ReconcileResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getReconcileMethod(), responseObserver);
    }

    /**
     * <pre>
     * Reconciles up to 100 entries. Each succeeds or fails on its own.
     * </pre>
     */
    default void reconcileMany(holdgate.v1.ReconcileManyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ReconcileManyResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getReconcileManyMethod(), responseObserver);
    }
  }

  /**
   * Base class for the server implementation of the service ApprovalService.
   * <pre>
   * Submits writes, decides on them and follows them.
   * </pre>
   */
  public static abstract class ApprovalServiceImplBase
      implements io.grpc.BindableService, AsyncService {

    @java.lang.Override public final io.grpc.ServerServiceDefinition bindService() {
      return ApprovalServiceGrpc.bindService(this);
    }
  }

  /**
   * A stub to allow clients to do asynchronous rpc calls to service ApprovalService.
   * <pre>
   * Submits writes, decides on them and follows them.
   * </pre>
   */
  public static final class ApprovalServiceStub
      extends io.grpc.stub.AbstractAsyncStub<ApprovalServiceStub> {
    private ApprovalServiceStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected ApprovalServiceStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new ApprovalServiceStub(channel, callOptions);
    }

    /**
     * <pre>
     * Hands in a write. The policy holds it, denies it (the entry comes back REJECTED) or runs it
     * at once; a secret key's write always runs at once. A held write returns once it is
     * committed. One that runs at once waits for its outcome, and comes back APPROVED if the
     * call's deadline is near, after 30 s, or if its backend is `caller`.
     * </pre>
     */
    public void submit(holdgate.v1.SubmitRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.SubmitResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getSubmitMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Reads one entry. An agent key sees only its own.
     * </pre>
     */
    public void get(holdgate.v1.GetRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.GetResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getGetMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Lists entries, newest first.
     * </pre>
     */
    public void list(holdgate.v1.ListRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ListResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getListMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Approves or rejects a pending entry. Under a quorum it stays pending until enough people
     * have approved. Repeating one's own decision changes nothing.
     * </pre>
     */
    public void decide(holdgate.v1.DecideRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.DecideResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getDecideMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Makes up to 100 decisions. Each succeeds or fails on its own.
     * </pre>
     */
    public void decideMany(holdgate.v1.DecideManyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.DecideManyResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getDecideManyMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Streams events in order, none twice and none skipped. A bookmark comes first, and another
     * at least every 15 s. When the stream breaks, call again with the last cursor.
     * </pre>
     */
    public void watchEvents(holdgate.v1.WatchEventsRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.WatchEventsResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncServerStreamingCall(
          getChannel().newCall(getWatchEventsMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Returns an entry once it is final, or as it stands at the timeout.
     * </pre>
     */
    public void wait(holdgate.v1.WaitRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.WaitResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getWaitMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Withdraws an entry that cannot have run yet. Repeating one's own cancel changes nothing.
     * </pre>
     */
    public void cancel(holdgate.v1.CancelRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.CancelResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getCancelMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Submits a write again that has expired, has failed without running, or was reconciled as not
     * run, while its body is kept. It is a new entry of the same key, under today's policy. An entry
     * is resubmitted once: a repeat returns the same new entry.
     * </pre>
     */
    public void resubmit(holdgate.v1.ResubmitRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ResubmitResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getResubmitMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Resubmits up to 100 entries, and waits for no outcome. Each succeeds or fails on its own.
     * </pre>
     */
    public void resubmitMany(holdgate.v1.ResubmitManyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ResubmitManyResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getResubmitManyMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Records what really became of a write that may have run. Its status stays as it is.
     * </pre>
     */
    public void reconcile(holdgate.v1.ReconcileRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ReconcileResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getReconcileMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Reconciles up to 100 entries. Each succeeds or fails on its own.
     * </pre>
     */
    public void reconcileMany(holdgate.v1.ReconcileManyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ReconcileManyResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getReconcileManyMethod(), getCallOptions()), request, responseObserver);
    }
  }

  /**
   * A stub to allow clients to do synchronous rpc calls to service ApprovalService.
   * <pre>
   * Submits writes, decides on them and follows them.
   * </pre>
   */
  public static final class ApprovalServiceBlockingV2Stub
      extends io.grpc.stub.AbstractBlockingStub<ApprovalServiceBlockingV2Stub> {
    private ApprovalServiceBlockingV2Stub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected ApprovalServiceBlockingV2Stub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new ApprovalServiceBlockingV2Stub(channel, callOptions);
    }

    /**
     * <pre>
     * Hands in a write. The policy holds it, denies it (the entry comes back REJECTED) or runs it
     * at once; a secret key's write always runs at once. A held write returns once it is
     * committed. One that runs at once waits for its outcome, and comes back APPROVED if the
     * call's deadline is near, after 30 s, or if its backend is `caller`.
     * </pre>
     */
    public holdgate.v1.SubmitResponse submit(holdgate.v1.SubmitRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getSubmitMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Reads one entry. An agent key sees only its own.
     * </pre>
     */
    public holdgate.v1.GetResponse get(holdgate.v1.GetRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getGetMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Lists entries, newest first.
     * </pre>
     */
    public holdgate.v1.ListResponse list(holdgate.v1.ListRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getListMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Approves or rejects a pending entry. Under a quorum it stays pending until enough people
     * have approved. Repeating one's own decision changes nothing.
     * </pre>
     */
    public holdgate.v1.DecideResponse decide(holdgate.v1.DecideRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getDecideMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Makes up to 100 decisions. Each succeeds or fails on its own.
     * </pre>
     */
    public holdgate.v1.DecideManyResponse decideMany(holdgate.v1.DecideManyRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getDecideManyMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Streams events in order, none twice and none skipped. A bookmark comes first, and another
     * at least every 15 s. When the stream breaks, call again with the last cursor.
     * </pre>
     */
    @io.grpc.ExperimentalApi("https://github.com/grpc/grpc-java/issues/10918")
    public io.grpc.stub.BlockingClientCall<?, holdgate.v1.WatchEventsResponse>
        watchEvents(holdgate.v1.WatchEventsRequest request) {
      return io.grpc.stub.ClientCalls.blockingV2ServerStreamingCall(
          getChannel(), getWatchEventsMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Returns an entry once it is final, or as it stands at the timeout.
     * </pre>
     */
    public holdgate.v1.WaitResponse wait(holdgate.v1.WaitRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getWaitMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Withdraws an entry that cannot have run yet. Repeating one's own cancel changes nothing.
     * </pre>
     */
    public holdgate.v1.CancelResponse cancel(holdgate.v1.CancelRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getCancelMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Submits a write again that has expired, has failed without running, or was reconciled as not
     * run, while its body is kept. It is a new entry of the same key, under today's policy. An entry
     * is resubmitted once: a repeat returns the same new entry.
     * </pre>
     */
    public holdgate.v1.ResubmitResponse resubmit(holdgate.v1.ResubmitRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getResubmitMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Resubmits up to 100 entries, and waits for no outcome. Each succeeds or fails on its own.
     * </pre>
     */
    public holdgate.v1.ResubmitManyResponse resubmitMany(holdgate.v1.ResubmitManyRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getResubmitManyMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Records what really became of a write that may have run. Its status stays as it is.
     * </pre>
     */
    public holdgate.v1.ReconcileResponse reconcile(holdgate.v1.ReconcileRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getReconcileMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Reconciles up to 100 entries. Each succeeds or fails on its own.
     * </pre>
     */
    public holdgate.v1.ReconcileManyResponse reconcileMany(holdgate.v1.ReconcileManyRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getReconcileManyMethod(), getCallOptions(), request);
    }
  }

  /**
   * A stub to allow clients to do limited synchronous rpc calls to service ApprovalService.
   * <pre>
   * Submits writes, decides on them and follows them.
   * </pre>
   */
  public static final class ApprovalServiceBlockingStub
      extends io.grpc.stub.AbstractBlockingStub<ApprovalServiceBlockingStub> {
    private ApprovalServiceBlockingStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected ApprovalServiceBlockingStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new ApprovalServiceBlockingStub(channel, callOptions);
    }

    /**
     * <pre>
     * Hands in a write. The policy holds it, denies it (the entry comes back REJECTED) or runs it
     * at once; a secret key's write always runs at once. A held write returns once it is
     * committed. One that runs at once waits for its outcome, and comes back APPROVED if the
     * call's deadline is near, after 30 s, or if its backend is `caller`.
     * </pre>
     */
    public holdgate.v1.SubmitResponse submit(holdgate.v1.SubmitRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getSubmitMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Reads one entry. An agent key sees only its own.
     * </pre>
     */
    public holdgate.v1.GetResponse get(holdgate.v1.GetRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getGetMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Lists entries, newest first.
     * </pre>
     */
    public holdgate.v1.ListResponse list(holdgate.v1.ListRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getListMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Approves or rejects a pending entry. Under a quorum it stays pending until enough people
     * have approved. Repeating one's own decision changes nothing.
     * </pre>
     */
    public holdgate.v1.DecideResponse decide(holdgate.v1.DecideRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getDecideMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Makes up to 100 decisions. Each succeeds or fails on its own.
     * </pre>
     */
    public holdgate.v1.DecideManyResponse decideMany(holdgate.v1.DecideManyRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getDecideManyMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Streams events in order, none twice and none skipped. A bookmark comes first, and another
     * at least every 15 s. When the stream breaks, call again with the last cursor.
     * </pre>
     */
    public java.util.Iterator<holdgate.v1.WatchEventsResponse> watchEvents(
        holdgate.v1.WatchEventsRequest request) {
      return io.grpc.stub.ClientCalls.blockingServerStreamingCall(
          getChannel(), getWatchEventsMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Returns an entry once it is final, or as it stands at the timeout.
     * </pre>
     */
    public holdgate.v1.WaitResponse wait(holdgate.v1.WaitRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getWaitMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Withdraws an entry that cannot have run yet. Repeating one's own cancel changes nothing.
     * </pre>
     */
    public holdgate.v1.CancelResponse cancel(holdgate.v1.CancelRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getCancelMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Submits a write again that has expired, has failed without running, or was reconciled as not
     * run, while its body is kept. It is a new entry of the same key, under today's policy. An entry
     * is resubmitted once: a repeat returns the same new entry.
     * </pre>
     */
    public holdgate.v1.ResubmitResponse resubmit(holdgate.v1.ResubmitRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getResubmitMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Resubmits up to 100 entries, and waits for no outcome. Each succeeds or fails on its own.
     * </pre>
     */
    public holdgate.v1.ResubmitManyResponse resubmitMany(holdgate.v1.ResubmitManyRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getResubmitManyMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Records what really became of a write that may have run. Its status stays as it is.
     * </pre>
     */
    public holdgate.v1.ReconcileResponse reconcile(holdgate.v1.ReconcileRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getReconcileMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Reconciles up to 100 entries. Each succeeds or fails on its own.
     * </pre>
     */
    public holdgate.v1.ReconcileManyResponse reconcileMany(holdgate.v1.ReconcileManyRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getReconcileManyMethod(), getCallOptions(), request);
    }
  }

  /**
   * A stub to allow clients to do ListenableFuture-style rpc calls to service ApprovalService.
   * <pre>
   * Submits writes, decides on them and follows them.
   * </pre>
   */
  public static final class ApprovalServiceFutureStub
      extends io.grpc.stub.AbstractFutureStub<ApprovalServiceFutureStub> {
    private ApprovalServiceFutureStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected ApprovalServiceFutureStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new ApprovalServiceFutureStub(channel, callOptions);
    }

    /**
     * <pre>
     * Hands in a write. The policy holds it, denies it (the entry comes back REJECTED) or runs it
     * at once; a secret key's write always runs at once. A held write returns once it is
     * committed. One that runs at once waits for its outcome, and comes back APPROVED if the
     * call's deadline is near, after 30 s, or if its backend is `caller`.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.SubmitResponse> submit(
        holdgate.v1.SubmitRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getSubmitMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Reads one entry. An agent key sees only its own.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.GetResponse> get(
        holdgate.v1.GetRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getGetMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Lists entries, newest first.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.ListResponse> list(
        holdgate.v1.ListRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getListMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Approves or rejects a pending entry. Under a quorum it stays pending until enough people
     * have approved. Repeating one's own decision changes nothing.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.DecideResponse> decide(
        holdgate.v1.DecideRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getDecideMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Makes up to 100 decisions. Each succeeds or fails on its own.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.DecideManyResponse> decideMany(
        holdgate.v1.DecideManyRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getDecideManyMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Returns an entry once it is final, or as it stands at the timeout.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.WaitResponse> wait(
        holdgate.v1.WaitRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getWaitMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Withdraws an entry that cannot have run yet. Repeating one's own cancel changes nothing.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.CancelResponse> cancel(
        holdgate.v1.CancelRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getCancelMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Submits a write again that has expired, has failed without running, or was reconciled as not
     * run, while its body is kept. It is a new entry of the same key, under today's policy. An entry
     * is resubmitted once: a repeat returns the same new entry.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.ResubmitResponse> resubmit(
        holdgate.v1.ResubmitRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getResubmitMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Resubmits up to 100 entries, and waits for no outcome. Each succeeds or fails on its own.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.ResubmitManyResponse> resubmitMany(
        holdgate.v1.ResubmitManyRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getResubmitManyMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Records what really became of a write that may have run. Its status stays as it is.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.ReconcileResponse> reconcile(
        holdgate.v1.ReconcileRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getReconcileMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Reconciles up to 100 entries. Each succeeds or fails on its own.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.ReconcileManyResponse> reconcileMany(
        holdgate.v1.ReconcileManyRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getReconcileManyMethod(), getCallOptions()), request);
    }
  }

  private static final int METHODID_SUBMIT = 0;
  private static final int METHODID_GET = 1;
  private static final int METHODID_LIST = 2;
  private static final int METHODID_DECIDE = 3;
  private static final int METHODID_DECIDE_MANY = 4;
  private static final int METHODID_WATCH_EVENTS = 5;
  private static final int METHODID_WAIT = 6;
  private static final int METHODID_CANCEL = 7;
  private static final int METHODID_RESUBMIT = 8;
  private static final int METHODID_RESUBMIT_MANY = 9;
  private static final int METHODID_RECONCILE = 10;
  private static final int METHODID_RECONCILE_MANY = 11;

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
        case METHODID_SUBMIT:
          serviceImpl.submit((holdgate.v1.SubmitRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.SubmitResponse>) responseObserver);
          break;
        case METHODID_GET:
          serviceImpl.get((holdgate.v1.GetRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.GetResponse>) responseObserver);
          break;
        case METHODID_LIST:
          serviceImpl.list((holdgate.v1.ListRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.ListResponse>) responseObserver);
          break;
        case METHODID_DECIDE:
          serviceImpl.decide((holdgate.v1.DecideRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.DecideResponse>) responseObserver);
          break;
        case METHODID_DECIDE_MANY:
          serviceImpl.decideMany((holdgate.v1.DecideManyRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.DecideManyResponse>) responseObserver);
          break;
        case METHODID_WATCH_EVENTS:
          serviceImpl.watchEvents((holdgate.v1.WatchEventsRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.WatchEventsResponse>) responseObserver);
          break;
        case METHODID_WAIT:
          serviceImpl.wait((holdgate.v1.WaitRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.WaitResponse>) responseObserver);
          break;
        case METHODID_CANCEL:
          serviceImpl.cancel((holdgate.v1.CancelRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.CancelResponse>) responseObserver);
          break;
        case METHODID_RESUBMIT:
          serviceImpl.resubmit((holdgate.v1.ResubmitRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.ResubmitResponse>) responseObserver);
          break;
        case METHODID_RESUBMIT_MANY:
          serviceImpl.resubmitMany((holdgate.v1.ResubmitManyRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.ResubmitManyResponse>) responseObserver);
          break;
        case METHODID_RECONCILE:
          serviceImpl.reconcile((holdgate.v1.ReconcileRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.ReconcileResponse>) responseObserver);
          break;
        case METHODID_RECONCILE_MANY:
          serviceImpl.reconcileMany((holdgate.v1.ReconcileManyRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.ReconcileManyResponse>) responseObserver);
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
          getSubmitMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.SubmitRequest,
              holdgate.v1.SubmitResponse>(
                service, METHODID_SUBMIT)))
        .addMethod(
          getGetMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.GetRequest,
              holdgate.v1.GetResponse>(
                service, METHODID_GET)))
        .addMethod(
          getListMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.ListRequest,
              holdgate.v1.ListResponse>(
                service, METHODID_LIST)))
        .addMethod(
          getDecideMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.DecideRequest,
              holdgate.v1.DecideResponse>(
                service, METHODID_DECIDE)))
        .addMethod(
          getDecideManyMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.DecideManyRequest,
              holdgate.v1.DecideManyResponse>(
                service, METHODID_DECIDE_MANY)))
        .addMethod(
          getWatchEventsMethod(),
          io.grpc.stub.ServerCalls.asyncServerStreamingCall(
            new MethodHandlers<
              holdgate.v1.WatchEventsRequest,
              holdgate.v1.WatchEventsResponse>(
                service, METHODID_WATCH_EVENTS)))
        .addMethod(
          getWaitMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.WaitRequest,
              holdgate.v1.WaitResponse>(
                service, METHODID_WAIT)))
        .addMethod(
          getCancelMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.CancelRequest,
              holdgate.v1.CancelResponse>(
                service, METHODID_CANCEL)))
        .addMethod(
          getResubmitMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.ResubmitRequest,
              holdgate.v1.ResubmitResponse>(
                service, METHODID_RESUBMIT)))
        .addMethod(
          getResubmitManyMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.ResubmitManyRequest,
              holdgate.v1.ResubmitManyResponse>(
                service, METHODID_RESUBMIT_MANY)))
        .addMethod(
          getReconcileMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.ReconcileRequest,
              holdgate.v1.ReconcileResponse>(
                service, METHODID_RECONCILE)))
        .addMethod(
          getReconcileManyMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.ReconcileManyRequest,
              holdgate.v1.ReconcileManyResponse>(
                service, METHODID_RECONCILE_MANY)))
        .build();
  }

  private static abstract class ApprovalServiceBaseDescriptorSupplier
      implements io.grpc.protobuf.ProtoFileDescriptorSupplier, io.grpc.protobuf.ProtoServiceDescriptorSupplier {
    ApprovalServiceBaseDescriptorSupplier() {}

    @java.lang.Override
    public com.google.protobuf.Descriptors.FileDescriptor getFileDescriptor() {
      return holdgate.v1.ApprovalServiceProto.getDescriptor();
    }

    @java.lang.Override
    public com.google.protobuf.Descriptors.ServiceDescriptor getServiceDescriptor() {
      return getFileDescriptor().findServiceByName("ApprovalService");
    }
  }

  private static final class ApprovalServiceFileDescriptorSupplier
      extends ApprovalServiceBaseDescriptorSupplier {
    ApprovalServiceFileDescriptorSupplier() {}
  }

  private static final class ApprovalServiceMethodDescriptorSupplier
      extends ApprovalServiceBaseDescriptorSupplier
      implements io.grpc.protobuf.ProtoMethodDescriptorSupplier {
    private final java.lang.String methodName;

    ApprovalServiceMethodDescriptorSupplier(java.lang.String methodName) {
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
      synchronized (ApprovalServiceGrpc.class) {
        result = serviceDescriptor;
        if (result == null) {
          serviceDescriptor = result = io.grpc.ServiceDescriptor.newBuilder(SERVICE_NAME)
              .setSchemaDescriptor(new ApprovalServiceFileDescriptorSupplier())
              .addMethod(getSubmitMethod())
              .addMethod(getGetMethod())
              .addMethod(getListMethod())
              .addMethod(getDecideMethod())
              .addMethod(getDecideManyMethod())
              .addMethod(getWatchEventsMethod())
              .addMethod(getWaitMethod())
              .addMethod(getCancelMethod())
              .addMethod(getResubmitMethod())
              .addMethod(getResubmitManyMethod())
              .addMethod(getReconcileMethod())
              .addMethod(getReconcileManyMethod())
              .build();
        }
      }
    }
    return result;
  }
}
