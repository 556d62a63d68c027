package holdgate.v1;

import static io.grpc.MethodDescriptor.generateFullMethodName;

/**
 * <pre>
 * Says where writes go. A backend is a destination; an action names its backend. The backend
 * named `default` takes every action that is not in the catalog.
 * </pre>
 */
@io.grpc.stub.annotations.GrpcGenerated
public final class CatalogServiceGrpc {

  private CatalogServiceGrpc() {}

  public static final java.lang.String SERVICE_NAME = "holdgate.v1.CatalogService";

  // Static method descriptors that strictly reflect the proto.
  private static volatile io.grpc.MethodDescriptor<holdgate.v1.PutBackendRequest,
      holdgate.v1.PutBackendResponse> getPutBackendMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "PutBackend",
      requestType = holdgate.v1.PutBackendRequest.class,
      responseType = holdgate.v1.PutBackendResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.PutBackendRequest,
      holdgate.v1.PutBackendResponse> getPutBackendMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.PutBackendRequest, holdgate.v1.PutBackendResponse> getPutBackendMethod;
    if ((getPutBackendMethod = CatalogServiceGrpc.getPutBackendMethod) == null) {
      synchronized (CatalogServiceGrpc.class) {
        if ((getPutBackendMethod = CatalogServiceGrpc.getPutBackendMethod) == null) {
          CatalogServiceGrpc.getPutBackendMethod = getPutBackendMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.PutBackendRequest, holdgate.v1.PutBackendResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "PutBackend"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.PutBackendRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.PutBackendResponse.getDefaultInstance()))
              .setSchemaDescriptor(new CatalogServiceMethodDescriptorSupplier("PutBackend"))
              .build();
        }
      }
    }
    return getPutBackendMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.GetBackendRequest,
      holdgate.v1.GetBackendResponse> getGetBackendMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "GetBackend",
      requestType = holdgate.v1.GetBackendRequest.class,
      responseType = holdgate.v1.GetBackendResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.GetBackendRequest,
      holdgate.v1.GetBackendResponse> getGetBackendMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.GetBackendRequest, holdgate.v1.GetBackendResponse> getGetBackendMethod;
    if ((getGetBackendMethod = CatalogServiceGrpc.getGetBackendMethod) == null) {
      synchronized (CatalogServiceGrpc.class) {
        if ((getGetBackendMethod = CatalogServiceGrpc.getGetBackendMethod) == null) {
          CatalogServiceGrpc.getGetBackendMethod = getGetBackendMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.GetBackendRequest, holdgate.v1.GetBackendResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "GetBackend"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.GetBackendRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.GetBackendResponse.getDefaultInstance()))
              .setSchemaDescriptor(new CatalogServiceMethodDescriptorSupplier("GetBackend"))
              .build();
        }
      }
    }
    return getGetBackendMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.ListBackendsRequest,
      holdgate.v1.ListBackendsResponse> getListBackendsMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "ListBackends",
      requestType = holdgate.v1.ListBackendsRequest.class,
      responseType = holdgate.v1.ListBackendsResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.ListBackendsRequest,
      holdgate.v1.ListBackendsResponse> getListBackendsMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.ListBackendsRequest, holdgate.v1.ListBackendsResponse> getListBackendsMethod;
    if ((getListBackendsMethod = CatalogServiceGrpc.getListBackendsMethod) == null) {
      synchronized (CatalogServiceGrpc.class) {
        if ((getListBackendsMethod = CatalogServiceGrpc.getListBackendsMethod) == null) {
          CatalogServiceGrpc.getListBackendsMethod = getListBackendsMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.ListBackendsRequest, holdgate.v1.ListBackendsResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "ListBackends"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ListBackendsRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ListBackendsResponse.getDefaultInstance()))
              .setSchemaDescriptor(new CatalogServiceMethodDescriptorSupplier("ListBackends"))
              .build();
        }
      }
    }
    return getListBackendsMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.DeleteBackendRequest,
      holdgate.v1.DeleteBackendResponse> getDeleteBackendMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "DeleteBackend",
      requestType = holdgate.v1.DeleteBackendRequest.class,
      responseType = holdgate.v1.DeleteBackendResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.DeleteBackendRequest,
      holdgate.v1.DeleteBackendResponse> getDeleteBackendMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.DeleteBackendRequest, holdgate.v1.DeleteBackendResponse> getDeleteBackendMethod;
    if ((getDeleteBackendMethod = CatalogServiceGrpc.getDeleteBackendMethod) == null) {
      synchronized (CatalogServiceGrpc.class) {
        if ((getDeleteBackendMethod = CatalogServiceGrpc.getDeleteBackendMethod) == null) {
          CatalogServiceGrpc.getDeleteBackendMethod = getDeleteBackendMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.DeleteBackendRequest, holdgate.v1.DeleteBackendResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "DeleteBackend"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.DeleteBackendRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.DeleteBackendResponse.getDefaultInstance()))
              .setSchemaDescriptor(new CatalogServiceMethodDescriptorSupplier("DeleteBackend"))
              .build();
        }
      }
    }
    return getDeleteBackendMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.SyncBackendRequest,
      holdgate.v1.SyncBackendResponse> getSyncBackendMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "SyncBackend",
      requestType = holdgate.v1.SyncBackendRequest.class,
      responseType = holdgate.v1.SyncBackendResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.SyncBackendRequest,
      holdgate.v1.SyncBackendResponse> getSyncBackendMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.SyncBackendRequest, holdgate.v1.SyncBackendResponse> getSyncBackendMethod;
    if ((getSyncBackendMethod = CatalogServiceGrpc.getSyncBackendMethod) == null) {
      synchronized (CatalogServiceGrpc.class) {
        if ((getSyncBackendMethod = CatalogServiceGrpc.getSyncBackendMethod) == null) {
          CatalogServiceGrpc.getSyncBackendMethod = getSyncBackendMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.SyncBackendRequest, holdgate.v1.SyncBackendResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "SyncBackend"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.SyncBackendRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.SyncBackendResponse.getDefaultInstance()))
              .setSchemaDescriptor(new CatalogServiceMethodDescriptorSupplier("SyncBackend"))
              .build();
        }
      }
    }
    return getSyncBackendMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.AcceptActionRequest,
      holdgate.v1.AcceptActionResponse> getAcceptActionMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "AcceptAction",
      requestType = holdgate.v1.AcceptActionRequest.class,
      responseType = holdgate.v1.AcceptActionResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.AcceptActionRequest,
      holdgate.v1.AcceptActionResponse> getAcceptActionMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.AcceptActionRequest, holdgate.v1.AcceptActionResponse> getAcceptActionMethod;
    if ((getAcceptActionMethod = CatalogServiceGrpc.getAcceptActionMethod) == null) {
      synchronized (CatalogServiceGrpc.class) {
        if ((getAcceptActionMethod = CatalogServiceGrpc.getAcceptActionMethod) == null) {
          CatalogServiceGrpc.getAcceptActionMethod = getAcceptActionMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.AcceptActionRequest, holdgate.v1.AcceptActionResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "AcceptAction"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.AcceptActionRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.AcceptActionResponse.getDefaultInstance()))
              .setSchemaDescriptor(new CatalogServiceMethodDescriptorSupplier("AcceptAction"))
              .build();
        }
      }
    }
    return getAcceptActionMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.PutActionRequest,
      holdgate.v1.PutActionResponse> getPutActionMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "PutAction",
      requestType = holdgate.v1.PutActionRequest.class,
      responseType = holdgate.v1.PutActionResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.PutActionRequest,
      holdgate.v1.PutActionResponse> getPutActionMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.PutActionRequest, holdgate.v1.PutActionResponse> getPutActionMethod;
    if ((getPutActionMethod = CatalogServiceGrpc.getPutActionMethod) == null) {
      synchronized (CatalogServiceGrpc.class) {
        if ((getPutActionMethod = CatalogServiceGrpc.getPutActionMethod) == null) {
          CatalogServiceGrpc.getPutActionMethod = getPutActionMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.PutActionRequest, holdgate.v1.PutActionResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "PutAction"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.PutActionRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.PutActionResponse.getDefaultInstance()))
              .setSchemaDescriptor(new CatalogServiceMethodDescriptorSupplier("PutAction"))
              .build();
        }
      }
    }
    return getPutActionMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.GetActionRequest,
      holdgate.v1.GetActionResponse> getGetActionMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "GetAction",
      requestType = holdgate.v1.GetActionRequest.class,
      responseType = holdgate.v1.GetActionResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.GetActionRequest,
      holdgate.v1.GetActionResponse> getGetActionMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.GetActionRequest, holdgate.v1.GetActionResponse> getGetActionMethod;
    if ((getGetActionMethod = CatalogServiceGrpc.getGetActionMethod) == null) {
      synchronized (CatalogServiceGrpc.class) {
        if ((getGetActionMethod = CatalogServiceGrpc.getGetActionMethod) == null) {
          CatalogServiceGrpc.getGetActionMethod = getGetActionMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.GetActionRequest, holdgate.v1.GetActionResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "GetAction"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.GetActionRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.GetActionResponse.getDefaultInstance()))
              .setSchemaDescriptor(new CatalogServiceMethodDescriptorSupplier("GetAction"))
              .build();
        }
      }
    }
    return getGetActionMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.ListActionsRequest,
      holdgate.v1.ListActionsResponse> getListActionsMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "ListActions",
      requestType = holdgate.v1.ListActionsRequest.class,
      responseType = holdgate.v1.ListActionsResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.ListActionsRequest,
      holdgate.v1.ListActionsResponse> getListActionsMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.ListActionsRequest, holdgate.v1.ListActionsResponse> getListActionsMethod;
    if ((getListActionsMethod = CatalogServiceGrpc.getListActionsMethod) == null) {
      synchronized (CatalogServiceGrpc.class) {
        if ((getListActionsMethod = CatalogServiceGrpc.getListActionsMethod) == null) {
          CatalogServiceGrpc.getListActionsMethod = getListActionsMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.ListActionsRequest, holdgate.v1.ListActionsResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "ListActions"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ListActionsRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ListActionsResponse.getDefaultInstance()))
              .setSchemaDescriptor(new CatalogServiceMethodDescriptorSupplier("ListActions"))
              .build();
        }
      }
    }
    return getListActionsMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.DeleteActionRequest,
      holdgate.v1.DeleteActionResponse> getDeleteActionMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "DeleteAction",
      requestType = holdgate.v1.DeleteActionRequest.class,
      responseType = holdgate.v1.DeleteActionResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.DeleteActionRequest,
      holdgate.v1.DeleteActionResponse> getDeleteActionMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.DeleteActionRequest, holdgate.v1.DeleteActionResponse> getDeleteActionMethod;
    if ((getDeleteActionMethod = CatalogServiceGrpc.getDeleteActionMethod) == null) {
      synchronized (CatalogServiceGrpc.class) {
        if ((getDeleteActionMethod = CatalogServiceGrpc.getDeleteActionMethod) == null) {
          CatalogServiceGrpc.getDeleteActionMethod = getDeleteActionMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.DeleteActionRequest, holdgate.v1.DeleteActionResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "DeleteAction"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.DeleteActionRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.DeleteActionResponse.getDefaultInstance()))
              .setSchemaDescriptor(new CatalogServiceMethodDescriptorSupplier("DeleteAction"))
              .build();
        }
      }
    }
    return getDeleteActionMethod;
  }

  /**
   * Creates a new async stub that supports all call types for the service
   */
  public static CatalogServiceStub newStub(io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<CatalogServiceStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<CatalogServiceStub>() {
        @java.lang.Override
        public CatalogServiceStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new CatalogServiceStub(channel, callOptions);
        }
      };
    return CatalogServiceStub.newStub(factory, channel);
  }

  /**
   * Creates a new blocking-style stub that supports all types of calls on the service
   */
  public static CatalogServiceBlockingV2Stub newBlockingV2Stub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<CatalogServiceBlockingV2Stub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<CatalogServiceBlockingV2Stub>() {
        @java.lang.Override
        public CatalogServiceBlockingV2Stub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new CatalogServiceBlockingV2Stub(channel, callOptions);
        }
      };
    return CatalogServiceBlockingV2Stub.newStub(factory, channel);
  }

  /**
   * Creates a new blocking-style stub that supports unary and streaming output calls on the service
   */
  public static CatalogServiceBlockingStub newBlockingStub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<CatalogServiceBlockingStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<CatalogServiceBlockingStub>() {
        @java.lang.Override
        public CatalogServiceBlockingStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new CatalogServiceBlockingStub(channel, callOptions);
        }
      };
    return CatalogServiceBlockingStub.newStub(factory, channel);
  }

  /**
   * Creates a new ListenableFuture-style stub that supports unary calls on the service
   */
  public static CatalogServiceFutureStub newFutureStub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<CatalogServiceFutureStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<CatalogServiceFutureStub>() {
        @java.lang.Override
        public CatalogServiceFutureStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new CatalogServiceFutureStub(channel, callOptions);
        }
      };
    return CatalogServiceFutureStub.newStub(factory, channel);
  }

  /**
   * <pre>
   * Says where writes go. A backend is a destination; an action names its backend. The backend
   * named `default` takes every action that is not in the catalog.
   * </pre>
   */
  public interface AsyncService {

    /**
     * <pre>
     * Creates or replaces a backend. Its kind cannot change while it has unfinished entries.
     * </pre>
     */
    default void putBackend(holdgate.v1.PutBackendRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.PutBackendResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getPutBackendMethod(), responseObserver);
    }

    /**
     * <pre>
     * Reads one backend.
     * </pre>
     */
    default void getBackend(holdgate.v1.GetBackendRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.GetBackendResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getGetBackendMethod(), responseObserver);
    }

    /**
     * <pre>
     * Lists backends by name.
     * </pre>
     */
    default void listBackends(holdgate.v1.ListBackendsRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ListBackendsResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getListBackendsMethod(), responseObserver);
    }

    /**
     * <pre>
     * Removes a backend that no action and no unfinished entry names.
     * </pre>
     */
    default void deleteBackend(holdgate.v1.DeleteBackendRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.DeleteBackendResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getDeleteBackendMethod(), responseObserver);
    }

    /**
     * <pre>
     * Imports an `mcp` backend's new tools as actions, and flags those that have changed or gone.
     * A tool whose name is in the catalog, is a built-in action's, or was last submitted to another
     * backend becomes `BACKEND_TOOL`.
     * </pre>
     */
    default void syncBackend(holdgate.v1.SyncBackendRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.SyncBackendResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getSyncBackendMethod(), responseObserver);
    }

    /**
     * <pre>
     * Gives an imported action its tool's present description and schema, and clears its flag.
     * A description or schema that an operator wrote stays.
     * </pre>
     */
    default void acceptAction(holdgate.v1.AcceptActionRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.AcceptActionResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getAcceptActionMethod(), responseObserver);
    }

    /**
     * <pre>
     * Creates or replaces an action. Entries keep the backend, method and path that they were
     * submitted with.
     * </pre>
     */
    default void putAction(holdgate.v1.PutActionRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.PutActionResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getPutActionMethod(), responseObserver);
    }

    /**
     * <pre>
     * Reads one action.
     * </pre>
     */
    default void getAction(holdgate.v1.GetActionRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.GetActionResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getGetActionMethod(), responseObserver);
    }

    /**
     * <pre>
     * Lists actions by name.
     * </pre>
     */
    default void listActions(holdgate.v1.ListActionsRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ListActionsResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getListActionsMethod(), responseObserver);
    }

    /**
     * <pre>
     * Removes an action.
     * </pre>
     */
    default void deleteAction(holdgate.v1.DeleteActionRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.DeleteActionResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getDeleteActionMethod(), responseObserver);
    }
  }

  /**
   * Base class for the server implementation of the service CatalogService.
   * <pre>
   * Says where writes go. A backend is a destination; an action names its backend. The backend
   * named `default` takes every action that is not in the catalog.
   * </pre>
   */
  public static abstract class CatalogServiceImplBase
      implements io.grpc.BindableService, AsyncService {

    @java.lang.Override public final io.grpc.ServerServiceDefinition bindService() {
      return CatalogServiceGrpc.bindService(this);
    }
  }

  /**
   * A stub to allow clients to do asynchronous rpc calls to service CatalogService.
   * <pre>
   * Says where writes go. A backend is a destination; an action names its backend. The backend
   * named `default` takes every action that is not in the catalog.
   * </pre>
   */
  public static final class CatalogServiceStub
      extends io.grpc.stub.AbstractAsyncStub<CatalogServiceStub> {
    private CatalogServiceStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected CatalogServiceStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new CatalogServiceStub(channel, callOptions);
    }

    /**
     * <pre>
     * Creates or replaces a backend. Its kind cannot change while it has unfinished entries.
     * </pre>
     */
    public void putBackend(holdgate.v1.PutBackendRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.PutBackendResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getPutBackendMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Reads one backend.
     * </pre>
     */
    public void getBackend(holdgate.v1.GetBackendRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.GetBackendResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getGetBackendMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Lists backends by name.
     * </pre>
     */
    public void listBackends(holdgate.v1.ListBackendsRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ListBackendsResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getListBackendsMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Removes a backend that no action and no unfinished entry names.
     * </pre>
     */
    public void deleteBackend(holdgate.v1.DeleteBackendRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.DeleteBackendResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getDeleteBackendMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Imports an `mcp` backend's new tools as actions, and flags those that have changed or gone.
     * A tool whose name is in the catalog, is a built-in action's, or was last submitted to another
     * backend becomes `BACKEND_TOOL`.
     * </pre>
     */
    public void syncBackend(holdgate.v1.SyncBackendRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.SyncBackendResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getSyncBackendMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Gives an imported action its tool's present description and schema, and clears its flag.
     * A description or schema that an operator wrote stays.
     * </pre>
     */
    public void acceptAction(holdgate.v1.AcceptActionRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.AcceptActionResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getAcceptActionMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Creates or replaces an action. Entries keep the backend, method and path that they were
     * submitted with.
     * </pre>
     */
    public void putAction(holdgate.v1.PutActionRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.PutActionResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getPutActionMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Reads one action.
     * </pre>
     */
    public void getAction(holdgate.v1.GetActionRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.GetActionResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getGetActionMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Lists actions by name.
     * </pre>
     */
    public void listActions(holdgate.v1.ListActionsRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ListActionsResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getListActionsMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Removes an action.
     * </pre>
     */
    public void deleteAction(holdgate.v1.DeleteActionRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.DeleteActionResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getDeleteActionMethod(), getCallOptions()), request, responseObserver);
    }
  }

  /**
   * A stub to allow clients to do synchronous rpc calls to service CatalogService.
   * <pre>
   * Says where writes go. A backend is a destination; an action names its backend. The backend
   * named `default` takes every action that is not in the catalog.
   * </pre>
   */
  public static final class CatalogServiceBlockingV2Stub
      extends io.grpc.stub.AbstractBlockingStub<CatalogServiceBlockingV2Stub> {
    private CatalogServiceBlockingV2Stub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected CatalogServiceBlockingV2Stub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new CatalogServiceBlockingV2Stub(channel, callOptions);
    }

    /**
     * <pre>
     * Creates or replaces a backend. Its kind cannot change while it has unfinished entries.
     * </pre>
     */
    public holdgate.v1.PutBackendResponse putBackend(holdgate.v1.PutBackendRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getPutBackendMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Reads one backend.
     * </pre>
     */
    public holdgate.v1.GetBackendResponse getBackend(holdgate.v1.GetBackendRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getGetBackendMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Lists backends by name.
     * </pre>
     */
    public holdgate.v1.ListBackendsResponse listBackends(holdgate.v1.ListBackendsRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getListBackendsMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Removes a backend that no action and no unfinished entry names.
     * </pre>
     */
    public holdgate.v1.DeleteBackendResponse deleteBackend(holdgate.v1.DeleteBackendRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getDeleteBackendMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Imports an `mcp` backend's new tools as actions, and flags those that have changed or gone.
     * A tool whose name is in the catalog, is a built-in action's, or was last submitted to another
     * backend becomes `BACKEND_TOOL`.
     * </pre>
     */
    public holdgate.v1.SyncBackendResponse syncBackend(holdgate.v1.SyncBackendRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getSyncBackendMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Gives an imported action its tool's present description and schema, and clears its flag.
     * A description or schema that an operator wrote stays.
     * </pre>
     */
    public holdgate.v1.AcceptActionResponse acceptAction(holdgate.v1.AcceptActionRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getAcceptActionMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Creates or replaces an action. Entries keep the backend, method and path that they were
     * submitted with.
     * </pre>
     */
    public holdgate.v1.PutActionResponse putAction(holdgate.v1.PutActionRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getPutActionMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Reads one action.
     * </pre>
     */
    public holdgate.v1.GetActionResponse getAction(holdgate.v1.GetActionRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getGetActionMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Lists actions by name.
     * </pre>
     */
    public holdgate.v1.ListActionsResponse listActions(holdgate.v1.ListActionsRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getListActionsMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Removes an action.
     * </pre>
     */
    public holdgate.v1.DeleteActionResponse deleteAction(holdgate.v1.DeleteActionRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getDeleteActionMethod(), getCallOptions(), request);
    }
  }

  /**
   * A stub to allow clients to do limited synchronous rpc calls to service CatalogService.
   * <pre>
   * Says where writes go. A backend is a destination; an action names its backend. The backend
   * named `default` takes every action that is not in the catalog.
   * </pre>
   */
  public static final class CatalogServiceBlockingStub
      extends io.grpc.stub.AbstractBlockingStub<CatalogServiceBlockingStub> {
    private CatalogServiceBlockingStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected CatalogServiceBlockingStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new CatalogServiceBlockingStub(channel, callOptions);
    }

    /**
     * <pre>
     * Creates or replaces a backend. Its kind cannot change while it has unfinished entries.
     * </pre>
     */
    public holdgate.v1.PutBackendResponse putBackend(holdgate.v1.PutBackendRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getPutBackendMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Reads one backend.
     * </pre>
     */
    public holdgate.v1.GetBackendResponse getBackend(holdgate.v1.GetBackendRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getGetBackendMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Lists backends by name.
     * </pre>
     */
    public holdgate.v1.ListBackendsResponse listBackends(holdgate.v1.ListBackendsRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getListBackendsMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Removes a backend that no action and no unfinished entry names.
     * </pre>
     */
    public holdgate.v1.DeleteBackendResponse deleteBackend(holdgate.v1.DeleteBackendRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getDeleteBackendMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Imports an `mcp` backend's new tools as actions, and flags those that have changed or gone.
     * A tool whose name is in the catalog, is a built-in action's, or was last submitted to another
     * backend becomes `BACKEND_TOOL`.
     * </pre>
     */
    public holdgate.v1.SyncBackendResponse syncBackend(holdgate.v1.SyncBackendRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getSyncBackendMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Gives an imported action its tool's present description and schema, and clears its flag.
     * A description or schema that an operator wrote stays.
     * </pre>
     */
    public holdgate.v1.AcceptActionResponse acceptAction(holdgate.v1.AcceptActionRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getAcceptActionMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Creates or replaces an action. Entries keep the backend, method and path that they were
     * submitted with.
     * </pre>
     */
    public holdgate.v1.PutActionResponse putAction(holdgate.v1.PutActionRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getPutActionMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Reads one action.
     * </pre>
     */
    public holdgate.v1.GetActionResponse getAction(holdgate.v1.GetActionRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getGetActionMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Lists actions by name.
     * </pre>
     */
    public holdgate.v1.ListActionsResponse listActions(holdgate.v1.ListActionsRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getListActionsMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Removes an action.
     * </pre>
     */
    public holdgate.v1.DeleteActionResponse deleteAction(holdgate.v1.DeleteActionRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getDeleteActionMethod(), getCallOptions(), request);
    }
  }

  /**
   * A stub to allow clients to do ListenableFuture-style rpc calls to service CatalogService.
   * <pre>
   * Says where writes go. A backend is a destination; an action names its backend. The backend
   * named `default` takes every action that is not in the catalog.
   * </pre>
   */
  public static final class CatalogServiceFutureStub
      extends io.grpc.stub.AbstractFutureStub<CatalogServiceFutureStub> {
    private CatalogServiceFutureStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected CatalogServiceFutureStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new CatalogServiceFutureStub(channel, callOptions);
    }

    /**
     * <pre>
     * Creates or replaces a backend. Its kind cannot change while it has unfinished entries.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.PutBackendResponse> putBackend(
        holdgate.v1.PutBackendRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getPutBackendMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Reads one backend.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.GetBackendResponse> getBackend(
        holdgate.v1.GetBackendRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getGetBackendMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Lists backends by name.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.ListBackendsResponse> listBackends(
        holdgate.v1.ListBackendsRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getListBackendsMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Removes a backend that no action and no unfinished entry names.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.DeleteBackendResponse> deleteBackend(
        holdgate.v1.DeleteBackendRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getDeleteBackendMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Imports an `mcp` backend's new tools as actions, and flags those that have changed or gone.
     * A tool whose name is in the catalog, is a built-in action's, or was last submitted to another
     * backend becomes `BACKEND_TOOL`.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.SyncBackendResponse> syncBackend(
        holdgate.v1.SyncBackendRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getSyncBackendMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Gives an imported action its tool's present description and schema, and clears its flag.
     * A description or schema that an operator wrote stays.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.AcceptActionResponse> acceptAction(
        holdgate.v1.AcceptActionRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getAcceptActionMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Creates or replaces an action. Entries keep the backend, method and path that they were
     * submitted with.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.PutActionResponse> putAction(
        holdgate.v1.PutActionRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getPutActionMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Reads one action.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.GetActionResponse> getAction(
        holdgate.v1.GetActionRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getGetActionMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Lists actions by name.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.ListActionsResponse> listActions(
        holdgate.v1.ListActionsRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getListActionsMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Removes an action.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.DeleteActionResponse> deleteAction(
        holdgate.v1.DeleteActionRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getDeleteActionMethod(), getCallOptions()), request);
    }
  }

  private static final int METHODID_PUT_BACKEND = 0;
  private static final int METHODID_GET_BACKEND = 1;
  private static final int METHODID_LIST_BACKENDS = 2;
  private static final int METHODID_DELETE_BACKEND = 3;
  private static final int METHODID_SYNC_BACKEND = 4;
  private static final int METHODID_ACCEPT_ACTION = 5;
  private static final int METHODID_PUT_ACTION = 6;
  private static final int METHODID_GET_ACTION = 7;
  private static final int METHODID_LIST_ACTIONS = 8;
  private static final int METHODID_DELETE_ACTION = 9;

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
        case METHODID_PUT_BACKEND:
          serviceImpl.putBackend((holdgate.v1.PutBackendRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.PutBackendResponse>) responseObserver);
          break;
        case METHODID_GET_BACKEND:
          serviceImpl.getBackend((holdgate.v1.GetBackendRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.GetBackendResponse>) responseObserver);
          break;
        case METHODID_LIST_BACKENDS:
          serviceImpl.listBackends((holdgate.v1.ListBackendsRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.ListBackendsResponse>) responseObserver);
          break;
        case METHODID_DELETE_BACKEND:
          serviceImpl.deleteBackend((holdgate.v1.DeleteBackendRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.DeleteBackendResponse>) responseObserver);
          break;
        case METHODID_SYNC_BACKEND:
          serviceImpl.syncBackend((holdgate.v1.SyncBackendRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.SyncBackendResponse>) responseObserver);
          break;
        case METHODID_ACCEPT_ACTION:
          serviceImpl.acceptAction((holdgate.v1.AcceptActionRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.AcceptActionResponse>) responseObserver);
          break;
        case METHODID_PUT_ACTION:
          serviceImpl.putAction((holdgate.v1.PutActionRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.PutActionResponse>) responseObserver);
          break;
        case METHODID_GET_ACTION:
          serviceImpl.getAction((holdgate.v1.GetActionRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.GetActionResponse>) responseObserver);
          break;
        case METHODID_LIST_ACTIONS:
          serviceImpl.listActions((holdgate.v1.ListActionsRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.ListActionsResponse>) responseObserver);
          break;
        case METHODID_DELETE_ACTION:
          serviceImpl.deleteAction((holdgate.v1.DeleteActionRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.DeleteActionResponse>) responseObserver);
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
          getPutBackendMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.PutBackendRequest,
              holdgate.v1.PutBackendResponse>(
                service, METHODID_PUT_BACKEND)))
        .addMethod(
          getGetBackendMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.GetBackendRequest,
              holdgate.v1.GetBackendResponse>(
                service, METHODID_GET_BACKEND)))
        .addMethod(
          getListBackendsMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.ListBackendsRequest,
              holdgate.v1.ListBackendsResponse>(
                service, METHODID_LIST_BACKENDS)))
        .addMethod(
          getDeleteBackendMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.DeleteBackendRequest,
              holdgate.v1.DeleteBackendResponse>(
                service, METHODID_DELETE_BACKEND)))
        .addMethod(
          getSyncBackendMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.SyncBackendRequest,
              holdgate.v1.SyncBackendResponse>(
                service, METHODID_SYNC_BACKEND)))
        .addMethod(
          getAcceptActionMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.AcceptActionRequest,
              holdgate.v1.AcceptActionResponse>(
                service, METHODID_ACCEPT_ACTION)))
        .addMethod(
          getPutActionMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.PutActionRequest,
              holdgate.v1.PutActionResponse>(
                service, METHODID_PUT_ACTION)))
        .addMethod(
          getGetActionMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.GetActionRequest,
              holdgate.v1.GetActionResponse>(
                service, METHODID_GET_ACTION)))
        .addMethod(
          getListActionsMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.ListActionsRequest,
              holdgate.v1.ListActionsResponse>(
                service, METHODID_LIST_ACTIONS)))
        .addMethod(
          getDeleteActionMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.DeleteActionRequest,
              holdgate.v1.DeleteActionResponse>(
                service, METHODID_DELETE_ACTION)))
        .build();
  }

  private static abstract class CatalogServiceBaseDescriptorSupplier
      implements io.grpc.protobuf.ProtoFileDescriptorSupplier, io.grpc.protobuf.ProtoServiceDescriptorSupplier {
    CatalogServiceBaseDescriptorSupplier() {}

    @java.lang.Override
    public com.google.protobuf.Descriptors.FileDescriptor getFileDescriptor() {
      return holdgate.v1.CatalogServiceProto.getDescriptor();
    }

    @java.lang.Override
    public com.google.protobuf.Descriptors.ServiceDescriptor getServiceDescriptor() {
      return getFileDescriptor().findServiceByName("CatalogService");
    }
  }

  private static final class CatalogServiceFileDescriptorSupplier
      extends CatalogServiceBaseDescriptorSupplier {
    CatalogServiceFileDescriptorSupplier() {}
  }

  private static final class CatalogServiceMethodDescriptorSupplier
      extends CatalogServiceBaseDescriptorSupplier
      implements io.grpc.protobuf.ProtoMethodDescriptorSupplier {
    private final java.lang.String methodName;

    CatalogServiceMethodDescriptorSupplier(java.lang.String methodName) {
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
      synchronized (CatalogServiceGrpc.class) {
        result = serviceDescriptor;
        if (result == null) {
          serviceDescriptor = result = io.grpc.ServiceDescriptor.newBuilder(SERVICE_NAME)
              .setSchemaDescriptor(new CatalogServiceFileDescriptorSupplier())
              .addMethod(getPutBackendMethod())
              .addMethod(getGetBackendMethod())
              .addMethod(getListBackendsMethod())
              .addMethod(getDeleteBackendMethod())
              .addMethod(getSyncBackendMethod())
              .addMethod(getAcceptActionMethod())
              .addMethod(getPutActionMethod())
              .addMethod(getGetActionMethod())
              .addMethod(getListActionsMethod())
              .addMethod(getDeleteActionMethod())
              .build();
        }
      }
    }
    return result;
  }
}
