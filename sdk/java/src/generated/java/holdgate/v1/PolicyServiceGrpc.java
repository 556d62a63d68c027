package holdgate.v1;

import static io.grpc.MethodDescriptor.generateFullMethodName;

/**
 * <pre>
 * Reads and sets the rules that hold, run or deny an agent's write.
 * </pre>
 */
@io.grpc.stub.annotations.GrpcGenerated
public final class PolicyServiceGrpc {

  private PolicyServiceGrpc() {}

  public static final java.lang.String SERVICE_NAME = "holdgate.v1.PolicyService";

  // Static method descriptors that strictly reflect the proto.
  private static volatile io.grpc.MethodDescriptor<holdgate.v1.GetPolicyRequest,
      holdgate.v1.GetPolicyResponse> getGetPolicyMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "GetPolicy",
      requestType = holdgate.v1.GetPolicyRequest.class,
      responseType = holdgate.v1.GetPolicyResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.GetPolicyRequest,
      holdgate.v1.GetPolicyResponse> getGetPolicyMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.GetPolicyRequest, holdgate.v1.GetPolicyResponse> getGetPolicyMethod;
    if ((getGetPolicyMethod = PolicyServiceGrpc.getGetPolicyMethod) == null) {
      synchronized (PolicyServiceGrpc.class) {
        if ((getGetPolicyMethod = PolicyServiceGrpc.getGetPolicyMethod) == null) {
          PolicyServiceGrpc.getGetPolicyMethod = getGetPolicyMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.GetPolicyRequest, holdgate.v1.GetPolicyResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "GetPolicy"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.GetPolicyRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.GetPolicyResponse.getDefaultInstance()))
              .setSchemaDescriptor(new PolicyServiceMethodDescriptorSupplier("GetPolicy"))
              .build();
        }
      }
    }
    return getGetPolicyMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.SetPolicyRequest,
      holdgate.v1.SetPolicyResponse> getSetPolicyMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "SetPolicy",
      requestType = holdgate.v1.SetPolicyRequest.class,
      responseType = holdgate.v1.SetPolicyResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.SetPolicyRequest,
      holdgate.v1.SetPolicyResponse> getSetPolicyMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.SetPolicyRequest, holdgate.v1.SetPolicyResponse> getSetPolicyMethod;
    if ((getSetPolicyMethod = PolicyServiceGrpc.getSetPolicyMethod) == null) {
      synchronized (PolicyServiceGrpc.class) {
        if ((getSetPolicyMethod = PolicyServiceGrpc.getSetPolicyMethod) == null) {
          PolicyServiceGrpc.getSetPolicyMethod = getSetPolicyMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.SetPolicyRequest, holdgate.v1.SetPolicyResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "SetPolicy"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.SetPolicyRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.SetPolicyResponse.getDefaultInstance()))
              .setSchemaDescriptor(new PolicyServiceMethodDescriptorSupplier("SetPolicy"))
              .build();
        }
      }
    }
    return getSetPolicyMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.DeletePolicyRequest,
      holdgate.v1.DeletePolicyResponse> getDeletePolicyMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "DeletePolicy",
      requestType = holdgate.v1.DeletePolicyRequest.class,
      responseType = holdgate.v1.DeletePolicyResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.DeletePolicyRequest,
      holdgate.v1.DeletePolicyResponse> getDeletePolicyMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.DeletePolicyRequest, holdgate.v1.DeletePolicyResponse> getDeletePolicyMethod;
    if ((getDeletePolicyMethod = PolicyServiceGrpc.getDeletePolicyMethod) == null) {
      synchronized (PolicyServiceGrpc.class) {
        if ((getDeletePolicyMethod = PolicyServiceGrpc.getDeletePolicyMethod) == null) {
          PolicyServiceGrpc.getDeletePolicyMethod = getDeletePolicyMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.DeletePolicyRequest, holdgate.v1.DeletePolicyResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "DeletePolicy"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.DeletePolicyRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.DeletePolicyResponse.getDefaultInstance()))
              .setSchemaDescriptor(new PolicyServiceMethodDescriptorSupplier("DeletePolicy"))
              .build();
        }
      }
    }
    return getDeletePolicyMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.SimulatePolicyRequest,
      holdgate.v1.SimulatePolicyResponse> getSimulatePolicyMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "SimulatePolicy",
      requestType = holdgate.v1.SimulatePolicyRequest.class,
      responseType = holdgate.v1.SimulatePolicyResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.SimulatePolicyRequest,
      holdgate.v1.SimulatePolicyResponse> getSimulatePolicyMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.SimulatePolicyRequest, holdgate.v1.SimulatePolicyResponse> getSimulatePolicyMethod;
    if ((getSimulatePolicyMethod = PolicyServiceGrpc.getSimulatePolicyMethod) == null) {
      synchronized (PolicyServiceGrpc.class) {
        if ((getSimulatePolicyMethod = PolicyServiceGrpc.getSimulatePolicyMethod) == null) {
          PolicyServiceGrpc.getSimulatePolicyMethod = getSimulatePolicyMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.SimulatePolicyRequest, holdgate.v1.SimulatePolicyResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "SimulatePolicy"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.SimulatePolicyRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.SimulatePolicyResponse.getDefaultInstance()))
              .setSchemaDescriptor(new PolicyServiceMethodDescriptorSupplier("SimulatePolicy"))
              .build();
        }
      }
    }
    return getSimulatePolicyMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.ListPolicyVersionsRequest,
      holdgate.v1.ListPolicyVersionsResponse> getListPolicyVersionsMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "ListPolicyVersions",
      requestType = holdgate.v1.ListPolicyVersionsRequest.class,
      responseType = holdgate.v1.ListPolicyVersionsResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.ListPolicyVersionsRequest,
      holdgate.v1.ListPolicyVersionsResponse> getListPolicyVersionsMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.ListPolicyVersionsRequest, holdgate.v1.ListPolicyVersionsResponse> getListPolicyVersionsMethod;
    if ((getListPolicyVersionsMethod = PolicyServiceGrpc.getListPolicyVersionsMethod) == null) {
      synchronized (PolicyServiceGrpc.class) {
        if ((getListPolicyVersionsMethod = PolicyServiceGrpc.getListPolicyVersionsMethod) == null) {
          PolicyServiceGrpc.getListPolicyVersionsMethod = getListPolicyVersionsMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.ListPolicyVersionsRequest, holdgate.v1.ListPolicyVersionsResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "ListPolicyVersions"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ListPolicyVersionsRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.ListPolicyVersionsResponse.getDefaultInstance()))
              .setSchemaDescriptor(new PolicyServiceMethodDescriptorSupplier("ListPolicyVersions"))
              .build();
        }
      }
    }
    return getListPolicyVersionsMethod;
  }

  private static volatile io.grpc.MethodDescriptor<holdgate.v1.RestorePolicyVersionRequest,
      holdgate.v1.RestorePolicyVersionResponse> getRestorePolicyVersionMethod;

  @io.grpc.stub.annotations.RpcMethod(
      fullMethodName = SERVICE_NAME + '/' + "RestorePolicyVersion",
      requestType = holdgate.v1.RestorePolicyVersionRequest.class,
      responseType = holdgate.v1.RestorePolicyVersionResponse.class,
      methodType = io.grpc.MethodDescriptor.MethodType.UNARY)
  public static io.grpc.MethodDescriptor<holdgate.v1.RestorePolicyVersionRequest,
      holdgate.v1.RestorePolicyVersionResponse> getRestorePolicyVersionMethod() {
    io.grpc.MethodDescriptor<holdgate.v1.RestorePolicyVersionRequest, holdgate.v1.RestorePolicyVersionResponse> getRestorePolicyVersionMethod;
    if ((getRestorePolicyVersionMethod = PolicyServiceGrpc.getRestorePolicyVersionMethod) == null) {
      synchronized (PolicyServiceGrpc.class) {
        if ((getRestorePolicyVersionMethod = PolicyServiceGrpc.getRestorePolicyVersionMethod) == null) {
          PolicyServiceGrpc.getRestorePolicyVersionMethod = getRestorePolicyVersionMethod =
              io.grpc.MethodDescriptor.<holdgate.v1.RestorePolicyVersionRequest, holdgate.v1.RestorePolicyVersionResponse>newBuilder()
              .setType(io.grpc.MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(generateFullMethodName(SERVICE_NAME, "RestorePolicyVersion"))
              .setSampledToLocalTracing(true)
              .setRequestMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.RestorePolicyVersionRequest.getDefaultInstance()))
              .setResponseMarshaller(io.grpc.protobuf.ProtoUtils.marshaller(
                  holdgate.v1.RestorePolicyVersionResponse.getDefaultInstance()))
              .setSchemaDescriptor(new PolicyServiceMethodDescriptorSupplier("RestorePolicyVersion"))
              .build();
        }
      }
    }
    return getRestorePolicyVersionMethod;
  }

  /**
   * Creates a new async stub that supports all call types for the service
   */
  public static PolicyServiceStub newStub(io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<PolicyServiceStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<PolicyServiceStub>() {
        @java.lang.Override
        public PolicyServiceStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new PolicyServiceStub(channel, callOptions);
        }
      };
    return PolicyServiceStub.newStub(factory, channel);
  }

  /**
   * Creates a new blocking-style stub that supports all types of calls on the service
   */
  public static PolicyServiceBlockingV2Stub newBlockingV2Stub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<PolicyServiceBlockingV2Stub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<PolicyServiceBlockingV2Stub>() {
        @java.lang.Override
        public PolicyServiceBlockingV2Stub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new PolicyServiceBlockingV2Stub(channel, callOptions);
        }
      };
    return PolicyServiceBlockingV2Stub.newStub(factory, channel);
  }

  /**
   * Creates a new blocking-style stub that supports unary and streaming output calls on the service
   */
  public static PolicyServiceBlockingStub newBlockingStub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<PolicyServiceBlockingStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<PolicyServiceBlockingStub>() {
        @java.lang.Override
        public PolicyServiceBlockingStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new PolicyServiceBlockingStub(channel, callOptions);
        }
      };
    return PolicyServiceBlockingStub.newStub(factory, channel);
  }

  /**
   * Creates a new ListenableFuture-style stub that supports unary calls on the service
   */
  public static PolicyServiceFutureStub newFutureStub(
      io.grpc.Channel channel) {
    io.grpc.stub.AbstractStub.StubFactory<PolicyServiceFutureStub> factory =
      new io.grpc.stub.AbstractStub.StubFactory<PolicyServiceFutureStub>() {
        @java.lang.Override
        public PolicyServiceFutureStub newStub(io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
          return new PolicyServiceFutureStub(channel, callOptions);
        }
      };
    return PolicyServiceFutureStub.newStub(factory, channel);
  }

  /**
   * <pre>
   * Reads and sets the rules that hold, run or deny an agent's write.
   * </pre>
   */
  public interface AsyncService {

    /**
     * <pre>
     * Reads the policy in force.
     * </pre>
     */
    default void getPolicy(holdgate.v1.GetPolicyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.GetPolicyResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getGetPolicyMethod(), responseObserver);
    }

    /**
     * <pre>
     * Replaces the policy on every replica within 2 s. An invalid document is refused with the
     * place of the fault.
     * </pre>
     */
    default void setPolicy(holdgate.v1.SetPolicyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.SetPolicyResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getSetPolicyMethod(), responseObserver);
    }

    /**
     * <pre>
     * Goes back to the defaults.
     * </pre>
     */
    default void deletePolicy(holdgate.v1.DeletePolicyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.DeletePolicyResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getDeletePolicyMethod(), responseObserver);
    }

    /**
     * <pre>
     * Tries a document without saving it, on sample writes and on agents' newest 1,000 entries
     * whose bodies are still kept. Conditions can probe bodies, so this needs the right to change
     * the policy, is recorded, and is limited to 20 calls a minute for each tenant.
     * </pre>
     */
    default void simulatePolicy(holdgate.v1.SimulatePolicyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.SimulatePolicyResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getSimulatePolicyMethod(), responseObserver);
    }

    /**
     * <pre>
     * Lists every document that the policy has been, newest first.
     * </pre>
     */
    default void listPolicyVersions(holdgate.v1.ListPolicyVersionsRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ListPolicyVersionsResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getListPolicyVersionsMethod(), responseObserver);
    }

    /**
     * <pre>
     * Sets an earlier version's document again, as a new version.
     * </pre>
     */
    default void restorePolicyVersion(holdgate.v1.RestorePolicyVersionRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.RestorePolicyVersionResponse> responseObserver) {
      io.grpc.stub.ServerCalls.asyncUnimplementedUnaryCall(getRestorePolicyVersionMethod(), responseObserver);
    }
  }

  /**
   * Base class for the server implementation of the service PolicyService.
   * <pre>
   * Reads and sets the rules that hold, run or deny an agent's write.
   * </pre>
   */
  public static abstract class PolicyServiceImplBase
      implements io.grpc.BindableService, AsyncService {

    @java.lang.Override public final io.grpc.ServerServiceDefinition bindService() {
      return PolicyServiceGrpc.bindService(this);
    }
  }

  /**
   * A stub to allow clients to do asynchronous rpc calls to service PolicyService.
   * <pre>
   * Reads and sets the rules that hold, run or deny an agent's write.
   * </pre>
   */
  public static final class PolicyServiceStub
      extends io.grpc.stub.AbstractAsyncStub<PolicyServiceStub> {
    private PolicyServiceStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected PolicyServiceStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new PolicyServiceStub(channel, callOptions);
    }

    /**
     * <pre>
     * Reads the policy in force.
     * </pre>
     */
    public void getPolicy(holdgate.v1.GetPolicyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.GetPolicyResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getGetPolicyMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Replaces the policy on every replica within 2 s. An invalid document is refused with the
     * place of the fault.
     * </pre>
     */
    public void setPolicy(holdgate.v1.SetPolicyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.SetPolicyResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getSetPolicyMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Goes back to the defaults.
     * </pre>
     */
    public void deletePolicy(holdgate.v1.DeletePolicyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.DeletePolicyResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getDeletePolicyMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Tries a document without saving it, on sample writes and on agents' newest 1,000 entries
     * whose bodies are still kept. Conditions can probe bodies, so this needs the right to change
     * the policy, is recorded, and is limited to 20 calls a minute for each tenant.
     * </pre>
     */
    public void simulatePolicy(holdgate.v1.SimulatePolicyRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.SimulatePolicyResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getSimulatePolicyMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Lists every document that the policy has been, newest first.
     * </pre>
     */
    public void listPolicyVersions(holdgate.v1.ListPolicyVersionsRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.ListPolicyVersionsResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getListPolicyVersionsMethod(), getCallOptions()), request, responseObserver);
    }

    /**
     * <pre>
     * Sets an earlier version's document again, as a new version.
     * </pre>
     */
    public void restorePolicyVersion(holdgate.v1.RestorePolicyVersionRequest request,
        io.grpc.stub.StreamObserver<holdgate.v1.RestorePolicyVersionResponse> responseObserver) {
      io.grpc.stub.ClientCalls.asyncUnaryCall(
          getChannel().newCall(getRestorePolicyVersionMethod(), getCallOptions()), request, responseObserver);
    }
  }

  /**
   * A stub to allow clients to do synchronous rpc calls to service PolicyService.
   * <pre>
   * Reads and sets the rules that hold, run or deny an agent's write.
   * </pre>
   */
  public static final class PolicyServiceBlockingV2Stub
      extends io.grpc.stub.AbstractBlockingStub<PolicyServiceBlockingV2Stub> {
    private PolicyServiceBlockingV2Stub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected PolicyServiceBlockingV2Stub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new PolicyServiceBlockingV2Stub(channel, callOptions);
    }

    /**
     * <pre>
     * Reads the policy in force.
     * </pre>
     */
    public holdgate.v1.GetPolicyResponse getPolicy(holdgate.v1.GetPolicyRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getGetPolicyMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Replaces the policy on every replica within 2 s. An invalid document is refused with the
     * place of the fault.
     * </pre>
     */
    public holdgate.v1.SetPolicyResponse setPolicy(holdgate.v1.SetPolicyRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getSetPolicyMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Goes back to the defaults.
     * </pre>
     */
    public holdgate.v1.DeletePolicyResponse deletePolicy(holdgate.v1.DeletePolicyRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getDeletePolicyMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Tries a document without saving it, on sample writes and on agents' newest 1,000 entries
     * whose bodies are still kept. Conditions can probe bodies, so this needs the right to change
     * the policy, is recorded, and is limited to 20 calls a minute for each tenant.
     * </pre>
     */
    public holdgate.v1.SimulatePolicyResponse simulatePolicy(holdgate.v1.SimulatePolicyRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getSimulatePolicyMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Lists every document that the policy has been, newest first.
     * </pre>
     */
    public holdgate.v1.ListPolicyVersionsResponse listPolicyVersions(holdgate.v1.ListPolicyVersionsRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getListPolicyVersionsMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Sets an earlier version's document again, as a new version.
     * </pre>
     */
    public holdgate.v1.RestorePolicyVersionResponse restorePolicyVersion(holdgate.v1.RestorePolicyVersionRequest request) throws io.grpc.StatusException {
      return io.grpc.stub.ClientCalls.blockingV2UnaryCall(
          getChannel(), getRestorePolicyVersionMethod(), getCallOptions(), request);
    }
  }

  /**
   * A stub to allow clients to do limited synchronous rpc calls to service PolicyService.
   * <pre>
   * Reads and sets the rules that hold, run or deny an agent's write.
   * </pre>
   */
  public static final class PolicyServiceBlockingStub
      extends io.grpc.stub.AbstractBlockingStub<PolicyServiceBlockingStub> {
    private PolicyServiceBlockingStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected PolicyServiceBlockingStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new PolicyServiceBlockingStub(channel, callOptions);
    }

    /**
     * <pre>
     * Reads the policy in force.
     * </pre>
     */
    public holdgate.v1.GetPolicyResponse getPolicy(holdgate.v1.GetPolicyRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getGetPolicyMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Replaces the policy on every replica within 2 s. An invalid document is refused with the
     * place of the fault.
     * </pre>
     */
    public holdgate.v1.SetPolicyResponse setPolicy(holdgate.v1.SetPolicyRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getSetPolicyMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Goes back to the defaults.
     * </pre>
     */
    public holdgate.v1.DeletePolicyResponse deletePolicy(holdgate.v1.DeletePolicyRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getDeletePolicyMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Tries a document without saving it, on sample writes and on agents' newest 1,000 entries
     * whose bodies are still kept. Conditions can probe bodies, so this needs the right to change
     * the policy, is recorded, and is limited to 20 calls a minute for each tenant.
     * </pre>
     */
    public holdgate.v1.SimulatePolicyResponse simulatePolicy(holdgate.v1.SimulatePolicyRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getSimulatePolicyMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Lists every document that the policy has been, newest first.
     * </pre>
     */
    public holdgate.v1.ListPolicyVersionsResponse listPolicyVersions(holdgate.v1.ListPolicyVersionsRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getListPolicyVersionsMethod(), getCallOptions(), request);
    }

    /**
     * <pre>
     * Sets an earlier version's document again, as a new version.
     * </pre>
     */
    public holdgate.v1.RestorePolicyVersionResponse restorePolicyVersion(holdgate.v1.RestorePolicyVersionRequest request) {
      return io.grpc.stub.ClientCalls.blockingUnaryCall(
          getChannel(), getRestorePolicyVersionMethod(), getCallOptions(), request);
    }
  }

  /**
   * A stub to allow clients to do ListenableFuture-style rpc calls to service PolicyService.
   * <pre>
   * Reads and sets the rules that hold, run or deny an agent's write.
   * </pre>
   */
  public static final class PolicyServiceFutureStub
      extends io.grpc.stub.AbstractFutureStub<PolicyServiceFutureStub> {
    private PolicyServiceFutureStub(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      super(channel, callOptions);
    }

    @java.lang.Override
    protected PolicyServiceFutureStub build(
        io.grpc.Channel channel, io.grpc.CallOptions callOptions) {
      return new PolicyServiceFutureStub(channel, callOptions);
    }

    /**
     * <pre>
     * Reads the policy in force.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.GetPolicyResponse> getPolicy(
        holdgate.v1.GetPolicyRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getGetPolicyMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Replaces the policy on every replica within 2 s. An invalid document is refused with the
     * place of the fault.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.SetPolicyResponse> setPolicy(
        holdgate.v1.SetPolicyRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getSetPolicyMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Goes back to the defaults.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.DeletePolicyResponse> deletePolicy(
        holdgate.v1.DeletePolicyRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getDeletePolicyMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Tries a document without saving it, on sample writes and on agents' newest 1,000 entries
     * whose bodies are still kept. Conditions can probe bodies, so this needs the right to change
     * the policy, is recorded, and is limited to 20 calls a minute for each tenant.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.SimulatePolicyResponse> simulatePolicy(
        holdgate.v1.SimulatePolicyRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getSimulatePolicyMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Lists every document that the policy has been, newest first.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.ListPolicyVersionsResponse> listPolicyVersions(
        holdgate.v1.ListPolicyVersionsRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getListPolicyVersionsMethod(), getCallOptions()), request);
    }

    /**
     * <pre>
     * Sets an earlier version's document again, as a new version.
     * </pre>
     */
    public com.google.common.util.concurrent.ListenableFuture<holdgate.v1.RestorePolicyVersionResponse> restorePolicyVersion(
        holdgate.v1.RestorePolicyVersionRequest request) {
      return io.grpc.stub.ClientCalls.futureUnaryCall(
          getChannel().newCall(getRestorePolicyVersionMethod(), getCallOptions()), request);
    }
  }

  private static final int METHODID_GET_POLICY = 0;
  private static final int METHODID_SET_POLICY = 1;
  private static final int METHODID_DELETE_POLICY = 2;
  private static final int METHODID_SIMULATE_POLICY = 3;
  private static final int METHODID_LIST_POLICY_VERSIONS = 4;
  private static final int METHODID_RESTORE_POLICY_VERSION = 5;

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
        case METHODID_GET_POLICY:
          serviceImpl.getPolicy((holdgate.v1.GetPolicyRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.GetPolicyResponse>) responseObserver);
          break;
        case METHODID_SET_POLICY:
          serviceImpl.setPolicy((holdgate.v1.SetPolicyRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.SetPolicyResponse>) responseObserver);
          break;
        case METHODID_DELETE_POLICY:
          serviceImpl.deletePolicy((holdgate.v1.DeletePolicyRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.DeletePolicyResponse>) responseObserver);
          break;
        case METHODID_SIMULATE_POLICY:
          serviceImpl.simulatePolicy((holdgate.v1.SimulatePolicyRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.SimulatePolicyResponse>) responseObserver);
          break;
        case METHODID_LIST_POLICY_VERSIONS:
          serviceImpl.listPolicyVersions((holdgate.v1.ListPolicyVersionsRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.ListPolicyVersionsResponse>) responseObserver);
          break;
        case METHODID_RESTORE_POLICY_VERSION:
          serviceImpl.restorePolicyVersion((holdgate.v1.RestorePolicyVersionRequest) request,
              (io.grpc.stub.StreamObserver<holdgate.v1.RestorePolicyVersionResponse>) responseObserver);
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
          getGetPolicyMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.GetPolicyRequest,
              holdgate.v1.GetPolicyResponse>(
                service, METHODID_GET_POLICY)))
        .addMethod(
          getSetPolicyMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.SetPolicyRequest,
              holdgate.v1.SetPolicyResponse>(
                service, METHODID_SET_POLICY)))
        .addMethod(
          getDeletePolicyMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.DeletePolicyRequest,
              holdgate.v1.DeletePolicyResponse>(
                service, METHODID_DELETE_POLICY)))
        .addMethod(
          getSimulatePolicyMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.SimulatePolicyRequest,
              holdgate.v1.SimulatePolicyResponse>(
                service, METHODID_SIMULATE_POLICY)))
        .addMethod(
          getListPolicyVersionsMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.ListPolicyVersionsRequest,
              holdgate.v1.ListPolicyVersionsResponse>(
                service, METHODID_LIST_POLICY_VERSIONS)))
        .addMethod(
          getRestorePolicyVersionMethod(),
          io.grpc.stub.ServerCalls.asyncUnaryCall(
            new MethodHandlers<
              holdgate.v1.RestorePolicyVersionRequest,
              holdgate.v1.RestorePolicyVersionResponse>(
                service, METHODID_RESTORE_POLICY_VERSION)))
        .build();
  }

  private static abstract class PolicyServiceBaseDescriptorSupplier
      implements io.grpc.protobuf.ProtoFileDescriptorSupplier, io.grpc.protobuf.ProtoServiceDescriptorSupplier {
    PolicyServiceBaseDescriptorSupplier() {}

    @java.lang.Override
    public com.google.protobuf.Descriptors.FileDescriptor getFileDescriptor() {
      return holdgate.v1.PolicyServiceProto.getDescriptor();
    }

    @java.lang.Override
    public com.google.protobuf.Descriptors.ServiceDescriptor getServiceDescriptor() {
      return getFileDescriptor().findServiceByName("PolicyService");
    }
  }

  private static final class PolicyServiceFileDescriptorSupplier
      extends PolicyServiceBaseDescriptorSupplier {
    PolicyServiceFileDescriptorSupplier() {}
  }

  private static final class PolicyServiceMethodDescriptorSupplier
      extends PolicyServiceBaseDescriptorSupplier
      implements io.grpc.protobuf.ProtoMethodDescriptorSupplier {
    private final java.lang.String methodName;

    PolicyServiceMethodDescriptorSupplier(java.lang.String methodName) {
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
      synchronized (PolicyServiceGrpc.class) {
        result = serviceDescriptor;
        if (result == null) {
          serviceDescriptor = result = io.grpc.ServiceDescriptor.newBuilder(SERVICE_NAME)
              .setSchemaDescriptor(new PolicyServiceFileDescriptorSupplier())
              .addMethod(getGetPolicyMethod())
              .addMethod(getSetPolicyMethod())
              .addMethod(getDeletePolicyMethod())
              .addMethod(getSimulatePolicyMethod())
              .addMethod(getListPolicyVersionsMethod())
              .addMethod(getRestorePolicyVersionMethod())
              .build();
        }
      }
    }
    return result;
  }
}
