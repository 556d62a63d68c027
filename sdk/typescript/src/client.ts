import type { DescService } from "@bufbuild/protobuf";
import { durationFromMs, timestampFromDate } from "@bufbuild/protobuf/wkt";
import { type CallOptions, type Client as Stub, createClient } from "@connectrpc/connect";
import { pause } from "./backoff.js";
import { Channel } from "./channel.js";
import { AbortError, HoldgateError, InvalidArgument, Unavailable, annotated, leavingOpen } from "./errors.js";
import {
  type Approval,
  ApprovalStatus,
  BackendType,
  Decision,
  type Finding,
} from "./gen/holdgate/v1/approval_pb.js";
import { ErrorReason } from "./gen/holdgate/v1/errors_pb.js";
import { guard } from "./guard.js";
import type * as opt from "./options.js";
import { resultOf } from "./outcome.js";
import { type DecisionResult, type Ruling, decideRequest, decisionResult } from "./rulings.js";
import { refusal } from "./status.js";
import { approvalIn, submit, tellOfEdit } from "./submit.js";
import type { Handler } from "./task.js";
import { Watch } from "./watch.js";
import { work } from "./worker.js";

const WAIT_POLL_MS = 20_000;

/** A connection to Holdgate. Make one and share it. */
export class Client {
  readonly #channel: Channel;

  constructor(options: opt.ClientOptions = {}) {
    if (typeof options !== "object")
      throw new InvalidArgument("Pass options: new Client({ target, apiKey }).");
    this.#channel = new Channel(options);
  }

  /** The generated client of any service, with this client's connection and key. It does not retry. */
  stub<Service extends DescService>(service: Service): Stub<Service> {
    return createClient(service, this.#channel.transport);
  }

  /** Hands in a write. A string or a Buffer is JSON text, and is sent untouched. */
  submit(action: string, body: object | string = {}, options: opt.SubmitOptions = {}): Promise<Approval> {
    return submit(this.#channel, action, body, options);
  }

  /** Submits a write, waits for it and returns its parsed result, or throws an `ApprovalError`. */
  async run<Result = unknown>(
    action: string,
    body: object | string = {},
    options: opt.RunOptions = {},
  ): Promise<Result> {
    if ((options as opt.SubmitOptions).dryRun)
      throw new InvalidArgument("A dry run has no result. Use submit.");
    const submitting = submit(this.#channel, action, body, { ...options, outlastsOutages: true });
    const approval = await leavingOpen([Unavailable, AbortError], submitting);
    const { approvalId } = approval;
    if (!approval.done && approval.execution?.backendType === BackendType.CALLER) {
      const reason = `${action} is on a caller backend, so Holdgate will not run it. Use guard in place of run.`;
      await this.cancel(approvalId, { reason, signal: options.signal });
      throw Object.assign(refusal(ErrorReason.WRONG_BACKEND_TYPE, reason), { approvalId });
    }
    if (approval.status === ApprovalStatus.PENDING_APPROVAL) await options.onHeld?.(approval);
    const final = approval.done
      ? approval
      : await leavingOpen([HoldgateError], this.wait(approvalId, options));
    await tellOfEdit(final, options.onEdited);
    return resultOf(final);
  }

  get(approvalId: string, options: opt.CallOptions = {}): Promise<Approval> {
    return this.#entry(approvalId, options, (call) => this.#channel.approvals.get({ approvalId }, call));
  }

  /** Entries, newest first. Fetches pages as the loop goes. */
  async *list(options: opt.ListOptions = {}): AsyncGenerator<Approval, void> {
    const { statuses, action, keyId, unreconciled, pageSize, signal } = options;
    const createdAfter = options.createdAfter && timestampFromDate(options.createdAfter);
    const createdBefore = options.createdBefore && timestampFromDate(options.createdBefore);
    const request = {
      statuses,
      action,
      keyId,
      unreconciled,
      pageSize,
      createdAfter,
      createdBefore,
      pageToken: "",
    };
    do {
      const page = await this.#channel.call((call) => this.#channel.approvals.list(request, call), {
        signal,
      });
      yield* page.approvals;
      request.pageToken = page.nextPageToken;
    } while (request.pageToken);
  }

  /** Approves a pending entry. Under a quorum it stays pending until enough people have. */
  approve(approvalId: string, options: opt.ApproveOptions = {}): Promise<Approval> {
    return this.#decide({ ...options, approvalId, decision: Decision.APPROVE });
  }

  reject(approvalId: string, options: opt.RejectOptions = {}): Promise<Approval> {
    return this.#decide({ ...options, approvalId, decision: Decision.REJECT });
  }

  /** Makes up to 100 decisions, and gives each one's status or error, in the same order. */
  async decideMany(rulings: Iterable<Ruling>, { signal }: opt.CallOptions = {}): Promise<DecisionResult[]> {
    const request = { decisions: Array.from(rulings, decideRequest) };
    const reply = await this.#channel.call((call) => this.#channel.approvals.decideMany(request, call), {
      signal,
    });
    return reply.results.map(decisionResult);
  }

  /** Withdraws an entry that has not started. */
  cancel(approvalId: string, options: opt.ReasonOptions = {}): Promise<Approval> {
    const request = { approvalId, reason: options.reason };
    return this.#entry(approvalId, options, (call) => this.#channel.approvals.cancel(request, call));
  }

  /** Submits an expired entry's write again, and returns the new entry. */
  resubmit(approvalId: string, options: opt.CallOptions = {}): Promise<Approval> {
    return this.#entry(approvalId, options, (call) => this.#channel.approvals.resubmit({ approvalId }, call));
  }

  /** Records what really became of a write whose outcome is unknown. */
  reconcile(approvalId: string, finding: Finding, options: opt.ReconcileOptions = {}): Promise<Approval> {
    const request = { approvalId, finding, note: options.note };
    return this.#entry(approvalId, options, (call) => this.#channel.approvals.reconcile(request, call));
  }

  /** Returns an entry once it is final, however long the server is away meanwhile. */
  async wait(approvalId: string, { signal }: opt.CallOptions = {}): Promise<Approval> {
    const request = { approvalId, timeout: durationFromMs(WAIT_POLL_MS) };
    const plan = { signal, timeoutMs: WAIT_POLL_MS + this.#channel.attemptTimeoutMs, retryForMs: Infinity };
    for (;;) {
      const reply = this.#channel.call((call) => this.#channel.approvals.wait(request, call), plan);
      const approval = approvalIn(await annotated({ approvalId }, reply));
      if (approval.done) return approval;
      // A draining server answers at once, which must not make a busy loop.
      await pause(100, signal);
    }
  }

  /** Follows events. It connects when it is first iterated, or on `subscribed()`. */
  watch(options: opt.WatchOptions = {}): Watch {
    return new Watch(this.#channel, options);
  }

  /** Carries out a `worker` backend's approved writes, with a handler for each action. */
  work(handlers: Record<string, Handler>, options: opt.WorkOptions = {}): Promise<void> {
    return work(this.#channel, handlers, options);
  }

  /**
   * Wraps a function, so that a call to it is submitted, waits, and runs here with the arguments
   * that were approved. The first argument is the body. Later ones, such as a tool library's
   * context, pass through unreviewed. The action must be on a `caller` backend. Inside the function,
   * `currentTask` tells of a lost lease.
   */
  guard<Args extends unknown[], Result>(
    action: string,
    fn: (...args: Args) => Result,
    options: opt.RunOptions | ((...args: NoInfer<Args>) => opt.RunOptions) = {},
  ): (...args: Args) => Promise<Awaited<Result>> {
    return guard(this.#channel, action, fn, options);
  }

  /** Ends every call. An idle client does not keep the process alive, so this is optional. */
  close(): void {
    this.#channel.close();
  }

  async #decide(ruling: Ruling & opt.CallOptions): Promise<Approval> {
    const request = decideRequest(ruling);
    return this.#entry(ruling.approvalId, ruling, (call) => this.#channel.approvals.decide(request, call));
  }

  async #entry(
    approvalId: string,
    { signal }: opt.CallOptions,
    send: (call: CallOptions) => Promise<{ approval?: Approval }>,
  ): Promise<Approval> {
    return approvalIn(await annotated({ approvalId }, this.#channel.call(send, { signal })));
  }
}
