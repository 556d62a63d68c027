package holdgate.sdk;

import com.fasterxml.jackson.databind.JsonNode;
import holdgate.v1.Approval;
import holdgate.v1.ApprovalServiceGrpc;
import holdgate.v1.ApprovalServiceGrpc.ApprovalServiceBlockingStub;
import holdgate.v1.BackendType;
import holdgate.v1.CancelRequest;
import holdgate.v1.DecideManyRequest;
import holdgate.v1.ErrorReason;
import holdgate.v1.Finding;
import holdgate.v1.GetRequest;
import holdgate.v1.ListRequest;
import holdgate.v1.ReconcileRequest;
import holdgate.v1.ResubmitRequest;
import holdgate.v1.SubmitRequest;
import holdgate.v1.WaitRequest;
import io.grpc.Channel;
import io.grpc.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Submits writes, decides on them and follows them. It is safe to share between threads. Its
 * methods block, and throw {@link HoldgateException}.
 */
public final class HoldgateClient implements AutoCloseable {
  /** How long the server may hold a Submit or a Wait before it answers. */
  private static final Duration LONG_POLL = Duration.ofSeconds(30);

  private final Connection connection;
  private final Duration retryBudget;

  HoldgateClient(Connection connection, Duration retryBudget) {
    this.connection = connection;
    this.retryBudget = retryBudget;
  }

  /** Makes a client for this target and key. See {@link ClientBuilder#target}. */
  public static HoldgateClient create(String target, String apiKey) {
    return builder().target(target).apiKey(apiKey).build();
  }

  /** Makes a client for {@code HOLDGATE_TARGET} and {@code HOLDGATE_API_KEY}. */
  public static HoldgateClient fromEnv() {
    return builder().build();
  }

  /** Starts a client with further settings. */
  public static ClientBuilder builder() {
    return new ClientBuilder();
  }

  /** The authenticated channel, for the generated stubs. It retries nothing. */
  public Channel channel() {
    return connection.channel();
  }

  /** Submits a write, waits for its outcome and returns the backend's answer. */
  public JsonNode run(String action, Object body) {
    return run(Submission.of(action, body), JsonNode.class);
  }

  /** Submits a write, waits for its outcome and reads the backend's answer as {@code type}. */
  public <T> T run(Submission submission, Class<T> type) {
    Deadline timeout = Times.after(submission.timeout());
    Retry retry = new Retry(retryBudget).outlastingOutages(connection).until(timeout);
    Approval approval;
    try {
      approval = send(submission.newRequest().build(), retry);
    } catch (HoldgateException.Unavailable | HoldgateException.Interrupted unanswered) {
      throw unanswered.leftOpen();
    }
    if (!approval.getDone()) {
      if (approval.getExecution().getBackendType() == BackendType.BACKEND_TYPE_CALLER) {
        throw withdrawFromCallerBackend(approval).withApprovalId(approval.getApprovalId());
      }
      submission.tellOfHold(approval);
      try {
        approval = waitFor(approval.getApprovalId(), Times.until(timeout));
      } catch (HoldgateException error) {
        throw error.leftOpen();
      }
    }
    submission.tellOfEdit(approval);
    return Outcomes.resultOf(approval, type);
  }

  /** Hands in a write and returns its entry. A denied write comes back as a rejected entry. */
  public Approval submit(String action, Object body) {
    return submit(Submission.of(action, body));
  }

  /** Hands in a write with further settings. */
  public Approval submit(Submission submission) {
    return send(submission.newRequest().build(), retryFor(submission));
  }

  /** Returns the status that a write would start in, and stores nothing. */
  public Approval dryRun(Submission submission) {
    return send(submission.newRequest().setDryRun(true).build(), retryFor(submission));
  }

  /** Returns an entry once it is final, through outages of any length. */
  public Approval waitFor(String approvalId) {
    return waitFor(approvalId, Times.FOR_EVER);
  }

  /** Returns an entry once it is final, or throws {@link HoldgateException.TimedOut}. */
  public Approval waitFor(String approvalId, Duration timeout) {
    Deadline deadline = Times.after(timeout);
    WaitRequest request =
        WaitRequest.newBuilder()
            .setApprovalId(approvalId)
            .setTimeout(Times.toProto(LONG_POLL))
            .build();
    try {
      while (true) {
        Deadline nextPoll = Times.after(Retry.SHORTEST_POLL).minimum(deadline);
        Retry retry = new Retry(Times.FOR_EVER).until(deadline);
        Approval approval = call(retry, LONG_POLL, stub -> stub.wait(request)).getApproval();
        if (approval.getDone()) {
          return approval;
        }
        Times.sleepUntil(nextPoll);
      }
    } catch (HoldgateException error) {
      throw error.withApprovalId(approvalId);
    }
  }

  /** The second half of {@code run}: waits for an entry and reads the backend's answer. */
  public <T> T result(String approvalId, Class<T> type) {
    return Outcomes.resultOf(waitFor(approvalId), type);
  }

  /** Reads an entry as it stands. */
  public Approval get(String approvalId) {
    GetRequest request = GetRequest.newBuilder().setApprovalId(approvalId).build();
    return call(stub -> stub.get(request)).getApproval();
  }

  /** Streams the entries that fit {@code filter}, newest first, fetching pages as needed. */
  public Stream<Approval> list(ListRequest filter) {
    return Pages.stream(filter, request -> call(stub -> stub.list(request)));
  }

  /** Approves a pending entry. */
  public Approval approve(String approvalId) {
    return approve(approvalId, "");
  }

  /** Approves a pending entry, with a reason. */
  public Approval approve(String approvalId, String reason) {
    return decide(Ruling.approve(approvalId).withReason(reason));
  }

  /** Rejects a pending entry. The submitter sees the reason. */
  public Approval reject(String approvalId, String reason) {
    return decide(Ruling.reject(approvalId).withReason(reason));
  }

  /** Approves or rejects a pending entry, with a patch or an expected digest. */
  public Approval decide(Ruling ruling) {
    return call(stub -> stub.decide(ruling.request())).getApproval();
  }

  /** Makes up to 100 decisions, and gives each one's status or error, in the same order. */
  public List<RulingResult> decideMany(List<Ruling> rulings) {
    var decisions = rulings.stream().map(Ruling::request).toList();
    DecideManyRequest request = DecideManyRequest.newBuilder().addAllDecisions(decisions).build();
    var results = call(stub -> stub.decideMany(request)).getResultsList();
    return results.stream().map(RulingResult::of).toList();
  }

  /** Submits an expired entry's write again, and returns the new entry. */
  public Approval resubmit(String approvalId) {
    ResubmitRequest request = ResubmitRequest.newBuilder().setApprovalId(approvalId).build();
    return call(new Retry(retryBudget), LONG_POLL, stub -> stub.resubmit(request)).getApproval();
  }

  /** Records what really became of a write whose outcome is unknown. The note may be empty. */
  public Approval reconcile(String approvalId, Finding finding, String note) {
    var request = ReconcileRequest.newBuilder().setApprovalId(approvalId).setFinding(finding);
    return call(stub -> stub.reconcile(request.setNote(note).build())).getApproval();
  }

  /** Withdraws an entry that has not started. The reason may be empty. */
  public Approval cancel(String approvalId, String reason) {
    CancelRequest request =
        CancelRequest.newBuilder().setApprovalId(approvalId).setReason(reason).build();
    return call(stub -> stub.cancel(request)).getApproval();
  }

  /** Subscribes to every event that the key may see. Once this returns, none is missed. */
  public Watch watch() {
    return watch(WatchOptions.defaults());
  }

  /** Subscribes to the events that {@code options} selects. */
  public Watch watch(WatchOptions options) {
    return Watch.open(connection, options);
  }

  /** Ends the calls in flight. Close workers first, so that they can still report. */
  @Override
  public void close() {
    connection.close();
  }

  @Override
  public String toString() {
    return "HoldgateClient[" + connection + "]";
  }

  Connection connection() {
    return connection;
  }

  private Retry retryFor(Submission submission) {
    return new Retry(retryBudget).until(Times.after(submission.timeout()));
  }

  private Approval send(SubmitRequest request, Retry retry) {
    try {
      return call(retry, LONG_POLL, stub -> stub.submit(request)).getApproval();
    } catch (HoldgateException error) {
      throw error.withIdempotencyKey(request.getIdempotencyKey());
    }
  }

  /** Only the submitter can carry out such an entry, so waiting for it would never end. */
  private HoldgateException withdrawFromCallerBackend(Approval approval) {
    String problem =
        "The action %s has a `caller` backend, so Holdgate does not carry it out."
            .formatted(approval.getAction());
    String sequel = " The entry was cancelled: use submit, and claim it.";
    try {
      cancel(approval.getApprovalId(), problem);
    } catch (HoldgateException error) {
      sequel = " Cancelling the entry failed: " + error.getMessage();
    }
    return Statuses.refusal(ErrorReason.ERROR_REASON_WRONG_BACKEND_TYPE, problem + sequel);
  }

  private <T> T call(Function<ApprovalServiceBlockingStub, T> rpc) {
    return call(new Retry(retryBudget), Duration.ZERO, rpc);
  }

  private <T> T call(
      Retry retry, Duration serverWait, Function<ApprovalServiceBlockingStub, T> rpc) {
    return retry.call(
        connection,
        serverWait.plus(Retry.ATTEMPT_TIMEOUT),
        by -> rpc.apply(ApprovalServiceGrpc.newBlockingStub(channel()).withDeadline(by)));
  }
}
