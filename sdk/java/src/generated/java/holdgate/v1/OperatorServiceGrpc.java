package holdgate.v1;

import static io.grpc.MethodDescriptor.generateFullMethodName;

/**
 * <pre>
 * Manages the people who review writes, and signs them in.
 * </pre>
 */
@io.grpc.stub.annotations.GrpcGenerated
public final class OperatorServiceGrpc {

  private OperatorServiceGrpc() {}

  public static final java.lang.String SERVICE_NAME = "holdgate.v1.OperatorService";

  // Static method descriptors that strictly reflect the proto.
  private static volatile io.grpc.MethodDescriptor<holdgate.v1.LoginRequest,
      holdgate.v1.LoginResponse> getLoginMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "Login",
      requestType = holdgate.v1.LoginRequest.class,
      responseType = holdgate.v1.LoginResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.LoginRequest,
      holdgate.v1.LoginResponse> getLoginMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.LoginRequest, holdgate.v1.LoginResponse> getLoginMethod;
    if ((getLoginMethod = OperatorServiceGrpc.getLoginMethod) == null) {
      synchronized (OperatorServiceGrpc.class) {
        if ((getLoginMethod = OperatorServiceGrpc.getLoginMethod) == null) {
          OperatorServiceGrpc.getLoginMethod = getLoginMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.LoginRequest, holdgate.v1.LoginResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "Login"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.LoginRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.LoginResponse.getDefaultInstance()))
              .setSchemaDescriptor(new OperatorServiceMethodDescriptorSupplier("Login"))
              .build();
        }
      }
    }
    return getLoginMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.LogoutRequest,
      holdgate.v1.LogoutResponse> getLogoutMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "Logout",
      requestType = holdgate.v1.LogoutRequest.class,
      responseType = holdgate.v1.LogoutResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.LogoutRequest,
      holdgate.v1.LogoutResponse> getLogoutMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.LogoutRequest, holdgate.v1.LogoutResponse> getLogoutMethod;
    if ((getLogoutMethod = OperatorServiceGrpc.getLogoutMethod) == null) {
      synchronized (OperatorServiceGrpc.class) {
        if ((getLogoutMethod = OperatorServiceGrpc.getLogoutMethod) == null) {
          OperatorServiceGrpc.getLogoutMethod = getLogoutMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.LogoutRequest, holdgate.v1.LogoutResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "Logout"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.LogoutRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.LogoutResponse.getDefaultInstance()))
              .setSchemaDescriptor(new OperatorServiceMethodDescriptorSupplier("Logout"))
              .build();
        }
      }
    }
    return getLogoutMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.ChangePasswordRequest,
      holdgate.v1.ChangePasswordResponse> getChangePasswordMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "ChangePassword",
      requestType = holdgate.v1.ChangePasswordRequest.class,
      responseType = holdgate.v1.ChangePasswordResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.ChangePasswordRequest,
      holdgate.v1.ChangePasswordResponse> getChangePasswordMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.ChangePasswordRequest, holdgate.v1.ChangePasswordResponse> getChangePasswordMethod;
    if ((getChangePasswordMethod = OperatorServiceGrpc.getChangePasswordMethod) == null) {
      synchronized (OperatorServiceGrpc.class) {
        if ((getChangePasswordMethod = OperatorServiceGrpc.getChangePasswordMethod) == null) {
          OperatorServiceGrpc.getChangePasswordMethod = getChangePasswordMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.ChangePasswordRequest, holdgate.v1.ChangePasswordResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "ChangePassword"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ChangePasswordRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ChangePasswordResponse.getDefaultInstance()))
              .setSchemaDescriptor(new OperatorServiceMethodDescriptorSupplier("ChangePassword"))
              .build();
        }
      }
    }
    return getChangePasswordMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.CreateOperatorRequest,
      holdgate.v1.CreateOperatorResponse> getCreateOperatorMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "CreateOperator",
      requestType = holdgate.v1.CreateOperatorRequest.class,
      responseType = holdgate.v1.CreateOperatorResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.CreateOperatorRequest,
      holdgate.v1.CreateOperatorResponse> getCreateOperatorMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.CreateOperatorRequest, holdgate.v1.CreateOperatorResponse> getCreateOperatorMethod;
    if ((getCreateOperatorMethod = OperatorServiceGrpc.getCreateOperatorMethod) == null) {
      synchronized (OperatorServiceGrpc.class) {
        if ((getCreateOperatorMethod = OperatorServiceGrpc.getCreateOperatorMethod) == null) {
          OperatorServiceGrpc.getCreateOperatorMethod = getCreateOperatorMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.CreateOperatorRequest, holdgate.v1.CreateOperatorResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "CreateOperator"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.CreateOperatorRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.CreateOperatorResponse.getDefaultInstance()))
              .setSchemaDescriptor(new OperatorServiceMethodDescriptorSupplier("CreateOperator"))
              .build();
        }
      }
    }
    return getCreateOperatorMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.ListOperatorsRequest,
      holdgate.v1.ListOperatorsResponse> getListOperatorsMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "ListOperators",
      requestType = holdgate.v1.ListOperatorsRequest.class,
      responseType = holdgate.v1.ListOperatorsResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.ListOperatorsRequest,
      holdgate.v1.ListOperatorsResponse> getListOperatorsMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.ListOperatorsRequest, holdgate.v1.ListOperatorsResponse> getListOperatorsMethod;
    if ((getListOperatorsMethod = OperatorServiceGrpc.getListOperatorsMethod) == null) {
      synchronized (OperatorServiceGrpc.class) {
        if ((getListOperatorsMethod = OperatorServiceGrpc.getListOperatorsMethod) == null) {
          OperatorServiceGrpc.getListOperatorsMethod = getListOperatorsMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.ListOperatorsRequest, holdgate.v1.ListOperatorsResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "ListOperators"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ListOperatorsRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ListOperatorsResponse.getDefaultInstance()))
              .setSchemaDescriptor(new OperatorServiceMethodDescriptorSupplier("ListOperators"))
              .build();
        }
      }
    }
    return getListOperatorsMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.UpdateOperatorRequest,
      holdgate.v1.UpdateOperatorResponse> getUpdateOperatorMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "UpdateOperator",
      requestType = holdgate.v1.UpdateOperatorRequest.class,
      responseType = holdgate.v1.UpdateOperatorResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.UpdateOperatorRequest,
      holdgate.v1.UpdateOperatorResponse> getUpdateOperatorMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.UpdateOperatorRequest, holdgate.v1.UpdateOperatorResponse> getUpdateOperatorMethod;
    if ((getUpdateOperatorMethod = OperatorServiceGrpc.getUpdateOperatorMethod) == null) {
      synchronized (OperatorServiceGrpc.class) {
        if ((getUpdateOperatorMethod = OperatorServiceGrpc.getUpdateOperatorMethod) == null) {
          OperatorServiceGrpc.getUpdateOperatorMethod = getUpdateOperatorMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.UpdateOperatorRequest, holdgate.v1.UpdateOperatorResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "UpdateOperator"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.UpdateOperatorRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.UpdateOperatorResponse.getDefaultInstance()))
              .setSchemaDescriptor(new OperatorServiceMethodDescriptorSupplier("UpdateOperator"))
              .build();
        }
      }
    }
    return getUpdateOperatorMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.DeleteOperatorRequest,
      holdgate.v1.DeleteOperatorResponse> getDeleteOperatorMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "DeleteOperator",
      requestType = holdgate.v1.DeleteOperatorRequest.class,
      responseType = holdgate.v1.DeleteOperatorResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.DeleteOperatorRequest,
      holdgate.v1.DeleteOperatorResponse> getDeleteOperatorMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.DeleteOperatorRequest, holdgate.v1.DeleteOperatorResponse> getDeleteOperatorMethod;
    if ((getDeleteOperatorMethod = OperatorServiceGrpc.getDeleteOperatorMethod) == null) {
      synchronized (OperatorServiceGrpc.class) {
        if ((getDeleteOperatorMethod = OperatorServiceGrpc.getDeleteOperatorMethod) == null) {
          OperatorServiceGrpc.getDeleteOperatorMethod = getDeleteOperatorMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.DeleteOperatorRequest, holdgate.v1.DeleteOperatorResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "DeleteOperator"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.DeleteOperatorRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.DeleteOperatorResponse.getDefaultInstance()))
              .setSchemaDescriptor(new OperatorServiceMethodDescriptorSupplier("DeleteOperator"))
              .build();
        }
      }
    }
    return getDeleteOperatorMethod;
  }

  /**
   * Creates a new async stub that supports all call types for the service
   */
  public static OperatorServiceStub newStub(io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<OperatorServiceStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<OperatorServiceStub>() {
        @java.lang.Override
        public OperatorServiceStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new OperatorServiceStub(channel, callOptions);
        }
      };
    return OperatorServiceStub.newStub(factory, channel);
  }

  /**
   * Creates a new blocking-style stub that supports all types of calls on the service
   */
  public static OperatorServiceBlockingV2Stub newBlockingV2Stub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<OperatorServiceBlockingV2Stub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<OperatorServiceBlockingV2Stub>() {
        @java.lang.Override
        public OperatorServiceBlockingV2Stub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new OperatorServiceBlockingV2Stub(channel, callOptions);
        }
      };
    return OperatorServiceBlockingV2Stub.newStub(factory, channel);
  }

  /**
   * Creates a new blocking-style stub that supports unary and streaming output calls on the service
   */
  public static OperatorServiceBlockingStub newBlockingStub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<OperatorServiceBlockingStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<OperatorServiceBlockingStub>() {
        @java.lang.Override
        public OperatorServiceBlockingStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new OperatorServiceBlockingStub(channel, callOptions);
        }
      };
    return OperatorServiceBlockingStub.newStub(factory, channel);
  }

  /**
   * Creates a new ListenableFuture-style stub that supports unary calls on the service
   */
  public static OperatorServiceFutureStub newFutureStub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<OperatorServiceFutureStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<OperatorServiceFutureStub>() {
        @java.lang.Override
        public OperatorServiceFutureStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new OperatorServiceFutureStub(channel, callOptions);
        }
      };
    return OperatorServiceFutureStub.newStub(factory, channel);
  }

  /**
   * <pre>
   * Manages the people who review writes, and signs them in.
   * </pre>
   */
  public interface AsyncService {

    /**
     * <pre>
     * Trades an email and a password for a session token (`vf_st_`) that lasts 12 hours. Needs no
     * credential. Failed attempts are throttled.
     * </pre>
     */
    default void login(holdgate.v1.LoginRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.LoginResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getLoginMethod(), responseObserver);
    }

    /**
     * <pre>
     * Ends the calling session.
     * </pre>
     */
    default void logout(holdgate.v1.LogoutRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.LogoutResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getLogoutMethod(), responseObserver);
    }

    /**
     * <pre>
     * Changes the calling operator's password and ends their other sessions.
     * </pre>
     */
    default void changePassword(holdgate.v1.ChangePasswordRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ChangePasswordResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getChangePasswordMethod(), responseObserver);
    }

    /**
     * <pre>
     * Adds an operator.
     * </pre>
     */
    default void createOperator(holdgate.v1.CreateOperatorRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.CreateOperatorResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getCreateOperatorMethod(), responseObserver);
    }

    /**
     * <pre>
     * Lists operators by email.
     * </pre>
     */
    default void listOperators(holdgate.v1.ListOperatorsRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ListOperatorsResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getListOperatorsMethod(), responseObserver);
    }

    /**
     * <pre>
     * Changes an operator's role or password. The last OWNER cannot be demoted.
     * </pre>
     */
    default void updateOperator(holdgate.v1.UpdateOperatorRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.UpdateOperatorResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getUpdateOperatorMethod(), responseObserver);
    }

    /**
     * <pre>
     * Removes an operator and ends their sessions. The last OWNER cannot be removed.
     * </pre>
     */
    default void deleteOperator(holdgate.v1.DeleteOperatorRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.DeleteOperatorResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getDeleteOperatorMethod(), responseObserver);
    }
  }

  /**
   * Base class for the server implementation of the service OperatorService.
   * <pre>
   * Manages the people who review writes, and signs them in.
   * </pre>
   */
  public static abstract class OperatorServiceImplBase
      implements io.grpc.BindableService, AsyncService {

    @java.lang.Override public final io.grpc.ServerServiceDefinition bindService() {
      return OperatorServiceGrpc.bindService(this);
    }
  }

  /**
   * A stub to allow clients to do asynchronous rpc calls to service OperatorService.
   * <pre>
   * Manages the people who review writes, and signs them in.
   * </pre>
   */
  public static final class OperatorServiceStub
      extends io.grpc.stub.AbstractAsyncStub<OperatorServiceStub> {
    private OperatorServiceStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected OperatorServiceStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new OperatorServiceStub(channel, callOptions);
    }

    /**
     * <pre>
     * Trades an email and a password for a session token (`vf_st_`) that lasts 12 hours. Needs no
     * credential. Failed attempts are throttled.
     * </pre>
     */
    public void login(holdgate.v1.LoginRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.LoginResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getLoginMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Ends the calling session.
     * </pre>
     */
    public void logout(holdgate.v1.LogoutRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.LogoutResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getLogoutMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Changes the calling operator's password and ends their other sessions.
     * </pre>
     */
    public void changePassword(holdgate.v1.ChangePasswordRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ChangePasswordResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getChangePasswordMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Adds an operator.
     * </pre>
     */
    public void createOperator(holdgate.v1.CreateOperatorRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.CreateOperatorResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getCreateOperatorMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Lists operators by email.
     * </pre>
     */
    public void listOperators(holdgate.v1.ListOperatorsRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ListOperatorsResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getListOperatorsMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Changes an operator's role or password. The last OWNER cannot be demoted.
     * </pre>
     */
    public void updateOperator(holdgate.v1.UpdateOperatorRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.UpdateOperatorResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getUpdateOperatorMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Removes an operator and ends their sessions. The last OWNER cannot be removed.
     * </pre>
     */
    public void deleteOperator(holdgate.v1.DeleteOperatorRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.DeleteOperatorResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getDeleteOperatorMethod(), getCallOptions()), request, responseObserver);
    }
  }

  /**
   * A stub to allow clients to do synchronous rpc calls to service OperatorService.
   * <pre>
   * Manages the people who review writes, and signs them in.
   * </pre>
   */
  public static final class OperatorServiceBlockingV2Stub
      extends io.grpc.stub.AbstractBlockingStub<OperatorServiceBlockingV2Stub> {
    private OperatorServiceBlockingV2Stub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected OperatorServiceBlockingV2Stub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new OperatorServiceBlockingV2Stub(channel, callOptions);
    }

    /**
     * <pre>
     * Trades an email and a password for a session token (`vf_st_`) that lasts 12 hours. Needs no
     * credential. Failed attempts are throttled.
     * </pre>
     */
    public holdgate.v1.LoginResponse login(holdgate.v1.LoginRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getLoginMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Ends the calling session.
     * </pre>
     */
    public holdgate.v1.LogoutResponse logout(holdgate.v1.LogoutRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getLogoutMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Changes the calling operator's password and ends their other sessions.
     * </pre>
     */
    public holdgate.v1.ChangePasswordResponse changePassword(holdgate.v1.ChangePasswordRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getChangePasswordMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Adds an operator.
     * </pre>
     */
    public holdgate.v1.CreateOperatorResponse createOperator(holdgate.v1.CreateOperatorRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getCreateOperatorMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Lists operators by email.
     * </pre>
     */
    public holdgate.v1.ListOperatorsResponse listOperators(holdgate.v1.ListOperatorsRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getListOperatorsMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Changes an operator's role or password. The last OWNER cannot be demoted.
     * </pre>
     */
    public holdgate.v1.UpdateOperatorResponse updateOperator(holdgate.v1.UpdateOperatorRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getUpdateOperatorMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Removes an operator and ends their sessions. The last OWNER cannot be removed.
     * </pre>
     */
    public holdgate.v1.DeleteOperatorResponse deleteOperator(holdgate.v1.DeleteOperatorRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getDeleteOperatorMethod(), getCallOptions(), request);
    }
  }

  /**
   * A stub to allow clients to do limited synchronous rpc calls to service OperatorService.
   * <pre>
   * Manages the people who review writes, and signs them in.
   * </pre>
   */
  public static final class OperatorServiceBlockingStub
      extends io.grpc.stub.AbstractBlockingStub<OperatorServiceBlockingStub> {
    private OperatorServiceBlockingStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected OperatorServiceBlockingStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new OperatorServiceBlockingStub(channel, callOptions);
    }

    /**
     * <pre>
     * Trades an email and a password for a session token (`vf_st_`) that lasts 12 hours. Needs no
     * credential. Failed attempts are throttled.
     * </pre>
     */
    public holdgate.v1.LoginResponse login(holdgate.v1.LoginRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getLoginMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Ends the calling session.
     * </pre>
     */
    public holdgate.v1.LogoutResponse logout(holdgate.v1.LogoutRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getLogoutMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Changes the calling operator's password and ends their other sessions.
     * </pre>
     */
    public holdgate.v1.ChangePasswordResponse changePassword(holdgate.v1.ChangePasswordRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getChangePasswordMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Adds an operator.
     * </pre>
     */
    public holdgate.v1.CreateOperatorResponse createOperator(holdgate.v1.CreateOperatorRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getCreateOperatorMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Lists operators by email.
     * </pre>
     */
    public holdgate.v1.ListOperatorsResponse listOperators(holdgate.v1.ListOperatorsRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getListOperatorsMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Changes an operator's role or password. The last OWNER cannot be demoted.
     * </pre>
     */
    public holdgate.v1.UpdateOperatorResponse updateOperator(holdgate.v1.UpdateOperatorRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getUpdateOperatorMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Removes an operator and ends their sessions. The last OWNER cannot be removed.
     * </pre>
     */
    public holdgate.v1.DeleteOperatorResponse deleteOperator(holdgate.v1.DeleteOperatorRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getDeleteOperatorMethod(), getCallOptions(), request);
    }
  }

  /**
   * A stub to allow clients to do ListenableFuture-style rpc calls to service OperatorService.
   * <pre>
   * Manages the people who review writes, and signs them in.
   * </pre>
   */
  public static final class OperatorServiceFutureStub
      extends io.grpc.stub.AbstractFutureStub<OperatorServiceFutureStub> {
    private OperatorServiceFutureStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected OperatorServiceFutureStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new OperatorServiceFutureStub(channel, callOptions);
    }

    /**
     * <pre>
     * Trades an email and a password for a session token (`vf_st_`) that lasts 12 hours. Needs no
     * credential. Failed attempts are throttled.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.LoginResponse> login(
        holdgate.v1.LoginRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getLoginMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Ends the calling session.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.LogoutResponse> logout(
        holdgate.v1.LogoutRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getLogoutMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Changes the calling operator's password and ends their other sessions.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.ChangePasswordResponse> changePassword(
        holdgate.v1.ChangePasswordRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getChangePasswordMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Adds an operator.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.CreateOperatorResponse> createOperator(
        holdgate.v1.CreateOperatorRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getCreateOperatorMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Lists operators by email.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.ListOperatorsResponse> listOperators(
        holdgate.v1.ListOperatorsRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getListOperatorsMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Changes an operator's role or password. The last OWNER cannot be demoted.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.UpdateOperatorResponse> updateOperator(
        holdgate.v1.UpdateOperatorRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getUpdateOperatorMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Removes an operator and ends their sessions. The last OWNER cannot be removed.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.DeleteOperatorResponse> deleteOperator(
        holdgate.v1.DeleteOperatorRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getDeleteOperatorMethod(), getCallOptions()), request);
    }
  }

  private static final int METHODID_LOGIN = 0;
  private static final int METHODID_LOGOUT = 1;
  private static final int METHODID_CHANGE_PASSWORD = 2;
  private static final int METHODID_CREATE_OPERATOR = 3;
  private static final int METHODID_LIST_OPERATORS = 4;
  private static final int METHODID_UPDATE_OPERATOR = 5;
  private static final int METHODID_DELETE_OPERATOR = 6;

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
        case METHODID_LOGIN:
          serviceImpl.login((holdgate.v1.LoginRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.LoginResponse>) responseObserver);
          break;
        case METHODID_LOGOUT:
          serviceImpl.logout((holdgate.v1.LogoutRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.LogoutResponse>) responseObserver);
          break;
        case METHODID_CHANGE_PASSWORD:
          serviceImpl.changePassword((holdgate.v1.ChangePasswordRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.ChangePasswordResponse>) responseObserver);
          break;
        case METHODID_CREATE_OPERATOR:
          serviceImpl.createOperator((holdgate.v1.CreateOperatorRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.CreateOperatorResponse>) responseObserver);
          break;
        case METHODID_LIST_OPERATORS:
          serviceImpl.listOperators((holdgate.v1.ListOperatorsRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.ListOperatorsResponse>) responseObserver);
          break;
        case METHODID_UPDATE_OPERATOR:
          serviceImpl.updateOperator((holdgate.v1.UpdateOperatorRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.UpdateOperatorResponse>) responseObserver);
          break;
        case METHODID_DELETE_OPERATOR:
          serviceImpl.deleteOperator((holdgate.v1.DeleteOperatorRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.DeleteOperatorResponse>) responseObserver);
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
          getLoginMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.LoginRequest,
              holdgate.v1.LoginResponse>(
                service, METHODID_LOGIN)))
        .addMethod(
          getLogoutMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.LogoutRequest,
              holdgate.v1.LogoutResponse>(
                service, METHODID_LOGOUT)))
        .addMethod(
          getChangePasswordMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.ChangePasswordRequest,
              holdgate.v1.ChangePasswordResponse>(
                service, METHODID_CHANGE_PASSWORD)))
        .addMethod(
          getCreateOperatorMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.CreateOperatorRequest,
              holdgate.v1.CreateOperatorResponse>(
                service, METHODID_CREATE_OPERATOR)))
        .addMethod(
          getListOperatorsMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.ListOperatorsRequest,
              holdgate.v1.ListOperatorsResponse>(
                service, METHODID_LIST_OPERATORS)))
        .addMethod(
          getUpdateOperatorMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.UpdateOperatorRequest,
              holdgate.v1.UpdateOperatorResponse>(
                service, METHODID_UPDATE_OPERATOR)))
        .addMethod(
          getDeleteOperatorMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.DeleteOperatorRequest,
              holdgate.v1.DeleteOperatorResponse>(
                service, METHODID_DELETE_OPERATOR)))
        .build();
  }

  private static abstract class OperatorServiceBaseDescriptorSupplier
      implements io.grpc.protobuf.ProtoFileDescriptorSupplier, io.grpc.protobuf.ProtoServiceDescriptorSupplier {
    OperatorServiceBaseDescriptorSupplier() {}

    @java.lang.Override
    public com.google.protobuf.Descriptors.FileDescriptor getFileDescriptor() {
      return holdgate.v1.OperatorServiceProto.getDescriptor();
    }

    @java.lang.Override
    public com.google.protobuf.Descriptors.ServiceDescriptor getServiceDescriptor() {
      return getFileDescriptor().findServiceByName("OperatorService");
    }
  }

  private static final class OperatorServiceFileDescriptorSupplier
      extends OperatorServiceBaseDescriptorSupplier {
    OperatorServiceFileDescriptorSupplier() {}
  }

  private static final class OperatorServiceMethodDescriptorSupplier
      extends OperatorServiceBaseDescriptorSupplier
      implements io.grpc.protobuf.ProtoMethodDescriptorSupplier {
    private final java.lang.String methodName;

    OperatorServiceMethodDescriptorSupplier(java.lang.String methodName) {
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
      synchronized (OperatorServiceGrpc.class) {
        result = serviceDescriptor;
        if (result == null) {
          serviceDescriptor = result = io.grpc.ServiceDescriptor.newBuilder(SERVICE_NAME)
              .setSchemaDescriptor(new OperatorServiceFileDescriptorSupplier())
              .addMethod(getLoginMethod())
              .addMethod(getLogoutMethod())
              .addMethod(getChangePasswordMethod())
              .addMethod(getCreateOperatorMethod())
              .addMethod(getListOperatorsMethod())
              .addMethod(getUpdateOperatorMethod())
              .addMethod(getDeleteOperatorMethod())
              .build();
        }
      }
    }
    return result;
  }
}
